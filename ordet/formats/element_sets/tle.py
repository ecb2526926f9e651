"""Two-line element sets as input: a known orbit."""

import re
from typing import Any

import numpy as np
from sgp4.api import WGS72, Satrec
from sgp4.io import compute_checksum

from ordet.earth.mean_elements import teme_states, tle_epoch
from ordet.formats.collect import Collector, at_line
from ordet.formats.source import Source
from ordet.model.errors import BadInputError
from ordet.model.observations import POSITION, VELOCITY, Observation, Observations, Tle

_LINES = (
    re.compile(
        r"1 [\w ]{5}. .{8} \d\d[\d ]{3}\.[\d ]{8} [ +0-]\.\d{8} [ +-][\d ]{5}[ +-]\d [ +-][\d ]{5}[ +-]\d [\d ] "
        r"[\d ]{4}\d",
        re.ASCII,
    ),
    re.compile(
        r"2 [\w ]{5} [\d ]{3}\.\d{4} [\d ]{3}\.\d{4} [\d ]{7} [\d ]{3}\.\d{4} [\d ]{3}\.\d{4} [\d "
        r"]{2}\.\d{8}[\d ]{5}\d",
        re.ASCII,
    ),
)


def is_tle_line(line: str) -> bool:
    return (
        re.match(r"\s*(1 +\w{1,5}[UCS ] .*\d{5}\.\d{6}|2 +\w{1,5} +\d+\.\d{4} +\d+\.\d{4} )", line)
        is not None
    )


def checked_tle(line1: str, line2: str, name: str = "") -> Tle:
    lines = line1.strip(), line2.strip()
    for number, (pattern, line) in enumerate(zip(_LINES, lines, strict=True), 1):
        if not line.isascii() or not pattern.fullmatch(line):
            raise BadInputError(
                f"Line {number} of the TLE does not follow its 69 columns. Copy it again with its blanks."
            )
        if compute_checksum(line) != int(line[68]):
            raise BadInputError(
                f"The checksum of line {number} of the TLE is wrong, so a digit has been changed."
            )
    if lines[0][2:7] != lines[1][2:7]:
        raise BadInputError("The two lines of the TLE are of different objects.")
    if not np.isfinite(
        teme_states(Satrec.twoline2rv(*lines, WGS72), tle_epoch(*lines), np.zeros(1))
    ).all():
        raise BadInputError(
            "SGP4 cannot run this TLE: its orbit is inside the Earth or is no ellipse."
        )
    return Tle(*lines, name.strip().removeprefix("0 ").split("  ")[0])


def tles_in(lines: list[str]) -> list[Tle]:
    filled = [(number, line.strip()) for number, line in enumerate(lines, 1) if line.strip()]
    found = []
    for k, (number, line) in enumerate(filled):
        if is_tle_line(line) and line[0] == "1":
            before = filled[k - 1][1] if k and not is_tle_line(filled[k - 1][1]) else ""
            with at_line(number):
                found.append(
                    checked_tle(
                        line, filled[k + 1][1] if k + 1 < len(filled) else "", before.lstrip("# ")
                    )
                )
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
    wanted = (source.settings.object or "").lstrip("0")
    chosen = (
        [tle for tle in tles if wanted in (tle.name, tle.line1[2:7].lstrip("0 "))]
        if len(tles) > 1 and wanted
        else tles
    )
    if len({tle.line1[2:7] for tle in chosen}) != 1:
        raise BadInputError(
            "The file holds TLEs of several objects. Pick one (--object)."
            if tles
            else "The file holds no TLE."
        )
    return max(chosen, key=lambda tle: tle_epoch(tle.line1, tle.line2))


def recognises(source: Source) -> bool:
    return any(map(is_tle_line, source.head)) and not any(
        line.count(",") > 1 and line[0].isdigit() for line in source.head
    )


def read(source: Source) -> Observations:
    """Each TLE as the state that SGP4 gives at its epoch."""
    found = Collector("TLE file")
    tles = tles_in(source.lines)
    for number, tle in source.through(tles):
        epoch = tle_epoch(tle.line1, tle.line2)
        state = teme_states(Satrec.twoline2rv(tle.line1, tle.line2, WGS72), epoch, np.zeros(1))[0]
        values: dict[str, Any] = dict(zip(POSITION + VELOCITY, state.tolist(), strict=True))
        found.add(
            Observation(time=epoch, object=tle.line1[2:7].strip(), frame="teme", **values), number
        )
    return found.finish(tle=tles[0] if len(tles) == 1 else None)
