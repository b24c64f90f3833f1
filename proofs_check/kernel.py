"""The kernel: the only code that can say "proved". It is exact, and imports nothing else of this project.

A statement has conditions (`given`), symbols that are whole numbers (`integers`) and relations that it
asserts (`claim`). It means: for all real values of the symbols and all smooth declared functions, if the
conditions are defined and true, then each claimed relation is defined and true.

Four layers, from the bottom:

1. `read` turns a term into a `Node`, carrying out its derivatives and substitutions.
2. `Algebra` turns a node into a quotient of polynomials in *atoms*: symbols, and applications of functions.
   Where a term is defined, it equals that quotient. Where an atom is undefined, take it to be 0, so that
   every polynomial is a real number.
3. `Scope` records the signs that polynomials are known to have.
4. `check` replays a certificate's steps, each of which adds to the scope, and then looks the claim up.
"""

import ast
import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache, reduce
from itertools import count
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly_ctx, fmpz

FORMAT, VERSION = "strategic-servers certificate", 1
RING_SIZES = (12, 32, 256)  # Arithmetic slows as a ring grows, so the smallest that fits is used.
LARGEST_EXPONENT = 10_000
LONGEST_UNROLLED_SUM = 1_000

Poly = Any  # flint.fmpq_mpoly
Json = Any


class Rejected(Exception):
    """The certificate does not prove its statement."""


