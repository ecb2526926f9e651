"""Rates are measured from a site that moves, on axes that turn with the Earth."""

import numpy as np
import pytest
from numpy.linalg import norm

from tests.construction import (
    HIGH,
    LOW,
    POSITION,
    RADAR,
    RADEC,
    RATES,
    VELOCITY,
    carried,
    east_north_up,
    first,
    line_of_sight,
    metres_a_second_off,
    metres_off,
    place,
    rate_of,
    row,
    sightings,
    solved,
    to_earth,
)
from tests.support import SITE, codes

both_orbits = pytest.mark.parametrize("state", [LOW, HIGH], ids=["low", "high"])
# A rate is the derivative of what is measured, so light time changes it too, by up to 0.16 m/s.
either_light = pytest.mark.parametrize("light_time", [True, False], ids=["light-time", "instant"])


def assert_is(solution, state):
    assert metres_off(solution, state) < 1
    assert metres_a_second_off(solution, state) < 0.01


@both_orbits
@either_light
def test_a_radar_row_with_rates_gives_the_state(state, light_time):
    rows = sightings(state, [0], RADAR + RATES, light_time=light_time)
    assert_is(first(solved(rows, light_time=light_time), "site-track"), state)


@both_orbits
def test_a_radar_vector_and_its_rate_give_the_state(state):
    def south_east_zenith(t_s):
        east, north, up = east_north_up(t_s) @ line_of_sight(state, t_s, light_time=False)
        return np.array([-north, east, up])

    names = [f"rho_{axis}_{unit}" for unit in ("km", "rate_km_s") for axis in "sez"]
    rows = [row(0, names, [*south_east_zenith(0), *rate_of(south_east_zenith, 0)], **place())]
    assert_is(first(solved(rows, light_time=False), "site-track"), state)


@either_light
def test_range_rates_from_three_sites_give_the_velocity(light_time):
    sites = (SITE, (38.0, -4.0, 600.0), (37.0, 15.0, 50.0))
    names = ("range_km", "range_rate_km_s")
    rows = [sightings(LOW, [0], names, site, light_time)[0] for site in sites]
    assert_is(first(solved(rows, light_time=light_time), "trilateration"), LOW)


@pytest.mark.parametrize(
    "names",
    [(*RADEC, "range_rate_km_s"), (*RADAR, *RATES[:2]), RADAR + RATES],
    ids=["range-rate", "angle-rates", "all-rates"],
)
@either_light
def test_the_fit_agrees_with_true_rates(names, light_time):
    rows = sightings(LOW, (-120, -50, 0, 60, 130), names, light_time=light_time)
    comparison = solved(rows, light_time=light_time)
    fit = first(comparison, "least-squares")
    assert_is(fit, LOW)
    assert not fit.rejected_rows
    assert "poor-fit" not in codes(comparison)


@both_orbits
def test_an_earth_fixed_state_gains_the_speed_of_the_turning_axes(state):
    def earth_fixed(t_s):
        return to_earth(t_s) @ carried(state, t_s)[:3]

    rows = [row(0, POSITION + VELOCITY, [*earth_fixed(0), *rate_of(earth_fixed, 0)])]
    assert_is(solved(rows, frame="itrf").best, state)


def test_rest_over_the_equator_at_42164_km_is_a_circular_eastward_orbit():
    rows = [row(0, POSITION + VELOCITY, [42164.17, 0, 0, 0, 0, 0])]
    elements = solved(rows, frame="itrf").best.elements
    assert elements.e < 1e-5
    assert elements.i_deg < 0.2  # the pole has precessed by 0.13° since J2000


@pytest.mark.parametrize("method", ["laplace", "gauss-series"])
@pytest.mark.parametrize("times_s", [(-2, 0, 2), (-1, 0, 2)], ids=["even", "uneven"])
def test_an_approximation_nears_the_true_state_on_a_short_arc(method, times_s):
    """The range shrinks by 2 km/s here, so the velocity depends on the range rate's sign."""
    rows = sightings(LOW, times_s, light_time=False)
    solution = first(solved(rows, light_time=False), method)
    assert norm(solution.r_km - LOW[:3]) < 0.01 * norm(line_of_sight(LOW, 0))
    assert norm(solution.v_km_s - LOW[3:]) < 0.01 * norm(LOW[3:])
