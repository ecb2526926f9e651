"""Each rule of the ranking in docs/methods.md, on rows where the rule after it would disagree."""

import numpy as np
import pytest
from numpy.linalg import norm

from tests.construction import (
    LOW,
    RADAR,
    RADIUS_KM,
    carried,
    line_of_sight,
    metres_a_second_off,
    metres_off,
    on_conic,
    positions,
    sightings,
    solved,
    with_a_rival,
)
from tests.support import MU, of


def eccentricity(solution):
    r, v = solution.r_km, solution.v_km_s
    return norm(np.cross(v, np.cross(r, v)) / MU - r / norm(r))


def is_buried(solution):
    p = norm(np.cross(solution.r_km, solution.v_km_s)) ** 2 / MU
    return p / (1 + eccentricity(solution)) < RADIUS_KM


def methods(comparison):
    return [one.method for one in comparison.solutions]


@pytest.mark.parametrize("error_deg", [1e-4, -1e-4])
def test_a_fit_that_fits_comes_first_even_where_another_orbit_is_rounder(error_deg):
    """The error, in a row that only the fit uses, makes it more eccentric with one of the signs."""
    rows = sightings(LOW, (-120, -60, 0, 60, 120))
    rows[1]["dec_deg"] += error_deg
    assert solved(rows).best.method == "least-squares"


def test_approximations_come_last_even_on_an_arc_so_short_that_they_fit():
    order = methods(solved(sightings(LOW, (-5, 0, 5))))
    approximations = {"gauss-series", "laplace", "circular", "herrick-gibbs"}
    assert approximations <= set(order)
    last = [method in approximations for method in order]
    assert last == sorted(last)


@pytest.mark.parametrize("speed", [0.98, 1.02])
def test_herrick_gibbs_on_handed_on_positions_comes_after_the_exact_orbit(speed):
    """Its error makes it the rounder orbit at one of the speeds, and rough rows let it fit."""
    state = np.append(LOW[:3], speed * LOW[3:])
    order = methods(solved(sightings(state, (-250, 0, 250), sigma_arcsec=100)))
    assert order.index("gauss") < order.index("herrick-gibbs")


def test_herrick_gibbs_on_measured_positions_is_no_approximation():
    """With errors of 100 m on positions 2 s apart, Gibbs is far off."""
    rows = sightings(LOW, (-2, 0, 2), RADAR)
    rows[1]["range_km"] += 0.1
    order = methods(solved(rows))
    assert order.index("herrick-gibbs") < order.index("gibbs")


def test_of_orbits_that_fit_equally_the_least_eccentric_comes_first():
    solutions = solved(positions(on_conic(20000, 0.2, 40), (0, 90000))).solutions
    clear = [eccentricity(one) for one in solutions if not is_buried(one)]
    assert len(clear) >= 3
    assert clear == sorted(clear)


def test_an_orbit_that_clears_the_surface_comes_before_a_rounder_one_that_does_not():
    solutions = solved(positions(on_conic(6300, 0.1, 140), (0, 7000))).solutions
    buried = [is_buried(one) for one in solutions]
    assert buried == sorted(buried)
    assert not buried[0]
    assert is_buried(min(solutions, key=eccentricity))


@pytest.mark.parametrize(("chi2", "truth_first"), [(0.1, False), (4, True)])
def test_a_rounder_orbit_comes_first_only_if_it_fits_equally_well(chi2, truth_first):
    truth = on_conic(15000, 0.5, 110)
    rows, rival = with_a_rival(truth, 16000, chi2, guess_km_s=-truth[3:])
    best = solved(rows).best
    assert metres_a_second_off(best, truth if truth_first else rival) < 1


@pytest.mark.parametrize(("chi2", "truth_first"), [(13, False), (15, True)])
def test_an_orbit_through_the_surface_comes_first_only_by_14_in_chi_squared(chi2, truth_first):
    truth = on_conic(6000, 0.6, 130)
    rows, rival = with_a_rival(truth, 7000, chi2, guess_km_s=-truth[3:])
    best = solved(rows).best
    assert is_buried(best) == truth_first
    assert metres_a_second_off(best, truth if truth_first else rival) < 1


def test_orbits_that_miss_go_by_how_far_they_miss():
    """Every transfer joins the two positions, so its only miss is in the range."""
    truth = on_conic(20000, 0.2, 40)
    rows = positions(truth, (-70000, 0)) + sightings(truth, [5000], ("range_km",))
    misses_km = [
        abs(norm(line_of_sight(np.append(one.r_km, one.v_km_s), 5000)) - rows[-1]["range_km"])
        for one in of(solved(rows), "lambert")
    ]
    assert len(misses_km) >= 4
    assert misses_km == sorted(misses_km)


def test_every_solution_is_given_at_the_time_of_the_earlier_middle_row():
    times_s = (90, -100, 30, -40)
    for one in solved(positions(LOW, times_s)).solutions:
        if not is_buried(one):
            assert metres_off(one, carried(LOW, -40)) < 1
