"""What a scene is made of. Each thing has a role, and its look follows from that."""

from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ordet.methods.table import LIKELIEST
from ordet.twobody.vectors import Array


class Role(Enum):
    ORBIT = auto()  # a column's orbit
    DASHES = auto()  # its share of a line along which several orbits may lie
    RIVAL = auto()  # another orbit that fits
    BURIED = auto()  # another orbit that fits, but passes through the body
    FAN = auto()  # one that fits as well as the chosen one
    CLOUD = auto()  # the orbits that the rows allow
    SPECK = auto()  # the object, on one of the cloud's orbits
    SIGHT = auto()
    CASING = auto()  # the dark border that sets a line of sight off from bright land
    AXIS = auto()
    EQUATOR = auto()
    CENTRE = auto()  # the mark of a body that is too small to see
    SUN = auto()
    PLANET = auto()  # a planet or its orbit
    EARTH = auto()  # the Earth as one of the planets
    PERIAPSIS = auto()
    AFTER = auto()  # the place after the time of flight
    IMPACT = auto()  # where the object enters the atmosphere
    SITE = auto()
    SATELLITE = auto()
    SKY_GRID = auto()
    COMPASS = auto()
    MEASURE = auto()  # what an element measures
    GUIDE = auto()  # what it is measured from
    EQUATOR_PLANE = auto()
    ORBIT_PLANE = auto()


class Style(NamedTuple):
    colour: str
    width: float = 1.0  # of a line, in pixels
    size: float = 0.0  # the radius of a mark, in pixels
    opacity: float = 1.0
    dashed: bool = False
    arrow: bool = False  # at a line's end
    shows_through: bool = False  # faintly, where the body hides it
    ghostly: bool = False  # whether it is still drawn, as a ghost, inside the body
    type_size: float = 1.0  # of a label, as a multiple of the usual
    priority: int = 0  # where labels compete for room, the higher wins


STYLES = {
    Role.ORBIT: Style("#FFFFFF", width=2.6, ghostly=True),
    Role.DASHES: Style("#FFFFFF", width=2.6, ghostly=True),
    Role.RIVAL: Style("#C9D3E0", width=2.0, opacity=0.85, dashed=True, ghostly=True, priority=1),
    Role.BURIED: Style("#C9D3E0", width=1.5, opacity=0.3, dashed=True, ghostly=True),
    Role.FAN: Style("#FFFFFF", width=1.2, opacity=0.28),
    Role.CLOUD: Style(LIKELIEST.colour, width=0.9, opacity=0.26),
    Role.SPECK: Style("#D8FFFF", size=1.3, opacity=0.6),
    Role.SIGHT: Style("#FFF7A8", width=3.2, size=4.0, ghostly=True, type_size=1.3, priority=6),
    Role.CASING: Style("#060A16", width=6.0, opacity=0.7),
    Role.AXIS: Style("#8FA3BF", width=1.3, opacity=0.8),
    Role.EQUATOR: Style("#FFFFFF", opacity=0.3),
    Role.CENTRE: Style("#FFE08A", size=4),
    Role.SUN: Style("#FFD95A", size=7, shows_through=True, priority=4),
    Role.PLANET: Style("#B5A99A", width=1.1, size=3.2, opacity=0.5, priority=1),
    Role.EARTH: Style("#6FB4FF", width=1.5, size=4.4, opacity=0.8, priority=5),
    Role.PERIAPSIS: Style("#9BE7FF", size=3.6, ghostly=True, priority=3),
    Role.AFTER: Style("#B8F7A1", size=4.5, ghostly=True, priority=4),
    Role.IMPACT: Style("#FF5A3C", size=6, type_size=1.15, priority=7),
    Role.SITE: Style("#FF8080", size=4.2, priority=5),
    Role.SATELLITE: Style("#FFFFFF", size=5.5, ghostly=True, priority=6),
    Role.SKY_GRID: Style("#9FB6DB", opacity=0.28),
    Role.COMPASS: Style("#FFB070", width=1.4, opacity=0.8, type_size=1.25, priority=7),
    Role.GUIDE: Style("#FFFFFF", width=2.2, shows_through=True, type_size=1.1, priority=8),
    Role.MEASURE: Style(
        "#FFE14D", width=5.0, arrow=True, shows_through=True, type_size=1.6, priority=9
    ),
    Role.EQUATOR_PLANE: Style("#6FA8FF", width=1.6, opacity=0.9, priority=7),
    Role.ORBIT_PLANE: Style("#FFA94D", width=1.6, opacity=0.9, priority=7),
}


@dataclass(frozen=True, eq=False)
class Curve:
    role: Role
    points: Array
    own_colour: str = ""
    weight: float = 1.0  # its width, as a multiple of its role's
    directed: bool = False  # whether arrowheads along it show the direction of motion

    @cached_property
    def style(self) -> Style:
        style = STYLES[self.role]
        return style._replace(
            colour=self.own_colour or style.colour, width=self.weight * style.width
        )


@dataclass(frozen=True, eq=False)
class Face:
    """A flat, convex and translucent shape."""

    role: Role
    rim: Array


@dataclass(frozen=True, eq=False)
class Mark:
    role: Role
    point: Array
    label: str = ""
    ghost: bool = False  # whether it lies inside the body

    @property
    def style(self) -> Style:
        return STYLES[self.role]

    def inks(self, background: str) -> tuple[str, str]:
        """Return the colours of its inside and of its edge. A ghost is hollow."""
        return (background, self.style.colour) if self.ghost else (self.style.colour, background)


@dataclass(frozen=True, eq=False)
class Picture3D:
    curves: list[Curve] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    faces: list[Face] = field(default_factory=list)
    specks: list[Array] = field(default_factory=list)  # each (points, 3)

    def __add__(self, other: "Picture3D") -> "Picture3D":
        curves, marks = self.curves + other.curves, self.marks + other.marks
        return Picture3D(curves, marks, self.faces + other.faces, self.specks + other.specks)

    def turned(self, turn: Array) -> "Picture3D":
        return Picture3D(
            [replace(one, points=one.points @ turn.T) for one in self.curves],
            [Mark(one.role, turn @ one.point, one.label) for one in self.marks],
            [Face(one.role, one.rim @ turn.T) for one in self.faces],
            [points @ turn.T for points in self.specks],
        )


def segment(start: Array, end: Array, points: int = 32) -> Array:
    """Return a straight line as many points, so that a painter can hide a part of it."""
    return np.linspace(start, end, points)
