"""Slips are made on purpose in rows built with ERFA, and must be named and undone."""

import datetime as dt
import json
import pickle

import erfa
import numpy as np
import pytest

import ordet
from ordet.adapter.run import solve
from ordet.cli.main import run
from ordet.formats.documents.mending import mended
from ordet.formats.documents.sheet import sheet_of
from ordet.model.settings import Settings
from ordet.running.job import CancelledError, Job
from ordet.tools.slips import search, trial
from tests.construction import (
    AZEL,
    HIGH,
    LOW,
    RADAR,
    RADEC,
    in_the_sky,
    iso,
    metres_off,
    positions,
    sightings,
    solved,
)
from tests.support import SHARED, SITE

MEDIUM = in_the_sky(6000, climb=0.2)
OTHER_SITE = (40.0, -4.0, 700.0)


def noisy(rows, arcsec=2.0, stated=True, seed=1):
    """To five decimals, as they might be typed."""
    rng = np.random.default_rng(seed)
    for row in rows:
        for name in sorted(row.keys() & {*RADEC, *AZEL}):
            row[name] = round(row[name] + rng.normal(0, arcsec / 3600), 5)
        if "range_km" in row:
            row["range_km"] = round(row["range_km"] + rng.normal(0, 0.02), 3)
            row["sigma_range_km"] = 0.02
        if stated:
            row["sigma_arcsec"] = arcsec
    return rows


def camera(count=13, site=SITE, **more):
    return noisy(sightings(MEDIUM, np.linspace(-1200, 1200, count), site=site), **more)


def radar():
    return noisy(sightings(LOW, np.linspace(-360, 360, 13), RADAR), 5.0)


def changed(rows, **functions):
    return [row | {name: f(row[name]) for name, f in functions.items()} for row in rows]


def later(seconds):
    return lambda text: (dt.datetime.fromisoformat(text) + dt.timedelta(0, seconds)).isoformat()


def turned(rows, turn):
    angles = [np.degrees(turn(*np.radians([row[name] for name in RADEC]))) for row in rows]
    return [row | dict(zip(RADEC, one, strict=True)) for row, one in zip(rows, angles, strict=True)]


def of_date(ra, dec):
    return erfa.c2s(erfa.pnm06a(2460371.0, 0.0) @ erfa.s2c(ra, dec))


def of_1950(ra, dec):
    return erfa.fk54z(ra, dec, 2024.17)[:2]


def lifted(el_deg):
    """Sæmundsson's formula, at the site's height."""
    return el_deg + 0.94 * 1.02 / np.tan(np.radians(el_deg + 10.3 / (el_deg + 5.11))) / 60


def two_sites():
    return camera(7) + camera(7, OTHER_SITE, seed=2)


def slips_in(comparison):
    return [one for one in comparison.warnings if one.code == "likely-slip"]


def after_the_button(rows, slip, **settings):
    sheet = sheet_of(ordet.from_rows(rows), Settings(forces="two-body", **settings))
    sheet = mended(sheet, pickle.loads(pickle.dumps(slip)))
    observations, errors = sheet.observations()
    assert not errors
    return solve(observations, sheet.settings, only=("gauss", "gibbs", "least-squares")), sheet


SPOILED = {
    "longitude-sign": (
        lambda: changed(camera(site=(48.0, 19.0, 0.0)), lon_deg=lambda lon: -lon),
        "the longitude is 19° E, not W",
    ),
    "latitude-sign": (lambda: changed(camera(), lat_deg=lambda lat: -lat), "48° N, not S"),
    "lat-lon-swapped": (
        lambda: changed(camera(), lat_deg=lambda _: 11, lon_deg=lambda _: 48),
        "48° N, 11° E",
    ),
    "time-zone": (lambda: changed(camera(), time=later(-3.5 * 3600)), "3 h 30 min behind UTC"),
    "gps-time": (lambda: changed(two_sites(), time=later(18)), "18 s ahead"),
    "ra-in-hours": (lambda: changed(camera(), ra_deg=lambda ra: ra / 15), "in hours"),
    "axes-of-date": (lambda: turned(two_sites(), of_date), "axes of date"),
    "axes-b1950": (lambda: turned(two_sites(), of_1950), "B1950"),
    "azimuth-from-south": (lambda: changed(radar(), az_deg=lambda az: az - 180), "from south"),
    "two-way-range": (lambda: changed(radar(), range_km=lambda km: 2 * km), "there and back"),
    "range-in-metres": (lambda: changed(radar(), range_km=lambda km: 1000 * km), "metres"),
    "refraction": (lambda: changed(radar(), el_deg=lifted), "through the air"),
    "mistyped-cell": (lambda: changed(camera(), lat_deg=lambda _: 84), "48° N, not 84° N"),
}


