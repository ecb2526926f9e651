"""The covariance is (HᵀR⁻¹H)⁻¹, with the documented accuracies in R.

H holds the partials of the measurements by the state, here by differences of constructed rows.
"""

import numpy as np
import pytest

from tests.construction import (
    ARCSEC_DEG,
    AZEL,
    HIGH,
    LOW,
    POSITION,
    RADAR,
    RADEC,
    RATES,
    VELOCITY,
    carried,
    first,
    measured,
    metres_off,
    partials,
    positions,
    rate_of,
    row,
    sightings,
    solved,
    variance_ratios,
)

TIMES_S = (-150, -60, 0, 70, 140)
NO_BIAS = {"bias_arcsec": 0, "bias_range_km": 0, "bias_range_rate_km_s": 0}
ASSUMED = {
    **dict.fromkeys(RADEC, 5 * ARCSEC_DEG),
    **dict.fromkeys(AZEL, 36 * ARCSEC_DEG),
    **dict.fromkeys(RATES[:2], 36 * ARCSEC_DEG / 10),
    "range_km": 0.1,
    "range_rate_km_s": 0.001,
}


def expected_covariance(state, times_s, names, sigma_time_s=0, accuracy=ASSUMED):
    information = np.zeros((6, 6))
    for t_s in times_s:
        sigma = np.array([accuracy[name] for name in names])
        # An angle's accuracy is on the sky, where the circles of RA and azimuth shrink to the pole.
        shrink = np.cos(np.radians(measured(state, t_s, names)[1]))
        sigma[[name.startswith(("ra_", "az_")) for name in names]] /= shrink
        slip = sigma_time_s * rate_of(lambda t_s: measured(state, t_s, names), t_s)
        h = partials(lambda state, t_s=t_s: measured(state, t_s, names), state)
        information += h.T @ np.linalg.solve(np.diag(sigma**2) + np.outer(slip, slip), h)
    return np.linalg.inv(information)


def assert_alike(solution, expected, within=0.03):
    assert variance_ratios(solution.covariance, expected) == pytest.approx([1, 1], abs=within)


@pytest.mark.parametrize(
    "names",
    [RADEC, AZEL, RADAR, (*RADEC, "range_rate_km_s"), RADAR + RATES],
    ids=["radec", "azel", "radar", "range-rate", "all-rates"],
)
def test_the_fit_weights_each_quantity_by_its_assumed_accuracy(names):
    fit = first(solved(sightings(LOW, TIMES_S, names, **NO_BIAS)), "least-squares")
    assert_alike(fit, expected_covariance(LOW, TIMES_S, names))


def test_the_error_bars_of_one_radar_row_come_from_it_and_its_rates():
    """Rates may be weighted on the sky or in azimuth and elevation, which differ a little."""
    solution = first(solved(sightings(LOW, [0], RADAR + RATES, **NO_BIAS)), "site-track")
    assert_alike(solution, expected_covariance(LOW, [0], RADAR + RATES), within=0.1)


def test_a_rough_range_leaves_the_speed_across_the_sky_rough_too():
    rows = sightings(LOW, [0], RADAR + RATES, sigma_range_km=10, **NO_BIAS)
    accuracy = ASSUMED | {"range_km": 10}
    expected = expected_covariance(LOW, [0], RADAR + RATES, accuracy=accuracy)
    assert_alike(first(solved(rows), "site-track"), expected, within=0.1)


def test_every_exact_method_has_the_error_bars_of_its_three_sight_lines():
    comparison = solved(sightings(LOW, TIMES_S[::2]))
    expected = expected_covariance(LOW, TIMES_S[::2], RADEC)
    for method in ("gauss", "gooding", "double-r", "gibbs", "lambert"):
        assert_alike(first(comparison, method), expected)


def test_a_state_is_good_to_100_m_and_to_that_over_1000_s():
    solution = solved([row(0, POSITION + VELOCITY, LOW)]).best
    assert_alike(solution, np.diag([0.1**2] * 3 + [1e-4**2] * 3))


def test_a_stated_accuracy_replaces_the_assumed_one_and_a_setting_replaces_both():
    rows = sightings(LOW, TIMES_S, sigma_arcsec=10)
    assumed = expected_covariance(LOW, TIMES_S, RADEC)
    assert_alike(first(solved(rows), "least-squares"), 2**2 * assumed)
    assert_alike(first(solved(rows, sigma_arcsec=15), "least-squares"), 3**2 * assumed)


@pytest.mark.parametrize(
    ("state", "stretch", "sigma_time_s"), [(LOW, 1, 0.1), (HIGH, 20, 1.0)], ids=["low", "high"]
)
def test_a_timing_error_acts_along_the_track_seen_from_the_moving_site(
    state, stretch, sigma_time_s
):
    times_s = stretch * np.array(TIMES_S)
    fit = first(solved(sightings(state, times_s, sigma_time_s=sigma_time_s)), "least-squares")
    assert_alike(fit, expected_covariance(state, times_s, RADEC, sigma_time_s=sigma_time_s))


def test_a_timing_error_of_a_position_acts_along_its_velocity():
    information = np.zeros((6, 6))
    for t_s in TIMES_S:
        slip = 0.1 * carried(LOW, t_s)[3:]
        h = partials(lambda state, t_s=t_s: carried(state, t_s)[:3], LOW)
        information += h.T @ np.linalg.solve(0.1**2 * np.eye(3) + np.outer(slip, slip), h)
    fit = first(solved(positions(LOW, TIMES_S, sigma_time_s=0.1)), "least-squares")
    assert_alike(fit, np.linalg.inv(information))


def test_a_row_that_is_late_by_its_stated_timing_error_barely_moves_the_fit():
    """Half a second is 3.6 km along the track, or 500″."""
    rows = sightings(LOW, TIMES_S)
    rows[1] = sightings(LOW, [TIMES_S[1] + 0.5], sigma_time_s=0.5)[0] | {"time": rows[1]["time"]}
    fit = first(solved(rows), "least-squares")
    assert not fit.rejected_rows
    assert metres_off(fit, LOW) < 50


def test_among_the_stars_no_row_counts_as_over_30_times_better_than_the_median():
    def covariance(claim_arcsec):
        rows = sightings(LOW, TIMES_S, sigma_arcsec=30)
        rows[2]["sigma_arcsec"] = claim_arcsec
        return first(solved(rows, angles="astrometric"), "least-squares").covariance

    # The best-known direction is that row's own, so its variance follows the claim to the limit.
    at_the_limit = covariance(1.0)
    assert variance_ratios(covariance(0.01), at_the_limit) == pytest.approx([1, 1], abs=0.01)
    assert variance_ratios(covariance(1.1), at_the_limit)[1] == pytest.approx(1.1**2, abs=0.01)


def test_a_timing_error_in_azimuth_and_elevation_acts_along_the_track_over_the_horizon():
    """A geostationary object stands still there, so the clock would not matter at all."""
    times_s = 20 * np.array(TIMES_S)
    rows = sightings(HIGH, times_s, AZEL, sigma_time_s=10, **NO_BIAS)
    expected = expected_covariance(HIGH, times_s, AZEL, sigma_time_s=10)
    assert_alike(first(solved(rows), "least-squares"), expected)
