"""Dates and times as people and programs write them."""

import calendar
import datetime as dt
import math
import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from ordet.earth.constants import DAY_S
from ordet.earth.time import SCALES, Instant, day_length_s, mjd_of
from ordet.model.errors import BadInputError, Remedy, quoted

YEARS = range(1600, 2401)  # a year outside these is taken as a slip
_FIRST_MJD = -94_553  # 1600
_MJD_LIMIT = 200_000  # in 2406, just past `YEARS`
_UNIX_ZERO_MJD = 40587  # 1970
_LARGEST_OFFSET_S = 15 * 3600  # no time zone is more than 14 hours from UTC
_LONGEST_TIME = 80  # characters: bounds the time that the patterns can take
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_ISO = re.compile(r"(\d{4}-\d\d-\d\d)[T ]([01]\d|2[0-3]):([0-5]\d):([0-5]\d(?:\.\d*)?)Z?")
_ZONE = r"(?P<zone>z|utc?|gmt)?\s*(?:(?P<sign>[+-])(?P<zone_h>\d\d?):?(?P<zone_m>\d\d)?)?\)?"
_CLOCK = (
    r"(?P<h>\d\d?)[:h] ?(?P<m>\d\d)(?:[:m] ?(?P<s>\d\d?(?:[.,]\d*)?)s?)?"
    r"\s*(?P<half>[ap])?(?(half)\.?m\.?)"
)
_BEFORE_CLOCK = r"(?:,?\s+(?:at )?|[t_]|(?<=\d{3})[:/-])"
_DATE_AND_CLOCK = re.compile(
    rf"(?P<date>\d{{4}}:\d{{3}}|[^:]+?){_BEFORE_CLOCK}{_CLOCK}\s*\(?{_ZONE}"
)
_RUN_TOGETHER = re.compile(  # as in 20240301T200000
    rf"(?P<date>\d{{7,8}})[t _]?(?P<h>\d\d)(?P<m>\d\d)(?P<s>\d\d(?:[.,]\d*)?)(?P<half>){_ZONE}"
)
_IN_NUMBERS = re.compile(
    r"(\d{4})" + r" +(\d\d?)" * 4 + r" +(\d\d?(?:[.,]\d*)?)"
)  # 2024 3 1 20 0 0
_DATE_AND_FRACTION = re.compile(r"(\d{4}\D.*?\d)(\.\d{3,})?", re.DOTALL)  # as in 2024 03 01.833
_CLOCK_ALONE = re.compile(rf"{_CLOCK}\s*(?:z|utc?)?")
_DAY_COUNT = re.compile(r"(m?jd)?\s*(\d{5,7}(?:[.,]\d*)?)")
# A spreadsheet's 1.708E+09 has lost its last digits, so an exponent needs nine decimals before it.
_UNIX_COUNT = re.compile(r"[+-]?\d{1,20}(\.\d*)?|\d\.\d{9,}[eE]\+?[01]?\d")
_EITHER_ORDER = re.compile(r"(\d\d?)([/-])(\d\d?)\2(\d{4}|\d\d)(?!\d)")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")


def full_year(year: int) -> int:
    """Expand a two-digit year to one from 1957, when the first satellite flew, to 2056."""
    if year > 99:
        return year
    return year + (1900 if year >= 57 else 2000)


def date_order(cells: Iterable[str]) -> str | None:
    """Return 'dmy' or 'mdy' if a day over 12 shows the order, and None otherwise."""
    for cell in cells:
        match = _EITHER_ORDER.match(cell.strip())
        if match and max(int(match[1]), int(match[3])) > 12:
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
            f"{quoted(text)} could be day/month or month/day. "
            "Write the year first, as in 2024-03-04, or say which.",
            remedy=Remedy.by("date_order"),
        )
    if len(year) not in (2, 4):
        raise ValueError(text)
    month_number = int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1
    return dt.date(full_year(int(year)), month_number, int(day))


@lru_cache(maxsize=1024)
def _mjd(text: str, order: str | None) -> int:
    try:
        day = _calendar_day(text, order)
    except (ValueError, OverflowError):
        advice = "Write it as 2024-03-01 20:00:00 or 1 Mar 2024 20:00:00."
        raise BadInputError(f"{quoted(text)} is not a date. {advice}") from None
    if day.year not in YEARS:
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
    """Return the seconds since midnight of a time of day with no date, or else None."""
    match = _CLOCK_ALONE.fullmatch(text.strip().lower())
    return _seconds(match, text) if match else None


