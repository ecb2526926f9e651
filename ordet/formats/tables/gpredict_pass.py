"""The table of a pass that Gpredict saves.

| Part                                  | Outcome                                              |
|---------------------------------------|------------------------------------------------------|
| the satellite, LAT and LON            | honoured; a site that is given is more exact         |
| the clock of the AOS line             | UTC is honoured; local time is refused               |
| Az, El, Range and Rate                | honoured                                             |
| Ra and Dec                            | honoured, as of date, where there is no Az and El    |
| Lat, Lon, Alt and all other columns   | no bearing: they are the satellite's, not the site's |
"""

import re
from dataclasses import dataclass, field
from typing import Any

from ordet.formats.collect import Collector, at_line
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time, zone_offset_s
from ordet.measurements.observations import Observation, Observations
from ordet.model.errors import BadInputError, Remedy, quoted
from ordet.model.settings import Settings
from ordet.model.site import Site

_TITLE = re.compile(r"\s*(?:Pass details|Upcoming passes) for (.*?)(?: \(orbit \d+\))?\s*$")
_SITE = re.compile(r"\s*LAT: ?(\S+) +LON: ?(\S+)")
_ZONE = re.compile(r"UTC(?:([+-])(\d\d?)(?::(\d\d))?)?")
_FIELDS = {"Az": "az_deg", "El": "el_deg", "Range": "range_km", "Rate": "range_rate_km_s"}
_OF_DATE = {"Ra": "ra_deg", "Dec": "dec_deg"}
_ONLY_IN_GPREDICT = {"SSP", "Footp", "Dop", "Loss", "Del", "Pha", "Vis"}
_NAMES = {*_FIELDS, *_OF_DATE, *_ONLY_IN_GPREDICT, "Lat", "Lon", "Alt", "Vel", "MA"}
# Gpredict rounds a range to whole kilometres, and cuts a time off at whole seconds.
_ROUNDING = {"sigma_range_km": 0.3, "sigma_time_s": 0.5}
_SAME_SITE_DEG = 0.011
_ROUGH_SITE = "The file gives the site to a kilometre and with no height, which is taken as 0 m."
_NO_CLOCK = "The file does not say whether its times are UTC or local. They are taken as UTC."


def _columns(line: str) -> list[str] | None:
    """Return the names after Time, or None if the line is not the header of a pass."""
    first, *names = line.split() or [""]
    is_mostly_known = 2 * len(_NAMES.intersection(names)) > len(names)
    return names if first == "Time" and is_mostly_known else None


def recognises(source: Source) -> bool:
    headers = [names for line in source.head if (names := _columns(line))]
    is_titled = any(map(_TITLE.match, source.head)) and any(map(_SITE.match, source.head))
    return is_titled or any(not _ONLY_IN_GPREDICT.isdisjoint(names) for names in headers)


def _zone_s(line: str) -> float:
    clock = line.split()[-1]
    if not (zone := _ZONE.fullmatch(clock)):
        raise BadInputError(
            f"The times are on the clock {quoted(clock)}, whose zone the file does not give. "
            "Turn off local time in Gpredict and save again, or write the zone in its place: UTC-5."
        )
    return zone_offset_s(*zone.groups())


def _site_fields(site: Site, given: Site | None, found: Collector) -> dict[str, float]:
    if given is None:
        found.say("assumed", _ROUGH_SITE, Remedy.by("site"))
        return site.fields
    apart_deg = site.lat_deg - given.lat_deg, (site.lon_deg or 0) - (given.lon_deg or 0)
    if any(abs((angle + 180) % 360 - 180) > _SAME_SITE_DEG for angle in apart_deg):
        place = f"{site.lat_deg:g}, {site.lon_deg:g}"
        found.say("assumed", f"The site that is given is used, though the file's is {place}.")
    return {}


@dataclass
class _Head:
    labels: dict[str, Any] = field(default_factory=dict)  # the object and the site
    zone_s: float | None = None
    names: list[str] | None = None  # of the columns, while rows may follow

    def follow(self, line: str, settings: Settings, found: Collector) -> bool:
        """Take in a line of the head, and say whether it was one."""
        if title := _TITLE.match(line):
            self.labels, self.zone_s, self.names = {"object": title[1]}, None, None
        elif place := _SITE.match(line):
            lat_deg, lon_deg = (parse_number(part.replace(",", ".")) for part in place.groups())
            self.labels |= _site_fields(Site(lat_deg, lon_deg), settings.site, found)
        elif line.lstrip().startswith("AOS:"):
            self.zone_s = _zone_s(line)
        elif names := _columns(line):
            self.names = names
        else:
            return False
        return True


def _row(line: str, names: list[str], head: _Head, settings: Settings) -> Observation:
    words = line.split()
    time_words, cells = words[: -len(names)], dict(zip(names, words[-len(names) :], strict=False))
    if not time_words or ":" not in " ".join(time_words[-2:]) or ":" in "".join(cells.values()):
        raise BadInputError(f"It is not a time with {len(names)} values.")
    has_horizon = {"Az", "El"} <= cells.keys()
    fields = _FIELDS if has_horizon else _OF_DATE | {"Range": "range_km", "Rate": "range_rate_km_s"}
    values = {
        name: parse_number(cells[key].replace(",", "."))
        for key, name in fields.items()
        if key in cells
    }
    time = parse_time(" ".join(time_words), settings.date_order, offset_s=head.zone_s or 0.0)
    frame = "date" if "ra_deg" in values else ""
    return Observation.of(head.labels | _ROUNDING | values | {"time": time, "frame": frame})


def read(source: Source) -> Observations:
    found, head = Collector("Gpredict pass"), _Head()
    for number, line in source.through(source.lines):
        with at_line(number):
            if head.follow(line, source.settings, found):
                continue
        if head.names and line.lstrip()[:1].isdigit():
            if head.zone_s is None:
                found.say("assumed", _NO_CLOCK)
            with found.reading(number):
                found.add(_row(line, head.names, head, source.settings), number)
    return found.finish()
