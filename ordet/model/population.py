"""The a priori distribution of satellites' orbits, which weighs orbits that fit equally well.

A population is normal in ln a, in the eccentricity vector and in the tilt of the orbit's pole. The
node, the perigee's direction and the mean anomaly are all equally likely.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ordet.twobody.elements import eccentricity_vector, inverse_axis
from ordet.twobody.vectors import TAU, Array, cross, dot, norm, tilted

_TINY = 1e-12


class Shape(NamedTuple):
    """The properties of orbits on which the prior depends."""

    inverse_a: Array
    e_vector: Array
    e: Array
    pole: Array
    periapsis_km: Array


def shape_of(states: Array, mu: float) -> Shape:
    r_km, v_km_s = states[..., :3], states[..., 3:6]
    h, e_vector = cross(r_km, v_km_s), eccentricity_vector(r_km, v_km_s, mu)
    e, h_size = np.maximum(norm(e_vector), _TINY), norm(h)
    periapsis_km = h_size**2 / mu / (1 + e)
    return Shape(inverse_axis(r_km, v_km_s, mu), e_vector, e, h / h_size[..., None], periapsis_km)


@dataclass(frozen=True)
class Population:
    """One class of orbits. `e_sigma` gives the shape of a round one, and the perigee of others."""

    kind: str  # its name, in words that can follow "Probably"
    share: float
    a_km: float
    a_sigma: float  # the σ of ln a
    e_sigma: float = 0.0  # the σ of each component of the eccentricity vector
    perigee_km: float = 0.0  # from the centre
    perigee_sigma_km: float = 0.0
    i_deg: float = 0.0
    i_sigma_deg: float = math.inf  # if infinite, all planes are equally likely
    share_seen: float = 0.0  # the share that is seen, if `share` counts faint ones too
    plane_tilt_rad: float = 0.0  # the tilt about x of the plane that i is measured from
    widest_km: float = 1e6  # beyond this a, ln a goes on as a line in 1/a, through the parabola

    def _log_a(self, inverse_a: Array) -> Array:
        share = inverse_a * self.widest_km
        return math.log(self.widest_km) - np.log(np.maximum(share, 1)) + np.maximum(1 - share, 0)

    def residuals(self, shape: Shape) -> Array:
        """Return each orbit's a priori residuals from a typical member, in σ, as (..., 6).

        The residuals in e and in i are vectors, so that they stay smooth where those are zero.
        """
        log_a = self._log_a(shape.inverse_a)
        size = (log_a - math.log(self.a_km)) / self.a_sigma
        if self.e_sigma:
            stretch = shape.e / self.e_sigma
        else:
            stretch = (self.perigee_km - shape.periapsis_km) / self.perigee_sigma_km
        pole = tilted(shape.pole, self.plane_tilt_rad)
        leaning = pole[..., :2]
        sin_i = np.maximum(norm(leaning), _TINY)
        tilt = (np.degrees(np.arctan2(sin_i, pole[..., 2])) - self.i_deg) / self.i_sigma_deg
        parts = (
            size[..., None],
            (stretch / shape.e)[..., None] * shape.e_vector,
            (tilt / sin_i)[..., None] * leaning,
        )
        return np.concatenate(parts, axis=-1)

    @cached_property
    def _tilt_total(self) -> float:
        """Return ∫ exp(-z²/2)·sin i di for the residual z in i. It is 2 for a uniform pole."""
        reach_deg = 6 * self.i_sigma_deg
        i_deg = np.linspace(max(self.i_deg - reach_deg, 0), min(self.i_deg + reach_deg, 180), 200)
        bell = np.exp(-0.5 * ((i_deg - self.i_deg) / self.i_sigma_deg) ** 2)
        return float(np.trapezoid(bell * np.sin(np.radians(i_deg)), np.radians(i_deg)))

    def log_density(self, shape: Shape, mu: float) -> Array:
        """Return ln of the share of all satellites per unit volume of position and velocity.

        Delaunay's elements are canonical, so d³r·d³v = ½·(μa)^(3/2)·d(ln a)·e·de·sin i·di, times
        the three angles' ranges.
        """
        log_a, residuals = self._log_a(shape.inverse_a), self.residuals(shape)
        size_total = math.sqrt(TAU) * self.a_sigma
        if self.e_sigma:
            shape_total = np.array(self.e_sigma**2)
        else:
            shape_total = math.sqrt(TAU) * self.perigee_sigma_km * shape.e / np.exp(log_a)
        totals = size_total * shape_total * self._tilt_total * TAU**3
        log_volume = math.log(0.5) + 1.5 * (math.log(mu) + log_a)
        return np.log(self.share / totals) - 0.5 * dot(residuals, residuals) - log_volume


def log_densities(populations: Sequence[Population], shape: Shape, mu: float) -> Array:
    """Return the log density of each population at the orbits, along a new last axis."""
    return np.stack([one.log_density(shape, mu) for one in populations], axis=-1)


def kinds_of(populations: Sequence[Population], states: Array, mu: float) -> Array:
    """Name each orbit for the population whose density is highest there."""
    densities = log_densities(populations, shape_of(states, mu), mu)
    return np.array([one.kind for one in populations])[np.argmax(densities, axis=1)]


_LOW, _MEDIUM, _SYNCHRONOUS = "a low orbit", "a medium orbit", "geosynchronous"
# The sizes follow from what each orbit is for. The shares are round figures for the public
# catalogue. The broad background comes last; with the prior turned off, it is all that is left.
# fmt: off
# fmt: off
SATELLITES = (
    # Most things fly 400 to 1,200 km up. Fragments and rocket stages are less round.
    Population(_LOW, 0.55, 7200, 0.055, e_sigma=0.004),
    Population(_LOW, 0.15, 7500, 0.09, e_sigma=0.04),
    # Navigation: GLONASS at 25,500 km, GPS at 26,560, BeiDou at 27,900 and Galileo at 29,600.
    Population(_MEDIUM, 0.015, 26600, 0.06, e_sigma=0.007, i_deg=58, i_sigma_deg=6),
    Population(_MEDIUM, 0.01, 13000, 0.4, e_sigma=0.02),
    # Geostationary satellites are held on station over the equator.
    Population(_SYNCHRONOUS, 0.02, 42164, 0.0003, e_sigma=0.0004, i_sigma_deg=0.3),
    # Left to itself, the plane tilts by up to 15°. The graveyard is some 300 km higher.
    Population(_SYNCHRONOUS, 0.035, 42300, 0.007, e_sigma=0.003, i_deg=8, i_sigma_deg=6),
    # Kick motors, debris, and orbits that are inclined or eccentric on purpose.
    Population(_SYNCHRONOUS, 0.025, 42000, 0.05, e_sigma=0.07, i_sigma_deg=20),
    # Transfer orbits reach from a low perigee to the geostationary height, until drag lowers them.
    Population("a transfer orbit", 0.06, 23000, 0.2, perigee_km=6900, perigee_sigma_km=600,
               i_sigma_deg=25),
    # Molniya orbits take half a day, at the critical inclination, where the perigee stands still.
    Population("a Molniya orbit", 0.015, 26560, 0.03, perigee_km=7900, perigee_sigma_km=1000,
               i_deg=63.4, i_sigma_deg=2.5),
    Population("an orbit of no common kind", 0.12, 20000, 1.0, e_sigma=0.4),
)
# fmt: on
