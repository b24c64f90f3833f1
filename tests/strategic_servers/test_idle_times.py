"""Idle times and best responses for unequal rates, against the full chain and against Ciw's simulation."""

import random

import ciw
import mpmath
import numpy as np
import pytest
import reference

from strategic_servers import InputError, best_response, equilibrium, idle_times

POLICIES = [
    ({}, 0),
    ({"routing": "fsf"}, "fsf"),
    ({"routing": "ssf"}, "ssf"),
    ({"r": -2}, -2),
    ({"r": 0.5}, 0.5),
]


@pytest.mark.parametrize(("options", "policy"), POLICIES)
@pytest.mark.parametrize("rates", [["0.9"], ["0.5", "1.25"], ["0.25", "1", "0.25", "2"]])
def test_every_digit_agrees_with_the_chain_on_busy_sets(options, policy, rates):
    with mpmath.workdps(70):
        shares = reference.idle_times(mpmath.mpf("0.7"), [*map(mpmath.mpf, rates)], policy)
        expected = [reference.decimal(share, 50) for share in shares]
    assert [str(share) for share in idle_times("0.7", rates, digits=50, **options).idle] == expected


def simulated(arrivals, rates, routing, until):
    """Each server's share of idle time in Ciw. The server that ranks lowest takes the job."""
    freed = dict.fromkeys(range(1, len(rates) + 1), 0.0)

    class Service(ciw.dists.Distribution):
        def sample(self, t=None, ind=None):
            length = random.expovariate(rates[ind.server.id_number - 1])
            freed[ind.server.id_number] = t + length
            return length

    rank = {"random": lambda _: random.random(), "lisf": freed.get, "fsf": lambda number: -rates[number - 1]}
    ciw.seed(1)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(arrivals)],
        service_distributions=[Service()],
        number_of_servers=[len(rates)],
        server_priority_functions=[lambda server, _: rank[routing](server.id_number)],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(until)
    servers, lengths = zip(
        *((r.server_id, r.service_time) for r in simulation.get_all_records()), strict=True
    )
    return 1 - np.bincount(servers, lengths)[1:] / until


@pytest.mark.parametrize(("routing", "other"), [("random", "fsf"), ("lisf", "fsf"), ("fsf", "random")])
def test_a_simulation_agrees_and_tells_policies_apart(routing, other):
    rates = [0.5, 1, 2]
    seen = simulated(1.5, rates, routing, 30_000)
    right, wrong = (np.array(idle_times(1.5, rates, routing=name).idle, float) for name in (routing, other))
    assert max(abs(seen - right)) < 0.012
    assert max(abs(seen - wrong)) > 0.1


@pytest.mark.parametrize(("options", "policy"), POLICIES)
def test_the_best_response_agrees_with_a_grid(options, policy):
    others, grid = [0.3, 0.8], np.linspace(0.1667, 1.5, 2001)
    found = best_response(0.5, others, "mu^2", **options)
    utilities = [reference.idle_times(0.5, [own, *others], policy)[0] - own**2 for own in grid]
    assert float(found.utility) - 1e-3 < max(utilities) <= float(found.utility)
    assert float(found.rate) == pytest.approx(grid[np.argmax(utilities)], abs=1e-3)


def test_an_equilibrium_is_its_own_best_response():
    (found,) = equilibrium("3/8", 3, "mu^2", r=-1, digits=40).equilibria
    best = best_response("3/8", [str(found.rate)] * 2, "mu^2", r=-1)
    assert best.attained and str(best.rate) == "0.393658480318716612731408487631"


def test_undercutting_a_rival_has_no_best_rate():
    best = best_response("1/4", ["0.25"], "mu", routing="fsf", digits=3)
    assert (best.attained, best.approached_from, str(best.rate)) == (False, "below", "0.250")


@pytest.mark.parametrize(
    ("rates", "options", "cause"),
    [
        ([0.2, 0.3], {}, "stable"),
        ([2, -1], {}, r"rates\[1\]"),
        ("12", {}, "list"),
        ([1] * 9, {"r": 1}, "limit"),
    ],
)
def test_bad_input_is_named(rates, options, cause):
    with pytest.raises(InputError, match=cause):
        idle_times(1, rates, **options)
