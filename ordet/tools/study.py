"""Each method's error against a known truth, as one thing is varied. The truth never reaches a solver."""

import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ordet.adapter.run import solve
from ordet.earth.time import Instant
from ordet.methods.table import METHODS
from ordet.model.body import EARTH
from ordet.model.elements import Elements, elements_of
from ordet.model.observations import Site
from ordet.model.settings import Settings
from ordet.tools.simulate import Plan, Truth, over_site, simulate

CAIRO = Site(30.0444, 31.2357, 23.0, "Cairo")
EPOCH = Instant(60738, 13200.0)  # 4 March 2025, 03:40: dawn at Cairo
_THREE_ROWS = (
    "gauss",
    "gibbs",
    "lambert",
    "gooding",
    "double-r",
    "herrick-gibbs",
    "gauss-series",
    "laplace",
)


class Trial(NamedTuple):
    x: float
    truth: Truth
    plan: Plan
    arc: str = ""


@dataclass(frozen=True)
class Study:
    title: str
    x_label: str
    about: str
    trials: Callable[[], list[Trial]]
    methods: tuple[str, ...]
    draws: int = 1
    log_x: bool = False


@dataclass(frozen=True)
class StudyRow:
    """Errors are absolute, and the median over the draws. None where the method gives nothing in half of them."""

    x: float
    method: str
    a_error_percent: float | None
    apogee_error_percent: float | None
    perigee_error_percent: float | None
    arc: str = ""

    def record(self) -> dict[str, float | str | None]:
        return {name: value for name, value in vars(self).items() if value != ""}


def _plan(
    kind: str, count: int, step_s: float, noise_arcsec: float = 0.0, noise_km: float = 0.0
) -> Plan:
    begin = EPOCH.plus(-step_s * (count - 1) / 2)
    return Plan(
        site=CAIRO,
        kind=kind,
        count=count,
        step_s=step_s,
        begin=begin,
        noise_arcsec=noise_arcsec,
        noise_km=noise_km,
    )


def _altitude() -> list[Trial]:
    return [
        Trial(km, over_site(CAIRO, EPOCH, km, 0.0, 60.0), _plan("azel", 3, 90.0))
        for km in range(400, 801, 50)
    ]


def _eccentricity() -> list[Trial]:
    values = [k / 10 for k in range(10)] + [0.95, 0.97, 0.99]
    return [
        Trial(e, over_site(CAIRO, EPOCH, 700.0, e, 60.0), _plan("azel", 3, 90.0)) for e in values
    ]


def _spacing() -> list[Trial]:
    truth = over_site(CAIRO, EPOCH, 700.0, 0.01, 60.0)
    return [
        Trial(s, truth, _plan("radar", 3, s, 5.0, 0.01))
        for s in (2, 5, 10, 20, 40, 80, 160, 320, 600, 900, 1200, 1600, 2000, 2400, 2800)
    ]


def _noise() -> list[Trial]:
    truth = over_site(CAIRO, EPOCH, 700.0, 0.01, 60.0)
    arcs = (("short arc", 5.0), ("whole pass", 60.0))
    return [
        Trial(x, truth, _plan("radec", 9, step_s, x), arc)
        for arc, step_s in arcs
        for x in (0.3, 1, 3, 10, 30)
    ]


STUDIES = {
    "altitude": Study(
        "Altitude",
        "Height (km)",
        "Circular orbits inclined 60°, from three exact az/el sightings 90 s apart at Cairo. The iterated methods are "
        "exact to rounding; the series methods are not.",
        _altitude,
        _THREE_ROWS,
    ),
    "eccentricity": Study(
        "Eccentricity",
        "Eccentricity",
        "Perigee 700 km high, inclined 60°, from three exact az/el sightings 90 s apart near perigee. Towards e = 1 a "
        "small error in speed is a large one in a and in apogee.",
        _eccentricity,
        _THREE_ROWS,
    ),
    "spacing": Study(
        "Spacing",
        "Time between rows (s)",
        "Three radar rows of a 700 km orbit, good to 5″ and 10 m; from 400 s on, the outer ones look through "
        "the Earth. "
        "Herrick-Gibbs beats Gibbs when they are close. Gauss, on the angles alone, gives out on long arcs.",
        _spacing,
        ("gauss", "gibbs", "lambert", "gooding", "herrick-gibbs"),
        draws=7,
        log_x=True,
    ),
    "noise": Study(
        "Noise",
        "Noise (″)",
        "Nine RA/Dec sightings of a 700 km orbit, over 40 s (dashed) or a whole pass of 8 minutes. Error grows in step "
        "with noise, and the length of the arc matters far more than the method.",
        _noise,
        ("gauss", "gibbs", "lambert", "least-squares"),
        draws=25,
        log_x=True,
    ),
}


def _errors(found: Elements | None, true: Elements) -> list[float]:
    pairs = [
        (getattr(found, name, None), getattr(true, name))
        for name in ("a_km", "apoapsis_km", "periapsis_km")
    ]
    return [np.inf if value is None else 100 * abs(value / truth - 1) for value, truth in pairs]


def run_study(
    study: Study, progress: Callable[[float], None] = lambda _share: None
) -> Iterator[StudyRow]:
    """A method's answer is the one of its orbits that OrDet ranks first."""
    trials = study.trials()
    for k, trial in enumerate(trials):
        true = elements_of(trial.truth.at(EPOCH)[None], EARTH)[0]
        errors: dict[str, list[list[float]]] = {
            name: [] for name in METHODS if name in study.methods
        }
        for draw in range(study.draws):
            progress((k + draw / study.draws) / len(trials))
            comparison = solve(
                simulate(trial.truth, replace(trial.plan, seed=draw)),
                Settings(forces="two-body"),
                only=study.methods,
            )
            for name, draws in errors.items():
                draws.append(
                    _errors(
                        next(
                            (one.elements for one in comparison.solutions if one.method == name),
                            None,
                        ),
                        true,
                    )
                )
        for name, draws in errors.items():
            a, apogee, perigee = (
                median if np.isfinite(median := statistics.median(each)) else None
                for each in zip(*draws, strict=True)
            )
            yield StudyRow(trial.x, name, a, apogee, perigee, trial.arc)
