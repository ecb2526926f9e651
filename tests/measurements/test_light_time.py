"""A sighting shows where the object was when the light left it, and every method allows for that.

In that time the low orbit moves 36 m and the high one 260 m, far more than the tolerances here.
"""

from functools import cache

import numpy as np
import pytest
from numpy.linalg import norm

from tests.construction import (
    AZEL,
    HIGH,
    LIGHT_KM_S,
    LOW,
    RADAR,
    RADEC,
    RATES,
    first,
    in_the_sky,
    line_of_sight,
    metres_a_second_off,
    metres_off,
    positions,
    sightings,
    solved,
)
from tests.support import SITE

# Uneven, and to one side of the closest approach, so that the light time differs from row to row.
TIMES_S = (-150, 0, 100)
EXACT_FROM_ANGLES = ("gauss", "gooding", "double-r", "gibbs", "lambert")


@cache
def three_rows(names, light_time=True):
    return solved(sightings(LOW, TIMES_S, names, light_time=light_time), light_time=light_time)


def assert_is(solution, state):
    assert metres_off(solution, state) < 1
    assert metres_a_second_off(solution, state) < 0.01


@pytest.mark.parametrize("names", [RADEC, AZEL], ids=["radec", "azel"])
@pytest.mark.parametrize("method", EXACT_FROM_ANGLES)
def test_three_delayed_sight_lines_give_the_orbit(method, names):
    assert_is(first(three_rows(names), method), LOW)


@pytest.mark.parametrize("method", EXACT_FROM_ANGLES)
def test_instant_sight_lines_give_the_orbit_with_light_time_off(method):
    assert_is(first(three_rows(RADEC, light_time=False), method), LOW)


@pytest.mark.parametrize("method", ["gibbs", "lambert", "least-squares"])
def test_three_delayed_radar_fixes_give_the_orbit(method):
    assert_is(first(three_rows(RADAR), method), LOW)


@pytest.mark.parametrize("names", [RADEC, RADAR], ids=["handed-on", "radar"])
def test_herrick_gibbs_times_each_position_by_when_its_light_left(names):
    comparison = solved(sightings(LOW, (-60, 0, 40), names))
    assert_is(first(comparison, "herrick-gibbs"), LOW)


@pytest.mark.parametrize("method", ["gauss-series", "laplace"])
def test_light_time_moves_an_approximation_on_by_the_distance_flown(method):
    """Their own error is larger than the effect, so the effect is taken as a difference."""
    rows = sightings(LOW, (-10, 0, 10))
    delayed, instant = (first(solved(rows, light_time=on), method) for on in (True, False))
    flown_km = LOW[3:] * norm(line_of_sight(LOW, 0)) / LIGHT_KM_S
    moved_km = np.subtract(delayed.r_km, instant.r_km)
    assert norm(moved_km - flown_km) < 0.05 * norm(flown_km)


def test_a_delayed_radar_row_with_rates_gives_the_position_at_its_time():
    solution = first(solved(sightings(HIGH, [0], RADAR + RATES)), "site-track")
    assert metres_off(solution, HIGH) < 1


def test_trilateration_allows_each_site_its_own_delay():
    sites = (SITE, (38.0, -4.0, 600.0), (37.0, 15.0, 50.0))
    names = ("range_km", "range_rate_km_s")
    rows = [sightings(LOW, [0], names, site)[0] for site in sites]
    assert metres_off(first(solved(rows), "trilateration"), LOW) < 1


@pytest.mark.parametrize(("state", "span_s"), [(LOW, 200), (HIGH, 3000)], ids=["low", "high"])
def test_the_fit_to_delayed_sight_lines_gives_the_orbit(state, span_s):
    fit = first(solved(sightings(state, np.linspace(-span_s, span_s, 7))), "least-squares")
    assert_is(fit, state)
    assert fit.rms_arcsec < 0.01


def test_a_circular_orbit_is_found_from_two_delayed_sight_lines():
    circle = in_the_sky(1500, climb=0)
    assert_is(first(solved(sightings(circle, (0, 60))), "circular"), circle)


@pytest.mark.parametrize("method", ["gibbs", "lambert", "least-squares"])
def test_positions_have_no_light_time(method):
    assert_is(first(solved(positions(LOW, TIMES_S)), method), LOW)
