"""The Minor Planet Center's 80-column format, with Find_Orb's additions."""

import re
from dataclasses import replace

from ordet.formats.collect import Collector
from ordet.formats.observers.reports import count_lines, moment, read_lines
from ordet.formats.observers.stations import observatory_fields
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import parse_angle, parse_number
from ordet.model.errors import BadInputError
from ordet.model.observations import Observation, Observations
from ordet.model.settings import Settings

_LINE = re.compile(r".{15}[12]\d{3} [ 01]\d [ 0-3]\d\.[\d ]{6}.{45}\w{3}\s*$")
_NO_DATA = re.compile(r"(COD|COM|CON|OBS|MEA|TEL|NET|ACK|AC2|BND|NUM) |123456789\|")
_TIME_SIGMA = re.compile(r"#Time sigma\s+(\d*\.?\d+)\s*$")
_UNUSABLE = {"R": "Radar", "S": "Space-based"}
_SITE_MISSING = "A roving observer's line without the second line that gives its site is left out."


class _Report:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.sigma_time_s: float | None = None
        self.roving: Observation | None = None  # it waits for the next line, which holds its site

    def parse(self, line: str, found: Collector) -> Observation | bool:
        if sigma := _TIME_SIGMA.match(line):
            self.sigma_time_s = float(sigma[1])
        if not _LINE.match(line) or line.startswith("#"):
            return bool(_NO_DATA.match(line))
        kind = line[14]  # V is a roving observer's observation, and v the site that follows it
        waiting = self.roving
        self.roving = None
        if waiting and kind != "v":
            found.say("dropped", _SITE_MISSING)
        if kind in "Xx" or kind.upper() in _UNUSABLE:
            name = _UNUSABLE.get(kind.upper(), "Deleted")
            found.say("dropped", f"{name} observations (kind {kind.upper()}) are left out.")
            return True
        if kind == "v":
            if waiting is None:
                raise BadInputError("It gives a roving site, but no observation stands above it.")
            lon_deg = parse_number(line[34:44].strip())
            lat_deg = parse_number(line[45:55].strip())
            height_m = parse_number(line[56:61].strip())
            return replace(waiting, lat_deg=lat_deg, lon_deg=lon_deg, height_m=height_m)
        if line[44] not in "+-":
            raise BadInputError("The declination has no sign in column 45.")
        row = Observation(
            time=moment(int(line[15:19]), int(line[20:22]), parse_number(line[23:32].strip())),
            object=line[:12].strip(),
            ra_deg=15 * parse_angle(line[32:44]).value,
            dec_deg=parse_angle(line[44:56]).value,
            frame="j2000",
            used=line[64] != "x",
            sigma_time_s=self.sigma_time_s,
            **observatory_fields(line[77:80], self.settings),
        )
        if kind == "V":
            self.roving = row
            return True
        return row


def recognises(source: Source) -> bool:
    return count_lines(source, _LINE) > 0


def read(source: Source) -> Observations:
    return read_lines(source, "MPC report", _Report(source.settings).parse)
