"""File > Export and Copy TLE. The slow part of each runs off the GUI thread."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from ordet.formats.atomic import write_file
from ordet.gui.parts.file_dialogs import ask_save_path
from ordet.gui.parts.widgets import message_box
from ordet.gui.shell.files import Files
from ordet.gui.state.background import Background, Job
from ordet.model.solution import Comparison, Solution


class Exports(QObject):
    said = Signal(str)

    def __init__(self, window: QWidget, files: Files) -> None:
        super().__init__(window)
        self.window = window
        self.files = files
        self.session = files.session
        self.job = Background(self)
        self.job.done.connect(self._done)
        self.job.failed.connect(lambda error: message_box(window, error.message).open())

    def _done(self, result: tuple[str, str]) -> None:
        remark, for_clipboard = result
        if for_clipboard:
            QGuiApplication.clipboard().setText(for_clipboard)
        self.said.emit(remark)

    def _solved(self) -> tuple[Comparison, Solution] | None:
        """Only a finished solution of the rows as they stand is exported."""
        if self.session.comparison and self.session.chosen and not self.session.solver.busy:
            return self.session.comparison, self.session.chosen
        message_box(
            self.window,
            "Wait for the solution, or stop it, first."
            if self.session.solver.busy
            else "There is no orbit to export.",
        ).open()
        return None

    def _write(
        self, ending: str, path: Path | None, make: Callable[[Path], tuple[str | bytes, str]]
    ) -> None:
        if path := path or ask_save_path(self.window, self.files.suggestion(ending)):

            def work(_job: Job) -> tuple[str, str]:
                content, remark = make(path)
                write_file(path, content)
                return f"Wrote {path.name}. {remark}", ""

            self.job.start(work)

    def orbit(self, kind: str, path: Path | None = None) -> None:
        from ordet.formats.export import EXPORTS

        if solved := self._solved():
            self._write(kind, path, lambda _path: EXPORTS[kind](*solved))

    def copy_tle(self) -> None:
        from ordet.formats.export import EXPORTS

        def work(_job: Job) -> tuple[str, str]:
            text, remark = EXPORTS["tle"](*solved) if solved else ("", "")
            return f"Copied. {remark}", text

        if solved := self._solved():
            self.job.start(work)

    def report(self, ending: str, path: Path | None = None) -> None:
        from ordet.report.worked import report_writer, worked_solution

        look = self.session.look
        reference = self.session.outcome.reference
        name = self.files.name
        if solved := self._solved():

            def make(path: Path) -> tuple[bytes, str]:
                page = worked_solution(
                    solved[0],
                    name,
                    orbit=look.orbit,
                    canonical=look.canonical,
                    every_method=look.every_method,
                    reference=reference,
                )
                return report_writer(path)(page), ""

            self._write(ending, path, make)

    def picture(self, png: bytes, path: Path | None = None) -> None:
        self._write("png", path, lambda _path: (png, ""))
