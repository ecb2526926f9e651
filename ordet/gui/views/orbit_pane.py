"""The 3D view with its time slider and its choice of viewpoints."""

import time

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from ordet.gui.parts.widgets import across, button, check_box, down, label, slider
from ordet.gui.state.session import Session
from ordet.gui.views.orbit_view import OrbitView
from ordet.scene.element_geometry import element_geometry
from ordet.scene.things import Picture3D

_STEPS = 2000  # of the slider, for one revolution
_PLAY_S = 14.0  # that a revolution takes on screen
_PATIENCE_MS = 90  # for the search, before an early result is drawn
_FRAME_MS = 16  # about 60 frames a second
_PRESENTED_LINES = 1.8  # times the usual thickness


def _clock(t_s: float) -> str:
    minutes, seconds = divmod(round(abs(t_s)), 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    sign = "−" if t_s < 0 else "+"
    whole_days = f"{days} d " if days else ""
    return f"epoch {sign} {whole_days}{hours}:{minutes:02d}:{seconds:02d}"


class OrbitPane(QWidget):
    time_changed = Signal(float)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.view = OrbitView()
        self._element = ""
        self._tick = 0.0
        self.play = button("▶", self.toggle_play, "Play or pause (Ctrl+P)")
        self.play.setAccessibleName("Play")
        self.slider = slider(-_STEPS // 4, _STEPS, 0)
        self.slider.setAccessibleName("Time from the epoch")
        self.slider.valueChanged.connect(self._time_moved)
        self.clock = label(_clock(0))
        about = "Also draw orbits that fit the rows equally well"
        self.fan = check_box("Fan", lambda on: session.set_look(fan=on), about)
        views = (
            button("Pole", lambda: self.view.reset("pole"), "Look down on the equator"),
            button("Face on", lambda: self.view.reset("face"), "Look at the orbit's plane"),
            button("Reset", self.reset, "Back to the first view and to the epoch"),
        )
        for one in (self.play, *views):
            one.setStyleSheet("padding: 3px 9px")
        bar = across(self.play, self.slider, self.clock, self.fan, *views, grow=self.slider)
        bar.setContentsMargins(0, 0, 6, 0)
        self.setLayout(down(self.view, bar, grow=self.view))
        self._player = QTimer(self, interval=_FRAME_MS)
        self._patience = QTimer(self, interval=_PATIENCE_MS, singleShot=True)
        self._player.timeout.connect(self._advance)
        self._patience.timeout.connect(self.redraw)
        session.opened.connect(self.reset)
        session.shown.connect(self._solved)

    def reset(self) -> None:
        self._set_playing(False)
        self.slider.setValue(0)
        self.view.reset()

    def toggle_play(self) -> None:
        self._set_playing(not self._player.isActive() and self.session.chosen is not None)

    def point_at(self, element: str) -> None:
        """Light up an element's geometry; an empty name puts it out."""
        self._element = element
        chosen = self.view.scene and self.view.scene.chosen
        if chosen and element:
            self.view.highlight = element_geometry(chosen, element)
        else:
            self.view.highlight = Picture3D()
        self.view.update()

    def redraw(self) -> None:
        self._patience.stop()
        self.view.line_scale = _PRESENTED_LINES if self.session.look.presenting else 1.0
        self.view.show_scene(self.session.scene())
        self.fan.setChecked(self.session.look.fan)
        self.point_at(self._element)
        self._time_moved()

    def _solved(self) -> None:
        comparison = self.session.comparison
        if self.session.solver.busy and (comparison is None or comparison.pending):
            if not self._patience.isActive():
                self._patience.start()
        else:
            self.redraw()

    def _set_playing(self, playing: bool) -> None:
        self._tick = time.monotonic()
        self.play.setText("❚❚" if playing else "▶")
        if playing:
            self._player.start()
        else:
            self._player.stop()

    def _advance(self) -> None:
        steps = int((time.monotonic() - self._tick) / _PLAY_S * _STEPS)
        self._tick += steps * _PLAY_S / _STEPS
        value = self.slider.value() + steps
        self.slider.setValue(value if value <= _STEPS else value % _STEPS)

    def _time_moved(self) -> None:
        span_s = self.view.scene.span_s if self.view.scene else 0.0
        self.view.t_s = self.slider.value() / _STEPS * span_s
        self.clock.setText(_clock(self.view.t_s))
        self.view.update()
        self.time_changed.emit(self.view.t_s)
