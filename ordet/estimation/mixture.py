"""Weighted orbit hypotheses, each a normal distribution, and the search that finds them.

The search is a multi-start Gauss-Newton: hundreds of fits to the same rows at once. Points have
the shape (..., k, n), for k hypotheses of n unknowns.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, Generic, Self, TypeVar

import numpy as np

from ordet.estimation.equations import row_equations
from ordet.estimation.gauss_newton import Iterates, gauss_newton
from ordet.estimation.likelihood import log_sum, shares_of
from ordet.measurements.residuals import by_kind
from ordet.measurements.track import Track
from ordet.model.propagator import Tick
from ordet.propagation.state import same_orbit
from ordet.twobody.vectors import Array, dot, rotate

# Steps are counted in each unknown's natural size.
_NUDGE = 1e-8
_NO_WIDER = 10.0  # the 1σ of an unknown that nothing else holds
_SETTLED = 0.02  # the predicted Δχ² of a further step
_SAME_STATE = 0.01


@dataclass(frozen=True, eq=False)
class _Starts(Iterates):
    points: Array
    prior: Array
    chi2: Array
    root: Array
    step: Array


@dataclass(frozen=True, eq=False)
class Search(ABC):
    """This defines the unknowns and their priors. `prior` is the index of each point's prior."""

    track: Track

    @abstractmethod
    def moved(self, points: Array, steps: Array) -> Array: ...

    @abstractmethod
    def states(self, points: Array, t_s: Array) -> Array:
        """Return the states (..., k, times, 6)."""

    @abstractmethod
    def prior_residuals(self, points: Array, prior: Array) -> Array:
        """Return how far the points are from what is expected, in σ: (..., k, m)."""

    @abstractmethod
    def weights(self, chi2: Array, prior: Array) -> Array:
        """Return the factors for residuals that have these χ² (k, ...)."""

    @abstractmethod
    def log_height(self, points: Array, prior: Array, chi2: Array) -> Array:
        """Return ln of the posterior density for a unit volume of steps, but for a constant."""

    def error_km(self, states: Array) -> Array | None:
        """Return the 1σ by which the propagator misplaces the object: (k, rows)."""
        return None

    def nudged(self, points: Array) -> Array:
        """Return the points, and then the same moved a little in each unknown: (1 + n, k, n)."""
        size = points.shape[-1]
        return self.moved(points, _NUDGE * np.eye(size + 1, size, k=-1)[:, None])

    def _from_rows(self, nudged: Array, prior: Array) -> Array:
        track, states = self.track, self.states(nudged, self.track.t_s)
        error_km = self.error_km(states[0])
        rows, shared, _ = row_equations(track, states[0], slopes(states), error_km, track.measured)
        weights = self.weights(by_kind(track, rows[..., -1] ** 2), prior)[..., track.components]
        of_arcs = self.weights(dot(shared[..., -1], shared[..., -1]), prior)
        tables = rows * weights[..., None], shared * of_arcs[..., None, None]
        return np.hstack([one.reshape(len(prior), -1, rows.shape[-1]) for one in tables])

    def _linearised(self, points: Array, prior: Array) -> _Starts:
        (count, size), nudged = points.shape, self.nudged(points)
        from_rows, expected = self._from_rows(nudged, prior), self.prior_residuals(nudged, prior)
        from_prior = np.concatenate([slopes(expected), -expected[0][..., None]], axis=-1)
        held = np.broadcast_to(np.eye(size, size + 1) / _NO_WIDER, (count, size, size + 1))

        # Each line is an equation [H | b]. Made triangular, they read R·step = c.
        equations = np.concatenate([from_rows, from_prior, held], axis=1)
        lost = ~np.isfinite(equations).all(axis=(1, 2))
        equations[lost] = np.eye(*equations.shape[1:])
        triangle = np.asarray(np.linalg.qr(equations, mode="r"))
        root, gain = np.linalg.inv(triangle[:, :size, :size]), triangle[:, :size, size]
        chi2 = np.where(lost, np.inf, dot(from_rows[..., -1], from_rows[..., -1]))
        cost = np.where(lost, np.inf, chi2 + dot(expected[0], expected[0]))
        step, is_settled = rotate(root, gain), dot(gain, gain) <= _SETTLED
        return _Starts(cost, np.abs(step).max(axis=1), is_settled, points, prior, chi2, root, step)

    def _advanced(self, now: _Starts, share: Array) -> _Starts:
        return self._linearised(self.moved(now.points, share[:, None] * now.step), now.prior)

    @np.errstate(all="ignore")
    def fit(self, points: Array, prior: Array, most_steps: int, tick: Tick) -> "Mixture[Self]":
        """Return the best fit that each start reaches. One that is lost has no weight."""
        if not len(points):
            return Mixture.of_points(self, points, prior, np.empty(0))
        best, _ = gauss_newton(self._linearised(points, prior), self._advanced, most_steps, tick)
        # Laplace's estimate of a weight is the height at the centre times the volume. The root is
        # triangular, so its diagonal gives that.
        log_volume = np.log(np.abs(np.diagonal(best.root, axis1=1, axis2=2))).sum(axis=1)
        log_weight = self.log_height(best.points, prior, best.chi2) + log_volume
        log_weight = np.where(np.isfinite(log_weight + best.cost), log_weight, -np.inf)
        return Mixture(self, best.points, prior, best.chi2, best.root, log_weight)


