"""Sunlight, the deep gravity field and changing air, against closed forms and a real orbit."""

import math
from dataclasses import replace

import erfa
import numpy as np
import pytest
from numpy.linalg import norm
from scipy.special import lpmv

from ordet.assets import RESOURCES
from ordet.propagation.density import AIR, with_density_errors
from ordet.propagation.forces.base import Arc, Moments
from ordet.propagation.forces.gravity_field import GravityField, harmonic_acceleration
from ordet.propagation.forces.radiation import Radiation
from ordet.propagation.integrated import Integrated
from ordet.propagation.state import inverse_axis_of
from tests.construction import RADIUS_KM, on_conic, positions, solved, unit
from tests.gps import precise_rows
from tests.pieces import track_of
from tests.support import MU

AXES = track_of(positions(on_conic(7000, 0, 0), [0, 60])).frame.axes
AU_KM = erfa.DAU / 1000
SUN_KM = -erfa.epv00(2460370.5, 0.5)[0]["p"] * AU_KM
# 1367 W/m² over the speed of light, on 1 m²/kg.
PUSH_KM_S2 = 1367 / erfa.CMPS / 1000 * (AU_KM / norm(SUN_KM)) ** 2
SIDEWAYS = unit(np.cross(SUN_KM, [0, 0, 1]))


def pushed(r_km):
    return Radiation().acceleration(Moments(AXES.epoch, np.zeros(1)), r_km[None], 0 * r_km[None])[0]


def test_sunlight_pushes_away_from_the_sun():
    expected = -PUSH_KM_S2 * unit(SUN_KM)
    assert norm(pushed(42164 * SIDEWAYS) - expected) < 1e-3 * PUSH_KM_S2


@pytest.mark.parametrize(("off_axis_km", "share"), [(6100, 0), (RADIUS_KM, 0.5), (6650, 1)])
def test_the_earths_shadow_has_a_penumbra(off_axis_km, share):
    r_km = -42000 * unit(SUN_KM) + off_axis_km * SIDEWAYS
    assert norm(pushed(r_km)) / PUSH_KM_S2 == pytest.approx(share, abs=0.02)


def test_sunlight_stretches_a_circle_by_three_halves_of_its_push_over_the_speed():
    """de/dt = 3f/2v, for the part f of the push that lies in the orbit's plane."""
    state = on_conic(42164, 0, 0)
    day_s, pole = 86164.0, unit(np.cross(state[:3], state[3:]))
    propagator = Integrated.through(state, 0.0, AXES).changed(Radiation.name, value=np.ones(1))
    r_km, v_km_s = replace(propagator, forces=(Radiation(),)).state_at(day_s).reshape(2, 3)
    e = norm(np.cross(v_km_s, np.cross(r_km, v_km_s)) / MU - unit(r_km))
    in_plane = PUSH_KM_S2 * norm(np.cross(unit(SUN_KM), pole))
    assert e == pytest.approx(1.5 * in_plane / norm(v_km_s) * day_s, rel=0.06)


def test_twelve_hours_of_a_real_gps_orbit_fit_to_metres():
    fit = solved(precise_rows(), forces="full").best
    assert fit.method == "least-squares"
    assert np.sqrt(np.mean(fit.residuals.of("position") ** 2)) < 0.005
    # Some 20 m² of panels and body, on 1,100 kg.
    assert 0.01 < fit.propagator.parameters[Radiation.name].value < 0.04


def potential(r_km, degree):
    """Of the harmonics, term by term."""
    radius, longitude = norm(r_km), math.atan2(r_km[1], r_km[0])
    total = 0.0
    for n, m, c, s in np.loadtxt(RESOURCES / "egm2008.txt"):
        n, m = int(n), int(m)
        if n <= degree:
            size = (2 if m else 1) * (2 * n + 1) * math.factorial(n - m) / math.factorial(n + m)
            legendre = (-1) ** m * math.sqrt(size) * lpmv(m, n, r_km[2] / radius)
            wave = c * math.cos(m * longitude) + s * math.sin(m * longitude)
            total += (6378.1363 / radius) ** n * legendre * wave
    return MU / radius * total


def test_the_deepest_field_is_the_gradient_of_its_potential():
    r_km = np.array([3000.0, -4000.0, 4400.0])
    deep = [
        (potential(r_km + step, 36) - potential(r_km + step, 12))
        - (potential(r_km - step, 36) - potential(r_km - step, 12))
        for step in 0.5 * np.eye(3)
    ]
    (found,) = harmonic_acceleration(r_km[None], 36) - harmonic_acceleration(r_km[None], 12)
    assert norm(found - deep) < 1e-4 * norm(deep)


def test_the_field_goes_deeper_for_better_rows_and_lower_orbits():
    def degree(radius_km, accuracy_km):
        return GravityField().suited_to(on_conic(radius_km, 0, 0), Arc(86400, accuracy_km)).degree

    assert degree(6800, 0.01) > degree(6800, 10)
    assert degree(6800, 0.01) > degree(26560, 0.01)


def test_denser_air_moves_the_object_as_more_drag_does():
    times_s = np.array([-20000.0, 30000.0, 43200.0])
    steady = Integrated.through(on_conic(6750, 0.002, 0), 0.0, AXES, Arc(86400))

    def with_drag(m2_kg):
        return steady.changed("drag", value=np.array([m2_kg]))

    changing = with_density_errors(with_drag(0.02), times_s)
    denser = changing.changed(AIR, value=0.3 + changing.parameters[AIR].value)
    usual, more, found = (one.states(times_s) for one in (*map(with_drag, (0.02, 0.026)), denser))
    error_km = norm((found - more)[:, :3], axis=1)
    assert np.all(error_km < 0.25 * norm((more - usual)[:, :3], axis=1))
    lowered = [inverse_axis_of(one, MU) - inverse_axis_of(usual, MU) for one in (found, more)]
    assert lowered[0] == pytest.approx(lowered[1], rel=0.3, abs=0)
