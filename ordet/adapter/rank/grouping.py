"""Which solutions are the same orbit."""

import numpy as np

from ordet.adapter.rank.assess import Entry
from ordet.measurements.track import Track
from ordet.twobody.vectors import Array, norm

# Distances between states, as shares of the position and of the velocity.
_SAME = 2e-5  # within what the methods' own tolerances leave
_ALIKE = 0.3  # within what noise does to three rows of a short arc


def _distances(entry: Entry, others: list[Entry], track: Track) -> Array:
    """At the epoch; but from a fit at the entry's own rows, since two-body motion drifts away."""
    own_row = min(int(np.searchsorted(track.t_s, entry.candidate.propagator.t0_s)), len(track) - 1)
    pairs = [
        (entry.row_states[own_row], other.row_states[own_row])
        if other.candidate.is_fit and not entry.candidate.is_fit
        else (entry.state, other.state)
        for other in others
    ]
    vectors = np.reshape(pairs, (len(others), 2, 2, 3))
    mine, theirs = vectors[:, 0], vectors[:, 1]
    return (norm(theirs - mine) / norm(mine)).max(axis=1, initial=0.0)


def _footing(entry: Entry) -> object:
    """Equal for answers that would agree exactly, if they were the same orbit."""
    basis = entry.candidate.basis
    if entry.candidate.covariance is None:
        return basis.numbers, basis.counts.sum()
    return entry.method.name


def orbit_numbers(entries: list[Entry], track: Track) -> list[int]:
    """From 1, for entries in rank order.

    Two answers on the same footing are two orbits unless they agree. Any other answer joins the
    orbit that it resembles, and an approximation joins the nearest.
    """
    footings: dict[int, set[object]] = {}
    numbers: list[int] = []
    for k, entry in enumerate(entries):
        footing, apart = _footing(entry), _distances(entry, entries[:k], track)
        number = len(footings) + 1
        for other in np.argsort(apart):
            resembles = apart[other] < _ALIKE and footing not in footings[numbers[other]]
            if apart[other] < _SAME or resembles or entry.approximate:
                number = numbers[other]
                break
        numbers.append(number)
        footings.setdefault(number, set()).add(None if entry.approximate else footing)
    return numbers
