"""What is orbited: its mass, surface and units, and where its observers stand and may look."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ordet.earth.constants import AU_KM, FLATTENING, MU_EARTH, MU_MOON, MU_SUN, RADIUS_KM
from ordet.earth.geodesy import site_vector
from ordet.model.errors import BadInputError, Remedy, quoted
from ordet.model.population import SATELLITES, Population
from ordet.twobody.vectors import TAU, Array, norm

_GEOCENTRE_SHARE = 0.9  # of the radius. No real site is so deep, but the MPC lists the centre.


@dataclass(frozen=True)
class Ground:
    """The ellipsoid that observers stand on."""

    radius_km: float
    flattening: float

    def site_km(self, lat_rad: Array, lon_rad: Array, height_km: Array, spherical: bool) -> Array:
        return site_vector(lat_rad, lon_rad, height_km, 0.0 if spherical else self.flattening)

    def has_horizon(self, site_km: Array) -> Array:
        return norm(site_km) > _GEOCENTRE_SHARE * self.radius_km


@dataclass(frozen=True)
class Limits:
    """Where an object that is seen from a site can be."""

    nearest_km: float
    farthest_km: float
    fastest_km_s: float
    lowest_orbit_km: float  # the radius of the quickest orbit that clears the surface
    lasting_orbit_km: float  # the least perigee that outlasts a revolution
    first_guess_km: float  # a search lays its guesses from this range ...
    last_guess_km: float  # ... to this one, and may follow them out to the limits

    def allow_ranges(self, range_km: Array) -> Array:
        """Whether all the ranges along the last axis are possible."""
        return (range_km.min(-1) > self.nearest_km) & (range_km.max(-1) < self.farthest_km)

    def allow_speed(self, v_km_s: Array) -> Array:
        return norm(v_km_s) < self.fastest_km_s

    def guesses_km(self, count: int) -> Array:
        return np.geomspace(self.first_guess_km, self.last_guess_km, count)


@dataclass(frozen=True)
class Belts:
    """The semi-major axes by which people name orbits."""

    low_until_km: float
    synchronous_km: float
    synchronous_within_km: float


WGS_84 = Ground(RADIUS_KM, FLATTENING)
NEAR_EARTH = Limits(
    nearest_km=10.0,  # anything nearer is in the lower air, or is the site's own motion
    farthest_km=3e6,  # twice the Earth's Hill sphere, beyond which nothing orbits it
    fastest_km_s=75.0,  # nothing bound to the Sun meets the Earth faster than 73 km/s
    lowest_orbit_km=RADIUS_KM,
    lasting_orbit_km=RADIUS_KM + 100.0,
    first_guess_km=150.0,  # no satellite lasts lower down
    last_guess_km=8e5,  # twice as far as the Moon
)
_EARTH_BELTS = Belts(
    low_until_km=RADIUS_KM + 2000.0,  # the usual definition of a low orbit
    synchronous_km=42164.0,
    synchronous_within_km=400.0,  # takes in the graveyard orbits
)


@dataclass(frozen=True, kw_only=True)
class Regime:
    name: str
    title: str
    mu: float
    radius_km: float | None  # None: a point mass, with no surface to hit
    unit_km: float | None = None  # the canonical unit of distance, where it is not the radius
    plane_tilt_rad: float = 0.0  # of the plane that elements refer to, about the x axis
    ground: Ground | None = None  # None where nobody observes from: only positions can be solved
    limits: Limits = NEAR_EARTH
    belts: Belts | None = None
    populations: tuple[Population, ...] = ()  # where objects are to be expected; the floor is last

    @property
    def is_earth(self) -> bool:
        """Whether the real Earth's forces, image and daylight apply."""
        return self.name == "earth"

    @property
    def is_named(self) -> bool:
        return self.name in REGIMES

    @property
    def apsis(self) -> str:
        """What follows peri- and apo-."""
        return "gee" if self.is_earth else "apsis"

    @property
    def du_km(self) -> float:
        return self.unit_km or self.radius_km or RADIUS_KM

    @property
    def tu_s(self) -> float:
        return math.sqrt(self.du_km**3 / self.mu)

    def most_revolutions(self, span_s: float) -> int:
        """That an orbit which clears the surface makes in so long."""
        shortest_period_s = TAU * math.sqrt(self.limits.lowest_orbit_km**3 / self.mu)
        return int(span_s / shortest_period_s)

    def on_reference_plane(self, vectors: Array) -> Array:
        """From the working axes to those that elements are given on."""
        cos, sin = math.cos(self.plane_tilt_rad), math.sin(self.plane_tilt_rad)
        return vectors @ np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]])


def _planet(name: str, mu: float, radius_km: float) -> Regime:
    return Regime(name=name, title=name.title(), mu=mu, radius_km=radius_km)


EARTH = Regime(
    name="earth",
    title="the Earth",
    mu=MU_EARTH,
    radius_km=RADIUS_KM,
    ground=WGS_84,
    belts=_EARTH_BELTS,
    populations=SATELLITES,
)
# GM from JPL's DE430 and its satellite ephemerides; equatorial radii from the IAU's 2015 report.
REGIMES = {
    regime.name: regime
    for regime in (
        EARTH,
        Regime(name="moon", title="the Moon", mu=MU_MOON, radius_km=1737.4),
        Regime(name="sun", title="the Sun", mu=MU_SUN, radius_km=695700.0, unit_km=AU_KM),
        _planet("mercury", 22031.78, 2440.53),
        _planet("venus", 324858.592, 6051.8),
        _planet("mars", 42828.37, 3396.19),
        _planet("jupiter", 126686534.0, 71492.0),
        _planet("saturn", 37931207.0, 60268.0),
        _planet("uranus", 5793951.0, 25559.0),
        _planet("neptune", 6835100.0, 24764.0),
    )
}


def bare_mu(mu: float, radius_km: float | None) -> Regime:
    """Sites stay on the Earth, since an exercise often gives its own μ for it."""
    other = Regime(name="other", title="the central body", mu=mu, radius_km=radius_km)
    return replace(other, ground=WGS_84, populations=SATELLITES[-1:])


def choose_regime(name: str | None, mu: float | None, radius_km: float | None) -> Regime:
    """A named body, with its constants replaced where they are given, or else a bare μ."""
    if mu is not None and (name or "").lower() not in REGIMES:
        return bare_mu(mu, radius_km)
    known = REGIMES.get((name or EARTH.name).lower())
    if known is None and "barycent" in (name or "").lower():
        raise BadInputError(
            f"{quoted(name or '')} is a centre of mass, not a body: that of the Earth and the Moon "
            "is 4,700 km from the Earth's centre. Give the states about a body, or give a μ.",
            remedy=Remedy.by("mu"),
        )
    if known is None:
        raise BadInputError(
            f"{quoted(name or '')} is no known body. "
            f"Use one of {', '.join(REGIMES)}, or give its μ.",
            remedy=Remedy.by("mu"),
        )
    if mu is None and radius_km is None:
        return known
    return replace(known, mu=mu or known.mu, radius_km=radius_km or known.radius_km)
