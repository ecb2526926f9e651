"""The conic that a state lies on, as points to draw."""

import numpy as np

from ordet.twobody.elements import conic_of, perifocal_axes
from ordet.twobody.vectors import Array

POINTS = 360
_FARTHEST = 200  # times the reach: an ellipse that goes farther is drawn as an open orbit is
_LEAST_REACH = 1.5  # times the periapsis: an orbit beyond reach still shows its nearest part


def _ellipse(p_km: float, e: float, points: int) -> Array:
    """Return points on an ellipse, evenly spaced in an angle between true and eccentric anomaly.

    True anomaly would leave a long ellipse's far end with too few points, and eccentric the near.
    """
    half = np.linspace(-np.pi / 2, np.pi / 2, points + 1)
    squeeze = ((1 - e) / (1 + e)) ** 0.25
    anomaly = 2 * np.arctan2(squeeze * np.sin(half), np.cos(half))
    a_km = p_km / (1 - e * e)
    return a_km * np.column_stack([np.cos(anomaly) - e, np.sqrt(1 - e * e) * np.sin(anomaly)])


def _open_arc(p_km: float, e: float, reach_km: float, points: int) -> Array:
    cosine = (p_km / max(reach_km, _LEAST_REACH * p_km / (1 + e)) - 1) / e
    cosine = max(cosine, -1.0)
    nu = np.linspace(-1, 1, points + 1) * np.arctan2(np.sqrt(1 - cosine**2), cosine)
    return (p_km / (1 + e * np.cos(nu)))[:, None] * np.column_stack([np.cos(nu), np.sin(nu)])


@np.errstate(all="ignore")
def outlines(states: Array, mu: float, reach_km: float, points: int = POINTS) -> list[Array]:
    """Return each state's conic as points: a closed one whole, and an open one to `reach_km`."""
    if not len(states):
        return []
    orbit = conic_of(states[:, :3], states[:, 3:], mu)
    axes = map(perifocal_axes, orbit.i_rad, orbit.raan_rad, orbit.argp_rad)
    closed = (orbit.e < 1) & ~orbit.parabolic
    closed &= orbit.p_km / (1 - orbit.e) < _FARTHEST * reach_km
    lines = []
    for p_km, e, is_closed, perifocal in zip(orbit.p_km, orbit.e, closed, axes, strict=True):
        flat = _ellipse(p_km, e, points) if is_closed else _open_arc(p_km, e, reach_km, points)
        lines.append(flat @ perifocal[:, :2].T)
    return lines
