"""A lens magnifies the sky about a dragged observation, so that the drag moves it finely."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath

from ordet.gui.parts import ink
from ordet.measurements.kinds.angles import ARCSEC_RAD
from ordet.model.wording import angle_words
from ordet.scene.sky.chart import Chart
from ordet.scene.sky.grid import grid_lines
from ordet.scene.sky.projection import Projection
from ordet.twobody.vectors import Array, angle_between, norm

_LEAST_RADIUS = 0.26  # This is a share of the sky's shorter side.
_RIM_PX = 24.0  # The lens grows to keep this much room beyond the marker.
_GRID_PX = 40.0
_START_PX = 5.0
_GLASS = "#141F3A"


class Lens(NamedTuple):
    view: Projection  # Its centre is the direction in which the drag began.
    spot: Array  # Its centre lies on this pixel of the sky.

    def pixels(self, direction: Array) -> Array:
        return self.view.pixels(direction) - self.view.centre + self.spot

    def directions(self, pixel: Array) -> Array:
        return self.view.directions(pixel - self.spot + self.view.centre)

    def radius_px(self, held: Array, weight: float) -> int:
        least_px = _LEAST_RADIUS * self.view.size.min()
        moved_px = float(norm(self.pixels(held) - self.spot))
        return round(max(least_px, moved_px + _RIM_PX * weight))

    @contextmanager
    def painting(
        self, painter: QPainter, chart: Chart, held: Array, weight: float
    ) -> Iterator[Projection]:
        """Paint the lens and the way that the marker has come, and yield the view inside it."""
        radius_px = self.radius_px(held, weight)
        inside = replace(self.view, width=2 * radius_px, height=2 * radius_px)
        centre, rim = QPointF(*inside.centre), QPainterPath()
        rim.addEllipse(centre, radius_px, radius_px)
        painter.save()
        painter.translate(*(self.spot - inside.centre))
        painter.fillPath(rim, QColor(_GLASS))
        painter.strokePath(rim, ink.pen(ink.TEXT, 3 * weight))
        painter.setClipPath(rim)
        painter.setPen(ink.pen(ink.GRID, 0.0, 0.3))
        for line in grid_lines(inside, chart.grid, _GRID_PX * weight):
            for piece in line.pieces:
                painter.drawPolyline(ink.polygon(piece))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(ink.pen(ink.SIGHTING, weight, 0.6))
        painter.drawEllipse(centre, _START_PX * weight, _START_PX * weight)
        painter.drawLine(centre, QPointF(*inside.pixels(held)))
        yield inside
        painter.restore()

    def words(self, held: Array, around: Projection) -> str:
        power = float(f"{self.view.scale / around.scale:.2g}")
        moved_arcsec = float(angle_between(held, self.view.axes[2])) / ARCSEC_RAD
        return f"Moved {angle_words(moved_arcsec)}, magnified {power:,.0f} times"
