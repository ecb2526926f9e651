import contextlib
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ordet
from ordet.formats import json_result, source
from ordet.formats.observers.stations import read_stations
from ordet.formats.readers import read_bytes
from ordet.model.errors import BadInputError
from ordet.model.settings import Settings
from tests.formats.samples import SAMPLES
from tests.formats.test_tables import SPELLINGS
from tests.support import ROOT, read_text, skyfield_state, solve_text

RADAR = (
    SAMPLES["tdm"]
    .replace("2,1", "1,2,1")
    .replace("DATA_STOP", "RANGE = 2024-061T20:00:37.5 2000\nDATA_STOP")
)


def with_meta(text, lines):
    return text.replace("META_STOP", f"{lines}\nMETA_STOP")


@pytest.mark.parametrize("name", ["iod", "uk", "rde", "mpc", "ades", "tdm", "tdm-xml", "stk"])
def test_every_format_gives_the_same_sighting(name):
    read = read_text(SAMPLES[name])
    (row,) = read.rows
    assert (row.time.mjd, row.time.second, row.ra_deg, row.dec_deg) == pytest.approx(
        (60370, 72000.5, 80.1, -0.5), abs=0.02
    )
    assert (row.frame, row.sigma_arcsec) == (
        "b1950" if name == "rde" else "j2000",
        {"iod": 18, "uk": 30, "rde": 30, "ades": 2}.get(name),
    )
    assert not read.warnings


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_survives_re_saving_and_is_in_the_manual(name):
    text = SAMPLES[name]
    assert read_text(
        text.replace("\n", "\r\n").replace(" ", "\u00a0").rstrip(), "utf-16"
    ) == read_text(text)
    assert text in (ROOT / "docs/formats.md").read_text(encoding="utf-8")


def test_mail_day_zero_and_damaged_lines():
    line = SAMPLES["iod"].strip()
    mail = [
        "Hello all,",
        "> " + line.replace("A   ", "A=A0=A0 ") + "=20",
        line.replace("20240301", "20240400"),
        line.replace("0520400", "05x0400"),
        line[:30],
    ]
    read = read_text("\n".join(mail))
    assert [row.time.iso()[:10] for row in read.rows] == ["2024-03-01", "2024-03-31"]
    assert read.warnings[0].message.startswith(
        "2 lines looked like data and were not read: lines 4 and 5"
    )


@pytest.mark.parametrize(
    ("code", "unit_arcsec"), [(1, 1), (2, 60), (3, 3600), (4, 1), (5, 60), (6, 3600), (7, 3600)]
)
def test_iod_states_an_accuracy_in_the_unit_of_its_angle_format(code, unit_arcsec):
    """The code 37 means 3 × 10⁻¹, in arcseconds, arcminutes or degrees."""
    (row,) = read_text(SAMPLES["iod"].replace(" 25 ", f" {code}5 ")).rows
    assert row.sigma_arcsec == pytest.approx(0.3 * unit_arcsec)


def test_iod_az_el_and_uk_refraction():
    iod = read_text(SAMPLES["iod"].replace("25 0520400-003000", "65 2115000+432500")).rows[0]
    assert (iod.az_deg, iod.el_deg) == (211.5, 43.25)
    texts = [SAMPLES["uk"].replace("2052040  -00300 ", f"{code}21150000+1000000") for code in "96"]
    seen, corrected = (read_text(text).rows[0] for text in texts)
    assert (corrected.el_deg, corrected.el_apparent_deg) == (10, None)
    assert (seen.el_deg, seen.el_apparent_deg) == (None, 10)


def test_station_lists():
    text = (
        "# sites\n"
        "433 GR -33.9406 18.5129 10. Cape Town\n"
        "413 149.066080.855595-0.516262Siding Spring\n"
    )
    stations = read_stations(source.Source(text, Settings()))
    assert stations["0433"] == ordet.Site(-33.9406, 18.5129, 10, "Cape Town")
    assert (stations["413"].lat_deg, stations["413"].lon_deg) == pytest.approx(
        (-31.277, 149.066), abs=1e-3
    )
    assert read_text(SAMPLES["mpc"]).rows[0].lat_deg == pytest.approx(51.477, abs=2e-3)


