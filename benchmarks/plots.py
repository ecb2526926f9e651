"""Draws the plots of docs/methods.md from simulated passes."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

import ordet
from ordet.formats.spelling.times import parse_time
from ordet.report.chart import Axis, Chart
from ordet.report.chart_drawing import charts_svg
from ordet.report.scores import error_chart
from ordet.tools.compare.reference import reference_for
from ordet.tools.compare.run import Rules, compare_methods
from ordet.tools.compare.scores import Scores
from ordet.tools.simulate.simulator import Plan, simulate
from ordet.tools.simulate.truth import over_site

_DOCS = Path(__file__).parents[1] / "docs"
_SITE = ordet.Site(42.6195, -71.4912, 156)
_EPOCH = parse_time("2025-03-04T03:40:00Z")
_INCLINATION_DEG = 60
_NOISE_ARCSEC = 3
_NOISE_KM = 0.01
_ROWS = 161  # the widest spacing, of 64 rows, then still has 33 triples
_WIDTH_PX = 640


def solved_chart(scores: Scores) -> Chart:
    """Where methods give the same orbit, they differ in how often they find it."""
    errors = error_chart(scores)
    percents = np.reshape(
        [100 * score.solved / score.runs for score in scores.rows], (len(scores.methods), -1)
    )
    medians = [series for series in errors.series if series.title]
    series = [one._replace(y=percent) for one, percent in zip(medians, percents, strict=True)]
    return Chart("Triples that gave an orbit", errors.x, Axis.from_zero("Solved (%)", 100), series)


class Figure(NamedTuple):
    name: str
    methods: tuple[str, ...]
    kind: str
    perigee_height_km: float
    e: float
    step_s: float
    chart: Callable[[Scores], Chart] = error_chart


_FIGURES = (
    Figure("angles", ("gauss", "gauss-series", "laplace"), "radec", 5900, 0.1, 24),
    Figure("long-arcs", ("gauss", "gooding", "double-r"), "radec", 20000, 0.1, 125, solved_chart),
    Figure("short-arcs", ("gauss", "circular"), "radec", 20200, 0.002, 60),
    Figure("positions", ("gibbs", "lambert", "herrick-gibbs"), "radar", 5900, 0.01, 24),
)


def scores_of(figure: Figure) -> Scores:
    """Against the orbit that the rows were simulated from."""
    truth = over_site(_SITE, _EPOCH, figure.perigee_height_km, figure.e, _INCLINATION_DEG)
    plan = Plan(
        site=_SITE,
        kind=figure.kind,
        count=_ROWS,
        step_s=figure.step_s,
        begin=_EPOCH.plus(-figure.step_s * (_ROWS - 1) / 2),
        noise_arcsec=_NOISE_ARCSEC,
        noise_km=_NOISE_KM,
    )
    solved = ordet.solve(simulate(truth, plan), forces="two-body")
    return compare_methods(solved, reference_for(solved, truth), Rules(methods=figure.methods))


def draw_plots() -> None:
    for figure in _FIGURES:
        scores = scores_of(figure)
        picture = charts_svg([figure.chart(scores)], _WIDTH_PX)
        (_DOCS / f"methods-{figure.name}.svg").write_text(picture, encoding="utf-8")
        print(f"{figure.name}: {scores.sentence}", *(one.message for one in scores.warnings))
