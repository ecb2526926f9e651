"""Where the object may be at a later time, and how early or late."""

import numpy as np

from ordet.earth.constants import DAY_S, SPIN_RAD_S
from ordet.measurements.track import Track
from ordet.model.state_uncertainty import Gaussian, StateUncertainty
from ordet.propagation.state import inverse_axis_of
from ordet.twobody.elements import conic_of, mean_anomaly
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, angle_about, dot, half_turn, norm, unit

# A satellite that keeps station undoes the pull of the equator's bumps, which is about this.
_KEEPING_RAD_S2 = np.radians(0.001) / DAY_S**2
_SEED = 1804
_KEPT_WITHIN_KM = 25.0  # of the synchronous orbit: a drift of a third of a degree a day


def _unforeseen_s(later: StateUncertainty, track: Track, t_s: float) -> float:
    """Return the 1σ of how early or late a geosynchronous satellite's thrusters may make it."""
    belts, a_km = track.regime.belts, 1 / inverse_axis_of(later.state, track.mu)
    if not (belts and track.frame.full_forces):
        return 0.0
    beyond_s = max(t_s - track.t_s[-1], track.t_s[0] - t_s, 0.0)
    may_keep_station = abs(a_km - belts.synchronous_km) < _KEPT_WITHIN_KM
    return float(may_keep_station * 0.5 * _KEEPING_RAD_S2 * beyond_s**2 / SPIN_RAD_S)


def _ahead_on_tangent_s(states: Array, state: Array) -> Array:
    return dot(states[:, :3] - state[:3], state[3:]) / dot(state[3:], state[3:])


def possible_states(later: StateUncertainty, track: Track, t_s: float) -> Array:
    """Return states that are all as likely, from the uncertainty at that time."""
    samples, state, mu = later.samples(), later.state, track.mu
    ahead_s, straightened = np.zeros(len(samples)), samples
    if isinstance(later, Gaussian):  # it grows along a straight line, and the orbit bends
        ahead_s = _ahead_on_tangent_s(samples, state)
        moving = np.concatenate([state[3:], -mu * state[:3] / norm(state[:3]) ** 3])
        straightened = samples - ahead_s[:, None] * moving
    luck = np.random.default_rng(_SEED).standard_normal(len(samples))
    bent = carry(straightened, ahead_s + _unforeseen_s(later, track, t_s) * luck, mu)
    return np.where(np.isfinite(bent), bent, samples)


@np.errstate(all="ignore")
def sigma_time_s(later: StateUncertainty, track: Track, t_s: float) -> float:
    """Return the 1σ of how early or late the object is."""
    state, samples, mu = later.state, later.samples(), track.mu
    ahead_s = _ahead_on_tangent_s(samples, state)
    orbit = conic_of(state[:3], state[3:], mu)
    if not isinstance(later, Gaussian) and orbit.e < 1:  # a cloud may go all round the orbit
        nu_rad = orbit.nu_rad + angle_about(unit(orbit.h_km2_s), state[:3], samples[:, :3])
        ahead_rad = half_turn(mean_anomaly(orbit.e, nu_rad) - mean_anomaly(orbit.e, orbit.nu_rad))
        ahead_s = ahead_rad / np.sqrt(mu * orbit.inverse_a**3)
    return float(np.sqrt(np.mean(ahead_s**2) + _unforeseen_s(later, track, t_s) ** 2))
