"""Observers' files of asteroids, stations by their codes, and what is written of the orbit."""

import io
import json
from functools import cache

import numpy as np
import pytest
from skyfield.api import load
from skyfield.data import mpc

import ordet
from ordet.cli.main import run
from ordet.formats.exports.mpcorb import packed
from ordet.formats.exports.table import EXPORTS
from ordet.model.errors import OrDetError
from ordet.report.steps.whole import steps_of
from ordet.report.units import Units
from tests.methods.test_worked_examples import STATE
from tests.solar_system import AU_KM, Body, miss_arcsec, nights
from tests.support import read_text, solve_text

MU_SUN = 1.32712440018e11
GEOCENTRE = {"lat_deg": 0.0, "lon_deg": 0.0, "height_m": -6378137.0}
MAUNA_KEA = {"lat_deg": 19.8261, "lon_deg": -155.4722, "height_m": 4212.0}  # code 568
DAYS = [0.3, 11.4, 23.3]


@cache
def asteroid():
    return Body.of_elements("2025-09-10", [-1, 60], 2.14, 0.17, 11.5, 318, 15, 22)


def table(code, site):
    lines = (
        f"{r['time']},{r['ra_deg']},{r['dec_deg']},{code}" for r in asteroid().rows(DAYS, site=site)
    )
    return "\n".join(["time,ra_deg,dec_deg,station", *lines])


def mpc_lines(name, degrees_an_hour):
    return "\n".join(
        f"{name:12}  C2024 02 16.{250000 + 5000 * k:06d}{10 + 0.12 * k * degrees_an_hour:011.7f} "
        f"+35.28565000{'':21}568"
        for k in range(3)
    )


@pytest.mark.parametrize(
    ("name", "degrees_an_hour", "is_small_body"),
    [
        ("     K23M05Q", 15, True),  # a name outweighs the pace: this one is passing close
        ("    CK20F030", 15, True),
        ("0001P", 15, True),
        ("00433", 0.02, True),
        ("     P21abCd", 0.01, True),
        ("25544", 15, False),
        ("     T0001", 15, False),
        ("1998-067A", 0.01, False),
    ],
)
def test_an_mpc_object_is_told_by_its_name_or_its_pace(name, degrees_an_hour, is_small_body):
    assert bool(read_text(mpc_lines(name, degrees_an_hour)).small_bodies) == is_small_body


@pytest.mark.parametrize(
    ("field", "body", "centre"),
    [
        ("permID", None, "sun"),
        ("trkSub", None, "sun"),
        ("artSat", None, "earth"),
        ("permID", "earth", "earth"),
    ],
)
def test_an_ades_file_says_what_is_orbited_unless_the_user_does(field, body, centre):
    rows = asteroid().rows(nights(0, each=2), site=MAUNA_KEA)
    lines = (f"12345|568|{r['time']}|{r['ra_deg']}|{r['dec_deg']}" for r in rows)
    text = "\n".join(["# version=2017", f"{field}|stn|obsTime|ra|dec", *lines])
    assert solve_text(text, body=body).track.regime.name == centre


@pytest.mark.parametrize(("code", "site"), [("568", MAUNA_KEA), ("500", GEOCENTRE)])
def test_a_station_is_an_mpc_code(code, site):
    comparison = solve_text(table(code, site), body="sun")
    (later,) = asteroid().rows([40.3], site=site)
    (found,) = ordet.predict(comparison, later["time"], observer=code).predictions
    assert miss_arcsec(found, later) < 0.5
    assert not comparison.doubts
    assert any(f"observatories: {code} (" in note for note in comparison.assumptions)


def test_a_code_that_a_spreadsheet_shortened_is_found_and_an_unknown_one_is_named():
    assert "Klet" in " ".join(solve_text(table("46", GEOCENTRE), body="sun").assumptions)
    with pytest.raises(OrDetError, match="NOPE"):
        solve_text(table("NOPE", GEOCENTRE), body="sun")


def test_two_real_rows_give_a_cloud_and_a_prediction(cases):
    comparison = ordet.solve(cases / "formats/2023MQ5.psv")
    assert comparison.cloud
    assert "near-Earth object" in comparison.verdict
    (found,) = ordet.predict(comparison, "2023-07-06T00:39:17Z").predictions
    assert miss_arcsec(found, {"ra_deg": 273.15447, "dec_deg": 40.59873}) < 1


