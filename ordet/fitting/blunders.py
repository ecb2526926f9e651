"""Find the rows that the other rows contradict, and fit again without them."""

import numpy as np

from ordet.fitting.solver import Fit, fit
from ordet.twobody.vectors import Array, dot

_FALSE_ALARM = 2e-4  # the chance of rejecting a good row, and the same as a normal deviate
_FALSE_ALARM_Z = 3.54
_MOST_ROUNDS = 30
_LARGEST_SHARE = 0.3
_MANY_ROWS = (
    40  # from here on one blunder cannot make another row look like one, so several go in a round
)
PENALTY = -2 * float(np.log(_FALSE_ALARM))  # what a rejected row adds to χ² when fits are compared


def _chi2_point(size: Array, z: float) -> Array:
    """The χ² that matches the normal deviate z, by Wilson and Hilferty's cube."""
    return size * (1 - 2 / (9 * size) + z * np.sqrt(2 / (9 * size))) ** 3


def _suspicion(found: Fit) -> Array:
    """How far each row lies from the fit to the others, as a share of the distance that rejects it.

    The distance allows for the row's own pull on the fit, which hides a blunder at the end of an arc.
    """
    lever = found.design @ found.root
    free = (1 + 1e-9) * np.eye(lever.shape[1]) - lever @ np.swapaxes(lever, 1, 2)
    free[~found.kept] = np.eye(lever.shape[1])
    distance = dot(found.white, np.linalg.solve(free, found.white[..., None])[..., 0])
    size = found.track.counts
    freedom = np.maximum(found.freedom - size, 1)
    typical = np.median((distance / _chi2_point(size, 0.0))[found.kept])
    variance = np.maximum(np.minimum((found.chi2 - distance) / freedom, 1.5 * typical), 1.0)
    # Where the others scatter more than stated, their scatter is an estimate and the limit is Fisher's, not χ².
    estimated = np.where(
        variance > 2.5, freedom * (_FALSE_ALARM ** (-2 / freedom) - 1) / PENALTY, 1.0
    )
    limit = _chi2_point(size, _FALSE_ALARM_Z) * variance * estimated
    return np.where(found.kept & (found.freedom - size >= 2), distance / limit, 0.0)


def without_blunders(found: Fit, protected: tuple[int, ...] = ()) -> Fit:
    """Rows whose numbers are in `protected` stay, whatever they look like."""
    rows = len(found.track)
    for _ in range(_MOST_ROUNDS):
        allowed = int(_LARGEST_SHARE * rows) - int((~found.kept).sum())
        if allowed <= 0 or found.freedom < 3 or not found.converged:
            break
        suspicion = np.where(
            np.isin(found.track.row, protected), 0.0, np.nan_to_num(_suspicion(found))
        )
        worst = np.argsort(-suspicion)[: allowed if rows >= _MANY_ROWS else 1]
        worst = worst[suspicion[worst] > max(1.0, 0.25 * suspicion.max())]
        kept = found.kept.copy()
        kept[worst] = False
        again = (
            fit(found.model, found.track, found.x, kept=kept, belief=found.belief, most=15)
            if worst.size
            else None
        )
        if again is None:
            break
        found = again
    return found


def score(found: Fit) -> float:
    """χ², with a price on each rejected row so that fits which reject different rows can be compared."""
    return found.chi2 + PENALTY * found.inflation * int((~found.kept).sum())
