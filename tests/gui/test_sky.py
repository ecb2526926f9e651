"""The Sky tab, worked with the mouse and the keys."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QImage, QWheelEvent
from PySide6.QtWidgets import QApplication
from skyfield.api import wgs84

from ordet.earth.geodesy import sez_direction
from ordet.gui.shell.files import examples
from ordet.scene.sky.chart import Grid
from ordet.scene.sky.sightings import Use
from tests.scene.test_stars import BRIGHT, skyfield_star

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def tab(user):
    open_example(user, "azel-pass")
    user.menu("View", "Sky")
    return user.window.sky


def open_example(user, words):
    user.window.files.asks = False
    user.window.files.open_example(next(path for path in examples() if words in path.name))
    user.wait()


def marker(tab, number):
    return QPointF(*tab.canvas.pixel_of(number)).toPoint()


def cell(user, row, name):
    return user.table.table.cell(row, name).data()


def turn_wheel(canvas, point, notches):
    spot, turn = QPointF(point), QPoint(0, 120 * notches)
    rest = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    QApplication.sendEvent(canvas, QWheelEvent(spot, spot, QPoint(), turn, *rest, False))


def test_dragging_a_sighting_changes_the_table_and_the_elements_as_one_step(user, tab, qtbot):
    session, canvas = tab.session, tab.canvas
    document, view, start = session.document, canvas.view, marker(tab, 2)
    el_deg, sizes_km = float(cell(user, 1, "el_deg")), [user.element("a_km", "Gauss")]

    qtbot.mousePress(canvas, LEFT, pos=start)
    for down in (4, 6, 8):
        with qtbot.waitSignal(session.shown):
            qtbot.mouseMove(canvas, start + QPoint(0, down))
            assert marker(tab, 2) == start + QPoint(0, down)
        user.wait()
        sizes_km.append(user.element("a_km", "Gauss"))
    scale = canvas.dragging.lens.view.scale
    qtbot.mouseRelease(canvas, LEFT, pos=start + QPoint(0, 9))
    user.wait()

    assert len(set(sizes_km)) == 4
    assert canvas.view == view
    assert (marker(tab, 2) - start).manhattanLength() <= 1
    fall_deg = el_deg - float(cell(user, 1, "el_deg"))
    assert fall_deg == pytest.approx(np.degrees(9 / scale), rel=0.4)
    session.undo()
    user.wait()
    assert session.document is document
    assert user.element("a_km", "Gauss") == sizes_km[0]


@pytest.mark.parametrize("example", ["azel-pass", "radec-textbook", "geostationary"])
def test_a_drag_changes_the_orbit_smoothly_in_any_direction(user, tab, qtbot, example):
    open_example(user, example)
    start, size_km, changes = marker(tab, 2), user.element("a_km", "Gauss"), []
    qtbot.mousePress(tab.canvas, LEFT, pos=start)
    for step in (QPoint(28, 0), QPoint(0, 28), QPoint(-28, 0), QPoint(0, -28)):
        with qtbot.waitSignal(tab.session.shown):
            qtbot.mouseMove(tab.canvas, start + step)
        user.wait()
        assert marker(tab, 2) == start + step
        changes.append(abs(user.element("a_km", "Gauss") / size_km - 1))
    qtbot.mouseRelease(tab.canvas, LEFT, pos=start)
    # By the vis-viva equation, 28 times 0.05% in r and v is some 4% in a.
    assert 0.01 < max(changes) < 0.07


def test_moves_wait_for_the_solver_and_the_last_is_always_sent(user, tab, qtbot):
    edits, start = [], marker(tab, 1)
    tab.session.edited.connect(lambda: edits.append(None))
    qtbot.mousePress(tab.canvas, LEFT, Qt.KeyboardModifier.ShiftModifier, pos=start)
    for right in range(5, 25):
        qtbot.mouseMove(tab.canvas, start + QPoint(right, 0))
    qtbot.mouseRelease(tab.canvas, LEFT, pos=start + QPoint(24, 0))
    assert len(edits) <= 4
    user.wait()
    assert (marker(tab, 1) - start - QPoint(24, 0)).manhattanLength() <= 1


def test_escape_cancels_a_drag(user, tab, qtbot):
    document, start = tab.session.document, marker(tab, 3)
    qtbot.mousePress(tab.canvas, LEFT, pos=start)
    qtbot.mouseMove(tab.canvas, start + QPoint(20, 20))
    user.wait()
    qtbot.keyClick(tab.canvas, Qt.Key.Key_Escape)
    qtbot.mouseMove(tab.canvas, start + QPoint(30, 30))
    qtbot.mouseRelease(tab.canvas, LEFT, pos=start + QPoint(30, 30))
    user.wait()
    assert tab.session.document is document
    assert marker(tab, 3) == start


def test_a_click_selects_the_row_and_the_arrows_then_nudge_it(user, tab, qtbot):
    document, start = tab.session.document, marker(tab, 2)
    shift = Qt.KeyboardModifier.ShiftModifier
    with qtbot.waitSignal(tab.canvas.row_clicked) as clicked:
        qtbot.mouseClick(tab.canvas, LEFT, shift, pos=start + QPoint(2, 1))
    assert clicked.args == [2, shift]
    qtbot.keyRelease(tab.canvas, Qt.Key.Key_Shift)
    qtbot.mouseClick(tab.canvas, LEFT, pos=start)
    assert user.table.selected_rows() == [1]
    assert tab.session.document is document

    for _ in range(5):
        qtbot.keyPress(tab.canvas, Qt.Key.Key_Up)
    user.wait()
    assert (marker(tab, 2) - start - QPoint(0, -5)).manhattanLength() <= 1
    qtbot.keyRelease(tab.canvas, Qt.Key.Key_Up)
    assert 0 < float(cell(user, 1, "el_deg")) - 71.6705 < 0.02


def test_the_view_stays_where_it_is_put_until_another_document(user, tab, qtbot):
    canvas, fitted, start = tab.canvas, tab.canvas.view, marker(tab, 2)
    turn_wheel(canvas, start, 3)
    qtbot.mousePress(canvas, LEFT, pos=QPoint(300, 380))
    qtbot.mouseMove(canvas, QPoint(330, 370))
    qtbot.mouseRelease(canvas, LEFT, pos=QPoint(330, 370))
    placed = canvas.view
    assert placed.scale > 2 * fitted.scale
    assert not tab.session.dirty
    qtbot.mouseDClick(canvas, LEFT, pos=QPoint(300, 380))
    assert canvas.view == fitted

    qtbot.keyClick(canvas, Qt.Key.Key_Plus)
    placed = canvas.view
    user.type(0, "el_deg", "30")
    assert canvas.view == placed
    open_example(user, "geostationary")
    assert tab.grids.value is Grid.EQUATOR
    assert all(canvas.rect().contains(marker(tab, number)) for number in (1, 2, 3))


def test_every_coinciding_path_is_seen(tab):
    image = tab.canvas.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    pixels = np.frombuffer(image.constBits(), np.uint32)
    for column in tab.session.columns():
        assert np.count_nonzero(pixels == QColor(column.colour).rgb()) > 150


def test_rejected_and_unticked_rows_are_told_apart(user, tab):
    open_example(user, "two-nights")
    tab.session.edit(tab.session.sheet.with_used([9], False).with_settings(triple=(1, 4, 7)))
    user.wait()
    sightings = tab.canvas.sky.sightings
    uses = [sightings.use[sightings.index_of(number)] for number in (4, 13, 5, 10)]
    assert uses == [Use.ONE_OF_THREE, Use.USED, Use.REJECTED, Use.UNTICKED]

    tab.session.edit(tab.session.sheet.with_used(range(14), False))
    user.wait()
    assert tab.canvas.sky.sightings.use.tolist() == [Use.UNTICKED] * 14


@pytest.mark.slow
def test_no_label_overlaps_or_is_clipped_in_any_example(user, tab):
    canvas = tab.canvas
    for path in examples():
        open_example(user, path.name)
        user.window.workspace.open("sky")
        user.wait()
        tab.resize(440, 220)
        canvas.grab()
        if not tab.isVisible():
            assert not tab.session.comparison.track.has["angles"].any()
            continue
        for grid in ("Horizon", "RA/Dec"):
            user.choose(tab.grids, grid)
            for notches in (0, -60, 25, 60):
                turn_wheel(canvas, marker(tab, 1), notches)
                canvas.grab()
                texts = [box for box in canvas.taken if box.height() > 10]
                assert all(canvas.rect().toRectF().contains(box) for box in texts)
                assert not any(a.intersects(b) for a, b in combinations(texts, 2))


def test_a_hidden_tab_does_no_work_and_an_empty_one_says_why(user, tab):
    sky = tab.canvas.sky
    tab.hide()
    user.window.files.new()
    user.wait()
    assert tab.canvas.sky is sky
    tab.show()
    assert tab.canvas.sky is None
    assert "Sightings appear here" in tab.canvas.message


def test_a_lone_path_is_bold_where_the_sighting_is(user, tab):
    open_example(user, "radar-vectors")
    (column,) = tab.session.columns()
    image, beside = tab.canvas.grab().toImage(), marker(tab, 1) - QPoint(12, 0)
    across = [image.pixelColor(beside + QPoint(0, down)) for down in range(-3, 4)]
    assert QColor(column.colour) in across


def test_a_dragged_orbit_is_drawn_before_the_search_has_ended(user):
    open_example(user, "azel-pass")
    session, canvas, drawn = user.window.session, user.window.sky.canvas, []

    def note():
        is_current = user.window.orbits.view.scene.track is session.comparison.track
        drawn.append((bool(session.comparison.pending), is_current))

    session.shown.connect(note)
    canvas.dragging.begin(canvas.sky, 2)
    moved = canvas.sky.directions[1] + [0, 0, 1e-3]
    canvas.dragging.move(moved / np.linalg.norm(moved), 1e-6)
    user.wait()
    canvas.dragging.release()
    assert drawn[0] == (True, True)


def test_a_pass_is_drawn_on_the_whole_sky_with_north_up_and_east_to_the_left(user, qtbot):
    open_example(user, "two-nights")
    user.menu("View", "Passes")
    tab, chart = user.window.passes, user.window.passes.chart
    row = max(k for k, one in enumerate(tab.found) if one.visible)
    tab.table.selectRow(row)
    whole_sky, visible = chart.view, tab.found[row].visible
    compass = whole_sky.pixels(sez_direction(np.radians([0, 90, 180, 270]), np.zeros(4)))
    assert whole_sky.shows(compass, -10).all()
    ways = np.sign((compass - whole_sky.centre).round())
    assert ways.tolist() == [[0, -1], [-1, 0], [0, 1], [1, 0]]

    middle = whole_sky.pixels(sez_direction(*np.radians([visible.az_deg[40], visible.el_deg[40]])))
    colour = chart.grab().toImage().pixelColor(*middle.astype(int).tolist())
    assert colour.red() > 2 * colour.blue()

    turn_wheel(chart, QPointF(*middle), 3)
    assert chart.view.scale > 2 * whole_sky.scale
    qtbot.keyClick(chart, Qt.Key.Key_Home)
    assert chart.view == whole_sky


def test_vega_is_painted_where_it_stands_at_a_culmination(user):
    open_example(user, "two-nights")
    user.menu("View", "Passes")
    tab, warsaw = user.window.passes, wgs84.latlon(52.23, 21.012)
    for row in (1, 2):
        tab.table.selectRow(row)
        time = tab.found[row].culmination.iso()
        vega = tab.chart.view.pixels(skyfield_star(*BRIGHT[0], time, warsaw))
        painted = tab.chart.grab().toImage().pixelColor(*vega.astype(int).tolist())
        assert painted.red() > 120


def test_the_view_takes_in_rows_as_they_are_typed(user, tab):
    rows, canvas = tab.session.sheet.rows, tab.canvas
    tab.session.edit(replace(tab.session.sheet, rows=rows[:1]))
    user.wait()
    canvas.fit()
    for index, cells in ((1, "03:36:20\t212.5\t27"), (2, "03:44:00\t48.7660\t21.2395")):
        user.type(index, "time", f"2025-03-04 {cells}")
        pixels = np.array([canvas.pixel_of(number + 1) for number in range(index + 1)])
        assert canvas.view.shows(pixels).all()
        assert (np.ptp(pixels, axis=0) / canvas.view.size).max() > 0.5
