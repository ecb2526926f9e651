"""The least distance between an orbit and the Earth's, wherever the two bodies may be on them."""

import numpy as np

from ordet.twobody.elements import Conic
from ordet.twobody.vectors import Array

MOID_WITHIN_AU = 1e-4  # the Earth's orbit shifts by this much in fifty years
# Its mean orbit at J2000.
_EARTH_P_AU = 1.00000261 * (1 - 0.01671123**2)
_EARTH_E = 0.01671123
_EARTH_PERIHELION_RAD = np.radians(102.93768)
_AROUND_RAD = np.linspace(-np.pi, np.pi, 120, endpoint=False)
_VALLEYS = 3  # there is one near each node, and may be one more near an apsis
_CLOSER = np.linspace(-1, 1, 9)  # of the last spacing
_REFINEMENTS = 6


def _distance_au(orbit: Conic, p_au: Array, nu_rad: Array) -> Array:
    """Return distances to the Earth's orbit. It is so round that it is nearest abreast."""
    e, i, raan, argp = (
        one[:, None] for one in (orbit.e, orbit.i_rad, orbit.raan_rad, orbit.argp_rad)
    )
    radius, from_node = p_au[:, None] / (1 + e * np.cos(nu_rad)), argp + nu_rad
    x, across = radius * np.cos(from_node), radius * np.sin(from_node)
    y, z = across * np.cos(i), across * np.sin(i)
    earth_nu = raan + np.arctan2(y, x) - _EARTH_PERIHELION_RAD
    earth_au = _EARTH_P_AU / (1 + _EARTH_E * np.cos(earth_nu))
    return np.where(radius > 0, np.hypot(np.hypot(x, y) - earth_au, z), np.inf)


@np.errstate(all="ignore")
def moid_au(orbit: Conic, au_km: float) -> Array:
    """Return the MOID of conics (k,) on the J2000 ecliptic, by searching each valley of a grid."""
    p_au = orbit.p_km / au_km
    distance = _distance_au(orbit, p_au, _AROUND_RAD)
    is_valley = (distance <= np.roll(distance, 1, 1)) & (distance <= np.roll(distance, -1, 1))
    nu_rad = _AROUND_RAD[np.argsort(np.where(is_valley, distance, np.inf))[:, :_VALLEYS]]
    spacing = _AROUND_RAD[1] - _AROUND_RAD[0]
    for _ in range(_REFINEMENTS):
        tried = nu_rad[..., None] + spacing * _CLOSER
        distance = _distance_au(orbit, p_au, tried.reshape(len(p_au), -1))
        best = np.argmin(distance.reshape(tried.shape), axis=-1)
        nu_rad, spacing = nu_rad + spacing * _CLOSER[best], spacing * (_CLOSER[1] - _CLOSER[0])
    return distance.min(axis=1)
