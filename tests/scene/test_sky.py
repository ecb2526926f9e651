"""The sky's geometry, against Skyfield and against sightings built from their definitions."""

import erfa
import numpy as np
import pytest

import ordet
from ordet.adapter.prepare.track import prepare
from ordet.adapter.run import solve
from ordet.formats.documents.sheet import Row, Sheet, sheet_of
from ordet.model.settings import Settings
from ordet.model.site import Site
from ordet.scene.columns import columns_of
from ordet.scene.sky.chart import Grid
from ordet.scene.sky.contents import sky_of
from ordet.scene.sky.gearing import lens_for, sensitivity
from ordet.scene.sky.grid import grid_lines
from ordet.scene.sky.horizon import compass_points, ground_of
from ordet.scene.sky.moving import mover_for, respelt
from ordet.scene.sky.projection import Projection
from ordet.scene.sky.sightings import Use, solved_sightings
from ordet.scene.sky.strokes import strokes_of
from tests import construction as built
from tests.support import SITE, skyfield, skyfield_rows

ARCSEC = np.radians(1 / 3600)
VIEW = Projection(lon_rad=0.0, lat_rad=0.5, scale=300.0, width=800, height=500)
ZENITH = np.array([0.0, 0.0, 1.0])
TIME = "2024-03-01 12:00:00"


def sky_from(comparison, grid):
    sightings = solved_sightings(comparison, comparison.best)
    return sky_of(sightings, grid, comparison.track, columns_of(comparison)[:3])


def arcsec_apart(a, b):
    return np.linalg.norm(a - b, axis=-1) / ARCSEC


def pixels_from(lines, pixel):
    starts = np.concatenate([line[:-1] for line in lines])
    steps = np.concatenate([np.diff(line, axis=0) for line in lines])
    shares = np.clip(((pixel - starts) * steps).sum(1) / (steps**2).sum(1), 0, 1)
    return np.linalg.norm(starts + shares[:, None] * steps - pixel, axis=1).min()


def is_inside(polygon, pixel):
    """By the odd-even rule."""
    starts, ends = polygon - pixel, np.roll(polygon, 1, axis=0) - pixel
    crosses = (starts[:, 1] > 0) != (ends[:, 1] > 0)
    (x0, y0), (x1, y1) = starts[crosses].T, ends[crosses].T
    return np.count_nonzero(x0 - y0 * (x1 - x0) / (y1 - y0) > 0) % 2 == 1


def test_east_is_to_the_left_of_an_observer_who_faces_south():
    points = compass_points(VIEW, np.eye(3), 0.0)
    assert points["SE"][0] < points["S"][0] < points["SW"][0]
    assert VIEW.pixels(erfa.s2c(0.1, 0.5))[0] < 400  # and right ascension grows to the left
    assert VIEW.pixels(erfa.s2c(0.0, 0.6))[1] < 250


def test_zooming_to_arcseconds_keeps_what_is_under_the_pointer():
    pointer = np.array([650.0, 120.0])
    star, view = VIEW.directions(pointer), VIEW
    for _ in range(60):
        view = view.zoomed(1.4, pointer)
        assert view.pixels(star) == pytest.approx(pointer, abs=0.01)
    assert view.height / view.scale == pytest.approx(ARCSEC)


def test_an_error_circle_is_true_to_scale_away_from_the_centre():
    centres, radii = VIEW.circles(erfa.s2c(0.9, 0.2)[None], np.array([0.1]))
    rim = VIEW.pixels(erfa.s2c(0.9, np.array([0.1, 0.3])))
    assert np.linalg.norm(rim - centres, axis=1) == pytest.approx(radii[0])


@pytest.mark.parametrize("el_deg", [-90, -30, -1, 0, 0.001, 2, 45, 90])
@pytest.mark.parametrize("scale", [90.0, 900.0, 1e7])
def test_the_ground_is_what_lies_below_the_horizon(el_deg, scale):
    view = Projection(1.0, np.radians(el_deg), scale, 800, 500)
    outline = ground_of(view, ZENITH).outline
    for pixel in np.random.default_rng(0).uniform(0, view.size, (60, 2)):
        height = view.directions(pixel)[2]
        if abs(height) * scale > 1:
            assert is_inside(outline, pixel) == (height < 0)


