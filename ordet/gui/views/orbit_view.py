"""The orbits round the globe. A drag or the arrow keys turn it; the wheel or + and - zoom."""

from itertools import starmap

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QRadialGradient,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from ordet.gui.views.globe_gl import renderer
from ordet.scene.camera import Camera, Projection, Spot, Stroke, framing
from ordet.scene.globe import SKY, globe_of, shade
from ordet.scene.scene import Scene
from ordet.scene.things import Picture3D, Role

_TURN_PER_PIXEL = 0.008
_TURN_PER_KEY = 0.08
_LARGEST_PLAIN_GLOBE = (
    520  # pixels across; without OpenGL a larger one is drawn at this size and scaled
)


def draw_spot(painter: QPainter, spot: Spot, scale: float) -> None:
    if spot.mark.size:
        painter.setPen(QPen(QColor(SKY), 1.0))
        painter.setBrush(QColor(spot.mark.colour))
        painter.drawEllipse(QPointF(spot.x, spot.y), spot.mark.size * scale, spot.mark.size * scale)


def draw_label(painter: QPainter, text: str, colour: str, x: float, y: float) -> None:
    """On a dark plate, so that it can be read over land, sea or sky."""
    metrics = painter.fontMetrics()
    plate = QColor(SKY)
    box = QRectF(x, y, metrics.horizontalAdvance(text) + 6, metrics.height())
    plate.setAlpha(150)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(plate)
    painter.drawRoundedRect(box, 3, 3)
    painter.setPen(QColor(colour))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


class OrbitView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.highlight = Picture3D()
        self.camera = Camera()
        self.t_s = 0.0
        self.line_scale = 1.0
        self.view = "oblique"
        self._moved = False
        self._grip = QPointF()
        self._globe: tuple[object, QImage] = None, QImage()
        self.setAccessibleName("The orbits in three dimensions")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    def minimumSizeHint(self) -> QSize:
        return QSize(240, 140)

    def show_scene(self, scene: Scene | None) -> None:
        """The camera follows the orbit until the user takes it."""
        self.scene = scene
        if scene and not self._moved:
            self.camera = framing(scene, self.view)
        self.update()

    def reset(self, view: str = "oblique") -> None:
        self.view, self._moved = view, False
        self.show_scene(self.scene)

    def steer(self, camera: Camera) -> None:
        self.camera, self._moved = camera, True
        self.update()

    def projection(self) -> Projection:
        return Projection(
            self.camera, self.width(), self.height(), self.scene.radius_km if self.scene else 0.0
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pull = event.position() - self._grip
        self._grip = event.position()
        self.steer(self.camera.turned(-_TURN_PER_PIXEL * pull.x(), _TURN_PER_PIXEL * pull.y()))

    def mouseDoubleClickEvent(self, _event: QMouseEvent) -> None:
        self.reset()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.steer(self.camera.zoomed(1.0015 ** event.angleDelta().y()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        turns = {
            Qt.Key.Key_Left: (1, 0),
            Qt.Key.Key_Right: (-1, 0),
            Qt.Key.Key_Up: (0, -1),
            Qt.Key.Key_Down: (0, 1),
        }
        if turn := next((turn for key, turn in turns.items() if key == event.key()), None):
            self.steer(self.camera.turned(_TURN_PER_KEY * turn[0], _TURN_PER_KEY * turn[1]))
        elif event.text() in ("+", "=", "-"):
            self.steer(self.camera.zoomed(0.8 if event.text() == "-" else 1.25))
        else:
            super().keyPressEvent(event)

    def _globe_image(self, scene: Scene, view: Projection, box: QRectF) -> QImage:
        globe = globe_of(scene, view.axes, self.t_s)
        gl = renderer()
        ratio = self.devicePixelRatioF()
        if isinstance(gl, str):
            ratio = min(ratio, _LARGEST_PLAIN_GLOBE / max(box.width(), box.height()))
        width = max(round(box.width() * ratio), 1)
        height = max(round(box.height() * ratio), 1)
        centre = (view.centre - [box.x(), box.y()]) * ratio
        radius = view.radius * ratio
        key = (
            globe.to_view.round(4).tobytes(),
            globe.light.round(3).tobytes(),
            globe.tint,
            width,
            height,
            centre.round(1).tobytes(),
            round(radius, 1),
        )
        if key != self._globe[0]:
            if isinstance(gl, str):
                pixels = shade(
                    globe,
                    (np.arange(width)[None] + 0.5 - centre[0]) / radius,
                    (centre[1] - np.arange(height)[:, None] - 0.5) / radius,
                )
                self._globe = (
                    key,
                    QImage(pixels.data, width, height, QImage.Format.Format_RGBA8888).copy(),
                )
            else:
                self._globe = key, gl.render(globe, width, height, centre, radius)
        return self._globe[1]

    def _draw_globe(self, painter: QPainter, scene: Scene, view: Projection) -> None:
        centre = QPointF(*view.centre)
        radius = view.radius
        box = QRectF(
            QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
            .intersected(QRectF(self.rect()))
            .toAlignedRect()
        )
        if radius < 1 or box.isEmpty():
            return
        if radius < 2 * self.width() and scene.comparison.track.frame.regime.is_earth:
            glow = QRadialGradient(centre, 1.035 * radius + 2)
            glow.setStops(
                [
                    (radius / glow.radius(), QColor(110, 170, 255, 120)),
                    (1.0, QColor(110, 170, 255, 0)),
                ]
            )
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(glow)
            painter.drawEllipse(centre, glow.radius(), glow.radius())
        painter.drawImage(box, self._globe_image(scene, view, box))

    def _draw_strokes(self, painter: QPainter, strokes: list[Stroke], dimming: float = 1.0) -> None:
        for curve, segments in strokes:
            if len(segments):
                style = curve.style
                colour = QColor(style.colour)
                colour.setAlphaF(style.opacity)
                cap = (
                    Qt.PenCapStyle.SquareCap
                    if curve.role in (Role.ORBIT, Role.MEASURE)
                    else Qt.PenCapStyle.FlatCap
                )
                painter.setPen(
                    QPen(
                        colour.darker(round(100 / dimming)),
                        style.width * self.line_scale,
                        Qt.PenStyle.SolidLine,
                        cap,
                    )
                )
                painter.drawLines(list(starmap(QLineF, segments.tolist())))

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(SKY))
            if self.scene is None:
                return
            painter.setRenderHints(
                QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
            )
            scene = self.scene
            view = self.projection()
            shown = scene.at(self.t_s)
            behind, before = view.strokes(shown.curves)
            self._draw_strokes(painter, behind, 0.8)
            self._draw_globe(painter, scene, view)
            self._draw_strokes(painter, before)
            for strokes in view.strokes(
                self.highlight.curves
            ):  # an element's geometry shows through the globe
                self._draw_strokes(painter, strokes)
            spots = view.spots(shown.marks) + view.spots(self.highlight.marks, through=True)
            metrics = painter.fontMetrics()
            places = view.label_places(
                spots,
                [
                    (metrics.horizontalAdvance(spot.mark.label) + 6, metrics.height())
                    for spot in spots
                ],
            )
            for spot in spots:
                draw_spot(painter, spot, self.line_scale)
            for spot, place in zip(spots, places, strict=True):
                if place:
                    draw_label(painter, spot.mark.label, spot.mark.colour, *place)
            if isinstance(why := renderer(), str):
                draw_label(
                    painter,
                    f"Drawn in 2D: {why}.",
                    "#C9D3E0",
                    6,
                    self.height() - metrics.height() - 6,
                )
