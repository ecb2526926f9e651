"""Each camera by its name, aimed at a scene."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ordet.scene.camera import OUTSIDE_FIELD, AtSite, Camera, Outside, Riding
from ordet.scene.pose import looking_from
from ordet.scene.scene import Scene
from ordet.scene.things import Role
from ordet.twobody.elements import perifocal_axes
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

_FILL = 0.9  # the share of the picture that is filled, which leaves room for labels
_AROUND_BODY = 1.3  # in radii: room for the planes that an element is measured between
# An orbit is framed out to this many times the chosen orbit's reach. A wilder one may leave.
_WORTH_FRAMING = 3.0
_WORTH_FRAMING_BY_CLOUD = 0.8  # where the rows leave the orbit open, most are wild
_NOT_FRAMED = (Role.RIVAL, Role.PLANET)
_CENTRING_ROUNDS = 3
# The default view, as cosines: a little above the equator, the site to one side, the orbit open.
_ABOVE_EQUATOR = 0.35
_SITE_ASIDE = 0.8
_ORBIT_OPEN = 0.55
# These frame the close-up of the lines of sight.
_SMALL_SIGHTS = 1.2  # their extent, in radii of the body
_ABOVE_SIGHTS = math.radians(18)
_AROUND_SIGHTS = 1.2  # room for labels and arrowheads
# These angles frame the view from the site.
_GROUND_SHOWN = math.radians(14)
_SKY_ABOVE = math.radians(12)
_LEAST_SKY = math.radians(50)
_CENTRED = 0.05  # of two ways to face that need as wide a field, the more central wins


class View(NamedTuple):
    """What a camera is aimed at."""

    scene: Scene
    aspect: float  # width over height
    t_s: float = 0.0
    earth_fixed: bool = False

    @property
    def aimed_s(self) -> float:
        """Return the time to aim at. A camera that turns with the Earth is aimed at the epoch."""
        return 0.0 if self.earth_fixed else self.scene.opening_s


def _points_to_hold(view: View) -> Array:
    """Return the points that the picture must hold."""
    scene = view.scene
    shown = scene.at(view.aimed_s, view.earth_fixed)
    orbits = [curve.points for curve in shown.curves if curve.role is Role.ORBIT]
    worth = _WORTH_FRAMING
    if scene.cloud and scene.cloud is scene.chosen:
        orbits += [] if view.earth_fixed else scene.cloud_lines
        worth = _WORTH_FRAMING_BY_CLOUD
    orbits = [one for one in orbits if not norm(one).max() > worth * scene.reach_km]
    orbits += [curve.points for curve in shown.curves if curve.role is Role.EARTH]
    marks = [mark.point[None] for mark in shown.marks if mark.role not in _NOT_FRAMED]
    points = np.vstack([*orbits, *marks])
    return points[np.isfinite(points).all(axis=1)]


def _framed(view: View, azimuth: float, elevation: float, basis: Array) -> Outside:
    """Return the closest camera in this direction that holds the body and the orbits."""
    axes, scene = looking_from(azimuth, elevation, basis), view.scene
    around_km = max(_AROUND_BODY * scene.radius_km, 1e-3 * scene.reach_km)
    body = around_km * np.vstack([np.eye(3), -np.eye(3)])
    points = np.vstack([_points_to_hold(view), body @ axes])
    return _holding(points, view, azimuth, elevation, basis, np.zeros(3))


def _holding(
    points_km: Array, view: View, azimuth: float, elevation: float, basis: Array, pivot_km: Array
) -> Outside:
    """Return the closest camera in this direction that holds these points.

    Its target is as far from the eye as the pivot is.
    """
    axes = looking_from(azimuth, elevation, basis)
    points = (points_km - pivot_km) @ axes.T
    across, nearer = points[:, :2], points[:, 2:]
    half_field = _FILL * OUTSIDE_FIELD * np.array([max(view.aspect, 1), max(1 / view.aspect, 1)])

    centre = (across.min(axis=0) + across.max(axis=0)) / 2
    for _ in range(_CENTRING_ROUNDS):  # near points look further out, which shifts the middle
        distance_km = float((nearer + np.abs(across - centre) / half_field).max())
        seen = (across - centre) * distance_km / (distance_km - nearer)
        centre = centre + (seen.min(axis=0) + seen.max(axis=0)) / 2
    distance_km = float((nearer + np.abs(across - centre) / half_field).max())
    return Outside(
        azimuth=azimuth,
        elevation=elevation,
        basis=basis,
        target_km=pivot_km + centre @ axes[:2],
        distance_km=distance_km,
        home_km=pivot_km + centre @ axes[:2],
        home_distance_km=distance_km,
        radius_km=view.scene.radius_km,
    )


def first_view(view: View) -> Outside:
    """Aim from the direction, among many, that shows the site and the orbit best."""
    scene = view.scene
    grid = np.meshgrid(np.linspace(0, TAU, 48, endpoint=False), np.radians([-35, -22, 15, 25, 35]))
    options = direction(*grid).reshape(-1, 3)
    cost = 0.5 * np.abs(options[:, 2] - _ABOVE_EQUATOR)
    if horizon := scene.horizon(view.aimed_s):
        cost += 2 * np.abs(dot(options, horizon.up) - _SITE_ASIDE)
    elif scene.chosen:
        cost += 2 * np.abs(dot(options, unit(scene.chosen.state[:3] @ scene.plane)) - _SITE_ASIDE)
    if scene.chosen:
        conic = scene.chosen.conic
        cost += 1.5 * np.abs(np.abs(dot(options, unit(conic.h_km2_s))) - _ORBIT_OPEN)
        # A long ellipse fits a wide picture best when it lies across it.
        right, _ = perpendiculars(options)
        cost += 3 * (conic.e - np.abs(dot(right, conic.e_vector))) / (1 + conic.e)
    azimuth, elevation = spherical(options[np.argmin(cost)])
    return _framed(view, float(azimuth), float(elevation), scene.plane)


def _pole(view: View) -> Outside:
    """Aim down from the pole, with the x axis to the right."""
    basis = view.scene.track.frame.earth_axes(0.0).T if view.earth_fixed else view.scene.plane
    return _framed(view, -np.pi / 2, np.pi / 2, basis)


def _face_on(view: View) -> Outside | None:
    """Aim along the orbit's normal, with periapsis to the right."""
    if view.scene.chosen is None:
        return None
    conic = view.scene.chosen.conic
    basis = perifocal_axes(float(conic.i_rad), float(conic.raan_rad), float(conic.argp_rad))
    return _framed(view, -np.pi / 2, np.pi / 2, view.scene.plane @ basis)