class Crowded(Exception):
    """The ring has no variable left for another atom."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


# ---- 1. Terms


class Node:
    """A term without derivatives. Made by `node` alone, so equal terms are one object.

    ("guard", value, other) is `value`, defined only where `other` is too. A sum's index is named for how
    deep sums nest in it, so it is the same node whatever its author called the index.
    """

    def __init__(self, op: str, args: tuple[Any, ...]) -> None:
        self.op, self.args = op, args
        self.parts: list[Node] = [arg for arg in args if isinstance(arg, Node)]
        self.height: int = max((part.height for part in self.parts), default=0) + (op == "sum")
        free = [part.free for part in self.parts]
        if op == "sum":
            free[0] -= {args[1]}
        self.free: frozenset[str] = frozenset(args) if op == "sym" else frozenset().union(*free)


@cache
def node(op: str, *args: Any) -> Node:
    return Node(op, args)


ZERO, ONE, MINUS_ONE, HALF = (node("num", text) for text in ("0", "1", "-1", "1/2"))
_unused_names = (f"?{n}" for n in count())


def minus(left: Node, right: Node) -> Node:
    return node("add", left, node("mul", MINUS_ONE, right))


def total(body: Node, index: str, low: Node, high: Node) -> Node:
    bound = f"#{body.height}"
    return node("sum", substitute(body, {index: node("sym", bound)}), bound, low, high)


def summand(series: Node, index: Node) -> Node:
    return substitute(series.args[0], {series.args[1]: index})


def substitute(term: Node, values: Mapping[str, Node]) -> Node:
    @cache
    def visit(part: Node) -> Node:
        if part.free.isdisjoint(values):
            return part
        if part.op == "sym":
            return values[part.args[0]]
        if part.op == "sum":
            index = next(_unused_names)
            return total(visit(summand(part, node("sym", index))), index, *map(visit, part.args[2:]))
        return node(part.op, *(visit(arg) if isinstance(arg, Node) else arg for arg in part.args))

    return visit(term)


@cache
def derivative(term: Node, x: str) -> Node:
    """Written so that where it and the term are both defined, the term is smooth around the point."""
    op, parts = term.op, term.parts
    if x not in term.free or op == "sym":
        return ONE if x in term.free else ZERO
    if op == "sum" and x not in parts[1].free | parts[2].free:
        index = next(_unused_names)
        return total(derivative(summand(term, node("sym", index)), x), index, parts[1], parts[2])
    if op == "ErlC" and x not in parts[0].free:
        return derivative(substitute(AXIOMS["erlang-c"].claim[0][2], {"n": parts[0], "a": parts[1]}), x)
    require(op not in ("sum", "ErlC", "factorial", "binomial"), f"{x} counts things, so it has no derivative")
    slopes = [derivative(part, x) for part in parts]
    if op == "add":
        return node("add", *slopes)
    if op == "mul":
        moving = [i for i, part in enumerate(parts) if x in part.free]
        return node("add", *(node("mul", *parts[:i], slopes[i], *parts[i + 1 :]) for i in moving))
    if op == "div":
        return node("div", minus(slopes[0], node("mul", term, slopes[1])), parts[1])
    if op == "pow" and x in parts[1].free:
        return node("mul", term, derivative(node("mul", parts[1], node("log", parts[0])), x))
    if op == "pow" and parts[1].op == "num" and parts[1].args[0].isdigit() and parts[1] is not ZERO:
        lower = node("num", str(int(parts[1].args[0]) - 1))
        return node("mul", parts[1], node("pow", parts[0], lower), slopes[0])
    if op == "fn":
        require(all(x not in part.free for part in parts[1:]), "only a first argument can be differentiated")
        return node("mul", node("fn", term.args[0], term.args[1] + 1, *parts), slopes[0])
    over = node("div", ONE, parts[0])
    outer = {"guard": [], "exp": [term], "log": [over], "abs": [term, over], "pow": [term, over, *parts[1:]]}
    return node("mul", *outer[op], slopes[0])


def read_name(name: Json) -> str:
    require(isinstance(name, str) and name and name[0] not in "#?", "a name is malformed")
    return str(name)


@lru_cache(maxsize=4096, typed=True)
def read_number(text: Json) -> Any:
    require(isinstance(text, str) and re.fullmatch(r"-?[0-9]+(/[1-9][0-9]*)?", text), "a number is malformed")
    return fmpq(*map(fmpz, text.split("/")))


def read(term: Json) -> Node:
    match term:
        case ["num", text]:
            return node("num", str(read_number(text)))
        case ["sym", name]:
            return node("sym", read_name(name))
        case ["neg", inner]:
            return node("mul", MINUS_ONE, read(inner))
        case ["add" | "mul" as op, first, *rest]:
            return node(op, *map(read, [first, *rest]))
        case ["div" | "pow" | "guard" as op, left, right] | ["call", "binomial" | "ErlC" as op, left, right]:
            return node(op, read(left), read(right))
        case ["call", "exp" | "log" | "abs" | "factorial" as op, inner]:
            return node(op, read(inner))
        case ["call", "sqrt", inner]:
            return node("pow", read(inner), HALF)
        case ["call", "min" | "max" as op, left, right]:
            a, b = read(left), read(right)
            gap = node("mul", ONE if op == "max" else MINUS_ONE, node("abs", minus(a, b)))
            return node("mul", HALF, node("add", a, b, gap))
        case ["fn", name, order, first, *rest] if type(order) is int and order >= 0:
            return node("fn", read_name(name), order, *map(read, [first, *rest]))
        case ["sum", body, index, low, high]:
            return total(read(body), read_name(index), read(low), read(high))
        case ["diff", body, x]:
            inner = read(body)
            return node("guard", derivative(inner, read_name(x)), inner)
        case ["at", body, *pairs]:  # Several names and values are put in at once.
            values = dict(zip(map(read_name, pairs[::2]), map(read, pairs[1::2]), strict=True))
            return node("guard", substitute(read(body), values), node("add", *values.values()))
    raise Rejected("a term is malformed")


Signs = frozenset[int]
ANY: Signs = frozenset({-1, 0, 1})
SIGNS = {
    relation: frozenset(signs)
    for relation, signs in {"=": [0], "!=": [-1, 1], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1]}.items()
}
Relation = tuple[Node, Signs, Node]


class Statement(NamedTuple):
    given: list[Relation]
    integers: list[str]
    claim: list[Relation]


def read_statement(data: Json) -> Statement:
    require(set(data) == {"given", "integers", "claim"} and data["claim"], "the statement is malformed")
    require(isinstance(data["integers"], list | tuple), "the statement is malformed")
    given, claim = ([(read(a), SIGNS[sign], read(b)) for a, sign, b in data[k]] for k in ("given", "claim"))
    return Statement(given, [read_name(name) for name in data["integers"]], claim)


def _axiom(given: str, claim: str) -> Statement:
    """Read one of the lines below, in which k and n are whole numbers."""

    def term(tree: Any) -> Json:
        if isinstance(tree, ast.BinOp):
            op = {ast.Add: "add", ast.Sub: "add", ast.Mult: "mul", ast.Div: "div", ast.Pow: "pow"}
            right = ["neg", term(tree.right)] if isinstance(tree.op, ast.Sub) else term(tree.right)
            return [op[type(tree.op)], term(tree.left), right]
        if isinstance(tree, ast.Call):
            name, args = ast.unparse(tree.func), [term(arg) for arg in tree.args]
            return ["sum", args[0], "j", *args[1:]] if name == "sum_j" else ["call", name, *args]
        return ["sym", tree.id] if isinstance(tree, ast.Name) else ["num", str(tree.value)]

    def relation(text: str) -> Json:
        left, sign, right = re.split(r" (!=|[<>]=?|=) ", text)
        return [term(ast.parse(left, mode="eval").body), sign, term(ast.parse(right, mode="eval").body)]

    conditions = [relation(text) for text in given.split("; ") if text]
    return read_statement({"given": conditions, "integers": ["k", "n"], "claim": [relation(claim)]})


_QUEUED = "a**n / factorial(n) * n / (n - a)"
AXIOMS = {
    "whole": _axiom("n > 0", "n >= 1"),
    "abs-nonnegative": _axiom("", "abs(a) >= 0"),
    "abs-plus": _axiom("a >= 0", "abs(a) = a"),
    "abs-minus": _axiom("a <= 0", "abs(a) = 0 - a"),
    "exp-positive": _axiom("", "exp(a) > 0"),
    "exp-log": _axiom("a > 0", "exp(log(a)) = a"),
    "exp-tangent": _axiom("", "exp(a) >= 1 + a"),
    "exp-tangent-strict": _axiom("a != 0", "exp(a) > 1 + a"),
    "log-tangent": _axiom("a > 0", "log(a) <= a - 1"),
    "log-tangent-strict": _axiom("a > 0; a != 1", "log(a) < a - 1"),
    "root": _axiom("a >= 0; n >= 1", "(a**(1/n))**n = a"),
    "power-positive": _axiom("a > 0", "a**b > 0"),
    "power-nonnegative": _axiom("a >= 0", "a**b >= 0"),
    "power-step": _axiom("", "a**(n + 1) = a * a**n"),
    "power-order": _axiom("a >= b; b > 0; s >= t", "a**s * b**t >= a**t * b**s"),
    "factorial-positive": _axiom("n >= 0", "factorial(n) >= 1"),
    "factorial-step": _axiom("n >= 0", "factorial(n + 1) = (n + 1) * factorial(n)"),
    "binomial": _axiom("k >= 0; n >= k", "binomial(n, k) = factorial(n) / factorial(k) / factorial(n - k)"),
    "binomial-above": _axiom("k > n", "binomial(n, k) = 0"),
    "binomial-below": _axiom("k < 0", "binomial(n, k) = 0"),
    "erlang-c": _axiom("", f"ErlC(n, a) = {_QUEUED} / (sum_j(a**j / factorial(j), 0, n - 1) + {_QUEUED})"),
}


# ---- 2. Normal forms


class Ratio(NamedTuple):
    """A quotient in lowest terms, whose denominator leads with 1."""

    num: Poly
    den: Poly

    def constant(self) -> Any:
        """The rational number that this is, if it is one."""
        return self.num.leading_coefficient() if self.num.is_constant() and self.den.is_one() else None


def ratio(num: Poly, den: Poly) -> Ratio:
    require(not den.is_zero(), "a denominator is zero everywhere")
    if den.is_one():
        return Ratio(num, den)
    common = num.gcd(den) * den.leading_coefficient()
    return Ratio(num / common, den / common)


def plus(a: Ratio, b: Ratio) -> Ratio:
    common = a.den.gcd(b.den)
    return ratio(a.num * (b.den / common) + b.num * (a.den / common), a.den * (b.den / common))


def times(a: Ratio, b: Ratio) -> Ratio:
    left, right = ratio(a.num, b.den), ratio(b.num, a.den)
    return Ratio(left.num * right.num, left.den * right.den)


def power(base: Ratio, exponent: int) -> Ratio:
    require(abs(exponent) <= LARGEST_EXPONENT, f"an exponent is above {LARGEST_EXPONENT}")
    num, den = base if exponent >= 0 else ratio(base.den, base.num)
    return Ratio(num ** abs(exponent), den ** abs(exponent))


def coefficients(poly: Poly, x: int) -> list[Poly]:
    """Of the powers of atom number x, from the constant upward."""
    found = [poly.subs({x: 0})]
    while not (poly := poly.derivative(x) / len(found)).is_zero():
        found.append(poly.subs({x: 0}))
    return found


class Atom(NamedTuple):
    op: str  # "log" stands for the logarithm of the argument's absolute value.
    label: tuple[Any, ...]
    args: tuple[Ratio, ...]
    term: Node | None


Factors = frozenset[tuple[str, int]]  # Each factor's name, with 1 for an odd power and 2 for an even one.


class Factorings:
    """The polynomials of one ring that were factored so far, and their factors by name."""

    def __init__(self) -> None:
        self.named: dict[str, Poly] = {}
        self._done: dict[object, list[tuple[Poly, Factors]]] = {}

    def of(self, poly: Poly) -> Factors:
        alike = self._done.setdefault((len(poly), poly.degrees()), [])  # A polynomial has no hash.
        for other, known in alike:
            if other == poly:
                return known
        found = poly.factor()[1] if poly.total_degree() > 1 else [(poly, 1)]
        monic = [(str(f := factor / factor.leading_coefficient()), f, int(k)) for factor, k in found]
        self.named.update((name, factor) for name, factor, _ in monic)
        alike.append((poly, known := frozenset((name, 2 - k % 2) for name, _, k in monic)))
        del alike[:-16]  # Keeps the scan short. What is dropped is only factored again.
        return known


factorings = cache(lambda size: Factorings())  # Factors do not depend on what the atoms stand for.


class Algebra:
    def __init__(self, size: int) -> None:
        self.ring = fmpq_mpoly_ctx.get(("v", size), "lex")
        self.one = self.ring.constant(1)
        self.atoms: list[Atom] = []
        self.factorings = factorings(size)
        self.named = self.factorings.named
        self._numbers: dict[str, int] = {}
        self.value = cache(self._value)

    def number(self, value: Any) -> Ratio:
        return Ratio(self.one * value, self.one)

    def atom(self, op: str, label: tuple[Any, ...], args: Sequence[Ratio], term: Node | None = None) -> Ratio:
        key = repr((op, label, args := tuple(args)))
        if key not in self._numbers:
            if len(self.atoms) == self.ring.nvars():
                raise Crowded
            self._numbers[key] = len(self.atoms)
            self.atoms.append(Atom(op, label, args, term))
        return Ratio(self.ring.gen(self._numbers[key]), self.one)

    def unrolled(self, series: Node) -> list[Node] | None:
        low, high = (self.value(end).constant() for end in series.args[2:])
        if low is None or high is None or low.q != 1 or high.q != 1 or high - low >= LONGEST_UNROLLED_SUM:
            return None
        return [summand(series, node("num", str(j))) for j in range(int(low), int(high) + 1)]

    def _value(self, term: Node) -> Ratio:
        op = term.op
        if op == "num":
            return self.number(read_number(term.args[0]))
        if op == "guard":
            return self.value(term.parts[0])
        if op == "sum" and (summands := self.unrolled(term)) is not None:
            return reduce(plus, map(self.value, summands), self.number(0))
        args = [self.value(part) for part in term.parts]
        last = args[-1].constant() if args else None
        if op in ("add", "mul"):
            return reduce(plus if op == "add" else times, args)
        if op == "div":
            return times(args[0], power(args[1], -1))
        if op == "log":
            return self.log(args[0])
        if op == "pow" and last is not None:
            root = args[0] if last.q == 1 else self.atom("pow", (), [args[0], self.number(fmpq(1, last.q))])
            return power(root, int(last.p))
        if op == "exp" and args[0].num.is_zero():
            return self.number(1)
        if op == "factorial" and last is not None and last.q == 1 and 0 <= last <= LARGEST_EXPONENT:
            return self.number(fmpz.fac_ui(int(last)))
        return self.atom(op, tuple(arg for arg in term.args if not isinstance(arg, Node)), args, term)

    def log(self, value: Ratio) -> Ratio:
        """The logarithm of the absolute value, as a sum over prime factors."""
        require(not value.num.is_zero(), "a logarithm's argument is zero everywhere")
        (top, above), (bottom, below) = value.num.factor(), value.den.factor()
        scale = abs(top / bottom)
        above += [(self.one * prime, times_) for prime, times_ in scale.p.factor()]
        below += [(self.one * prime, times_) for prime, times_ in scale.q.factor()]
        result = self.number(0)
        for factor, exponent in above + [(factor, -exponent) for factor, exponent in below]:
            op, _, args, _ = (
                self.atoms[x] if (x := self.index(factor)) is not None else Atom("", (), (), None)
            )
            if op == "exp":
                log = args[0]
            elif op in ("abs", "pow"):
                log = reduce(times, args[1:], self.log(args[0]))
            else:
                log = self.atom("log", (), [Ratio(factor, self.one)])
            result = plus(result, times(self.number(int(exponent)), log))
        return result

    def index(self, poly: Poly) -> int | None:
        """The number of the atom that this polynomial is, if it is one."""
        lone = len(poly) == 1 and poly.total_degree() == 1 and poly.leading_coefficient() == 1
        return poly.degrees().index(1) if lone else None

    def shape(self, value: Ratio) -> tuple[int, Factors]:
        """All that a sign depends on. Factors lead with a positive coefficient, as denominators do."""
        lead = value.num.leading_coefficient()
        factors: Factors = frozenset()
        for poly in value if lead else ():
            if not poly.is_constant():
                factors |= self.factorings.of(poly)
        return (lead > 0) - (lead < 0), factors


class Need(NamedTuple):
    """One thing that makes a term defined: any one of the `ways`, each a list of conditions.

    A condition is a node with its signs, or with "whole", or with "summable" (each summand is defined).
    A `necessary` need has one way, which also follows from the term being defined.
    """

    term: Node
    ways: list[list[tuple[Node, Signs | str]]]
    necessary: bool = False


def needs(algebra: Algebra, terms: Iterable[Node], seen: set[Node] | None = None) -> Iterator[Need]:
    """All that makes these terms defined, innermost first."""
    seen = set() if seen is None else seen
    above, at_least, nonzero = SIGNS[">"], SIGNS[">="], SIGNS["!="]
    for term in terms:
        if term in seen:
            continue
        seen.add(term)
        op, parts = term.op, term.parts
        yield from needs(algebra, parts[1:] if op == "sum" else parts, seen)
        if op == "sum" and (summands := algebra.unrolled(term)) is not None:
            yield from needs(algebra, summands, seen)
        elif op == "sum":
            yield Need(term, [[(parts[1], "whole"), (parts[2], "whole"), (term, "summable")]])
        elif op in ("div", "log"):
            yield Need(term, [[(parts[-1], nonzero if op == "div" else above)]], necessary=True)
        elif op == "pow" and (exponent := algebra.value(parts[1]).constant()) is not None:
            signs = (nonzero if exponent < 0 else ANY) & (ANY if exponent.q == 1 else at_least)
            if signs != ANY:
                yield Need(term, [[(parts[0], signs)]], necessary=exponent.q == 1 or exponent.q % 2 == 0)
        elif op == "pow":  # 0^0 is 1.
            a, b = parts
            whole: list[list[tuple[Node, Signs | str]]] = [
                [(b, "whole"), (b, at_least)],
                [(b, "whole"), (a, nonzero)],
            ]
            yield Need(term, [[(a, above)], *whole, [(a, at_least), (b, at_least)]])
        elif op in ("factorial", "binomial"):
            yield Need(term, [[(parts[0], "whole"), (parts[-1], "whole"), (parts[0], at_least)]])
        elif op == "ErlC":
            yield Need(term, [[(parts[0], "whole"), (parts[1], above), (minus(*parts), above)]])


# ---- 3. What is known


@cache
def sign_product(*factors: Signs) -> Signs:
    return reduce(lambda a, b: frozenset(x * y for x in a for y in b), factors, SIGNS[">"])


@cache
def sign_power(signs: Signs, exponent: int) -> Signs:
    return frozenset(sign**exponent for sign in signs)


def sign_sum(summands: Iterable[Signs]) -> Signs:
    distinct = set(summands)
    possible = frozenset().union(*distinct) - {0}
    return ANY if len(possible) == 2 else possible | ({0} if all(0 in signs for signs in distinct) else set())


@dataclass
class Scope:
    """Facts that hold at each point that meets the conditions so far; `absurd` if there is no such point."""

    algebra: Algebra
    symbols: frozenset[str]
    integers: frozenset[str]
    known: dict[str, Signs] = field(default_factory=dict)
    products: dict[Factors, Signs] = field(default_factory=dict)
    summable: frozenset[Node] = frozenset()
    absurd: bool = False

    def copy(self) -> "Scope":
        return Scope(**{**vars(self), "known": dict(self.known), "products": dict(self.products)})

    def product(self, factors: Iterable[tuple[str, int]]) -> Signs:
        return sign_product(*(sign_power(self.known.get(name, ANY), k) for name, k in factors))

    def signs(self, value: Ratio) -> Signs:
        sign, factors = self.algebra.shape(value)
        return sign_product(frozenset({sign}), self.product(factors) & self.products.get(factors, ANY))

    def learn(self, value: Ratio, signs: Signs) -> None:
        """Record a sign, and what it and earlier products then say of their factors."""
        sign, factors = self.algebra.shape(value)
        if not factors:
            self.absurd |= sign not in signs
            return
        self.products[factors] = self.products.get(factors, ANY) & sign_product(frozenset({sign}), signs)
        pending = [factors]
        while pending:
            product = pending.pop()
            for name, k in sorted(product):
                rest, before = self.product(product - {(name, k)}), self.known.get(name, ANY)
                after = frozenset(s for s in before if any(s**k * t in self.products[product] for t in rest))
                if after != before:
                    self.known[name] = after
                    self.absurd |= not after
                    pending += [other for other in self.products if (name, 1) in other or (name, 2) in other]

    def whole(self, value: Ratio) -> bool:
        used = [
            atom for atom, degree in zip(self.algebra.atoms, value.num.degrees(), strict=False) if degree > 0
        ]
        counts = all(atom.op == "sym" and atom.label[0] in self.integers for atom in used)
        return counts and value.den.is_one() and all(c.q == 1 for c in value.num.coeffs())

    def holds(self, term: Node, condition: Signs | str) -> bool:
        if self.absurd or condition == "summable":
            return self.absurd or term in self.summable
        value = self.algebra.value(term)
        return self.whole(value) if isinstance(condition, str) else self.signs(value) <= condition

    def assume(self, relations: Iterable[Relation]) -> None:
        """Take relations to be defined and true."""
        for left, signs, right in relations:
            for need in needs(self.algebra, [left, right]):
                for term, condition in need.ways[0] if need.necessary else ():
                    self.learn(self.algebra.value(term), frozenset(condition))  # type: ignore[arg-type]
            gap = self.algebra.value(minus(left, right))
            self.learn(Ratio(gap.den, self.algebra.one), SIGNS["!="])
            self.learn(gap, signs)

    def demand_defined(self, relations: Iterable[Relation]) -> None:
        for need in needs(self.algebra, [side for left, _, right in relations for side in (left, right)]):
            met = any(all(self.holds(*condition) for condition in way) for way in need.ways)
            require(met, f"a term ({need.term.op}) is not shown to be defined on the whole domain")

    def demand(self, relations: Sequence[Relation], what: str) -> None:
        """Insist that relations are known to be defined and true."""
        self.demand_defined(relations)
        require(
            all(self.holds(minus(a, b), signs) for a, signs, b in relations), f"{what} is not established"
        )


def first_scope(algebra: Algebra, statement: Statement) -> Scope:
    sides = [side.free for left, _, right in statement.given + statement.claim for side in (left, right)]
    scope = Scope(algebra, frozenset(statement.integers).union(*sides), frozenset(statement.integers))
    scope.assume(statement.given)
    return scope


# ---- 4. Rules


def polynomial(algebra: Algebra, data: Json) -> Poly:
    """A term without a denominator, or {"of": polynomials, "terms": [[coefficient, exponents], ...]}."""
    if not isinstance(data, dict):
        value = algebra.value(read(data))
        require(value.den.is_one(), "a polynomial has a denominator")
        return value.num
    return combination([polynomial(algebra, part) for part in data["of"]], data["terms"])


def mentioned(data: Json) -> frozenset[str]:
    return frozenset[str]().union(*map(mentioned, data["of"])) if isinstance(data, dict) else read(data).free


def combination(parts: list[Poly], terms: Json) -> Poly:
    rows = {tuple(exponents): read_number(coefficient) for coefficient, exponents in terms}
    exponents = {k for row in rows for k in row}
    require(len(rows) == len(terms) and all(len(row) == len(parts) for row in rows), "a row is malformed")
    require(all(type(k) is int and 0 <= k <= LARGEST_EXPONENT for k in exponents), "an exponent is malformed")
    return (
        fmpq_mpoly_ctx.get(("g", len(parts)), "lex").from_dict(rows).compose(*parts, ctx=parts[0].context())
    )


def combination_signs(parts: Sequence[Signs], rows: Iterable[tuple[Any, Sequence[int]]]) -> Signs:
    """Rule "combine": a sum of products has the sign that its parts' signs force on it."""
    return sign_sum(
        sign_product(frozenset({(c > 0) - (c < 0)}), *map(sign_power, parts, exponents))
        for c, exponents in rows
    )


