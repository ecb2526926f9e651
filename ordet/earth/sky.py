"""The Sun and the Moon from the Earth's centre, in the GCRF, good to half an arcminute."""

import erfa

from ordet.earth.constants import AU_KM, DAY_S, RADIUS_KM
from ordet.earth.time import Instant
from ordet.twobody.vectors import Array, cross, dot, norm, unit

_EARTH_MOON_BARYCENTRE = 3  # its number among ERFA's planets; under 5000 km from the Earth's centre


def sun_km(epoch: Instant, t_s: Array | float) -> Array:
    return -erfa.plan94(*epoch.tt_jd(t_s), _EARTH_MOON_BARYCENTRE)["p"] * AU_KM


def earth_km_s(epoch: Instant, t_s: Array | float) -> Array:
    """The Earth's velocity about the Sun, to 13 m/s."""
    return erfa.plan94(*epoch.tt_jd(t_s), _EARTH_MOON_BARYCENTRE)["v"] * AU_KM / DAY_S


def moon_km(epoch: Instant, t_s: Array | float) -> Array:
    return erfa.moon98(*epoch.tt_jd(t_s))["p"] * AU_KM


def sunlit(r_km: Array, sun: Array) -> Array:
    """Whether the line to the Sun's centre clears a spherical Earth."""
    to_sun = unit(sun - r_km)
    on_day_side = dot(r_km, to_sun) > 0
    clears_limb = norm(cross(r_km, to_sun)) > RADIUS_KM  # the line's distance from the centre
    return on_day_side | clears_limb
