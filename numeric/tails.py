"""The sign of a formula on a whole half-line, where no finite number of balls can reach.

Far out, each part of a formula is enclosed as a ball times x^p log(x)^q, and a sum takes the scale of its
fastest-growing term. An answer is certain; None means only that this reasoning did not find one.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

import sympy
from flint import arb
from sympy import Expr, Symbol

from numeric.balls import Exact, evaluate, real_power, whole_power
from numeric.curve import BITS
from numeric.precision import ball, precision, sign_of
from symbolic.notation import ERLANG_C, MU

FAR = 16  # above e^e, so that log(log(x)) / log(x) falls

_Scale = tuple[Fraction, Fraction]
_FLAT = (Fraction(0), Fraction(0))
_DECAY = 40  # exp(-x) is bounded by this power of 1/x


class _Growth(NamedTuple):
    size: arb
    scale: _Scale


class _UnknownError(Exception):
    pass


def far_points(low: Fraction) -> Iterator[Fraction]:
    """Ever larger starts for a half-line, none below `low`."""
    start = Fraction(max(FAR, 1 << int(low).bit_length()))
    return (start * 2 ** (2**step - 1) for step in range(15))


def sign_beyond(formula: Expr, start: Fraction, values: Mapping[Symbol, arb | Exact] = {}) -> int | None:
    """1 or -1 if the formula has that sign wherever it is defined for mu > start, which is not negative."""
    with precision(BITS):
        return _HalfLine(start, values).sign(formula) or None


class _HalfLine:
    def __init__(self, start: Fraction, values: Mapping[Symbol, arb | Exact]) -> None:
        self.far = start >= FAR
        self.start = ball(start)
        self.values = values

    def sign(self, node: Expr) -> int | None:
        if not node.has(MU):
            return sign_of(evaluate(node, self.values))
        if node == MU or node.func is sympy.exp:
            return 1
        if node.func is sympy.log:
            return self.sign(node.args[0] - 1)
        if node.is_Pow:
            base = self.sign(node.base)
            return 1 if base == 1 else (-1) ** int(node.exp % 2) if base and node.exp.is_Integer else None
        if node.is_Mul or node.is_Add:
            signs = [self.sign(part) for part in node.args]
            if node.is_Mul:
                return (-1) ** signs.count(-1) if all(signs) else None
            if len(set(signs)) == 1 and signs[0]:
                return signs[0]
        try:
            return sign_of(self.growth(node).size) if self.far else None
        except _UnknownError:
            return None

    def growth(self, node: Expr) -> _Growth:
        if not node.has(MU):
            return _Growth(evaluate(node, self.values), _FLAT)
        if node == MU:
            return _Growth(arb(1), (Fraction(1), Fraction(0)))
        if node.is_Add:
            return self._sum([self.growth(part) for part in node.args])
        if node.is_Mul:
            size, power, logs = arb(1), Fraction(0), Fraction(0)
            for part in map(self.growth, node.args):
                size, power, logs = size * part.size, power + part.scale[0], logs + part.scale[1]
            return _Growth(size, (power, logs))
        if node.is_Pow:
            return self._power(node)
        if node.func is sympy.exp:
            return self._exp(self.growth(node.args[0]))
        if node.func is sympy.log:
            return self._log(self.growth(node.args[0]))
        if node.func == ERLANG_C and not node.args[0].has(MU):
            load = self.growth(node.args[1])
            if load.size > 0:
                # It rises with the load, from 0.
                loads = self._within(load, _FLAT)
                least, most = (
                    evaluate(ERLANG_C(node.args[0], MU), {**self.values, MU: end}) if end > 0 else arb(0)
                    for end in (loads.lower(), loads.upper())
                )
                return _Growth(least.union(most) if loads.is_finite() else loads, _FLAT)
        raise _UnknownError

    def _within(self, part: _Growth, scale: _Scale) -> arb:
        """A ball that holds the part divided by a scale that is at least its own."""
        power, logs = part.scale[0] - scale[0], part.scale[1] - scale[1]
        if not power and not logs:
            return part.size
        log = self.start.log()
        # The ratio of the scales is largest at the start, provided that it falls from there on.
        if part.scale > scale or (logs > 0 and not ball(power) + ball(logs) / log < 0):
            raise _UnknownError
        return (part.size * (ball(power) * log + ball(logs) * log.log()).exp()).union(arb(0))

    def _sum(self, parts: list[_Growth]) -> _Growth:
        parts = [part for part in parts if not part.size.is_zero()]
        scale = max((part.scale for part in parts), default=_FLAT)
        return _Growth(sum((self._within(part, scale) for part in parts), arb(0)), scale)

    def _power(self, node: Expr) -> _Growth:
        exponent = Fraction(node.exp.p, node.exp.q) if node.exp.is_Rational else self.values.get(node.exp)
        if not isinstance(exponent, Fraction):
            return self._exp(self.growth(sympy.Mul(node.exp, sympy.log(node.base, evaluate=False))))
        size, (power, logs) = self.growth(node.base)
        size = (
            whole_power(int(exponent), size)
            if exponent.denominator == 1
            else real_power(size, ball(exponent))
        )
        return _Growth(size, (power * exponent, logs * exponent))

    def _exp(self, inner: _Growth) -> _Growth:
        if inner.scale <= _FLAT:
            return _Growth(self._within(inner, _FLAT).exp(), _FLAT)
        power, logs = inner.scale
        if inner.size < 0 and power > 0 and logs >= 0:
            # x^k exp(-b x^p) falls once b p x^p > k.
            decay = (-inner.size.upper() * self.start ** ball(power)).lower()
            if decay * ball(power) > _DECAY:
                peak = self.start**_DECAY * (-decay).exp()
                return _Growth(peak.union(arb(0)), (Fraction(-_DECAY), Fraction(0)))
        raise _UnknownError

    def _log(self, inner: _Growth) -> _Growth:
        if not inner.size > 0:
            raise _UnknownError
        (power, logs), log = inner.scale, self.start.log()
        slope = ball(power) + (ball(logs) * log.log() / log).union(arb(0))
        return self._sum([_Growth(inner.size.log(), _FLAT), _Growth(slope, (Fraction(0), Fraction(1)))])
