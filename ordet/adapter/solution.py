"""What solving gives: each method's orbits, and their comparison."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ordet.earth.constants import YEAR_S
from ordet.earth.time import Instant
from ordet.measurements.observations import Observations
from ordet.measurements.residuals import Residuals
from ordet.measurements.track import Track
from ordet.model.elements import Elements, Vector
from ordet.model.errors import Failure, Notice
from ordet.model.phrase import Axis
from ordet.model.propagator import Propagator
from ordet.model.regime import Regime
from ordet.model.settings import Settings
from ordet.model.state_uncertainty import Cloud, StateUncertainty
from ordet.model.uncertainty import UNKNOWN, Uncertainty, ranges, uncertainties
from ordet.twobody.anomaly import KeplerWorking
from ordet.twobody.elements import Conic
from ordet.twobody.vectors import Array

_CALENDAR_S = 1000 * YEAR_S
_OF_THE_FIRST = ("ambiguous", "not-converged", "not-enough-data")


@dataclass(frozen=True, eq=False, kw_only=True)
class Orbit:
    """A state with its elements, and how it moves. The motion's times count from the epoch."""

    r_km: Vector
    v_km_s: Vector
    elements: Elements
    propagator: Propagator
    time: Instant | None = None  # of the state

    @property
    def periapsis_time(self) -> Instant | None:
        """The nearest passage, by two-body motion. None where that is off the calendar."""
        since_s = self.elements.since_periapsis_s
        return self.time.plus(-since_s) if self.time and abs(since_s) < _CALENDAR_S else None

    @property
    def state(self) -> Array:
        return np.array(self.r_km + self.v_km_s)


@dataclass(frozen=True, eq=False, kw_only=True)
class After(Orbit):
    """The orbit a time of flight later, by two-body motion, as an exercise asks for it."""

    seconds: float
    working: KeplerWorking


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution(Orbit):
    """One orbit from one method, at the comparison's epoch."""

    method: str
    epoch: str | None  # ISO 8601; None for rows with no date
    label: str  # which root or branch it is
    source: str  # the method whose positions it was given, where they were not measured
    rows: tuple[int, ...]  # the rows it was computed from
    warnings: tuple[Notice, ...]
    remark: str  # what its method has to add to the verdict
    covariance: Array | None
    state_uncertainty: StateUncertainty
    rms_arcsec: float | None
    rejected_rows: tuple[int, ...] | None  # None for a method that rejects nothing
    after: After | None
    approximate: bool
    assumes_circle: bool
    accuracy_assumed: bool  # nobody stated the accuracy that its error bars rest on
    nonlinear: bool  # the covariance is too wide to describe the errors
    fits_nothing: bool  # even the best orbit misses the rows grossly, so it has no error bars
    reason: str  # why it is ranked where it is
    orbit: int  # solutions that are the same orbit share a number, from 1 in rank order
    regime: Regime
    conic: Conic
    row_states: Array  # where its method has the object at each row of the track
    residuals: Residuals
    working: object  # the values that the method kept, in a type of its own

    @cached_property
    def uncertainty(self) -> dict[str, Uncertainty]:
        """By the name of the element. It takes a millisecond, so it waits until it is asked for."""
        found = uncertainties(self.state_uncertainty, self.regime)
        return dict.fromkeys(found, UNKNOWN) if self.nonlinear or self.fits_nothing else found

    @cached_property
    def range(self) -> dict[str, tuple[float, float]]:
        """The middle 68% of `a_km`, `e` and `i_deg`."""
        return ranges(self.state_uncertainty, self.regime)

    @property
    def axis(self) -> Axis | None:
        """For a sentence. A parabola has none."""
        if self.elements.a_km is None:
            return None
        return Axis(self.elements.a_km, self.uncertainty.get("a_km"), self.accuracy_assumed)


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """Every orbit that any method found, best first, and what is to be said about them."""

    solutions: tuple[Solution, ...]
    warnings: tuple[Notice, ...]
    failures: tuple[Failure, ...]
    assumptions: tuple[str, ...]
    verdict: str  # in km; `phrase.said` gives it in other units
    observations: Observations
    settings: Settings
    track: Track
    # The first solution where the rows fix the orbit, and otherwise the heart of a cloud.
    likeliest: Solution | None = None
    pending: tuple[str, ...] = ()  # methods still to run, in a comparison that is given early
    seconds: Mapping[str, float] = field(default_factory=dict)  # each method's running time

    @property
    def best(self) -> Solution | None:
        return self.solutions[0] if self.solutions else None

    @property
    def doubts(self) -> tuple[Notice, ...]:
        """The warnings that bear on the best orbit."""
        return self.warnings + (self.best.warnings if self.best else ())

    @property
    def cloud(self) -> Cloud | None:
        spread = self.likeliest and self.likeliest.state_uncertainty
        return spread if isinstance(spread, Cloud) else None

    def doubts_of(self, solution: Solution) -> tuple[Notice, ...]:
        """The warnings that bear on one orbit. A cloud has weighed the first solution's rivals."""
        shared = self.warnings
        if isinstance(solution.state_uncertainty, Cloud):
            shared = tuple(one for one in shared if one.code not in _OF_THE_FIRST)
        return shared + solution.warnings


def candidates(comparison: Comparison) -> list[Solution]:
    """The best solution of each different orbit."""
    firsts: dict[int, Solution] = {}
    for solution in comparison.solutions:
        firsts.setdefault(solution.orbit, solution)
    return list(firsts.values())
