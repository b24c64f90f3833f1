"""The `figures` command."""

from typing import Annotated

import typer

from strategic_servers.cli.output import AsJson, print_json


def figures(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME]...", help="1, 2, 3, 4 or utility; all unless told.")
    ] = None,
    output: Annotated[str, typer.Option("--output", "-o", metavar="DIR", help="The folder.")] = "figures",
    formats: Annotated[
        list[str] | None,
        typer.Option(
            "--format", metavar="KIND", help="pdf (unless told), svg or png. Repeat it for several."
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Redraw the paper's figures, each with its data as CSV.

    The points of Figures 1 to 4 are certified, and the lines between them are not. The figure of a
    server's utility against its own rate is sampled.
    """
    from strategic_servers.api import figures as api

    result = api.figures(names or None, output=output, format=formats or "pdf")
    if as_json:
        print_json(result.to_json())
    else:
        print(*result.files, sep="\n")
