"""A turn's task: from the rows, and from what the turns that it waited for have found."""

from dataclasses import replace

import numpy as np

from ordet.adapter.rank.assess import assess
from ordet.adapter.rank.diagnose import plainly_no_circle
from ordet.adapter.rank.ranking import rank
from ordet.adapter.schedule.inputs import Inputs, fixes_along
from ordet.adapter.schedule.plan import Turn
from ordet.adapter.schedule.results import Results
from ordet.adapter.schedule.task import Task
from ordet.adapter.solution import leaders
from ordet.methods.base import Candidate
from ordet.methods.common.fixes import Fixes
from ordet.methods.table import METHODS, Method, Need, Stage
from ordet.model.errors import Failure, Remedy
from ordet.propagation.state import same_orbit
from ordet.twobody.kepler import carry

_MOST_BORROWED = 6  # a long arc may have dozens of orbits, and each would be worked three times


def _finders(results: Results, stage: Stage) -> list[tuple[Method, Candidate]]:
    return [(method, one) for method, one in results.candidates(stage) if method.finds_fixes]


def _fixes_of_gauss(results: Results) -> tuple[Fixes, ...]:
    return tuple(fixes_along(one, method) for method, one in _finders(results, Stage.CLASSIC))


def _fixes_of_search(results: Results) -> tuple[Fixes, ...]:
    """Return those of the best orbit and of the other serious ones, that Gauss did not find."""
    by_gauss, by_search = _finders(results, Stage.CLASSIC), _finders(results, Stage.SEARCH)
    if not by_search:
        return ()
    orbits = [one.propagator for _, one in by_gauss + by_search]
    starts, t0_s = np.array([one.start for one in orbits]), np.array([one.t0_s for one in orbits])
    known, others = np.split(carry(starts, -t0_s, results.track.mu), [len(by_gauss)])
    if same_orbit(others[:, None], known).any(axis=1).all():
        return ()
    ranked = rank(assess(by_gauss + by_search, results.track), results.track)
    best = leaders(ranked)[:_MOST_BORROWED]
    serious = [one for one in best if one is ranked[0] or one.is_plausible]
    new = [one for one in serious if not same_orbit(one.state, known).any()]
    return tuple(fixes_along(one.candidate, METHODS[one.method]) for one in new)


def _on_estimate(turn: Turn, estimator: Method, inputs: Inputs, results: Results) -> Task | Failure:
    found = [one for method, one in results.candidates(estimator.stage) if method is estimator]
    fixes = tuple(fixes_along(one, estimator) for one in found)
    if givens := inputs.from_fixes(turn.method.needs, fixes):
        return Task(turn.method, tuple(givens))
    message = f"{estimator.title} found no positions to work from."
    return Failure(turn.method.name, "not-converged", message, Remedy.by("positions_from"))


def _starts(results: Results) -> tuple[Candidate, ...]:
    """Return the different orbits, every circle, and the second solution as a spare."""
    ranked = results.ranked(until=Stage.FIT)
    circles = [one for one in ranked if one.candidate.assumes_circle]
    chosen = dict.fromkeys(leaders(ranked) + circles + ranked[1:2])
    return tuple(one.candidate for one in chosen)


def _shape_is_known(results: Results) -> bool:
    """Say whether a circle is of no use. It is still a good start for linking several passes."""
    if len(results.track.passes) > 1:
        return False
    ranked = results.ranked(until=Stage.SEARCH)
    return bool(ranked) and plainly_no_circle(ranked[0])


def tasks_for(
    turns: list[Turn], inputs: Inputs, results: Results
) -> dict[Turn, Task | Failure | None]:
    """Return the tasks of turns that are ready, with None where there is nothing to do."""
    borrowing = {turn.stage for turn in turns if turn.borrows_fixes and not turn.estimator}
    finders = {Stage.CLASSIC: _fixes_of_gauss, Stage.AFTER_SEARCH: _fixes_of_search}
    borrowed = {stage: finders[stage](results) for stage in borrowing}

    tasks: dict[Turn, Task | Failure | None] = {}
    for turn in turns:
        if turn.estimator:
            tasks[turn] = _on_estimate(turn, turn.estimator, inputs, results)
            continue
        need = turn.method.needs
        if turn.borrows_fixes:
            givens = inputs.from_fixes(need, borrowed[turn.stage])
        elif need is Need.ALL_ROWS:
            givens = [replace(one, starts=_starts(results)) for one in inputs.from_rows(need)]
        elif need is Need.ONE_PASS and _shape_is_known(results):
            givens = []
        else:
            givens = inputs.from_rows(need)
        tasks[turn] = Task(turn.method, tuple(givens)) if givens else None
    return tasks
