"""Every step of docs/classroom.md, and Curtis's example 5.11, by mouse and keys.

The steps of "Choosing a method" are in test_compare.py.
"""

import math

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from ordet.gui.parts.colours import AMBER, GREEN
from ordet.scene.columns import REFERENCE_COLOUR
from tests.gui.hands import LEFT, UNDO, cell_text, click_item, focus, keys, press, start_at

pytestmark = pytest.mark.slow  # each goes through a whole piece of work in the window

CLASSIC = ("Gauss", "Gibbs", "Lambert")


# The 3D view and the layout are reached only through the functions from here to `point_at`.
def camera(user, name):
    user.menu("View", "Camera", {"face-on": "Face on"}.get(name, name.title()))
    user.qtbot.waitUntil(lambda: not user.window.orbits.rig.moving)


def line_of_sight(user):
    """The camera's, as a unit vector of either sign."""
    return user.window.orbits.view.flat.lens.pose.axes[2]


def open_tab(user, title):
    user.menu("View", title)


def pointed_at(user):
    """The labels of what is lit up."""
    user.pixels()
    return " ".join(mark.label for mark, _ in user.window.orbits.view.labels) + " "


def tick_fan(user):
    user.menu("View", "Uncertainty")


def curves_drawn(user):
    return user.window.orbits.view.scene.at(0.0).curves


def play_a_while(user):
    pane = user.window.orbits
    before = pane.view.t_s
    user.click(pane.play)
    user.qtbot.waitUntil(lambda: pane.view.t_s > before)
    user.click(pane.play)


def steps_page(user):
    return user.window.steps.page


def point_at(user, key):
    tab = user.window.elements
    row = [line.key for line in tab.lines].index(key)
    place = QPoint(20, tab.table.rowViewportPosition(row) + 4)
    user.qtbot.mouseClick(tab.table.viewport(), LEFT, pos=place)


def slide(user, name, key, until):
    slider = user.window.simulator.sliders[name]
    for _ in range(slider.maximum()):
        if until():
            break
        user.qtbot.keyClick(slider, key)
    user.wait()


def pick_orbit(user, row):
    orbits = user.window.verdict.orbits
    click_item(user, orbits, orbits.model().index(row, 0))


def error_km(user, title="Gauss"):
    return abs(user.element("a_km", title) - user.element("a_km", "Truth"))


def error_bar_km(user):
    return float(cell_text(user, "a_km", "Least squares").split("±")[1].replace(",", ""))


class TestWhatTheSixElementsMean:
    """Curtis's example 4.3."""

    R_KM = (-6045, -3490, 2500)
    V_KM_S = (-3.457, 6.618, 2.533)

    @pytest.fixture(autouse=True)
    def opened(self, user):
        user.menu("Examples", "elements from a state")

    def test_1_six_numbers_come_out(self, user):
        names = ("a_km", "e", "i_deg", "raan_deg", "argp_deg", "nu_deg")
        found = [user.element(name, "State") for name in names]
        assert found == pytest.approx([8788, 0.1712, 153.2, 255.3, 20.07, 28.45], rel=5e-4)

    def test_2_face_on_shows_the_true_shape(self, user):
        for key, label in (("a_km", "a "), ("e", "a·e")):
            point_at(user, key)
            assert label in pointed_at(user)
        camera(user, "face-on")
        h = np.cross(self.R_KM, self.V_KM_S)
        assert abs(line_of_sight(user) @ h) == pytest.approx(np.linalg.norm(h), rel=1e-3)

    def test_3_each_angle_lights_up(self, user):
        camera(user, "free")
        angles = {"i": "i = 153.2", "raan": "Ω = 255.3", "argp": "ω = 20.1", "nu": "ν = 28.4"}
        for name, label in angles.items():
            point_at(user, f"{name}_deg")
            assert label in pointed_at(user)
        camera(user, "pole")
        assert abs(line_of_sight(user)[2]) == pytest.approx(1, abs=1e-3)

    def test_4_the_longitude_of_perigee_stands_in(self, user):
        for name in ("z_km", "vz_km_s"):
            start_at(user, 0, name)
            keys(user, "0\t")
        assert [cell_text(user, key, "State") for key in ("raan_deg", "argp_deg")] == ["–", "–"]
        r, v = np.array(self.R_KM[:2]), np.array(self.V_KM_S[:2])
        ex, ey = (v @ v - 398600.4418 / np.linalg.norm(r)) * r - (r @ v) * v
        clockwise_deg = -math.degrees(math.atan2(ey, ex)) % 360
        assert user.element("lon_periapsis_deg", "State") == pytest.approx(clockwise_deg, abs=1e-3)
        press(user, UNDO)
        press(user, UNDO)
        assert user.element("raan_deg", "State") == pytest.approx(255.3, abs=0.05)

    def test_5_the_quadrant_check(self, user):
        open_tab(user, "Steps")
        assert "360° − 104.7" in steps_page(user).toPlainText()
        assert "255.2" in steps_page(user).toPlainText()


