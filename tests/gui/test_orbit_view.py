"""The 3D view, read from its pixels."""

import os
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, Qt

from ordet.gui.shell.files import examples
from ordet.gui.views.orbit import gl_view, painting
from ordet.propagation.integrated import Integrated
from ordet.scene.aiming import CAMERAS
from ordet.scene.things import STYLES, Role
from tests.gui.conftest import pixels_of
from tests.support import ROOT

EARTH_KM = 6378.137
HIGHLIGHT = "#FFE14D"


def is_near(pixels, colour):
    return np.abs(pixels - list(bytes.fromhex(colour[1:]))).max(axis=-1) < 12


def land(pixels):
    red, green, blue = np.moveaxis(pixels, -1, 0)
    return (red > 70) & (red > green) & (green > blue) & (blue > 0.55 * red)


def options(user):
    menu = user.window.orbits.options.menu()
    menu.aboutToShow.emit()
    return {action.text(): action for action in menu.actions()}


def show(user, entry):
    options(user)[entry].trigger()
    user.wait()


@pytest.fixture(params=["OpenGL", "2D"])
def either_painter(request, monkeypatch, qapp):
    assert not isinstance(painting.renderer(), str)
    if request.param == "2D":
        monkeypatch.setattr(painting, "renderer", lambda: "there is none")


class Ring:
    """A circular orbit over the equator, typed as a state, and seen from a little above it."""

    def __init__(self, user, radius_km):
        self.user, self.radius_km = user, radius_km
        self.view = user.window.orbits.view
        user.window.files.asks = False
        user.new("angle observations")
        user.form("Position and velocity")
        user.type(0, "x_km", f"{radius_km}\t0\t0\t0\t{np.sqrt(398600.4418 / radius_km)}\t0")
        self.colour = user.window.elements.columns[0].colour
        camera = self.view.camera
        self.view.rig.steer(camera.turned(-camera.azimuth, np.radians(12) - camera.elevation))

    def thickness_px(self, side):
        """Of the orbit where it crosses the line of sight: on the near side (1) or the far (−1)."""
        lens = self.view.flat.lens
        x, y = lens.pixels(lens.view(np.array([side * self.radius_km, 0, 0]))).astype(int)
        return is_near(self.user.pixels()[y - 7 : y + 8, x + 15 : x + 35], self.colour).sum() / 20


def test_the_globe_and_every_coinciding_orbit_are_in_the_pixels(user, either_painter):
    pixels = user.pixels()
    assert land(pixels).sum() > 3000
    assert all(is_near(pixels, one.colour).sum() > 80 for one in user.window.elements.columns)


def test_the_earth_hides_the_far_side_of_an_orbit(user, either_painter):
    ring = Ring(user, 1.5 * EARTH_KM)
    assert ring.thickness_px(1) >= 2
    assert ring.thickness_px(-1) == 0


def test_an_orbit_inside_the_earth_is_a_ghost(user, either_painter):
    ring = Ring(user, 0.6 * EARTH_KM)
    lens, pixels = ring.view.flat.lens, user.pixels()
    for side in (1, -1):
        on_ring = 0.6 * EARTH_KM * np.array([side * 0.96, 0.28, 0])
        x, y = lens.pixels(lens.view(on_ring)).astype(int)
        apart = np.abs(pixels[y - 6 : y + 7, x] - list(bytes.fromhex(ring.colour[1:]))).sum(axis=1)
        assert 0 < apart[4:9].min() < 0.7 * min(apart[0], apart[-1])


def test_small_lines_of_sight_have_a_close_up_that_can_be_put_away(user):
    pane = user.window.orbits
    close = pixels_of(pane.close_up.grab().toImage())
    columns = np.nonzero(is_near(close, STYLES[Role.SIGHT].colour))[1]
    assert np.ptp(columns) > 0.6 * pane.close_up.width()
    assert {"1", "2", "3", "site"} <= {mark.label for mark, _ in pane.close_up.labels}
    show(user, "Close-up")
    assert pane.view.width() == pane.width()
    show(user, "Close-up")
    assert pane.close_up.isVisible()
    user.menu("Examples", "Two orbits")
    assert not pane.close_up.isVisible()


