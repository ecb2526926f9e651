import os
import subprocess
import sys
import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from ordet.gui.shell.files import examples
from ordet.gui.views import orbit_view
from ordet.gui.views.globe_gl import renderer
from tests.adapter.test_running import hold
from tests.support import ROOT


def count(pixels, colour):
    return int((np.abs(pixels - list(bytes.fromhex(colour[1:]))).max(axis=-1) < 12).sum())


def land(pixels):
    red, green, blue = np.moveaxis(pixels, -1, 0)
    return (red > 70) & (red > green) & (green > blue) & (blue > 0.55 * red)


def test_the_globe_and_every_coinciding_orbit_are_in_the_pixels(user):
    pixels = user.pixels()
    assert not isinstance(renderer(), str)
    assert land(pixels).sum() > 3000
    assert all(count(pixels, one.colour) > 80 for one in user.window.elements.columns)


def test_without_opengl_the_same_globe_is_drawn(user, monkeypatch):
    with_gl = land(user.pixels())
    monkeypatch.setattr(orbit_view, "renderer", lambda: "there is none")
    user.window.orbits.view._globe = None, None
    assert (land(user.pixels()) & with_gl).sum() > 0.85 * with_gl.sum()


@pytest.mark.parametrize(
    "variable",
    [{}, {"QT_XCB_GL_INTEGRATION": "none"}, {"DISPLAY": ""}],
    ids=["gl", "no gl", "no display"],
)
def test_screenshot(tmp_path, variable):
    from PIL import Image

    env = os.environ | variable | {"XDG_CONFIG_HOME": str(tmp_path), "XDG_DATA_HOME": str(tmp_path)}
    command = [sys.executable, "-m", "ordet", examples()[3], "--screenshot", tmp_path / "shot.png"]
    subprocess.run(command, cwd=ROOT, env=env, check=True, timeout=120)
    with Image.open(tmp_path / "shot.png") as image:
        assert land(np.asarray(image.convert("RGB")).astype(int)[:360, 640:]).sum() > 2000


def test_turning_zooming_playing_and_resetting(user):
    view = user.window.orbits.view
    first = user.pixels()
    for key in (Qt.Key.Key_Left, Qt.Key.Key_Plus):
        before = user.pixels()
        user.qtbot.keyClick(view, key)
        assert (user.pixels() != before).mean() > 0.05
    user.click(user.window.orbits.play)
    user.qtbot.waitUntil(lambda: view.t_s > 100)
    user.menu("View", "Reset")
    assert (user.pixels() == first).all()


def test_pointing_at_an_element_lights_up_its_geometry(user):
    table = user.window.elements.table
    assert count(user.pixels(), "#FFE14D") < 30
    node_row = QPoint(20, table.rowViewportPosition(3) + 4)
    user.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=node_row)
    assert user.window.orbits.view.highlight.marks[0].label.startswith("Ω = ")
    assert count(user.pixels(), "#FFE14D") > 300


def test_picking_an_orbit_and_settling_with_a_fourth_row(user):
    user.menu("Examples", "Two orbits")
    orbits = user.window.verdict.orbits
    assert "2 different orbits" in user.verdict
    assert "below the surface" in orbits.item(2).text()
    first = user.element("a_km", "Gauss")
    orbits.setCurrentRow(1)
    assert user.element("a_km", "Gauss") < 0.7 * first
    user.table.selectRow(3)
    user.menu("Edit", "Leave Out or Use")
    assert "different orbits" not in user.verdict
    assert "misses row" in orbits.item(1).text()


def test_a_method_that_failed_says_why_in_its_column(user):
    user.menu("Examples", "revolutions apart")
    gauss, gibbs = user.window.elements.columns[:2]
    assert gauss.message == user.window.elements.table.item(0, 0).text() != ""
    assert gibbs.caption == "positions from the search"


def test_a_residual_selects_its_row_and_a_blunder_can_be_put_back(user):
    user.menu("Examples", "Two nights")
    user.menu("View", "Residuals")
    tab = user.window.residuals
    blunder = next(one for one in tab.series if one.name() == "rejected").points()[0]
    at = tab.plot.mapFromScene(tab.plot.getViewBox().mapViewToScene(blunder.pos()))
    user.qtbot.mouseClick(tab.plot.viewport(), Qt.MouseButton.LeftButton, pos=at)
    assert user.table.selected_rows() == [4]
    user.click(tab.put_back)
    assert 5 not in user.window.session.chosen.rejected_rows


def test_the_map_and_the_passes(user):
    user.menu("View", "Map")
    assert "30." in user.window.map.words.text()
    user.menu("View", "Passes")
    assert user.window.passes.table.rowCount() > 3
    user.menu("Examples", "State: position")
    assert "needs a date" in user.window.passes.note.text()


def test_a_study_is_plotted_saved_and_cancelled(user, tmp_path):
    user.menu("Tools", "Studies")
    dialog = user.dialog()
    assert len(dialog.plot.listDataItems()) >= 6
    dialog.save("csv", tmp_path / "study.csv")
    dialog.save("png", tmp_path / "study.png")
    assert (tmp_path / "study.csv").read_text().startswith("x,method,a_error_percent")
    assert (tmp_path / "study.png").read_bytes().startswith(b"\x89PNG")
    dialog.study.setCurrentText("Noise")
    dialog.run()
    dialog.stop.click()
    assert not dialog.job.busy


def test_the_manual_and_the_credits_ship(user):
    assert "Examples" in user.window.show_dialog("manual").page.toPlainText()
    assert "NASA" in user.window.show_dialog("about").text.toPlainText()
    assert "μ = 398600.4418" in user.window.show_dialog("assumptions").text.text()


def test_every_example_fits_a_small_screen(user):
    for path in examples():
        user.window.files.open_example(path)
        user.wait()
        assert (user.window.width(), user.window.height()) == (1280, 720), path.name
        assert user.window.note.text().count(". ") >= 1


def test_a_column_fills_while_another_method_is_still_at_work(user, monkeypatch):
    go_on = threading.Event()
    hold(monkeypatch, "lambert", lambda: go_on.wait(30))
    tab = user.window.elements
    user.window.session.set(sigma_arcsec=7.0)
    try:
        captions = ["rows 1, 2, 3", "positions from Gauss", "working…"]
        user.qtbot.waitUntil(lambda: [one.caption for one in tab.columns[:3]] == captions)
    finally:
        go_on.set()
    user.wait()
    assert user.element("a_km", "Lambert") == user.element("a_km", "Gauss")


def test_a_bug_is_in_the_verdict_and_its_traceback_can_be_copied(user, monkeypatch, bugs):
    details = user.window.verdict.details
    assert not details.isVisible()
    hold(monkeypatch, "laplace", lambda: 1 / 0)
    user.window.session.set(sigma_arcsec=7.0)
    user.wait()
    assert "Laplace broke down" in user.verdict
    user.click(details)
    assert "Traceback" in QApplication.clipboard().text()
    assert "ZeroDivisionError" in bugs.pop()
