"""These types hold the results of solving: each method's orbits, and their comparison."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ordet.adapter.records import Bias, Noise, Residual, noise_records, residual_records
from ordet.earth.constants import YEAR_S
from ordet.earth.time import Instant
from ordet.estimation.batch import Fit
from ordet.measurements.observations import Observations
from ordet.measurements.residuals import Residuals
from ordet.measurements.track import Track
from ordet.methods.base import Candidate
from ordet.model.elements import Elements, Vector
from ordet.model.errors import Failure, Notice
from ordet.model.impact import Impact
from ordet.model.phrase import Axis
from ordet.model.propagator import Propagator
from ordet.model.regime import Regime
from ordet.model.settings import Settings
from ordet.model.state_uncertainty import Cloud, StateUncertainty
from ordet.model.uncertainty import UNKNOWN, Uncertainty, ranges, uncertainties
from ordet.twobody.anomaly import KeplerWorking
from ordet.twobody.elements import Conic, conic_of
from ordet.twobody.vectors import Array

_CALENDAR_S = 1000 * YEAR_S
_OF_THE_FIRST = ("ambiguous", "not-converged", "not-enough-data")


@dataclass(frozen=True, eq=False, kw_only=True)
class Orbit:
    """A state with its elements, and how it moves. The propagator's times count from the epoch."""

    r_km: Vector
    v_km_s: Vector
    elements: Elements
    propagator: Propagator
    time: Instant | None = None  # of the state

    @property
    def periapsis_time(self) -> Instant | None:
        """Return the nearest passage by two-body motion, or None if that is off the calendar."""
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
    """One method's candidate, at the comparison's epoch and beside all the rows."""

    method: str
    candidate: Candidate
    approximate: bool
    state_uncertainty: StateUncertainty
    covariance: Array | None
    residuals: Residuals
    kept: Array  # the measurements that it is judged on: (rows, kinds)
    sigma_a: float  # as a share of a
    sigma_e: float
    nonlinear: bool  # The range is so open that the covariance does not describe the errors.
    shadows_observer: bool  # It is the Earth's own orbit, but for the rows' errors.
    rows: tuple[int, ...]  # that it was computed from
    working: object  # the values that the method kept, in a type of its own

    # Ranking fills these in.
    orbit: int = 0  # Solutions that are the same orbit share a number, from 1 in rank order.
    poor_fit: bool = False
    contender: bool = True  # It fits the rows about as well as any.

    # The diagnosis fills these in.
    warnings: tuple[Notice, ...] = ()
    reason: str = ""  # why it is ranked where it is
    accuracy_assumed: bool = False  # Nobody stated the accuracy that its error bars rest on.
    is_exercise: bool = False  # Its input is a textbook's, so it is shown with no error bars.
    fits_nothing: bool = False  # Even the best orbit is grossly off, so it has no error bars.
    after: After | None = None

    @property
    def epoch(self) -> str | None:
        """Return it in ISO 8601, or None for rows with no date."""
        return self.time.iso() if self.time else None

    @property
    def label(self) -> str:
        return self.candidate.label

    @property
    def source(self) -> str:
        return self.candidate.source

    @property
    def fit(self) -> Fit | None:
        return self.candidate.fit

    @property
    def regime(self) -> Regime:
        return self.candidate.basis.regime

    @property
    def row_states(self) -> Array:
        """Return where its method has the object at each row of the track."""
        return self.residuals.states

    @property
    def rejected_rows(self) -> tuple[int, ...] | None:
        """Return the rows with a rejected measurement, or None for a method with no fit."""
        return self.fit.rejected_rows if self.fit else None

    @property
    def rms_arcsec(self) -> float | None:
        return self.residuals.rms("angles", self.kept)

    @property
    def chi2(self) -> float:
        """Return that of the measurements that it is judged on, by the noise that is credible."""
        if self.fit:
            return self.fit.credible_chi2
        return float(self.residuals.chi2_by_kind[self.kept].sum())

    @property
    def is_unreal(self) -> bool:
        return self.elements.below_surface or self.shadows_observer

    @property
    def is_plausible(self) -> bool:
        return self.contender and not self.is_unreal

    @cached_property
    def conic(self) -> Conic:
        r_km, v_km_s = self.regime.on_reference_plane(self.state.reshape(2, 3))
        return conic_of(r_km, v_km_s, self.regime.mu)

    @cached_property
    def uncertainty(self) -> dict[str, Uncertainty]:
        """Return each element's error bar. It takes a millisecond, so it waits to be asked for."""
        found = uncertainties(self.state_uncertainty, self.regime)
        return dict.fromkeys(found, UNKNOWN) if self.nonlinear or self.fits_nothing else found

    @cached_property
    def range(self) -> dict[str, tuple[float, float]]:
        """Return the middle 68% of `a_km`, `e` and `i_deg`."""
        return ranges(self.state_uncertainty, self.regime)

    @property
    def axis(self) -> Axis | None:
        """Return the semi-major axis for a sentence. A parabola has none."""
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
    impact: Impact | None = None  # of the likeliest orbit, if it may enter the atmosphere
    pending: tuple[str, ...] = ()  # methods still to run, in a comparison that is given early
    seconds: Mapping[str, float] = field(default_factory=dict)  # each method's running time

    @property
    def best(self) -> Solution | None:
        return self.solutions[0] if self.solutions else None

    @property
    def is_exercise(self) -> bool:
        """Say whether the rows are a textbook's, and have an answer that fits them."""
        is_enough = all(one.code != "not-enough-data" for one in self.warnings)
        return bool(self.best and self.best.is_exercise and not self.best.poor_fit and is_enough)

    @property
    def doubts(self) -> tuple[Notice, ...]:
        """Return the warnings that bear on the best orbit."""
        return self.warnings + (self.best.warnings if self.best else ())

    @property
    def cloud(self) -> Cloud | None:
        uncertainty = self.likeliest and self.likeliest.state_uncertainty
        return uncertainty if isinstance(uncertainty, Cloud) else None

    @property
    def fit(self) -> Fit | None:
        """Return the best fit to all the rows, which is usually the first solution."""
        return next((one.fit for one in self.solutions if one.fit), None)

    @cached_property
    def residuals(self) -> tuple[Residual, ...]:
        """Return the first solution's residual for each row and kind of measurement."""
        return residual_records(self.best.residuals, self.best.kept) if self.best else ()

    @cached_property
    def noise(self) -> tuple[Noise, ...]:
        """Return the accuracy of each station and kind of measurement."""
        return noise_records(self.best.residuals, self.best.kept) if self.best else ()

    @cached_property
    def biases(self) -> tuple[Bias, ...]:
        return tuple(map(Bias.of, self.fit.biases)) if self.fit else ()

    def doubts_of(self, solution: Solution) -> tuple[Notice, ...]:
        """Return the warnings that bear on one orbit. A cloud has weighed the other orbits."""
        shared = self.warnings
        if isinstance(solution.state_uncertainty, Cloud):
            shared = tuple(one for one in shared if one.code not in _OF_THE_FIRST)
        return shared + solution.warnings


def leaders(ranked: Iterable[Solution]) -> list[Solution]:
    """Return the best solution of each different orbit."""
    firsts: dict[int, Solution] = {}
    for solution in ranked:
        firsts.setdefault(solution.orbit, solution)
    return list(firsts.values())


def candidates(comparison: Comparison) -> list[Solution]:
    return leaders(comparison.solutions)
