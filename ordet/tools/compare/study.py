"""Measure each method's error as one quantity is varied. No method sees the true orbit."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ordet.adapter.prepare.track import prepare
from ordet.earth.time import Instant
from ordet.methods.table import METHODS
from ordet.model.elements import element_values
from ordet.model.regime import EARTH
from ordet.model.settings import Settings
from ordet.model.site import Site
from ordet.running.job import Job
from ordet.tools.compare.answers import answers_on
from ordet.tools.compare.scores import median_error, states_of
from ordet.tools.simulate.simulator import Plan, simulate
from ordet.tools.simulate.truth import Truth, over_site

CAIRO = Site(30.0444, 31.2357, 23.0, "Cairo")
EPOCH = Instant(60738, 13200.0)  # This is dawn at Cairo, at 03:40 on 4 March 2025.
_THREE_ROWS = tuple(
    method.name
    for method in sorted(METHODS.values(), key=lambda method: not method.prominent)
    if method.needs.is_sights or method.needs.is_fixes
)
_SPACINGS_S = (2, 5, 10, 20, 40, 80, 160, 320, 600, 900, 1200, 1600, 2000, 2400, 2800)
_NOISES_ARCSEC = (0.3, 1, 3, 10, 30)
_SIZES = ("a_km", "apoapsis_km", "periapsis_km")
_TWO_BODY = Settings(forces="two-body")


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
    """Each error is the median over the draws, or None if half of them gave no such value."""

    x: float
    method: str
    a_error_percent: float | None
    apogee_error_percent: float | None
    perigee_error_percent: float | None
    arc: str = ""

    def record(self) -> dict[str, float | str | None]:
        return {name: value for name, value in vars(self).items() if value != ""}


def _orbit(perigee_height_km: float = 700.0, e: float = 0.01) -> Truth:
    return over_site(CAIRO, EPOCH, perigee_height_km, e, i_deg=60.0)


def _plan(kind: str, count: int, step_s: float) -> Plan:
    begin = EPOCH.plus(-step_s * (count - 1) / 2)
    return Plan(site=CAIRO, kind=kind, count=count, step_s=step_s, begin=begin)


def _altitude() -> list[Trial]:
    return [Trial(km, _orbit(km, e=0.0), _plan("azel", 3, 90.0)) for km in range(400, 801, 50)]


def _eccentricity() -> list[Trial]:
    values = [k / 10 for k in range(10)] + [0.95, 0.97, 0.99]
    return [Trial(e, _orbit(e=e), _plan("azel", 3, 90.0)) for e in values]


def _spacing() -> list[Trial]:
    return [
        Trial(step_s, _orbit(), replace(_plan("radar", 3, step_s), noise_arcsec=5.0, noise_km=0.01))
        for step_s in _SPACINGS_S
    ]


def _noise() -> list[Trial]:
    return [
        Trial(arcsec, _orbit(), replace(_plan("radec", 9, step_s), noise_arcsec=arcsec), arc)
        for arc, step_s in {"short arc": 5.0, "whole pass": 60.0}.items()
        for arcsec in _NOISES_ARCSEC
    ]


STUDIES = {
    "altitude": Study(
        "Altitude",
        "Height (km)",
        "Circular orbits inclined 60°, from three exact az/el sightings 90 s apart at Cairo. The "
        "iterated methods are exact to rounding; the series methods are not.",
        _altitude,
        _THREE_ROWS,
    ),
    "eccentricity": Study(
        "Eccentricity",
        "Eccentricity",
        "Perigee 700 km high, inclined 60°, from three exact az/el sightings 90 s apart near "
        "perigee. Towards e = 1 a small error in speed is a large one in a and in apogee.",
        _eccentricity,
        _THREE_ROWS,
    ),
    "spacing": Study(
        "Spacing",
        "Time between rows (s)",
        "Three radar rows of a 700 km orbit, good to 5″ and 10 m; from 400 s on, the outer ones "
        "look through the Earth. Herrick-Gibbs beats Gibbs when they are close. Gauss, on the "
        "angles alone, gives out on long arcs.",
        _spacing,
        ("gauss", "gibbs", "lambert", "gooding", "herrick-gibbs"),
        draws=7,
        log_x=True,
    ),
    "noise": Study(
        "Noise",
        "Noise (″)",
        "Nine RA/Dec sightings of a 700 km orbit, over 40 s (dashed) or a whole pass of 8 minutes. "
        "Error grows in step with noise, and the length of the arc matters far more than the "
        "method.",
        _noise,
        ("gauss", "gibbs", "lambert", "least-squares"),
        draws=25,
        log_x=True,
    ),
}


@np.errstate(all="ignore")
def _run_trial(study: Study, trial: Trial, job: Job) -> list[StudyRow]:
    methods = [name for name in METHODS if name in study.methods]
    draws = (simulate(trial.truth, replace(trial.plan, seed=seed)) for seed in range(study.draws))
    answers = [answers_on(methods, _TWO_BODY, prepare(one, _TWO_BODY).track, job) for one in draws]
    true = element_values(trial.truth.at(EPOCH)[None], EARTH)
    rows = []
    for method in methods:
        found = element_values(states_of(method, answers), EARTH)
        medians = (float(median_error(100 * abs(found[size] / true[size] - 1))) for size in _SIZES)
        a, apogee, perigee = (one if np.isfinite(one) else None for one in medians)
        rows.append(StudyRow(trial.x, method, a, apogee, perigee, trial.arc))
    return rows


def run_study(study: Study, job: Job | None = None) -> Iterator[StudyRow]:
    job, trials = job or Job(), study.trials()
    for done, rows in enumerate(job.map(partial(_run_trial, study), trials), 1):
        job.progress(done / len(trials))
        yield from rows
