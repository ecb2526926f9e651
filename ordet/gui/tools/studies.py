"""Tools > Studies: each method's error against a reference orbit, plotted as results arrive."""

from pathlib import Path

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from ordet.formats.tables.csv_writer import records_csv
from ordet.gui.parts.fields import Choice
from ordet.gui.parts.file_dialogs import ask_save_path, png_of, write_or_say
from ordet.gui.parts.legend import Key, Legend
from ordet.gui.parts.pane import RESTYLINGS
from ordet.gui.parts.plots import draw_series, dress, new_plot
from ordet.gui.parts.widgets import across, button, down, holder, label
from ordet.gui.state.background import Background, WindowJob
from ordet.gui.state.session import Session
from ordet.methods.table import METHODS
from ordet.report.chart import SYMBOLS, Series
from ordet.tools.compare.study import STUDIES, StudyRow, run_study

_ERRORS = {
    "Error in a": "a_error_percent",
    "Error in apogee": "apogee_error_percent",
    "Error in perigee": "perigee_error_percent",
}
_FLOOR = 1e-13  # percent; a logarithmic axis cannot show an error of zero
_FAILURE_LINE = 0.05  # between lines of crosses, as a share of the curves' height
_LOG_TICKS = (0.3, 1, 3, 10, 30, 100, 300, 1000, 3000)


class StudiesDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.session = session
        self.setWindowTitle("Studies")
        self.rows: list[StudyRow] = []
        studies = {study.title: study for study in STUDIES.values()}
        self.study = Choice(studies, lambda _study: self.run())
        self.error = Choice(_ERRORS, lambda _error: self.draw())
        self.about = label(wrap=True)
        self.plot = new_plot()
        self.bar = QProgressBar(maximum=100, textVisible=False)
        self.job = Background(self)
        self.legend = Legend()
        self.failures: list[pg.PlotDataItem] = []
        self.stop = button("Cancel", self.job.cancel)
        self.job.early.connect(self._add)
        self.job.failed.connect(lambda error: self.about.setText(error.message))
        self.job.progress.connect(lambda share: self.bar.setValue(round(100 * share)))
        self.job.busy_changed.connect(self.bar.setVisible)
        self.job.busy_changed.connect(self.stop.setVisible)
        self.finished.connect(self.job.cancel)
        self._figure = holder(down(self.about, self.plot, self.legend, grow=self.plot))
        save_csv = button("Save CSV…", lambda: self.save("csv"))
        save_png = button("Save Picture…", lambda: self.save("png"))
        controls = across(self.study, self.error, None, self.bar, self.stop, save_csv, save_png)
        self.setLayout(down(controls, self._figure, grow=self._figure, margin=10))
        self.resize(860, 560)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in RESTYLINGS and self.layout():
            self.draw()
        super().changeEvent(event)

    def run(self) -> None:
        study = self.study.value
        self.rows = []
        self.about.setText(study.about)
        self.draw()

        def work(job: WindowJob) -> None:
            batch = []
            for row in run_study(study, job):
                batch.append(row)
                if len(batch) == len(study.methods):
                    job.early(batch)
                    batch = []

        self.job.start(work)

    def _add(self, rows: list[StudyRow]) -> None:
        self.rows += rows
        self.draw()

    def draw(self) -> None:
        study = self.study.value
        self.plot.clear()
        # Reset the range first, or on a log axis the last study's 800 km would become 10⁸⁰⁰.
        self.plot.setRange(xRange=(0, 1), yRange=(0, 1))
        self.plot.setLogMode(study.log_x, True)
        ticks = [(np.log10(x), f"{x:g}") for x in _LOG_TICKS]
        self.plot.getAxis("bottom").setTicks([ticks] if study.log_x else None)
        dress(self.plot, self, study.x_label, f"{self.error.currentText()} (%)")
        for k, method in enumerate(study.methods):
            for arc in dict.fromkeys(row.arc for row in self.rows):
                self._draw_curve(k, method, arc)
        self._mark_failures()
        self._show_legend()
        self.plot.enableAutoRange()

    def _show_legend(self) -> None:
        methods = [METHODS[name] for name in self.study.value.methods]
        keys = [Key(one.title, SYMBOLS[k], one.colour) for k, one in enumerate(methods)]
        if self.failures:
            keys.append(Key("No answer (at the top)", "x", self.palette().text().color().name()))
        self.legend.show_keys(keys)

    def _mark_failures(self) -> None:
        """Mark failures with crosses above the curves, in one line for each method."""
        errors = {row: getattr(row, self.error.value) for row in self.rows}
        found = [max(error, _FLOOR) for error in errors.values() if error is not None] or [1.0]
        decades = max(np.log10(max(found) / min(found)), 1.0)
        failed = [row for row, error in errors.items() if error is None]
        self.failures = []
        for line, method in enumerate(dict.fromkeys(row.method for row in failed), 1):
            x = np.array([row.x for row in failed if row.method == method], dtype=float)
            height = max(found) * 10 ** (line * _FAILURE_LINE * decades)
            y = np.full(len(x), height)
            crosses = Series(method, METHODS[method].colour, x, y, "x", size=14, width=0)
            self.failures.append(draw_series(self.plot, crosses))

    def _draw_curve(self, k: int, method: str, arc: str) -> None:
        rows = [row for row in self.rows if row.method == method and row.arc == arc]
        errors = np.array([getattr(row, self.error.value) for row in rows], dtype=float)
        if not np.isfinite(errors).any():
            return
        series = Series(
            "",
            METHODS[method].colour,
            np.array([row.x for row in rows], dtype=float),
            np.maximum(errors, _FLOOR),
            SYMBOLS[k],
            size=max(14 - 3 * k, 7),  # ever smaller, so that points that coincide all show
            dashed=arc == "short arc",
        )
        draw_series(self.plot, series)

    def save(self, kind: str, path: Path | None = None) -> None:
        path = path or ask_save_path(self, f"{self.study.currentText().lower()}.{kind}")
        if path is None:
            return
        records = [row.record() for row in self.rows]
        content = records_csv(records) if kind == "csv" else png_of(self._figure)
        write_or_say(self, path, content, self.session.origin.files)
