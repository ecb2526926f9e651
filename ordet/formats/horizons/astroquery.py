"""The tables that astroquery makes of Horizons's answers, saved as CSV. They state no units.

| Columns                          | Outcome                                                  |
|----------------------------------|----------------------------------------------------------|
| targetname, datetime_jd or _str  | honoured: UTC for RA/Dec, and TDB for vectors            |
| RA and DEC                       | honoured, as astrometric and in degrees                  |
| x to vz                          | honoured, in au and days; centre and plane are assumed   |
| delta                            | left out, with a warning                                 |
| all others                       | no bearing                                               |
"""

import re
from collections.abc import Iterator

from ordet.earth.constants import AU_KM, DAY_S
from ordet.earth.time import Instant
from ordet.formats.collect import Collector
from ordet.formats.ephemerides.ephemeris import Ephemeris
from ordet.formats.horizons.blocks import natural_bodies
from ordet.formats.horizons.sightings import NO_RANGE
from ordet.formats.markup import Record
from ordet.formats.observers.small_bodies import small_bodies
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time
from ordet.formats.tables.records import header_in, table_records
from ordet.measurements.observations import Observation, Observations
from ordet.model.errors import BadInputError, Remedy

_LANDMARK = "datetime"
_STATE = ("x", "y", "z", "vx", "vy", "vz")
_PLANE = "The table names no plane. It is taken as the ecliptic, which is astroquery's default."
_CENTRE = "The table names no centre. It is taken as the Sun, which is astroquery's default."


def _is_header(names: set[str]) -> bool:
    has_time = not names.isdisjoint(("datetime_jd", "datetime_str"))
    return has_time and (
        {"ra", "dec"} <= names or {"x", "y", "z"} <= names or "targetname" in names
    )


def recognises(source: Source) -> bool:
    return any(header_in(line, _LANDMARK, _is_header) for line in source.head)


def _numbers(field: dict[str, str], *names: str) -> list[str]:
    if missing := [name for name in names if name not in field]:
        raise BadInputError(f"It has no {missing[0]}. Ask astroquery for ephemerides or vectors.")
    return [field[name].replace(",", ".") for name in names]


def _time(field: dict[str, str], scale: str) -> Instant:
    """Read the date where it has its seconds, since a Julian date is rounded to 40 µs or more."""
    written = field.get("datetime_str", "").removeprefix("A.D. ")
    if "datetime_jd" in field and not re.search(r":\d\d:\d\d\.\d", written):
        time = parse_time(f"JD {parse_number(_numbers(field, 'datetime_jd')[0]):.10f}", scale=scale)
        return time.plus(round(time.second, 3) - time.second)
    return parse_time(written, scale=scale)


def _vectors(records: list[Record], source: Source, found: Collector) -> Observations:
    body, frame = source.settings.body, source.settings.frame
    states = Ephemeris(found, "", body or "sun", "", AU_KM, AU_KM / DAY_S)
    if not frame:
        found.say("assumed", _PLANE, Remedy.by("frame", value="j2000"))
    if not body:
        found.say("assumed", _CENTRE, Remedy.by("body"))
    names = _STATE if any("vx" in field for _, field in records) else _STATE[:3]
    for line, field in records:
        with found.reading(line):
            states.name = field.get("targetname", "")
            states.add(line, _time(field, "TDB"), states.in_km(_numbers(field, *names)))
    return states.finish(implied={"frame": "ecliptic"})


def _records(source: Source, found: Collector) -> Iterator[Record]:
    for line, field in table_records(source, _LANDMARK, _is_header, found):
        yield Record(line, {name.lower(): text for name, text in field.items()})


def read(source: Source) -> Observations:
    found = Collector("astroquery table")
    records = list(_records(source, found))
    if any("x" in field and "ra" not in field for _, field in records):
        return _vectors(records, source, found)
    for line, field in records:
        with found.reading(line):
            ra_deg, dec_deg = map(parse_number, _numbers(field, "ra", "dec"))
            labels = {"time": _time(field, "UTC"), "object": field.get("targetname", "")}
            place = {"ra_deg": ra_deg, "dec_deg": dec_deg, "frame": "j2000"}
            found.add(Observation.of(labels | place), line)
        if "delta" in field:
            found.say("dropped", NO_RANGE)
    about_sun = small_bodies(found.rows, natural_bodies([row.object for row in found]))
    return found.finish(astrometric=True, small_bodies=about_sun)
