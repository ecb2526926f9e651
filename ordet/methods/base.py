"""What a method is given, and what it gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ordet.fitting.dynamics import differentiate
from ordet.model.errors import Notice, OrDetError
from ordet.model.settings import Settings
from ordet.model.track import Track
from ordet.twobody.vectors import Array, dot, norm


@dataclass(frozen=True, eq=False)
class Candidate:
    """An orbit as a method finds it, at a time of the method's own choosing."""

    state: Array
    t_s: float
    basis: Track  # the measurements it comes from; without a covariance of its own, it fits them exactly
    label: str = ""
    source: str = ""
    covariance: Array | None = None
    states: Array | None = None  # at every row of the whole track, where the motion is not two-body
    rejected_rows: tuple[int, ...] | None = None
    warnings: tuple[Notice, ...] = ()
    working: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Fixes:
    """Two or three positions of the object, measured or found by another method."""

    r_km: Array
    t_s: Array  # when the object was there, which light time puts before the rows' times
    basis: Track
    source: str = ""  # the method that found them; empty where they were measured

    def covariance_of(self, velocity: Callable[[Array], Array]) -> Array | None:
        """Of the middle state, for a method that turns three measured positions (..., 3, 3) into a velocity."""
        if self.source:
            return None
        track = self.basis
        span = float(norm(np.diff(self.r_km, axis=0)).min())
        outer = np.nan_to_num(track.sight[:, :, None] * track.sight[:, None, :])
        across = np.where(track.has["r_km"], track.sigma_km, track.sigma_rad * track.range_km)[
            :, None, None
        ]
        roots = track.sigma_km[:, None, None] * outer + across * (np.eye(3) - outer)
        _, partials = differentiate(
            lambda x: np.hstack([x[:, 3:6], velocity(x.reshape(-1, 3, 3))]),
            self.r_km.ravel(),
            np.full(9, span),
        )
        root = np.hstack([partials[:, 3 * k : 3 * k + 3] @ roots[k] for k in range(3)])
        return root @ root.T


@dataclass(frozen=True)
class Found:
    candidates: list[Candidate]
    warnings: tuple[Notice, ...] = ()


@dataclass(frozen=True, eq=False)
class Given:
    """One input for a method."""

    track: Track
    settings: Settings
    fixes: tuple[Fixes, ...] = ()
    starts: tuple[
        tuple[str, Candidate], ...
    ] = ()  # what other methods have found, best first, by method
    forces: str = "two-body"
    tick: Callable[[], None] = lambda: (
        None
    )  # to be called often in long work: it raises when the work is cancelled

    def for_each_fixes(self, solve: Callable[[Fixes], Found]) -> Found:
        """What every set of positions gives. It is a failure only when none gives an orbit."""
        results, errors = [], []
        for fixes in self.fixes:
            try:
                results.append(solve(fixes))
            except OrDetError as error:
                errors.append(error)
        if not results:
            raise errors[0]
        return Found([one for found in results for one in found.candidates], results[0].warnings)


def same_orbit(one: Array, other: Array, tolerance: float = 1e-5) -> Array:
    """Whether states at one time agree, in position and in velocity. Leading axes broadcast."""
    apart = (one - other).reshape(*np.broadcast_shapes(one.shape, other.shape)[:-1], 2, 3)
    size = one.reshape(*one.shape[:-1], 2, 3)
    return np.asarray((dot(apart, apart) <= tolerance**2 * dot(size, size)).all(axis=-1))


def distinct(states: Array, tolerance: float = 1e-5) -> list[int]:
    """The index of the first of each different orbit."""
    left, firsts = np.arange(len(states)), []
    while left.size:
        firsts.append(int(left[0]))
        left = left[1:][~same_orbit(states[left[0]], states[left[1:]], tolerance)]
    return firsts
