"""The main window: it lays the panels out and joins them up."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt
from PySide6.QtGui import (
    QAction,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QFont,
    QFontMetrics,
    QIcon,
    QKeyEvent,
)
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow, QWidget

from ordet.assets import RESOURCES
from ordet.gui.input.assumptions import AssumptionsDialog
from ordet.gui.input.input_panel import InputPanel
from ordet.gui.input.new_dialog import Problem, ask_for_problem
from ordet.gui.input.station_dialog import name_stations
from ordet.gui.parts import ink
from ordet.gui.parts.pane import RESTYLINGS
from ordet.gui.parts.widgets import down, holder, label, settle_layouts
from ordet.gui.shell import menus
from ordet.gui.shell.exports import Exports
from ordet.gui.shell.files import Files
from ordet.gui.shell.menu_builder import actions_of, add_menu
from ordet.gui.shell.status import Status
from ordet.gui.shell.workspace import ELEMENTS, ORBIT, ROWS, SKY, Part, Workspace
from ordet.gui.state import store
from ordet.gui.state.background import Background
from ordet.gui.state.layouts import DIRECTIONS, fields_of
from ordet.gui.state.session import Session
from ordet.gui.views.compare.tab import CompareTab
from ordet.gui.views.elements.tab import ElementsTab
from ordet.gui.views.map_tab import MapTab
from ordet.gui.views.orbit.pane import OrbitPane
from ordet.gui.views.passes_tab import PassesTab
from ordet.gui.views.predict.tab import PredictTab
from ordet.gui.views.residuals.tab import ResidualsTab
from ordet.gui.views.sky.tab import SkyTab
from ordet.gui.views.slip_bar import SlipBar
from ordet.gui.views.steps_tab import StepsTab
from ordet.gui.views.verdict_panel import VerdictPanel

if TYPE_CHECKING:
    from ordet.gui.shell.manual import ManualDialog
    from ordet.gui.tools.simulator import Simulator

SMALLEST_SCREEN = QSize(1280, 720)  # the least that the window is laid out for
_LEAST_SIZE = QSize(800, 460)  # It fits a screen of 1920×1080 at 200%, with its bars.
_SHARE_OF_SCREEN = 0.88
_MOST_ROWS_SHOWN = 12  # a longer table scrolls, where that makes room for the sky
_LARGEST_TYPE = 1.8  # times the usual size, in a presentation
# The window needs this much room when a line of type is this high.
_NEEDED_PX = QSize(1080, 600)
_LINE_PX = 15


def _new_dialog(name: str, session: Session, parent: QWidget) -> QDialog:
    """Make a dialog that stays open beside the window. The large ones are imported late."""
    if name == "assumptions":
        return AssumptionsDialog(session, parent)
    from ordet.gui.shell.manual import AboutDialog, ManualDialog

    return ManualDialog(parent) if name == "manual" else AboutDialog(parent)


def _presentation_font(plain: QFont, screen: QSize) -> QFont:
    """Return the largest presentation font for which the screen has room."""
    stretch = min(screen.width() / _NEEDED_PX.width(), screen.height() / _NEEDED_PX.height())
    room = stretch * _LINE_PX / QFontMetrics(plain).height()
    return ink.enlarged(plain, max(1.0, min(room, _LARGEST_TYPE)))


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        session = self.session = Session(self)
        self.files = Files(self, session)
        self.exports = Exports(self, self.files)
        self.status = Status()
        self.inputs = InputPanel(session)
        self.verdict = VerdictPanel(session)
        self.slips = SlipBar(session)
        self.orbits = OrbitPane(session)
        self.elements = ElementsTab(session)
        self.steps = StepsTab(session)
        self.residuals = ResidualsTab(session)
        self.compare = CompareTab(session)
        self.map = MapTab(session)
        self.passes = PassesTab(session)
        self.predict = PredictTab(session)
        self.sky = SkyTab(session)
        self.note = label(wrap=True)
        self.simulator: Simulator | None = None
        self.dialogs: dict[str, QDialog] = {}
        self._plain_font = QApplication.font()
        self._plain_place = self.geometry()  # where the window was before a presentation
        self._lay_out()
        self._join_up()
        self._add_menus()
        self.setWindowIcon(QIcon(str(RESOURCES / "icon.png")))
        self.setAcceptDrops(True)

    def _lay_out(self) -> None:
        self._left = down(self.note, self.inputs, self.slips, self.verdict, grow=self.inputs)
        self._left.setContentsMargins(8, 2, 2, 0)
        parts = {
            ROWS: Part("Observations", holder(self._left)),
            ELEMENTS: Part("Elements", self.elements),
            ORBIT: Part("3D", self.orbits),
            SKY: Part("Sky", self.sky),
            "steps": Part("Steps", self.steps, tall=True),
            "residuals": Part("Residuals", self.residuals),
            "compare": Part("Compare", self.compare, tall=True),
            "map": Part("Map", self.map),
            "passes": Part("Passes", self.passes),
            "predict": Part("Predict", self.predict, tall=True),
        }
        self.workspace = Workspace(parts, self._rows_height)
        self.setCentralWidget(self.workspace)
        self.setStatusBar(self.status)
        self.setMinimumSize(_LEAST_SIZE)  # or a long verdict could push it off a small screen
        self.resize(SMALLEST_SCREEN)

    def _rows_height(self, width: int) -> int:
        """Return the height that the observations and the verdict need at this width."""
        table = self.inputs.table
        shown = min(table.model().rowCount(), _MOST_ROWS_SHOWN)
        wanted = table.horizontalHeader().height() + shown * table.rowHeight(0) + 4
        whole = max(self._left.heightForWidth(width), self._left.minimumSize().height())
        return whole + max(wanted - table.sizeHint().height(), 0)

    def fit_screen(self) -> None:
        """Size the window to fill a small screen, and most of a large one."""
        room = self.screen().availableGeometry()
        size = (room.size() * _SHARE_OF_SCREEN).expandedTo(SMALLEST_SCREEN)
        self.resize(size.boundedTo(room.size()))
        self.move(room.center() - self.rect().center())
        if size.width() >= room.width() or size.height() >= room.height():
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _join_up(self) -> None:
        session = self.session
        self.elements.pointed.connect(self.orbits.point_at)
        self.orbits.time_changed.connect(self.map.show_time)
        self.inputs.more_wanted.connect(lambda: self.show_dialog("assumptions"))
        self.inputs.table.file_pasted.connect(self.files.paste)
        self.verdict.stations_wanted.connect(lambda: name_stations(self, self.session))
        for speaker in (self.inputs.table, self.exports, self.sky, self.compare, self.predict):
            speaker.said.connect(self.status.say)
        self.status.watch(self.files.reader, lambda: "Reading…")
        self.status.watch(session.solver, self._solving, session.stop)
        self.status.watch(self.slips.job, lambda: "Looking for a slip…")
        self.status.watch(self.predict.job, lambda: "Predicting…", self.predict.stop)
        self.status.watch(self.exports.job, lambda: "Exporting…")
        session.edited.connect(self._name)
        session.edited.connect(self._offer_tabs)
        self.inputs.table.model().modelReset.connect(self.workspace.arrange_soon)
        self.inputs.table.model().rowsInserted.connect(self.workspace.arrange_soon)
        self.inputs.table.model().rowsRemoved.connect(self.workspace.arrange_soon)
        session.saved.connect(self._name)
        session.manual_wanted.connect(self.show_manual)
        session.replaced.connect(lambda: self.simulator.hide() if self.simulator else None)

    def _add_menus(self) -> None:
        bar = self.menuBar()
        rows = menus.row_items(self.inputs.table, self.copy)
        new = partial(ask_for_problem, self, self.start)
        add_menu(bar, menus.file_menu(self.files, self.exports, self.orbits.view, new, self.close))
        edit = add_menu(bar, menus.edit_menu(self.session, rows, self.exports))
        add_menu(bar, menus.examples_menu(self.files))
        add_menu(bar, menus.view_menu(self.session, self.workspace, self.orbits, self.present))
        add_menu(bar, menus.tools_menu(self.toggle_simulator, self._simulating, self.show_dialog))
        add_menu(bar, menus.help_menu(self.show_dialog))
        self.inputs.table.addActions(actions_of(edit, rows))
        # A pane that is torn off takes these with it, so that the keys work there too.
        self.addActions([one for one in bar.findChildren(QAction) if not one.shortcut().isEmpty()])

    def _offer_tabs(self) -> None:
        """Withhold the views that can show nothing for these rows."""
        session, withheld = self.session, set[str]()
        sheet = session.sheet
        fields, regime = fields_of(sheet.columns), sheet.style.regime
        if fields.isdisjoint(DIRECTIONS):
            withheld.add(SKY)
        if session.about_sun or regime.ground is None:
            withheld |= {"map", "passes"}
        if "time" not in fields and sheet.settings.epoch is None and sheet.settings.gst_deg is None:
            withheld |= {"map", "passes", "predict"}
        if len(sheet.rows) <= 1:
            withheld.add("residuals")
        self.workspace.withhold(frozenset(withheld))

    def _simulating(self) -> bool:
        return self.simulator is not None and self.simulator.isVisible()

    def _solving(self) -> str:
        comparison = self.session.comparison
        if comparison and comparison.pending == ("least-squares",):
            track = comparison.track
            count = len(track.passes)
            passes = track.regime.words.passes
            return f"Linking {count} {passes}…" if count > 1 else f"Fitting {len(track):,} rows…"
        if comparison and comparison.pending == ("likeliest",):
            return "Weighing the orbits that fit…"
        return "Solving…"

    def _name(self) -> None:
        self.setWindowTitle(f"{self.files.name.replace('[*]', '')}[*] – OrDet")
        self.setWindowModified(self.session.dirty)
        self.note.setText(self.session.document.note)
        is_short = self.height() < _NEEDED_PX.height()
        is_crowded = self._simulating() or self.session.look.presenting or is_short
        one_sheet = len(self.session.document.sheets) == 1
        self.note.setVisible(bool(self.note.text()) and one_sheet and not is_crowded)

    def start(self, problem: Problem) -> None:
        """Open the empty form of a kind of problem, or else ask for a file."""
        if not problem.panel:
            self.files.open()
        elif self.files.new(panel=problem.panel, rows=problem.rows):
            self.inputs.table.start_typing()

    def copy(self) -> None:
        if self.elements.isAncestorOf(QApplication.focusWidget() or self):
            self.elements.copy()
        else:
            self.inputs.table.copy()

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
            self.dialogs[name] = _new_dialog(name, self.session, self)
        dialog = self.dialogs[name]
        dialog.show()
        dialog.raise_()
        dialog.activateWindow()
        return dialog

    def show_manual(self, place: str) -> None:
        cast("ManualDialog", self.show_dialog("manual")).turn_to(place)

    def present(self, on: bool) -> None:
        """Turn presentation mode on or off: full screen, large type, and no settings."""
        font = ink.enlarged(self._plain_font, 1)  # a size that is not set outright is inherited
        state, full_screen = self.windowState(), Qt.WindowState.WindowFullScreen
        if on:
            self._plain_place = self.geometry()
            self.setWindowState(state | full_screen)
        QApplication.setFont(_presentation_font(font, self.screen().size()) if on else font)
        self.verdict.follow_font()
        self.session.set_look(presenting=on)
        self.status.setVisible(not on)
        self._name()
        self.workspace.present(on)
        if not on:
            settle_layouts()  # or the room that the large type needed would widen the window
            self.setWindowState(state & ~full_screen)
            if not self.isMaximized():
                self.setGeometry(self._plain_place)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in RESTYLINGS:
            # A style sheet keeps the palette and the font that it was set under.
            for widget in self.findChildren(QWidget):
                if sheet := widget.styleSheet():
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
        url = next(url for url in event.mimeData().urls() if url.isLocalFile())
        self.files.open(Path(url.toLocalFile()))

    def show_as_last_time(self) -> None:
        layout = store.layout()
        geometry = layout.get("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.fit_screen()
        self.show()
        self.workspace.restore(layout)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not (self.exports.finish() and self.files.may_discard()):
            event.ignore()
            return
        if self.session.look.presenting:
            self.present(False)
        if self.files.asks:
            store.remember_layout(self.workspace.state() | {"geometry": self.saveGeometry()})
            store.remember_document(self.files.source)
        for torn in list(self.workspace.torn.values()):
            torn.close()
        for job in self.findChildren(Background):
            job.cancel()
        self.files.recovery.close()
