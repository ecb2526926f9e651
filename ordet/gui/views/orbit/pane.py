"""The 3D view with its time slider and its choice of cameras."""

import time

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from ordet.earth.constants import DAY_S
from ordet.gui.parts.fields import Choice
from ordet.gui.parts.widgets import across, button, check_box, down, label, slider
from ordet.gui.state.session import Session
from ordet.gui.views.orbit.following import Follower
from ordet.gui.views.orbit.rig import FRAME_MS
from ordet.gui.views.orbit.view import OrbitView
from ordet.scene.aiming import CAMERAS
from ordet.scene.entry import EntryScene
from ordet.scene.making import entry_scene_of
from ordet.scene.scene import LOOKING_BACK, Scene
from ordet.scene.solar import SolarScene

_STEPS = 2000  # slider steps in one revolution
_PLAY_S = 14.0  # the time that a revolution takes on screen
_SLOWER_AT_SITE = 6  # a low pass is only a tenth of a revolution
_PATIENCE_MS = 70  # how long to wait for the search before drawing an early result
_PRESENTED_LINES = 1.6  # times the usual thickness
_LEAST_SLIDER_PX = 110
_ABOUT_CAMERAS = ". ".join(f"{one.title}: {one.about.lower()}" for one in CAMERAS.values())


