"""Start the window: the application object, the one exception hook, and --screenshot."""

import gc
import os
import signal
import sys
import traceback
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import TracebackType
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication, QMessageBox

from ordet.formats.atomic import write_file
from ordet.gui.parts.file_dialogs import png_of
from ordet.gui.parts.theme import apply_theme, current_theme
from ordet.gui.parts.widgets import message_box
from ordet.gui.shell.files import examples, read_example
from ordet.gui.shell.window import Window
from ordet.gui.state import store
from ordet.gui.state.background import Background
from ordet.gui.state.session import Session
from ordet.gui.views.orbit.painting import renderer
from ordet.model.errors import BadInputError, shortage
from ordet.version import __version__

# A slot waits this long for the GIL while a solver runs. Python's default is fifty times more.
_SWITCH_S = 0.0001
_PULSE_MS = 300
_LAYOUT_ROUNDS = 6  # rounds of events: a longer verdict moves the panes, layout by layout
_DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
# The garbage collector's thresholds for its three generations. They are high enough that a file
# of 100,000 rows is read without a full collection.
_LITTER_PACE = 20_000, 2, 50
_NO_DISPLAY = "There is no display to open the window on. For the command line, see ordet --help."


class _Application(QApplication):
    """The application. macOS passes it a double-clicked document as an event, not an argument."""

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
    # Garbage collection stops every thread, and by default a long file would start it many times.
    gc.set_threshold(*_LITTER_PACE)


def report_exception(
    window: Window, kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    """Save a recovery copy, tell the user of an unexpected exception, and carry on."""
    lacking = shortage(error)
    details = "" if lacking else "".join(traceback.format_exception(kind, error, trace))
    print(details, end="", file=sys.stderr)
    window.files.recovery.keep(wait=True)
    if window.files.asks and not window.findChild(QObject, "unexpected"):
        comfort = "Your work is still open, and a copy of it has been kept."
        cause = lacking.message if lacking else f"Something unexpected went wrong: {error}"
        box = message_box(window, f"{cause}\n\n{comfort}", QMessageBox.Icon.Critical)
        box.setObjectName("unexpected")
        box.setDetailedText(details)
        box.open()


def end_on_interrupt(window: Window) -> None:
    """Let Ctrl+C in a terminal end the window, and leave any unsaved work to be recovered."""

    def end(*_signal: object) -> None:
        window.files.recovery.keep(wait=True)
        window.exports.job.cancel()
        window.exports.finish()  # The one that is being written is not left half done.
        os._exit(128 + signal.SIGINT)

    signal.signal(signal.SIGINT, end)
    # Python handles a signal only while it runs, which it does not while Qt waits for events.
    pulse = QTimer(window, interval=_PULSE_MS)
    pulse.timeout.connect(lambda: None)
    pulse.start()


def wait_for_solution(window: Window) -> None:
    QApplication.processEvents()
    while any(job.busy for job in window.findChildren(Background)):
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    for _ in range(_LAYOUT_ROUNDS):
        QApplication.processEvents()


def _has_display() -> bool:
    if not sys.platform.startswith("linux"):
        return True
    return any(os.environ.get(name) for name in _DISPLAY_VARIABLES)


def _exit_status(session: Session) -> int:
    """Return 2 for input that was refused, 1 for input that gave no orbit, and 0 otherwise."""
    if session.outcome.error:
        return 2
    return 0 if session.chosen else 1


class Launch(NamedTuple):
    path: Path | None
    options: Mapping[str, Any]
    screenshot: Path | None
    size: tuple[int, int] | None
    tab: str | None
    camera: str
    jobs: int
    inputs: Sequence[Path] = ()  # every file that the command line names to be read


def open_first_document(window: Window, launch: Launch) -> None:
    """Open the document that was asked for, or else the last one used, or else an example."""
    remembers = launch.screenshot is None and not launch.options
    path = launch.path or (store.last_document() if remembers else None)
    if path in examples():
        window.files.open_example(path)
    elif path:
        window.files.new()
        window.files.open(path, launch.options, launch.inputs)
    else:
        example = read_example(examples()[0])
        window.session.open(example.with_sheet(example.sheet.with_options(launch.options)))


def open_window(launch: Launch) -> int:
    screenshot = launch.screenshot
    if not _has_display():
        if screenshot is None:
            raise BadInputError(_NO_DISPLAY)
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    app = _Application(["ordet"])
    set_up(app)
    store.share_stations()
    Background.processes = launch.jobs
    window = app.window = Window()
    unexpected: list[BaseException] = []

    def hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        unexpected[:] = [error]
        report_exception(window, kind, error, trace)

    sys.excepthook = hook
    end_on_interrupt(window)
    window.files.asks = screenshot is None
    window.orbits.rig.pick(launch.camera, smoothly=False)
    open_first_document(window, launch)
    if screenshot is None:
        window.show_as_last_time()
    if launch.size:
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.resize(*launch.size)
    if launch.tab:
        window.workspace.open(launch.tab)
    if screenshot is None:
        window.files.offer_recovery()
        return app.exec()
    window.show()
    wait_for_solution(window)
    image = window.grab().toImage()
    image.setText("3D", "2D fallback" if isinstance(renderer(), str) else "OpenGL")
    picture = png_of(image)
    refusal = window.files.refusal
    window.close()
    if refusal or unexpected:
        raise refusal or unexpected[0]
    write_file(screenshot, picture)
    return _exit_status(window.session)
