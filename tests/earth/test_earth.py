import numpy as np
import pytest
from scipy.integrate import solve_ivp

from ordet.earth.forces import Forces
from ordet.earth.frames import gcrf_to, gcrf_to_itrf, mean_sidereal_rad, sight_to_gcrf
from ordet.earth.gravity import harmonic_acceleration
from ordet.earth.integrator import integrate
from ordet.earth.mean_elements import tle_epoch, tle_states
from ordet.earth.orientation import accuracy_lost, daily
from ordet.earth.sky import moon_km, sun_km
from ordet.formats.spelling.times import parse_time
from ordet.twobody.elements import state_of
from ordet.twobody.vectors import angle_between, direction
from tests.support import MU, TLE, skyfield_state

NOW = np.array(0.0)
VALLADO_3_15 = parse_time("2004-04-06T07:51:28.386009")
ITRF_KM = [-1033.4793830, 7901.2952754, 6380.3565958]
GCRF_KM = [5102.508958, 6123.011401, 6378.136928]


def test_vallado_3_15_earth_fixed_to_gcrf():
    assert (
        pytest.approx(GCRF_KM, abs=5e-4) == gcrf_to_itrf(VALLADO_3_15, NOW).T @ ITRF_KM
    )  # the book adds the observed offsets of the pole, 0.3 m


@pytest.mark.parametrize(
    ("frame", "expected"),
    [
        ("teme", [5094.18016210, 6127.64465950, 6380.34453270]),
        ("date", [5094.5162030, 6127.3652784, 6380.3445327]),
        ("mean-of-date", [5094.0283745, 6127.8708164, 6380.2485164]),
    ],
)
def test_vallado_3_15_frames_of_date(frame, expected):
    assert gcrf_to(frame, VALLADO_3_15, NOW) @ GCRF_KM == pytest.approx(expected, abs=4e-3)


def test_vallado_3_5_sidereal_time():
    assert np.degrees(mean_sidereal_rad(parse_time("1992-08-20T12:14:00"), NOW)) == pytest.approx(
        152.578788, abs=1e-5
    )


def test_b1950_place_of_3c_273():
    old = direction(*np.radians([186.63852, 2.32870]))
    new = direction(*np.radians([187.27792, 2.05239]))
    assert (
        np.degrees(angle_between(sight_to_gcrf("b1950", old, parse_time("1980-01-01"), NOW), new))
        < 0.5 / 3600
    )


def test_b1900_precesses_at_the_general_rate():
    equinox = sight_to_gcrf("b1900", np.array([1.0, 0, 0]), None, NOW)
    assert np.degrees(angle_between(equinox, np.array([1.0, 0, 0]))) == pytest.approx(
        5027 / 3600, abs=1e-3
    )


def test_a_leap_second_is_counted():
    before, leap, after = map(
        parse_time, ("2016-12-31T23:59:59", "2016-12-31T23:59:60.5", "2017-01-01T00:00:00")
    )
    assert (leap.since(before), after.since(before)) == (1.5, 2.0)
    assert (before.plus(1.5).iso(), after.plus(-2).iso()) == (
        "2016-12-31T23:59:60.5Z",
        "2016-12-31T23:59:59Z",
    )


def test_the_earth_turns_evenly_through_a_leap_second():
    turns = gcrf_to_itrf(parse_time("2016-12-31T12:00:00"), np.array([0.0, 43000.0, 86000.0]))[:, 0]
    assert angle_between(turns[0], turns[1]) == pytest.approx(
        angle_between(turns[1], turns[2]), abs=2e-6
    )


@pytest.mark.parametrize(("scale", "ahead"), [("TAI", 37), ("GPS", 18), ("TT", 69.184)])
def test_time_scales(scale, ahead):
    assert parse_time("2020-01-01T00:00:00").since(
        parse_time("2020-01-01T00:00:00", scale=scale)
    ) == pytest.approx(ahead)


