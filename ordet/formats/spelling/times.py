"""Dates and times as people and programs write them."""

import calendar
import datetime as dt
import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from ordet.earth.constants import DAY_S
from ordet.earth.time import SCALES, Instant, day_length_s, mjd_of
from ordet.model.errors import BadInputError, quoted

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_ISO = re.compile(r"(\d{4}-\d\d-\d\d)[T ]([01]\d|2[0-3]):([0-5]\d):([0-5]\d(?:\.\d*)?)Z?")
_ZONE = r"(?P<zone>z|utc?|gmt)?\s*(?:(?P<sign>[+-])(?P<zone_h>\d\d?):?(?P<zone_m>\d\d)?)?\)?"
_CLOCK = r"(?P<h>\d\d?)[:h] ?(?P<m>\d\d)(?:[:m] ?(?P<s>\d\d?(?:[.,]\d*)?)s?)?\s*(?P<half>[ap])?(?(half)\.?m\.?)"
_WHOLE = (
    re.compile(
        rf"(?P<date>\d{{4}}:\d{{3}}|[^:]+?)(?:,?\s+(?:at )?|[t_]|(?<=\d{{3}})[:/-]){_CLOCK}\s*\(?{_ZONE}"
    ),
    re.compile(
        rf"(?P<date>\d{{7,8}})[t _]?(?P<h>\d\d)(?P<m>\d\d)(?P<s>\d\d(?:[.,]\d*)?)(?P<half>){_ZONE}"
    ),
)
_CLOCK_ALONE = re.compile(rf"{_CLOCK}\s*(?:z|utc?)?")
_DAY_COUNT = re.compile(r"(m?jd)?\s*(\d{5,7}(?:[.,]\d*)?)")
_EITHER_ORDER = re.compile(r"(\d\d?)([/-])(\d\d?)\2(\d{4}|\d\d)(?!\d)")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")


def full_year(year: int) -> int:
    """Two digits count from 1957, when the first satellite flew."""
    return year if year > 99 else year + (1900 if year >= 57 else 2000)


def date_order(cells: Iterable[str]) -> str | None:
    """'dmy' or 'mdy', where a day over 12 shows it."""
    for cell in cells:
        if (match := _EITHER_ORDER.match(cell.strip())) and max(int(match[1]), int(match[3])) > 12:
            return "dmy" if int(match[1]) > 12 else "mdy"
    return None


def _calendar_day(text: str, order: str | None) -> dt.date:
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", _WEEKDAY.sub("", text))
    if re.fullmatch(r"\d{7,8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}" if len(text) == 8 else f"{text[:4]}-{text[4:]}"
    if re.search(r"[^\da-z ,./:-]", text):
        raise ValueError(text)
    parts = re.findall(r"\d+|[a-z]+", text)
    if [len(part) for part in parts] == [4, 3] and parts[1].isdigit():
        if not 1 <= int(parts[1]) <= 365 + calendar.isleap(int(parts[0])):
            raise ValueError(text)
        return dt.date(int(parts[0]), 1, 1) + dt.timedelta(int(parts[1]) - 1)
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        year, month, day = parts
    elif first.isalpha():
        month, day, year = parts
    elif second.isalpha() or "." in text or int(first) == int(second):
        day, month, year = parts
    elif order := order or date_order([text]):
        day, month, year = parts if order == "dmy" else (second, first, third)
    else:
        raise BadInputError(
            f"{quoted(text)} could be day/month or month/day. Write the year first, as in 2024-03-04, or say which "
            "(--date-order dmy or mdy)."
        )
    if len(year) not in (2, 4):
        raise ValueError(text)
    return dt.date(
        full_year(int(year)),
        int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1,
        int(day),
    )


@lru_cache(maxsize=1024)
def _mjd(text: str, order: str | None) -> int:
    try:
        day = _calendar_day(text, order)
    except (ValueError, OverflowError):
        raise BadInputError(
            f"{quoted(text)} is not a date. Write it as 2024-03-01 20:00:00 or 1 Mar 2024 20:00:00."
        ) from None
    if not 1600 <= day.year <= 2400:
        raise BadInputError(f"The year {day.year} is out of range.")
    return mjd_of(day)


def _seconds(match: re.Match[str], text: str) -> float:
    hour = int(match["h"])
    minute = int(match["m"])
    second = float((match["s"] or "0").replace(",", "."))
    if match["half"] and hour <= 12:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    if minute > 59 or second >= 61 or (hour, minute, second) > (24, 0, 0):
        raise BadInputError(f"{quoted(text)} is not a time of day.")
    return hour * 3600 + minute * 60 + second


def parse_clock(text: str) -> float | None:
    """Seconds since midnight for a time of day with no date; None for anything else."""
    match = _CLOCK_ALONE.fullmatch(text.strip().lower())
    return _seconds(match, text) if match else None


def from_day_count(text: str, kind: str | None) -> Instant | None:
    """A Julian date, or a modified one where the text or `kind` says so. No digit is lost to a float."""
    if not (match := _DAY_COUNT.fullmatch(text.strip().lower())):
        return None
    days = Decimal(match[2].replace(",", "."))
    kind = match[1] or kind
    mjd = days if kind == "mjd" else days - Decimal("2400000.5")
    return Instant(int(mjd), float(mjd % 1 * 86400)) if 0 <= mjd < 200_000 else None


def parse_time(
    text: str, order: str | None = None, scale: str = "UTC", offset_s: float = 0.0
) -> Instant:
    """`scale` and `offset_s` describe the clock, for a text that names no zone of its own."""
    if quick := _ISO.fullmatch(text):
        mjd = _mjd(quick[1], None)
        second = int(quick[2]) * 3600 + int(quick[3]) * 60 + float(quick[4])
        if scale == "UTC" and not offset_s:
            return Instant(mjd, second)
    bare = text.strip().lower()[:80]
    if bare[-3:].strip().upper() in SCALES:
        bare, scale = bare[:-3].strip(), bare[-3:].strip().upper()
    if match := _WHOLE[0].fullmatch(bare) or _WHOLE[1].fullmatch(bare):
        if match["zone"] or match["sign"]:
            offset_s = int(f"{match['sign'] or '+'}1") * (
                int(match["zone_h"] or 0) * 3600 + int(match["zone_m"] or 0) * 60
            )
        leap = (match["s"] or "").startswith("60")
        time = Instant.on_clock(_mjd(match["date"], order), _seconds(match, text) - leap - offset_s)
        if abs(offset_s) > 15 * 3600 or (
            leap and (time.second < DAY_S - 1 or day_length_s(time.mjd) <= DAY_S)
        ):
            raise BadInputError(
                f"{quoted(text)} has a second 60 where there was no leap second, or no real offset from UTC."
            )
        time = Instant(time.mjd, time.second + leap)
    elif ":" in bare and not re.fullmatch(r"\d{4}:\d{3}", bare):
        raise BadInputError(
            f"{quoted(text)} is not a date with a time. Write it as 2024-03-01 20:00:00, in UTC or with an "
            "offset such as +01:00."
        )
    elif counted := from_day_count(bare, None) if not re.fullmatch(r"(19|20)\d{5}", bare) else None:
        time = counted
    else:
        day, fraction = re.fullmatch(r"(\d{4}\D.*?\d)(\.\d{3,})?|.*", bare, re.DOTALL).group(1, 2)  # type: ignore[union-attr]
        time = Instant.on_clock(_mjd(day or bare, order), float(fraction or 0) * DAY_S - offset_s)
    return time if scale == "UTC" else time.from_scale(scale)
