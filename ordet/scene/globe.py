"""The globe without OpenGL: every pixel of its disc is looked up in the Earth's image."""

from functools import cache
from typing import NamedTuple

import numpy as np

from ordet.assets import RESOURCES
from ordet.scene.scene import Scene
from ordet.twobody.vectors import Array

EARTH_IMAGE = RESOURCES / "earth.jpg"
SKY = "#0A1020"
_TINTS = {
    "sun": (1.0, 0.82, 0.35),
    "mars": (0.8, 0.45, 0.28),
    "venus": (0.9, 0.8, 0.6),
    "jupiter": (0.82, 0.7, 0.55),
    "saturn": (0.88, 0.8, 0.6),
}
_TINTS |= {"uranus": (0.6, 0.85, 0.9), "neptune": (0.35, 0.5, 0.9)}
# The image is dark for a projector, so it is brightened, and the night side keeps some light.
GAMMA = 0.66
NIGHT = 0.62
SEA = (0.02, 0.07, 0.16)
AIR = (0.35, 0.6, 1.0)


class Globe(NamedTuple):
    to_view: Array  # from the body's axes to the camera's
    light: Array  # on the camera's axes
    tint: tuple[float, float, float] | None  # None for the Earth, which has its image


def globe_of(scene: Scene, camera_axes: Array, t_s: float) -> Globe:
    frame = scene.comparison.track.frame
    earth = frame.regime.is_earth or not scene.comparison.track.has["r_km"].all()
    light = np.array([-0.35, 0.35, 0.87]) if scene.sun is None else camera_axes @ scene.sun
    return Globe(
        camera_axes @ frame.earth_axes(t_s).T,
        light,
        None if earth else _TINTS.get(frame.regime.name, (0.66, 0.66, 0.68)),
    )


@cache
def _texture() -> Array:
    from PIL import Image

    with Image.open(EARTH_IMAGE) as image:
        return np.asarray(image.convert("RGB"))


def shade(globe: Globe, x: Array, y: Array) -> Array:
    """RGBA bytes for pixels at x (right) and y (up), in radii from the centre."""
    x, y = np.broadcast_arrays(x.astype(np.float32), y.astype(np.float32))
    inside = x * x + y * y < 1
    pixels = np.zeros((*x.shape, 4), dtype=np.uint8)
    x, y = x[inside], y[inside]
    normal = np.stack([x, y, np.sqrt(1 - (x * x + y * y))], axis=-1)
    colour = np.array(globe.tint or SEA, dtype=np.float32)
    rim = 0.0
    if globe.tint is None:
        fixed = normal @ globe.to_view.astype(np.float32)
        texture = _texture()
        column = (np.arctan2(fixed[:, 1], fixed[:, 0]) / (2 * np.pi) + 0.5) * (texture.shape[1] - 1)
        row = (
            np.arctan2(np.hypot(fixed[:, 0], fixed[:, 1]), fixed[:, 2])
            / np.pi
            * (texture.shape[0] - 1)
        )
        ground = ((np.arange(256, dtype=np.float32) / 255) ** GAMMA)[
            texture[row.astype(int), column.astype(int)]
        ]
        colour = ground + colour * (1 - ground)
        rim = 0.55 * (1 - normal[:, 2:]) ** 3 * np.array(AIR)
    day = np.clip(normal @ globe.light * 3 + 0.5, 0, 1)[:, None]
    lit = colour * (NIGHT + (1 - NIGHT) * day) * (0.75 + 0.25 * normal[:, 2:]) + rim
    pixels[inside] = np.column_stack([np.clip(lit, 0, 1) * 255, np.full(len(x), 255)])
    return pixels
