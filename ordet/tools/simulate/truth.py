"""A known orbit, to simulate observations of and to measure the methods against."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ordet.earth.time import Instant
from ordet.measurements.frame import Frame
from ordet.measurements.observers import GroundStation
from ordet.model.element_sets import ElementSet, theory_warnings
from ordet.model.errors import BadInputError, Notice, quoted
from ordet.model.parameters import Parameters
from ordet.model.propagator import Axes, Propagator
from ordet.model.regime import EARTH, WGS_84
from ordet.model.site import Site
from ordet.propagation.interpolated import Interpolated
from ordet.propagation.kepler import Kepler
from ordet.propagation.sgp4 import Sgp4
from ordet.twobody.elements import state_of
from ordet.twobody.vectors import Array, spherical

_PERIGEE_LIMITS_KM = (1.0, 1e9)
_PAST_PERIGEE_DEG = 20.0  # so that no element is a round 0
# A pass through the zenith lies in one plane with the site, and fixes no orbit. So it goes by to
# one side: by this share of its height, and by no more than this angle at the Earth's centre.
_ASIDE_SHARE = 0.35
_MOST_ASIDE_RAD = 0.3


class StateTable(NamedTuple):
    """This holds an ephemeris in the GCRF, about a named body. An unknown velocity is NaN."""

    t_s: Array
    states: Array
    body: str


@dataclass(frozen=True, eq=False)
class Truth:
    """This is a known orbit: a GCRF state in two-body motion, an SGP4 set or an ephemeris."""

    epoch: Instant
    orbit: Array | ElementSet | StateTable
    warnings: tuple[Notice, ...] = ()  # from reading it

    @classmethod
    def of_tle(cls, tle: ElementSet) -> "Truth":
        return cls(tle.epoch, tle, tuple(theory_warnings([tle])))

    @classmethod
    def of_elements(cls, epoch: Instant, a_km: float, e: float, *angles_deg: float) -> "Truth":
        """Make a reference orbit from classical elements. The angles are i, Ω, ω and ν."""
        i, raan, argp, nu = np.radians(angles_deg)
        lowest_km, highest_km = _PERIGEE_LIMITS_KM
        is_conic = e >= 0 and lowest_km < a_km * (1 - e) < highest_km
        if not (is_conic and 0 <= i <= np.pi and 1 + e * np.cos(nu) > 1e-9):
            raise BadInputError(
                "These elements are no orbit. An ellipse has a > 0 and 0 ≤ e < 1, a hyperbola "
                "a < 0 and e > 1 with ν between its asymptotes, and i lies from 0° to 180°."
            )
        p_km = a_km * (1 - e * e)
        return cls(epoch, np.concatenate(state_of(p_km, e, i, raan, argp, nu, EARTH.mu)))

    @property
    def tle(self) -> ElementSet | None:
        return self.orbit if isinstance(self.orbit, ElementSet) else None

    @property
    def title(self) -> str:
        return "TLE" if self.tle else "Ephemeris" if isinstance(self.orbit, StateTable) else "Truth"

    def _interpolated(self, table: StateTable, axes: Axes) -> Propagator:
        if table.body != axes.regime.name:
            about = f"about {quoted(table.body)}, and the rows about {axes.regime.title}"
            raise BadInputError(f"The ephemeris is {about}.")
        t0_s = self.epoch.since(axes.epoch)
        return Interpolated(
            t0_s=t0_s,
            parameters=Parameters(()),
            table_s=t0_s + table.t_s,
            table=(table.states.reshape(-1, 3) @ axes.to_gcrf).reshape(-1, 6),
            mu=axes.regime.mu,
        )

    def propagator_on(self, axes: Axes) -> Propagator:
        if isinstance(self.orbit, StateTable):
            return self._interpolated(self.orbit, axes)
        if isinstance(self.orbit, ElementSet):
            return Sgp4.of_tle(self.orbit, axes)
        state = (self.orbit.reshape(2, 3) @ axes.to_gcrf).ravel()
        return Kepler.through(state, self.epoch.since(axes.epoch), EARTH.mu)

    @property
    def propagator(self) -> Propagator:
        """Return the orbit's propagator in the GCRF, with time counted from its own epoch."""
        return self.propagator_on(Axes(self.epoch, np.eye(3)))

    def at(self, time: Instant) -> Array:
        return self.propagator.state_at(time.since(self.epoch))


def over_site(
    site: Site, epoch: Instant, perigee_height_km: float, e: float, i_deg: float
) -> Truth:
    """Return an orbit that passes high over the site at the epoch, a little after perigee."""
    at_sea_level = GroundStation.of_site(Site(site.lat_deg, site.lon_deg))
    ra, dec = spherical(at_sea_level.at(Frame.precise(epoch), np.array(0.0)).r_km)
    i = np.radians(i_deg)
    u = np.arcsin(np.clip(np.sin(dec) / max(np.sin(i), 1e-9), -1, 1))  # as near as it gets
    aside = min(_ASIDE_SHARE * perigee_height_km / WGS_84.radius_km, _MOST_ASIDE_RAD)
    raan = ra + aside - np.arctan2(np.cos(i) * np.sin(u), np.cos(u))
    a_km = (WGS_84.radius_km + perigee_height_km) / (1 - e)
    raan_deg, argp_deg = float(np.degrees(raan)), float(np.degrees(u)) - _PAST_PERIGEE_DEG
    return Truth.of_elements(epoch, a_km, e, i_deg, raan_deg, argp_deg, _PAST_PERIGEE_DEG)
