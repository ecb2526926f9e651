"""Hundreds of small, translucent dots, which glow where they crowd."""

from itertools import starmap

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from ordet.twobody.vectors import Array


def draw_specks(painter: QPainter, pixels: Array, colour: QColor, diameter_px: float) -> None:
    pen = QPen(colour, diameter_px)
    pen.setCapStyle(Qt.PenCapStyle.RoundCap)
    painter.setPen(pen)
    for point in starmap(QPointF, pixels.tolist()):  # in one call, their opacities would not add up
        painter.drawPoint(point)
