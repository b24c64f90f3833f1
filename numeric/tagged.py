"""The idle time of one deviating server among N, from the tagged chain in O(N) steps.

Level k holds the two states with k other servers busy. Levels are censored from the bottom up: what happens
below a level shows in it only as extra rates between its two states, and as time spent. Kept over a common
denominator these obey a linear recurrence with no subtraction or division, so that balls stay narrow.
Any arithmetic will do: balls, series, rationals or polynomials.
"""

from typing import Any

from symbolic.models import tagged_moves, tagged_tail

MAX_SERVERS = 100  # under a routing that looks at rates


def idle_quotient(servers: int, arrival_rate: Any, own: Any, others: Any, preference: Any) -> tuple[Any, Any]:
    """Numerator and denominator of the idle time of a server at rate `own`, the others being at `others`.

    When idle, it draws a job `preference` times as readily as another server; 0 makes it the last choice.
    """
    rates = {"arrival_rate": arrival_rate, "tagged_rate": own, "rate": others}
    # Times `common`: the chances that the tagged server has started, or finished, when a level is left
    # upwards; and the mean time until then from each state, and a cross term, for idle time and for all time.
    common, started, finished = 1, 0, 0
    times = [(0, 0, 0), (0, 0, 0)]
    for k in range(servers):
        free = tagged_moves(k, False, servers, preference if k < servers - 1 else 1, **rates)
        busy = tagged_moves(k, True, servers, **rates)
        up_free, up_busy, down = free[k + 1, False], busy[k + 1, True], busy[k - 1, True]
        start, finish = free[k, True], busy[k, False]
        starting, finishing = start * common + down * started, finish * common + down * finished
        spent = [
            (
                common + down * from_free,
                counts_busy * common + down * from_busy,
                finishing
                + counts_busy * starting
                + down * (finish * from_free + start * from_busy + down * cross),
            )
            for counts_busy, (from_free, from_busy, cross) in enumerate(times)
        ]
        times = [(up_busy * a + cross, up_free * b + cross, cross) for a, b, cross in spent]
        started, finished = up_busy * starting, up_free * finishing
        common = up_free * up_busy * common + started + finished
    # At the top only the waiting line lies above. It returns to the state that it left.
    tail = tagged_tail(servers, **rates)
    spare = tail.down - tail.up
    return times[0][2] * spare, times[1][2] * spare + starting * tail.up
