"""The `verify` command."""

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Annotated

import typer

from strategic_servers.cli.claims import print_claim, progress_bar, tally
from strategic_servers.cli.output import AsJson, Status, print_json, print_table, tell

if TYPE_CHECKING:
    from strategic_servers.api.verdicts import ClaimResult

_NAMES = 'Ids, results such as "Theorem 4", or equations such as "(9)". All, unless told.'


def verify(
    names: Annotated[list[str] | None, typer.Argument(metavar="[ID]...", help=_NAMES)] = None,
    certificates: Annotated[
        str | None, typer.Option(metavar="DIR", help="Write the certificates here.")
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="List every claim, not the summary.")] = False,
    as_json: AsJson = False,
) -> None:
    """Check the paper, claim by claim.

    The exit status is 0 when each verdict is the one that the ledger expects, known errata included.
    """
    from strategic_servers.api.verify import verify as run

    with progress_bar("Verifying") as progress:
        found = run(names or (), certificates=certificates, progress=progress)
    if as_json:
        print_json(found.to_json())
    elif every:
        print_table(
            ["result", "id", "verdict", "title"], [(c.result, c.id, c.verdict, c.title) for c in found.claims]
        )
    elif names:
        for number, claim in enumerate(found.claims):
            print("\n" * bool(number) + f"{claim.id}: {claim.verdict} ({claim.result}: {claim.title})")
            print_claim(claim)
    else:
        _print_summary(found.claims)
    for claim in found.unexpected:
        tell(f"unexpected: {claim.id} is {claim.verdict}, not {claim.expected}. {claim.note}")
    if found.unexpected:
        undecided = all(claim.verdict == "undecided" for claim in found.unexpected)
        raise typer.Exit(Status.UNDECIDED if undecided else Status.REFUTED)


def _print_summary(claims: Sequence["ClaimResult"]) -> None:
    by_id = {claim.id: claim for claim in claims}
    rows = []
    for result, group in groupby(claims, lambda claim: claim.result):
        entries = list(group)
        (statement,) = (claim for claim in entries if claim.role == "statement")
        corrected = (
            f"; corrected: {by_id[statement.correction_id].verdict}" if statement.correction_id else ""
        )
        errata = ", ".join(claim.id for claim in entries if claim.is_erratum)
        rows.append((result, statement.verdict + corrected, len(entries), errata))
    print_table(["result", "verdict", "claims", "errata"], rows)
    print(f"\n{len(claims)} claims: {tally(claims)}.")
    print('For details: strategic-servers verify "Theorem 8", or an id, or --all.')
