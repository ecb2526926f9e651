"""The stars' places in each chart, against Skyfield."""

import datetime as dt

import erfa
import numpy as np
import pytest
from skyfield.positionlib import position_of_radec

import ordet
from ordet.formats.spelling.times import parse_time
from ordet.scene.sky.chart import Grid, chart_of
from ordet.scene.sky.projection import Projection
from ordet.scene.sky.search import search_of
from ordet.scene.sky.sightings import solved_sightings
from ordet.scene.sky.stars import star_field
from ordet.tools.predict.places import predict
from tests.support import skyfield, skyfield_rows

# These are the J2000 places of Vega, Betelgeuse and Achernar, in degrees.
BRIGHT = [(279.2347, 38.7837), (88.7929, 7.4071), (24.4285, -57.2368)]
VIEW = Projection(scale=20_000.0, width=800, height=500)  # A pixel is 10″ here.


def skyfield_star(ra_deg, dec_deg, iso, site=None):
    """Return the star's direction on south, east and up axes."""
    scale, _, usual_site = skyfield()
    time = scale.from_datetime(dt.datetime.fromisoformat(iso))
    star = position_of_radec(ra_deg / 15, dec_deg, t=time)
    el, az, _ = star.frame_latlon(site or usual_site)
    return erfa.s2c(np.pi - az.radians, el.radians)


def chart_from(rows, grid, **settings):
    comparison = ordet.solve(ordet.from_rows(rows), **settings)
    return chart_of(solved_sightings(comparison, comparison.best), grid)


def arcsec_from_brightest(chart, direction):
    view = VIEW.holding(direction, VIEW.centre)
    field = star_field(view, chart.from_j2000, None)
    return np.degrees(np.linalg.norm(field.pixels[0] - view.centre) / view.scale) * 3600


@pytest.mark.parametrize("model", ["precise", "textbook"])
def test_stars_stand_over_the_horizon_as_at_the_middle_row(model):
    rows = skyfield_rows([0], count=3)
    chart = chart_from(rows, Grid.HORIZON, model=model)
    for star in BRIGHT:
        assert arcsec_from_brightest(chart, skyfield_star(*star, rows[1]["time"])) < 30


def test_stars_are_on_the_axes_of_the_rows_own_ra_and_dec():
    rows = skyfield_rows([0], count=3)
    j2000, b1950 = (chart_from(rows, Grid.EQUATOR, frame=name) for name in ("j2000", "b1950"))
    for star in np.radians(BRIGHT):
        assert arcsec_from_brightest(j2000, erfa.s2c(*star)) < 4
        assert arcsec_from_brightest(b1950, erfa.s2c(*erfa.fk54z(*star, 1950.0)[:2])) < 4


@pytest.mark.parametrize("model", ["precise", "textbook"])
def test_a_prediction_has_the_stars_of_its_own_time(model):
    rows = skyfield_rows([0], count=3)
    comparison = ordet.solve(ordet.from_rows(rows), model=model)
    later = (dt.datetime.fromisoformat(rows[1]["time"]) + dt.timedelta(hours=1)).isoformat()
    found = predict(comparison, comparison.best, [parse_time(later)])
    horizon, equator = (search_of(found, 0, comparison.track.frame, grid).chart for grid in Grid)
    for star in BRIGHT:
        assert arcsec_from_brightest(horizon, skyfield_star(*star, later)) < 30
        assert arcsec_from_brightest(equator, erfa.s2c(*np.radians(star))) < 4


def test_there_are_no_stars_where_the_sky_is_unknown():
    rows = skyfield_rows([0], count=3)
    undated = [
        {"t_s": 25 * k, "lst_deg": 40 + k / 10, "lat_deg": 30, "az_deg": 90 + k, "el_deg": 40}
        for k in range(3)
    ]
    for grid in Grid:
        assert chart_from(undated, grid).from_j2000 is None
        assert chart_from(rows, grid, mu=42828.0).from_j2000 is None
    two_passes = skyfield_rows([0, 1], count=3)
    assert chart_from(two_passes, Grid.HORIZON).from_j2000 is None
    assert chart_from(two_passes, Grid.EQUATOR).from_j2000 is not None


def test_orion_is_named_and_its_belt_is_joined():
    alnilam, alnitak = erfa.s2c(*np.radians([(84.0534, -1.2019), (85.1897, -1.9426)]).T)
    view = Projection(scale=1000.0, width=800, height=500).holding(alnilam, VIEW.centre)
    field = star_field(view, np.eye(3), None)
    assert "Orion" in dict(field.names)
    belt = view.pixels(np.array([alnilam, alnitak]))
    both_ways = np.concatenate([field.lines, field.lines[:, ::-1]])
    assert np.abs(both_ways - belt).max(axis=(1, 2)).min() < 0.1
    assert "Orion" not in dict(star_field(view, np.eye(3), -alnilam).names)
