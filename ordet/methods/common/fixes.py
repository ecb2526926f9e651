"""Positions of the object, as Gibbs, Herrick-Gibbs and Lambert are given them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from ordet.estimation.equations import root_of_exact_fit
from ordet.measurements.track import Track
from ordet.model.errors import Notice, OrDetError, rows_named
from ordet.twobody.derivatives import differentiate
from ordet.twobody.vectors import Array, cross, dot, norm, unit

Result = TypeVar("Result")

_WARN_DEG = 0.1  # 12 km on a low orbit: more than noise or the Earth's bulge explains
REFUSE_DEG = 3.0  # by then no orbit comes near all three
_IN_LINE = 1e-12  # a sine that is rounding error


@dataclass(frozen=True, eq=False)
class Fixes:
    """Two or three positions, measured or found by another method."""

    r_km: Array
    t_s: Array  # when the object was there, which light time puts before the rows' times
    basis: Track
    source: str = ""  # the method that found them; empty where they were measured
    approximate: bool = False  # they are an estimate, which no one orbit joins in their times

    @property
    def named(self) -> str:
        return f"The positions of {rows_named(self.basis.numbers)}"

    def covariance_of(self, velocity: Callable[[Array], Array]) -> Array | None:
        """Return that of the middle state, for a method from positions (..., 3, 3) to its velocity.

        Return None for another method's positions, whose errors are those of its lines of sight.
        """
        if self.source:
            return None

        def middle_state(flat: Array) -> Array:
            r_km = flat.reshape(-1, 3, 3)
            return np.hstack([r_km[:, 1], velocity(r_km)])

        shortest_km = float(norm(np.diff(self.r_km, axis=0)).min())
        scale = np.full(self.r_km.size, shortest_km)
        _, partials = differentiate(middle_state, self.r_km.ravel(), scale)
        # The unknowns are the three positions. The chord stands in for the velocity.
        chord_km_s = np.nan_to_num((self.r_km[-1] - self.r_km[0]) / (self.t_s[-1] - self.t_s[0]))
        states = np.hstack([self.r_km, np.tile(chord_km_s, (3, 1))])
        transition = np.pad(np.eye(9).reshape(3, 3, 9), ((0, 0), (0, 3), (0, 0)))
        root = partials @ root_of_exact_fit(self.basis, states, transition)
        return root @ root.T


def from_each(sets: Sequence[Fixes], solve: Callable[[Fixes], Result]) -> list[Result]:
    """Return what every set of positions gives. It fails only when none gives anything."""
    results, errors = [], []
    for fixes in sets:
        try:
            results.append(solve(fixes))
        except OrDetError as error:
            errors.append(error)
    if not results:
        raise errors[0]
    return results


class Coplanarity(NamedTuple):
    angle_deg: float
    warnings: tuple[Notice, ...]


@np.errstate(all="ignore")
def out_of_plane_deg(r_km: Array) -> Array:
    """Return how far one of three positions (..., 3, 3) is from the best plane of the other two.

    It is NaN where they lie on one line through the centre.
    """
    directions = unit(r_km)
    poles = cross(directions[..., [1, 2, 0], :], directions[..., [2, 0, 1], :])
    volume = np.abs(dot(directions[..., 0, :], poles[..., 0, :]))  # the same for each pair
    widest = norm(poles).max(axis=-1)
    height = np.minimum(volume / np.where(widest < _IN_LINE, np.nan, widest), 1.0)
    return np.degrees(np.arctan2(height, np.sqrt(1 - height**2)))


def coplanarity(fixes: Fixes) -> Coplanarity:
    angle_deg = float(out_of_plane_deg(fixes.r_km))
    if math.isnan(angle_deg):
        raise OrDetError(
            "singular-geometry",
            f"{fixes.named} lie on one line through the centre, which fixes no plane.",
        )
    message = (
        f"{fixes.named} are {angle_deg:.2f}° out of one plane with the centre, so no single orbit "
        "passes through all three. Check them for a slip."
    )
    if angle_deg > REFUSE_DEG:
        raise OrDetError("not-coplanar", message)
    warnings = (Notice("not-coplanar", message),) if angle_deg > _WARN_DEG else ()
    return Coplanarity(angle_deg, warnings)
