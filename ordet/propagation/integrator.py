"""Integrate an orbit (Cowell's method) and its state transition matrix by Chebyshev collocation.

A step of up to half a revolution is one polynomial. The Kepler orbit is its first guess and
Newton's method corrects it. So the forces are evaluated for all of a step's nodes at once, and the
same equations give the partial derivatives.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ordet.earth.constants import DAY_S
from ordet.earth.time import Instant
from ordet.model.propagator import Tick, Trajectory
from ordet.propagation.forces.base import Force, Moments, inverse_square
from ordet.twobody.kepler import propagate
from ordet.twobody.vectors import Array, norm, rotate, unit

_NODES = 30
_WAVES_A_STEP = 10  # the most cycles of the faintest force that the nodes resolve
_RESOLVED = 1e-10  # the last Chebyshev coefficients of the pull, as a share of the largest
_SHORTENING = 0.6
_LENGTHENING = _SHORTENING**-3  # the most that one step may exceed the last by
_MOST_SHORTENINGS = 30
_MOST_STEPS = 4000  # in each direction: four months of a low orbit
_MOST_CORRECTIONS = 12
_SETTLED = 1e-10  # the last correction, as a share of the radius; the error is a hundredth of it
_PROBE = 1e-7  # the finite-difference step for the gradient, as a share of the radius
_HERE_AND_PROBES = np.eye(4, 3, k=-1)[:, None]


class Pull(NamedTuple):
    force: Force
    strength: float


@dataclass(frozen=True)
class Dynamics:
    """The point mass, and the forces beside it. Times are seconds from the epoch."""

    epoch: Instant
    mu: float
    pulls: tuple[Pull, ...]
    longest_step_s: float = DAY_S

    @cached_property
    def simplified(self) -> "Dynamics":
        pulls = (Pull(force.simplified(), strength) for force, strength in self.pulls)
        return replace(self, pulls=tuple(pulls))

    def acceleration(self, moments: Moments, r_km: Array, v_km_s: Array) -> Array:
        total = -self.mu * inverse_square(r_km)
        for force, strength in self.pulls:
            if strength:
                total = total + strength * force.acceleration(moments, r_km, v_km_s)
        return total


class _Collocation(NamedTuple):
    nodes: Array  # on [0, 1]
    to_series: Array  # from values at the nodes to Chebyshev coefficients
    once: Array  # from values at the nodes to their integral
    twice: Array


@cache
def _collocation() -> _Collocation:
    x = -np.cos(np.pi * np.arange(_NODES) / (_NODES - 1))
    to_series = np.linalg.inv(chebyshev.chebvander(x, _NODES - 1))

    def integral(times: int) -> Array:
        return chebyshev.chebval(x, chebyshev.chebint(to_series, times, lbnd=-1, scl=0.5)).T

    return _Collocation((x + 1) / 2, to_series, integral(1), integral(2))


class _Step(NamedTuple):
    """The motion at the nodes of one step."""

    start_s: float
    length_s: float  # negative going back
    moments: Moments
    r_km: Array
    v_km_s: Array

    @property
    def elapsed_s(self) -> Array:
        return (_collocation().nodes * self.length_s)[:, None]

    @property
    def once(self) -> Array:
        return _collocation().once * self.length_s

    @property
    def twice(self) -> Array:
        return _collocation().twice * self.length_s**2


def _kepler_step(
    dynamics: Dynamics, start_s: float, end_s: float, state: Array, most_s: float
) -> _Step:
    """Return the longest Keplerian step towards `end_s` that the polynomial can resolve."""
    nodes, to_series = _collocation().nodes, _collocation().to_series
    half_turn_s = np.pi * float(norm(state[:3])) ** 1.5 / dynamics.mu**0.5
    waves = max(pull.force.waves for pull in dynamics.pulls) if dynamics.pulls else 1
    longest_s = min(half_turn_s, 2 * half_turn_s * _WAVES_A_STEP / waves, most_s)
    length_s = float(np.clip(end_s - start_s, -longest_s, longest_s))
    for _ in range(_MOST_SHORTENINGS):
        r_km, v_km_s = propagate(state[:3], state[3:], nodes * length_s, dynamics.mu)
        series = np.abs(to_series @ inverse_square(r_km))
        moments = Moments(dynamics.epoch, start_s + nodes * length_s)
        step = _Step(start_s, length_s, moments, r_km, v_km_s)
        allowed_s = (one.force.longest_step_s(moments, r_km, v_km_s) for one in dynamics.pulls)
        too_long = series[-2:].max() > _RESOLVED * series.max()
        if not (too_long or any(abs(length_s) > most_s for most_s in allowed_s)):
            break
        length_s *= _SHORTENING
    return step


def _linearised(step: _Step, gradient: Array) -> Array:
    """Return the collocation equations' matrix, given the acceleration's gradient (nodes, 3, 3)."""
    coupling = step.twice[:, None, :, None] * gradient.transpose(1, 0, 2)
    return np.eye(3 * _NODES) - coupling.reshape(3 * _NODES, 3 * _NODES)


def _corrected(dynamics: Dynamics, step: _Step, state: Array) -> _Step:
    """Solve r = r₀ + v₀·t + ∬a by Newton's method, with the gradient of the point mass alone."""
    r_km, v_km_s, once, twice = step.r_km, step.v_km_s, step.once, step.twice
    outward = unit(r_km)
    stretching = 3 * outward[:, :, None] * outward[:, None] - np.eye(3)
    gradient = dynamics.mu / norm(r_km)[:, None, None] ** 3 * stretching
    inverse = np.linalg.inv(_linearised(step, gradient))
    coasting_km = state[:3] + step.elapsed_s * state[3:]
    for _ in range(_MOST_CORRECTIONS):
        acceleration = dynamics.acceleration(step.moments, r_km, v_km_s)
        miss_km = coasting_km + twice @ acceleration - r_km
        correction_km = (inverse @ miss_km.ravel()).reshape(-1, 3)
        r_km = r_km + correction_km
        v_km_s = state[3:] + once @ (acceleration + rotate(gradient, correction_km))
        if not np.abs(correction_km).max() > _SETTLED * norm(state[:3]):
            return step._replace(r_km=r_km, v_km_s=v_km_s)
    return step._replace(r_km=r_km * np.nan)


