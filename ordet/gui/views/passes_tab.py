"""The Passes tab lists the coming passes over the site, and shows the selected one on the sky."""

from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QLayout

from ordet.earth.geodesy import sez_direction
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time
from ordet.gui.parts import ink
from ordet.gui.parts.fields import Field
from ordet.gui.parts.pane import Pane
from ordet.gui.parts.row_table import RowTable
from ordet.gui.parts.widgets import across, down, holder, label
from ordet.gui.state.background import Background, WindowJob
from ordet.gui.views.sky.labels import Labels
from ordet.gui.views.sky.view import SkyView
from ordet.measurements.observers import GroundStation
from ordet.model.errors import OrDetError
from ordet.report.predictions import basis_words
from ordet.report.text import pass_rows
from ordet.scene.sky.chart import HORIZON_CHART, Chart
from ordet.scene.sky.projection import Projection
from ordet.tools.predict.observing import observer
from ordet.tools.predict.passes import Pass, Visible, passes
from ordet.twobody.vectors import Array, norm

_VISIBLE = "#F5A623"
_END_PX = 3.5
_TABLE_LINES = 50  # Any width beyond this many lines of type goes to the sky.
_WHOLE_SKY = HORIZON_CHART._replace(opaque_ground=True)
_AROUND = np.array([(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y])


def _number_in(field: Field) -> float:
    return parse_number(field.text().strip() or field.placeholderText())


def _paint_path(
    painter: QPainter, path: Pass | Visible, view: Projection, colour: str, width_px: float
) -> Array:
    """Paint the path with a dot at each end, so that it shows even if the object stands still."""
    pixels = view.pixels(sez_direction(np.radians(path.az_deg), np.radians(path.el_deg)))
    painter.setPen(ink.pen(colour, width_px))
    painter.drawPolyline(ink.polygon(pixels))
    ink.draw_specks(painter, pixels[[0, -1]], QColor(colour), _END_PX + width_px)
    return pixels


class PassLayer(NamedTuple):
    """This layer shows one pass on the whole sky, in bold where the object is visible."""

    shown: Pass | None = None
    chart: Chart = _WHOLE_SKY

    def framed(self, view: Projection) -> Projection:
        return view.overhead()

    def paint(self, painter: QPainter, labels: Labels, view: Projection, weight: float) -> None:
        if (shown := self.shown) is None:
            return
        path = _paint_path(painter, shown, view, ink.TEXT, 1.5 * weight)
        if shown.visible:
            _paint_path(painter, shown.visible, view, _VISIBLE, 3 * weight)
        labels.reserve(ink.points(path), weight)
        ends = [("rise" if shown.rise else "up", path[0]), ("set" if shown.set else "up", path[-1])]
        if not (shown.rise or shown.set) and norm(path[0] - path[-1]) < 3 * _END_PX:
            ends.pop()  # A geostationary satellite needs only one label.
        for name, end in (one for one in ends if view.shows(one[1])):
            # The side that faces the zenith comes first, to leave room for the compass points.
            size = np.array(labels.size_of(name).toTuple())
            spots = end + _AROUND * (size / 2 + _END_PX * weight)
            inward_first = np.argsort(-view.directions(spots)[:, 2])
            labels.at(name, ink.SELECTED, ink.points(spots[inward_first]))


class PassesTab(Pane):
    def build(self) -> QLayout:
        self.found = list[Pass]()
        self.job = Background(self)
        self.job.done.connect(lambda answer: self._fill(*answer))
        self.job.failed.connect(self._failed)
        self.hours = Field(lambda _text: self._ask(), "24", 4)
        self.lowest = Field(lambda _text: self._ask(), "10", 4)
        self.begin = Field(lambda _text: self._ask(), "the last row", 17, "A date and time, in UTC")
        self.table = RowTable("Passes")
        self.chart = SkyView(self.session, "The sky, with the path of the selected pass")
        self.chart.setMinimumWidth(0)  # In a narrow window the table has first claim on the room.
        self.note = label(wrap=True)
        self.table.currentCellChanged.connect(lambda row, *_: self._chart(row))
        hours = (label("Hours", self.hours), self.hours)
        begin = (label("from", self.begin), self.begin)
        lowest = (label("above (°)", self.lowest), self.lowest)
        bar = across(*hours, *begin, *lowest, None)
        self._listing = holder(down(bar, self.table, self.note, grow=self.table))
        return across(self._listing, self.chart, margin=4)

    def _ask(self) -> None:
        """Start the search for passes, or raise `OrDetError` for a field that cannot be read."""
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

        def work(job: WindowJob) -> tuple[list[Pass], str]:
            found = passes(comparison, chosen, hours, begin=begin, min_el_deg=lowest, tick=job.tick)
            none = "" if found else "No pass reaches that elevation in that time."
            return found, f"{none} {basis_words(comparison, chosen)}".strip()

        self.job.start(work)

    def refresh(self) -> None:
        try:
            self._ask()
        except OrDetError as error:
            self._failed(error)

    def _failed(self, error: OrDetError) -> None:
        self._fill([], error.message)

    def _fill(self, found: list[Pass], note: str) -> None:
        self.found = found
        self.table.show_rows(pass_rows(found))
        self._listing.setMaximumWidth(_TABLE_LINES * self.fontMetrics().height())
        self.note.setText(note)
        self.note.setVisible(bool(note))
        first_is_under_way = len(found) > 1 and found[0].rise is None
        self.table.selectRow(1 if first_is_under_way else 0)
        self._chart(self.table.currentRow())

    def _chart(self, row: int) -> None:
        """Show the pass among the stars as they stand at its culmination."""
        comparison = self.session.comparison
        if comparison is None or not 0 <= row < len(self.found):
            self.chart.show_layer(PassLayer())
            return
        frame, shown = comparison.track.frame, self.found[row]
        t_s = np.array(shown.culmination.since(frame.axes.epoch))
        sez = GroundStation.of_site(observer(comparison)).at(frame, t_s).sez
        self.chart.show_layer(PassLayer(shown, _WHOLE_SKY.with_stars(frame, sez.T)))
