"""Score the methods' answers, and hold the results of a comparison."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ordet.model.errors import Notice
from ordet.tools.compare.answers import Answer
from ordet.twobody.vectors import Array, norm


def states_of(method: str, answers: Sequence[dict[str, Answer]]) -> Array:
    """Return the method's state in each run, with NaN where it gave no orbit."""
    states = (one[method].state if method in one else None for one in answers)
    return np.array([np.full(6, np.nan) if state is None else state for state in states])


def median_error(errors: Array) -> Array:
    """Return the median over the runs. A run that gave no orbit counts as an infinite error."""
    return np.median(np.where(np.isfinite(errors), errors, np.inf), axis=0)


class Errors(NamedTuple):
    """These statistics cover only the runs that gave an orbit."""

    median: float
    p90: float

    @classmethod
    def of(cls, errors: Array) -> "Errors | None":
        solved = errors[np.isfinite(errors)]
        return cls(*np.percentile(solved, [50, 90]).tolist()) if solved.size else None


@dataclass(frozen=True)
class Score:
    """A score sums up one method at one spacing."""

    method: str
    step: int
    arc_deg: float
    runs: int
    solved: int
    ms: float
    position_km: Errors | None
    velocity_m_s: Errors | None

    def record(self) -> dict[str, Any]:
        return {
            name: value._asdict() if isinstance(value, Errors) else value
            for name, value in vars(self).items()
        }


@dataclass(frozen=True, eq=False, kw_only=True)
class Spacing:
    """A spacing holds every run at one step. Each array has a line for each run."""

    step: int
    arc_deg: float
    triples: Array  # These are the numbers of the rows in each run.
    independent: float  # The runs are worth this many independent ones, since they share rows.
    true_states: Array  # These are the reference orbit's states at the middle row.
    states: dict[str, Array]  # A method's state is NaN where it gave no orbit.
    ms: dict[str, float]
    with_distance: frozenset[str]  # These methods were given a range or a position.

    def position_km(self, method: str) -> Array:
        return norm(self.states[method][:, :3] - self.true_states[:, :3])

    def velocity_m_s(self, method: str) -> Array:
        return 1000 * norm(self.states[method][:, 3:] - self.true_states[:, 3:])

    def score(self, method: str) -> Score:
        position_km = self.position_km(method)
        return Score(
            method=method,
            step=self.step,
            arc_deg=self.arc_deg,
            runs=len(position_km),
            solved=int(np.isfinite(position_km).sum()),
            ms=self.ms[method],
            position_km=Errors.of(position_km),
            velocity_m_s=Errors.of(self.velocity_m_s(method)),
        )

    def typical_triple(self, method: str) -> tuple[int, int, int]:
        """Return the triple whose velocity error is at, or next to, the method's median."""
        errors = self.velocity_m_s(method)
        in_order = np.argsort(errors, kind="stable")  # Runs with no orbit come last.
        first, middle, last = self.triples[in_order[np.isfinite(errors).sum() // 2]].tolist()
        return first, middle, last


@dataclass(frozen=True, eq=False, kw_only=True)
class Scores:
    reference: str  # This is a method's name, "tle" or "truth".
    about: str  # This says what was run, and against what.
    sentence: str
    warnings: tuple[Notice, ...]
    methods: tuple[str, ...]
    spacings: tuple[Spacing, ...]
    mu: float

    @property
    def rows(self) -> tuple[Score, ...]:
        return tuple(one.score(method) for method in self.methods for one in self.spacings)
