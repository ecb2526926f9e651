"""Where to look, against Skyfield and against the scatter of noisy runs."""

import datetime as dt
import json

import erfa
import numpy as np
import pytest

import ordet
from ordet.cli.main import run
from tests.construction import LOW, RADEC, iso, measured, sightings, solved
from tests.populations import noisy, short_pass, site_under, state_from
from tests.support import SITE, TLE, skyfield, skyfield_passes


def apart_arcsec(prediction, ra_deg, dec_deg):
    angles = np.radians([prediction.ra_deg, prediction.dec_deg, ra_deg, dec_deg])
    return erfa.seps(*angles) * erfa.DR2AS


@pytest.fixture
def tle_file(tmp_path):
    path = tmp_path / "one.tle"
    path.write_text("\n".join(TLE))
    return path


def test_a_tle_is_where_skyfield_has_it(tle_file):
    _, satellite, site = skyfield()
    time = skyfield_passes()[1][1]
    (found,) = ordet.predict(
        tle_file, time.utc_iso(places=3), observer=ordet.Site(*SITE)
    ).predictions
    seen = (satellite - site).at(time)
    el, az, distance, _, _, range_rate = seen.frame_latlon_and_rates(site)
    # Skyfield's geometric place has no light time: 5″ at the most.
    assert (found.az_deg, found.el_deg) == pytest.approx((az.degrees, el.degrees), abs=0.005)
    assert found.range_km == pytest.approx(distance.km, abs=0.05)
    assert found.range_rate_km_s == pytest.approx(range_rate.km_per_s, abs=0.002)
    ra, dec, _ = seen.radec()
    assert apart_arcsec(found, ra._degrees, dec.degrees) < 26


def test_the_place_is_that_on_a_star_chart():
    rows = sightings(LOW, [-100, -50, 0, 50, 100])
    (found,) = ordet.predict(solved(rows, angles="astrometric"), iso(50)).predictions
    assert apart_arcsec(found, rows[3]["ra_deg"], rows[3]["dec_deg"]) < 0.2


@pytest.mark.slow
def test_the_error_bar_is_the_scatter_of_noisy_runs():
    rng, pulls = np.random.default_rng(1), []
    for _ in range(30):
        rows = noisy(sightings(LOW, np.linspace(-150, 150, 6)), 60, rng)
        (found,) = ordet.predict(solved(rows), iso(400)).predictions
        miss_arcsec = apart_arcsec(found, *measured(LOW, 400, RADEC))
        pulls.append(miss_arcsec / np.hypot(found.sigma_arcsec, found.sigma_across_arcsec))
    assert np.sqrt(np.mean(np.square(pulls))) == pytest.approx(1, abs=0.3)


def test_a_cloud_gives_a_streak_that_holds_the_object_a_revolution_later():
    state, later_s = state_from(7100, 0.002, 1.2, 1, 2, 3), 5950
    site = site_under(state, np.random.default_rng(1))
    predictions = ordet.predict(solved(short_pass(state, np.random.default_rng(1))), iso(later_s))
    (found,) = predictions.predictions
    assert found.sigma_arcsec > 4 * found.sigma_across_arcsec
    assert found.sigma_time_s > 1
    assert apart_arcsec(found, *measured(state, later_s, RADEC, site)) < 3 * found.sigma_arcsec
    assert "poorly-determined" in {one.code for one in predictions.warnings}


def test_the_command_gives_a_table(tle_file, capsys):
    site = ",".join(map(str, SITE))
    options = ["--at", "2024-03-01T12:00", "--count", "3", "--step", "30", "--observer", site]
    assert run(["predict", str(tle_file), *options, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    times = [dt.datetime.fromisoformat(one["time"]) for one in result["predictions"]]
    assert np.diff(times).tolist() == [dt.timedelta(seconds=30)] * 2
    assert result["error"] is None


@pytest.mark.parametrize(
    ("options", "words"),
    [({"count": 0}, "count"), ({"step_s": 0}, "step"), ({"at": "2030-01-01"}, "over a year")],
)
def test_a_request_that_makes_no_sense_is_refused(tle_file, options, words):
    with pytest.raises(ordet.OrDetError, match=words):
        ordet.predict(tle_file, **{"at": "2024-03-01", "observer": ordet.Site(*SITE), **options})
