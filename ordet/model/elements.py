"""The classical elements as people read them, and how uncertain each is."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ordet.model.body import Body
from ordet.twobody.elements import conic_of, mean_anomaly
from ordet.twobody.vectors import TAU, Array, norm, whole_turn

Vector = tuple[float, float, float]
_SAMPLES = 400
_ONE_SIGMA = (round(0.1587 * _SAMPLES), round(0.8413 * _SAMPLES) - 1)
_UNBOUNDED_WHEN_OPEN = ("a_km", "period_s", "apoapsis_km", "apoapsis_height_km")


@dataclass(frozen=True, kw_only=True)
class Elements:
    """An element that the orbit does not define is None. `a_km` is negative for a hyperbola."""

    a_km: float | None
    p_km: float
    e: float
    i_deg: float
    raan_deg: float | None
    argp_deg: float | None
    nu_deg: float | None
    arg_latitude_deg: float | None
    lon_periapsis_deg: float | None
    true_longitude_deg: float
    mean_anomaly_deg: float | None
    period_s: float | None
    periapsis_km: float
    apoapsis_km: float | None
    periapsis_height_km: float | None
    apoapsis_height_km: float | None
    energy_km2_s2: float
    h_km2_s: float
    e_vector: Vector
    kind: str

    @property
    def below_surface(self) -> bool:
        return self.periapsis_height_km is not None and self.periapsis_height_km < 0


@dataclass(frozen=True)
class Uncertainty:
    """The middle 68% of an element's values. `sigma` is None where they are too lopsided for one."""

    sigma: float | None
    low: float
    high: float  # an end is infinite where the orbit may be open
    undetermined: bool


def vector(array: Array) -> Vector:
    x, y, z = array.tolist()
    return x, y, z


@np.errstate(all="ignore")
def _values(states: Array, body: Body) -> dict[str, Array]:
    orbit = conic_of(states[..., :3], states[..., 3:], body.mu)
    a_km = np.where(orbit.parabolic, np.nan, 1 / orbit.inverse_a)
    closed_a_km = np.where(a_km > 0, a_km, np.nan)
    periapsis = orbit.p_km / (1 + orbit.e)
    apoapsis = closed_a_km * (1 + orbit.e)
    surface = np.nan if body.radius_km is None else body.radius_km

    def degrees(angle_rad: Array, undefined: Array | bool) -> Array:
        return np.where(undefined, np.nan, np.degrees(whole_turn(angle_rad)))

    return {
        "a_km": a_km,
        "p_km": orbit.p_km,
        "e": orbit.e,
        "i_deg": np.degrees(orbit.i_rad),
        "raan_deg": degrees(orbit.raan_rad, orbit.equatorial),
        "argp_deg": degrees(orbit.argp_rad, orbit.equatorial | orbit.circular),
        "nu_deg": degrees(orbit.nu_rad, orbit.circular),
        "arg_latitude_deg": degrees(orbit.argp_rad + orbit.nu_rad, orbit.equatorial),
        "lon_periapsis_deg": degrees(orbit.raan_rad + orbit.argp_rad, orbit.circular),
        "true_longitude_deg": degrees(orbit.raan_rad + orbit.argp_rad + orbit.nu_rad, False),
        "mean_anomaly_deg": degrees(
            mean_anomaly(orbit.e, orbit.nu_rad), orbit.circular | np.isnan(closed_a_km)
        ),
        "period_s": TAU * np.sqrt(closed_a_km**3 / body.mu),
        "periapsis_km": periapsis,
        "apoapsis_km": apoapsis,
        "periapsis_height_km": periapsis - surface,
        "apoapsis_height_km": apoapsis - surface,
        "energy_km2_s2": np.where(orbit.parabolic, 0.0, -0.5 * body.mu * orbit.inverse_a),
        "h_km2_s": norm(orbit.h_km2_s),
        "e_vector": orbit.e_vector,
    }


