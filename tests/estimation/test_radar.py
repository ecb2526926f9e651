"""Radar as it really is: unknown noise, outliers, wrong passes and large biases."""

import csv
import datetime as dt
import gzip
import io
import json

import numpy as np
import pytest

import ordet
from ordet.adapter.run import solve
from ordet.assets import RESOURCES
from ordet.formats.element_sets.two_lines import checked_tle
from ordet.formats.json_result import json_line, result
from ordet.model.settings import Settings
from tests.construction import ARCSEC_DEG, EPOCH, LOW, carried, metres_off, sightings, solved
from tests.radar import (
    COLUMNS,
    NOISE,
    ROWS_A_PASS,
    SITES,
    day,
    exact_passes,
    noisy,
    rows_of_pass,
    true_state,
)
from tests.support import SITE, TLE, codes, skyfield, skyfield_rows, skyfield_state

KINDS = ("angles", "range", "range_rate")
TWO_BODY = Settings(forces="two-body")


def is_right(comparison, within_m=100):
    best = comparison.best
    return best.method == "least-squares" and metres_off(best, true_state(best)) < within_m


def rejected(comparison):
    return {(one.row, one.kind) for one in comparison.residuals if one.rejected}


def message(comparison, code):
    return next(one.message for one in comparison.doubts if one.code == code)


def test_the_noise_of_each_station_and_kind_is_estimated():
    comparison = solved(day())
    assert is_right(comparison)
    assert not codes(comparison)
    found = {(one.station, one.kind): one.sigma for one in comparison.noise}
    true = {(name, kind): own[k] for name, own in NOISE.items() for k, kind in enumerate(KINDS)}
    assert found == pytest.approx(true, rel=0.2)
    assert {one.origin for one in comparison.noise} == {"estimated"}


def test_each_pass_has_a_noise_of_its_own():
    rows, number = day(), [one[0]["station"] for one in exact_passes()].index("Alp", 1)
    own = rows_of_pass(number)
    rows[own.start - 1 : own.stop - 1] = noisy(exact_passes()[number], np.random.default_rng(2), 8)
    sigma_km = {one.row: one.sigma for one in solved(rows).residuals if one.kind == "range"}
    assert sigma_km[own.start] == pytest.approx(8 * NOISE["Alp"][1], rel=0.3)
    assert sigma_km[1] == pytest.approx(NOISE["Alp"][1], rel=0.3)


def stated(rows, times):
    names = ("sigma_arcsec", "sigma_range_km", "sigma_range_rate_km_s")
    return [
        one | dict(zip(names, np.multiply(times, NOISE[one["station"]]), strict=True))
        for one in rows
    ]


def test_a_stated_accuracy_is_used_although_the_rows_are_better():
    comparison = solved(stated(day(), 3))
    assert not codes(comparison)
    for one in comparison.noise:
        assert one.origin == "stated"
        assert one.sigma == pytest.approx(3 * NOISE[one.station][KINDS.index(one.kind)])
        assert one.rms == pytest.approx(one.sigma / 3, rel=0.3)


def test_a_stated_accuracy_that_the_rows_contradict_is_warned_of_and_widened():
    comparison = solved(stated(day(), [1, 1, 0.25]))
    assert codes(comparison) == {"accuracy-contradicted"}
    assert "the range rates of station “Alp” are off by 0." in message(
        comparison, "accuracy-contradicted"
    )
    sigma = {one.station: one.sigma for one in comparison.noise if one.kind == "range_rate"}
    assert sigma == pytest.approx({name: own[2] for name, own in NOISE.items()}, rel=0.2)


def test_a_bad_range_rate_does_not_cost_its_row_a_good_range():
    rows = day()
    rows[9]["range_rate_km_s"] += 0.5
    rows[20]["range_km"] += 3000
    rows[30]["el_deg"] += 0.1
    comparison = solved(rows)
    assert rejected(comparison) == {(10, "range_rate"), (21, "range"), (31, "angles")}
    assert comparison.best.rejected_rows == (10, 21, 31)
    assert is_right(comparison)


def with_wrong_pass(number, late_s):
    """The pass is of another object, which follows this one so many seconds behind."""
    rows, own = day(), rows_of_pass(number)
    for one in rows[own.start - 1 : own.stop - 1]:
        one["time"] = str(np.datetime64(one["time"][:-1]) + np.timedelta64(late_s, "s")) + "Z"
    return rows


