"""What lies between the geometry and the readings: each correction's size, and the biases found."""

import math

import numpy as np

from ordet.adapter.describe.notes import bias_words
from ordet.adapter.records import noise_records
from ordet.adapter.solution import Comparison, Solution
from ordet.estimation.batch import Fit
from ordet.estimation.biases import Estimate
from ordet.measurements.corrections.table import Size, sizes
from ordet.model.phrase import Phrase
from ordet.model.wording import angle_words, distance_words, figures
from ordet.report.page import Block, Heading, Step, Table

_ARCSEC_PER_RAD = math.degrees(3600)
_NO_ANGLE_RAD, _NO_DISTANCE_KM = 1e-9, 1e-6  # rounding errors
_MOST_LINES = 60
_NOTHING = "–"
_CORRECTIONS = (
    "A reading is not quite the line from the site to the object. These corrections are applied, "
    "in the order that they act. Each figure is the most by which one changes any row's reading."
)
_NOISE = (
    "The weights W are 1/σ². Where nobody stated a σ, it is estimated from the residuals, for each "
    "station, kind of measurement and pass that has enough of them. A stated σ is widened only "
    "where the residuals contradict it."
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
    """Tabulate the size of each correction. Only a fit has biases to include."""
    own = np.isin(comparison.track.row, solution.rows)
    track, states = solution.residuals.track.take(own), solution.row_states[own]
    if track.has["position"].all():
        return []
    rows = [cells for cells in map(_size_cells, sizes(track, states)) if {*cells[1:]} != {_NOTHING}]
    table = Table([["Correction", "In direction", "In range"], *rows])
    return [Heading("Corrections"), Step(_CORRECTIONS), table] if rows else []


def _bias_cells(one: Estimate) -> list[str]:
    a_priori = Phrase(one.kind.words(one.a_priori)) if one.kind else f"{one.a_priori:g} s"
    return [one.station, one.name, bias_words(one, one.value), a_priori]


def bias_steps(fit: Fit) -> list[Block]:
    rows = [_bias_cells(one) for one in fit.biases]
    table = Table([["Station", "Bias in", "Found, with 1σ", "A priori 1σ"], *rows])
    return [Step(_BIASES), table] if rows else []


def noise_steps(fit: Fit) -> list[Block]:
    rows = [
        [
            one.station,
            one.kind.replace("_", " "),
            f"{figures(one.sigma)} {one.unit}",
            one.origin,
            f"{one.rejected:,} of {one.total:,}",
        ]
        for one in noise_records(fit.residuals, fit.kept)[:_MOST_LINES]
    ]
    return [Step(_NOISE), Table([["Station", "Measurement", "1σ", "Origin", "Rejected"], *rows])]
