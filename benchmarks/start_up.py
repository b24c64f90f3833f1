"""How soon the command answers."""

from collections.abc import Iterator

from benchmarks.timing import IMPORT_SYMPY, Ratio, beside_import_sympy


def measure() -> Iterator[Ratio]:
    yield Ratio("`--help`", IMPORT_SYMPY, *beside_import_sympy("-m", "strategic_servers", "--help"), 1)
