"""The whole ledger, in a fresh process. No verdict or certificate is ever cached."""

from collections.abc import Iterator

from benchmarks.timing import IMPORT_SYMPY, Ratio, beside_import_sympy, peak_memory

VERIFY = ("-m", "strategic_servers", "verify")


def measure() -> Iterator[Ratio]:
    yield Ratio("the whole ledger, cold", IMPORT_SYMPY, *beside_import_sympy(*VERIFY), 25)
    yield Ratio("the whole ledger: memory", "the limit", peak_memory(*VERIFY), 500, 1, "MB")
