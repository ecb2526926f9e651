"""How far to trust an orbit: the other orbits that fit the rows about as well."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ordet.model.parameters import Values
from ordet.model.propagator import Propagator, Tick, Trajectory, never_cancelled
from ordet.twobody.vectors import Array, norm

SAMPLES = 400  # enough to place the ends of the middle 68% within a tenth of a σ
_ONE_SIGMA = 0.8413  # the share of a normal distribution that lies below +1σ


class Range(NamedTuple):
    """The values that a quantity takes over the orbits that fit."""

    low: Array  # the ends of the middle 68%
    high: Array
    rms: Array


def middle_of(values: Array) -> tuple[Any, Any]:
    """Return the ends of the middle 68%, along the last axis."""
    count, ordered = values.shape[-1], np.sort(values)
    high = round(_ONE_SIGMA * count) - 1
    return ordered[..., min(round((1 - _ONE_SIGMA) * count), high)], ordered[..., high]


@dataclass(frozen=True, eq=False, kw_only=True)
class StateUncertainty(ABC):
    """The uncertainty of one state of an orbit: that at the epoch, or one that `later` gave."""

    propagator: Propagator
    state: Array

    @abstractmethod
    def samples(self) -> Array:
        """Return states (k, 6) that are all as likely, and the same at every call."""

    @abstractmethod
    def later(self, t_s: Array, tick: Tick = never_cancelled) -> list["StateUncertainty"]:
        """Return the uncertainty at each of these times from the epoch."""

    def sampled_covariance(self) -> Array:
        """Return the covariance of the samples about the state, which is exact for a Gaussian."""
        errors = self.samples() - self.state
        return errors.T @ errors / len(errors)

    def range_of(self, function: Callable[[Array], Array]) -> Range:
        """Return the range of a function from states (k, 6) to values (..., k)."""
        values = function(self.samples())
        return Range(*middle_of(values), rms=np.sqrt(np.mean(values**2, axis=-1)))


@cache
def _normal_draws(count: int, size: int) -> Array:
    """Return fixed draws whose mean is exactly 0 and covariance 1, so that a linear σ is exact."""
    half = np.random.default_rng(1801).standard_normal((count // 2, size))
    half = half @ np.linalg.inv(np.linalg.cholesky(half.T @ half / len(half))).T
    return np.stack([half, -half], axis=1).reshape(-1, size)


def propagated_covariance(covariance: Array, partials: Array) -> Array:
    """Return the covariance of a function, from that of its arguments: H·P·Hᵀ."""
    return partials @ covariance @ np.swapaxes(partials, -1, -2)


def state_covariances(propagator: Propagator, of_unknowns: Array, path: Trajectory) -> Array:
    """Return Φ·P·Φᵀ, and the propagator's own error, which no number of rows can shrink.

    Much of that error lies along the track, and hardly changes the velocity's size or plane.
    """
    covariances = propagated_covariance(of_unknowns, path.partials)
    if error_km := propagator.error_km:
        rad_s = norm(path.states[..., 3:]) / norm(path.states[..., :3])
        sigmas = error_km * np.repeat(np.stack([rad_s**0, rad_s / 5], axis=-1), 3, axis=-1)
        covariances += sigmas[..., None] ** 2 * np.eye(6)
    return covariances


@dataclass(frozen=True, eq=False, kw_only=True)
class Gaussian(StateUncertainty):
    covariance: Array  # of the state
    of_unknowns: Array  # the covariance of the propagator's unknowns, from which the other follows

    def samples(self, count: int = SAMPLES) -> Array:
        # Scaled to correlations first, since km² and (km/s)² differ by many digits.
        sigma = np.sqrt(np.maximum(np.diag(self.covariance), 1e-60))
        variances, axes = np.linalg.eigh(self.covariance / np.outer(sigma, sigma))
        along_axes = _normal_draws(count, len(sigma)) * np.sqrt(np.maximum(variances, 0))
        return self.state + along_axes @ axes.T * sigma

    def later(self, t_s: Array, tick: Tick = never_cancelled) -> list[StateUncertainty]:
        path = self.propagator.trajectory(t_s, tick)
        covariances = np.nan_to_num(state_covariances(self.propagator, self.of_unknowns, path))
        return [
            replace(self, state=state, covariance=covariance)
            for state, covariance in zip(path.states, covariances, strict=True)
        ]


@dataclass(frozen=True, eq=False, kw_only=True)
class Cloud(StateUncertainty):
    """Orbits that were drawn in proportion to their weights, in no order.

    `propagator` is the likeliest. They all move as it does, each with its own parameters.
    """

    values: Values
    states: Array  # NaN for one that has decayed by now
    least_chi2: float = 0.0  # of any orbit that was tried, by the a priori noise
    own_chi2: float = 0.0  # the least among its own, which the prior may hold far from that
    other_counts: float = 0.0  # its share that is on other counts of revolutions

    @classmethod
    def at_epoch(cls, propagator: Propagator, values: Values, **more: float) -> "Cloud":
        state, states = propagator.state_at(0.0), propagator.states_for(values, np.zeros(1))[:, 0]
        return cls(propagator=propagator, state=state, values=values, states=states, **more)

    def samples(self) -> Array:
        alive = np.isfinite(self.states).all(axis=1)
        return self.states[alive] if alive.any() else self.state[None]

    def paths(self, t_s: Array, most: int | None = None) -> Array:
        """Return the states (k, times, 6) of its orbits, or of a fair sample of them."""
        some = {name: value[:most] for name, value in self.values.items()}
        return self.propagator.states_for(some, t_s)

    def later(self, t_s: Array, tick: Tick = never_cancelled) -> list[StateUncertainty]:
        each = zip(
            self.propagator.states(t_s, tick), np.swapaxes(self.paths(t_s), 0, 1), strict=True
        )
        return [replace(self, state=state, states=states) for state, states in each]
