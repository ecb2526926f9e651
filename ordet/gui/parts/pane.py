"""The base of every view of the solution."""

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QWidget

from ordet.gui.state.session import Session

RESTYLINGS = (QEvent.Type.PaletteChange, QEvent.Type.FontChange)


class Pane(QWidget):
    """A view of the solution that works only while it can be seen, and is built when first seen."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._stale = True
        session.shown.connect(self.renew)

    def build(self) -> QLayout:
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError

    def renew(self) -> None:
        self._stale = not self.isVisible()
        if not self._stale:
            self.refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in RESTYLINGS and self.layout():
            QTimer.singleShot(0, self, self.renew)  # wait until the children have the event too

    def showEvent(self, event: QShowEvent) -> None:
        if self.layout() is None:
            self.setLayout(self.build())
        if self._stale:
            self.renew()
        super().showEvent(event)
