"""Run every method that suits the rows, each as soon as it has its input."""

import math
import time
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

from ordet.adapter.choice import unchosen
from ordet.adapter.comparison import comparison_of
from ordet.adapter.handing_on import tasks_for
from ordet.adapter.inputs import Inputs
from ordet.adapter.plan import Turn, plan_for, ready
from ordet.adapter.prepare import prepare
from ordet.adapter.results import Results
from ordet.adapter.second_pick import second_pick
from ordet.adapter.task import Task, Timed
from ordet.methods.base import Given
from ordet.methods.table import METHODS, Stage
from ordet.model.observations import Observations
from ordet.model.settings import Settings
from ordet.model.solution import Comparison
from ordet.running.job import Job
from ordet.running.threads import Threads

# Showing a result takes about as long as a quick method. So one that others are close behind
# waits this long for them, and they are shown together.
_GATHERING_S = 0.04


class _Round:
    """One run through a plan."""

    def __init__(self, inputs: Inputs, results: Results, job: Job) -> None:
        self._inputs = inputs
        self._results = results
        self._job = job
        self._waiting = list(results.plan)
        self._threads = Threads[Turn, Timed](job)

    def _start_what_is_ready(self) -> None:
        while turns := ready(self._waiting, self._threads.unfinished):
            for turn, task in tasks_for(turns, self._inputs, self._results).items():
                self._waiting.remove(turn)
                if isinstance(task, Task):
                    self._threads.add(turn, partial(task.timed, self._job), urgency=turn.stage)
                else:
                    self._results.record(turn, task)

    def run(self, show: Callable[[Results], None]) -> None:
        """`show` is called while there are new results, and others are still to come."""
        show_at = math.inf
        with self._threads:
            self._start_what_is_ready()
            while self._threads.unfinished:
                ended = self._threads.finished()
                for turn, (outcome, seconds) in ended.items():
                    self._results.record(turn, outcome, seconds)
                if ended:
                    self._start_what_is_ready()
                    show_at = min(show_at, time.monotonic() + _GATHERING_S)
                classic = any(turn.stage is Stage.CLASSIC for turn in ended)
                classic_complete = classic and self._results.has_ended(Stage.CLASSIC)
                if (classic_complete or time.monotonic() >= show_at) and self._results.pending():
                    show(self._results)
                    show_at = math.inf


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
        """A second pick of rows starts afresh, but must not empty columns that are on show."""
        if early and awaited.issuperset(results.pending()):
            awaited.intersection_update(results.pending())
            early(comparison_of(prepared, results))

    def beside_the_fit(inputs: Inputs) -> Results:
        others = [method for method in methods if method.stage is not Stage.FIT]
        results = Results(plan_for(others, inputs), track, fitting if has_fit else None)
        _Round(inputs, results, job).run(show)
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
            _Round(own, fitting, job).run(show=lambda _unseen: None)
    else:
        _Round(own, fitting, job).run(show)

    if has_fit and (better := second_pick(given, fitting)):
        results = beside_the_fit(better)
    return comparison_of(prepared, results)
