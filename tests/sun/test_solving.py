"""From sightings to the orbit and back to the sky. The truth is `tests/solar_system.py`'s."""

from functools import cache

import numpy as np
import pytest

import ordet
from ordet.model.errors import OrDetError
from tests.solar_system import AU_KM, OBSERVER, Body, bodies, miss_arcsec, nights
from tests.support import codes, of

ASTEROID = (2.14, 0.17, 11.5, 318, 15, 22)  # at opposition ten days after the date


@cache
def asteroid():
    return Body.of_elements("2025-09-10", [-1500, 900], *ASTEROID)


def solved(body, days, noise_arcsec=0.0, **options):
    return ordet.solve(ordet.from_rows(body.rows(days, noise_arcsec)), body="sun", **options)


def speed_error(solution, body):
    return np.linalg.norm(solution.state[3:] - body.state_km(solution.epoch)[3:])


def look_for(comparison, body, day):
    """The miss and its stated 1σ, in arcseconds, and the codes of the warnings."""
    (row,) = body.rows([day])
    found = ordet.predict(comparison, row["time"])
    (one,) = found.predictions
    return miss_arcsec(one, row), one.sigma_arcsec, {each.code for each in found.warnings}


def test_every_method_finds_an_asteroid_from_three_nights():
    comparison = solved(asteroid(), [0.3, 11.3, 23.3])
    assert not codes(comparison)
    for method in ("gauss", "gooding", "double-r", "gibbs", "lambert"):
        assert speed_error(of(comparison, method)[0], asteroid()) < 2e-3
    for method in ("gauss-series", "laplace"):
        assert speed_error(of(comparison, method)[0], asteroid()) < 0.5
    assert any("0.50″" in note for note in comparison.assumptions)


def test_gauss_settles_where_light_time_outweighs_the_bending_of_the_path():
    """Before opposition the range falls, which over a day changes g more than gravity does."""
    comparison = solved(asteroid(), [-50.6, -49.6, -48.6])
    assert speed_error(of(comparison, "gauss")[0], asteroid()) < 0.05


def test_exact_sightings_of_a_season_leave_nothing():
    """Aberration would leave 20″, and a site at the Earth's centre 4″."""
    fit = solved(asteroid(), nights(-40, -10, 5, 30, 70)).best
    assert fit.method == "least-squares"
    assert fit.rms_arcsec < 0.01
    assert np.linalg.norm(fit.state[:3] - asteroid().state_km(fit.epoch)[:3]) < 100


def test_apparitions_link_with_no_first_guess():
    days = nights(-1460, -1450, -980, -960, -490, 0, 12)
    comparison = solved(asteroid(), days, 0.3)
    assert len(comparison.track.passes) == 4
    miss, sigma, _ = look_for(comparison, asteroid(), 480.3)
    assert miss < 3 * sigma < 3
    assert "poor-fit" in codes(solved(asteroid(), days, 0.3, forces="two-body"))


def test_one_night_gives_a_cloud_that_holds_the_next_sighting():
    comparison = solved(asteroid(), nights(5, each=4), 0.2)
    assert comparison.cloud
    assert "main-belt asteroid" in comparison.verdict
    miss, sigma, _ = look_for(comparison, asteroid(), 7.3)
    assert miss < 3 * sigma < 400


@pytest.mark.parametrize(
    ("e", "kind"), [(1.0, "A comet"), (1.001, "A comet"), (2.5, "An interstellar")]
)
@pytest.mark.slow
def test_open_orbits(e, kind):
    comet = Body.of_elements("2020-03-01", [-1, 100], 1.1, e, 128, 61, 200, -70)
    comparison = solved(comet, nights(0, 5, 12, 30, 45), 0.3)
    assert comparison.verdict.startswith(kind)
    assert "q = " in comparison.verdict
    assert "poorly-determined" not in codes(comparison)
    assert comparison.best.elements.e == pytest.approx(e, abs=2e-3)
    miss, sigma, _ = look_for(comparison, comet, 70.3)
    assert miss < 3 * sigma


@cache
def flyby():
    return Body.passing("2022-11-10", [-25, 20], [30000, 35000, 20000], [-4.5, 2.0, 3.25])


