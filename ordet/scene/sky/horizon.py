"""Project the ground and the points of the compass onto the screen."""

import math
from typing import NamedTuple

import numpy as np

from ordet.earth.geodesy import sez_direction
from ordet.scene.sky.projection import Projection
from ordet.twobody.vectors import Array, unit

_POINTS = 361
_A_LITTLE_RAD = 1e-6
_NEARLY_STRAIGHT = 4.0  # A parabola replaces a circle whose radius exceeds this many diagonals.
COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_BEARINGS = sez_direction(np.radians(np.arange(0, 360, 45)), np.zeros(len(COMPASS)))


class Ground(NamedTuple):
    skyline: Array
    outline: Array  # This polygon is filled by the odd-even rule.


def ground_of(view: Projection, zenith: Array) -> Ground:
    """Return the ground. The horizon is a circle, which encloses the sky if the view is upward."""
    right, down, sin_el = view.axes @ zenith
    bearing = math.atan2(-down, -right)
    groundward = np.array([math.cos(bearing), math.sin(bearing)])
    sideways = np.array([-groundward[1], groundward[0]])
    el_rad = math.atan2(sin_el, math.hypot(right, down))
    nearest_px = 2 * view.scale * math.tan(el_rad / 2)
    curvature = sin_el / (2 * view.scale)  # Its unit is 1/pixel.
    far_px = view.diagonal

    def on_screen(across_px: Array, out_px: Array) -> Array:
        return view.centre + across_px[:, None] * sideways + out_px[:, None] * groundward

    if abs(curvature) * _NEARLY_STRAIGHT * far_px < 1:
        across_px = np.linspace(-far_px, far_px, _POINTS)
        out_px = np.clip(nearest_px - curvature * across_px**2 / 2, -far_px, far_px)
        skyline = on_screen(across_px, out_px)
        depths = on_screen(np.array([far_px, -far_px]), np.full(2, 2 * far_px))
        return Ground(skyline, np.concatenate([skyline, depths]))

    turn = np.linspace(-math.pi, math.pi, _POINTS)
    skyline = on_screen(np.sin(turn) / curvature, nearest_px - (1 - np.cos(turn)) / curvature)
    if sin_el < 0:
        return Ground(skyline, skyline)
    surround = view.centre + far_px * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]])
    return Ground(skyline, np.concatenate([skyline, surround]))


@np.errstate(all="ignore")
def compass_points(view: Projection, horizon: Array, depth_px: float) -> dict[str, Array]:
    """Return the compass points in view, cardinal ones first, `depth_px` below the horizon."""
    bearings = _BEARINGS @ horizon.T
    on_skyline = view.pixels(bearings)
    groundward = view.pixels(unit(bearings - _A_LITTLE_RAD * horizon[:, 2])) - on_skyline
    pixels = on_skyline + depth_px * unit(groundward)
    shown = sorted(np.flatnonzero(view.shows(pixels)), key=lambda k: k % 2)
    return {COMPASS[k]: pixels[k] for k in shown}
