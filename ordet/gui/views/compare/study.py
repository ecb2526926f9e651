"""A study plots each method's error on simulated orbits, as its results arrive."""

from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QWidget

from ordet.formats.tables.csv_writer import records_csv
from ordet.gui.parts.fields import Choice
from ordet.gui.parts.file_dialogs import png_of
from ordet.gui.parts.legend import Key, Legend
from ordet.gui.parts.plots import draw_series, dress, new_plot
from ordet.gui.parts.widgets import down, label
from ordet.gui.state.background import Background, WindowJob
from ordet.methods.table import METHODS
from ordet.report.chart import SYMBOLS, Series
from ordet.tools.compare.study import Study, StudyRow, run_study

_ERRORS = {
    "Error in a": "a_error_percent",
    "Error in apogee": "apogee_error_percent",
    "Error in perigee": "perigee_error_percent",
}
_FLOOR = 1e-13  # percent; a logarithmic axis cannot show an error of zero
_FAILURE_LINE = 0.05  # between lines of crosses, as a share of the curves' height
_LOG_TICKS = (0.3, 1, 3, 10, 30, 100, 300, 1000, 3000)


def _work(study: Study, job: WindowJob) -> None:
    batch = []
    for row in run_study(study, job):
        batch.append(row)
        if len(batch) == len(study.methods):
            job.early(batch)
            batch = []


class StudyFigure(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.study: Study | None = None
        self.rows: list[StudyRow] = []
        self.error = Choice(_ERRORS, lambda _error: self.draw())  # The tab places this control.
        self.error.setAccessibleName("Error to plot")
        self.about, self.plot, self.legend = label(wrap=True), new_plot(), Legend()
        self.plot.getPlotItem().layout.setContentsMargins(6, 8, 8, 6)
        self.failures: list[pg.PlotDataItem] = []
        self.job = Background(self)
        self.job.early.connect(self._add)
        self.job.failed.connect(lambda error: self.about.setText(error.message))
        self.setLayout(down(self.about, self.plot, self.legend, grow=self.plot))

    def run(self, study: Study) -> None:
        self.study, self.rows = study, []
        self.about.setText(study.about)
        self.draw()
        self.job.start(partial(_work, study))

    def _add(self, rows: list[StudyRow]) -> None:
        self.rows += rows
        self.draw()

    def draw(self) -> None:
        if (study := self.study) is None:
            return
        self.plot.clear()
        # Reset the range first, or on a log axis the last study's 800 km would become 10⁸⁰⁰.
        self.plot.setRange(xRange=(0, 1), yRange=(0, 1))
        self.plot.setLogMode(study.log_x, True)
        ticks = [(np.log10(x), f"{x:g}") for x in _LOG_TICKS]
        self.plot.getAxis("bottom").setTicks([ticks] if study.log_x else None)
        dress(self.plot, self, study.x_label, f"{self.error.currentText()} (%)")
        for side in ("left", "bottom"):
            self.plot.getAxis(side).label.setFont(self.font())
            self.plot.getAxis(side).setTickFont(self.font())
        for k, method in enumerate(study.methods):
            for arc in dict.fromkeys(row.arc for row in self.rows):
                self._draw_curve(k, method, arc)
        self._mark_failures()
        self._show_legend(study)
        self.plot.enableAutoRange()

    def _show_legend(self, study: Study) -> None:
        methods = [METHODS[name] for name in study.methods]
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

    def file(self, kind: str) -> str | bytes:
        return records_csv([row.record() for row in self.rows]) if kind == "csv" else png_of(self)
