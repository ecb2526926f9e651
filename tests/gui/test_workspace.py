"""The panes: their room, maximising, tearing off, and what is remembered."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtWidgets import QComboBox

from ordet.gui import app
from ordet.gui.shell.files import examples
from ordet.gui.state import store
from tests.gui.hands import focus, press

TABS = ["3d", "sky", "steps", "residuals", "compare", "map", "passes"]


def shown(user):
    parts = user.window.workspace.parts
    return {name for name, part in parts.items() if part.widget.isVisible()}


def test_the_steps_get_the_whole_height_and_the_3d_view_the_room_that_the_rows_leave(user):
    assert shown(user) == {"rows", "elements", "3d", "sky"}
    user.menu("View", "Steps")
    assert shown(user) == {"rows", "steps", "3d"}
    assert user.window.steps.height() > 600
    assert user.window.orbits.height() > 200
    assert not user.table.verticalScrollBar().maximum()


def test_many_rows_take_the_companions_room(user):
    user.menu("Examples", "Two nights")
    assert shown(user) == {"rows", "elements", "3d"}


def test_the_sky_holds_still_while_a_drag_lengthens_the_verdict(user):
    canvas, left = user.window.sky.canvas, Qt.MouseButton.LeftButton
    user.qtbot.wait(30)  # for the panes to take their places
    place = canvas.mapToGlobal(canvas.rect().topLeft()), canvas.size()
    start = QPointF(*canvas.pixel_of(2)).toPoint()
    user.qtbot.mousePress(canvas, left, Qt.KeyboardModifier.ShiftModifier, pos=start)
    user.qtbot.mouseMove(canvas, start + QPoint(0, 90))
    user.qtbot.waitUntil(lambda: "well determined" not in user.verdict)
    user.wait()
    user.qtbot.wait(30)
    assert (canvas.mapToGlobal(canvas.rect().topLeft()), canvas.size()) == place
    user.qtbot.mouseRelease(canvas, left, pos=start + QPoint(0, 90))


def test_the_window_can_be_made_smaller_again(user):
    for height in (1000, 720):
        user.window.resize(1280, height)
        user.wait()
        assert user.window.height() == height


def test_every_tab_can_follow_every_other(user):
    workspace = user.window.workspace
    for first in TABS:
        for second in TABS:
            workspace.open(first)
            workspace.open(second)
            assert workspace.stage.content is workspace.parts[second].widget
            assert {second, "3d", "rows"} <= shown(user)
            assert workspace.tabs.tabText(workspace.tabs.currentIndex()).lower() == second


@pytest.mark.slow
def test_ctrl_and_a_number_open_each_tab_and_then_the_elements(user):
    for number, name in enumerate(TABS, 1):
        focus(user, user.table)
        press(user, f"Ctrl+{number}")
        assert user.window.workspace.tab == name
    press(user, "Ctrl+5")
    assert "elements" not in shown(user)
    press(user, "Ctrl+8")
    assert "elements" in shown(user)


@pytest.mark.parametrize(("frame", "name"), [("stage", "3d"), ("companion", "sky"), ("rows",) * 2])
def test_a_pane_is_maximised_and_goes_back(user, frame, name):
    workspace = user.window.workspace
    user.click(getattr(workspace, frame).maximise)
    assert shown(user) == {name}
    assert workspace.parts[name].widget.width() > 1250
    user.click(workspace.maximised.maximise)
    assert shown(user) == {"rows", "elements", "3d", "sky"}


def test_a_pane_that_is_torn_off_still_follows_and_closing_it_puts_it_back(user):
    workspace, orbits = user.window.workspace, user.window.orbits
    user.click(workspace.stage.tear_off)
    assert orbits.window() is not user.window
    before = user.pixels()
    user.type(1, "el_deg", "70")
    assert (user.pixels() != before).any()
    orbits.window().close()
    assert orbits.window() is user.window
    assert shown(user) == {"rows", "elements", "3d", "sky"}


def test_the_layout_and_the_document_are_remembered(new_user):
    first = new_user()
    first.window.files.open_example(examples()[4])
    first.window.resize(1300, 760)
    first.window.workspace.open("map")
    first.window.workspace.tear_off("elements")
    first.window.workspace.moveSplitter(600, 1)
    first.wait()
    first.window.close()
    assert store.last_document() == examples()[4]

    second = new_user()
    second.window.show_as_last_time()
    second.wait()
    assert second.window.workspace.tab == "map"
    assert list(second.window.workspace.torn) == ["elements"]
    assert second.window.workspace.sizes()[0] == pytest.approx(600, abs=10)
    launch = app.Launch(None, {}, None, None, None, "free", 1)
    app.open_first_document(second.window, launch)
    assert second.window.files.source == examples()[4]


def test_a_last_document_that_has_gone_is_forgotten(user, tmp_path):
    store.remember_document(tmp_path / "gone.ordet")
    assert store.last_document() is None


def test_the_window_is_sized_to_the_screen(user):
    user.window.fit_screen()
    room = user.window.screen().availableGeometry()
    assert 0.85 * room.width() <= user.window.width() <= room.width()
    assert 0.85 * room.height() <= user.window.height() <= room.height()


def test_presentation_has_large_type_and_escape_leaves_it(user):
    plain = user.window.elements.fontMetrics().height()  # the table's is less where it lacks room
    user.menu("View", "Presentation")
    assert user.window.isFullScreen()
    assert user.window.elements.table.fontMetrics().height() > plain
    user.qtbot.keyClick(user.window, Qt.Key.Key_Escape)
    user.wait()
    assert not user.window.isFullScreen()
    user.qtbot.waitUntil(lambda: user.window.elements.table.fontMetrics().height() <= plain)


def test_presentation_gives_the_window_back_at_its_place(user):
    user.window.setGeometry(90, 70, 1280, 720)
    user.wait()
    user.menu("View", "Presentation")
    user.qtbot.wait(100)
    user.menu("View", "Presentation")
    user.qtbot.wait(100)
    assert user.window.geometry().getRect() == (90, 70, 1280, 720)
    assert user.window.inputs.site.isVisible()


def test_presentation_is_mostly_pictures_and_has_no_settings(user):
    window = user.window
    user.menu("View", "Presentation")
    window.resize(window.screen().size())  # as a window manager would
    user.qtbot.waitUntil(window.sky.isVisible)
    user.wait()
    assert not any(one.isVisible() for one in window.inputs.findChildren(QComboBox))
    pictures = sum(one.width() * one.height() for one in (window.orbits.view, window.sky))
    assert pictures > 0.5 * window.width() * window.height()


def test_the_window_stays_within_a_full_hd_screen_at_200_percent(user):
    user.window.resize(960, 500)
    for words in ("Lambert's problem", "revolutions apart"):
        user.menu("Examples", words)
        assert user.window.size().toTuple() == (960, 500)
