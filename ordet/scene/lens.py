"""A pose and a picture's size: from kilometres to pixels, and back along rays."""

from typing import NamedTuple

import numpy as np

from ordet.scene.pose import Pose
from ordet.twobody.vectors import Array, norm, unit

_NEAR_SHARE = 0.02  # of the way to the nearest thing that matters; a depth buffer needs a limit
_NEAREST_ON_GROUND_KM = 0.001
_FLAT_DEPTH = 50  # an orthographic picture is this many times as deep as it is high
_BEYOND_EDGE_PX = 40  # lines are cut this far outside the picture, where no one sees their ends


class Rays(NamedTuple):
    origin_km: Array
    direction: Array


class Lens:
    """A projection. A point's view is its x (right), y (up) and depth ahead of the eye, in km."""

    def __init__(self, pose: Pose, width: float, height: float, radius_km: float) -> None:
        self.pose = pose
        self.size = np.array([width, height], dtype=float)
        self.eye_km = pose.eye_km
        self.to_view = pose.axes * np.array([[1.0], [1.0], [-1.0]])
        self.focal_px = min(width, height) / 2 / pose.half_field
        altitude_km = max(float(norm(self.eye_km)) - radius_km, 0.0)
        self.near_km = max(_NEAR_SHARE * min(pose.distance_km, altitude_km), _NEAREST_ON_GROUND_KM)
        if pose.horizon:
            self.near_km = _NEAREST_ON_GROUND_KM

    def view(self, points_km: Array) -> Array:
        return (points_km - self.eye_km) @ self.to_view.T

    def _divisor(self, view: Array) -> Array:
        depth_km = view[..., 2]
        return np.full_like(depth_km, self.pose.distance_km) if self.pose.orthographic else depth_km

    def pixels(self, view: Array) -> Array:
        """Convert views to pixels, counted from the top left."""
        scale = self.focal_px / self._divisor(view)
        return self.size / 2 + view[..., :2] * scale[..., None] * [1, -1]

    def nearness(self, view: Array) -> Array:
        """Return how much larger a thing is drawn at each view than at the target."""
        return self.pose.distance_km / self._divisor(view)

    def clip_matrix(self) -> Array:
        """Return the matrix from (x, y, depth, 1) to OpenGL's clip space, with no far plane."""
        x, y = 2 * self.focal_px / self.size
        distance_km = self.pose.distance_km
        if self.pose.orthographic:
            deep_km = _FLAT_DEPTH * distance_km * self.pose.half_field
            z = [0, 0, distance_km / deep_km, -(distance_km**2) / deep_km]
            w = [0, 0, 0, distance_km]
        else:
            z, w = [0, 0, 1, -2 * self.near_km], [0, 0, 1, 0]
        return np.array([[x, 0, 0, 0], [0, y, 0, 0], z, w])

    def buffer_depth(self, view: Array) -> Array:
        """Return the depth buffer's value for each view, which is linear along a drawn line."""
        *_, slope, offset = self.clip_matrix()[2]
        return np.clip((slope * view[..., 2] + offset) / self._divisor(view), -1, 1 - 1e-7)

    def walls(self) -> Array:
        """Return clipping planes (k, 4), whose product with (x, y, depth, 1) is positive inside."""
        across, up = (self.size / 2 + _BEYOND_EDGE_PX) / self.focal_px
        w = self.clip_matrix()[3]
        sides = [across * w + [sign, 0, 0, 0] for sign in (1, -1)]
        sides += [up * w + [0, sign, 0, 0] for sign in (1, -1)]
        if not self.pose.orthographic:
            sides.append(np.array([0, 0, 1, -self.near_km]))
        if horizon := self.pose.horizon:  # with a metre to spare, for what stands on it
            height_km = (self.eye_km - horizon.site_km) @ horizon.up
            sides.append(np.append(self.to_view @ horizon.up, height_km + _NEAREST_ON_GROUND_KM))
        return np.array(sides)

    def rays(self, x_px: Array, y_px: Array) -> Rays:
        right, up, back = self.pose.axes
        x, y = (x_px - self.size[0] / 2) / self.focal_px, (self.size[1] / 2 - y_px) / self.focal_px
        aside = x[..., None] * right + y[..., None] * up
        if self.pose.orthographic:
            return Rays(self.far_eye_km + self.pose.distance_km * aside, -back)
        return Rays(self.eye_km, unit(aside - back))

    @property
    def far_eye_km(self) -> Array:
        """Return the eye's position for hiding things: very far off, if it is orthographic."""
        if not self.pose.orthographic:
            return self.eye_km
        reach_km = self.pose.distance_km + float(norm(self.pose.target_km))
        return self.pose.target_km + 1e3 * reach_km * self.pose.axes[2]
