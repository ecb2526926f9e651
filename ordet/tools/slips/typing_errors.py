"""What may have been meant, where one number or one time was mistyped."""

import datetime as dt
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from ordet.earth.time import Instant, date_of

SWAPPED = "two digits swapped"
# The size in degrees of the leading unit, for angles that may be typed in sexagesimal form.
_IN_PARTS = {"ra_deg": 15.0, "dec_deg": 1.0, "az_deg": 1.0, "el_deg": 1.0, "el_apparent_deg": 1.0}
_MOST_TYPED_DECIMALS = 8  # a value with more was computed, as from sexagesimal parts


class Meant(NamedTuple):
    value: float | Instant
    words: str
    typed: str  # what is there now, spelled in the same way
    fault: str


def _swaps(text: str) -> Iterator[str]:
    """Yield the text with each two neighbouring digits swapped, even across a point or colon."""
    places = [k for k, character in enumerate(text) if character.isdigit()]
    for first, second in pairwise(places):
        if text[first] != text[second]:
            characters = list(text)
            characters[first], characters[second] = text[second], text[first]
            yield "".join(characters)


def _decimal(value: float) -> str:
    return f"{value:.{_MOST_TYPED_DECIMALS}f}".rstrip("0").removesuffix(".")


def swapped_digits(value: float) -> list[float]:
    """Return the values that swapping two digits gives, counting an unwritten final zero."""
    text = _decimal(value)
    return [float(one) for one in _swaps(text + ("0" if "." in text else ".0"))]


def _in_parts(value: float, unit_deg: float) -> str:
    """Format an angle as 12:34:56.789 if it was plainly typed so, or else return no text."""
    milliseconds = abs(value) / unit_deg * 3_600_000
    if abs(milliseconds - round(milliseconds)) > 1e-4:
        return ""
    minutes, rest = divmod(round(milliseconds), 60_000)
    parts = f"{minutes // 60:02d}:{minutes % 60:02d}:{rest / 1000:06.3f}"
    return f"{'-' if value < 0 else ''}{parts}"


def _short(parts: str) -> str:
    return parts.rstrip("0").removesuffix(".")


def _meant_in_parts(value: float, unit_deg: float) -> Iterator[Meant]:
    if not (typed := _in_parts(value, unit_deg)):
        return
    others = [(one, SWAPPED) for one in _swaps(typed)]
    if unit_deg > 1 and value >= 0:
        others += [(f"{hour:02d}{typed[2:]}", "a wrong hour") for hour in range(24)]
    for text, fault in others:
        first, minutes, seconds = (abs(float(part)) for part in text.split(":"))
        if minutes < 60 and seconds < 60 and text != typed:
            size = unit_deg * (first + minutes / 60 + seconds / 3600)
            yield Meant(-size if value < 0 else size, _short(text), _short(typed), fault)


def numbers_meant(name: str, value: float) -> Iterator[Meant]:
    typed = _decimal(value)
    if name in _IN_PARTS and float(typed) != value:
        typed = _short(_in_parts(value, _IN_PARTS[name])) or typed
    fault = "a minus sign dropped" if value > 0 else "a minus sign too many"
    yield Meant(-value, f"-{typed}" if value > 0 else typed.removeprefix("-"), typed, fault)
    for other in swapped_digits(value):
        yield Meant(other, _decimal(other), _decimal(value), SWAPPED)
    if name in _IN_PARTS:
        yield from _meant_in_parts(value, _IN_PARTS[name])


def _is_one_slip(typed: dt.date, meant: dt.date) -> bool:
    """Return whether the dates differ in one field, by one day, or by swapping day and month."""
    same = (typed.year == meant.year) + (typed.month == meant.month) + (typed.day == meant.day)
    turned = (typed.year, typed.month, typed.day) == (meant.year, meant.day, meant.month)
    return same == 2 or turned or abs((typed - meant).days) == 1


def _clock_swaps(time: Instant) -> Iterator[Instant]:
    for text in _swaps(time.plain(6).partition(" ")[2]):
        with suppress(ValueError):  # no such time of day
            clock = dt.time.fromisoformat(text)
            seconds = 3600 * clock.hour + 60 * clock.minute + clock.second
            yield Instant(time.mjd, round(seconds + clock.microsecond / 1e6, 6))


def times_meant(time: Instant, days: set[int]) -> Iterator[Meant]:
    """Yield the times that a mistyped one may stand for. `days` are the MJDs that it may be on."""
    hour_s, minute_s = 3600 * (time.second // 3600), 60 * (time.second % 3600 // 60)
    dates = [day for day in sorted(days) if _is_one_slip(date_of(time.mjd), date_of(day))]
    others = {
        "a wrong date": [Instant(day, time.second) for day in dates],
        "a wrong hour": [
            Instant.on_clock(time.mjd, time.second - hour_s + 3600 * hour) for hour in range(24)
        ],
        SWAPPED: list(_clock_swaps(time)),
        "a wrong minute": [
            Instant.on_clock(time.mjd, time.second - minute_s + 60 * minute) for minute in range(60)
        ],
    }
    for fault, times in others.items():
        yield from (Meant(one, one.plain(6), time.plain(6), fault) for one in times if one != time)