def test_the_command_line_speaks_in_au_and_days(tmp_path, capsys):
    (path := tmp_path / "rows.csv").write_text(table("568", MAUNA_KEA))
    assert run(["solve", str(path), "--body", "sun", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    elements = result["solutions"][0]["elements"]
    assert (elements["a_au"], elements["q_au"]) == pytest.approx((2.14 / 0.83, 2.14), abs=1e-3)
    assert elements["perihelion_time"].startswith("2025-07-")  # M = 15.5°, at 0.238° a day
    assert " au" in result["verdict"]
    run(["solve", str(path), "--body", "sun"])
    text = capsys.readouterr().out
    assert all(words in text for words in ("period (d)", "perihelion time", "MOID", "aphelion"))
    assert run(["passes", str(path), "--body", "sun", "--hours", "5"]) == 2


def test_the_steps_turn_to_the_ecliptic_before_the_elements():
    comparison = solve_text(table("568", MAUNA_KEA), body="sun")
    steps = steps_of(comparison, comparison.best, Units(comparison.track.regime))
    values = {name: text for step in steps for name, text in getattr(step, "values", {}).items()}
    h = np.array(values["h"].split(")")[0].strip("(").split(","), dtype=float)
    assert np.degrees(np.arccos(h[2] / np.linalg.norm(h))) == pytest.approx(11.5, abs=0.01)
    assert values["E₁"].endswith(" au")


@pytest.mark.parametrize(
    ("name", "short"),
    [
        ("433", "00433"),
        ("100345", "A0345"),
        ("360017", "a0017"),
        ("620061", "~000z"),
        ("1995 XA", "J95X00A"),
        ("2007 TA418", "K07Tf8A"),
        ("C/1995 A1", "J95A010"),
        ("2026 CA620", "_QC0000"),  # The extended form begins at cycle 620.
        ("2026 CZ6190", "_QC0aEM"),
        ("2040 P-L", "PLS2040"),
        ("3138 T-1", "T1S3138"),
        ("1 Ceres (A801 AA)", "00001"),
        ("32076 (2002 DK7)", "32076"),
        ("(2003 DK7)", "K03D07K"),
        ("A801 AA", "I01A00A"),
        ("CK20F030", "K20F030"),
        ("P10vY9r", "P10vY9r"),
        ("my own rock", None),
        ("K08T03C_b", None),
        ("2025 RQ5 b", None),
        ("99999999", None),
    ],
)
def test_packed_designations(name, short):
    assert packed(name) == short


def exported(body, days):
    rows = [row | {"object": "2025 RQ5"} for row in body.rows(days)]
    comparison = ordet.solve(ordet.from_rows(rows), body="sun")
    return io.BytesIO(EXPORTS["mpcorb"](comparison, comparison.best).text.encode("ascii"))


def km_from_truth(orbit, body, day):
    time = body.start + day
    return np.linalg.norm(orbit.at(time).position.km - body.state_km(time.utc_iso())[:3])


def test_skyfield_reads_the_mpcorb_line():
    row = mpc.load_mpcorb_dataframe(exported(asteroid(), nights(0, 11, 23, 50))).iloc[0]
    assert (row.designation_packed, row.designation) == ("K25R05Q", "2025 RQ5")
    assert (row.observations, row.oppositions, row.observation_period) == (12, 1, "50 days")
    assert row.mean_daily_motion_degrees == pytest.approx(0.98560767 / row.semimajor_axis_au**1.5)
    # The last decimal of an angle is 60 km here, and a minute's slip of the epoch is 1,300.
    assert km_from_truth(mpc.mpcorb_orbit(row, load.timescale(), MU_SUN), asteroid(), 12) < 300


@pytest.mark.slow
def test_skyfield_reads_a_hyperbola_as_a_comet():
    comet = Body.of_elements("2020-03-01", [-1, 60], 1.1, 1.01, 128, 61, 200, -70)
    row = mpc.load_comets_dataframe(exported(comet, nights(0, 5, 12, 30, 45))).iloc[0]
    assert row.designation == "2025 RQ5"
    assert km_from_truth(mpc.comet_orbit(row, load.timescale(), MU_SUN), comet, 12) < 1e-5 * AU_KM


def test_a_satellite_has_no_mpcorb_line():
    comparison = solve_text(STATE + "7000,0,0,0,7.5,1")
    with pytest.raises(OrDetError, match="about the Sun"):
        EXPORTS["mpcorb"](comparison, comparison.best)
