"""An object that hits. The truth is placed at 100 km by Skyfield, and followed back by scipy."""

import json

import numpy as np
import pytest
from skyfield.api import wgs84

import ordet
from ordet.formats.spelling.times import parse_time
from tests.solar_system import Body, falling
from tests.support import ROOT, codes, integrated, skyfield

DATE = "2025-10-21"
LAST_NIGHTS = [-1.72, -1.70, -1.68, -1.60, -0.86, -0.76, -0.58, -0.2, -0.1]


@pytest.mark.parametrize(
    ("place", "km_s"), [((12.0, -38.0), (-14.0, -4.0, -3.0)), ((-64.0, 25.0), (-2.0, -9.0, 16.0))]
)
def test_when_and_where_it_hits(place, km_s):
    comparison = ordet.solve(falling(DATE, *place, km_s).rows(LAST_NIGHTS), body="sun")
    impact = json.loads(comparison.to_json())["impact"]
    assert parse_time(impact["time"]).since(parse_time(DATE)) == pytest.approx(0, abs=0.7)
    assert (impact["lat_deg"], impact["lon_deg"]) == pytest.approx(place, abs=0.06)
    assert impact["speed_km_s"] == pytest.approx(np.linalg.norm(km_s), abs=0.005)
    assert impact["probability"] == 1
    assert comparison.verdict.startswith("It will hit the Earth.")


@pytest.mark.slow
def test_the_time_is_as_uncertain_as_it_says():
    body, sigmas = falling(DATE, 12.0, -38.0, (-14.0, -4.0, -3.0)), []
    for seed in range(30):
        impact = ordet.solve(body.rows(LAST_NIGHTS[:7], 0.5, seed), body="sun").impact
        sigmas.append(impact.time.since(parse_time(DATE)) / impact.sigma_time_s)
    assert 0.6 < np.sqrt(np.mean(np.square(sigmas))) < 1.4


def test_a_graze_is_an_even_chance():
    """Its perigee is at 100 km over the equator, so half of the orbits that fit are lower."""
    body = Body.passing(DATE, [-3, 0], [0, 6478.137, 0], [-15.0, 0, 0])
    comparison = ordet.solve(body.rows(LAST_NIGHTS[:7]), body="sun", sigma_arcsec=2)
    assert comparison.impact.probability == pytest.approx(0.5, abs=0.1)
    assert comparison.verdict.startswith("It may hit the Earth: the chance is")


@pytest.mark.parametrize("miss_km", [7000, 300_000])
def test_a_near_miss_is_no_impact(miss_km):
    body = Body.passing(DATE, [-3, 0], [0, miss_km, 0], [-15.0, 0, 0])
    comparison = ordet.solve(body.rows(LAST_NIGHTS), body="sun")
    assert comparison.impact is None
    assert "impact" not in json.loads(comparison.to_json())


def test_a_cloud_gives_a_chance_too():
    body = falling(DATE, 12.0, -38.0, (-14.0, -4.0, -3.0))
    comparison = ordet.solve(body.rows([-0.72, -0.70, -0.68, -0.66], 0.5, seed=3), body="sun")
    assert comparison.cloud
    assert 0.01 < comparison.impact.probability < 0.9


def test_a_state_that_falls_to_the_earth():
    r_km = wgs84.latlon(50, 100, 100_000).at(skyfield()[0].utc(2025, 10, 21)).position.km
    before = integrated([*r_km, *(np.cross([0, 0, 7.0], r_km) - 2 * r_km) / 6470], -300)
    names = "x_km", "y_km", "z_km", "vx_km_s", "vy_km_s", "vz_km_s"
    row = {"time": "2025-10-20T23:55:00", **dict(zip(names, before, strict=True))}
    impact = ordet.solve([row], forces="two-body").impact
    assert impact.time.since(parse_time(DATE)) == pytest.approx(0, abs=0.05)
    assert (impact.lat_deg, impact.lon_deg) == pytest.approx((50, 100), abs=0.005)


def test_only_the_example_of_an_impact_has_one():
    for name in ("23-asteroid", "24-near-earth", "26-impact"):
        comparison = ordet.solve(ROOT / "resources" / "examples" / f"{name}.ordet")
        assert ("impact" in codes(comparison)) == (name == "26-impact")
