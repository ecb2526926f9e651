"""Opening and saving documents, and never losing work on the way."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMessageBox, QWidget

from ordet.assets import RESOURCES
from ordet.formats.atomic import fingerprint, is_same_file
from ordet.formats.documents.document import (
    Document,
    document_bytes,
    document_of,
    open_file,
    parse_document,
)
from ordet.formats.documents.sheet import Sheet
from ordet.formats.element_sets.known_orbit import read_known_orbit
from ordet.formats.readers import read_source
from ordet.formats.references import read_reference
from ordet.formats.source import Source
from ordet.formats.tables.grid import Grid
from ordet.formats.tables.table import ColumnsError, from_grid
from ordet.gui.input.station_dialog import name_stations
from ordet.gui.parts.file_dialogs import ask_open_path, ask_save_path, write_or_say
from ordet.gui.parts.warning_links import place_of
from ordet.gui.parts.widgets import message_box, open_modal
from ordet.gui.state import store
from ordet.gui.state.background import Background, WindowJob
from ordet.gui.state.layouts import blank_sheet
from ordet.gui.state.recovery import Recovery, discard
from ordet.gui.state.session import Origin, Session
from ordet.measurements.observations import Observations
from ordet.model.errors import MissingSiteError, OrDetError
from ordet.model.settings import Settings
from ordet.scene.columns import CLASSIC_ROWS
from ordet.tools.simulate.truth import Truth

Button = QMessageBox.StandardButton
Reading = Callable[[WindowJob], Document | Observations]
_SAVE_CHANGES = "The observations or settings have changed. Save them?"
_LONGEST_STEM = 80  # characters in a suggested file name


class _Request(NamedTuple):
    path: Path | None  # None for a paste
    settings: Settings
    replaces: Document  # the document that was open when it was made
    inputs: tuple[Path, ...] = ()  # the other files that its settings came from


class _Opened(NamedTuple):
    document: Document
    origin: Origin


def examples() -> list[Path]:
    return sorted((RESOURCES / "examples").glob("*.ordet"))


def example_title(path: Path) -> str:
    return json.loads(path.read_text(encoding="utf-8"))["title"]


def read_example(path: Path) -> Document:
    return parse_document(path.read_text(encoding="utf-8"))


def _with_reference(sheet: Sheet, truth: Truth | None) -> Sheet:
    """Return the sheet with another reference, whose warnings take the place of the old one's."""
    old = sheet.reference.warnings if sheet.reference else ()
    kept = [one for one in sheet.warnings if one not in old]
    return replace(sheet, reference=truth, warnings=(*kept, *(truth.warnings if truth else ())))


