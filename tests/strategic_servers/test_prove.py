import json

import pytest
import sympy

from strategic_servers import InputError, prove, recheck


@pytest.mark.parametrize(
    ("statement", "given"),
    [
        ("a^3 + b^3 + c^3 >= 3*a*b*c", "a, b, c >= 0"),
        ("x^4 - 3*x^2 + 2*x + 5 > 0", ()),
        ("sqrt(x^2) = x", "x >= 0"),
        ("(x^2 - 1)/(x - 1) = x + 1", "x > 1"),
        (r"\frac{a}{b+c} + \frac{b}{a+c} + \frac{c}{a+b} \geq \frac{3}{2}", "a, b, c > 0"),
        ("a*(a - b)*(a - c) + b*(b - a)*(b - c) + c*(c - a)*(c - b) >= 0", "a, b, c >= 0"),
        ("x^4 + y^4 + z^4 + 1 >= 4*x*y*z", ()),
        ("sum(j^2, j, 1, n) = n*(n + 1)*(2*n + 1)/6", "n >= 0"),
        ("binomial(n, k) + binomial(n, k + 1) = binomial(n + 1, k + 1)", "0 <= k < n"),
        ("exp(x + y) = exp(x)*exp(y)", ()),
        ("log(x*y) = log(x) + log(y)", "x, y > 0"),
        ("x^p * x^q = x^(p + q)", "x > 0"),
        ("diff(mu^2*c'(mu), mu) = 2*mu*c'(mu) + mu^2*c''(mu)", ()),
        ("ErlC(2, rho) = rho^2/(2 + rho)", "0 < rho < 2"),
        ("ErlC(N + 1, rho) < ErlC(N, rho)", "0 < rho < N"),
        ("idle(mu, mu) = 1 - lambda/(N*mu)", "N >= 1, lambda > 0, mu > lambda/N"),
    ],
)
def test_proved_with_a_certificate(statement, given, tmp_path):
    claim = prove(statement, given, certificate=tmp_path / "proof.json", timeout=120)
    assert claim.verdict == "proved", claim.note
    assert recheck(tmp_path).accepted == ("proof.json",)


@pytest.mark.parametrize(
    ("statement", "breaks"),
    [
        ("(x - y)^2 > 0", lambda x, y: x == y),
        ("x^2 - 2*x + 1 - 1/10^40 >= 0", lambda x: (x - 1) ** 2 < sympy.Rational(1, 10**40)),
        ("sqrt(x^2) = x", lambda x: x < 0),
        ("(x^2 - 2)^2 > 0", lambda x: x**2 == 2),
        ("1/3 = 0.333333", lambda: True),
        ("exp(x) = 1 + x + x^2/2", lambda x: x != 0),
    ],
)
def test_refuted_with_an_exact_witness(statement, breaks):
    claim = prove(statement)
    assert claim.verdict == "refuted"
    assert breaks(**{name: sympy.S(value) for name, value in claim.witness.items()})


def test_an_undefined_point_is_named():
    claim = prove("(x^2 - 1)/(x - 1) = x + 1")
    assert claim.verdict == "undecided"
    assert "x = 1" in claim.note


def test_the_time_budget_ends_the_search():
    claim = prove("(a + b + c + d + f + g + 1)^60 >= (a*b*c*d*f*g - 3)^59", timeout=0.5)
    assert claim.verdict == "undecided"
    assert "time budget" in claim.note


def test_sympy_relations():
    x = sympy.Symbol("x")
    assert prove(x + 1 / x >= 2, [x > 0]).verdict == "proved"


@pytest.mark.parametrize("statement", ["x + 1", "x ( x + 1 = 2", "__import__('os').system('true') = 0", ""])
def test_what_is_no_statement(statement):
    with pytest.raises(InputError):
        prove(statement)


@pytest.mark.parametrize(
    ("statement", "status"), [("-x^2 <= 0", 0), ("x > 0", 1), ("1/2mu = 1", 2), ("x/x = 1", 3)]
)
def test_exit_status(run, statement, status):
    done = run("prove", statement, "--json")
    assert done.returncode == status
    assert "Traceback" not in done.stderr
    assert (
        status == 2
        or json.loads(done.stdout)["verdict"] == {0: "proved", 1: "refuted", 3: "undecided"}[status]
    )


def test_a_condition_that_no_rational_point_meets():
    assert prove("y > 1", ["y = exp(x)", "x > 0"]).verdict == "proved"
    assert prove("x < 1", "x = sqrt(2)").witness == {"x": "sqrt(2)"}
    assert prove("z < y", ["z = sqrt(y + 1)", "y = log(x)", "x = 1"]).witness == {
        "x": "1",
        "y": "0",
        "z": "1",
    }
    assert "contradict" in prove("1 = 2", ["y = log(x)", "x < 0"]).note


def test_sums_of_squares_use_an_equation():
    assert prove("x + y <= 3/2", "x^2 + y^2 = 1").verdict == "proved"


def test_the_conjecture_needs_no_hint():
    domain = "lambda > 0, mu_1 >= lambda/2, mu_2 >= lambda/2, -2 <= r <= 1"
    assert prove("diff(idle_r(mu_1, mu_2, r), mu_1, 2) < 0", domain, timeout=300).verdict == "proved"
