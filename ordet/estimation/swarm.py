"""Hundreds of least-squares fits to the same rows at once, for searches.

The steps are those of `solver.py`. Here each array has a line for each member of the swarm.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ordet.measurements.residuals import compare
from ordet.measurements.track import Track
from ordet.model.propagator import Tick
from ordet.twobody.vectors import Array, dot, rotate

# Steps are counted in each unknown's natural size.
_NUDGE = 1e-8
_LONGEST_STEP = 0.3
_SHORTEST_STEP = 1e-4
_NO_WIDER = 10.0  # the 1σ of an unknown that nothing else holds
_UPHILL_STEPS = 2  # see `solver._downhill`
_SETTLED = 0.02  # the fall in χ² that a further step promises


@dataclass(frozen=True, eq=False)
class Swarm:
    points: Array  # each member's unknowns: (k, n)
    belief: Array  # the number by which the search knows its prior
    chi2: Array  # of the rows alone
    cost: Array  # with the prior's share; infinite where the orbit cannot be followed
    root: Array  # of the covariance of a step: (k, unknowns, unknowns)
    step: Array
    promise: Array

    def __len__(self) -> int:
        return len(self.points)

    def take(self, index: Any) -> "Swarm":
        return Swarm(*(getattr(self, field.name)[index] for field in fields(self)))

    def put(self, index: Array, others: "Swarm") -> None:
        for field in fields(self):
            getattr(self, field.name)[index] = getattr(others, field.name)

    @property
    def log_volume(self) -> Array:
        """Of each error ellipsoid. A root is triangular, so its diagonal gives the determinant."""
        return np.log(np.abs(np.diagonal(self.root, axis1=1, axis2=2))).sum(axis=1)


def joined(first: Swarm, second: Swarm) -> Swarm:
    names = [field.name for field in fields(Swarm)]
    return Swarm(*(np.concatenate([getattr(first, one), getattr(second, one)]) for one in names))


@dataclass(frozen=True, eq=False)
class Search(ABC):
    """What the members' unknowns mean. Points have the shape (..., k, n)."""

    track: Track

    @property
    @abstractmethod
    def unknowns(self) -> int: ...

    @abstractmethod
    def moved(self, points: Array, steps: Array) -> Array: ...

    @abstractmethod
    def states(self, points: Array, t_s: Array) -> Array:
        """(..., k, times, 6)"""

    @abstractmethod
    def prior_misses(self, points: Array, belief: Array) -> Array:
        """(..., k, m), in σ."""

    @abstractmethod
    def weights(self, row_chi2: Array, belief: Array) -> Array:
        """What each member multiplies each row's misses by: (k, rows)."""

    def theory_error_km(self, states: Array) -> Array | None:
        """The 1σ by which the motion misplaces the object all through a pass: (k, rows)."""
        return None

    def nudged(self, points: Array) -> Array:
        """The points themselves, then moved a little in each unknown: (1 + unknowns, k, n)."""
        steps = _NUDGE * np.eye(self.unknowns + 1, self.unknowns, k=-1)
        return self.moved(points, steps[:, None])


def slopes(at_nudged: Array) -> Array:
    """The partials, on a new last axis, of what was worked out at `Search.nudged`."""
    return np.moveaxis(at_nudged[1:] - at_nudged[0], 0, -1) / _NUDGE


def _loosened_by_pass(equations: Array, shifts: Array, track: Track) -> Array:
    """Equations (k, rows, m, n), whitened for three errors that all rows of a pass share.

    Each moves the readings by a column of U, `shifts`. This multiplies by (1 + U·Uᵀ)^(-1/2).
    """
    firsts = [index[0] for index in track.passes]
    own_pass = np.repeat(np.arange(len(firsts)), [len(index) for index in track.passes])
    shifts = np.nan_to_num(shifts)
    across = np.swapaxes(shifts, -1, -2)
    squares, axes = np.linalg.eigh(np.add.reduceat(across @ shifts, firsts, axis=1))
    size = np.sqrt(1 + np.maximum(squares, 0))[..., None, :]
    shrinking = (axes / (size * (size + 1))) @ np.swapaxes(axes, -1, -2)
    shared = shrinking @ np.add.reduceat(across @ equations, firsts, axis=1)
    return equations - shifts @ shared[:, own_pass]


def _linearised(search: Search, points: Array, belief: Array) -> Swarm:
    count, size = len(points), search.unknowns
    nudged = search.nudged(points)
    states = search.states(nudged, search.track.t_s)
    _, white, partials = compare(search.track, states[0])
    from_rows = np.concatenate([partials @ slopes(states), white[..., None]], axis=-1)
    if (error_km := search.theory_error_km(states[0])) is not None:
        shifts = partials[..., :3] * error_km[..., None, None]
        from_rows = _loosened_by_pass(from_rows, shifts, search.track)
    weights = search.weights(dot(from_rows[..., -1], from_rows[..., -1]), belief)
    from_rows = (from_rows * weights[..., None, None]).reshape(count, -1, size + 1)
    prior = search.prior_misses(nudged, belief)
    from_prior = np.concatenate([slopes(prior), -prior[0][..., None]], axis=-1)
    held = np.broadcast_to(np.eye(size, size + 1) / _NO_WIDER, (count, size, size + 1))

    # Each line is an equation [H | b]. Triangular, they read R·step = c.
    equations = np.concatenate([from_rows, from_prior, held], axis=1)
    lost = ~np.isfinite(equations).all(axis=(1, 2))
    equations[lost] = np.eye(*equations.shape[1:])
    triangle = np.asarray(np.linalg.qr(equations, mode="r"))
    root, gain = np.linalg.inv(triangle[:, :size, :size]), triangle[:, :size, size]
    chi2 = np.where(lost, np.inf, dot(from_rows[..., -1], from_rows[..., -1]))
    cost = np.where(lost, np.inf, chi2 + dot(prior[0], prior[0]))
    return Swarm(points, belief, chi2, cost, root, rotate(root, gain), dot(gain, gain))


@np.errstate(all="ignore")
def fit_swarm(search: Search, points: Array, belief: Array, most_steps: int, tick: Tick) -> Swarm:
    """The best fit that each start reaches, without those that cannot be followed."""
    if not len(points):
        nothing, size = np.empty(0), search.unknowns
        root = np.empty((0, size, size))
        return Swarm(points, belief, nothing, nothing, root, root[:, 0], nothing)
    everyone = np.arange(len(points))
    now = _linearised(search, points, belief).take(everyone)
    best = now.take(everyone)
    limit, uphill = np.full(len(points), _LONGEST_STEP), np.zeros(len(points))
    for _ in range(most_steps):
        tick()
        going = np.flatnonzero((best.promise > _SETTLED) & (limit > _SHORTEST_STEP))
        if not going.size:
            break
        length = np.abs(now.step[going]).max(axis=1)
        steps = now.step[going] * np.minimum(limit[going] / length, 1)[:, None]
        now.put(going, _linearised(search, search.moved(now.points[going], steps), belief[going]))

        uphill[going] += 1
        better = going[now.cost[going] < best.cost[going]]
        best.put(better, now.take(better))
        uphill[better] = 0

        astray = going[(uphill[going] > _UPHILL_STEPS) | np.isinf(now.cost[going])]
        now.put(astray, best.take(astray))
        uphill[astray] = 0
        limit[astray] = np.minimum(limit[astray], np.abs(best.step[astray]).max(axis=1)) / 4
    return best.take(np.isfinite(best.cost))