@pytest.mark.parametrize("name", SPOILED)
@pytest.mark.slow
def test_each_slip_is_named_and_undone(name):
    spoil, words = SPOILED[name]
    rows = spoil()
    (slip,) = slips_in(solved(rows))
    assert slip.slip == name
    assert slip.message.startswith("These rows fit to ")
    assert words in slip.message
    comparison, _ = after_the_button(rows, slip)
    assert metres_off(comparison.best, LOW if "az_deg" in rows[0] else MEDIUM) < 3000
    assert not comparison.best.warnings


def test_a_longitude_and_a_time_zone_that_turn_the_earth_alike_are_both_named():
    rows = changed(camera(site=(48.0, 15.04, 0.0)), lon_deg=lambda lon: -lon)  # two hours' turn
    first, second = slips_in(solved(rows))
    assert (first.slip, second.slip) == ("longitude-sign", "time-zone")
    assert "UTC-02:00" in second.message
    assert "cannot tell" in second.message


@pytest.mark.slow
def test_one_site_of_two_is_named():
    rows = camera(7) + changed(camera(7, OTHER_SITE), lon_deg=lambda lon: -lon)
    (slip,) = slips_in(solved(rows))
    assert "for the site 40° N, 4° E the longitude is 4° W, not E" in slip.message
    _, sheet = after_the_button(rows, slip)
    assert [row.text("lon_deg") for row in sheet.rows] == ["11"] * 7 + ["-4"] * 7


def test_a_slip_is_found_in_rows_that_are_rougher_than_assumed():
    rows = changed(camera(arcsec=40, stated=False), lat_deg=lambda lat: -lat)
    assert [one.slip for one in slips_in(solved(rows))] == ["latitude-sign"]


def swapped(value, first, second):
    text = list(str(value))
    text[first], text[second] = text[second], text[first]
    assert float("".join(text)) != value
    return float("".join(text))


@pytest.mark.parametrize(
    ("rows", "number", "name", "mistype", "fault"),
    [
        (camera, 7, "dec_deg", lambda dec: -dec, "minus sign"),
        (camera, 1, "ra_deg", lambda ra: swapped(ra, 1, 2), "two digits swapped"),
        (camera, 4, "time", later(3600), "a wrong hour"),
        (camera, 13, "time", later(86400), "a wrong date"),
        (camera, 7, "time", lambda text: text.replace("2024", "2023"), "a wrong date"),
        (camera, 5, "lon_deg", lambda lon: -lon, "minus sign"),
        (lambda: camera(5), 3, "dec_deg", lambda dec: -dec, "minus sign"),
        (radar, 7, "range_km", lambda km: swapped(km, 0, 1), "two digits swapped"),
        (lambda: positions(HIGH, range(0, 3000, 500)), 2, "z_km", lambda z: -z, "minus sign"),
    ],
)
def test_a_mistyped_cell_is_named_with_its_value(rows, number, name, mistype, fault):
    rows = rows()
    meant = ordet.from_rows(rows).rows[number - 1]
    rows[number - 1][name] = mistype(rows[number - 1][name])
    (slip,) = slips_in(solved(rows))
    assert slip.slip == "mistyped-cell"
    assert f"{name} in row {number} is " in slip.message
    assert fault in slip.message
    comparison, _ = after_the_button(rows, slip)
    assert getattr(comparison.observations.rows[number - 1], name) == pytest.approx(
        getattr(meant, name), rel=1e-12
    )
    assert comparison.best.rejected_rows == ()


