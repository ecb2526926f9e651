"""Order the orbits: by their fit to all rows, then by clearing the surface, then by roundness."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ordet.adapter.rank.assess import Entry
from ordet.adapter.rank.grouping import orbit_numbers
from ordet.estimation.blunders import PENALTY
from ordet.measurements.track import Track
from ordet.methods.table import METHODS
from ordet.twobody.vectors import Array

# Rises in χ² above the best orbit's.
PLAUSIBLE = 14.0  # odds of a thousand to one against
_INDISTINGUISHABLE = 0.5  # nearly even odds
# A poor fit misses by three times the accuracy throughout, and by 4σ besides.
_POOR_SIGMAS = 3
_CHANCE_SIGMAS = 4
# Methods that give the same orbit must tie, although their last digits differ.
_MISFIT_FIGURES = 4
_SAME_E = 1e-6


class Standing(NamedTuple):
    """Why one orbit ranks before another. Earlier fields decide first, and smaller is better."""

    is_approximate: bool
    is_no_sound_fit: bool  # a least-squares fit that fits comes before the methods of few rows
    plain_misfit: float  # χ² above the best, or 0 where that is plausible
    is_unreal: bool  # it hits the surface, or is a shadow of the observer's own orbit
    slight_misfit: float  # χ² above the best, or 0 where the data cannot tell them apart
    eccentricity: float
    place_in_table: int


@dataclass(frozen=True, eq=False)
class Ranked:
    entry: Entry
    kept: Array  # the rows that it is judged on
    poor_fit: bool
    contender: bool  # it fits the rows about as well as any
    orbit: int

    @property
    def is_plausible(self) -> bool:
        return self.contender and not self.entry.is_unreal


class _Judged(NamedTuple):
    entry: Entry
    kept: Array
    score: float  # χ², with a price on each row that is left out
    poor_fit: bool


def fits_poorly(chi2: float, spare: int) -> bool:
    return chi2 > _POOR_SIGMAS**2 * max(spare, 0) + _CHANCE_SIGMAS**2


def _judged(entry: Entry, rejected_by_fit: tuple[int, ...], track: Track) -> _Judged:
    """A method that rejects nothing is judged on the rows that the best fit keeps."""
    rejected = entry.candidate.rejected_rows if entry.candidate.is_fit else rejected_by_fit
    kept = ~np.isin(track.row, rejected) if rejected else np.ones(len(track), dtype=bool)
    chi2 = float(entry.residuals.chi2[kept].sum()) + entry.candidate.prior_chi2
    poor = fits_poorly(chi2, track.spare(kept))
    return _Judged(entry, kept, chi2 + PENALTY * int((~kept).sum()), poor)


def _misfits(judged: list[_Judged], track: Track) -> list[float]:
    """χ² above the best exact orbit's, scaled down where even that one scatters too much."""
    exact = [one for one in judged if not one.entry.approximate]
    least = min(one.score for one in exact or judged)
    inflation = max(1.0, least / max(track.spare(), 1))
    return [(one.score - least) / inflation for one in judged]


def _standing(one: _Judged, misfit: float, eccentricities: list[float]) -> Standing:
    entry, e = one.entry, one.entry.elements.e
    rounded = float(f"{misfit:.{_MISFIT_FIGURES}g}")
    sound = entry.candidate.is_fit and (not one.poor_fit or misfit < PLAUSIBLE)
    return Standing(
        is_approximate=entry.approximate,
        is_no_sound_fit=not sound,
        plain_misfit=rounded if misfit > PLAUSIBLE else 0.0,
        is_unreal=entry.is_unreal,
        slight_misfit=rounded if misfit > _INDISTINGUISHABLE else 0.0,
        eccentricity=next(other for other in eccentricities if abs(other - e) < _SAME_E),
        place_in_table=list(METHODS).index(entry.method.name),
    )


def rank(entries: list[Entry], track: Track) -> list[Ranked]:
    if not entries:
        return []
    fits = (entry.candidate.rejected_rows for entry in entries if entry.candidate.is_fit)
    rejected_by_fit = next(fits, None) or ()
    judged = [_judged(entry, rejected_by_fit, track) for entry in entries]
    eccentricities = [entry.elements.e for entry in entries]
    misfits = _misfits(judged, track)
    order = sorted(
        range(len(judged)), key=lambda k: _standing(judged[k], misfits[k], eccentricities)
    )
    numbers = orbit_numbers([entries[k] for k in order], track)
    return [
        Ranked(entries[k], judged[k].kept, judged[k].poor_fit, misfits[k] < PLAUSIBLE, number)
        for k, number in zip(order, numbers, strict=True)
    ]


def leaders(ranked: list[Ranked]) -> list[Ranked]:
    """The first solution of each different orbit."""
    firsts: dict[int, Ranked] = {}
    for one in ranked:
        firsts.setdefault(one.orbit, one)
    return list(firsts.values())
