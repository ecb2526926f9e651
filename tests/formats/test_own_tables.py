"""Tables as students and researchers keep them, and files that would be dear to read."""

import io
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest

import ordet
from ordet.formats.readers import read_bytes
from ordet.formats.spelling.times import parse_time
from ordet.model.errors import BadInputError
from ordet.model.settings import Settings
from tests.solar_system import AU_KM, LIGHT_AU_DAY, Body, bodies
from tests.support import codes, integrated, read_text, solve_text

WHEN = parse_time("2024-03-01T20:07:30")


@pytest.mark.parametrize(
    "text",
    [
        "date time ra dec\n2024-03-01 20:07:30 05:20:24 -00:30:00",
        "time ra dec\n2024 03 01 20:07:30.000 05 20 24.0 -00 30 00",
        "time ra dec\n2024 3 1 20 7 30  05:20:24 -00:30:00",
        "time   ra_deg dec_deg\n2024-03-01  20:07:30 80.1    -0.5",
        "     UTC              Ra(deg)  Dec(deg)   Mag Seeing\n"
        "2024-03-01T20:07:30     80.10     -0.50   6.0    3.5",
        "               Time Right Ascension (deg) Declination (deg)\n"
        "2024-03-01 20:07:30                 80.10             -0.50",
        "Year,Month,Day,Hour,Minute,Second,RA (deg),Dec (deg)\n2024,3,1,20,7,30,80.1,-0.5",
        "ra_deg dec_deg DD MM YYYY HH MM SS\n80.1 -0.5 1 3 2024 20 07 30.0",
        "year;doy;hour (UTC+1);ra_deg;dec_deg\n2024;61;21,125;80,1;-0,5",
        "Year,Month,Day,Time,ra_deg,dec_deg\n2024,Mar,1,20:07:30,80.1,-0.5",
        "year,month,day,ra_deg,dec_deg\n2024,3,1.8385416667,80.1,-0.5",
        "2024-03-01 20:07:30 05:20:24 -00:30:00",
        "2024,3,1,20,7,30,05:20:24,-00:30:00",
        "2460371.3385416667\t05 20 24\t-00 30 00",
    ],
)
def test_one_sighting_in_many_layouts(text):
    (row,) = read_text(text).rows
    assert row.time.since(WHEN) == pytest.approx(0, abs=1e-4)
    assert (row.ra_deg, row.dec_deg) == pytest.approx((80.1, -0.5))


def test_a_missing_header_is_guessed_only_from_sexagesimal_angles_and_is_told_of():
    (warning,) = read_text("2024-03-01 20:07:30 05:20:24 -00:30:00").warnings
    assert "no header" in warning.message
    for text in ("2024-03-01 20:07:30 8.1 -0.5", "2024-03-01 20:07:30 225:20:24 30:30:00"):
        with pytest.raises(BadInputError, match="needs a header"):
            read_text(text)


def test_a_short_row_does_not_lend_its_clock_to_ra():
    rows = [f"2024-03-01 20:0{k}:30 05:20:24 -00:30:00" for k in range(3)]
    read = read_text("\n".join(["time ra dec", "2024-03-01 20:07:30 05:20:24", *rows]))
    assert (len(read.rows), read.warnings[0].code) == (3, "unread-lines")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("t_s,az_deg,el_deg,range_km", "t_s,az_deg,el_deg,range_m\n9,30,40,900000"),
        ("t_s,az_deg,el_deg,range_km", "range_m;t_s;el_deg;az_deg;sigma_arcsec\n900000;9;40;30;5"),
        ("t_s,az_deg,el_deg,range_km", "# t_s,az_deg,el_deg,range_m\n9,30,40,900000"),
        ("t,az,el,range\ns,deg,deg,km", "t,az,el,range\ns,deg,deg,m\n9,30,40,900000"),
        ("t,az,el,range\nms,deg,deg,km", "t,az,el,range\n9000,30,40,900"),
    ],
)
def test_each_header_of_a_joined_file_holds_for_its_own_rows(first, second):
    text = f"{first}\n0,10,20,800\n{second}\n"
    book = openpyxl.Workbook()
    for line in text.replace(";", ",").splitlines():
        book.active.append(line.split(","))
    book.save(saved := io.BytesIO())
    for read in (read_text(text), read_bytes(saved.getvalue(), Settings())):
        rows = [(row.t_s, row.az_deg, row.el_deg, row.range_km) for row in read.rows]
        assert rows == [(0, 10, 20, 800), (9, 30, 40, 900)]


def test_a_name_that_is_written_once_holds_for_the_rows_under_it():
    def objects(*names):
        rows = (f"{name},{k % 2},10,20" for k, name in enumerate(names))
        return [row.object for row in read_text("\n".join(["object,t_s,az,el", *rows])).rows]

    assert objects("A", "") == ["A", "A"]
    assert objects("A", "", "B", "") == ["A", "A", "B", "B"]
    assert objects("A", "A", "") == ["A", "A", ""]


def test_a_missing_height_is_mentioned():
    text = "time,az_deg,el_deg,lat_deg,lon_deg\n2024-03-01,10,20,48,11"
    assert "no height" in read_text(text).warnings[0].message
    given = solve_text("time,az_deg,el_deg\n2024-03-01,10,20", site=ordet.Site(48, 11))
    assert "height is taken as 0 m" in " ".join(given.assumptions)


