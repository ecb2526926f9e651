"""The open document, its undo history, its solution, and how the user has chosen to look at it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from ordet.adapter.solution import Comparison, Solution
from ordet.formats.atomic import fingerprint
from ordet.formats.documents.document import Document
from ordet.formats.documents.sheet import Sheet
from ordet.gui.state.background import Background, WindowJob
from ordet.gui.state.layouts import blank_sheet
from ordet.methods.table import LIKELIEST
from ordet.model.errors import Notice, OrDetError
from ordet.model.phrase import Voice
from ordet.model.site import Site
from ordet.report.units import Units
from ordet.scene.columns import (
    CLASSIC_ROWS,
    THE_LIKELIEST,
    Column,
    chosen_of,
    clouded,
    columns_of,
    first_of,
    reference_among,
    triple_of,
)
from ordet.scene.making import scene_of
from ordet.scene.scene import Scene
from ordet.tools.outcome import Outcome, outcome_of

_UNDO_STEPS = 200
_ERRORS_SHOWN = 3
_STOPPED = "Solving was stopped. Any edit starts it again."
_STOPPED_PART_WAY = Notice(
    "search-incomplete",
    "Solving was stopped before all methods had run, so an orbit may have been missed.",
)


class Origin(NamedTuple):
    """This records the files that a document was read from and is saved to."""

    path: Path | None = None  # where Save writes
    fingerprint: str = ""  # of that file, when it was last read or written by this window
    read_from: Path | None = None  # the observations or the example that it began as
    inputs: tuple[Path, ...] = ()  # that file, and any TLE or station list

    @property
    def files(self) -> tuple[Path, ...]:
        """Return the files that an export may not replace."""
        return (self.path, *self.inputs) if self.path else self.inputs


@dataclass(frozen=True)
class Look:
    orbit: int = THE_LIKELIEST
    every_method: bool = False
    picks: Mapping[str, bool] = field(default_factory=dict)  # the columns shown or hidden by hand
    reference: str = ""  # a column's key
    canonical: bool = False
    all_digits: bool = False
    timings: bool = False
    fan: bool = False
    presenting: bool = False
    dragging: bool = False  # a sighting is held, so no pane may change its size


def _solve(sheet: Sheet, job: WindowJob) -> Outcome:
    """Solve the sheet. An unreadable row is left out with a warning, as it may be half typed."""
    observations, errors = sheet.observations()
    if not observations.rows:
        return Outcome(error=errors[0] if errors else None)
    shown = errors[:_ERRORS_SHOWN]
    slips = tuple(Notice(error.code, f"{error.message} The row is left out.") for error in shown)
    observations = replace(observations, warnings=slips + observations.warnings)
    return outcome_of(observations, sheet.settings, sheet.reference, job.early, job)


class Session(QObject):
    opened = Signal()  # another document, or another panel
    replaced = Signal()  # another document
    saved = Signal()
    edited = Signal()  # any change to the document
    shown = Signal()  # a new outcome, or a new look
    row_picked = Signal(int)
    manual_wanted = Signal(str)  # a place in the manual, such as warnings.md#poor-fit

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.document = Document({"azel": blank_sheet("azel")}, "azel")
        self.origin = Origin()
        self.outcome = Outcome()
        self.look = Look()
        self.site_fault = ""  # why the text in the site's fields is not a valid site
        self._saved: Document | None = self.document
        self._undo: list[Document] = []
        self._redo: list[Document] = []
        self._gesture: object = None
        self._current = False  # whether the outcome is that of the document as it stands
        self._last_cloud: Solution | None = None  # from the last solve that finished
        self.solver = Background(self)
        self.solver.early.connect(self._show)
        self.solver.done.connect(self._show)
        self.solver.failed.connect(lambda error: self._show(Outcome(error=error)))

    @property
    def path(self) -> Path | None:
        return self.origin.path

    @property
    def sheet(self) -> Sheet:
        return self.document.sheet

    @property
    def dirty(self) -> bool:
        return self.document is not self._saved and not self._is_play

    @property
    def _is_play(self) -> bool:
        """Return whether the document has no file, and no rows but the simulator's."""
        sheets = self.document.sheets.values()
        if self.path or not any(sheet.simulated for sheet in sheets):
            return False
        return not any(sheet.holds_work for sheet in sheets)

    @property
    def comparison(self) -> Comparison | None:
        return self.outcome.comparison

    @property
    def first(self) -> Solution | None:
        """Return the best of the methods' solutions in the columns."""
        return first_of(self.comparison, self.look.orbit) if self.comparison else None

    @property
    def chosen(self) -> Solution | None:
        """Return the orbit that the views follow: the likeliest, unless the user picks another."""
        if self.comparison is None:
            return None
        chosen = chosen_of(self.comparison, self.look.orbit)
        return chosen if self._wants_likeliest else self.first or chosen

    @property
    def _wants_likeliest(self) -> bool:
        return self.look.picks.get(LIKELIEST.name, True)

    @property
    def cloud_expected(self) -> bool:
        """Return whether the rows had a cloud before an edit that is still being solved."""
        return bool(self._last_cloud and self.comparison and self.comparison.pending)

    @property
    def cloud(self) -> Solution | None:
        """Return the orbit whose cloud is drawn. The last one stays until the next is ready."""
        is_left_behind = self.cloud_expected and self.look.dragging
        return self._last_cloud if self._wants_likeliest and not is_left_behind else None

    @property
    def units(self) -> Units:
        regime = self.comparison.track.regime if self.comparison else self.sheet.style.regime
        return Units(regime, self.look.canonical)

    @property
    def about_sun(self) -> bool:
        return self.sheet.style.regime.observers_in_orbit

    @property
    def voice(self) -> Voice:
        return self.units.voice(self.look.all_digits)

    @property
    def triple(self) -> tuple[int, ...]:
        return triple_of(self.comparison, self.look.orbit) if self.comparison else ()

    def _columns(self, every_method: bool, picks: Mapping[str, bool]) -> list[Column]:
        if self.comparison is None:
            return []
        return columns_of(
            self.comparison,
            self.look.orbit,
            every_method=every_method,
            reference=self.outcome.reference,
            picks=picks,
            cloud_expected=self.cloud_expected,
        )

    def columns(self) -> list[Column]:
        return self._columns(self.look.every_method, self.look.picks)

    def every_column(self) -> list[Column]:
        return self._columns(every_method=True, picks={})

    def reference_among(self, columns: list[Column]) -> Column | None:
        return reference_among(columns, self.look.reference)

    def show_column(self, key: str, on: bool) -> None:
        self.set_look(picks={**self.look.picks, key: on})

    def show_every_method(self, on: bool) -> None:
        self.set_look(every_method=on, picks={})

    def scene(self) -> Scene | None:
        if self.comparison is None:
            return None
        scene = scene_of(self.comparison, self.columns(), self.chosen)
        return replace(scene, fan=self.look.fan, cloud=self.cloud)

    def open(
        self, document: Document, origin: Origin | None = None, *, unsaved: bool = False
    ) -> None:
        self._undo = []
        self._redo = []
        self._gesture = None
        self._saved = None if unsaved else document
        self.origin = origin or Origin()
        self.look = replace(self.look, picks={}, reference="")
        self.replaced.emit()
        self._become(document, anew=True)

    def mark_saved(self, document: Document, path: Path) -> None:
        self._saved = document
        self.origin = self.origin._replace(path=path, fingerprint=fingerprint(path))
        self._gesture = None
        self.saved.emit()

    def add_inputs(self, *paths: Path) -> None:
        """Record files that the document has drawn on, so that no output replaces them."""
        self.origin = self.origin._replace(inputs=(*self.origin.inputs, *map(Path.absolute, paths)))

    def show_panel(self, panel: str) -> None:
        """Switch panels, which is not an edit. A new panel starts with the last one's site."""
        clean = not self.dirty
        sites = (one.settings.site for one in (self.sheet, *self.document.sheets.values()))
        sheet = self.document.sheets.get(panel) or blank_sheet(
            panel, next(filter(None, sites), None)
        )
        document = self.document.with_sheet(sheet, panel)
        self._saved = document if clean else self._saved
        self._become(document, anew=True)

    def edit(self, sheet: Sheet, gesture: object = None, panel: str | None = None) -> None:
        """Replace the sheet. Edits with the same gesture, such as one cell's keys, undo as one."""
        if gesture is None or gesture != self._gesture:
            self._undo = [*self._undo[1 - _UNDO_STEPS :], self.document]
        self._redo = []
        self._gesture = gesture
        other_panel = panel not in (None, self.document.panel)
        self._become(self.document.with_sheet(sheet, panel), anew=other_panel)

    def set(self, **settings: Any) -> None:
        """Change settings as an edit. Raise `OrDetError` for a value that they refuse."""
        if any(getattr(self.sheet.settings, name) != value for name, value in settings.items()):
            self.edit(self.sheet.with_settings(**settings), tuple(settings))

    def set_site(self, site: Site | None, fault: str) -> None:
        self.set(site=site)
        if fault != self.site_fault:
            self.site_fault = fault
            self.shown.emit()

    def _triple_with(self, number: int) -> list[int]:
        """Return the triple with this row in place of the member nearest to it in time."""
        triple, track = self.triple, self.comparison and self.comparison.track
        if not (triple and track and number in track.numbers):
            return []
        t_s = dict(zip(track.numbers, track.t_s, strict=True))
        nearest = min(triple, key=lambda one: abs(t_s[one] - t_s[number]))
        return sorted({*triple} - {nearest} | {number})

    def give_rows(self, numbers: list[int]) -> str:
        """Assign rows to the classic methods as one undo step, and return a status message."""
        rows = self._triple_with(numbers[0]) if len(numbers) == 1 else numbers
        named = ", ".join(map(str, rows))
        if len(rows) == CLASSIC_ROWS:
            self.edit(self.sheet.with_settings(triple=tuple(rows), pair=None))
            return f"The three-row methods have rows {named}. The fit keeps all the rows."
        if len(rows) == CLASSIC_ROWS - 1:
            self.edit(self.sheet.with_settings(pair=tuple(rows)))
            return f"Lambert has rows {named}."
        return "Select three rows for the three-row methods, two for Lambert, or one to swap it in."

    def undo(self) -> None:
        self._travel(self._undo, self._redo)

    def abandon(self) -> None:
        """Take back the last edit, as if it had never been made."""
        self._travel(self._undo, [])

    def redo(self) -> None:
        self._travel(self._redo, self._undo)

    def set_look(self, **changes: Any) -> None:
        self.look = replace(self.look, **changes)
        self.shown.emit()

    def stop(self) -> None:
        """Keep what has been found so far, and say what has not been tried."""
        self.solver.cancel()
        if not self._current:
            self._show(Outcome(error=OrDetError("not-converged", _STOPPED)))
        elif self.comparison and self.comparison.pending:
            warnings = (_STOPPED_PART_WAY, *self.comparison.warnings)
            so_far = replace(self.comparison, pending=(), warnings=warnings)
            self._show(replace(self.outcome, comparison=so_far))

    def _travel(self, source: list[Document], sink: list[Document]) -> None:
        if source:
            sink.append(self.document)
            self._gesture = None
            document = source.pop()
            self._become(document, anew=document.panel != self.document.panel)

    def _become(self, document: Document, anew: bool) -> None:
        canonical = document.sheet.canonical
        if anew or canonical != self.sheet.canonical:
            self.look = replace(self.look, orbit=THE_LIKELIEST, canonical=canonical)
        if anew or document.sheet.settings.site != self.sheet.settings.site:
            self.site_fault = ""
        self.document = document
        self._current = False
        if anew:
            self.outcome = Outcome()
            self._last_cloud = None
            self.opened.emit()
        self.edited.emit()
        self.solver.start(partial(_solve, document.sheet))
        if anew:
            self.shown.emit()

    def _show(self, outcome: Outcome) -> None:
        if not self._current:  # after an edit the orbits are numbered afresh
            self.look = replace(self.look, orbit=THE_LIKELIEST)
        self.outcome = outcome
        self._current = True
        if not (outcome.comparison and outcome.comparison.pending):
            self._last_cloud = clouded(outcome.comparison) if outcome.comparison else None
        self.look = self.look if self.chosen else replace(self.look, orbit=THE_LIKELIEST)
        self.shown.emit()
