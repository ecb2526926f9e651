"""A fit by SGP4 allows for what the theory leaves out."""

import numpy as np
import pytest
from numpy.linalg import norm

from ordet.propagation.integrated import Integrated
from tests.construction import (
    POSITION,
    first,
    iso,
    line_of_sight,
    on_conic,
    positions,
    row,
    sightings,
    solved,
)
from tests.pieces import track_of
from tests.support import skyfield_state


def test_sgp4_adds_300_m_to_the_error_of_each_position_and_sight_line():
    rng = np.random.default_rng(1)
    starts = (-9000, -2400, -800, 0, 700, 2300, 9000)
    times_s = [60 * (start + k) for start in starts for k in (-8, -4, 0, 4, 8)]
    places_km = [skyfield_state(iso(t_s))[:3] + rng.normal(0, 0.1, 3) for t_s in times_s]
    rows = [
        row(t_s, POSITION, r_km, sigma_range_km=0.4)
        for t_s, r_km in zip(times_s, places_km, strict=True)
    ]
    state = skyfield_state(iso(0))
    rows += sightings(state, [30], sigma_arcsec=3)
    comparison = solved(rows, forces="full")
    misses = first(comparison, "least-squares").residuals
    sighted = comparison.track.row == len(rows)

    sigma_km = misses.position_km / np.sqrt(misses.chi2)
    assert sigma_km[~sighted] == pytest.approx(np.hypot(0.4, 0.3))
    theory_arcsec = 3600 * np.degrees(0.3 / norm(line_of_sight(state, 30)))
    sigma_arcsec = misses.sky_arcsec / np.sqrt(misses.chi2)
    assert sigma_arcsec[sighted] == pytest.approx(np.hypot(3, theory_arcsec), rel=1e-3)


def test_the_error_bar_of_a_holds_although_sgp4_leaves_out_the_earths_lumps():
    times_s = np.linspace(-5 * 86400, 5 * 86400, 201)
    low = on_conic(7200, 0.01, 30)
    axes = track_of(positions(low, [0, 60])).frame.axes
    places_km = Integrated.through(low, 0.0, axes).states(times_s)[:, :3]
    rows = [
        row(t_s, POSITION, r_km, sigma_range_km=0.5)
        for t_s, r_km in zip(times_s, places_km, strict=True)
    ]
    fit = first(solved(rows, forces="full"), "least-squares")
    assert fit.propagator.title.startswith("SGP4")
    sigma_km = fit.uncertainty["a_km"].sigma
    assert abs(fit.elements.a_km - 7200 / 0.99) < 3 * sigma_km < 2
