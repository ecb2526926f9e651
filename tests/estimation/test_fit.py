"""The fit, on observations made by Skyfield from a TLE, and on real ones."""

import numpy as np
import pytest

import ordet
from ordet.adapter.run import solve
from ordet.formats.element_sets.two_lines import checked_tle
from ordet.model.settings import Settings
from ordet.scene.columns import columns_of
from tests.support import TLE, codes, of, skyfield, skyfield_rows, skyfield_state, solve_text


def fitted(rows, **settings):
    return solve(ordet.from_rows(rows), Settings(**settings))


def miss_km(solution):
    return np.linalg.norm(solution.state[:3] - skyfield_state(solution.epoch)[:3])


def test_one_pass_is_ranked_first_and_is_not_ambiguous():
    comparison = fitted(skyfield_rows([1], 20, 15, noise_arcsec=5))
    assert (comparison.best.method, comparison.best.rejected_rows, codes(comparison)) == (
        "least-squares",
        (),
        set(),
    )
    assert miss_km(comparison.best) < 4 * np.sqrt(np.trace(comparison.best.covariance[:3, :3]))
    added = np.random.default_rng(0).normal(0, 5, 40)
    assert comparison.best.rms_arcsec == pytest.approx(
        np.sqrt(np.sum(added**2) / 20 * 34 / 40), rel=0.15
    )


@pytest.mark.parametrize("row", [1, 7, 12])
def test_an_outlier_is_rejected_even_at_an_end_and_can_be_put_back(row):
    rows = skyfield_rows([1], 12, noise_arcsec=5)
    rows[row - 1]["dec_deg"] += 0.05
    assert fitted(rows).best.rejected_rows == (row,)
    kept = fitted(rows, keep_rows=(row,))
    assert row not in of(kept, "least-squares")[0].rejected_rows


def test_the_classic_methods_leave_a_rejected_row_alone():
    rows = skyfield_rows([1], 12, noise_arcsec=5)
    rows[0]["dec_deg"] += 0.3
    comparison = fitted(rows)
    assert of(comparison, "gauss")[0].rows[0] == 2
    assert of(comparison, "gauss")[0].elements.a_km == pytest.approx(
        comparison.best.elements.a_km, rel=0.02
    )


def test_an_orbit_from_another_night_is_still_the_same_orbit():
    comparison = fitted(
        skyfield_rows([1], 6, 30, 30)
        + skyfield_rows([8, 15], 2, 20, 30, 1)
        + skyfield_rows([16], 2)
        + skyfield_rows([14], 2),
        sigma_arcsec=60.0,
    )
    assert (comparison.best.method, of(comparison, "gauss")[0].orbit) == ("least-squares", 1)


def test_orbits_that_fit_badly_are_not_called_ambiguous_and_stay_side_by_side():
    text = "time,az_deg,el_deg\n" + "\n".join(
        f"2025-03-04T03:{row}"
        for row in ("36,213.2,24.6661", "40,89.6506,71.6705", "44,48.766,21.2395", "45,44.9,15.1")
    )
    comparison = solve_text(text, site=ordet.Site(30.0444, 31.2357), sigma_arcsec=5.0)
    assert codes(comparison) == {"poor-fit"}
    assert all(column.orbit for column in columns_of(comparison))


def test_an_accuracy_that_is_too_good_is_a_poor_fit_and_widens_the_covariance():
    rows = skyfield_rows([1], 20, 15, noise_arcsec=30)
    honest = fitted(rows, sigma_arcsec=30.0)
    boastful = fitted(rows, sigma_arcsec=3.0)
    assert (codes(honest), codes(boastful)) == (set(), {"poor-fit"})
    assert np.trace(boastful.best.covariance) == pytest.approx(
        np.trace(honest.best.covariance), rel=0.5
    )


def test_few_residuals_do_not_scale_the_covariance():
    rows = skyfield_rows([1], 5, 60, noise_arcsec=30)
    loose, tight = (
        of(fitted(rows, sigma_arcsec=sigma), "least-squares")[0] for sigma in (30.0, 15.0)
    )
    assert np.trace(loose.covariance) == pytest.approx(4 * np.trace(tight.covariance), rel=1e-3)


