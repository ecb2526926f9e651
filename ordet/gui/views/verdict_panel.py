"""The verdict in plain words, the other warnings, and the list of orbits to pick from."""

from typing import NamedTuple

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QFrame, QScrollArea

from ordet.gui.parts import ink
from ordet.gui.parts.colours import AMBER, GREEN, GREY, RED
from ordet.gui.parts.warning_links import WarningLinks
from ordet.gui.parts.widgets import Banner, across, button, down, holder, label
from ordet.gui.state.session import Session
from ordet.gui.views.orbit_list import OrbitList
from ordet.measurements.track import Track
from ordet.model.phrase import Phrase, said
from ordet.report.disagreement import why_columns_differ
from ordet.report.exercise import verdict_of
from ordet.scene.columns import CLASSIC_ROWS, THE_LIKELIEST, chosen_of
from ordet.version import __version__

_EMPTY = (
    "Type observations into the table, paste them, drop a file on the window, "
    "or pick from the Examples menu."
)
_TWO_POSITIONS = "Now type the time of flight between these positions, or a third position."
_PROVISIONAL = "Still solving… The orbit on show is provisional, and has not been judged yet."
_PATIENCE_MS = 150  # most solving ends sooner, and the words would flicker at every key
_SHARE_OF_WINDOW = 0.34
_VERDICT_SIZE = 1.12  # times the usual size of type
_FEWEST_LINES = 3  # the least height of the verdict
_MOST_ORBIT_LINES = 6  # three orbits, at two lines each; more where the table is short
_SHORT_TABLE = 4
_OTHER_LINES = 23  # what the form, the table and the window's bars need above and below it
_PICKED_ABOVE = "several-objects"  # the list over the table says as much


class _Words(NamedTuple):
    verdict: str
    warnings: list[str]  # those that the verdict does not hold already
    colour: str


def _lacks_time_of_flight(track: Track) -> bool:
    is_untimed = track.frame.epoch is None and track.frame.epoch_t_s is None
    return is_untimed and len(track) == CLASSIC_ROWS - 1 and bool(track.has["position"].all())


def _words_for(session: Session) -> _Words:
    comparison = session.comparison
    if comparison is None:
        if error := session.outcome.error:
            half_typed = session.site_fault if error.code == "missing-site" else ""
            return _Words(half_typed or error.message, [], RED)
        return _Words("Solving…" if session.solver.busy else _EMPTY, [], GREY)
    likeliest, chosen = chosen_of(comparison, THE_LIKELIEST), session.chosen
    if comparison.is_exercise:  # The answer is that of the orbit which is picked.
        likeliest = chosen
    verdict = verdict_of(comparison, session.units, chosen, session.look.all_digits)
    every_doubt = comparison.doubts_of(likeliest) if likeliest else comparison.warnings
    doubts = [one for one in every_doubt if one.code != _PICKED_ABOVE]
    unsaid = [one for one in doubts if said(one.message, session.voice) not in verdict]
    others = [
        one.message for one in unsaid if one.code != "poorly-determined" or comparison.is_exercise
    ]
    slips = [one.message for one in comparison.warnings if one.code == "bad-input"]
    if comparison.pending:
        return _Words(_PROVISIONAL if comparison.best else "Searching…", slips, GREY)
    if likeliest is None and _lacks_time_of_flight(comparison.track):
        return _Words(_TWO_POSITIONS, slips, GREY)
    if likeliest is None and slips:
        return _Words(slips[0], slips[1:], RED)
    if chosen and chosen is not likeliest:
        looking = Phrase(f"You are looking at orbit {chosen.orbit}, which ", chosen.reason, ".")
        others.insert(0, looking)
    if likeliest is None or any(one.code == "poor-fit" for one in doubts):
        return _Words(verdict, others, RED)
    return _Words(verdict, others, AMBER if doubts or others else GREEN)


def _codes(session: Session) -> list[str]:
    """Return the codes of all the warnings that are shown, in the verdict or under it."""
    comparison, error = session.comparison, session.outcome.error
    if comparison is None:
        return [error.code] if error else []
    if comparison.pending:
        return []
    if likeliest := chosen_of(comparison, THE_LIKELIEST):
        in_verdict = [one for one in comparison.doubts if one.message in comparison.verdict]
        doubts = (*in_verdict, *comparison.doubts_of(likeliest))
        return [one.code for one in doubts if one.code != _PICKED_ABOVE]
    first_failure = [one.code for one in comparison.failures[:1]]
    return [one.code for one in comparison.warnings] + first_failure


