"""Cells take values as textbooks print them, and rows take elements and direction cosines."""

import math

import numpy as np
import pytest

import ordet
from ordet.formats.documents.sheet import Row, Sheet
from ordet.formats.spelling.arithmetic import evaluate
from ordet.formats.spelling.vectors import vector_parts
from ordet.formats.tables.textbook import COSINES, SHAPE_AND_ANGLES
from ordet.measurements.observations import OBSERVER, POSITION, VELOCITY
from ordet.model.errors import BadInputError
from ordet.model.settings import Settings

DU_KM, TU_S = 6378.137, 806.8111238  # Vallado, table D-1, with WGS 84


def sheet_with(columns, cells, **settings):
    return Sheet(columns, (Row(dict(zip(columns, cells, strict=True))),), Settings(**settings))


def typed(columns, cells, **settings):
    observations, errors = sheet_with(columns, cells, **settings).observations()
    assert not errors
    return observations.rows[0]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3*sqrt(3)/4", 1.299038106),
        ("3√3/4", 1.299038106),
        ("−1/2", -0.5),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("1.5×10^-3", 0.0015),
        ("8 - 2 - 1", 5),
        ("8/2*4", 16),
        ("6378 + 2*300", 6978),
        ("1/(2pi)", 0.159154943),
    ],
)
def test_arithmetic(text, value):
    assert evaluate(text) == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    [
        *("", "1/0", "sqrt(-1)", "(-8)^0.5", "9^9^9", "2*", "(1", "1)", "1 2", "nan", "1/2π"),
        *("2024-03-04", "3/4/2024", "51-23-15", "__import__('os')", "(" * 5000),
    ],
    ids=lambda text: text[:12],
)
def test_what_is_not_arithmetic_is_refused(text):
    with pytest.raises(BadInputError, match="not a number"):
        evaluate(text)


def test_a_cell_may_have_its_own_unit():
    columns = ("t_s", "range_km", "az_deg", "el_deg", "range_rate_km_s", "az_rate_deg_s")
    cells = ("76 min", "0.4 DU⊕", "pi/2", "0.5 rad", "sqrt(2)/2 DU/TU", "10 rad/TU", "0")
    row = typed((*columns, "el_rate_deg_s"), cells)
    expected = 4560, 0.4 * DU_KM, 90, 28.6478898, DU_KM / TU_S / 2**0.5, 572.957795 / TU_S
    assert [getattr(row, name) for name in columns] == pytest.approx(expected)


def test_a_du_in_a_cell_follows_the_body():
    sheet = sheet_with(POSITION, ("2 DU", "0", "0"))
    assert sheet.observations()[0].rows[0].x_km == pytest.approx(2 * DU_KM)
    assert sheet.with_settings(body="mars").observations()[0].rows[0].x_km == 2 * 3396.19


def test_a_unit_of_another_quantity_is_refused():
    problems = sheet_with(POSITION, ("7 km/s", "0", "0")).problems(0)
    assert "not a unit of length" in problems["x_km"]


def test_a_file_holds_no_arithmetic(tmp_path):
    (tmp_path / "rows.csv").write_text("x_km,y_km,z_km\n7000/2,0,0\n")
    with pytest.raises(ordet.OrDetError, match="not a number"):
        ordet.read(tmp_path / "rows.csv")


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("[1, -2, 3e3]", ["1", "-2", "3e3"]),
        ("(1 2 3) km", ["1 km", "2 km", "3 km"]),
        ("1, 2, 3", ["1", "2", "3"]),
        ("r₁ = −294.32Î + 4265.1Ĵ + 5986.7K̂ (km)", ["-294.32 km", "4265.1 km", "5986.7 km"]),
        ("I - sqrt(3)/2 K DU/TU", ["1 DU/TU", "", "-sqrt(3)/2 DU/TU"]),
        ("2S-E+0.5Z", ["2", "-1", "0.5"]),
        ("1e-3i+2j", ["1e-3", "2", ""]),
        *((text, []) for text in ("1,234,567", "1E-3", "1.5E+3", "[1, 2]", "2I + 3I", "2*pi", "7")),
    ],
)
def test_a_vector_on_one_line(text, parts):
    assert vector_parts(text) == parts


@pytest.mark.parametrize(
    ("size", "text"),
    [("h_km2_s", "80000"), ("a_km", "16725.2"), ("a_km", "-16725.2"), ("p_km", "16056.2")],
)
def test_curtis_4_7_a_hyperbola_from_its_elements(size, text):
    row = typed((size, *SHAPE_AND_ANGLES), (text, "1.4", "30", "40", "60", "30"))
    state = [getattr(row, name) for name in POSITION + VELOCITY]
    assert state == pytest.approx([-4040, 4815, 3629, -10.39, -4.772, 1.744], rel=5e-4)


@pytest.mark.parametrize(
    ("cells", "column", "words"),
    [
        (("7000", "1", "0", "0", "0", "0"), "a_km", "parabola"),
        (("-7000", "0.5", "0", "0", "0", "0"), "a_km", "above zero"),
        (("7000", "-0.1", "0", "0", "0", "0"), "e", "negative"),
        (("7000", "0", "190", "0", "0", "0"), "i_deg", "180°"),
        (("7000", "2", "0", "0", "0", "130"), "nu_deg", "within 120°"),
        (("7000", "0", "0", "", "0", "0"), "raan_deg", "missing"),
    ],
)
def test_impossible_elements_are_marked_where_they_are(cells, column, words):
    assert words in sheet_with(("a_km", *SHAPE_AND_ANGLES), cells).problems(0)[column]


def test_elements_about_the_sun_come_back_as_they_were_typed():
    cells = ("2025-01-01", "2.77 au", "0.08", "10.6", "80", "73", "20")
    sheet = sheet_with(("time", "a_km", *SHAPE_AND_ANGLES), cells, body="sun")
    elements = ordet.solve(sheet.observations()[0], body="sun").best.elements
    assert (elements.i_deg, elements.raan_deg) == pytest.approx((10.6, 80))


def test_direction_cosines_are_a_right_ascension_and_a_declination():
    cosines = np.array([-0.5, 0.5, math.sqrt(0.5)])
    row = typed(OBSERVER + COSINES, ("6378", "0", "0", *map(str, cosines)))
    assert (row.ra_deg, row.dec_deg) == pytest.approx((135, 45))
    too_long = sheet_with(OBSERVER + COSINES, ("6378", "0", "0", *map(str, 2 * cosines)))
    assert "length 1" in too_long.problems(0)["cosine_x"]


def test_a_circle_of_one_du_has_an_angular_momentum_of_one():
    row = typed(("h_du2_tu", *SHAPE_AND_ANGLES), ("1", "0", "0", "0", "0", "0"))
    assert (row.x_km, row.vy_km_s) == pytest.approx((DU_KM, DU_KM / TU_S))
