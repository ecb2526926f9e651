"""Numbers and angles as people type them."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from ordet.model.errors import BadInputError, quoted

DASHES = str.maketrans("−–—‒﹣－", "------")
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_FRACTION = re.compile(r"(?<![\d.,/-])[+-]?([\d.,]*\d)([.,])(\d+)(?![\d.,]*[.,/])")
_PART = r"(\d+(?:[.,]\d*)?|[.,]\d+)"
_ANGLE = re.compile(
    r"(?P<before>[NSEW])?\s*(?P<sign>[+-])?"
    rf"\s*{_PART}\s*(?P<mark>deg(?:rees)?|hours|hrs?|[°º˚dhʰ:])?"
    rf"(?:(?<![\d.,])\s*{_PART}\s*(?P<minute>min|[mᵐ'′’:])?"
    rf"(?:(?<![\d.,])\s*{_PART}\s*(?P<second>sec|''|′′|’’|[ˢ\"″”]|(?-i:s))?)?)?"
    r"\s*(?P<after>[NSEW])?",
    re.IGNORECASE,
)
_PART_GROUPS = (3, 5, 7)  # degrees or hours, minutes and seconds
_ANGLE_LENGTH_LIMIT = 60  # characters: bounds the time that the pattern can take


class Angle(NamedTuple):
    value: float
    spelling: str  # 'hours', 'degrees', 'sexagesimal' or 'decimal'


def decimal_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark that the cells prove, if any. 1,234 and 1.234 prove nothing."""
    proven = set()
    for cell in cells:
        for whole, mark, fraction in _FRACTION.findall(cell):
            if not _GROUPED[mark].fullmatch(whole + mark + fraction):
                proven.add(mark)
    return proven.pop() if len(proven) == 1 else None


def _with_point(text: str, decimal: str | None) -> str:
    if "," in text and "." in text:
        grouping = "," if text.rindex(",") < text.rindex(".") else "."
        whole, _, fraction = text.rpartition("." if grouping == "," else ",")
        if not _GROUPED[grouping].fullmatch(whole):
            return text
        return f"{whole.replace(grouping, '')}.{fraction}"
    mark = "," if "," in text else "."
    if not _GROUPED[mark].fullmatch(text) or (text.count(mark) == 1 and mark == (decimal or ".")):
        return text.replace(",", ".")
    if text.count(mark) == 1 and decimal != ".":
        whole, _, rest = text.partition(mark)
        raise BadInputError(
            f"{quoted(text)} could be {whole}{rest} or have three decimals. "
            f"Write {whole}{rest} or {text}0, whose fourth decimal settles it."
        )
    return text.replace(mark, "")


def python_float(text: str) -> float | None:
    """Return a finite number that `float` reads as it stands, or None. This is the fast path."""
    try:
        value = float(text)
    except ValueError:
        return None
    return value if "_" not in text and math.isfinite(value) else None


def parse_number(text: str, decimal: str | None = None) -> float:
    """Read a number in any usual spelling. `decimal` is the table's decimal mark, if known."""
    value = None if decimal == "," else python_float(text)
    if value is not None:
        return value
    bare = text.translate(DASHES).strip().lower()
    bare = re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", bare)  # thousands, as in 1 234 or 1'234
    bare = re.sub(r"(?<=\d)d(?=[+-]\d)", "e", bare)  # Fortran's exponent
    bare = re.sub(r"^([+-]) +", r"\1", bare)  # blanks after the sign
    bare = _with_point(bare, decimal)
    if not _PLAIN.fullmatch(bare) or not math.isfinite(float(bare)):
        raise BadInputError(f"{quoted(text)} is not a number.")
    return float(bare)


def _hemisphere(match: re.Match[str], hemispheres: str, text: str) -> str:
    """Return the angle's hemisphere letter (N, S, E or W), or an empty string."""
    letter = (match["before"] or match["after"] or "").upper()
    if hemispheres == "NS" and match["second"] == "s" and match["minute"] != "m" and not letter:
        letter = "S"  # 33 54 00 s is south; seconds are written s only after an m
    signed_twice = match["sign"] == "-" or (match["before"] and match["after"])
    if letter and (letter not in hemispheres or signed_twice):
        message = f"{quoted(text)} cannot have the letter {letter} here. Give the sign alone."
        raise BadInputError(message)
    return letter


def _spelling(mark: str, parts: list[str]) -> str:
    if mark[0] in "hʰ":
        return "hours"
    if mark != ":":
        return "degrees"
    return "sexagesimal" if len(parts) > 1 else "decimal"


def parse_angle(text: str, hemispheres: str = "") -> Angle:
    """Read an angle, and return its value with the kind of spelling that it had.

    `hemispheres` are the letters for plus and for minus that the quantity may carry: 'NS' or 'EW'.
    """
    if (value := python_float(text)) is not None:
        return Angle(value, "decimal")
    bare = text.translate(DASHES).strip()
    simple = bare.lower().replace(",", ".")
    if _PLAIN.fullmatch(simple):
        return Angle(parse_number(simple), "decimal")
    match = _ANGLE.fullmatch(bare) if len(bare) < _ANGLE_LENGTH_LIMIT else None
    written = match.group(*_PART_GROUPS) if match else ()
    parts = [part.replace(",", ".") for part in written if part]
    if not match or any("." in part for part in parts[:-1]):
        raise BadInputError(
            f"{quoted(text)} is not an angle. "
            "Write it as 51.3875, 51°23′15″, 51:23:15 or 12h 16m 07.6s."
        )
    if any(float(part) > 60 for part in parts[1:]):
        raise BadInputError(f"{quoted(text)} has more than 60 minutes or seconds.")
    letter = _hemisphere(match, hemispheres, text)
    size = sum(float(part) / 60**k for k, part in enumerate(parts))
    negative = match["sign"] == "-" or (bool(letter) and letter == hemispheres[1])
    spelling = _spelling((match["mark"] or ":").lower(), parts)
    return Angle(-size if negative else size, spelling)
