"""What got in the way of a new user of the window."""

import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLineEdit, QMenu, QRadioButton

from ordet.gui.parts.colours import GREY, RED
from ordet.gui.parts.theme import apply_theme
from tests.adapter.test_running import hold
from tests.gui.hands import REDO, UNDO, cell_text, click_item, focus, keys, press, start_at

pytestmark = pytest.mark.slow  # each goes through a whole piece of work in the window


def clear(user, field):
    field.selectAll()
    user.qtbot.keyClick(field, Qt.Key.Key_Delete)
    user.wait()


def move_slider(user, name="spacing", key=Qt.Key.Key_PageDown):
    user.qtbot.keyClick(user.window.simulator.sliders[name], key)
    user.wait()


def is_in_sight(table, column):
    right = table.columnViewportPosition(column) + table.columnWidth(column)
    return table.horizontalScrollBar().value() == 0 and right <= table.viewport().width()


@pytest.mark.parametrize(("k", "name"), [(0, "latitude"), (1, "longitude")])
def test_a_half_typed_site_names_the_missing_field(user, k, name):
    clear(user, user.window.inputs.site.fields[k])
    assert f"The site has no {name}" in user.verdict
    user.menu("Edit", "Undo")
    assert "well determined" in user.verdict


def test_a_wrong_part_of_the_site_is_named(user):
    user.fill(user.window.inputs.site.fields[2], "high")
    assert user.verdict.startswith("The site's height:")


def test_a_pasted_table_with_sidereal_angles_gets_no_made_up_longitude(user):
    user.paste(
        "t_s,ra_deg,dec_deg,lst_deg,lat_deg,height_m\n0,43.5365,-8.78334,44.5065,40,1000\n"
        "118.104,54.4196,-12.0739,45.0,,\n237.577,64.3178,-15.1054,45.4992,,"
    )
    assert [field.text() for field in user.window.inputs.site.fields] == ["40", "", "1000"]
    assert user.element("a_km", "Gauss") == pytest.approx(10000, abs=5)
    user.menu("Tools", "Assumptions")
    user.window.files.asks = False
    user.menu("Tools", "Simulator")
    assert user.window.session.chosen


def test_every_element_is_explained_on_its_label_and_its_cells(user):
    tab = user.window.elements
    for row, line in enumerate(tab.lines):
        explanation = tab.table.verticalHeaderItem(row).toolTip()
        assert len(explanation) > len(line.name) + 50
        assert tab.table.item(row, 1).toolTip() == explanation
    assert "half its longest diameter" in tab.table.item(0, 0).toolTip()


@pytest.mark.parametrize("look", ["Canonical Units", "All Digits"])
def test_the_verdict_and_the_list_follow_the_table(user, look):
    user.menu("Examples", "Two orbits")
    user.window.session.edit(user.window.session.sheet.with_used([3], True))  # so there is no cloud
    user.menu("View", look)
    unit = "DU" if look == "Canonical Units" else "km"
    cell = cell_text(user, "a_km", "Least squares")
    assert f"a = {cell} {unit}" in user.verdict
    assert f"a = {cell.split()[0]} {unit}," in user.window.verdict.orbits.item(0).text()


def test_an_orbit_is_neither_condemned_nor_endorsed_before_the_fit(user, monkeypatch):
    go_on = threading.Event()
    user.menu("Examples", "Two nights")
    hold(monkeypatch, "least-squares", lambda: go_on.wait(30))
    panel = user.window.verdict
    colours = []
    user.window.session.shown.connect(lambda: colours.append(panel.colour))
    user.window.session.set(sigma_arcsec=9.0)
    try:
        user.qtbot.waitUntil(lambda: "provisional" in user.verdict)
        assert panel.colour == GREY
    finally:
        go_on.set()
    user.wait()
    assert RED not in colours
    assert "well determined" in user.verdict


@pytest.mark.parametrize("kind", ["RA/Dec", "Az/El", "Radar"])
@pytest.mark.parametrize("count", [3, 7])
def test_rows_with_no_noise_are_exact_and_the_truth_is_in_sight(user, kind, count):
    user.menu("Tools", "Simulator")
    user.choose(user.window.simulator.kind, kind)
    user.window.simulator.count.setValue(count)
    move_slider(user, "noise", Qt.Key.Key_Home)
    assert "well determined" in user.verdict
    move_slider(user, "spacing", Qt.Key.Key_Home)
    assert "well determined" in user.verdict
    user.menu("View", "All Methods")
    tab = user.window.elements
    assert is_in_sight(tab.table, [one.title for one in tab.columns].index("Truth"))


def test_the_radars_range_is_in_sight(user):
    user.menu("Examples", "radar pass of eleven")
    assert is_in_sight(user.table, user.table.table.names.index("range_km"))
    user.menu("Tools", "Simulator")
    user.choose(user.window.simulator.kind, "Radar")
    user.window.simulator.count.setValue(40)
    user.wait()
    assert is_in_sight(user.table, user.table.table.names.index("range_km"))


