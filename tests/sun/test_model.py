"""The planets, the forces and the elements, against JPL's DE421 and the books."""

import erfa
import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

from ordet.earth.planets import planet_states
from ordet.earth.time import Instant
from ordet.formats.spelling.times import parse_time
from ordet.model.elements import elements_of
from ordet.model.propagator import Axes
from ordet.model.regime import SUN
from ordet.propagation.forces.relativity import Relativity
from ordet.propagation.integrated import Integrated
from ordet.propagation.integrator import Dynamics, Pull, integrate
from tests.solar_system import AU_KM, ECLIPTIC, Body, bodies

DAY_S = 86400.0
START = "2021-03-10T00:00Z"


def state_of(q_au, e, i_deg, node_deg, argp_deg, nu_deg):
    body = Body.of_elements(START[:10], [0], q_au, e, i_deg, node_deg, argp_deg, nu_deg)
    return body.state_km(START)


def elements(*given):
    return elements_of(state_of(*given)[None], SUN)[0]


def motion_of(body):
    return Integrated.through(body.state_km(START), 0.0, Axes(parse_time(START), np.eye(3), SUN))


def test_the_earth_the_moon_and_the_giants_are_where_jpl_has_them():
    epoch, t_s = Instant(40000, 0.0), np.linspace(0, 30000 * DAY_S, 60)
    jpl = bodies(np.add(*epoch.tdb_jd(t_s)))[..., :3] * AU_KM
    own = planet_states(epoch, t_s)[..., :3]
    for mine, theirs, km in ((2, 1, 15), (8, 2, 30), (4, 6, 5000), (5, 7, 5000), (3, 5, 30000)):
        assert np.linalg.norm(own[mine] - (jpl[:, theirs] - jpl[:, 0]), axis=1).max() < km


def test_tdb_follows_the_full_series():
    epoch, t_s = Instant(59000, 0.0), np.linspace(0, 400 * DAY_S, 30)
    ahead_s = (epoch.tdb_jd(t_s)[1] - epoch.tt_jd(t_s)[1]) * DAY_S
    assert ahead_s == pytest.approx(erfa.dtdb(*epoch.tt_jd(t_s), 0, 0, 0, 0), abs=6e-5)


@pytest.mark.parametrize("orbit", [(2.5, 0.2, 9, 80, 70, 10), (0.6, 0.6, 20, 10, 200, 90)])
def test_five_years_agree_with_an_integration_about_the_barycentre(orbit):
    """50 km is under 0.1″ from the Earth. Relativity alone moves the second by over 500."""
    body, end = Body.of_elements(START[:10], [1830], *orbit), "2026-03-10T00:00Z"
    state = motion_of(body).state_at(parse_time(end).since(parse_time(START)))
    assert np.linalg.norm(state[:3] - body.state_km(end)[:3]) < 50


def test_a_pass_inside_the_geostationary_orbit_is_not_stepped_over():
    body = Body.passing("2021-05-21", [-75, 30], [38000, 0, 0], [0, 6, 4])
    before, after = "2021-05-01T00:00Z", "2021-06-15T00:00Z"
    axes = Axes(parse_time(before), np.eye(3), SUN)
    state = Integrated.through(body.state_km(before), 0.0, axes).state_at(45 * DAY_S)
    # The pass turns the velocity by 3 km/s, and magnifies the Earth's own few kilometres.
    assert np.linalg.norm(state[3:] - body.state_km(after)[3:]) < 2e-3


def test_a_path_ends_where_it_strikes_the_earth():
    state = planet_states(parse_time(START), np.zeros(1))[2, 0] + [2e5, 0, 0, -10, 0.1, 0]
    propagator = Integrated.through(state, 0.0, Axes(parse_time(START), np.eye(3), SUN))
    before, after = propagator.states(np.array([3600.0, DAY_S]))
    assert np.isfinite(before).all()
    assert np.isnan(after).all()


