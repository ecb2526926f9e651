"""Order the orbits: by their fit to all rows, then by clearing the surface, then by roundness."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ordet.adapter.rank.grouping import orbit_numbers
from ordet.adapter.solution import Solution
from ordet.estimation.outliers import PENALTY
from ordet.measurements.track import Track
from ordet.methods.table import METHODS

# These are rises in χ² above the best orbit's.
PLAUSIBLE = 14.0  # odds of a thousand to one against
_INDISTINGUISHABLE = 0.5  # nearly even odds
# A poor fit is off by three times the accuracy throughout, and by 4σ besides.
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


def fits_poorly(chi2: float, spare: int) -> bool:
    return chi2 > _POOR_SIGMAS**2 * max(spare, 0) + _CHANCE_SIGMAS**2


def _misfits(solutions: list[Solution], chi2: list[float], track: Track) -> list[float]:
    """Return χ² above the best exact orbit's, scaled down where even that one scatters too much."""
    scores = np.add(chi2, [PENALTY * (~one.kept).sum() for one in solutions]).tolist()
    exact = [score for one, score in zip(solutions, scores, strict=True) if not one.approximate]
    least = min(exact or scores)
    return [(score - least) / max(1.0, least / max(track.spare(), 1)) for score in scores]


def _standing(one: Solution, misfit: float, poor_fit: bool, every_e: list[float]) -> Standing:
    rounded = float(f"{misfit:.{_MISFIT_FIGURES}g}")
    return Standing(
        is_approximate=one.approximate,
        is_no_sound_fit=not (one.fit and (not poor_fit or misfit < PLAUSIBLE)),
        plain_misfit=rounded if misfit > PLAUSIBLE else 0.0,
        is_unreal=one.is_unreal,
        slight_misfit=rounded if misfit > _INDISTINGUISHABLE else 0.0,
        eccentricity=next(e for e in every_e if abs(e - one.elements.e) < _SAME_E),
        place_in_table=list(METHODS).index(one.method),
    )


def rank(solutions: list[Solution], track: Track) -> list[Solution]:
    """Sort them. A method that rejects nothing is judged on what the best fit keeps."""
    if not solutions:
        return []
    if fit := next((one.fit for one in solutions if one.fit), None):
        solutions = [one if one.fit else replace(one, kept=fit.kept) for one in solutions]
    chi2, every_e = [one.chi2 for one in solutions], [one.elements.e for one in solutions]
    poor = list(map(fits_poorly, chi2, (track.spare(one.kept) for one in solutions)))
    misfits = _misfits(solutions, chi2, track)
    order = sorted(
        range(len(chi2)), key=lambda k: _standing(solutions[k], misfits[k], poor[k], every_e)
    )
    numbers = orbit_numbers([solutions[k] for k in order], track)
    return [
        replace(solutions[k], poor_fit=poor[k], contender=misfits[k] < PLAUSIBLE, orbit=number)
        for k, number in zip(order, numbers, strict=True)
    ]
