"""Formulas as MathML, from the notation that a terminal shows: sqrt(2S / (D(H + Cλ + CI)))."""

import re
from typing import NamedTuple

from tui.render.text import Formula, visible
from tui.render.web.markup import Html, joined, tag

# TC1,2 and tcj: a letter or two, with a subscript.
_SYMBOL = re.compile(r"\b(TC|tc|T|l)((?:[12],)?(?:\d+|j))\b")
_NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?"
_TOKEN = re.compile(rf"sqrt|ln|infinity|(?:TC|tc|T|l)(?:[12],)?(?:\d+|j)|tc|{_NUMBER}|\S")
_BETWEEN_TERMS = {"+": "+", "-": "−", "=": "=", "≈": "≈"}


class _Part(NamedTuple):
    markup: Html
    bare: Html  # without its brackets, which a fraction, a root or a power does not need


def _row(*parts: str) -> _Part:
    return _Part(row := tag("mrow", *parts), row)


def _terms(tokens: list[str]) -> list[Html]:
    """Up to the closing bracket, each with the sign before it. Tokens are taken from the end."""
    terms = []
    while tokens and tokens[-1] != ")":
        sign = _BETWEEN_TERMS[tokens.pop()] if tokens[-1] in _BETWEEN_TERMS else ""
        terms.append(joined(sign and tag("mo", sign, form="infix"), _term(tokens)))
    return terms


def _term(tokens: list[str]) -> Html:
    """A stroke divides all that stands before it by the one factor after it."""
    factors: list[_Part] = []
    while tokens and tokens[-1] not in (")", *_BETWEEN_TERMS):
        if tokens[-1] == "/":
            tokens.pop()
            above = _row(*(each.markup for each in factors)) if factors[1:] else factors[0]
            factors = [_row(tag("mfrac", above.bare, _factor(tokens).bare))]
        else:
            factors.append(_factor(tokens))
    return joined(*(each.markup for each in factors))


def _factor(tokens: list[str]) -> _Part:
    token = tokens.pop()
    if token == "(":
        inside = _row(*_terms(tokens)).markup
        part = _Part(tag("mrow", tag("mo", "("), inside, tag("mo", tokens.pop())), inside)
    elif token == "sqrt":
        part = _row(tag("msqrt", _factor(tokens).bare))
    elif token[0].isdigit() or token == "infinity":
        part = _row(tag("mn", token))
    elif symbol := _SYMBOL.fullmatch(token):
        part = _row(tag("msub", _letters(symbol[1]), tag("mn", symbol[2])))
    elif token == "ln":
        part = _row(tag("mi", token))
    else:
        part = _row(_letters(token) if token.isalpha() else tag("mo", token))
    if tokens[-1:] == ["^"]:
        tokens.pop()
        return _row(tag("msup", part.markup, _factor(tokens).bare))
    return part


def _letters(name: str) -> Html:
    return tag("mrow", *(tag("mi", letter) for letter in name))  # one by one, to be in italics


def _math(text: str) -> list[Html]:
    """An element for each term, since a browser breaks a line only between elements."""
    terms = _terms(_TOKEN.findall(text)[::-1])
    return [tag("math", term, displaystyle="true") for term in terms]


def formula(shown: Formula) -> Html:
    rows = []
    for n, line in enumerate(shown.lines):
        terms: list[str] = [*_math(f"{shown.relation} {line}")]
        if shown.outcome and n == len(shown.lines) - 1:
            terms.append(
                tag("math", tag("mo", "=", form="infix"), tag("mtext", visible(shown.outcome)))
            )
        name = _math(shown.name) if n == 0 else []
        number = f"({shown.equation})" if shown.equation and n == 0 else ""
        rows += [tag("span", *name), tag("span", *terms), tag("span", number)]
    return tag("div", *rows, class_="formula")


def with_subscripts(markup: Html) -> Html:
    """The same symbols where they stand in sentences and tables."""
    text = _SYMBOL.sub(r"<i>\1</i><sub>\2</sub>", markup)
    text = text.replace("e^(λT)", "e<sup>λT</sup>").replace("^2", "²")
    return Html(text.replace(" &lt;= ", " ≤ ").replace(" &gt;= ", " ≥ "))
