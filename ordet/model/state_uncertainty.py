"""How far to trust an orbit: the other orbits that fit the rows about as well."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ordet.model.parameters import Values
from ordet.model.propagator import Propagator, Tick, never_cancelled
from ordet.twobody.vectors import Array, norm

SAMPLES = 400  # enough to place the ends of the middle 68% within a tenth of a σ
_ONE_SIGMA = 0.8413  # the share of a normal distribution that lies below +1σ


class Range(NamedTuple):
    """Of a quantity over the orbits that fit."""

    low: Array  # the ends of the middle 68%
    high: Array
    rms: Array


def middle_of(values: Array) -> tuple[Any, Any]:
    """The ends of the middle 68%, along the last axis."""
    count, ordered = values.shape[-1], np.sort(values)
    high = round(_ONE_SIGMA * count) - 1
    return ordered[..., min(round((1 - _ONE_SIGMA) * count), high)], ordered[..., high]


@dataclass(frozen=True, eq=False, kw_only=True)
class StateUncertainty(ABC):
    """About one state of a motion: that at the epoch, or one that `later` gave."""

    propagator: Propagator
    state: Array

    @abstractmethod
    def samples(self) -> Array:
        """States (k, 6) that are all as likely, and the same at every call."""

    @abstractmethod
    def later(self, t_s: Array, tick: Tick = never_cancelled) -> list["StateUncertainty"]:
        """The spread at each of these times from the epoch."""

    def range_of(self, function: Callable[[Array], Array]) -> Range:
        """For a function from states (k, 6) to values (..., k)."""
        values = function(self.samples())
        return Range(*middle_of(values), rms=np.sqrt(np.mean(values**2, axis=-1)))


@cache
def _normal_draws(size: int) -> Array:
    """Fixed draws of mean exactly 0 and covariance exactly 1, so that a linear σ is exact."""
    half = np.random.default_rng(1801).standard_normal((SAMPLES // 2, size))
    half = half @ np.linalg.inv(np.linalg.cholesky(half.T @ half / len(half))).T
    return np.stack([half, -half], axis=1).reshape(-1, size)


def propagated_covariance(covariance: Array, partials: Array) -> Array:
    """The covariance of a function, from that of its arguments: H·P·Hᵀ."""
    return partials @ covariance @ np.swapaxes(partials, -1, -2)


def of_theory(states: Array, error_km: float) -> Array:
    """The covariance of what a theory leaves out, which no number of rows can shrink.

    Much of it lies along the track, and hardly changes the velocity's size or plane.
    """
    position_km = np.full(len(states), error_km / np.sqrt(3))
    velocity_km_s = position_km / 3 * norm(states[:, 3:]) / norm(states[:, :3])
    sigmas = np.repeat(np.column_stack([position_km, velocity_km_s]), 3, axis=1)
    return sigmas[..., None] ** 2 * np.eye(6)


@dataclass(frozen=True, eq=False, kw_only=True)
class Gaussian(StateUncertainty):
    covariance: Array  # of the state
    of_unknowns: Array  # the covariance of the motion's parameters, from which the other follows

    def samples(self) -> Array:
        # Scaled to correlations first, since km² and (km/s)² differ by many digits.
        sigma = np.sqrt(np.maximum(np.diag(self.covariance), 1e-60))
        variances, axes = np.linalg.eigh(self.covariance / np.outer(sigma, sigma))
        along_axes = _normal_draws(len(sigma)) * np.sqrt(np.maximum(variances, 0))
        return self.state + along_axes @ axes.T * sigma

    def later(self, t_s: Array, tick: Tick = never_cancelled) -> list[StateUncertainty]:
        states, partials = self.propagator.trajectory(t_s, tick)
        covariances = np.nan_to_num(propagated_covariance(self.of_unknowns, partials))
        return [
            replace(self, state=state, covariance=covariance)
            for state, covariance in zip(states, covariances, strict=True)
        ]


@dataclass(frozen=True, eq=False, kw_only=True)
class Cloud(StateUncertainty):
    """Orbits that were drawn in proportion to their weights, in no order.

    `motion` is the likeliest. They all move as it does, each with its own parameters.
    """

    values: Values
    states: Array  # NaN for one that has decayed by now

    def samples(self) -> Array:
        alive = np.isfinite(self.states).all(axis=1)
        return self.states[alive] if alive.any() else self.state[None]

    def paths(self, t_s: Array, most: int | None = None) -> Array:
        """The states (k, times, 6) of its orbits, or of a fair sample of them."""
        some = {name: value[:most] for name, value in self.values.items()}
        return self.propagator.states_for(some, t_s)

    def later(self, t_s: Array, tick: Tick = never_cancelled) -> list[StateUncertainty]:
        each = zip(
            self.propagator.states(t_s, tick), np.swapaxes(self.paths(t_s), 0, 1), strict=True
        )
        return [replace(self, state=state, states=states) for state, states in each]
