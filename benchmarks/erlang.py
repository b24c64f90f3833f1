"""Erlang C at 50 certified digits, against pyworkforce's doubles."""

from collections.abc import Iterator
from functools import partial

from pyworkforce.queuing import ErlangC  # type: ignore[import-untyped]

from benchmarks.timing import Ratio, best_time
from strategic_servers.api.erlang_c import erlang_c

SERVERS = 10**6


def measure() -> Iterator[Ratio]:
    for load, speed_up in ((999_000, 5), (666_666, 100)):
        queue = ErlangC(transactions=load, aht=1, asa=1, interval=1)
        ours, theirs = (
            partial(erlang_c, SERVERS, load, digits=50),
            partial(queue.waiting_probability, SERVERS),
        )
        if abs(float(ours().value) - theirs()) > 1e-9:
            raise RuntimeError(f"the two values of Erlang C differ at load {load}")
        yield Ratio(
            f"Erlang C, N=10^6, load {load}", "pyworkforce", best_time(ours), best_time(theirs), 1 / speed_up
        )