def test_relativity_turns_mercurys_perihelion_by_43_arcseconds_a_century():
    state = state_of(0.387099 * (1 - 0.20563), 0.20563, 7, 48, 29, 0)
    (before,) = elements_of(state[None], SUN)
    dynamics = Dynamics(parse_time(START), SUN.mu, (Pull(Relativity(), 1.0),), 200 * DAY_S)
    states, _ = integrate(dynamics, 0.0, state, np.array([5 * before.period_s]), lambda: None)
    turned_arcsec = 3600 * (elements_of(states, SUN)[0].argp_deg - before.argp_deg)
    assert turned_arcsec * 36525 * DAY_S / (5 * before.period_s) == pytest.approx(42.98, abs=0.1)


def test_elements_are_on_the_ecliptic():
    found = elements(2.0, 0.25, 11, 80, 70, 40)
    assert (found.i_deg, found.raan_deg, found.argp_deg) == pytest.approx((11, 80, 70), abs=1e-6)


@pytest.mark.parametrize("e", [1 - 1e-5, 1 - 1e-9, 1, 1 + 1e-9, 1 + 1e-5])
def test_the_time_of_perihelion_passes_smoothly_through_the_parabola(e):
    """Barker's equation: a comet with q = 1 au takes 109.6156 days to reach 90°."""
    since_s = elements(1, e, 30, 0, 0, -90).since_periapsis_s
    assert since_s / DAY_S == pytest.approx(-109.6156, abs=1e-3)


@pytest.mark.parametrize(
    ("q_au", "e", "i_deg", "kind"),
    [
        (2.55, 0.079, 10.6, "main-belt asteroid"),  # Ceres
        (2.13, 0.230, 34.9, "main-belt asteroid"),  # Pallas
        (1.133, 0.223, 10.8, "near-Earth object"),  # Eros
        (1.80, 0.074, 22.5, "Hungaria asteroid"),
        (1.44, 0.382, 25.6, "Mars-crossing asteroid"),
        (3.42, 0.139, 7.8, "Hilda asteroid"),
        (5.15, 0.023, 18.2, "Jupiter Trojan"),  # Hektor
        (8.5, 0.379, 6.9, "Centaur"),  # Chiron
        (29.7, 0.249, 17.1, "trans-Neptunian object"),  # Pluto
        (1.54, 0.51, 10.5, "comet of Jupiter's family"),  # Tempel 1
        (1.24, 0.641, 7.0, "near-Earth object"),  # comet Churyumov-Gerasimenko
        (0.586, 0.967, 162.3, "comet"),  # Halley
        (1.0, 1.0005, 80, "comet"),
        (0.256, 1.201, 122.7, "interstellar object"),  # ʻOumuamua
    ],
)
def test_kinds_of_orbit(q_au, e, i_deg, kind):
    assert elements(q_au, e, i_deg, 10, 20, 30).kind == kind


def least_distance_au(q_au, e, i_deg, node_deg, argp_deg):
    """Between two points, each free on its own orbit."""

    def on_conic(p, e, turn, nu):
        flat = np.stack([np.cos(nu), np.sin(nu), 0 * nu], axis=-1)
        return turn.apply(flat * (p / np.maximum(1 + e * np.cos(nu), 1e-9))[..., None])

    own = ECLIPTIC * Rotation.from_euler("ZXZ", [node_deg, i_deg, argp_deg], degrees=True)
    earths = ECLIPTIC * Rotation.from_euler("z", 102.94, degrees=True)

    def ends(nu, earth_nu):
        return on_conic(q_au * (1 + e), e, own, nu), on_conic(0.99972, 0.01671, earths, earth_nu)

    grid = np.linspace(-np.pi, np.pi, 900)
    first, second = ends(grid, grid)
    apart = np.linalg.norm(first[:, None] - second, axis=-1)
    start = grid[list(np.unravel_index(np.argmin(apart), apart.shape))]
    return minimize(
        lambda x: np.linalg.norm(np.subtract(*ends(*x))), start, method="Nelder-Mead"
    ).fun


@pytest.mark.parametrize("seed", range(8))
def test_the_distance_from_the_earths_orbit(seed):
    uniform = np.random.default_rng(seed).uniform
    orbit = uniform(0.2, 1.4), uniform(0, 1.3), uniform(0, 40), uniform(0, 360), uniform(0, 360)
    moid_au = elements(*orbit, 0).moid_km / AU_KM
    assert moid_au == pytest.approx(least_distance_au(*orbit), abs=1e-4)
