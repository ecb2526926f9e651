"""The two plots: error against arc, whose points can be clicked, and the drift afterwards."""

import numpy as np
import pyqtgraph as pg
from pyqtgraph.GraphicsScene.mouseEvents import MouseClickEvent
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QSizePolicy, QWidget

from ordet.gui.parts.plots import draw_chart, new_plot
from ordet.gui.parts.widgets import across, down, holder, label
from ordet.report.chart import Chart
from ordet.report.scores import Quantity, drift_chart, error_chart
from ordet.tools.compare.drift import Drift
from ordet.tools.compare.scores import Scores, Spacing

_REACH_PX = 14  # a click this near a point is on it
_LINE_PX = 15  # the usual height of type; marks grow with it
_FEWEST_LINES = 8  # A plot is at least this many lines of type high.
_BAND_OPACITY = 0.16
_BAND_WIDTH_PX = 26


class ComparePlots(QWidget):
    picked = Signal(str, int)  # a method, and the index of a spacing

    def __init__(self) -> None:
        super().__init__()
        self.errors, self.drift = new_plot(), new_plot()
        self.points: dict[tuple[str, int], QPointF] = {}
        self._titles = {plot: label(wrap=True) for plot in (self.errors, self.drift)}
        self._charts: dict[pg.PlotWidget, Chart] = {}
        row = across()
        for (plot, title), share in zip(self._titles.items(), (3, 2), strict=True):
            plot.setMouseEnabled(False, False)
            plot.hideButtons()
            plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            plot.getPlotItem().layout.setContentsMargins(4, 8, 8, 2)
            plot.getViewBox().sigResized.connect(self._fit_labels)
            row.addWidget(holder(down(title, plot, grow=plot)), share)
        self.setLayout(row)
        self.errors.scene().sigMouseClicked.connect(self._clicked)
        self.errors.scene().sigMouseMoved.connect(self._hovered)

    @property
    def _zoom(self) -> float:
        return max(self.fontMetrics().height() / _LINE_PX, 1.0)

    def _draw(self, plot: pg.PlotWidget, chart: Chart) -> None:
        self._titles[plot].setText(chart.title)
        plot.setAccessibleName(chart.title)
        plot.setMinimumHeight(_FEWEST_LINES * self.fontMetrics().height())
        self._charts[plot] = chart
        draw_chart(plot, self, chart, self._zoom)
        self._fit_labels()

    def _fit_labels(self) -> None:
        """Cut a label that is longer than its axis down to its unit, or else to its first words."""
        metrics = self.fontMetrics()
        for plot, chart in self._charts.items():
            room = plot.getViewBox().size()
            sides = ("bottom", chart.x.label, room.width()), ("left", chart.y.label, room.height())
            for side, text, room_px in sides:
                if metrics.horizontalAdvance(text) > room_px and text.endswith(")"):
                    text = text[text.rindex("(") + 1 : -1]
                text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(room_px))
                plot.getAxis(side).setLabel(text)
                plot.getAxis(side).resizeEvent()  # This centres the label.

    def show_scores(
        self, scores: Scores, quantity: Quantity, spacing: Spacing, drift: Drift
    ) -> None:
        chart = error_chart(scores, quantity)
        self._draw(self.errors, chart)
        self._draw(self.drift, drift_chart(spacing, drift))
        medians = [series for series in chart.series if series.title]
        self.points = {
            (method, k): QPointF(chart.x.places(one.x)[k], chart.y.places(one.y)[k])
            for method, one in zip(scores.methods, medians, strict=True)
            for k in np.flatnonzero(np.isfinite(one.y)).tolist()
        }
        if len(scores.spacings) > 1:
            self._mark_arc(np.log10(spacing.arc_deg))

    def _mark_arc(self, place: float) -> None:
        """Highlight the arc that the table and the second plot describe."""
        colour = QColor(self.palette().highlight().color())
        colour.setAlphaF(_BAND_OPACITY)
        band = pg.InfiniteLine(place, pen=pg.mkPen(colour, width=_BAND_WIDTH_PX * self._zoom))
        band.setZValue(-1)
        self.errors.addItem(band)

    def _point_near(self, at: QPointF) -> tuple[str, int] | None:
        def pixels_away(key: tuple[str, int]) -> int:
            apart = self.errors.getViewBox().mapViewToScene(self.points[key]) - at
            return round(np.hypot(apart.x(), apart.y()))  # of those that coincide, the first

        nearest = min(self.points, key=pixels_away, default=None)
        return nearest if nearest and pixels_away(nearest) <= _REACH_PX * self._zoom else None

    def _hovered(self, at: QPointF) -> None:
        shapes, over_point = Qt.CursorShape, self._point_near(at)
        self.errors.setCursor(shapes.PointingHandCursor if over_point else shapes.ArrowCursor)

    def _clicked(self, event: MouseClickEvent) -> None:
        point = self._point_near(event.scenePos())
        if point and event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit(*point)
