"""Where error bars stop being given, and how the rows' own scatter tempers the ranking."""

import numpy as np
import pytest
from numpy.linalg import inv, norm

import ordet
from ordet.adapter.run import solve
from ordet.model.settings import Settings
from tests.construction import (
    ARCSEC_DEG,
    LOW,
    RADEC,
    iso,
    line_of_sight,
    measured,
    on_conic,
    partials,
    positions,
    sightings,
    with_a_rival,
)


def best_of(method, rows):
    return solve(ordet.from_rows(rows), Settings(forces="two-body"), only=[method]).best


@pytest.mark.parametrize(("share", "nonlinear"), [(0.145, False), (0.155, True)])
def test_error_bars_end_where_the_position_is_open_by_15_percent_of_the_range(share, nonlinear):
    times_s = (-20, 0, 20)
    cos_dec = [np.cos(np.radians(measured(LOW, t_s, RADEC)[1])) for t_s in times_s]

    def on_sky_arcsec(state):
        angles = [measured(state, t_s, RADEC) for t_s in times_s]
        return np.ravel(angles * np.column_stack([cos_dec, np.ones(3)])) / ARCSEC_DEG

    km_an_arcsec = norm(inv(partials(on_sky_arcsec, LOW))[:3])
    sigma_arcsec = share * norm(line_of_sight(LOW, 0)) / km_an_arcsec
    best = best_of("gauss", sightings(LOW, times_s, sigma_arcsec=sigma_arcsec))
    assert best.nonlinear == nonlinear


@pytest.mark.parametrize(("scatter", "variance"), [(0.5, 1), (2, 4)])
@pytest.mark.parametrize(("chi2", "truth_first"), [(13, False), (15, True)])
def test_rows_that_scatter_more_than_stated_need_a_larger_chi_squared_to_decide(
    scatter, variance, chi2, truth_first
):
    """The truth goes through the surface, and its rival does not. Four ranges are to spare."""
    truth = on_conic(6000, 0.6, 130)
    (*rows, ranged), _ = with_a_rival(truth, 7000, chi2 * variance / 4, guess_km_s=-truth[3:])
    error_km = scatter * ranged["sigma_range_km"]
    for k in range(4):  # moments apart, since a repeated time would be left out
        range_km = ranged["range_km"] + (-1) ** k * error_km
        rows.append({**ranged, "time": iso(7000 / 3 + k / 10), "range_km": range_km})
    assert best_of("lambert", rows).elements.below_surface == truth_first


@pytest.mark.parametrize(("sigmas", "warned"), [(4.9, False), (5.1, True)])
def test_one_spare_number_makes_a_poor_fit_at_five_sigmas(sigmas, warned):
    """Three times the accuracy, with 4σ besides for chance."""
    (ranged,) = sightings(LOW, [100], ("range_km",), sigma_range_km=1)
    ranged["range_km"] += sigmas
    best = best_of("lambert", [*positions(LOW, (-200, 0)), ranged])
    assert ("poor-fit" in {one.code for one in best.warnings}) == warned
