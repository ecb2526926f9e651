"""The main window: it lays the panels out and joins them up."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QEvent, QSettings, Qt
from PySide6.QtGui import (
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QFont,
    QFontMetrics,
    QIcon,
    QKeyEvent,
)
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow, QSplitter, QTabWidget, QWidget

from ordet.assets import RESOURCES
from ordet.gui.input.input_panel import InputPanel
from ordet.gui.parts.widgets import RESTYLINGS, down, holder, label
from ordet.gui.shell.exports import Exports
from ordet.gui.shell.files import Files
from ordet.gui.shell.menus import add_menus
from ordet.gui.shell.status import Status
from ordet.gui.state.background import Background
from ordet.gui.state.session import Session
from ordet.gui.views.elements_tab import ElementsTab
from ordet.gui.views.map_tab import MapTab
from ordet.gui.views.orbit_pane import OrbitPane
from ordet.gui.views.passes_tab import PassesTab
from ordet.gui.views.residuals_tab import ResidualsTab
from ordet.gui.views.steps_tab import StepsTab
from ordet.gui.views.verdict_panel import VerdictPanel

if TYPE_CHECKING:
    from ordet.gui.tools.simulator import Simulator

_LARGEST_TYPE = 1.8  # times the usual size


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        session = self.session = Session(self)
        self.files = Files(self, session)
        self.exports = Exports(self, self.files)
        self.status = Status()
        self.inputs = InputPanel(session)
        self.verdict = VerdictPanel(session)
        self.orbits = OrbitPane(session)
        self.elements = ElementsTab(session)
        self.steps = StepsTab(session)
        self.residuals = ResidualsTab(session)
        self.map = MapTab(session)
        self.passes = PassesTab(session)
        self.tabs = QTabWidget(documentMode=True)
        self.note = label(wrap=True)
        self.simulator: Simulator | None = None
        self.dialogs: dict[str, QDialog] = {}
        self._plain_font = QApplication.font()
        self._lay_out()
        self._join_up()
        add_menus(self)
        self.setWindowIcon(QIcon(str(RESOURCES / "icon.png")))
        self.setAcceptDrops(True)

    def _lay_out(self) -> None:
        for title, tab in {
            "Elements": self.elements,
            "Steps": self.steps,
            "Residuals": self.residuals,
            "Map": self.map,
            "Passes": self.passes,
        }.items():
            self.tabs.addTab(tab, title)
        self._left = down(self.note, self.inputs, self.verdict, grow=self.inputs)
        self._left.setContentsMargins(8, 6, 2, 0)
        self._right = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._whole = QSplitter(childrenCollapsible=False)
        for splitter, parts, sizes in (
            (self._right, (self.orbits, self.tabs), [385, 285]),
            (self._whole, (holder(self._left), self._right), [460, 820]),
        ):
            for part in parts:
                splitter.addWidget(part)
            splitter.setSizes(sizes)
        self.setCentralWidget(self._whole)
        self.setStatusBar(self.status)
        self.resize(1280, 720)

    def _join_up(self) -> None:
        session = self.session
        self.elements.pointed.connect(self.orbits.point_at)
        self.orbits.time_changed.connect(self.map.show_time)
        self.inputs.more_wanted.connect(lambda: self.show_dialog("assumptions"))
        self.inputs.table.file_pasted.connect(self.files.paste)
        self.inputs.table.said.connect(self.status.say)
        self.verdict.stations_wanted.connect(self.files.name_stations)
        self.exports.said.connect(self.status.say)
        self.status.watch(self.files.reader, lambda: "Reading…")
        self.status.watch(session.solver, self._solving, session.stop)
        self.status.watch(self.exports.job, lambda: "Exporting…")
        session.edited.connect(self._name)
        session.saved.connect(self._name)
        session.replaced.connect(lambda: self.simulator.hide() if self.simulator else None)

    def _solving(self) -> str:
        comparison = self.session.comparison
        fitting = comparison is not None and comparison.pending == ("least-squares",)
        return f"Fitting {len(comparison.track):,} rows…" if comparison and fitting else "Solving…"

    def _name(self) -> None:
        self.setWindowTitle(f"{self.files.name.replace('[*]', '')}[*] – OrDet")
        self.setWindowModified(self.session.dirty)
        self.note.setText(self.session.document.note)
        self.note.setVisible(
            bool(self.note.text())
            and len(self.session.document.sheets) == 1
            and not (self.simulator and self.simulator.isVisible())
        )

    def copy(self) -> None:
        (
            self.elements
            if self.elements.isAncestorOf(QApplication.focusWidget() or self)
            else self.inputs.table
        ).copy()

    def toggle_simulator(self) -> None:
        from ordet.gui.tools.simulator import Simulator

        if self.simulator and self.simulator.isVisible():
            self.simulator.hide()
            return
        if self.simulator is None:
            self.simulator = Simulator(self.session)
            self._left.insertWidget(0, self.simulator)
            self.simulator.hide()
        if self.files.new(self.session.sheet.reference):
            self.simulator.show()
            self.simulator.run()

    def show_dialog(self, name: str) -> QDialog:
        if name not in self.dialogs:
            self.dialogs[name] = self._new_dialog(name)
        dialog = self.dialogs[name]
        if not dialog.isVisible() and hasattr(dialog, "run"):
            dialog.run()
        dialog.show()
        dialog.raise_()
        return dialog

    def _new_dialog(self, name: str) -> QDialog:
        if name == "studies":
            from ordet.gui.tools.studies import StudiesDialog

            return StudiesDialog(self)
        from ordet.gui.input.assumptions import AssumptionsDialog
        from ordet.gui.shell.help import AboutDialog, ManualDialog

        return (
            AssumptionsDialog(self.session, self)
            if name == "assumptions"
            else ManualDialog(self)
            if name == "manual"
            else AboutDialog(self)
        )

    def present(self, on: bool) -> None:
        """Full screen, large type and thick lines. A small screen gets as large a type as it has room for."""
        font = QFont(self._plain_font)
        screen = self.screen().size()
        room = min(screen.width() / 1080, screen.height() / 600) * 15 / QFontMetrics(font).height()
        font.setPointSizeF(font.pointSizeF() * (max(1.0, min(room, _LARGEST_TYPE)) if on else 1))
        QApplication.setFont(font)
        self.setWindowState(
            self.windowState() | Qt.WindowState.WindowFullScreen
            if on
            else self.windowState() & ~Qt.WindowState.WindowFullScreen
        )
        self.verdict.follow_font()
        self.session.set_look(presenting=on)

    def changeEvent(self, event: QEvent) -> None:
        if (
            event.type() in RESTYLINGS
        ):  # a style sheet keeps the palette and the font that it was set under
            for widget in self.findChildren(QWidget):
                if widget.styleSheet():
                    sheet = widget.styleSheet()
                    widget.setStyleSheet("")
                    widget.setStyleSheet(sheet)
        super().changeEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.session.look.presenting:
            self.present(False)
        super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open(
            Path(next(url for url in event.mimeData().urls() if url.isLocalFile()).toLocalFile())
        )

    def restore_layout(self) -> None:
        for key, restore in (
            ("geometry", self.restoreGeometry),
            ("across", self._whole.restoreState),
            ("down", self._right.restoreState),
        ):
            if isinstance(state := QSettings().value(f"layout/{key}"), QByteArray):
                restore(state)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        if self.session.look.presenting:
            self.present(False)
        elif self.files.asks:
            for key, state in (
                ("geometry", self.saveGeometry()),
                ("across", self._whole.saveState()),
                ("down", self._right.saveState()),
            ):
                QSettings().setValue(f"layout/{key}", state)
        for job in self.findChildren(Background):
            job.cancel()
        self.files.recovery.close()
