"""Arithmetic as textbooks print it, such as 3√3/4 or 1.5×10^3.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed | power}
signed  = {"+" | "-"} power
power   = atom ["^" signed]
atom    = number | "π" | "√" atom | "(" sum ")"
"""

import math
import re

from ordet.formats.spelling.numbers import DASHES
from ordet.model.errors import BadInputError, quoted

_SPELLINGS = {"sqrt": "√", "pi": "π", "**": "^", "×": "*", "·": "*", "÷": "/"}
_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|\S", re.ASCII)
# A date, or an angle such as 51-23-15, is in the wrong place. It is not a sum.
_LIKE_A_DATE = re.compile(r"[+-]?\d+(-[\d.]+)+|\d+/\d+/\d+")
_LONGEST = 120  # characters, which bounds the depth of the recursion
_UNWRITTEN_PRODUCT = ("(", "√", "π")


class _Parser:
    """Each method reads one rule of the grammar, and returns its value."""

    def __init__(self, text: str) -> None:
        self._tokens = ["", *reversed(_TOKEN.findall(text))]  # The empty token marks the end.

    def _take(self, *wanted: str) -> str:
        return self._tokens.pop() if self._tokens[-1] in wanted else ""

    def whole(self) -> float:
        value = self._sum()
        if self._tokens[-1]:
            raise ValueError
        return value

    def _sum(self) -> float:
        value = self._product()
        while sign := self._take("+", "-"):
            value += self._product() if sign == "+" else -self._product()
        return value

    def _product(self) -> float:
        value, sign = self._signed(), ""
        while True:
            # Some books mean 1/(2π) by 1/2π, and others π/2, so that needs brackets.
            if self._tokens[-1] in _UNWRITTEN_PRODUCT and sign != "/":
                value *= self._power()
            elif sign := self._take("*", "/"):
                value = value * self._signed() if sign == "*" else value / self._signed()
            else:
                return value

    def _signed(self) -> float:
        if sign := self._take("+", "-"):
            return self._signed() if sign == "+" else -self._signed()
        return self._power()

    def _power(self) -> float:
        base = self._atom()
        return math.pow(base, self._signed()) if self._take("^") else base

    def _atom(self) -> float:
        if self._take("π"):
            return math.pi
        if self._take("√"):
            return math.sqrt(self._atom())
        if not self._take("("):
            return float(self._tokens.pop())
        value = self._sum()
        if not self._take(")"):
            raise ValueError
        return value


def in_signs(text: str) -> str:
    """Return the text with the grammar's own sign for each operation."""
    signs = text.translate(DASHES).lower().strip()
    for spelling, sign in _SPELLINGS.items():
        signs = signs.replace(spelling, sign)
    return signs


def evaluate(text: str) -> float:
    """Return the value of an arithmetic expression."""
    signs = in_signs(text)
    try:
        if len(signs) <= _LONGEST and not _LIKE_A_DATE.fullmatch(signs):
            value = _Parser(signs).whole()
            if math.isfinite(value):
                return value
    except (ValueError, ArithmeticError):
        pass
    raise BadInputError(
        f"{quoted(text)} is not a number. Write it as 1234.5, 1.2e3, 3*sqrt(3)/4 or 1/(2*pi)."
    )
