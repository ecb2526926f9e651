"""The kinds of motion that a fit can use. Each turns parameters into states, with their partial derivatives.

The first six parameters are a state at the time `t0_s`. A seventh, where there is one, is drag.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ordet.earth.constants import RADIUS_KM
from ordet.earth.frames import gcrf_to_teme
from ordet.earth.integrator import integrate
from ordet.earth.mean_elements import satellites, teme_states, to_gcrf
from ordet.earth.time import Instant
from ordet.model.track import Frame, Track
from ordet.twobody.elements import inverse_axis, periapsis_km
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, cross, dot, norm, unit

_NUDGE = 1e-6
_DRAG_HEIGHT_KM = 1500.0
_DRAG_SPAN_S = 3 * 3600.0


def state_scale(states: Array, mu: float) -> Array:
    """The natural size of each component: the radius, and the larger of the speed and the circular speed."""
    radius = norm(states[..., :3])
    return np.repeat(
        np.stack([radius, np.maximum(norm(states[..., 3:6]), np.sqrt(mu / radius))], -1), 3, axis=-1
    )


def differentiate(
    function: Callable[[Array], Array], x: Array, scale: Array
) -> tuple[Array, Array]:
    """A batched function's value at x (..., p), and its partials, on a last axis, by central differences."""
    count = x.shape[-1]
    signs = np.vstack([np.zeros(count), np.eye(count), -np.eye(count)]).reshape(
        -1, *[1] * (x.ndim - 1), count
    )
    values = function(x + signs * _NUDGE * scale)
    steps = (2 * _NUDGE * scale).reshape(*x.shape[:-1], *[1] * (values.ndim - x.ndim), count)
    return values[0], np.moveaxis(values[1 : count + 1] - values[count + 1 :], 0, -1) / steps


def kepler_motion(states: Array, dt_s: Array, mu: float) -> tuple[Array, Array]:
    """States (..., times, 6) and their partials, from states (..., 6)."""
    return differentiate(
        lambda x: carry(x[..., None, :], dt_s, mu), states, state_scale(states, mu)
    )


def energy_gradient(x: Array, mu: float) -> Array:
    """Of 1/a, by the state."""
    return -2 * np.concatenate([x[:3] / norm(x[:3]) ** 3, x[3:6] / mu])


def has_drag(state: Array, track: Track) -> bool:
    """Whether the orbit is low enough, and the rows span long enough, for drag to show."""
    return track.span_s > _DRAG_SPAN_S and bool(
        periapsis_km(state[:3], state[3:], track.mu) < RADIUS_KM + _DRAG_HEIGHT_KM
    )


@dataclass(frozen=True, eq=False)
class TwoBody:
    frame: Frame
    t0_s: float
    long_arc: bool = False
    drag: bool = False  # whether it is fitted, where the model has it
    tick: Callable[[], None] = lambda: (
        None
    )  # called often in slow work, so that it can be cancelled

    title = "two-body motion"
    unknowns = 6
    error_km = 0.0  # how far the model itself may be from the truth

    def ticking(self, tick: Callable[[], None]) -> "TwoBody":
        return replace(self, tick=tick)

    def scale(self, x: Array) -> Array:
        """The natural size of each component of a step."""
        return state_scale(x, self.frame.body.mu)

    @np.errstate(all="ignore")
    def moved(self, x: Array, steps: Array) -> Array:
        """The parameters after each step (..., p).

        On a long arc the period is all that matters, and it is far from linear in the state. So the speed is set to
        give the energy that the linear step meant.
        """
        new, mu = x + steps, self.frame.body.mu
        if self.long_arc:
            wanted = inverse_axis(x[:3], x[3:6], mu) + steps[..., :6] @ energy_gradient(x, mu)
            new[..., 3:6] = (
                unit(new[..., 3:6]) * np.sqrt(mu * (2 / norm(new[..., :3]) - wanted))[..., None]
            )
        return new

    def states(self, xs: Array, t_s: Array) -> Array:
        """Shape (k, times, 6), for parameters (k, p)."""
        return carry(xs[:, None], t_s - self.t0_s, self.frame.body.mu)

    def motion(self, x: Array, t_s: Array) -> tuple[Array, Array]:
        scale = self.scale(x)
        return differentiate(lambda steps: self.states(self.moved(x, steps), t_s), 0 * scale, scale)

    def matching(self, state: Array) -> Array:
        """The parameters that give this state at `t0_s`."""
        return state

    def restraint(self, xs: Array) -> Array:
        """What is known of the parameters beforehand, as whitened residuals (k, m)."""
        return xs[:, :0]


