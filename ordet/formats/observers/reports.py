"""What the fixed-column reports of satellite observers share: IOD, UK, RDE and MPC 80-column."""

import datetime as dt
import math
import re
from collections.abc import Callable
from typing import Any

from ordet.earth.constants import DAY_S
from ordet.earth.time import Instant, day_length_s, mjd_of
from ordet.formats.collect import Collector
from ordet.formats.element_sets.tle import is_tle_line, tle_at_head
from ordet.formats.source import Source
from ordet.formats.spelling.times import YEARS
from ordet.measurements.observations import Observation, Observations
from ordet.model.errors import BadInputError, quoted

EPOCHS = {
    "0": "date",
    " ": "date",
    "1": "b1855",
    "2": "b1875",
    "3": "b1900",
    "4": "b1950",
    "5": "j2000",
    "6": "j2050",
}
_PIECES = "ABCDEFGHJKLMNPQRSTUVWXYZ"  # designators use neither I nor O
_WIDTH = 80
_DATA_DIGITS = 16  # an unknown line with so many digits is taken as damaged data, not as prose


def unmailed(line: str) -> str:
    """Strip mail quoting and quoted-printable blanks from a line, and pad it to 80 columns."""
    line = re.sub(r"^(?:> ?)+", "", line)
    for blank in ("=C2=A0", "=A0", "=20"):
        line = line.replace(blank, " ")
    return line.rstrip().expandtabs().ljust(_WIDTH)


def _unindented(line: str) -> str:
    return line.lstrip().ljust(_WIDTH)


def digits(text: str, decimals: int = 0) -> float:
    """Read a field whose decimal point is implied, and whose blanks count as zeros."""
    if not re.fullmatch(r"[0-9 ]*", text):
        raise BadInputError(f"{quoted(text)} should be digits.")
    return int(text.replace(" ", "0") or 0) / 10**decimals


def angle(text: str, layout: str) -> float:
    """Read an angle in degrees from a field that has a layout such as HHMMSSs or DDDMMmm.

    Lower-case letters are decimals of the unit before them.
    """
    value = 0.0
    for k, part in enumerate(re.finditer(r"([HDMS])\1*([hdms]*)", layout)):
        number = digits(text[part.start() : part.end()], len(part[2]))
        if k and number > 60:
            raise BadInputError(f"{quoted(text)} has more than 60 minutes or seconds.")
        value += number / 60**k
    return value * (15 if layout[0] == "H" else 1)


def angles(
    first: str, sign: str, second: str, layouts: tuple[str, str], epoch: str
) -> dict[str, Any]:
    """Return RA/Dec with their frame, or az/el, as fields of an observation."""
    around = angle(first, layouts[0])
    up = angle(second, layouts[1]) * (-1 if sign == "-" else 1)
    if layouts[0][0] != "H":
        return {"az_deg": around, "el_deg": up}
    if epoch not in EPOCHS:
        raise BadInputError(f"The epoch code {quoted(epoch)} names no equinox.")
    return {"ra_deg": around, "dec_deg": up, "frame": EPOCHS[epoch]}


def moment(year: int, month: int, day: float, clock: str = "") -> Instant:
    """Return the instant of a date and a clock reading, which is HHMMSS with decimals.

    Both count from the first of the month, so day 00 and second 60 are accepted.
    """
    clock = clock.ljust(6)
    hour = digits(clock[:2])
    minute = digits(clock[2:4])
    second = digits(clock[4:], len(clock) - 6)
    is_date = year in YEARS and 1 <= month <= 12 and 0 <= day < 32
    is_clock = hour <= 24 and minute <= 60 and second < 61
    if not (is_date and is_clock):
        raise BadInputError("The date or the time is out of range.")
    mjd = mjd_of(dt.date(year, month, 1)) + int(day) - 1
    second = day % 1 * DAY_S + hour * 3600 + minute * 60 + second
    if second < day_length_s(mjd):
        return Instant(mjd, round(second, 6))
    return Instant.on_clock(mjd, second)


def merged_sigma(*sigmas: float | None) -> float | None:
    """Merge the sigmas that are given into one for both angles, by their root mean square."""
    given = [sigma for sigma in sigmas if sigma]
    return round(math.hypot(*given) / math.sqrt(len(given)), 9) if given else None


def designator(text: str, year: int) -> str:
    """Return the international designator, such as 2004-014A for the digits 01401."""
    piece = text[3:5]
    if piece.isdigit() and int(piece):
        high, low = divmod(int(piece) - 1, len(_PIECES))
        piece = (_PIECES[high - 1] if high else "") + _PIECES[low]
    return f"{year}-{text[:3]}{piece}"


def read_lines(
    source: Source, name: str, parse: Callable[[str, Collector], Observation | bool]
) -> Observations:
    """Read a report by lines. `parse` returns a row, or else whether it knows the line."""
    found = Collector(name)
    for number, raw in source.through(source.lines):
        line = unmailed(raw)
        try:
            if line.lstrip().startswith("#"):
                parse(_unindented(line), found)
                continue
            row = parse(line, found)
            if not row and line.startswith(" "):
                row = parse(_unindented(line), found)
        except BadInputError as error:
            found.unread(number, error.at("it").message.removeprefix("it: ").removeprefix("it, "))
            continue
        if isinstance(row, Observation):
            found.add(row, number)
        elif not row and len(re.findall(r"\d", line)) >= _DATA_DIGITS and not is_tle_line(line):
            found.unread(number, f"It does not follow the columns of the {name}.")
    return found.finish(tle=tle_at_head(source))


def has_line(source: Source, pattern: re.Pattern[str]) -> bool:
    lines = map(unmailed, source.head)
    return any(pattern.match(line) or pattern.match(_unindented(line)) for line in lines)
