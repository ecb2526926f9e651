"""File > New asks what the user has, with a small picture of each kind of problem."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QKeyEvent, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QDialog, QGridLayout, QToolButton, QWidget

from ordet.gui.parts import ink
from ordet.gui.parts.widgets import down, label, open_modal

Point = tuple[float, float]
Arrow = tuple[Point, Point]
_SIZE = QSize(190, 120)  # The pictures' points are in pixels, from the Earth's centre.
_CENTRE = QPointF(70, 66)
_EARTH_PX, _A_PX, _E = 24.0, 74.0, 0.5
_SHARPNESS = 3  # pixels for each point, which is enough for any screen
_SPACE, _OCEAN, _ORBIT, _GIVEN = "#101623", "#2F6FD0", "#8FA3BF", "#FFD95A"
_SITE = (0.75 * _EARTH_PX, -0.66 * _EARTH_PX)
_ORIGIN = (0.0, 0.0)


def _on_orbit(anomaly_deg: float) -> Point:
    """Return the point of the pictures' ellipse at an eccentric anomaly."""
    angle = math.radians(anomaly_deg)
    return _A_PX * (_E - math.cos(angle)), -0.7 * _A_PX * math.sin(angle)


def _arrows(start: Point, *anomalies_deg: float) -> tuple[Arrow, ...]:
    return tuple((start, _on_orbit(one)) for one in anomalies_deg)


class Problem(NamedTuple):
    title: str
    about: str
    panel: str  # empty for a file
    rows: int = 3
    arrows: tuple[Arrow, ...] = ()
    dashed: bool = False  # Its arrows are directions, of unknown length.
    arc_deg: tuple[int, int] = (0, 0)


_AT = _on_orbit(125)
PROBLEMS = (
    Problem(
        "Three &angle observations",
        "RA and Dec, or azimuth and elevation",
        "radec",
        arrows=_arrows(_SITE, 75, 110, 150),
        dashed=True,
    ),
    Problem("&Radar", "Range and angles, with or without rates", "radar", 3, _arrows(_SITE, 120)),
    Problem("&Three positions", "Gibbs's problem", "positions", 3, _arrows(_ORIGIN, 70, 115, 160)),
    Problem(
        "T&wo positions and a time of flight",
        "Lambert's problem",
        "positions",
        rows=2,
        arrows=_arrows(_ORIGIN, 65, 165),
        arc_deg=(65, 165),
    ),
    Problem(
        "A &state or elements",
        "Each gives the other, now or later",
        "state",
        arrows=((_ORIGIN, _AT), (_AT, (_AT[0] - 42, _AT[1] - 20))),
    ),
    Problem("A &file", "Observations, an ephemeris or a TLE", ""),
)


def _draw_arrow(painter: QPainter, arrow: Arrow, dashed: bool) -> None:
    start, end = (QPointF(*point) for point in arrow)
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    painter.setPen(QPen(QColor(_GIVEN), 1.8, style))
    painter.drawLine(start, end)
    along = (end - start) * (8 / math.dist(*arrow))
    aside = QPointF(-along.y(), along.x()) * 0.45
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(_GIVEN))
    painter.drawPolygon([end + along * 0.3, end - along + aside, end - along - aside])


def _draw_orbit(painter: QPainter, problem: Problem) -> None:
    painter.setBrush(QColor(_OCEAN))
    painter.drawEllipse(QPointF(), _EARTH_PX, _EARTH_PX)
    for (first, last), colour, width in (((0, 360), _ORBIT, 1.4), (problem.arc_deg, "#FFFFFF", 3)):
        painter.setPen(QPen(QColor(colour), width))
        painter.drawPolyline([QPointF(*_on_orbit(one)) for one in range(first, last + 1, 5)])
    for arrow in problem.arrows:
        _draw_arrow(painter, arrow, problem.dashed)


def _draw_page(painter: QPainter) -> None:
    painter.setBrush(QColor(_ORBIT))
    painter.drawRoundedRect(QRectF(-8, -48, 66, 84), 4, 4)
    for top in range(-36, 28, 12):
        for left in (0, 18, 36):
            painter.fillRect(QRectF(left, top, 14, 4), QColor(_SPACE))


def _picture(problem: Problem) -> QIcon:
    pixmap = QPixmap(_SIZE * _SHARPNESS)
    pixmap.setDevicePixelRatio(_SHARPNESS)
    pixmap.fill(QColor(_SPACE))
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(_CENTRE)
        painter.setPen(Qt.PenStyle.NoPen)
        if problem.panel:
            _draw_orbit(painter, problem)
        else:
            _draw_page(painter)
    return QIcon(pixmap)


class NewDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("New")
        self.problem = PROBLEMS[0]
        heading = label("What do you have?")
        heading.setFont(ink.bold(ink.enlarged(self.font(), 1.4)))
        grid = QGridLayout()
        for k, problem in enumerate(PROBLEMS):
            about = label(problem.about)
            about.setAlignment(Qt.AlignmentFlag.AlignHCenter)
            grid.addLayout(down(self._tile(problem), about, margin=4), k // 3, k % 3)
            grid.setColumnStretch(k % 3, 1)
        self.setLayout(down(heading, grid, margin=14))

    def _tile(self, problem: Problem) -> QToolButton:
        tile = QToolButton(self, autoRaise=True)
        tile.setText(problem.title)
        tile.setIcon(_picture(problem))
        tile.setIconSize(_SIZE)
        tile.setFont(ink.bold(self.font()))
        tile.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        tile.setMinimumWidth(self.fontMetrics().averageCharWidth() * 40)
        tile.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        tile.clicked.connect(partial(self._picked, problem))
        return tile

    def _picked(self, problem: Problem, _checked: bool = False) -> None:
        self.problem = problem
        self.accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        tile = self.focusWidget()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and isinstance(tile, QToolButton):
            tile.click()
        else:
            super().keyPressEvent(event)


def ask_for_problem(parent: QWidget, chosen: Callable[[Problem], object]) -> None:
    dialog = NewDialog(parent)
    open_modal(dialog, lambda: chosen(dialog.problem))
