"""The ground track on the Earth's image."""

from itertools import starmap

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QLayout, QWidget

from ordet.gui.parts.widgets import Pane, across, label
from ordet.gui.state.session import Session
from ordet.gui.views.orbit_view import draw_label, draw_spot
from ordet.scene.camera import Spot
from ordet.scene.columns import COLOURS
from ordet.scene.globe import EARTH_IMAGE, GAMMA
from ordet.scene.ground_track import beneath, place_words
from ordet.scene.scene import Mark
from ordet.twobody.vectors import Array


class _Map(QWidget):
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

    def paintEvent(self, _event: QPaintEvent) -> None:
        width = min(self.width(), 2 * self.height())
        ratio = self.devicePixelRatioF()
        box = QRectF(
            (self.width() - width) // 2, (self.height() - width // 2) // 2, width, width // 2
        )
        if self._scaled.width() != round(width * ratio):
            self._scaled = self._image.scaledToWidth(
                round(width * ratio), Qt.TransformationMode.SmoothTransformation
            )

        def pixels(degrees: Array) -> Array:
            return np.array([box.center().x(), box.center().y()]) + degrees * [
                width / 360,
                -width / 360,
            ]

        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.drawImage(box, self._scaled)
            painter.setPen(QPen(QColor(255, 255, 255, 45), 1))
            grid = [((lon, -90), (lon, 90)) for lon in range(-150, 180, 30)] + [
                ((-180, lat), (180, lat)) for lat in range(-60, 90, 30)
            ]
            painter.drawLines(list(starmap(QLineF, pixels(np.array(grid)).reshape(-1, 4).tolist())))
            points = pixels(self.track)
            whole = np.abs(np.diff(self.track[:, 0])) < 180
            painter.setPen(QPen(QColor(self.colour), 2 * self.line_scale))
            painter.drawLines(
                list(starmap(QLineF, np.hstack([points[:-1], points[1:]])[whole].tolist()))
            )
            for k, mark in enumerate(self.marks):
                x, y = pixels(mark.point).tolist()
                draw_spot(painter, Spot(mark, x, y), self.line_scale)
                metrics = painter.fontMetrics()
                if mark.label:
                    top = y + 4 if k < len(self.marks) - 1 else y - metrics.height() - 4
                    draw_label(
                        painter,
                        mark.label,
                        mark.colour,
                        min(x + 6, box.right() - metrics.horizontalAdvance(mark.label) - 8),
                        min(max(top, 0), self.height() - metrics.height()),
                    )


class MapTab(Pane):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._t_s = 0.0

    def build(self) -> QLayout:
        self.map = _Map()
        self.words = label(wrap=True)
        self.words.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.words.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 22))
        return across(self.map, self.words, grow=self.map, margin=4)

    def show_time(self, t_s: float) -> None:
        self._t_s = t_s
        self.renew()

    def refresh(self) -> None:
        comparison = self.session.comparison
        chosen = self.session.chosen
        scene = self.session.scene()
        drawn = self.map
        drawn.track = np.empty((0, 2))
        drawn.marks = []
        drawn.line_scale = 1.8 if self.session.look.presenting else 1.0
        drawn.update()
        if not (comparison and chosen and scene) or comparison.track.frame.body.name not in (
            "earth",
            "other",
        ):
            self.words.setText("There is no orbit of the Earth to map.")
            return
        after_s = chosen.after.seconds if chosen.after else 0.0
        span_s = scene.span_s
        drawn.colour = COLOURS[chosen.method]
        drawn.track = beneath(
            comparison,
            chosen,
            np.linspace(
                max(min(after_s, -0.25 * span_s), -8 * span_s),
                min(max(after_s, span_s), 8 * span_s),
                900,
            ),
        )
        sites = np.unique(
            np.degrees(comparison.track.place[np.isfinite(comparison.track.place[:, 1]), 1::-1]),
            axis=0,
        )[:50]
        drawn.marks = [
            Mark(np.array([(lon + 180) % 360 - 180, lat]), "#FF6B6B", 4, "site" * (len(sites) == 1))
            for lon, lat in sites
        ]
        now, later = beneath(comparison, chosen, np.array([self._t_s, after_s]))
        words = [f"The satellite is over\n{place_words(*now)}."]
        if chosen.after:
            drawn.marks.append(Mark(later, "#B8F7A1", 4.5, f"after {after_s:g} s"))
            words.append(f"After {after_s:g} s it is over\n{place_words(*later)}.")
        drawn.marks.append(Mark(now, "#FFFFFF", 5, "satellite"))
        if comparison.track.frame.to_earth is None:
            words.append(
                "Nothing in the rows fixes the Earth's turn, so the longitudes are arbitrary."
            )
        self.words.setText("\n\n".join(words))
