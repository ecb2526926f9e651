import datetime as dt

import numpy as np
import pytest
from sgp4.io import verify_checksum
from skyfield.api import EarthSatellite, wgs84
from skyfield.positionlib import position_of_radec

import ordet
from ordet.adapter.run import solve
from ordet.api.reading import load
from ordet.api.values import element_set, stations
from ordet.earth.sky import sun_km
from ordet.formats.element_sets.two_lines import checked_tle
from ordet.formats.spelling.times import parse_time
from ordet.model.settings import Settings
from ordet.propagation.tle_lines import as_tle, omm_of
from ordet.tools.compare.study import STUDIES, run_study
from ordet.tools.element_sets.tle_fit import fit_tle
from ordet.tools.predict.passes import passes
from ordet.tools.predict.windows import windows
from ordet.tools.simulate.simulator import Plan, simulate
from ordet.tools.simulate.truth import Truth
from ordet.twobody.elements import state_of
from tests.support import MU, SITE, TLE, of, skyfield, skyfield_passes, skyfield_rows, solve_text

EPOCH = parse_time("2025-03-04T05:06:07Z")


def seconds_between(instant, skyfield_time):
    return (dt.datetime.fromisoformat(instant.iso()) - skyfield_time.utc_datetime()).total_seconds()


@pytest.fixture(scope="module")
def two_passes():
    return ordet.solve(
        ordet.from_rows(skyfield_rows([1, 2], 12, noise_arcsec=10)), sigma_arcsec=20.0
    )


def test_passes_match_skyfield(two_passes):
    _, satellite, site = skyfield()
    under_way, *found = passes(two_passes, two_passes.best, 24)
    expected = [
        one
        for one in skyfield_passes()[3:]
        if seconds_between(under_way.culmination, one[0]) > -86400
    ]
    assert under_way.rise is None
    assert len(found) == len(expected) > 3
    for mine, theirs in zip(found, expected, strict=True):
        assert [
            seconds_between(*pair)
            for pair in zip((mine.rise, mine.culmination, mine.set), theirs, strict=True)
        ] == pytest.approx([0, 0, 0], abs=3)
        assert mine.max_el_deg == pytest.approx(
            (satellite - site).at(theirs[1]).altaz()[0].degrees, abs=0.1
        )
        r = satellite.at(theirs[1]).position.km
        sun = sun_km(mine.culmination, 0.0)
        assert mine.sunlit == (
            np.arccos(-r @ sun / np.linalg.norm(r) / np.linalg.norm(sun))
            > np.arcsin(6378 / np.linalg.norm(r))
        )
    assert {one.sunlit for one in found} == {True, False}
    assert found[-1].sigma_time_s > found[0].sigma_time_s > 0


def test_a_window_shorter_than_a_step_is_found():
    (found,) = windows(lambda t: 4 - (t - 55) ** 2, np.arange(0.0, 200, 40))
    assert (found.rise_s, found.top_s, found.set_s) == pytest.approx((53, 55, 57), abs=1e-3)


def test_a_fitted_tle_holds_the_mean_elements_and_predicts(two_passes):
    fitted = fit_tle(two_passes, two_passes.best)
    verify_checksum(fitted.elements.line1, fitted.elements.line2)
    scale, truth, _ = skyfield()
    mine = EarthSatellite(fitted.elements.line1, fitted.elements.line2, ts=scale)
    later = skyfield_passes()[7][1]
    assert mine.model.no_kozai == pytest.approx(truth.model.no_kozai, rel=1e-5)
    assert (mine - truth).at(later).distance().km < 3
    assert "24 rows" in fitted.quality


def test_tle_angles_are_rounded_before_they_wrap():
    state = np.concatenate(state_of(7000, 0.01, 1.0, np.radians(359.99997), 1.0, 1.0, MU))
    tle = as_tle(omm_of(EPOCH, state, -1.2345e-5, "123456", "24001A"))
    assert (tle.line1[2:7], tle.line1[53:61], tle.line2[17:25]) == ("C3456", "-12345-4", "  0.0000")


