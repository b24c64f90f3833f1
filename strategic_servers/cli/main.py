"""The `strategic-servers` command."""

import sys

import typer

from strategic_servers.cli.output import Status, tell
from symbolic.errors import InputError

app = typer.Typer(
    help="Verify derivations, print LaTeX and compute certified equilibria for strategic servers.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def options() -> None:
    pass


def main() -> None:
    try:
        app()
    except InputError as error:
        tell(f"error: {error}")
        sys.exit(Status.BAD_INPUT)
