"""How soon the command answers."""

from collections.abc import Iterator

from benchmarks.timing import IMPORT_SYMPY, Ratio, best_time, import_sympy, python


def measure() -> Iterator[Ratio]:
    ours = best_time(lambda: python("-m", "strategic_servers", "--help"))
    yield Ratio("`--help`", IMPORT_SYMPY, ours, import_sympy(), 1)
