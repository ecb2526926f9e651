"""The state from one radar row with its rates.

Vallado, algorithm 51; Bate, Mueller and White, section 2.7.
"""

from typing import NamedTuple

import numpy as np

from ordet.methods.base import Candidate, Found, Given
from ordet.propagation.kepler import Kepler
from ordet.twobody.vectors import Array, cross, rotate_back


class Working(NamedTuple):
    rho_sez: Array
    rho_dot_sez: Array
    Q: Array  # from south-east-zenith axes to the inertial ones
    rho: Array
    rho_dot: Array  # as the turning Earth sees it
    omega: Array
    omega_cross_r: Array
    r: Array
    v: Array


def solve(given: Given) -> Found:
    track = given.track
    R, L, Q, omega = track.site_km[0], track.line_of_sight[0], track.sez[0], track.frame.spin
    range_km, range_rate = track.range_km[0], track.range_rate_km_s[0]

    # 1. The vector from the radar, and its rate on the radar's own axes, which turn with the Earth.
    rho = range_km * L
    L_dot = track.observed["angle_rates"][0] - cross(omega, L)
    rho_dot = range_rate * L + range_km * L_dot

    # 2. The position adds the site, and the velocity adds the turning of the axes.
    r = R + rho
    earth = track.frame.earth_at(track.t_s[0])  # zero, unless the centre is the Sun
    omega_cross_r = cross(omega, r - earth[:3])
    v = rho_dot + omega_cross_r + earth[3:]

    # 3. Light time grows at ρ̇/c, so the object seems slower than it is by that share.
    v = v / (1 - track.delay_s(np.asarray(range_rate)))

    rho_sez, rho_dot_sez = rotate_back(Q, rho), rotate_back(Q, rho_dot)
    working = Working(rho_sez, rho_dot_sez, Q, rho, rho_dot, omega, omega_cross_r, r, v)
    (t_s,) = track.times_at(track.range_km)
    propagator = Kepler.through(np.concatenate([r, v]), t_s, track.mu)
    return Found([Candidate(propagator, track, working=working)])
