import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit

from ordet.gui.input.mapping_dialog import MappingDialog
from ordet.gui.state.background import Background

CLASSIC = ("Gauss", "Gibbs", "Lambert")


def test_from_angles_the_three_methods_agree(user):
    assert [one.title for one in user.window.elements.columns] == [*CLASSIC, "Gauss series"]
    for title in CLASSIC:
        assert user.element("a_km", title) == pytest.approx((6378.137 + 900) / 0.88, abs=1)
    assert "well determined" in user.verdict


def test_typing_ra_dec_as_curtis_gives_it(user):
    user.form("RA and Dec")
    user.choose(user.window.inputs.clock, "sidereal")
    user.site("40 N", "0", "1000")
    rows = [
        "0\t44.5065\t43.5365\t-8.78334",
        "118.104\t45\t3h 37m 40.70s\t-12.0739",
        "237.577\t45.4992\t64.3178\t-15:06:19.4",
    ]
    user.type(0, "t_s", "\t".join(rows))
    for title in CLASSIC:
        assert (user.element("a_km", title), user.element("i_deg", title)) == pytest.approx(
            (10000, 30), rel=2e-3
        )


def test_typing_az_el_at_a_listed_site(user):
    rows = [
        [row.text(name) for name in user.window.session.sheet.columns]
        for row in user.window.session.sheet.rows
    ]
    user.new("angle observations")
    user.form("Azimuth")
    user.choose(user.window.inputs.site.places, "Tokyo")
    user.type(0, "time", "\t".join(cell for row in rows for cell in row))
    assert user.element("i_deg", "Gauss") != pytest.approx(51.6, abs=0.1)
    user.choose(user.window.inputs.site.places, "Cairo")
    assert user.element("i_deg", "Gauss") == pytest.approx(51.6, abs=1e-3)


def test_typing_a_radar_row_with_rates_and_sidereal_time_by_hand(user):
    inputs = user.window.inputs
    user.form("Range and angles")
    user.form("angles and rates")
    user.site("60", "100", "0")
    user.type(0, "time", "1970-01-01 00:00\t2551\t90\t30\t0\t0.113\t0.05651")
    user.tick(inputs.extras, "by hand")
    user.fill(inputs.findChild(QLineEdit, "epoch"), "1 Jan 1970")
    user.fill(inputs.findChild(QLineEdit, "gst_deg"), "200")
    assert [user.element(f"r_km {k}", "Site-track") for k in range(3)] == pytest.approx(
        [3830.68, -2216.47, 6605.09], abs=0.1
    )


def test_typing_two_positions_and_choosing_a_direction(user):
    user.form("Positions")
    user.type(0, "t_s", "0\t5000\t10000\t2100\t3600\t-14600\t2500\t7000")
    user.choose(user.window.inputs.transfer.direction, "Prograde")
    assert user.element("v_km_s 0", "Lambert") == pytest.approx(-5.9925, abs=1e-4)
    user.choose(user.window.inputs.transfer.direction, "Retrograde")
    assert user.element("i_deg", "Lambert") == pytest.approx(180 - 30.19, abs=0.01)


def test_typing_a_state_and_changing_its_units(user):
    user.form("Position and velocity")
    user.type(0, "x_km", "-6045\t-3490\t2500\t-3.457\t6.618\t2.533")
    assert user.element("a_km", "State") == pytest.approx(8788.1, abs=0.1)
    user.choose(user.window.inputs.units, "DU")
    assert user.element("a_km", "State") == pytest.approx(8788.1 / 6378.137, abs=1e-4)
    user.form("Azimuth")
    user.wait()
    assert "well determined" in user.verdict


def test_a_bad_cell_is_marked_says_why_and_is_undone(user):
    user.type(1, "el_deg", "95")
    cell = user.table.table.cell(1, "el_deg")
    assert "between -90 and 90" in cell.data(Qt.ItemDataRole.ToolTipRole)
    assert cell.data(Qt.ItemDataRole.BackgroundRole) is not None
    assert "Row 2" in user.verdict
    user.menu("Edit", "Undo")
    assert "well determined" in user.verdict
    assert not user.window.session.dirty
    user.menu("Edit", "Redo")
    assert cell.data() == "95"


