"""The Predict tab gives the object's position in the sky at any times, for any observer."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLayout

from ordet.adapter.solution import Comparison, Solution
from ordet.earth.constants import DAY_S
from ordet.earth.time import Instant
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time
from ordet.formats.tables.csv_writer import records_csv
from ordet.formats.typed import observer_of
from ordet.gui.parts.fields import Choice, Field
from ordet.gui.parts.file_dialogs import ask_save_path, write_or_say
from ordet.gui.parts.pane import Pane
from ordet.gui.parts.row_table import RowTable
from ordet.gui.parts.widgets import across, button, down, label
from ordet.gui.state import store
from ordet.gui.state.background import Background, WindowJob
from ordet.gui.state.session import Session
from ordet.gui.views.predict.chart import SearchLayer
from ordet.gui.views.sky.view import GRIDS, SkyView
from ordet.model.errors import BadInputError, OrDetError
from ordet.model.site import Site
from ordet.report.predictions import basis_words, prediction_rows, search_words
from ordet.scene.sky.chart import Grid
from ordet.scene.sky.search import search_of
from ordet.tools.predict.next_chance import next_chance
from ordet.tools.predict.observing import dated, observer
from ordet.tools.predict.places import Predictions, predict, require_count, require_step, times_from

_FRAMINGS = {"Search area": False, "All times": True}
_ROWS_SHOWN = 7
_USUAL_STEP_S = 60.0
_ABOUT_TIME = "The first time, in UTC. If it is empty, OrDet picks the next chance to look."
_ABOUT_OBSERVER = "Latitude, longitude and height in metres, as in 48, 11, 500; or a station's code"


class _Wanted(NamedTuple):
    first: Instant | None
    times: int
    step_s: float
    site: Site | None


class _Question(NamedTuple):
    comparison: Comparison
    solution: Solution
    wanted: _Wanted


class _Answer(NamedTuple):
    question: _Question
    found: Predictions
    rows: list[list[str]]


def _answer(question: _Question, job: WindowJob) -> _Answer:
    comparison, solution, (first, count, step_s, site) = question
    dated(comparison, "A prediction")
    site = site or observer(comparison)
    if first is None:
        first = next_chance(comparison, solution, site, job.tick)
        if not comparison.track.regime.observers_in_orbit:  # The times straddle the pass.
            first = first.plus(-step_s * (count // 2))
    found = predict(comparison, solution, times_from(first, count, step_s), site, job.tick)
    return _Answer(question, found, prediction_rows(found.predictions))


def _count(text: str) -> int:
    count = parse_number(text)
    if count != int(count):
        raise BadInputError("It must be a whole number.")
    require_count(int(count))
    return int(count)


def _value_in(field: Field, read: Callable[[str], Any], usual: Any) -> Any:
    try:
        return read(text) if (text := field.text().strip()) else usual
    except BadInputError as error:
        raise BadInputError(f"{field.accessibleName()}: {error.message}") from None


class PredictTab(Pane):
    said = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.answer: _Answer | None = None
        self._question: _Question | None = None
        self._about_sun: bool | None = None  # The fields are set up for this centre.
        self.job = Background(self)
        self.job.done.connect(self._show)
        self.job.failed.connect(lambda error: self._show(None, error.message))

    def build(self) -> QLayout:
        self.first = self._field(parse_time, "the next chance", 17, _ABOUT_TIME)
        self.count = self._field(_count, str(_ROWS_SHOWN), 4, "How many predictions to list")
        self.step = self._field(self._step_s, "", 5, "The seconds from one prediction to the next")
        self.observer = self._field(self._site, "the last row's site", 18, _ABOUT_OBSERVER)
        fields = {"Time": self.first, "Count": self.count, "Step (s)": self.step}
        fields["Observer"] = self.observer
        for field in fields.values():
            field.in_document = False
        self.export = button("Export…", self.save, "Write the table as CSV, with all its digits")
        self.table = RowTable("Predictions")
        self.table.currentCellChanged.connect(lambda *_: self._chart())
        self.words, self.note = label(wrap=True), label(wrap=True)
        self.chart = SkyView(self.session, "The sky, with the places where the object may be")
        self.grids = Choice(GRIDS, lambda _grid: self._chart(), "Which coordinates the grid shows")
        self.framing = Choice(_FRAMINGS, lambda _all: self._chart(), "What the chart shows")
        self.chart.setLayout(down(across(None, self.framing, self.grids), None, margin=4))
        self._labels = {field: label(text, field) for text, field in fields.items()}
        named = [one for field, text in self._labels.items() for one in (text, field)]
        bar = across(*named, self.export, grow=self.observer)
        return down(bar, self.table, self.words, self.chart, self.note, grow=self.chart, margin=4)

    def _step_s(self, text: str) -> float:
        require_step(step_s := parse_number(text) * (DAY_S if self._about_sun else 1))
        return step_s

    def _suit_the_centre(self) -> None:
        """Set the fields for the centre. An asteroid is predicted night by night, in RA/Dec."""
        if self._about_sun == self.session.about_sun:
            return
        self._about_sun = about_sun = self.session.about_sun
        self._labels[self.step].setText(name := "Step (d)" if about_sun else "Step (s)")
        self.step.setAccessibleName(name)
        self.step.clear()
        self.step.setPlaceholderText("1" if about_sun else f"{_USUAL_STEP_S:g}")
        self.first.setPlaceholderText("the next night" if about_sun else "the next pass")
        self.grids.show_value(Grid.EQUATOR if about_sun else Grid.HORIZON)

    def _site(self, text: str) -> Site:
        settings = self.session.sheet.settings
        stations = {**store.known_stations(), **settings.stations}
        return observer_of(text, replace(settings, stations=stations))

    def _wanted(self) -> _Wanted:
        """Read the fields, or raise an `OrDetError` that names the one that cannot be read."""
        return _Wanted(
            first=_value_in(self.first, parse_time, None),
            times=_value_in(self.count, _count, _ROWS_SHOWN),
            step_s=_value_in(self.step, self._step_s, DAY_S if self._about_sun else _USUAL_STEP_S),
            site=_value_in(self.observer, self._site, None),
        )

    def _field(self, read: Callable[[str], object], *looks: Any) -> Field:
        """Make a field that is marked only when its own text is wrong."""

        def typed(text: str) -> None:
            self.refresh()
            if text:
                read(text)

        return Field(typed, *looks)

    def refresh(self) -> None:
        self._suit_the_centre()
        comparison, chosen = self.session.comparison, self.session.chosen
        try:
            wanted = self._wanted()
        except OrDetError as error:
            self._drop(error.message)
            return
        if not (comparison and chosen) or comparison.pending:
            busy = self.session.solver.busy
            self._drop("Working…" if busy else "There is no orbit to predict from.")
        elif (question := _Question(comparison, chosen, wanted)) != self._question:
            self._drop("Working…")
            self._question = question
            self.job.start(partial(_answer, question))
        elif self.answer:  # Only the appearance has changed.
            self._show(self.answer)

    def _drop(self, why: str) -> None:
        self.job.cancel()
        self._question = None
        self._show(None, why)

    def stop(self) -> None:
        self._drop("Stopped. Change a field to predict again.")

    def _show(self, answer: _Answer | None, why_not: str = "") -> None:
        row = self.table.currentRow() if answer is self.answer else -1
        self.answer = None  # Nothing is charted until the table has its rows.
        self.table.show_rows(answer.rows if answer else prediction_rows([]))
        header_px = self.table.horizontalHeader().sizeHint().height()
        rows_px = _ROWS_SHOWN * self.table.verticalHeader().defaultSectionSize()
        self.table.setFixedHeight(header_px + rows_px + 2 * self.table.frameWidth())
        self.export.setEnabled(answer is not None)
        self.words.setText(why_not)
        self.note.setText(basis_words(*answer.question[:2]) if answer else "")
        self.note.setVisible(bool(self.note.text()))
        if answer:
            wanted = answer.question.wanted
            from_first = wanted.first or self._about_sun
            self.table.selectRow(row if row >= 0 else 0 if from_first else wanted.times // 2)
        self.answer = answer
        self._chart()

    def _chart(self) -> None:
        answer, row = self.answer, max(self.table.currentRow(), 0)
        if answer is None:
            self.chart.show_layer(None)
            return
        frame = answer.question.comparison.track.frame
        by_date = abs(answer.question.wanted.step_s) >= DAY_S
        times = [cells[0].split()[0 if by_date else 1] for cells in answer.rows[1:]]
        search = search_of(answer.found, row, frame, self.grids.value)
        self.chart.show_layer(SearchLayer(search, times, self.framing.value))
        self.words.setText(search_words(answer.found.predictions[row]))

    def save(self, path: Path | None = None) -> None:
        answer = self.answer
        if answer and (path := path or ask_save_path(self, "predictions.csv")):
            table = records_csv(answer.found.records())
            if write_or_say(self, path, table, self.session.origin.files):
                self.said.emit(f"Wrote {path.name}. {basis_words(*answer.question[:2])}")