def test_the_close_up_stays_through_a_small_edit_and_follows_the_site(user):
    close = user.window.orbits.close_up
    first, site = close.camera, user.window.session.sheet.settings.site
    user.window.session.set(site=replace(site, lon_deg=site.lon_deg + 0.01))
    user.wait()
    assert close.camera is first
    user.window.session.set(site=replace(site, lon_deg=site.lon_deg + 90))
    user.wait()
    close.grab()
    assert {"1", "2", "3", "site"} <= {mark.label for mark, _ in close.labels}


def test_the_menu_offers_no_ground_about_the_sun(user):
    of_the_ground = {"Earth-fixed", "Close-up", "Site", "Lines of sight"}
    assert of_the_ground <= set(options(user))
    user.menu("Examples", "An asteroid")
    assert not of_the_ground & set(options(user))


def test_near_things_are_drawn_larger_unless_the_picture_is_flat(user):
    ring = Ring(user, 8 * EARTH_KM)

    def lopsidedness():
        """How much further the near half of the ring reaches down than the far half reaches up."""
        pixels = user.pixels()[:, 150:]  # without the legend
        ring_y = np.nonzero(is_near(pixels, ring.colour))[0]
        middle_y = ring.view.flat.lens.pixels(ring.view.flat.lens.view(np.zeros(3)))[1]
        return (ring_y.max() - middle_y) / (middle_y - ring_y.min())

    assert lopsidedness() > 1.4
    assert ring.thickness_px(1) > ring.thickness_px(-1) > 0
    show(user, "Orthographic")
    assert lopsidedness() == pytest.approx(1, abs=0.06)


def test_without_opengl_the_same_globe_is_drawn(user, monkeypatch):
    with_gl = land(user.pixels())
    monkeypatch.setattr(painting, "renderer", lambda: "there is none")
    user.window.orbits.view.redraw()
    assert (land(user.pixels()) & with_gl).sum() > 0.85 * with_gl.sum()


def test_an_empty_document_shows_the_globe(user):
    user.new("angle observations")
    assert land(user.pixels()).sum() > 3000


def test_turning_zooming_playing_and_resetting(user):
    view = user.window.orbits.view
    first = user.pixels()
    for key in (Qt.Key.Key_Left, Qt.Key.Key_Plus):
        before = user.pixels()
        user.qtbot.keyClick(view, key)
        assert (user.pixels() != before).mean() > 0.05
    user.click(user.window.orbits.play)
    user.qtbot.waitUntil(lambda: view.t_s > 100)
    show(user, "Reset the View")
    user.qtbot.waitUntil(lambda: not view.rig.moving)
    assert (user.pixels() == first).all()


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.slow
def test_the_camera_stays_through_edits_the_slider_and_picks(user, turned):
    user.menu("Examples", "Two orbits")
    orbits = user.window.orbits
    if turned:
        user.qtbot.keyClick(orbits.view, Qt.Key.Key_Left)

    def place():
        pose = orbits.view.flat.lens.pose
        return [*pose.eye_km, *pose.axes.ravel()]

    first, a_km = place(), user.element("a_km", "Gauss")
    user.window.verdict.orbits.setCurrentRow(2)
    assert user.element("a_km", "Gauss") < 0.7 * a_km
    assert place() == first
    orbits.slider.setValue(700)
    assert place() == first
    name = user.table.table.names[-1]
    user.type(1, name, f"{float(user.table.table.cell(1, name).data()) + 0.3}")
    assert place() == first


@pytest.mark.slow
def test_each_camera_is_reached_by_a_smooth_move(user):
    view = user.window.orbits.view
    for name in reversed(CAMERAS):
        user.pixels()
        before = view.flat.lens.pose.axes
        view.rig.pick(name)
        assert view.flat.lens.pose.axes == pytest.approx(before, abs=0.2)
        user.qtbot.waitUntil(lambda: not view.rig.moving)
        assert view.flat.lens.pose.axes != pytest.approx(before, abs=0.2)
        assert options(user)[CAMERAS[name].title].isChecked()


def test_pointing_at_an_element_lights_up_its_geometry(user):
    table, view = user.window.elements.table, user.window.orbits.view
    assert is_near(user.pixels(), HIGHLIGHT).sum() < 30
    inclination = QPoint(20, table.rowViewportPosition(2) + 4)
    user.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=inclination)
    assert is_near(user.pixels(), HIGHLIGHT).sum() > 500
    assert {"i = 51.6°", "ascending node"} <= {mark.label for mark, _ in view.labels}
    assert len(view.flat.faces) == 2


