"""An observer table of JPL Horizons.

| Part                                   | Outcome                                            |
|----------------------------------------|----------------------------------------------------|
| the site, the time scale and the zone  | honoured; a site off the Earth is refused          |
| astrometric RA/Dec, ICRF or B1950      | honoured                                           |
| apparent RA/Dec, where those are not   | made astrometric, with a warning                   |
| azimuth and elevation, where neither   | honoured, with or without refraction               |
| delta and deldot                       | left out, with a warning                           |
| all other quantities                   | no bearing                                         |
"""

import re
from typing import Any, NamedTuple

import numpy as np

from ordet.earth.frames import sight_to_gcrf
from ordet.earth.sky import earth_km_s
from ordet.earth.time import Instant
from ordet.formats.collect import Collector
from ordet.formats.horizons.blocks import Block
from ordet.formats.observers.stations import observatory_fields
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time, zone_offset_s
from ordet.formats.tables.cells import angle_deg
from ordet.formats.tables.columns import Column
from ordet.formats.tables.grid import delimited_cells
from ordet.measurements.corrections.aberration import among_stars
from ordet.measurements.observations import Observation
from ordet.model.errors import BadInputError, quoted
from ordet.model.settings import Settings
from ordet.model.site import SITE, Site
from ordet.twobody.vectors import direction, spherical

GEOCENTRE = "500"  # its code among the MPC's observatories
NO_RANGE = "The table's distances are left out, so the orbit comes from its angles alone."
_APPARENT = "The apparent RA/Dec are turned to J2000, and their aberration is taken out."
_DATE = re.compile(r"\d{4}-[A-Za-z]{3}-\d\d( \d\d:\d\d(:\d\d(\.\d+)?)?)?")
_JULIAN_DATE = re.compile(r"(?<![\d.])2\d{6}\.\d+")
_NUMBER = re.compile(r"(?<!\S)[+-]?[\d.]+(?!\S)")


class _Angles(NamedTuple):
    header: str  # a pattern for the name of the pair, or of its first column
    first: str
    second: str
    frame: str


_BEST_FIRST = (
    _Angles(r"R\.A\.[_ ]*\((ICRF|J2000)\S*", "ra_deg", "dec_deg", "j2000"),
    _Angles(r"R\.A\.[_ ]*\((FK4|B1950)\S*", "ra_deg", "dec_deg", "b1950"),
    _Angles(r"R\.A\.[_ ]*\((a-app|airls)\S*", "ra_deg", "dec_deg", "date"),
    _Angles(r"Azi\w*\((a-app|airls)\S*", "az_deg", "el_deg", ""),
    _Angles(r"Azi\w*\((r-app|rfct)\S*", "az_deg", "el_apparent_deg", ""),
)


def _site(block: Block, settings: Settings) -> dict[str, Any]:
    if block.centre != "earth":
        message = f"The table is as seen from {quoted(block.centre)}. Ask for a site on the Earth."
        raise BadInputError(message)
    if block.head.get("center-site name", "").upper() in ("GEOCENTRIC", "BODY CENTER"):
        return observatory_fields(GEOCENTRE, settings)
    if "center geodetic" not in block.head:
        return {}
    parts = block.head["center geodetic"].split(",")
    if len(parts) != len(SITE):
        raise BadInputError("Its Center geodetic is not a longitude, a latitude and a height.")
    lon_deg, lat_deg, height_km = (parse_number(part.strip()) for part in parts)
    east_deg = round(lon_deg - 360 * (lon_deg > 180), 9)
    return Site(lat_deg, east_deg, round(1000 * height_km, 4)).fields


def _zone_s(block: Block) -> float:
    if "(ZONE)" not in block.names:
        return 0.0
    zone = re.fullmatch(r"UTC?([+-])(\d\d?)(?::(\d\d))?", block.head.get("time zone", ""))
    if zone is None:
        raise BadInputError("The dates are in a time zone that no line “Time zone” names.")
    return zone_offset_s(*zone.groups())


def _time(line: str, scale: str, zone_s: float) -> Instant:
    """Read the calendar date, which is exact, or else the Julian date, which has no zone."""
    if date := _DATE.search(line):
        return parse_time(date[0], scale=scale, offset_s=zone_s)
    if counted := _JULIAN_DATE.search(line):
        return parse_time(f"JD {counted[0]}", scale=scale)
    raise BadInputError("It has no date.")


def _pair_of_cells(line: str, names: str, header: re.Match[str]) -> list[str]:
    """Return the two angles. As text they are the two or six numbers under their one header."""
    if "," in names:
        k = names.count(",", 0, header.start())
        return delimited_cells(line, ",")[k : k + 2]
    numbers = _NUMBER.finditer(line)
    under = [one[0] for one in numbers if header.start() <= sum(one.span()) / 2 <= header.end()]
    half = len(under) // 2
    return [" ".join(under[:half]), " ".join(under[half:])] if len(under) in (2, 6) else []


def _astrometric(time: Instant, ra_deg: float, dec_deg: float) -> dict[str, Any]:
    now = np.array(0.0)
    apparent = sight_to_gcrf("date", direction(*np.radians([ra_deg, dec_deg])), time, now)
    ra, dec = np.degrees(spherical(among_stars(apparent, earth_km_s(time, now)))).tolist()
    return {"ra_deg": ra % 360, "dec_deg": dec, "frame": "j2000"}


def _measured(cells: list[str], angles: _Angles, time: Instant) -> dict[str, Any]:
    if len(cells) != 2:
        raise BadInputError("It has no pair of angles under their header.")
    first, second = map(angle_deg, map(str.strip, cells), map(Column, angles[1:3]))
    if angles.frame == "date":
        return _astrometric(time, first, second)
    return {angles.first: first, angles.second: second, "frame": angles.frame}


def add_sightings(block: Block, settings: Settings, found: Collector) -> None:
    named = ((one, re.search(one.header, block.names)) for one in _BEST_FIRST)
    angles, header = next((pair for pair in named if pair[1]), (None, None))
    if angles is None or header is None:
        raise BadInputError("The table has no RA/Dec. Ask Horizons for quantity 1, astrometric.")
    site, zone_s = _site(block, settings), _zone_s(block)
    scale = "TT" if re.search(r"\(TT\)|JDTT", block.names) else "UTC"
    if angles.frame == "date":
        found.say("assumed", _APPARENT)
    if re.search(r"\bdelta\b", block.names):
        found.say("dropped", NO_RANGE)
    for number, line in block.lines:
        with found.reading(number):
            time = _time(line, scale, zone_s)
            measured = _measured(_pair_of_cells(line, block.names, header), angles, time)
            found.add(Observation(time=time, object=block.target, **measured, **site), number)
