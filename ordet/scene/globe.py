"""The central body: its shape, its light, and what it hides."""

from typing import NamedTuple

import numpy as np

from ordet.scene.lens import Rays
from ordet.scene.scene import Scene
from ordet.twobody.vectors import Array, dot, norm, unit

Colour = tuple[float, float, float]

_TINTS: dict[str, Colour] = {
    "sun": (1.0, 0.82, 0.35),
    "mars": (0.8, 0.45, 0.28),
    "venus": (0.9, 0.8, 0.6),
    "jupiter": (0.82, 0.7, 0.55),
    "saturn": (0.88, 0.8, 0.6),
    "uranus": (0.6, 0.85, 0.9),
    "neptune": (0.35, 0.5, 0.9),
}
_ROCK: Colour = (0.66, 0.66, 0.68)
_OVER_THE_SHOULDER = unit(np.array([-0.3, 0.3, 0.9]))  # the light, where no date places the Sun
_SOLID = 0.998  # only this share of the radius hides things, so the surface stays visible


class Globe(NamedTuple):
    from_unit: Array  # maps a body-fixed unit sphere to the surface, in km
    sun: Array
    has_night: bool
    tint: Colour | None  # None for the Earth, which has its image

    @property
    def to_unit(self) -> Array:
        return np.linalg.inv(self.from_unit)

    def entry(self, rays: Rays, radius: float = 1.0) -> Array:
        """Return the distance along each ray to the surface, or NaN if the ray misses it."""
        to_unit = self.to_unit
        origin, way = rays.origin_km @ to_unit.T, rays.direction @ to_unit.T
        nearest = -dot(origin, way) / dot(way, way)
        closest = origin + nearest[..., None] * way
        with np.errstate(invalid="ignore"):
            distance = nearest - np.sqrt((radius**2 - dot(closest, closest)) / dot(way, way))
        return np.where(distance > 0, distance, np.nan)

    def holds(self, points_km: Array) -> Array:
        return norm(points_km @ self.to_unit.T) < _SOLID

    def hides(self, points_km: Array, eye_km: Array) -> Array:
        return self.entry(Rays(eye_km, points_km - eye_km), _SOLID) < 1


def globe_of(scene: Scene, camera_axes: Array, t_s: float) -> Globe | None:
    """Return the scene's globe at a time, or None for a point mass."""
    if not scene.radius_km:
        return None
    frame, regime = scene.track.frame, scene.track.regime
    is_earth = regime.is_earth or scene.horizon(0.0) is not None
    flat = regime.ground.flattening if regime.ground and frame.model != "spherical" else 0.0
    shape = scene.radius_km * np.diag([1, 1, 1 - flat if is_earth else 1])
    sun = scene.sun(t_s)
    return Globe(
        from_unit=frame.earth_axes(t_s).T @ shape,
        sun=_OVER_THE_SHOULDER @ camera_axes if sun is None else sun,
        has_night=sun is not None,
        tint=None if is_earth else _TINTS.get(regime.name, _ROCK),
    )
