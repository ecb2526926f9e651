"""Apparent elevations, against Skyfield's refraction and the almanac's."""

import numpy as np
import pytest
from skyfield.earthlib import refract

from ordet.measurements.corrections.refraction import air_density, lift_rad
from tests.construction import AZEL, LOW, first, metres_off, sightings, solved
from tests.support import SITE

TIMES_S = np.arange(-400, 401, 50)


def through_the_air(rows, celsius, pressure_hpa, more):
    seen = []
    for one in rows:
        apparent_deg = float(refract(np.array(one["el_deg"]), celsius, pressure_hpa))
        seen.append(one | {"el_deg": None, "el_apparent_deg": apparent_deg} | more)
    return seen


@pytest.mark.parametrize(("el_deg", "arcmin"), [(0, 34.5), (5, 9.9), (10, 5.3), (45, 1.0)])
def test_the_lift_is_that_of_the_nautical_almanac(el_deg, arcmin):
    lift_arcmin = 60 * np.degrees(lift_rad(np.radians(el_deg), 1.0))
    assert lift_arcmin == pytest.approx(arcmin, abs=0.1)


def test_the_air_thins_with_height_as_the_standard_atmosphere_does():
    unknown = np.array(np.nan)
    assert air_density(2000.0, unknown, unknown) == pytest.approx(795 / 1013.25, rel=0.005)


@pytest.mark.parametrize(
    ("celsius", "pressure_hpa", "stated"),
    [
        (10, 1010 * np.exp(-SITE[2] / 8300), {}),
        (-20, 1040, {"temperature_c": -20, "pressure_hpa": 1040}),
    ],
)
def test_a_pass_down_to_the_horizon_gives_its_orbit(celsius, pressure_hpa, stated):
    true = [one for one in sightings(LOW, TIMES_S, AZEL) if one["el_deg"] > 0]
    rows = through_the_air(true, celsius, pressure_hpa, stated)
    comparison = solved(rows)
    exact = np.array(solved(true).best.r_km)
    assert min(one["el_deg"] for one in true) < 8
    for method in ("gauss", "least-squares"):
        assert metres_off(first(comparison, method), exact) < 30
    assert any(one.startswith("Refraction is allowed for") for one in comparison.assumptions)

    taken_as_true = [
        one | {"el_deg": one["el_apparent_deg"], "el_apparent_deg": None} for one in rows
    ]
    assert metres_off(solved(taken_as_true).best, exact) > 1000
