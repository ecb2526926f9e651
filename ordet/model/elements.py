"""The classical elements as people read them."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ordet.earth.constants import AU_KM
from ordet.model.regime import Belts, Regime
from ordet.model.small_bodies import COMET_E
from ordet.twobody.elements import Conic, conic_of, mean_anomaly
from ordet.twobody.moid import moid_au
from ordet.twobody.vectors import TAU, Array, half_turn, norm, whole_turn

Vector = tuple[float, float, float]

# These limits name an orbit's kind. They are conventions, and no result depends on them.
_CIRCULAR_E = 1e-6
_NEAR_CIRCULAR_E = 0.02
_HIGHLY_ELLIPTICAL_E = 0.5
_STAYS_IN_BELT_E = 0.25
_POLAR_WITHIN_DEG = 3.0
_EQUATORIAL_WITHIN_DEG = 1.0

_AS_PARABOLA_E = 1e-7  # nearer to 1 than this, Kepler's equation loses more digits than it gains

# Near i = 180° a slight tilt swings Ω and ω the same way. Their sum then says nothing, while
# ω - Ω still places periapsis. Each longitude has such a twin, given beyond this inclination.
_BACKWARD_FROM_DEG = 175.0
BACKWARD_TWINS = {
    "lon_periapsis_deg": "backward_lon_periapsis_deg",
    "true_longitude_deg": "backward_true_longitude_deg",
}


def has_backward_longitudes(i_deg: float) -> bool:
    return i_deg > _BACKWARD_FROM_DEG


@dataclass(frozen=True, kw_only=True)
class Elements:
    """The classical elements. An undefined one is None, and `a_km` is negative for a hyperbola."""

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
    since_periapsis_s: float  # from the nearest passage, so it is negative before that
    moid_km: float | None = None  # about the Sun, the least distance from the Earth's orbit

    @property
    def below_surface(self) -> bool:
        return self.periapsis_height_km is not None and self.periapsis_height_km < 0

    @property
    def is_comet_like(self) -> bool:
        """Return whether this is a near-parabolic solar orbit, whose size q gives better than a."""
        return self.moid_km is not None and self.e > COMET_E

    @property
    def backward_lon_periapsis_deg(self) -> float | None:
        return self._backward(self.lon_periapsis_deg)

    @property
    def backward_true_longitude_deg(self) -> float | None:
        return self._backward(self.true_longitude_deg)

    def _backward(self, longitude_deg: float | None) -> float | None:
        """Return a longitude's retrograde form, with Ω subtracted, or None unless i nears 180°."""
        if longitude_deg is None or self.raan_deg is None:
            return None
        backward_deg = (longitude_deg - 2 * self.raan_deg) % 360
        return backward_deg if has_backward_longitudes(self.i_deg) else None


def vector(array: Array) -> Vector:
    x, y, z = array.tolist()
    return x, y, z


def _since_periapsis_s(orbit: Conic, mu: float) -> Array:
    mean_rad = mean_anomaly(orbit.e, half_turn(orbit.nu_rad))
    mean_rad = np.where(orbit.e < 1, half_turn(mean_rad), mean_rad)
    by_kepler = mean_rad / np.sqrt(mu * np.abs(orbit.inverse_a) ** 3)
    tangent = np.tan(orbit.nu_rad / 2)
    by_barker = 0.5 * np.sqrt(orbit.p_km**3 / mu) * (tangent + tangent**3 / 3)
    return np.where(np.abs(orbit.e - 1) < _AS_PARABOLA_E, by_barker, by_kepler)


@np.errstate(all="ignore")
def element_values(states: Array, regime: Regime) -> dict[str, Array]:
    """Return each element of states (k, 6) by its name, with NaN where it is undefined."""
    r_km, v_km_s = map(regime.on_reference_plane, (states[:, :3], states[:, 3:]))
    orbit = conic_of(r_km, v_km_s, regime.mu)
    a_km = np.where(orbit.parabolic, np.nan, 1 / orbit.inverse_a)
    closed_a_km = np.where(a_km > 0, a_km, np.nan)
    periapsis_km = orbit.p_km / (1 + orbit.e)
    apoapsis_km = closed_a_km * (1 + orbit.e)
    surface_km = np.nan if regime.radius_km is None else regime.radius_km
    mean_rad = mean_anomaly(orbit.e, orbit.nu_rad)

    def degrees(angle_rad: Array, undefined: Array | bool) -> Array:
        return np.where(undefined, np.nan, np.degrees(whole_turn(angle_rad)))

    about_sun = {"moid_km": AU_KM * moid_au(orbit, AU_KM)} if regime.on_ecliptic else {}
    return about_sun | {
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
        "mean_anomaly_deg": degrees(mean_rad, orbit.circular | np.isnan(closed_a_km)),
        "period_s": TAU * np.sqrt(closed_a_km**3 / regime.mu),
        "periapsis_km": periapsis_km,
        "apoapsis_km": apoapsis_km,
        "periapsis_height_km": periapsis_km - surface_km,
        "apoapsis_height_km": apoapsis_km - surface_km,
        "energy_km2_s2": np.where(orbit.parabolic, 0.0, -0.5 * regime.mu * orbit.inverse_a),
        "h_km2_s": norm(orbit.h_km2_s),
        "e_vector": orbit.e_vector,
        "since_periapsis_s": _since_periapsis_s(orbit, regime.mu),
    }


def _shape(a_km: float | None, e: float) -> str:
    if a_km is None:
        return "parabolic"
    if a_km < 0:
        return "hyperbolic"
    if e < _CIRCULAR_E:
        return "circular"
    if e < _NEAR_CIRCULAR_E:
        return "near-circular"
    return "elliptical" if e < _HIGHLY_ELLIPTICAL_E else "highly elliptical"


def _tilt(i_deg: float) -> list[str]:
    if abs(i_deg - 90) < _POLAR_WITHIN_DEG:
        return ["polar"]
    sense = "prograde" if i_deg < 90 else "retrograde"
    return ["equatorial", sense] if min(i_deg, 180 - i_deg) < _EQUATORIAL_WITHIN_DEG else [sense]


def _belt(a_km: float, belts: Belts) -> str:
    if abs(a_km - belts.synchronous_km) <= belts.synchronous_within_km:
        return "geosynchronous"
    if a_km < belts.low_until_km:
        return "low"
    return "medium" if a_km < belts.synchronous_km else "high"


def _kind(a_km: float | None, e: float, i_deg: float, regime: Regime) -> str:
    words = [_shape(a_km, e), *_tilt(i_deg)]
    if regime.belts and a_km is not None and a_km > 0 and e < _STAYS_IN_BELT_E:
        belt = _belt(a_km, regime.belts)
        if belt == "geosynchronous" and e < _NEAR_CIRCULAR_E and i_deg < _EQUATORIAL_WITHIN_DEG:
            return "geostationary"
        words.insert(0, belt)
    return ", ".join(words)


def elements_of(states: Array, regime: Regime) -> list[Elements]:
    """Return the classical elements of each of the states (k, 6)."""
    columns = {name: array.tolist() for name, array in element_values(states, regime).items()}
    classes = regime.kinds_of(states).tolist() if regime.on_ecliptic else []
    made = []
    for k, e_vector in enumerate(columns.pop("e_vector")):
        one: dict[str, Any] = {
            name: None if math.isnan(column[k]) else column[k] for name, column in columns.items()
        }
        kind = _kind(one["a_km"], one["e"], one["i_deg"], regime)
        if classes:
            kind = classes[k].partition(" ")[2]  # without its article
        made.append(Elements(**one, e_vector=tuple(e_vector), kind=kind))
    return made
