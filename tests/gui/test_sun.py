"""The window about the Sun, and the demonstration "Find Ceres as Gauss did"."""

import numpy as np
import pytest

from ordet.scene.element_geometry import element_geometry
from ordet.scene.things import Role
from tests.solar_system import AU_KM, ECLIPTIC, bodies, miss_arcsec

CERES_FOUND = "2008-12-31 03:00"  # row 20 of the example


def offered(user, *path):
    menu = user.window.menuBar()
    for words in path:
        menu = next(one for one in menu.actions() if words in one.text().replace("&", "")).menu()
    menu.aboutToShow.emit()
    texts = " ".join(one.text().replace("&", "") for one in menu.actions() if one.isVisible())
    menu.aboutToHide.emit()
    return texts


def marks(user):
    view = user.window.orbits.view
    return {mark.label: mark.point for mark in view.scene.at(view.t_s).marks}


def test_what_is_for_satellites_is_not_offered_and_comes_back(user):
    window = user.window
    user.menu("View", "Map")
    user.menu("View", "Camera", "Site")
    user.menu("Examples", "An asteroid")
    assert (window.workspace.tab, window.orbits.rig.name) == ("3d", "free")
    assert "TLE" not in offered(user, "File") + offered(user, "File", "Export")
    assert "MPCORB" in offered(user, "File", "Export")
    assert "Map" not in offered(user, "View")
    user.menu("Examples", "Two nights")
    assert "TLE" in offered(user, "File", "Export")
    assert "MPCORB" not in offered(user, "File", "Export")
    user.menu("View", "Map")
    assert window.workspace.tab == "map"


def test_the_centre_is_a_choice(user):
    user.menu("Examples", "An asteroid")
    user.choose(user.window.inputs.body, "Earth")
    assert "asteroid" not in user.verdict
    user.choose(user.window.inputs.body, "Sun")
    assert user.element("a_km", "Gauss") == pytest.approx(2.578, abs=0.005)


def test_the_steps_name_the_unit_that_they_are_in(user):
    user.menu("Examples", "An asteroid")
    user.menu("View", "Steps")
    assert user.window.steps.units.currentText() == "au"


def test_play_moves_the_earth_by_days(user):
    user.menu("Examples", "An asteroid")
    pane = user.window.orbits
    pane.slider.setValue(200)
    assert pane.clock.text() == "2026-02-19, +151 d"  # a tenth of 4.14 years
    sun, earth = bodies(2460939.75 + pane.view.t_s / 86400)[0, :2, :3] * AU_KM
    assert np.linalg.norm(marks(user)["Earth"] - (earth - sun)) < 1e-4 * AU_KM
    assert {"Sun", "Mars", "Jupiter", "perihelion"} <= marks(user).keys()


def test_the_pole_and_the_planes_are_the_ecliptics(user):
    user.menu("Examples", "An asteroid")
    pane, pole = user.window.orbits, ECLIPTIC.apply([0, 0, 1])
    pane.rig.pick("pole", smoothly=False)
    assert pane.view.flat.lens.pose.axes[2] == pytest.approx(pole)
    chosen = user.window.session.chosen
    faces = {one.role: one.rim for one in element_geometry(chosen, "i_deg", AU_KM).faces}
    assert np.abs(faces[Role.EQUATOR_PLANE] @ pole).max() < 1
    momentum = np.cross(chosen.r_km, chosen.v_km_s)
    assert np.abs(faces[Role.ORBIT_PLANE] @ momentum).max() < np.linalg.norm(momentum)
    assert abs(marks(user)["perihelion"] @ momentum) < np.linalg.norm(momentum)


def test_the_sky_shows_the_loop_through_the_sightings(user):
    user.menu("Examples", "An asteroid")
    user.menu("View", "Sky")
    sky = user.window.sky.canvas.sky
    line_km = sky.paths.line_km[0]
    x, y, _ = ECLIPTIC.inv().apply(line_km).T
    eastward = np.diff(np.unwrap(np.arctan2(y, x))) > 0
    assert np.count_nonzero(np.diff(eastward)) == 2  # it stands still twice
    at_rows = sky.paths.directions(np.searchsorted(sky.paths.t_s, sky.sightings.track.t_s) + 0.0)
    assert np.abs(at_rows[0] - sky.directions).max() < 1e-7


def test_finding_ceres(user):
    user.menu("Examples", "Find Ceres")
    assert "simulated" in user.window.note.text()
    assert user.element("a_km", "Gauss") == pytest.approx(2.767, abs=0.05)
    user.menu("View", "Predict")
    tab = user.window.predict
    # It is 80° east of the Sun, so it stands highest at dusk. Palermo's Sun sets at 16:40 UTC.
    assert tab.answer.found.predictions[0].time.startswith("2008-02-12T18:00")
    user.fill(tab.first, CERES_FOUND)
    first, second, *_ = tab.answer.found.predictions
    assert second.time.startswith("2009-01-01T03:00")  # although a leap second lies between
    true = vars(user.window.session.sheet.observations()[0].rows[19])
    assert miss_arcsec(first, true) < 2 * first.sigma_arcsec < 4 * 3600
    assert "streak" in tab.words.text()
    user.table.selectRow(19)
    user.menu("Edit", "Leave Out or Use")
    assert "20 rows" in user.verdict
    assert tab.answer.found.predictions[0].sigma_arcsec < 6


def test_an_impact_is_shown_on_the_globe_and_the_orbit_is_a_click_away(user):
    pane = user.window.orbits
    user.menu("Examples", "hits the Earth")
    assert user.verdict.startswith("It will hit the Earth.")
    pane.view.grab()
    assert any(one.mark.label.startswith("impact, 11.9") for one in pane.view.labels)
    user.click(pane.entry)
    pane.view.grab()
    assert "Sun" in [one.mark.label for one in pane.view.labels]
    user.menu("Examples", "flies by")
    assert pane.entry.isHidden()