def between_coefficients(poly: Poly, x: int, above: Poly, below: Poly) -> list[Poly]:
    """For above = ax + b and below = cx + d, put x = (-bs + dt)/(as - ct) and clear the denominator.

    The result is homogeneous in s and t; these are its coefficients, by rising power of t.
    """
    (b, a), (d, c), t = coefficients(above, x), coefficients(below, x), poly.context().gen(x)
    parts = coefficients(poly, x)
    degree = len(parts) - 1
    cleared = sum(part * (d * t - b) ** k * (a - c * t) ** (degree - k) for k, part in enumerate(parts))
    return (coefficients(cleared, x) + [poly * 0] * degree)[: degree + 1]


def between_signs(scope: Scope, poly: Poly, x: int, above: Poly, below: Poly) -> Signs:
    """Rule "between": if a > 0 > c and above, below >= 0, then x has that form for s, t >= 0, not both 0.

    Moreover t > 0 if above > 0, and s > 0 if below > 0.
    """

    def signs(part: Poly) -> Signs:
        return scope.signs(Ratio(part, scope.algebra.one))

    (_, a), (_, c), t, s = coefficients(above, x), coefficients(below, x), signs(above), signs(below)
    require(signs(a) | signs(-c) <= SIGNS[">"] and s | t <= SIGNS[">="], "the bounds are not established")
    s, t = (SIGNS[">"] if weight == SIGNS[">"] else SIGNS[">="] for weight in (s, t))
    parts = [signs(part) for part in between_coefficients(poly, x, above, below)]
    n = len(parts) - 1
    found = sign_sum(sign_product(c, sign_power(s, n - k), sign_power(t, k)) for k, c in enumerate(parts))
    return found - {0} if found != ANY and 0 not in parts[0] | parts[n] else found


