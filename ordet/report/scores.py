"""A comparison of the methods as a table and as charts."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ordet.methods.table import METHODS, Need
from ordet.model.wording import figures
from ordet.report.chart import SYMBOLS, Axis, Chart, Series
from ordet.tools.compare.drift import Drift
from ordet.tools.compare.scores import Errors, Score, Scores, Spacing
from ordet.tools.compare.sentence import arc_words
from ordet.twobody.vectors import Array

_ENOUGH_RUNS = 5  # for a median that is more than an anecdote
_LEAST_ERROR = 1e-9  # a logarithmic axis cannot show an error of zero
_SELDOM_COMPARED = (Need.ALL_ROWS, Need.STATE, Need.RADAR_ROW, Need.THREE_RANGES)


class Quantity(NamedTuple):
    title: str
    unit: str
    of: Callable[[Score], Errors | None]


VELOCITY = Quantity("Velocity", "m/s", lambda score: score.velocity_m_s)
POSITION = Quantity("Position", "km", lambda score: score.position_km)
FIGURES = ["Velocity (m/s)", "90%", "Position (km)", "90%", "Solved", "Time (ms)"]


def figures_of(score: Score) -> list[str]:
    """Format a score as the cells under the headers of `FIGURES`."""
    cells: list[str] = []
    for errors in (score.velocity_m_s, score.position_km):
        cells += [figures(errors.median), figures(errors.p90)] if errors else ["–", "–"]
    time = figures(score.ms) if score.ms >= 0.01 else "–"
    return [*cells, f"{score.solved} of {score.runs}", time]


def score_rows(scores: Scores) -> list[list[str]]:
    """Return the table of scores, arc by arc, under a header."""
    rows = [["Arc", "Step", "Method", *FIGURES]]
    for spacing in scores.spacings:
        lead = [arc_words(spacing.arc_deg), str(spacing.step)]
        for method in scores.methods:
            rows.append([*lead, METHODS[method].title, *figures_of(spacing.score(method))])
            lead = ["", ""]
    return rows


def usual_spacing(scores: Scores) -> Spacing:
    """Return the widest spacing that has enough runs, or else the first."""
    enough = [one for one in scores.spacings if len(one.triples) >= _ENOUGH_RUNS]
    return enough[-1] if enough else scores.spacings[0]


def symbol_of(method: str) -> str:
    """Return a method's symbol in every plot. The methods of three rows get distinct ones."""
    in_order = sorted(METHODS, key=lambda name: METHODS[name].needs in _SELDOM_COMPARED)
    return SYMBOLS[in_order.index(method) % len(SYMBOLS)]


def _times_covered(curves: list[Array]) -> list[int]:
    """Count the later curves that cover each curve, so that it can be drawn larger."""
    return [
        sum(any(np.isclose(curve, later, rtol=0.05, atol=0)) for later in curves[k + 1 :])
        for k, curve in enumerate(curves)
    ]


def error_chart(scores: Scores, quantity: Quantity = VELOCITY) -> Chart:
    """Chart each method's error against the arc, or side by side if there is one spacing."""
    arcs_deg = np.array([one.arc_deg for one in scores.spacings])
    is_curve = len(arcs_deg) > 1
    errors = np.array(
        [quantity.of(score) or (np.nan, np.nan) for score in scores.rows], dtype=float
    ).reshape(len(scores.methods), len(arcs_deg), 2)
    errors = np.maximum(errors, _LEAST_ERROR)
    covered = _times_covered(list(errors[..., 0]))

    medians, tails = [], []
    for k, name in enumerate(scores.methods):
        method, (median, p90) = METHODS[name], errors[k].T
        x = arcs_deg if is_curve else np.array([k + 1.0])
        size = min(11 + 2.5 * covered[k], 22) if is_curve else 14
        medians.append(Series(method.title, method.colour, x, median, symbol_of(name), size))
        tail = (x, p90) if is_curve else (np.repeat(x, 2), errors[k, 0])
        tails.append(Series("", method.colour, *tail, width=1 if is_curve else 2, dashed=True))

    side_by_side = f"The methods, on {arc_words(arcs_deg[0])} of arc"
    x_axis = Axis(side_by_side, 0.3, len(scores.methods) + 0.7, [], log=False)
    return Chart(
        "Median error, and 90th percentile (dashed)",
        Axis.logarithmic("Arc between the outer rows (°)", arcs_deg) if is_curve else x_axis,
        Axis.logarithmic(f"Error in {quantity.title.lower()} ({quantity.unit})", errors),
        tails + medians,
    )


def drift_chart(spacing: Spacing, drift: Drift) -> Chart:
    curves = [np.maximum(one, _LEAST_ERROR) for one in drift.distance_km.values()]
    covered = _times_covered([curve[-1:] for curve in curves])
    series = [
        Series("", METHODS[name].colour, drift.after, curve, width=min(2 + 1.5 * times, 8))
        for name, curve, times in zip(drift.distance_km, curves, covered, strict=True)
    ]
    return Chart(
        f"Afterwards, from {arc_words(spacing.arc_deg)} of arc",
        Axis.from_zero(f"{drift.unit} later", float(drift.after[-1])),
        Axis.logarithmic("Median distance from the reference (km)", np.array(curves)),
        series,
    )
