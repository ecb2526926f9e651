"""Charts side by side over one legend, for a page or a file. It needs no display."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ordet.report.chart import Chart, Series
from ordet.report.page import Picture
from ordet.report.pens import INK, Pen, PngPen, SvgPen, text_width
from ordet.twobody.vectors import TAU, Array

_GRID = "#E3E7EB"
_PLOT_HEIGHT_PX = 360
_LINE_PX = 22
_KEY_PX = 122  # the width of an entry of the legend
# Each symbol's number of corners, and the turn of its first from straight up.
_CORNERS = {
    "o": (24, 0.0),
    "s": (4, 0.125),
    "t1": (3, 0.0),
    "d": (4, 0.0),
    "t": (3, 0.5),
    "t2": (3, 0.25),
    "p": (5, 0.0),
    "h": (6, 0.0),
    "star": (10, 0.0),
}


class _Box(NamedTuple):
    left: float
    right: float
    top: float
    bottom: float


def _symbol(pen: Pen, series: Series, at: Array, size: float) -> None:
    count, turn = _CORNERS[series.symbol]
    angles = TAU * (turn + np.arange(count) / count)
    radii = np.full(count, size / 2 if series.symbol == "o" else size / 1.7)
    if series.symbol == "star":
        radii[1::2] /= 2
    corners = radii[:, None] * np.column_stack([np.sin(angles), -np.cos(angles)])
    pen.shape(at + corners, series.colour)


def _pixels(chart: Chart, box: _Box, x: Array | float, y: Array | float) -> Array:
    across = np.interp(x, [chart.x.low, chart.x.high], [box.left, box.right])
    down = np.interp(y, [chart.y.low, chart.y.high], [box.bottom, box.top])
    return np.stack([across, down], axis=-1)


def _axes(pen: Pen, chart: Chart, box: _Box) -> None:
    left, right, top, bottom = box
    for place, label in chart.x.ticks:
        x, _ = _pixels(chart, box, place, chart.y.low)
        pen.line(np.array([[x, top], [x, bottom]]), _GRID, 1)
        pen.text(x, bottom + 12, label)
    for place, label in chart.y.ticks:
        _, y = _pixels(chart, box, chart.x.low, place)
        pen.line(np.array([[left, y], [right, y]]), _GRID, 1)
        pen.text(left - 6 - text_width(label) / 2, y, label)
    pen.line(np.array([[left, top], [left, bottom], [right, bottom]]), INK, 1)
    pen.text((left + right) / 2, bottom + 12 + _LINE_PX, chart.x.label)


def _curve(pen: Pen, chart: Chart, box: _Box, series: Series) -> None:
    points = _pixels(chart, box, chart.x.places(series.x), chart.y.places(series.y))
    shown = np.flatnonzero(np.isfinite(series.y))
    for unbroken in np.split(shown, np.flatnonzero(np.diff(shown) > 1) + 1):
        if len(unbroken) > 1:
            pen.line(points[unbroken], series.colour, series.width, series.dashed)
    for point in points[shown] if series.symbol else ():
        _symbol(pen, series, point, series.size)


def _keys(charts: Sequence[Chart]) -> list[Series]:
    return [series for series in charts[0].series if series.title]


def _height(charts: Sequence[Chart], width: int) -> int:
    return _PLOT_HEIGHT_PX + _LINE_PX * -(-len(_keys(charts)) // (width // _KEY_PX)) + 4


def _draw(pen: Pen, charts: Sequence[Chart], width: int) -> None:
    each = width / len(charts)
    for k, chart in enumerate(charts):
        labels_px = max((text_width(label) for _, label in chart.y.ticks), default=0.0)
        left, right = k * each + _LINE_PX + labels_px + 10, (k + 1) * each - 12
        box = _Box(left, right, _LINE_PX + 8, _PLOT_HEIGHT_PX - 2.3 * _LINE_PX)
        pen.text((k + 0.5) * each, _LINE_PX / 2 + 2, chart.title)
        pen.text(k * each + _LINE_PX / 2, (box.top + box.bottom) / 2, chart.y.label, upright=True)
        _axes(pen, chart, box)
        for series in chart.series:
            _curve(pen, chart, box, series)
    for k, series in enumerate(_keys(charts)):
        line, column = divmod(k, width // _KEY_PX)
        x, y = _LINE_PX + column * _KEY_PX, _PLOT_HEIGHT_PX + (line + 0.5) * _LINE_PX
        _symbol(pen, series, np.array([x, y]), 12)
        pen.text(x + 12 + text_width(series.title) / 2, y, series.title)


def charts_picture(charts: Sequence[Chart], width: int) -> Picture:
    pen = PngPen(width, _height(charts, width))
    _draw(pen, charts, width)
    return pen.picture(". ".join(chart.title for chart in charts))


def charts_svg(charts: Sequence[Chart], width: int) -> str:
    pen = SvgPen(width, _height(charts, width))
    _draw(pen, charts, width)
    return pen.svg()
