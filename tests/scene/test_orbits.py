"""The 3D scene and its cameras, with no window. Expected values are by construction."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from ordet.adapter.run import solve
from ordet.gui.shell.files import examples, read_example
from ordet.scene.aiming import CAMERAS, View, first_view
from ordet.scene.columns import columns_of
from ordet.scene.element_geometry import element_geometry
from ordet.scene.flat import Shot, flattened
from ordet.scene.globe import globe_of
from ordet.scene.labels import Box, placed_labels
from ordet.scene.lens import Lens
from ordet.scene.orbit_lines import orbit_curves, turns_round
from ordet.scene.outlines import outlines
from ordet.scene.pose import Pose, between, looking_from
from ordet.scene.scene import Scene
from ordet.scene.strokes import strokes_of
from ordet.scene.things import Curve, Role, segment
from tests.methods.test_worked_examples import STATE
from tests.support import solve_text

MU = 398600.4418
CURTIS_4_3 = "-6045,-3490,2500,-3.457,6.618,2.533"
SIZE = 800, 400
FROM_X = Pose(
    target_km=np.zeros(3),
    axes=looking_from(0.0, 0.0, np.eye(3)),
    distance_km=40_000.0,
    half_field=0.5,
)


def scene_of(comparison):
    return Scene(comparison.track, columns_of(comparison), comparison.best)


def state_scene(state):
    return scene_of(solve_text(STATE + state))


@cache
def example_scene(words):
    path = next(one for one in examples() if words in one.name)
    sheet = read_example(path).sheet
    return scene_of(solve(sheet.observations()[0], sheet.settings))


def seen_by(scene, camera, t_s=0.0):
    aimed = CAMERAS[camera].aim(View(scene, 2.0))
    pose = aimed.pose(scene, t_s, earth_fixed=False)
    return flattened(Shot(scene, pose, t_s, aimed.follows_earth), *SIZE)


def orbit_px(flat):
    orbits = [k for k, curve in enumerate(flat.curves) if curve.role is Role.ORBIT]
    return flat.strokes.ends_px[np.isin(flat.strokes.curve, orbits)].reshape(-1, 2)


def spots(flat, role):
    return [one for one in flat.spots if one.mark.role is role]


def unit(vector):
    return np.asarray(vector) / np.linalg.norm(vector)


@pytest.mark.parametrize(("orthographic", "right_px"), [(False, 200.0), (True, 100.0)])
def test_a_thing_half_as_far_is_twice_as_large_except_in_a_flat_picture(orthographic, right_px):
    lens = Lens(replace(FROM_X, orthographic=orthographic), *SIZE, 6378.0)
    points_km = np.array([[0.0, 10_000, 10_000], [20_000, 10_000, 0]])
    at_target, nearer = lens.pixels(lens.view(points_km))
    assert at_target == pytest.approx([500, 100])
    assert nearer == pytest.approx([400 + right_px, 200])


@pytest.mark.parametrize(("x_km", "hidden_km"), [(7000, 0), (-7000, 2 * 47_000 * 0.16152)])
def test_the_globe_hides_a_line_behind_it_for_the_width_of_its_cone(x_km, hidden_km):
    """From 40,000 km the Earth's radius subtends an angle whose tangent is 0.16152."""
    globe = globe_of(state_scene(CURTIS_4_3), FROM_X.axes, 0.0)
    line = Curve(Role.ORBIT, segment(np.array([x_km, -9000, 0]), np.array([x_km, 9000, 0]), 901))
    strokes = strokes_of([line], Lens(FROM_X, *SIZE, 6378.0), globe, 1.0)
    assert strokes.hidden.mean() * 18_000 == pytest.approx(hidden_km, abs=40)


@pytest.mark.parametrize("e", [0.0, 0.3, 0.74, 0.97, 0.995])
def test_an_ellipse_is_drawn_closed_even_beyond_the_hill_sphere(e):
    state = [7000, 0, 0, 0, np.sqrt(MU * (1 + e) / 7000), 0]
    (line,) = outlines(np.array([state]), MU, reach_km=20_000.0)
    apogee_km = 7000 * (1 + e) / (1 - e)
    assert line[0] == pytest.approx(line[-1], abs=1e-6 * apogee_km)
    assert [line[:, 0].min(), line[:, 0].max()] == pytest.approx([-apogee_km, 7000], rel=1e-6)


def test_an_ellipse_like_a_comets_is_drawn_finely_as_far_as_the_view_reaches():
    state = [7000, 0, 0, 0, np.sqrt(MU * 1.9999 / 7000), 0]
    (line,) = outlines(np.array([state]), MU, reach_km=20_000.0)
    assert np.linalg.norm(line[[0, -1]], axis=1) == pytest.approx([20_000, 20_000])


@pytest.mark.parametrize("camera", ["free", "pole", "face-on"])
@pytest.mark.parametrize(
    "state", ["6800,0,0,0,5,5.8", "42164,0,0,0,3.0747,0.01", "7000,0,0,0,10.5,1", "7000,0,0,0,13,1"]
)
def test_any_orbit_fills_the_view(state, camera):
    points = orbit_px(seen_by(state_scene(state), camera))
    assert ((points >= 0) & (points <= SIZE)).all()
    assert np.ptp(points, axis=0).max() > 250


