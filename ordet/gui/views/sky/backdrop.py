"""Paint the sky's glow, stars, ground and grid. These change with the view, not with an edit."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPixmap

from ordet.gui.parts import ink
from ordet.gui.views.sky.labels import Labels
from ordet.scene.sky.chart import Chart
from ordet.scene.sky.grid import grid_lines
from ordet.scene.sky.horizon import compass_points, ground_of
from ordet.scene.sky.projection import Projection
from ordet.scene.sky.stars import StarField, star_field
from ordet.twobody.vectors import Array

_AIR_CELLS = 48  # The glow is smooth, so it is computed on a grid this coarse and stretched.
_HAZE_HEIGHT = 0.25  # The glow falls to 1/e at this sine of the elevation.
_JUST_UP = 1e-6  # A sine of the elevation above this is clear of the horizon.
_GRID_OPACITY = 0.24
# The spacing of the grid stays between these limits, in lines of text.
_CLOSEST_GRID = 3.5
_WIDEST_GRID = 7.0
_GRID_LINES = 6  # Within those limits, about this many lines cross the shorter side.
# The stars are smaller and paler than any marker, so that the observations stand out.
_STAR = "#DCE6FA"
_FIGURE = "#9C8FD9"
_NAME = "#7F7DB4"
_FIGURE_OPACITY = 0.36
_ROOMY_SCALE = 160.0  # The figures fade in a sky of fewer pixels to the radian.
_NAME_SIZE = 0.85
_LEAST_NAMED_SCALE = 12.0  # Names would crowd a sky of fewer lines of text to the radian.
_Caption = tuple[str, list[QPointF]]  # This is a text, and the spots where it may stand.


class Backdrop(NamedTuple):
    picture: QPixmap
    compass: list[_Caption]
    grid_labels: list[_Caption]
    constellations: list[_Caption]


def _air(view: Projection, zenith: Array) -> QImage:
    shares = (np.arange(_AIR_CELLS) + 0.5) / _AIR_CELLS
    pixels = np.stack(np.meshgrid(shares, shares), axis=-1) * view.size
    height = np.maximum(view.directions(pixels) @ zenith, 0.0)
    night, haze = np.array([QColor(colour).getRgb() for colour in (ink.NIGHT, ink.HAZE)])
    rgba = night + np.exp(-height / _HAZE_HEIGHT)[..., None] * (haze - night)
    data = rgba.round().astype(np.uint8).tobytes()
    image = QImage(data, _AIR_CELLS, _AIR_CELLS, QImage.Format.Format_RGBX8888)
    return image.convertToFormat(QImage.Format.Format_RGB32)


def _paint_ground(painter: QPainter, view: Projection, zenith: Array, weight: float) -> None:
    ground = ground_of(view, zenith)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(ink.GROUND))
    painter.drawPolygon(ink.polygon(ground.outline))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(ink.pen(ink.SKYLINE, 1.5 * weight))
    painter.drawPolyline(ink.polygon(ground.skyline))


def _paint_stars(painter: QPainter, field: StarField, view: Projection, weight: float) -> None:
    boldness = weight * painter.device().devicePixelRatioF() * min(1.0, view.scale / _ROOMY_SCALE)
    painter.setPen(ink.pen(_FIGURE, 0.0, min(1.0, _FIGURE_OPACITY * boldness)))
    painter.drawLines(ink.points(field.lines))
    classes = np.minimum(field.brightness.round(), 5)
    for brightness in np.unique(classes):
        colour = ink.faint(_STAR, 0.45 + 0.1 * brightness)
        painter.setPen(QPen(colour, (1.3 + 0.55 * brightness) * weight, c=Qt.PenCapStyle.RoundCap))
        painter.drawPoints(ink.polygon(field.pixels[classes == brightness]))


def backdrop_of(
    view: Projection, chart: Chart, text_px: float, weight: float, pixel_ratio: float
) -> Backdrop:
    picture = QPixmap(round(view.width * pixel_ratio), round(view.height * pixel_ratio))
    picture.setDevicePixelRatio(pixel_ratio)
    picture.fill(QColor(ink.NIGHT))
    wanted_px = min(view.width, view.height) / _GRID_LINES
    spacing_px = min(max(wanted_px, _CLOSEST_GRID * text_px), _WIDEST_GRID * text_px)
    lines = grid_lines(view, chart.grid, spacing_px)
    compass = {} if chart.horizon is None else compass_points(view, chart.horizon, text_px)
    zenith = None if chart.horizon is None else chart.horizon[:, 2]
    field = None if chart.from_j2000 is None else star_field(view, chart.from_j2000, zenith)
    names = field.names if field and view.scale > _LEAST_NAMED_SCALE * text_px else []
    with QPainter(picture) as painter:
        if zenith is not None:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(QRectF(0, 0, view.width, view.height), _air(view, zenith))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if field:
            _paint_stars(painter, field, view, weight)
        if zenith is not None:
            _paint_ground(painter, view, zenith, weight)
        # Qt draws a line of one device pixel many times faster than any wider one.
        painter.setPen(ink.pen(ink.GRID, 0.0, min(1.0, _GRID_OPACITY * weight * pixel_ratio)))
        for line in lines:
            for piece in line.pieces:
                painter.drawPolyline(ink.polygon(piece))
        if zenith is not None and chart.opaque_ground:
            _paint_ground(painter, view, zenith, weight)
            lines = [
                line._replace(spots=line.spots[view.directions(line.spots) @ zenith > _JUST_UP])
                for line in lines
            ]
    return Backdrop(
        picture,
        compass=[(name, ink.points(pixel)) for name, pixel in compass.items()],
        grid_labels=[(line.label, ink.points(line.spots)) for line in lines],
        constellations=[(name, ink.points(pixel)) for name, pixel in names],
    )


def write_captions(painter: QPainter, labels: Labels, backdrop: Backdrop) -> None:
    """Write the compass points, the grid's labels and the constellations where room is left."""
    plain = painter.font()
    painter.setFont(ink.bold(plain))
    for text, spots in backdrop.compass:
        labels.at(text, ink.COMPASS, spots)
    painter.setFont(plain)
    for text, spots in backdrop.grid_labels:
        labels.at(text, ink.GRID_TEXT, spots)
    painter.setFont(ink.enlarged(plain, _NAME_SIZE))
    for text, spots in backdrop.constellations:
        labels.at(text, _NAME, spots)