def from_day_count(text: str, kind: str | None) -> Instant | None:
    """Read a Julian date, or a modified one if the text or `kind` says so.

    No digit is lost to a float.
    """
    if not (match := _DAY_COUNT.fullmatch(text.strip().lower())):
        return None
    days = Decimal(match[2].replace(",", "."))
    kind = match[1] or kind
    mjd = days if kind == "mjd" else days - Decimal("2400000.5")
    day = math.floor(mjd)
    return Instant(day, float((mjd - day) * 86400)) if _FIRST_MJD <= day < _MJD_LIMIT else None


def from_unix(text: str, per_second: int) -> Instant:
    """Read a Unix time, in decimal arithmetic so that no digit is lost."""
    number = text.strip().replace(",", ".")
    if not _UNIX_COUNT.fullmatch(number):
        raise BadInputError(f"{quoted(text)} is not a Unix time with all its digits.")
    days, second = divmod(Decimal(number) / per_second, 86400)
    if not 0 <= _UNIX_ZERO_MJD + days < _MJD_LIMIT:
        advice = "If it counts milliseconds, name the column unix_ms."
        raise BadInputError(f"{quoted(text)} is out of range as a Unix time. {advice}")
    return Instant.on_clock(_UNIX_ZERO_MJD + int(days), float(second))


def zone_offset_s(sign: str | None, hours: str | None, minutes: str | None) -> int:
    """Return the seconds by which a time zone is ahead of UTC."""
    size_s = int(hours or 0) * 3600 + int(minutes or 0) * 60
    return -size_s if sign == "-" else size_s


def _with_clock(match: re.Match[str], text: str, order: str | None, offset_s: float) -> Instant:
    if match["zone"] or match["sign"]:
        offset_s = zone_offset_s(match["sign"], match["zone_h"], match["zone_m"])
    # Second 60 is read as 59, so that it stays in its day, and is put back afterwards.
    leap_s = 1 if (match["s"] or "").startswith("60") else 0
    time = Instant.on_clock(_mjd(match["date"], order), _seconds(match, text) - leap_s - offset_s)
    false_leap = leap_s and (time.second < DAY_S - 1 or day_length_s(time.mjd) <= DAY_S)
    if false_leap or abs(offset_s) > _LARGEST_OFFSET_S:
        raise BadInputError(
            f"{quoted(text)} has a second 60 where there was no leap second, "
            "or no real offset from UTC."
        )
    return Instant(time.mjd, time.second + leap_s)


def _without_clock(bare: str, order: str | None, offset_s: float) -> Instant:
    """Read a Julian date, or a calendar date that may have a fraction of a day."""
    is_year_and_day = re.fullmatch(r"(19|20)\d{5}", bare)  # seven digits, like a Julian date
    if not is_year_and_day and (counted := from_day_count(bare, None)):
        return counted
    match = _DATE_AND_FRACTION.fullmatch(bare)
    day, fraction = match.groups() if match else (bare, None)
    return Instant.on_clock(_mjd(day, order), float(fraction or 0) * DAY_S - offset_s)


def parse_time(
    text: str, order: str | None = None, scale: str = "UTC", offset_s: float = 0.0
) -> Instant:
    """Read a time in any usual spelling. `scale` and `offset_s` apply unless it has its own."""
    if quick := _ISO.fullmatch(text):
        mjd = _mjd(quick[1], None)
        second = int(quick[2]) * 3600 + int(quick[3]) * 60 + float(quick[4])
        if scale == "UTC" and not offset_s:
            return Instant(mjd, second)
    bare = text.strip().lower()[:_LONGEST_TIME]
    if parts := _IN_NUMBERS.fullmatch(bare):
        bare = "{}-{}-{} {}:{:0>2}:{}".format(*parts.groups())
    ending = bare[-3:].strip().upper()
    if ending in SCALES:
        bare, scale = bare[:-3].strip(), ending
    match = _DATE_AND_CLOCK.fullmatch(bare) or _RUN_TOGETHER.fullmatch(bare)
    if match:
        time = _with_clock(match, text, order, offset_s)
    elif ":" in bare and not re.fullmatch(r"\d{4}:\d{3}", bare):
        raise BadInputError(
            f"{quoted(text)} is not a date with a time. "
            "Write it as 2024-03-01 20:00:00, in UTC or with an offset such as +01:00."
        )
    else:
        time = _without_clock(bare, order, offset_s)
    return time if scale == "UTC" else time.from_scale(scale)
