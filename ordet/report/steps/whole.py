"""All the steps from the rows to one solution."""

from collections.abc import Callable

import numpy as np

from ordet.model.solution import Comparison, Solution
from ordet.report.page import Block
from ordet.report.steps import gauss, others, positions, radar
from ordet.report.steps.elements import element_steps, kepler_steps
from ordet.report.steps.sites import sight_steps, site_steps
from ordet.report.text import epoch_words
from ordet.report.units import Units

# A method that is not here shows its sites and its elements alone.
_ACCOUNTS: dict[str, Callable[[Solution, Units], list[Block]]] = {
    "gauss": gauss.gauss_steps,
    "gauss-series": gauss.series_steps,
    "gibbs": positions.gibbs_steps,
    "herrick-gibbs": positions.herrick_gibbs_steps,
    "lambert": positions.lambert_steps,
    "site-track": radar.site_track_steps,
    "trilateration": radar.trilateration_steps,
    "gooding": others.gooding_steps,
    "double-r": others.double_r_steps,
    "laplace": others.laplace_steps,
    "circular": others.circular_steps,
    "least-squares": others.least_squares_steps,
}


def method_steps(solution: Solution, units: Units) -> list[Block]:
    return _ACCOUNTS[solution.method](solution, units) if solution.method in _ACCOUNTS else []


def input_steps(comparison: Comparison, solution: Solution, units: Units) -> list[Block]:
    """For a method that works from a few rows, each measured from a site."""
    track = comparison.track.take(np.isin(comparison.track.row, solution.rows))
    if len(track) > 3 or track.has["r_km"].any():
        return []
    sights = track.has["sight"].all() and solution.method != "site-track"
    return site_steps(track, comparison, units) + (
        sight_steps(track, comparison, units) if sights else []
    )


def orbit_steps(comparison: Comparison, solution: Solution, units: Units) -> list[Block]:
    return element_steps(solution, units, epoch_words(comparison)) + (
        kepler_steps(solution.after, units) if solution.after else []
    )


def steps_of(comparison: Comparison, solution: Solution, units: Units) -> list[Block]:
    return (
        input_steps(comparison, solution, units)
        + method_steps(solution, units)
        + orbit_steps(comparison, solution, units)
    )
