"""A pyqtgraph plot in the window's colours.

pyqtgraph is slow to import, so only views that plot import this.
"""

import pyqtgraph as pg
from PySide6.QtWidgets import QWidget

pg.setConfigOptions(antialias=True)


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