def test_the_tables_are_read_as_astropy_reads_them():
    from astropy.utils import iers

    from ordet.earth.time import tai_minus_utc

    table = iers.IERS_B.open()
    for mjd in (37700, 41683, 41684, 53101, 57753, 57754):
        row = table[table["MJD"].value == mjd][0]
        expected = row["UT1_UTC"].value - tai_minus_utc(mjd), row["PM_x"].value, row["PM_y"].value
        assert daily(mjd) == pytest.approx(expected, abs=0.03 if mjd == 41684 else 1e-3)


@pytest.mark.parametrize(
    ("date", "word"), [("1957-10-05", "1962"), ("1969-07-20", "1972"), ("2090-01-01", "end on")]
)
def test_dates_outside_the_tables_work_and_say_what_is_lost(date, word):
    time = parse_time(date)
    assert np.isfinite(gcrf_to_itrf(time, NOW)).all()
    assert word in accuracy_lost(time.mjd, time.mjd)
    assert accuracy_lost(58000, 58001) is None


def test_gravity_field_matches_brahe():
    """EGM2008 to degree and order 12, less the point mass, from brahe 1.8.0."""
    expected = [
        [9.153466227155072e-06, -6.677100117721046e-06, -4.832916626848593e-06],
        [7.703484796098142e-07, 3.6368008565450943e-07, -2.1917761569490322e-05],
    ]
    assert np.allclose(
        harmonic_acceleration(np.array([[4000.0, -3000, 4800], [100, 50, -7000]])),
        expected,
        rtol=1e-9,
        atol=0,
    )


def test_the_moon_covers_the_sun_in_the_eclipse_of_2024():
    time = parse_time("2024-04-08T18:17:20")
    assert np.degrees(angle_between(sun_km(time, 0.0), moon_km(time, 0.0))) == pytest.approx(
        0.35, abs=0.02
    )


def test_sgp4_in_the_gcrf_matches_skyfield():
    time = "2024-03-01T03:00:00+00:00"
    assert tle_states(*TLE, parse_time(time), np.zeros(1))[0] == pytest.approx(
        skyfield_state(time), abs=2e-3
    )
    assert tle_epoch(*TLE).iso() == "2024-02-29T12:00:00Z"


@pytest.mark.parametrize(
    ("perigee_km", "e", "seconds"),
    [(6750, 0.001, 9000.0), (7000, 0.73, -30000.0), (7000, 1.4, 8000.0)],
)
def test_the_integrator_matches_scipy(perigee_km, e, seconds):
    start = np.concatenate(state_of(perigee_km * (1 + e), e, 1.0, 2.0, 3.0, -0.5, MU))

    def rates(t, y):
        forces = Forces(VALLADO_3_15, np.array([t]))
        return np.concatenate(
            [y[3:], (forces.gravity(y[None, :3]) + 0.02 * forces.drag(y[None, :3], y[None, 3:]))[0]]
        )

    times = np.array([0.37, 1.0]) * seconds
    expected = solve_ivp(
        rates, (0, seconds), start, "DOP853", t_eval=times, rtol=1e-11, atol=1e-11
    ).y.T
    assert (
        np.abs(integrate(VALLADO_3_15, 0.0, start, 0.02, times)[0] - expected)[:, :3].max() < 1e-3
    )


def test_partials_hold_over_many_revolutions():
    """A gradient taken along the Kepler guess made them drift by a percent, and long fits did not converge."""
    start = np.concatenate(state_of(7300, 0.01, 1.1, 2.0, 3.0, 0.0, MU))
    day = np.array([40000.0])
    partials = integrate(VALLADO_3_15, 0.0, start, 0.0, day)[1][0]
    for k, step in ((2, 1e-2), (3, 1e-5)):
        ahead, behind = (
            integrate(VALLADO_3_15, 0.0, start + sign * step * np.eye(6)[k], 0.0, day)[0][0]
            for sign in (1, -1)
        )
        assert np.linalg.norm(
            (ahead - behind) / (2 * step) - partials[:, k]
        ) < 1e-4 * np.linalg.norm(partials[:, k])
