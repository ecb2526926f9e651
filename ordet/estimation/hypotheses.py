"""Several fits to the same rows: which is better, and which are really the same."""

import numpy as np

from ordet.estimation.batch import Fit
from ordet.estimation.outliers import PENALTY, chi2_against_others
from ordet.model.propagator import never_cancelled
from ordet.propagation.state import same_orbit

# A fit is dropped only when it is far worse than the best, since the next pass may redeem it.
_FAR_WORSE_FACTOR = 4
_FAR_WORSE_CHI2 = 50
_SAME_STATES = 1e-3


def score(found: Fit) -> float:
    """Return χ² with a price on each outlier, so that fits which keep different ones compare."""
    return found.chi2 + PENALTY * found.reduced_chi2 * int((~found.kept).sum())


def worst_worth_keeping(best: Fit) -> float:
    """Return the score beyond which another final fit is not shown."""
    return score(best) + _FAR_WORSE_CHI2 * best.reduced_chi2


def is_hopeless(other: Fit, best: Fit) -> bool:
    """Say whether it stays far behind, even after its next step and one more rejection."""
    trial = other.stepped(0 * other.step, never_cancelled, kept=other.kept & best.kept) or other
    after_step = trial.equations.rows @ np.append(-trial.step, 1.0)
    worst = chi2_against_others(trial, after_step)[trial.kept].max()
    return bool(trial.chi2 - trial.predicted_fall - worst > worst_worth_keeping(best))


def _same(one: Fit, other: Fit) -> bool:
    """Say whether they agree at the rows, or else within the error bars."""
    if same_orbit(one.states, other.states, _SAME_STATES).all():
        return True
    first, second = one.propagator, other.propagator
    same_theory = type(first) is type(second) and first.t0_s == second.t0_s
    if not (same_theory and first.parameters.columns == second.parameters.columns):
        return False
    offset = first.parameters.offset_from(second.parameters)
    sigmas = np.linalg.lstsq(other.root[other.of_orbit], offset)[0]
    return bool(sigmas @ sigmas < other.reduced_chi2)


def best_hypotheses(fits: list[Fit], most: int = 5) -> list[Fit]:
    """Return the best fits that are different orbits, without those far worse than the best."""
    chosen: list[Fit] = []
    for one in sorted(fits, key=score):
        if chosen and score(one) > _FAR_WORSE_FACTOR * score(chosen[0]) + _FAR_WORSE_CHI2:
            break
        alike = (other for other in chosen if other.track.numbers == one.track.numbers)
        if len(chosen) < most and not any(_same(one, other) for other in alike):
            chosen.append(one)
    return chosen
