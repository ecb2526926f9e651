"""SGP4, the theory of two-line element sets, through the sgp4 package.

Its mean elements are held as the TEME state that has them for Kepler elements. Unlike the angles,
a state stays regular on circular and equatorial orbits.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from sgp4.api import WGS72, Satrec

from ordet.earth.constants import DAY_S, MU_EARTH
from ordet.earth.frames import gcrf_to_teme
from ordet.earth.time import Instant
from ordet.model.element_sets import ElementSet, Tle
from ordet.model.motion import STATE, Axes, Motion, Tick, never_cancelled
from ordet.model.parameters import Coefficient, Parameters, Role, Values
from ordet.motion.state import State
from ordet.twobody.elements import conic_of, mean_anomaly, state_of
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import TAU, Array, rotate_back

B_STAR = "B*"
DEEP_SPACE_KM = 12250.0  # the semi-major axis, a period of 225 minutes, where the theory changes
MINUTES_A_DAY = 1440
_B_STAR_SIGMA = 0.01  # per Earth radius: far above most satellites', so that the rows decide
_SGP4_ZERO_MJD = 33281  # 31 December 1949
_MATCHING_ROUNDS = 8  # mean and osculating states differ by about J2: a round gains three digits


def _sgp4_days(epoch: Instant) -> float:
    return epoch.mjd - _SGP4_ZERO_MJD + epoch.second / DAY_S


def _satellite_of(one: ElementSet) -> Any:
    if isinstance(one, Tle):
        return Satrec.twoline2rv(one.line1, one.line2, WGS72)
    argp, i, anomaly, raan = map(
        math.radians, (one.argp_deg, one.i_deg, one.mean_anomaly_deg, one.raan_deg)
    )
    elements = one.e, argp, i, anomaly, one.revolutions_a_day * TAU / MINUTES_A_DAY, raan
    satellite = Satrec()
    # The catalogue number stays out, since the package cannot hold one of nine digits.
    satellite.sgp4init(WGS72, "i", 0, _sgp4_days(one.epoch), one.b_star, 0.0, 0.0, *elements)
    return satellite


def teme_state(elements: ElementSet) -> tuple[float, ...]:
    """At its own epoch. NaN where SGP4 cannot run it."""
    error, r_km, v_km_s = _satellite_of(elements).sgp4_tsince(0.0)
    return (math.nan,) * 6 if error else r_km + v_km_s


@np.errstate(all="ignore")
def satellites(epoch: Instant, mean_states: Array, b_stars: Array) -> list[Any]:
    """One of the sgp4 package's satellites for each of the states (k, 6)."""
    orbit = conic_of(mean_states[:, :3], mean_states[:, 3:], MU_EARTH)
    rad_per_minute = 60 * np.sqrt(MU_EARTH * orbit.inverse_a**3)
    anomaly_rad = mean_anomaly(orbit.e, orbit.nu_rad) % TAU
    days = _sgp4_days(epoch)
    in_its_order = orbit.e, orbit.argp_rad, orbit.i_rad, anomaly_rad, rad_per_minute, orbit.raan_rad
    made = [Satrec() for _ in mean_states]
    for satellite, b_star, *elements in zip(made, b_stars, *in_its_order, strict=True):
        satellite.sgp4init(WGS72, "i", 0, days, b_star, 0.0, 0.0, *elements)
    return made


def _teme_states(satellite: Any, epoch: Instant, t_s: Array) -> Array:
    """NaN where SGP4 reports an error, as it does for an orbit that has decayed."""
    whole_day, days = epoch.utc_jd(t_s)
    whole_days = np.full(len(t_s), whole_day)
    errors, r_km, v_km_s = satellite.sgp4_array(whole_days, np.ascontiguousarray(days))
    return np.where(errors[:, None] == 0, np.hstack([r_km, v_km_s]), np.nan)


def _mean_state(satellite: Any) -> Array:
    rad_s = satellite.no_kozai / 60
    p_km = math.cbrt(MU_EARTH / rad_s**2) * (1 - satellite.ecco**2)
    angles = satellite.inclo, satellite.nodeo, satellite.argpo
    at_perigee = np.concatenate(state_of(p_km, satellite.ecco, *angles, 0.0, MU_EARTH))
    return carry(at_perigee, satellite.mo / rad_s, MU_EARTH)


def _parameters(mean_state: Array, drag: Role) -> Parameters:
    b_star = Coefficient.near_zero(B_STAR, _B_STAR_SIGMA, drag)
    return Parameters((State(value=mean_state, mu=MU_EARTH), b_star))


@dataclass(frozen=True, eq=False, kw_only=True)
class Sgp4(Motion):
    axes: Axes
    tle: ElementSet | None = None  # what it was read from, for as long as it is unchanged

    error_km = 0.3  # the short-period terms that the theory leaves out

    @classmethod
    def of_tle(cls, tle: ElementSet, axes: Axes) -> "Sgp4":
        satellite = _satellite_of(tle)
        parameters = _parameters(_mean_state(satellite), Role.FIXED)
        parameters = parameters.changed(B_STAR, value=np.array([satellite.bstar]))
        return cls(t0_s=tle.epoch.since(axes.epoch), parameters=parameters, axes=axes, tle=tle)

    @classmethod
    def through(cls, state: Array, t0_s: float, axes: Axes, drag: Role) -> "Sgp4":
        """With the mean elements that give this osculating state at `t0_s`."""
        motion = cls(t0_s=t0_s, parameters=_parameters(state, drag), axes=axes)
        to_teme = np.kron(np.eye(2), motion._to_teme(np.array([t0_s]))[0])
        motion = motion.changed(STATE, value=to_teme @ state)
        for _ in range(_MATCHING_ROUNDS):
            miss = state - motion.state_at(t0_s)
            motion = motion.changed(STATE, value=motion.start + to_teme @ miss)
        return motion

    @property
    def title(self) -> str:
        return "SGP4, with drag fitted" if self.parameters[B_STAR].role is Role.FITTED else "SGP4"

    @property
    def own_epoch(self) -> Instant:
        return self.axes.epoch.plus(self.t0_s)

    def states_for(self, values: Values, t_s: Array, tick: Tick = never_cancelled) -> Array:
        return self._states_of(satellites(self.own_epoch, values[STATE], values[B_STAR][:, 0]), t_s)

    def states(self, t_s: Array, tick: Tick = never_cancelled) -> Array:
        if self.tle is None:
            return super().states(t_s, tick)
        return self._states_of([_satellite_of(self.tle)], t_s)[0]

    def stepped(self, step: Array) -> Self:
        return replace(super().stepped(step), tle=None)

    def changed(self, name: str, **changes: Any) -> Self:
        return replace(super().changed(name, **changes), tle=None)

    def _to_teme(self, t_s: Array) -> Array:
        return gcrf_to_teme(self.axes.epoch, t_s) @ self.axes.to_gcrf

    def _states_of(self, made: list[Any], t_s: Array) -> Array:
        epoch, to_teme = self.own_epoch, self._to_teme(t_s)
        teme = np.array([_teme_states(satellite, epoch, t_s - self.t0_s) for satellite in made])
        r_km, v_km_s = rotate_back(to_teme, teme[..., :3]), rotate_back(to_teme, teme[..., 3:])
        return np.concatenate([r_km, v_km_s], axis=-1)