@pytest.mark.parametrize("late_s", [3, 200])
@pytest.mark.parametrize("number", [0, 1, 3, 4, 5])
def test_a_wrong_pass_is_rejected_whole_and_named(number, late_s):
    comparison, own = solved(with_wrong_pass(number, late_s)), rows_of_pass(number)
    assert is_right(comparison)
    assert {row for row, kind in rejected(comparison) if kind == "range"} == set(own)
    assert codes(comparison) == {"rejected-pass"}
    station = exact_passes()[number][0]["station"]
    assert f"station “{station}”" in message(comparison, "rejected-pass")
    assert f"(rows {own[0]} to {own[-1]})" in message(comparison, "rejected-pass")


def test_a_wrong_last_pass_casts_doubt_since_it_may_be_a_manoeuvre():
    assert codes(solved(with_wrong_pass(-1, 30))) >= {"rejected-pass", "poor-fit"}


@pytest.mark.parametrize(
    ("column", "kind", "size", "in_its_unit"),
    [
        ("range_km", "range", 19.0, 19.0),
        ("range_km", "range", -150.0, -150.0),
        ("az_deg", "azimuth", 2000 * ARCSEC_DEG, 2000),
        ("range_rate_km_s", "range_rate", 0.3, 0.3),
    ],
)
def test_a_bias_far_outside_its_prior_is_estimated_and_named(column, kind, size, in_its_unit):
    rows = [one | {column: one[column] + size * (one["station"] == "Bay")} for one in day()]
    comparison = solved(rows)
    assert is_right(comparison)
    assert codes(comparison) == {"large-bias"}
    assert "station “Bay”" in message(comparison, "large-bias")
    (bias,) = [one for one in comparison.biases if (one.station, one.kind) == ("Bay", kind)]
    assert abs(bias.bias - in_its_unit) < 3 * bias.sigma < 0.05 * abs(in_its_unit)


def test_a_lone_station_is_told_that_its_error_bar_rests_on_an_assumed_bias():
    rows = day()[:ROWS_A_PASS]
    assert "rests on an assumed one: 100 m in its ranges" in solved(rows).verdict
    biases = {"bias_arcsec": 20, "bias_range_km": 0.1, "bias_range_rate_km_s": 0}
    assert "assumed one" not in solved([one | biases for one in rows]).verdict
    assert "assumed one" not in solved(day()).verdict


def test_residuals_noise_and_biases_are_data():
    rows = [one for rows in exact_passes() for one in stated(rows[::4], 1)]
    rows[5] = rows[5] | {"range_km": rows[5]["range_km"] + 2, "station": "=Alp"}
    comparison = solved(rows)
    document = json.loads(json_line(result(comparison.observations, comparison)))
    assert len(document["residuals"]) == len(KINDS) * len(rows)
    (outlier,) = [one for one in document["residuals"] if one["rejected"]]
    assert outlier == {
        "row": 6,
        "station": "=Alp",
        "kind": "range",
        "residual": pytest.approx(2, abs=1e-3),
        "sigma": NOISE["Alp"][1],
        "unit": "km",
        "rejected": True,
        "components": [pytest.approx(2, abs=1e-3)],
    }
    assert {one["station"] for one in document["biases"]} == set(SITES)
    assert sum(one["rejected"] for one in document["noise"]) == 1

    table = list(csv.DictReader(io.StringIO(ordet.export(comparison, "residuals").text)))
    (line,) = [one for one in table if one["rejected"] == "True"]
    assert (line["row"], line["station"], line["time"]) == ("6", "'=Alp", rows[5]["time"])
    assert len(table) == len(document["residuals"])


def test_passes_of_range_rate_alone_are_linked_from_a_known_orbit():
    """The rows are Skyfield's, by SGP4."""
    from skyfield.api import wgs84

    scale, satellite = skyfield()[:2]
    station, rows = wgs84.latlon(*SITE), []
    for one in skyfield_rows([1, 2, 8, 9], 10, 30):
        time = scale.from_datetime(dt.datetime.fromisoformat(one["time"]))
        rate_km_s = (satellite - station).at(time).frame_latlon_and_rates(station)[5].km_per_s
        site = {name: one[name] for name in ("time", "lat_deg", "lon_deg", "height_m")}
        rows.append(site | {"range_rate_km_s": float(rate_km_s)})
    comparison = ordet.solve(rows, start=checked_tle(*TLE))
    assert metres_off(comparison.best, skyfield_state(comparison.best.epoch)) < 3000
    assert "poor-fit" not in codes(comparison)


