"""Two-line element sets as input: a known orbit."""

import re
from typing import Any

import numpy as np
from sgp4.io import compute_checksum

from ordet.formats.collect import Collector, at_line
from ordet.formats.source import Source
from ordet.model.errors import BadInputError, Remedy, quoted
from ordet.model.observations import POSITION, VELOCITY, Observation, Observations, Tle
from ordet.motion.sgp4 import tle_epoch, tle_teme_state

_LINE_1 = re.compile(
    r"1 [\w ]{5}. .{8} "  # catalogue number, classification and designator
    r"\d\d[\d ]{3}\.[\d ]{8} "  # epoch
    r"[ +0-]\.\d{8} [ +-][\d ]{5}[ +-]\d "  # two derivatives of the mean motion
    r"[ +-][\d ]{5}[ +-]\d "  # B*
    r"[\d ] [\d ]{4}\d",  # ephemeris type, set number and checksum
    re.ASCII,
)
_LINE_2 = re.compile(
    r"2 [\w ]{5} "  # catalogue number
    r"[\d ]{3}\.\d{4} [\d ]{3}\.\d{4} [\d ]{7} "  # inclination, node and eccentricity
    r"[\d ]{3}\.\d{4} [\d ]{3}\.\d{4} "  # argument of perigee and mean anomaly
    r"[\d ]{2}\.\d{8}[\d ]{5}\d",  # mean motion, revolution number and checksum
    re.ASCII,
)
# Either line, even with its blanks out of place.
_LOOSE_LINE = re.compile(
    r"\s*(1 +\w{1,5}[UCS ] .*\d{5}\.\d{6}|2 +\w{1,5} +\d+\.\d{4} +\d+\.\d{4} )"
)
_CATALOGUE_NUMBER = slice(2, 7)
_CHECKSUM = 68


def is_tle_line(line: str) -> bool:
    return _LOOSE_LINE.match(line) is not None


def checked_tle(line1: str, line2: str, name: str = "") -> Tle:
    lines = line1.strip(), line2.strip()
    for number, (pattern, line) in enumerate(zip((_LINE_1, _LINE_2), lines, strict=True), 1):
        if not line.isascii() or not pattern.fullmatch(line):
            raise BadInputError(
                f"Line {number} of the TLE does not follow its 69 columns. "
                "Copy it again with its blanks."
            )
        if compute_checksum(line) != int(line[_CHECKSUM]):
            raise BadInputError(
                f"The checksum of line {number} of the TLE is wrong, so a digit has been changed."
            )
    if lines[0][_CATALOGUE_NUMBER] != lines[1][_CATALOGUE_NUMBER]:
        raise BadInputError("The two lines of the TLE are of different objects.")
    tle = Tle(*lines, name.strip().removeprefix("0 ").split("  ")[0])
    if not np.isfinite(tle_teme_state(tle)).all():
        raise BadInputError(
            "SGP4 cannot run this TLE: its orbit is inside the Earth or is no ellipse."
        )
    return tle


def tles_in(lines: list[str]) -> list[Tle]:
    numbers = [number for number, line in enumerate(lines, 1) if line.strip()]
    filled = ["", *(line.strip() for line in lines if line.strip()), ""]
    found = []
    for k, number in enumerate(numbers):
        before, line, after = filled[k : k + 3]
        if is_tle_line(line) and line[0] == "1":
            name = "" if is_tle_line(before) else before.lstrip("# ")
            with at_line(number):
                found.append(checked_tle(line, after, name))
    return found


def first_tle(lines: list[str]) -> Tle | None:
    """One that comes with observations, if it is sound."""
    try:
        return next(iter(tles_in(lines)), None)
    except BadInputError:
        return None


def read_tle(source: Source) -> Tle:
    """The only TLE in a file, or the one of the chosen object."""
    tles = tles_in(source.lines)
    if not tles:
        raise BadInputError("The file holds no TLE.")
    wanted = (source.settings.object or "").lstrip("0")
    if len(tles) > 1 and wanted:
        tles = [tle for tle in tles if wanted in (tle.name, tle.number.lstrip("0"))]
        if not tles:
            raise BadInputError(f"The file holds no TLE of the object {quoted(wanted)}.")
    if len({tle.number for tle in tles}) > 1:
        message = "The file holds TLEs of several objects. Pick one."
        raise BadInputError(message, remedy=Remedy.by("object"))
    return max(tles, key=tle_epoch)


def recognises(source: Source) -> bool:
    has_csv_rows = any(line.count(",") > 1 and line[0].isdigit() for line in source.head)
    return not has_csv_rows and any(map(is_tle_line, source.head))


def read(source: Source) -> Observations:
    """Each TLE as the state that SGP4 gives at its epoch."""
    found = Collector("TLE file")
    tles = tles_in(source.lines)
    for number, tle in source.through(tles):
        state = tle_teme_state(tle).tolist()
        values: dict[str, Any] = dict(zip(POSITION + VELOCITY, state, strict=True))
        row = Observation(time=tle_epoch(tle), object=tle.number, frame="teme", **values)
        found.add(row, number)
    return found.finish(tle=tles[0] if len(tles) == 1 else None, element_sets=tuple(tles))
