"""Find how finely an observation must be moved for the orbit to follow it smoothly."""

import math
from dataclasses import replace

import numpy as np

from ordet.adapter.solution import Solution
from ordet.measurements.track import Track, thinned
from ordet.scene.sky.projection import Projection
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, norm, unit

_SHARE_A_PIXEL = 5e-4  # A pixel of drag changes the position or the velocity by about this share.
_LEAST_POWER = 2.0  # A weaker lens is not worth showing.
_MOST_ROWS = 40
_NUDGE = 1e-5  # The partials are central differences over this share of r and v.
_LEAST_SINGULAR = 1e-9  # A combination of r and v that moves the angles less is not observed.


@np.errstate(all="ignore")
def sensitivity(track: Track, solution: Solution, number: int, triple: tuple[int, ...]) -> float:
    """Return the largest share by which r and v change, for each radian that the row is moved.

    It is that of a two-body fit to the angles alone, as they are all that Gauss's method gets.
    A row of the triple is judged with the triple, and any other with all the rows.
    """
    seen = track.has["angles"]
    moved = np.flatnonzero(seen & (track.row == number))
    if not len(moved):  # The row is unticked, so no orbit depends on it.
        return 0.0
    others = seen & (track.row != number) & (np.isin(track.row, triple) | (number not in triple))
    rows = np.append(moved, thinned(np.flatnonzero(others), _MOST_ROWS))
    state = solution.row_states[rows[0]]
    nudges = _NUDGE * np.diag(np.repeat(norm(state.reshape(2, 3)), 3))
    trials = state + np.array([nudges, -nudges])
    later = carry(trials[:, :, None], track.t_s[rows] - track.t_s[rows[0]], track.mu)
    ahead, behind = unit(later[..., :3] - track.site_km[rows])
    partials = (ahead - behind).reshape(6, -1).T / (2 * _NUDGE)
    if not np.isfinite(partials).all():
        return 0.0
    gain = np.linalg.pinv(partials, _LEAST_SINGULAR)[:, :3]
    return float(np.linalg.norm(gain, 2))


def lens_for(view: Projection, direction: Array, share_a_rad: float) -> Projection | None:
    """Return a magnified view that is centred on the direction, or None if none is needed."""
    right = view.directions(view.pixels(direction) + np.array([0.01, 0.0])) - direction
    power = share_a_rad / _SHARE_A_PIXEL * norm(right) / 0.01
    if power < _LEAST_POWER:
        return None
    lens = view.facing(direction).scaled(share_a_rad / _SHARE_A_PIXEL)
    # The lens is rolled so that the sky lies the same way in it as around it.
    across, down, _ = lens.axes @ right
    return replace(lens, roll_rad=math.atan2(down, across))
