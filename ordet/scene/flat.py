"""A scene as one camera sees it at one time: all that a painter needs, in pixels."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ordet.earth.geodesy import sez_direction
from ordet.scene.element_geometry import element_geometry
from ordet.scene.globe import Globe, globe_of
from ordet.scene.lens import Lens
from ordet.scene.pose import Horizon, Pose
from ordet.scene.scene import Scene
from ordet.scene.sky.horizon import COMPASS
from ordet.scene.strokes import Strokes, strokes_of, swelling
from ordet.scene.things import STYLES, Curve, Face, Mark, Picture3D, Role, Style
from ordet.twobody.vectors import TAU, Array, norm, unit

FACE_OPACITY = 0.24
THROUGH_OPACITY = 0.6  # of a line that shows through the body, as a share of its own opacity
_ARROW_WIDTHS = 3.6  # an arrowhead's length, in widths of its line
_HEAD_PX = 17.0  # the length of an arrowhead that shows the direction of motion
_HEADS_APART_PX = 240.0
_MOST_HEADS = 3
_LEAST_LABELLED_PX = 90.0  # Labels would bury lines of sight that span less than this.
_PLANES_SHARE = 0.8  # the planes' reach, from the picture's middle to its nearer edge
_NOT_FROM_THE_GROUND = (Role.AXIS, Role.EQUATOR, Role.CENTRE)
_OF_SIGHTS = (Role.SIGHT, Role.SITE)
_GRID_KM = 100.0  # the sky grid is far from the observer, and nearer than any satellite
_CIRCLES_DEG = (30, 60)


class Spot(NamedTuple):
    mark: Mark
    x: float
    y: float
    radius: float


class Polygon(NamedTuple):
    style: Style
    corners_px: Array
    depth: Array  # as a depth buffer has it


@dataclass(frozen=True, eq=False)
class Flat:
    lens: Lens
    globe: Globe | None
    curves: list[Curve]
    strokes: Strokes
    faces: list[Polygon]
    arrows: list[Polygon]
    spots: list[Spot]  # the far ones first
    lines_px: Array  # points that labels keep clear of: the lines of sight and the chosen orbit
    specks_px: Array  # a cloud's samples: (points, 2)
    speck_px: float  # the diameter of each

    @property
    def legend(self) -> dict[str, str]:
        """Return the line of a legend that explains a ghost, if an orbit has one."""
        ghosts = np.unique(self.strokes.curve[self.strokes.through])
        is_orbit = any(self.curves[k].role is Role.ORBIT for k in ghosts)
        return {"faint: underground": STYLES[Role.AXIS].colour} if is_orbit else {}

    @property
    def shows_all_orbits(self) -> bool:
        orbits = [k for k, curve in enumerate(self.curves) if curve.role is Role.ORBIT]
        ends_px = self.strokes.ends_px[np.isin(self.strokes.curve, orbits)]
        inside = ((ends_px >= 0) & (ends_px <= self.lens.size)).all(axis=(1, 2))
        return bool(inside.sum() >= 0.6 * sum(len(self.curves[k].points) - 1 for k in orbits))


def _cut_by(corners: Array, wall: Array) -> Array:
    """Clip a convex polygon to the inner side of a plane, by the Sutherland-Hodgman step."""
    inside = corners @ wall[:3] + wall[3]
    following, next_inside = np.roll(corners, -1, axis=0), np.roll(inside, -1)
    crosses = (inside < 0) != (next_inside < 0)
    share = inside / np.where(crosses, inside - next_inside, 1.0)
    crossings = corners + share[:, None] * (following - corners)
    return np.stack([corners, crossings], axis=1)[np.stack([inside >= 0, crosses], axis=1)]


def _polygon(face: Face, lens: Lens) -> Polygon:
    view = lens.view(face.rim)
    for wall in lens.walls():
        view = _cut_by(view, wall)
    return Polygon(STYLES[face.role], lens.pixels(view), lens.buffer_depth(view))


def _head(style: Style, point_px: Array, along_px: Array) -> Polygon:
    base_px, aside_px = point_px - along_px, 0.45 * along_px[::-1] * [-1, 1]
    return Polygon(style, np.array([point_px, base_px + aside_px, base_px - aside_px]), np.zeros(3))


def _arrows(curves: list[Curve], strokes: Strokes) -> list[Polygon]:
    arrows = []
    for number, curve in enumerate(curves):
        own = np.flatnonzero(strokes.curve == number)
        if not (curve.style.arrow and own.size):
            continue
        tip, length = strokes.ends_px[own[-1], 1], _ARROW_WIDTHS * strokes.width_px[own[-1], 1]
        behind = strokes.ends_px[own, 0]
        far_enough = np.flatnonzero(norm(behind - tip) > length)
        if far_enough.size:
            along = unit(tip - behind[far_enough[-1]]) * length
            arrows.append(_head(curve.style, tip + 0.3 * along, along))  # past the blunt end
    return arrows


def _headings(
    curves: list[Curve], strokes: Strokes, lens: Lens, sights_px: Array, scale: float
) -> list[Polygon]:
    """Space arrowheads along the visible part of a directed curve, clear of the lines of sight."""
    head_px, heads = scale * _HEAD_PX, []
    room_px = 0.8 * head_px
    for number in (k for k, curve in enumerate(curves) if curve.directed):
        ends_px = strokes.ends_px[(strokes.curve == number) & (strokes.through | ~strokes.hidden)]
        starts_px = ends_px[:, 0]
        clear = ((starts_px > room_px) & (starts_px < lens.size - room_px)).all(axis=1)
        clear &= (norm(starts_px[:, None] - sights_px) > room_px).all(axis=1)
        starts_px, steps_px = starts_px[clear], (ends_px[:, 1] - starts_px)[clear]
        length_px = norm(steps_px).sum()
        count = min(math.ceil(length_px / _HEADS_APART_PX), _MOST_HEADS)
        places_px = length_px * (np.arange(count) + 0.5) / count
        for k in np.searchsorted(np.cumsum(norm(steps_px)), places_px):
            along = head_px * unit(steps_px[k])
            heads.append(_head(curves[number].style, starts_px[k] + along / 2, along))
    return heads


def _visible(
    points_km: Array, lens: Lens, globe: Globe | None, through: Array | bool = False
) -> Array:
    """Return which points are in the picture, and are not hidden by the body."""
    walls = lens.walls()
    shown = (lens.view(points_km) @ walls[:, :3].T + walls[:, 3] >= 0).all(axis=1)
    if globe is None or lens.pose.horizon:
        return shown
    return shown & (through | ~globe.hides(points_km, lens.far_eye_km))


@np.errstate(all="ignore")
def _spots(marks: list[Mark], lens: Lens, globe: Globe | None, scale: float) -> list[Spot]:
    points_km = np.array([mark.point for mark in marks]).reshape(-1, 3)
    if globe:
        inside = zip(marks, globe.holds(points_km).tolist(), strict=True)
        marks = [replace(mark, ghost=is_in and mark.style.ghostly) for mark, is_in in inside]
    through = np.array([mark.style.shows_through or mark.ghost for mark in marks], dtype=bool)
    view, shown = lens.view(points_km), _visible(points_km, lens, globe, through)
    swell = np.ones(len(marks)) if lens.pose.horizon else swelling(lens.nearness(view))
    x, y = lens.pixels(view).T.tolist()
    return [
        Spot(marks[k], x[k], y[k], radius=scale * swell[k] * marks[k].style.size)
        for k in np.argsort(-view[:, 2], kind="stable")
        if shown[k]
    ]


@np.errstate(all="ignore")
def _specks(specks: list[Array], lens: Lens, globe: Globe | None) -> Array:
    points_km = np.concatenate([np.empty((0, 3)), *specks])
    return lens.pixels(lens.view(points_km[_visible(points_km, lens, globe)]))


def _sky_grid(horizon: Horizon, facing: Array) -> Picture3D:
    """Draw the compass and the circles of elevation, labelled to one side of `facing`."""

    def places(az_rad: Array | float, el_deg: Array | float) -> Array:
        az_rad, el_rad = np.broadcast_arrays(az_rad, np.radians(el_deg))
        return horizon.site_km + _GRID_KM * sez_direction(az_rad, el_rad) @ horizon.sez.T

    around, compass = np.linspace(0, TAU, 181), np.linspace(0, TAU, len(COMPASS), endpoint=False)
    south, east, _ = facing @ horizon.sez
    aside = float(np.arctan2(east, -south)) + TAU / 16
    curves = [Curve(Role.COMPASS, places(around, 0.0))]
    curves += [Curve(Role.SKY_GRID, places(around, el_deg)) for el_deg in _CIRCLES_DEG]
    curves += [Curve(Role.SKY_GRID, places(az, np.linspace(0, 90, 16))) for az in compass]
    bearings = zip(compass, COMPASS, strict=True)
    marks = [Mark(Role.COMPASS, places(az, 0.0), name) for az, name in bearings]
    marks += [Mark(Role.SKY_GRID, places(aside, el_deg), f"{el_deg}°") for el_deg in _CIRCLES_DEG]
    return Picture3D(curves, [*marks, Mark(Role.SKY_GRID, places(0.0, 90.0), "zenith")])


def _from_the_ground(picture: Picture3D) -> Picture3D:
    curves = [curve for curve in picture.curves if curve.role not in _NOT_FROM_THE_GROUND]
    marks = [mark for mark in picture.marks if mark.role not in _NOT_FROM_THE_GROUND]
    return Picture3D(curves, marks, specks=picture.specks)


class Shot(NamedTuple):
    scene: Scene
    pose: Pose
    t_s: float = 0.0
    earth_fixed: bool = False
    element: str = ""  # the element whose geometry is highlighted


@lru_cache(maxsize=1)  # The close-up, and a camera that turns, use the same picture again.
def _picture(scene: Scene, t_s: float, earth_fixed: bool) -> Picture3D:
    return scene.at(t_s, earth_fixed)


def flattened(shot: Shot, width: float, height: float, scale: float = 1.0) -> Flat:
    """Project a shot onto a picture of this size. `scale` enlarges the lines and the marks."""
    scene, pose = shot.scene, shot.pose.above(shot.scene.radius_km)
    lens, globe = Lens(pose, width, height, scene.radius_km), globe_of(scene, pose.axes, shot.t_s)
    picture = _picture(scene, shot.t_s, shot.earth_fixed)
    if pose.horizon:
        picture = _sky_grid(pose.horizon, -pose.axes[2]) + _from_the_ground(picture)
    elif shot.element and scene.chosen:
        room_km = _PLANES_SHARE * pose.half_field * pose.distance_km
        picture += element_geometry(scene.chosen, shot.element, room_km)
    strokes = strokes_of(picture.curves, lens, globe, scale)
    sights = [k for k, curve in enumerate(picture.curves) if curve.role is Role.SIGHT]
    sights_px = strokes.ends_px[np.isin(strokes.curve, sights) & ~strokes.hidden, 1]
    directed = [k for k, curve in enumerate(picture.curves) if curve.directed]
    orbit_px = strokes.ends_px[np.isin(strokes.curve, directed) & ~strokes.hidden, 1]
    marks = picture.marks
    if len(sights_px) and norm(np.ptp(sights_px, axis=0)) < _LEAST_LABELLED_PX:
        marks = [replace(one, label="") if one.role in _OF_SIGHTS else one for one in marks]
    spots = _spots(marks, lens, globe, scale)
    observed_px = [(one.x, one.y) for one in spots if one.mark.role is Role.SIGHT]
    headings = _headings(picture.curves, strokes, lens, np.vstack([sights_px, *observed_px]), scale)
    faces = [_polygon(face, lens) for face in picture.faces]
    return Flat(
        lens=lens,
        globe=globe,
        curves=picture.curves,
        strokes=strokes,
        faces=[face for face in faces if len(face.corners_px) > 2],
        arrows=headings + _arrows(picture.curves, strokes),
        spots=spots,
        lines_px=np.vstack([sights_px, orbit_px, *(head.corners_px for head in headings)]),
        specks_px=_specks(picture.specks, lens, globe),
        speck_px=2 * scale * STYLES[Role.SPECK].size,
    )