def _clock(t_s: float) -> str:
    minutes, seconds = divmod(round(abs(t_s)), 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    sign = "−" if t_s < 0 else "+"
    whole_days = f"{days} d " if days else ""
    return f"epoch {sign} {whole_days}{hours}:{minutes:02d}:{seconds:02d}"


def _time_words(scene: Scene, t_s: float) -> str:
    if isinstance(scene, EntryScene):
        return f"{scene.track.frame.axes.epoch.plain(0)} UTC"
    if not isinstance(scene, SolarScene):
        return _clock(t_s)
    date = scene.track.frame.axes.epoch.plus(t_s).iso()[: len("2000-01-01")]
    return f"{date}, {'−' if t_s < 0 else '+'}{abs(t_s) / DAY_S:,.0f} d"


class OrbitPane(QWidget):
    time_changed = Signal(float)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.view = OrbitView(self._usual_scene())
        self.rig = self.view.rig
        self._played_at = 0.0
        self._aimed = False  # whether the camera has been aimed at this document's orbit
        self._about_sun = False
        self._follower = Follower(self, self.redraw)
        self._build_controls()
        self._player = QTimer(self, interval=FRAME_MS)
        self._patience = QTimer(self, interval=_PATIENCE_MS, singleShot=True)
        self._player.timeout.connect(self._advance)
        self._patience.timeout.connect(self.redraw)
        self.rig.changed.connect(self._show_rig)
        self.rig.changed.connect(self._follow)
        session.opened.connect(self._opened)
        session.edited.connect(self._suit_the_centre)
        session.shown.connect(self._solved)

    def _build_controls(self) -> None:
        self.play = button("▶", self.toggle_play, "Play or pause (Ctrl+P)")
        self.play.setAccessibleName("Play")
        self.slider = slider(-round(LOOKING_BACK * _STEPS), _STEPS, 0)
        self.slider.setAccessibleName("Time from the epoch")
        self.slider.valueChanged.connect(self._time_moved)
        self.clock = label(_clock(0))
        self.cameras = Choice(self._camera_titles(), self.rig.pick, _ABOUT_CAMERAS)
        self.cameras.setAccessibleName("Camera")
        about = "Also draw orbits that fit the rows equally well"
        self.fan = check_box("Fan", lambda on: self.session.set_look(fan=on), about)
        about = "Turn with the Earth, and draw each orbit as its path over the ground"
        self.earth_fixed = check_box("Earth-fixed", self.rig.set_earth_fixed, about)
        about = "Orthographic: with no perspective, shapes and angles are true"
        self.orthographic = check_box("Flat", self.rig.set_orthographic, about)
        about = "Show where the object enters the atmosphere, in place of its orbit about the Sun"
        self.entry = check_box("Impact", lambda _on: self.redraw(), about)
        self.entry.setChecked(True)
        self.entry.hide()
        self.again = button("Reset", self.reset, "Back to the first view and to the epoch")
        for one in (self.play, self.again):
            one.setStyleSheet("padding: 3px 9px")
        switches = self.entry, self.fan, self.earth_fixed, self.orthographic
        time_controls = self.play, self.slider, self.clock
        self._bar = across(*time_controls, *switches, self.cameras, self.again, grow=self.slider)
        self._bar.setContentsMargins(4, 0, 4, 2)
        # These are hidden in a narrow pane, in this order. The View menu has them all.
        self._optional = self.orthographic, self.earth_fixed, self.clock, self.again
        layout = down(self.view, self._bar, grow=self.view)
        layout.setSizeConstraint(layout.SizeConstraint.SetNoConstraint)
        layout.setSpacing(3)
        self.setLayout(layout)

    def minimumSizeHint(self) -> QSize:
        return self.view.minimumSizeHint() + QSize(80, self.play.sizeHint().height())

    def offers(self, camera: str) -> bool:
        return not (self.session.about_sun and camera == "site")

    def _camera_titles(self) -> dict[str, str]:
        return {named.title: name for name, named in CAMERAS.items() if self.offers(name)}

    def _suit_the_centre(self) -> None:
        """Offer the cameras that suit the central body. An orbit about the Sun has no ground."""
        if self._about_sun == self.session.about_sun:
            return
        self._about_sun, self._aimed = self.session.about_sun, False
        self.cameras.offer(self._camera_titles())
        self.rig.earth_fixed = False
        self.rig.pick(self.rig.name if self.offers(self.rig.name) else "free", smoothly=False)
        self._fit_controls()

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._fit_controls()

    def _fit_controls(self) -> None:
        always = self.play, self.fan, self.cameras, *[self.entry] * (not self.entry.isHidden())
        withheld = self.earth_fixed if self._about_sun else None
        optional = [one for one in self._optional if one is not withheld]
        self.earth_fixed.setVisible(self.earth_fixed in optional)
        widths = {one: one.sizeHint().width() + 6 for one in (*always, *optional)}
        excess = sum(widths.values()) + _LEAST_SLIDER_PX - self.width()
        for one in optional:
            one.setVisible(excess <= 0)
            excess -= widths[one]

    def reset(self) -> None:
        self._set_playing(False)
        self.slider.setValue(0)
        self.rig.pick("free")

    def toggle_play(self) -> None:
        self._set_playing(not self._player.isActive() and self.session.chosen is not None)

    def point_at(self, element: str) -> None:
        """Highlight an element's geometry, or clear the highlight if the name is empty."""
        if element != self.view.element:
            self.view.element = element
            self.view.redraw()

    def redraw(self) -> None:
        self._patience.stop()
        view, comparison = self.view, self.session.comparison
        view.line_scale = _PRESENTED_LINES if self.session.look.presenting else 1.0
        entry = entry_scene_of(comparison) if comparison else None
        shown = entry if self.entry.isChecked() else None
        was_entry = isinstance(view.scene, EntryScene)
        view.scene = shown or self._usual_scene()
        if self.entry.isHidden() == (entry is not None):
            self.entry.setVisible(entry is not None)
            self._fit_controls()
        for control in (self.play, self.slider, self.fan):
            control.setEnabled(shown is None)
        if was_entry != (shown is not None):  # The two scenes differ in size by 10,000 times.
            self.rig.pick("free", smoothly=False)
        if not self._aimed:
            self.rig.picture_reshaped()
            best = self.session.chosen if comparison and not comparison.pending else None
            self._aimed = best is not None and not best.approximate
        self.fan.setChecked(self.session.look.fan)
        self._time_moved()

    def _follow(self) -> None:
        """Have the orbits propagated, if the picture shows them at any time but the epoch."""
        on_earth = self.rig.earth_fixed or self.rig.name == "site"
        if self.view.t_s or on_earth:
            self._follower.follow(*self.view.scene.paths(on_earth))

    def _usual_scene(self) -> Scene:
        sheet = self.session.sheet
        return self.session.scene() or Scene.empty(sheet.style.regime, sheet.settings.site)

    def _show_rig(self) -> None:
        self.cameras.show_value(self.rig.name)
        self.earth_fixed.setChecked(self.rig.earth_fixed)
        self.orthographic.setChecked(self.rig.orthographic)

    def _opened(self) -> None:
        self._set_playing(False)
        self.slider.setValue(0)
        self._aimed = False
        self.rig.pick(self.rig.name, smoothly=False)

    def _solved(self) -> None:
        comparison = self.session.comparison
        is_early = self.session.solver.busy and (comparison is None or comparison.pending)
        if self.session.look.dragging or not is_early:
            self.redraw()
            return
        if self._patience.isActive():  # edits follow each other too fast for the search to end
            self.redraw()
        self._patience.start()

    def _set_playing(self, playing: bool) -> None:
        self._played_at = time.monotonic()
        self.play.setText("❚❚" if playing else "▶")
        if playing:
            self._player.start()
        else:
            self._player.stop()

    def _advance(self) -> None:
        step_s = _PLAY_S / _STEPS * (_SLOWER_AT_SITE if self.rig.name == "site" else 1)
        steps = int((time.monotonic() - self._played_at) / step_s)
        self._played_at += steps * step_s
        value = self.slider.value() + steps
        self.slider.setValue(value if value <= _STEPS else value % _STEPS)

    def _time_moved(self) -> None:
        self.view.t_s = self.slider.value() / _STEPS * self.view.scene.span_s
        scene, t_s = self.view.scene, self.view.t_s
        self.clock.setText(_time_words(scene, t_s))
        self._follow()
        self.view.redraw()
        self.time_changed.emit(self.view.t_s)
