"""Grow a fit from one pass to all of them, the nearest first, following every revolution count."""

from typing import NamedTuple

import numpy as np

from ordet.fitting.blunders import without_blunders
from ordet.fitting.revolutions import (
    MOST_COUNTS,
    Variations,
    neighbouring_counts,
    revolution_counts,
)
from ordet.fitting.rivals import MOST_RIVALS, best_rivals, score
from ordet.fitting.solver import Fit, fit
from ordet.model.motion import Motion
from ordet.model.track import Track, thinned
from ordet.running.job import Job
from ordet.twobody.vectors import Array

_ROWS_A_PASS = 24  # enough to link by; the last fit has them all
_STEPS_A_COUNT = 25  # the right count settles well within these
_PASSES_ONE_BY_ONE = 2  # after these the period is settled ...
_AS_FAR = 1.3  # ... and passes up to this much farther than the nearest come in with it


class Linked(NamedTuple):
    fits: list[Fit]
    complete: bool  # every revolution count was tried


class _Attempt(NamedTuple):
    start: Motion
    track: Track
    kept: Array


@np.errstate(all="ignore")
def _fit_attempt(attempt: _Attempt, job: Job) -> Fit | None:
    start, track, kept = attempt
    return fit(start, track, kept=kept, most_steps=_STEPS_A_COUNT, tick=job.tick)


def _fit_all(attempts: list[_Attempt], job: Job) -> list[Fit]:
    return [found for found in job.map(_fit_attempt, attempts) if found]


def _neighbours(best: Fit, line: Variations, job: Job) -> list[Fit]:
    """Fits with a revolution more and one fewer in the gap, and so on from any that is better.

    Where the counts were too many to try, the best of those tried may only be near the true one.
    """
    found: list[Fit] = []
    for _ in range(MOST_COUNTS):
        starts = neighbouring_counts(best.motion, line)
        found += _fit_all([_Attempt(start, best.track, best.kept) for start in starts], job)
        better = min([best, *found], key=score)
        if better is best:
            break
        best = better
    return found


def _in_batches(passes: list[Array], track: Track, t0_s: float) -> list[list[Array]]:
    """The passes in the order that they come in."""

    def distance_s(index: Array) -> float:
        return float(np.abs(track.t_s[index] - t0_s).min())

    batches: list[list[Array]] = []
    for index in sorted(passes, key=distance_s):
        settled = len(batches) > _PASSES_ONE_BY_ONE
        if settled and distance_s(index) <= _AS_FAR * distance_s(batches[-1][0]):
            batches[-1].append(index)
        else:
            batches.append([index])
    return batches


def link(track: Track, anchor: Fit, job: Job) -> Linked:
    """Fits to a sample of every pass, from a fit to some."""
    used = np.flatnonzero(np.isin(track.row, anchor.track.row))
    others = [thinned(one, _ROWS_A_PASS) for one in track.passes if not np.isin(one, used).any()]
    rivals, complete = [anchor], True
    for number, batch in enumerate(_in_batches(others, track, anchor.motion.t0_s)):
        nearest = batch[0]
        target = track.take([nearest[len(nearest) // 2]])
        used = np.sort(np.concatenate([used, *batch]))
        grown = track.take(used)

        attempts = []
        for rival in rivals:
            job.tick()
            counts = revolution_counts(rival, target)
            complete &= counts.complete
            kept = ~np.isin(grown.row, rival.track.row[~rival.kept])
            attempts += [_Attempt(start, grown, kept) for start in counts.starts]
        fits = _fit_all(attempts, job)
        if fits and number == 0 and not complete:
            fits += _neighbours(min(fits, key=score), Variations.of(anchor, target), job)

        best = sorted(fits, key=score)[:MOST_RIVALS]
        rivals = best_rivals([without_blunders(one, tick=job.tick) for one in best])
    return Linked(rivals, complete)
