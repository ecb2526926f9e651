"""Finding one object among many, and the stations that the command line shares."""

import json

import pytest
from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QApplication

import ordet
from ordet.formats.saved_stations import saved_stations
from ordet.gui.state import store
from tests.formats.samples import OMM_FIELDS, omm_json

INCLINATIONS = {"HERON 1": 50, "HERON 12": 60, "<b>EGRET</b> (A)": 70}


@pytest.fixture
def picker(user, tmp_path):
    entries = [
        OMM_FIELDS | {"OBJECT_NAME": name, "NORAD_CAT_ID": f"7995000{i}", "INCLINATION": str(i)}
        for name, i in INCLINATIONS.items()
    ]
    (path := tmp_path / "catalogue.json").write_text(omm_json(*entries))
    user.window.files.open(path, {"object": "heron 12"})
    user.wait()
    return user.window.inputs.objects


def search(user, picker, text):
    picker.lineEdit().selectAll()
    user.qtbot.keyClicks(picker, text)


def press(user, picker, key):
    user.qtbot.keyClick(QApplication.activePopupWidget() or picker, key)
    user.wait()


def inclination(user):
    return round(user.window.session.comparison.best.elements.i_deg)


def test_the_object_that_was_asked_for_is_shown_by_number_and_name(user, picker):
    assert (picker.isVisible(), picker.count()) == (True, 3)
    assert (picker.currentText(), inclination(user)) == ("799500060 HERON 12", 60)


@pytest.mark.parametrize(("text", "i_deg"), [("egret", 70), ("heron 1", 50), ("799500070", 70)])
def test_a_name_or_a_number_picks_its_object(user, picker, text, i_deg):
    search(user, picker, text)
    press(user, picker, Qt.Key.Key_Return)
    assert (inclination(user), picker.currentText()[:9]) == (i_deg, f"7995000{i_deg}")
    user.menu("Edit", "Undo")
    assert (inclination(user), picker.currentText()) == (60, "799500060 HERON 12")


def test_typing_lists_the_matches_to_pick_from(user, picker):
    search(user, picker, "ron")
    assert picker.search.completionCount() == 2
    press(user, picker, Qt.Key.Key_Down)
    press(user, picker, Qt.Key.Key_Return)
    assert inclination(user) == 50


@pytest.mark.parametrize(("text", "words"), [("stork", "No object"), ("heron", "2 objects")])
def test_a_search_with_no_one_answer_says_so_and_changes_nothing(user, picker, text, words):
    search(user, picker, text)
    press(user, picker, Qt.Key.Key_Return)
    assert (words in picker.problem, inclination(user)) == (True, 60)


def test_stations_from_an_earlier_version_reach_the_command_line(user):
    QSettings().setValue("stations", json.dumps({"9001": [48, 11, 500, "Roof"]}))
    store.share_stations()
    store.remember_stations({"9002": ordet.Site(1, 2)})
    assert saved_stations() == {"9001": ordet.Site(48, 11, 500, "Roof"), "9002": ordet.Site(1, 2)}
    assert store.known_stations() == saved_stations()
