"""A TLE or an OMM: SGP4's mean elements, fitted to an orbit's path. Never osculating ones."""

import math
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar, cast

import numpy as np

from ordet.adapter.solution import Comparison, Solution
from ordet.earth.constants import DAY_S
from ordet.earth.time import Instant
from ordet.estimation.batch import fit
from ordet.measurements.residuals import residuals_of
from ordet.measurements.track import Track
from ordet.model.element_sets import ElementSet, Omm, Tle
from ordet.model.errors import OrDetError
from ordet.model.object_names import catalogue_number
from ordet.model.parameters import Role
from ordet.model.phrase import Phrase
from ordet.model.propagator import STATE
from ordet.model.wording import figures, listed
from ordet.propagation.forces.drag import Drag
from ordet.propagation.kepler import Kepler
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
from ordet.twobody.vectors import Array, norm

_LAST_DIGIT_S = DAY_S / TICKS_A_DAY  # of a TLE's epoch
_LONGEST_BEFORE_S = 3 * DAY_S  # One B* follows a low orbit for about so long.
_POINTS = 400  # of the path that is fitted
_PATH_SIGMA_KM = 1.0
_FAR_KM = 30.0  # more than SGP4 misses any usual orbit by

Elements = TypeVar("Elements", Tle, Omm)


class Fitted(NamedTuple, Generic[Elements]):
    elements: Elements
    quality: str  # how well they follow the orbit and fit the rows, as they are rounded
    is_new: bool = True  # or else they are the ones that were read


class _Path(NamedTuple):
    """This holds the positions of the orbit to which the mean elements are fitted."""

    t_s: Array
    r_km: Array


class _AsItStands(Sgp4):
    """This is SGP4 with no allowance for its model error, which the fit is to minimise."""

    @property
    def error_km(self) -> float:
        return 0.0


def _kind(elements: ElementSet) -> str:
    return "TLE" if isinstance(elements, Tle) else "OMM"


def _quality(elements: ElementSet, solution: Solution, path: _Path) -> str:
    track = solution.residuals.track
    propagator, epoch = Sgp4.of_tle(elements, track.frame.axes), track.frame.axes.epoch
    apart_km = float(norm(propagator.states(path.t_s)[:, :3] - path.r_km).max())
    first, last = (epoch.plus(t_s).plain(0)[:-3] for t_s in path.t_s[[0, -1]].tolist())
    follows = f"The {_kind(elements)} keeps within {figures(apart_km)} km of the orbit"
    follows += f" from {first} to {last} UTC" * (first != last)
    if apart_km > _FAR_KM:
        follows += ". That is poor, but SGP4 can follow this motion no better"
    within = (track.t_s >= path.t_s[0]) & (track.t_s <= path.t_s[-1])
    own = within & np.isin(track.row, solution.rows) & (solution.kept & track.measured).any(axis=1)
    if not own.any():
        return f"{follows}."
    (left,) = residuals_of(track.take(own), propagator.states(track.t_s[own])[None])
    rms = left.rms_words(solution.kept[own])
    sizes = listed([f"{Phrase(size)} rms in {title}" for title, size in rms.items()])
    return f"{follows}. It fits {own.sum()} {'row' if own.sum() == 1 else 'rows'} to {sizes}."


def _own_epoch(time: Instant) -> Instant:
    """Return the last time up to this one that a TLE can name."""
    if time.second >= DAY_S:  # a leap second, which SGP4's clock does not have
        return Instant(time.mjd + 1, 0.0)
    ticks = math.floor(round(time.second / _LAST_DIGIT_S, 3))
    return Instant(time.mjd, round(ticks * _LAST_DIGIT_S, 6))


def _path_of(solution: Solution, t0_s: float) -> _Path:
    """Return the path from the rows before the epoch to a day after it.

    SGP4 would soon part from two-body motion, so of that it follows only the span of the rows.
    """
    rows_s = solution.residuals.track.t_s
    first_s, last_s = min(max(rows_s[0], t0_s - _LONGEST_BEFORE_S), t0_s), t0_s
    if not isinstance(solution.propagator, Kepler):
        last_s += DAY_S
    t_s = np.linspace(first_s - 1, last_s + 1, _POINTS)  # Even a lone state has a velocity.
    r_km = solution.propagator.states(t_s)[:, :3]
    aloft = np.isfinite(r_km).all(axis=1)
    return _Path(t_s[aloft], r_km[aloft])


