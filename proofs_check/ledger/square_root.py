"""Section 4.3: square-root staffing beside the staffing for strategic servers."""

from collections.abc import Iterator

from proofs_check.ledger.assumptions import LIMITS
from proofs_check.ledger.entries import PAPER, Result
from proofs_check.ledger.power_cost import POWER_COST
from proofs_check.ledger.shorthand import SLOPE, SYMMETRIC

_RULE = "(lambda/mu + y*sqrt(lambda/mu))"


def results() -> Iterator[Result]:
    section = Result("Section 4.3", SYMMETRIC)
    section.defines("Square-root staffing at a fixed rate, N = λ/μ + y*√(λ/μ).", "18")
    section.defines("The same rule at the equilibrium rate.", "19")
    _difference(section)
    _vanishing_rates(section)
    section.statement(
        "section-4.3",
        "Strategic servers need order λ more staff",
        "The optimal staffing exceeds square-root staffing at μ* by a multiple of λ, which for c"
        " = c_E μ^p is 1/((p + 2)a*) and falls to 0 as p grows. Under (19), roots of (9) tend to 0.",
        domain="λ → ∞, c increasing and convex, c‴ ≥ 0",
        also=["lemma-3", "theorem-7"],
        assumes=LIMITS,
    )
    _square_root_equilibria(section.within(PAPER))
    yield section


def _difference(section: Result) -> None:
    section.within(PAPER).misprint(
        "section-4.3-order",
        "Each solution of (16) has a > μ",
        printed="a > mu",
        corrected="a < mu",
        given="a > 0, mu > 0, c'(mu) > 0, 1/a = mu^2/a^2*c'(mu) + 1/mu",
        point=["a = 4/27", "mu = 2/9", "c(mu) = mu"],
        consequence="The conclusion needs a < μ, as Section 4.2 has it, and so survives.",
    )
    section.within(POWER_COST).step(
        "section-4.3-difference",
        "The difference in staffing, over λ",
        "1/a^star - 1/mu^star = 1/a^star * (1/(p + 2))",
    )


def _vanishing_rates(section: Result) -> None:
    section.step(
        "section-4.3-first-order-condition",
        "(9), times μ",
        f"(lambda/mu)/N^2 * (N - lambda/mu + ErlC(N, lambda/mu)) = mu * {SLOPE}",
    )
    section.step(
        "section-4.3-substituted",
        "Under (19) that is at most (y√ρ + 1)/ρ, which tends to 0",
        f"mu * {SLOPE} = (lambda/mu)/{_RULE}^2 * (y*sqrt(lambda/mu) + ErlC(N, lambda/mu))"
        " < (y*sqrt(rho) + 1)/rho",
        where="y := (N - rho)/sqrt(rho)",
    )
    section.step(
        "section-4.3-bounded", "Roots have μc′(μ) < 1, so they are bounded and ρ → ∞", f"mu * {SLOPE} < 1"
    )


def _square_root_equilibria(section: Result) -> None:
    section.step(
        "section-4.3-stable",
        "(19) is always stable",
        f"lambda < {_RULE} * mu",
        given="lambda > 0, mu > 0, y > 0",
    )
    family = section.under(
        where=[
            *("rho := k^2", "N := k^2 + k", "u := rho/N", "C := ErlC(N, rho)"),
            *("mu := u*(1 - u + C/N)", "lambda := rho*mu"),
        ],
        given="k integer, k >= 1",
    )
    family.step(
        "section-4.3-family",
        "For c = μ and y* = 1, a root that meets (19), (9) and (10) for each k, with λ between k/4 and k",
        [
            f"N = {_RULE.replace('y', '1')}",
            f"{SLOPE} = 1",
            "mu <= lambda/N + (1 - rho/N)*(1 + (1 - rho/N + C/(N - 1))^(-1))^(-1)",
            "k/4 < lambda < k",
        ],
    )
    section.step(
        "section-4.3-best-response",
        "For k = 1, no other rate pays as much as μ = 1/3",
        "idle(mu_1, 1/3, 1/3, 2) - mu_1 <= idle(1/3, 1/3, 1/3, 2) - 1/3",
        given="mu_1 > 1/6",
    )
    section.counterexample(
        "section-4.3-unstable",
        "Square-root staffing has no equilibrium",
        "Under (19) the roots of (9) tend to 0, and so are too slow to be stable equilibria.",
        domain="y* > 0, c increasing and convex, c‴ ≥ 0",
        witness={"c(mu)": "mu", "y": "1", "N": "2", "lambda": "1/3", "mu": "1/3"},
        depends_on=["section-4.3-stable", "section-4.3-family", "section-4.3-best-response"],
        correction="section-4.3-unstable-corrected",
        consequence="(19) is always stable, and the witness is the first of a family with λ → ∞. "
        "The advice against square-root staffing survives, on the ground of cost.",
    )
    section.argument(
        "section-4.3-unstable-corrected",
        "Square-root staffing is too costly",
        "(19) can have equilibria for ever larger λ. Their rates tend to 0, "
        "so N/λ → ∞ and the staffing is not asymptotically optimal.",
        domain="y* > 0, c increasing and convex, c‴ ≥ 0",
        depends_on=["section-4.3", "section-4.3-stable", "section-4.3-family", "theorem-4", "proposition-1"],
        role="correction",
    )
