"""The conic that a state lies on, as points to draw."""

import numpy as np

from ordet.twobody.elements import conic_of, perifocal_axes
from ordet.twobody.vectors import Array, direction

POINTS = 240
_LEAST_REACH = (
    1.5  # times the periapsis, so that an orbit beyond reach still shows its nearest part
)


@np.errstate(all="ignore")
def outlines(states: Array, mu: float, reach_km: float, points: int = POINTS) -> Array:
    """One revolution of each orbit (k, points + 1, 3), or as much of it as lies within reach."""
    if not len(states):
        return np.empty((0, points + 1, 3))
    orbit = conic_of(states[:, :3], states[:, 3:], mu)
    e, p = orbit.e[:, None], orbit.p_km[:, None]
    farthest_km = np.maximum(reach_km, _LEAST_REACH * p / (1 + e))
    cosine = np.clip((p / farthest_km - 1) / np.maximum(e, 1e-12), -1, 1)
    widest = np.minimum(np.arctan2(np.sqrt(1 - cosine**2), cosine), np.pi - 1e-9)

    # Even steps in an angle between the true and the eccentric anomaly suit a long ellipse.
    squeeze = np.clip((1 - e) / (1 + e), 0.01, 1) ** 0.375
    half_angle = np.linspace(-1, 1, points + 1) * np.arctan(squeeze * np.tan(widest / 2))
    nu = 2 * np.arctan(np.tan(half_angle) / squeeze)

    radius_km = p / np.maximum(1 + e * np.cos(nu), 1e-12)
    axes = np.array(list(map(perifocal_axes, orbit.i_rad, orbit.raan_rad, orbit.argp_rad)))
    return radius_km[..., None] * (direction(nu, 0 * nu) @ np.swapaxes(axes, 1, 2))
