import json
from fractions import Fraction

import mpmath
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st

from strategic_servers import InputError, erlang_c


@given(st.integers(1, 80), st.integers(1, 999), st.integers(1, 120))
def test_the_enclosure_holds_the_exact_value_and_the_rounding_is_nearest(servers, share, digits):
    load = Fraction(servers * share, 1000)
    found, exact = erlang_c(servers, load, digits=digits), reference.erlang_c(servers, load)
    assert Fraction(str(found.lower)) <= exact <= Fraction(str(found.upper))
    assert Fraction(str(found.value)) == reference.rounded(exact, digits)


def test_a_million_servers():
    assert str(erlang_c(10**6, 999_000).value) == "0.223303390291344090788701460858"


def test_a_tiny_probability_is_not_zero():
    assert str(erlang_c(1000, 100, digits=8).value) == "1.0272238e-611"


def test_a_billion_servers_are_near_the_halfin_whitt_limit():
    limit = 1 / (1 + mpmath.ncdf(1) / mpmath.npdf(1))
    assert abs(erlang_c(10**9, 10**9 - 31_623).value - limit) < 1e-4


def test_ten_thousand_digits():
    found = erlang_c(30, "20.5", digits=10_000).value
    assert reference.exactly(found) == reference.rounded(reference.erlang_c(30, Fraction("20.5")), 10_000)


def test_the_long_tail_at_high_precision_agrees_with_the_recurrence():
    with mpmath.workdps(450):
        expected = reference.decimal(reference.erlang_c(25_000, mpmath.mpf(24_900)), 400)
    assert str(erlang_c(25_000, 24_900, digits=400).value) == expected


def test_a_tie_goes_to_the_even_digit():
    assert [str(erlang_c(1, load, digits=2).value) for load in ("0.125", "0.135")] == ["0.12", "0.14"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((2, 2), "load"),
        ((2.5, 1), "servers"),
        ((2, "0,25"), "comma"),
        ((2, "nan"), "load"),
        ((0, 1), "servers"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        erlang_c(*arguments)


def test_the_command(run):
    printed = json.loads(run("erlang-c", "--servers", 2, "--load", 1, "--digits", 4, "--json").stdout)
    assert printed == {"value": "0.3333", "lower": "0.3333", "upper": "0.3334"}
    refused = run("erlang-c", "--servers", 2, "--load", 3)
    assert (refused.returncode, refused.stdout, len(refused.stderr.splitlines())) == (2, "", 1)
