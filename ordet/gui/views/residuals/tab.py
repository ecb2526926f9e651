"""What an orbit leaves unexplained, row by row: for one method, or several together."""

import html
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtWidgets import QLayout

from ordet.gui.parts.colours import AMBER, ink_of
from ordet.gui.parts.fields import Choice, Tick, TickMenu
from ordet.gui.parts.pane import Pane
from ordet.gui.parts.widgets import across, button, check_box, down, label
from ordet.gui.views.residuals.kinds import COLOURS, OTHERS, SYMBOLS, Kind, Style, kinds_in
from ordet.gui.views.residuals.time_axis import TimeAxis, time_axis
from ordet.measurements.noise import KIND
from ordet.measurements.residuals import Residuals
from ordet.measurements.track import Track
from ordet.model.errors import rows_named
from ordet.scene.columns import Column
from ordet.twobody.vectors import Array

_MOST_POINTS = 5000
_CROWDED_ROWS = 300  # from here on the points are drawn smaller
_EDGE = 1.25  # times the largest residual that is kept: a rejected row goes no further out
_LEGEND_ROOM = 1.5  # times the edge
_MOST_ROWS_NAMED = 8


def _note(track: Track, rejected: Array, kept: tuple[int, ...], at_edge: bool) -> str:
    if rejected.any():
        rows = sorted(track.row[rejected].tolist())
        which = rows_named(rows) if len(rows) <= _MOST_ROWS_NAMED else f"{len(rows):,} of these"
        beyond = " Crosses on a dotted line are off the scale." if at_edge else ""
        return f"The fit rejects {which}.{beyond}"
    if kept:
        return f"You have put back {rows_named(kept)}."
    if track.spare() <= 0:
        return "The rows hold no more than an orbit needs, so an exact method leaves nothing."
    return "Click a point to select its row."


def _coloured(track: Track, plotted: list[Column]) -> list[tuple[Column, Array, str, str]]:
    """Return the sets of rows that have a colour each: the methods, or else one's stations."""
    every = np.arange(len(track))
    if len(plotted) > 1:
        return [(one, every, one.title, ink_of(one.colour)) for one in plotted]
    if len(track.stations) == 1:
        return [(plotted[0], every, "", "")]
    busiest = sorted(track.stations.items(), key=lambda station: -len(station[1]))
    each = [(name or "positions", index) for name, index in busiest[: len(COLOURS)]]
    if rest := [index for _, index in busiest[len(COLOURS) :]]:
        each.append((f"{len(rest)} more", np.concatenate(rest)))
    colours = zip(each, (*COLOURS, OTHERS), strict=False)
    return [(plotted[0], index, name, colour) for (name, index), colour in colours]


