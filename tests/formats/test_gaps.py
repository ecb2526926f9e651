"""Tables with empty cells, Unix times, and metres that are not marked."""

import json

import pytest

import ordet
from ordet.formats import json_result
from ordet.formats.documents.document import document_of, document_text
from ordet.formats.exports.table import EXPORTS
from ordet.model.errors import BadInputError
from ordet.model.settings import Settings
from ordet.report.text import comparison_text
from tests.support import codes, read_text, solve_text

HEADER = ["time", "ra_deg", "dec_deg", "lat_deg", "lon_deg"]


def sightings(count, column=None, cell=""):
    rows = [[f"2024-03-01T20:0{k}:00Z", f"8{k}", "5", "48", "11"] for k in range(count)]
    if column:
        rows[1][HEADER.index(column)] = cell
    return "\n".join(map(",".join, [["height_m", *HEADER], *(["500", *row] for row in rows)]))


@pytest.mark.parametrize("cell", ["", "NaN", "nan", "#DIV/0!", "#N/A", "#VALUE!", "-inf"])
@pytest.mark.parametrize("column", HEADER)
def test_a_gap_costs_its_own_row_where_enough_remain(column, cell):
    read = read_text(sightings(4, column, cell))
    (warning,) = read.warnings
    assert [row.ra_deg for row in read.rows] == [80, 82, 83]
    assert (warning.code, "Line 3: row 2" in warning.message) == ("unread-lines", True)
    with pytest.raises(BadInputError, match=r"Row 2 \(line 3\)"):
        read_text(sightings(3, column, cell))


@pytest.mark.parametrize("cell", ["95", "5x"])
def test_a_wrong_value_is_no_gap(cell):
    with pytest.raises(BadInputError, match="column dec_deg"):
        read_text(sightings(5, "dec_deg", cell))


def test_an_empty_cell_that_leaves_its_row_whole_is_no_gap():
    read = read_text("t_s,az_deg,el_deg,range_km\n0,1,2,\n5,,,900\n9,1,2,900")
    assert (len(read.rows), read.warnings) == (3, ())


def test_a_gap_does_not_hide_what_a_column_of_times_is():
    read = read_text("time,az_deg,el_deg\n0,1,2\nNaN,1,2\n20,1,2\n30,1,2")
    assert [row.t_s for row in read.rows] == [0, 20, 30]


def test_a_document_with_a_gap_is_read_as_the_window_reads_it(tmp_path):
    document = document_of(read_text(sightings(4)), Settings())
    document = document.with_sheet(document.sheet.with_cells([(1, "dec_deg", "")]))
    (path := tmp_path / "gap.ordet").write_text(document_text(document))
    read = ordet.read(path)
    assert (read.numbers, [one.code for one in read.warnings]) == ((1, 3, 4), ["unread-lines"])


# Unix time reached 1,700,000,000 at 22:13:20 UTC on 14 November 2023.
@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("unix_time", "1700000000.25"),
        ("Unix Timestamp", "1.70000000025e9"),
        ("Time (Unix)", "1700000000.25"),
        ("posix_s", "1700000000.25"),
        ("unix time [ms]", "1700000000250"),
        ("timestamp_unix_ns", "1700000000250000000"),
    ],
)
def test_unix_time(header, cell):
    (row,) = read_text(f"{header},az_deg,el_deg\n{cell},1,2").rows
    assert row.time.iso() == "2023-11-14T22:13:20.25Z"


@pytest.mark.parametrize(
    ("header", "cell", "words"),
    [
        ("time", "1700000000", "looks like Unix time"),
        ("time", "1708047214000", "looks like Unix time"),
        ("unix_time", "1700000000250", "unix_ms"),
        ("unix_time", "1.7E+09", "all its digits"),
    ],
)
def test_unix_time_is_never_guessed(header, cell, words):
    with pytest.raises(BadInputError, match=words):
        read_text(f"{header},az_deg,el_deg\n{cell},1,2")


IN_METRES = "\n0,7000000,0,0\n600,5588000,4216000,0\n1200,1922000,6731000,0"


@pytest.mark.parametrize(
    "text", ["t_s,x,y,z" + IN_METRES, "x,y,z,vx,vy,vz\n7000,0,0,0,7500,0"], ids=["m", "m/s"]
)
def test_metres_with_no_unit_are_called_so(text):
    with pytest.raises(BadInputError, match="look like metres"):
        read_text(text)


def test_real_distances_are_not_taken_for_metres():
    assert read_text("x,y,z\n1500000,0,0").rows[0].x_km == 1.5e6
    assert read_text("x,y,z\n4500000000,0,0", body="sun").rows[0].x_km == 4.5e9


def test_an_orbit_that_fits_nothing_has_no_error_bars():
    comparison = solve_text(
        "t_s,x_km,y_km,z_km" + IN_METRES, epoch=read_text(sightings(1)).rows[0].time
    )
    best = json.loads(json_result.json_line(json_result.result(None, comparison)))["solutions"][0]
    assert codes(comparison) == {"poor-fit"}
    assert best["uncertainty"]["a_km"] == {"sigma": None, "low": None, "high": None}
    assert "±" not in comparison_text(
        comparison, every_method=True, canonical=False, all_digits=False
    )
    assert "a = " not in comparison.verdict
    assert "CX_X" not in EXPORTS["opm"](comparison, comparison.best).text
