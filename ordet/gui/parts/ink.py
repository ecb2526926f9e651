"""The pens, shapes and fonts that the painters share, and the colours of the sky."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPolygonF

from ordet.twobody.vectors import Array

# The sky is dark in either theme, to suit the methods' colours.
NIGHT = "#0A1020"
HAZE = "#27456E"
GROUND = "#151C14"
SKYLINE = "#7C9A6A"
COMPASS = "#FF8A70"
GRID = "#8FB0DD"
GRID_TEXT = "#8FA6C6"
TEXT = "#D5DEEB"
SIGHTING = "#FFF3B0"
REJECTED = "#FF6B6B"
UNTICKED = "#A3ACB9"
SELECTED = "#FFFFFF"


def faint(colour: str, opacity: float) -> QColor:
    made = QColor(colour)
    made.setAlphaF(opacity)
    return made


def pen(colour: str, width: float = 1.0, opacity: float = 1.0) -> QPen:
    return QPen(faint(colour, opacity), width, c=Qt.PenCapStyle.FlatCap)


def points(pixels: Array) -> list[QPointF]:
    return [QPointF(x, y) for x, y in pixels.reshape(-1, 2).tolist()]


def polygon(pixels: Array) -> QPolygonF:
    return QPolygonF(points(pixels))


def draw_specks(painter: QPainter, pixels: Array, colour: QColor, diameter_px: float) -> None:
    """Draw small dots, which glow where they crowd if the colour is translucent."""
    painter.setPen(QPen(colour, diameter_px, c=Qt.PenCapStyle.RoundCap))
    for point in points(pixels):  # in one call, their opacities would not add up
        painter.drawPoint(point)


def enlarged(font: QFont, factor: float) -> QFont:
    made = QFont(font)
    made.setPointSizeF(factor * font.pointSizeF())
    return made


def bold(font: QFont) -> QFont:
    made = QFont(font)
    made.setBold(True)
    return made
