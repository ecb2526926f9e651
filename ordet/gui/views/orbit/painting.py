"""Paint a flattened scene: by OpenGL where there is any, and else line by line."""

import atexit
import os
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QGuiApplication,
    QImage,
    QOffscreenSurface,
    QOpenGLContext,
    QPainter,
    QPen,
)

from ordet.gui.parts import ink
from ordet.model.regime import EARTH
from ordet.running.bugs import LOG
from ordet.scene.aiming import View, first_view
from ordet.scene.backdrop import SPACE, backdrop
from ordet.scene.flat import FACE_OPACITY, THROUGH_OPACITY, Flat, Polygon, Shot, Spot, flattened
from ordet.scene.labels import NO_POINTS, Box, Label, placed_labels
from ordet.scene.scene import Scene
from ordet.scene.things import STYLES, Mark, Role
from ordet.twobody.vectors import Array

if TYPE_CHECKING:
    from ordet.gui.views.orbit.gl_view import SceneView

_OLDEST_OPENGL = (2, 1)
_PYOPENGL_PLATFORMS = {"xcb": "glx", "wayland": "egl"}
_RAYS_A_FRAME = 90_000  # without OpenGL: as many as numpy can follow while the globe is turned
_MOST_RAYS = 3_000_000
_PLATE_OPACITY = 2 / 3
_LEGEND_OPACITY = 0.85
_PLATE_MARGIN_PX = 3
_NOTE_COLOUR = "#C9D3E0"


def _why_no_opengl() -> str:
    if QGuiApplication.platformName() in ("offscreen", "minimal"):
        return "there is no screen with OpenGL"
    context, surface = QOpenGLContext(), QOffscreenSurface()
    surface.create()
    if not (context.create() and context.makeCurrent(surface)):
        return "this computer offers no OpenGL"
    context.doneCurrent()
    version = context.format().majorVersion(), context.format().minorVersion()
    too_old = context.isOpenGLES() or version < _OLDEST_OPENGL
    return "this computer's OpenGL is older than version 2.1" if too_old else ""


def _trial() -> Flat:
    scene = Scene.empty(EARTH, None)
    return flattened(Shot(scene, first_view(View(scene, 1.0)).pose(scene, 0.0, False)), 16, 16)


@cache
def renderer() -> "SceneView | str":
    """Return the OpenGL view, or the reason why there is none."""
    if why := _why_no_opengl():
        return why
    # PyOpenGL would guess from the desktop, and Qt may be on X11 within a Wayland desktop.
    if platform := _PYOPENGL_PLATFORMS.get(QGuiApplication.platformName()):
        os.environ.setdefault("PYOPENGL_PLATFORM", platform)
    try:
        from ordet.gui.views.orbit.gl_view import SceneView

        view = SceneView()
        view.image_of(_trial(), 1.0)
    except Exception:  # drivers fail in ways of their own
        LOG.warning("OpenGL does not work, so the orbits are drawn in 2D.", exc_info=True)
        return "this computer's OpenGL does not work"
    atexit.register(view.release)
    return view


def _fill(painter: QPainter, polygon: Polygon, opacity: float, edge: QPen | None = None) -> None:
    painter.setPen(edge or Qt.PenStyle.NoPen)
    painter.setBrush(ink.faint(polygon.style.colour, opacity))
    painter.drawPolygon(ink.points(polygon.corners_px))


def _backdrop_image(flat: Flat, density: float, most_rays: int) -> QImage:
    size = flat.lens.size * density
    columns, rows = np.maximum(size * min(1.0, np.sqrt(most_rays / size.prod())), 1).astype(int)
    pixels = backdrop(flat.lens, flat.globe, columns, rows)
    return QImage(pixels.data, columns, rows, 3 * columns, QImage.Format.Format_RGB888).copy()


def _paint_lines(painter: QPainter, flat: Flat) -> None:
    strokes = flat.strokes
    for number, curve in enumerate(flat.curves):
        style, own = curve.style, strokes.curve == number
        faint = own & strokes.hidden & strokes.through
        parts = {style.opacity: own & ~strokes.hidden, THROUGH_OPACITY * style.opacity: faint}
        for opacity, part in parts.items():
            if part.any():
                pen = QPen(ink.faint(style.colour, opacity), float(strokes.width_px[part].mean()))
                pen.setCapStyle(Qt.PenCapStyle.RoundCap if opacity == 1 else Qt.PenCapStyle.FlatCap)
                painter.setPen(pen)
                painter.drawLines(ink.points(strokes.ends_px[part]))