@pytest.mark.slow
def test_the_error_bars_hold_where_passes_have_offsets_and_stations_have_biases():
    """The squared error, in σ, averages 6 for six unknowns."""
    random, squares = np.random.default_rng(3), []
    usual = np.array([36 * ARCSEC_DEG, 36 * ARCSEC_DEG, 0.1, 0.001])
    for _ in range(40):
        biases, rows = {name: random.normal(0, usual) for name in SITES}, []
        for exact in exact_passes():
            offsets = biases[exact[0]["station"]] + random.normal(0, 0.15 * usual)
            moved = [
                one | {k: one[k] + e for k, e in zip(COLUMNS, offsets, strict=True)}
                for one in exact
            ]
            rows += noisy(moved, random)
        best = solved(rows).best
        error = best.state - true_state(best)
        squares.append(error @ np.linalg.solve(best.covariance, error))
    assert 4 < np.mean(squares) < 8.5


@pytest.mark.slow
@pytest.mark.parametrize(("case", "number", "late_s"), [(44, 3, 4), (44, 4, 1.5), (41, 3, 4)])
def test_a_real_pass_with_a_wrong_clock_is_not_explained_away_by_drag(cases, case, number, late_s):
    """In these days of a low orbit, such a pass bends the fit until its neighbour looks wrong."""
    with gzip.open(cases.parent / "gauntlet/radar.jsonl.gz", "rt") as lines:
        rows = list(csv.DictReader(json.loads(lines.readlines()[case - 1])["table"]))
    times = np.array([one["time"].rstrip("Z") for one in rows], dtype="datetime64[ms]")
    own = np.cumsum(np.diff(times, prepend=times[0]) > np.timedelta64(20, "m")) == number
    times[own] += np.timedelta64(int(1000 * late_s), "ms")
    comparison = ordet.solve(
        [one | {"time": f"{at}Z"} for one, at in zip(rows, times, strict=True)]
    )
    assert "poor-fit" not in codes(comparison)
    assert {(row, "range") for row in 1 + np.flatnonzero(own)} <= rejected(comparison)


def test_a_wrong_pass_is_not_taken_for_the_bias_of_a_station_that_has_only_two():
    comparison = ordet.solve(RESOURCES / "examples/21-radar-network.ordet")
    assert codes(comparison) == {"rejected-pass"}
    assert "(rows 91 to 120)" in message(comparison, "rejected-pass")
    assert {(row, kind) for row in range(91, 121) for kind in KINDS} <= rejected(comparison)


def test_the_fit_starts_again_where_every_method_took_a_pass_of_another_object():
    """That pass is the longest and holds the epoch, so it is the first choice of them all."""
    rows, own = day(), rows_of_pass(4)
    (at,) = {one["station"] for one in rows[own.start - 1 : own.stop - 1]}
    top_s = (
        (np.datetime64(rows[own.start + 19]["time"][:-1]) - np.datetime64(EPOCH))
        .item()
        .total_seconds()
    )
    stranger = carried(carried(LOW, top_s) * np.repeat([1.01, 1.04], 3), -top_s)
    wrong = sightings(stranger, top_s + np.arange(-120, 120, 4), COLUMNS, SITES[at], station=at)
    rows[own.start - 1 : own.stop - 1] = noisy(wrong, np.random.default_rng(2))
    comparison = solved(rows)
    assert is_right(comparison)
    assert codes(comparison) == {"rejected-pass"}


@pytest.mark.parametrize("factor", [-1, 0])
def test_range_rates_that_are_all_wrong_are_not_passed_off_as_noise(factor):
    rows = [one | {"range_rate_km_s": factor * one["range_rate_km_s"]} for one in day()]
    (doubt,) = solve(ordet.from_rows(rows), TWO_BODY).doubts
    assert " m/s, " in doubt.message


def test_a_few_noisy_range_rates_are_no_poor_fit():
    rows = [one for one in day() if one["station"] == "Bay"][::8]
    comparison = solved(rows)
    assert not codes(comparison)
    (rates,) = [one for one in comparison.noise if one.kind == "range_rate"]
    assert rates.sigma == pytest.approx(NOISE["Bay"][2], rel=0.4)


def test_a_range_bias_that_one_pass_cannot_fix_does_not_go_unmentioned():
    comparison = solved([one | {"range_km": one["range_km"] + 8} for one in day()[:ROWS_A_PASS]])
    assert "accuracy-contradicted" in codes(comparison)
    assert "rests on an assumed one" in comparison.verdict
