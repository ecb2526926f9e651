"""The sky has these colours and pens. It is dark in either theme, to suit the methods' colours."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPen, QPolygonF

from ordet.twobody.vectors import Array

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
    made = QPen(faint(colour, opacity), width)
    made.setCapStyle(Qt.PenCapStyle.FlatCap)
    return made


def points(pixels: Array) -> list[QPointF]:
    return [QPointF(x, y) for x, y in pixels.reshape(-1, 2).tolist()]


def polygon(pixels: Array) -> QPolygonF:
    return QPolygonF(points(pixels))
