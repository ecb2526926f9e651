import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMessageBox

from ordet.gui.app import report_exception
from ordet.gui.shell.export_dialog import ExportDialog
from ordet.gui.state import store

Button = QMessageBox.StandardButton


@pytest.mark.parametrize(("answer", "closes"), [(Button.Cancel, False), (Button.Discard, True)])
def test_unsaved_work_is_asked_about(user, answer, closes):
    user.type(0, "az_deg", "213")
    QTimer.singleShot(0, lambda: user.dialog(QMessageBox).button(answer).click())
    assert user.window.close() == closes


def test_work_is_offered_again_after_a_crash_but_not_while_it_is_open(new_user):
    first, second = new_user(), new_user()
    first.type(0, "az_deg", "213.25")
    first.window.files.recovery.keep(wait=True)
    assert second.window.files.recovery.orphan() is None
    first.window.files.recovery._timer.stop()
    first.window.files.recovery._lock.unlock()  # as when its process dies
    second.window.files.offer_recovery()
    second.dialog(QMessageBox).button(Button.Open).click()
    second.wait()
    assert (second.window.session.sheet.rows[0].text("az_deg"), second.window.session.dirty) == (
        "213.25",
        True,
    )


def test_an_unexpected_exception_shows_a_message_and_keeps_the_work(user):
    user.type(0, "az_deg", "213.25")
    report_exception(user.window, ValueError, ValueError("<b>odd</b>"), None)
    assert "<b>odd</b>" in user.dialog(QMessageBox).text()
    assert "213.25" in user.window.files.recovery.path.read_text()


def test_a_file_that_is_refused_leaves_the_work_as_it_is(user, tmp_path):
    (path := tmp_path / "photo.jpg").write_bytes(bytes(range(256)))
    before = user.window.session.document
    user.window.files.open(path)
    user.wait()
    assert "binary" in user.dialog(QMessageBox).text()
    assert user.window.session.document is before


def test_a_save_that_fails_keeps_the_work_unsaved(user, tmp_path):
    user.type(0, "az_deg", "213")
    assert not user.window.files.save_as(tmp_path / "absent" / "work.ordet")
    assert (user.window.session.dirty, store.recent_files()) == (True, [])


def test_the_size_is_remembered(new_user):
    first = new_user()
    first.window.resize(1400, 800)
    first.window.close()
    second = new_user()
    second.window.show_as_last_time()
    assert second.window.width() == 1400


def test_an_export_asks_for_its_epoch_and_frame(user, tmp_path, monkeypatch):
    path = tmp_path / "out.opm"
    monkeypatch.setattr("ordet.gui.shell.exports.ask_save_path", lambda *_given: path)
    user.menu("File", "Export", "OPM")
    dialog = user.dialog(ExportDialog)
    user.fill(dialog.fields["out_epoch"], "noon")
    dialog.accept()
    assert "not a date" in dialog.problem.text()
    user.fill(dialog.fields["out_epoch"], "2025-03-04 12:00")
    user.choose(dialog.frame, "Earth-fixed")
    dialog.accept()
    user.wait()
    assert {"EPOCH = 2025-03-04T12:00:00", "REF_FRAME = ITRF"} < set(path.read_text().splitlines())
