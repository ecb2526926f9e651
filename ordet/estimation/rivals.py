"""Several fits to the same rows: which is better, and which are really the same."""

from dataclasses import replace

import numpy as np

from ordet.estimation.blunders import PENALTY, chi2_against_others
from ordet.estimation.solver import Fit, refit
from ordet.twobody.vectors import norm

MOST_RIVALS = 5
# A fit is dropped only when it is far worse than the best, since the next pass may redeem it.
_FAR_WORSE_FACTOR = 4
_FAR_WORSE_CHI2 = 50
_SAME_STATES = 1e-3  # as a share of the position and of the velocity


def score(found: Fit) -> float:
    """χ², with a price on each rejected row, so that fits which keep different rows compare."""
    return found.chi2 + PENALTY * found.inflation * int((~found.kept).sum())


def worst_worth_keeping(best: Fit) -> float:
    """The score beyond which a rival of the last fit is not shown."""
    return score(best) + _FAR_WORSE_CHI2 * best.inflation


def is_hopeless(rival: Fit, best: Fit) -> bool:
    """Whether it stays far behind, if all goes as its next step promises and one more row goes."""
    trial = refit(rival, kept=rival.kept & best.kept, most_steps=0)
    if trial is None:
        return True
    promised = replace(trial, white=trial.white - trial.design @ trial.step)
    worst_row = chi2_against_others(promised)[trial.kept].max()
    return bool(trial.chi2 - trial.promise - worst_row > worst_worth_keeping(best))


def _same(one: Fit, other: Fit) -> bool:
    """Whether they agree at the rows that they share, or else within the error bars."""
    _, mine, theirs = np.intersect1d(one.track.row, other.track.row, return_indices=True)
    if not mine.size:
        return False
    vectors = one.states[mine].reshape(-1, 3)
    apart = norm(other.states[theirs].reshape(-1, 3) - vectors) / norm(vectors)
    if apart.max() < _SAME_STATES:
        return True
    first, second = one.propagator, other.propagator
    same_theory = type(first) is type(second) and first.t0_s == second.t0_s
    if not (same_theory and first.parameters.columns == second.parameters.columns):
        return False
    offset = first.parameters.offset_from(second.parameters)
    sigmas = np.linalg.lstsq(other.root[other.of_motion], offset)[0]
    return bool(sigmas @ sigmas < other.inflation)


def best_rivals(fits: list[Fit], most: int = MOST_RIVALS) -> list[Fit]:
    """The best fits that are different orbits, without those far worse than the best."""
    chosen: list[Fit] = []
    for one in sorted(fits, key=score):
        if chosen and score(one) > _FAR_WORSE_FACTOR * score(chosen[0]) + _FAR_WORSE_CHI2:
            break
        if len(chosen) < most and not any(_same(one, other) for other in chosen):
            chosen.append(one)
    return chosen
