"""The Predict tab, against the orbit that the cloud's example was simulated from."""

import csv
import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from ordet.formats.spelling.times import parse_time
from ordet.gui.views.predict import tab as predict_tab
from ordet.model.site import Site
from ordet.tools.simulate.simulator import Plan, simulate
from ordet.tools.simulate.truth import Truth
from ordet.twobody.vectors import angle_between, direction
from tests.gui.conftest import pixels_of
from tests.gui.test_sky import open_example

MOLNIYA = Truth.of_elements(parse_time("2025-03-04T21:00:00"), 26560, 0.72, 63.4, 200, 270, 140)
LATER = "2025-03-04 22:30:00"


@pytest.fixture
def tab(user):
    user.menu("Examples", "A cloud from two sightings")
    user.menu("View", "Predict")
    return user.window.predict


def type_in(user, field, text):
    field.setText(text)
    field.textEdited.emit(text)
    user.wait()


def true_sight(site, time=LATER):
    (row,) = simulate(MOLNIYA, Plan(site=site, count=1, begin=parse_time(time))).rows
    return direction(*np.radians([row.ra_deg, row.dec_deg]))


def test_the_table_and_its_export_find_the_object_from_another_site(user, tab, tmp_path):
    session = user.window.session
    session.edit(session.sheet.with_used(range(6), True))
    typed = {tab.first: LATER, tab.count: "3", tab.step: "30", tab.observer: "60.2,24.9,20"}
    for field, text in typed.items():
        type_in(user, field, text)
    times = [tab.table.item(row, 0).text() for row in range(tab.table.rowCount())]
    assert times == [LATER, "2025-03-04 22:30:30", "2025-03-04 22:31:00"]
    assert not tab.note.isVisible()
    tab.save(tmp_path / "where.csv")
    first, _, _ = csv.DictReader((tmp_path / "where.csv").read_text().splitlines())
    sight = direction(*np.radians([float(first["ra_deg"]), float(first["dec_deg"])]))
    miss_arcsec = np.degrees(angle_between(sight, true_sight(Site(60.2, 24.9, 20)))) * 3600
    assert miss_arcsec < 3 * float(first["sigma_arcsec"]) < 3600
    assert first["warnings"] == ""
    assert tab.table.item(0, 1).text().startswith(first["ra_deg"][:5])


def test_the_streak_is_drawn_through_the_truth_and_can_be_panned(user, tab, qtbot):
    soon = "2025-03-04 21:45:00"
    type_in(user, tab.first, soon)
    user.choose(tab.grids, "RA/Dec")
    assert "streak" in tab.words.text()
    assert "early or late" in tab.words.text()
    chart = tab.chart
    x, y = chart.view.pixels(true_sight(Site(51.4778, -0.0015, 46), soon)).round().astype(int)
    around = pixels_of(chart.grab().toImage())[y - 4 : y + 5, x - 4 : x + 5]
    assert around[..., 1].max() > 150

    before, start = chart.view.pixels(chart.layer.search.centre), QPoint(*map(int, (x, y)))
    qtbot.mousePress(chart, Qt.MouseButton.LeftButton, pos=start)
    qtbot.mouseMove(chart, start + QPoint(30, 0))
    qtbot.mouseRelease(chart, Qt.MouseButton.LeftButton, pos=start + QPoint(30, 0))
    assert chart.view.pixels(chart.layer.search.centre) - before == pytest.approx([30, 0], abs=2)
    qtbot.keyClick(chart, Qt.Key.Key_Home)
    assert chart.view.pixels(chart.layer.search.centre) == pytest.approx(before)


def test_with_no_time_it_shows_the_next_visible_pass(user):
    user.menu("Examples", "Two nights")
    user.menu("View", "Predict")
    tab = user.window.predict
    shown = tab.answer.found.predictions[tab.table.currentRow()]
    assert shown.time > "2025-03-05T04"
    assert shown.el_deg > 10
    assert shown.sunlit
    assert shown.dark_sky


def test_with_no_time_a_wide_cloud_is_shown_while_it_can_still_be_found(user, tab, tmp_path):
    shown = tab.answer.found.predictions[tab.table.currentRow()]
    assert "2025-03-04T21:02" <= shown.time < "2025-03-04T22:02"
    sight = direction(*np.radians([shown.ra_deg, shown.dec_deg]))
    truth = true_sight(Site(51.4778, -0.0015, 46), shown.time)
    assert np.degrees(angle_between(sight, truth)) < 3
    tab.save(tmp_path / "where.csv")
    lines = csv.DictReader((tmp_path / "where.csv").read_text().splitlines())
    assert {line["warnings"] for line in lines} == {"poorly-determined"}


def test_a_bad_field_is_named_and_leaves_no_stale_table(user, tab):
    slips = [
        (tab.first, "soon", "Time"),
        (tab.count, "2.5", "Count"),
        (tab.count, "99999", "Count"),
        (tab.step, "0", "Step"),
        (tab.observer, "nowhere", "Observer"),
    ]
    for field, text, name in slips:
        type_in(user, field, text)
        assert field.problem
        assert tab.words.text().startswith(name)
        assert (tab.table.rowCount(), tab.export.isEnabled()) == (0, False)
        field.clear()
    type_in(user, tab.first, "2031-01-01 00:00")
    assert "over a year" in tab.words.text()
    user.menu("Examples", "elements from a state")
    assert not tab.isVisible()  # The state has no date.


def test_it_works_off_the_gui_thread_and_not_again_for_a_change_of_look(user, tab, monkeypatch):
    threads, predict = [], predict_tab.predict

    def noted(*arguments):
        threads.append(threading.current_thread())
        return predict(*arguments)

    monkeypatch.setattr(predict_tab, "predict", noted)
    type_in(user, tab.first, LATER)
    tab.table.selectRow(4)
    user.menu("View", "All Digits")
    assert len(threads) == 1
    assert threads[0] is not threading.main_thread()
    assert tab.table.currentRow() == 4


def test_it_opens_on_a_pass_to_come_and_not_on_the_end_of_the_observed_one(user):
    open_example(user, "azel-pass")
    user.menu("View", "Predict")
    predictions = user.window.predict.answer.found.predictions
    assert predictions[0].time > "2025-03-04T05"  # The rows end at 03:44, and a period is 2 hours.
    assert predictions[0].el_deg < predictions[3].el_deg > predictions[-1].el_deg > 0
