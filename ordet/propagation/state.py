"""The state as a block of unknowns, and what may be known of it beforehand."""

from dataclasses import dataclass

import numpy as np

from ordet.model.parameters import Block
from ordet.model.propagator import STATE
from ordet.twobody.elements import inverse_axis
from ordet.twobody.vectors import Array, cross, dot, norm, unit

# How well an orbit from a catalogue is taken to be known, as shares of each quantity.
_KNOWN_PLACE = 0.01
_KNOWN_ENERGY = 1e-3
_SAME_ORBIT = 1e-5  # This separation is far above the tolerance of any method.
_PHASE_FACTOR = 10  # The phase is the least sure part of an orbit, so it may differ the most.


def state_scale(states: Array, mu: float) -> Array:
    """Return each component's natural size: the radius, and the speed or the circular speed."""
    radius = norm(states[..., :3])
    speed = np.maximum(norm(states[..., 3:]), np.sqrt(mu / radius))
    return np.repeat(np.stack([radius, speed], axis=-1), 3, axis=-1)


def inverse_axis_of(states: Array, mu: float) -> Array:
    return inverse_axis(states[..., :3], states[..., 3:], mu)


def mean_motion(states: Array, mu: float) -> Array:
    return np.sqrt(mu * np.abs(inverse_axis_of(states, mu)) ** 3)


def separation(one: Array, other: Array) -> Array:
    """Return how far apart states at one time are, as a share of the position or the velocity."""
    apart = one - other
    apart, size = (states.reshape(*states.shape[:-1], 2, 3) for states in (apart, one))
    return np.asarray((norm(apart) / norm(size)).max(axis=-1))


def same_orbit(
    one: Array, other: Array, tolerance: float = _SAME_ORBIT, mu: float = 0.0, span_s: float = 0.0
) -> Array:
    """Say whether states at one time are the same orbit. Leading axes broadcast.

    Orbits that are alike now may part later. With a span, they must stay in phase throughout it.
    """
    is_near = separation(one, other) <= tolerance
    if not span_s:
        return is_near
    drift_rad = np.abs(mean_motion(one, mu) - mean_motion(other, mu)) * span_s
    return is_near & (drift_rad < _PHASE_FACTOR * tolerance)


def inverse_axis_gradient(state: Array, mu: float) -> Array:
    """Return the gradient of 1/a = 2/r - v²/μ, by the state."""
    r_km, v_km_s = state[:3], state[3:]
    return -2 * np.concatenate([r_km / norm(r_km) ** 3, v_km_s / mu])


@dataclass(frozen=True, eq=False, kw_only=True)
class State(Block):
    """A position and a velocity."""

    name: str = STATE
    mu: float
    long_arc: bool = False

    @property
    def scale(self) -> Array:
        return state_scale(self.value, self.mu)

    @np.errstate(all="ignore")
    def moved(self, steps: Array) -> Array:
        """Add the steps. On a long arc, set the speed to give the energy that they meant.

        There the period is all that matters, and it is far from linear in the state.
        """
        new = self.value + steps
        if self.long_arc:
            change = steps @ inverse_axis_gradient(self.value, self.mu)
            inverse_a = inverse_axis_of(self.value, self.mu) + change
            speed = np.sqrt(self.mu * (2 / norm(new[..., :3]) - inverse_a))  # vis-viva
            new[..., 3:] = speed[..., None] * unit(new[..., 3:])
        return new


@dataclass(frozen=True, eq=False, kw_only=True)
class CircularState(Block):
    """A state that stays on a circle. Its four unknowns are a growth, and a small turn."""

    name: str = STATE
    mu: float

    @property
    def scale(self) -> Array:
        return np.ones(4)

    def moved(self, steps: Array) -> Array:
        growth, turn = steps[..., :1], steps[..., 1:]
        outward, ahead = unit(self.value[:3]), unit(self.value[3:])
        outward = unit(outward + cross(turn, outward))
        ahead = ahead + cross(turn, ahead)
        ahead = unit(ahead - dot(ahead, outward)[..., None] * outward)
        radius = norm(self.value[:3]) * np.exp(growth)
        return np.concatenate([radius * outward, np.sqrt(self.mu / radius) * ahead], axis=-1)


@dataclass(frozen=True, eq=False)
class Near:
    """A prior: the orbit is near a known one, whose period is better known than its place."""

    known: Array
    mu: float

    def residuals(self, values: Array) -> Array:
        place = (values - self.known) / (_KNOWN_PLACE * state_scale(self.known, self.mu))
        energy = inverse_axis_of(values, self.mu) / inverse_axis_of(self.known, self.mu) - 1
        return np.concatenate([place, energy[..., None] / _KNOWN_ENERGY], axis=-1)