def test_no_tle_for_an_open_orbit():
    comparison = solve_text(
        "time,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s\n2024-01-01,7000,0,0,0,12,1"
    )
    with pytest.raises(ordet.OrDetError, match="closed orbit"):
        fit_tle(comparison, comparison.best)


def test_a_tle_from_real_sightings_points_at_the_next_night(cases):
    real = cases / "real"
    options = {
        "stations": stations(str(real / "sites.txt")),
        "start": element_set(str(real / "37386.tle")),
        "to_time": parse_time("2019-05-13"),
    }
    comparison = solve(*load(real / "37386.dat", options))
    tle = fit_tle(comparison, comparison.best).elements
    scale = skyfield()[0]
    seen = EarthSatellite(tle.line1, tle.line2, ts=scale) - wgs84.latlon(52.8344, 6.3785, 10)
    for row in comparison.observations.rows[22:27]:
        predicted = seen.at(scale.utc(2019, 5, 13, 0, 0, row.time.second))
        assert (
            predicted.separation_from(position_of_radec(row.ra_deg / 15, row.dec_deg)).arcminutes()
            < 6
        )


def test_a_simulated_tle_pass_matches_skyfield():
    rows = simulate(
        Truth.of_tle(checked_tle(*TLE)), Plan(site=ordet.Site(*SITE), count=3, step_s=25)
    ).rows
    assert abs(seconds_between(rows[1].time, skyfield_passes()[0][1])) < 1
    expected = skyfield_rows([0], 3)
    mine = simulate(
        Truth.of_tle(checked_tle(*TLE)),
        Plan(site=ordet.Site(*SITE), step_s=25, begin=parse_time(expected[0]["time"])),
    ).rows
    assert np.allclose(
        [(one.ra_deg, one.dec_deg) for one in mine],
        [(one["ra_deg"], one["dec_deg"]) for one in expected],
        atol=2e-3,
        rtol=0,
    )


@pytest.mark.parametrize("kind", ["radec", "azel", "radar"])
def test_a_simulation_solves_to_its_elements(kind):
    truth = Truth.of_elements(EPOCH, 9100, 0.21, 71, 33, 140, 10)
    site = ordet.Site(-33.9, 18.5, 10)
    assert of(solve(simulate(truth, Plan(site=site, kind=kind, step_s=90))), "gauss")[
        0
    ].elements.a_km == pytest.approx(9100, abs=1e-3)
    best = solve(
        simulate(truth, Plan(site=site, kind=kind, count=9, step_s=60)), Settings(forces="two-body")
    ).best
    assert (best.method, best.elements.a_km) == ("least-squares", pytest.approx(9100, abs=1e-3))


def test_noise_is_seeded():
    truth = Truth.of_elements(EPOCH, 9100, 0.21, 71, 33, 140, 10)
    one, same, other = (
        simulate(truth, Plan(site=ordet.Site(0, 0), noise_arcsec=5, seed=seed)).rows
        for seed in (1, 1, 2)
    )
    assert one == same != other


def test_an_orbit_that_never_rises():
    with pytest.raises(ordet.OrDetError, match="never rises"):
        simulate(Truth.of_elements(EPOCH, 6800, 0, 0, 0, 0, 0), Plan(site=ordet.Site(70, 0)))


@pytest.mark.parametrize(("name", "ends"), [("altitude", (400, 800)), ("eccentricity", (0, 0.99))])
def test_the_sweeps_are_exact(name, ends):
    rows = [row for row in run_study(STUDIES[name]) if row.method in ("gauss", "gibbs", "lambert")]
    assert (rows[0].x, rows[-1].x) == ends
    assert (
        max(
            max(row.a_error_percent, row.apogee_error_percent, row.perigee_error_percent)
            for row in rows
        )
        < 1e-4
    )


@pytest.mark.slow
def test_spacing_shows_where_herrick_gibbs_wins_and_where_gauss_gives_out():
    error = {(row.x, row.method): row.a_error_percent for row in run_study(STUDIES["spacing"])}
    assert error[5, "herrick-gibbs"] < 0.1 * error[5, "gibbs"]
    assert error[600, "gibbs"] < 0.1 * error[600, "herrick-gibbs"]
    assert error[2800, "gauss"] is None or error[2800, "gauss"] > 1 > error[2800, "gooding"]
