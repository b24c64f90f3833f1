"""The `report` command."""

from typing import Annotated

import typer

from strategic_servers.cli.claims import Timeout, end_verification, progress_bar, status_of, tally
from strategic_servers.cli.output import AsJson, Status, print_json, tell

_FILE = "A .toml file of claims, or your own .tex file. The paper, unless told."
_OUTPUT = "A folder (the current one, unless told), or a .tex or .html file. Repeat it for several."


def report(
    file: Annotated[str | None, typer.Argument(help=_FILE)] = None,
    outputs: Annotated[list[str] | None, typer.Option("--output", "-o", metavar="PATH", help=_OUTPUT)] = None,
    formats: Annotated[
        list[str] | None, typer.Option("--format", metavar="KIND", help="tex or html. Both, unless told.")
    ] = None,
    timeout: Timeout = "20",
    as_json: AsJson = False,
) -> None:
    """Write the verdicts as report.tex and report.html.

    The exit status is that of verify, or for a FILE that of check. The report is written whatever the
    verdicts are.
    """
    from strategic_servers.api.report import report as run
    from strategic_servers.api.verdicts import Verification

    with progress_bar("Verifying") as progress:
        written = run(file, output=outputs or ".", format=formats, timeout=timeout, progress=progress)
    if as_json:
        print_json(written.to_json())
    else:
        print(*written.files, sep="\n")
    found = written.found
    if isinstance(found, Verification):
        end_verification(found)
    skipped = f", {len(found.skipped)} skipped" if found.skipped else ""
    tell(f"{tally(found.claims) or 'Nothing checked'}{skipped}.")
    raise typer.Exit(status_of(found.claims) if found.claims else Status.UNDECIDED)
