"""The search area on the sky, which the user can pan and zoom."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from ordet.gui.parts.specks import draw_specks
from ordet.gui.views.sky import ink
from ordet.gui.views.sky.backdrop import backdrop_of, write_captions
from ordet.gui.views.sky.canvas import ARROWS, NOTCH, PAN_PX, ZOOM_A_NOTCH, ZOOM_KEYS, pixel_at
from ordet.gui.views.sky.labels import Labels
from ordet.methods.table import LIKELIEST
from ordet.scene.sky.projection import Projection
from ordet.scene.sky.search import SIGMAS, Search
from ordet.twobody.vectors import Array, norm, unit

_SPECK_PX = 3.5
_SPECK_OPACITY = 0.55
_RING_PX = 6.0
_DOT_PX = 4.0
_ARROW_PX = 42.0
_BARB_PX = 6.0
_MARGIN_PX = 4.0
_AT_REST_RAD_S = 1e-6  # as a geostationary satellite is, over the horizon
_MOST_TIMES_NAMED = 60


def _paint_doubt(painter: QPainter, search: Search, view: Projection, weight: float) -> None:
    pixels = view.pixels(search.places)
    colour = ink.faint(LIKELIEST.colour, _SPECK_OPACITY)
    draw_specks(painter, pixels[view.shows(pixels)], colour, _SPECK_PX * weight)
    outline = view.pixels(search.outline)
    if view.shows(outline, 10 * view.diagonal).all():  # Qt is slow at a line far off the screen
        painter.setPen(ink.pen(ink.TEXT, weight, 0.7))
        painter.drawPolyline(ink.polygon(outline))


def _paint_place(painter: QPainter, search: Search, view: Projection, weight: float) -> None:
    """A ring, and an arrow the way that the object moves."""
    centre = view.pixels(search.centre)
    painter.setPen(ink.pen(ink.SIGHTING, 1.8 * weight))
    painter.drawEllipse(QPointF(*centre), _RING_PX * weight, _RING_PX * weight)
    if norm(search.heading) > _AT_REST_RAD_S:
        a_pixel_on = unit(search.centre + unit(search.heading) / view.scale)
        ahead = weight * unit(view.pixels(a_pixel_on) - centre)
        aside = np.array([-ahead[1], ahead[0]]) * _BARB_PX / 2
        tip, neck = centre + _ARROW_PX * ahead, centre + (_ARROW_PX - _BARB_PX) * ahead
        ends = [centre + _RING_PX * ahead, tip, neck + aside, tip, neck - aside, tip]
        painter.drawLines(ink.points(np.array(ends)))


def _key_words(search: Search) -> str:
    outline = f"the outline is {SIGMAS}σ" if len(search.outline) else ""
    return "; ".join(filter(None, ["Blue dots are equally likely", outline, search.chart.caption]))


class SearchChart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.search: Search | None = None
        self.view = Projection()
        self.weight = 1.0  # of lines and markers
        self._times: list[str] = []
        self._wanted: Array | None = None  # what the view is fitted to, until the user moves it
        self._moved = False
        self._held: Array | None = None  # the direction under the pointer
        self.setAccessibleName("The sky, with the places where the object may be")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    def minimumSizeHint(self) -> QSize:
        return QSize(240, 120)

    def show_search(self, search: Search | None, times: list[str], every_time: bool) -> None:
        """`times` name the points of its course, which are all held in view for `every_time`."""
        self.search, self._times, self._wanted = search, times, None
        if search:
            self._wanted = np.vstack([search.to_frame, search.course[: None if every_time else 0]])
        self.fit()

    def fit(self) -> None:
        fresh = Projection(width=max(self.width(), 1), height=max(self.height(), 1))
        self.view = fresh if self._wanted is None else fresh.fitting(self._wanted)
        self._moved = False
        self.update()

    def resizeEvent(self, _event: QResizeEvent) -> None:
        if self._moved:
            self._steer(self.view.resized(max(self.width(), 1), max(self.height(), 1)))
        else:
            self.fit()

    def paintEvent(self, _event: QPaintEvent) -> None:
        search, view, weight = self.search, self.view, self.weight
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(ink.NIGHT))
            if search is None:
                return
            text_px = self.fontMetrics().height()
            backdrop = backdrop_of(view, search.chart, text_px, weight, self.devicePixelRatioF())
            painter.drawPixmap(0, 0, backdrop.picture)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            _paint_doubt(painter, search, view, weight)
            _paint_place(painter, search, view, weight)
            labels = Labels(painter, QRectF(self.rect()))
            key = _key_words(search)
            box = QRectF(QPointF(_MARGIN_PX, _MARGIN_PX), labels.size_of(key))
            labels.write(key, ink.TEXT, [box], plate=True)
            self._paint_course(painter, labels, search)
            write_captions(painter, labels, backdrop)

    def _paint_course(self, painter: QPainter, labels: Labels, search: Search) -> None:
        pixels = self.view.pixels(search.course)
        shown = np.flatnonzero(self.view.shows(pixels))
        draw_specks(painter, pixels[shown], QColor(ink.SIGHTING), _DOT_PX * self.weight)
        rising = bool(np.prod(self.view.axes[:2] @ search.heading) < 0)
        for k in dict.fromkeys([search.shown, *shown[:: 1 + len(shown) // _MOST_TIMES_NAMED]]):
            if k == search.shown or norm(pixels[k] - pixels[search.shown]) > _ARROW_PX:
                spot = QPointF(*pixels[k])
                labels.beside(self._times[k], ink.SIGHTING, spot, _RING_PX * self.weight, rising)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held = self.view.directions(pixel_at(event.position()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is not None:
            self._steer(self.view.holding(self._held, pixel_at(event.position())))

    def mouseReleaseEvent(self, _event: QMouseEvent) -> None:
        self._held = None

    def mouseDoubleClickEvent(self, _event: QMouseEvent) -> None:
        self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        factor = ZOOM_A_NOTCH ** (event.angleDelta().y() / NOTCH)
        self._steer(self.view.zoomed(factor, pixel_at(event.position())))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, view = event.key(), self.view
        if key in ZOOM_KEYS:
            self._steer(view.zoomed(ZOOM_A_NOTCH ** ZOOM_KEYS[key], view.centre))
        elif key in ARROWS:
            ahead = view.directions(view.centre + PAN_PX * ARROWS[key])
            self._steer(view.holding(ahead, view.centre))
        elif key == Qt.Key.Key_Home:
            self.fit()
        else:
            super().keyPressEvent(event)

    def _steer(self, view: Projection) -> None:
        self.view, self._moved = view, True
        self.update()
