"""Gibbs's method: the conic through three coplanar positions. Curtis, algorithm 5.1."""

from typing import NamedTuple

import numpy as np

from ordet.methods.base import Candidate, Fixes, Found, Given
from ordet.model.errors import Notice, OrDetError, rows_named
from ordet.twobody.kepler import propagate
from ordet.twobody.vectors import Array, cross, dot, norm, unit

_REFUSE_DEG = 3.0
_WARN_DEG = 0.1


class GibbsTerms(NamedTuple):
    n: Array
    d: Array
    s: Array
    v_km_s: Array


@np.errstate(all="ignore")
def gibbs_terms(r_km: Array, mu: float) -> GibbsTerms:
    """For positions (..., 3, 3), passed in that order. Written in the two chords, which keeps a short arc's digits."""
    middle = r_km[..., 1, :]
    back = r_km[..., 0, :] - middle
    ahead = r_km[..., 2, :] - middle
    radii = norm(r_km)
    rise_back = dot(back, back + 2 * middle) / (radii[..., 0] + radii[..., 1])
    rise_ahead = dot(ahead, ahead + 2 * middle) / (radii[..., 2] + radii[..., 1])
    d = cross(ahead, back)
    s = rise_back[..., None] * ahead - rise_ahead[..., None] * back
    n = radii[..., 1:2] * d + cross(middle, s)
    return GibbsTerms(
        n, d, s, np.sqrt(mu / dot(n, d))[..., None] * (cross(d, middle) / radii[..., 1:2] + s)
    )


def coplanarity(fixes: Fixes) -> tuple[float, tuple[Notice, ...]]:
    """The angle, in degrees, of one position from the plane of the two that fix a plane best."""
    directions = unit(fixes.r_km)
    rows = rows_named(fixes.basis.numbers)
    poles = cross(np.roll(directions, -1, axis=0), np.roll(directions, 1, axis=0))
    k = int(np.argmax(norm(poles)))
    if norm(poles[k]) < 1e-12:
        raise OrDetError(
            "singular-geometry",
            f"The positions of {rows} lie on one line through the centre, which fixes no plane.",
        )
    sine = abs(float(dot(unit(poles[k]), directions[k])))
    angle_deg = float(np.degrees(np.arctan2(sine, np.sqrt(max(1 - sine**2, 0.0)))))
    message = (
        f"The positions of {rows} are {angle_deg:.2f}° out of one plane with the centre, so no single orbit passes "
        "through all three. Check them for a slip."
    )
    if angle_deg > _REFUSE_DEG:
        raise OrDetError("not-coplanar", message)
    return angle_deg, (Notice("not-coplanar", message),) if angle_deg > _WARN_DEG else ()


def _sense(fixes: Fixes, v_km_s: Array, mu: float) -> int:
    """-1 where the times show that the object went round the other way, as it can over more than a revolution."""
    if not fixes.basis.timed:
        return 1
    reached, _ = propagate(
        fixes.r_km[1], np.stack([v_km_s, -v_km_s])[:, None], fixes.t_s - fixes.t_s[1], mu
    )
    forward, backward = norm(reached - fixes.r_km).sum(axis=1)
    return -1 if backward < 0.1 * forward else 1


def _through(fixes: Fixes, mu: float) -> Candidate:
    angle_deg, warnings = coplanarity(fixes)
    terms = gibbs_terms(fixes.r_km, mu)
    if not np.isfinite(terms.v_km_s).all():
        raise OrDetError(
            "singular-geometry",
            f"The positions of {rows_named(fixes.basis.numbers)} lie on a straight line or curve away from the centre, "
            "which no orbit does. Use positions further apart, or give their times.",
        )
    sense = _sense(fixes, terms.v_km_s, mu)
    return Candidate(
        np.concatenate([fixes.r_km[1], sense * terms.v_km_s]),
        float(np.nan_to_num(fixes.t_s[1])),
        fixes.basis,
        source=fixes.source,
        covariance=fixes.covariance_of(lambda r_km: sense * gibbs_terms(r_km, mu).v_km_s),
        warnings=warnings,
        working={"fixes": fixes, "out_of_plane_deg": angle_deg, "terms": terms, "sense": sense},
    )


def solve(given: Given) -> Found:
    return given.for_each_fixes(lambda fixes: Found([_through(fixes, given.track.mu)]))