def test_enter_takes_the_cell_and_moves_down(user):
    user.table.setCurrentIndex(cell := user.table.table.cell(0, "az_deg"))
    user.qtbot.keyClick(user.table, "2")
    user.qtbot.keyClick(user.table.indexWidget(cell), Qt.Key.Key_Return)
    user.qtbot.waitUntil(lambda: user.table.currentIndex().row() == 1)
    assert cell.data() == "2"


def test_a_slip_in_the_site_shows_no_orbit_for_the_old_site(user):
    user.fill(latitude := user.window.inputs.site.fields[0], "130")
    assert (
        "between -90 and 90" in latitude.problem,
        latitude.text(),
        user.window.session.comparison,
    ) == (True, "130", None)


def test_adding_removing_and_leaving_out_rows(user):
    user.table.selectRow(0)
    user.menu("Edit", "Add Row")
    assert (len(user.window.session.sheet.rows), user.window.session.comparison.track.numbers) == (
        4,
        (1, 3, 4),
    )
    user.menu("Edit", "Remove Rows")
    tick = user.table.visualRect(user.table.table.index(2, 0)).center()
    user.qtbot.mouseClick(user.table.viewport(), Qt.MouseButton.LeftButton, pos=tick)
    user.wait()
    assert user.window.session.comparison.track.numbers == (1, 2)


def test_pasting_cells_and_pasting_a_table_with_a_header(user):
    user.form("Positions")
    user.table.setCurrentIndex(user.table.table.cell(0, "x_km"))
    user.paste("-294,32\t4265,1\t5986,7\r\n-1365,5\t3637,6\t6346,8\r\n-2940,3\t2473,7\t6555,8\r\n")
    assert user.element("a_km", "Gibbs") == pytest.approx(8000, abs=3)
    user.paste("X (km);Y (km);Z (km);vx [m/s];vy [m/s];vz [m/s]\n-6045;-3490;2500;-3457;6618;2533")
    assert user.element("a_km", "State") == pytest.approx(8788.1, abs=0.1)
    user.window.elements.copy()
    assert "8788.08" in QApplication.clipboard().text().splitlines()[2].split("\t")[1]


def test_a_block_pasted_while_a_cell_is_open_fills_the_table(user):
    user.form("Positions")
    user.table.setCurrentIndex(cell := user.table.table.cell(0, "t_s"))
    user.table.edit(cell)
    QApplication.clipboard().setText("0\t5000\t10000\t2100\n3600\t-14600\t2500\t7000")
    editor = user.table.indexWidget(cell)
    user.qtbot.keyClick(editor, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert user.window.session.sheet.rows[1].text("x_km") == "-14600"


def test_unknown_columns_are_mapped_in_a_dialog(user):
    user.paste("Tag,Ost,Nord,Hoch\n0,5000,10000,2100\n3600,-14600,2500,7000")
    dialog = user.dialog(MappingDialog)
    meanings = ("Time (s)", "x (km)", "y (km)", "z (km)")
    for choice, meaning in zip(dialog.choices, meanings, strict=True):
        choice.setCurrentText(meaning)
        choice.activated.emit(0)
    assert "x (km) = 5000" in dialog.preview.text()
    dialog.accept()
    user.wait()
    assert user.element("r_km 1", "Lambert") == 10000


def test_a_name_from_a_file_is_never_markup(user):
    user.paste("object,x_km,y_km,z_km,<b>x</b>\n<img src=a>,7000,0,0,1")
    assert "<b>x</b>" in user.verdict
    assert all(
        one.textFormat() == Qt.TextFormat.PlainText
        for one in user.window.findChildren(QLabel)
        if "<b>" in one.text() or "<img" in one.text()
    )


def test_a_late_result_never_replaces_a_newer_one(user):
    jobs = Background(user.window)
    results = []
    started = threading.Event()
    go = threading.Event()
    jobs.done.connect(results.append)
    jobs.start(lambda _job: (started.set(), go.wait(), "old")[-1])
    started.wait()
    jobs.start(lambda _job: "new")
    go.set()
    user.wait()
    assert results == ["new"]


def test_the_longest_row_number_has_room(user):
    session, titles = user.window.session, user.table.verticalHeader()
    session.edit(session.sheet.with_cells([(12_344, "time", "")]))
    user.wait()
    assert titles.width() > titles.fontMetrics().horizontalAdvance("12345")
