"""Each method's answer on one triple. It sees those three rows, and nothing of the reference."""

import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ordet.adapter.rank.assess import assess
from ordet.adapter.rank.ranking import rank
from ordet.adapter.schedule.inputs import Inputs
from ordet.adapter.schedule.plan import plan_for, ready
from ordet.adapter.schedule.results import Results
from ordet.adapter.schedule.task import Task
from ordet.adapter.schedule.task_inputs import tasks_for
from ordet.measurements.track import Track
from ordet.methods.base import Candidate, Given
from ordet.methods.table import METHODS, Stage
from ordet.model.errors import INTERNAL_ERROR, Failure, OrDetError
from ordet.model.settings import Settings
from ordet.running.job import Job
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array


class Answer(NamedTuple):
    state: Array | None  # at the middle row's time
    ms: float
    with_distance: bool = False


def _run_in_turn(inputs: Inputs, results: Results, job: Job) -> dict[str, float]:
    """Run the methods one at a time, and return the milliseconds that each took."""
    ms: dict[str, float] = defaultdict(float)
    waiting = list(results.plan)
    while turns := ready(waiting, []):
        for turn, task in tasks_for(turns, inputs, results).items():
            waiting.remove(turn)
            began_s = time.perf_counter()
            outcome = task.run(job) if isinstance(task, Task) else task
            if task or turn.borrows_fixes:  # with no positions to borrow, it has failed too
                ms[turn.method.name] += 1000 * (time.perf_counter() - began_s)
            if isinstance(outcome, Failure) and outcome.code == INTERNAL_ERROR:
                raise OrDetError(INTERNAL_ERROR, outcome.message)
            results.record(turn, outcome)
    return ms


def _best_of(name: str, results: Results) -> Candidate | None:
    found = [one for stage in Stage for one in results.candidates(stage) if one[0].name == name]
    if len(found) == 1:  # ranking takes longer than most methods do
        return found[0][1]
    ranked = rank(assess(found, results.track), results.track)
    return ranked[0].candidate if ranked else None


@np.errstate(all="ignore")
def answers_on(
    methods: Sequence[str], settings: Settings, triple: Track, job: Job
) -> dict[str, Answer]:
    """Return the answer of each of these methods that the rows suit."""
    triple = replace(triple, t_s=triple.t_s - triple.t_s[1])
    inputs = Inputs(Given(triple, settings))
    results = Results(plan_for([METHODS[name] for name in methods], inputs), triple)
    ms = _run_in_turn(inputs, results, job)

    answers = {name: Answer(None, ms[name]) for name in ms}
    best = {name: one for name in ms if (one := _best_of(name, results))}
    if best:
        starts = np.array([one.propagator.start for one in best.values()])
        t0_s = np.array([one.propagator.t0_s for one in best.values()])
        for name, state in zip(best, carry(starts, -t0_s, triple.mu), strict=True):
            with_distance = bool(best[name].basis.has_fix.any())
            answers[name] = Answer(state, ms[name], with_distance)
    return answers
