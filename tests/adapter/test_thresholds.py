"""Each warning of docs/accuracy.md, just inside and just outside its threshold."""

import numpy as np
import pytest
from numpy.linalg import norm

import ordet
from tests.construction import (
    LOW,
    POSITION,
    RADAR,
    RADIUS_KM,
    RATES,
    VELOCITY,
    first,
    metres_a_second_off,
    on_conic,
    place,
    positions,
    row,
    sightings,
    solved,
    with_a_rival,
)
from tests.support import MU, codes

either_side = pytest.mark.parametrize(("share", "warned"), [(0.95, False), (1.05, True)])


def lone_state(state, **more):
    return [row(0, POSITION + VELOCITY, state, **more)]


@pytest.mark.parametrize(("height_km", "warned"), [(0.01, False), (-0.01, True)])
@pytest.mark.parametrize(("e", "nu_deg"), [(0.3, 150), (1.5, -60)], ids=["ellipse", "hyperbola"])
def test_below_surface_is_a_periapsis_under_the_radius(e, nu_deg, height_km, warned):
    comparison = solved(lone_state(on_conic(RADIUS_KM + height_km, e, nu_deg)))
    assert ("below-surface" in codes(comparison)) == warned


@pytest.mark.parametrize(("radius_km", "warned"), [(999, False), (1001, True), (None, False)])
def test_below_surface_goes_by_the_radius_of_the_body_if_it_has_one(radius_km, warned):
    rows = lone_state(on_conic(1000, 0.3, 150, mu=5000))
    assert ("below-surface" in codes(solved(rows, mu=5000, radius_km=radius_km))) == warned


@pytest.mark.parametrize(("el_deg", "warned"), [(0.02, False), (-0.02, True)])
@pytest.mark.parametrize("az_deg", [0, 180])
def test_below_horizon_is_a_sight_line_under_the_geodetic_horizon(az_deg, el_deg, warned):
    """To the north and south the geocentric horizon is 0.19° away from it."""
    rows = [row(0, RADAR + RATES, [az_deg, el_deg, 3000, 0.13, 0, 0], **place())]
    assert ("below-horizon" in codes(solved(rows))) == warned


def out_of_plane(angle_deg):
    """Two positions on the equator, 90° apart, and one between them at this latitude."""
    lifted = np.radians(angle_deg)
    directions = [[1, -1, 0], [np.cos(lifted), 0, np.sin(lifted)], [1, 1, 0]]
    return solved(
        [dict(zip(POSITION, 9000 * np.array(one) / norm(one), strict=True)) for one in directions]
    )


@either_side
@pytest.mark.parametrize("limit_deg", [0.1, -0.1])
def test_not_coplanar_is_over_a_tenth_of_a_degree(limit_deg, share, warned):
    gibbs = first(out_of_plane(share * limit_deg), "gibbs")
    assert ("not-coplanar" in [one.code for one in gibbs.warnings]) == warned


@either_side
def test_past_three_degrees_out_of_plane_gibbs_gives_no_orbit(share, warned):
    comparison = out_of_plane(share * 3)
    failures = [(one.method, one.code) for one in comparison.failures]
    assert (("gibbs", "not-coplanar") in failures) == warned
    assert ("gibbs" in [one.method for one in comparison.solutions]) != warned


def openness_at_an_apsis(state):
    """The 1σ of a, as a share of it, and of e, for a state good to 1 km and 1 m/s.

    There 1/a = 2/r - v²/μ and e = |r·v²/μ - 1|.
    """
    r, v = norm(state[:3]), norm(state[3:])
    a = 1 / (2 / r - v**2 / MU)
    of_a = a * np.hypot(2 / r**2, 2 * v / MU / 1000)
    of_e = np.hypot(v**2 / MU, 2 * r * v / MU / 1000)
    return of_a, of_e


@either_side
def test_poorly_determined_is_a_open_by_over_5_percent(share, warned):
    state = on_conic(10000, 0.3, 0)
    of_a, of_e = openness_at_an_apsis(state)
    assert of_e < 0.8 * of_a
    comparison = solved(lone_state(state, sigma_range_km=share * 0.05 / of_a))
    assert ("poorly-determined" in codes(comparison)) == warned


@either_side
def test_poorly_determined_is_e_open_by_over_5_hundredths(share, warned):
    state = on_conic(10000, 0.5, 180)
    of_a, of_e = openness_at_an_apsis(state)
    assert of_a < 0.8 * of_e
    comparison = solved(lone_state(state, sigma_range_km=share * 0.05 / of_e))
    assert ("poorly-determined" in codes(comparison)) == warned


@pytest.mark.parametrize(("accuracies", "warned"), [(2.7, False), (3.3, True)])
def test_poor_fit_is_misses_of_three_times_the_accuracy(accuracies, warned):
    """Each coordinate zigzags by that much, which no orbit can follow, and no row stands out."""
    rows = positions(LOW, np.linspace(-300, 300, 31), sigma_range_km=1)
    for k, one in enumerate(rows):
        for name in POSITION:
            one[name] += accuracies * (-1) ** k
    comparison = solved(rows)
    assert not comparison.best.rejected_rows
    assert ("poor-fit" in codes(comparison)) == warned


