"""Herrick-Gibbs: a Taylor series through three close positions. Vallado, algorithm 55."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ordet.methods.base import Candidate, Found, Given
from ordet.methods.common.fixes import Fixes, coplanarity, from_each
from ordet.model.errors import OrDetError
from ordet.model.wording import figures
from ordet.propagation.kepler import Kepler
from ordet.twobody.vectors import Array, angle_between, norm

# These are limits on the angle between neighbouring positions.
WIDEST_DEG = 60.0  # the series errs by a percent of the speed here
_BEATS_GIBBS_DEG = 5.0  # the books' rule of thumb


class Working(NamedTuple):
    fixes: Fixes
    apart_deg: Array
    weights: Array


def weights_of(r: Array, t_s: Array, mu: float) -> Array:
    """Return the weights of v₂ = w₁·r₁ + w₂·r₂ + w₃·r₃, for positions (..., 3, 3)."""
    t1, t2, t3 = np.moveaxis(t_s, -1, 0)
    dt21, dt32, dt31 = t2 - t1, t3 - t2, t3 - t1
    pull1, pull2, pull3 = np.moveaxis(mu / (12 * norm(r) ** 3), -1, 0)
    w1 = -dt32 * (1 / (dt21 * dt31) + pull1)
    w2 = (dt32 - dt21) * (1 / (dt21 * dt32) + pull2)
    w3 = dt21 * (1 / (dt32 * dt31) + pull3)
    return np.stack([w1, w2, w3], axis=-1)


def middle_velocity(r: Array, t_s: Array, mu: float) -> Array:
    return (weights_of(r, t_s, mu)[..., None] * r).sum(axis=-2)


def widest_step_deg(r: Array, t_s: Array, mu: float) -> Array:
    """Return the widest angle between neighbours, using the times to reveal whole revolutions."""
    apart_rad = angle_between(r[..., :-1, :], r[..., 1:, :]).max(axis=-1)
    circular_rate = np.sqrt(mu / norm(r).max(axis=-1) ** 3)
    return np.degrees(np.maximum(apart_rad, circular_rate * np.diff(t_s).max(axis=-1)))


def _require_short_arc(fixes: Fixes, mu: float) -> None:
    widest_deg = widest_step_deg(fixes.r_km, fixes.t_s, mu)
    if widest_deg > WIDEST_DEG:
        raise OrDetError(
            "not-converged",
            f"The positions are about {widest_deg:.0f}° apart, too far for its series. "
            "Gibbs suits them.",
        )


def _remark(fixes: Fixes, widest_deg: float) -> str:
    if fixes.source or widest_deg > _BEATS_GIBBS_DEG:
        return ""
    return (
        f"The positions are only {figures(widest_deg)}° apart, so prefer Herrick-Gibbs to Gibbs: "
        "it uses their times, while Gibbs needs the path's curve, which small errors hide."
    )


def through(fixes: Fixes, mu: float) -> Candidate:
    plane = coplanarity(fixes)
    apart_deg = np.degrees(angle_between(fixes.r_km[:-1], fixes.r_km[1:]))
    _require_short_arc(fixes, mu)
    velocity = partial(middle_velocity, t_s=fixes.t_s, mu=mu)
    state = np.concatenate([fixes.r_km[1], velocity(fixes.r_km)])
    return Candidate(
        Kepler.through(state, fixes.t_s[1], mu),
        fixes.basis,
        source=fixes.source,
        covariance=fixes.covariance_of(velocity),
        # A series through another method's positions is at best a worse copy of the exact orbit.
        approximate=bool(fixes.source),
        warnings=plane.warnings,
        remark=_remark(fixes, apart_deg.max()),
        working=Working(fixes, apart_deg, weights_of(fixes.r_km, fixes.t_s, mu)),
    )


def solve(given: Given) -> Found:
    return Found(from_each(given.fixes, partial(through, mu=given.track.mu)))
