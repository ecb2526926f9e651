"""This module groups the solutions that are the same orbit."""

import numpy as np

from ordet.adapter.solution import Solution
from ordet.measurements.track import Track
from ordet.propagation.state import separation
from ordet.twobody.vectors import Array

# These are separations between states.
_SAME = 2e-5  # within what the methods' own tolerances leave
_ALIKE = 0.3  # within what noise does to three rows of a short arc


def _distances(one: Solution, others: list[Solution], track: Track) -> Array:
    """Compare at the epoch, but with a fit at one's own rows: two-body motion drifts away."""
    own_row = min(int(np.searchsorted(track.t_s, one.propagator.t0_s)), len(track) - 1)
    pairs = [
        (one.row_states[own_row], other.row_states[own_row])
        if other.fit and not one.fit
        else (one.state, other.state)
        for other in others
    ]
    return separation(*np.reshape(pairs, (len(others), 2, 6)).swapaxes(0, 1))


def _footing(one: Solution) -> object:
    """Return a key that is equal for answers that would agree exactly, as the same orbit."""
    basis = one.candidate.basis
    if one.candidate.covariance is None:
        return basis.numbers, basis.counts.sum()
    return one.method


def orbit_numbers(solutions: list[Solution], track: Track) -> list[int]:
    """Number the orbits from 1, for solutions in rank order.

    Two answers on the same footing are two orbits unless they agree. Any other answer joins the
    orbit that it resembles, and an approximation joins the nearest.
    """
    footings: dict[int, set[object]] = {}
    numbers: list[int] = []
    for k, one in enumerate(solutions):
        footing, apart = _footing(one), _distances(one, solutions[:k], track)
        number = len(footings) + 1
        for other in np.argsort(apart):
            resembles = apart[other] < _ALIKE and footing not in footings[numbers[other]]
            if apart[other] < _SAME or resembles or one.approximate:
                number = numbers[other]
                break
        numbers.append(number)
        footings.setdefault(number, set()).add(None if one.approximate else footing)
    return numbers
