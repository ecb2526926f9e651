"""The user's triple, pair and source of positions; the default triple; the running times."""

import itertools

import numpy as np
import pytest
from numpy.linalg import norm
from scipy.optimize import brentq

import ordet
from ordet.adapter.run import solve
from ordet.formats.documents.sheet import sheet_of
from ordet.formats.json_result import json_line, result
from ordet.model.settings import Settings
from ordet.report.page import Step
from ordet.report.steps.positions import gibbs_steps
from ordet.report.units import Units
from tests.construction import (
    HIGH,
    LOW,
    RADAR,
    first,
    metres_a_second_off,
    positions,
    sightings,
    solved,
)
from tests.methods.test_worked_examples import VALLADO_7_2
from tests.support import MU, of, skyfield, skyfield_rows, solve_text

TIMES_S = range(-120, 121, 30)
ON_FIXES = ("gibbs", "herrick-gibbs", "lambert")
ROWS = {
    "angles": lambda times_s: sightings(LOW, times_s),
    "radar": lambda times_s: sightings(LOW, times_s, RADAR),
    "positions": lambda times_s: positions(LOW, times_s),
}


def series_positions_of_vallado_7_2():
    """By his algorithm 52, which inverts the matrix of lines of sight. The sites are Skyfield's."""
    from skyfield.api import wgs84

    times = skyfield()[0].utc(2012, 8, 20, 11, [40, 48, 52], 28)
    sites = wgs84.latlon(40, -110, 2000).at(times).position.km
    ra, dec = np.radians([[0.939913, 45.025748, 67.886655], [18.667717, 35.664741, 36.996583]])
    sights = np.array([np.cos(dec) * np.cos(ra), np.cos(dec) * np.sin(ra), np.sin(dec)])
    tau1, tau3, tau = -480, 240, 720

    def found(r2):
        c1 = tau3 / tau * (1 + MU / r2**3 * (tau**2 - tau3**2) / 6)
        c3 = -tau1 / tau * (1 + MU / r2**3 * (tau**2 - tau1**2) / 6)
        c = np.array([c1, -1, c3])
        return (sites + sights * np.linalg.solve(sights, -sites @ c) / c).T

    return found(brentq(lambda r2: norm(found(r2)[1]) - r2, 9000, 12000))


@pytest.fixture(scope="module")
def from_series():
    return solve_text(VALLADO_7_2, light_time=False, positions_from="gauss-series")


@pytest.mark.parametrize("method", ON_FIXES)
def test_vallado_7_2_from_the_series_is_as_its_positions_typed_in(from_series, method):
    typed = [
        {"t_s": t_s, "x_km": x, "y_km": y, "z_km": z}
        for t_s, (x, y, z) in zip((-480, 0, 240), series_positions_of_vallado_7_2(), strict=True)
    ]
    expected, found = first(solved(typed), method), first(from_series, method)
    assert found.r_km == pytest.approx(expected.r_km, abs=0.1)  # Skyfield has no polar motion
    assert found.v_km_s == pytest.approx(expected.v_km_s, abs=2e-4)
    assert (found.source, found.approximate, found.orbit) == ("gauss-series", True, 1)
    assert "poor-fit" in {one.code for one in found.warnings}


def test_from_the_series_the_columns_differ_and_the_exact_orbit_stays_best(from_series):
    sizes_km = [first(from_series, name).elements.a_km for name in ("gauss", "gibbs", "lambert")]
    assert min(abs(a - b) for a, b in itertools.combinations(sizes_km, 2)) > 50
    assert from_series.best.method == "gauss"
    assert from_series.verdict == solve_text(VALLADO_7_2, light_time=False).verdict


def test_the_steps_claim_no_agreement_with_the_series(from_series):
    gibbs = first(from_series, "gibbs")
    blocks = gibbs_steps(gibbs.working, gibbs, Units(gibbs.regime, False))
    words = repr(next(one for one in blocks if isinstance(one, Step)))
    assert "first estimate" in words
    assert "by construction" not in words


def test_where_the_series_gives_nothing_gibbs_says_so():
    rows = sightings(LOW, (-60, 0, 60))
    rows = [{**row, "ra_deg": 10.0 * k, "dec_deg": 0.0} for k, row in enumerate(rows)]
    comparison = solved(rows, positions_from="gauss-series")
    assert {one.method for one in comparison.failures} >= {"gauss-series", *ON_FIXES}


@pytest.mark.parametrize("kind", ROWS)
def test_the_triple_counts_rows_as_the_file_does(kind):
    rows = ROWS[kind]([90, -60, 0, 120, -120, 30, -30])
    comparison = ordet.solve(
        ordet.from_rows(rows), forces="two-body", triple=[6, 1, 2], rows=[1, 2, 3, 4, 6, 7]
    )
    few = [one for one in comparison.solutions if one.method not in ("least-squares", "circular")]
    assert {one.rows for one in few} <= {(2, 6, 1), (2, 1)}
    assert metres_a_second_off(first(comparison, "gibbs"), LOW) < 0.1
    assert len(first(comparison, "least-squares").rows) == 6


