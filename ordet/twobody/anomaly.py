"""Kepler's problem as the textbooks work it, by Newton's method on the anomaly.

Bate, Mueller and White, chapter 4.
"""

import math
from typing import NamedTuple

import numpy as np

from ordet.twobody.elements import Conic, mean_anomaly, perifocal_axes, perifocal_state
from ordet.twobody.vectors import TAU, Array

_MAX_ITERATIONS = 60
_SETTLED = 1e-11  # a step in the anomaly this small is the last
_HIGH_E = 0.8  # from here dM/dE is small near periapsis, so a start at E = M can overshoot


class NewtonStep(NamedTuple):
    anomaly: float
    miss: float  # M - Mₙ
    slope: float  # dM/dE
    next_anomaly: float


class KeplerWorking(NamedTuple):
    """On a hyperbola the anomaly is F; on a parabola it is D = tan(ν/2), and M = D + D³/3."""

    conic: str
    motion_rad_s: float
    start_anomaly: float
    start_mean: float
    passages: int  # of periapsis, negative going back
    end_mean: float
    iterations: list[NewtonStep]
    nu_rad: float
    perifocal_r_km: Array
    perifocal_v_km_s: Array
    axes: Array


def _equation(conic: str, e: float, anomaly: float) -> tuple[float, float]:
    """Kepler's equation: the mean anomaly M at an anomaly, and its slope there."""
    if conic == "ellipse":
        return anomaly - e * math.sin(anomaly), 1 - e * math.cos(anomaly)
    if conic == "hyperbola":
        return e * math.sinh(anomaly) - anomaly, e * math.cosh(anomaly) - 1
    return anomaly + anomaly**3 / 3, 1 + anomaly**2


def _conic_name(orbit: Conic) -> str:
    if orbit.parabolic:
        return "parabola"
    return "ellipse" if orbit.e < 1 else "hyperbola"


def _mean_motion(orbit: Conic, mu: float) -> float:
    if orbit.parabolic:
        return 2 * math.sqrt(mu / float(orbit.p_km) ** 3)  # Barker's equation
    return math.sqrt(mu * abs(float(orbit.inverse_a)) ** 3)


def _anomaly_from_true(conic: str, e: float, nu_rad: float) -> float:
    if conic == "parabola":
        return math.tan(nu_rad / 2)
    sine = math.sqrt(abs(1 - e * e)) * math.sin(nu_rad)
    if conic == "ellipse":
        return math.atan2(sine, e + math.cos(nu_rad)) % TAU
    return math.asinh(sine / (1 + e * math.cos(nu_rad)))


def _true_from_anomaly(conic: str, e: float, anomaly: float) -> float:
    if conic == "parabola":
        return 2 * math.atan(anomaly)
    root = math.sqrt(abs(1 - e * e))
    if conic == "ellipse":
        return math.atan2(root * math.sin(anomaly), math.cos(anomaly) - e)
    return math.atan2(root * math.sinh(anomaly), e - math.cosh(anomaly))


def _first_guess(conic: str, e: float, mean: float) -> float:
    if conic == "ellipse":
        return mean if e < _HIGH_E else math.pi
    if conic == "parabola":
        return math.copysign(abs(3 * mean) ** (1 / 3), mean)  # far out, M ≈ D³/3
    # Far out, M ≈ e·exp(F)/2. The added term keeps the logarithm positive near periapsis.
    return math.copysign(math.log(2 * abs(mean) / e + 1.8), mean)


def _newton(conic: str, e: float, mean: float) -> list[NewtonStep]:
    """The steps to the anomaly at which Kepler's equation gives `mean`."""
    anomaly = _first_guess(conic, e, mean)
    steps = []
    for _ in range(_MAX_ITERATIONS):
        reached, slope = _equation(conic, e, anomaly)
        miss = mean - reached
        next_anomaly = anomaly + miss / slope
        steps.append(NewtonStep(anomaly, miss, slope, next_anomaly))
        if abs(miss) < _SETTLED * slope:
            break
        anomaly = next_anomaly
    return steps


@np.errstate(all="ignore")
def work_kepler(orbit: Conic, dt_s: float, mu: float) -> KeplerWorking:
    e = float(orbit.e)
    start_nu = float(orbit.nu_rad)
    conic = _conic_name(orbit)
    motion = _mean_motion(orbit, mu)
    start_anomaly = _anomaly_from_true(conic, e, start_nu)
    if conic == "ellipse":
        start_mean = float(mean_anomaly(e, start_nu)) % TAU
        passages = math.floor((start_mean + motion * dt_s) / TAU)
    else:
        start_mean, _ = _equation(conic, e, start_anomaly)
        passages = 0
    # The mean anomaly is the one that grows evenly with time.
    end_mean = start_mean + motion * dt_s - TAU * passages
    iterations = _newton(conic, e, end_mean)
    end_nu = _true_from_anomaly(conic, e, iterations[-1].next_anomaly)
    r_km, v_km_s = perifocal_state(float(orbit.p_km), e, end_nu, mu)
    return KeplerWorking(
        conic=conic,
        motion_rad_s=motion,
        start_anomaly=start_anomaly,
        start_mean=start_mean,
        passages=passages,
        end_mean=end_mean,
        iterations=iterations,
        nu_rad=end_nu % TAU,
        perifocal_r_km=r_km,
        perifocal_v_km_s=v_km_s,
        axes=perifocal_axes(float(orbit.i_rad), float(orbit.raan_rad), float(orbit.argp_rad)),
    )