def instance(
    statement: Statement, values: Mapping[str, Node]
) -> tuple[list[Relation], list[Relation], list[Node]]:
    """The conditions, the claim and the whole numbers of a statement, with values put for its symbols."""
    given, claim = (
        [(substitute(a, values), signs, substitute(b, values)) for a, signs, b in relations]
        for relations in (statement.given, statement.claim)
    )
    used = frozenset().union(*(a.free | b.free for a, _, b in statement.given + statement.claim))
    return given, claim, [values.get(name, node("sym", name)) for name in statement.integers if name in used]


def schema(step: Json) -> Statement:
    """The axiom that a step cites. Two take a term: a sum's last summand, and equals put for equals."""
    if step["rule"] == "axiom":
        return AXIOMS[step["name"]]
    term = read(step["term"])
    if step["rule"] == "equals":
        name, value = read_name(step["symbol"]), read(step["value"])
        equal = (term, SIGNS["="], substitute(term, {name: value}))
        return Statement([(node("sym", name), SIGNS["="], value)], [], [equal])
    require(step["rule"] == "last-summand" and term.op == "sum", "a step is malformed")
    _, _, low, high = term.args
    rest = node("sum", *term.args[:3], minus(high, ONE))
    return Statement(
        [(high, SIGNS[">="], low)], [], [(term, SIGNS["="], node("add", rest, summand(term, high)))]
    )


