"""The Compare tab scores the methods while it is visible, on the user's rows or in a study."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QLayout, QMenu, QProgressBar, QPushButton

from ordet.adapter.solution import Comparison
from ordet.gui.parts import ink
from ordet.gui.parts.colours import AMBER, wash
from ordet.gui.parts.fields import Choice
from ordet.gui.parts.file_dialogs import ask_save_path, write_or_say
from ordet.gui.parts.pane import Pane
from ordet.gui.parts.warning_links import WarningLinks
from ordet.gui.parts.widgets import across, button, down, holder, label, tip
from ordet.gui.state.background import Background, WindowJob
from ordet.measurements.observations import Observations
from ordet.methods.table import METHODS
from ordet.model.errors import rows_named
from ordet.model.settings import Settings
from ordet.report.scores import POSITION, VELOCITY, usual_spacing
from ordet.tools.compare.drift import Drift, drift_of
from ordet.tools.compare.reference import Reference
from ordet.tools.compare.run import QUICK, compare_methods, without_picks
from ordet.tools.compare.scores import Scores, Spacing
from ordet.tools.compare.sentence import arc_words
from ordet.tools.compare.study import STUDIES
from ordet.tools.simulate.truth import Truth

_EXPORTS = {"csv": "The Table as CSV…", "png": "The Plots as PNG…", "svg": "The Plots as SVG…"}
_QUANTITIES = {f"Error in {one.title.lower()}": one for one in (VELOCITY, POSITION)}
_SUBJECTS = {"These rows": None} | {f"{one.title} study": one for one in STUDIES.values()}
_ABOUT_SUBJECTS = "Compare the methods on your observations, or on a range of simulated ones."
_HEADLINE_SIZE = 1.15
_MOST_WARNINGS = 2
_CLICK = "Click a point to put a typical triple in the columns and the 3D view."
_SO_FAR = "The slower methods, and more triples, are still to come."


class _Question(NamedTuple):
    """All that a comparison depends on."""

    observations: Observations
    settings: Settings
    truth: Truth | None


class _Result(NamedTuple):
    scores: Scores
    drifts: dict[Spacing, Drift]


def _result_of(scores: Scores) -> _Result:
    drifts = {one: drift_of(scores.methods, one, scores.mu) for one in scores.spacings}
    return _Result(scores, drifts)


def _work(comparison: Comparison, known: Reference | None, job: WindowJob) -> _Result:
    """Compare the methods. With more than three rows, show the quick ones' results first."""
    if len(comparison.track) > 3:
        job.early(_result_of(compare_methods(comparison, known, QUICK, job)))
    return _result_of(compare_methods(comparison, known, job=job))