class TestWhySpacingAndNoiseMatter:
    @pytest.fixture(autouse=True)
    def opened(self, user):
        user.menu("Tools", "Simulator")

    def close_up(self, user):
        spacing = user.window.simulator.sliders["spacing"]
        ten_s = spacing.maximum() * math.log(10) / math.log(3600)
        slide(user, "spacing", Qt.Key.Key_Left, until=lambda: spacing.value() <= ten_s)

    def test_1_the_truth_is_white(self, user):
        assert REFERENCE_COLOUR in {curve.style.colour for curve in curves_drawn(user)}
        assert user.element("a_km", "Truth") == pytest.approx((6378.137 + 690) / 0.99, abs=1e-3)

    def test_2_agreement_is_not_accuracy(self, user):
        plain = len(curves_drawn(user))
        tick_fan(user)
        assert len(curves_drawn(user)) > plain + 10
        assert user.window.verdict.colour == GREEN
        self.close_up(user)
        assert len({user.element("a_km", title) for title in CLASSIC}) == 1
        assert 100 < error_km(user) < 1000
        assert user.window.verdict.colour == AMBER

    def test_3_without_noise_the_error_goes(self, user):
        self.close_up(user)
        noise = user.window.simulator.sliders["noise"]
        start, noisy_km = noise.value(), error_km(user)
        user.qtbot.keyClick(noise, Qt.Key.Key_Home)
        user.wait()
        assert error_km(user) < 0.01
        assert "well determined" in user.verdict
        slide(user, "noise", Qt.Key.Key_Right, until=lambda: noise.value() == start)
        assert error_km(user) == noisy_km
        user.qtbot.keyClick(user.window.simulator.seed, Qt.Key.Key_Up)
        user.wait()
        assert error_km(user) != noisy_km

    def test_4_a_range_fixes_it(self, user):
        self.close_up(user)
        user.choose(user.window.simulator.kind, "Radar")
        assert error_km(user, "Least squares") < 10
        assert "well determined" in user.verdict

    def test_5_the_spacing_study(self, user):
        user.menu("View", "Compare")
        user.choose(user.window.compare.subject, "Spacing")
        study = user.window.compare.study
        error = {(row.method, row.x): row.a_error_percent for row in study.rows}
        assert error["herrick-gibbs", 2] < error["gibbs", 2] / 10
        assert error["gauss", 2800] is None
        crosses = next(one for one in study.failures if one.name() == "gauss")
        assert 2800 in crosses.xData
        assert crosses.yData.min() > max(filter(None, error.values()))
        titles = [key.title for key in study.legend.keys]
        assert titles[:3] == list(CLASSIC)
        assert titles[-1].startswith("No answer")
        assert study.legend.font().pointSizeF() == user.window.font().pointSizeF()


class TestOneSetOfSightingsTwoOrbits:
    @pytest.fixture(autouse=True)
    def opened(self, user):
        user.menu("Examples", "Two orbits through the same sightings")

    def test_1_both_cross_every_sight_line(self, user):
        assert user.window.verdict.orbits.count() == 3  # the likeliest heads the list
        for row in (1, 2):
            pick_orbit(user, row)
            assert user.window.session.chosen.residuals.of("angles").max() < 0.01

    def test_2_each_can_be_played(self, user):
        sizes = []
        for row in (1, 2):
            pick_orbit(user, row)
            play_a_while(user)
            sizes.append(user.element("a_km", "Gauss"))
        assert sizes[1] < 0.7 * sizes[0]
        assert "would tell them apart" in user.verdict

    def test_3_each_has_its_own_root(self, user):
        open_tab(user, "Steps")
        pages = []
        for row in (1, 2):
            pick_orbit(user, row)
            assert "The polynomial and its positive roots" in steps_page(user).toHtml()
            pages.append(steps_page(user).toPlainText())
        assert pages[0] != pages[1]

    def test_4_one_orbit_misses_the_fourth_row(self, user):
        orbits = user.window.verdict.orbits
        rival, _ = orbits.item(2).text().split(":")
        click_item(user, user.table, user.table.table.index(3, 0))
        assert orbits.item(0).text().endswith("fits every row")
        assert orbits.item(1).text().startswith(f"{rival}: misses row 4 by ")
        assert user.window.verdict.colour == GREEN

    def test_5_a_second_night_shrinks_the_error_bar(self, user):
        user.menu("Examples", "Two nights, with an outlier")
        user.choose(user.window.inputs.passes, "03-05")
        one_night_km = error_bar_km(user)
        user.choose(user.window.inputs.passes, "All")
        assert error_bar_km(user) < one_night_km / 1000


def test_curtis_5_11_typed_as_the_book_gives_it(user):
    inputs = user.window.inputs
    user.new("angle observations")
    user.form("RA and Dec")
    user.choose(inputs.clock, "sidereal")
    focus(user, inputs.site.fields[0])
    inputs.site.fields[0].selectAll()
    keys(user, "40\t")
    user.qtbot.keyClick(inputs.site.fields[1], Qt.Key.Key_Delete)  # the book gives no longitude
    keys(user, "\t1000")
    start_at(user, 0, "t_s")
    keys(user, "0\t44.5065\t43.5365\t-8.78334\t")
    keys(user, "118.104\t45\t54.4196\t-12.0739\t")
    keys(user, "237.577\t45.4992\t64.3178\t-15.1054\t")
    assert inputs.site.fields[1].text() == ""
    for title in CLASSIC:  # example 5.12 has the iterated state
        r_km = [user.element(f"r_km {k}", title) for k in range(3)]
        assert r_km == pytest.approx([5662.1, 6538.0, 3269.0], abs=0.5)
    assert "±" not in user.verdict
    for title in ("Steps", "Residuals"):
        open_tab(user, title)