def summand_scope(scope: Scope, series: Node, index: str) -> Scope:
    """The scope with one more symbol, which stands for each whole number in the sum's range."""
    require(series.op == "sum" and index not in scope.symbols | series.free, "the index is not a new symbol")
    inner, j = scope.copy(), node("sym", index)
    inner.symbols, inner.integers = scope.symbols | {index}, scope.integers | {index}
    for gap in (minus(j, series.args[2]), minus(series.args[3], j)):
        require(inner.whole(value := scope.algebra.value(gap)), "a sum's ends are not whole numbers")
        inner.learn(value, SIGNS[">="])
    return inner


def telescope(series: Node, index: str, signs: Signs, partial: Node) -> tuple[Relation, Relation, Relation]:
    """If each summand f(j) is above, at or below F(j+1) - F(j), and the range is not reversed, the sum is so
    to F(high+1) - F(low). A strict relation needs one summand at least. Returns these three relations."""
    require(signs != SIGNS["!="], "a step is malformed")
    j, low, high = node("sym", index), series.args[2], series.args[3]
    following, last, first = (
        substitute(partial, {index: at}) for at in (node("add", j, ONE), node("add", high, ONE), low)
    )
    each = (summand(series, j), signs, minus(following, partial))
    ordered = (high, SIGNS[">="], minus(low, ONE) if 0 in signs else low)
    return each, ordered, (series, signs, minus(last, first))


