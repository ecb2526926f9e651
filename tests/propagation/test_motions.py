import numpy as np
import pytest
from scipy.integrate import solve_ivp

from ordet.formats.spelling.times import parse_time
from ordet.model.element_sets import Tle
from ordet.model.parameters import Role
from ordet.model.propagator import STATE, Axes
from ordet.propagation.forces.base import Arc, Moments
from ordet.propagation.forces.drag import Drag
from ordet.propagation.forces.gravity_field import GravityField, harmonic_acceleration
from ordet.propagation.forces.third_body import Moon, Sun
from ordet.propagation.integrated import Integrated
from ordet.propagation.kepler import Kepler
from ordet.propagation.sgp4 import Sgp4
from ordet.twobody.elements import state_of
from tests.support import MU, TLE, skyfield_state

EPOCH = parse_time("2004-04-06T07:51:28.386009")
GCRF = Axes(EPOCH, np.eye(3))
NOW = Moments(EPOCH, np.zeros(1))
LOW = np.concatenate(state_of(6800, 0.01, 1.1, 2.0, 3.0, 0.0, MU))


def test_gravity_field_matches_brahe():
    """EGM2008 to degree and order 12, less the point mass, from brahe 1.8.0."""
    expected = [
        [9.153466227155072e-06, -6.677100117721046e-06, -4.832916626848593e-06],
        [7.703484796098142e-07, 3.6368008565450943e-07, -2.1917761569490322e-05],
    ]
    found = harmonic_acceleration(np.array([[4000.0, -3000, 4800], [100, 50, -7000]]))
    assert np.allclose(found, expected, rtol=1e-9, atol=0)


@pytest.mark.parametrize(
    ("force", "mu", "place"), [(Sun(), 1.327124e11, "sun_km"), (Moon(), 4902.8, "moon_km")]
)
def test_a_third_body_stretches_along_its_line_and_squeezes_across_it(force, mu, place):
    (body_km,) = getattr(NOW, place)
    along = 100 * body_km / np.linalg.norm(body_km)
    across = np.cross(along, [0, 0, 1])
    tide = mu / np.linalg.norm(body_km) ** 3
    for r_km, factor in ((along, 2), (across, -1)):
        (found,) = force.acceleration(NOW, r_km[None], 0 * r_km[None])
        assert found == pytest.approx(factor * tide * r_km, abs=0.1 * tide)


def test_the_air_lies_over_the_ellipsoid_and_not_over_a_sphere():
    """400 km over the pole, Vallado's table 8-4 has 3.725e-12 kg/m³."""
    pole = NOW.to_earth[:, 2]
    v_km_s = 7.0 * NOW.to_earth[:, 0]
    found = Drag().acceleration(NOW, (6356.752 + 400) * pole, v_km_s)
    assert found == pytest.approx(-0.5 * 3.725e-12 * 7000 * v_km_s, rel=0.02)


@pytest.mark.parametrize(("height_km", "role"), [(1450, Role.FITTED), (1550, Role.FIXED)])
def test_drag_is_fitted_below_1500_km(height_km, role):
    state = np.concatenate(state_of(6378 + height_km, 0.0, 1.0, 0.0, 0.0, 0.0, MU))
    assert Integrated.through(state, 0.0, GCRF, Arc(86400)).parameters["drag"].role is role


def test_sgp4_in_the_gcrf_matches_skyfield_from_its_lines_and_from_its_parameters():
    time = "2024-03-01T03:00:00+00:00"
    propagator = Sgp4.of_tle(Tle(*TLE), Axes(parse_time(time), np.eye(3)))
    assert propagator.state_at(0.0) == pytest.approx(skyfield_state(time), abs=2e-3)
    assert propagator.changed(STATE).state_at(0.0) == pytest.approx(skyfield_state(time), abs=2e-3)
    assert Tle(*TLE).epoch.iso() == "2024-02-29T12:00:00Z"


def test_sgp4_can_be_made_to_pass_through_a_state():
    assert Sgp4.through(LOW, 50.0, GCRF, Role.FIXED).state_at(50.0) == pytest.approx(LOW, abs=1e-6)


@pytest.mark.parametrize(
    ("perigee_km", "e", "seconds"),
    [(6750, 0.001, 9000.0), (7000, 0.73, -30000.0), (7000, 1.4, 8000.0)],
)
def test_the_integrator_matches_scipy(perigee_km, e, seconds):
    start = np.concatenate(state_of(perigee_km * (1 + e), e, 1.0, 2.0, 3.0, -0.5, MU))

    def rates(t, y):
        at = Moments(EPOCH, np.array([t])), y[None, :3], y[None, 3:]
        known = sum(force.acceleration(*at) for force in (GravityField(), Sun(), Moon()))
        (others,) = known + 0.02 * Drag().acceleration(*at)
        return np.concatenate([y[3:], others - MU * y[:3] / np.linalg.norm(y[:3]) ** 3])

    times = np.array([0.37, 1.0]) * seconds
    expected = solve_ivp(rates, (0, seconds), start, "DOP853", times, rtol=1e-11, atol=1e-11).y.T
    propagator = Integrated.through(start, 0.0, GCRF).changed("drag", value=np.array([0.02]))
    assert np.abs(propagator.states(times) - expected)[:, :3].max() < 1e-3


TILTED = Axes(EPOCH, np.array([[1, 0, 0], [0, 0.8, -0.6], [0, 0.6, 0.8]]))
MOTIONS = {
    "Kepler": Kepler.through(LOW, 100.0, MU),
    "SGP4": Sgp4.through(LOW, 100.0, TILTED, Role.FITTED),
    "integrated": Integrated.through(LOW, 100.0, TILTED, Arc(span_s=86400)),
}


@pytest.mark.parametrize("name", MOTIONS)
def test_partials_hold_over_many_revolutions(name):
    propagator, later_s = MOTIONS[name], 40000.0
    (partials,) = propagator.trajectory(np.array([later_s])).partials
    steps = np.diag(1e-6 * propagator.parameters.scale)
    steps[6:] *= 100  # a force moves it too little to show above rounding
    for step in steps[[2, 3, *range(6, len(steps))]]:
        ahead, behind = (propagator.stepped(sign * step).state_at(later_s) for sign in (1, -1))
        linear = partials @ step
        assert np.linalg.norm((ahead - behind) / 2 - linear) < 2e-4 * np.linalg.norm(linear)


def test_a_fall_is_followed_until_it_is_deep_inside_the_earth():
    falling = Integrated.through(np.array([7000.0, 0, 0, 0, 1.0, 0]), 0.0, GCRF)
    soon, late = falling.states(np.array([60.0, 6000.0]))
    assert soon[0] == pytest.approx(7000 - 0.5 * MU / 7000**2 * 60**2, abs=0.1)
    assert np.isnan(late).all()
