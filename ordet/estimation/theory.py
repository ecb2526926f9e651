"""Which theory of motion the last fit uses: as good as the rows need, and as time allows."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ordet.estimation.biases import as_noise
from ordet.estimation.known_drag import like_drag_of
from ordet.estimation.solver import Fit, fit
from ordet.measurements.track import Track
from ordet.model.parameters import Role
from ordet.model.propagator import STATE, Propagator, Tick
from ordet.model.regime import WGS_84
from ordet.propagation.forces.base import Arc
from ordet.propagation.forces.drag import Drag, drag_role
from ordet.propagation.integrated import Integrated
from ordet.propagation.kepler import Kepler
from ordet.propagation.sgp4 import Sgp4, suits_sgp4
from ordet.propagation.state import inverse_axis_of
from ordet.twobody.elements import periapsis_km
from ordet.twobody.vectors import TAU, Array, norm

# An orbit this deep is no satellite's, and the gravity field's series diverges there.
_INSIDE_KM = 0.9 * WGS_84.radius_km
# So many steps of the integrator take a second or so, and a fit follows the orbit a few times.
_QUICK_STEPS = 100  # three days of a low orbit
_MOST_STEPS = 350  # where the rows are good enough to show SGP4's errors


_LOOKS_FOR_APOGEE = 25
_LOOSELY = 10
_MATCHING_ROUNDS = 4
_ONE_STEP_AWAY = 0.03  # of the radius: from nearer than this, one linear step is enough


def _goes_inside(rough: Fit, state: Array, track: Track) -> bool:
    perigee_km = periapsis_km(state[:3], state[3:], track.mu)
    between_passes = len(track.passes) > 1 and perigee_km < _INSIDE_KM
    return bool(between_passes or norm(rough.states[:, :3]).min() < _INSIDE_KM)


def _steps_to_integrate(state: Array, track: Track) -> float:
    """Two for each revolution of a circle, and more where perigee is passed quickly."""
    inverse_a = inverse_axis_of(state, track.mu)
    revolutions = track.span_s * np.sqrt(track.mu * inverse_a**3) / TAU
    return float(2 * revolutions / (periapsis_km(state[:3], state[3:], track.mu) * inverse_a))


def _accuracy_km(rough: Fit, track: Track) -> float:
    """That of a typical row, along the track, where a theory's errors are greatest."""
    rows = track.take(np.isin(track.row, rough.track.row))
    timing_km = rows.sigma_time_s * norm(rough.states[:, 3:])
    return float(np.median(np.hypot(rows.accuracy_km(rough.states[:, :3]), timing_km)))


def widened(track: Track, states: Array, error_km: Array | float) -> Track:
    """With an error in the object's place added to each row's own."""
    sigma_rad = np.hypot(track.sigma_rad, error_km / norm(states[:, :3] - track.site_km))
    return replace(track, sigma_rad=sigma_rad, sigma_km=np.hypot(track.sigma_km, error_km))


def allowing_for(propagator: Propagator, track: Track) -> Track:
    """With the theory's own error."""
    return (
        widened(track, propagator.states(track.t_s), propagator.error_km)
        if propagator.error_km
        else track
    )


def _freed(propagator: Propagator, track: Track) -> Propagator:
    return propagator.changed(STATE, prior=None, long_arc=len(track.passes) > 1)


def _integrated_like(quick: Sgp4, rough: Fit, arc: Arc, tick: Tick) -> Propagator:
    """Along SGP4's path. From one state alone it would have drifted far by the last pass."""
    track = rough.track
    # SGP4's energy is most nearly right far from the Earth, so the start is taken there.
    period_s = TAU / np.sqrt(track.mu * inverse_axis_of(quick.start, track.mu) ** 3)
    t_s = quick.t0_s + period_s * np.linspace(-0.5, 0.5, _LOOKS_FOR_APOGEE)
    states = quick.states(t_s)
    highest = np.argmax(np.nan_to_num(norm(states[:, :3])))
    integrated = Integrated.through(states[highest], t_s[highest], track.frame.axes, arc)
    propagator = _freed(integrated, track)
    if propagator.parameters[Drag.name].role is Role.FITTED:
        propagator = propagator.changed(
            Drag.name, value=np.array([like_drag_of(quick, integrated)])
        )

    # As loosely as SGP4 is right, so that the priors hold the forces.
    sigma_km = np.full(len(track), _LOOSELY * quick.error_km)
    path = replace(as_noise(track).only(), r_km=rough.states[:, :3], sigma_km=sigma_km)
    for _ in range(_MATCHING_ROUNDS):
        matched = fit(propagator, path, most_steps=0, tick=tick)
        if matched is None:
            break
        propagator = propagator.stepped(matched.step)
        apart = norm(matched.states[:, :3] - path.r_km) / norm(path.r_km)
        if apart.max() < _ONE_STEP_AWAY:
            break
    return propagator


def final_motions(rough: Fit, track: Track, tick: Tick) -> Iterator[Propagator]:
    """The best theory first, and then SGP4 in case that fails."""
    t0_s, state = rough.propagator.t0_s, rough.propagator.state_at(rough.propagator.t0_s)
    if not track.frame.full_forces or _goes_inside(rough, state, track):
        yield _freed(Kepler.through(state, t0_s, track.mu), track)
        return
    axes, arc = track.frame.axes, Arc(track.span_s, _accuracy_km(rough, track))
    if not track.frame.allows_sgp4:
        yield _freed(Integrated.through(state, t0_s, axes, arc), track)
        return
    quick = rough.propagator if isinstance(rough.propagator, Sgp4) else None
    if quick is None and suits_sgp4(state) and _steps_to_integrate(state, track) > _QUICK_STEPS:
        quick = Sgp4.through(state, t0_s, axes, drag_role(state, track.span_s))
    most_steps = _MOST_STEPS if quick and arc.accuracy_km < quick.error_km else _QUICK_STEPS
    if quick is None or _steps_to_integrate(state, track) <= most_steps:
        if isinstance(rough.propagator, Sgp4):
            yield _integrated_like(rough.propagator, rough, arc, tick)
        else:
            yield _freed(Integrated.through(state, t0_s, axes, arc), track)
    if quick:
        yield _freed(quick, track)
