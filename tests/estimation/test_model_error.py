"""A fit by SGP4 allows for what the theory leaves out."""

import numpy as np
import pytest

import ordet
from ordet.propagation.integrated import Integrated
from tests.construction import (
    LOW,
    POSITION,
    first,
    iso,
    line_of_sight,
    on_conic,
    positions,
    row,
    sightings,
    solved,
    unit,
)
from tests.pieces import track_of
from tests.support import SITE, TLE, read_text


def test_a_prediction_by_sgp4_is_no_surer_than_its_own_300_m():
    """The TLE's state is stated to be all but exact, so that only the theory's error is left."""
    comparison = ordet.solve(read_text("\n".join(TLE)), sigma_range_km=1e-6)
    assert comparison.best.propagator.title == "SGP4"
    (one,) = ordet.predict(comparison, iso(0), observer=SITE).predictions
    assert one.sigma_range_km == pytest.approx(0.3, rel=0.02)
    assert one.sigma_arcsec == pytest.approx(np.degrees(0.3 / one.range_km) * 3600, rel=0.02)


def test_the_predicted_range_has_the_error_of_the_position_along_the_line_of_sight():
    comparison = solved(sightings(LOW, [-100, -50, 0, 50, 100]))
    (one,) = ordet.predict(comparison, iso(0)).predictions
    line = unit(line_of_sight(LOW, 0))
    expected_km = np.sqrt(line @ comparison.best.covariance[:3, :3] @ line)
    assert one.sigma_range_km == pytest.approx(expected_km, rel=0.01)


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
