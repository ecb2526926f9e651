"""The bare methods, on the books' examples and on orbits that scipy carries forward.

Curtis, Orbital Mechanics for Engineering Students; Vallado, Fundamentals of Astrodynamics; and Der.
"""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ordet
from ordet.twobody.maths import arrays, floats
from tests.support import MU, integrated
from tests.twobody.test_twobody import elements as any_elements

CURTIS_5_1 = (-294.32, 4265.1, 5986.7), (-1365.5, 3637.6, 6346.8), (-2940.3, 2473.7, 6555.8)
CURTIS_5_2 = (5000, 10000, 2100), (-14600, 2500, 7000), 3600
VALLADO_7_4 = (
    (3419.85564, 6019.82602, 2784.60022),
    (2935.91195, 6326.18324, 2660.59584),
    (2434.95202, 6597.38674, 2521.52311),
    (0, 76.48, 153.04),
)
DER = (22592.145603, -1599.915239, -19783.950506), (1922.067697, 4054.157051, -8925.727465), 36000.0
X, Y, Z = np.eye(3) * 7000


def direction(longitude_deg, latitude_deg):
    lon, lat = np.radians(longitude_deg), np.radians(latitude_deg)
    return np.transpose([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def curtis_5_11():
    lst, flat, lat = np.radians([44.5065, 45.0, 45.4992]), 0.003353, np.radians(40)
    normal_km = 6378 / np.sqrt(1 - (2 * flat - flat**2) * np.sin(lat) ** 2)
    across, up = (normal_km + 1) * np.cos(lat), (normal_km * (1 - flat) ** 2 + 1) * np.sin(lat)
    site_km = [(across * np.cos(one), across * np.sin(one), up) for one in lst]
    sight = direction([43.5365, 54.4196, 64.3178], [-8.78334, -12.0739, -15.1054])
    return (0, 118.104, 237.577), site_km, sight


def sighted(state, t_s, lat_deg, lst_deg):
    """From a turning sphere. The directions are not unit vectors."""
    site_km = 6378 * direction(lst_deg + np.array(t_s) / 239.3447, [lat_deg] * 3)
    r_km = [integrated(state, t)[:3] if t else state[:3] for t in t_s]
    return t_s, site_km, r_km - site_km


def test_curtis_5_1_by_gibbs_and_its_elements():
    v2 = ordet.gibbs(*CURTIS_5_1, mu=398600)
    assert v2 == pytest.approx((-6.2174, -4.0122, 1.599), abs=3e-4)
    found = ordet.elements_from_state(CURTIS_5_1[1], v2, mu=398600)
    assert (found.a_km, found.e, found.i_deg) == pytest.approx((8000, 0.1, 60), rel=2e-3)


def test_vallado_7_4_by_herrick_gibbs():
    expected = -6.441557, 3.77756, -1.720568
    assert ordet.herrick_gibbs(*VALLADO_7_4) == pytest.approx(expected, abs=1e-5)


def test_curtis_5_2_by_lambert():
    v1, v2 = ordet.lambert(*CURTIS_5_2, mu=398600)
    assert v1 == pytest.approx((-5.99249, 1.92536, 3.24564), abs=1e-5)
    assert v2 == pytest.approx((-3.31246, -4.19662, -0.385288), abs=1e-5)


@pytest.mark.parametrize(
    ("way", "branch", "expected"),
    [
        ("prograde", "left", (0.5033577, 0.61869408, -1.57176904)),
        ("prograde", "right", (-2.45759553, 1.16945801, 0.43161258)),
        ("retrograde", "left", (1.33645655, -0.94654565, 0.30211211)),
        ("retrograde", "right", (-1.38861608, -0.47836611, 2.21280154)),
    ],
)
def test_ders_transfers_of_one_revolution(way, branch, expected):
    for r1 in (DER[0], [DER[0]]):
        v1, _ = ordet.lambert(r1, *DER[1:], direction=way, revolutions=1, branch=branch)
        assert v1.ravel() == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("way", "turns_up"),
    [("prograde", True), ("long", True), ("retrograde", False), ("short", False)],
)
def test_the_direction_of_a_transfer(way, turns_up):
    assert (np.cross(Y, ordet.lambert(Y, X, 3000.0, direction=way).v1_km_s)[2] > 0) == turns_up


def test_a_transfer_on_the_parabola_has_the_speed_of_escape():
    chord = np.linalg.norm(X - Y)
    semi = 7000 + chord / 2
    flight_s = np.sqrt(2 / MU) / 3 * (semi**1.5 - (semi - chord) ** 1.5)  # Euler's equation
    for nudge in range(-8, 9):  # one of these meets 0/0 exactly
        v1, _ = ordet.lambert(X, Y, flight_s * (1 + nudge * 1e-16))
        assert v1 @ v1 == pytest.approx(2 * MU / 7000, rel=1e-9)


@given(any_elements(), st.floats(1, 60000), st.integers(0, 2), st.sampled_from(["left", "right"]))
def test_one_case_on_floats_is_what_arrays_give(orbit, seconds, revolutions, branch):
    r, v = ordet.state_from_elements(None, orbit[1], *np.degrees(orbit[2:]), p_km=orbit[0])
    end, among = ordet.propagate(r, v, seconds), ordet.propagate(r, v, [seconds])
    assert np.hstack(end) == pytest.approx(np.hstack(among)[0], rel=1e-9, abs=1e-6)
    choice = {"revolutions": revolutions, "branch": branch}
    (v1,), _ = ordet.lambert(r, end.r_km, [seconds], **choice)
    if np.isnan(v1).any():
        with pytest.raises(ordet.OrDetError):
            ordet.lambert(r, end.r_km, seconds, **choice)
    else:
        assert ordet.lambert(r, end.r_km, seconds, **choice)[0] == pytest.approx(v1, abs=1e-6)


def test_floats_and_arrays_offer_the_same_operations():
    def names(module):
        return {name for name in vars(module) if name[0].islower()}

    assert names(floats) - {"math", "operator"} == names(arrays) - {"take", "vectors"}


@pytest.mark.parametrize(
    ("iterate", "r_km", "v_km_s"),
    [
        (False, (5659.03, 6533.74, 3270.15), (-3.8797, 5.11565, -2.2397)),
        (True, (5662.04, 6537.95, 3269.05), (-3.88542, 5.12141, -2.2434)),
    ],
)
def test_curtis_5_11_and_5_12_by_gauss(iterate, r_km, v_km_s):
    t_s, site_km, sight = curtis_5_11()
    for times in (t_s, [t_s]):
        (orbit,) = ordet.gauss(times, site_km, sight, mu=398600, iterate=iterate)
        assert orbit.r_km.ravel() == pytest.approx(r_km, abs=0.5)
        assert orbit.v_km_s.ravel() == pytest.approx(v_km_s, abs=1e-3)


def test_gauss_gives_every_orbit_of_each_case_and_nothing_for_a_bad_one():
    rng = np.random.default_rng(3)
    states, cases = [], []
    for _ in range(30):
        elements = rng.uniform((2e4, 0, 10, 0, 0, 0), (6e4, 0.6, 80, 40, 40, 40))
        states.append(np.hstack(ordet.state_from_elements(*elements)))
        cases.append(sighted(states[-1], (-900, 0, 800), 30, 50))
    t_s, site_km, sight = (
        np.array(field, float) for field in zip(*cases, cases[0], cases[0], strict=True)
    )
    sight[-1], t_s[-2] = np.nan, (0, 0, 1)
    together = np.array([np.hstack(one[:2]) for one in ordet.gauss(t_s, site_km, sight)])
    assert len(together) > 1
    assert np.isnan(together[:, -2:]).all()
    for k, state in enumerate(states):
        alone = ordet.gauss(*cases[k])
        found = np.array([np.hstack(one[:2]) for one in alone])
        assert np.abs(found - state).max(axis=1).min() < 1e-3
        assert together[: len(found), k] == pytest.approx(found, rel=1e-6)
        assert np.isnan(together[len(found) :, k]).all()
        e = ordet.elements_from_state(found[:, :3], found[:, 3:]).e
        assert (np.diff(e) > 0).all()
        for one in alone:  # the other orbits meet the lines of sight too
            first_km = integrated(np.hstack(one[:2]), -900)[:3] - site_km[k, 0]
            expected_km = one.ranges_km[0] * sight[k, 0] / np.linalg.norm(sight[k, 0])
            assert first_km == pytest.approx(expected_km, abs=1e-2)


def test_curtis_4_3_and_4_7_between_state_and_elements():
    found = ordet.elements_from_state((-6045, -3490, 2500), (-3.457, 6.618, 2.533), mu=398600)
    shown = found.a_km, found.e, found.i_deg, found.raan_deg, found.argp_deg, found.nu_deg
    assert shown == pytest.approx((8788, 0.1712, 153.2, 255.3, 20.07, 28.45), rel=5e-4)
    r, v = ordet.state_from_elements(None, 1.4, 30, 40, 60, 30, p_km=80000**2 / 398600, mu=398600)
    assert r == pytest.approx((-4040, 4815, 3629), abs=0.5)
    assert v == pytest.approx((-10.39, -4.772, 1.744), abs=5e-3)


def test_curtis_3_7_by_propagation():
    r, v = ordet.propagate((7000, -12124, 0), (2.6679, 4.6210, 0), 3600, mu=398600)
    assert r == pytest.approx((-3297.77, 7413.40, 0), abs=0.05)
    assert v == pytest.approx((-8.29760, -0.964045, 0), abs=1e-4)


def test_elements_give_their_state_back_though_some_are_undefined():
    r = np.array([0.6, 0.8, 0.0])
    velocities = [(-0.8, 0.6, 0), (0.8, -0.6, 0), (0, 0, 1), (0.9, -0.2, 0), (0, 1, 1), (2, 0, 1)]
    for v in [*velocities, velocities]:
        back = ordet.state_from_elements(ordet.elements_from_state(r, v, mu=1))
        assert np.allclose(back.r_km, r)
        assert np.allclose(back.v_km_s, v)


def test_arrays_broadcast_and_a_bad_case_spoils_no_other():
    r1, r2, r3 = CURTIS_5_1
    found = ordet.gibbs(r1, r2, [[r3, (0, 0, 0)], [Y, r3]])
    assert np.isnan(found).all(axis=-1).tolist() == [[False, True], [True, False]]
    assert found[1, 1] == pytest.approx((-6.2174, -4.0122, 1.599), abs=3e-4)
    found = ordet.herrick_gibbs(*VALLADO_7_4[:3], [VALLADO_7_4[3], (0, 0, 1), (0, 6e3, 12e3)])
    assert np.isnan(found[:, 0]).tolist() == [False, True, True]
    found = ordet.lambert(X, [Y, -X, Y], [900, 900, -900]).v1_km_s
    assert np.isnan(found[:, 0]).tolist() == [False, True, True]
    found = ordet.elements_from_state(X, [Y / 1000, X / 1000])
    assert (np.isnan(found.e).tolist(), found.e_vector.shape) == ([False, True], (2, 3))
    found = ordet.state_from_elements(7000, [0.1, 1.1], 0, 0, 0, 0).r_km[:, 0]
    assert found == pytest.approx([6300, np.nan], nan_ok=True)


def test_no_cases_give_no_answers():
    none, nine = np.empty((0, 3)), np.empty((0, 3, 3))
    found = [
        ordet.gauss(none, nine, nine)[0].r_km,
        ordet.gibbs(none, Y, Z),
        ordet.herrick_gibbs(none, Y, Z, (0, 1, 2)),
        ordet.lambert(none, Y, 900).v1_km_s,
        ordet.propagate(none, Y, 900).r_km,
        ordet.state_from_elements(ordet.elements_from_state(none, Y)).r_km,
    ]
    assert [one.shape for one in found] == [(0, 3)] * len(found)


@pytest.mark.parametrize(
    ("call", "code", "words"),
    [
        (lambda: ordet.gibbs(X, Y, Z), "not-coplanar", "out of one plane"),
        (lambda: ordet.gibbs(X, 2 * X, -X), "singular-geometry", "one line"),
        (lambda: ordet.gibbs(X - Y, X, X + Y), "singular-geometry", "straight line"),
        (lambda: ordet.gibbs(X, Y, (1, 2)), "bad-input", "r3_km: .* three numbers"),
        (lambda: ordet.gibbs(X, "1 2 3", Y), "bad-input", "r2_km: "),
        (lambda: ordet.gibbs([X, X], [Y] * 3, Z), "bad-input", "do not match"),
        (lambda: ordet.gibbs(*CURTIS_5_1, mu=-1), "bad-input", "mu: "),
        (lambda: ordet.herrick_gibbs(X, Y, -X, (0, 1500, 3000)), "not-converged", "Gibbs suits"),
        (lambda: ordet.herrick_gibbs(*CURTIS_5_1, (2, 1, 0)), "bad-input", "rising"),
        (lambda: ordet.lambert(X, -X, 3000), "singular-geometry", "one line"),
        (lambda: ordet.lambert(X, X, 3000), "singular-geometry", "one line"),
        (lambda: ordet.lambert(X, 0 * X, 3000), "singular-geometry", "one line"),
        (lambda: ordet.lambert(X, Y, 0), "bad-input", "flight_s: "),
        (lambda: ordet.lambert(X, np.nan * Y, 900.0), "bad-input", "r2_km: .* finite"),
        (lambda: ordet.lambert(X, Y, 900, direction="up"), "bad-input", "direction: "),
        (lambda: ordet.lambert(X, Y, 9e4, revolutions=1), "bad-input", "branch: "),
        (lambda: ordet.lambert(X, Y, 900, revolutions=1, branch="left"), "not-converged", "short"),
        (lambda: ordet.gauss((0, 1, 2), [X] * 3, [X, Y, X + Y]), "singular-geometry", "circle"),
        (lambda: ordet.gauss((0, 1, 2), [X] * 3, [X, Y, 0 * Z]), "bad-input", "sight: "),
        (lambda: ordet.gauss((0, 2, 1), [X] * 3, [X, Y, Z]), "bad-input", "t_s: "),
        (lambda: ordet.gauss((0, 1, 2), [0 * X] * 3, [X, Y, Z]), "not-converged", "No root"),
        (lambda: ordet.elements_from_state(X, X), "singular-geometry", "angular momentum"),
        (lambda: ordet.propagate(0 * X, Y, 9), "not-converged", "Kepler"),
        (lambda: ordet.state_from_elements(7000, 1, 0, 0, 0, 0), "bad-input", "p_km"),
        (lambda: ordet.state_from_elements(-7000, 2, 0, 0, 0, 170), "bad-input", "asymptotes"),
        (lambda: ordet.state_from_elements(7000, 0.1, 20), "bad-input", "raan_deg: "),
    ],
)
def test_one_case_with_no_answer_says_why(call, code, words):
    with pytest.raises(ordet.OrDetError, match=words) as raised:
        call()
    assert raised.value.code == code
