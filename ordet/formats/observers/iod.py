"""IOD reports (George Lewis), one line an observation."""

import re

from ordet.formats.collect import Collector
from ordet.formats.observers.reports import angles, count_lines, digits, moment, read_lines
from ordet.formats.source import Source
from ordet.model.errors import BadInputError, quoted
from ordet.model.observations import Observation, Observations

_LINE = re.compile(r"[\w ]{5} [\d ]{2} [\w ]{6} \w{4} . \d{8}[\d ]{9} ")
# By angle format: the two layouts, and the unit of the uncertainty in arcseconds.
_FORMATS = {
    "1": ("HHMMSSs", "DDMMSS", 1),
    "2": ("HHMMmmm", "DDMMmm", 60),
    "3": ("HHMMmmm", "DDdddd", 3600),
    "4": ("DDDMMSS", "DDMMSS", 1),
    "5": ("DDDMMmm", "DDMMmm", 60),
    "6": ("DDDdddd", "DDdddd", 3600),
    "7": ("HHMMSSs", "DDdddd", 3600),
}


def _uncertainty(code: str, unit: float = 1.0) -> float | None:
    """MX stands for M × 10^(X - 8)."""
    return (
        round(int(code[0]) * 10.0 ** (int(code[1]) - 8) * unit, 12)
        if re.fullmatch(r"[1-9][0-9]", code)
        else None
    )


def _parse(line: str, found: Collector) -> Observation | bool:
    if not _LINE.match(line):
        return False
    if not line[47:61].strip():
        return True  # a report of brightness or of the weather alone
    if line[44] not in _FORMATS or line[54] not in "+-":
        raise BadInputError(
            f"The angle format {quoted(line[44])} or the sign {quoted(line[54])} is not valid."
        )
    first, second, unit = _FORMATS[line[44]]
    if first[0] == "D":
        found.say(
            "assumed",
            "IOD does not say whether elevations are corrected for refraction. They are taken as corrected.",
        )
    sigma = _uncertainty(line[62:64], unit)
    return Observation(
        time=moment(int(line[23:27]), int(line[27:29]), digits(line[29:31]), line[31:40]),
        object=line[:5].strip() or line[6:15].strip(),
        station=line[16:20],
        sigma_time_s=_uncertainty(line[41:43]),
        sigma_arcsec=sigma and max(sigma, 1e-6),
        **angles(line[47:54], line[54], line[55:61], (first, second), line[45]),
    )


def recognises(source: Source) -> bool:
    return count_lines(source, _LINE) > 0


def read(source: Source) -> Observations:
    return read_lines(source, "IOD report", _parse)
