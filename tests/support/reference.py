"""The model by the plainest methods, with none of the product's code, for tests to compare against."""

from decimal import Context, Decimal
from fractions import Fraction
from itertools import combinations

import mpmath
import numpy as np


def erlang_c(servers, load):
    """By the recurrence, in the arithmetic of `load`."""
    blocking = 1
    for count in range(1, servers + 1):
        blocking = load * blocking / (count + load * blocking)
    return servers * blocking / (servers - load * (1 - blocking))


def condition(arrivals, servers, slope, rate):
    """The paper's (9), for a cost with that slope."""
    load = arrivals / rate
    return arrivals / (servers * rate) ** 2 * (servers - load + erlang_c(servers, load)) - slope(rate)


def decimal(value, digits):
    """An mpmath number as the product prints one of modest size."""
    return mpmath.nstr(value, digits, strip_zeros=False, min_fixed=-6)


def rounded(value, digits):
    """A Fraction, rounded to that many significant digits."""
    return Fraction(Context(prec=digits).divide(value.numerator, value.denominator))


def exactly(printed):
    return Fraction(Decimal(str(printed)))


def idle_times(arrivals, rates, policy=0):
    """From the generator on all sets of busy servers. `policy` is r, "fsf" or "ssf".

    It computes in mpmath if `arrivals` is an `mpf`, and otherwise in doubles.
    """
    servers = range(len(rates))
    states = [frozenset(busy) for size in range(len(rates) + 1) for busy in combinations(servers, size)]
    place, size = {state: index for index, state in enumerate(states)}, len(states)
    flow = [[0] * size for _ in states]
    for busy in states:
        idle = [server for server in servers if server not in busy]
        weights = _weights([rates[server] for server in idle], policy)
        moves = {busy - {server}: rates[server] for server in busy}
        moves |= {busy | {s}: arrivals * w / sum(weights) for s, w in zip(idle, weights, strict=True)}
        for target, rate in moves.items():
            flow[place[target]][place[busy]] += rate
            flow[place[busy]][place[busy]] -= rate
    flow[-1] = [1] * (size - 1) + [1 / (1 - arrivals / sum(rates))]
    solve = mpmath.lu_solve if isinstance(arrivals, mpmath.mpf) else np.linalg.solve
    shares = solve(flow, [0] * (size - 1) + [1])
    return [sum(shares[place[busy]] for busy in states if server not in busy) for server in servers]


def _weights(rates, policy):
    if isinstance(policy, str):
        return [int(rate == {"fsf": max, "ssf": min}[policy](rates)) for rate in rates]
    return [rate**policy for rate in rates]


def tagged_idle(arrivals, servers, own, others, r=0):
    """The idle time at each rate in the array `own`, in doubles, with the other servers lumped together."""
    own = np.atleast_1d(np.asarray(own, float))
    weight = (own / others) ** r
    flow = np.zeros((len(own), 2 * servers, 2 * servers))
    for k in range(servers):
        free, busy, idle_others = k, servers + k, servers - 1 - k
        flow[:, busy, free], flow[:, free, busy] = arrivals * weight / (weight + idle_others), own
        if idle_others:
            flow[:, free + 1, free] = arrivals * idle_others / (weight + idle_others)
            flow[:, busy + 1, busy] = arrivals
        if k:
            flow[:, free - 1, free] = flow[:, busy - 1, busy] = k * others
    flow -= np.eye(2 * servers) * flow.sum(axis=1, keepdims=True)
    flow[:, -1, :] = 1
    flow[:, -1, -1] = 1 / (1 - arrivals / (own + (servers - 1) * others))
    return np.linalg.inv(flow)[:, :servers, -1].sum(axis=1)


def equilibria(arrivals, servers, cost, r=0, value=lambda idle: idle):
    """On grids and in doubles: each stationary rate, with the most that a deviation from it gains."""
    lowest = arrivals / servers

    def utility(own, others):
        return value(tagged_idle(arrivals, servers, own, others, r)) - cost(np.asarray(own))

    def rises(rate):
        step = 1e-4 * (rate - lowest)
        return np.diff(utility([rate - step, rate + step], rate))[0] > 0

    grid = lowest + np.geomspace(1e-4 * lowest, 6, 150)
    found = []
    for index in np.flatnonzero(np.diff([rises(rate) for rate in grid])):
        low, high = grid[index : index + 2]
        for _ in range(30):
            middle = (low + high) / 2
            low, high = (middle, high) if rises(middle) == rises(low) else (low, middle)
        deviations = lowest + np.geomspace(1e-7 * lowest, 6, 600)
        found.append((low, max(utility(deviations, low)) - utility([low], low)[0]))
    return found