def _site(view: View) -> AtSite | None:
    """Aim from the site at the observations, with the horizon at the foot of the picture."""
    scene = view.scene
    if scene.horizon(0.0) is None:
        return None
    rows = scene.track.take(scene.rows_drawn)
    lines = rows.local(rows.line_of_sight)[rows.has["angles"]]
    if not len(lines):
        lines = np.array([[1.0, 0.0, 0.5]])  # to the south
    top = max(float(spherical(lines)[1].max()) + _SKY_ABOVE, _LEAST_SKY)
    pitch, half_field = (top - _GROUND_SHOWN) / 2, math.tan((top + _GROUND_SHOWN) / 2)

    def width_needed(azimuth: float) -> float:
        x, y, back = looking_from(azimuth, -pitch, np.eye(3)) @ lines.T
        aside = np.maximum(np.abs(x) / (_FILL * max(view.aspect, 1)), np.abs(y) / _FILL)
        return float((aside / np.maximum(-back, 1e-6)).max() + _CENTRED * np.abs(x).max())

    azimuth = min(np.linspace(0, TAU, 120, endpoint=False).tolist(), key=width_needed)
    half_field = max(half_field, width_needed(azimuth))
    return AtSite(azimuth=azimuth, elevation=-pitch, half_field=half_field).zoomed(1.0)


def sight_ends(view: View) -> Array:
    """Return the two ends of each line of sight from the ground, with shape (lines, 2, 3)."""
    scene = view.scene
    shown = scene.sightings_on_earth if view.earth_fixed else scene.sightings
    ends_km = [curve.points[[0, -1]] for curve in shown.curves if curve.role is Role.SIGHT]
    ends = np.reshape(ends_km if scene.horizon(0.0) else [], (-1, 2, 3))
    return ends[np.isfinite(ends).all(axis=(1, 2))]


def needs_close_up(scene: Scene) -> bool:
    """Say whether the lines of sight are too small to read in a picture of the whole orbit."""
    points_km = sight_ends(View(scene, 1.0)).reshape(-1, 3)
    if scene.chosen is None or not len(points_km):
        return False
    return bool(norm(np.ptp(points_km, axis=0)) < _SMALL_SIGHTS * scene.radius_km)


def close_up(view: View) -> Outside | None:
    """Aim at the lines of sight from their side, with the ground below and the sky behind."""
    ends_km = sight_ends(view)
    if not len(ends_km):
        return None
    points_km, up = ends_km.reshape(-1, 3), unit(ends_km[:, 0].mean(axis=0))
    level = np.column_stack(perpendiculars(up))
    # The first singular vector is the level direction in which the points spread the most.
    along = level @ np.linalg.svd((points_km - points_km.mean(axis=0)) @ level)[2][0]
    back = cross(along, up)
    # Lines that lean away from the eye show their face to it, since it looks down on them.
    back *= -1 if dot((ends_km[:, 1] - ends_km[:, 0]).mean(axis=0), back) > 0 else 1
    basis = np.column_stack([back, cross(up, back), up])
    middle_km = points_km.mean(axis=0)
    roomy_km = middle_km + _AROUND_SIGHTS * (points_km - middle_km)
    return _holding(roomy_km, view, 0.0, _ABOVE_SIGHTS, basis, middle_km)


def _follow(view: View) -> Riding | None:
    """Aim from behind the object and a little to one side, so the orbit is not edge on."""
    return Riding(azimuth=math.radians(215), elevation=0.0) if view.scene.chosen else None


class Named(NamedTuple):
    title: str
    aim: Callable[[View], Camera | None]  # None where the scene lacks what it needs


CAMERAS = {
    "free": Named("Free", first_view),
    "pole": Named("Pole", _pole),
    "face-on": Named("Face on", _face_on),
    "site": Named("Site", _site),
    "follow": Named("Follow", _follow),
    "sights": Named("Lines of sight", close_up),
}
