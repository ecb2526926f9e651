"""Run every method that suits the rows, each as soon as it has its input."""

import math
import time
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

from ordet.adapter.comparison import comparison_of
from ordet.adapter.prepare.choice import unchosen
from ordet.adapter.prepare.track import Prepared, prepare
from ordet.adapter.rank.likeliest import likeliest_of, wants_cloud
from ordet.adapter.schedule.inputs import Inputs
from ordet.adapter.schedule.plan import Turn, plan_for, ready
from ordet.adapter.schedule.results import Results
from ordet.adapter.schedule.task import Task, Timed
from ordet.adapter.schedule.task_inputs import tasks_for
from ordet.adapter.solution import Comparison
from ordet.measurements.observations import Observations
from ordet.methods.base import Given, Interim
from ordet.methods.table import LIKELIEST, METHODS, Stage
from ordet.model.errors import INTERNAL_ERROR, Notice, bug_message
from ordet.model.settings import Settings
from ordet.running.bugs import report_bug
from ordet.running.job import CancelledError, Job
from ordet.running.threads import Threads

# Showing a result takes about as long as a quick method. So one that others are close behind
# waits this long for them, and they are shown together.
_GATHERING_S = 0.04
_FEW_ROWS = 3
_INTERIM_EVERY_S = 0.3  # a slow method's best orbit so far is shown no more often


class _Round:
    """One run through a plan."""

    def __init__(self, inputs: Inputs, results: Results, job: Job) -> None:
        self._inputs = inputs
        self._results = results
        self._job = job
        self._waiting = list(results.plan)
        self._threads = Threads[Turn, Timed](job)
        self._interims: dict[Turn, Interim] = {}  # the latest that each running turn has offered

    def _start_what_is_ready(self) -> None:
        while turns := ready(self._waiting, self._threads.unfinished):
            for turn, task in tasks_for(turns, self._inputs, self._results).items():
                self._waiting.remove(turn)
                if isinstance(task, Task):
                    watched = task.watched_by(partial(self._interims.__setitem__, turn))
                    self._threads.add(turn, partial(watched.timed, self._job), urgency=turn.stage)
                else:
                    self._results.record(turn, task)

    def _take_interims(self) -> bool:
        """Record the best orbits so far, and say whether there was any."""
        offered = [turn for turn in self._threads.unfinished if turn in self._interims]
        for turn in offered:
            if found := self._interims.pop(turn)():
                self._results.record_so_far(turn, found)
        return bool(offered)

    def run(self, show: Callable[[Results], None] | None) -> None:
        """`show` is called while there are new results, and others are still to come."""
        show_at, interim_at = math.inf, time.monotonic() + _INTERIM_EVERY_S
        with self._threads:
            self._start_what_is_ready()
            while self._threads.unfinished:
                ended = self._threads.finished()
                for turn, (outcome, seconds) in ended.items():
                    self._results.record(turn, outcome, seconds)
                if ended:
                    self._start_what_is_ready()
                    show_at = min(show_at, time.monotonic() + _GATHERING_S)
                if show is None:
                    continue
                if time.monotonic() >= interim_at and self._take_interims():
                    show_at, interim_at = 0.0, time.monotonic() + _INTERIM_EVERY_S
                classic = any(turn.stage is Stage.CLASSIC for turn in ended)
                classic_complete = classic and self._results.has_ended(Stage.CLASSIC)
                if (classic_complete or time.monotonic() >= show_at) and self._results.pending():
                    show(self._results)
                    show_at = math.inf


def _finished(
    prepared: Prepared, results: Results, job: Job, early: Callable[[Comparison], None] | None
) -> Comparison:
    """Add a cloud, where the rows leave the orbit open."""
    ranked, track = results.ranked(), prepared.track
    if not wants_cloud(ranked, track):
        return comparison_of(prepared, results)
    if early:
        early(comparison_of(prepared, results, waits=True))
    begun = time.perf_counter()
    try:
        likeliest = likeliest_of(ranked, track, prepared.settings, job)
        comparison = comparison_of(prepared, results, likeliest)
    except (CancelledError, MemoryError):
        raise
    except Exception as bug:  # the methods' orbits stand without it
        report_bug(bug)
        broken = Notice(INTERNAL_ERROR, f"The cloud broke down. {bug_message(bug)}")
        return comparison_of(replace(prepared, warnings=[*prepared.warnings, broken]), results)
    seconds = {LIKELIEST.name: time.perf_counter() - begun}
    return replace(comparison, seconds={**comparison.seconds, **seconds})


def _without_outliers(given: Given, first: Results) -> Inputs | None:
    """Pick rows again where a method of few rows took an outlier. The user's own rows stay."""
    fit, settings = next((one.fit for one in first.ranked() if one.fit), None), given.settings
    if fit is None or settings.triple:
        return None
    rejected = set(fit.rejected_rows).difference(settings.pair or ())
    if all(len(one.rows) > _FEW_ROWS or rejected.isdisjoint(one.rows) for one in first.ranked()):
        return None
    kept = [row not in rejected for row in given.track.numbers]
    return Inputs(replace(given, track=given.track.take(kept)))


def solve(
    observations: Observations,
    settings: Settings | None = None,
    *,
    job: Job | None = None,
    early: Callable[[Comparison], None] | None = None,
    only: Collection[str] | None = None,
) -> Comparison:
    """`early` is given the comparison so far, whenever slower methods are still to come."""
    job = job or Job()
    prepared = prepare(observations, settings or Settings())
    track = prepared.track
    methods = [method for name, method in METHODS.items() if only is None or name in only]

    awaited = set(METHODS)

    def show(results: Results) -> None:
        """Show the results, unless a second pick of rows would empty columns that are on show."""
        if early and awaited.issuperset(results.pending()):
            awaited.intersection_update(results.pending())
            early(comparison_of(prepared, results))

    def beside_the_fit(inputs: Inputs) -> Results:
        others = [method for method in methods if method.stage is not Stage.FIT]
        results = Results(plan_for(others, inputs), track, fitting if has_fit else None)
        _Round(inputs, results, job).run(early and show)
        return results

    # The fit starts from OrDet's own choice of rows, so that the user's cannot change it.
    given = Given(track, prepared.settings, element_sets=observations.sets_of_row(track.row[0]))
    own = Inputs(replace(given, settings=unchosen(given.settings)))
    results = fitting = Results(plan_for(methods, own), track)
    has_fit = any(turn.stage is Stage.FIT for turn in fitting.plan)
    chosen = Inputs(given)
    if given.settings.triple or given.settings.pair or chosen.estimator:
        results = beside_the_fit(chosen)
        if has_fit:
            show(results)
            _Round(own, fitting, job).run(early and (lambda _own: show(results)))
    else:
        _Round(own, fitting, job).run(early and show)

    if has_fit and (better := _without_outliers(given, fitting)):
        results = beside_the_fit(better)
    return comparison_of(prepared, results) if only else _finished(prepared, results, job, early)