def test_unknown_stations_are_named_and_one_site_cannot_serve_two():
    two = SAMPLES["iod"] + SAMPLES["iod"].replace("9001", "9002")
    with pytest.raises(ordet.OrDetError, match=r"9001.*9002"):
        solve_text(two, site=ordet.Site(0, 0))


def test_several_objects_are_never_mixed():
    other = SAMPLES["iod"].replace("90001", "90002")
    text = SAMPLES["iod"] + "".join(other.replace("200000500", f"20000{k}500") for k in (1, 2))
    assert solve_text(text, site=ordet.Site(0, 0)).track.numbers == (2, 3)
    assert solve_text(text, site=ordet.Site(0, 0)).warnings[0].code == "several-objects"
    assert solve_text(text, site=ordet.Site(0, 0), object="90001").track.numbers == (1,)


def test_a_two_way_range_is_a_stated_assumption_and_a_choice():
    assumed = read_text(RADAR)
    uncorrected = with_meta(RADAR, "CORRECTION_RANGE = -2\nCORRECTIONS_APPLIED = NO")
    halved = read_text(uncorrected, range_path="round-trip")
    assert (assumed.rows[0].range_km, [one.code for one in assumed.warnings]) == (2000, ["assumed"])
    assert (halved.rows[0].range_km, halved.warnings) == (999, ())


@pytest.mark.parametrize("meta", ["RANGE_UNITS = RU", "RANGE_MODULUS = 500", "PATH = 1,2,3,2,1"])
def test_a_range_that_cannot_be_honoured_is_dropped_by_name(meta):
    read = read_text(with_meta(RADAR, meta))
    assert read.rows[0].range_km is None
    assert any(one.code == "dropped" and "RANGE" in one.message for one in read.warnings)


def test_an_earth_fixed_state_at_rest_is_geostationary():
    found = solve_text(SAMPLES["opm"]).best.elements
    assert (found.a_km, found.e) == pytest.approx((42164.17, 0), abs=0.01)


def test_an_ephemeris_keeps_its_centre():
    assert solve_text(SAMPLES["oem"]).best.elements.a_km == pytest.approx(4088.84, abs=0.02)


def test_a_tle_is_a_known_orbit_and_its_checksum_counts():
    assert solve_text(SAMPLES["tle"]).best.state == pytest.approx(
        skyfield_state("2024-02-29T12:00:00Z"), abs=2e-3
    )
    with pytest.raises(BadInputError, match="checksum"):
        read_text(SAMPLES["tle"].replace("63.4", "63.5"))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (bytes(range(256)) * 9, "binary"),
        (b"PK\x03\x04 not a workbook", "zip"),
        (b'<!DOCTYPE tdm [<!ENTITY a "aaaa">]><tdm>&a;</tdm>', "entities"),
        (b"time,az_deg,el_deg\n" + b"\n" * 500_001, "500,000 lines"),
        (b"time,az_deg,el_deg\n" + b"1" * 30_000, "characters long"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_limits(data, words):
    with pytest.raises(BadInputError, match=words):
        read_bytes(data, Settings())


def test_a_file_past_the_limit_is_not_read(tmp_path, monkeypatch):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(source.MOST_BYTES + 1)
    monkeypatch.setattr(source, "_CHUNK_BYTES", "Reading past the head would fail on this.")
    with pytest.raises(BadInputError, match="64 MB"):
        ordet.read(path)


@settings(max_examples=1500)
@given(
    st.sampled_from([*SAMPLES.values(), *SPELLINGS.values(), RADAR]),
    st.lists(
        st.tuples(
            st.integers(0, 400),
            st.integers(0, 3),
            st.text('0123456789 .,;:|=+-eE"<>/\n\t#()°²٣', max_size=4),
        ),
        min_size=1,
        max_size=4,
    ),
)
@pytest.mark.slow
def test_a_damaged_sample_gives_rows_or_a_clear_error(text, edits):
    for at, cut, new in edits:
        text = text[: at % (len(text) + 1)] + new + text[at % (len(text) + 1) + cut :]
    with contextlib.suppress(BadInputError):
        assert json.loads(json_result.json_line(json_result.result(read_text(text))))[
            "observations"
        ]


def test_the_public_samples_survive_re_saving(cases):
    for path in sorted((cases / "formats").iterdir()):
        text = source.decode(path.read_bytes())
        assert read_text(text.replace("\n", "\r\n"), "utf-16").rows == ordet.read(path).rows, (
            path.name
        )
