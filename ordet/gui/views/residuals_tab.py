"""What the orbit leaves unexplained, row by row."""

from typing import Any

import numpy as np
from PySide6.QtWidgets import QLayout

from ordet.gui.parts.widgets import AMBER, Choice, Pane, across, button, check_box, down, label
from ordet.model.errors import rows_named

_ALONG = "#2F86D0"
_ACROSS = "#22A884"
# For each kind: the axis label, and each series' field, name, symbol and colour.
_KINDS = {
    "On the sky": (
        "Observed − computed (″)",
        (
            ("along_arcsec", "along the track", "o", _ALONG),
            ("across_arcsec", "across the track", "t1", _ACROSS),
        ),
    ),
    "Range": ("Observed − computed (km)", (("range_km", "range", "o", _ALONG),)),
    "Range rate": ("Observed − computed (km/s)", (("range_rate_km_s", "range rate", "o", _ALONG),)),
    "Position": ("Distance (km)", (("position_km", "position", "o", _ALONG),)),
}
_MOST_POINTS = 5000


class ResidualsTab(Pane):
    def build(self) -> QLayout:
        from ordet.gui.parts.plots import new_plot

        self.plot = new_plot()
        self.series = list[Any]()
        self.legend = self.plot.addLegend(offset=(-4, 1), colCount=3)
        self.kind = Choice({}, lambda _kind: self.refresh())
        self.by_row = check_box(
            "Evenly spaced",
            lambda _on: self.refresh(),
            "Plot against the order of the rows, which opens up passes that are days apart",
        )
        self.note = label()
        self.put_back = button("Put Back", self._put_back)
        return down(
            across(self.kind, self.by_row, self.note, self.put_back, grow=self.note),
            self.plot,
            grow=self.plot,
            margin=4,
        )

    def _put_back(self) -> None:
        kept = self.session.sheet.settings.keep_rows
        rejected = self.session.chosen and self.session.chosen.rejected_rows
        self.session.set(keep_rows=tuple(sorted({*kept, *rejected})) if rejected else ())

    def _clicked(self, _series: Any, points: Any, _event: Any = None) -> None:
        self.session.row_picked.emit(int(points[0].data()))

    def _abscissa(self, t_s: Any) -> tuple[Any, str]:
        if self.by_row.isChecked() or np.isnan(t_s[0]):
            return np.arange(1.0, len(t_s) + 1), "Rows, in time order"
        units = ((86400, "Days"), (3600, "Hours"), (60, "Minutes"))
        size, name = next((unit for unit in units if np.ptp(t_s) >= 3 * unit[0]), (1, "Seconds"))
        return t_s / size, f"{name} from the epoch"

    def refresh(self) -> None:
        import pyqtgraph as pg

        from ordet.gui.parts.plots import dress

        comparison = self.session.comparison
        chosen = self.session.chosen
        before = self.kind.value
        self.plot.clear()
        self.series = []
        residuals = chosen and chosen.residuals
        kept = self.session.sheet.settings.keep_rows
        kinds = [
            kind
            for kind, (_, series) in _KINDS.items()
            if residuals and np.isfinite(getattr(residuals, series[0][0])).any()
        ]
        self.kind.offer({kind: kind for kind in kinds})
        self.kind.show_value(before if before in kinds else next(iter(kinds), None))
        rejected = (chosen and chosen.rejected_rows) or ()
        self.put_back.setText("Put Back" if rejected else "Let the Fit Decide")
        self.put_back.setVisible(bool(rejected or kept))
        if not (comparison and kinds):
            self.note.setText("There is no orbit to compare the rows with.")
            dress(self.plot, self, "", "")
            return
        track = comparison.track
        y_label, series = _KINDS[self.kind.value]
        exact = (
            "The rows hold no more than the orbit needs, so it fits them exactly."
            if track.counts.sum() <= 6
            else "Click a point to select its row."
        )
        self.note.setText(
            f"The fit rejects {rows_named(rejected)}."
            if rejected
            else f"You have put back {rows_named(kept)}."
            if kept
            else exact
        )
        x, x_label = self._abscissa(track.t_s)
        out = np.isin(track.row, rejected)
        dress(self.plot, self, x_label, y_label)
        self.legend.setLabelTextColor(self.palette().text().color())
        self.plot.addLine(y=0, pen=self.palette().placeholderText().color())
        sample = np.arange(len(track)) % (1 + len(track) // _MOST_POINTS) == 0
        largest = 0.0
        for k, (field, name, symbol, colour) in enumerate(series):
            y = getattr(residuals, field)
            largest = max(largest, np.nanmax(np.abs(y)))
            for rows, style in (
                (~out & sample, (name, symbol, colour)),
                (out, (None if k else "rejected", "x", AMBER)),
            ):
                if (rows := rows & np.isfinite(y)).any():
                    points = pg.ScatterPlotItem(
                        x[rows],
                        y[rows],
                        data=track.row[rows],
                        name=style[0],
                        symbol=style[1],
                        brush=style[2],
                        pen=None,
                        size=9 if len(track) < 300 else 5,
                    )
                    points.sigClicked.connect(self._clicked)
                    self.plot.addItem(points)
                    self.series.append(points)
        largest = max(
            largest, 1.0 if self.kind.value == "On the sky" else 1e-4
        )  # rounding error is not worth a plot
        self.plot.setRange(
            xRange=(x.min(), x.max()),
            yRange=(-1.1 * largest * (self.kind.value != "Position"), 1.5 * largest),
            padding=0.04,
        )
