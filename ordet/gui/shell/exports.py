"""File > Export and Copy TLE. The slow part of each runs off the GUI thread."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, QSize, Signal
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QDialog, QSpinBox, QWidget

from ordet.adapter.solution import Comparison, Solution
from ordet.formats.atomic import refuse_inputs, write_file
from ordet.gui.parts.file_dialogs import ask_save_path, png_of
from ordet.gui.parts.widgets import across, down, label, message_box, ok_or_cancel, open_modal
from ordet.gui.shell.files import Files
from ordet.gui.state.background import Background, WindowJob
from ordet.gui.views.orbit.view import OrbitView
from ordet.model.errors import OrDetError
from ordet.report.predictions import basis_words

if TYPE_CHECKING:
    from ordet.formats.exports.choices import Choices

_SIDES_PX = (64, 16000)  # the largest takes a gigabyte
_ENLARGED = 2  # the default enlargement, which is enough for a slide or a page


class PictureDialog(QDialog):
    """A dialog that asks how large a picture of the 3D view is to be."""

    def __init__(self, parent: QWidget, on_screen: QSize) -> None:
        super().__init__(parent)
        self.setWindowTitle("Save the 3D View")
        self.across, self.down = QSpinBox(suffix=" px"), QSpinBox(suffix=" px")
        for box, side in ((self.across, on_screen.width()), (self.down, on_screen.height())):
            box.setRange(*_SIDES_PX)
            box.setValue(_ENLARGED * side)
        sizes = across(
            label("&Width", self.across), self.across, label("&Height", self.down), self.down
        )
        about = label("Lines and labels grow with the picture.")
        self.setLayout(down(sizes, about, ok_or_cancel(self), margin=12))


class _Solved(NamedTuple):
    comparison: Comparison
    chosen: Solution


class _Done(NamedTuple):
    remark: str
    for_clipboard: str = ""


_Maker = Callable[[Path], tuple[str | bytes, str]]  # gives a file's content, and a remark on it


def _exported(kind: str, solved: _Solved, choices: "Choices | None" = None) -> tuple[str, str]:
    from ordet.formats.exports.table import EXPORTS

    text, remark = EXPORTS[kind](*solved, choices)
    return text, f"{basis_words(*solved)} {remark}".strip()


class Exports(QObject):
    said = Signal(str)

    def __init__(self, window: QWidget, files: Files) -> None:
        super().__init__(window)
        self.window = window
        self.files = files
        self.session = files.session
        self.job = Background(self)
        self.job.done.connect(self._done)
        self.job.failed.connect(self._failed)
        self._failures = 0

    def _failed(self, error: OrDetError) -> None:
        self._failures += 1
        message_box(self.window, getattr(error, "reason", error.message)).open()

    def finish(self) -> bool:
        """Wait for the exports that are under way, and say whether they all succeeded."""
        before = self._failures
        self.job.finish()
        return self._failures == before

    def _done(self, done: _Done) -> None:
        if done.for_clipboard:
            QGuiApplication.clipboard().setText(done.for_clipboard)
        self.said.emit(done.remark)

    def _solved(self) -> _Solved | None:
        """Return the finished solution of the rows as they stand, or say why there is none."""
        session = self.session
        if session.solver.busy:
            why_not = "Wait for the solution, or stop it, first."
        elif session.comparison and session.chosen:
            return _Solved(session.comparison, session.chosen)
        else:
            why_not = "There is no orbit to export."
        message_box(self.window, why_not).open()
        return None

    def _write(self, ending: str, path: Path | None, make: _Maker) -> None:
        path = path or ask_save_path(self.window, self.files.suggestion(ending))
        if path is None:
            return

        inputs = self.session.origin.files

        def work(_job: WindowJob) -> _Done:
            refuse_inputs(path, inputs)
            content, remark = make(path)
            write_file(path, content)
            return _Done(f"Wrote {path.name}. {remark}")

        self.job.add(work)

    def ask_for_orbit(self, kind: str) -> None:
        """Ask for an export's epoch and frame, and then for its file. Undated rows have neither."""
        from ordet.gui.shell.export_dialog import ExportDialog

        if not (solved := self._solved()):
            return
        if solved.chosen.time is None:
            self.orbit(kind)
            return
        dialog = ExportDialog(self.window, kind, *solved)
        open_modal(dialog, lambda: self.orbit(kind, None, dialog.choices))

    def orbit(self, kind: str, path: Path | None = None, choices: "Choices | None" = None) -> None:
        if solved := self._solved():
            self._write(f"-orbit.{kind}", path, lambda _path: _exported(kind, solved, choices))

    def residuals(self, path: Path | None = None) -> None:
        if solved := self._solved():
            self._write("-residuals.csv", path, lambda _path: _exported("residuals", solved))

    def copy_tle(self) -> None:
        solved = self._solved()
        if solved is None:
            return

        def work(_job: WindowJob) -> _Done:
            text, remark = _exported("tle", solved)
            return _Done(f"Copied. {remark}", for_clipboard=text)

        self.job.add(work)

    def report(self, ending: str, path: Path | None = None) -> None:
        from ordet.report.worked import report_writer, worked_solution

        look = self.session.look
        reference = self.session.outcome.reference
        name = self.files.name
        if solved := self._solved():

            def make(path: Path) -> tuple[bytes, str]:
                page = worked_solution(
                    solved.comparison,
                    name,
                    orbit=look.orbit,
                    canonical=look.canonical,
                    every_method=look.every_method,
                    reference=reference,
                )
                return report_writer(path)(page), ""

            self._write(f".{ending}", path, make)

    def ask_for_picture(self, view: OrbitView) -> None:
        dialog = PictureDialog(self.window, view.size())

        def accepted() -> None:
            self.picture(view.picture(dialog.across.value(), dialog.down.value()))

        open_modal(dialog, accepted)

    def picture(self, image: QImage, path: Path | None = None) -> None:
        self._write(".png", path, lambda _path: (png_of(image), ""))