class Circular(TwoBody):
    """Steps are a change of radius and a small turn, so a circular orbit stays one."""

    title = "a circular orbit"
    unknowns = 4

    def scale(self, x: Array) -> Array:
        return np.ones(4)

    def moved(self, x: Array, steps: Array) -> Array:
        radius = norm(x[:3]) * np.exp(steps[..., :1])
        out, ahead = (axis + cross(steps[..., 1:], axis) for axis in (unit(x[:3]), unit(x[3:])))
        out = unit(out)
        ahead = unit(ahead - dot(ahead, out)[..., None] * out)
        return np.concatenate([radius * out, np.sqrt(self.frame.body.mu / radius) * ahead], axis=-1)


class _AboutEarth(TwoBody):
    """Motion about the real Earth, with drag as a seventh parameter that is held at zero unless `drag` is set."""

    drag_sigma = 1.0

    @property
    def epoch(self) -> Instant:
        if self.frame.epoch is None:
            raise ValueError("the Earth's forces need a date")
        return self.frame.epoch

    def scale(self, x: Array) -> Array:
        return np.append(super().scale(x), 100 * self.drag_sigma)

    def matching(self, state: Array) -> Array:
        return np.append(state, 0.0)

    def restraint(self, xs: Array) -> Array:
        return xs[:, 6:] / (self.drag_sigma if self.drag else 1e-6 * self.drag_sigma)


class Sgp4(_AboutEarth):
    """The parameters are a TEME state that stands for the mean elements, and B*."""

    title = "SGP4"
    error_km = 0.3
    drag_sigma = 0.01

    def _to_teme(self, t_s: Array) -> Array:
        return gcrf_to_teme(self.epoch, t_s) @ self.frame.to_gcrf

    def states(self, xs: Array, t_s: Array) -> Array:
        own_epoch = self.epoch.plus(self.t0_s)
        teme = np.array(
            [
                teme_states(satellite, own_epoch, t_s - self.t0_s)
                for satellite in satellites(own_epoch, xs, xs[:, 6])
            ]
        )
        return to_gcrf(teme, self._to_teme(t_s))

    def matching(self, state: Array) -> Array:
        now = np.array([self.t0_s])
        to_teme = np.kron(np.eye(2), self._to_teme(now)[0])
        x = np.append(to_teme @ state, 0.0)
        for _ in range(
            8
        ):  # mean and osculating states differ by about J2, so each round gains three digits
            x[:6] += to_teme @ (state - self.states(x[None], now)[0, 0])
        return x


class FullForces(_AboutEarth):
    """The seventh parameter is the ballistic coefficient, in m²/kg."""

    title = "the gravity field to degree and order 12, the Sun and the Moon"
    drag_sigma = 0.1

    def states(self, xs: Array, t_s: Array) -> Array:
        return np.array([self.motion(x, t_s)[0] for x in xs])

    def motion(self, x: Array, t_s: Array) -> tuple[Array, Array]:
        turn = np.kron(np.eye(2), self.frame.to_gcrf)
        states, partials = integrate(
            self.epoch, self.t0_s, turn @ x[:6], float(x[6]), t_s, self.tick
        )
        partials = turn.T @ partials
        partials[..., :6] = partials[..., :6] @ turn
        return states @ turn, partials
