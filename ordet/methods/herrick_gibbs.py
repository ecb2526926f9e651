"""The Herrick-Gibbs method: a Taylor series through three close, timed positions. Vallado, algorithm 55."""

import numpy as np

from ordet.methods.base import Candidate, Fixes, Found, Given
from ordet.methods.gibbs import coplanarity
from ordet.model.errors import OrDetError
from ordet.twobody.vectors import Array, angle_between, norm

_WIDEST_DEG = 60.0  # between neighbours; the series errs by a percent of the speed here


def weights_of(r_km: Array, t_s: Array, mu: float) -> Array:
    """The three numbers that multiply the positions."""
    first = t_s[1] - t_s[0]
    second = t_s[2] - t_s[1]
    whole = t_s[2] - t_s[0]
    inverse = 1 / np.array([first * whole, first * second, second * whole])
    return np.array([-second, second - first, first]) * (inverse + mu / (12 * norm(r_km) ** 3))


def _through(fixes: Fixes, mu: float) -> Candidate:
    def velocity(r_km: Array) -> Array:
        return (weights_of(r_km, fixes.t_s, mu)[..., None] * r_km).sum(axis=-2)

    _, warnings = coplanarity(fixes)
    apart_deg = np.degrees(angle_between(fixes.r_km[:-1], fixes.r_km[1:]))
    circular_deg = np.degrees(np.sqrt(mu / norm(fixes.r_km).max() ** 3) * np.diff(fixes.t_s))
    if (widest := max(apart_deg.max(), circular_deg.max())) > _WIDEST_DEG:
        raise OrDetError(
            "not-converged",
            f"The positions are about {widest:.0f}° apart, too far for its series. Gibbs suits them.",
        )
    return Candidate(
        np.concatenate([fixes.r_km[1], velocity(fixes.r_km)]),
        fixes.t_s[1],
        fixes.basis,
        source=fixes.source,
        covariance=fixes.covariance_of(velocity),
        warnings=warnings,
        working={
            "fixes": fixes,
            "apart_deg": apart_deg,
            "weights": weights_of(fixes.r_km, fixes.t_s, mu),
        },
    )


def solve(given: Given) -> Found:
    return given.for_each_fixes(lambda fixes: Found([_through(fixes, given.track.mu)]))
