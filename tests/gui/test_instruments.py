"""Apparent elevations, the weather, biases, and rows that each measure something else."""

import re
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt

from ordet.formats.documents.document import document_text, parse_document
from ordet.formats.spelling.times import parse_time
from ordet.gui.input.mapping_dialog import MappingDialog
from ordet.model.site import Site
from ordet.tools.simulate.simulator import Plan, simulate
from ordet.tools.simulate.truth import Truth

A_KM = 7400
ORBIT = Truth.of_elements(parse_time("2025-03-04T00:00:00"), A_KM, 0.01, 52, 100, 30, 0)
SITE = Site(45.0, 10.0, 0.0)
ROWS = simulate(ORBIT, Plan(site=SITE, kind="radar", count=12, step_s=40)).rows


def apparent_deg(el_deg):
    """Saemundsson's formula, for 10 °C and 1010 hPa: Meeus, Astronomical Algorithms, 16.4."""
    return el_deg + 1.02 / np.tan(np.radians(el_deg + 10.3 / (el_deg + 5.11))) / 60


def open_table(user, tmp_path, header, lines):
    path = tmp_path / "rows.csv"
    path.write_text("\n".join([header, *(",".join(map(str, cells)) for cells in lines)]))
    user.window.files.asks = False
    user.window.files.open(path, {"site": SITE, "forces": "two-body"})
    user.wait()


def tick_extra(user, words):
    user.tick(user.window.inputs.extras, words)
    user.wait()


def steps_of(user, method):
    user.menu("View", "Steps")
    user.choose(user.window.steps.method, method)
    return user.window.steps.page.toPlainText()


@pytest.fixture
def mixed(user, tmp_path):
    """Every third row has a range alone, and the others have angles alone."""
    lines = [
        [row.time.iso(), "", "", f"{row.range_km:.4f}", "", "", "", 0.05, 0]
        if k % 3 == 1
        else [row.time.iso(), row.az_deg, apparent_deg(row.el_deg), "", 10, 1010, 20, "", 0]
        for k, row in enumerate(ROWS)
    ]
    header = "time,az_deg,el_apparent_deg,range_km,temperature_c,pressure_hpa,"
    open_table(user, tmp_path, header + "bias_arcsec,bias_range_km,bias_time_s", lines)
    return user


@pytest.mark.slow
def test_mixed_rows_are_solved_shown_and_saved(mixed):
    window, model = mixed.window, mixed.table.table
    assert mixed.element("a_km", "Least squares") == pytest.approx(A_KM, abs=3)
    assert not any(window.session.sheet.problems(k) for k in range(len(ROWS)))
    assert [span.rows for span in window.session.outcome.passes] == [len(ROWS)]
    headers = [model.headerData(k, Qt.Orientation.Horizontal) for k in range(model.columnCount())]
    assert not any("_" in one for one in headers)
    assert window.inputs.form.currentText() == "Range and angles"
    for name in window.workspace.tab_names:
        window.workspace.open(name)
        mixed.wait()
        window.grab()
    assert window.sky.canvas.sky.sightings.track.numbers == (1, 3, 4, 6, 7, 9, 10, 12)
    assert (window.width(), window.height()) == (1280, 720)
    again = parse_document(document_text(window.session.document)).sheet.observations()[0]
    assert again.rows == window.session.sheet.observations()[0].rows


def test_an_apparent_sighting_lies_on_the_path_and_is_dragged_in_its_own_column(mixed, qtbot):
    mixed.menu("View", "Sky")
    canvas, model = mixed.window.sky.canvas, mixed.table.table
    before_deg = float(model.cell(0, "el_apparent_deg").data())
    assert np.degrees(np.arcsin(canvas.sky.directions[0, 2])) == pytest.approx(before_deg)
    paths, fit = canvas.sky.paths, [one.title for one in canvas.sky.columns].index("Least squares")
    node = np.argmin(np.abs(paths.t_s - canvas.sky.sightings.track.t_s[0]))
    line_km = paths.line_km[fit, node]
    path_deg = np.degrees(np.arcsin(line_km[2] / np.linalg.norm(line_km)))
    assert path_deg == pytest.approx(before_deg, abs=0.2 * (before_deg - ROWS[0].el_deg))

    start = QPointF(*canvas.pixel_of(1)).toPoint()
    qtbot.mousePress(
        canvas, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ShiftModifier, pos=start
    )
    qtbot.mouseMove(canvas, start + QPoint(0, 6))
    qtbot.mouseRelease(canvas, Qt.MouseButton.LeftButton, pos=start + QPoint(0, 6))
    mixed.wait()
    assert (QPointF(*canvas.pixel_of(1)).toPoint() - start - QPoint(0, 6)).manhattanLength() <= 1
    assert float(model.cell(0, "el_apparent_deg").data()) < before_deg


def test_typed_elevations_can_be_declared_apparent(user, tmp_path):
    lines = [[row.time.iso(), row.az_deg, apparent_deg(row.el_deg)] for row in ROWS[::5]]
    open_table(user, tmp_path, "time,az_deg,el_deg", lines)
    wrong_km = abs(user.element("a_km", "Gauss") - A_KM)
    tick_extra(user, "apparent")
    assert abs(user.element("a_km", "Gauss") - A_KM) < wrong_km / 4
    tick_extra(user, "Pressure")
    assert user.window.session.sheet.columns[2:] == ("el_apparent_deg", "pressure_hpa")

    page, lowest = steps_of(user, "Gauss"), min(row.el_deg for row in ROWS[::5])
    number, mark = re.search(r"Refraction\s+([\d.]+)([′″])", page).groups()
    lift_deg = float(number) / (60 if mark == "′" else 3600)
    assert lift_deg == pytest.approx(apparent_deg(lowest) - lowest, rel=0.07)
    shown_deg = np.array(re.findall(r"([\d.]+)°", page), dtype=float)
    assert np.abs(shown_deg - lowest).min() < lift_deg / 10  # the working has the true elevation


def test_steps_give_the_bias_that_the_fit_found(user, tmp_path):
    far = simulate(ORBIT, Plan(site=SITE, kind="radar", count=20, step_s=30)).rows
    rows = [replace(row, range_km=row.range_km + 2.0) for row in far]
    lines = [[row.time.iso(), row.az_deg, row.el_deg, row.range_km, 1, 0, 5] for row in rows]
    header = "time,az_deg,el_deg,range_km,sigma_arcsec,bias_arcsec,bias_range_km"
    open_table(user, tmp_path, header, lines)
    found = re.search(r"range\s+([\d,.]+) ± [\d,.]+ m", steps_of(user, "Least squares"))
    assert float(found[1].replace(",", "")) == pytest.approx(2000, rel=0.05)


def test_the_mapping_dialog_offers_the_columns(user, tmp_path):
    path = tmp_path / "unnamed.csv"
    lines = [f"{row.time.iso()},{row.az_deg},{row.el_deg},-5" for row in ROWS[::5]]
    path.write_text("\n".join(["when,round,up,cold", *lines]))
    user.window.files.open(path)
    user.wait()
    dialog = user.dialog(MappingDialog)
    meanings = ("Date and time", "Azimuth", "Apparent elevation", "Temperature (°C)")
    for choice, meaning in zip(dialog.choices, meanings, strict=True):
        user.choose(choice, meaning)
    dialog.accept()
    user.wait()
    assert user.window.session.sheet.columns[2:] == ("el_apparent_deg", "temperature_c")
