"""Kepler's problem as the textbooks work it, by Newton's method on the anomaly. Bate, Mueller and White, chapter 4."""

import math
from typing import NamedTuple

import numpy as np

from ordet.twobody.elements import Conic, mean_anomaly, perifocal_axes, perifocal_state
from ordet.twobody.vectors import TAU, Array

_MAX_ITERATIONS = 60


class KeplerWorking(NamedTuple):
    """On a hyperbola the anomaly is F; on a parabola it is D = tan(ν/2), and M = D + D³/3."""

    conic: str
    motion_rad_s: float
    start_anomaly: float
    start_mean: float
    passages: int  # of periapsis, negative going back
    end_mean: float
    iterations: list[tuple[float, float, float, float]]  # anomaly, M - Mₙ, dM/dE, next anomaly
    nu_rad: float
    perifocal_r_km: Array
    perifocal_v_km_s: Array
    axes: Array


def _equation(conic: str, e: float, anomaly: float) -> tuple[float, float]:
    if conic == "ellipse":
        return anomaly - e * math.sin(anomaly), 1 - e * math.cos(anomaly)
    if conic == "hyperbola":
        return e * math.sinh(anomaly) - anomaly, e * math.cosh(anomaly) - 1
    return anomaly + anomaly**3 / 3, 1 + anomaly**2


@np.errstate(all="ignore")
def work_kepler(orbit: Conic, dt_s: float, mu: float) -> KeplerWorking:
    e = float(orbit.e)
    p = float(orbit.p_km)
    nu = float(orbit.nu_rad)
    conic = "parabola" if orbit.parabolic else "ellipse" if e < 1 else "hyperbola"
    root = math.sqrt(abs(1 - e * e))
    passages = 0
    motion = (
        2 * math.sqrt(mu / p**3)
        if orbit.parabolic
        else math.sqrt(mu * abs(float(orbit.inverse_a)) ** 3)
    )
    if conic == "ellipse":
        start = math.atan2(root * math.sin(nu), e + math.cos(nu)) % TAU
        start_mean = float(mean_anomaly(e, nu)) % TAU
        passages = math.floor((start_mean + motion * dt_s) / TAU)
    else:
        start = (
            math.tan(nu / 2)
            if orbit.parabolic
            else math.asinh(root * math.sin(nu) / (1 + e * math.cos(nu)))
        )
        start_mean = _equation(conic, e, start)[0]
    mean = start_mean + motion * dt_s - TAU * passages
    if conic == "ellipse":
        anomaly = mean if e < 0.8 else math.pi
    else:
        anomaly = math.copysign(
            abs(3 * mean) ** (1 / 3) if orbit.parabolic else math.log(2 * abs(mean) / e + 1.8), mean
        )
    iterations = []
    for _ in range(_MAX_ITERATIONS):
        reached, slope = _equation(conic, e, anomaly)
        iterations.append((anomaly, mean - reached, slope, anomaly + (mean - reached) / slope))
        anomaly = iterations[-1][3]
        if abs(mean - reached) < 1e-11 * slope:
            break
    if conic == "ellipse":
        nu = math.atan2(root * math.sin(anomaly), math.cos(anomaly) - e)
    else:
        nu = (
            2 * math.atan(anomaly)
            if orbit.parabolic
            else math.atan2(root * math.sinh(anomaly), e - math.cosh(anomaly))
        )
    axes = perifocal_axes(float(orbit.i_rad), float(orbit.raan_rad), float(orbit.argp_rad))
    r_km, v_km_s = perifocal_state(p, e, nu, mu)
    return KeplerWorking(
        conic, motion, start, start_mean, passages, mean, iterations, nu % TAU, r_km, v_km_s, axes
    )
