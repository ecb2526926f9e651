"""The offer to undo a slip."""

import threading

from ordet.gui.views import slip_bar
from tests.tools.test_slips import camera, changed


def open_spoiled(user, tmp_path):
    rows = changed(camera()[1:], lat_deg=lambda lat: -lat)  # the first is just under the horizon
    lines = [",".join(rows[0]), *(",".join(map(str, row.values())) for row in rows)]
    path = tmp_path / "south.csv"
    path.write_text("\n".join(lines))
    user.window.files.open(path, {"forces": "two-body"})


def test_the_button_mends_the_site_as_one_step_of_undo(user, tmp_path):
    bar, session = user.window.slips, user.window.session
    assert not bar.isVisible()
    open_spoiled(user, tmp_path)
    user.wait()
    assert "if the latitude is 48° N, not S" in bar.words[0].text()
    assert [one.text() for one in bar.buttons if one.isVisible()] == ["Use 48° N"]
    assert session.sheet.settings.site.lat_deg == -48

    user.click(bar.buttons[0])
    assert float(user.window.inputs.site.fields[0].text()) == 48
    assert "well determined" in user.verdict
    assert not bar.isVisible()

    user.menu("Edit", "Undo")
    assert session.sheet.settings.site.lat_deg == -48
    assert bar.buttons[0].isVisible()


def test_the_verdict_does_not_wait_for_the_search_which_can_be_stopped(user, tmp_path, monkeypatch):
    begun, ended = threading.Event(), threading.Event()

    def endless(_comparison, job):
        begun.set()
        try:
            while not ended.wait(0.01):
                job.tick()
        finally:
            ended.set()

    monkeypatch.setattr(slip_bar, "likely_slips", endless)
    open_spoiled(user, tmp_path)
    user.qtbot.waitUntil(begun.is_set, timeout=30_000)
    assert not user.window.session.solver.busy
    assert "Solving" not in user.verdict
    user.qtbot.waitUntil(user.window.status.stop.isVisible)
    assert user.window.status.doing.text() == "Looking for a slip…"
    user.click(user.window.status.stop)
    assert ended.wait(5)
    assert not user.window.slips.isVisible()
