"""Place labels so that none covers another or a mark."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ordet.scene.flat import Spot
from ordet.scene.things import Mark
from ordet.twobody.vectors import Array

_GAP_PX = 3.0
NO_POINTS = np.empty((0, 2))


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    def overlaps(self, other: "Box") -> bool:
        across = self.left < other.left + other.width and other.left < self.left + self.width
        return across and self.top < other.top + other.height and other.top < self.top + self.height

    def covers(self, points_px: Array) -> bool:
        inward_px = points_px - self[:2]
        return bool(((inward_px > 0) & (inward_px < self[2:])).all(axis=1).any())

    def holds(self, other: "Box") -> bool:
        across = self.left <= other.left and other.left + other.width <= self.left + self.width
        return across and self.top <= other.top <= self.top + self.height - other.height


class Label(NamedTuple):
    mark: Mark
    box: Box


def _sides(spot: Spot, width: float, height: float, picture: Box) -> Iterator[Box]:
    """Yield places for a label: beside the spot, outward side first, and then further off."""
    outward_x = 1 if spot.x >= picture.width / 2 else -1
    outward_y = 1 if spot.y >= picture.height / 2 else -1
    ways = [(outward_x, outward_y), (outward_x, 0), (0, outward_y), (outward_x, -outward_y)]
    ways += [(-x, -y) for x, y in reversed(ways)]
    for gap in (spot.radius + _GAP_PX, spot.radius + 0.8 * height):
        for x, y in ways:
            middle_x, middle_y = spot.x + x * (gap + width / 2), spot.y + y * (gap + height / 2)
            yield Box(middle_x - width / 2, middle_y - height / 2, width, height)


def placed_labels(
    spots: list[Spot],
    size_of: Callable[[Mark], tuple[float, float]],
    picture: Box,
    reserved: Sequence[Box] = (),
    lines_px: Array = NO_POINTS,
) -> list[Label]:
    """Place the labels in order of priority, and leave out any that finds no room.

    A label keeps off the points `lines_px` if it can.
    """
    dots = [Box(x - r, y - r, 2 * r, 2 * r) for _, x, y, r in spots if r]
    taken, labels = [*reserved, *dots], []
    for spot in sorted(spots, key=lambda one: (-one.mark.style.priority, one.mark.label)):
        best = None
        for box in _sides(spot, *size_of(spot.mark), picture) if spot.mark.label else ():
            if picture.holds(box) and not any(map(box.overlaps, taken)):
                if not box.covers(lines_px):
                    best = box
                    break
                best = best or box
        if best:
            labels.append(Label(spot.mark, best))
            taken.append(best)
    return labels
