"""Find the rows that the other rows contradict, and fit again without them."""

import numpy as np

from ordet.estimation.solver import Fit, refit
from ordet.model.propagator import Tick, never_cancelled
from ordet.twobody.vectors import Array, dot

_FALSE_ALARM = 2e-4  # the chance of rejecting a good row
_FALSE_ALARM_Z = 3.54  # the same, as a normal deviate
PENALTY = -2 * float(np.log(_FALSE_ALARM))  # what a rejected row adds to χ² when fits are compared

_LARGEST_SHARE = 0.3  # more than this are no slips, but a wrong orbit or accuracy
_FEWEST_SPARE = 2  # degrees of freedom that the other rows need, to contradict anything
_MANY_ROWS = 40  # then one blunder cannot make another row look like one, so several go at once
_LIKE_THE_WORST = 0.25  # of the worst row's suspicion: lesser ones wait for the next fit
_OVER_MEDIAN = 1.5  # a variance further above the median row's comes from other blunders
_PLAINLY_UNDERSTATED = 2.5  # a variance that chance alone seldom gives
_MOST_ROUNDS = 30
_REFIT_STEPS = 15  # it starts beside the answer


def _chi2_point(size: Array, z: float) -> Array:
    """The χ² that matches the normal deviate z, by Wilson and Hilferty's cube."""
    return size * (1 - 2 / (9 * size) + z * np.sqrt(2 / (9 * size))) ** 3


def chi2_against_others(found: Fit) -> Array:
    """Each row's χ² against the fit to the others.

    That allows for the row's own pull on the fit, which hides a blunder at the end of an arc.
    """
    lever = found.design @ found.root
    identity = np.eye(lever.shape[1])
    # The covariance of the row's residuals. The hair over 1 keeps it invertible.
    left_over = (1 + 1e-9) * identity - lever @ np.swapaxes(lever, 1, 2)
    left_over[~found.kept] = identity
    return dot(found.white, np.linalg.solve(left_over, found.white[..., None])[..., 0])


def _suspicion(found: Fit) -> Array:
    """Each row's χ² against the others, as a share of that which rejects it."""
    chi2, size = chi2_against_others(found), found.track.counts
    freedom = np.maximum(found.freedom - size, 1)

    # How much more than stated the other rows scatter.
    typical = np.median((chi2 / _chi2_point(size, 0.0))[found.kept])
    variance = np.minimum((found.chi2 - chi2) / freedom, _OVER_MEDIAN * typical)
    variance = np.maximum(variance, 1.0)

    # A scatter that is only an estimate makes the limit Fisher's, which is wider than χ²'s.
    fisher = freedom * (_FALSE_ALARM ** (-2 / freedom) - 1) / PENALTY
    allowance = np.where(variance > _PLAINLY_UNDERSTATED, fisher, 1.0)
    limit = _chi2_point(size, _FALSE_ALARM_Z) * variance * allowance
    can_tell = found.kept & (found.freedom - size >= _FEWEST_SPARE)
    return np.nan_to_num(np.where(can_tell, chi2 / limit, 0.0))


def _next_to_go(found: Fit, protected: tuple[int, ...]) -> Array:
    """The indices of the rows to reject in this round."""
    rows = len(found.track)
    allowed = int(_LARGEST_SHARE * rows) - int((~found.kept).sum())
    if allowed <= 0 or found.freedom <= _FEWEST_SPARE or not found.converged:
        return np.empty(0, dtype=int)
    suspicion = np.where(np.isin(found.track.row, protected), 0.0, _suspicion(found))
    worst = np.argsort(-suspicion)[: allowed if rows >= _MANY_ROWS else 1]
    return worst[suspicion[worst] > max(1.0, _LIKE_THE_WORST * suspicion.max())]


def without_blunders(
    found: Fit, protected: tuple[int, ...] = (), tick: Tick = never_cancelled
) -> Fit:
    """Rows whose numbers are in `protected` stay, whatever they look like."""
    for _ in range(_MOST_ROUNDS):
        blunders = _next_to_go(found, protected)
        if not blunders.size:
            break
        kept = found.kept.copy()
        kept[blunders] = False
        again = refit(found, kept=kept, most_steps=_REFIT_STEPS, tick=tick)
        if again is None:
            break
        found = again
    return found
