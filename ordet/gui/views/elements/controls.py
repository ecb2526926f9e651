"""The controls over the table: what it shows, in which units, and for which methods."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from ordet.gui.parts.fields import Choice, Tick, TickMenu
from ordet.gui.parts.widgets import across, button
from ordet.gui.state.session import Session
from ordet.report.element_table import View
from ordet.report.exercise import asked_for
from ordet.report.text import epoch_words
from ordet.scene.columns import Column

EPOCH, AFTER, DIFFERENCES = "epoch", "after", "differences"
_SERIES = "gauss-series"
_LOOKS = {"all_digits": "All digits", "canonical": "Canonical units", "timings": "Timings"}
_NARROWEST_PX = 110


class Controls(QWidget):
    def __init__(self, session: Session, copy: Callable[[], None]) -> None:
        super().__init__()
        self.session = session
        self._had: tuple[bool, float | None] | None = None  # a known orbit, and a later time
        session.opened.connect(self._opened)
        self._wanted = EPOCH
        self.when = Choice({}, self._choose, "Which orbit the table shows")
        self.when.setMinimumWidth(_NARROWEST_PX)
        about = "Pick the units, the digits, the columns and the reference"
        self.columns = TickMenu("Show", self._ticks, about)
        copier = button("Copy", copy, "Copy the table for a spreadsheet")
        self.setLayout(across(self.when, None, self.columns, copier))

    def _opened(self) -> None:
        self._had, self._wanted = None, EPOCH

    def _choose(self, wanted: str) -> None:
        self._wanted = wanted
        self.session.set_look()

    def _use_series(self, on: bool) -> None:
        self.session.set(positions_from=_SERIES if on else None)

    def _look_ticks(self) -> list[Tick]:
        session = self.session

        def tick(name: str, title: str) -> Tick:
            return Tick(
                title, getattr(session.look, name), lambda on: session.set_look(**{name: on})
            )

        ticks = [tick(name, title) for name, title in _LOOKS.items()]
        track = session.comparison.track if session.comparison else None
        if track and track.has["angles"].any() and not track.has_fix.any():
            is_on = session.sheet.settings.positions_from == _SERIES
            ticks.append(Tick("Start Gibbs and Lambert from Gauss series", is_on, self._use_series))
        return ticks

    def _ticks(self) -> list[Tick | str]:
        session = self.session
        shown = session.columns()
        keys, reference = {one.key for one in shown}, session.reference_among(shown)

        def column_tick(one: Column) -> Tick:
            return Tick(one.title, one.key in keys, partial(session.show_column, one.key))

        def reference_tick(one: Column) -> Tick:
            return Tick(one.title, one is reference, lambda _on: self.refer_to(one))

        every = Tick("All methods", session.look.every_method, session.show_every_method)
        columns = map(column_tick, session.every_column())
        references = [reference_tick(one) for one in shown if one.orbit]
        return [*self._look_ticks(), "Columns", *columns, every, "Reference", *references]

    def refer_to(self, column: Column) -> None:
        if column.orbit:
            self.session.set_look(reference=column.key)

    def _offer_views(self, reference: Column | None) -> None:
        comparison, has_known = self.session.comparison, bool(self.session.outcome.reference)
        after_s = comparison.settings.after_s if comparison else None
        if comparison and (has_known, after_s) != self._had:
            if self._had and after_s not in (None, self._had[1]):  # It was just asked for.
                self._wanted = AFTER
            elif self._had and has_known != self._had[0]:
                self._wanted = DIFFERENCES if has_known else EPOCH
            self._had = has_known, after_s
        doubt = "" if comparison and comparison.is_exercise else ", ± 1σ"
        at_epoch = f"At {epoch_words(comparison)}{doubt}" if comparison else "At the epoch"
        options = {at_epoch: EPOCH}
        if comparison and comparison.settings.after_s is not None:
            options[f"{comparison.settings.after_s:g} s later"] = AFTER
        if reference:
            options[f"Differences from {reference.named}"] = DIFFERENCES
        self.when.offer(options)
        self.when.show_value(self._wanted if self._wanted in options.values() else EPOCH)

    def refresh(self, reference: Column | None) -> View:
        """Update the controls from the session, and return the view that they select."""
        session = self.session
        self.setVisible(not session.look.presenting)
        self.columns.setEnabled(session.comparison is not None)
        self._offer_views(reference)
        against = reference if self.when.value == DIFFERENCES else None
        first = asked_for(session.comparison) if session.comparison else ()
        return View(session.look.all_digits, self.when.value == AFTER, against, first)
