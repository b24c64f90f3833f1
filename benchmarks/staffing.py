"""`staffing` at 50 certified digits, as the arrival rate grows."""

from collections.abc import Iterator
from functools import partial

from benchmarks.timing import Ratio, best_time
from strategic_servers.api.staffing import staffing


def measure() -> Iterator[Ratio]:
    for cost in ("mu", "mu^2"):
        large, small = (partial(staffing, rate, cost, wait_cost=100, digits=50) for rate in (10**6, 10**3))
        if large().undecided or small().undecided:
            raise RuntimeError("staffing left something undecided")
        yield Ratio(
            f"staffing, λ=10^6, cost {cost}", "ourselves at λ=10^3", best_time(large), best_time(small), 10
        )
