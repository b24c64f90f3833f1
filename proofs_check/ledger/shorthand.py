"""Domains and pieces of printed formulas that several results share."""

from proofs_check.ledger.entries import PAPER

# Recurring pieces are put into the text, so that each statement reads as it is printed.
ERLANG = "ErlC(N, rho)"
SPARE = "(N - (rho + 1 - mu_1/mu))"
# The left side of (9).
SLOPE = "lambda/(N^2*mu^2) * (N - lambda/mu + ErlC(N, lambda/mu))"

SYMMETRIC = PAPER.extend(where="rho := lambda/mu", given="N integer, N >= 1, lambda > 0, mu > lambda/N")
TAGGED = SYMMETRIC.extend(given="mu_1 > 0, mu_1 > lambda - (N - 1)*mu")
TWO_SERVERS = PAPER.extend(given="lambda > 0, mu > lambda/2")


def cost_at(rate: str, order: int = 3) -> str:
    """What the paper assumes of the cost, at one rate and up to that derivative."""
    return ", ".join([f"c'({rate}) > 0", f"c''({rate}) >= 0", f"c'''({rate}) >= 0"][:order])
