"""The Minor Planet Center's 80-column format, with Find_Orb's spellings.

| Columns      | Field                                 | Outcome                                 |
|--------------|---------------------------------------|-----------------------------------------|
| 1-12, 78-80  | object, observatory                   | honoured                                |
| 15           | kinds V, W: a roving observer         | honoured, with the second line's site   |
|              | kinds S, T: an observer in orbit      | honoured, with the second line's place  |
|              | kind X, R, Q or O                     | left out, with a warning                |
| 16-32        | time: a date, a Julian day or an MJD  | honoured                                |
| 33-44, 45-56 | RA in hours or degrees, Dec           | honoured                                |
| 57-65        | two sigmas; x, to leave the line out  | honoured                                |
| 13-14, 66-77 | discovery, note, magnitude, reference | no bearing                              |

A `COM Long.` line places the observatory of the `COD` line. `find_orb.py` has the other directives.
"""

import re
from dataclasses import replace
from typing import Any

from ordet.earth.constants import AU_KM
from ordet.earth.time import Instant
from ordet.formats.collect import Collector
from ordet.formats.observers.designations import names_in_columns, under_their_numbers
from ordet.formats.observers.find_orb import Directives, sigma_arcsec
from ordet.formats.observers.reports import angle, has_line, moment, read_lines
from ordet.formats.observers.small_bodies import small_bodies
from ordet.formats.observers.stations import observatory_fields
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import parse_angle, parse_number
from ordet.formats.spelling.times import from_day_count
from ordet.measurements.observations import OBSERVER, Observation, Observations
from ordet.model.errors import BadInputError, Notice, quoted
from ordet.model.settings import Settings
from ordet.model.site import Site

_LINE = re.compile(
    r".{15}([12]\d{3} [ 01]\d [ 0-3]\d\.[\d ]{6}"  # 2013 02 13.141593
    r"|[H-K]\d{6}[.:][\d ]{9}"  # K130213.141592653 or K130213:032353605
    r"|[2M]\d{6}\.[\d ]{9})"  # 2456336.641592653 or M056336.141592653
    r".{45}\w{3}\s*$",
    re.ASCII,
)
_NO_DATA = re.compile(r"(COD|COM|CON|OBS|MEA|TEL|NET|ACK|AC2|BND|NUM) |123456789\|")
_CENTURIES = {"H": 1700, "I": 1800, "J": 1900, "K": 2000}
_RUN_TOGETHER = re.compile(r"\d{6,} *")  # HHMMSS or DDMMSS, then decimals
_RA_IN_DEGREES = re.compile(r"[ \d]{2}\d\.|\d{3} ")  # the whole number takes three columns
_RA_IN_HOURS = re.compile(r"[ \d]\d[. :]|\d ")  # the whole number takes two columns
_UNUSABLE = {"X": "Deleted", "R": "Radar", "Q": "Radar", "O": "Offset"}
_SITE_MISSING = "An observation without the second line that places its observer is left out."
_OBSERVER_UNIT_KM = {"1": 1.0, "2": AU_KM}
_NEW_SITE = re.compile(r"COM +Long\.? *([^,]+), *Lat\.? *([^,]+), *Alt\.? *([+-]?[\d.]+) ?m", re.I)
_NO_CODE = "XXX"


def _time(text: str) -> Instant:
    if text[4] == " ":
        return moment(int(text[:4]), int(text[5:7]), parse_number(text[8:].strip()))
    if text[0] in _CENTURIES:
        year, month = _CENTURIES[text[0]] + int(text[1:3]), int(text[3:5])
        if text[7] == ":":
            return moment(year, month, int(text[5:7]), text[8:])
        return moment(year, month, parse_number(text[5:].strip()))
    time = from_day_count(text[1:], "mjd") if text[0] == "M" else from_day_count(text, "jd")
    if time is None:
        raise BadInputError(f"{quoted(text.strip())} is not a Julian date.")
    return time


def _sexagesimal(text: str) -> float:
    if _RUN_TOGETHER.fullmatch(text):
        return angle(text, "DDMMSS".ljust(len(text), "s"))
    return parse_angle(text).value


def _ra_deg(text: str) -> float:
    if _RA_IN_DEGREES.match(text):
        return parse_angle(text).value
    if _RA_IN_HOURS.match(text) or _RUN_TOGETHER.fullmatch(text):
        return 15 * _sexagesimal(text)
    raise BadInputError(
        f"The RA {quoted(text.strip())} could be hours or degrees. "
        "Begin it in column 33, with two digits for hours or three for degrees."
    )