@pytest.mark.parametrize("grid", Grid)
@pytest.mark.parametrize("lat_deg", [-90, 0, 37.3, 89.9])
@pytest.mark.parametrize("scale", [90.0, 2e3, 1e5, 1e8])
def test_a_grid_has_a_handful_of_lines_at_any_zoom(grid, lat_deg, scale):
    lines = grid_lines(Projection(0.0, np.radians(lat_deg), scale, 800, 500), grid, 80)
    assert 5 <= len(lines) <= 45
    assert len({line.label for line in lines}) >= len(lines) - 1


@pytest.mark.parametrize(
    ("grid", "lon_deg", "label"), [(Grid.EQUATOR, 187.5, "12h30m"), (Grid.HORIZON, 50, "130°")]
)
def test_a_grid_line_is_where_its_label_says(grid, lon_deg, label):
    view = Projection(np.radians(lon_deg + 1), np.radians(-19), 4000.0, 800, 500)
    lines = {line.label: line.pieces for line in grid_lines(view, grid, 80)}
    crossing = view.pixels(erfa.s2c(*np.radians([lon_deg, -20])))
    assert pixels_from(lines[label], crossing) < 0.1
    assert pixels_from(lines["−20°"], crossing) < 0.1


def test_ra_and_dec_stand_on_the_horizon_where_skyfield_has_them():
    import datetime as dt

    rows = skyfield_rows([0], count=3)
    sky = sky_from(ordet.solve(ordet.from_rows(rows)), Grid.HORIZON)
    scale, satellite, site = skyfield()
    for row, (south, east, up) in zip(rows, sky.directions, strict=True):
        time = scale.from_datetime(dt.datetime.fromisoformat(row["time"]))
        el, az, _ = (satellite - site).at(time).altaz()
        expected = erfa.s2c(az.radians, el.radians)
        assert arcsec_apart(np.array([-south, east, up]), expected) < 7  # light time is 5″


@pytest.mark.parametrize("grid", Grid)
@pytest.mark.parametrize("state", [built.LOW, built.HIGH])
def test_a_path_is_the_true_one_between_and_beyond_the_rows(grid, state):
    comparison = built.solved(built.sightings(state, [-90, 0, 100]), forces="full")
    paths = sky_from(comparison, grid).paths
    place = np.arange(0.3, len(paths.t_s) - 1, 3)
    times_s = np.interp(place, np.arange(len(paths.t_s)), paths.t_s)
    for t_s, drawn in zip(times_s, paths.directions(place)[0], strict=True):
        true = built.unit(built.line_of_sight(state, t_s))
        if grid is Grid.HORIZON:
            east, north, up = built.east_north_up(t_s) @ true
            true = np.array([-north, east, up])
        assert abs(t_s) > 400 or arcsec_apart(drawn, true) < 0.1


@pytest.mark.parametrize("grid", Grid)
def test_paths_go_through_their_sightings_in_a_field_of_one_arcsecond(grid):
    sky = sky_from(ordet.solve(ordet.from_rows(skyfield_rows([0], count=3, step_s=60))), grid)
    for direction in sky.directions:
        view = VIEW.holding(direction, VIEW.centre).zoomed(1e9, VIEW.centre)
        assert pixels_from(strokes_of(sky.paths, view, 10)[0].lines, view.centre) < 2


def test_paths_that_coincide_share_the_line_evenly():
    sky = sky_from(built.solved(built.sightings(built.LOW, [-90, 0, 100])), Grid.HORIZON)
    strokes = strokes_of(sky.paths, VIEW.fitting(sky.directions), 10)
    dashes = [stroke.dashes for stroke in strokes]
    lengths = [np.linalg.norm(np.diff(one, axis=1), axis=-1).sum() for one in dashes]
    assert lengths == pytest.approx([np.mean(lengths)] * 3, rel=0.1)
    gaps = np.linalg.norm(dashes[0].mean(1)[:, None] - dashes[1].mean(1), axis=-1)
    assert gaps.min() > 4


def test_each_site_has_its_own_path_and_an_unticked_row_keeps_its_place():
    rows = built.sightings(built.HIGH, [-900, 0, 900])
    rows += built.sightings(built.HIGH, [-500, 400], site=(40.0, 0.0, 0.0))
    sheet = sheet_of(ordet.from_rows(rows), Settings(forces="two-body")).with_used([0], False)
    sky = sky_from(solve(sheet.observations()[0], sheet.settings), Grid.EQUATOR)
    first = sky.sightings.index_of(1)
    assert sky.sightings.use[first] == Use.UNTICKED
    for direction in sky.directions:
        view = VIEW.holding(direction, VIEW.centre).zoomed(1e3, VIEW.centre)
        assert pixels_from(strokes_of(sky.paths, view, 10)[-1].lines, view.centre) < 0.5


