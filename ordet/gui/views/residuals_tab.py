"""What the orbit leaves unexplained, row by row."""

from typing import Any, NamedTuple

import numpy as np
from PySide6.QtWidgets import QLayout

from ordet.gui.parts.widgets import AMBER, Choice, Pane, across, button, check_box, down, label
from ordet.gui.views.time_axis import TimeAxis, time_axis
from ordet.model.errors import rows_named
from ordet.model.track import Track

_ALONG = "#2F86D0"
_ACROSS = "#22A884"
_MOST_POINTS = 5000
_CROWDED_ROWS = 300  # from here on the points are drawn smaller
_UNKNOWNS = 6  # an orbit can fit this many measurements exactly
_EDGE = 1.25  # times the largest residual that is kept: a rejected row goes no further out
_LEGEND_ROOM = 1.5  # times the edge


class _Style(NamedTuple):
    name: str | None  # None stays out of the legend
    symbol: str
    colour: str


class _Kind(NamedTuple):
    y_label: str
    series: dict[str, _Style]  # by the field of the residuals
    least_span: float = 1e-4  # rounding error is not worth a plot
    signed: bool = True

    def is_in(self, residuals: object) -> bool:
        first_field = next(iter(self.series))
        return bool(np.isfinite(getattr(residuals, first_field)).any())


_KINDS = {
    "On the sky": _Kind(
        "Observed − computed (″)",
        {
            "along_arcsec": _Style("along the track", "o", _ALONG),
            "across_arcsec": _Style("across the track", "t1", _ACROSS),
        },
        least_span=1.0,
    ),
    "Range": _Kind("Observed − computed (km)", {"range_km": _Style("range", "o", _ALONG)}),
    "Range rate": _Kind(
        "Observed − computed (km/s)", {"range_rate_km_s": _Style("range rate", "o", _ALONG)}
    ),
    "Position": _Kind(
        "Distance (km)", {"position_km": _Style("position", "o", _ALONG)}, signed=False
    ),
}


def _note(track: Track, rejected: tuple[int, ...], kept: tuple[int, ...], at_edge: bool) -> str:
    if rejected:
        beyond = " Crosses on a dotted line are off the scale." if at_edge else ""
        return f"The fit rejects {rows_named(rejected)}.{beyond}"
    if kept:
        return f"You have put back {rows_named(kept)}."
    if track.counts.sum() <= _UNKNOWNS:
        return "The rows hold no more than the orbit needs, so it fits them exactly."
    return "Click a point to select its row."


class ResidualsTab(Pane):
    def build(self) -> QLayout:
        from ordet.gui.parts.plots import new_plot

        self.plot = new_plot()
        self.series = list[Any]()
        self.legend = self.plot.addLegend(offset=(-4, 1), colCount=3)
        self.kind = Choice({}, lambda _kind: self.refresh())
        about = "Plot against the order of the rows, whatever their times"
        self.by_row = check_box("Evenly spaced", lambda _on: self.refresh(), about)
        self.note = label(wrap=True)
        self.put_back = button("Put Back", self._put_back)
        controls = across(self.kind, self.by_row, self.note, self.put_back, grow=self.note)
        return down(controls, self.plot, grow=self.plot, margin=4)

    def _put_back(self) -> None:
        kept = self.session.sheet.settings.keep_rows
        rejected = self.session.chosen and self.session.chosen.rejected_rows
        self.session.set(keep_rows=tuple(sorted({*kept, *rejected})) if rejected else ())

    def _clicked(self, _series: Any, points: Any, _event: Any = None) -> None:
        self.session.row_picked.emit(int(points[0].data()))

    def _mark_passes(self, axis: TimeAxis) -> None:
        self.plot.getAxis("bottom").setTicks([list(axis.ticks)] if axis.ticks else None)
        self.plot.showAxis("top", bool(axis.passes))
        top = self.plot.getAxis("top")
        top.setTicks([list(axis.passes)])
        top.setGrid(False)
        top.setStyle(tickLength=0)
        top.setTextPen(self.palette().text().color())
        pen = {"color": self.palette().placeholderText().color(), "width": 2, "dash": (3, 3)}
        for x in axis.breaks:
            self.plot.addLine(x=x, pen=pen)

    def refresh(self) -> None:
        from ordet.gui.parts.plots import dress

        comparison = self.session.comparison
        chosen = self.session.chosen
        before = self.kind.value
        self.plot.clear()
        self.series = []
        residuals = chosen and chosen.residuals
        kept = self.session.sheet.settings.keep_rows
        kinds = [name for name, kind in _KINDS.items() if residuals and kind.is_in(residuals)]
        self.kind.offer({kind: kind for kind in kinds})
        self.kind.show_value(before if before in kinds else next(iter(kinds), None))
        rejected = (chosen and chosen.rejected_rows) or ()
        self.put_back.setText("Put Back" if rejected else "Let the Fit Decide")
        self.put_back.setVisible(bool(rejected or kept))
        if not (comparison and kinds):
            self.note.setText("There is no orbit to compare the rows with.")
            self._mark_passes(TimeAxis(np.empty(0), ""))
            dress(self.plot, self, "", "")
            return
        track = comparison.track
        kind = _KINDS[self.kind.value]
        axis = time_axis(track, evenly_spaced=self.by_row.isChecked())
        x = axis.x
        self._mark_passes(axis)
        out = np.isin(track.row, rejected)
        dress(self.plot, self, axis.title, kind.y_label)
        self.legend.setLabelTextColor(self.palette().text().color())
        self.plot.addLine(y=0, pen=self.palette().placeholderText().color())
        sample = np.arange(len(track)) % (1 + len(track) // _MOST_POINTS) == 0
        values = {field: getattr(residuals, field) for field in kind.series}
        sizes = np.nan_to_num(np.abs(list(values.values()))).max(axis=0)
        edge = _EDGE * sizes[~out].max(initial=kind.least_span)
        at_edge = bool((sizes[out] > edge).any())
        self.note.setText(_note(track, rejected, kept, at_edge))
        if at_edge:
            for y in (edge, -edge):
                self.plot.addLine(y=y, pen={"color": AMBER, "dash": (2, 4)})
        for k, (field, style) in enumerate(kind.series.items()):
            y = values[field]
            crossed_out = _Style("rejected" if k == 0 else None, "x", AMBER)
            self._scatter(track, x, y, ~out & sample, style)
            self._scatter(track, x, np.clip(y, -edge, edge), out, crossed_out)
        bottom = -edge if kind.signed else 0.0
        top = _LEGEND_ROOM * edge
        self.plot.setRange(xRange=(x.min(), x.max()), yRange=(bottom, top), padding=0.06)

    def _scatter(self, track: Track, x: Any, y: Any, wanted: Any, style: _Style) -> None:
        import pyqtgraph as pg

        rows = wanted & np.isfinite(y)
        if not rows.any():
            return
        points = pg.ScatterPlotItem(
            x[rows],
            y[rows],
            data=track.row[rows],
            name=style.name,
            symbol=style.symbol,
            brush=style.colour,
            pen=None,
            size=9 if len(track) < _CROWDED_ROWS else 5,
        )
        points.sigClicked.connect(self._clicked)
        self.plot.addItem(points)
        self.series.append(points)