@pytest.mark.slow
def test_the_fit_follows_an_orbit_that_the_earth_bends():
    comparison = solved(flyby(), nights(-20, -12, -5, -1, 1, 4), 0.3)
    assert speed_error(comparison.best, flyby()) < 1e-3
    assert "poor-fit" not in codes(comparison)
    (warning,) = (one for one in comparison.warnings if one.code == "close-approach")
    assert "50,000 km of the centre of the Earth" in warning.message


@pytest.mark.slow
def test_a_prediction_warns_of_a_close_approach_only_beyond_it():
    comparison = solved(flyby(), nights(-24, -20, -15, -11))
    assert "close-approach" not in codes(comparison) | look_for(comparison, flyby(), -8.7)[2]
    assert "close-approach" in look_for(comparison, flyby(), 9.3)[2]


def test_the_earths_own_orbit_does_not_rank_first():
    """It is the roundest root, and from the ground it is not quite at range zero."""
    for day in (-70, -35, 0, 35):
        comparison = solved(asteroid(), np.add([0.2, 9.3, 20.4], day))
        assert comparison.best.elements.a_km / AU_KM == pytest.approx(2.578, abs=0.01)
        assert "ambiguous" not in codes(comparison)


def test_a_rival_that_the_prior_would_hide_is_still_told_of():
    """Within 90° of the Sun three sightings often have two orbits (Charlier)."""
    comet = Body.of_elements("2020-03-01", [-1, 30], 1.1, 1.0, 128, 61, 200, -70)
    comparison = solved(comet, [0.3, 8.3, 19.3])
    assert len({one.orbit for one in of(comparison, "gauss") if "shadows" not in one.reason}) == 2
    assert "ambiguous" in look_for(comparison, comet, 28.3)[2]


def test_azimuth_and_elevation_carry_the_annual_aberration():
    from skyfield.api import wgs84
    from skyfield.relativity import add_aberration

    body, days = asteroid(), np.array(nights(-20, 0, 25, each=2))
    times, lines = body.start + days, body.lines_au(days).T
    earth_au_day = bodies(times.tdb)[:, 1, 3:].T
    add_aberration(lines, earth_au_day, np.linalg.norm(lines, axis=0) / 173.1446)
    north, east, up = np.einsum(
        "ijn,jn->in", wgs84.latlon(*OBSERVER.values()).rotation_at(times), lines
    )
    az, el = np.degrees([np.arctan2(east, north), np.arctan2(up, np.hypot(north, east))])
    rows = [
        {"time": time, "az_deg": a % 360, "el_deg": b, "sigma_arcsec": 1, **OBSERVER}
        for time, a, b in zip(times.utc_iso(places=3), az.tolist(), el.tolist(), strict=True)
    ]
    comparison = ordet.solve(ordet.from_rows(rows), body="sun")
    (true,), (first,) = body.rows(days[:1]), ordet.predict(comparison, rows[0]["time"]).predictions
    assert miss_arcsec(first, true) < 3  # the Earth's turn is only forecast for that date
    assert 3600 * abs(first.el_deg - rows[0]["el_deg"]) < 1


def test_the_methods_are_compared_night_by_night():
    rows = ordet.from_rows(asteroid().rows(nights(0, 6, 12, 18, each=2)))
    scores = ordet.compare(rows, body="sun")
    gauss = next(one for one in scores.rows if one.method == "gauss")
    assert (gauss.runs, gauss.solved) == (2, 2)
    assert gauss.velocity_m_s.median < 5


def test_sightings_with_no_date_are_refused():
    rows = [{"t_s": 1e6 * k, "ra_deg": k, "dec_deg": k * k, **OBSERVER} for k in range(3)]
    with pytest.raises(OrDetError, match="need dates"):
        ordet.solve(ordet.from_rows(rows), body="sun")


def test_an_exercise_with_no_date_keeps_its_own_axes():
    state = {"x_km": 1.5e8, "y_km": 0, "z_km": 0, "vx_km_s": 0, "vy_km_s": 31, "vz_km_s": 0}
    assert ordet.solve(ordet.from_rows([state]), body="sun").best.elements.i_deg == 0
    dated = ordet.from_rows([state | {"time": "2020-01-01T00:00Z"}])
    assert ordet.solve(dated, body="sun").best.elements.i_deg == pytest.approx(23.43929)
