"""The state from one radar row with its rates. Vallado, algorithm 51; Bate, Mueller and White, section 2.7."""

import numpy as np

from ordet.methods.base import Candidate, Found, Given
from ordet.twobody.vectors import cross, rotate_back


def solve(given: Given) -> Found:
    track = given.track
    rho = track.range_km[0] * track.sight[0]
    rho_rate = track.range_rate_km_s[0] * track.sight[0] + track.range_km[0] * track.sight_rate[0]
    r_km = track.site_km[0] + rho
    v_km_s = track.site_km_s[0] + rho_rate
    carried = cross(track.frame.spin, r_km)
    working = {
        "rho_sez": rotate_back(track.sez[0], rho),
        "rho_rate_sez": rotate_back(track.sez[0], v_km_s - carried),
        "axes": track.sez[0],
        "spin": track.frame.spin,
        "rho": rho,
        "rho_rate": v_km_s - carried,
        "spin_cross_r": carried,
        "r": r_km,
        "v": v_km_s,
    }
    t_s = track.t_s[0] - track.range_km[0] * track.frame.slowness_s_km
    return Found([Candidate(np.concatenate([r_km, v_km_s]), t_s, track, working=working)])
