"""One deviating server among N under r-routing, which the paper treats for N = 2 only."""

from functools import cache

from sympy import Expr, S, Symbol

from symbolic import mmn, models
from symbolic.notation import COST, MU, MU_1, R
from symbolic.rational import derivative, factor, solve_linear
from symbolic.solve import stationary

_PREFERENCE = Symbol("w")


@cache
def idle(servers: int, r: Expr = R) -> Expr:
    """The tagged server's idle time, in lambda, mu_1, mu and r."""
    return stationary(models.tagged_r(servers, S.One * r)).probability(models.tagged_idle_states(servers))


@cache
def symmetric_slope(servers: int) -> Expr:
    """The derivative of `idle` in mu_1 at mu_1 = mu, in lambda, mu and r. It is linear in r."""
    chain = models.tagged(servers, _PREFERENCE, tagged_rate=MU)
    favoured = stationary(chain).probability(models.tagged_idle_states(servers))
    effect = factor(derivative(favoured, _PREFERENCE).xreplace({_PREFERENCE: S.One}))
    return mmn.symmetric_slope(servers) + effect * (MU_1**R / MU**R).diff(MU_1).xreplace({MU_1: MU})


@cache
def phi(servers: int) -> Expr:
    """The r for which mu solves the symmetric first-order condition, for a general cost c and N >= 2."""
    return solve_linear(symmetric_slope(servers) - COST(MU).diff(MU), R)