def test_face_on_a_circle_is_round_and_from_the_pole_it_is_narrowed_by_its_tilt():
    speed = np.sqrt(MU / 42164)
    scene = state_scene(f"42164,0,0,0,{speed / 2},{speed * np.sqrt(3) / 2}")  # i = 60°
    for camera, shape in (("face-on", 1.0), ("pole", 0.5)):
        pose = CAMERAS[camera].aim(View(scene, 2.0)).pose(scene, 0.0, earth_fixed=False)
        flat = flattened(Shot(scene, replace(pose, orthographic=True)), *SIZE)
        width, height = np.ptp(orbit_px(flat), axis=0)
        assert height / width == pytest.approx(shape, abs=0.01)


def test_from_the_site_each_sighting_is_at_the_azimuth_and_elevation_that_were_typed():
    scene = example_scene("azel-pass")
    flat = seen_by(scene, "site", t_s=600.0)
    horizon = flat.lens.pose.horizon
    rows = {str(k + 1): row for k, row in enumerate(scene.track.local(scene.track.line_of_sight))}
    assert len(spots(flat, Role.SIGHT)) == 3
    for spot in spots(flat, Role.SIGHT):
        way = flat.lens.rays(np.array(spot.x), np.array(spot.y)).direction @ horizon.sez
        assert way == pytest.approx(rows[spot.mark.label], abs=1e-4)
        assert 0 < spot.x < SIZE[0]
        assert 0 < spot.y < SIZE[1]
    lowest = flat.lens.rays(*orbit_px(flat).T).direction @ horizon.up
    assert lowest.min() > -0.02


def test_from_the_site_sight_lines_of_hours_apart_start_from_one_point():
    curves = seen_by(example_scene("two-orbits"), "site").curves
    starts_km = [curve.points[0] for curve in curves if curve.role is Role.SIGHT]
    assert len(starts_km) == 3
    assert np.ptp(starts_km, axis=0).max() < 1e-6


@pytest.mark.parametrize("t_s", [0.0, 2000.0])
def test_riding_keeps_the_satellite_in_the_middle(t_s):
    (satellite,) = spots(seen_by(example_scene("azel-pass"), "follow", t_s), Role.SATELLITE)
    assert (satellite.x, satellite.y) == pytest.approx((400, 200))


def test_on_the_earths_axes_a_geostationary_satellite_stands_still():
    scene = state_scene(f"42164.17,0,0,0,{np.sqrt(MU / 42164.17)},0")
    camera = first_view(View(scene, 2.0, earth_fixed=True))

    def satellite_px(t_s):
        flat = flattened(Shot(scene, camera.pose(scene, t_s, True), t_s, True), *SIZE)
        assert np.ptp(orbit_px(flat), axis=0).max() < 8
        (spot,) = spots(flat, Role.SATELLITE)
        return spot.x, spot.y

    assert satellite_px(30_000.0) == pytest.approx(satellite_px(0.0), abs=0.1)


def test_a_move_between_cameras_has_no_jump_and_stays_outside_the_earth():
    scene = example_scene("azel-pass")
    poses = [one.aim(View(scene, 2.0)).pose(scene, 0.0, False) for one in CAMERAS.values()]
    for start, end in combinations(poses, 2):
        way = [between(start, end, share).above(6378.0) for share in np.linspace(0, 1, 101)]
        assert way[0].axes == pytest.approx(start.axes, abs=1e-9)
        assert way[-1].axes == pytest.approx(end.axes, abs=1e-9)
        assert np.abs(np.diff([one.axes for one in way], axis=0)).max() < 0.06
        assert min(np.linalg.norm(one.eye_km) for one in way) > 6350


@pytest.mark.parametrize("camera", CAMERAS)
@pytest.mark.parametrize("example", ["azel-pass", "eccentric", "geostationary", "seconds-apart"])
def test_labels_neither_overlap_nor_leave_the_picture(example, camera):
    flat = seen_by(example_scene(example), camera)
    labels = placed_labels(flat.spots, lambda mark: (8 * len(mark.label), 16), Box(0, 0, *SIZE))
    boxes = [(*box[:2], box.left + box.width, box.top + box.height) for _, box in labels]
    assert "satellite" in [mark.label for mark, _ in labels]
    assert np.min(boxes) >= 0
    assert (np.max(boxes, axis=0)[2:] <= SIZE).all()
    for one, other in combinations(boxes, 2):
        assert one[2] <= other[0] or other[2] <= one[0] or one[3] <= other[1] or other[3] <= one[1]