def _as_track(path: _Path, like: Track) -> Track:
    """Return a path as rows of positions, all as good as each other."""
    rows = like.take(np.zeros(len(path.t_s), int)).only().observing(position=path.r_km)
    noise = rows.noise.with_biases_as_noise()
    noise = noise.starting_at(np.full_like(noise.sigma, _PATH_SIGMA_KM))
    none, ones = np.zeros_like(noise.sigma), np.ones_like(noise.sigma)
    noise = replace(noise, time_s=none[:, 0], pass_sigma=none, weight=ones)
    return replace(rows, t_s=path.t_s, noise=noise, corrections=(), stated=None)


def _shows_drag(solution: Solution) -> bool:
    blocks = solution.propagator.parameters.blocks
    is_fitted = any(one.name in (B_STAR, Drag.name) and one.role is Role.FITTED for one in blocks)
    return is_fitted and solution.propagator.decay_per_s > 0


def _through_path(solution: Solution, t0_s: float, path: _Path, b_star: float) -> Sgp4 | None:
    """Fit SGP4 to the path. B* is fitted too where the rows show drag, which is never negative."""
    state = solution.propagator.state_at(t0_s)
    if not (len(path.t_s) and np.isfinite(state).all()):
        return None
    track = _as_track(path, solution.residuals.track)
    for drag in [Role.FITTED] * _shows_drag(solution) + [Role.FIXED]:
        start = _AsItStands.through(state, t0_s, track.frame.axes, drag).changed(
            STATE, long_arc=True
        )
        found = fit(start.changed(B_STAR, value=np.array([b_star])), track)
        if found and (drag is Role.FIXED or found.propagator.parameters[B_STAR].value > 0):
            return cast("Sgp4", found.propagator)
    return None


@np.errstate(all="ignore")
def _fitted(
    comparison: Comparison, solution: Solution, t_s: float | None, kind: str
) -> tuple[Omm, _Path]:
    """Return elements at a time, or else at the last row. `kind` is "A TLE" or "An OMM"."""
    epoch, track, elements = dated(comparison, kind), comparison.track, solution.elements
    if not track.regime.is_earth or elements.period_s is None or elements.below_surface:
        message = f"{kind} can hold only a closed orbit of the Earth that clears its surface."
        raise OrDetError("not-converged", message)
    time = _own_epoch(epoch.plus(float(track.t_s[-1] if t_s is None else t_s)))
    path = _path_of(solution, time.since(epoch))
    known = known_elements(comparison)  # If the rows cannot show drag, old elements may know it.
    propagator = _through_path(
        solution, time.since(epoch), path, as_omm(known).b_star if known else 0
    )
    if propagator is None:
        message = "SGP4 cannot follow this orbit at that time, so it has no mean elements."
        raise OrDetError("not-converged", message)
    b_star = propagator.parameters[B_STAR].value.item()
    number, designator, name = identity_of(comparison)
    return replace(omm_of(time, propagator.start, b_star, number, designator), name=name), path


def _as_read(solution: Solution, t_s: float | None) -> ElementSet | None:
    is_unchanged = t_s is None and isinstance(solution.propagator, Sgp4)
    return cast("Sgp4", solution.propagator).tle if is_unchanged else None


def _lost_number(elements: ElementSet) -> str:
    if (catalogue_number(elements.number) or 0) <= LARGEST_NUMBER:
        return ""
    return (
        f" A TLE cannot hold the number {elements.number}, so it has {UNKNOWN_NUMBER}."
        " An OMM keeps it."
    )


def fit_tle(comparison: Comparison, solution: Solution, t_s: float | None = None) -> Fitted[Tle]:
    """Return a TLE whose epoch is so long after the solution's, or else at the last row."""
    read = _as_read(solution, t_s)
    if isinstance(read, Tle):
        return Fitted(read, "The TLE is the one that was read.", is_new=False)
    if read:
        quality = "The TLE is the OMM that was read, rounded to its columns."
        return Fitted(as_tle(read), quality + _lost_number(read), is_new=False)
    omm, path = _fitted(comparison, solution, t_s, "A TLE")
    tle = as_tle(omm)
    return Fitted(tle, _quality(tle, solution, path) + _lost_number(omm))


def fit_omm(comparison: Comparison, solution: Solution, t_s: float | None = None) -> Fitted[Omm]:
    if read := _as_read(solution, t_s):
        quality = f"The elements are those of the {_kind(read)} that was read."
        return Fitted(as_omm(read), quality, is_new=False)
    omm, path = _fitted(comparison, solution, t_s, "An OMM")
    return Fitted(omm, _quality(omm, solution, path))
