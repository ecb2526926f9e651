"""One textbook problem of each kind, from File > New, with the mouse and the keys alone."""

import math
import re

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit

from ordet.gui.input.new_dialog import NewDialog
from ordet.gui.parts.colours import GREEN
from ordet.gui.shell.files import examples
from tests.gui.hands import keys

CLASSIC = ("Gauss", "Gibbs", "Lambert")


def start(user, words):
    user.new(words)
    user.window.activateWindow()  # as a window manager would, which the tests' screen lacks
    user.qtbot.waitUntil(user.table.hasFocus)


def click_cell(user, row, name):
    place = user.table.visualRect(user.table.table.cell(row, name)).center()
    user.qtbot.mouseClick(user.table.viewport(), Qt.MouseButton.LeftButton, pos=place)


def answer(user, symbol):
    numbers = re.search(rf"{symbol} = \((.*?)\)", user.verdict)[1]
    return [float(one) for one in numbers.split(", ")]


def cells(user):
    return [str(cell) for line in user.window.elements.lines for cell in line.cells]


def tabs(user):
    bar = user.window.workspace.tabs
    return {bar.tabText(k) for k in range(bar.count()) if bar.isTabVisible(k)}


def test_curtis_5_11_with_seconds_typed_where_dates_are_expected(user):
    start(user, "angle observations")
    keys(user, "0\t43.537\t-8.7833\t118.10\t54.420\t-12.074\t237.58\t64.318\t-15.105\t")
    user.click(user.window.inputs.count_seconds)
    assert not user.window.inputs.count_seconds.isVisible()
    user.site("40", "0", "1 km")
    click_cell(user, 0, "lst")
    keys(user, "44.506\n45.000\n45.499\n")
    assert answer(user, "r₂") == pytest.approx([5662.1, 6538.0, 3269.0], abs=3)  # example 5.12
    assert answer(user, "v₂") == pytest.approx([-3.8856, 5.1214, -2.2433], abs=0.005)
    assert "Likeliest" not in [one.title for one in user.window.elements.columns]
    assert not any("±" in text for text in (*cells(user), user.verdict))
    user.fill(user.window.inputs.accuracy, "5")
    assert "±" in cells(user)[0]


def test_site_vectors_and_direction_cosines_of_curtis_5_11(user):
    start(user, "angle observations")
    user.form("cosines")
    click_cell(user, 0, "t_s")
    keys(user, "0\t[3489.8, 3430.2, 4078.5]\t[0.71643, 0.68074, -0.15270]\t")
    keys(user, "118.10\t[3460.1, 3460.1, 4078.5]\t[0.56897, 0.79531, -0.20917]\t")
    keys(user, "237.58\t[3429.9, 3490.1, 4078.5]\t[0.41841, 0.87007, -0.26059]\t")
    assert not user.window.inputs.site.isVisible()
    assert answer(user, "r₂") == pytest.approx([5662.1, 6538.0, 3269.0], rel=5e-3)
    assert user.element("i_deg", "Gauss") == pytest.approx(30, abs=0.05)


def test_curtis_5_10_one_radar_row_with_rates(user):
    start(user, "Radar")
    user.form("angles and rates")
    user.choose(user.window.inputs.clock, "sidereal")
    user.site("60", "0", "0")
    click_cell(user, 0, "lst")
    keys(user, "300\t2551\t90\t30\t0\t1.973e-3 rad/s\t9.864e-4 rad/s\n")
    assert answer(user, "r") == pytest.approx([3831, -2216, 6605], abs=1)
    assert answer(user, "v") == pytest.approx([1.504, -4.562, -0.2920], abs=2e-3)


def test_curtis_5_1_three_positions_as_the_book_prints_them(user):
    start(user, "Three positions")
    keys(user, "-294.32I + 4265.1J + 5986.7K\n")
    QApplication.clipboard().setText(
        "r₂ = −1365.5Î + 3637.6Ĵ + 6346.8K̂ (km)\nr₃ = −2940.3Î + 2473.7Ĵ + 6555.8K̂ (km)"
    )
    user.menu("Edit", "Paste")
    assert answer(user, "v₂") == pytest.approx([-6.2174, -4.0122, 1.5990], abs=1e-3)
    assert [line.symbol for line in user.window.elements.lines[:4]] == ["vx", "vy", "vz", "a"]
    assert not user.window.inputs.site.isVisible()
    assert not user.window.inputs.transfer.isVisible()
    assert tabs(user).isdisjoint({"Sky", "Map", "Passes", "Predict"})


def test_curtis_5_2_two_positions_and_a_time_of_flight(user):
    start(user, "time of flight")
    keys(user, "5000I\t10000J\t2100K\t\t-14600\t2500\t7000\t")
    assert "type the time of flight" in user.verdict
    user.fill(user.window.inputs.transfer.flight, "1 h")
    user.choose(user.window.inputs.transfer.direction, "Prograde")
    assert answer(user, "v₁") == pytest.approx([-5.9925, 1.9254, 3.2456], abs=1e-4)
    assert answer(user, "v₂") == pytest.approx([-3.3125, -4.1966, -0.38529], abs=1e-4)


