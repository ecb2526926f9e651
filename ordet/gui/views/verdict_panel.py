"""The verdict in plain words, the other warnings, and the list of orbits to pick from."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QFrame, QListWidget, QScrollArea, QWidget

from ordet.gui.parts.widgets import (
    AMBER,
    GREEN,
    RED,
    button,
    down,
    for_window,
    holder,
    label,
    tip,
    wash,
)
from ordet.gui.state.session import Session
from ordet.model.errors import MissingSiteError
from ordet.report.text import candidate_words
from ordet.scene.columns import candidates

_EMPTY = "Type observations into the table, paste them, drop a file on the window, or pick from the Examples menu."
_SHARE_OF_WINDOW = 0.34


class VerdictPanel(QWidget):
    stations_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.colour = session, GREEN
        self.verdict = label(wrap=True)
        self.warnings = label(wrap=True)
        self.verdict.setAccessibleName("Verdict")
        for text in (self.verdict, self.warnings):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.stations = button("Name the Stations…", self.stations_wanted.emit)
        self._words = holder(down(self.verdict, self.warnings, self.stations, None))
        self._scroll = QScrollArea()
        self._scroll.setWidget(self._words)
        self._scroll.setWidgetResizable(True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.viewport().setAutoFillBackground(False)
        self._words.setAutoFillBackground(False)
        self.orbits = QListWidget()
        self.orbits.setAccessibleName("Orbits found")
        self.orbits.setWordWrap(True)
        self.orbits.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.orbits.currentRowChanged.connect(lambda row: session.set_look(orbit=row + 1))
        layout = down(self._scroll, self.orbits)
        layout.setContentsMargins(14, 8, 8, 8)
        self.setLayout(layout)
        self.follow_font()
        session.shown.connect(self.refresh)

    def follow_font(self) -> None:
        """The verdict is a little larger than all else, to be read from the back of a room."""
        font = QApplication.font()
        font.setPointSizeF(1.12 * font.pointSizeF())
        self.verdict.setFont(font)

    def _say(self) -> tuple[str, list[str], str]:
        """The verdict, the warnings that it does not hold already, and its colour."""
        session, comparison, error = (
            self.session,
            self.session.comparison,
            self.session.outcome.error,
        )
        if comparison is None:
            return (
                (error.message, [], RED)
                if error
                else ("Solving…" if session.solver.busy else _EMPTY, [], "#808891")
            )
        others = [
            one.message
            for one in comparison.doubts
            if one.message not in comparison.verdict
            and one.code not in ("poorly-determined", "several-objects")
        ]
        if comparison.best is None and comparison.pending:
            return "Searching…", others, "#808891"
        slips = [one.message for one in comparison.warnings if one.code == "bad-input"]
        if comparison.best is None and slips:
            return slips[0], slips[1:], RED
        if session.chosen and session.look.orbit != 1:
            others.insert(
                0, f"You are looking at orbit {session.look.orbit}, which {session.chosen.reason}."
            )
        codes = {one.code for one in comparison.doubts} - {"several-objects"}
        return (
            comparison.verdict,
            others,
            RED
            if not comparison.best or "poor-fit" in codes
            else AMBER
            if codes or others
            else GREEN,
        )

    def refresh(self) -> None:
        verdict, warnings, self.colour = self._say()
        error = self.session.outcome.error
        self.verdict.setText(for_window(verdict))
        self.warnings.setText("\n".join(f"⚠ {for_window(text)}" for text in warnings))
        self.warnings.setVisible(bool(warnings))
        self.stations.setVisible(isinstance(error, MissingSiteError) and bool(error.stations))
        orbits = candidates(self.session.comparison) if self.session.comparison else []
        texts = (
            [f"{one.orbit}. {candidate_words(one)}" for one in orbits] if len(orbits) > 1 else []
        )
        self.orbits.blockSignals(True)
        if texts != [self.orbits.item(k).text() for k in range(self.orbits.count())]:
            self.orbits.clear()
            self.orbits.addItems(texts)
            self.orbits.setToolTip(
                tip("Every orbit that was found, best first. Pick one to see it.")
            )
        self.orbits.setCurrentRow(self.session.look.orbit - 1)
        self.orbits.blockSignals(False)
        self.orbits.setVisible(bool(texts))
        self._fit()
        self.update()

    def _fit(self) -> None:
        """As tall as the words need, up to a third of the window; beyond that they scroll."""
        line = self.fontMetrics().lineSpacing()
        most = int(_SHARE_OF_WINDOW * self.window().height())
        self.orbits.setFixedHeight(min(2 * self.orbits.count(), 6) * line + 10)
        most -= self.orbits.height() // 2 * self.orbits.isVisibleTo(self)
        self._scroll.setFixedHeight(
            max(3 * line, min(self._words.heightForWidth(self.width() - 24) + 2, most))
        )

    def minimumSizeHint(self) -> QSize:
        return QSize(200, super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), wash(self.palette(), self.colour, 0.12))
            painter.fillRect(0, 0, 5, self.height(), QColor(self.colour))
