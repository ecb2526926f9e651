"""The search area: its patches, its outline, and the way that the object moves on each chart."""

from dataclasses import replace

import numpy as np
import pytest

import ordet
from ordet.formats.spelling.times import parse_time
from ordet.gui.shell.files import examples
from ordet.report.predictions import search_words
from ordet.scene.sky.chart import Grid
from ordet.scene.sky.search import search_of
from ordet.tools.predict.places import Scatter, predict, times_from
from ordet.tools.predict.search_area import search_area
from ordet.twobody.vectors import angle_between, norm


@pytest.fixture(scope="module")
def solved():
    comparison = ordet.solve(next(path for path in examples() if "cloud" in path.name))
    times = times_from(parse_time("2025-03-04T21:20:00"), 2, 1.0)
    return predict(comparison, comparison.likeliest, times), comparison.track.frame


@pytest.mark.parametrize("grid", list(Grid))
def test_the_arrow_points_to_where_the_object_is_a_second_later(solved, grid):
    found, frame = solved
    search = search_of(found, 0, frame, grid)
    moved = search.course[1] - search.course[0]
    assert norm(search.heading - moved) < 0.01 * norm(moved)


def test_on_the_horizon_chart_the_places_are_at_their_azimuths_and_elevations(solved):
    found, frame = solved
    search, scatter = search_of(found, 0, frame, Grid.HORIZON), found.predictions[0].scatter
    assert np.degrees(np.arcsin(search.places[:, 2])) == pytest.approx(scatter.el, abs=3e-4)
    south, east, _ = search.places.T
    assert np.degrees(np.arctan2(east, -south)) == pytest.approx(scatter.az, abs=3e-4)
    reach_arcsec = 3600 * np.degrees(angle_between(search.centre, search.outline).max())
    assert reach_arcsec == pytest.approx(3 * found.predictions[0].sigma_arcsec, rel=0.01)


@pytest.mark.parametrize("middles_deg", [(0,), (0, 4), (-5, 0, 5)])
def test_patches_are_counted_along_the_equator(solved, middles_deg):
    luck = np.random.default_rng(1)
    ra = luck.choice(middles_deg, 400) + luck.normal(0, 0.2, 400)
    ra[0] = 9.0  # one stray is no patch
    dec = luck.normal(0, 0.01, 400)
    one = replace(
        solved[0].predictions[0],
        ra_deg=0.0,
        dec_deg=0.0,
        sigma_arcsec=3600 * np.sqrt(np.mean(ra**2)),
        scatter=Scatter(ra % 360, dec, ra, dec),
    )
    area = search_area(one)
    assert area.patches == len(middles_deg)
    assert abs(area.along[1]) > 0.999
    assert (f"{len(middles_deg)} separate patches" in search_words(one)) == (len(middles_deg) > 1)
