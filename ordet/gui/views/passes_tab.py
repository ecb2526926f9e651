"""Coming passes over the site, and the chosen one on a chart of the sky."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHeaderView, QLayout, QTableWidget, QTableWidgetItem, QWidget

from ordet.earth.time import Instant
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time
from ordet.gui.parts.widgets import Field, Pane, across, down, for_window, label
from ordet.gui.state.background import Background
from ordet.gui.views.orbit_view import draw_label
from ordet.model.errors import OrDetError
from ordet.report.text import pass_rows
from ordet.scene.globe import SKY
from ordet.tools.passes import Pass, passes


class _SkyChart(QWidget):
    """The sky as seen lying on one's back: north up, east to the left."""

    def __init__(self) -> None:
        super().__init__()
        self.shown: Pass | None = None

    def sizeHint(self) -> QSize:
        return QSize(14 * self.fontMetrics().height(), 100)

    def paintEvent(self, _event: QPaintEvent) -> None:
        line = self.fontMetrics().height()
        centre = QRectF(self.rect()).center()
        radius = min(self.width(), self.height()) / 2 - line

        def point(az_deg: float, el_deg: float) -> QPointF:
            return centre - QPointF(np.sin(np.radians(az_deg)), np.cos(np.radians(az_deg))) * (
                radius * (1 - el_deg / 90)
            )

        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(self.palette().windowText().color())
            for az_deg, name in zip(range(0, 360, 90), "NESW", strict=True):
                painter.drawText(
                    QRectF(-line, -line, 2 * line, 2 * line).translated(
                        point(az_deg, -50 * line / radius)
                    ),
                    Qt.AlignmentFlag.AlignCenter,
                    name,
                )
            painter.setPen(QColor("#44546E"))
            painter.setBrush(QColor(SKY))
            for share in (1, 2 / 3, 1 / 3):
                painter.drawEllipse(centre, radius * share, radius * share)
            painter.drawLines([point(0, 0), point(180, 0), point(90, 0), point(270, 0)])
            if self.shown:
                path = [
                    point(*place)
                    for place in zip(self.shown.az_deg, self.shown.el_deg, strict=True)
                ]
                painter.setPen(QPen(QColor("#F5A623" if self.shown.sunlit else "#8FA3BF"), 2.5))
                painter.drawPolyline(path)
                for end, name, time in (
                    (path[0], "rise", self.shown.rise),
                    (path[-1], "set", self.shown.set),
                ):
                    draw_label(
                        painter,
                        name if time else "up",
                        "#FFFFFF",
                        end.x() - line,
                        end.y() - line / 2,
                    )


class PassesTab(Pane):
    def build(self) -> QLayout:
        self.found = list[Pass]()
        self.job = Background(self)
        self.job.done.connect(self._show)
        self.job.failed.connect(self._failed)
        self.hours, self.lowest = (
            Field(lambda _text: self._ask(), text, 4) for text in ("24", "10")
        )
        self.begin = Field(lambda _text: self._ask(), "the last row", 17, "A date and time, in UTC")
        self.table = QTableWidget()
        self.chart = _SkyChart()
        self.note = label(wrap=True)
        self.table.setAccessibleName("Passes")
        self.table.setEditTriggers(self.table.EditTrigger.NoEditTriggers)
        self.table.setSelectionBehavior(self.table.SelectionBehavior.SelectRows)
        self.table.setTabKeyNavigation(False)
        self.table.verticalHeader().hide()
        self.table.horizontalHeader().setHighlightSections(False)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.currentCellChanged.connect(lambda row, *_: self._chart(row))
        bar = across(
            label("Hours", self.hours),
            self.hours,
            label("from", self.begin),
            self.begin,
            label("above (°)", self.lowest),
            self.lowest,
            None,
        )
        return across(down(bar, self.table, self.note, grow=self.table), self.chart, margin=4)

    def _ask(self) -> None:
        """Raises `OrDetError` for a field that cannot be read."""
        comparison = self.session.comparison
        chosen = self.session.chosen
        self.job.cancel()
        self._fill(
            [],
            "Working…"
            if self.session.solver.busy or chosen
            else "There is no orbit to predict from.",
        )
        hours, lowest = (
            parse_number(field.text().strip() or field.placeholderText())
            for field in (self.hours, self.lowest)
        )
        begin: Instant | None = parse_time(self.begin.text()) if self.begin.text().strip() else None
        if comparison and chosen and not comparison.pending:
            self.job.start(
                lambda job: (
                    passes(
                        comparison, chosen, hours, begin=begin, min_el_deg=lowest, tick=job.tick
                    ),
                )
            )

    def refresh(self) -> None:
        try:
            self._ask()
        except OrDetError as error:
            self._failed(error)

    def _failed(self, error: OrDetError) -> None:
        self._fill([], for_window(error.message))

    def _show(self, result: tuple[list[Pass]]) -> None:
        comparison = self.session.comparison
        doubt = (
            "The orbit is in doubt, and so are these times: see the verdict."
            if comparison and comparison.best and comparison.best.warnings
            else ""
        )
        self._fill(
            list(result[0]), doubt if result[0] else "No pass reaches that elevation in that time."
        )

    def _fill(self, found: list[Pass], note: str) -> None:
        self.found = found
        header, *rows = pass_rows(found)
        self.table.setColumnCount(len(header))
        self.table.setHorizontalHeaderLabels(header)
        self.table.setRowCount(len(rows))
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        for row, cells in enumerate(rows):
            for column, text in enumerate(cells):
                self.table.setItem(row, column, QTableWidgetItem(text))
        self.note.setText(note)
        self.note.setVisible(bool(note))
        self.table.selectRow(int(len(found) > 1 and found[0].rise is None))
        self._chart(self.table.currentRow())

    def _chart(self, row: int) -> None:
        self.chart.shown = self.found[row] if 0 <= row < len(self.found) else None
        self.chart.update()
