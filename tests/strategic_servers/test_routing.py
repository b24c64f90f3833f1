import json

import pytest
import reference

from strategic_servers import InputError, equilibrium, routing


@pytest.fixture(scope="module")
def two():
    return routing("1/4", 2, "mu")


def test_the_range_for_two_servers(two):
    assert [float(two.r_min), float(two.r_max)] == pytest.approx([-7.3538, 6.4465], abs=6e-5)
    assert (round(float(two.theorem_12_bound), 1), two.undecided) == (-22.9, None)
    assert any(note.startswith("Sampled") for note in two.notes)


def test_the_best_policy_has_the_equilibrium_that_is_printed(two):
    (best,), (random,) = (equilibrium("1/4", 2, "mu", r=str(r), digits=6).equilibria for r in (two.best_r, 0))
    assert (two.best_rate, two.random_mean_response) == (best.rate, random.mean_response)
    assert float(two.gain) == pytest.approx(1 - float(best.mean_response / random.mean_response), rel=1e-4)


def test_the_ends_for_three_servers_agree_with_a_search_on_grids():
    result = routing("3/8", 3, "mu^2", digits=4)
    assert result.theorem_12_bound is None
    for end in (float(result.r_min), float(result.r_max)):
        inside, outside = (reference.equilibria(3 / 8, 3, lambda x: x**2, end * k) for k in (0.99, 1.01))
        assert any(gain < 1e-9 for _, gain in inside) and not any(gain < 1e-9 for _, gain in outside)


def test_no_range_without_an_equilibrium_under_random(run):
    done = run("routing", "--arrival-rate", 2, "--servers", 2, "--cost", "mu", "--json")
    printed = json.loads(done.stdout)
    assert (done.returncode, printed["r_min"], printed["random_equilibria"]) == (0, None, 0)


def test_a_spent_budget_is_undecided():
    assert "budget" in routing("1/4", 2, "mu", budget="1e-9").undecided


def test_one_server_has_no_routing():
    with pytest.raises(InputError, match="servers"):
        routing("1/4", 1, "mu")
