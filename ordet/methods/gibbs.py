"""Gibbs's method: the conic through three coplanar positions. Curtis, algorithm 5.1."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ordet.methods.base import Candidate, Found, Given
from ordet.methods.common.fixes import Fixes, coplanarity, from_each
from ordet.model.errors import OrDetError
from ordet.propagation.kepler import Kepler
from ordet.twobody.kepler import propagate
from ordet.twobody.vectors import Array, cross, dot, norm

_PLAINLY_BETTER = 0.1  # the times overrule the positions' order only if they fit ten times better


class Terms(NamedTuple):
    N: Array
    D: Array
    S: Array
    v2: Array


class Working(NamedTuple):
    fixes: Fixes
    out_of_plane_deg: float
    terms: Terms
    sense: int  # -1 where the object runs against the order of the positions


@np.errstate(all="ignore")
def gibbs_terms(r: Array, mu: float) -> Terms:
    """Return N, D, S and v₂ for successive positions (..., 3, 3). With rᵢ for each length:

        N = r₁(r₂ × r₃) + r₂(r₃ × r₁) + r₃(r₁ × r₂)        5.13
        D = r₁ × r₂ + r₂ × r₃ + r₃ × r₁                    5.14
        S = (r₂ - r₃)r₁ + (r₃ - r₁)r₂ + (r₁ - r₂)r₃        5.21

    On a short arc those sums all but cancel. In the two chords from r₂ they keep their digits.
    """
    r1, r2, r3 = r[..., 0, :], r[..., 1, :], r[..., 2, :]
    lengths = norm(r)[..., None]
    length1, length2, length3 = lengths[..., 0, :], lengths[..., 1, :], lengths[..., 2, :]
    back, ahead = r1 - r2, r3 - r2
    rise_back = dot(back, r1 + r2)[..., None] / (length1 + length2)  # |r₁| - |r₂|
    rise_ahead = dot(ahead, r3 + r2)[..., None] / (length3 + length2)

    D = cross(ahead, back)
    S = rise_back * ahead - rise_ahead * back
    N = length2 * D + cross(r2, S)
    v2 = np.sqrt(mu / dot(N, D))[..., None] * (cross(D, r2) / length2 + S)  # 5.22
    return Terms(N, D, S, v2)


def _sense(fixes: Fixes, v2: Array, mu: float) -> int:
    """Return -1 if the times show motion against the positions' order, and otherwise 1."""
    if not fixes.basis.timed:
        return 1
    both_ways = np.stack([v2, -v2])[:, None]
    reached, _ = propagate(fixes.r_km[1], both_ways, fixes.t_s - fixes.t_s[1], mu)
    forward_miss, backward_miss = norm(reached - fixes.r_km).sum(axis=1)
    return -1 if backward_miss < _PLAINLY_BETTER * forward_miss else 1


def through(fixes: Fixes, mu: float) -> Candidate:
    plane = coplanarity(fixes)
    terms = gibbs_terms(fixes.r_km, mu)
    if not np.isfinite(terms.v2).all():
        raise OrDetError(
            "singular-geometry",
            f"{fixes.named} lie on a straight line or curve away from the centre, which no orbit "
            "does. Use positions further apart, or give their times.",
        )
    sense = _sense(fixes, terms.v2, mu)
    state = np.concatenate([fixes.r_km[1], sense * terms.v2])
    return Candidate(
        Kepler.through(state, fixes.t_s[1] if fixes.basis.timed else 0.0, mu),
        fixes.basis,
        source=fixes.source,
        covariance=fixes.covariance_of(lambda r: sense * gibbs_terms(r, mu).v2),
        approximate=fixes.approximate,
        warnings=plane.warnings,
        working=Working(fixes, plane.angle_deg, terms, sense),
    )


def solve(given: Given) -> Found:
    return Found(from_each(given.fixes, partial(through, mu=given.track.mu)))
