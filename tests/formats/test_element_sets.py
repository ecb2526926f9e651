"""TLEs as they arrive, OMMs in every syntax, and catalogues. Skyfield gives the expected states."""

import json

import numpy as np
import pytest
import sgp4.omm
from ccsds_ndm.ndm_io import NdmIo
from sgp4.api import Satrec
from sgp4.io import fix_checksum, verify_checksum
from skyfield.api import EarthSatellite

import ordet
from ordet.cli.main import run
from ordet.formats.documents.document import document_of, document_text
from ordet.formats.element_sets.two_lines import checked_tle
from ordet.formats.exports.table import EXPORTS
from ordet.model.errors import BadInputError
from ordet.model.settings import Settings
from tests.formats.samples import OMM_FIELDS, OMM_WRITERS, SAMPLES, omm_json, omm_kvn, table
from tests.support import TLE, read_text, skyfield, skyfield_rows, skyfield_state, solve_text

TWO_DAYS_ON = skyfield_state("2024-03-02T12:00:00Z")
# With more digits than a TLE has columns for.
FINE = OMM_FIELDS | {
    "EPOCH": "2024-02-29T12:00:00.123456",
    "MEAN_MOTION": "14.200000004321",
    "ECCENTRICITY": "0.010000049",
    "INCLINATION": "63.40004321",
    "BSTAR": "0.00012345678",
}
STATE = "time,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s,object\n{},7000,0,0,0,6,4.6,{}"


def collapsed(line):
    return " ".join(line.split())


def exported(comparison, kind):
    return EXPORTS[kind](comparison, comparison.best)


def keywords(kvn):
    return dict(line.split(" = ") for line in kvn.splitlines() if " = " in line)


def renumbered(number, name):
    return "\n".join([name, *(fix_checksum(line.replace("90001", number)) for line in TLE), ""])


@pytest.mark.parametrize(
    "text",
    [
        *(write(OMM_FIELDS) for write in OMM_WRITERS.values()),
        json.dumps(OMM_FIELDS | {"MEAN_MOTION": 14.2, "NORAD_CAT_ID": 1, "DECAY_DATE": None}),
        omm_kvn(OMM_FIELDS | {"MEAN_MOTION": "14.2 [rev/day]", "MEAN_ELEMENT_THEORY": "SGP/SGP4"}),
        omm_kvn(OMM_FIELDS | {"EPOCH": "2024-060T12:00:37", "TIME_SYSTEM": "TAI"}),
        table({key: f'"{value}"' for key, value in OMM_FIELDS.items()}),
        table(OMM_FIELDS | {"NORAD_CAT_ID": "7.0", "EPHEMERIS_TYPE": "0.0", "RMS": "nan"}),
        table({key.replace("_", " ").title(): value for key, value in OMM_FIELDS.items()}),
        f"```json\n{omm_json(OMM_FIELDS)}\n```\n",
        SAMPLES["gpredict"],
        "\n".join(line[:68] for line in TLE),
        "\n".join(map(collapsed, TLE)),
        "\n".join(collapsed(line[:68]) for line in TLE),
        "\n".join(f"> {collapsed(line)}" for line in TLE),
    ],
)
def test_every_spelling_of_one_element_set_moves_by_sgp4(text, tmp_path):
    (path := tmp_path / "elements").write_text(text)
    comparison = ordet.solve(path)
    assert comparison.best.propagator.state_at(2 * 86400.0) == pytest.approx(TWO_DAYS_ON, abs=2e-3)
    assert not comparison.observations.warnings


@pytest.mark.parametrize(
    "lines",
    [
        (
            "1 00005U 58002B   00179.78495062 -.00000023 -12345-5 -28098-4 0  475",
            "2 00005   4.2682   8.7242 1859667  31.7664   9.3264  1.8241915741366",
        ),
        (
            "1 T0001U          24009.50000000  .00003400  00000-0  69992-4 0    1",
            "2 T0001 134.2682 348.7242 0000001 331.7664 119.3264 10.82419157  413",
        ),
    ],
)
def test_collapsed_lines_go_back_into_their_columns(lines):
    whole = tuple(map(fix_checksum, lines))
    tle = checked_tle(*map(collapsed, whole))
    assert (tle.line1, tle.line2) == whole


@pytest.mark.parametrize("spoil", [("63.4", "63.5"), ("10000-3", "20000-3")])
def test_a_collapsed_tle_still_shows_a_changed_digit(spoil):
    with pytest.raises(BadInputError, match="checksum"):
        read_text("\n".join(map(collapsed, TLE)).replace(*spoil))