class ResidualsTab(Pane):
    def build(self) -> QLayout:
        from ordet.gui.parts.plots import new_plot

        self.plot = new_plot()
        self.series = list[Any]()
        self._kinds = dict[str, Kind]()
        self._picked = set[str]()  # the keys of columns; none stands for the best solution
        self.session.replaced.connect(self._picked.clear)
        self.legend = self.plot.addLegend(offset=(-4, 1), colCount=9)
        self.kind = Choice({}, lambda _kind: self.refresh())
        self.methods = TickMenu(
            "Methods", self._ticks, "Pick the methods whose residuals are plotted"
        )
        about = "Plot against the order of the rows, whatever their times"
        self.by_row = check_box("Evenly spaced", lambda _on: self.refresh(), about)
        self.note = label(wrap=True)
        self.put_back = button("Put Back", self._put_back)
        choices = self.methods, self.kind, self.by_row
        controls = across(*choices, self.note, self.put_back, grow=self.note)
        return down(controls, self.plot, grow=self.plot, margin=4)

    def _offered(self) -> dict[Column, Residuals]:
        return {one: one.residuals for one in self.session.every_column() if one.residuals}

    def _plotted(self) -> dict[Column, Residuals]:
        offered = self._offered()
        picked = [one for one in offered if one.key in self._picked]
        best = [one for one in offered if one.solution is self.session.chosen]
        return {one: offered[one] for one in picked or best}

    def _ticks(self) -> list[Tick | str]:
        keys = {one.key for one in self._plotted()}

        def switch(key: str, _on: bool) -> None:
            self._picked.clear()
            self._picked.update(keys ^ {key})
            self.refresh()

        return [
            Tick(one.title, one.key in keys, partial(switch, one.key)) for one in self._offered()
        ]

    def _put_back(self) -> None:
        kept = self.session.sheet.settings.keep_rows
        rejected = self.session.first and self.session.first.rejected_rows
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

    def _set_controls(self, plotted: dict[Column, Residuals], rejected: tuple[int, ...]) -> None:
        before = self.kind.value
        self._kinds = kinds = kinds_in(next(iter(plotted.values()))) if plotted else {}
        self.kind.offer({kind: kind for kind in kinds})
        self.kind.show_value(before if before in kinds else next(iter(kinds), None))
        titles = [one.title for one in plotted]
        self.methods.setText(titles[0] if len(titles) == 1 else f"{len(titles)} methods")
        self.methods.setVisible(bool(plotted))
        self.put_back.setText("Put Back" if rejected else "Let the Fit Decide")
        self.put_back.setVisible(bool(rejected or self.session.sheet.settings.keep_rows))

    def refresh(self) -> None:
        from ordet.gui.parts.plots import dress

        comparison, first, plotted = self.session.comparison, self.session.first, self._plotted()
        rejected = (first and first.rejected_rows) or ()
        self.plot.clear()
        self.series = []
        self._set_controls(plotted, rejected)
        if not (comparison and self.kind.value):
            self.note.setText("There is no orbit to compare the rows with.")
            self._mark_passes(TimeAxis(np.empty(0), ""))
            dress(self.plot, self, "", "")
            return
        kind = self._kinds[self.kind.value]
        axis = time_axis(comparison.track, evenly_spaced=self.by_row.isChecked())
        self._mark_passes(axis)
        dress(self.plot, self, axis.title, kind.y_label)
        self.legend.setLabelTextColor(self.palette().text().color())
        self.legend.setBrush(self.palette().base())
        self.plot.addLine(y=0, pen=self.palette().placeholderText().color())
        values = {column: kind.values(residuals) for column, residuals in plotted.items()}
        number = KIND[kind.measurement.name]
        out = ~first.kept[:, number] if first else np.zeros(len(comparison.track), dtype=bool)
        self._plot_points(comparison.track, axis.x, kind, values, out)

    def _plot_points(
        self, track: Track, x: Array, kind: Kind, values: dict[Column, Array], out: Array
    ) -> None:
        sizes = np.nan_to_num(np.abs(np.vstack(list(values.values())))).max(axis=0)
        edge = _EDGE * sizes[~out].max(initial=kind.least_span)
        at_edge, sets = bool((sizes[out] > edge).any()), _coloured(track, list(values))
        note = _note(track, out, self.session.sheet.settings.keep_rows, at_edge)
        if len(sets) > 1 and kind.parts:
            shapes = "Circles are {}, and triangles {}.".format(*kind.names)
            note = f"{shapes} {note}" if len(values) == 1 and out.any() else shapes
        self.note.setText(note)
        for y in (edge, -edge) if at_edge else ():
            self.plot.addLine(y=y, pen={"color": AMBER, "dash": (2, 4)})

        sample = np.arange(len(track)) % (1 + len(values) * len(track) // _MOST_POINTS) == 0
        for column, index, name, colour in sets:
            shown = index[(sample & ~out)[index]]
            for k, y in enumerate(values[column]):
                style = Style(kind.names[k], SYMBOLS[k], COLOURS[k])
                if name:  # The legend reads its names as HTML.
                    style = Style(None if k else html.escape(name), SYMBOLS[k], colour)
                self._scatter(track, x, y, shown, style)
        for k, y in enumerate(np.vstack(list(values.values()))):
            crossed_out = Style("rejected" if k == 0 else None, "x", AMBER)
            self._scatter(track, x, np.clip(y, -edge, edge), np.flatnonzero(out), crossed_out)
        y_range = -edge if kind.is_signed else 0.0, _LEGEND_ROOM * edge
        self.plot.setRange(xRange=(x.min(), x.max()), yRange=y_range, padding=0.06)

    def _scatter(self, track: Track, x: Array, y: Array, wanted: Array, style: Style) -> None:
        import pyqtgraph as pg

        rows = wanted[np.isfinite(y[wanted])]
        if not rows.size:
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
