"""The Compare tab. The first tests are the steps of "Choosing a method" in docs/classroom.md."""

import re
import threading

import pytest
from PySide6.QtCore import Qt

from ordet.gui.views.compare import tab as compare_tab
from ordet.tools.compare.run import QUICK, Rules, compare_methods

pytestmark = pytest.mark.slow  # each goes through a whole piece of work in the window


@pytest.fixture
def runs(monkeypatch):
    """The comparisons that were begun. Of the slow searches, they run none."""
    begun = []

    def quickly(comparison, known, rules=None, job=None):
        begun.append(rules)
        few = Rules(methods=QUICK.methods, draws=20, most_runs=2 if rules else 20)
        return compare_methods(comparison, known, few, job)

    monkeypatch.setattr(compare_tab, "compare_methods", quickly)
    return begun


def open_on(user, example):
    user.menu("Examples", example)
    user.menu("View", "Compare")
    user.wait()
    return user.window.compare


@pytest.fixture
def tab(user, runs):
    return open_on(user, "Which method?")


def figure(tab, title, column=1):
    (item,) = tab.table.findItems(title, Qt.MatchFlag.MatchExactly)
    return float(tab.table.item(item.row(), column).text().replace(",", ""))


def click_point(user, method, place):
    plots = user.window.compare.plots
    in_scene = plots.errors.getViewBox().mapViewToScene(plots.points[method, place])
    at = plots.errors.mapFromScene(in_scene)
    user.qtbot.mouseClick(plots.errors.viewport(), Qt.MouseButton.LeftButton, pos=at)
    user.wait()


def test_step_1_the_tab_shows_the_crossing(user, tab):
    assert re.search(r"Herrick-Gibbs is better than Gibbs below about [23]\d°", tab.sentence.text())
    heights = {key: point.y() for key, point in tab.plots.points.items()}
    assert heights["herrick-gibbs", 0] < heights["gibbs", 0]
    assert heights["herrick-gibbs", 4] > heights["gibbs", 4]
    assert (user.window.width(), user.window.height()) == (1280, 720)


def test_step_2_a_click_hands_over_a_triple_and_runs_nothing_again(user, tab, runs):
    before = len(runs)
    click_point(user, "gibbs", 0)
    first, middle, last = triple = user.window.session.sheet.settings.triple
    assert (middle - first, last - middle) == (1, 1)
    assert figure(tab, "Gibbs") > 5 * figure(tab, "Herrick-Gibbs")
    user.menu("View", "Elements")
    (gibbs,) = (one for one in user.window.elements.columns if one.title == "Gibbs")
    assert gibbs.solution.rows == triple
    user.menu("Edit", "Undo")
    user.menu("View", "Compare")
    assert user.window.session.sheet.settings.triple is None
    assert (len(runs), tab.table.isVisible()) == (before, True)


def test_step_3_on_a_long_arc_herrick_gibbs_strays_further(user, tab):
    user.choose(tab.arc, "step 1)")
    user.choose(tab.arc, "51°")
    assert figure(tab, "Herrick-Gibbs") > 20 * figure(tab, "Gibbs")
    distance_km = tab.result.drifts[tab.arc.value].distance_km
    assert distance_km["herrick-gibbs"][-1] > 200 > 20 > distance_km["gibbs"][-1]


def test_step_4_angles_alone_fix_the_position_worse(user, tab):
    user.choose(tab.quantity, "position")
    assert "position" in tab.plots.errors.getAxis("left").labelText
    assert tab.plots.points["gauss", 0].y() - tab.plots.points["gibbs", 0].y() > 3  # powers of ten
    assert "From angles alone, Gauss" in tab.sentence.text()