def _partials_along(dynamics: Dynamics, step: _Step, start: Array, varied: list[Force]) -> Array:
    """Solve the variational equations: the partials by the first state and each varied force."""
    # This needs the whole pull's gradient along the true path: the guess's is a percent off.
    probe_km = _PROBE * norm(step.r_km[0])
    probed_km = step.r_km + probe_km * _HERE_AND_PROBES
    here, *beside = dynamics.simplified.acceleration(step.moments, probed_km, step.v_km_s)
    gradient = np.nan_to_num(np.stack(beside, axis=-1) - here[..., None]) / probe_km

    # The state acts only through the start of the step; a strength pushes all along it.
    push = np.zeros((_NODES, 3, start.shape[-1]))
    for column, force in enumerate(varied, start=len(start)):
        push[..., column] = force.acceleration(step.moments, step.r_km, step.v_km_s)
    free = start[:3] + step.elapsed_s[..., None] * start[3:] + np.tensordot(step.twice, push, 1)
    of_r = np.linalg.solve(_linearised(step, gradient), free.reshape(3 * _NODES, -1))
    of_r = of_r.reshape(push.shape)
    of_v = start[3:] + np.tensordot(step.once, gradient @ of_r + push, 1)
    return np.concatenate([of_r, of_v], axis=1)


def _steps(dynamics: Dynamics, start_s: float, state: Array, end_s: float) -> Iterator[_Step]:
    """Yield the integrator's steps, and stop early if the motion cannot be followed."""
    most_s = dynamics.longest_step_s
    for _ in range(_MOST_STEPS):
        if not np.isfinite(state).all():
            return
        guess = _kepler_step(dynamics, start_s, end_s, state, most_s)
        if not np.isfinite(guess.r_km).all():
            return
        step = _corrected(dynamics, guess, state)
        if not np.isfinite(step.r_km).all():
            return
        yield step
        most_s = min(_LENGTHENING * abs(step.length_s), dynamics.longest_step_s)
        start_s += step.length_s
        state = np.concatenate([step.r_km[-1], step.v_km_s[-1]])


def _between_nodes(at_nodes: Array, share: Array) -> Array:
    """Interpolate values at the nodes to the given shares of the step's length."""
    weights = chebyshev.chebvander(2 * share - 1, _NODES - 1) @ _collocation().to_series
    return np.tensordot(weights, at_nodes, 1)


@np.errstate(all="ignore")
def integrate(
    dynamics: Dynamics,
    start_s: float,
    state: Array,
    t_s: Array,
    tick: Tick,
    varied: list[Force] | None = None,
) -> Trajectory:
    """Return the states at `t_s`, with NaN where the motion cannot be followed.

    Given a list of `varied` forces, also return the state transition matrix from `start_s`, with
    one more column for the strength of each force. With None, no partials are computed.
    """
    at_start = np.eye(len(state), len(state) + len(varied or ()))
    states = np.full((len(t_s), len(state)), np.nan)
    partials = np.full((len(t_s), *at_start.shape), np.nan)
    states[t_s == start_s], partials[t_s == start_s] = state, at_start
    for sense in (1, -1):
        wanted = np.flatnonzero(sense * (t_s - start_s) > 0)
        if not wanted.size:
            continue
        wanted = wanted[np.argsort(sense * t_s[wanted])]
        so_far = at_start
        for step in _steps(dynamics, start_s, state, float(t_s[wanted[-1]])):
            tick()
            share = (t_s[wanted] - step.start_s) / step.length_s
            count = int(np.searchsorted(share, 1 + 1e-9))  # the step's end, but for rounding
            reached, share, wanted = wanted[:count], share[:count], wanted[count:]
            if count:
                states[reached] = _between_nodes(np.hstack([step.r_km, step.v_km_s]), share)
            if varied is not None:
                along = _partials_along(dynamics, step, so_far, varied)
                so_far = along[-1]
                if count:
                    partials[reached] = _between_nodes(along, share)
            if not wanted.size:
                break
    return Trajectory(states, partials)
