"""Draw several orbits so that none hides another, however close they lie."""

import numpy as np

from ordet.scene.things import Curve, Role
from ordet.twobody.vectors import TAU, Array, cross, perpendiculars, unit

_DASHES = 90  # on a whole revolution


def turns_round(lines: list[Array]) -> list[Array]:
    """Return each point's angle about the centre in revolutions, in the first line's plane."""
    if not lines:
        return []
    x, y = perpendiculars(unit(cross(lines[0][:-1], lines[0][1:]).sum(axis=0)))
    return [np.arctan2(line @ y, line @ x) / TAU for line in lines]


def orbit_curves(lines: list[Array], colours: list[str], turns: list[Array]) -> list[Curve]:
    """Draw each line whole, and then again on its own share of dashes that all of them share.

    A line that stands alone is then solid, and lines that coincide alternate their colours.
    `turns` says how far round each point is, by a measure that is common to all the lines.
    The first line has the arrowheads.
    """
    curves = [
        Curve(Role.ORBIT, line, colour, directed=place == 0)
        for place, (line, colour) in enumerate(zip(lines, colours, strict=True))
    ]
    for place, turn in enumerate(turns if len(lines) > 1 else []):
        own = np.floor(_DASHES * turn) % len(lines) == place
        own[1:] |= own[:-1].copy()  # A dash runs on to the first point of the next.
        points = np.where(own[:, None], lines[place], np.nan)
        curves.append(Curve(Role.DASHES, points, colours[place]))
    return curves
