"""Join the columns Year, Month, Day, Hour, Minute and Second into one time."""

import re
from collections.abc import Sequence
from decimal import Decimal

from ordet.formats.spelling.times import full_year

_SPELLINGS = {
    "year": "year yr yyyy",
    "month": "month mon mo mth",
    "day": "day dd d dom",
    "day of year": "doy dayofyear yday",
    "hour": "hour hours hr hh h",
    "minute": "minute minutes min mi mn",
    "second": "second seconds sec secs ss s",
}
_PARTS = {word: part for part, words in _SPELLINGS.items() for word in words.split()}
_MONTH_OR_MINUTE = ("mm", "m")
_CLOCK = ("hour", "minute", "second")
_HEADER = re.compile(r"\W*(?:utc?[ _])?([a-z_ ]{1,20}?)(?:[ _]utc?)? ?(?:[(\[](.{0,20})[)\]])?")
_NUMBER = re.compile(r"\d{1,5}([.,]\d{0,12})?")


def date_parts(headers: Sequence[str]) -> dict[str, int]:
    """Return the index of each part's column. There are none unless they make a whole date."""
    parts = dict[str, int]()
    for k, header in enumerate(headers):
        match = _HEADER.fullmatch(header.strip().lower())
        word = re.sub("[ _]", "", match[1]) if match else ""
        if word in _MONTH_OR_MINUTE:
            parts.setdefault("minute" if "hour" in parts else "month", k)
        elif word in _PARTS:
            parts.setdefault(_PARTS[word], k)
    has_day = {"month", "day"} <= parts.keys() or "day of year" in parts
    return parts if "year" in parts and has_day else {}


def joined_header(headers: Sequence[str], parts: dict[str, int]) -> str:
    """Return the header of the joined column, with any time scale or zone that the hour has."""
    if "hour" not in parts:
        return "date"
    match = _HEADER.fullmatch(headers[parts["hour"]].strip().lower())
    note = match[2] if match else None
    return f"time ({note})" if note and note not in _PARTS else "time"


def _clock(cells: list[str]) -> str:
    """Write hours, minutes and seconds as a time of day. The last of them may have decimals."""
    if not all(map(_NUMBER.fullmatch, cells)):
        return ":".join(cells)  # The reader of times says what is wrong.
    numbers = [Decimal(cell.replace(",", ".")) for cell in cells]
    for _ in range(len(_CLOCK) - len(numbers)):
        numbers[-1:] = numbers[-1] // 1, numbers[-1] % 1 * 60
    hour, minute, second = (f"{number.normalize():f}" for number in numbers)
    return f"{hour}:{minute:0>2}:{second}"


def joined_cell(cells: Sequence[str], parts: dict[str, int]) -> str:
    """Return a row's time as one text, which is empty if a part is missing."""
    given = {part: cells[k].strip() if k < len(cells) else "" for part, k in parts.items()}
    if not all(given.values()):
        return ""
    year = given["year"].removesuffix(".0")
    if len(year) == 2 and year.isdecimal():
        year = str(full_year(int(year)))
    is_by_month = "month" in given and "day" in given
    day, _, fraction = given["day" if is_by_month else "day of year"].partition(".")
    month = given.get("month", "").removesuffix(".0")
    date = f"{year}-{month}-{day}" if is_by_month else f"{year}-{day:0>3}"
    if fraction.strip("0"):
        date += f".{fraction:0<3}"
    clock = [given[part] for part in _CLOCK if part in given]
    return f"{date} {_clock(clock)}" if "hour" in given else date