def test_a_timing_error_acts_along_the_track():
    import datetime as dt

    rows = skyfield_rows([1], 20, 15, noise_arcsec=5)
    rng = np.random.default_rng(1)
    for row in rows:
        row["time"] = dt.datetime.fromisoformat(row["time"]) + dt.timedelta(
            seconds=rng.normal(0, 0.2)
        )
    weighted = fitted(rows, sigma_time_s=0.2)
    assert not codes(weighted)
    assert np.std(weighted.best.residuals.on_sky["along"]) > 10 * np.std(
        weighted.best.residuals.on_sky["across"]
    )
    assert "poor-fit" in codes(fitted(rows, sigma_arcsec=5.0))


@pytest.mark.parametrize(("passes", "count"), [((1, 2), 6), ((1, 8), 6), ((0, 7, 14), 2)])
def test_passes_are_linked_with_the_revolutions_found(passes, count):
    comparison = fitted(skyfield_rows(passes, count, 20, noise_arcsec=30), sigma_arcsec=60.0)
    assert comparison.best.method == "least-squares"
    assert miss_km(comparison.best) < 5
    assert not codes(comparison)


@pytest.mark.slow
def test_the_true_count_is_found_among_too_many_to_try():
    """Seconds of arc five days apart, from a TLE with 13.1375 revolutions a day."""
    text = "time,ra_deg,dec_deg\n" + "\n".join(
        [
            "2025-03-04T03:40:00,263.52806,28.77946",
            "2025-03-04T03:40:10,269.54642,35.66634",
            "2025-03-04T03:40:20,276.16506,41.76132",
            "2025-03-09T02:24:15,257.89459,11.70171",
            "2025-03-09T02:24:25,262.95104,18.2133",
        ]
    )
    comparison = solve_text(text, site=ordet.Site(30.0444, 31.2357, 23), sigma_arcsec=40.0)
    assert 86400 / comparison.best.elements.period_s == pytest.approx(13.1375, abs=0.04)


def test_single_sightings_on_many_passes_need_and_take_a_start():
    rows = skyfield_rows(range(0, 16, 2), 1, noise_arcsec=20)
    comparison = fitted(rows, sigma_arcsec=60.0, start=checked_tle(*TLE))
    assert comparison.best.method == "least-squares"
    assert miss_km(comparison.best) < 2


@pytest.mark.parametrize("passes", [[1], [1, 2]])
def test_rows_too_short_to_show_drag_keep_that_of_the_start(passes):
    rows = skyfield_rows(passes, 16, noise_arcsec=2)
    start = checked_tle(*TLE)
    best = fitted(rows, start=start).best
    satellite = skyfield()[1].model
    satellite.sgp4_tsince(0.0)
    at_first = satellite.nm
    satellite.sgp4_tsince(1440.0)
    assert best.propagator.decay_per_s == pytest.approx(
        (satellite.nm / at_first - 1) / 86400, rel=0.2, abs=0
    )


def test_a_short_arc_gets_a_circular_orbit_marked_as_an_assumption():
    comparison = fitted(skyfield_rows([1], 5, 4, noise_arcsec=20), sigma_arcsec=20.0)
    circular = of(comparison, "circular")[0]
    assert "poorly-determined" in codes(comparison)
    assert "assumed" in {one.code for one in circular.warnings}
    assert (circular.elements.a_km, circular.elements.i_deg) == (
        pytest.approx(7203, abs=120),
        pytest.approx(63.4, abs=0.5),
    )


def test_two_real_nights_of_a_low_orbit(cases):
    from ordet.api import values

    stations = values.stations(str(cases / "real/sites.txt"))
    comparison = ordet.solve(cases / "real/37386.dat", stations=stations, rows=range(5, 15))
    assert (comparison.best.elements.a_km, comparison.best.elements.e) == (
        pytest.approx(7484, abs=12),
        pytest.approx(0.0131, abs=2e-3),
    )
    assert not codes(comparison)