def test_a_picture_of_any_size_is_the_view_enlarged(user, monkeypatch):
    view = user.window.orbits.view
    width, height = 3 * view.width(), 3 * view.height()
    whole = pixels_of(view.picture(width, height))
    assert whole.shape == (height, width, 3)
    assert (land(whole[1::3, 1::3]) & land(user.pixels())).sum() > 0.9 * land(user.pixels()).sum()
    monkeypatch.setattr(gl_view, "_TILE_PX", 700)
    assert (np.abs(pixels_of(view.picture(width, height)) - whole) > 40).mean() < 1e-4


def test_nothing_is_drawn_while_nothing_changes(user, monkeypatch):
    user.pixels()
    drawn, draw = [], painting.solid_image
    monkeypatch.setattr(painting, "solid_image", lambda *all_: drawn.append(1) or draw(*all_))
    user.window.update()
    user.qtbot.wait(300)
    assert not drawn
    user.window.orbits.slider.setValue(100)
    user.qtbot.waitUntil(lambda: bool(drawn))


@pytest.mark.parametrize("way", ["slider", "site", "earth-fixed", "map"])
def test_orbits_are_integrated_off_the_gui_thread_and_then_drawn(user, monkeypatch, way):
    pane, threads, integrate = user.window.orbits, set(), Integrated.states_for

    def spy(*arguments):
        threads.add(threading.current_thread())
        return integrate(*arguments)

    monkeypatch.setattr(Integrated, "states_for", spy)
    {
        "slider": lambda: pane.slider.setValue(2000),
        "site": lambda: pane.rig.pick("site", smoothly=False),
        "earth-fixed": lambda: pane.rig.set_earth_fixed(True),
        "map": lambda: user.menu("View", "Map"),
    }[way]()
    user.pixels()
    user.wait()
    assert threads
    assert threading.main_thread() not in threads

    # After a revolution, the Earth's bulge has moved a low orbit kilometres from Kepler's.
    scene = pane.view.scene
    expected = scene.chosen.propagator.state_at(scene.span_s)
    assert scene.state_of(scene.chosen, scene.span_s) == pytest.approx(expected, abs=0.01)


def test_a_camera_with_nothing_to_stand_on_shows_the_first_view(user):
    user.menu("Examples", "elements from a state")
    user.window.orbits.rig.pick("site", smoothly=False)
    assert land(user.pixels()).sum() > 1000
    assert any(one.role is Role.ORBIT for one in user.window.orbits.view.flat.curves)


def screenshot(tmp_path, *flags, **variables):
    home = {"XDG_CONFIG_HOME": str(tmp_path), "XDG_DATA_HOME": str(tmp_path)}
    env = os.environ | variables | home
    command = [sys.executable, "-m", "ordet", examples()[4], "--screenshot", tmp_path / "shot.png"]
    subprocess.run([*command, *flags], cwd=ROOT, env=env, check=True, timeout=120)
    with Image.open(tmp_path / "shot.png") as image:
        return np.asarray(image.convert("RGB")).astype(int)


@pytest.mark.parametrize(
    "variables",
    [{}, {"QT_XCB_GL_INTEGRATION": "none"}, {"DISPLAY": ""}, {"PYOPENGL_PLATFORM": "osmesa"}],
    ids=["gl", "no gl", "no display", "broken gl"],
)
@pytest.mark.slow
def test_screenshot(tmp_path, variables):
    pixels = screenshot(tmp_path, **variables)
    assert pixels.shape == (720, 1280, 3)
    assert land(pixels[:400, 640:]).sum() > 1000


@pytest.mark.slow
def test_a_screenshot_takes_a_size_a_camera_and_a_tab(tmp_path):
    riding = screenshot(tmp_path, "--size", "1920x1080", "--camera", "follow")
    assert riding.shape == (1080, 1920, 3)
    globe_reaches_the_corner = riding[550:600, 1750:1850, 2].mean() > 45
    assert globe_reaches_the_corner
    assert land(screenshot(tmp_path, "--tab", "steps")[:400, 640:]).sum() < 500
