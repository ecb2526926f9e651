"""SGP4, the theory of two-line element sets, through the sgp4 package.

Its mean elements are held as the TEME state that has them for Kepler elements. Unlike the angles,
a state stays regular on circular and equatorial orbits.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from sgp4.api import WGS72, Satrec, SatrecArray

from ordet.earth.constants import DAY_S, MU_EARTH
from ordet.earth.frames import gcrf_to_teme
from ordet.earth.time import Instant
from ordet.model.element_sets import ElementSet, Tle
from ordet.model.parameters import Coefficient, Parameters, Role, Values
from ordet.model.propagator import STATE, Axes, Propagator, Tick, never_cancelled
from ordet.model.regime import WGS_84
from ordet.propagation.state import State, inverse_axis_of
from ordet.twobody.elements import conic_of, mean_anomaly, periapsis_km, state_of
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import TAU, Array, norm, rotate_back

B_STAR = "B*"
DEEP_SPACE_KM = 12250.0  # the semi-major axis, a period of 225 minutes, where the theory changes
MINUTES_A_DAY = 1440
# The short-period terms that the theory leaves out; and in deep space, much of the Moon's pull.
_NEAR_ERROR_KM = 0.3
_DEEP_ERROR_KM = 3.0
USUAL_B_STAR = 3e-4  # per Earth radius
_DECAY_MINUTES = 100.0
_SGP4_ZERO_MJD = 33281  # 31 December 1949
_NO_ORBIT = (0.0, 2.0, 0.0, 1.0, 0.0, 0.06, 0.0)  # e = 2, which SGP4 refuses; NaN might hang it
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
    """Return the state at its own epoch, or NaN where SGP4 cannot run it."""
    error, r_km, v_km_s = _satellite_of(elements).sgp4_tsince(0.0)
    return (math.nan,) * 6 if error else r_km + v_km_s


def suits_sgp4(state: Array) -> bool:
    """Say whether the orbit is closed and clears the Earth."""
    perigee_km = periapsis_km(state[:3], state[3:], MU_EARTH)
    return bool(inverse_axis_of(state, MU_EARTH) > 0 and perigee_km > WGS_84.radius_km)


@np.errstate(all="ignore")
def satellites(epoch: Instant, mean_states: Array, b_stars: Array) -> list[Any]:
    """Return one of the sgp4 package's satellites for each of the states (k, 6)."""
    orbit = conic_of(mean_states[:, :3], mean_states[:, 3:], MU_EARTH)
    rad_per_minute = 60 * np.sqrt(MU_EARTH * orbit.inverse_a**3)
    anomaly_rad = mean_anomaly(orbit.e, orbit.nu_rad) % TAU
    days = _sgp4_days(epoch)
    in_its_order = orbit.e, orbit.argp_rad, orbit.i_rad, anomaly_rad, rad_per_minute, orbit.raan_rad
    made = [Satrec() for _ in mean_states]
    table = np.column_stack([b_stars, *in_its_order])
    table[~np.isfinite(table).all(axis=1)] = _NO_ORBIT
    for satellite, (b_star, *elements) in zip(made, table.tolist(), strict=True):
        satellite.sgp4init(WGS72, "i", 0, days, b_star, 0.0, 0.0, *elements)
    return made


def _teme_states(made: list[Any], epoch: Instant, t_s: Array) -> Array:
    """Return NaN where SGP4 reports an error, as it does for an orbit that has decayed."""
    # For a resonant orbit it integrates, and starts afresh unless each time lies further out.
    outward = np.lexsort((np.abs(t_s), t_s > 0))
    whole_day, days = epoch.utc_jd(t_s[outward])
    errors, r_km, v_km_s = SatrecArray(made).sgp4(np.full(len(t_s), whole_day), days)
    states = np.where(errors[..., None] == 0, np.concatenate([r_km, v_km_s], axis=-1), np.nan)
    return states[:, np.argsort(outward)]


