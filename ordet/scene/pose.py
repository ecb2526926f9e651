"""The position and direction of an eye, and the interpolation between two such poses."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ordet.twobody.vectors import Array, cross, direction, norm

_LOWEST_EYE = 1.004  # in radii: 25 km over the Earth, where its image has no more to show


class Horizon(NamedTuple):
    site_km: Array
    sez: Array  # columns south, east and up

    @property
    def up(self) -> Array:
        return self.sez[:, 2]


@dataclass(frozen=True, eq=False, kw_only=True)
class Pose:
    target_km: Array
    axes: Array  # rows: right, up, and back towards the eye
    distance_km: float
    half_field: float  # the tangent of half the angle that the picture's shorter side takes in
    orthographic: bool = False
    horizon: Horizon | None = None  # given if the eye is on the ground

    @property
    def eye_km(self) -> Array:
        return self.target_km + self.distance_km * self.axes[2]

    def above(self, radius_km: float) -> "Pose":
        """Return this pose, lifted straight up if the eye would be inside the body."""
        eye_km = self.eye_km
        lift = _LOWEST_EYE * radius_km / max(float(norm(eye_km)), 1e-9) - 1
        if lift <= 0 or self.horizon:
            return self
        return replace(self, target_km=self.target_km + lift * eye_km)


def looking_from(azimuth: float, elevation: float, basis: Array) -> Array:
    """Return the axes of an eye in that direction. The columns of `basis` are x, y and z."""
    back, right = direction(np.array([azimuth, azimuth + np.pi / 2]), np.array([elevation, 0.0]))
    return np.array([right, cross(back, right), back]) @ basis.T


def rotation_about(axis: Array, angle_rad: Array) -> Array:
    """Return the matrix of each angle's turn about a unit vector, by Rodrigues's formula."""
    skew, angle = cross(np.eye(3), axis), np.asarray(angle_rad)[..., None, None]
    return np.eye(3) + np.sin(angle) * skew + (1 - np.cos(angle)) * (skew @ skew)


def _part_of_turn(turn: Array, share: float) -> Array:
    """Return a share of a rotation, about the same axis."""
    axis = np.linalg.svd(turn - np.eye(3))[2][-1]
    sine, cosine = np.sum(cross(np.eye(3), axis) * turn) / 2, (np.trace(turn) - 1) / 2
    return rotation_about(axis, share * np.arctan2(sine, cosine))


def between(start: Pose, end: Pose, share: float) -> Pose:
    """Interpolate two poses. The distance changes geometrically, and the target stays in view."""
    share = share * share * (3 - 2 * share)  # it starts and ends gently
    distance_km = start.distance_km * (end.distance_km / start.distance_km) ** share
    travel_km = end.distance_km - start.distance_km
    great_change = abs(travel_km) > 0.5 * max(start.distance_km, end.distance_km)
    moved = (distance_km - start.distance_km) / travel_km if great_change else share
    return Pose(
        target_km=start.target_km + moved * (end.target_km - start.target_km),
        axes=start.axes @ _part_of_turn(start.axes.T @ end.axes, share),
        distance_km=distance_km,
        half_field=start.half_field + share * (end.half_field - start.half_field),
        orthographic=start.orthographic and end.orthographic,
    )