def solid_image(flat: Flat, density: float, in_a_hurry: bool) -> QImage:
    """Render the body, the faces and the lines, with OpenGL if it is available."""
    gl = renderer()
    if not isinstance(gl, str):
        image = gl.image_of(flat, density)
        image.setDevicePixelRatio(density)
        return image
    width, height = flat.lens.size
    image = QImage(round(width * density), round(height * density), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(density)
    with QPainter(image) as painter:
        hints = QPainter.RenderHint
        painter.setRenderHints(hints.Antialiasing | hints.SmoothPixmapTransform)
        rays = _RAYS_A_FRAME if in_a_hurry else _MOST_RAYS
        painter.drawImage(QRectF(0, 0, width, height), _backdrop_image(flat, density, rays))
        for face in flat.faces:
            _fill(painter, face, FACE_OPACITY)
        _paint_lines(painter, flat)
    return image


def label_size(font: QFont, text: str) -> tuple[float, float]:
    metrics = QFontMetricsF(font)
    return metrics.horizontalAdvance(text) + 2 * _PLATE_MARGIN_PX, metrics.height()


def draw_label(painter: QPainter, text: str, colour: str, x: float, y: float) -> None:
    """Draw a label on a dark plate, so that it can be read over land, sea or sky."""
    box = QRectF(x, y, *label_size(painter.font(), text))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(ink.faint(SPACE, _PLATE_OPACITY))
    painter.drawRoundedRect(box, _PLATE_MARGIN_PX, _PLATE_MARGIN_PX)
    painter.setPen(QColor(colour))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def draw_marks(
    painter: QPainter,
    spots: list[Spot],
    picture: Box,
    reserved: Sequence[Box] = (),
    lines_px: Array = NO_POINTS,
) -> list[Label]:
    plain = painter.font()

    def font_of(mark: Mark) -> QFont:
        font = ink.enlarged(plain, mark.style.type_size)
        return ink.bold(font) if mark.style.arrow else font

    for mark, x, y, radius in spots:
        if radius:
            fill, edge = mark.inks(SPACE)
            painter.setPen(QPen(QColor(edge), 1.2))
            painter.setBrush(QColor(fill))
            painter.drawEllipse(QPointF(x, y), radius, radius)
    labels = placed_labels(
        spots, lambda one: label_size(font_of(one), one.label), picture, reserved, lines_px
    )
    for mark, box in labels:
        painter.setFont(font_of(mark))
        draw_label(painter, mark.label, mark.style.colour, box.left, box.top)
    painter.setFont(plain)
    return labels


def _paint_legend(painter: QPainter, legend: dict[str, str]) -> list[Box]:
    """Paint a stroke and a name for each colour in the upper left corner, and return their room."""
    if not legend:
        return []
    widths, heights = zip(*(label_size(painter.font(), text) for text in legend), strict=True)
    line_px, margin_px = heights[0], 2 * _PLATE_MARGIN_PX
    text_x = 2 * margin_px + line_px
    plate = Box(0, 0, text_x + max(widths), 2 * margin_px + sum(heights))
    painter.fillRect(QRectF(*plate), ink.faint(SPACE, _LEGEND_OPACITY))
    for k, (text, colour) in enumerate(legend.items()):
        row = QRectF(text_x, margin_px + k * line_px, widths[k], line_px)
        painter.setPen(ink.pen(colour, line_px / 4))
        painter.drawLine(QLineF(margin_px, row.center().y(), margin_px + line_px, row.center().y()))
        painter.drawText(row, Qt.AlignmentFlag.AlignVCenter, text)
    return [plate]


def paint_over(
    painter: QPainter, flat: Flat, legend: dict[str, str], notes: list[str]
) -> list[Label]:
    """Paint the arrows, marks and labels, the legend, and notes in the lower left corner."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    speck = STYLES[Role.SPECK]
    ink.draw_specks(painter, flat.specks_px, ink.faint(speck.colour, speck.opacity), flat.speck_px)
    for arrow in flat.arrows:
        _fill(painter, arrow, 1.0, edge=QPen(QColor(SPACE), 1.2))
    width, bottom = flat.lens.size
    picture, reserved = Box(0, 0, width, bottom), _paint_legend(painter, legend)
    for text in reversed(notes):
        size = label_size(painter.font(), text)
        bottom -= size[1] + _PLATE_MARGIN_PX
        reserved.append(Box(2 * _PLATE_MARGIN_PX, bottom - _PLATE_MARGIN_PX, *size))
        draw_label(painter, text, _NOTE_COLOUR, reserved[-1].left, reserved[-1].top)
    return draw_marks(painter, flat.spots, picture, reserved, flat.lines_px)