@pytest.mark.parametrize(
    ("old", "name", "value_deg", "new"),
    [
        ("184.03", "ra", 187.5, "187.5000"),
        ("12:16:07", "ra", 187.4999999, "12:30:00.00"),
        ("12h 16m 07.6s", "ra_deg", 187.5, "12h 30m 00.00s"),
        ("184:01:48", "ra_deg", 187.5, "187:30:00.0"),
        ("12.27", "ra_h", 187.5, "12.500000"),
        ("5°23′15″ S", "dec_deg", -0.5, "-0°30′00.0″"),
        ("5.5°", "el_deg", 6.25, "6.2500°"),
        ("1.5", "dec_rad", 90.0, "1.570796"),
    ],
)
def test_a_moved_cell_keeps_its_spelling(old, name, value_deg, new):
    assert respelt(old, name, value_deg, 1e-4) == new


@pytest.mark.parametrize(
    "cells",
    [
        *(
            {"time": TIME, "ra": "12:16:07", "dec_deg": "-5 30 00", "frame": frame}
            for frame in ("j2000", "b1950", "b1875", "date", "teme", "itrf")
        ),
        {"t_s": "0", "lst": "44.5", "ra": "43.5", "dec_deg": "-8.7"},
        {"time": TIME, "az_deg": "359.9", "el_deg": "20", "range_km": "900"},
        {"time": TIME, "rho_s_du": "-0.118", "rho_e_du": "-0.081", "rho_z_du": "0.055"},
    ],
)
def test_a_moved_row_is_read_back_where_it_was_put(cells):
    def track_of(sheet):
        return prepare(sheet.observations()[0], sheet.settings).track

    sheet = Sheet(tuple(cells), (Row(cells),), Settings(site=Site(*SITE)))
    before = track_of(sheet)
    wanted = built.unit(before.line_of_sight[0] + [0.02, -0.01, 0.03])
    mover = mover_for(sheet, before)
    after = track_of(mover.sheet_with(mover.cells(wanted, 0.01 * ARCSEC)))
    assert arcsec_apart(after.line_of_sight[0], wanted) < 0.01
    assert after.range_km == pytest.approx(before.range_km, nan_ok=True)


def test_the_grid_is_in_the_frame_of_the_rows():
    rows = built.sightings(built.LOW, [-90, 0, 100], frame="b1950")
    sky = sky_from(built.solved(rows), Grid.EQUATOR)
    stated = erfa.s2c(*np.radians([[row[name] for row in rows] for name in built.RADEC]))
    assert arcsec_apart(sky.directions, stated).max() < 0.6  # the E-terms are no rotation
    assert "B1950" in sky.chart.caption


def test_a_lens_shows_the_sky_the_same_way_up_as_the_view_around_it():
    pixel, step = np.array([700.0, 60.0]), np.array([0.03, -0.04])
    lens = lens_for(VIEW, VIEW.directions(pixel), 50.0)
    magnified = lens.pixels(VIEW.directions(pixel + step)) - lens.centre
    assert built.unit(magnified) == pytest.approx([0.6, -0.8], abs=1e-3)
    assert np.linalg.norm(magnified) > 5
    assert lens_for(VIEW, VIEW.directions(pixel), 0.1) is None


def test_the_sensitivity_is_how_far_a_moved_row_really_takes_the_orbit():
    rows = skyfield_rows([0], count=3, step_s=60)
    comparison, step_deg = ordet.solve(ordet.from_rows(rows)), 1e-3
    state, columns = comparison.best.state.reshape(2, 3), []
    across_deg = step_deg / np.cos(np.radians(rows[1]["dec_deg"]))
    for name, change in (("dec_deg", step_deg), ("ra_deg", across_deg)):
        moved = [rows[0], {**rows[1], name: rows[1][name] + change}, rows[2]]
        other = ordet.solve(ordet.from_rows(moved)).best.state.reshape(2, 3)
        columns.append(((other - state) / np.linalg.norm(state, axis=1)[:, None]).ravel())
    expected = np.linalg.norm(columns, 2) / np.radians(step_deg)
    found = sensitivity(comparison.track, comparison.best, 2, ())
    assert found == pytest.approx(expected, rel=0.02)
