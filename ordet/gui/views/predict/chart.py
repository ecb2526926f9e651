"""The Predict tab's layer shows the predicted positions, and the search area at one of them."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter

from ordet.gui.parts import ink
from ordet.gui.views.sky.labels import Labels
from ordet.methods.table import LIKELIEST
from ordet.scene.sky.chart import Chart, Grid
from ordet.scene.sky.projection import Projection
from ordet.scene.sky.search import SIGMAS, Search
from ordet.twobody.vectors import norm, unit

_SPECK_PX = 3.5
_SPECK_OPACITY = 0.55
_RING_PX = 6.0
_DOT_PX = 4.0
_ARROW_PX = 42.0
_BARB_PX = 6.0
_AT_REST_RAD_S = 1e-6  # An object that is slower than this over the horizon gets no arrow.
_MOST_TIMES_NAMED = 60


def _paint_uncertainty(painter: QPainter, search: Search, view: Projection, weight: float) -> None:
    pixels = view.pixels(search.places)
    colour = ink.faint(LIKELIEST.colour, _SPECK_OPACITY)
    ink.draw_specks(painter, pixels[view.shows(pixels)], colour, _SPECK_PX * weight)
    outline = view.pixels(search.outline)
    if view.shows(outline, 10 * view.diagonal).all():  # Qt draws far-off lines slowly.
        painter.setPen(ink.pen(ink.TEXT, weight, 0.7))
        painter.drawPolyline(ink.polygon(outline))


def _paint_place(painter: QPainter, search: Search, view: Projection, weight: float) -> None:
    """Paint a ring at the predicted position, and an arrow in the direction of motion."""
    centre = view.pixels(search.centre)
    painter.setPen(ink.pen(ink.SIGHTING, 1.8 * weight))
    painter.drawEllipse(QPointF(*centre), _RING_PX * weight, _RING_PX * weight)
    if norm(search.heading) > _AT_REST_RAD_S * (search.chart.grid is Grid.HORIZON):
        a_pixel_on = unit(search.centre + unit(search.heading) / view.scale)
        ahead = weight * unit(view.pixels(a_pixel_on) - centre)
        aside = np.array([-ahead[1], ahead[0]]) * _BARB_PX / 2
        tip, neck = centre + _ARROW_PX * ahead, centre + (_ARROW_PX - _BARB_PX) * ahead
        ends = [centre + _RING_PX * ahead, tip, neck + aside, tip, neck - aside, tip]
        painter.drawLines(ink.points(np.array(ends)))


def _key_words(search: Search) -> str:
    outline = f"the outline is {SIGMAS}σ" if len(search.outline) else ""
    return "; ".join(filter(None, ["Blue dots are equally likely", outline, search.chart.caption]))


class SearchLayer(NamedTuple):
    search: Search
    times: list[str]  # These label the points of the search's course.
    frames_all_times: bool

    @property
    def chart(self) -> Chart:
        return self.search.chart

    def framed(self, view: Projection) -> Projection:
        course = self.search.course[: None if self.frames_all_times else 0]
        return view.fitting(np.vstack([self.search.to_frame, course]))

    def paint(self, painter: QPainter, labels: Labels, view: Projection, weight: float) -> None:
        search = self.search
        _paint_uncertainty(painter, search, view, weight)
        _paint_place(painter, search, view, weight)
        labels.heading([], _key_words(search))
        pixels = view.pixels(search.course)
        shown = np.flatnonzero(view.shows(pixels))
        ink.draw_specks(painter, pixels[shown], QColor(ink.SIGHTING), _DOT_PX * weight)
        rising = bool(np.prod(view.axes[:2] @ search.heading) < 0)
        for k in dict.fromkeys([search.shown, *shown[:: 1 + len(shown) // _MOST_TIMES_NAMED]]):
            if k == search.shown or norm(pixels[k] - pixels[search.shown]) > _ARROW_PX:
                spot, gap_px = QPointF(*pixels[k]), _RING_PX * weight
                labels.beside(self.times[k], ink.SIGHTING, spot, gap_px, rising, k == search.shown)
