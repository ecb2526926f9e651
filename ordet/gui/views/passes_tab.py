"""Coming passes over the site, and the chosen one on a chart of the sky."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QLayout, QWidget

from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time
from ordet.gui.parts.fields import Field
from ordet.gui.parts.pane import Pane
from ordet.gui.parts.row_table import RowTable
from ordet.gui.parts.widgets import across, down, label
from ordet.gui.state.background import Background, WindowJob
from ordet.gui.views.orbit.painting import draw_label
from ordet.model.errors import OrDetError
from ordet.report.predictions import basis_words
from ordet.report.text import pass_rows
from ordet.scene.backdrop import SPACE
from ordet.tools.predict.passes import Pass, passes

_GRID = "#44546E"
_VISIBLE = "#F5A623"
_UNSEEN = "#8FA3BF"


class _Prediction(NamedTuple):
    """What the background job hands back."""

    passes: list[Pass]
    basis: str


def _number_in(field: Field) -> float:
    return parse_number(field.text().strip() or field.placeholderText())


class _Dome(NamedTuple):
    """The sky as a disc, with the zenith at its centre and the horizon at its edge."""

    centre: QPointF
    radius: float

    def point(self, az_deg: float, el_deg: float) -> QPointF:
        az_rad = np.radians(az_deg)
        from_zenith = self.radius * (1 - el_deg / 90)
        return self.centre - QPointF(np.sin(az_rad), np.cos(az_rad)) * from_zenith


class _SkyChart(QWidget):
    """The sky as seen lying on one's back: north up, east to the left."""

    def __init__(self) -> None:
        super().__init__()
        self.shown: Pass | None = None

    def sizeHint(self) -> QSize:
        return QSize(14 * self.fontMetrics().height(), 100)

    def _radius(self) -> float:
        """Of the horizon, which leaves a line of type around it."""
        return min(self.width(), self.height()) / 2 - self.fontMetrics().height()

    def paintEvent(self, _event: QPaintEvent) -> None:
        dome = _Dome(QRectF(self.rect()).center(), self._radius())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._draw_compass(painter, dome)
            self._draw_grid(painter, dome)
            if self.shown:
                self._draw_pass(painter, dome, self.shown)

    def _draw_compass(self, painter: QPainter, dome: _Dome) -> None:
        line = self.fontMetrics().height()
        box = QRectF(-line, -line, 2 * line, 2 * line)
        outside_deg = -50 * line / dome.radius  # a little over half a line beyond the horizon
        painter.setPen(self.palette().windowText().color())
        for az_deg, name in zip(range(0, 360, 90), "NESW", strict=True):
            place = box.translated(dome.point(az_deg, outside_deg))
            painter.drawText(place, Qt.AlignmentFlag.AlignCenter, name)

    def _draw_grid(self, painter: QPainter, dome: _Dome) -> None:
        painter.setPen(QColor(_GRID))
        painter.setBrush(QColor(SPACE))
        for share in (1, 2 / 3, 1 / 3):  # the elevations 0°, 30° and 60°
            painter.drawEllipse(dome.centre, dome.radius * share, dome.radius * share)
        painter.drawLines([dome.point(az_deg, 0) for az_deg in (0, 180, 90, 270)])

    def _draw_pass(self, painter: QPainter, dome: _Dome, shown: Pass) -> None:
        line = self.fontMetrics().height()
        path = [dome.point(az, el) for az, el in zip(shown.az_deg, shown.el_deg, strict=True)]
        painter.setPen(QPen(QColor(_UNSEEN), 1.5))
        painter.drawPolyline(path)
        if shown.visible:
            painter.setPen(QPen(QColor(_VISIBLE), 3))
            painter.drawPolyline(list(map(dome.point, shown.visible.az_deg, shown.visible.el_deg)))

        def name_end(end: QPointF, text: str) -> None:
            draw_label(painter, text, "#FFFFFF", end.x() - line, end.y() - line / 2)

        name_end(path[0], "rise" if shown.rise else "up")
        name_end(path[-1], "set" if shown.set else "up")


class PassesTab(Pane):
    def build(self) -> QLayout:
        self.found = list[Pass]()
        self.job = Background(self)
        self.job.done.connect(self._show)
        self.job.failed.connect(self._failed)
        self.hours = Field(lambda _text: self._ask(), "24", 4)
        self.lowest = Field(lambda _text: self._ask(), "10", 4)
        self.begin = Field(lambda _text: self._ask(), "the last row", 17, "A date and time, in UTC")
        self.table = RowTable("Passes")
        self.chart = _SkyChart()
        self.note = label(wrap=True)
        self.table.currentCellChanged.connect(lambda row, *_: self._chart(row))
        hours = (label("Hours", self.hours), self.hours)
        begin = (label("from", self.begin), self.begin)
        lowest = (label("above (°)", self.lowest), self.lowest)
        bar = across(*hours, *begin, *lowest, None)
        return across(down(bar, self.table, self.note, grow=self.table), self.chart, margin=4)

    def _ask(self) -> None:
        """Raises `OrDetError` for a field that cannot be read."""
        comparison = self.session.comparison
        chosen = self.session.chosen
        self.job.cancel()
        expected = self.session.solver.busy or chosen
        self._fill([], "Working…" if expected else "There is no orbit to predict from.")
        hours = _number_in(self.hours)
        lowest = _number_in(self.lowest)
        begin = parse_time(self.begin.text()) if self.begin.text().strip() else None
        if not (comparison and chosen) or comparison.pending:
            return

        def work(job: WindowJob) -> _Prediction:
            found = passes(comparison, chosen, hours, begin=begin, min_el_deg=lowest, tick=job.tick)
            return _Prediction(found, basis_words(comparison, chosen))

        self.job.start(work)

    def refresh(self) -> None:
        try:
            self._ask()
        except OrDetError as error:
            self._failed(error)

    def _failed(self, error: OrDetError) -> None:
        self._fill([], error.message)

    def _show(self, prediction: _Prediction) -> None:
        none = "" if prediction.passes else "No pass reaches that elevation in that time."
        self._fill(list(prediction.passes), f"{none} {prediction.basis}".strip())

    def _fill(self, found: list[Pass], note: str) -> None:
        self.found = found
        self.table.show_rows(pass_rows(found))
        self.note.setText(note)
        self.note.setVisible(bool(note))
        first_is_under_way = len(found) > 1 and found[0].rise is None
        self.table.selectRow(1 if first_is_under_way else 0)
        self._chart(self.table.currentRow())

    def _chart(self, row: int) -> None:
        self.chart.shown = self.found[row] if 0 <= row < len(self.found) else None
        self.chart.update()
