"""What solving gives: each method's orbits, and their comparison."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ordet.model.body import Body
from ordet.model.elements import Elements, Uncertainty, Vector
from ordet.model.errors import Failure, Notice
from ordet.model.observations import Observations
from ordet.model.settings import Settings
from ordet.model.track import Track
from ordet.twobody.anomaly import KeplerWorking
from ordet.twobody.elements import Conic
from ordet.twobody.vectors import Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Orbit:
    r_km: Vector
    v_km_s: Vector
    elements: Elements

    @property
    def state(self) -> Array:
        return np.array(self.r_km + self.v_km_s)


@dataclass(frozen=True, eq=False, kw_only=True)
class After(Orbit):
    """The orbit a time of flight later."""

    seconds: float
    working: KeplerWorking


@dataclass(frozen=True, eq=False)
class Residuals:
    """Observed minus computed, one value for each row of the track. NaN where the row did not measure it."""

    along_arcsec: Array
    across_arcsec: Array
    range_km: Array
    range_rate_km_s: Array
    position_km: Array  # the distance, with no sign
    chi2: Array  # the sum of the row's squared misses, each in units of its accuracy


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution(Orbit):
    """One orbit from one method, at the comparison's epoch."""

    method: str
    epoch: str | None  # ISO 8601; None for rows with no date
    label: str = ""  # which root or branch it is
    source: str = ""  # the method whose positions it was given, where they were not measured
    rows: tuple[int, ...] = ()  # the rows it was computed from
    warnings: tuple[Notice, ...] = ()
    covariance: Array | None = None
    rms_arcsec: float | None = None
    rejected_rows: tuple[int, ...] | None = None  # None for a method that rejects nothing
    after: After | None = None
    approximate: bool = False
    nonlinear: bool = False  # the covariance is too wide to describe the errors
    reason: str = ""  # why it is ranked where it is
    orbit: int = 0  # solutions that are the same orbit share a number, from 1 in rank order
    body: Body
    conic: Conic
    residuals: Residuals | None = None
    working: Mapping[str, Any] = field(default_factory=dict)  # the values that the method kept
    sampled: Callable[[], dict[str, Uncertainty]] = (
        dict  # slow, so it runs only when asked, and is shared
    )

    @cached_property
    def uncertainty(self) -> dict[str, Uncertainty]:
        """By the name of the element."""
        found = self.sampled()
        return (
            dict.fromkeys(found, Uncertainty(None, -np.inf, np.inf, True))
            if self.nonlinear
            else found
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """Every orbit that any method found, best first, and what is to be said about them."""

    solutions: tuple[Solution, ...]
    warnings: tuple[Notice, ...]
    failures: tuple[Failure, ...]
    assumptions: tuple[str, ...]
    verdict: str
    observations: Observations
    settings: Settings
    track: Track
    forces: str
    pending: tuple[str, ...] = ()  # methods still to run, in a comparison that is given early

    @property
    def best(self) -> Solution | None:
        return self.solutions[0] if self.solutions else None

    @property
    def doubts(self) -> tuple[Notice, ...]:
        """The warnings that bear on the best orbit."""
        return self.warnings + (self.best.warnings if self.best else ())
