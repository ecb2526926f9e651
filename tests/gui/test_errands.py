"""Three errands, from start to end."""

import pypdf
import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QLineEdit
from skyfield.api import EarthSatellite

from ordet.gui.input.station_dialog import StationDialog
from ordet.gui.parts.colours import AMBER, GREEN
from tests.support import skyfield, skyfield_passes, skyfield_rows

pytestmark = pytest.mark.slow  # each goes through a whole piece of work in the window


def test_a_teacher_shows_why_close_sightings_give_a_poor_orbit(user):
    small = QApplication.font().pointSizeF()
    user.menu("View", "Presentation")
    assert QApplication.font().pointSizeF() > 1.3 * small
    user.menu("Tools", "Simulator")
    wide = abs(user.element("a_km", "Gauss") - user.element("a_km", "Truth"))
    assert user.window.verdict.colour == GREEN
    for _ in range(5):
        user.qtbot.keyClick(user.window.simulator.sliders["spacing"], Qt.Key.Key_PageDown)
    user.menu("View", "Uncertainty")
    assert user.window.verdict.colour == AMBER
    assert "would fix it" in user.verdict
    assert (
        user.element("a_km", "Gauss")
        == user.element("a_km", "Gibbs")
        == user.element("a_km", "Lambert")
    )
    assert abs(user.element("a_km", "Gauss") - user.element("a_km", "Truth")) > 10 * wide
    assert len(user.window.orbits.view.scene.at(0.0).curves) > 24
    user.qtbot.keyClick(user.window, Qt.Key.Key_Escape)
    assert QApplication.font().pointSizeF() == small


def test_a_student_finds_a_slip_in_the_steps_and_hands_in_the_pdf(user, tmp_path):
    inputs = user.window.inputs
    user.form("Range and angles")
    user.form("SEZ vectors")
    user.choose(inputs.units, "DU")
    user.site("33.7718", "84.395", "0")  # the slip: Atlanta is west
    user.tick(inputs.extras, "Assumptions")
    user.choose(user.window.findChild(type(inputs.form), "model"), "spherical")
    row = "2020-09-19 01:15\t-0.11826\t-0.080977\t0.05515\t-0.513194\t0.776045\t0.001608"
    user.type(0, "time", row)
    user.fill(inputs.findChild(QLineEdit, "after_s"), "2700")
    user.menu("View", "Steps")
    assert "84.395000°" in user.window.steps.page.toPlainText()
    assert "244.709" not in user.window.steps.page.toPlainText()
    user.fill(inputs.site.fields[1], "84.395 W")
    assert all(
        words in user.window.steps.page.toPlainText()
        for words in ("-84.395000°", "244.709", "DU/TU")
    )
    user.window.exports.report("pdf", tmp_path / "homework.pdf")
    user.wait()
    pages = pypdf.PdfReader(tmp_path / "homework.pdf").pages
    text = " ".join(page.extract_text() for page in pages)
    assert all(words in text for words in ("S (DU)", "51.263", "Kepler's problem"))


def iod_line(row):
    ra = round(row["ra_deg"] / 15 * 60000)
    dec = round(abs(row["dec_deg"]) * 6000)
    sign = "-" if row["dec_deg"] < 0 else "+"
    angles = f"{ra // 60000:02d}{ra % 60000:05d}{sign}{dec // 6000:02d}{dec % 6000:04d}"
    return f"90001 24 001A   9001 G {''.join(filter(str.isdigit, row['time']))} 17 25 {angles} 57\n"


def drop(user, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    for kind in (QDragEnterEvent, QDropEvent):
        held = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
        event = kind(QPoint(600, 200), Qt.DropAction.CopyAction, data, *held)
        QApplication.sendEvent(user.window, event)
    user.wait()


def test_an_analyst_goes_from_a_file_to_a_tle(new_user, tmp_path):
    user = new_user()
    rows = skyfield_rows([1, 2, 3], 8, noise_arcsec=15)
    rows[3]["dec_deg"] += 0.3
    (report := tmp_path / "last night.txt").write_text("".join(map(iod_line, rows)))
    drop(user, report)
    dialog = user.dialog(StationDialog)
    for field, text in zip(dialog.bars["9001"].fields, ("48", "11", "500"), strict=True):
        user.fill(field, text)
    dialog.accept()
    user.wait()
    assert "rejects row 4" in user.verdict

    assert user.window.inputs.passes.count() == 4
    user.choose(user.window.inputs.passes, rows[8]["time"][11:16])
    assert user.window.session.comparison.track.numbers == tuple(range(9, 17))
    user.choose(user.window.inputs.passes, "All")
    user.menu("View", "All Methods")
    assert user.element("i_deg", "Gooding") == pytest.approx(
        user.element("i_deg", "Least squares"), abs=0.2
    )
    user.table.selectRow(3)
    user.menu("Edit", "Leave Out")
    assert "The fit to 23 rows" in user.verdict
    assert user.window.files.save_as(tmp_path / "work.ordet")

    again = new_user()
    again.menu("File", "Open Recent", "work.ordet")
    assert again.verdict == user.verdict
    again.menu("Edit", "Copy TLE")
    scale, truth, _ = skyfield()
    mine = EarthSatellite(*QApplication.clipboard().text().splitlines(), ts=scale)
    assert (mine.model.satnum, (mine - truth).at(skyfield_passes()[5][1]).distance().km < 10) == (
        90001,
        True,
    )
    drop(again, report)  # the station is remembered
    assert "rejects row 4" in again.verdict
