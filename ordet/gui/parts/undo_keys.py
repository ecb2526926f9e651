"""Undo and Redo belong to the document, though every Qt text field claims their keys."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QWidget

from ordet.gui.parts.fields import Field

_KEYS = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)


def _claims_history_key(event: QEvent) -> bool:
    """Return whether the event is Qt offering the Undo or Redo key to a field."""
    is_asking = event.type() == QEvent.Type.ShortcutOverride
    return is_asking and isinstance(event, QKeyEvent) and any(map(event.matches, _KEYS))


class HistoryKeys(QObject):
    """An event filter that leaves Undo and Redo to the window while a field has the focus."""

    def __init__(self, owner: QWidget) -> None:
        super().__init__(owner)
        self._owner = owner
        app = QApplication.instance()
        if isinstance(app, QApplication):
            app.focusChanged.connect(self._focus_moved)

    def _focus_moved(self, old: QWidget | None, new: QWidget | None) -> None:
        """Move the filter to the focused field. Only one is watched, since filters are slow."""
        if old:
            old.removeEventFilter(self)
        if isinstance(new, QLineEdit | QAbstractSpinBox) and new.window() is self._owner.window():
            new.installEventFilter(self)

    def eventFilter(self, field: QObject, event: QEvent) -> bool:
        if not _claims_history_key(event):
            return False
        return not (isinstance(field, Field) and field.holds_own_edit)
