"""A pyqtgraph plot in the window's colours.

pyqtgraph is slow to import, so only views that plot import this.
"""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from ordet.report.chart import Chart, Series

pg.setConfigOptions(antialias=True)

_SHRUNK = {"s": 0.8}  # a square is shrunk, or it would hide a slightly larger circle


def new_plot() -> pg.PlotWidget:
    plot = pg.PlotWidget(enableMenu=False)
    plot.showGrid(x=True, y=True, alpha=0.15)
    for side in ("left", "bottom"):
        plot.getAxis(side).enableAutoSIPrefix(False)
    return plot


def dress(plot: pg.PlotWidget, owner: QWidget, x_label: str, y_label: str) -> None:
    plot.setBackground(owner.palette().base().color())
    for side, text in (("bottom", x_label), ("left", y_label)):
        axis = plot.getAxis(side)
        axis.setPen(owner.palette().text().color())
        axis.setTextPen(owner.palette().text().color())
        axis.setLabel(text)


def draw_series(plot: pg.PlotWidget, series: Series) -> pg.PlotDataItem:
    line = Qt.PenStyle.DashLine if series.dashed else Qt.PenStyle.SolidLine
    return plot.plot(
        series.x,
        series.y,
        pen=pg.mkPen(series.colour, width=series.width, style=line) if series.width else None,
        connect="finite",
        symbol=series.symbol or None,
        symbolBrush=series.colour,
        symbolPen=None,
        symbolSize=series.size,
        name=series.title or None,
    )


def draw_chart(plot: pg.PlotWidget, owner: QWidget, chart: Chart, zoom: float = 1.0) -> None:
    """Draw a `Chart`. The plot's coordinates are the chart's own, so logarithms on a log axis."""
    plot.clear()
    dress(plot, owner, chart.x.label, chart.y.label)
    for side, axis in (("bottom", chart.x), ("left", chart.y)):
        plot.getAxis(side).setTicks([axis.ticks])
        plot.getAxis(side).setTickFont(owner.font())
        plot.getAxis(side).label.setFont(owner.font())
    type_size = owner.fontMetrics()
    labels_px = max((type_size.horizontalAdvance(text) for _, text in chart.y.ticks), default=0)
    plot.getAxis("left").setWidth(labels_px + type_size.height() + 14)
    plot.getAxis("bottom").setHeight(2 * type_size.height() + 12)
    for one in chart.series:
        if np.isfinite(one.y).any():
            placed = one._replace(x=chart.x.places(one.x), y=chart.y.places(one.y))
            size = zoom * one.size * _SHRUNK.get(one.symbol, 1.0)
            draw_series(plot, placed._replace(size=size, width=zoom * one.width))
    plot.setRange(xRange=(chart.x.low, chart.x.high), yRange=(chart.y.low, chart.y.high), padding=0)
