"""The whole ledger, in a fresh process. No verdict or certificate is ever cached."""

import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress

import psutil

from benchmarks.timing import IMPORT_SYMPY, Ratio, best_time, import_sympy, python

VERIFY = ("-m", "strategic_servers", "verify")


def peak_memory() -> float:
    """In MB: the largest resident size of the command and its workers together, sampled every 20 ms."""
    peak = 0
    with psutil.Popen([sys.executable, *VERIFY], stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.02)
    return peak / 2**20


def measure() -> Iterator[Ratio]:
    yield Ratio(
        "the whole ledger, cold", IMPORT_SYMPY, best_time(lambda: python(*VERIFY), 3), import_sympy(), 25
    )
    yield Ratio("the whole ledger: memory", "the limit", peak_memory(), 500, 1, "MB")
