"""A TLE: SGP4 mean elements in TEME, fitted to the observations. Osculating elements never go into one."""

import re
from dataclasses import dataclass

import numpy as np
from sgp4.alpha5 import from_alpha5

from ordet.earth.constants import DAY_S
from ordet.earth.mean_elements import tle_lines, tle_states
from ordet.earth.time import Instant, date_of
from ordet.fitting.dynamics import Sgp4, has_drag
from ordet.fitting.measurements import residuals_of
from ordet.fitting.solver import fit
from ordet.model.errors import OrDetError
from ordet.model.observations import Tle
from ordet.model.solution import Comparison, Solution
from ordet.model.track import Track
from ordet.model.wording import angle_words, distance_words
from ordet.tools.prediction import dated

_UNKNOWN_NUMBER = 99999
_LARGEST_NUMBER = 339999  # Alpha-5's


@dataclass(frozen=True)
class FittedTle:
    tle: Tle
    quality: str  # how well the lines, as rounded, fit the rows


def object_name(comparison: Comparison) -> str:
    return dict(comparison.observations.numbered())[int(comparison.track.row[0])].object


def _identity(comparison: Comparison) -> tuple[int, str]:
    """The catalogue number and the launch designator, where the rows or a known orbit give them."""
    name = object_name(comparison)
    known = comparison.settings.start or comparison.observations.tle
    if known and (not name.isdigit() or name.zfill(5) == known.line1[2:7].strip().zfill(5)):
        return from_alpha5(known.line1[2:7]), known.line1[9:17].strip()
    launch = re.fullmatch(r"(?:\d\d)?(\d\d)-?(\d{3}[A-Z]{1,3})", name, re.ASCII)
    numbered = name.isascii() and name.isdigit() and len(name) <= 6 and int(name) <= _LARGEST_NUMBER
    return int(name) if numbered else _UNKNOWN_NUMBER, launch[1] + launch[2] if launch else ""


def _quality(tle: Tle, track: Track, epoch: Instant) -> str:
    states = (
        tle_states(tle.line1, tle.line2, epoch, track.t_s).reshape(-1, 2, 3) @ track.frame.to_gcrf
    ).reshape(1, -1, 6)
    left = residuals_of(track, states)[0]
    misses = (
        (np.hypot(left.along_arcsec, left.across_arcsec), angle_words, "on the sky"),
        (left.range_km, distance_words, "in range"),
        (left.position_km, distance_words, "in position"),
    )
    sizes = [
        f"{words(float(np.sqrt(np.nanmean(miss**2))))} rms {where}"
        for miss, words, where in misses
        if np.isfinite(miss).any()
    ]
    return f"The TLE fits {len(track)} row{'s' * (len(track) > 1)}" + (
        f" to {' and '.join(sizes)}." if sizes else "."
    )


@np.errstate(all="ignore")
def fit_tle(comparison: Comparison, solution: Solution) -> FittedTle:
    epoch = dated(comparison, "A TLE")
    whole = comparison.track
    if (
        whole.frame.body.name != "earth"
        or solution.elements.period_s is None
        or solution.elements.below_surface
    ):
        raise OrDetError(
            "not-converged",
            "A TLE can hold only a closed orbit of the Earth that clears its surface.",
        )
    if not 1957 <= date_of(epoch.mjd).year <= 2056:
        raise OrDetError("bad-input", "A TLE's epoch must lie in the years 1957 to 2056.")
    track = whole.take(
        np.isin(whole.row, solution.rows) & ~np.isin(whole.row, solution.rejected_rows or ())
    )
    tick_s = 1e-8 * DAY_S  # of the epoch's last digit
    t0_s = np.floor(epoch.second / tick_s) * tick_s - epoch.second
    model = Sgp4(
        whole.frame, t0_s, long_arc=len(track.passes) > 1, drag=has_drag(solution.state, track)
    )
    found = fit(model, track, model.matching(solution.state))
    if found is None:
        raise OrDetError(
            "not-converged", "SGP4 cannot follow this orbit, so there is no TLE for it."
        )
    line1, line2 = tle_lines(
        epoch.plus(t0_s), found.x[:6], float(found.x[6]) * model.drag, *_identity(comparison)
    )
    if len(line1) != 69 or len(line2) != 69:
        raise OrDetError("not-converged", "This orbit's elements do not fit the columns of a TLE.")
    tle = Tle(line1, line2, object_name(comparison))
    return FittedTle(tle, _quality(tle, track, epoch))
