"""Drag, against the closed-form decay of a circular orbit, and against SGP4."""

from functools import cache

import numpy as np
import pytest
from sgp4.api import WGS72, Satrec

from tests.construction import POSITION, RADIUS_KM, first, row, solved
from tests.support import MU, codes


def drag_coefficient(solution):
    """C_D·A/m in m²/kg; or B* in inverse Earth radii, where the motion is SGP4."""
    values = solution.propagator.parameters.values
    return values.get("drag", values.get("B*")).item()


J2 = 1.08263e-3
SPIN_RAD_S = 7.292115e-5
# The exponential atmosphere of Vallado, Fundamentals of Astrodynamics and Applications, table 8-4.
DENSITY_KG_M3 = {300: 2.418e-11, 400: 3.725e-12}
BALLISTIC_M2_KG = 0.04
EAST, WEST = 1, -1


@cache
def decaying(height_km, sense, hours):
    """The solution for positions on a circle over the equator, which drag slowly shrinks.

    The air turns with the Earth, so da/dt = -B·ρ·√(μa)·(1 ∓ ωa/v)². The mean motion n goes as
    a^(-3/2), so the angle gains -(3/4)·(n/a)·(da/dt)·t².
    """
    a = RADIUS_KM + height_km
    propagator = np.sqrt(MU / a**3 * (1 + 1.5 * J2 * (RADIUS_KM / a) ** 2))
    wind = 1 - sense * SPIN_RAD_S / propagator
    sinking = 1000 * BALLISTIC_M2_KG * DENSITY_KG_M3[height_km] * np.sqrt(MU * a) * wind**2
    rows = []
    for t_s in np.linspace(-1800 * hours, 1800 * hours, 41):
        angle = sense * propagator * (t_s + 0.75 * sinking / a * t_s**2)
        r_km = (a - sinking * t_s) * np.array([np.cos(angle), np.sin(angle), 0])
        rows.append(row(t_s, POSITION, r_km, sigma_range_km=0.2))
    return solved(rows, frame="date", forces="full")


@pytest.mark.parametrize(
    ("height_km", "sense", "hours"), [(300, EAST, 8), (300, WEST, 8), (400, EAST, 14)]
)
def test_the_fitted_coefficient_is_the_one_that_shrank_the_orbit(height_km, sense, hours):
    """Air that stood still would put it 12% out, and air that turned westward 25%."""
    fit = first(decaying(height_km, sense, hours), "least-squares")
    assert drag_coefficient(fit) == pytest.approx(BALLISTIC_M2_KG, rel=0.07)


def test_a_decaying_orbit_is_fitted_with_every_row():
    comparison = decaying(300, EAST, 8)
    assert comparison.best.method == "least-squares"
    assert not comparison.best.rejected_rows
    assert "poor-fit" not in codes(comparison)


def test_under_three_hours_no_drag_is_fitted():
    fit = first(decaying(300, EAST, 2.9), "least-squares")
    assert abs(drag_coefficient(fit)) < 0.01 * BALLISTIC_M2_KG


def test_just_over_three_hours_drag_is_fitted():
    fit = first(decaying(300, EAST, 3.1), "least-squares")
    assert drag_coefficient(fit) == pytest.approx(BALLISTIC_M2_KG, rel=0.3)


def test_over_two_weeks_the_fit_finds_the_b_star_of_sgp4():
    b_star = 3e-4
    satellite = Satrec()
    days_from_1950 = 27089.5
    e, argp, i, mean_anomaly, rad_per_minute, raan = 0.002, 1.0, 0.9, 2.0, 0.0675, 3.0
    satellite.sgp4init(
        WGS72, "i", 1, days_from_1950, b_star, 0, 0, e, argp, i, mean_anomaly, rad_per_minute, raan
    )
    minutes = [
        start + k for start in (-9000, -2400, -800, 0, 700, 2300, 9000) for k in (-8, -4, 0, 4, 8)
    ]
    rows = [row(60 * t, POSITION, satellite.sgp4_tsince(t)[1]) for t in minutes]
    fit = first(solved(rows, frame="teme", forces="full"), "least-squares")
    assert drag_coefficient(fit) == pytest.approx(b_star, rel=0.03)