def test_playing_with_the_simulator_leaves_nothing_to_save(user):
    user.menu("Tools", "Simulator")
    move_slider(user)
    user.choose(user.window.simulator.kind, "Radar")
    user.choose(user.window.inputs.site.places, "Tokyo")
    assert not user.window.session.dirty
    user.menu("Edit", "Undo")
    assert not user.window.session.dirty


def test_the_simulator_replaces_typed_rows_only_when_told(user):
    session = user.window.session
    user.menu("Tools", "Simulator")
    user.type(0, "dec_deg", "12.5")
    move_slider(user)
    assert session.dirty
    assert session.sheet.rows[0].text("dec_deg") == "12.5"
    user.click(user.window.simulator.overwrite)
    assert session.sheet.rows[0].text("dec_deg") != "12.5"
    user.menu("Edit", "Undo")
    assert session.sheet.rows[0].text("dec_deg") == "12.5"
    user.choose(user.window.simulator.kind, "Radar")
    assert session.dirty  # the typed rows are still in the other panel


def test_undo_and_redo_after_tab_and_in_an_open_cell(user):
    cell = user.table.table.cell(0, "az_deg")
    before = cell.data()
    start_at(user, 0, "az_deg")
    keys(user, "12\t")
    press(user, UNDO)
    assert cell.data() == before
    press(user, REDO)
    assert cell.data() == "12"
    start_at(user, 0, "az_deg")
    keys(user, "34")
    press(user, UNDO)
    keys(user, "\t")
    assert cell.data() == "12"


@pytest.mark.parametrize("name", ["sigma_arcsec", "sigma_time_s"])
def test_undo_and_redo_after_tab_in_a_field(user, name):
    session = user.window.session
    if name == "sigma_time_s":
        user.menu("Tools", "Assumptions")
    before = getattr(session.sheet.settings, name)
    field = user.window.findChild(QLineEdit, name)
    focus(user, field)
    field.selectAll()
    keys(user, "7\t")
    press(user, UNDO)
    assert getattr(session.sheet.settings, name) == before
    press(user, REDO)
    assert field.text() == "7"


def test_undo_takes_back_a_refused_text_first(user):
    user.tick(user.window.inputs.extras, "Propagate")
    field = user.window.findChild(QLineEdit, "after_s")
    focus(user, field)
    keys(user, "x")
    press(user, UNDO)
    assert (field.text(), field.problem) == ("", "")


def contrast(image, width):
    """Of the left end, where the box is."""
    places = np.ndindex(width, image.height() - 6)
    return np.ptp([image.pixelColor(x + 1, y + 3).lightness() for x, y in places])


def test_unticked_boxes_show_in_the_dark(user):
    user.menu("Examples", "Two orbits")
    apply_theme("dark")
    try:
        user.wait()
        radio = QRadioButton(user.window)
        menu = QMenu(user.window)
        menu.addAction("   ").setCheckable(True)
        tick = user.table.visualRect(user.table.table.index(3, 0))
        images = [
            QCheckBox("A box", user.window).grab(),
            user.table.viewport().grab(tick),
            radio.grab(radio.rect().adjusted(0, 3, 0, -3)),
            menu.grab(),
        ]
        assert [contrast(one.toImage(), 14) > 60 for one in images] == [True] * 4
    finally:
        apply_theme("system")


def test_orbits_through_the_earth_are_one_click_away(user):
    user.menu("Examples", "Two orbits")
    orbits = user.window.verdict.orbits
    assert orbits.count() == 3
    assert "through the Earth" in orbits.fold.text()
    user.click(orbits.fold)
    click_item(user, orbits, orbits.model().index(3, 0))
    assert user.window.session.chosen.elements.periapsis_km < 6378
    user.click(orbits.fold)
    assert orbits.count() == 3
    assert user.window.session.chosen is user.window.session.comparison.likeliest


def test_residuals_are_scaled_by_the_rows_kept_and_parted_by_pass(user):
    user.menu("Examples", "Two nights")  # 10″ of noise, and a slip of 360″
    user.menu("View", "Residuals")
    tab = user.window.residuals
    (left, right), (bottom, top) = tab.plot.viewRange()
    assert top < 60
    outlier = next(one for one in tab.series if one.name() == "rejected").points()[0]
    assert bottom < outlier.pos().y() < top
    x = np.sort(tab.series[0].getData()[0])
    assert np.diff(x).min() > 0.04 * (right - left)
    (labels,) = tab.plot.getAxis("top")._tickLevels
    assert [label.text[:13] for label in labels] == ["Pass 1: 03-04", "Pass 2: 03-05"]
