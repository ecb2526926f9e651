"""A position and a velocity are an orbit already."""

import numpy as np

from ordet.methods.base import Candidate, Found, Given


def solve(given: Given) -> Found:
    track = given.track
    return Found([Candidate(np.concatenate([track.r_km[0], track.v_km_s[0]]), track.t_s[0], track)])