@pytest.mark.parametrize(
    ("field", "b_star"), [(" 36000-10", 3.6e-11), ("-36000-10", -3.6e-11), ("  36000-11", 3.6e-12)]
)
def test_a_two_digit_exponent(field, b_star):
    line1 = TLE[0][:68].replace("  10000-3", field)
    checksum = sum(int(c) if c.isdigit() else c == "-" for c in line1) % 10
    tle = checked_tle(f"{line1}{checksum}", TLE[1])
    verify_checksum(tle.line1)
    assert Satrec.twoline2rv(tle.line1, tle.line2).bstar == pytest.approx(b_star, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"MEAN_ELEMENT_THEORY": "DSST"}, "DSST"),
        ({"MEAN_ELEMENT_THEORY": "SGP4-XP"}, "SGP4-XP"),
        ({"EPHEMERIS_TYPE": "4"}, "ephemeris type"),
        ({"REF_FRAME": "EME2000"}, "REF_FRAME"),
        ({"CENTER_NAME": "MOON"}, "MOON"),
        ({"INCLINATION": "1.1 [rad]"}, "INCLINATION.*deg"),
        ({"ECCENTRICITY": "1.5"}, "ECCENTRICITY"),
        ({"MEAN_MOTION": "NaN"}, "MEAN_MOTION"),
        ({"MEAN_ANOMALY": ""}, "lacks MEAN_ANOMALY"),
        ({"NORAD_CAT_ID": "1234567890"}, "nine digits"),
    ],
)
def test_an_omm_that_sgp4_must_not_run_is_refused_by_name(change, words):
    with pytest.raises(BadInputError, match=words):
        read_text(omm_kvn(OMM_FIELDS | change))


def test_a_tle_of_another_theory_is_refused():
    with pytest.raises(BadInputError, match="ephemeris type"):
        read_text(f"{fix_checksum(TLE[0].replace('-3 0', '-3 4'))}\n{TLE[1]}")


@pytest.mark.parametrize("write", OMM_WRITERS.values())
def test_one_odd_omm_does_not_block_the_others(write):
    odd = OMM_FIELDS | {"OBJECT_NAME": "ODD", "NORAD_CAT_ID": "2", "ECCENTRICITY": "x"}
    read = read_text(write(OMM_FIELDS | {"NORAD_CAT_ID": "1"}, odd, OMM_FIELDS))
    (warning,) = read.warnings
    assert [row.object for row in read.rows] == ["1", "799500001"]
    assert (warning.code, "ODD”: ECCENTRICITY" in warning.message) == ("unread-lines", True)


CATALOGUE = "".join(
    [
        renumbered("00007", "0 ISS (ZARYA)"),
        renumbered("00008", "CUT SHORT")[:-30] + "\n",
        renumbered("T0001", "HERON 2 (B)"),
        renumbered("00010", "DEB"),
        renumbered("00011", "DEB"),
    ]
)
FILLER = "".join(renumbered(str(number), "FILLER") for number in range(20_000, 21_001))


@pytest.mark.parametrize("text", [CATALOGUE, CATALOGUE + FILLER], ids=["small", "large"])
@pytest.mark.parametrize(
    ("wanted", "number"),
    [("7", "00007"), ("iss", "00007"), ("heron  2 (b)", "T0001"), ("270001", "T0001")],
)
def test_an_object_is_picked_by_any_of_its_names(text, wanted, number):
    assert exported(solve_text(text, object=wanted), "tle").text.startswith(f"1 {number}U")


@pytest.mark.parametrize("text", [CATALOGUE, CATALOGUE + FILLER], ids=["small", "large"])
@pytest.mark.parametrize(
    ("wanted", "words"),
    [("deb", "10 DEB.*11 DEB"), ("zarya", "nearest: “00007 ISS"), ("cut short", "Line 5.*cut")],
)
def test_a_name_that_gives_no_one_object_says_why(text, wanted, words):
    with pytest.raises(BadInputError, match=words):
        solve_text(text, object=wanted)


def test_a_catalogue_gives_a_known_orbit_to_every_command(tmp_path, monkeypatch, capsys):
    other = OMM_FIELDS | {"OBJECT_NAME": "EGRET", "NORAD_CAT_ID": "5", "INCLINATION": "98"}
    monkeypatch.chdir(tmp_path)
    (tmp_path / "all.json").write_text(omm_json(other, OMM_FIELDS))
    simulate = ["simulate", "--tle", "all.json", "--site", "48,11,500", "--count", "5"]
    assert run(simulate) == 2
    assert "--object" in capsys.readouterr().err
    assert run([*simulate, "--object", "heron", "-o", "rows.csv"]) == 0
    known = ["--start", "all.json", "--object", "heron"]
    assert run(["solve", "rows.csv", *known, "--reference", "all.json"]) == 0
    assert run(["export", "rows.csv", *known, "--as", "omm", "-o", "out.omm"]) == 0
    written = keywords((tmp_path / "out.omm").read_text())
    assert (written["NORAD_CAT_ID"], written["OBJECT_NAME"]) == ("799500001", "HERON")
    assert float(written["INCLINATION"]) == pytest.approx(63.4, abs=3e-3)


