"""IOD reports (George Lewis), one line an observation.

| Field                                        | Outcome                                        |
|----------------------------------------------|------------------------------------------------|
| number, designator, station, time            | honoured                                       |
| angle format, epoch code, both uncertainties | honoured                                       |
| refraction of az/el, which is not stated     | taken as corrected, with a warning             |
| sky, behaviour, magnitude, flash period      | no bearing                                     |
"""

import re
from typing import NamedTuple

from ordet.formats.collect import Collector
from ordet.formats.observers.reports import angles, digits, has_line, moment, read_lines
from ordet.formats.source import Source
from ordet.measurements.observations import Observation, Observations
from ordet.model.errors import BadInputError, quoted

_LINE = re.compile(r"[\w ]{5} [\d ]{2} [\w ]{6} \w{4} . \d{8}[\d ]{9} ")
# The same fields, one blank apart. Digits are left out only at the right of a field, and the angle
# format always stands just before the angles, so there is only one way to read them.
_COLLAPSED = re.compile(
    r"(?P<number>\w{1,5}) (?:(?P<year>\d\d) (?P<launch>\d{3}[A-Z]{0,3}) )?(?P<station>\w{4}) "
    r"(?:(?P<sky>[A-Z]) )?(?P<time>\d{12,17}) (?:(?P<sigma_time>\d\d) )?(?P<codes>\d\d?) "
    r"(?P<first>\d{7}|\d{2,6} )(?P<second>[+-]\d{2,6})(?: (?P<sigma>\d\d))?(?: +[^\d ]| *$)",
    re.ASCII,
)
_COLUMNS = (
    "{number:>5} {year:2} {launch:6} {station} {sky:1} {time:17} {sigma_time:2} {codes:2} "
    "{first:7}{second:7} {sigma:2}"
)
_LEAST_SIGMA_ARCSEC = 1e-6  # the least that an observation may state
_REFRACTION_UNSTATED = (
    "IOD does not say whether elevations are corrected for refraction. They are taken as corrected."
)


class _AngleFormat(NamedTuple):
    first: str  # the layout of the right ascension or the azimuth
    second: str  # the layout of the declination or the elevation
    sigma_unit_arcsec: int


_FORMATS = {
    "1": _AngleFormat("HHMMSSs", "DDMMSS", 1),
    "2": _AngleFormat("HHMMmmm", "DDMMmm", 60),
    "3": _AngleFormat("HHMMmmm", "DDdddd", 3600),
    "4": _AngleFormat("DDDMMSS", "DDMMSS", 1),
    "5": _AngleFormat("DDDMMmm", "DDMMmm", 60),
    "6": _AngleFormat("DDDdddd", "DDdddd", 3600),
    "7": _AngleFormat("HHMMSSs", "DDdddd", 3600),
}


def _uncertainty(code: str, unit: float = 1.0) -> float | None:
    """Decode an uncertainty, in which the digits MX stand for M × 10^(X - 8)."""
    if not re.fullmatch(r"[1-9][0-9]", code):
        return None
    mantissa, exponent = map(int, code)
    return round(mantissa * 10.0 ** (exponent - 8) * unit, 12)


def _in_columns(line: str) -> str:
    """Restore a line's columns, if a mail program or a web page collapsed its blanks.

    A line that still has two blanks together was not collapsed, so its columns must hold.
    """
    match = None if "  " in line.rstrip() else _COLLAPSED.match(line)
    return _COLUMNS.format(**match.groupdict("")) if match else line


def _parse(line: str, found: Collector) -> Observation | bool:
    line = _in_columns(line)
    if not _LINE.match(line):
        return False
    if not line[47:61].strip():
        return True  # a report of brightness or of the weather alone
    code, equinox, sign = line[44], line[45], line[54]
    if code not in _FORMATS or sign not in "+-":
        message = f"The angle format {quoted(code)} or the sign {quoted(sign)} is not valid."
        raise BadInputError(message)
    layout = _FORMATS[code]
    if layout.first.startswith("D"):
        found.say("assumed", _REFRACTION_UNSTATED)
    sigma = _uncertainty(line[62:64], layout.sigma_unit_arcsec)
    return Observation(
        time=moment(int(line[23:27]), int(line[27:29]), digits(line[29:31]), line[31:40]),
        object=line[:5].strip() or line[6:15].strip(),  # the catalogue number, or the designator
        station=line[16:20],
        sigma_time_s=_uncertainty(line[41:43]),
        sigma_arcsec=sigma and max(sigma, _LEAST_SIGMA_ARCSEC),
        **angles(line[47:54], sign, line[55:61], (layout.first, layout.second), equinox),
    )


def recognises(source: Source) -> bool:
    return has_line(source, _LINE) or has_line(source, _COLLAPSED)


def read(source: Source) -> Observations:
    return read_lines(source, "IOD report", _parse)
