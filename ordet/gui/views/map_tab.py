"""The ground track on the Earth's image."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QLayout, QWidget

from ordet.adapter.solution import Solution
from ordet.gui.parts import ink
from ordet.gui.parts.pane import Pane
from ordet.gui.parts.widgets import down, label
from ordet.gui.state.session import Session
from ordet.gui.views.orbit.following import Follower
from ordet.gui.views.orbit.painting import draw_marks
from ordet.measurements.track import Track
from ordet.methods.table import method_named
from ordet.model.wording import place_words
from ordet.scene.backdrop import EARTH_IMAGE, GAMMA
from ordet.scene.flat import Spot
from ordet.scene.ground_track import beneath
from ordet.scene.labels import Box
from ordet.scene.paths import path_of
from ordet.scene.scene import Scene
from ordet.scene.things import Mark, Role
from ordet.twobody.vectors import Array, half_turn

_TRACK_POINTS = 900
_MOST_REVOLUTIONS = 8  # more would cover the map
_MOST_SITES = 50
_MERIDIANS = [((lon, -90), (lon, 90)) for lon in range(-150, 180, 30)]
_PARALLELS = [((-180, lat), (180, lat)) for lat in range(-60, 90, 30)]


class _Map(QWidget):
    """The map. Its track and its marks are given as longitudes and latitudes, in degrees."""

    def __init__(self) -> None:
        super().__init__()
        self._image = QImage(str(EARTH_IMAGE)).convertToFormat(QImage.Format.Format_RGB888)
        pixels = np.frombuffer(self._image.bits(), dtype=np.uint8)
        pixels[:] = (255 * (np.arange(256) / 255) ** GAMMA).astype(np.uint8)[pixels]
        self._scaled = QImage()
        self.track: Array = np.empty((0, 2))
        self.marks: list[Mark] = []
        self.colour = "#FFFFFF"
        self.line_scale = 1.0

    def _box(self) -> QRectF:
        width = min(self.width(), 2 * self.height())
        height = width // 2
        return QRectF((self.width() - width) // 2, (self.height() - height) // 2, width, height)

    def _pixels(self, degrees: Array) -> Array:
        box = self._box()
        return np.array(box.center().toTuple()) + degrees * [1, -1] * box.width() / 360

    def _spot(self, mark: Mark) -> Spot:
        x, y = self._pixels(mark.point).tolist()
        return Spot(mark, x, y, self.line_scale * mark.style.size)

    def paintEvent(self, _event: QPaintEvent) -> None:
        box = self._box()
        width = round(box.width() * self.devicePixelRatioF())
        if self._scaled.width() != width:
            smooth = Qt.TransformationMode.SmoothTransformation
            self._scaled = self._image.scaledToWidth(width, smooth)
        points = self._pixels(self.track)
        unbroken = np.abs(np.diff(self.track[:, 0])) < 180  # not across the date line
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.drawImage(box, self._scaled)
            painter.setPen(QPen(QColor(255, 255, 255, 45), 1))
            painter.drawLines(ink.points(self._pixels(np.array(_MERIDIANS + _PARALLELS))))
            painter.setPen(QPen(QColor(self.colour), 2 * self.line_scale))
            painter.drawLines(ink.points(np.hstack([points[:-1], points[1:]])[unbroken]))
            whole = Box(0, 0, self.width(), self.height())
            draw_marks(painter, [self._spot(mark) for mark in self.marks], whole)


def _site_marks(track: Track) -> list[Mark]:
    places = np.degrees(np.column_stack([half_turn(track.lon_rad), track.lat_rad]))
    places = np.unique(places[np.isfinite(track.lon_rad)], axis=0)[:_MOST_SITES]
    return [Mark(Role.SITE, place, "site" if len(places) == 1 else "") for place in places]


def _ground_track(scene: Scene, chosen: Solution, follower: Follower) -> Array:
    """Return the ground track over the slider's span, extended to cover the time of flight."""
    longest_s = min(_MOST_REVOLUTIONS * scene.span_s, chosen.propagator.reach_s)
    after_s = float(np.clip(chosen.after.seconds if chosen.after else 0.0, -longest_s, longest_s))
    first_s, last_s = np.sort([*scene.times_s, after_s or scene.opening_s])[[0, -1]]
    t_s = np.linspace(first_s, last_s, _TRACK_POINTS)
    path = path_of(chosen, first_s, last_s, scene.track.mu)
    follower.follow(path, scene.paths()[0])
    return beneath(scene.track.frame, t_s, path.states(t_s)[:, :3])


class MapTab(Pane):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._t_s = 0.0
        self._follower = Follower(self, self.renew)

    def build(self) -> QLayout:
        self.map = _Map()
        self.words = label(wrap=True)
        return down(self.map, self.words, grow=self.map, margin=4)

    def show_time(self, t_s: float) -> None:
        self._t_s = t_s
        self.renew()

    def refresh(self) -> None:
        scene, drawn = self.session.scene(), self.map
        drawn.track, drawn.marks = np.empty((0, 2)), []
        drawn.line_scale = 1.8 if self.session.look.presenting else 1.0
        drawn.update()
        if scene is None or scene.chosen is None or scene.track.regime.ground is None:
            self.words.setText("There is no orbit of the Earth to map.")
            return
        chosen, frame = scene.chosen, scene.track.frame
        drawn.colour = method_named(chosen.method).colour
        drawn.track = _ground_track(scene, chosen, self._follower)
        drawn.marks = _site_marks(scene.track)
        if impact := scene.impact:
            drawn.marks.append(
                Mark(Role.IMPACT, np.array([impact.lon_deg, impact.lat_deg]), "impact")
            )

        def place(t_s: float, state: Array) -> Array:
            return beneath(frame, np.array([t_s]), state[None, :3])[0]

        now = place(self._t_s, scene.state_of(chosen, self._t_s))
        words = ["The satellite has come down by then."]
        if np.isfinite(now).all():
            words = [f"The satellite is over {place_words(*now)}."]
            drawn.marks.append(Mark(Role.SATELLITE, now, "satellite"))
        if after := chosen.after:
            later = place(after.seconds, after.state)
            drawn.marks.append(Mark(Role.AFTER, later, f"after {after.seconds:g} s"))
            where = place_words(*later)
            words.append(f"After {after.seconds:g} s of two-body motion it is over {where}.")
        if frame.to_earth is None:
            words.append(
                "Nothing in the rows fixes the Earth's turn, so the longitudes are arbitrary."
            )
        self.words.setText(" ".join(words))