def test_a_report_is_found_by_the_name_of_the_tle_at_its_head():
    text = renumbered("90001", "HERON") + SAMPLES["iod"].replace("90001", "90002") + SAMPLES["iod"]
    assert solve_text(text, object="heron", site=ordet.Site(0, 0)).track.numbers == (2,)


def test_an_omm_keeps_every_digit_through_a_document_and_an_export(tmp_path):
    document = document_of(read_text(omm_json(FINE)), Settings())
    (path := tmp_path / "saved.ordet").write_text(document_text(document))
    written = keywords(exported(ordet.solve(path), "omm").text)
    assert {key: written[key] for key in FINE} == FINE | {
        "RA_OF_ASC_NODE": "120.0",
        "ARG_OF_PERICENTER": "45.0",
        "MEAN_ANOMALY": "10.0",
    }


def test_an_omm_moves_as_skyfield_moves_it():
    rest = dict.fromkeys(("EPHEMERIS_TYPE", "ELEMENT_SET_NO", "REV_AT_EPOCH", "NORAD_CAT_ID"), "0")
    rest |= {"CLASSIFICATION_TYPE": "U", "MEAN_MOTION_DOT": "0", "MEAN_MOTION_DDOT": "0"}
    scale = skyfield()[0]
    theirs = EarthSatellite.from_omm(scale, FINE | rest).at(scale.utc(2024, 3, 2, 12, 0, 0.123456))
    mine = solve_text(omm_json(FINE)).best.propagator.state_at(2 * 86400.0)
    assert mine[:3] == pytest.approx(theirs.position.km, abs=1e-3)


def test_an_omm_as_a_tle_says_that_its_number_is_lost():
    text, remark = exported(solve_text(SAMPLES["omm"]), "tle")
    assert [line[7:63] for line in text.splitlines()] == [line[7:63] for line in TLE]
    assert (text[:8], "799500001" in remark) == ("1 99999U", True)


@pytest.mark.parametrize("source", ["tle", "sightings"])
def test_other_readers_accept_the_omm(source):
    rows = read_text(SAMPLES["tle"]) if source == "tle" else ordet.from_rows(skyfield_rows([1, 6]))
    text = exported(ordet.solve(rows), "omm").text
    segment = NdmIo().from_string(text).body.segment
    assert segment.metadata.mean_element_theory == "SGP4"
    assert segment.data.mean_elements.inclination.value == pytest.approx(63.4, abs=3e-3)
    sgp4.omm.initialize(theirs := Satrec(), keywords(text))
    # The orbit of the sightings feels the real forces, which SGP4 follows to about a kilometre.
    when = theirs.jdsatepoch, theirs.jdsatepochF + 0.1
    miss_km = np.subtract(theirs.sgp4(*when)[1], Satrec.twoline2rv(*TLE).sgp4(*when)[1])
    assert np.linalg.norm(miss_km) < (1e-5 if source == "tle" else 1.5)


@pytest.mark.parametrize(
    ("name", "in_tle", "in_omm"),
    [("T0001", "T0001", "270001"), ("270001", "T0001", "270001"), ("799500001", "99999", None)],
)
def test_a_row_s_number_reaches_the_export(name, in_tle, in_omm):
    comparison = solve_text(STATE.format("2024-02-16T00:00:00Z", name))
    assert exported(comparison, "tle").text[2:7] == in_tle
    assert keywords(exported(comparison, "omm").text)["NORAD_CAT_ID"] == (in_omm or name)


@pytest.mark.parametrize("day", ["2016-12-31", "2015-06-30"])
def test_an_epoch_in_a_leap_second_moves_to_the_midnight_after_it(day):
    comparison = solve_text(STATE.format(f"{day}T23:59:60.2Z", "7"), forces="two-body")
    text = exported(comparison, "tle").text
    assert text[18:32] == {"2016-12-31": "17001.00000000", "2015-06-30": "15182.00000000"}[day]
    scale = skyfield()[0]
    at_midnight = EarthSatellite(*text.splitlines(), ts=scale)
    flown_km = at_midnight.at(at_midnight.epoch).position.km
    assert flown_km == pytest.approx([7000, 0.8 * 6, 0.8 * 4.6], abs=0.03)


def test_an_epoch_that_rounds_up_to_new_year_is_day_one():
    comparison = solve_text(omm_kvn(OMM_FIELDS | {"EPOCH": "2023-12-31T23:59:59.9999"}))
    assert exported(comparison, "tle").text[18:32] == "24001.00000000"


@pytest.mark.parametrize("text", [SAMPLES["oem"], STATE.format("2024-02-16T00:00:00Z", "")])
def test_an_orbit_about_mars_is_never_on_the_earth_s_axes_of_date(text):
    comparison = solve_text(text, body="mars", model="textbook")
    written = keywords(exported(comparison, "opm").text)
    assert written["REF_FRAME"] == "ICRF"
    assert float(written["X"].split()[0]) == pytest.approx(comparison.observations.rows[0].x_km)
    assert "teme" not in exported(comparison, "csv").text
