"""Classical elements from a state, and back. Curtis, algorithms 4.2 and 4.5."""

from typing import NamedTuple

import numpy as np

from ordet.twobody.maths import Number
from ordet.twobody.maths.arrays import combine
from ordet.twobody.vectors import Array, angle_about, cross, dot, norm, rotate, whole_turn

NEGLIGIBLE = 1e-9  # an eccentricity, a sine of inclination or an r/a below this counts as zero


class Conic(NamedTuple):
    """Elements that are always defined.

    On the equator the node is the x axis, and on a circle periapsis is the node.
    """

    inverse_a: Array
    p_km: Array
    e: Array
    i_rad: Array
    raan_rad: Array
    argp_rad: Array
    nu_rad: Array
    h_km2_s: Array
    node: Array
    e_vector: Array
    circular: Array
    equatorial: Array
    parabolic: Array


def inverse_axis(r_km: Array, v_km_s: Array, mu: float) -> Array:
    """1/a, which passes smoothly through zero at the parabola."""
    return 2 / norm(r_km) - dot(v_km_s, v_km_s) / mu


def eccentricity_vector(r_km: Array, v_km_s: Array, mu: float) -> Array:
    """It points at periapsis: e = ((v² - μ/r) r - (r·v) v) / μ."""
    along_r = dot(v_km_s, v_km_s) / mu - 1 / norm(r_km)
    return along_r[..., None] * r_km - (dot(r_km, v_km_s) / mu)[..., None] * v_km_s


def periapsis_km(r_km: Array, v_km_s: Array, mu: float) -> Array:
    """p / (1 + e) with p = h²/μ, which holds on a parabola too, where a(1 - e) does not."""
    h = cross(r_km, v_km_s)
    return dot(h, h) / mu / (1 + norm(eccentricity_vector(r_km, v_km_s, mu)))


@np.errstate(all="ignore")
def conic_of(r_km: Array, v_km_s: Array, mu: float) -> Conic:
    h = cross(r_km, v_km_s)
    h_size = norm(h)
    pole = h / h_size[..., None]
    # The line of nodes lies in both the equator and the orbit's plane. Its length is h·sin i.
    node = cross(np.array([0.0, 0.0, 1.0]), h)
    e_vector = eccentricity_vector(r_km, v_km_s, mu)
    e = norm(e_vector)
    inverse_a = inverse_axis(r_km, v_km_s, mu)
    equatorial = norm(node) < NEGLIGIBLE * h_size
    circular = e < NEGLIGIBLE
    to_node = np.where(equatorial[..., None], [1.0, 0.0, 0.0], node)
    to_periapsis = np.where(circular[..., None], to_node, e_vector)
    # Angles are turns about the pole, so the book's checks of the quadrant are not needed.
    return Conic(
        inverse_a=inverse_a,
        p_km=h_size**2 / mu,
        e=e,
        i_rad=np.arctan2(norm(node), h[..., 2]),
        raan_rad=whole_turn(np.arctan2(to_node[..., 1], to_node[..., 0])),
        argp_rad=angle_about(pole, to_node, to_periapsis),
        nu_rad=angle_about(pole, to_periapsis, r_km),
        h_km2_s=h,
        node=node,
        e_vector=e_vector,
        circular=circular,
        equatorial=equatorial,
        parabolic=np.abs(inverse_a) * norm(r_km) < NEGLIGIBLE,
    )


def perifocal_axes(i_rad: Number, raan_rad: Number, argp_rad: Number) -> Array:
    """The matrix whose columns are P (to periapsis), Q and W (the orbit's pole).

    Arrays of angles have one shape.
    """
    cos, sin = np.cos(raan_rad), np.sin(raan_rad)
    node = np.stack([cos, sin, np.zeros_like(cos)], axis=-1)
    pole = np.stack([np.sin(i_rad) * sin, -np.sin(i_rad) * cos, np.cos(i_rad)], axis=-1)
    p = combine(np.cos(argp_rad), node, np.sin(argp_rad), cross(pole, node))
    return np.stack([p, cross(pole, p), pole], axis=-1)


def perifocal_state(p_km: Number, e: Number, nu_rad: Number, mu: Number) -> tuple[Array, Array]:
    cos, sin = np.cos(nu_rad), np.sin(nu_rad)
    radius = p_km / (1 + e * cos)
    speed = np.sqrt(mu / p_km)
    zero = np.zeros_like(radius)
    r_km = np.stack([radius * cos, radius * sin, zero], -1)
    v_km_s = np.stack([-speed * sin, speed * (e + cos), zero], -1)
    return r_km, v_km_s


def state_of(
    p_km: Number,
    e: Number,
    i_rad: Number,
    raan_rad: Number,
    argp_rad: Number,
    nu_rad: Number,
    mu: Number,
) -> tuple[Array, Array]:
    axes = perifocal_axes(i_rad, raan_rad, argp_rad)
    r_km, v_km_s = perifocal_state(p_km, e, nu_rad, mu)
    return rotate(axes, r_km), rotate(axes, v_km_s)


@np.errstate(all="ignore")
def mean_anomaly(e: Array | float, nu_rad: Array | float) -> Array:
    """The mean anomaly on an ellipse, in (-π, π], or on a hyperbola."""
    sine = np.sqrt(np.abs(1 - e * e)) * np.sin(nu_rad)
    cosine = np.cos(nu_rad)
    ratio = sine / (1 + e * cosine)  # sin E on an ellipse, sinh F on a hyperbola
    on_ellipse = np.arctan2(sine, e + cosine) - e * ratio  # E - e sin E
    on_hyperbola = e * ratio - np.arcsinh(ratio)  # e sinh F - F
    return np.where(e < 1, on_ellipse, on_hyperbola)