@pytest.mark.parametrize("lost", range(1, 40))
def test_a_file_that_is_cut_anywhere_in_its_last_line_gives_no_wrong_row(lost):
    lines = [f"{k},{10.123456789 + k},{20.987654321 + k},48.125,11.375,1027" for k in range(7)]
    text = "\n".join(["t_s,az_deg,el_deg,lat_deg,lon_deg,height_m", *lines])
    read, whole = read_text(text[:-lost]), read_text(text)
    assert read.rows == whole.rows[:-1]
    assert [one.code for one in read.warnings] == ["unread-lines"]


def test_a_last_value_that_a_person_has_rounded_is_kept():
    text = "t_s,az_deg,el_deg\n0,1,24.6661\n1,2,71.6705\n2,3,21.2395\n3,4,15.1"
    assert len(read_text(text).rows) == 4


def from_orbit(names):
    """Lines of sight from a low orbit to a high one, both by scipy, with no light time."""
    observer, target = [7000, 0, 0, 0, 5.0, 5.6], [20000, 15000, 3000, -2.2, 3.1, 1.0]
    rows = []
    for t_s in range(-600, 601, 200):
        here, there = (integrated(one, t_s) if t_s else np.array(one) for one in (observer, target))
        x, y, z = there[:3] - here[:3]
        angles = np.degrees([np.arctan2(y, x) % (2 * np.pi), np.arctan2(z, np.hypot(x, y))])
        values = zip(["ra_deg", "dec_deg", *names], [*angles, *here[:3]], strict=True)
        rows.append({"time": WHEN.plus(t_s).iso(), **dict(values)})
    return rows, target


@pytest.mark.parametrize("prefix", ["observer_", ""])
def test_an_orbit_from_an_observer_in_orbit(prefix, tmp_path):
    rows, target = from_orbit([f"{prefix}{axis}_km" for axis in "xyz"])
    comparison = ordet.solve(rows, forces="two-body", light_time=False)
    assert comparison.best.state == pytest.approx(target, abs=1e-3)
    assert codes(comparison) == (set() if prefix else {"assumed"})
    ordet.write_report(comparison, tmp_path / "report.html")
    assert "nan°" not in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_vector_to_the_sun_places_an_observer_that_has_no_site():
    body, days = Body.of_elements("2024-03-01", [0, 30], 2.1, 0.2, 12, 60, 80, 10), [0.3, 9.3, 20.3]
    lines = []
    for row, line_au, day in zip(body.rows(days), body.lines_au(days), days, strict=True):
        seen_au = body._at([day - np.linalg.norm(line_au) / LIGHT_AU_DAY])[0, :3]
        to_sun = bodies(body.start.tdb + day)[0, 0, :3] - (seen_au - line_au)
        lines.append(" ".join(map(str, [row["time"], row["ra_deg"], row["dec_deg"], *to_sun])))
    comparison = solve_text("\n".join(lines))
    assert comparison.best.elements.a_km / AU_KM == pytest.approx(2.625, abs=0.005)
    with_site = read_text("\n".join(lines), site=ordet.Site(32.44, -110.79, 2790))
    assert with_site.rows[0].needs_site


def test_dates_from_1750_are_solved_with_a_warning():
    rows = "jd,ra_deg,dec_deg,station\n2378862.3263,54.6,16.29,535\n"
    comparison = solve_text(rows, body="sun")
    assert comparison.observations.rows[0].time.iso(0) == "1801-01-01T19:49:52Z"
    assert "Before 1900" in comparison.warnings[0].message
    with pytest.raises(BadInputError, match="1750 to 2200"):
        solve_text(rows.replace("23788", "23600"), body="sun")


def workbook(change):
    book = openpyxl.Workbook()
    book.active.append(["t_s", "az_deg", "el_deg"])
    book.active.append([0, 10.5, 20])
    change(book)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize(
    "change",
    [
        lambda book: setattr(book.active["XFD1048576"], "font", openpyxl.styles.Font(bold=True)),
        lambda book: book.create_sheet("log", 0).cell(900_000, 1, "end"),
    ],
)
def test_a_small_table_in_a_large_workbook(change):
    assert len(read_bytes(workbook(change), Settings()).rows) == 1


def of_empty_cells():
    with (
        zipfile.ZipFile(io.BytesIO(workbook(lambda _book: None))) as real,
        zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        empty = (b"<row>" + b"<c/>" * 64 + b"</row>") * 50_000 + b"</sheetData>"
        for name in real.namelist():
            archive.writestr(name, real.read(name).replace(b"</sheetData>", empty))
    return packed.getvalue()


@pytest.mark.parametrize(
    "make",
    [
        of_empty_cells,
        lambda: b'[{"MEAN_MOTION": 1}' + b",{}" * 3_000_000 + b"]",
        lambda: b'{"ordet": 1, "x": [{}' + b",{}" * 3_100_000 + b"]}",
        lambda: b'[{"MEAN_MOTION": 1}' + b",11" * 4_100_000 + b"]",
        lambda: b"t_s,az,el\n" + (b"," * 19_000 + b"\n") * 900,
    ],
    ids=["cells", "objects", "document", "numbers", "commas"],
)
def test_a_file_of_millions_of_nothings_is_refused_in_little_memory(make, tmp_path):
    (path := tmp_path / "hollow").write_bytes(make())
    tracemalloc.start()
    try:
        with pytest.raises(BadInputError, match=r"millions|the most that OrDet reads"):
            ordet.read(path)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 20e6 + 6 * path.stat().st_size
