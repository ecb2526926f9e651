"""What a scene is made of. Each thing has a role, and its look follows from that."""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ordet.twobody.vectors import Array

_DASH = 5  # segments


class Role(Enum):
    ORBIT = auto()  # of a column
    RIVAL = auto()  # another orbit that fits
    BURIED = auto()  # a rival that passes through the body
    FAN = auto()  # one that fits as well as the chosen one
    SIGHT = auto()
    AXIS = auto()
    EQUATOR = auto()
    CENTRE = auto()  # of a body that is too small to see
    PERIAPSIS = auto()
    AFTER = auto()  # the place after the time of flight
    SITE = auto()
    SATELLITE = auto()
    MEASURE = auto()  # what an element measures
    GUIDE = auto()  # what it is measured from


class Style(NamedTuple):
    colour: str
    width: float = 1.0  # of a line, in pixels
    size: float = 0.0  # the radius of a mark, in pixels
    opacity: float = 1.0


STYLES = {
    Role.ORBIT: Style("#FFFFFF", width=2.6),
    Role.RIVAL: Style("#C9D3E0", width=1.5, opacity=0.8),
    Role.BURIED: Style("#C9D3E0", width=1.5, opacity=0.35),
    Role.FAN: Style("#FFFFFF", opacity=0.28),
    Role.SIGHT: Style("#FFF3B0", size=2.2, opacity=0.85),
    Role.AXIS: Style("#8FA3BF", opacity=0.8),
    Role.EQUATOR: Style("#FFFFFF", opacity=0.45),
    Role.CENTRE: Style("#FFE08A", size=4),
    Role.PERIAPSIS: Style("#9BE7FF", size=3.2),
    Role.AFTER: Style("#B8F7A1", size=4),
    Role.SITE: Style("#FF6B6B", size=3.6),
    Role.SATELLITE: Style("#FFFFFF", size=5),
    Role.MEASURE: Style("#FFE14D", width=3.0),
    Role.GUIDE: Style("#FFFFFF", width=1.4, opacity=0.9),
}


class Dashes(NamedTuple):
    """A curve draws only its own one of every few dashes, so that coinciding curves all show."""

    own: int = 0
    of: int = 1


@dataclass(frozen=True, eq=False)
class Curve:
    role: Role
    points: Array
    own_colour: str = ""
    dashes: Dashes = field(default_factory=Dashes)

    @property
    def style(self) -> Style:
        style = STYLES[self.role]
        return style._replace(colour=self.own_colour or style.colour)

    @property
    def drawn(self) -> Array:
        """Which of its segments it draws."""
        return np.arange(len(self.points) - 1) // _DASH % self.dashes.of == self.dashes.own


@dataclass(frozen=True, eq=False)
class Mark:
    role: Role
    point: Array
    label: str = ""

    @property
    def colour(self) -> str:
        return STYLES[self.role].colour

    @property
    def size(self) -> float:
        return STYLES[self.role].size


@dataclass(frozen=True, eq=False)
class Picture3D:
    curves: list[Curve] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)

    def __add__(self, other: "Picture3D") -> "Picture3D":
        return Picture3D(self.curves + other.curves, self.marks + other.marks)


def segment(start: Array, end: Array, points: int = 32) -> Array:
    return np.linspace(start, end, points)
