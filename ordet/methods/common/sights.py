"""The angles-only methods share these steps, which work on three lines of sight."""

import numpy as np

from ordet.measurements.track import Track
from ordet.model.errors import OrDetError, rows_named
from ordet.propagation.kepler import Kepler
from ordet.propagation.state import same_orbit
from ordet.twobody.vectors import Array, norm

_FLAT = 1e-9  # rad out of a plane: a fifth of a milliarcsecond, which nobody measures


def require_depth(track: Track) -> None:
    """Refuse lines of sight that lie in one plane with their sites and the centre."""
    to_sites = track.site_km / np.maximum(norm(track.site_km), 1)[:, None]  # 0 for the geocentre
    thickness = np.linalg.svd(np.vstack([track.line_of_sight, to_sites]), compute_uv=False).min()
    if thickness < _FLAT:
        raise OrDetError(
            "singular-geometry",
            f"The lines of sight of {rows_named(track.numbers)} lie in one plane with the site and "
            "the centre, so three angles would have to fix four elements. Add a row, a "
            "range, or a site off that plane.",
        )


def seen_at_middle(track: Track, rho2: float, r2: Array, v2: Array) -> Kepler:
    """Return the orbit whose state was this when the light of the middle row left it."""
    t2 = track.t_s[1] - track.delay_s(np.asarray(rho2))
    return Kepler.through(np.concatenate([r2, v2]), t2, track.mu)


def ranges_to(track: Track, states: Array) -> Array:
    """Return the ranges at which the rows see an orbit that has these states (..., rows, 6)."""
    return norm(track.view_of(states[..., :3], states[..., 3:]).line_km)


def distinct(states: Array) -> list[int]:
    """Return the index of the first of each different orbit."""
    left, firsts = np.arange(len(states)), []
    while left.size:
        first, others = left[0], left[1:]
        firsts.append(int(first))
        left = others[~same_orbit(states[first], states[others])]
    return firsts
