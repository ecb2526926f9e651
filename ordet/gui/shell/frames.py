"""A pane's frame: a line of tabs or a title, with buttons to maximise it and to tear it off."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QStackedLayout, QToolButton, QWidget

from ordet.gui.parts.widgets import across, down, holder, label, tip

_OUTER = QRectF(0, 0, 1, 0.85)
_BACK, _FRONT = QRectF(0.25, 0, 0.75, 0.62), QRectF(0, 0.25, 0.75, 0.62)


class _Button(QToolButton):
    """A button that paints its own icon, since no font is sure to have such signs."""

    def __init__(self, name: str, clicked: Callable[[], object], tears: bool) -> None:
        super().__init__(autoRaise=True)
        self._tears = tears
        self.setToolTip(tip(name))
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the View menu has both, with their keys
        self.clicked.connect(lambda: clicked())

    def sizeHint(self) -> QSize:
        side = self.fontMetrics().height() + 6
        return QSize(side, side)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        side = 0.52 * self.height()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate((self.width() - side) / 2, (self.height() - 0.85 * side) / 2)
            painter.scale(side, side)
            painter.setPen(QPen(self.palette().placeholderText().color(), 1.3 / side))
            painter.setBrush(self.palette().window())
            for box in (_BACK, _FRONT) if self._tears else (_OUTER,):
                painter.drawRect(box)


class PaneFrame(QWidget):
    maximise_wanted = Signal()
    tear_off_wanted = Signal()

    def __init__(self, heading: QWidget | None = None) -> None:
        super().__init__()
        self.title = label()
        self.title.setStyleSheet("font-weight: bold")
        self.title.setVisible(heading is None)
        self.maximise = _Button("Maximise, or go back", self.maximise_wanted.emit, tears=False)
        self.tear_off = _Button("Put in a window of its own", self.tear_off_wanted.emit, tears=True)
        self._stack = QStackedLayout()
        header = across(*filter(None, [heading]), self.title, None, self.tear_off, self.maximise)
        header.setContentsMargins(0 if heading else 8, 0, 2, 0)
        header.setSpacing(0)
        self.header = holder(header)
        layout = down(self.header)
        layout.addLayout(self._stack, 1)
        layout.setSpacing(0)
        self.setLayout(layout)

    @property
    def content(self) -> QWidget | None:
        return self._stack.currentWidget()

    def show_content(self, widget: QWidget, title: str = "") -> None:
        """Show a widget in place of the last, which is removed so that it claims no room."""
        self.title.setText(title)
        if widget is self.content:
            return
        if old := self.content:
            self._stack.removeWidget(old)
            old.hide()
        self._stack.addWidget(widget)
        widget.show()

    def mouseDoubleClickEvent(self, _event: QMouseEvent) -> None:
        self.maximise_wanted.emit()


class TornOff(QWidget):
    """A pane in a window of its own. Closing that puts it back."""

    closed = Signal()

    def __init__(self, parent: QWidget, content: QWidget, title: str) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(f"{title} – OrDet")
        self.setLayout(down(content, grow=content))
        content.show()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()
        super().closeEvent(event)
