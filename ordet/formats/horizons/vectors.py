"""A vector table of JPL Horizons, or one of osculating elements, which stand for their states.

| Part                                   | Outcome                                            |
|----------------------------------------|----------------------------------------------------|
| units, frame, plane and time scale     | honoured; a body's own equator is refused          |
| the centre                             | honoured; a site on its surface is refused         |
| the solar system's barycentre          | the states are moved to the Sun, with a warning    |
| light time in the states               | left in, with a warning                            |
"""

import re
from collections.abc import Iterator

import erfa
import numpy as np

from ordet.earth.constants import AU_KM, DAY_S
from ordet.earth.frames import state_from_gcrf
from ordet.earth.time import Instant
from ordet.formats.ephemerides.ephemeris import Ephemeris, centre_named
from ordet.formats.horizons.blocks import Block
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time
from ordet.formats.tables.grid import delimited_cells
from ordet.model.errors import BadInputError, quoted
from ordet.twobody.elements import state_of

_UNITS = {"AU-D": (AU_KM, DAY_S), "KM-S": (1.0, 1.0), "KM-D": (1.0, DAY_S)}  # in km and s
_BARYCENTRE = "solar system barycenter"
_MOVED = "The states are moved from the solar system's barycentre to the Sun, to within 5 km."
_NOT_GEOMETRIC = "The states have light time in them, and are taken as if they were geometric."
_POSITION, _VELOCITY = ("X", "Y", "Z"), ("VX", "VY", "VZ")
_ELEMENTS = ("EC", "QR", "IN", "OM", "W", "TA")
_VALUE = re.compile(r"([A-Za-z_]+) *= *(\S+)")
_RECORD_BEGINS = re.compile(r'[\s"]*(\d{7}\.\d*)')
_CALENDAR = re.compile(r"A\.D\. (\d{4}-[A-Za-z]{3}-\d\d \d\d:\d\d:\d\d\.\d{4})")
# Horizons writes every number with an exponent of two digits, so one without has been cut short.
_WHOLE_NUMBER = re.compile(r".*E[+-]\d\d")


def _frame(block: Block) -> str:
    """Old tables name the plane under "Coordinate systm", and new ones under "Reference frame"."""
    frame = block.head.get("reference frame", "")
    words = f"{frame} {block.head.get('coordinate systm', '')}".lower()
    is_ecliptic, is_fk4 = "ecliptic" in words, "1950" in words
    if "body" in words or "date" in words or (is_ecliptic and is_fk4) or not frame:
        message = f"The table's axes {quoted(words.strip())} are not known."
        raise BadInputError(f"{message} Ask Horizons for the ICRF, or its ecliptic.")
    return "ecliptic" if is_ecliptic else "b1950" if is_fk4 else "j2000"


def _follow_head(block: Block, states: Ephemeris) -> None:
    units = block.head.get("output units", "")[: len("AU-D")].upper()
    if units not in _UNITS or "center body name" not in block.head:
        raise BadInputError(
            "This table from JPL Horizons lacks the lines above it that name its centre, its units "
            "and its axes. Copy those too."
        )
    site = block.head.get("center-site name", "BODY CENTER")
    if site.upper() not in ("BODY CENTER", "GEOCENTRIC"):
        raise BadInputError(
            f"The vectors start at the site {quoted(site)}. Ask for a body's centre."
        )
    if "GEOMETRIC" not in block.head.get("output type", "GEOMETRIC").upper():
        states.found.say("assumed", _NOT_GEOMETRIC)
    if block.centre == _BARYCENTRE:
        states.found.say("assumed", _MOVED)
    states.name, states.frame = block.target, _frame(block)
    states.body = "sun" if block.centre == _BARYCENTRE else centre_named(block.centre, states.found)
    states.unit_km, unit_s = _UNITS[units]
    states.unit_km_s = states.unit_km / unit_s


def _records(block: Block) -> Iterator[tuple[int, str, dict[str, str]]]:
    """Yield each record's first line with its number, and its values by name."""
    if "," in block.names:
        names = [name.strip() for name in delimited_cells(block.names, ",")]
        for number, line in block.lines:
            yield number, line, dict(zip(names, delimited_cells(line, ","), strict=False))
        return
    records = list[tuple[int, str, dict[str, str]]]()
    for number, line in block.lines:
        values = dict(_VALUE.findall(line))
        if _RECORD_BEGINS.match(line):
            records.append((number, line, {}))
        elif records and values.keys().isdisjoint(records[-1][2]):
            records[-1][2].update(values)
        else:  # The line with its time is lost, and it must not take another's.
            records.append((number, line, values))
    yield from records


def _time(line: str, scale: str) -> Instant:
    if date := _CALENDAR.search(line):
        return parse_time(date[1], scale=scale)
    if counted := _RECORD_BEGINS.match(line):
        return parse_time(f"JD {counted[1]}", scale=scale)
    raise BadInputError("It has no Julian date.")


def _numbers(values: dict[str, str], names: tuple[str, ...]) -> list[str]:
    numbers = [values.get(name, "").strip() for name in names]
    has_exponents = _WHOLE_NUMBER.fullmatch(numbers[0])
    for name, number in zip(names, numbers, strict=True):
        if not number or (has_exponents and not _WHOLE_NUMBER.fullmatch(number)):
            raise BadInputError(f"Its {name} is missing or cut short.")
    return numbers


@np.errstate(all="ignore")
def _state_of_elements(values: dict[str, str], block: Block, states: Ephemeris) -> list[float]:
    stated = block.head.get("keplerian gm") or block.head.get("system gm") or "no GM"
    mu = parse_number(stated.split()[0]) * (AU_KM**3 / DAY_S**2 if "au" in stated.lower() else 1)
    e, periapsis, *angles_deg = map(parse_number, _numbers(values, _ELEMENTS))
    p_km = np.float64(periapsis * states.unit_km * (1 + e))
    i, raan, argp, nu = np.radians(angles_deg)
    return np.concatenate(state_of(p_km, e, i, raan, argp, nu, mu)).tolist()


def _from_the_sun(state: list[float], time: Instant, frame: str) -> list[float]:
    earth, from_barycentre, _ = erfa.ufunc.epv00(*time.tdb_jd(0.0))
    sun = [from_barycentre["p"] - earth["p"], (from_barycentre["v"] - earth["v"]) / DAY_S]
    on_axes = state_from_gcrf(frame, time, np.array(0.0)) @ np.concatenate(sun) * AU_KM
    return (state - on_axes[: len(state)]).tolist()


def add_vectors(block: Block, states: Ephemeris) -> None:
    _follow_head(block, states)
    scale = "UTC" if "JDUT" in block.names else "TDB"
    records = list(_records(block))
    has_velocities = any("VX" in values for _, _, values in records)
    for number, line, values in records:
        with states.found.reading(number):
            time = _time(line, scale)
            if "EC" in values:
                state = _state_of_elements(values, block, states)
            else:
                state = states.in_km(_numbers(values, _POSITION + _VELOCITY * has_velocities))
            if block.centre == _BARYCENTRE:
                state = _from_the_sun(state, time, states.frame)
            states.add(number, time, state)
