"""Picking the columns, the reference, and the rows that the classic methods have."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt

from tests.gui.hands import LEFT, cell_text

CTRL = Qt.KeyboardModifier.ControlModifier


def titles(user):
    return [one.title for one in user.window.elements.columns]


def tick(user, button, text, last=False):
    button.menu().aboutToShow.emit()
    named = [one for one in button.menu().actions() if one.text() == text]
    named[-1 if last else 0].trigger()
    user.wait()


def select(user, *numbers):
    user.table.clearSelection()
    for number in numbers:
        place = user.table.visualRect(user.table.table.index(number - 1, 1)).center()
        user.qtbot.mouseClick(user.table.viewport(), LEFT, CTRL, place)


def captions(user):
    return {one.title: one.caption for one in user.window.elements.columns}


def test_the_verdict_says_why_the_columns_differ(user):
    user.tick(user.window.elements.controls.columns, "from Gauss series")
    assert len({user.element("a_km", title) for title in titles(user)}) == 4
    assert "inherit their error" in user.window.verdict.why.text()
    user.tick(user.window.elements.controls.columns, "from Gauss series")
    assert len({user.element("a_km", title) for title in titles(user)}) == 2
    assert "so they agree" in user.window.verdict.why.text()


def test_the_document_keeps_whose_positions_are_used(user, tmp_path):
    user.menu("Examples", "Two orbits")
    user.tick(user.window.elements.controls.columns, "from Gauss series")
    a_km = user.element("a_km", "Gibbs")
    assert a_km != user.element("a_km", "Gauss")
    user.window.files.save_as(tmp_path / "kept.ordet")
    user.new("angle observations")
    user.window.files.open(tmp_path / "kept.ordet")
    user.wait()
    assert user.element("a_km", "Gibbs") == a_km


def test_columns_are_picked_for_every_view(user):
    picker = user.window.elements.controls.columns
    tick(user, picker, "Laplace")
    tick(user, picker, "Gibbs")
    assert titles(user) == ["Gauss", "Lambert", "Gauss series", "Laplace"]
    assert [one.title for one in user.window.orbits.view.scene.columns] == titles(user)
    for title in titles(user):
        tick(user, picker, title)
    assert titles(user) == []
    tick(user, picker, "All methods")
    assert {"Gibbs", "Gooding"} <= set(titles(user))


def test_any_column_can_be_the_reference(user):
    user.tick(user.window.elements.controls.columns, "from Gauss series")
    tab = user.window.elements
    header, apart_km = tab.table.horizontalHeader(), user.element("a_km", "Gauss")
    apart_km -= user.element("a_km", "Lambert")
    assert user.element("drift", "Gauss") == 0
    lambert = QPoint(header.sectionViewportPosition(2) + 30, 8)
    user.qtbot.mouseClick(header.viewport(), LEFT, pos=lambert)
    assert user.element("drift", "Lambert") == 0
    # An orbit that is Δa larger falls about 3π·Δa behind in a revolution.
    assert user.element("drift", "Gauss") == pytest.approx(9.42 * apart_km, rel=0.2)
    user.choose(tab.controls.when, "Differences from Lambert")
    assert f"(+{round(apart_km, -1):.0f})" in cell_text(user, "a_km", "Gauss")
    up_km = user.element("radial", "Gauss")
    tick(user, tab.controls.columns, "Gauss", last=True)
    assert user.element("radial", "Lambert") == pytest.approx(-up_km, rel=0.05)
    tick(user, tab.controls.columns, "Timings")
    assert user.element("time", "Gauss") > 0


def test_the_truth_says_how_well_it_fits_the_noisy_rows(user):
    user.menu("Tools", "Simulator")
    assert cell_text(user, "fit", "Gauss") == "under 0.01″"
    assert 1 < float(cell_text(user, "fit", "Truth").rstrip("″")) < 15  # the noise is 5″ each way


def test_rows_are_given_to_the_methods_in_the_table_and_the_fit_keeps_all(user):
    user.menu("Examples", "radar pass of eleven")
    fit_km, first = user.element("a_km", "Least squares"), captions(user)
    select(user, 2, 3, 7)
    user.menu("Edit", "Use for Gauss")
    assert captions(user) == first | {
        "Gauss": "rows 2, 3, 7",
        "Gibbs": "rows 2, 3, 7",
        "Lambert": "rows 2, 7",
    }
    select(user, 4, 9)
    user.menu("Edit", "Use for Gauss")
    assert captions(user)["Lambert"] == "rows 4, 9"
    assert user.element("a_km", "Least squares") == fit_km
    user.menu("Edit", "Undo")
    assert captions(user)["Lambert"] == "rows 2, 7"
    user.menu("Edit", "Let OrDet Pick")
    assert captions(user) == first


def test_a_ctrl_click_in_the_sky_swaps_a_sighting_in_for_the_nearest(user):
    user.menu("Examples", "radar pass of eleven")
    select(user, 1, 6, 11)
    user.menu("Edit", "Use for Gauss")
    user.menu("View", "Sky")
    canvas = user.window.sky.canvas
    user.qtbot.mouseClick(canvas, LEFT, CTRL, QPointF(*canvas.pixel_of(9)).toPoint())
    user.wait()
    assert captions(user)["Gauss"] == "rows 1, 6, 9"


def test_residuals_of_several_methods_are_plotted_together(user):
    user.menu("Examples", "radar pass of eleven")
    user.menu("View", "Residuals")
    tab = user.window.residuals
    assert tab.methods.text() == "Least squares"
    tick(user, tab.methods, "Gauss")
    along = {one.name(): abs(one.getData()[1]) for one in tab.series if one.name()}
    assert set(along) == {"Gauss", "Least squares"}
    assert (along["Gauss"] < 0.01).sum() == 3  # it passes through its own three
    assert (along["Least squares"] < 0.01).sum() == 0


def test_residuals_tell_the_stations_apart_and_can_be_exported(user, tmp_path):
    user.menu("Examples", "Three radars")
    user.menu("View", "Residuals")
    tab = user.window.residuals
    user.choose(tab.kind, "Range")
    colours = {one.name(): one.opts["brush"].color().name() for one in tab.series}
    assert set(colours) == {"North", "Coast", "Island", "rejected"}
    assert len(set(colours.values())) == 4
    user.window.exports.residuals(tmp_path / "residuals.csv")
    user.qtbot.waitUntil((tmp_path / "residuals.csv").exists)
    assert len((tmp_path / "residuals.csv").read_text().splitlines()) == 1 + 3 * 210
