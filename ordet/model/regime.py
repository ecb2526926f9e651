"""What is orbited: its mass, surface and units, and where its observers stand and may look."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ordet.earth.constants import (
    AU_KM,
    DAY_S,
    FLATTENING,
    MU_EARTH,
    MU_MOON,
    MU_SUN,
    OBLIQUITY_RAD,
    RADIUS_KM,
    YEAR_S,
)
from ordet.earth.geodesy import site_vector
from ordet.model.errors import BadInputError, Remedy, quoted
from ordet.model.population import SATELLITES, Population, Shape, kinds_of, shape_of
from ordet.model.small_bodies import COMET_E, DIMMING, SMALL_BODIES, classes_of
from ordet.twobody.vectors import TAU, Array, norm, tilted

_GEOCENTRE_SHARE = 0.9  # no real site is below this share of the radius, but the MPC lists 0
_SUN_RADIUS_KM = 695700.0


@dataclass(frozen=True)
class Ground:
    """The ellipsoid that observers stand on."""

    radius_km: float
    flattening: float

    def site_km(self, lat_rad: Array, lon_rad: Array, height_km: Array, spherical: bool) -> Array:
        flattening = 0.0 if spherical else self.flattening
        return site_vector(lat_rad, lon_rad, height_km, flattening, self.radius_km)

    def has_horizon(self, height_km: Array) -> Array:
        return height_km > (_GEOCENTRE_SHARE - 1) * self.radius_km


@dataclass(frozen=True)
class Limits:
    """The bounds on the range, speed and orbit of an object that is seen from a site."""

    nearest_km: float
    farthest_km: float
    fastest_km_s: float
    lowest_orbit_km: float  # the radius of the quickest orbit that clears the surface
    lasting_orbit_km: float  # the least perigee that outlasts a revolution
    first_guess_km: float  # a search lays its guesses from this range ...
    last_guess_km: float  # ... to this one, and may follow them out to the limits
    least_inverse_a: float = 0.0  # the least 1/a in a cloud: below 0, some orbits are open
    slowest_km_s: float = 0.0  # relative to the observer: a slower root is the observer's own orbit

    def allow_ranges(self, range_km: Array) -> Array:
        """Return whether all the ranges along the last axis are possible."""
        return (range_km.min(-1) > self.nearest_km) & (range_km.max(-1) < self.farthest_km)

    def allow_speed(self, v_km_s: Array) -> Array:
        return norm(v_km_s) < self.fastest_km_s

    def guesses_km(self, count: int) -> Array:
        return np.geomspace(self.first_guess_km, self.last_guess_km, count)


@dataclass(frozen=True)
class Tempo:
    """The times over which things happen: minutes for a satellite, and weeks for an asteroid."""

    shortest_break_s: float  # a shorter gap never separates two passes ...
    longest_gap_s: float  # ... and a longer one always does
    triple_s: float  # the longest span that three rows are picked from, where there is a choice
    waits_s: tuple[float, ...]  # round figures, for advice on when to look again
    step_s: float  # the integrator's longest step
    view_s: float  # how far a view follows an integrated orbit
    forecast_s: float  # how far from the rows any orbit is good for


@dataclass(frozen=True)
class Words:
    """This holds the terms in messages that differ from one central body to another."""

    members: str = "satellites"
    apsis: str = "apsis"  # what follows peri- and apo-
    one_pass: str = "pass"
    passes: str = "passes"
    lost: str = "comes down"  # what has happened to an orbit that cannot be followed
    more_data: str = "Another pass, a second site or a range would fix it."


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
_AMONG_PLANETS = Limits(
    nearest_km=RADIUS_KM,
    farthest_km=1000 * AU_KM,  # nothing has been seen beyond 150 au
    fastest_km_s=150.0,  # a comet at 0.08 au, where it is lost in the Sun's glare
    lowest_orbit_km=0.4 * AU_KM,  # no known asteroid is quicker than Mercury
    lasting_orbit_km=_SUN_RADIUS_KM,
    first_guess_km=0.002 * AU_KM,  # about as far as the Moon
    last_guess_km=80 * AU_KM,
    least_inverse_a=-0.02 / AU_KM,  # the planets leave many a comet just unbound
    slowest_km_s=1.0,  # hardly one known asteroid in a thousand can pass the Earth so slowly
)
_BY_MINUTES = Tempo(
    shortest_break_s=1200.0,  # longer than a low pass, so that a gap inside one is no break
    longest_gap_s=6 * 3600.0,  # even a geostationary object is then seen on another night
    triple_s=12 * 3600.0,  # the eight revolutions of a low orbit that the search covers
    waits_s=(10, 30, 60, 120, 300, 600, 1200, 1800, 3600, 7200, 10800, 14400, 21600),
    step_s=DAY_S,  # the Moon's pull must be resolved too
    view_s=30 * DAY_S,  # a view cannot wait for many steps
    forecast_s=366 * DAY_S,
)
# A pass is here an apparition: the months between two conjunctions with the Sun.
_BY_WEEKS = Tempo(
    shortest_break_s=120 * DAY_S,
    longest_gap_s=120 * DAY_S,
    triple_s=60 * DAY_S,  # the planets bend so short an arc by about an arcsecond
    waits_s=tuple(days * DAY_S for days in (1, 2, 4, 7, 14, 21, 30, 45, 60, 90)),
    step_s=200 * DAY_S,  # Mercury goes round the Sun twice in this time
    view_s=30 * YEAR_S,
    forecast_s=100 * YEAR_S,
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
    plane_tilt_rad: float = 0.0  # the tilt about x of the elements' reference plane
    ground: Ground | None = None  # None where nobody observes from: only positions can be solved
    observers_in_orbit: bool = False  # observers stand on a body that itself orbits the centre
    has_flybys: bool = False  # a third body may be passed so near that it takes over the motion
    limits: Limits = NEAR_EARTH
    tempo: Tempo = _BY_MINUTES
    sighting_arcsec: float = 5.0  # the σ of RA/Dec that state none
    worst_sighting_arcsec: float = 360.0  # against the stars: an eye, binoculars and a stopwatch
    belts: Belts | None = None
    populations: tuple[Population, ...] = ()  # the a priori orbits; the background is last
    classes_of: Callable[[Shape], Array] | None = None  # if its populations do not name the orbits
    near_parabolic_e: float = 1.0  # beyond this e, the periapsis tells an orbit's size, and not a
    force_model: str = ""  # the key of its perturbations in `propagation/forces/table.py`
    station_digits: int = 0  # the digits in a station's code, as a spreadsheet turns 046 into 46
    words: Words = Words()
    dimming: float = 0.0  # the number of visible objects falls as this power of the range

    @property
    def is_earth(self) -> bool:
        """Return whether the real Earth's forces, image and daylight apply."""
        return self.name == "earth"

    @property
    def on_ecliptic(self) -> bool:
        """Return whether this is the real solar system, for which the units are au and days."""
        return bool(self.plane_tilt_rad)

    @property
    def is_measured_in_au(self) -> bool:
        return self.unit_km == AU_KM

    @property
    def is_named(self) -> bool:
        return self.name in REGIMES

    @property
    def du_km(self) -> float:
        return self.unit_km or self.radius_km or RADIUS_KM

    @property
    def tu_s(self) -> float:
        return math.sqrt(self.du_km**3 / self.mu)

    def kinds_of(self, states: Array) -> Array:
        """Name the kind of each orbit, in words that can follow "Probably"."""
        if self.classes_of:
            return self.classes_of(shape_of(states, self.mu))
        return kinds_of(self.populations, states, self.mu)

    def most_revolutions(self, span_s: float) -> int:
        """Return the most whole revolutions that an orbit above the surface can make in a span."""
        shortest_period_s = TAU * math.sqrt(self.limits.lowest_orbit_km**3 / self.mu)
        return int(span_s / shortest_period_s)

    @property
    def plane(self) -> Array:
        """Return the matrix whose columns are the axes of the elements' reference frame."""
        return self.on_reference_plane(np.eye(3))

    def on_reference_plane(self, vectors: Array) -> Array:
        """Rotate vectors from the working frame to the elements' reference frame."""
        return tilted(vectors, self.plane_tilt_rad)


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
    force_model="near the Earth",
    words=Words(apsis="gee"),
)
SUN = Regime(
    name="sun",
    title="the Sun",
    mu=MU_SUN,
    radius_km=_SUN_RADIUS_KM,
    unit_km=AU_KM,
    plane_tilt_rad=OBLIQUITY_RAD,
    ground=WGS_84,
    observers_in_orbit=True,
    has_flybys=True,
    limits=_AMONG_PLANETS,
    tempo=_BY_WEEKS,
    sighting_arcsec=0.5,
    worst_sighting_arcsec=1.0,  # a small telescope in poor seeing
    populations=SMALL_BODIES,
    classes_of=classes_of,
    near_parabolic_e=COMET_E,
    force_model="among the planets",
    station_digits=3,
    words=Words(
        members="asteroids and comets",
        apsis="helion",
        one_pass="apparition",
        passes="apparitions",
        lost="strikes a planet",
        more_data="Sightings on more nights, over some weeks, would fix it.",
    ),
    dimming=DIMMING,
)
# GM from JPL's DE430 and its satellite ephemerides; equatorial radii from the IAU's 2015 report.
REGIMES = {
    regime.name: regime
    for regime in (
        EARTH,
        Regime(name="moon", title="the Moon", mu=MU_MOON, radius_km=1737.4),
        SUN,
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
    """Return the regime of a given μ. Sites stay on the Earth, as an exercise often means it."""
    other = Regime(name="other", title="the central body", mu=mu, radius_km=radius_km)
    return replace(
        other, ground=Ground(radius_km or RADIUS_KM, FLATTENING), populations=SATELLITES[-1:]
    )


def choose_regime(name: str | None, mu: float | None, radius_km: float | None) -> Regime:
    """Return a named body's regime with any given constants, or else that of a bare μ."""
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
    if known.is_earth and radius_km:  # Its sites stand on the surface that was given.
        known = replace(known, ground=Ground(radius_km, FLATTENING))
    return replace(known, mu=mu or known.mu, radius_km=radius_km or known.radius_km)
