"""The dialog that asks for an exported orbit's epoch, frame and span."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from ordet.adapter.solution import Comparison, Solution
from ordet.earth.frames import FRAMES, NEEDS_DATE
from ordet.formats.exports.choices import OUT_FRAMES, Choices, OnAxes
from ordet.formats.exports.table import EXPORTS
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time
from ordet.gui.parts.fields import Choice, Field
from ordet.gui.parts.widgets import check_box, down, label, ok_or_cancel

_WIDTH = 30  # characters


class ExportDialog(QDialog):
    """This dialog asks for the options that a format has. An empty field keeps its default."""

    def __init__(self, parent: QWidget, kind: str, comparison: Comparison, orbit: Solution) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Export as {kind.upper()}")
        self.choices = Choices()
        self.fields: dict[str, Field] = {}
        self.buttons = ok_or_cancel(self)
        self.problem = label(wrap=True)
        track, offers = comparison.track, EXPORTS[kind].offers
        epoch = track.frame.axes.epoch
        first, last = (epoch.plus(t_s).plain(0) for t_s in track.t_s[[0, -1]].tolist())
        usual = last if kind in ("tle", "omm") else epoch.plain(0)
        texts: dict[str, tuple[str, str, Callable[[str], Any]]] = {
            "out_epoch": ("&Epoch (UTC)", usual, parse_time),
            "out_from": ("&From (UTC)", first, parse_time),
            "out_to": ("&To (UTC)", "a revolution after the last row", parse_time),
            "out_step_s": (
                "&Step (s)",
                "86400" if track.regime.on_ecliptic else "60",
                parse_number,
            ),
        }
        form = QFormLayout()
        for name, (title, default, read) in texts.items():
            if name in offers:
                self.fields[name] = Field(partial(self._typed, name, read), default, _WIDTH)
                form.addRow(label(title, self.fields[name]), self.fields[name])
        if "out_frame" in offers:
            names = [one for one in OUT_FRAMES if track.regime.is_earth or one not in NEEDS_DATE]
            titles = {FRAMES[one][0].upper() + FRAMES[one][1:]: one for one in names}
            self.frame = Choice(titles, lambda frame: self._choose(out_frame=frame))
            self.frame.show_value(OnAxes(comparison, orbit, self.choices).frame)
            form.addRow(label("F&rame", self.frame), self.frame)
        if "covariance" in offers:
            box = check_box("Include the &covariance", lambda on: self._choose(covariance=on))
            box.setChecked(True)
            form.addRow("", box)
        self.problem.hide()
        self.setLayout(down(form, self.problem, self.buttons, margin=12))

    def _choose(self, **changes: Any) -> None:
        self.choices = replace(self.choices, **changes)

    def _typed(self, name: str, read: Callable[[str], Any], text: str) -> None:
        self.problem.hide()
        self._choose(**{name: read(text) if text else None})

    def accept(self) -> None:
        """Accept unless a field holds text that was refused."""
        if problem := next((one.problem for one in self.fields.values() if one.problem), ""):
            self.problem.setText(problem)
            self.problem.show()
        else:
            super().accept()