@pytest.mark.parametrize("example", ["azel-pass", "radar-pass", "radar-rates", "trilateration"])
def test_the_close_up_is_filled_by_lines_of_sight_that_no_label_covers(example):
    flat = seen_by(example_scene(example), "sights")
    own = np.isin(
        flat.strokes.curve, [k for k, c in enumerate(flat.curves) if c.role is Role.SIGHT]
    )
    points = flat.strokes.ends_px[own].reshape(-1, 2)
    assert not flat.strokes.hidden[own].any()
    assert ((points > 0) & (points < SIZE)).all()
    assert (np.ptp(points, axis=0) / SIZE).max() > 0.6
    assert min(one.y for one in spots(flat, Role.SITE)) > spots(flat, Role.SATELLITE)[0].y
    whole = Box(0, 0, *SIZE)
    labels = placed_labels(
        flat.spots, lambda one: (8 * len(one.label), 16), whole, [], flat.lines_px
    )
    assert "satellite" in [mark.label for mark, _ in labels]
    for _, box in labels:
        assert not ((points > box[:2]) & (points < np.add(box[:2], box[2:]))).all(axis=1).any()


@pytest.mark.parametrize("sense", [1, -1])
def test_arrowheads_point_the_way_that_the_satellite_goes(sense):
    """From over the north pole, a prograde orbit runs anticlockwise."""
    flat = seen_by(state_scene(f"20000,0,0,0,{4.5 * sense},0.1"), "pole")
    centre_px = flat.lens.pixels(flat.lens.view(np.zeros(3)))
    assert len(flat.arrows) == 3
    for point, *base in (arrow.corners_px - centre_px for arrow in flat.arrows):
        x, y = np.mean(base, axis=0)
        assert np.sign(y * point[0] - x * point[1]) == sense  # The picture's y runs downwards.


def test_orbits_that_coincide_share_their_line_whatever_their_perigees():
    speed = 1.0001 * np.sqrt(MU / 7000)
    at = np.array([0.3, 1.7, 4.0])
    x, y, z = np.cos(at), np.sin(at), np.zeros(3)
    states = np.column_stack([7000 * x, 7000 * y, z, -speed * y, speed * x, z])
    lines = outlines(states, MU, reach_km=20_000.0)
    curves = orbit_curves(lines, ["red", "green", "blue"], turns_round(lines))
    on_top = {}
    for curve in curves:
        middles = (curve.points[1:] + curve.points[:-1]) / 2
        x, y, _ = middles[np.isfinite(middles[:, 0])].T
        on_top |= dict.fromkeys(np.floor(np.degrees(np.arctan2(y, x))).tolist(), curve.own_colour)
    for colour in ("red", "green", "blue"):
        assert list(on_top.values()).count(colour) == pytest.approx(120, abs=20)


def test_only_what_is_inside_the_globe_is_a_ghost():
    """A line 5,000 km behind the centre is inside for √(6,365² − 5,000²) km to either side."""
    globe = globe_of(state_scene(CURTIS_4_3), FROM_X.axes, 0.0)
    points = segment(np.array([-5000, -9000, 0]), np.array([-5000, 9000, 0]), 901)
    for role, inside_km in ((Role.ORBIT, 2 * 3939), (Role.AXIS, 0)):
        strokes = strokes_of([Curve(role, points)], Lens(FROM_X, *SIZE, 6378.0), globe, 1.0)
        assert strokes.through.mean() * 18_000 == pytest.approx(inside_km, abs=40)


def test_the_view_opens_on_a_pass_that_the_fit_used():
    """The example's fourth pass, rows 91 to 120, has a wrong clock, and the epoch falls in it."""
    scene = example_scene("radar-network")
    assert not set(scene.track.row[scene.rows_drawn]) & set(range(91, 121))
    for path in scene.paths():
        path.propagate()
    shown = scene.at(scene.opening_s)
    (satellite,) = (mark.point for mark in shown.marks if mark.role is Role.SATELLITE)
    ends_km = np.array(
        [curve.points[[0, -1]] for curve in shown.curves if curve.role is Role.SIGHT]
    )
    assert np.linalg.norm(ends_km[:, 1] - satellite, axis=1).min() < 2
    assert np.linalg.norm(ends_km[:, 0] - scene.horizon(scene.opening_s).site_km, axis=1).min() < 1


H = np.cross([-6045, -3490, 2500], [-3.457, 6.618, 2.533])
NODE = np.cross([0, 0, 1], H)
PERIGEE = np.array([-0.09160, -0.1422, 0.02644])  # Curtis's eccentricity vector


@pytest.mark.parametrize(
    ("element", "label", "start", "end", "planes"),
    [
        ("i_deg", "i = 153.2°", np.cross([0, 0, 1], NODE), np.cross(H, NODE), 2),
        ("raan_deg", "Ω = 255.3°", [1, 0, 0], NODE, 2),
        ("argp_deg", "ω = 20.1°", NODE, PERIGEE, 2),
        ("nu_deg", "ν = 28.4°", PERIGEE, [-6045, -3490, 2500], 1),
    ],
)
def test_an_angle_is_drawn_as_the_book_defines_it(element, label, start, end, planes):
    shown = element_geometry(solve_text(STATE + CURTIS_4_3).best, element, 12_000.0)
    (arc,) = (curve.points for curve in shown.curves if curve.style.arrow)
    assert unit(arc[0]) == pytest.approx(unit(start), abs=1e-3)
    assert unit(arc[-1]) == pytest.approx(unit(end), abs=1e-3)
    assert label in [mark.label for mark in shown.marks]
    assert len(shown.faces) == planes
