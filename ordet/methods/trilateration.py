"""The state from range and range rate at three sites at once. Escobal, Methods of Orbit Determination, section 7.9."""

import numpy as np

from ordet.methods.base import Candidate, Found, Given
from ordet.model.errors import OrDetError, rows_named
from ordet.model.track import Track
from ordet.twobody.vectors import Array, cross, dot, norm, unit

_BELOW_HORIZON = -0.05  # the sine of an elevation that no antenna reaches


def _state(track: Track, site_km: Array, side: int) -> Array:
    """Where three spheres meet, on one side of the sites' plane, and the velocity that gives the range rates."""
    rows = rows_named(track.numbers)
    baselines = site_km[1:] - site_km[0]
    normal = cross(baselines[0], baselines[1])
    squares = track.range_km**2
    if norm(normal) <= 1e-7 * norm(baselines).prod():
        raise OrDetError(
            "singular-geometry",
            f"The sites of {rows} lie on one line. Trilateration needs a triangle.",
        )
    levels = 0.5 * (squares[0] - squares[1:] + dot(baselines, baselines))
    foot = np.linalg.solve(np.vstack([baselines, normal]), np.append(levels, 0.0))
    if (height2 := squares[0] - dot(foot, foot)) <= 0:
        raise OrDetError(
            "singular-geometry",
            f"No point lies at the ranges of {rows} from their sites. Check the ranges.",
        )
    r_km = site_km[0] + foot + side * np.sqrt(height2) * unit(normal)
    sights = unit(r_km - site_km)
    return np.concatenate(
        [r_km, np.linalg.solve(sights, track.range_rate_km_s + dot(sights, track.site_km_s))]
    )


def solve(given: Given) -> Found:
    track, found = given.track, []
    for side in (1, -1):
        state = _state(track, track.site_km, side)
        for _ in range(
            2 if track.frame.light_time else 0
        ):  # each site saw the object a little earlier
            state = _state(
                track,
                track.site_km + np.outer(track.range_km * track.frame.slowness_s_km, state[3:]),
                side,
            )
        sights = unit(state[:3] - track.site_km)
        found.append(
            (
                track.local(sights)[:, 2].min(),
                Candidate(state, track.t_s[0], track, working={"sights": sights}),
            )
        )
    found.sort(key=lambda pair: -pair[0])
    return Found(
        [
            candidate
            for k, (lowest, candidate) in enumerate(found)
            if k == 0 or lowest > _BELOW_HORIZON
        ]
    )
