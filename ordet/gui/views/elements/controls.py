"""The controls over the table: what it shows, in which units, and for which methods."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from ordet.gui.parts.fields import Choice, Tick, TickMenu
from ordet.gui.parts.widgets import across, button, check_box
from ordet.gui.state.session import Session
from ordet.report.element_table import View
from ordet.report.text import epoch_words
from ordet.scene.columns import Column

EPOCH, AFTER, DIFFERENCES = "epoch", "after", "differences"
_SERIES = "gauss-series"
_ABOUT_SERIES = (
    "Start Gibbs and Lambert from the positions of Gauss's first estimate, as the courses do. "
    "From the exact positions they can only repeat Gauss."
)
_NARROWEST_PX = 110


class Controls(QWidget):
    def __init__(self, session: Session, copy: Callable[[], None]) -> None:
        super().__init__()
        self.session = session
        self._had_known = False
        self._wanted = EPOCH
        self.when = Choice({}, self._choose, "Which orbit the table shows")
        self.when.setMinimumWidth(_NARROWEST_PX)
        about = "Kilometres and seconds, or au and days about the Sun; or DU and TU"
        self.units = Choice({}, lambda on: session.set_look(canonical=on), about)
        about = "More digits than the uncertainty warrants, to check a calculation"
        self.digits = check_box("All digits", lambda on: session.set_look(all_digits=on), about)
        self.series = check_box("Series positions", self._use_series, _ABOUT_SERIES)
        self.columns = TickMenu("Columns", self._ticks, "Pick the columns, and the reference")
        copier = button("Copy", copy, "Copy the table for a spreadsheet")
        switches = self.when, self.units, self.digits, self.series
        self.setLayout(across(*switches, None, self.columns, copier))

    def _choose(self, wanted: str) -> None:
        self._wanted = wanted
        self.session.set_look()

    def _use_series(self, on: bool) -> None:
        self.session.set(positions_from=_SERIES if on else None)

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
        return [*columns, every, "Reference", *(reference_tick(one) for one in shown if one.orbit)]

    def refer_to(self, column: Column) -> None:
        if column.orbit:
            self.session.set_look(reference=column.key)

    def _offer_views(self, reference: Column | None) -> None:
        comparison, has_known = self.session.comparison, bool(self.session.outcome.reference)
        if comparison and has_known != self._had_known:  # a new reference orbit is shown at once
            self._wanted, self._had_known = DIFFERENCES if has_known else EPOCH, has_known
        at_epoch = f"At {epoch_words(comparison)}, ± 1σ" if comparison else "At the epoch"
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
        self.units.offer(session.units.choices)
        self.units.show_value(session.look.canonical)
        self.digits.setChecked(session.look.all_digits)
        self.series.setChecked(session.sheet.settings.positions_from == _SERIES)
        track = session.comparison.track if session.comparison else None
        angles_only = track and track.has["angles"].any() and not track.has_fix.any()
        self.series.setVisible(bool(angles_only))
        self.columns.setEnabled(session.comparison is not None)
        self._offer_views(reference)
        against = reference if self.when.value == DIFFERENCES else None
        return View(session.look.all_digits, after=self.when.value == AFTER, against=against)
