"""Each way in which the window once lost work."""

import os
import threading
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMessageBox

import ordet
from ordet.adapter import run
from ordet.formats.documents import document
from ordet.gui.app import Launch, open_first_document, report_exception
from ordet.gui.shell import exports, files
from ordet.gui.state import store
from tests.support import TLE

Button = QMessageBox.StandardButton
TYPED = "213.25"


@pytest.fixture
def observations(tmp_path):
    (tle := tmp_path / "known.tle").write_text("\n".join(TLE))
    ordet.simulate(tle=tle, site=(48, 11, 500), count=5, output=tmp_path / "mine.csv")
    return tmp_path / "mine.csv"


@pytest.fixture
def slow_disk(monkeypatch):
    """Hold up the reading of files until the event is set."""
    go_on, real = threading.Event(), files.open_file
    monkeypatch.setattr(files, "open_file", lambda *given: go_on.wait(20) and real(*given))
    yield go_on
    go_on.set()


def type_now(user, text=TYPED):
    session = user.window.session
    session.edit(session.sheet.with_cells([(0, "az_deg", text)]))


def typed(user):
    return user.window.session.sheet.rows[0].text("az_deg")


def answer(user, button):
    """Click a button of the next message box, and return a list that then holds its text."""
    asked = []

    def look():
        boxes = [one for one in user.window.findChildren(QMessageBox) if one.isVisible()]
        if not boxes:
            return QTimer.singleShot(10, user.window, look)
        asked.append(boxes[0].text())
        return boxes[0].button(button).click()

    QTimer.singleShot(0, user.window, look)
    return asked


def crash(user):
    recovery = user.window.files.recovery
    recovery.keep(wait=True)
    recovery._timer.stop()
    recovery._lock.unlock()


def recover(user):
    user.window.files.offer_recovery()
    user.dialog(QMessageBox).button(Button.Open).click()


def test_a_file_that_is_still_loading_does_not_replace_recovered_work(
    new_user, observations, slow_disk
):
    first, second = new_user(), new_user()
    type_now(first)
    crash(first)
    second.window.files.open(observations)
    recover(second)
    slow_disk.set()
    second.window.files.reader.finish()
    second.window.files.recovery.keep(wait=True)
    assert typed(second) == TYPED
    assert TYPED in second.window.files.recovery.path.read_text()


@pytest.mark.parametrize(("button", "kept"), [(Button.Cancel, True), (Button.Discard, False)])
def test_edits_typed_during_a_load_are_asked_about(user, observations, slow_disk, button, kept):
    user.window.files.open(observations)
    type_now(user)
    asked = answer(user, button)
    slow_disk.set()
    user.wait()
    assert "mine.csv" in asked[0]
    assert (typed(user) == TYPED) == kept


def test_no_export_or_save_replaces_an_input(user, observations, tmp_path, monkeypatch):
    window, tle = user.window, tmp_path / "known.tle"
    before = observations.read_bytes(), tle.read_bytes()
    window.files.open(observations)
    user.wait()
    window.files.load_tle(as_start=False, path=tle)
    user.wait()
    (link := tmp_path / "link.csv").symlink_to(observations)
    for kind, path in (("csv", observations), ("csv", link), ("tle", tle)):
        window.exports.orbit(kind, path)
        user.wait()
        assert "is an input" in user.dialog(QMessageBox).text()
        user.dialog(QMessageBox).close()
    assert not window.files.save_as(observations)
    assert (observations.read_bytes(), tle.read_bytes()) == before

    suggested = []
    monkeypatch.setattr(exports, "ask_save_path", lambda _parent, name: suggested.append(name))
    window.exports.orbit("csv")
    assert suggested == ["mine-orbit.csv"]


def test_a_read_only_document_stays_as_it_is(user, tmp_path):
    user.window.files.save_as(path := tmp_path / "work.ordet")
    path.chmod(0o444)
    type_now(user)
    assert not user.window.files.save()
    assert "read-only" in user.dialog(QMessageBox).text()
    assert user.window.session.dirty
    assert TYPED not in path.read_text()


@pytest.mark.parametrize(("button", "on_disk"), [(Button.Cancel, "111.5"), (Button.Yes, TYPED)])
def test_a_second_window_notices_the_save_of_the_first(new_user, tmp_path, button, on_disk):
    first, second = new_user(), new_user()
    first.window.files.save_as(path := tmp_path / "work.ordet")
    second.window.files.open(path)
    second.wait()
    for text in ("110.5", "111.5"):  # A window's own saves are no change on disk.
        type_now(first, text)
        assert first.window.files.save()
    type_now(second)
    asked = answer(second, button)
    assert second.window.files.save() == (button == Button.Yes)
    assert "changed on disk" in asked[0]
    assert on_disk in path.read_text()


def test_exports_in_quick_succession_are_all_written_even_on_closing(user, observations, tmp_path):
    user.window.files.open(observations)
    user.wait()
    paths = [tmp_path / f"out.{kind}" for kind in ("pdf", "opm", "tle")]
    user.window.exports.report("pdf", paths[0])
    user.window.exports.orbit("opm", paths[1])
    user.window.exports.orbit("tle", paths[2])
    assert user.window.close()
    assert [path.read_bytes()[:2] for path in paths] == [b"%P", b"CC", b"1 "]


def test_a_document_too_large_to_open_is_not_saved(user, tmp_path, monkeypatch):
    monkeypatch.setattr(document, "MOST_DOCUMENT_BYTES", 100)
    type_now(user)
    path = tmp_path / "work.ordet"
    assert not user.window.files.save_as(path)
    assert "too large" in user.dialog(QMessageBox).text()
    assert (path.exists(), user.window.session.dirty) == (False, True)


def test_a_recovered_document_keeps_its_path(new_user, tmp_path):
    first, second = new_user(), new_user()
    first.window.files.save_as(path := tmp_path / "work.ordet")
    type_now(first)
    crash(first)
    recover(second)
    assert second.window.session.path == path
    assert second.window.files.save()
    assert TYPED in path.read_text()


def test_the_window_starts_though_the_last_folder_is_unreadable(user, tmp_path, monkeypatch):
    store.remember_document(last := tmp_path / "locked" / "work.ordet")
    real = os.stat

    def stat(path, **more):
        if Path(path) == last:
            raise PermissionError(13, "Permission denied")
        return real(path, **more)

    monkeypatch.setattr(os, "stat", stat)
    user.window.files.new()
    open_first_document(user.window, Launch(None, {}, None, None, None, "free", 1))
    user.wait()
    assert user.window.session.chosen


def test_a_lack_of_memory_is_no_bug(user, monkeypatch, capsys):
    def starved(*_given):
        raise MemoryError

    monkeypatch.setattr(run, "prepare", starved)
    user.type(0, "az_deg", TYPED)
    assert "not enough memory" in user.verdict
    report_exception(user.window, MemoryError, MemoryError(), None)
    assert user.dialog(QMessageBox).text().startswith("There is not enough memory")
    assert capsys.readouterr().err == ""