@pytest.mark.parametrize(("outliers", "warned"), [(5, False), (6, True)])
def test_poor_fit_is_over_a_fifth_of_the_rows_rejected(outliers, warned):
    rows = sightings(LOW, np.linspace(-240, 240, 25))
    spoiled = [3, 7, 10, 16, 19, 22][:outliers]
    for k, number in enumerate(spoiled):
        rows[number - 1]["dec_deg"] += 0.05 * (-1.5) ** k
    comparison = solved(rows)
    assert list(comparison.best.rejected_rows) == spoiled
    assert ("poor-fit" in codes(comparison)) == warned


@pytest.mark.parametrize(("chi2", "warned"), [(13, True), (15, False)])
def test_ambiguous_is_a_second_orbit_within_14_in_chi_squared(chi2, warned):
    truth = on_conic(20000, 0, 0)
    rows, _ = with_a_rival(truth, 12000, chi2, guess_km_s=-truth[3:])
    assert ("ambiguous" in codes(solved(rows))) == warned


@pytest.mark.parametrize(("degrees", "warned"), [(60, False), (150, True)])
def test_ambiguous_counts_only_orbits_that_clear_the_surface(degrees, warned):
    """The other way round a narrow angle is a dive past the centre."""
    radius_km = 20000
    flight_s = np.radians(degrees) * np.sqrt(radius_km**3 / MU)
    comparison = solved(positions(on_conic(radius_km, 0, 0), (0, flight_s)))
    assert ("ambiguous" in codes(comparison)) == warned


@pytest.mark.parametrize(("apart_deg", "refused"), [(57, False), (63, True)])
def test_herrick_gibbs_refuses_positions_past_60_degrees_apart(apart_deg, refused):
    step_s = np.radians(apart_deg) * np.sqrt(9000**3 / MU)
    comparison = solved(positions(on_conic(9000, 0, 0), (-step_s, 0, step_s / 2)))
    assert ("herrick-gibbs" in [one.method for one in comparison.failures]) == refused


def test_two_orbits_are_ambiguous_even_when_they_are_much_alike():
    """Near 506° of a circle, the two transfers of one revolution are about to merge."""
    flight_s = np.radians(500) * np.sqrt(7000**3 / MU)
    comparison = solved(positions(on_conic(7000, 0, 0), (0, flight_s)), direction="prograde")
    one, other = (each for each in comparison.solutions if each.elements.periapsis_km > RADIUS_KM)
    assert norm(np.subtract(one.v_km_s, other.v_km_s)) < 0.1 * norm(one.v_km_s)
    assert "ambiguous" in codes(comparison)


@pytest.mark.parametrize(("error_km", "warned"), [(0.5, False), (1.2, True)])
def test_three_positions_are_enough_for_a_poor_fit(error_km, warned):
    """The fit takes up a third of the error, and the rest is 2.4 or 5.7 accuracies a freedom."""
    rows = positions(LOW, (-60, 0, 60))
    rows[1]["x_km"] += error_km
    assert ("poor-fit" in codes(solved(rows))) == warned


def test_poor_fit_is_a_whole_pass_rejected_however_few_its_rows():
    truth = on_conic(20000, 0.1, 0)
    times_s = [start + 200 * k for start in (-50000, -25000, 0) for k in range(8)]
    stranger = on_conic(20020, 0.1, 0)
    comparison = solved(positions(truth, times_s) + positions(stranger, (30000, 30200)))
    assert list(comparison.best.rejected_rows) == [25, 26]
    assert "poor-fit" in codes(comparison)


def test_the_centre_of_the_earth_has_no_horizon(tmp_path):
    """Two opposite directions from MPC station 500, one of which would be under any horizon."""
    path = tmp_path / "geocentric.psv"
    path.write_text(
        "# version=2017\n"
        "trkSub|mode|stn|obsTime|ra|dec\n"
        "a|CCD|500|2024-03-01T12:00:00Z|10|20\n"
        "a|CCD|500|2024-03-01T13:00:00Z|190|-20\n"
    )
    assert "below-horizon" not in codes(ordet.solve(path, body="earth"))


@pytest.mark.parametrize(("revolutions", "warned"), [(0.9, False), (1.1, True)])
def test_search_incomplete_is_three_sightings_that_span_a_revolution(revolutions, warned):
    span_s = revolutions * 2 * np.pi * np.sqrt(6800**3 / MU)
    rows = sightings(on_conic(6800, 0, 0), (-0.4 * span_s, 0, 0.6 * span_s))
    assert ("search-incomplete" in codes(solved(rows))) == warned


@pytest.mark.parametrize(("revolutions", "found"), [(20.3, True), (21.3, False)])
def test_lambert_follows_20_revolutions_and_says_that_it_left_out_more(revolutions, found):
    truth = on_conic(9000, 0, 0)
    comparison = solved(positions(truth, (0, revolutions * 2 * np.pi * np.sqrt(9000**3 / MU))))
    assert any(metres_a_second_off(one, truth) < 1 for one in comparison.solutions) == found
    assert found or "search-incomplete" in codes(comparison)
