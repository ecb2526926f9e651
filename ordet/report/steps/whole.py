"""All the steps from the rows to one solution."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ordet.adapter.solution import Comparison, Solution
from ordet.methods.table import LIKELIEST
from ordet.report.page import Block
from ordet.report.steps import others, positions, radar
from ordet.report.steps.corrections import correction_steps
from ordet.report.steps.elements import element_steps, kepler_steps
from ordet.report.steps.gauss import gauss_steps, series_steps
from ordet.report.steps.likeliest import likeliest_steps
from ordet.report.steps.sites import line_of_sight_steps, site_steps
from ordet.report.text import epoch_words
from ordet.report.units import Units

# Each account takes its method's working values. Other methods show only sites and elements.
_ACCOUNTS: dict[str, Callable[[Any, Solution, Units], list[Block]]] = {
    "gauss": gauss_steps,
    "gauss-series": series_steps,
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


def method_steps(comparison: Comparison, solution: Solution, units: Units) -> list[Block]:
    if solution.method == LIKELIEST.name:
        return likeliest_steps(comparison, solution, units)
    if solution.method not in _ACCOUNTS or solution.working is None:
        return []
    return _ACCOUNTS[solution.method](solution.working, solution, units)


def told_within(part: Solution, whole: Solution) -> bool:
    """Return whether the steps of `whole` include those of `part`, as Gauss's do his series'."""
    parts = whole.working if isinstance(whole.working, tuple) else ()
    return any(type(one) is type(part.working) for one in parts)


def input_steps(comparison: Comparison, solution: Solution, units: Units) -> list[Block]:
    """Return the steps for sites and lines of sight, if the method used up to three such rows."""
    track = comparison.track.take(np.isin(comparison.track.row, solution.rows))
    if len(track) > 3 or track.has["position"].any():
        return []
    steps = site_steps(track, comparison, units)
    if len(track) > 1 and track.has["angles"].all():  # site-track converts a lone row itself
        steps += line_of_sight_steps(track.geometric(), comparison, units)
    return steps


def orbit_steps(comparison: Comparison, solution: Solution, units: Units) -> list[Block]:
    steps = element_steps(solution, units, epoch_words(comparison))
    return steps + kepler_steps(solution.after, units) if solution.after else steps


def steps_of(comparison: Comparison, solution: Solution, units: Units) -> list[Block]:
    return [
        *correction_steps(comparison, solution),
        *input_steps(comparison, solution, units),
        *method_steps(comparison, solution, units),
        *orbit_steps(comparison, solution, units),
    ]
