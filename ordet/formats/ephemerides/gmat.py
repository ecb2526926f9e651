"""GMAT's report file. Its headers are Craft.Parameter or Craft.Axes.Parameter, in km and km/s.

| Columns                                    | Outcome                                      |
|--------------------------------------------|----------------------------------------------|
| a date in UTC, TAI, A1, TT or TDB          | honoured, as Gregorian or as ModJulian       |
| ElapsedSecs or ElapsedDays                 | honoured, where there is no date             |
| X to VZ of each craft, on its first axes   | honoured; axes of the user's own need naming |
| all others                                 | no bearing                                   |
"""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from ordet.earth.constants import DAY_S
from ordet.earth.time import Instant
from ordet.formats.collect import Collector, at_line
from ordet.formats.ephemerides.ephemeris import Ephemeris
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import from_day_count, parse_time
from ordet.measurements.observations import Observations
from ordet.model.errors import BadInputError, Remedy, quoted
from ordet.model.regime import REGIMES
from ordet.model.settings import Settings

_DATE = re.compile(r"\w+\.(UTC|TAI|A1|TT|TDB)(Gregorian|ModJulian)", re.IGNORECASE)
_ELAPSED = re.compile(r"\w+\.Elapsed(Secs|Days)", re.IGNORECASE)
_X = re.compile(r"([A-Za-z]\w*)\.(?:(\w+)\.)?X", re.IGNORECASE)
_AXES = re.compile(rf"({'|'.join(REGIMES)}|luna)(\w+)")
_FRAMES = {"mj2000eq": "j2000", "icrf": "j2000", "mj2000ec": "ecliptic", "fixed": "itrf"}
_FRAMES |= {"todeq": "date", "modeq": "mean-of-date", "teme": "teme"}
_CELL = re.compile(r'\d\d? [A-Za-z]{3} \d{4} [\d:.]+|[^\s,;|"]+')
_A1_AHEAD_OF_TAI_S = 0.0343817
_ZERO_JD = 2430000  # GMAT's modified Julian date starts here, and not at 2400000.5.


class _Craft(NamedTuple):
    name: str
    body: str
    frame: str
    places: list[int]  # of its state's cells in a row


class _Header(NamedTuple):
    width: int
    time_place: int
    read_time: Callable[[str], Instant | float]
    crafts: list[_Craft]


def _is_header(line: str) -> bool:
    if ".X" not in line and ".x" not in line:
        return False
    names = _CELL.findall(line)
    has_time = any(_DATE.fullmatch(name) or _ELAPSED.fullmatch(name) for name in names)
    return any(map(_X.fullmatch, names)) and (has_time or "MJ2000E" in line.upper())


def recognises(source: Source) -> bool:
    return any(map(_is_header, source.head))


def _date(scale: str, kind: str, text: str) -> Instant:
    if kind == "GREGORIAN":
        reading = parse_time(text)
    elif re.fullmatch(r"\d{4,5}(\.\d*)?", text):
        reading = from_day_count(str(Decimal(text) + _ZERO_JD), "jd") or parse_time(text)
    else:
        raise BadInputError(f"{quoted(text)} is not one of GMAT's modified Julian dates.")
    if scale == "A1":
        return reading.from_scale("TAI").plus(-_A1_AHEAD_OF_TAI_S)
    return reading if scale == "UTC" else reading.from_scale(scale)


def _days_in_seconds(text: str) -> float:
    return parse_number(text) * DAY_S


def _clock(names: list[str]) -> tuple[int, Callable[[str], Instant | float]]:
    """Return the place of the best time column, and its reader. A day count has more digits."""
    dates = [(k, match) for k, name in enumerate(names) if (match := _DATE.fullmatch(name.upper()))]
    for k, match in sorted(dates, key=lambda one: one[1][2] != "MODJULIAN"):
        return k, partial(_date, *match.groups())
    for k, name in enumerate(names):
        if _ELAPSED.fullmatch(name):
            return k, parse_number if name.lower().endswith("secs") else _days_in_seconds
    raise BadInputError("The report has no time. Add the craft's UTCGregorian to it.")


def _centre_and_frame(axes: str, settings: Settings) -> tuple[str, str] | None:
    match = _AXES.fullmatch(axes.lower())
    if match and match[2] in _FRAMES:
        return match[1].replace("luna", "moon"), _FRAMES[match[2]]
    return (settings.body or "earth", settings.frame) if settings.frame else None


def _crafts(names: list[str], settings: Settings) -> list[_Craft]:
    crafts, unknown = dict[str, _Craft](), ""
    upper = [name.upper() for name in names]
    for match in filter(None, map(_X.fullmatch, names)):
        parts = [match[0][:-1].upper() + part for part in ("X", "Y", "Z", "VX", "VY", "VZ")]
        parts = parts if set(parts) <= set(upper) else parts[:3]
        known = _centre_and_frame(match[2] or "EarthMJ2000Eq", settings)
        if known and set(parts) <= set(upper):
            crafts.setdefault(match[1], _Craft(match[1], *known, list(map(upper.index, parts))))
        unknown = unknown if known else match[2]
    if not crafts and unknown:
        message = f"The axes {quoted(unknown)} are not known. Use EarthMJ2000Eq, or say which."
        raise BadInputError(message, remedy=Remedy.by("frame"))
    if not crafts:
        raise BadInputError("No craft has all of X, Y and Z.")
    return list(crafts.values())


def _add(states: Ephemeris, number: int, cells: list[str], header: _Header) -> None:
    with states.found.reading(number):
        if len(cells) != header.width:
            raise BadInputError(f"It has {len(cells)} values under {header.width} headers.")
        time = header.read_time(cells[header.time_place])
        for craft in header.crafts:
            states.name, states.body, states.frame = craft.name, craft.body, craft.frame
            states.add(number, time, states.in_km([cells[k] for k in craft.places]))


def read(source: Source) -> Observations:
    states, header = Ephemeris(Collector("GMAT report")), None
    for number, line in source.through(source.lines):
        cells = _CELL.findall(re.sub(r"(?<=\d),(?=\d)", ".", line) if ";" in line else line)
        if _is_header(line):
            with at_line(number):
                header = _Header(len(cells), *_clock(cells), _crafts(cells, source.settings))
        elif header and cells and not cells[0].startswith(("#", "%", "```")):
            _add(states, number, cells, header)
    return states.finish()