def slopes(at_nudged: Array) -> Array:
    """Return the partials, on a new last axis, of what was worked out at `Search.nudged`."""
    return np.moveaxis(at_nudged[1:] - at_nudged[0], 0, -1) / _NUDGE


def systematic(weight: Array, count: int) -> Array:
    """Return indices that come as often as their weights say: systematic resampling."""
    marks = (np.arange(count) + 0.5) / count * weight.sum()
    return np.searchsorted(np.cumsum(weight), marks).clip(max=len(weight) - 1)


Unknowns = TypeVar("Unknowns", bound=Search)
_LINES = ("points", "prior", "chi2", "root", "log_weight")


@dataclass(frozen=True, eq=False)
class Mixture(Generic[Unknowns]):
    """Every array has a line for each component. A single orbit is a mixture of one."""

    search: Unknowns
    points: Array
    prior: Array
    chi2: Array  # of the rows alone
    root: Array  # the square-root covariance of a step: (k, n, n); zero for a point that was drawn
    log_weight: Array
    is_complete: bool = True  # No hypothesis that matters was left untried.

    @classmethod
    def of_points(
        cls,
        search: Unknowns,
        points: Array,
        prior: Array,
        log_weight: Array,
    ) -> "Mixture[Unknowns]":
        root = np.zeros((*points.shape, points.shape[-1]))
        return cls(search, points, prior, np.full(len(points), np.nan), root, log_weight)

    def __len__(self) -> int:
        return len(self.points)

    @property
    def weight(self) -> Array:
        return shares_of(self.log_weight)

    @property
    def reduced_chi2(self) -> Array:
        """Return each component's χ² for a degree of freedom, or 1 if that is more."""
        return np.maximum(self.chi2 / max(self.search.track.spare(), 1), 1.0)

    def take(self, index: Any) -> Self:
        return replace(self, **{name: getattr(self, name)[index] for name in _LINES})

    def joined(self, other: Self) -> Self:
        both = {name: [getattr(self, name), getattr(other, name)] for name in _LINES}
        lines: dict[str, Any] = {name: np.concatenate(pair) for name, pair in both.items()}
        return replace(self, **lines)

    def prune(self, behind: float = math.inf, most: int | None = None) -> Self:
        """Keep the heaviest, in order, and none that is further `behind` the first in ln(odds)."""
        order = np.argsort(-self.log_weight, kind="stable")
        least = self.log_weight.max(initial=-np.inf) - behind
        return self.take(order[self.log_weight[order] > least][:most])

    def _first_alike(self) -> Array:
        """Return, for each component, the first that is the same orbit under the same prior."""
        track = self.search.track
        states = self.search.states(self.points, track.t_s[[track.middle]])
        same = same_orbit(states, states[:, 0], _SAME_STATE, track.mu, track.span_s)
        same = same & (self.prior[:, None] == self.prior) | np.eye(len(self), dtype=bool)
        return np.argmax(same, axis=1)

    def distinct(self) -> Self:
        """Drop each component that an earlier start has found already."""
        return self.take(self._first_alike() == np.arange(len(self))) if len(self) else self

    def merge(self) -> Self:
        """Make one component of those that are the same orbit, with the sum of their weights."""
        first = self._first_alike()
        is_own = first == np.arange(len(self))[:, None]
        merged = replace(self, log_weight=log_sum(np.where(is_own, self.log_weight, -np.inf)))
        return merged.prune()

    def sample(
        self, count: int, random: np.random.Generator, freedom: int | None = None
    ) -> "Mixture[Unknowns]":
        """Draw points. With `freedom` they follow Student's t, whose tails are long."""
        which = systematic(self.weight, count)
        normal = random.standard_normal(self.points[which].shape)
        if freedom:
            normal *= np.sqrt(freedom / random.chisquare(freedom, (count, 1)))
        points = self.search.moved(self.points[which], rotate(self.root[which], normal))
        return Mixture.of_points(self.search, points, self.prior[which], np.zeros(count))

    def densities(self, points: Array, freedom: int) -> Array:
        """Return each component's Student's t at each point, but for a constant: (points, k)."""
        size, inverse = points.shape[1], np.linalg.inv(self.root)
        sigmas = (points @ inverse.reshape(-1, size).T).reshape(len(points), -1, size)
        sigmas -= rotate(inverse, self.points)
        bell = (1 + dot(sigmas, sigmas) / freedom) ** (-(freedom + size) / 2)
        return bell * np.abs(np.linalg.det(inverse))