def test_step_5_three_sightings_are_compared_on_noise_draws(user, runs):
    tab = open_on(user, "pass over Cairo")
    assert "draws" in tab.about.text()
    assert figure(tab, "Gauss") == figure(tab, "Gibbs") < figure(tab, "Gauss series") / 10
    user.menu("View", "Elements")
    user.tick(user.window.elements.controls.columns, "from Gauss series")
    user.menu("View", "Compare")
    assert figure(tab, "Gauss") < figure(tab, "Gibbs") / 5


def test_it_exports_what_it_shows(user, runs, tmp_path):
    tab = open_on(user, "eleven rows")
    user.choose(tab.quantity, "position")
    for kind in ("csv", "png", "svg"):
        tab.save(kind, tmp_path / f"out.{kind}")
    assert (tmp_path / "out.csv").read_text().startswith("method,step,arc_deg")
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")
    assert "Error in position" in (tmp_path / "out.svg").read_text(encoding="utf-8")


def test_it_works_only_while_it_is_seen_and_the_rows_are_new(user, runs):
    tab = open_on(user, "eleven rows")
    user.menu("View", "All Digits")
    user.menu("View", "Map")
    user.window.session.set(sigma_arcsec=20.0)
    user.wait()
    assert runs == [QUICK, None]
    user.menu("View", "Compare")
    assert runs == [QUICK, None, QUICK, None]
    user.window.files.asks = False  # whether to save the new accuracy
    user.menu("Examples", "elements from a state")
    assert "takes three" in tab.sentence.text()
    assert not tab.table.isVisible()


def test_it_can_be_cancelled_and_stops_when_it_is_hidden(user, monkeypatch):
    def endless(_comparison, _known, job):
        while True:
            job.progress(0.5)
            threading.Event().wait(0.01)

    monkeypatch.setattr(compare_tab, "_work", endless)
    tab, workspace = user.window.compare, user.window.workspace
    workspace.open("compare")
    user.qtbot.waitUntil(lambda: tab.bar.value() == 50)
    user.click(tab.stop)
    user.menu("View", "All Digits")
    assert "cancelled" in tab.sentence.text()
    tab.again.click()
    assert tab.job.busy
    workspace.open("map")
    assert not tab.job.busy


def test_no_axis_label_is_clipped_where_room_is_short(user, runs, qtbot):
    user.menu("View", "Presentation")
    tab = open_on(user, "Two nights")
    qtbot.wait(50)  # for the panes to take their places
    for plot in (tab.plots.errors, tab.plots.drift):
        assert plot.getViewBox().height() > 4 * tab.fontMetrics().height()
        for side in ("left", "bottom"):
            text = plot.getAxis(side).label
            middle, width_px = text.sceneBoundingRect().center(), text.boundingRect().width()
            along_px, room_px = (
                (middle.y(), plot.height()) if side == "left" else (middle.x(), plot.width())
            )
            assert text.toPlainText()
            assert width_px / 2 <= min(along_px, room_px - along_px)


def test_the_table_shows_every_method_where_there_is_room(tab, qtbot):
    qtbot.wait(50)  # for the panes to take their places
    assert tab.table.verticalScrollBar().maximum() == 0
    assert tab.table.horizontalScrollBar().maximum() == 0


def test_a_study_is_plotted_saved_and_cancelled_and_the_rows_come_back(user, tab, tmp_path):
    user.choose(tab.subject, "Altitude")
    assert len(tab.study.plot.listDataItems()) >= 6
    assert not tab.table.isVisible()
    tab.save("csv", tmp_path / "study.csv")
    tab.save("png", tmp_path / "study.png")
    assert (tmp_path / "study.csv").read_text().startswith("x,method,a_error_percent")
    assert (tmp_path / "study.png").read_bytes().startswith(b"\x89PNG")

    tab.subject.setCurrentText("Noise study")
    tab.refresh()
    assert tab.study.job.busy
    tab.stop.click()
    assert not tab.study.job.busy
    assert tab.again.isVisible()

    user.choose(tab.subject, "These rows")
    assert tab.table.isVisible()
    assert not tab.study.isVisible()
