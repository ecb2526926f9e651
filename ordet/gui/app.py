"""Start the window: the application object, the one exception hook, and --screenshot."""

import os
import sys
import traceback
from collections.abc import Mapping
from pathlib import Path
from types import TracebackType
from typing import Any

from PySide6.QtCore import QEvent, QEventLoop, QObject
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication, QMessageBox

from ordet.formats.atomic import write_file
from ordet.gui.parts.file_dialogs import png_of
from ordet.gui.parts.theme import apply_theme, current_theme
from ordet.gui.parts.widgets import message_box
from ordet.gui.shell.files import examples, read_example
from ordet.gui.shell.window import Window
from ordet.gui.state.background import Background
from ordet.model.errors import BadInputError
from ordet.version import __version__

_SWITCH_S = 0.0005  # every Python slot waits this long for a solver that is running; the default is ten times more


class _Application(QApplication):
    """macOS hands over a double-clicked document as an event, not as an argument."""

    window: Window | None = None

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and self.window:
            self.window.files.open(Path(event.file()))
        return super().event(event)


def set_up(app: QApplication) -> None:
    app.setOrganizationName("OrDet")
    app.setApplicationName("OrDet")
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("ordet")
    app.setStyle("Fusion")
    apply_theme(current_theme())
    sys.setswitchinterval(_SWITCH_S)


def report_exception(
    window: Window, kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    """Keep the work, say what happened, and go on."""
    details = "".join(traceback.format_exception(kind, error, trace))
    print(details, file=sys.stderr)
    window.files.recovery.keep(wait=True)
    if window.files.asks and not window.findChild(QObject, "unexpected"):
        text = f"Something unexpected went wrong: {error}\n\nYour work is still open, and a copy of it has been kept."
        box = message_box(window, text, QMessageBox.Icon.Critical)
        box.setObjectName("unexpected")
        box.setDetailedText(details)
        box.open()


def wait_for_solution(window: Window) -> None:
    QApplication.processEvents()
    while any(job.busy for job in window.findChildren(Background)):
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    QApplication.processEvents()


def open_window(
    path: Path | None, options: Mapping[str, Any], screenshot: Path | None, tab: str
) -> int:
    if sys.platform.startswith("linux") and not any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    ):
        if screenshot is None:
            raise BadInputError(
                "There is no display to open the window on. For the command line, see ordet --help."
            )
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    app = _Application(["ordet"])
    set_up(app)
    window = app.window = Window()
    unexpected: list[BaseException] = []

    def hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        unexpected[:] = [error]
        report_exception(window, kind, error, trace)

    sys.excepthook = hook
    window.files.asks = screenshot is None
    window.tabs.setCurrentWidget(getattr(window, tab))
    if path:
        window.files.new()
        window.files.open(path, options)
    else:
        example = read_example(examples()[0])
        window.session.open(example.with_sheet(example.sheet.with_options(options)))
    if screenshot is None:
        window.restore_layout()
        window.show()
        window.files.offer_recovery()
        return app.exec()
    window.show()
    wait_for_solution(window)
    picture = png_of(window)
    refusal = window.files.refusal
    window.close()
    if refusal or unexpected:
        raise refusal or unexpected[0]
    write_file(screenshot, picture)
    return 2 if window.session.outcome.error else 0 if window.session.chosen else 1
