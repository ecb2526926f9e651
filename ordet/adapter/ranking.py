"""Order the orbits: by their fit to all rows, then by clearing the surface, then by the lowest eccentricity."""

from dataclasses import dataclass

import numpy as np

from ordet.adapter.assess import Entry
from ordet.fitting.blunders import PENALTY
from ordet.methods.table import METHODS
from ordet.model.track import Track
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, norm

_PLAUSIBLE = 14.0  # rises in χ²: odds of a thousand to one, and of nearly even
_INDISTINGUISHABLE = 0.5
_SAME = 2e-5  # relative distances between states
_ALIKE = 0.3


@dataclass(frozen=True, eq=False)
class Ranked:
    entry: Entry
    kept: Array
    poor_fit: bool
    contender: bool  # it fits the rows about as well as any
    orbit: int


def _fit_of(entry: Entry, kept: Array, track: Track) -> tuple[float, bool]:
    chi2 = float(entry.residuals.chi2[kept].sum())
    freedom = max(int(track.counts[kept].sum()) - 6, 0)
    return chi2 + PENALTY * int(
        (~kept).sum()
    ), chi2 > 9 * freedom + 16  # misses of three times the accuracy


def _distances(entry: Entry, others: list[Entry], track: Track) -> Array:
    """Relative, at the epoch; but from a fit at the entry's own rows, since days of two-body motion lead anywhere."""
    own = int(np.searchsorted(track.t_s, entry.candidate.t_s).clip(max=len(track) - 1))
    paths = [other.candidate.states if entry.candidate.states is None else None for other in others]
    there = (
        carry(entry.state, track.t_s[own], track.mu)
        if any(path is not None for path in paths)
        else entry.state
    )
    pairs = [
        (entry.state, other.state) if path is None else (there, path[own])
        for other, path in zip(others, paths, strict=True)
    ]
    mine, theirs = np.moveaxis(np.array(pairs).reshape(-1, 2, 2, 3), 1, 0)
    return (norm(theirs - mine) / norm(mine)).max(axis=1, initial=0.0)


def _orbit_numbers(entries: list[Entry], track: Track) -> list[int]:
    """Two answers from the same measurements are two orbits unless they agree. Others join the orbit they resemble."""
    footings: dict[int, set[object]] = {}
    numbers: list[int] = []
    for k, entry in enumerate(entries):
        basis = entry.candidate.basis
        footing = (
            (basis.numbers, basis.counts.sum())
            if entry.candidate.covariance is None
            else entry.method.name
        )
        apart = _distances(entry, entries[:k], track)
        joins = (
            numbers[j]
            for j in np.argsort(apart)
            if apart[j] < _SAME
            or entry.approximate
            or (apart[j] < _ALIKE and footing not in footings[numbers[j]])
        )
        numbers.append(next(joins, len(footings) + 1))
        footings.setdefault(numbers[k], set()).add(None if entry.approximate else footing)
    return numbers


def rank(entries: list[Entry], track: Track) -> list[Ranked]:
    if not entries:
        return []
    fits = [entry for entry in entries if entry.candidate.rejected_rows is not None]
    common = fits[0].candidate.rejected_rows if fits else ()
    rejected = [
        common if entry.candidate.rejected_rows is None else entry.candidate.rejected_rows
        for entry in entries
    ]
    kept = [
        ~np.isin(track.row, rows) if rows else np.ones(len(track), dtype=bool) for rows in rejected
    ]
    scores, poor = zip(
        *(_fit_of(entry, rows, track) for entry, rows in zip(entries, kept, strict=True)),
        strict=True,
    )
    least = min(
        [score for score, entry in zip(scores, entries, strict=True) if not entry.approximate]
        or scores
    )
    inflation = max(1.0, least / max(int(track.counts.sum()) - 6, 1))
    excess = [(score - least) / inflation for score in scores]
    order_of = {name: k for k, name in enumerate(METHODS)}

    def key(k: int) -> tuple[object, ...]:
        entry = entries[k]
        fitted = entry in fits and (not poor[k] or excess[k] < _PLAUSIBLE)
        return (
            entry.approximate,
            not fitted,
            excess[k] > _PLAUSIBLE and float(f"{excess[k]:.4g}"),
            entry.elements.below_surface,
            excess[k] > _INDISTINGUISHABLE and float(f"{excess[k]:.4g}"),
            next(
                other.elements.e
                for other in entries
                if abs(other.elements.e - entry.elements.e) < 1e-6
            ),
            order_of[entry.method.name],
        )

    order = sorted(range(len(entries)), key=key)
    numbers = _orbit_numbers([entries[k] for k in order], track)
    return [
        Ranked(entries[k], kept[k], poor[k], excess[k] < _PLAUSIBLE, number)
        for k, number in zip(order, numbers, strict=True)
    ]


def leaders(ranked: list[Ranked]) -> list[Ranked]:
    """The first solution of each different orbit."""
    firsts: dict[int, Ranked] = {}
    for one in ranked:
        firsts.setdefault(one.orbit, one)
    return list(firsts.values())