class Files(QObject):
    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self.window = window
        self.session = session
        self.reader = Background(self)
        self.recovery = Recovery(session)
        self.asks = True  # False where nobody is there to answer a dialog
        self.refusal: OrDetError | None = None
        self._request = _Request(None, Settings(), session.document)
        self._ask_stations = False
        session.replaced.connect(self.reader.cancel)  # The newer choice of a document holds.
        self.reader.done.connect(self._read)
        self.reader.failed.connect(self._refused)
        session.shown.connect(self._solved)

    def may_discard(self, question: str = _SAVE_CHANGES) -> bool:
        if not self.session.dirty or not self.asks:
            return True
        self.reader.cancel()  # No file may arrive while the question is open.
        box = message_box(self.window, question, QMessageBox.Icon.Question)
        box.setStandardButtons(Button.Save | Button.Discard | Button.Cancel)
        answer = box.exec()
        return self.save() if answer == Button.Save else answer == Button.Discard

    def new(
        self, reference: Truth | None = None, panel: str = "", rows: int = CLASSIC_ROWS
    ) -> bool:
        """Open an empty form, by default of the same panel. It keeps the site."""
        if not self.may_discard():
            return False
        panel = panel or self.session.document.panel
        site = self.session.sheet.settings.site
        sheet = replace(blank_sheet(panel, site, rows), reference=reference)
        self.session.open(Document({panel: sheet}, panel))
        return True

    def open_example(self, path: Path) -> None:
        if self.may_discard():
            self.session.open(read_example(path), Origin(read_from=path, inputs=(path,)))

    def open(
        self,
        path: Path | None = None,
        options: Mapping[str, Any] | None = None,
        inputs: Iterable[Path] = (),
    ) -> None:
        """Open a file in the background. `inputs` are the files that the options came from."""
        path = path or ask_open_path(self.window, "Open")
        if path is None or not self.may_discard():
            return
        given = dict(options or {})
        settings = Settings(**given)

        def reading(job: WindowJob) -> Document | Observations:
            # Every object of a catalogue is read, so that another can be picked.
            opened = open_file(path, replace(settings, object=None), job.progress)
            if isinstance(opened, Document) and given:
                return opened.with_sheet(opened.sheet.with_options(given))
            return opened

        others = tuple(one.absolute() for one in inputs if one != path)
        self._start(_Request(path.absolute(), settings, self.session.document, others), reading)

    def paste(self, source: Source) -> None:
        """Replace the rows with a pasted table, and keep the site if the table brings none."""
        old = source.settings
        settings = Settings(
            site=old.site,
            date_order=old.date_order,
            body=old.body,
            mu=old.mu,
            radius_km=old.radius_km,
        )

        def reading(job: WindowJob) -> Observations:
            return read_source(Source(source.text, settings, job.progress))

        self._start(_Request(None, settings, self.session.document), reading)

    def _start(self, request: _Request, reading: Reading) -> None:
        self._request = request
        path, settings, _, inputs = request
        stations = store.known_stations()

        def work(job: WindowJob) -> _Opened:
            on_disk = fingerprint(path) if path else ""
            opened = reading(job)
            if isinstance(opened, Document):
                return _Opened(opened, Origin(path, on_disk, inputs=inputs))
            named = any(row.station and row.lat_deg is None for row in opened.rows)
            own = replace(settings, site=None) if named and path is None else settings
            known = {} if own.site or not named else stations
            own = replace(own, stations={**known, **own.stations})
            document = document_of(opened, own, path.name if path else "")
            return _Opened(
                document, Origin(read_from=path, inputs=(*filter(None, [path]), *inputs))
            )

        self.reader.start(work)

    def _read(self, opened: _Opened) -> None:
        document, path = opened.document, self._request.path
        if path is None:  # A paste is an edit, which can be undone.
            self._ask_stations = True
            self.session.edit(document.sheet, panel=document.panel)
            return
        question = f"{path.name} has been read. Save what you typed meanwhile, before it opens?"
        if self.session.document is self._request.replaces or self.may_discard(question):
            self._ask_stations = True
            self.session.open(document, opened.origin)
            if self.asks:
                store.remember_file(path)

    @property
    def source(self) -> Path | None:
        """Return the file that the document was last saved in, or else was read from."""
        return self.session.path or self.session.origin.read_from

    def _refused(self, error: OrDetError) -> None:
        self.refusal = error
        if not self.asks:
            return
        if isinstance(error, ColumnsError) and len(error.grid.headers) > 1 and error.grid.lines:
            self._map_columns(error.grid, error.message)
        else:
            path = self._request.path
            self._say_not_opened(path.name if path else "The pasted text", error)

    def _say_not_opened(self, what: str, error: OrDetError) -> None:
        box = message_box(self.window, f"{what} was not opened. {error.message}")
        box.setStandardButtons(Button.Ok | Button.Help)
        box.setEscapeButton(Button.Ok)
        explain = partial(self.session.manual_wanted.emit, place_of(error.code))
        box.finished.connect(lambda answer: explain() if answer == Button.Help else None)
        box.open()

    def _map_columns(self, grid: Grid, why: str) -> None:
        from ordet.gui.input.mapping_dialog import MappingDialog

        request = self._request
        dialog = MappingDialog(self.window, grid, request.settings, why)

        def accepted() -> None:
            mapped, settings = dialog.mapped()

            def reading(job: WindowJob) -> Observations:
                return from_grid(mapped, Source("", settings, job.progress))

            self._start(request._replace(settings=settings), reading)

        open_modal(dialog, accepted)

    def _solved(self) -> None:
        outcome = self.session.outcome
        if self._ask_stations and (outcome.error or outcome.comparison):
            self._ask_stations = False
            if self.asks and isinstance(outcome.error, MissingSiteError) and outcome.error.stations:
                name_stations(self.window, self.session)

    def load_tle(self, as_start: bool, path: Path | None = None) -> None:
        """Load an element set to start the fit from, or any known orbit as the reference."""
        path = path or ask_open_path(self.window, "TLE or OMM" if as_start else "TLE or ephemeris")
        if path is None:
            return
        sheet = self.session.sheet
        wanted = sheet.settings.object or next(iter(self.session.outcome.objects), None)
        try:
            if as_start:
                sheet = sheet.with_settings(start=read_known_orbit(path, wanted))
            else:
                sheet = _with_reference(sheet, read_reference(path, wanted))
        except OrDetError as error:
            self._say_not_opened(path.name, error)
            return
        self.session.add_inputs(path)
        self.session.edit(sheet)

    def forget_tle(self) -> None:
        self.session.edit(_with_reference(self.session.sheet.with_settings(start=None), None))

    @property
    def name(self) -> str:
        if self.session.path:
            return self.session.path.name
        return self.session.document.title or "Untitled"

    def suggestion(self, ending: str) -> str:
        """Suggest a file name. Its ending is such as ".ordet" or "-orbit.csv"."""
        stem = self.name.rpartition(".")[0] or self.name
        safe = "".join(c if c.isalnum() or c in " -_" else "_" for c in stem)
        return f"{safe[:_LONGEST_STEM]}{ending}"

    def save(self) -> bool:
        return self.save_as(self.session.path)

    def save_as(self, path: Path | None = None) -> bool:
        path = path or ask_save_path(self.window, self.suggestion(".ordet"))
        if path is None:
            return False
        if self._has_changed_on_disk(path):
            answer = self._ask_about_change(path)
            if answer != Button.Yes:
                return answer == Button.Save and self.save_as()
        document = self.session.document
        try:
            content = document_bytes(document)
        except OrDetError as error:
            message_box(self.window, error.message).open()
            return False
        if not write_or_say(self.window, path, content, self.session.origin.inputs):
            return False
        self.session.mark_saved(document, path.absolute())
        self.recovery.keep()
        store.remember_file(path)
        return True

    def _has_changed_on_disk(self, path: Path) -> bool:
        own, known, *_ = self.session.origin
        return own is not None and is_same_file(path, own) and fingerprint(path) != known

    def _ask_about_change(self, path: Path) -> int:
        question = (
            f"{path.name} has changed on disk since this window read it, perhaps in another "
            "window. Replacing it would undo those changes."
        )
        box = message_box(self.window, question)
        box.setStandardButtons(Button.Save | Button.Yes | Button.Cancel)
        box.button(Button.Save).setText("Save &As…")
        box.button(Button.Yes).setText("&Replace")
        box.setDefaultButton(Button.Save)
        return box.exec()

    def offer_recovery(self) -> None:
        """Offer to open the unsaved work of a window that crashed."""
        copy = self.recovery.orphan()
        if copy is None:
            return
        question = "OrDet ended with work that was not saved. Open it again?"
        box = message_box(self.window, question, QMessageBox.Icon.Question)
        box.setStandardButtons(Button.Open | Button.Discard | Button.Ignore)
        box.button(Button.Ignore).setText("Later")
        box.setEscapeButton(Button.Ignore)

        def answered(answer: int) -> None:
            try:
                if answer == Button.Discard:
                    discard(copy)
                elif answer == Button.Open and self.may_discard():
                    self.recovery.restore(copy)
            except OrDetError as error:
                message_box(self.window, f"{error.message} The copy is {copy}.").open()

        box.finished.connect(answered)
        box.open()
