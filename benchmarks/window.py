"""What a user of the window waits for. It needs a display, and Linux for the figure of memory."""

import os
import resource
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from benchmarks.rows import ELEMENTS, one_pass
from benchmarks.timing import process_seconds, row, seconds
from ordet.formats.tables.csv_writer import observations_csv
from ordet.gui.app import set_up, wait_for_solution
from ordet.gui.shell.files import examples
from ordet.gui.shell.window import Window
from ordet.twobody.vectors import unit

BARE = """
import sys, pyqtgraph as pg, pyqtgraph.opengl as gl
app = pg.mkQApp(); view = gl.GLViewWidget(); view.addItem(gl.GLGridItem())
view.resize(1280, 720); view.show()
app.processEvents(); view.grab().save(sys.argv[1])
"""


def launch(folder: str) -> None:
    command = ["-m", "ordet", "--screenshot", f"{folder}/ours.png"]
    bare, ours = process_seconds(["-c", BARE, f"{folder}/bare.png"], command)
    row(
        "From launch to the solved example, saved as a picture",
        f"{ours:.2f} s against {bare:.2f} s: {ours / bare:.2f}×",
        "1.5× a bare pyqtgraph 3D window",
        ours <= 1.5 * bare,
    )


def resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 2**20


def edits(window: Window) -> None:
    """Each time runs from the edit until the table is painted with the result."""
    table = window.inputs.table.table
    shown = list[float]()
    waits = []
    memory = {}

    def painted() -> None:
        window.elements.table.viewport().repaint()
        shown.append(time.perf_counter())

    window.session.shown.connect(painted)
    for k in range(1, 1001):
        shown.clear()
        start = time.perf_counter()
        table.setData(table.cell(0, "az_deg"), f"{213.4 + k / 50_000:.5f}")
        wait_for_solution(window)
        waits.append((1e3 * (shown[0] - start), 1e3 * (shown[-1] - start)))
        memory[k] = resident_mb()
    window.session.shown.disconnect(painted)
    classic, whole = (statistics.median(times) for times in zip(*waits, strict=True))
    row("From an edit to the three columns", f"{classic:.0f} ms", "30 ms", classic <= 30)
    row("From an edit to the full search", f"{whole:.0f} ms", "60 ms", whole <= 60)
    row(
        "Memory after 500 and after 1,000 edits",
        f"{memory[500]:.0f} MB and {memory[1000]:.0f} MB",
        "400 MB, not growing",
        memory[1000] < min(400, memory[500] + 3),
    )


def dragging(window: Window) -> None:
    """Each time runs from a move of the pointer until the 3D view is painted with the result."""
    canvas, shown, waits = window.sky.canvas, list[float](), []
    sky = canvas.sky
    assert sky is not None

    def painted() -> None:
        window.orbits.view.repaint()
        shown.append(time.perf_counter())

    window.session.shown.connect(painted)
    canvas.dragging.begin(sky, 2)
    for k in range(1, 101):
        shown.clear()
        start = time.perf_counter()
        canvas.dragging.move(unit(sky.directions[1] + [0, 0, 2e-5 * k]), 1e-6)
        wait_for_solution(window)
        waits.append(1e3 * (shown[0] - start))
    canvas.dragging.cancel()
    wait_for_solution(window)
    window.session.shown.disconnect(painted)
    wait = statistics.median(waits)
    row("From dragging a sighting to the redrawn orbit", f"{wait:.0f} ms", "33 ms", wait <= 33)


def long_file(window: Window, path: Path) -> None:
    """A timer that should beat every 20 ms shows how long the window is frozen."""
    beats, columns_at = [time.perf_counter()], list[float]()
    heart = QTimer(interval=20)
    heart.timeout.connect(lambda: beats.append(time.perf_counter()))

    def shown() -> None:
        if window.session.chosen:
            columns_at.append(time.perf_counter())

    window.session.shown.connect(shown)
    heart.start()
    window.files.open(path)
    wait_for_solution(window)
    heart.stop()
    usable_s, frozen_s = columns_at[0] - beats[0], float(np.diff(beats).max())
    measured = f"{usable_s:.1f} s, and {beats[-1] - beats[0]:.1f} s to the fit"
    row("100,000 rows, from opening to the table and the columns", measured, "5 s", usable_s < 5)
    row("The window's longest pause meanwhile", f"{frozen_s:.2f} s", "0.2 s", frozen_s < 0.2)


def frames(window: Window, size: str) -> None:
    window.resize(*map(int, size.split("×")))
    wait_for_solution(window)
    view = window.orbits.view

    def frame() -> None:
        view.rig.steer(view.camera.turned(0.02, 0.0))
        window.orbits.slider.setValue(window.orbits.slider.value() + 5)
        QApplication.processEvents()

    rate = 1 / seconds(frame, 150)
    work = f"Turning the globe and playing the orbit, at {size}"
    row(work, f"{rate:.0f} frames a second", "30", rate >= 30)


def idling() -> None:
    idle = QEventLoop()
    for _ in range(2):  # the first wait lets the last edit's recovery copy be written
        before = time.process_time()
        QTimer.singleShot(2000, idle.quit)
        idle.exec()
    busy_ms = 1e3 * (time.process_time() - before)
    row("Processor time in 2 s of idling", f"{busy_ms:.1f} ms", "none", busy_ms < 5)


with tempfile.TemporaryDirectory() as temporary:
    os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_DATA_HOME"] = temporary
    launch(temporary)
    set_up(app := QApplication([]))
    opened = Window()
    opened.files.asks = False
    opened.files.open_example(examples()[1])
    opened.show()
    wait_for_solution(opened)
    edits(opened)
    dragging(opened)
    frames(opened, "1280×720")
    frames(opened, "1920×1080")
    idling()
    (table := Path(temporary) / "long.csv").write_text(
        observations_csv(one_pass(100_000, ELEMENTS))
    )
    long_file(opened, table)
    opened.close()
