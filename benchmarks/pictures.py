"""Makes every picture of the manual: `python -m benchmarks.pictures`.

It takes the paths of docs/first-orbit.md in the real window, with the rows that the page prints.
"""

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

from PySide6.QtCore import QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

from benchmarks.plots import draw_plots
from ordet.assets import MANUAL
from ordet.gui.app import set_up, wait_for_solution
from ordet.gui.input.site_bar import SiteBar
from ordet.gui.input.station_dialog import StationDialog
from ordet.gui.shell.files import examples, read_example
from ordet.gui.shell.window import SMALLEST_SCREEN, Window

_SETTLE_MS = 600  # for the camera to arrive, and the panes to take their places
_PNG_TIGHTEST = 0


def _printed_rows(heading: str) -> str:
    page = (MANUAL / "first-orbit.md").read_text(encoding="utf-8")
    return re.findall(r"```text\n(.*?)```", page.partition(f"## {heading}\n")[2], re.S)[0]


def _new(window: Window) -> None:
    window.files.asks = False  # whether to save
    window.files.new()
    window.files.asks = True


def _open_example(window: Window, title: str) -> None:
    _new(window)
    window.files.open_example(next(one for one in examples() if title in read_example(one).title))


def _choose(choice: QComboBox, text: str) -> None:
    choice.setCurrentIndex(choice.findText(text))
    choice.activated.emit(choice.currentIndex())


def _type_site(bar: SiteBar, *texts: str) -> None:
    for field, text in zip(bar.fields, texts, strict=True):
        if text:
            field.selectAll()
            QTest.keyClicks(field, text)


def _paste(window: Window, text: str) -> None:
    QApplication.clipboard().setText(text)
    window.inputs.table.paste()
    wait_for_solution(window)


def _shown(window: Window, tab: str, name: str) -> str:
    wait_for_solution(window)
    window.workspace.open(tab)
    wait_for_solution(window)
    return name


# Each path stops, with the name of a picture, wherever the window is as that picture shows it.
def opening(window: Window) -> Iterator[str]:
    window.files.open_example(examples()[0])
    yield _shown(window, "3d", "window")


def homework(window: Window) -> Iterator[str]:
    _new(window)
    inputs = window.inputs
    _choose(inputs.form, "RA and Dec")
    _choose(inputs.clock, "Time, sidereal angle")
    _type_site(inputs.site, "40", "", "1000")
    inputs.table.setCurrentIndex(inputs.table.table.cell(0, "t_s"))
    _paste(window, _printed_rows("Homework"))
    yield _shown(window, "steps", "first-homework")


def night(window: Window) -> Iterator[str]:
    _new(window)
    _paste(window, _printed_rows("A night's sightings"))
    (dialog,) = window.findChildren(StationDialog)
    _type_site(dialog.bars["9001"], "48", "11", "500")
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    yield _shown(window, "residuals", "first-residuals")
    yield _shown(window, "predict", "first-predict")


def comparing(window: Window) -> Iterator[str]:
    _open_example(window, "Which method?")
    yield _shown(window, "compare", "first-compare")


def take_screenshots(own_folder: Path) -> None:
    """With settings of its own, so that the user's stations and theme are not seen or changed."""
    patch("ordet.formats.saved_stations.stations_file", lambda: own_folder / "stations").start()
    patch("ordet.gui.state.recovery.recovery_folder", lambda: own_folder / "recovery").start()
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(own_folder))
    set_up(QApplication(["ordet"]))
    window = Window()
    window.resize(SMALLEST_SCREEN)
    window.show()
    for path in (opening, homework, night, comparing):
        for name in path(window):
            QTest.qWait(_SETTLE_MS)
            if not window.grab().save(str(MANUAL / f"{name}.png"), quality=_PNG_TIGHTEST):
                raise OSError(f"{name}.png could not be written in {MANUAL}.")
            print(f"{name}: {window.verdict.verdict.text()}")
    window.files.asks = False
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        take_screenshots(Path(folder))
    draw_plots()