def replay(scope: Scope, steps: Json, lemmas: Sequence[Statement]) -> Scope:
    algebra = scope.algebra
    require(isinstance(steps, list), "the steps are malformed")

    def value(data: Json) -> Ratio:
        return Ratio(polynomial(algebra, data), algebra.one)

    for step in steps:
        if scope.absurd:
            break
        if step["rule"] == "combine":
            parts = [value(part) for part in step["of"]]
            result = combination([part.num for part in parts], step["terms"])
            rows = [(read_number(coefficient), exponents) for coefficient, exponents in step["terms"]]
            scope.learn(Ratio(result, algebra.one), combination_signs(list(map(scope.signs, parts)), rows))
        elif step["rule"] == "between":
            goal, x, above, below = (value(step[key]) for key in ("polynomial", "atom", "above", "below"))
            if (number := algebra.index(x.num)) is None:
                raise Rejected("a step is malformed")
            scope.learn(goal, between_signs(scope, goal.num, number, above.num, below.num))
        elif step["rule"] == "cases":  # A sign that no case gives to the polynomial, it does not have.
            on, goal, found = value(step["on"]), value(step["polynomial"]), frozenset[int]()
            covered = frozenset().union(*(SIGNS[relation] for relation, _ in step["cases"]))
            require(scope.signs(on) <= covered, "the cases do not cover the domain")
            for relation, inner_steps in step["cases"]:
                inner = scope.copy()
                inner.symbols |= mentioned(step["on"])  # No longer arbitrary, so no index for a sum.
                inner.learn(on, SIGNS[relation])
                found |= frozenset() if replay(inner, inner_steps, lemmas).absurd else inner.signs(goal)
            scope.learn(goal, found)
        elif step["rule"] == "sum":
            series, index = read(step["term"]), read_name(step["index"])
            inner = replay(summand_scope(scope, series, index), step["steps"], lemmas)
            inner.demand_defined([(summand(series, node("sym", index)), ANY, ZERO)])
            scope.summable |= {series}
            if "partial" in step:
                each, ordered, whole_sum = telescope(
                    series, index, SIGNS[step["relation"]], read(step["partial"])
                )
                inner.demand([each], "the telescoping step")
                scope.demand([ordered], "the order of a sum's ends")
                scope.demand_defined([whole_sum])
                scope.assume([whole_sum])
        else:
            is_lemma = step["rule"] == "lemma"
            values = {read_name(name): read(term) for name, term in step.get("with", {}).items()}
            given, claim, counts = instance(lemmas[step["number"]] if is_lemma else schema(step), values)
            require(all(scope.holds(term, "whole") for term in counts), "a value is not a whole number")
            scope.demand_defined(
                [(term, ANY, ZERO) for term in values.values()] + ([] if is_lemma else claim)
            )
            scope.demand(given, "a condition of a cited fact")
            scope.assume(claim)
    return scope