@pytest.mark.parametrize(
    "choice", [{"triple": (1, 2, 3)}, {"pair": (1, 9)}, {"positions_from": "gauss-series"}]
)
@pytest.mark.slow
def test_the_fit_does_not_depend_on_the_choice(choice):
    rows = skyfield_rows([1], 9, 20, noise_arcsec=20)
    assert solved(rows, **choice).best.r_km == solved(rows).best.r_km


def test_a_chosen_outlier_is_kept_and_warned_of_and_the_fit_rejects_it():
    rows = sightings(LOW, TIMES_S)
    rows[4]["dec_deg"] += 0.3
    comparison = solved(rows, triple=(1, 5, 9))
    gauss = first(comparison, "gauss")
    assert (gauss.rows, comparison.best.rejected_rows) == ((1, 5, 9), (5,))
    assert "poor-fit" in {one.code for one in gauss.warnings}
    assert 5 not in first(solved(rows), "gauss").rows


def test_the_chosen_columns_come_first_and_no_others_are_shown():
    early = []
    rows = ordet.from_rows(sightings(LOW, TIMES_S))
    solve(rows, Settings(triple=(2, 3, 8), forces="two-body"), early=early.append)
    assert {one.rows for so_far in early for one in of(so_far, "gauss")} == {(2, 3, 8)}
    assert all("least-squares" in so_far.pending for so_far in early)


@pytest.mark.parametrize("kind", ROWS)
def test_lambert_joins_the_pair(kind):
    pair = (8, 3) if kind == "angles" else (8, 2)
    (lambert,) = of(solved(ROWS[kind](TIMES_S), triple=(1, 3, 8), pair=pair), "lambert")
    assert lambert.working.transfer.flight_s == pytest.approx(30 * (8 - pair[1]), abs=0.01)
    assert metres_a_second_off(lambert, LOW) < 0.1


def test_from_angles_a_pair_outside_the_triple_fails_lambert_alone():
    comparison = solved(sightings(LOW, TIMES_S), triple=(1, 3, 8), pair=(2, 8))
    (failure,) = comparison.failures
    assert failure.method == "lambert"
    assert "row 2" in failure.message


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ({"triple": (1, 2, 99)}, "no row 99"),
        ({"pair": (0, 2)}, "no row 0"),
        ({"triple": (1, 2, 3), "rows": (1, 2, 4)}, "Row 3 is left out"),
        ({"triple": (1, 2, 2)}, "Row 2 is repeated"),
        ({"triple": (1, 2)}, "3 rows, not 2"),
        ({"pair": (1, "2")}, "no row number"),
        ({"triple": (1, 2, 5)}, "Row 5 gives neither"),
        ({"pair": (1, 6)}, "row 6 only a position"),
        ({"triple": (1, 3, 4)}, "Rows 3 and 4 have the same time"),
        ({"positions_from": "laplace"}, "not one of"),
    ],
)
def test_a_choice_that_will_not_do_is_named(choice, words):
    rows = sightings(LOW, (-60, 0, 60)) + sightings(LOW, [60], site=(45, 9, 0))
    rows += sightings(LOW, [90], ("range_km",)) + positions(LOW, [120])
    with pytest.raises(ordet.OrDetError, match=words):
        ordet.solve(ordet.from_rows(rows), **choice)


def test_the_choice_follows_its_rows_in_a_sheet():
    settings = Settings(triple=(1, 2, 4), pair=(2, 3))
    sheet = sheet_of(ordet.from_rows(sightings(LOW, TIMES_S)), settings).with_rows([None, 3, 1, 0])
    assert (sheet.settings.triple, sheet.settings.pair) == ((4, 3, 2), None)


def test_the_default_triple_avoids_a_rough_row():
    rows = sightings(HIGH, range(-1200, 1201, 300), sigma_arcsec=1)
    rows[4]["sigma_arcsec"] = 300
    assert 5 not in first(solved(rows), "gauss").rows


@pytest.mark.parametrize("choice", [{}, {"triple": (1, 2, 9)}])
def test_every_method_that_ran_has_a_time_and_the_json_has_none(choice):
    rows = ordet.from_rows(sightings(LOW, TIMES_S))
    one, other = (ordet.solve(rows, forces="two-body", **choice) for _ in range(2))
    assert set(one.seconds) == {each.method for each in (*one.solutions, *one.failures)}
    assert min(one.seconds.values()) > 0
    assert json_line(result(rows, one)) == json_line(result(rows, other))
