"""From tokens to the grammar's terminals: names are resolved, brackets matched, macros given arguments."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from symbolic import vocabulary
from symbolic.derivatives import read_derivative, read_order
from symbolic.exact import read_decimal
from symbolic.limits import MAX_DERIVATIVE_ORDER, MAX_NESTING, TOO_DEEP, TOO_HIGH_ORDER
from symbolic.names import GREEK, LABELS, VARIANTS, is_word, read_word, split_name
from symbolic.scripts import ACCENT_MACROS, Scripted, Style, read_scripted, take_script
from symbolic.terms import Term, number, symbol
from symbolic.tokens import Misreading, Stream, Token, braced


class Lexeme(NamedTuple):
    type: str
    value: Any
    position: int


class Callee(NamedTuple):
    """A function about to take its arguments; `power` is the 3 of `g^3(t)`."""

    name: str
    declared: bool = False
    arity: int | None = None
    primes: int = 0
    power: Term | None = None


# These three are told from equal terms by identity.
LETTER_E: Term = symbol("e")
EULER: Term = ("call", "exp", number(1))
INFINITY: Term = symbol("∞")

_PARTNER = {"(": ")", "[": "]", "{": "}", "{{": "}}", r"\{": r"\}", r"\left.": r"\right."}
_CLOSERS = frozenset(_PARTNER.values())
_SIMPLE = {"+": "_PLUS", "-": "MINUS", "*": "TIMES", "·": "TIMES", "/": "OVER", "**": "_POWER"}
_SIMPLE |= {"∈": "_IN", "∧": "AND", ";": "AND"}
_RELATIONS = {"=": "=", "≠": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
_ENDS_OPERAND = ("ATOM", "WORD", "_CLOSE", "BANG", "_POSITIVE")
_SCRIPT_MARKS = frozenset("_^'″‴†")


class Lexer:
    """`functions` maps each canonical name to the name as declared and its number of arguments."""

    def __init__(
        self,
        text: str,
        style: Style,
        functions: Mapping[str, tuple[str, int | None]],
        symbols: Collection[str],
    ) -> None:
        self.text, self.style, self.functions, self.symbols = text, style, functions, symbols
        self.out = [Lexeme("START", None, 0)]
        # Each open bracket, with the index in `out` of its lexeme.
        self.brackets: list[tuple[Token, int]] = []
        self.alone: dict[str, int] = {}
        self.called: set[str] = set()
        self.has_words = False

    def read(self, tokens: list[Token]) -> list[Lexeme]:
        self.stream = Stream(tokens)
        rest = self.stream.rest
        while rest:
            token = rest.pop()
            if token.kind == "sign":
                self.sign(token)
            elif token.kind == "number":
                self.number(token)
            elif token.kind == "macro":
                self.macro(token)
            else:
                self.word(token)
        if self.brackets:
            opening = self.brackets[-1][0]
            raise Misreading(f"this '{opening.text}' is never closed", opening.position)
        for name in self.called & self.alone.keys():
            raise Misreading(f"{name} is a function, so it needs its arguments here", self.alone[name])
        return self.with_words_read() if self.has_words else self.out[1:]

    def emit(self, kind: str, value: Any, token: Token) -> None:
        self.out.append(Lexeme(kind, value, token.position))

    def after_operand(self) -> bool:
        return self.out[-1].type in _ENDS_OPERAND

    def number(self, token: Token) -> None:
        text = token.text.replace("−", "-")
        if self.style.latex and "e" in text.lower():
            cause = rf"{text[:40]} is ambiguous in LaTeX: write \cdot 10^{{...}}, or a space before the e"
            raise Misreading(cause, token.position)
        last = self.out[-1]
        after_number = last.type == "ATOM" and last.value[0] == "num"
        if self.after_operand() and (not self.style.latex or after_number or text[0] == "."):
            raise Misreading(f"an operator is missing before {text[:40]}", token.position)
        whole = len(text) < 20 and text.isdigit()
        self.emit("ATOM", number(int(text) if whole else read_decimal(text)), token)

    def sign(self, token: Token) -> None:
        text = token.text
        if text in _SIMPLE:
            self.emit(_SIMPLE[text], None, token)
        elif text in _PARTNER:
            self.open(token)
        elif text in _CLOSERS:
            self.close(token)
        elif text == "^":
            self.caret(token)
        elif text in _RELATIONS:
            self.emit("RELATION", _RELATIONS[text], token)
        elif text == ",":
            self.comma(token)
        elif text in ("|", r"\lvert", r"\rvert"):
            self.bar(token)
        elif text in ("!", "!="):
            self.bang(token)
        elif text == "∞" and self.brackets and self.out[self.brackets[-1][1]].type == "LOW":
            self.emit("ATOM", INFINITY, token)
        elif text == "∞":
            raise Misreading("infinity is supported only as the end of an interval", token.position)
        else:
            shown = f"'{text}'" if text.isprintable() else ascii(text)
            raise Misreading(f"syntax error: unexpected {shown}", token.position)

    def open(self, token: Token) -> None:
        if len(self.brackets) > 3 * MAX_NESTING:
            raise Misreading(TOO_DEEP, token.position)
        if token.text == "{" and self.stream.skip("}"):
            return
        self.brackets.append((token, len(self.out)))
        interval = self.out[-1].type == "_IN" and token.text in "(["
        self.emit("LOW" if interval else "_OPEN", token.text, token)

    def close(self, token: Token) -> None:
        if not self.brackets:
            raise Misreading(f"this '{token.text}' closes nothing", token.position)
        opening, start = self.brackets.pop()
        if self.out[start].type == "LOW" and token.text in ")]":
            return self.emit("HIGH", token.text, token)
        if _PARTNER.get(opening.text) != token.text:
            raise Misreading(f"this '{opening.text}' is closed by '{token.text[0]}'", opening.position)
        if token.text == "}" and self.style.latex:
            self.check_unseen_braces(opening, start)
        self.emit("_CLOSE", None, token)

    def check_unseen_braces(self, opening: Token, start: int) -> None:
        """TeX prints `2{a+b}` as 2a+b, so the source and the page disagree."""
        before, after = self.out[start - 1].type, self.stream.peek()
        bound = before in (*_ENDS_OPERAND, "MINUS", "TIMES", "OVER", "PREFIX")
        if bound or after.kind not in ("sign", "end") or after.text in ("^", "(", "[", "{", "*", "·", "/"):
            depth = 0
            for lexeme in self.out[start + 1 :]:
                depth += (lexeme.type == "_OPEN") - (lexeme.type == "_CLOSE")
                if depth == 0 and lexeme.type in ("_PLUS", "MINUS"):
                    raise Misreading("braces do not print, so this is ambiguous: use ( )", opening.position)

    def caret(self, token: Token) -> None:
        following = self.stream.peek()
        if following.text == "{" or (self.style.latex and following.kind in ("word", "name", "number")):
            self.power(take_script(token, self.stream, self.style), token)
        elif following.text == "+":
            self.power([self.stream.take()], token)
        else:
            self.emit("_POWER", None, token)

    def power(self, exponent: list[Token], token: Token) -> None:
        if [part.text for part in exponent] != ["+"]:
            self.emit("_POWER", None, token)
            self.stream.put_back(braced(exponent, token.position))
        elif self.out[-1].type == "_CLOSE":
            self.emit("_POSITIVE", None, token)
        else:
            raise Misreading("the positive part needs brackets: (x)^+", token.position)

    def comma(self, token: Token) -> None:
        around = self.text[max(0, token.position - 1) : token.position + 3]
        start = self.brackets[-1][1] if self.brackets else 0
        in_list = start and (self.out[start].type == "LOW" or self.out[start - 1].type == "CALL")
        if around[0].isdigit() and around[2:3].isdigit() and self.out[-1].type == "ATOM":
            padded = around[2] == "0" and around[3:].isdigit()
            if self.out[-1].value[0] == "num" and (padded or not in_list):
                cause = "a comma between digits is ambiguous: write 0.25 with a point, and 1000 without one"
                raise Misreading(cause, token.position)
        self.emit("COMMA", None, token)

    def bar(self, token: Token) -> None:
        innermost = self.brackets[-1][0].text if self.brackets else ""
        if self.stream.peek().text == "_" and token.text != r"\lvert":
            binding = self.stream.take_argument(self.stream.take())
            if innermost == r"\left." and token.text == r"\rvert":
                self.close(token._replace(text=r"\right."))
            self.emit("_AT", None, token)
            self.stream.put_back(braced(binding, token.position))
        elif token.text == r"\lvert" or (
            token.text == "|" and not (innermost == "|" and self.after_operand())
        ):
            self.emit("_ABS", None, token)
            self.open(token)
        elif innermost == token.text.replace("rvert", "lvert"):
            self.brackets.pop()
            self.emit("_CLOSE", None, token)
        else:
            raise Misreading("this bar closes nothing", token.position)

    def bang(self, token: Token) -> None:
        if token.text == "!":
            if self.out[-1].type == "BANG":
                raise Misreading("the double factorial is not supported; (n!)! has brackets", token.position)
            return self.emit("BANG", None, token)
        before, after = self.text[: token.position][-1:], self.text[token.position + 2 :][:1]
        if self.style.typeset or (after == "=" and not before.isspace()):
            self.stream.skip("=")
            self.emit("BANG", None, token)
            return self.emit("RELATION", "=", token)
        factorials = self.text.count("!") > self.text.count("!=")
        if not before.isspace() and (after.isspace() or self.style.latex or factorials):
            raise Misreading("this is ambiguous: write 'a! = b' or 'a != b'", token.position)
        self.emit("RELATION", "!=", token)

    def macro(self, token: Token) -> None:
        stream, text, at = self.stream, token.text, token.position
        if text == r"\mathbb" and self.out[-1].type == "_IN":
            self.number_set("".join(part.text for part in stream.take_argument(token)), token)
        elif text in ACCENT_MACROS:
            self.name(read_scripted(token, stream, self.style), token)
        elif text in (r"\frac", r"\binom"):
            self.fraction(token, stream.take_argument(token), stream.take_argument(token))
        elif text == r"\sqrt" and stream.peek().text == "[":
            self.emit("_ROOT", None, token)
            stream.put_back(braced(stream.take_until("[", "]"), at) + braced(stream.take_argument(token), at))
        elif text == r"\sqrt" and self.text[at] == "\\" and stream.peek().text != "(":
            self.emit("CALL", Callee("sqrt"), token)
            stream.put_back(braced(stream.take_argument(token), at))
        elif text == r"\sum":
            scripts = {}
            while stream.peek().text in ("_", "^") and stream.peek().text not in scripts:
                mark = stream.take()
                scripts[mark.text] = braced(take_script(mark, stream, self.style), at)
            if len(scripts) < 2:
                raise Misreading(r"a sum needs both its ends, as in \sum_{j=0}^{N}", at)
            self.emit("_SUM", None, token)
            stream.put_back(scripts["_"] + scripts["^"])
        elif text[1:] in ("log", "ln", "exp", "min", "max", "sqrt", "ErlC"):
            self.built_in(vocabulary.CALLS[text[1:]], token)
        elif text[1:] in vocabulary.UNSUPPORTED or text in (r"\inf", r"\ldots", r"\cdots", r"\dots"):
            raise Misreading(f"{text} is not supported", at)
        else:
            raise Misreading(f"unknown macro {text[:40]}", at)

    def fraction(self, token: Token, above: list[Token], below: list[Token]) -> None:
        is_fraction = token.text == r"\frac"
        derivative = is_fraction and read_derivative(above, below, self.style, self.symbols)
        if derivative:
            variables, body = derivative
            self.emit("PREFIX", ("diff", variables, bool(body)), token)
            return self.stream.put_back(braced(body, token.position) if body else [])
        last = self.out[-1]
        numeric = all(len(part) == 1 and part[0].kind == "number" for part in (above, below))
        if is_fraction and numeric and last.type == "ATOM" and last.value[0] == "num":
            raise Misreading(r"a number before a fraction is ambiguous: write + or \cdot", token.position)
        self.emit("_FRAC" if is_fraction else "_BINOM", None, token)
        self.stream.put_back(braced(above, token.position) + braced(below, token.position))

    def number_set(self, letter: str, token: Token) -> None:
        if letter not in ("Z", "R") or self.stream.peek().text in _SCRIPT_MARKS:
            cause = (
                "the only sets are Z, R and intervals (N may or may not hold 0): write 'n integer, n >= 1'"
            )
            raise Misreading(cause, token.position)
        self.emit("KIND", "integer" if letter == "Z" else "real", token)

    def built_in(self, name: str, token: Token) -> None:
        stream, power = self.stream, None
        if name == "log" and stream.peek().text == "_":
            self.emit("LOG_BASE", None, token)
            return stream.put_back(braced(take_script(stream.take(), stream, self.style), token.position))
        if stream.peek().text == "^":
            power = self.function_power(self.exponent(), token)
        if stream.peek().text in ("(", "[", r"\{"):
            self.emit("CALL", Callee(name, power=power), token)
        elif name in vocabulary.PREFIXES and power is None:
            self.emit("PREFIX", ("call", name), token)
        else:
            raise Misreading(f"{name} needs its arguments in brackets", token.position)

    def exponent(self) -> list[Token]:
        caret = self.stream.take()
        plain = not self.style.latex and self.stream.peek().text != "{"
        return [self.stream.take()] if plain else take_script(caret, self.stream, self.style)

    def function_power(self, exponent: list[Token], token: Token) -> Term:
        if len(exponent) != 1 or exponent[0].kind != "number":
            raise Misreading("this superscript on a function is ambiguous: write f(x)^n", token.position)
        return number(read_decimal(exponent[0].text.replace("−", "-")))

    def word(self, token: Token) -> None:
        text, stream = token.text, self.stream
        quoted = token.kind == "name" and self.text.startswith(('"', r"\mathit"), token.position)
        declared = text in self.symbols or text in self.functions
        if text in vocabulary.RESERVED and not quoted and not declared and self.reserved(token):
            return
        if self.out[-1].type == "_IN":
            return self.number_set(text, token)
        if text == "e" and token.kind == "name" and not quoted and stream.peek().text != "_":
            return self.emit("ATOM", EULER, token)
        if self.style.latex and token.kind == "word" and len(text) > 1 and not self.is_declared_run(text):
            if not self.style.typeset and (text in GREEK or text in LABELS):
                cause = rf"{text} is ambiguous in LaTeX: write \{text}, or spaces between its letters"
                raise Misreading(cause, token.position)
            return stream.put_back(
                [Token("word", letter, token.position + i) for i, letter in enumerate(text)]
            )
        if stream.peek().text not in _SCRIPT_MARKS and (len(text) == 1 or text in GREEK):
            return self.plain_name(text, token)
        self.name(read_scripted(token, stream, self.style), token)

    def is_declared_run(self, letters: str) -> bool:
        return letters not in GREEK and any(split_name(name).base == letters for name in self.style.declared)

    def reserved(self, token: Token) -> bool:
        """Read a word of the vocabulary; False if it is only letters that happen to spell one."""
        text = token.text
        if self.style.latex and token.kind == "word" and len(text) < 3 and text != "ln":
            return False
        if text in vocabulary.CALLS:
            if text == "at" and self.stream.peek().text != "(":
                return False
            self.built_in(vocabulary.CALLS[text], token)
        elif text in vocabulary.KINDS:
            self.emit("KIND", vocabulary.KINDS[text], token)
        elif text in ("and", "in", *vocabulary.INFINITE):
            self.sign(token._replace(text={"and": "∧", "in": "∈"}.get(text, "∞")))
        else:
            raise Misreading(f"'{text}' is not supported in a formula", token.position)
        return True

    def name(self, scripted: Scripted, token: Token) -> None:
        name, power, primes, stream = scripted.name, scripted.power, scripted.primes, self.stream
        if name in self.functions:
            if power is None and stream.peek().text == "^" and stream.peek(2).text in ("(", "["):
                power = self.exponent() if stream.peek(1).kind == "number" else None
            if stream.peek().text in ("(", "["):
                if power and (power[0].text, power[-1].text) == ("(", ")"):
                    primes, power = primes + read_order(power[1:-1], token), None
                return self.call(name, primes, self.function_power(power, token) if power else None, token)
        if primes:
            need = "its arguments" if name in self.functions else "to be declared as a function"
            raise Misreading(f"{name} has a prime, so it needs {need}", token.position)
        base = VARIANTS.get(scripted.base, scripted.base)
        if token.kind == "word" and is_word(base) and name not in self.symbols and name not in self.functions:
            self.has_words = True
            self.emit("WORD", name, token)
        else:
            self.symbol(name, token)
        if power:
            self.power(power, token)

    def plain_name(self, name: str, token: Token) -> None:
        if name in self.functions and self.stream.peek().text in ("(", "["):
            self.call(name, 0, None, token)
        else:
            self.symbol(name, token)

    def symbol(self, name: str, token: Token) -> None:
        self.alone.setdefault(name, token.position)
        maybe_euler = name == "e" and token.kind == "word" and name not in self.symbols
        self.emit("ATOM", LETTER_E if maybe_euler else ("sym", name), token)

    def call(self, name: str, primes: int, power: Term | None, token: Token) -> None:
        if primes > MAX_DERIVATIVE_ORDER:
            raise Misreading(TOO_HIGH_ORDER, token.position)
        self.called.add(name)
        spelling, arity = self.functions[name]
        self.emit("CALL", Callee(spelling, True, arity, primes, power), token)

    def with_words_read(self) -> list[Lexeme]:
        """Decide each run of letters in plain text, now that the symbols which stand alone are known."""
        own = {*self.alone, *self.symbols}
        words = {lexeme.value for lexeme in self.out if lexeme.type == "WORD"}
        readings = {word: read_word(word, own, words) for word in words}
        result = []
        for before, lexeme, after in zip(self.out, self.out[1:], [*self.out[2:], self.out[0]], strict=False):
            if lexeme.type != "WORD":
                result.append(lexeme)
                continue
            word, factors = lexeme.value, readings[lexeme.value]
            applied = after.type == "_OPEN" and after.value == "("
            if factors == [word] and applied:
                cause = f"unknown function {word}: declare it, or write {word}*(...) for a product"
                raise Misreading(cause, lexeme.position)
            if factors == [word] and after.type == "WORD":
                raise Misreading(f"syntax error: an operator is missing after {word}", lexeme.position)
            if factors is None or (len(factors) > 1 and before.type == "_POWER"):
                cause = f'{word} is ambiguous: write * between factors, or "{word}" in quotes for one symbol'
                raise Misreading(cause, lexeme.position)
            for name in factors:
                term = LETTER_E if name == "e" and name not in self.symbols else ("sym", name)
                result.append(Lexeme("ATOM", term, lexeme.position))
        return result