def seal(certificate: Json) -> str:
    """Ties a proof to its statement and name, so that a mix-up shows. No proof rests on it."""
    content = {key: part for key, part in certificate.items() if key != "seal"}
    return hashlib.sha256(json.dumps(content, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def check(certificate: Json, accepted: dict[str, Statement] | None = None) -> Statement:
    """Return the statement that the certificate proves, or raise `Rejected`.

    `accepted` belongs to the kernel: pass the same empty dict to several calls, and a lemma that they share
    is checked once.
    """
    accepted = {} if accepted is None else accepted
    try:
        require(isinstance(certificate, dict) and certificate.get("format") == FORMAT, "not a certificate")
        require(certificate["version"] == VERSION, f"this release reads certificates of version {VERSION}")
        require(certificate["seal"] == (key := seal(certificate)), "it was changed after it was written")
        if key in accepted:
            return accepted[key]
        statement = read_statement(certificate["statement"])
        lemmas = [check(lemma, accepted) for lemma in certificate["lemmas"]]
        for size in RING_SIZES:
            try:
                scope = replay(first_scope(Algebra(size), statement), certificate["proof"], lemmas)
                require(not scope.absurd, "the conditions contradict each other")
                scope.demand(statement.claim, "the claim")
            except Crowded:
                continue
            return accepted.setdefault(key, statement)
        raise Rejected(f"it has more than {RING_SIZES[-1]} symbols and function values")
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError) as error:
        raise Rejected(f"it is malformed ({type(error).__name__}: {error})") from error
