"""A TLE or an OMM: SGP4's mean elements, fitted to the observations. Never osculating ones."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ordet.adapter.solution import Comparison, Solution
from ordet.earth.constants import DAY_S
from ordet.earth.time import Instant
from ordet.estimation.batch import Fit, fit
from ordet.measurements.residuals import residuals_of
from ordet.measurements.track import Track
from ordet.model.element_sets import ElementSet, Omm, Tle
from ordet.model.errors import OrDetError
from ordet.model.object_names import catalogue_number
from ordet.model.parameters import Role
from ordet.model.phrase import Phrase
from ordet.model.propagator import STATE
from ordet.model.state_uncertainty import Cloud
from ordet.model.wording import listed
from ordet.propagation.forces.drag import drag_role
from ordet.propagation.sgp4 import B_STAR, Sgp4
from ordet.propagation.tle_lines import (
    LARGEST_NUMBER,
    TICKS_A_DAY,
    UNKNOWN_NUMBER,
    as_omm,
    as_tle,
    omm_of,
)
from ordet.tools.element_sets.identity import identity_of, known_elements
from ordet.tools.predict.observing import dated

_MOST_STEPS = 40
_LAST_DIGIT_S = DAY_S / TICKS_A_DAY  # of a TLE's epoch


@dataclass(frozen=True)
class FittedTle:
    tle: Tle
    quality: str  # how well the lines, as rounded, fit the rows


def _kind(elements: ElementSet) -> str:
    return "TLE" if isinstance(elements, Tle) else "OMM"


def _quality(tle: ElementSet, found: Fit) -> str:
    track, kept = found.track, found.kept
    states = Sgp4.of_tle(tle, track.frame.axes).states(track.t_s)
    (left,) = residuals_of(track, states[None])
    sizes = [f"{Phrase(rms)} rms in {title}" for title, rms in left.rms_words(kept).items()]
    fits = f"The {_kind(tle)} fits {len(track)} {'row' if len(track) == 1 else 'rows'}"
    return f"{fits} to {listed(sizes)}." if sizes else f"{fits}."


def _to_own_epoch_s(epoch: Instant) -> float:
    """Return the time from the solution's epoch to the nearest that a TLE can name."""
    if epoch.second >= DAY_S:  # a leap second, which SGP4's clock does not have
        return Instant(epoch.mjd + 1, 0.0).since(epoch)
    return math.floor(epoch.second / _LAST_DIGIT_S) * _LAST_DIGIT_S - epoch.second


def _first_guess(comparison: Comparison, solution: Solution, track: Track, epoch: Instant) -> Sgp4:
    t0_s = _to_own_epoch_s(epoch)
    drag = drag_role(solution.state, track.span_s)
    propagator = Sgp4.through(solution.state, t0_s, track.frame.axes, drag)
    if isinstance(solution.propagator, Sgp4):
        propagator = propagator.changed(B_STAR, value=solution.propagator.parameters[B_STAR].value)
    known = known_elements(comparison)
    if known and drag is Role.FIXED:  # the rows cannot show drag, but the old elements knew it
        b_star = Sgp4.of_tle(known, track.frame.axes).parameters[B_STAR].value
        propagator = propagator.changed(B_STAR, value=b_star)
    return propagator.changed(STATE, long_arc=len(track.passes) > 1)


@np.errstate(all="ignore")
def _fitted(comparison: Comparison, solution: Solution, kind: str) -> tuple[Omm, Fit]:
    """Return the elements and their fit. `kind` is "A TLE" or "An OMM"."""
    epoch, whole, elements = dated(comparison, kind), comparison.track, solution.elements
    if not whole.regime.is_earth or elements.period_s is None or elements.below_surface:
        message = f"{kind} can hold only a closed orbit of the Earth that clears its surface."
        raise OrDetError("not-converged", message)

    # It starts from the noise and the biases that the solution has.
    kept = solution.fit.kept if solution.fit else np.ones_like(whole.measured)
    own = np.isin(whole.row, solution.rows) & (kept & whole.measured).any(axis=1)
    track = solution.residuals.track.take(own)
    # A fit would leave a cloud's orbit for one that follows the rows' noise.
    most_steps = 0 if isinstance(solution.state_uncertainty, Cloud) else _MOST_STEPS
    start = _first_guess(comparison, solution, track, epoch)
    found = fit(start, track, kept=kept[own], most_steps=most_steps)
    if found is None:
        message = "SGP4 cannot follow this orbit, so it has no mean elements."
        raise OrDetError("not-converged", message)
    propagator = found.propagator
    b_star = propagator.parameters[B_STAR].value.item()
    number, designator, name = identity_of(comparison)
    time = epoch.plus(propagator.t0_s)
    time = time._replace(second=round(time.second, 6))  # a TLE's last digit is 864 µs
    return replace(omm_of(time, propagator.start, b_star, number, designator), name=name), found


def _as_read(solution: Solution) -> ElementSet | None:
    return solution.propagator.tle if isinstance(solution.propagator, Sgp4) else None


def _lost_number(elements: ElementSet) -> str:
    if (catalogue_number(elements.number) or 0) <= LARGEST_NUMBER:
        return ""
    return (
        f" A TLE cannot hold the number {elements.number}, so it has {UNKNOWN_NUMBER}."
        " An OMM keeps it."
    )


def fit_tle(comparison: Comparison, solution: Solution) -> FittedTle:
    read = _as_read(solution)
    if isinstance(read, Tle):
        return FittedTle(read, "The TLE is the one that was read.")
    if read:
        quality = "The TLE is the OMM that was read, rounded to its columns."
        return FittedTle(as_tle(read), quality + _lost_number(read))
    omm, found = _fitted(comparison, solution, "A TLE")
    tle = as_tle(omm)
    return FittedTle(tle, _quality(tle, found) + _lost_number(omm))


def fit_omm(comparison: Comparison, solution: Solution) -> tuple[Omm, str]:
    """Return the mean elements, and a sentence on how well they fit the rows."""
    if read := _as_read(solution):
        return as_omm(read), f"The elements are those of the {_kind(read)} that was read."
    omm, found = _fitted(comparison, solution, "An OMM")
    return omm, _quality(omm, found)
