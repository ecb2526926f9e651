"""Help > Manual, the links into it, and the paths of its first page."""

import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QApplication, QMessageBox

from benchmarks import pictures
from ordet.gui.input.station_dialog import StationDialog
from ordet.gui.parts.colours import GREEN
from tests.gui.hands import LEFT, click_item, focus, keys


def at_the_top(user):
    """The page on show, and its first line in view."""
    manual = user.window.dialogs["manual"]
    assert manual.isVisible()
    user.wait()
    line = manual.page.cursorForPosition(QPoint(30, 8)).block().text()
    return manual.contents.currentItem().text(), line


def test_it_opens_on_the_first_orbit_and_every_picture_fits_the_page(user):
    user.menu("Help", "Manual")
    assert at_the_top(user) == ("Your first orbit", "Your first orbit")
    manual = user.window.dialogs["manual"]
    for name, count in (("first-orbit.md", 5), ("methods.md", 4)):
        manual.turn_to(name)
        for width in (700, 1100):
            manual.resize(width, 600)
            user.qtbot.wait(30)
            document = manual.page.document()
            formats = [one for one in document.allFormats() if one.isImageFormat()]
            urls = [QUrl(one.toImageFormat().name()) for one in formats]
            images = [document.resource(QTextDocument.ResourceType.ImageResource, u) for u in urls]
            assert len(images) == count
            assert all(400 < one.width() < manual.page.viewport().width() for one in images)


def test_a_link_goes_to_its_heading_and_back(user):
    manual = user.window.show_dialog("manual")
    manual.page.setSource(QUrl("#a-nights-sightings"))
    assert at_the_top(user) == ("Your first orbit", "A night's sightings")
    manual.page.setSource(QUrl("window.md#the-likeliest-orbit"))
    assert at_the_top(user) == ("The window", "The likeliest orbit")
    user.click(manual.back)
    assert at_the_top(user) == ("Your first orbit", "A night's sightings")


def test_the_verdict_links_each_warning_to_its_place(user):
    links = user.window.verdict.links
    assert not links.isVisible()
    user.menu("Examples", "Two orbits")
    assert "ambiguous" in links.codes
    user.menu("Examples", "A cloud")
    x = links.fontMetrics().horizontalAdvance("What to do about: poorly")
    user.qtbot.mouseClick(links, LEFT, pos=QPoint(x, links.height() // 2))
    assert at_the_top(user) == ("Warnings", "poorly-determined")


def test_a_code_from_a_document_stays_text(user):
    links, code = user.window.verdict.links, '"><img src=x><b>'
    links.show_codes([code])
    shown = QTextDocument()
    shown.setHtml(links.text())
    assert shown.toPlainText().endswith(code)


def test_a_failed_method_s_column_leads_to_its_code(user):
    user.menu("Examples", "162° arc")
    user.menu("View", "All Methods")
    tab = user.window.elements
    k = [one.title for one in tab.columns].index("Herrick-Gibbs")
    click_item(user, tab.table, tab.table.model().index(0, k))
    assert at_the_top(user) == ("Warnings", "not-converged")


def test_the_compare_tab_links_its_refusal(user):
    user.menu("Examples", "elements from a state")
    user.menu("View", "Compare")
    assert user.window.compare.links.codes == ["not-enough-data"]


def test_a_refused_file_offers_help(user, tmp_path):
    user.window.files.open(tmp_path / "absent.csv")
    user.wait()
    user.click(user.dialog(QMessageBox).button(QMessageBox.StandardButton.Help))
    assert at_the_top(user) == ("Warnings", "bad-input")


def test_the_homework_path_gives_the_book_s_orbit(user):
    assert next(pictures.homework(user.window))
    user.menu("View", "Elements")
    found = [user.element(key, "Gauss") for key in ("a_km", "e", "i_deg")]
    assert found == pytest.approx([10_000, 0.1, 30], rel=1e-3)


def test_the_night_s_path_gives_the_orbit_that_was_simulated(user):
    assert next(pictures.night(user.window))
    assert user.window.verdict.colour == GREEN
    user.menu("Edit", "Copy TLE")
    fields = QApplication.clipboard().text().splitlines()[-1]
    assert float(fields[8:16]) == pytest.approx(63.4, abs=0.02)
    assert float(fields[52:63]) == pytest.approx(13.4, abs=0.001)


def test_a_station_is_typed_at_once_and_a_half_typed_place_is_not_lost(user):
    dialog = StationDialog(user.window, ["9001", "9002"], {})
    dialog.open()
    assert dialog.focusWidget() is dialog.bars["9001"].fields[0]
    focus(user, dialog.focusWidget())
    for typed, why in (("48", "needs a longitude"), ("\t500", "longitude:")):
        keys(user, typed)
        user.qtbot.keyClick(dialog, Qt.Key.Key_Return)
        assert dialog.isVisible()
        assert why in dialog.note.text()
    user.fill(dialog.bars["9001"].fields[1], "11")
    user.qtbot.keyClick(dialog, Qt.Key.Key_Return)
    assert not dialog.isVisible()
    assert list(dialog.stations()) == ["9001"]
