"""What a method is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ordet.estimation.batch import Fit
from ordet.estimation.linking.orbits import Orbits
from ordet.estimation.mixture import Mixture
from ordet.measurements.track import Track
from ordet.methods.common.fixes import Fixes
from ordet.model.element_sets import ElementSet
from ordet.model.errors import Notice
from ordet.model.propagator import Propagator
from ordet.model.settings import Settings
from ordet.running.job import Job
from ordet.twobody.vectors import Array


@dataclass(frozen=True, eq=False)
class Candidate:
    """An orbit as a method finds it, at a time of the method's own choosing."""

    propagator: Propagator
    basis: Track  # the measurements it comes from
    label: str = ""  # which root or branch it is
    source: str = ""  # the method whose positions it was given
    ranges_km: Array | None = None  # that it found, if its orbit is off the lines of sight
    covariance: Array | None = (
        None  # of the propagator's unknowns; None if it fits its basis exactly
    )
    fit: Fit | None = None  # to all the rows; None for a method that takes only a few
    mixture: Mixture[Orbits] | None = None  # all that links the same passes
    approximate: bool = False  # although its method is not always
    assumes_circle: bool = False
    warnings: tuple[Notice, ...] = ()
    remark: str = ""  # for the verdict
    working: object = None  # the values that the Steps view shows


@dataclass(frozen=True)
class Found:
    candidates: list[Candidate]
    warnings: tuple[Notice, ...] = ()


Interim = Callable[[], Found | None]  # works out the best orbit so far, if anyone wants to see it


def _unwatched(_interim: Interim) -> None:
    return None


@dataclass(frozen=True, eq=False)
class Given:
    """One input for a method."""

    track: Track
    settings: Settings
    fixes: tuple[Fixes, ...] = ()  # for a method that works from positions
    starts: tuple[Candidate, ...] = ()  # for the fit: what other methods have found, best first
    element_sets: tuple[ElementSet, ...] = ()  # that the rows may have been read from
    job: Job = field(default_factory=Job)
    so_far: Callable[[Interim], None] = _unwatched
