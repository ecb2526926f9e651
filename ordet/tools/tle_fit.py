"""A TLE: SGP4's mean elements, fitted to the observations. Osculating ones never go into it."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from sgp4.alpha5 import from_alpha5

from ordet.earth.constants import DAY_S
from ordet.earth.time import Instant, date_of
from ordet.fitting.solver import fit
from ordet.measuring.misfit import residuals_of
from ordet.model.errors import BadInputError, OrDetError
from ordet.model.motion import STATE
from ordet.model.observations import Tle
from ordet.model.parameters import Role
from ordet.model.solution import Comparison, Solution
from ordet.model.spread import Cloud
from ordet.model.track import Track
from ordet.model.wording import angle_words, distance_words
from ordet.motion.forces.drag import drag_role
from ordet.motion.sgp4 import B_STAR, Sgp4
from ordet.motion.tle_lines import tle_lines
from ordet.tools.prediction import dated

_MOST_STEPS = 40
_UNKNOWN_NUMBER = 99999
_LARGEST_NUMBER = 339999  # Alpha-5's
_YEARS = range(1957, 2057)  # which two digits can name
_LAST_DIGIT_S = 1e-8 * DAY_S  # of the epoch
_DESIGNATOR = re.compile(r"(?:\d\d)?(\d\d)-?(\d{3}[A-Z]{1,3})", re.ASCII)  # 1998-067A, or 98067A


@dataclass(frozen=True)
class FittedTle:
    tle: Tle
    quality: str  # how well the lines, as rounded, fit the rows


class _Identity(NamedTuple):
    number: int
    designator: str


def object_name(comparison: Comparison) -> str:
    return dict(comparison.observations.numbered())[int(comparison.track.row[0])].object


def _known_tle(comparison: Comparison) -> Tle | None:
    """One that came with the rows or started the fit, unless the rows are of another object."""
    name, known = object_name(comparison), comparison.settings.start or comparison.observations.tle
    if known and name.isdigit() and name.zfill(5) != known.number.zfill(5):
        return None
    return known


def _identity(comparison: Comparison) -> _Identity:
    if known := _known_tle(comparison):
        return _Identity(from_alpha5(known.number.zfill(5)), known.designator)
    name = object_name(comparison)
    if launch := _DESIGNATOR.fullmatch(name):
        return _Identity(_UNKNOWN_NUMBER, "".join(launch.groups()))
    is_number = re.fullmatch("[0-9]{1,6}", name) and int(name) <= _LARGEST_NUMBER
    return _Identity(int(name) if is_number else _UNKNOWN_NUMBER, "")


def _quality(tle: Tle, track: Track) -> str:
    states = Sgp4.of_tle(tle, track.frame.axes).states(track.t_s)
    (left,) = residuals_of(track, states[None])
    sizes = [
        f"{words(float(np.sqrt(np.nanmean(miss**2))))} rms {where}"
        for miss, words, where in (
            (left.sky_arcsec, angle_words, "on the sky"),
            (left.range_km, distance_words, "in range"),
            (left.position_km, distance_words, "in position"),
        )
        if np.isfinite(miss).any()
    ]
    fits = f"The TLE fits {len(track)} {'row' if len(track) == 1 else 'rows'}"
    return f"{fits} to {' and '.join(sizes)}." if sizes else f"{fits}."


def _first_guess(comparison: Comparison, solution: Solution, track: Track, epoch: Instant) -> Sgp4:
    t0_s = math.floor(epoch.second / _LAST_DIGIT_S) * _LAST_DIGIT_S - epoch.second
    drag = drag_role(solution.state, track.span_s)
    motion = Sgp4.through(solution.state, t0_s, track.frame.axes, drag)
    if isinstance(solution.motion, Sgp4):
        motion = motion.changed(B_STAR, value=solution.motion.parameters[B_STAR].value)
    known = _known_tle(comparison)
    if known and drag is Role.FIXED:  # the rows cannot show drag, but the old elements knew it
        b_star = Sgp4.of_tle(known, track.frame.axes).parameters[B_STAR].value
        motion = motion.changed(B_STAR, value=b_star)
    return motion.changed(STATE, long_arc=len(track.passes) > 1)


@np.errstate(all="ignore")
def fit_tle(comparison: Comparison, solution: Solution) -> FittedTle:
    epoch, whole, elements = dated(comparison, "A TLE"), comparison.track, solution.elements
    if isinstance(solution.motion, Sgp4) and solution.motion.tle:
        return FittedTle(solution.motion.tle, "The TLE is the one that was read.")
    if not whole.regime.is_earth or elements.period_s is None or elements.below_surface:
        message = "A TLE can hold only a closed orbit of the Earth that clears its surface."
        raise OrDetError("not-converged", message)
    if date_of(epoch.mjd).year not in _YEARS:
        raise BadInputError(f"A TLE's epoch must lie in the years {_YEARS[0]} to {_YEARS[-1]}.")

    kept = np.setdiff1d(solution.rows, solution.rejected_rows or ())
    track = whole.take(np.isin(whole.row, kept))
    # A fit would leave a cloud's orbit for one that follows the rows' noise.
    most_steps = 0 if isinstance(solution.spread, Cloud) else _MOST_STEPS
    found = fit(_first_guess(comparison, solution, track, epoch), track, most_steps=most_steps)
    if found is None:
        message = "SGP4 cannot follow this orbit, so there is no TLE for it."
        raise OrDetError("not-converged", message)
    motion = found.motion
    b_star = motion.parameters[B_STAR].value.item()
    lines = tle_lines(epoch.plus(motion.t0_s), motion.start, b_star, *_identity(comparison))
    tle = Tle(*lines, object_name(comparison))
    return FittedTle(tle, _quality(tle, track))
