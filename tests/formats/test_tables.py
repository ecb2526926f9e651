import datetime as dt
import io

import openpyxl
import pytest

from ordet.formats.readers import read_bytes
from ordet.formats.spelling.numbers import parse_angle, parse_number
from ordet.formats.spelling.times import parse_time
from ordet.model.errors import BadInputError
from ordet.model.settings import Settings
from tests.support import read_text

HEADER = "time,az_deg,el_deg,range_km"
CLEAN = (
    f"{HEADER}\n2022-12-19T08:52:24Z,211.5,43.25,1204.5\n2022-12-19T08:53:24Z,200.25,-0.5,980.25\n"
)
WORDS = CLEAN.replace(HEADER, "Time (UTC),Azimuth (°),ELEVATION [deg],Range (km)")
GAPPED = WORDS.replace("\n", "\n,,,\n")
AN_HOUR_AHEAD = CLEAN.replace("T08", "T09").replace("Z", "")
SPELLINGS = {
    "crlf": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": (
        "time,az_deg,el_deg,range_km\n"
        '2022-12-19T08:52:24Z,"211,5","43,25","1.204,5"\n'
        '2022-12-19T08:53:24Z,"200,25","-0,5","980,25"'
    ),
    "one blank": CLEAN.replace(",", " ").replace("T", " ").replace("Z", ""),
    "aligned": (
        "Time                  Azimuth (deg)  Elevation (deg)  Range (km)\n"
        "19 Dec 2022 08:52:24  211.5          43.25            1204.5\n"
        "19 Dec 2022 08:53:24  200.25         -0.5             980.25"
    ),
    "title and gaps": "Pass of 19 December, azimuth and elevation\n\n" + GAPPED,
    "metres": (
        "time,az,el,Range [m]\n"
        "19.12.2022 08:52:24,211°30′,43:15:00,1204500\n"
        "19.12.2022 08:53:24,200 15 00,−00:30:00,980250"
    ),
    "units row": "time,azimuth,elevation,range\nUTC,deg,deg,km\n" + CLEAN.partition("\n")[2],
    "two columns": (
        "Date,Time,az_deg,el_deg,range_km\n"
        "12/19/2022,8:52:24 AM,211.5,43.25,1204.5\n"
        "12/19/2022,8:53:24 AM,200.25,-0.5,980.25"
    ),
    "offset in the header": AN_HOUR_AHEAD.replace("time", "Time (UTC+1)"),
    "fenced": f"```\n{CLEAN}```\n",
    "wide digits": CLEAN.replace("211.5", "２１１．５"),
    "commented header": "# " + CLEAN,
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_spelling_reads_as_the_clean_table(name):
    assert read_text(SPELLINGS[name]) == read_text(CLEAN)


@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252", "cp1250", "cp850", "mac-roman"],
)
def test_an_encoding_reads_as_the_clean_table(encoding):
    assert read_text(WORDS, encoding) == read_text(CLEAN)


def test_a_workbook_reads_as_the_clean_table():
    book = openpyxl.Workbook()
    file = io.BytesIO()
    book.active.append(["Notes only"])
    sheet = book.create_sheet()
    for row in (
        ["A title"],
        [],
        ["Time", "az_deg", "el_deg", "Range (km)"],
        [dt.datetime(2022, 12, 19, 8, 52, 24), 211.5, 43.25, 1204.5],
        ["19 Dec 2022 08:53:24", "200,25", -0.5, 980.25],
    ):
        sheet.append(row)
    book.save(file)
    assert read_bytes(file.getvalue(), Settings()) == read_text(CLEAN)


