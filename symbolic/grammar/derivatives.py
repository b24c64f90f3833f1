"""Telling Leibniz's notation from a fraction."""

from collections.abc import Collection

from symbolic.grammar.scripts import Style, read_scripted
from symbolic.grammar.tokens import Misreading, Stream, Token
from symbolic.limits import MAX_DERIVATIVE_ORDER, TOO_HIGH_ORDER


def read_derivative(
    above: list[Token], below: list[Token], style: Style, symbols: Collection[str]
) -> tuple[list[str], list[Token]] | None:
    """The variables, innermost first, and the tokens after the upper `d`; None for an ordinary fraction."""
    top, bottom = Stream(above), Stream(below)
    mark = top.take_character()
    if mark.text not in ("d", "∂") or (mark.kind == "word" and "d" in symbols):
        return None
    if bottom.take_character()[:2] != mark[:2]:
        return None
    if mark.text == "d" and bottom.peek().kind in ("end", "sign", "number"):
        return None
    order = read_order(top.take_argument(top.take()), mark) if top.peek().text == "^" else 1
    variables: list[str] = []
    while True:
        if bottom.peek().text == "{":
            bottom.put_back(bottom.take_argument(mark))
        variable = read_scripted(bottom.take_character(), bottom, style)
        variables += [variable.name] * (read_order(variable.power, mark) if variable.power else 1)
        if not bottom.rest and len(variables) == order and not variable.primes:
            break
        if variable.primes or bottom.take_character().text != mark.text:
            cause = r"this is neither a derivative of one order nor clearly a fraction (write d \cdot x)"
            raise Misreading(cause, mark.position)
    body = top.rest[::-1]
    if body and body[0].kind != "sign":
        _check_dependence(top, variables, style)
    return variables[::-1], body


def _check_dependence(top: Stream, variables: list[str], style: Style) -> None:
    """`dy/dx` would be 0 for a mere symbol y, which is never what is meant."""
    first = top.take_character()
    if first.kind != "macro":
        name = read_scripted(first, top, style).name
        if not top.rest and name not in variables and name not in style.declared:
            raise Misreading(f"{name} is not defined, so its derivative is unknown", first.position)


def read_order(tokens: list[Token], owner: Token) -> int:
    text = "".join(token.text for token in tokens)
    if not (text.isascii() and text.isdigit() and len(text) < 4 and 1 <= int(text) <= MAX_DERIVATIVE_ORDER):
        raise Misreading(TOO_HIGH_ORDER, owner.position)
    return int(text)