def _dec_deg(text: str) -> float:
    if text[0] not in "+-":
        raise BadInputError("The declination has no sign in column 45.")
    return -_sexagesimal(text[1:]) if text[0] == "-" else _sexagesimal(text[1:])


def _own_sigma_arcsec(text: str) -> float | None:
    """Read the line's sigmas from columns 57 to 65, only if two numbers fill those columns."""
    return sigma_arcsec(text) if len(text.split()) == 2 and text[-1] != " " else None


def _at_roving_site(row: Observation, line: str) -> Observation:
    lon_deg = parse_number(line[34:44].strip())
    lat_deg = parse_number(line[45:55].strip())
    height_m = parse_number(line[56:61].strip())
    return replace(row, lat_deg=lat_deg, lon_deg=lon_deg, height_m=height_m)


def _in_orbit(row: Observation, line: str) -> Observation:
    if (unit_km := _OBSERVER_UNIT_KM.get(line[32])) is None:
        raise BadInputError("The unit of its observer's place, in column 33, is neither 1 nor 2.")
    parts = (line[start : start + 12] for start in (34, 46, 58))
    r_km = (unit_km * parse_number(part.replace(" ", "")) for part in parts)
    return Observation.of(vars(row.seen_from(None)) | dict(zip(OBSERVER, r_km, strict=True)))


# These kinds take two lines, and the second has the letter in lower case. W and T are from ADES.
_PLACED_BY = {"V": _at_roving_site, "W": _at_roving_site, "S": _in_orbit, "T": _in_orbit}


class _Report:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.directives = Directives()
        self.waiting: Observation | None = None  # The next line places its observer.
        self.numbers = dict[str, str]()  # of each designation that has stood beside one
        self._code = _NO_CODE
        self._new_sites = dict[str, Site]()

    def _object(self, text: str) -> str:
        name, designation = names_in_columns(text)
        if designation:
            self.numbers |= dict.fromkeys((designation, text, text[4:]), name)
        return text.strip()  # Lines under two names may be two measurements, and are no repeats.

    def _observatory(self, code: str) -> dict[str, Any]:
        if code in self._new_sites and code not in self.settings.stations:
            return {"station": code, **self._new_sites[code].fields}
        return observatory_fields(code, self.settings)

    def _row(self, line: str) -> Observation:
        directives = self.directives
        return Observation(
            time=directives.time(_time(line[15:32])),
            object=self._object(line[:12]),
            used=directives.used and line[64] != "x",
            sigma_arcsec=_own_sigma_arcsec(line[56:65]) or directives.sigma_arcsec,
            sigma_time_s=directives.sigma_time_s,
            **directives.place(_ra_deg(line[32:44]), _dec_deg(line[44:56])),
            **self._observatory(line[77:80]),
        )

    def _follow_header(self, line: str) -> None:
        if line.startswith("COD "):
            self._code = line[4:].strip()[:3]
        elif line.upper().startswith("COM LONG."):
            self._new_sites.pop(self._code, None)  # An earlier one no longer holds.
            if not (match := _NEW_SITE.match(line)):
                example = "COM Long. 239 18 45 E, Lat. 33 54 11 N, Alt. 100m"
                raise BadInputError(f"It is no site. Write it as {example}.")
            lon, lat = parse_angle(match[1], "EW"), parse_angle(match[2], "NS")
            self._new_sites[self._code] = Site(lat.value, lon.value, parse_number(match[3]))

    def parse(self, line: str, found: Collector) -> Observation | bool:
        if self.directives.follow(line, found):
            return True
        if not _LINE.match(line) or line.startswith("#"):
            self._follow_header(line)
            return bool(_NO_DATA.match(line))
        kind, waiting, self.waiting = line[14], self.waiting, None
        if kind.islower() and kind.upper() in _PLACED_BY:
            if waiting is None:
                raise BadInputError("It places an observer, but no observation stands above it.")
            return _PLACED_BY[kind.upper()](waiting, line)
        if waiting:
            found.say("dropped", _SITE_MISSING)
        if name := _UNUSABLE.get(kind.upper()):
            found.say("dropped", f"{name} observations (kind {kind.upper()}) are left out.")
            return True
        if kind in _PLACED_BY:
            self.waiting = self._row(line)
            return True
        return self._row(line)


def recognises(source: Source) -> bool:
    return has_line(source, _LINE)


def read(source: Source) -> Observations:
    report = _Report(source.settings)
    read = under_their_numbers(read_lines(source, "MPC report", report.parse), report.numbers)
    numbered = dict.fromkeys(report.numbers.values(), True)
    read = replace(read, small_bodies=small_bodies(read.rows, numbered))
    if report.waiting:
        return replace(read, warnings=(*read.warnings, Notice("dropped", _SITE_MISSING)))
    return read
