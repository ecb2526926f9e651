"""How far one column is from another. Expected values are by construction."""

import numpy as np
import pytest

import ordet
from ordet.report.disagreement import why_columns_differ
from ordet.report.standing import standing_lines
from ordet.report.units import Units
from ordet.scene.columns import columns_of, reference_among
from ordet.tools.compare.offsets import drift_km, offset_of
from tests.construction import in_the_sky, sightings
from tests.methods.test_worked_examples import CURTIS_5_11, STATE
from tests.support import solve_text

MU = 398600.4418


def orbit(*state):
    return solve_text(STATE + ",".join(map(str, state))).best


def circle(radius_km):
    return orbit(radius_km, 0, 0, 0, np.sqrt(MU / radius_km), 0)


def test_an_offset_is_up_ahead_and_towards_the_pole():
    """The reference is over +y, climbing, and moving towards +z: its pole is +x."""
    reference = orbit(0, 7000, 0, 0, 1, 7.5)
    assert offset_of(orbit(3, 7001, 2, 0, 1, 7.5), reference) == pytest.approx((1, 2, 3))


def test_a_circle_one_km_higher_falls_behind_by_three_pi_km_in_a_revolution():
    assert drift_km(circle(7001), circle(7000), MU) == pytest.approx(
        np.hypot(3 * np.pi, 1), rel=1e-3
    )
    assert np.isnan(drift_km(circle(7000), orbit(7000, 0, 0, 0, 13, 0), MU))


def test_a_method_that_has_three_good_rows_is_judged_by_them_all():
    rows = sightings(in_the_sky(1500), (-60, -30, 0, 30, 60))
    rows[1]["dec_deg"] += 10 / 3600
    comparison = ordet.solve(ordet.from_rows(rows), triple=(1, 3, 5), forces="two-body")
    columns = columns_of(comparison)
    fit, *_ = standing_lines(comparison, columns, None, Units(comparison.track.regime))
    assert (columns[0].title, str(fit.cells[0])) == ("Gauss", f"{10 / np.sqrt(5):.1f}″")
    assert reference_among(columns).title == "Least squares"
    assert reference_among(columns, "gibbs").title == "Gibbs"


def test_the_first_view_of_angles_has_the_books_answer_and_says_why_it_differs():
    """Curtis's series estimate is 5659.1, 6533.8, 3270.1 km, and his iterated a is 10,000 km."""
    comparison = solve_text(CURTIS_5_11)
    columns = columns_of(comparison)
    assert [one.title for one in columns] == ["Gauss", "Gibbs", "Lambert", "Gauss series"]
    assert columns[3].orbit.r_km == pytest.approx((5659.1, 6533.8, 3270.1), abs=0.7)
    why = why_columns_differ(comparison, columns)
    assert "over 4 minutes" in why
    assert "% too small" in why
    assert "Gibbs and Lambert need positions, and take those found" in why
