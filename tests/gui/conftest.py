import numpy as np
import pytest
from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QDialog, QToolButton

from ordet.gui.app import set_up
from ordet.gui.input.new_dialog import NewDialog
from ordet.gui.shell.files import examples
from ordet.gui.shell.window import Window
from ordet.gui.state import recovery
from ordet.gui.state.background import Background


class User:
    """Works a window with keys and mouse, and reads what it shows."""

    def __init__(self, qtbot, window):
        self.qtbot = qtbot
        self.window = window
        self.table = window.inputs.table

    def wait(self):
        def is_idle():
            return not any(job.busy for job in self.window.findChildren(Background))

        self.qtbot.waitUntil(is_idle, timeout=60_000)
        QApplication.processEvents()

    def menu(self, *path):
        menu = self.window.menuBar()
        for words in path:
            actions = menu.actions()
            if path[0] == "Examples" and words != "Examples":  # from whichever group has it
                actions = [one for group in actions for one in group.menu().actions()]
            action = next(one for one in actions if words in one.text().replace("&", ""))
            if menu := action.menu():
                menu.aboutToShow.emit()
        action.trigger()
        self.wait()

    def click(self, widget):
        left_end = widget.rect().adjusted(0, 0, 16 - widget.width(), 0).center()
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, pos=left_end)
        self.wait()

    def choose(self, choice, words):
        choice.setCurrentIndex(choice.findText(words, Qt.MatchFlag.MatchContains))
        choice.activated.emit(choice.currentIndex())
        self.wait()

    def form(self, words):
        self.choose(self.window.inputs.form, words)

    def new(self, words):
        """Picks a kind of problem in File > New."""
        self.menu("File", "New")
        tiles = self.dialog(NewDialog).findChildren(QToolButton)
        self.click(next(one for one in tiles if words in one.text().replace("&", "")))

    def tick(self, button, words):
        menu = button.menu()
        menu.aboutToShow.emit()
        next(one for one in menu.actions() if words in one.text()).trigger()
        self.wait()

    def fill(self, field, text):
        field.selectAll()
        self.qtbot.keyClicks(field, text)
        self.wait()

    def site(self, *texts):
        for field, text in zip(self.window.inputs.site.fields, texts, strict=True):
            self.fill(field, text)

    def type(self, row, name, text):
        """From that cell on, with a tab between the values."""
        self.table.setCurrentIndex(self.table.table.cell(row, name))
        for value in text.split("\t"):
            index = self.table.currentIndex()
            if self.table.indexWidget(index) is None:
                self.table.edit(index)
            editor = self.table.indexWidget(index)
            editor.selectAll()
            self.qtbot.keyClicks(editor, value)
            self.qtbot.keyClick(editor, Qt.Key.Key_Tab)
        if editor := self.table.indexWidget(self.table.currentIndex()):
            self.qtbot.keyClick(editor, Qt.Key.Key_Escape)
        self.wait()

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.menu("Edit", "Paste")

    def element(self, key, title):
        tab = self.window.elements
        row = [line.key for line in tab.lines].index(key)
        column = [one.title for one in tab.columns].index(title)
        return float(tab.table.item(row, column).text().split()[0].replace(",", ""))

    @property
    def verdict(self):
        return f"{self.window.verdict.verdict.text()} {self.window.verdict.warnings.text()}"

    def dialog(self, kind=QDialog):
        return next(one for one in self.window.findChildren(kind) if one.isVisible())

    def pixels(self):
        return pixels_of(self.window.orbits.view.grab().toImage())


def pixels_of(image):
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    rgba = np.array(image.constBits()).reshape(image.height(), image.width(), 4)
    return rgba[..., :3].astype(int)


def no_window_is_left():
    return not any(isinstance(one, Window | QDialog) for one in QApplication.topLevelWidgets())


@pytest.fixture
def new_user(qtbot, qapp, tmp_path, monkeypatch):
    """Opens windows with the test's own settings and recovery copies. Fails on a leaked widget."""
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path))
    monkeypatch.setattr(recovery, "recovery_folder", lambda: tmp_path / "recovery")
    set_up(qapp)
    windows = []

    def start():
        window = Window()
        windows.append(window)
        window.files.open_example(examples()[1])  # three sightings in azimuth and elevation
        with qtbot.waitExposed(window):
            window.show()
        user = User(qtbot, window)
        user.wait()
        return user

    yield start
    for window in windows:
        window.files.asks = False
        window.close()
        window.deleteLater()
    qtbot.waitUntil(no_window_is_left)


@pytest.fixture
def user(new_user):
    return new_user()
