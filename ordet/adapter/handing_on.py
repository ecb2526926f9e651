"""A turn's task: from the rows, and from what the turns that it waited for have found."""

from dataclasses import replace

import numpy as np

from ordet.adapter.diagnose import plainly_no_circle
from ordet.adapter.inputs import Inputs, fixes_along
from ordet.adapter.plan import Turn
from ordet.adapter.ranking import leaders, rank
from ordet.adapter.results import Results
from ordet.adapter.task import Task
from ordet.methods.base import Candidate
from ordet.methods.common.fixes import Fixes
from ordet.methods.common.sights import same_orbit
from ordet.methods.table import Need, Stage

_MOST_HANDED_ON = 6  # a long arc may have dozens of orbits, and each would be worked three times


def _fixes_of_gauss(results: Results) -> tuple[Fixes, ...]:
    found = results.candidates(Stage.CLASSIC)
    return tuple(fixes_along(one, method.name) for method, one in found if method.finds_fixes)


def _fixes_of_search(results: Results) -> tuple[Fixes, ...]:
    """Those of the best orbit and of its serious rivals, where Gauss did not find them."""
    exact = [entry for entry in results.entries(Stage.EXTRA) if entry.method.finds_fixes]
    known = [entry.state for entry in exact if entry.method.stage is Stage.CLASSIC]
    if len(known) == len(exact):
        return ()
    orbits = leaders(rank(exact, results.track))[:_MOST_HANDED_ON]
    serious = [one for one in orbits if one is orbits[0] or one.is_plausible]
    return tuple(
        fixes_along(one.entry.candidate, one.entry.method.name)
        for one in serious
        if not same_orbit(one.entry.state, np.reshape(known, (-1, 6))).any()
    )


def _starts(results: Results) -> tuple[Candidate, ...]:
    """The different orbits, every circle, and the second solution in case the first is poor."""
    ranked = rank(results.entries(Stage.FIT), results.track)
    circles = [one for one in ranked if one.entry.candidate.assumes_circle]
    chosen = dict.fromkeys(leaders(ranked) + circles + ranked[1:2])
    return tuple(one.entry.candidate for one in chosen)


def _shape_is_known(results: Results) -> bool:
    """With several passes, a circle is still a good start for linking them."""
    if len(results.track.passes) > 1:
        return False
    ranked = rank(results.entries(Stage.SEARCH), results.track)
    return bool(ranked) and plainly_no_circle(ranked[0])


def tasks_for(turns: list[Turn], inputs: Inputs, results: Results) -> dict[Turn, Task | None]:
    """For turns that are ready. None where there turns out to be nothing to do."""
    borrowing = {turn.stage for turn in turns if turn.borrows_fixes}
    finders = {Stage.CLASSIC: _fixes_of_gauss, Stage.EXTRA: _fixes_of_search}
    borrowed = {stage: finders[stage](results) for stage in borrowing}

    tasks: dict[Turn, Task | None] = {}
    for turn in turns:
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
