"""Numbers and angles as people type them."""

import math
import re
from collections.abc import Iterable

from ordet.model.errors import BadInputError, quoted

_DASHES = str.maketrans("−–—‒﹣－", "------")
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_FRACTION = re.compile(r"(?<![\d.,/-])[+-]?([\d.,]*\d)([.,])(\d+)(?![\d.,]*[.,/])")
_PART = r"(\d+(?:[.,]\d*)?|[.,]\d+)"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW])?\s*(?P<sign>[+-])?\s*{_PART}\s*(?P<mark>deg(?:rees)?|hours|hrs?|[°º˚dhʰ:])?"
    rf"(?:(?<![\d.,])\s*{_PART}\s*(?P<minute>min|[mᵐ'′’:])?(?:(?<![\d.,])\s*{_PART}\s*(?P<second>sec|''|′′|’’|[ˢ\"″”]|(?-i:s))?)?)?"
    r"\s*(?P<after>[NSEW])?",
    re.IGNORECASE,
)


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that the cells prove to be the decimal one. 1,234 and 1.234 prove nothing."""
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
        return (
            f"{whole.replace(grouping, '')}.{fraction}"
            if _GROUPED[grouping].fullmatch(whole)
            else text
        )
    mark = "," if "," in text else "."
    if not _GROUPED[mark].fullmatch(text) or (text.count(mark) == 1 and mark == (decimal or ".")):
        return text.replace(",", ".")
    if text.count(mark) == 1 and decimal != ".":
        whole, _, rest = text.partition(mark)
        raise BadInputError(
            f"{quoted(text)} could be {whole}{rest} or have three decimals. Write {whole}{rest} or {text}0."
        )
    return text.replace(mark, "")


def parse_number(text: str, decimal: str | None = None) -> float:
    """`decimal` is the table's decimal mark, where that is known."""
    try:
        if decimal != "," and "_" not in text and math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    bare = re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text.translate(_DASHES).strip().lower())
    bare = _with_point(
        re.sub(r"^([+-]) +", r"\1", re.sub(r"(?<=\d)d(?=[+-]\d)", "e", bare)), decimal
    )
    if not _PLAIN.fullmatch(bare) or not math.isfinite(value := float(bare)):
        raise BadInputError(f"{quoted(text)} is not a number.")
    return value


def parse_angle(text: str, hemispheres: str = "") -> tuple[float, str]:
    """An angle's value, and what its spelling says: 'hours', 'degrees', 'sexagesimal' or 'decimal'.

    `hemispheres` are the letters for plus and for minus that the quantity may carry: 'NS' or 'EW'.
    """
    try:
        if "_" not in text and math.isfinite(value := float(text)):
            return value, "decimal"
    except ValueError:
        pass
    bare = text.translate(_DASHES).strip()
    if _PLAIN.fullmatch(simple := bare.lower().replace(",", ".")):
        return parse_number(simple), "decimal"
    match = _ANGLE.fullmatch(bare) if len(bare) < 60 else None
    parts = (
        [part.replace(",", ".") for part in (match[3], match[5], match[7]) if part] if match else []
    )
    if not match or any("." in part for part in parts[:-1]):
        raise BadInputError(
            f"{quoted(text)} is not an angle. Write it as 51.3875, 51°23′15″, 51:23:15 or 12h 16m 07.6s."
        )
    if any(float(part) > 60 for part in parts[1:]):
        raise BadInputError(f"{quoted(text)} has more than 60 minutes or seconds.")
    letter = (match["before"] or match["after"] or "").upper()
    mark = (match["mark"] or ":").lower()
    if hemispheres == "NS" and match["second"] == "s" and match["minute"] != "m" and not letter:
        letter = "S"  # 33 54 00 s is south; seconds are written s only after an m
    if letter and (
        letter not in hemispheres or match["sign"] == "-" or (match["before"] and match["after"])
    ):
        raise BadInputError(
            f"{quoted(text)} cannot have the letter {letter} here. Give the sign alone."
        )
    value = sum(float(part) / 60**k for k, part in enumerate(parts))
    negative = match["sign"] == "-" or (bool(letter) and letter == hemispheres[1])
    spelling = (
        "hours"
        if mark[0] in "hʰ"
        else "degrees"
        if mark != ":"
        else "sexagesimal"
        if parts[1:]
        else "decimal"
    )
    return -value if negative else value, spelling
