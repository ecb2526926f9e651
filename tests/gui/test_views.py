import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from ordet.gui.shell.files import examples
from tests.adapter.test_running import hold


def test_picking_an_orbit_and_settling_with_a_fourth_row(user):
    user.menu("Examples", "Two orbits")
    orbits = user.window.verdict.orbits
    assert "2 different orbits" in user.verdict
    user.click(orbits.fold)
    assert "below the surface" in orbits.item(3).text()
    first = user.element("a_km", "Gauss")
    orbits.setCurrentRow(2)
    assert user.element("a_km", "Gauss") < 0.7 * first
    user.table.selectRow(3)
    user.menu("Edit", "Leave Out or Use")
    assert "different orbits" not in user.verdict
    assert "misses row" in orbits.item(1).text()


def test_a_method_that_failed_says_why_in_its_column(user):
    user.menu("Examples", "revolutions apart")
    gauss, gibbs = user.window.elements.columns[:2]
    assert user.window.elements.table.item(0, 0).text().splitlines()[0] == gauss.message != ""
    assert gibbs.caption == "positions from the search"


def test_a_residual_selects_its_row_and_an_outlier_can_be_put_back(user):
    user.menu("Examples", "Two nights")
    user.menu("View", "Residuals")
    tab = user.window.residuals
    outlier = next(one for one in tab.series if one.name() == "rejected").points()[0]
    at = tab.plot.mapFromScene(tab.plot.getViewBox().mapViewToScene(outlier.pos()))
    user.qtbot.mouseClick(tab.plot.viewport(), Qt.MouseButton.LeftButton, pos=at)
    assert user.table.selected_rows() == [4]
    user.click(tab.put_back)
    assert 5 not in user.window.session.chosen.rejected_rows


def test_the_map_and_the_passes(user):
    user.menu("View", "Map")
    assert "30." in user.window.map.words.text()
    user.menu("View", "Passes")
    assert user.window.passes.table.rowCount() > 3
    user.menu("Examples", "elements from a state")
    assert not user.window.passes.isVisible()  # The state has no date.


def test_the_manual_and_the_credits_ship(user):
    assert "Homework" in user.window.show_dialog("manual").page.toPlainText()
    assert "NASA" in user.window.show_dialog("about").text.toPlainText()
    assert "μ = 398600.4418" in user.window.show_dialog("assumptions").text.text()


@pytest.mark.slow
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
    assert user.element("a_km", "Lambert") == pytest.approx(user.element("a_km", "Gauss"), rel=0.05)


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
