"""The 3D view with its time slider and its menu of cameras and options."""

import time

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from ordet.earth.constants import DAY_S
from ordet.gui.parts.fields import Tick, TickMenu
from ordet.gui.parts.widgets import across, button, check_box, down, label, slider
from ordet.gui.state.session import Session
from ordet.gui.views.orbit.close_up import CloseUp
from ordet.gui.views.orbit.following import Follower
from ordet.gui.views.orbit.rig import FRAME_MS
from ordet.gui.views.orbit.view import OrbitView
from ordet.scene.aiming import CAMERAS, needs_close_up
from ordet.scene.entry import EntryScene
from ordet.scene.making import entry_scene_of
from ordet.scene.scene import LOOKING_BACK, Scene
from ordet.scene.solar import SolarScene

_STEPS = 2000  # slider steps in one revolution
_PLAY_S = 14.0  # the time that a revolution takes on screen
_SLOWER_AT_SITE = 6  # a low pass is only a tenth of a revolution
_PATIENCE_MS = 70  # how long to wait for the search before drawing an early result
_PRESENTED_LINES = 1.6  # times the usual thickness
_LEAST_CLOCK_PX = 400  # A narrower pane leaves the clock out.
# The close-up stands beside these cameras, in a pane that is at least this wide.
_OF_THE_WHOLE = ("free", "pole", "face-on")
_LEAST_SPLIT_PX = 560
_LEAST_SPLIT_ASPECT = 1.3
_SHARES = (11, 9)  # of the width, for the whole orbit and for the close-up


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
        self.close_up = CloseUp(self.view.scene)
        self._views = self.view, self.close_up
        self.rig = self.view.rig
        self._wants_close_up = True
        self._small_sights = False  # It is judged when the camera is aimed, so no edit changes it.
        self._played_at = 0.0
        self._aimed = False  # whether the camera has been aimed at this document's orbit
        self._about_sun = False
        self._follower = Follower(self, self.redraw)
        self._build_controls()
        self._player = QTimer(self, interval=FRAME_MS)
        self._patience = QTimer(self, interval=_PATIENCE_MS, singleShot=True)
        self._player.timeout.connect(self._advance)
        self._patience.timeout.connect(self.redraw)
        self.rig.changed.connect(self._rig_changed)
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
        about = "Show where the object enters the atmosphere, in place of its orbit about the Sun"
        self.entry = check_box("Impact", lambda _on: self.redraw(), about)
        self.entry.setChecked(True)
        self.entry.hide()
        self.options = TickMenu("Show", self._options, "Choose the camera, and what is drawn")
        self.options.menu().aboutToShow.connect(self._offer_reset)
        self.play.setStyleSheet("padding: 3px 9px")
        bar = across(self.play, self.slider, self.clock, self.entry, self.options, grow=self.slider)
        bar.setContentsMargins(4, 0, 4, 2)
        pictures = across()
        pictures.setSpacing(2)
        for view, share in zip(self._views, _SHARES, strict=True):
            pictures.addWidget(view, share)
        layout = down(pictures, bar)
        layout.setStretch(0, 1)
        layout.setSizeConstraint(layout.SizeConstraint.SetNoConstraint)
        layout.setSpacing(3)
        self.setLayout(layout)

    def _options(self) -> list[Tick | str]:
        rig, session = self.rig, self.session

        def camera(name: str) -> Tick:
            return Tick(CAMERAS[name].title, rig.name == name, lambda _on: rig.pick(name))

        ticks: list[Tick | str] = [
            Tick("Uncertainty", session.look.fan, lambda on: session.set_look(fan=on)),
            Tick("Orthographic", rig.orthographic, rig.set_orthographic),
        ]
        if not session.about_sun:
            ticks.append(Tick("Earth-fixed", rig.earth_fixed, rig.set_earth_fixed))
        if self._suits_close_up:
            ticks.append(Tick("Close-up", self._wants_close_up, self._show_close_up))
        return [*ticks, "Camera", *map(camera, filter(self.offers, CAMERAS))]

    def _offer_reset(self) -> None:
        self.options.menu().addSeparator()
        self.options.menu().addAction("Reset the View", self.reset)

    def minimumSizeHint(self) -> QSize:
        return self.view.minimumSizeHint() + QSize(80, self.play.sizeHint().height())

    def offers(self, camera: str) -> bool:
        return not (self.session.about_sun and camera in ("site", "sights"))

    def _suit_the_centre(self) -> None:
        """Keep to the cameras that suit the central body. An orbit about the Sun has no ground."""
        if self._about_sun == self.session.about_sun:
            return
        self._about_sun, self._aimed = self.session.about_sun, False
        self.rig.earth_fixed = False
        self.rig.pick(self.rig.name if self.offers(self.rig.name) else "free", smoothly=False)

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self.clock.setVisible(self.width() >= _LEAST_CLOCK_PX)
        self._place_close_up()

    @property
    def _suits_close_up(self) -> bool:
        """Say whether the lines of sight are small, in a wide picture of the whole orbit."""
        is_wide = self.width() >= max(_LEAST_SPLIT_PX, _LEAST_SPLIT_ASPECT * self.height())
        return self._small_sights and is_wide and self.rig.name in _OF_THE_WHOLE

    def _show_close_up(self, on: bool) -> None:
        self._wants_close_up = on
        self._place_close_up()

    def _place_close_up(self) -> None:
        self.close_up.setVisible(self._wants_close_up and self._suits_close_up)

    def reset(self) -> None:
        self._set_playing(False)
        self.slider.setValue(0)
        self.rig.pick("free")
        self.close_up.rig.pick("sights")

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
        is_presented = self.session.look.presenting
        view.line_scale = self.close_up.line_scale = _PRESENTED_LINES if is_presented else 1.0
        entry = entry_scene_of(comparison) if comparison else None
        shown = entry if self.entry.isChecked() else None
        was_entry = isinstance(view.scene, EntryScene)
        view.scene = self.close_up.scene = shown or self._usual_scene()
        self.entry.setVisible(entry is not None)
        for control in (self.play, self.slider):
            control.setEnabled(shown is None)
        if was_entry != (shown is not None):  # The two scenes differ in size by 10,000 times.
            self.rig.pick("free", smoothly=False)
        if not self._aimed:
            self._small_sights = needs_close_up(view.scene)
            self._place_close_up()
            for one in self._views:
                one.rig.picture_reshaped()
            best = self.session.chosen if comparison and not comparison.pending else None
            self._aimed = best is not None and not best.approximate
        elif self.close_up.isVisible() and not self.session.look.dragging:
            self.close_up.keep_lines_in_view()
        self._time_moved()

    def _follow(self) -> None:
        """Have the orbits propagated, if the picture shows them at any time but the epoch."""
        on_earth = self.rig.earth_fixed or self.rig.name == "site"
        if self.view.t_s or on_earth:
            self._follower.follow(*self.view.scene.paths(on_earth))

    def _usual_scene(self) -> Scene:
        sheet = self.session.sheet
        return self.session.scene() or Scene.empty(sheet.style.regime, sheet.settings.site)

    def _rig_changed(self) -> None:
        close = self.close_up.rig
        close.set_orthographic(self.rig.orthographic)
        if close.earth_fixed != self.rig.earth_fixed:
            close.set_earth_fixed(self.rig.earth_fixed)
        self._small_sights = needs_close_up(self.view.scene)
        self._place_close_up()
        self._follow()

    def _opened(self) -> None:
        self._set_playing(False)
        self.slider.setValue(0)
        self._aimed = False
        self.rig.pick(self.rig.name, smoothly=False)
        self.close_up.rig.aim_again()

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
        scene = self.view.scene
        t_s = scene.opening_s + self.slider.value() / _STEPS * scene.span_s
        self.clock.setText(_time_words(scene, t_s))
        for view in self._views:
            view.t_s = t_s
            view.redraw()
        self._follow()
        self.time_changed.emit(t_s)
