"""Find every root of two equations in two ranges, by damped Newton-Raphson from a grid's minima.

A guess is the logarithms of its two ranges, with a kind that says which equations it is for.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ordet.model.propagator import Tick
from ordet.model.regime import Limits
from ordet.twobody.maths.arrays import take
from ordet.twobody.vectors import Array, norm

# It maps guesses (..., n, 2) and their kinds (n,) to residuals (..., n, 2) in radians.
Miss = Callable[[Array, Array], Array]

_MOST_ROUNDS = 40
_MOST_SETBACKS = 5
_SLOW_GAIN = 0.9  # a step that leaves more than this share of the residual is half a setback
_RETREAT = 0.35  # a step that made things worse is cut to this share
# These are thresholds on the residual, in radians.
_CLOSING_IN = 1e-3
_ALL_BUT_THERE = 1e-6
_ROOT_MISS = 1e-8
# These are step lengths, in the logarithm of a range.
_NUDGE = 1e-7
_ROOT_STEP = 1e-6
_LONGEST_STEP = 0.7  # a factor of two
_SHORT_STEP = 0.3
_BESIDE = 0.1  # a guess that ends within this share of its step from a known root is dropped
_CELL = 0.02  # guesses this close will end at the same root

# The two ranges are known far better in their ratio than in their size. So one probe moves both,
# and the other moves only the second.
_PROBES = _NUDGE * np.array([[0.0, 0.0], [1.0, 1.0], [0.0, 1.0]])[:, None]


class Guesses(NamedTuple):
    log_ranges: Array  # (n, 2)
    kind: Array

    def joined(self, other: "Guesses") -> "Guesses":
        log_ranges = np.vstack([self.log_ranges, other.log_ranges])
        return Guesses(log_ranges, np.append(self.kind, other.kind))


class Roots(NamedTuple):
    found: Guesses
    unsettled: bool  # a guess had nearly converged when the iterations ran out


class _Walkers(NamedTuple):
    """The guesses that are still followed."""

    at: Array  # the best place so far
    kind: Array
    miss: Array  # the size of the residual there
    step: Array  # to be tried next
    setbacks: Array


@np.errstate(all="ignore")
def valleys(miss: Miss, ranges_km: Array, kinds: int) -> Guesses:
    """Return the grid points whose residual is a local minimum along either range."""
    axis = np.log(ranges_km)
    grid = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    every = Guesses(np.tile(grid, (kinds, 1)), np.repeat(np.arange(kinds), len(grid)))
    size = np.nan_to_num(norm(miss(*every)), nan=np.inf, posinf=np.inf)
    size = size.reshape(kinds, len(axis), len(axis))
    around = np.pad(size, ((0, 0), (1, 1), (1, 1)), constant_values=np.inf)
    lowest_down = (size < around[:, :-2, 1:-1]) & (size < around[:, 2:, 1:-1])
    lowest_across = (size < around[:, 1:-1, :-2]) & (size < around[:, 1:-1, 2:])
    return take(every, (lowest_down | lowest_across).ravel())


def _determinant(a: Array, b: Array) -> Array:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def _newton_step(miss: Miss, trial: Array, kind: Array) -> tuple[Array, Array]:
    """Return the Newton-Raphson step, by Cramer's rule, and the size of the residual."""
    here, both_moved, second_moved = miss(trial + _PROBES, kind)
    by_both, by_second = (both_moved - here) / _NUDGE, (second_moved - here) / _NUDGE
    determinant = _determinant(by_both, by_second)
    both = _determinant(by_second, here) / determinant
    second = _determinant(here, by_both) / determinant
    return np.stack([both, both + second], axis=-1), norm(here)


def _beside_a_root(ends: Guesses, length: Array, roots: Guesses) -> Array:
    apart = np.abs(ends.log_ranges[:, None] - roots.log_ranges).max(axis=-1)
    near = apart < _BESIDE * np.minimum(length, _SHORT_STEP)[:, None]
    return (near & (ends.kind[:, None] == roots.kind)).any(axis=1)


def _advanced(walkers: _Walkers, reached: Array, newton: Array, length: Array) -> _Walkers:
    """Accept each trial that lowered the residual, and shorten the step of the others."""
    # In a narrow curved valley a good step leaves the floor, so a small residual may grow.
    better = ((reached < walkers.miss) | (reached < _CLOSING_IN)) & np.isfinite(length)
    setback = np.where(better, np.where(reached < _SLOW_GAIN * walkers.miss, 0.0, 0.5), 1.0)
    damped = newton * np.minimum(1, _LONGEST_STEP / length)[:, None]
    return _Walkers(
        at=np.where(better[:, None], walkers.at + walkers.step, walkers.at),
        kind=walkers.kind,
        miss=np.where(better, reached, walkers.miss),
        step=np.where(better[:, None], damped, _RETREAT * walkers.step),
        setbacks=walkers.setbacks + setback,
    )


def _one_a_cell(walkers: _Walkers) -> _Walkers:
    """Keep only the best of the guesses of one kind that are heading for the same cell."""
    first, second = (walkers.at + walkers.step).T
    size, ratio = np.floor(np.array([first, first - second]) / _CELL).astype(np.int64)
    cell = (walkers.kind * 2**24 + size) * 2**24 + ratio
    order = np.argsort(walkers.miss)
    return take(walkers, order[np.unique(cell[order], return_index=True)[1]])


@np.errstate(all="ignore")
def descend(miss: Miss, guesses: Guesses, limits: Limits, patience: int, tick: Tick) -> Roots:
    """Iterate all guesses at once, and drop any that is not converging after `patience` rounds."""
    at, kind = guesses
    walkers = _Walkers(at, kind, np.full(len(at), np.inf), np.zeros_like(at), np.zeros(len(at)))
    roots = take(guesses, slice(0))
    for number in range(_MOST_ROUNDS):
        if not len(walkers.at):
            break
        tick()
        trial = walkers.at + walkers.step
        newton, reached = _newton_step(miss, trial, walkers.kind)
        length = np.maximum(np.abs(newton[:, 0]), np.abs(newton[:, 1]))

        ends = Guesses(trial + newton, walkers.kind)
        done = (reached < _ROOT_MISS) & (length < _ROOT_STEP)
        roots = roots.joined(take(ends, done))
        done |= _beside_a_root(ends, length, roots)

        walkers = _advanced(walkers, reached, newton, length)
        hopeful = walkers.miss < (np.inf if number < patience else _CLOSING_IN)
        hopeful &= (walkers.setbacks < _MOST_SETBACKS) & limits.allow_ranges(np.exp(walkers.at))
        walkers = _one_a_cell(take(walkers, hopeful & ~done))
    return Roots(roots, unsettled=bool((walkers.miss < _ALL_BUT_THERE).any()))
