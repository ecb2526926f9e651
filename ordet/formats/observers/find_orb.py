"""Find_Orb's directives, which stand between MPC lines and hold for the lines below them.

Each begins with # or with COM.

| Directive                                  | Outcome                                        |
|--------------------------------------------|------------------------------------------------|
| toffset SECONDS                            | added to the times                             |
| time TIME                                  | the time of the next line                      |
| coord epoch YEAR, or apparent              | the axes                                       |
| suppress_obs ... include_obs               | read, but left out of the fit                  |
| ignore obs ... end ignore obs              | left out, with a warning                       |
| Posn sigma, Weight, Time sigma             | the accuracy, until override_sigma or _weight  |
| Sigmas, RA/dec, Combine all, = DESIGNATION | not applied, with a warning                    |
| Mag sigma, comet, relax_xyz                | no bearing                                     |
"""

import re
from dataclasses import dataclass
from typing import Any

import erfa

from ordet.earth.time import Instant
from ordet.formats.collect import Collector
from ordet.formats.observers.reports import merged_sigma
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import YEARS, parse_time
from ordet.model.errors import BadInputError, quoted

_DIRECTIVE = re.compile(
    r"(?:#|COM )(toffset|coord epoch|suppress_obs|include_obs|ignore obs|Posn sigma|Weight"
    r"|Time sigma|override_sigma|override_weight|Sigmas|RA/dec|Combine all|=|time(?= +\w*\d))"
    r"(?!\w)(.*)"
)
_NOT_APPLIED = ("Sigmas", "RA/dec", "Combine all", "=")
_FRAME_OF_YEAR = {
    2000: "j2000",
    2050: "j2050",
    1950: "b1950",
    1900: "b1900",
    1875: "b1875",
    1855: "b1855",
    0: "mean-of-date",
}
_SIGMAS = re.compile(r"(\d*\.?\d+)(?:[ x]+(\d*\.?\d+))? *([um'd]?)(?: +[+-]?[\d.]+)?")
_SIGMA_UNIT_ARCSEC = {"": 1.0, "u": 1e-6, "m": 1e-3, "'": 60.0, "d": 3600.0}
_MOST_OFFSET_S = 1e9  # thirty years, which keeps any time within the calendar
_APPARENT = (
    "Apparent places (coord epoch apparent) are taken on the true axes of date. "
    "Their aberration is not taken out."
)


def sigma_arcsec(text: str) -> float | None:
    """Read one sigma, or merge the two axes of an error ellipse, whose tilt is ignored."""
    if not (match := _SIGMAS.fullmatch(text.strip())):
        return None
    size = _SIGMA_UNIT_ARCSEC[match[3]]
    return merged_sigma(*(size * float(axis) for axis in match.group(1, 2) if axis))


def _first_number(text: str) -> float:
    """Read the number at the start of the text, and ignore any remark after it."""
    return parse_number(text.partition(" ")[0])


@dataclass
class Directives:
    """The Find_Orb directives that are in force at the current line."""

    used: bool = True
    ignoring: bool = False
    sigma_arcsec: float | None = None
    sigma_time_s: float | None = None
    # These two are None after a directive that could not be read.
    _offset_s: float | None = 0.0
    _axes: str | float | None = "j2000"  # a frame, or the year of an equinox that has none
    _next_time: Instant | None = None

    def follow(self, line: str, found: Collector) -> bool:
        """Apply the line if it is a directive. Return True for a directive or an ignored line."""
        if self.ignoring:
            self.ignoring = "end ignore obs" not in line
            return True
        if not (match := _DIRECTIVE.match(line)):
            return False
        name, value = match[1], match[2].strip()
        if name in _NOT_APPLIED:
            found.say("dropped", f"Find_Orb's directive {quoted(name)} is not applied.")
        elif name == "ignore obs":
            self.ignoring = True
            found.say("dropped", "The lines under “ignore obs” are left out.")
        elif name in ("suppress_obs", "include_obs"):
            self.used = name == "include_obs"
        elif name == "toffset":
            self._set_offset(value)
        elif name == "time":
            self._next_time = parse_time(value)
        elif name == "coord epoch":
            self._set_axes(value, found)
        else:
            self._set_accuracy(name, value)
        return True

    def _set_offset(self, value: str) -> None:
        self._offset_s = None
        offset_s = _first_number(value)
        if abs(offset_s) > _MOST_OFFSET_S:
            raise BadInputError(f"{quoted(value)} is too many seconds for a toffset.")
        self._offset_s = offset_s

    def _set_axes(self, value: str, found: Collector) -> None:
        self._axes = None
        if value.startswith("a"):
            self._axes = "date"
            found.say("assumed", _APPARENT)
            return
        year = _first_number(value.lstrip("BJ"))
        if year in _FRAME_OF_YEAR:
            self._axes = _FRAME_OF_YEAR[int(year)]
        elif int(year) in YEARS:
            self._axes = year
            found.say("assumed", f"Places of the equinox {year:g} are precessed to J2000.")
        else:
            raise BadInputError(f"{quoted(value)} is not the year of an equinox.")

    def _set_accuracy(self, name: str, value: str) -> None:
        if name == "Time sigma":
            self.sigma_time_s = _first_number(value)
        elif name == "Weight":
            weight = _first_number(value)
            self.sigma_arcsec = 1 / weight if weight > 0 else None
        elif name == "Posn sigma":
            if not _SIGMAS.fullmatch(value):
                raise BadInputError(f"{quoted(value)} is not one or two sigmas in arcseconds.")
            self.sigma_arcsec = sigma_arcsec(value)
        else:
            self.sigma_arcsec = self.sigma_time_s = None

    def time(self, written: Instant) -> Instant:
        time, self._next_time = self._next_time or written, None
        if self._offset_s is None:
            raise BadInputError("The toffset above it could not be read.")
        return time.plus(self._offset_s) if self._offset_s else time

    def place(self, ra_deg: float, dec_deg: float) -> dict[str, Any]:
        """Return RA and Dec with the frame that is in force, as fields of an observation."""
        if self._axes is None:
            raise BadInputError("The coord epoch above it could not be read.")
        if isinstance(self._axes, str):
            return {"ra_deg": ra_deg, "dec_deg": dec_deg, "frame": self._axes}
        to_that_year = erfa.pmat06(*erfa.epj2jd(self._axes))
        ra, dec = erfa.c2s(erfa.s2c(ra_deg * erfa.DD2R, dec_deg * erfa.DD2R) @ to_that_year)
        ra_deg, dec_deg = float(ra * erfa.DR2D % 360), float(dec * erfa.DR2D)
        return {"ra_deg": ra_deg, "dec_deg": dec_deg, "frame": "j2000"}