class CompareTab(Pane):
    said = Signal(str)

    def build(self) -> QLayout:
        from ordet.gui.views.compare.plots import ComparePlots  # these load pyqtgraph
        from ordet.gui.views.compare.study import StudyFigure
        from ordet.gui.views.compare.table import ScoreTable

        self.result: _Result | None = None
        self._asked: _Question | None = None
        self.job = Background(self)
        self.sentence, self.warnings, self.about = (label(wrap=True) for _ in range(3))
        self.links = WarningLinks(self.session)
        self.quantity = Choice(_QUANTITIES, lambda _quantity: self._draw())
        self.arc = Choice(
            {}, lambda _spacing: self._draw(), "The arc that the table and the second plot show"
        )
        self.subject = Choice(_SUBJECTS, lambda _study: self._restart(), _ABOUT_SUBJECTS)
        self.subject.setAccessibleName("What to compare on")
        self.plots, self.table, self.study = ComparePlots(), ScoreTable(), StudyFigure()
        self.bar = QProgressBar(maximum=100)
        self.stop = button("Cancel", self._stop)
        self.again = button("Compare", self._restart)
        self.export = self._export_button()
        self.sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.quantity.setAccessibleName("Error to plot")
        self._join_up()

        self._choices = holder(across(self.quantity, label("Arc", self.arc), self.arc))
        choices = self.subject, self._choices, self.study.error
        controls = across(*choices, None, self.bar, self.stop, self.again, self.export)
        self._figures = holder(down(self.plots, self.table, self.about, grow=self.plots))
        body = holder(down(self._figures))  # this keeps the room while the figures are hidden
        self._of_rows = holder(down(self.sentence, self.warnings, self.links, body, grow=body))
        subjects = holder(down(self._of_rows, self.study))
        self._show_progress(False)
        return down(controls, subjects, grow=subjects, margin=6)

    def _export_button(self) -> QPushButton:
        made = QPushButton("Export")
        menu = QMenu(made)
        self._exports = {
            kind: menu.addAction(text, partial(self.save, kind)) for kind, text in _EXPORTS.items()
        }
        made.setMenu(menu)
        return made

    def _join_up(self) -> None:
        for job in (self.job, self.study.job):
            job.busy_changed.connect(self._show_progress)
            job.progress.connect(lambda share: self.bar.setValue(round(100 * share)))
        self.job.early.connect(self._show)
        self.job.done.connect(self._show)
        self.job.failed.connect(lambda error: self._say(error.message, error.code))
        self.plots.picked.connect(self.pick)
        self.table.cellActivated.connect(self._pick_line)

    def refresh(self) -> None:
        study = self.subject.value
        for widget in (self.study, self.study.error):
            widget.setVisible(study is not None)
        for of_rows in (self._of_rows, self._exports["svg"]):
            of_rows.setVisible(study is None)
        if study is None:
            self._compare_on_rows()
        elif study is self.study.study:
            self.study.draw()
        else:
            self._say("")
            self.export.show()
            self.study.run(study)

    def _compare_on_rows(self) -> None:
        session, comparison = self.session, self.session.comparison
        question = None
        if comparison:
            settings = without_picks(comparison.settings)
            question = _Question(comparison.observations, settings, session.sheet.reference)
        if question and question == self._asked:
            self._draw()
            return
        self.job.cancel()
        self._asked = None
        if session.solver.busy:
            self._say("Waiting for the solution…")
        elif comparison is None:
            self._say("There are no solved rows to compare the methods on.")
        else:
            self._asked = question
            self.job.start(partial(_work, comparison, session.outcome.reference))
            self._say("Running each method on the triples of these rows…")

    def hideEvent(self, event: QHideEvent) -> None:
        if self.layout() and (self.job.busy or self.study.job.busy):
            self._forget()
            self._stale = True
        super().hideEvent(event)

    def _stop(self) -> None:
        """Cancel the comparison, but keep the results of the quick methods."""
        self.job.cancel()
        self.study.job.cancel()
        if self.result:
            self.about.setText(f"{self.result.scores.about} The rest was cancelled.")
        elif self.subject.value is None:
            self._say("The comparison was cancelled.")
        self.again.show()
        self.again.setFocus()

    def _forget(self) -> None:
        self.job.cancel()
        self.study.job.cancel()
        self._asked = self.study.study = None

    def _restart(self) -> None:
        self._forget()
        self.refresh()

    def _show_progress(self, busy: bool) -> None:
        self.bar.setValue(0)
        self.bar.setVisible(busy)
        self.stop.setVisible(busy)

    def _say(self, text: str, *codes: str) -> None:
        """Show a message in place of the figures."""
        self.result = None
        self.sentence.setText(text)
        self.links.show_codes(codes)
        for widget in (self.warnings, self._choices, self.export, self._figures, self.again):
            widget.hide()
        self._draw()

    def _show(self, result: _Result) -> None:
        step = self.arc.value.step if self.result else usual_spacing(result.scores).step
        self.result, scores = result, result.scores
        messages = [one.message for one in scores.warnings]
        hint = _SO_FAR if self.job.busy else _CLICK if self._can_pick else ""
        self.bar.setValue(0)  # the full comparison, if it is to come, counts afresh
        self.sentence.setText(scores.sentence)
        self.warnings.setText(" ".join(messages[:_MOST_WARNINGS]))
        self.warnings.setToolTip(tip(" ".join(messages)))
        self.warnings.setVisible(bool(messages))
        self.links.show_codes(one.code for one in scores.warnings)
        self.about.setText(f"{scores.about} {hint}")
        arcs = {f"{arc_words(one.arc_deg)} (step {one.step})": one for one in scores.spacings}
        self.arc.offer(arcs)
        self.arc.setCurrentIndex([one.step for one in scores.spacings].index(step))
        self.arc.setEnabled(len(scores.spacings) > 1)
        self.table.clearSelection()
        for widget in (self._choices, self.export, self._figures):
            widget.show()
        self._draw()

    def _draw(self) -> None:
        self.sentence.setFont(ink.enlarged(self.font(), _HEADLINE_SIZE))
        amber, text = wash(self.palette(), AMBER).name(), self.palette().text().color().name()
        self.warnings.setStyleSheet(f"background: {amber}; color: {text}; padding: 4px")
        if self.result:
            scores, spacing = self.result.scores, self.arc.value
            drift = self.result.drifts[spacing]
            self.plots.show_scores(scores, self.quantity.value, spacing, drift)
            self.table.show_scores(scores, spacing)

    @property
    def _can_pick(self) -> bool:
        return bool(self.session.comparison and len(self.session.comparison.track) > 3)

    def _pick_line(self, row: int) -> None:
        if self.result:
            self.pick(self.result.scores.methods[row], self.arc.currentIndex())

    def pick(self, method: str, place: int) -> None:
        """Show that spacing, and hand a triple that is typical of the method to the columns."""
        if self.result is None:
            return
        scores = self.result.scores
        self.arc.setCurrentIndex(place)
        self._draw()
        self.table.selectRow(scores.methods.index(method))
        if self._can_pick:
            triple = scores.spacings[place].typical_triple(method)
            self.session.set(triple=tuple(sorted(triple)))
            typical = f"which are typical of {METHODS[method].title} at this arc"
            self.said.emit(f"The columns and the 3D view now have {rows_named(triple)}, {typical}.")

    def save(self, kind: str, path: Path | None = None) -> None:
        from ordet.report.compared import scores_file

        result, quantity, spacing = self.result, self.quantity.value, self.arc.value
        if study := self.subject.value:
            if path := path or ask_save_path(self, f"{study.title.lower()}.{kind}"):
                write_or_say(self, path, self.study.file(kind), self.session.origin.files)
        elif result and (path := path or ask_save_path(self, f"compare.{kind}")):
            content = scores_file(kind, result.scores, quantity, spacing)
            write_or_say(self, path, content, self.session.origin.files)