class VerdictPanel(Banner):
    stations_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(GREEN)
        self.session = session
        self.verdict = label(wrap=True)
        self.warnings = label(wrap=True)
        self.why = label(wrap=True)
        self.links = WarningLinks(session)
        self.verdict.setAccessibleName("Verdict")
        for text in (self.verdict, self.warnings, self.why):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.stations = button("Name the Stations…", self.stations_wanted.emit)
        self.details = button(
            "Copy the Details", self._copy_details, "Copy what a bug report needs"
        )
        remedies = across(self.stations, self.details, None)
        self._words = holder(down(self.verdict, self.warnings, self.why, remedies, None))
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setWidget(self._words)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.viewport().setAutoFillBackground(False)
        self._words.setAutoFillBackground(False)
        self.orbits = OrbitList(session)
        self.setLayout(down(self._scroll, self.links, self.orbits, self.orbits.fold))
        self.follow_font()
        self._patience = QTimer(self, interval=_PATIENCE_MS, singleShot=True)
        self._patience.timeout.connect(self.refresh)
        session.shown.connect(self._solved)

    def _solved(self) -> None:
        comparison = self.session.comparison
        if not (comparison and comparison.pending):
            self.refresh()
        elif not self._patience.isActive():
            self._patience.start()

    def follow_font(self) -> None:
        """Set the verdict a little larger than other text, to be read from the back of a room."""
        self.verdict.setFont(ink.enlarged(QApplication.font(), _VERDICT_SIZE))

    def refresh(self) -> None:
        self._patience.stop()
        words = _words_for(self.session)
        voice = self.session.voice
        self.colour = words.colour
        error = self.session.outcome.error
        self.verdict.setText(said(words.verdict, voice))
        self.warnings.setText("\n".join(f"⚠ {said(text, voice)}" for text in words.warnings))
        self.warnings.setVisible(bool(words.warnings))
        if not self.session.look.dragging:  # a new line would move the sky under the pointer
            self.links.show_codes(_codes(self.session))
        explains = words.colour == GREEN and not self.session.look.presenting
        self.why.setText(self._why_columns_differ() if explains else "")
        self.why.setVisible(bool(self.why.text()))
        self.stations.setVisible(error is not None and error.notice.is_mended_by("stations"))
        self.details.setVisible(bool(self._tracebacks()))
        self.orbits.refresh()
        self._fit()
        self.update()

    def _why_columns_differ(self) -> str:
        comparison = self.session.comparison
        return why_columns_differ(comparison, self.session.columns()) if comparison else ""

    def _tracebacks(self) -> list[str]:
        failures = self.session.comparison.failures if self.session.comparison else ()
        return [one.traceback for one in failures if one.traceback]

    def _copy_details(self) -> None:
        QApplication.clipboard().setText("\n".join([f"OrDet {__version__}", *self._tracebacks()]))

    def _fit(self) -> None:
        """Make the panel as tall as its text, up to a third of the window. Then it scrolls."""
        if self.session.look.dragging:
            return
        line = self.fontMetrics().lineSpacing()
        most = int(_SHARE_OF_WINDOW * self.window().height())
        wanted = 2 * self.orbits.count()
        least = min(wanted, _MOST_ORBIT_LINES, 2 * (most // (5 * line)))
        has_room = len(self.session.sheet.rows) <= _SHORT_TABLE
        self.orbits.setMinimumHeight(least * line + 10)
        self.orbits.setMaximumHeight((wanted if has_room else least) * line + 10)
        room = self.window().height() - _OTHER_LINES * line
        if self.orbits.isVisibleTo(self):
            most -= self.orbits.minimumHeight() // 2
            room -= self.orbits.minimumHeight() + 2 * line
        most = min(most, room)
        needed = self._words.heightForWidth(self.width() - 24) + 2
        self._scroll.setFixedHeight(max(_FEWEST_LINES * line, min(needed, most)))

    def minimumSizeHint(self) -> QSize:
        return QSize(200, super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()
