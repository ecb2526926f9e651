"""The last fit: a linked orbit, to every row, with the forces that were asked for."""

from dataclasses import replace

import numpy as np

from ordet.earth.constants import DAY_S
from ordet.fitting.blunders import without_blunders
from ordet.fitting.solver import Fit, fit
from ordet.model.motion import STATE, Motion, Tick
from ordet.model.regime import WGS_84
from ordet.model.track import Track
from ordet.motion.forces.drag import drag_role
from ordet.motion.integrated import Integrated
from ordet.motion.kepler import Kepler
from ordet.motion.sgp4 import DEEP_SPACE_KM, Sgp4
from ordet.motion.state import inverse_axis_of
from ordet.running.job import Job
from ordet.twobody.elements import periapsis_km
from ordet.twobody.vectors import Array, norm

# An orbit this deep is no satellite's, and the gravity field's series diverges there.
_INSIDE_KM = 0.9 * WGS_84.radius_km
_LONGEST_INTEGRATION_S = 3 * DAY_S  # of a low orbit: then the air's changes outweigh SGP4's error
_GROSS_CHI2 = 1e4  # a miss of 100σ, which no better force will mend
_MATCHING_STEPS = 4
_MOST_STEPS = 25


def _goes_inside(rough: Fit, state: Array, track: Track) -> bool:
    perigee_km = periapsis_km(state[:3], state[3:], track.mu)
    between_passes = len(track.passes) > 1 and perigee_km < _INSIDE_KM
    return bool(between_passes or norm(rough.states[:, :3]).min() < _INSIDE_KM)


def _along_the_path_of(rough: Fit, motion: Motion, tick: Tick) -> Motion:
    """From one state alone, another theory would have drifted far by the last pass."""
    positions = rough.states[:, :3]
    path = replace(rough.track.only(), r_km=positions, sigma_km=np.ones(len(positions)))
    matched = fit(motion, path, most_steps=_MATCHING_STEPS, tick=tick)
    return matched.motion if matched else motion


def _final_motion(rough: Fit, track: Track, tick: Tick) -> Motion:
    t0_s, state = rough.motion.t0_s, rough.motion.state_at(rough.motion.t0_s)

    def free(motion: Motion) -> Motion:
        return motion.changed(STATE, prior=None, long_arc=len(track.passes) > 1)

    if not track.frame.full_forces or _goes_inside(rough, state, track):
        return free(Kepler.through(state, t0_s, track.mu))
    linked_by_sgp4 = isinstance(rough.motion, Sgp4)
    low = inverse_axis_of(state, track.mu) > 1 / DEEP_SPACE_KM
    if low and track.span_s > _LONGEST_INTEGRATION_S:
        if linked_by_sgp4:
            return free(rough.motion)
        return free(Sgp4.through(state, t0_s, track.frame.axes, drag_role(state, track.span_s)))
    motion = free(Integrated.through(state, t0_s, track.frame.axes, track.span_s))
    return _along_the_path_of(rough, motion, tick) if linked_by_sgp4 else motion


def _allowing_for(motion: Motion, track: Track) -> Track:
    """With the theory's own error added to each row's."""
    if not motion.error_km:
        return track
    range_km = norm(motion.states(track.t_s)[:, :3] - track.site_km)
    sigma_rad = np.hypot(track.sigma_rad, motion.error_km / range_km)
    return replace(track, sigma_rad=sigma_rad, sigma_km=np.hypot(track.sigma_km, motion.error_km))


@np.errstate(all="ignore")
def polished(track: Track, protected: tuple[int, ...], rough: Fit, job: Job) -> Fit | None:
    motion = _final_motion(rough, track, job.tick)
    # Gross blunders stay out. Every other row is judged afresh, against the true forces.
    gross = ~rough.kept & (np.sum(rough.white**2, axis=1) > _GROSS_CHI2 * rough.inflation)
    kept = ~np.isin(track.row, np.setdiff1d(rough.track.row[gross], protected))
    rows = _allowing_for(motion, track)
    found = fit(motion, rows, kept=kept, most_steps=_MOST_STEPS, tick=job.tick)
    return without_blunders(found, protected, job.tick) if found else None
