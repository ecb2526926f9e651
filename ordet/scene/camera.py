"""The cameras. Each holds what the user has set, and gives a pose for a scene at a time.

None looks at the orbit again once it is aimed, so an edit never moves it.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ordet.scene.pose import Pose, looking_from
from ordet.scene.scene import Scene
from ordet.twobody.vectors import Array, cross, norm, unit

# Tangents of half the field of view.
OUTSIDE_FIELD = math.tan(math.radians(15))  # enough for depth, and little enough to keep shapes
_RIDING_FIELD = math.tan(math.radians(27))
_WIDEST_FIELD = math.tan(math.radians(58))
_NARROWEST_FIELD = math.tan(math.radians(0.5))
_FARTHEST = 30.0  # times the distance that holds the whole scene
_CLOSEST = 0.02  # the closest distance, in radii of the body
# The eye stands behind the instrument, so that its lines of sight are seen as beams.
_BEHIND_SITE_KM = 0.030
_ABOVE_SITE_KM = 0.004
_BEHIND_SATELLITE = 0.6  # a share of the satellite's height
_BELOW_LIMB_RAD = math.radians(8)
_STEEPEST_RIDE_RAD = math.radians(62)  # or a high satellite would stand in front of the body


@dataclass(frozen=True, eq=False, kw_only=True)
class Camera(ABC):
    azimuth: float
    elevation: float

    follows_earth = False  # whether it needs the scene in the Earth-fixed frame

    @abstractmethod
    def pose(self, scene: Scene, t_s: float, earth_fixed: bool) -> Pose | None:
        """Return the camera's pose at a time, or None if the scene lacks its site or orbit."""

    @abstractmethod
    def zoomed(self, factor: float, towards_km: Array | None = None) -> Self: ...

    def turned(self, across: float, up: float) -> Self:
        elevation = float(np.clip(self.elevation + up, -np.pi / 2, np.pi / 2))
        return replace(self, azimuth=self.azimuth + across, elevation=elevation)


@dataclass(frozen=True, eq=False, kw_only=True)
class Outside(Camera):
    """A camera in space that turns about a target. Its vectors are those of the epoch."""

    basis: Array
    target_km: Array
    distance_km: float
    home_km: Array  # the target and ...
    home_distance_km: float  # ... the distance that held the whole scene
    radius_km: float

    @property
    def is_home(self) -> bool:
        return self.distance_km == self.home_distance_km

    def pose(self, scene: Scene, t_s: float, earth_fixed: bool) -> Pose:
        turn = scene.turn(t_s) if earth_fixed else np.eye(3)
        return Pose(
            target_km=turn @ self.target_km,
            axes=looking_from(self.azimuth, self.elevation, turn @ self.basis),
            distance_km=self.distance_km,
            half_field=OUTSIDE_FIELD,
        )

    def zoomed(self, factor: float, towards_km: Array | None = None) -> Self:
        """Zoom in towards a point, which keeps its place in the picture, or out towards home."""
        closest_km = _CLOSEST * (self.radius_km or self.home_distance_km)
        farthest_km = _FARTHEST * self.home_distance_km
        distance_km = float(np.clip(self.distance_km / factor, closest_km, farthest_km))
        target_km = self.target_km
        if distance_km < self.distance_km and towards_km is not None:
            target_km = towards_km + (target_km - towards_km) * distance_km / self.distance_km
        elif self.distance_km < min(distance_km, self.home_distance_km):
            left = max(self.home_distance_km - distance_km, 0.0)
            share = left / (self.home_distance_km - self.distance_km)
            target_km = self.home_km + share * (target_km - self.home_km)
        return replace(self, distance_km=distance_km, target_km=target_km)

    def panned(self, right: float, up: float) -> Self:
        """Pan the camera by distances given in halves of the picture's shorter side."""
        axes = looking_from(self.azimuth, self.elevation, self.basis)
        shift_km = self.distance_km * OUTSIDE_FIELD * (right * axes[0] + up * axes[1])
        return replace(self, target_km=self.target_km - shift_km)


@dataclass(frozen=True, eq=False, kw_only=True)
class AtSite(Camera):
    """A camera at the site. Its angles point back to the eye, in the south-east-zenith frame."""

    half_field: float

    follows_earth = True

    def pose(self, scene: Scene, t_s: float, earth_fixed: bool) -> Pose | None:
        horizon = scene.horizon(t_s)
        if horizon is None:
            return None
        axes = looking_from(self.azimuth, self.elevation, horizon.sez)
        level_back = cross(axes[0], horizon.up)
        eye_km = horizon.site_km + _BEHIND_SITE_KM * level_back + _ABOVE_SITE_KM * horizon.up
        distance_km = 0.03 * scene.radius_km  # only a move to or from this pose depends on it
        target_km = eye_km - distance_km * axes[2]
        return Pose(
            target_km=target_km,
            axes=axes,
            distance_km=distance_km,
            half_field=self.half_field,
            horizon=horizon,
        )

    def zoomed(self, factor: float, towards_km: Array | None = None) -> Self:
        half_field = float(np.clip(self.half_field / factor, _NARROWEST_FIELD, _WIDEST_FIELD))
        return replace(self, half_field=half_field)

    def turned(self, across: float, up: float) -> Self:
        """Turn the camera so that the sky follows the pointer, at any zoom."""
        return super().turned(-across * self.half_field / 2, -up * self.half_field / 2)


@dataclass(frozen=True, eq=False, kw_only=True)
class Riding(Camera):
    """A camera that rides with the satellite. At zero elevation the body's limb is in view."""

    closeness: float = 1.0

    def pose(self, scene: Scene, t_s: float, earth_fixed: bool) -> Pose | None:
        state = scene.state_of(scene.chosen, t_s) if scene.chosen else None
        if state is None or not np.isfinite(state).all():
            return None
        r_km, v_km_s = state[:3], state[3:]
        up, left = unit(r_km), unit(cross(r_km, v_km_s))
        basis = np.column_stack([cross(left, up), left, up])
        radius_km = float(norm(r_km))
        height_km = max(radius_km - scene.radius_km, _CLOSEST * radius_km)
        to_limb = math.atan2(math.sqrt(height_km * (radius_km + scene.radius_km)), scene.radius_km)
        usual = min(to_limb + _BELOW_LIMB_RAD, _STEEPEST_RIDE_RAD)
        elevation = np.clip(usual + self.elevation, -np.pi / 2, np.pi / 2)
        return Pose(
            target_km=r_km,
            axes=looking_from(self.azimuth, elevation, basis),
            distance_km=_BEHIND_SATELLITE * height_km / self.closeness,
            half_field=_RIDING_FIELD,
        )

    def zoomed(self, factor: float, towards_km: Array | None = None) -> Self:
        return replace(self, closeness=float(np.clip(self.closeness * factor, 0.02, 50)))