def test_curtis_4_7_elements_to_a_state(user):
    start(user, "state or elements")
    user.form("Elements with h")
    titles = user.table.verticalHeader()
    assert titles.width() > titles.fontMetrics().horizontalAdvance("h, angular momentum (km²/s)")
    click_cell(user, 0, "h_km2_s")
    keys(user, "80000\t1.4\t30\t40\t60\t30\n")
    assert answer(user, "r") == pytest.approx([-4040, 4815, 3629], abs=1)
    assert answer(user, "v") == pytest.approx([-10.39, -4.772, 1.744], rel=5e-4)
    assert "hyperbolic" in user.verdict


def test_a_state_in_canonical_units_with_arithmetic(user):
    """By construction: the speed is circular, and the velocity is 60° out of the equator."""
    start(user, "state or elements")
    user.choose(user.window.inputs.units, "DU")
    click_cell(user, 0, "x_du")
    keys(user, "4\t0\t0\t0\t1/4\tsqrt(3)/4\n")
    found = [user.element(key, "State") for key in ("a_km", "e", "i_deg")]
    assert found == pytest.approx([4, 0, 60])
    user.fill(user.window.findChild(QLineEdit, "after_s"), "4*pi TU")  # a quarter of a period
    assert user.element("r_km 2", "State") == pytest.approx(2 * 3**0.5, abs=1e-4)
    assert answer(user, "r") == pytest.approx([0, 2, 2 * 3**0.5], abs=1e-4)


def test_a_radar_exercise_in_canonical_units_says_which_earth_it_has(user):
    """By construction: from a pole of a unit sphere, 0.4 DU straight up is 1.4 DU."""
    start(user, "Radar")
    user.form("angles and rates")
    user.choose(user.window.inputs.clock, "sidereal")
    user.site("90", "0", "0")
    click_cell(user, 0, "lst")
    keys(user, "0\t0.4 DU\t0\t90\t0\t0\t2 rad/TU\n")
    user.choose(user.window.inputs.units, "DU")
    assert "flattened" in user.verdict
    user.tick(user.window.inputs.extras, "Assumptions")
    user.choose(user.window.findChild(QComboBox, "model"), "spherical")
    assert "flattened" not in user.verdict
    assert answer(user, "r") == pytest.approx([0, 0, 1.4], abs=1e-5)
    assert math.hypot(*answer(user, "v")) == pytest.approx(0.8, abs=1e-5)


def test_a_kind_is_picked_by_the_keys(user):
    user.menu("File", "New")
    dialog = user.dialog(NewDialog)
    dialog.focusNextChild()
    while "Radar" not in dialog.focusWidget().text():
        user.qtbot.keyClick(dialog.focusWidget(), Qt.Key.Key_Tab)
    user.qtbot.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
    assert user.window.inputs.form.currentText() == "Range and angles"


def test_ranges_from_three_sites_have_no_sky_and_no_one_site(user):
    user.menu("Examples", "Ranges from three sites")
    assert "Sky" not in tabs(user)
    assert not user.window.inputs.site.isVisible()


def test_a_books_mu_keeps_the_earth_and_its_radius_holds_the_site(user):
    user.menu("Examples", "5.11")
    assumptions = user.window.show_dialog("assumptions")
    user.fill(assumptions.findChild(QLineEdit, "mu"), "398600")
    user.fill(assumptions.findChild(QLineEdit, "radius_km"), "6000")
    track = user.window.session.comparison.track
    assert (track.regime.is_earth, track.mu) == (True, 398600)
    # Curtis's equation 5.56, for 1 km up at 40° N on that ellipsoid.
    assert track.site_km[1] == pytest.approx([3255.07, 3255.07, 3836.86], abs=0.05)
    user.fill(assumptions.findChild(QLineEdit, "mu"), "42828")
    assert not user.window.session.comparison.track.regime.is_earth


def test_the_first_screen_is_a_fair_comparison(user):
    user.window.files.open_example(examples()[0])
    user.wait()
    columns = {one.title: one for one in user.window.elements.columns}
    assert user.window.verdict.colour == GREEN
    assert len({user.element("a_km", title) for title in CLASSIC}) == 3
    for solution in (columns[title].solution for title in CLASSIC):
        assert not solution.source
        for key in ("a_km", "e", "i_deg", "raan_deg", "argp_deg", "nu_deg"):
            error = getattr(solution.elements, key) - getattr(columns["Truth"].orbit.elements, key)
            assert abs(error) < solution.uncertainty[key].sigma


def test_radar_rows_that_name_their_sites_are_range_and_angles(user):
    header = "time,range_km,range_rate_km_s,az_deg,el_deg,lat_deg,lon_deg,height_m"
    user.paste(f"{header}\n2025-03-04 03:40,900,1,9,9,1,2,3\n2025-03-04 03:41,950,1,9,9,4,5,6")
    assert user.window.inputs.form.currentText() == "Range and angles"
