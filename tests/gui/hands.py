"""Keys and clicks that go the whole way, through focus and shortcuts."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

LEFT = Qt.MouseButton.LeftButton
UNDO = QKeySequence.StandardKey.Undo
REDO = QKeySequence.StandardKey.Redo


def focus(user, widget):
    widget.window().activateWindow()
    widget.setFocus()
    user.qtbot.waitUntil(widget.hasFocus)


def keys(user, text):
    """To whatever has the focus. A tab is the Tab key, and a new line is Enter."""
    special = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}
    for character in text:
        QTest.keyClick(QApplication.focusWidget(), special.get(character, character))
        if character == "\n":
            QApplication.processEvents()
    user.wait()


def press(user, standard_key):
    QTest.keySequence(QApplication.focusWidget(), QKeySequence(standard_key))
    user.wait()


def click_item(user, view, index):
    view.scrollTo(index)
    user.qtbot.mouseClick(view.viewport(), LEFT, pos=view.visualRect(index).center())
    user.wait()


def start_at(user, row, name):
    focus(user, user.table)
    click_item(user, user.table, user.table.table.cell(row, name))


def cell_text(user, key, title):
    tab = user.window.elements
    row = [line.key for line in tab.lines].index(key)
    return tab.table.item(row, [one.title for one in tab.columns].index(title)).text()
