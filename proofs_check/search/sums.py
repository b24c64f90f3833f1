"""Closing a sum by telescoping, which is induction on its upper end."""

from collections.abc import Iterable, Iterator

from flint import fmpq

from proofs_check.evaluate import Point, Undefined, Unsure
from proofs_check.kernel import (
    ONE,
    SIGNS,
    Node,
    Poly,
    coefficients,
    minus,
    node,
    ratio,
    substitute,
    telescope,
)
from proofs_check.search.citing import over_summands
from proofs_check.search.draft import Draft
from proofs_check.search.equations import reducer
from proofs_check.search.polynomials import pseudo_divide, variables
from proofs_check.search.writing import new_name

_RELATIONS = ("=", ">", "<", ">=", "<=")


def apply_hints(draft: Draft, atoms: list[int], partials: Iterable[tuple[str, Node]]) -> None:
    """Try each F(j) that the claim's author offers on each sum, for an equation first."""
    sums = [term for x in atoms if (term := draft.algebra.atoms[x].term) and term.op == "sum"]
    for partial in partials:
        likely = [series for series in sums if _seems_to_telescope(draft, series, *partial)]
        if not any(over_summands(draft, series, partial, ["="]) for series in likely):
            any(over_summands(draft, series, partial, _RELATIONS) for series in sums)


def _seems_to_telescope(draft: Draft, series: Node, index: str, partial: Node) -> bool:
    """A trial at one arbitrary point, which saves an attempt at a proof on each wrong sum."""
    each = telescope(series, index, SIGNS["="], partial)[0]
    names = sorted(each[0].free | each[2].free)
    values = {
        name: fmpq(5) if name in draft.scope.integers else fmpq(k + 2, 7) for k, name in enumerate(names)
    }
    try:
        return Point(values | {index: fmpq(2)}).first_false([each]) is None
    except (Undefined, Unsure):
        return True


def guesses(draft: Draft, poly: Poly) -> Iterator[tuple[Node, tuple[str, Node]]]:
    """Solve the goal for a sum, and read what it should equal as a formula for its partial sums."""
    while equation := reducer(draft, poly):
        poly = pseudo_divide(poly, equation.poly, equation.atom)[2]
    algebra = draft.algebra
    for x in sorted(variables(poly), reverse=True):
        op, _, args, series = algebra.atoms[x]
        if op != "sum" or not series or poly.degrees()[x] != 1:
            continue
        rest, slope = coefficients(poly, x)
        closed = draft.node(ratio(-rest, slope))
        name = new_name("j", draft.scope.symbols | closed.free)
        last = minus(node("sym", name), ONE)
        for y in sorted(variables(args[2].num)):
            if args[2].num.derivative(y).is_one() and algebra.atoms[y].op == "sym":
                n = node("sym", algebra.atoms[y].label[0])
                offset = draft.node(algebra.value(minus(series.args[3], n)))
                yield series, (name, substitute(closed, {n.args[0]: minus(last, offset)}))
        yield series, (name, _ending_at(closed, last))


def _ending_at(term: Node, last: Node) -> Node:
    if term.op == "sum":
        return node("sum", *term.args[:3], last)
    return node(term.op, *(_ending_at(arg, last) if isinstance(arg, Node) else arg for arg in term.args))


def telescope_by(draft: Draft, series: Node, partial: tuple[str, Node]) -> bool:
    return over_summands(draft, series, partial, _RELATIONS)