@pytest.mark.parametrize(
    "text",
    [
        "2022-12-19T09:52:24+01:00",
        "2022-12-19 03:52:24 -0500",
        "19.12.2022 08:52:24",
        "19 Dec 2022 08:52:24 UTC",
        "Monday, December 19, 2022 8:52:24 AM",
        "2022-353T08:52:24",
        "2022:353:08:52:24",
        "2022/12/19 08:52:24,0",
        "20221219T085224Z",
        "19/12/2022 08:52:24",
        "JD 2459932.869722222",
        "2459932.869722222",
        "MJD 59932.369722222",
        "2022-12-19 08:53:01 TAI",
    ],
)
def test_times(text):
    assert parse_time(text).since(parse_time("2022-12-19T08:52:24Z")) == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        "2022-02-30 10:00",
        "2022-12-19 25:00",
        "2022-12-19 08:52:60",
        "2022-12-19 08:52 CET",
        "yesterday",
        "2022-366",
    ],
)
def test_bad_times(text):
    with pytest.raises(BadInputError):
        parse_time(text)


@pytest.mark.parametrize(
    ("text", "letters", "value"),
    [
        ("51°23′15″", "", 51.3875),
        ("-00:30:00", "", -0.5),
        ("−0 30", "", -0.5),
        ("84.395 W", "EW", -84.395),
        ("S 33°54'", "NS", -33.9),
        ("33 54 00 S", "NS", -33.9),
        ("33d54m00s", "NS", 33.9),
        ("12h 16m 07.6s", "", 12.2687778),
        ("12,5°", "", 12.5),
    ],
)
def test_angles(text, letters, value):
    assert parse_angle(text, letters)[0] == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "decimal", "value"),
    [
        ("1,234.5", None, 1234.5),
        ("1 234,5", None, 1234.5),
        ("1,234", ",", 1.234),
        ("1,234", ".", 1234),
        ("1.5D+03", None, 1500),
    ],
)
def test_numbers(text, decimal, value):
    assert parse_number(text, decimal) == value


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,az_deg,el_deg\n03/04/2024 10:00,1,2", "day/month or month/day.*say which"),
        ("time,ra,dec\n2024-03-01,5.5,2", "hours or degrees.*say which"),
        (
            "time,ra_deg,dec_deg\n2024-03-01,5,2\n2024-03-02,5,95",
            r"Row 2 \(line 3\), column dec_deg: 95 is out of range",
        ),
        ("time,ra_deg,dec_deg\n2024-03-01,nan,2", "Row 1.*column ra_deg"),
        ("time,az_deg,el_deg\n2024-03-01,5,5,2,5", "5 cells under 3 headers"),
        ("time,Range (furlongs)\n2024-03-01,5", "furlongs"),
        ("Time (local),az_deg,el_deg\n2024-03-01,5,5", "local"),
        ("time,az_deg,el_deg\n44914.37,1,2", "spreadsheet"),
        ("t_s;x_km;y_km;z_km\n0;-2.854;-3.102;5.320", "could be -2854"),
        ("t_s,az_deg,el_deg\n#DIV/0!,1,2\n5,1,2", "DIV"),
        ("time,az_deg,azimuth,el_deg\n2024-03-01,1,2,3", "same quantity"),
        ("when,left,up\n1,2,3", "header"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(text, words):
    with pytest.raises(BadInputError, match=words):
        read_text(text)


def test_an_ambiguity_can_be_settled():
    assert (
        read_text("time,az_deg,el_deg\n03/04/2024 10:00,1,2", date_order="mdy").rows[0].time.iso()
        == "2024-03-04T10:00:00Z"
    )
    assert read_text("time,ra,dec\n2024-03-01,5.5,2", ra_unit="hours").rows[0].ra_deg == 82.5
    assert read_text("time,ra,dec\n2024-03-01,05:20:24,2").rows[0].ra_deg == pytest.approx(80.1)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (CLEAN.replace("range_km", "frequency"), "dropped"),
        (CLEAN + "Total,411.75,42.75,2184.75", "unread-lines"),
        (CLEAN + CLEAN.splitlines()[1], "repeated-rows"),
        ("time,az_deg,el_deg,lat_deg,lon_deg,height_m\n2024-03-01,1,2,3,4,", "assumed"),
    ],
)
def test_what_is_left_out_or_assumed_is_said(text, code):
    assert [one.code for one in read_text(text).warnings] == [code]
