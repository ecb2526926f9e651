"""The Sun and the Moon from the Earth's centre, in the GCRF, good to half an arcminute."""

import erfa
import numpy as np

from ordet.earth.constants import AU_KM, DAY_S, RADIUS_KM
from ordet.earth.time import Instant
from ordet.twobody.vectors import Array, angle_between, norm

_EARTH_MOON_BARYCENTRE = 3  # its number among ERFA's planets; under 5000 km from the Earth's centre


def sun_km(epoch: Instant, t_s: Array | float) -> Array:
    return -erfa.plan94(*epoch.tt_jd(t_s), _EARTH_MOON_BARYCENTRE)["p"] * AU_KM


def earth_km_s(epoch: Instant, t_s: Array | float) -> Array:
    """The Earth's velocity about the Sun, to 13 m/s."""
    return erfa.plan94(*epoch.tt_jd(t_s), _EARTH_MOON_BARYCENTRE)["v"] * AU_KM / DAY_S


def moon_km(epoch: Instant, t_s: Array | float) -> Array:
    return erfa.moon98(*epoch.tt_jd(t_s))["p"] * AU_KM


def sun_above_limb_rad(r_km: Array, sun: Array) -> Array:
    """Return how far the Sun's centre is from a spherical Earth's edge, seen from a position."""
    earth_radius_rad = np.arcsin(np.minimum(RADIUS_KM / norm(r_km), 1.0))
    return angle_between(sun - r_km, -r_km) - earth_radius_rad


def sunlit(r_km: Array, sun: Array) -> Array:
    """Say whether the line to the Sun's centre clears a spherical Earth."""
    return sun_above_limb_rad(r_km, sun) > 0
