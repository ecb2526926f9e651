"""Write text where there is room for it, and leave it out where there is none."""

from collections.abc import Iterable

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter

from ordet.gui.parts import ink

_PADDING_PX = 3.0  # This is added at each end of a text.
_MARGIN_PX = 4.0
_PLATE_OPACITY = 0.7
# A label tries a marker's corners in one of these orders, according to the slope of the path.
_CLEAR_OF_RISING = ((-1, -1), (1, 1), (1, -1), (-1, 1))
_CLEAR_OF_FALLING = ((1, -1), (-1, 1), (-1, -1), (1, 1))


class Labels:
    """This places labels so that none overlap. Those written earlier have the first choice."""

    def __init__(self, painter: QPainter, bounds: QRectF) -> None:
        self._painter = painter
        self.bounds = bounds
        self.taken: list[QRectF] = []

    def size_of(self, text: str) -> QSizeF:
        metrics = self._painter.fontMetrics()
        return QSizeF(metrics.horizontalAdvance(text) + 2 * _PADDING_PX, metrics.height())

    def write(self, text: str, colour: str, boxes: Iterable[QRectF], plate: bool = False) -> bool:
        """Write in the first free box, if there is one. A plate dims the lines behind the text."""
        box = next(filter(self._is_free, boxes), None)
        if box is None:
            return False
        self.taken.append(box)
        if plate:
            self._painter.fillRect(box, ink.faint(ink.NIGHT, _PLATE_OPACITY))
        self._painter.setPen(QColor(colour))
        self._painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
        return True

    def heading(self, legend: Iterable[tuple[str, str]], *notes: str) -> None:
        """Write as many of the legend's coloured titles as fit on one line, and notes below."""
        corner = QPointF(_MARGIN_PX, _MARGIN_PX)
        for title, colour in legend:
            box = QRectF(corner, self.size_of(title))
            if self.write(title, colour, [box], plate=True):
                corner = box.topRight() + QPointF(_MARGIN_PX, 0)
        for note in filter(None, notes):
            size = self.size_of(note)
            tops = (_MARGIN_PX + line * (size.height() + 1) for line in range(3))
            boxes = (QRectF(QPointF(_MARGIN_PX, top), size) for top in tops)
            self.write(note, ink.TEXT, boxes, plate=True)

    def reserve(self, spots: Iterable[QPointF], radius_px: float) -> None:
        """Keep later labels clear of the spots."""
        self.taken += [_box_about(spot, QSizeF(2, 2) * radius_px) for spot in spots]

    def beside(
        self,
        text: str,
        colour: str,
        spot: QPointF,
        gap_px: float,
        rising: bool,
        plate: bool = False,
    ) -> None:
        corners = _CLEAR_OF_RISING if rising else _CLEAR_OF_FALLING
        size = self.size_of(text)
        reach_x, reach_y = gap_px + size.width() / 2, gap_px + size.height() / 2
        centres = (spot + QPointF(right * reach_x, down * reach_y) for right, down in corners)
        self.write(text, colour, (_box_about(centre, size) for centre in centres), plate)

    def at(self, text: str, colour: str, spots: Iterable[QPointF]) -> None:
        """Write on the first free spot, moved in from the edge if need be."""
        size = self.size_of(text)
        boxes = (_box_about(spot, size) for spot in spots)
        self.write(text, colour, (self._inside(box) for box in boxes))

    def _inside(self, box: QRectF) -> QRectF:
        """Move the box into view, except at a corner, where it would leave its grid line."""
        left = min(max(box.left(), self.bounds.left()), self.bounds.right() - box.width())
        top = min(max(box.top(), self.bounds.top()), self.bounds.bottom() - box.height())
        cornered = left != box.left() and top != box.top()
        return box if cornered else QRectF(QPointF(left, top), box.size())

    def _is_free(self, box: QRectF) -> bool:
        return self.bounds.contains(box) and not any(map(box.intersects, self.taken))


def _box_about(centre: QPointF, size: QSizeF) -> QRectF:
    return QRectF(centre - QPointF(size.width(), size.height()) / 2, size)