def test_digits_swapped_in_hours_and_minutes_are_spelled_so():
    rows = camera()
    for row in rows:
        _, (hours, minutes, seconds, hundredths) = erfa.a2tf(2, np.radians(row.pop("ra_deg")))
        row["ra"] = f"{hours:02d}:{minutes:02d}:{seconds:02d}.{hundredths:02d}"
    row = next(one for one in rows if one["ra"][3] != one["ra"][4] < "6" and one["ra"][-1] != "0")
    meant = row["ra"]
    row["ra"] = meant[:3] + meant[4] + meant[3] + meant[5:]
    (slip,) = slips_in(solved(rows))
    assert f"is {meant}, not {row['ra']}" in slip.message
    assert after_the_button(rows, slip)[1].rows[rows.index(row)].text("ra") == meant


def test_good_rows_pay_nothing(monkeypatch):
    monkeypatch.setattr(trial, "solve", lambda *_, **__: pytest.fail("it solved again"))
    rows = camera()
    assert not slips_in(solved(rows))
    rows[3]["ra_deg"] += 0.31
    rows[3]["dec_deg"] -= 0.17
    comparison = solved(rows)
    assert comparison.best.rejected_rows == (4,)
    assert not slips_in(comparison)


def manoeuvre():
    burnt = MEDIUM + np.array([0, 0, 0, 0.1, 0, 0.1])
    return noisy(sightings(MEDIUM, range(-1200, 0, 200)) + sightings(burnt, range(0, 1201, 200)))


@pytest.mark.parametrize(
    "rows",
    [
        lambda: camera(arcsec=60, stated=False),
        manoeuvre,
        lambda: changed(two_sites(), time=later(45)),
        lambda: changed(camera(), lat_deg=lambda lat: lat - 7),
        lambda: changed(radar(), range_km=lambda km: km / 1.609),
    ],
)
@pytest.mark.slow
def test_a_poor_fit_with_another_cause_is_not_put_down_to_a_slip(rows):
    comparison = solved(rows())
    assert "poor-fit" in {one.code for one in comparison.doubts}
    assert not slips_in(comparison)


def test_three_sightings_fit_any_slip_and_are_accused_of_none():
    assert not slips_in(solved(changed(camera(3), lat_deg=lambda lat: -lat)))


def test_the_search_can_be_cancelled_inside_a_trial(monkeypatch):
    rows = ordet.from_rows(changed(camera(), time=later(7200)))
    comparison, job, calls = solve(rows, Settings(forces="two-body")), Job(), []

    def cancel_and_solve(*arguments, **options):
        calls.append(job.cancel())
        return solve(*arguments, **options)

    monkeypatch.setattr(trial, "solve", cancel_and_solve)
    with pytest.raises(CancelledError):
        search.with_slips(comparison, job)
    assert len(calls) == 1


def test_the_command_line_names_a_slip_in_the_site_that_it_was_given(tmp_path, capsys):
    path = tmp_path / "rows.csv"
    lines = [f"{row['time']},{row['ra_deg']},{row['dec_deg']}" for row in camera()]
    path.write_text("\n".join(["time,ra_deg,dec_deg", *lines]))
    command = ["solve", str(path), "--site", "-48,11,500", "--forces", "two-body", "--jobs", "1"]
    run([*command, "--json"])
    result = json.loads(capsys.readouterr().out)
    assert result["warnings"][0]["code"] == "likely-slip"
    assert result["warnings"][0]["slip"] == "latitude-sign"
    run(command)
    assert "Warning (likely-slip): These rows fit to " in capsys.readouterr().out


def test_the_date_of_t_s_and_the_chosen_span_move_with_the_time_zone():
    rows = camera()
    origin = ordet.from_rows([rows[0] | {"time": iso(3 * 3600)}]).rows[0].time
    for row, t_s in zip(rows, np.linspace(-1200, 1200, 13), strict=True):
        row |= {"time": None, "t_s": t_s}
    options = {"epoch": origin, "from_time": origin.plus(-1000)}
    comparison = solve(ordet.from_rows(rows), Settings(forces="two-body", **options))
    (slip,) = search.likely_slips(comparison, Job())
    comparison, sheet = after_the_button(rows, slip, **options)
    assert sheet.settings.epoch.iso() == iso(0)
    assert comparison.track.numbers == tuple(range(2, 14))


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs other people's files")
@pytest.mark.parametrize("name", ["geos3_radar.csv", "gps43873_two_nights.csv"])
def test_real_rows_are_not_accused(name):
    assert not slips_in(ordet.solve(SHARED / "cases" / "real" / name))
