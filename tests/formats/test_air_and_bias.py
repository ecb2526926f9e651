"""Apparent elevations, the weather and biases, and rows that measure different things."""

import json

import pytest

from ordet.formats import json_result
from ordet.formats.tables.csv_writer import observations_csv
from ordet.model.errors import BadInputError
from tests.formats.samples import ADES_FIELDS, ades_xml, table
from tests.formats.test_meanings import said, tracking
from tests.support import read_text

BIASES = {"bias_arcsec": 20, "bias_range_km": 0.05, "bias_time_s": 0}
MIXED = [
    {"t_s": 0, "range_km": 900},
    {"t_s": 10, "az_deg": 20, "el_apparent_deg": 5, "temperature_c": -3.5, "pressure_hpa": 950},
    {"t_s": 20, "az_deg": 22, "el_deg": 6, "range_km": 880, **BIASES},
    {"t_s": 30, "ra_deg": 80, "dec_deg": -1},
    {"t_s": 40, "range_rate_km_s": -2},
]
SEEN = "t_s,az_deg,el_apparent_deg"


def in_json(read):
    return json.loads(json_result.json_line(json_result.result(read)))["observations"]


@pytest.mark.parametrize("separator", ",;\t")
def test_mixed_rows_reach_the_json_and_come_back_from_the_csv(separator):
    names = sorted({name for row in MIXED for name in row})
    cells = ({name: str(row.get(name, "")) for name in names} for row in MIXED)
    read = read_text(table(*cells, separator=separator))
    assert (in_json(read), read.warnings) == (MIXED, ())
    assert in_json(read_text(observations_csv(read))) == MIXED


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("Temp °C", "-5", "temperature_c", -5),
        ("Temperature (deg C)", "-5", "temperature_c", -5),
        ("Air temperature (K)", "293.15", "temperature_c", 20),
        ("temp_f", "-40", "temperature_c", -40),
        ("Temp (°F)", "50", "temperature_c", 10),
        ("Pressure (inHg)", "29.9213", "pressure_hpa", 1013.25),
        ("Pressure [mmHg]", "760", "pressure_hpa", 1013.25),
        ("pressure_pa", "101325", "pressure_hpa", 1013.25),
        ("bias_range_m", "30", "bias_range_km", 0.03),
    ],
)
def test_other_units(header, cell, field, value):
    (row,) = read_text(f"{SEEN},{header}\n0,10,20,{cell}").rows
    assert getattr(row, field) == pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize("header", ["Elevation (apparent, °)", "Apparent Alt", "Alt (refracted)"])
def test_other_names_of_the_apparent_elevation(header):
    assert read_text(f"t_s,az,{header}\n0,10,20").rows[0].el_apparent_deg == 20


@pytest.mark.parametrize("header", ["temp", "Temp (CCD)", "Pressure (psi)", "Clock bias", "bias"])
def test_a_column_of_some_other_meaning_is_named_and_costs_no_row(header):
    read = read_text(f"t_s,az_deg,el_deg,{header}\n0,10,20,-110")
    assert in_json(read) == [{"t_s": 0, "az_deg": 10, "el_deg": 20}]
    assert header in said(read)


def test_kelvins_under_no_unit_are_refused_where_they_would_be_used():
    with pytest.raises(BadInputError, match=r"temp.*283 is out of range"):
        read_text(f"{SEEN},temp\n0,10,20,283")


def test_an_empty_apparent_elevation_costs_only_its_row():
    read = read_text(f"{SEEN}\n0,10,20\n1,11,\n2,12,22\n3,13,23")
    assert [row.t_s for row in read.rows] == [0, 2, 3]
    assert "el_apparent_deg" in said(read)


def test_a_line_may_end_before_its_weather_and_biases():
    read = read_text(f"{SEEN},bias_arcsec,pressure_hpa\n0,10,20,5,990\n1,11,21")
    assert [row.pressure_hpa for row in read.rows] == [990, None]


def angles_at(*seconds):
    return [(key, second, 20) for second in seconds for key in ("ANGLE_1", "ANGLE_2")]


def weather_segment(station, *lines):
    meta = ["META_START", "TIME_SYSTEM = UTC", f"PARTICIPANT_1 = {station}", "META_STOP"]
    return "\n".join(["", *meta, "DATA_START", *lines, "DATA_STOP"])


def test_a_tdm_s_elevations_take_their_station_s_nearest_weather():
    text = tracking(["PARTICIPANT_1 = DISH"], *angles_at(10, 40)) + weather_segment(
        "DISH",
        "TEMPERATURE = 2024-03-01T20:01:00 263.15",
        "TEMPERATURE = 2024-03-01T20:00:00 293.15",
        "PRESSURE = 2024-02-28T20:00:00 990",  # two days old
    )
    read = read_text(text)
    air = [(one.el_apparent_deg, one.temperature_c, one.pressure_hpa) for one in read.rows]
    assert air == [(20, 20, None), (20, -10, None)]
    assert "as seen through the air" in said(read)


def test_weather_among_the_angles_is_the_receiver_s():
    (row,) = read_text(tracking([], *angles_at(10), ("PRESSURE", 0, 990), path="1,2")).rows
    assert (row.el_apparent_deg, row.pressure_hpa) == (20, 990)


def test_another_station_s_weather_changes_no_elevation():
    other = weather_segment("ROOF", "PRESSURE = 2024-03-01T20:00:00 990")
    read = read_text(tracking(["PARTICIPANT_1 = DISH"], *angles_at(10)) + other)
    assert (read.rows[0].el_deg, "PRESSURE" in said(read)) == (20, True)


@pytest.mark.parametrize("write", [table, lambda one: table(one, separator="|"), ades_xml])
def test_ades_is_astrometric_and_gives_its_clock_s_bias(write):
    read = read_text(write(ADES_FIELDS | {"uncTime": "0.4"}))
    assert (read.astrometric, read.rows[0].bias_time_s, read.warnings) == (True, 0.4, ())
