"""A fit by SGP4 allows for what the theory leaves out."""

import numpy as np
import pytest
from numpy.linalg import norm

from tests.construction import POSITION, first, iso, line_of_sight, row, sightings, solved
from tests.support import skyfield_state


def test_sgp4_adds_300_m_to_the_error_of_each_position_and_sight_line():
    rng = np.random.default_rng(1)
    times_s = [60 * (start + k) for start in (-2400, -800, 0, 700, 2300) for k in (-8, -4, 0, 4, 8)]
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
