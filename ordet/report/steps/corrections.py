"""What lies between the geometry and the readings: each correction's size, and the biases found."""

import math

import numpy as np

from ordet.adapter.solution import Comparison, Solution
from ordet.estimation.biases import Estimate
from ordet.estimation.solver import Fit
from ordet.measurements.corrections.table import Size, sizes
from ordet.measurements.track import Bias, Track
from ordet.model.wording import angle_words, decimals_for, distance_words, figures, fixed
from ordet.report.page import Block, Heading, Step, Table

_ARCSEC_PER_RAD = math.degrees(3600)
_NO_ANGLE_RAD, _NO_DISTANCE_KM = 1e-9, 1e-6  # rounding errors
_MOST_DECIMALS = 6
_NOTHING = "–"
_CORRECTIONS = (
    "A reading is not quite the line from the site to the object. These corrections are applied, "
    "in the order that they act. Each figure is the most by which one changes any row's reading."
)
_BIASES = (
    "All rows of a site may be off alike. Each such bias is one more unknown of the fit, held "
    "near zero by its prior. One whose 1σ stays near its prior's is not fixed by the rows, and "
    "only widens the error bars. A positive bias reads too high, or is a clock that is late."
)


def _size_cells(size: Size) -> list[str]:
    turns, stretches = size.angle_rad > _NO_ANGLE_RAD, size.range_km > _NO_DISTANCE_KM
    return [
        size.correction.title,
        angle_words(size.angle_rad * _ARCSEC_PER_RAD) if turns else _NOTHING,
        distance_words(size.range_km) if stretches else _NOTHING,
    ]


@np.errstate(all="ignore")
def correction_steps(comparison: Comparison, solution: Solution) -> list[Block]:
    """Only a fit has biases, so the others' rows are left without."""
    fit = solution.working
    if isinstance(fit, Fit):
        track, states = fit.track, fit.states
    else:
        own = np.isin(comparison.track.row, solution.rows)
        track, states = comparison.track.take(own), solution.row_states[own]
    if track.has["position"].all():
        return []
    rows = [cells for cells in map(_size_cells, sizes(track, states)) if {*cells[1:]} != {_NOTHING}]
    table = Table([["Correction", "In direction", "In range"], *rows])
    return [Heading("Corrections"), Step(_CORRECTIONS), table] if rows else []


def _bias_cells(one: Estimate, track: Track) -> list[str]:
    angles = ("azimuth", "elevation") if track.earth_fixed[one.row] else ("RA", "Dec")
    units = {Bias.RANGE: (1000.0, " m"), Bias.CLOCK: (1.0, " s")}
    scale, unit = units.get(one.kind, (_ARCSEC_PER_RAD, "″"))
    decimals = decimals_for(scale * one.sigma, _MOST_DECIMALS)
    value, sigma = (fixed(scale * part, decimals) for part in (one.value, one.sigma))
    return [
        f"of row {track.row[one.row]}",
        (*angles, "range", "clock")[one.kind],
        f"{value} ± {sigma}{unit}",
        f"{figures(scale * one.prior_sigma)}{unit}",
    ]


def bias_steps(fit: Fit) -> list[Block]:
    rows = [_bias_cells(one, fit.track) for one in fit.biases]
    table = Table([["Site", "Bias in", "Found, with 1σ", "Prior 1σ"], *rows])
    return [Step(_BIASES), table] if rows else []
