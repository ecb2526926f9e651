"""An orthographic view of a scene, and the scene flattened for any 2D painter.

With no perspective, an orbit seen face on or from the pole keeps its true shape.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ordet.scene.scene import Scene
from ordet.scene.things import Curve, Mark, Role
from ordet.twobody.vectors import (
    TAU,
    Array,
    cross,
    direction,
    dot,
    norm,
    perpendiculars,
    spherical,
    unit,
)

VIEWS = ("oblique", "pole", "face")
_SURFACE = 0.995  # of the equatorial radius: sites near the poles lie inside the drawn sphere


@dataclass(frozen=True, eq=False)
class Camera:
    azimuth: float = 0.6
    elevation: float = 0.4
    centre_km: Array | float = 0.0
    half_km: tuple[float, float] = (9000.0, 9000.0)  # what must fit, across and up
    zoom: float = 1.0

    @property
    def axes(self) -> Array:
        """Rows: right, up, and towards the viewer."""
        towards, right = direction(
            np.array([self.azimuth, self.azimuth + np.pi / 2]), np.array([self.elevation, 0.0])
        )
        return np.array([right, cross(towards, right), towards])

    def turned(self, across: float, up: float) -> "Camera":
        return replace(
            self,
            azimuth=self.azimuth + across,
            elevation=float(np.clip(self.elevation + up, -np.pi / 2, np.pi / 2)),
        )

    def zoomed(self, factor: float) -> "Camera":
        """Closing in drifts towards the central body, which a long ellipse leaves off centre."""
        zoom = float(np.clip(self.zoom * factor, 0.05, 400.0))
        return replace(
            self, zoom=zoom, centre_km=self.centre_km * max(self.zoom, 1.0) / max(zoom, 1.0)
        )


def _oblique(scene: Scene) -> Array:
    """From a little above the equator, with the site in view and the orbit open."""
    options = direction(
        *(
            grid.ravel()
            for grid in np.meshgrid(
                np.linspace(0, TAU, 48, endpoint=False), np.radians([-35, -22, 15, 25, 35])
            )
        )
    )
    marks = scene.sites(0.0) or [m for m in scene.at(0.0).marks if m.role is Role.SATELLITE]
    cost = 0.5 * np.abs(options[:, 2] - 0.35)
    if marks and norm(marks[0].point) > 0:
        cost += 2 * np.abs(dot(options, unit(marks[0].point)) - 0.72)
    if scene.chosen:
        cost += 1.5 * np.abs(np.abs(dot(options, unit(scene.chosen.conic.h_km2_s))) - 0.5)
        cost += (
            scene.chosen.elements.e
            / (1 + scene.chosen.elements.e)
            * 3
            * np.abs(dot(perpendiculars(options)[1], scene.chosen.conic.e_vector))
            / max(scene.chosen.elements.e, 1e-9)
        )
    return options[np.argmin(cost)]


def framing(scene: Scene, view: str = "oblique") -> Camera:
    """A camera that holds the body and the orbits of the columns."""
    azimuth, elevation = spherical(
        unit(scene.chosen.conic.h_km2_s) if view == "face" and scene.chosen else _oblique(scene)
    )
    camera = (
        Camera(-np.pi / 2, np.pi / 2)
        if view == "pole"
        else Camera(float(azimuth), float(elevation))
    )
    shown = scene.at(0.0)
    points = [curve.points for curve in shown.curves if curve.role is Role.ORBIT]
    points += [mark.point[None] for mark in shown.marks if mark.role is not Role.RIVAL]
    flat = np.vstack([*points, np.zeros((1, 3))]) @ camera.axes[:2].T
    flat = np.vstack(
        [
            flat[np.isfinite(flat).all(axis=1)],
            np.array([[1.0, 1.0], [-1.0, -1.0]])
            * max(1.12 * scene.radius_km, 1e-3 * scene.reach_km),
        ]
    )
    low = flat.min(axis=0)
    high = flat.max(axis=0)
    return replace(
        camera,
        centre_km=(low + high) / 2 @ camera.axes[:2],
        half_km=tuple(((high - low) / 2).tolist()),
    )


class Stroke(NamedTuple):
    curve: Curve
    segments: Array  # (n, 4): x₁, y₁, x₂, y₂ in pixels


class Spot(NamedTuple):
    mark: Mark
    x: float
    y: float


class Projection:
    """Painting what is behind, then the globe, then the rest hides just what the body hides."""

    def __init__(
        self, camera: Camera, width: float, height: float, radius_km: float, margin: float = 22.0
    ) -> None:
        self.axes = camera.axes
        self._radius_km = radius_km
        room = max(width / 2 - 2 * margin, 10.0), max(height / 2 - margin, 10.0)
        self._scale = camera.zoom * min(room[0] / camera.half_km[0], room[1] / camera.half_km[1])
        offset = (np.zeros(3) + camera.centre_km) @ self.axes[:2].T * self._scale
        self.centre = np.array([width / 2 - offset[0], height / 2 + offset[1]])
        self.radius = radius_km * self._scale
        self._size = np.array([width, height])

    def _place(self, points: Array) -> tuple[Array, Array]:
        """Pixels, and whether each point lies on the near side and outside the body."""
        turned = points @ self.axes.T
        return self.centre + turned[..., :2] * [self._scale, -self._scale], (
            turned[..., 2] >= 0
        ) & (norm(points) >= _SURFACE * self._radius_km)

    def strokes(self, curves: list[Curve]) -> tuple[list[Stroke], list[Stroke]]:
        """Those behind the body's centre, and those before it."""
        behind, before = [], []
        for curve in curves:
            pixels, near = self._place(curve.points)
            segments = np.hstack([pixels[:-1], pixels[1:]])
            near = near[:-1] & near[1:]
            low = np.minimum(pixels[:-1], pixels[1:])
            high = np.maximum(pixels[:-1], pixels[1:])
            shown = curve.drawn & ((high > -10) & (low < self._size + 10) & (high - low < 1e5)).all(
                axis=1
            )
            behind.append(Stroke(curve, segments[shown & ~near]))
            before.append(Stroke(curve, segments[shown & near]))
        return behind, before

    def spots(self, marks: list[Mark], through: bool = False) -> list[Spot]:
        """The marks that the body does not hide, or with `through` all of them."""
        pixels, near = self._place(np.array([mark.point for mark in marks]).reshape(-1, 3))
        shown = (through | near | (norm(pixels - self.centre) > self.radius)) & (
            np.abs(pixels) < 1e5
        ).all(axis=1)
        return [
            Spot(mark, x, y)
            for mark, (x, y), seen in zip(marks, pixels.tolist(), shown, strict=True)
            if seen
        ]

    def label_places(
        self, spots: list[Spot], sizes: list[tuple[float, float]]
    ) -> list[tuple[float, float] | None]:
        """The top left of each label, clear of the others. Later spots choose first."""
        taken = [
            (
                spot.x - spot.mark.size,
                spot.y - spot.mark.size,
                2 * spot.mark.size,
                2 * spot.mark.size,
            )
            for spot in spots
            if spot.mark.size > 3
        ]
        places: list[tuple[float, float] | None] = []
        for spot, (w, h) in zip(spots[::-1], sizes[::-1], strict=True):
            gap = spot.mark.size + 4
            sides = [
                (spot.x + dx, spot.y + dy)
                for dx in (gap, -gap - w)
                for dy in (-h - gap / 3, gap / 3)
            ]
            sides.sort(
                key=lambda side: (
                    -float(
                        np.hypot(side[0] + w / 2 - self.centre[0], side[1] + h / 2 - self.centre[1])
                    )
                )
            )
            free = [
                (x, y)
                for x, y in sides
                if 0 <= x <= self._size[0] - w and 0 <= y <= self._size[1] - h
                if not any(
                    x < a + c and a < x + w and y < b + d and b < y + h for a, b, c, d in taken
                )
            ]
            places.append(free[0] if free and spot.mark.label else None)
            taken += [(*free[0], w, h)] if places[-1] else []
        return places[::-1]