def _kind(a_km: float | None, e: float, i_deg: float, body: Body) -> str:
    if a_km is None or a_km < 0:
        shape = "parabolic" if a_km is None else "hyperbolic"
    else:
        shape = (
            "circular"
            if e < 1e-6
            else "near-circular"
            if e < 0.02
            else "elliptical"
            if e < 0.5
            else "highly elliptical"
        )
    words = [shape, "polar" if abs(i_deg - 90) < 3 else "prograde" if i_deg < 90 else "retrograde"]
    if min(i_deg, 180 - i_deg) < 1:
        words.insert(1, "equatorial")
    if body.name == "earth" and a_km is not None and a_km > 0 and e < 0.25:
        if abs(a_km - 42164) > 400:
            words.insert(0, "low" if a_km < 8378 else "medium" if a_km < 42164 else "high")
        else:
            words = ["geostationary"] if e < 0.02 and i_deg < 1 else ["geosynchronous", *words]
    return ", ".join(words)


def elements_of(states: Array, body: Body) -> list[Elements]:
    """For states of shape (k, 6)."""
    columns = {name: array.tolist() for name, array in _values(states, body).items()}
    made = []
    for k in range(len(states)):
        one: dict[str, Any] = {
            name: None if column[k] != column[k] else column[k] for name, column in columns.items()
        }
        one["e_vector"] = tuple(one["e_vector"])
        made.append(Elements(**one, kind=_kind(one["a_km"], one["e"], one["i_deg"], body)))
    return made


@cache
def _normal_draws() -> Array:
    """Fixed draws whose mean is exactly 0 and whose covariance is exactly 1, so that a linear σ comes out exact."""
    half = np.random.default_rng(1801).standard_normal((_SAMPLES // 2, 6))
    half = half @ np.linalg.inv(np.linalg.cholesky(half.T @ half / len(half))).T
    return np.stack([half, -half], axis=1).reshape(-1, 6)


def sample_states(state: Array, covariance: Array) -> Array:
    """States that fit the observations about as well as this one."""
    scale = np.sqrt(np.maximum(np.diag(covariance), 1e-60))
    variances, axes = np.linalg.eigh(covariance / np.outer(scale, scale))
    return state + (_normal_draws() * np.sqrt(np.maximum(variances, 0))) @ axes.T * scale


def _uncertainty(name: str, nominal: float, low: float, high: float, sigma: float) -> Uncertainty:
    """From the ends of the middle 68% of the samples and their rms, all counted from the nominal value."""
    width = high - low
    angle = name.endswith("_deg")
    even = width < 1e-9 * abs(nominal) or (
        abs(high + low) <= 0.15 * width and sigma <= 0.65 * width
    )
    undetermined = not math.isfinite(width) or (angle and width > 120)
    # e and i cannot go below zero, so near it every sample lies above the value itself.
    low = -min(high, nominal) if low > 0 and name in ("e", "i_deg") else min(low, 0.0)
    high = max(high, 0.0)
    if not even and width < (40 if angle else 0.02 * abs(nominal)):
        even, sigma = (
            True,
            max(high, -low),
        )  # lopsided, but so narrow that the wider side may stand for both
    plain = even and not undetermined and math.isfinite(sigma)
    return Uncertainty(sigma if plain else None, nominal + low, nominal + high, undetermined)


@np.errstate(all="ignore")
def uncertainties(state: Array, covariance: Array, body: Body) -> dict[str, Uncertainty]:
    """From the elements of sampled states, which shows where an element is far from linear in the state."""
    values = _values(np.vstack([state, sample_states(state, covariance)]), body)
    names = [
        name for name, column in values.items() if column.ndim == 1 and not math.isnan(column[0])
    ]
    table = np.array([values[name] for name in names])
    closed = values["energy_km2_s2"] < 0
    shifts = table[:, 1:] - table[:, :1]
    angles = [name.endswith("_deg") for name in names]
    shifts[angles] -= 360 * np.round(shifts[angles] / 360)
    shifts[np.isnan(shifts)] = np.inf
    shifts[np.ix_([name in _UNBOUNDED_WHEN_OPEN for name in names], closed[1:] != closed[0])] = (
        np.inf if closed[0] else -np.inf
    )
    figures = np.column_stack(
        [table[:, 0], np.sort(shifts)[:, _ONE_SIGMA], np.sqrt(np.mean(shifts**2, axis=1))]
    )
    return {
        name: _uncertainty(name, *row) for name, row in zip(names, figures.tolist(), strict=True)
    }
