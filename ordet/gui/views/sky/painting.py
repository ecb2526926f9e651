"""The Sky tab's layer shows the observations, each method's path and the cloud."""

from itertools import chain
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPainter

from ordet.gui.parts import ink
from ordet.gui.views.sky.labels import Labels
from ordet.gui.views.sky.lens import Lens
from ordet.gui.views.sky.markers import (
    Marker,
    markers_of,
    number_markers,
    paint_error_circles,
    paint_marker,
)
from ordet.measurements.track import thinned
from ordet.methods.table import LIKELIEST
from ordet.scene.sky.chart import Chart
from ordet.scene.sky.contents import Sky
from ordet.scene.sky.projection import Projection
from ordet.scene.sky.strokes import Stroke, lines_of, strokes_of

_PATH_PX = 2.6
_DASH_PX = 10.0
_CLOUD_OPACITY = 0.22
_MOST_CORNERS = 100


def _paint_cloud(painter: QPainter, sky: Sky, view: Projection, weight: float) -> None:
    """Paint the cloud in lines of one device pixel, which Qt draws much faster than wider ones."""
    if sky.cloud is None:
        return
    opacity = min(1.0, _CLOUD_OPACITY * weight * painter.device().devicePixelRatioF())
    painter.setPen(ink.pen(LIKELIEST.colour, 0.0, opacity))
    for line in chain.from_iterable(lines_of(sky.cloud, view)):
        painter.drawPolyline(ink.polygon(line))


def _paint_paths(painter: QPainter, sky: Sky, strokes: list[Stroke], weight: float) -> None:
    """Paint each path as a hairline with bold dashes. Coinciding paths take turns at the dashes."""
    line_px = _PATH_PX if len(strokes) == 1 else 1.0  # A lone path is bold throughout.
    for column, stroke in zip(sky.columns, strokes, strict=True):
        painter.setPen(ink.pen(column.colour, line_px * weight))
        for line in stroke.lines:
            painter.drawPolyline(ink.polygon(line))
    for column, stroke in zip(sky.columns, strokes, strict=True):
        painter.setPen(ink.pen(column.colour, _PATH_PX * weight))
        painter.drawLines(ink.points(stroke.dashes))


class SightingsLayer(NamedTuple):
    sky: Sky
    selected: int | None  # This is a row's number.
    note: str  # This replaces the chart's caption during a drag.
    lens: Lens | None

    @property
    def chart(self) -> Chart:
        return self.sky.chart

    def framed(self, view: Projection) -> Projection:
        return view.fitting(self.sky.to_frame)

    def _paint_through(
        self, painter: QPainter, view: Projection, weight: float
    ) -> tuple[list[Stroke], list[Marker]]:
        sky = self.sky
        _paint_cloud(painter, sky, view, weight)
        paint_error_circles(painter, sky, view, weight)
        strokes = strokes_of(sky.paths, view, _DASH_PX * weight) if sky.paths else []
        _paint_paths(painter, sky, strokes, weight)
        markers = markers_of(sky, view, self.selected, weight)
        for marker in reversed(markers):
            paint_marker(painter, marker, weight)
        return strokes, markers

    def paint(self, painter: QPainter, labels: Labels, view: Projection, weight: float) -> None:
        sky, lens = self.sky, self.lens
        strokes, markers = self._paint_through(painter, view, weight)
        legend = [(one.title, one.colour) for one in sky.columns]
        if lens and (index := sky.sightings.index_of(self.selected)) is not None:
            held = sky.directions[index]
            with lens.painting(painter, sky.chart, held, weight) as inside:
                self._paint_through(painter, inside, weight)
            labels.heading(legend, self.note, lens.words(held, view))
            labels.reserve(ink.points(lens.spot), lens.radius_px(held, weight))
        else:
            caption = sky.chart.caption if markers else "Double click to find the sightings"
            labels.heading(legend, self.note or caption)
        number_markers(labels, markers)
        if strokes and strokes[0].lines:  # No constellation's name is then written over the path.
            corners = np.concatenate(strokes[0].lines)
            corners = thinned(corners[view.shows(corners)], _MOST_CORNERS)
            labels.reserve(ink.points(corners), _PATH_PX * weight)
