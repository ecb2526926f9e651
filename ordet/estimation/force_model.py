"""This module chooses the final fit's propagator, as accurate as the rows need and time allows."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ordet.estimation.batch import Fit, fit
from ordet.estimation.variance import PASS_SHARE
from ordet.measurements.track import Track
from ordet.model.parameters import Role, Usually
from ordet.model.propagator import STATE, Propagator, Tick
from ordet.model.regime import WGS_84
from ordet.propagation.forces.base import Arc
from ordet.propagation.forces.drag import Drag, drag_role
from ordet.propagation.integrated import Integrated
from ordet.propagation.kepler import Kepler
from ordet.propagation.sgp4 import B_STAR, Sgp4, suits_sgp4
from ordet.propagation.state import inverse_axis_of, mean_motion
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

_DRAG_CHANGES_BY = 0.5  # the share by which one satellite's drag differs from one week to the next
# A TLE's B* also takes up other errors, so a tiny one is no surer than this share of the usual.
_SUREST = 0.1


def _like_drag_of(quick: Sgp4, propagator: Integrated) -> float:
    """Return the C_D·A/m that shrinks the orbit as fast as the B* does, or 0 if there is no air."""
    unit_decay = propagator.changed(Drag.name, value=np.ones(1)).decay_per_s
    return quick.decay_per_s / unit_decay if unit_decay else 0.0


def _expecting(propagator: Propagator, name: str, expected: float) -> Propagator:
    block = propagator.parameters[name]
    if not expected > 0 or not isinstance(block.prior, Usually):
        return propagator
    sigma = max(_DRAG_CHANGES_BY * expected, _SUREST * block.prior.sigma)
    value = block.value if block.role is Role.FITTED else np.array([expected])
    prior = replace(block.prior, mean=expected, sigma=sigma)
    return propagator.changed(name, value=value, prior=prior)


def with_drag_of(known: Sgp4 | None, propagator: Propagator) -> Propagator:
    """Take a known orbit's drag as the a priori. Two passes alone can hardly measure it."""
    if known is None:
        return propagator
    b_star = known.parameters[B_STAR].value
    if isinstance(propagator, Sgp4):
        return _expecting(propagator, B_STAR, float(b_star[0]))
    if isinstance(propagator, Integrated) and suits_sgp4(propagator.start):
        quick = Sgp4.through(propagator.start, propagator.t0_s, propagator.axes, Role.FIXED)
        expected = _like_drag_of(quick.changed(B_STAR, value=b_star), propagator)
        return _expecting(propagator, Drag.name, expected)
    return propagator


def _goes_inside(coarse: Fit, state: Array, track: Track) -> bool:
    perigee_km = periapsis_km(state[:3], state[3:], track.mu)
    between_passes = len(track.passes) > 1 and perigee_km < _INSIDE_KM
    return bool(between_passes or norm(coarse.states[:, :3]).min() < _INSIDE_KM)


def _steps_to_integrate(state: Array, track: Track) -> float:
    """Count two for each revolution of a circle, and more where perigee is passed quickly."""
    inverse_a = inverse_axis_of(state, track.mu)
    revolutions = track.span_s * mean_motion(state, track.mu) / TAU
    return float(2 * revolutions / (periapsis_km(state[:3], state[3:], track.mu) * inverse_a))


def _accuracy_km(coarse: Fit, track: Track) -> float:
    """Return that of a typical row along the track, where a propagator errs the most."""
    rows = track.take(np.isin(track.row, coarse.track.row))
    timing_km = rows.noise.time_s * norm(coarse.states[:, 3:])
    accuracy_km = np.hypot(rows.accuracy_km(coarse.states[:, :3]), timing_km)
    # A long pass averages its noise away, down to the offset that the whole pass has.
    return float(
        np.median(accuracy_km * np.where(rows.noise.pass_sigma.any(axis=1), PASS_SHARE, 1))
    )


def _freed(propagator: Propagator, track: Track) -> Propagator:
    return propagator.changed(STATE, prior=None, long_arc=len(track.passes) > 1)


def _integrated_like(quick: Sgp4, coarse: Fit, arc: Arc, tick: Tick) -> Propagator:
    """Fit the integrator to SGP4's path. From one state it would drift far by the last pass."""
    track = coarse.track
    # SGP4's energy is most nearly right far from the Earth, so the start is taken there.
    period_s = TAU / mean_motion(quick.start, track.mu)
    t_s = quick.t0_s + period_s * np.linspace(-0.5, 0.5, _LOOKS_FOR_APOGEE)
    states = quick.states(t_s)
    highest = np.argmax(np.nan_to_num(norm(states[:, :3])))
    integrated = Integrated.through(states[highest], t_s[highest], track.frame.axes, arc)
    # The match is loose, so the forces need no detail for it.
    simple = tuple(force.simplified() for force in integrated.forces)
    propagator = _freed(replace(integrated, forces=simple), track)
    if propagator.parameters[Drag.name].role is Role.FITTED:
        drag = np.array([_like_drag_of(quick, integrated)])
        propagator = propagator.changed(Drag.name, value=drag)

    # The path counts only as much as SGP4 is right, so that the priors hold the forces.
    noise = track.noise.with_biases_as_noise()
    noise = noise.starting_at(np.full_like(noise.sigma, _LOOSELY * quick.error_km))
    path = track.only().observing(position=coarse.states[:, :3])
    path = path.with_noise(noise, weight=np.ones_like(noise.weight))
    for _ in range(_MATCHING_ROUNDS):
        matched = fit(propagator, path, most_steps=0, tick=tick)
        if matched is None:
            break
        propagator = propagator.stepped(matched.step)
        apart = norm(matched.states[:, :3] - path.r_km) / norm(path.r_km)
        if apart.max() < _ONE_STEP_AWAY:
            break
    return replace(integrated, parameters=propagator.parameters)


def final_propagators(coarse: Fit, track: Track, tick: Tick) -> Iterator[Propagator]:
    """Yield the best propagator first, and then SGP4 in case that fails."""
    t0_s, state = coarse.propagator.t0_s, coarse.propagator.state_at(coarse.propagator.t0_s)
    if not track.frame.full_forces or _goes_inside(coarse, state, track):
        yield _freed(Kepler.through(state, t0_s, track.mu), track)
        return
    axes, arc = track.frame.axes, Arc(track.span_s, _accuracy_km(coarse, track))
    if not track.frame.allows_sgp4:
        yield _freed(Integrated.through(state, t0_s, axes, arc), track)
        return
    quick = coarse.propagator if isinstance(coarse.propagator, Sgp4) else None
    if quick is None and suits_sgp4(state) and _steps_to_integrate(state, track) > _QUICK_STEPS:
        quick = Sgp4.through(state, t0_s, axes, drag_role(state, track.span_s))
    most_steps = _MOST_STEPS if quick and arc.accuracy_km < quick.error_km else _QUICK_STEPS
    if quick is None or _steps_to_integrate(state, track) <= most_steps:
        if isinstance(coarse.propagator, Sgp4):
            yield _integrated_like(coarse.propagator, coarse, arc, tick)
        else:
            yield _freed(Integrated.through(state, t0_s, axes, arc), track)
    if quick:
        yield _freed(quick, track)