def _mean_state(satellite: Any) -> Array:
    rad_s = satellite.no_kozai / 60
    p_km = math.cbrt(MU_EARTH / rad_s**2) * (1 - satellite.ecco**2)
    angles = satellite.inclo, satellite.nodeo, satellite.argpo
    at_perigee = np.concatenate(state_of(p_km, satellite.ecco, *angles, 0.0, MU_EARTH))
    return carry(at_perigee, satellite.mo / rad_s, MU_EARTH)


def _parameters(mean_state: Array, drag: Role) -> Parameters:
    b_star = Coefficient.usually_within(B_STAR, USUAL_B_STAR, drag)
    return Parameters((State(value=mean_state, mu=MU_EARTH), b_star))


@dataclass(frozen=True, eq=False, kw_only=True)
class Sgp4(Propagator):
    axes: Axes
    tle: ElementSet | None = None  # what it was read from, for as long as it is unchanged

    @classmethod
    def of_tle(cls, tle: ElementSet, axes: Axes) -> "Sgp4":
        satellite = _satellite_of(tle)
        parameters = _parameters(_mean_state(satellite), Role.FIXED)
        parameters = parameters.changed(B_STAR, value=np.array([satellite.bstar]))
        return cls(t0_s=tle.epoch.since(axes.epoch), parameters=parameters, axes=axes, tle=tle)

    @classmethod
    def about(cls, state: Array, t0_s: float, axes: Axes, drag: Role) -> "Sgp4":
        """Take this state's own elements for mean ones, which is right to some 10 km."""
        propagator = cls(t0_s=t0_s, parameters=_parameters(state, drag), axes=axes)
        return propagator.changed(STATE, value=propagator.on_own_axes(state))

    @classmethod
    def through(cls, state: Array, t0_s: float, axes: Axes, drag: Role) -> "Sgp4":
        """Find the mean elements that give this osculating state at `t0_s`."""
        propagator = cls.about(state, t0_s, axes, drag)
        return propagator.changed(STATE, value=propagator.mean_states(state[None])[0])

    def on_own_axes(self, states: Array) -> Array:
        return states @ np.kron(np.eye(2), self._to_teme(np.array([self.t0_s]))[0]).T

    def mean_states(self, states: Array) -> Array:
        """Return those that come nearest to giving these osculating states (k, 6) at `t0_s`."""
        mean = self.on_own_axes(states)
        best, least_km = mean.copy(), np.full(len(states), np.inf)
        b_star = np.tile(self.parameters[B_STAR].value, (len(states), 1))
        for _ in range(_MATCHING_ROUNDS + 1):
            reached = self.states_for({STATE: mean, B_STAR: b_star}, np.array([self.t0_s]))
            miss = states - reached[:, 0]
            # Over the equator the deep-space theory is rough, and a round may make things worse.
            better = norm(miss[:, :3]) < least_km
            best[better], least_km[better] = mean[better], norm(miss[better, :3])
            mean = mean + self.on_own_axes(miss)
        return best

    @property
    def title(self) -> str:
        return "SGP4, with drag fitted" if self.parameters[B_STAR].role is Role.FITTED else "SGP4"

    @property
    def error_km(self) -> float:
        near = inverse_axis_of(self.start, MU_EARTH) > 1 / DEEP_SPACE_KM
        return _NEAR_ERROR_KM if near else _DEEP_ERROR_KM

    @property
    def decay_per_s(self) -> float:
        b_stars = np.append(self.parameters[B_STAR].value, 0.0)
        dragged, free = satellites(self.own_epoch, np.tile(self.start, (2, 1)), b_stars)
        failed = [satellite.sgp4_tsince(_DECAY_MINUTES)[0] for satellite in (dragged, free)]
        return 0.0 if any(failed) else (dragged.nm / free.nm - 1) / (60 * _DECAY_MINUTES)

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
        teme = _teme_states(made, epoch, t_s - self.t0_s)
        r_km, v_km_s = rotate_back(to_teme, teme[..., :3]), rotate_back(to_teme, teme[..., 3:])
        return np.concatenate([r_km, v_km_s], axis=-1)
