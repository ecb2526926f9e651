"""What an element measures, drawn: labelled arcs and lines to lay over a scene."""

import numpy as np

from ordet.model.solution import Solution
from ordet.scene.things import Curve, Mark, Picture3D, Role, segment
from ordet.twobody.elements import perifocal_axes
from ordet.twobody.vectors import TAU, Array, cross, norm, unit

_X, _, _Z = np.eye(3)


def _arc(axis: Array, start: Array, angle_rad: float) -> Array:
    turn = np.linspace(0, angle_rad, 72)[:, None]
    return np.cos(turn) * start + np.sin(turn) * cross(axis, start)


def element_geometry(solution: Solution, key: str) -> Picture3D:
    """Empty for an element that has no picture, or that this orbit does not define."""
    orbit = solution.conic
    elements = solution.elements
    r, v = solution.state.reshape(2, 3)
    i, raan, argp, nu = (
        float(angle) for angle in (orbit.i_rad, orbit.raan_rad, orbit.argp_rad, orbit.nu_rad)
    )
    towards, _, pole = perifocal_axes(i, raan, argp).T
    node = perifocal_axes(i, raan, 0.0)[:, 0]
    radius = max(1.2 * (solution.regime.radius_km or 0), 0.6 * elements.periapsis_km)
    near = towards * elements.periapsis_km
    far = -towards * (elements.apoapsis_km or radius)
    # Each angle: its symbol, the axis it turns about, where it starts, and its size.
    angles = {
        "i_deg": ("i", node, cross(_Z, node), i),
        "raan_deg": ("Ω", _Z, _X, raan),
        "argp_deg": ("ω", pole, node, argp),
        "nu_deg": ("ν", pole, towards, nu),
        "arg_latitude_deg": ("u", pole, node, (argp + nu) % TAU),
    }
    lines = {
        "a_km": ("a", (near + far) / 2 if elements.apoapsis_km else 0 * near, near),
        "e": ("a·e", (near + far) / 2 if elements.apoapsis_km else near, 0 * near),
        "p_km": ("p", 0 * near, cross(pole, towards) * elements.p_km),
        "periapsis_km": ("rₚ", 0 * near, near),
        "periapsis_height_km": ("hₚ", towards * (solution.regime.radius_km or 0), near),
        "apoapsis_km": ("rₐ", 0 * near, far),
        "apoapsis_height_km": ("hₐ", -towards * (solution.regime.radius_km or 0), far),
        "h_km2_s": ("h", 0 * near, pole * radius * 1.3),
        "e_vector": ("e", 0 * near, near),
        "r_km": ("r", 0 * near, r),
        "v_km_s": ("v", r, r + unit(v) * 0.5 * norm(r)),
    }
    key = key.partition(" ")[0]
    shown = Picture3D()
    if getattr(elements, key, 0.0) is None:
        return shown

    def guide(start: Array, end: Array, label: str) -> None:
        shown.curves.append(Curve(Role.GUIDE, segment(start, end, 48)))
        shown.marks.append(Mark(Role.GUIDE, end, label))

    if key in angles:
        symbol, axis, start, angle = angles[key]
        arc = _arc(axis, radius * start, angle)
        shown.curves.append(
            Curve(
                Role.MEASURE,
                np.vstack([segment(0 * start, arc[0]), arc, segment(arc[-1], 0 * start)]),
            )
        )
        shown.marks.append(
            Mark(Role.MEASURE, arc[len(arc) // 2], f"{symbol} = {np.degrees(angle):.1f}°")
        )
        if key != "nu_deg":
            shown.curves.append(Curve(Role.GUIDE, _arc(_Z, radius * _X, TAU)))
            guide(-1.15 * radius * node, 1.15 * radius * node, "ascending node")
    elif key in lines:
        symbol, start, end = lines[key]
        shown.curves.append(Curve(Role.MEASURE, segment(start, end)))
        shown.marks.append(Mark(Role.MEASURE, (start + end) / 2, symbol))
    if key in ("argp_deg", "nu_deg", "a_km", "e") and not orbit.circular:
        guide(near, far, "apse line")
    return shown
