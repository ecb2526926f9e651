import numpy as np
import pytest

from ordet.earth.frames import gcrf_to, gcrf_to_itrf, mean_sidereal_rad, sight_to_gcrf
from ordet.earth.orientation import accuracy_lost, daily
from ordet.earth.sky import moon_km, sun_km
from ordet.formats.spelling.times import parse_time
from ordet.twobody.vectors import angle_between, direction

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


def test_the_moon_covers_the_sun_in_the_eclipse_of_2024():
    time = parse_time("2024-04-08T18:17:20")
    assert np.degrees(angle_between(sun_km(time, 0.0), moon_km(time, 0.0))) == pytest.approx(
        0.35, abs=0.02
    )
