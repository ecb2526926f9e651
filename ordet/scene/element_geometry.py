"""What an element measures, drawn large enough for the back row of a classroom."""

from typing import NamedTuple

import numpy as np

from ordet.adapter.solution import Solution
from ordet.scene.things import Curve, Face, Mark, Picture3D, Role, segment
from ordet.twobody.elements import perifocal_axes
from ordet.twobody.vectors import TAU, Array, cross, norm, unit

_X, _Y, _Z = np.eye(3)
_CENTRE = np.zeros(3)
_ARC_POINTS = 97
_BEYOND_BODY = 1.38  # in radii: the least that the planes reach
_ARC_SHARE = 0.88  # an arc's radius, as a share of the planes' radius


class _Angle(NamedTuple):
    """A turn from `start`, right-handed about `axis`."""

    axis: Array
    start: Array
    size_rad: float

    def points(self, radius_km: float) -> Array:
        turn = np.linspace(0, self.size_rad, _ARC_POINTS)[:, None]
        return radius_km * (np.cos(turn) * self.start + np.sin(turn) * cross(self.axis, self.start))


class _Drawing:
    def __init__(self, solution: Solution, room_km: float) -> None:
        self.solution = solution
        conic, elements = solution.conic, solution.elements
        self.i, self.raan = float(conic.i_rad), float(conic.raan_rad)
        self.argp, self.nu = float(conic.argp_rad), float(conic.nu_rad)
        self.towards, self.ahead, self.pole = perifocal_axes(self.i, self.raan, self.argp).T
        self.node = perifocal_axes(self.i, self.raan, 0.0)[:, 0]
        self.reference = "ecliptic" if solution.regime.on_ecliptic else "equator's plane"
        self.r_km, self.v_km_s = solution.regime.on_reference_plane(solution.state.reshape(2, 3))
        self.surface_km = solution.regime.radius_km or 0.0
        self.radius_km = max(_BEYOND_BODY * self.surface_km, room_km)
        self.periapsis = self.towards * elements.periapsis_km
        self.apoapsis = -self.towards * (elements.apoapsis_km or self.radius_km)

    def guide(self, start: Array, end: Array, label: str = "") -> Picture3D:
        line = Curve(Role.GUIDE, segment(start, end, 48))
        return Picture3D([line], [Mark(Role.GUIDE, end, label)])

    def spoke(self, way: Array, label: str = "") -> Picture3D:
        return self.guide(_CENTRE, self.radius_km * way, label)

    def plane(self, role: Role, pole: Array, label: str) -> Picture3D:
        rim = _Angle(pole, self.node, TAU).points(self.radius_km)
        named_at = rim[len(rim) * 3 // 8 if role is Role.ORBIT_PLANE else len(rim) * 7 // 8]
        return Picture3D([Curve(role, rim)], [Mark(role, named_at, label)], [Face(role, rim[:-1])])

    def orbit_plane(self) -> Picture3D:
        return self.plane(Role.ORBIT_PLANE, self.pole, "orbit's plane")

    def both_planes(self) -> Picture3D:
        planes = self.plane(Role.EQUATOR_PLANE, _Z, self.reference) + self.orbit_plane()
        if self.solution.conic.equatorial:
            return planes
        nodes = self.radius_km * self.node
        return planes + self.guide(-nodes, nodes, "ascending node")

    def apse_line(self) -> Picture3D:
        circular = self.solution.conic.circular
        return Picture3D() if circular else self.guide(self.periapsis, self.apoapsis)

    def arcs(self, label: str, *angles: _Angle) -> Picture3D:
        """Draw the angles end to end, as a longitude runs along the equator and then the orbit."""
        points = np.vstack([angle.points(_ARC_SHARE * self.radius_km) for angle in angles])
        middle = points[len(points) // 2]
        return Picture3D([Curve(Role.MEASURE, points)], [Mark(Role.MEASURE, middle, label)])

    def arrow(self, label: str, start: Array, end: Array) -> Picture3D:
        line = Curve(Role.MEASURE, segment(start, end))
        return Picture3D([line], [Mark(Role.MEASURE, (start + end) / 2, label)])


def _angle_picture(drawing: _Drawing, key: str, value: str) -> Picture3D | None:
    d = drawing
    to_satellite = d.spoke(unit(d.r_km))
    from_x = d.both_planes() + d.spoke(_X)
    along_equator = _Angle(_Z, _X, d.raan)
    to_periapsis = _Angle(d.pole, d.node, d.argp)
    from_node = _Angle(d.pole, d.node, (d.argp + d.nu) % TAU)
    match key:
        case "i_deg":
            level, tilted = cross(_Z, d.node), cross(d.pole, d.node)
            sides = d.both_planes() + d.spoke(level) + d.spoke(tilted)
            return sides + d.arcs(f"i = {value}", _Angle(d.node, level, d.i))
        case "raan_deg":
            return from_x + d.arcs(f"Ω = {value}", along_equator)
        case "argp_deg":
            return d.both_planes() + d.spoke(d.towards) + d.arcs(f"ω = {value}", to_periapsis)
        case "nu_deg":
            sides = d.orbit_plane() + d.spoke(d.towards) + to_satellite
            return sides + d.arcs(f"ν = {value}", _Angle(d.pole, d.towards, d.nu))
        case "arg_latitude_deg":
            return d.both_planes() + to_satellite + d.arcs(f"u = {value}", from_node)
        case "lon_periapsis_deg":
            return from_x + d.spoke(d.towards) + d.arcs(f"Π = {value}", along_equator, to_periapsis)
        case "true_longitude_deg":
            return from_x + to_satellite + d.arcs(f"ℓ = {value}", along_equator, from_node)
    return None


def _length_picture(drawing: _Drawing, key: str) -> Picture3D | None:
    d, elements = drawing, drawing.solution.elements
    near, far = ("q", "Q") if d.solution.regime.on_ecliptic else ("rₚ", "rₐ")
    middle = (d.periapsis + d.apoapsis) / 2 if elements.apoapsis_km else d.towards * 0
    if (elements.a_km or 0) < 0:  # a hyperbola's centre lies beyond its periapsis
        middle = d.periapsis - (elements.a_km or 0) * d.towards
    arrows = {  # each one's label, start and end
        "a_km": ("a", middle, d.periapsis),
        "e": ("a·e", middle, _CENTRE),
        "p_km": ("p", _CENTRE, d.ahead * elements.p_km),
        "periapsis_km": (near, _CENTRE, d.periapsis),
        "periapsis_height_km": ("hₚ", d.towards * d.surface_km, d.periapsis),
        "apoapsis_km": (far, _CENTRE, d.apoapsis),
        "apoapsis_height_km": ("hₐ", -d.towards * d.surface_km, d.apoapsis),
        "h_km2_s": ("h", _CENTRE, d.pole * d.radius_km),
        "e_vector": ("e", _CENTRE, d.periapsis),
        "r_km": ("r", _CENTRE, d.r_km),
        "v_km_s": ("v", d.r_km, d.r_km + 0.5 * norm(d.r_km) * unit(d.v_km_s)),
    }
    if key not in arrows:
        return None
    arrow = d.arrow(*arrows[key])
    if key in ("a_km", "e", "p_km"):
        return d.apse_line() + arrow
    return d.orbit_plane() + arrow if key == "h_km2_s" else arrow


def element_geometry(solution: Solution, key: str, room_km: float) -> Picture3D:
    """Draw what an element measures, or nothing if it has no picture or is undefined here.

    The planes are drawn out to `room_km`, so that they are as large on the screen for any orbit.
    """
    name, _, _component = key.partition(" ")
    value = getattr(solution.elements, name, 0.0)
    if value is None:
        return Picture3D()
    drawing = _Drawing(solution, room_km)
    if name.endswith("_deg"):
        picture = _angle_picture(drawing, name, f"{value:.1f}°")
    else:
        picture = _length_picture(drawing, name)
    return (picture or Picture3D()).turned(solution.regime.plane)
