"""A comparison of the methods as files, and as a part of the report."""

from pathlib import Path

from ordet.adapter.solution import Comparison
from ordet.formats.tables.csv_writer import records_csv
from ordet.model.errors import INTERNAL_ERROR, BadInputError, OrDetError
from ordet.report.chart import Chart
from ordet.report.chart_drawing import charts_picture, charts_svg
from ordet.report.page import Block, Heading, Paragraph, Table
from ordet.report.scores import (
    VELOCITY,
    Quantity,
    drift_chart,
    error_chart,
    score_rows,
    usual_spacing,
)
from ordet.tools.compare.drift import drift_of
from ordet.tools.compare.reference import Reference
from ordet.tools.compare.run import QUICK, compare_methods
from ordet.tools.compare.scores import Errors, Score, Scores, Spacing

_FILE_WIDTH_PX = 1000
_PAGE_WIDTH_PX = 780
_FEWEST_ROWS = 9  # enough for three spacings
_IN_BRIEF = (
    "Errors are medians, each with its 90th percentile. This is the quick methods on at most "
    f"{QUICK.most_runs} triples an arc; the Compare tab and “ordet compare” run them all."
)


def _flat_record(score: Score) -> dict[str, object]:
    record: dict[str, object] = {}
    for name, value in score.record().items():
        if name in ("position_km", "velocity_m_s"):
            record |= {f"{name}_{part}": value and value[part] for part in Errors._fields}
        else:
            record[name] = value
    return record


def _charts(scores: Scores, quantity: Quantity, spacing: Spacing | None) -> list[Chart]:
    spacing = spacing or usual_spacing(scores)
    drift = drift_of(scores.methods, spacing, scores.mu)
    return [error_chart(scores, quantity), drift_chart(spacing, drift)]


def kind_of(path: Path) -> str:
    if (kind := path.suffix.lower()[1:]) not in ("csv", "png", "svg"):
        raise BadInputError(
            f"{path.name} must end in .csv, .png or .svg, which says what to write."
        )
    return kind


def scores_file(
    kind: str, scores: Scores, quantity: Quantity = VELOCITY, spacing: Spacing | None = None
) -> str | bytes:
    """Return the scores as a file: the table for "csv", or the two plots for "png" or "svg"."""
    if kind == "csv":
        return records_csv([_flat_record(score) for score in scores.rows])
    charts = _charts(scores, quantity, spacing)
    if kind == "svg":
        return charts_svg(charts, _FILE_WIDTH_PX)
    return charts_picture(charts, _FILE_WIDTH_PX).png


def compared_blocks(comparison: Comparison, known: Reference | None) -> list[Block]:
    """Return the report's section that compares the methods, or none if the rows are too few."""
    if len(comparison.track) < _FEWEST_ROWS:
        return []
    try:
        scores = compare_methods(comparison, known, QUICK)
    except OrDetError as error:
        return [Paragraph(error.message, warning=True)] if error.code == INTERNAL_ERROR else []
    if len(scores.spacings) < 2:
        return []
    said_above = {one.message for one in comparison.doubts}
    warnings = [one.message for one in scores.warnings if one.message not in said_above]
    return [
        Heading("The methods compared"),
        Paragraph(scores.sentence),
        *(Paragraph(message, warning=True) for message in warnings),
        charts_picture(_charts(scores, VELOCITY, None), _PAGE_WIDTH_PX),
        Paragraph(f"{scores.about} {_IN_BRIEF}"),
        Table(score_rows(scores)),
    ]
