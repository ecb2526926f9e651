"""Paints a sky, layer by layer."""

from itertools import chain
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from ordet.gui.views.sky import ink
from ordet.gui.views.sky.backdrop import Backdrop, backdrop_of, write_captions
from ordet.gui.views.sky.labels import Labels
from ordet.gui.views.sky.markers import (
    markers_of,
    number_markers,
    paint_error_circles,
    paint_marker,
)
from ordet.methods.table import LIKELIEST
from ordet.scene.sky.contents import Sky
from ordet.scene.sky.projection import Projection
from ordet.scene.sky.strokes import lines_of, strokes_of

_PATH_PX = 2.6
_DASH_PX = 10.0
_MARGIN_PX = 4.0
_CLOUD_OPACITY = 0.22


class Dress(NamedTuple):
    """How the sky is shown, as against what is in it."""

    weight: float  # of lines and markers: 1, or more for a projector
    selected: int | None  # a row's number
    note: str
    covered: QRectF  # by a control


def _paint_cloud(painter: QPainter, sky: Sky, view: Projection, weight: float) -> None:
    """In lines of one device pixel, which Qt draws many times faster than any wider."""
    if sky.cloud is None:
        return
    opacity = min(1.0, _CLOUD_OPACITY * weight * painter.device().devicePixelRatioF())
    painter.setPen(ink.pen(LIKELIEST.colour, 0.0, opacity))
    for line in chain.from_iterable(lines_of(sky.cloud, view)):
        painter.drawPolyline(ink.polygon(line))


def _paint_paths(painter: QPainter, sky: Sky, view: Projection, weight: float) -> None:
    """Each is a hairline with bold dashes. Where paths coincide, their dashes make one line."""
    if sky.paths is None:
        return
    strokes = strokes_of(sky.paths, view, _DASH_PX * weight)
    line_px = _PATH_PX if len(strokes) == 1 else 1.0  # a lone path is bold throughout
    for column, stroke in zip(sky.columns, strokes, strict=True):
        painter.setPen(ink.pen(column.colour, line_px * weight))
        for line in stroke.lines:
            painter.drawPolyline(ink.polygon(line))
    for column, stroke in zip(sky.columns, strokes, strict=True):
        painter.setPen(ink.pen(column.colour, _PATH_PX * weight))
        painter.drawLines(ink.points(stroke.dashes))


def _write_heading(labels: Labels, sky: Sky, note: str) -> None:
    """The legend on one line, as far as it goes, and the note under it."""
    corner = QPointF(_MARGIN_PX, _MARGIN_PX)
    for column in sky.columns:
        box = QRectF(corner, labels.size_of(column.title))
        if labels.write(column.title, column.colour, [box], plate=True):
            corner = box.topRight() + QPointF(_MARGIN_PX, 0)
    if note:
        size = labels.size_of(note)
        tops = (_MARGIN_PX + line * (size.height() + 1) for line in range(3))
        boxes = (QRectF(QPointF(_MARGIN_PX, top), size) for top in tops)
        labels.write(note, ink.TEXT, boxes, plate=True)


class SkyPainter:
    """Keeps the backdrop for as long as the view is the same."""

    def __init__(self) -> None:
        self._key: object = None
        self._backdrop: Backdrop | None = None
        self.taken: list[QRectF] = []  # by the labels and markers of the last painting

    def paint(self, painter: QPainter, sky: Sky, view: Projection, dress: Dress) -> None:
        backdrop = self._backdrop_for(painter, sky, view, dress.weight)
        painter.drawPixmap(0, 0, backdrop.picture)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        _paint_cloud(painter, sky, view, dress.weight)
        paint_error_circles(painter, sky, view, dress.weight)
        _paint_paths(painter, sky, view, dress.weight)
        markers = markers_of(sky, view, dress.selected, dress.weight)
        for marker in reversed(markers):
            paint_marker(painter, marker, dress.weight)

        labels = Labels(painter, QRectF(0, 0, view.width, view.height))
        labels.taken.append(dress.covered)
        _write_heading(labels, sky, dress.note)
        number_markers(labels, markers)
        write_captions(painter, labels, backdrop)
        self.taken = labels.taken

    def _backdrop_for(
        self, painter: QPainter, sky: Sky, view: Projection, weight: float
    ) -> Backdrop:
        chart, text_px = sky.chart, painter.fontMetrics().height()
        pixel_ratio = painter.device().devicePixelRatioF()
        horizon = None if chart.horizon is None else chart.horizon.tobytes()
        key = view, chart.grid, horizon, text_px, weight, pixel_ratio
        if self._backdrop is None or key != self._key:
            self._key = key
            self._backdrop = backdrop_of(view, chart, text_px, weight, pixel_ratio)
        return self._backdrop
