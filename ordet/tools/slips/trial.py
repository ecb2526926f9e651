"""Solve some of the rows, as they would be without a slip."""

from dataclasses import dataclass, replace

import numpy as np

from ordet.adapter.prepare.choice import unchosen
from ordet.adapter.prepare.track import prepare
from ordet.adapter.run import solve
from ordet.adapter.solution import Comparison, candidates
from ordet.estimation.batch import Fit, fit
from ordet.estimation.editing import without_outliers
from ordet.estimation.pipeline import Pipeline
from ordet.estimation.single_arc import Start
from ordet.measurements.observations import Observations
from ordet.measurements.track import Track
from ordet.model.errors import OrDetError
from ordet.model.settings import Settings
from ordet.propagation.kepler import Kepler
from ordet.propagation.sgp4 import Sgp4
from ordet.running.job import Job
from ordet.tools.slips.mend import Mend
from ordet.tools.slips.quality import PLAINLY_BETTER, Quality, is_under_horizon, quality_of

_CLASSIC = ("state", "site-track", "trilateration", "gauss", "gibbs", "herrick-gibbs", "lambert")
_STARTERS = (*_CLASSIC, "gooding", "circular")
_THOROUGH = (*_STARTERS, "least-squares")
_STARTS_A_GLANCE = 2
_STEPS_A_GLANCE = 8  # the right guess settles in a few, and a wrong one never does


class _Quiet(Job):
    """Part of a job. It ends with that, but reports no progress and starts no worker."""

    def __init__(self, whole: Job) -> None:
        super().__init__()
        self._whole = whole

    def tick(self) -> None:
        self._whole.tick()
        super().tick()


@dataclass(frozen=True)
class Rows:
    """Rows under their own numbers, with settings that choose among them no further."""

    observations: Observations
    settings: Settings

    @classmethod
    def of(cls, comparison: Comparison) -> "Rows":
        settings = replace(
            unchosen(comparison.settings),
            from_time=None,
            to_time=None,
            rows=None,
            after_s=None,
            keep_rows=(),
        )
        return cls(comparison.observations, settings).only(comparison.track.row.tolist())

    def only(self, numbers: list[int]) -> "Rows":
        wanted = set(numbers)
        rows = {
            number: row if row.used else replace(row, used=True)
            for number, row in self.observations.numbered()
            if number in wanted
        }
        observations = replace(self.observations, rows=tuple(rows.values()), numbers=tuple(rows))
        return Rows(observations, self.settings)

    def mended(self, mend: Mend) -> "Rows":
        return Rows(*mend.applied(self.observations, self.settings))

    def track(self) -> Track:
        return prepare(self.observations, self.settings).track

    def solved(self, job: Job, methods: tuple[str, ...] = _THOROUGH) -> Comparison:
        return solve(self.observations, self.settings, job=_Quiet(job), only=methods)


def is_conceivable(rows: Rows, mend: Mend) -> bool:
    """Say whether the mended rows can be read, and look at the sky. It takes a few milliseconds."""
    try:
        return not is_under_horizon(rows.mended(mend).track())
    except OrDetError:
        return False


def _solved(rows: Rows, mend: Mend, job: Job, methods: tuple[str, ...]) -> Comparison | None:
    try:
        return rows.mended(mend).solved(job, methods)
    except OrDetError:
        return None


@np.errstate(all="ignore")
def glanced(rows: Rows, mend: Mend, job: Job) -> Quality:
    """Judge one pass by a few steps of a two-body fit, from the quick methods' orbits."""
    comparison = _solved(rows, mend, job, _CLASSIC)
    if comparison is None:
        return Quality()
    track, fits = comparison.track, []
    for orbit in candidates(comparison)[:_STARTS_A_GLANCE]:
        start = Kepler.through(orbit.state, 0.0, track.mu)
        if found := fit(start, track, most_steps=_STEPS_A_GLANCE, tick=job.tick):
            fits.append(quality_of(without_outliers(found, tick=job.tick), track))
    return min(fits, key=lambda one: one.cost, default=Quality())


@np.errstate(all="ignore")
def sketch(rows: Rows, job: Job) -> tuple[Fit | None, Track]:
    """Return a fit and the rows as stated. Over several passes the fit is cut short."""
    track = rows.track()
    if len(track.passes) == 1:
        return rows.solved(job).fit, track

    def starts() -> list[Start]:
        found = candidates(rows.solved(job, _STARTERS))[:_STARTS_A_GLANCE]
        return [Start(one.candidate.propagator, np.array(one.rows)) for one in found]

    start = rows.settings.start if track.frame.epoch else None
    known = Sgp4.of_tle(start, track.frame.axes) if start else None
    fits, _ = Pipeline(track, known, is_sketch=True).run(starts, _Quiet(job))
    return next(iter(fits), None), track


def sketched(rows: Rows, mend: Mend, job: Job) -> Quality:
    try:
        return quality_of(*sketch(rows.mended(mend), job))
    except OrDetError:
        return Quality()


def _as_typed(rows: Rows, mended: Fit, job: Job) -> Quality:
    """Judge the rows with no mending, when they too start from the mended rows' orbit."""
    stated = rows.track()
    kept = ~np.isin(stated.row, mended.rejected_rows)[:, None] | ~stated.measured
    found = fit(mended.propagator, stated, kept=kept, most_steps=_STEPS_A_GLANCE, tick=job.tick)
    return quality_of(found, stated)


def tried(rows: Rows, mend: Mend, job: Job) -> Quality:
    """Judge the mended rows by a full solve.

    A mend gets no credit for an orbit that the rows had all along, and that was overlooked.
    """
    comparison = _solved(rows, mend, job, _THOROUGH)
    if comparison is None or (found := comparison.fit) is None:
        return Quality()
    quality = quality_of(found, comparison.track)
    needs_check = mend.row is None and quality.is_sound
    if needs_check and _as_typed(rows, found, job).cost < quality.cost + PLAINLY_BETTER:
        return Quality()
    return quality
