"""Lambert's method: every orbit that joins two positions in their time of flight.

1. Pick the two positions to join.
2. Solve Lambert's problem on every branch, by Izzo's method in `twobody/lambert.py`.
3. Keep the branch that a third position picks, or else those that the user asked for.
4. Restate each in the universal variables of Curtis, algorithm 5.2, to check an exercise by.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ordet.methods.base import Candidate, Found, Given
from ordet.methods.common.fixes import Fixes, from_each
from ordet.methods.common.search import turning_words
from ordet.model.errors import Notice, OrDetError, Remedy, rows_named
from ordet.propagation.kepler import Kepler
from ordet.twobody.elements import inverse_axis
from ordet.twobody.kepler import propagate
from ordet.twobody.lambert import Branch, branches, lambert_velocities, most_revolutions
from ordet.twobody.maths.arrays import take
from ordet.twobody.vectors import TAU, Array, angle_between, cross, dot, norm, unit

MOST_REVOLUTIONS = 20  # 82 transfers, which is already more than anyone reads
_IN_LINE = 1e-9  # below this sine, two positions are collinear and fix no plane
_MUCH_WORSE = 0.1  # the outer pair gives way only to one that fixes the plane ten times better


class Transfer(NamedTuple):
    r1: Array
    r2: Array
    flight_s: float
    v1: Array
    v2: Array


class Working(NamedTuple):
    fixes: Fixes
    transfer: Transfer
    angle_rad: float
    A: float
    z: float
    y: float
    f: float
    g: float
    g_dot: float


def _places_of(pair: tuple[int, ...], fixes: Fixes) -> tuple[int, int]:
    numbers = fixes.basis.numbers
    if absent := [number for number in pair if number not in numbers]:
        raise OrDetError(
            "not-enough-data",
            f"Angles give a position only at the triple, which is {rows_named(numbers)}. "
            f"Choose the pair among those, or a triple that has {rows_named(absent)}.",
            Remedy.by("pair", "triple"),
        )
    start, end = sorted(map(numbers.index, pair))
    return start, end


def _ends(fixes: Fixes, pair: tuple[int, ...] | None) -> tuple[int, int]:
    """Pick the user's pair, or else the outer two unless they are nearly collinear (step 1)."""
    last, directions = len(fixes.r_km) - 1, unit(fixes.r_km)
    ends = [_places_of(pair, fixes)] if pair else [(0, last), (0, 1), (last - 1, last)]
    sines = {(i, j): float(norm(cross(directions[i], directions[j]))) for i, j in ends}
    best = max(sines, key=sines.__getitem__)
    if sines[best] < _IN_LINE:
        raise OrDetError(
            "singular-geometry",
            f"The positions of {rows_named(pair or fixes.basis.numbers)} lie on one line through "
            "the centre, so every plane through that line holds a transfer. "
            f"{'Choose' if pair else 'Add'} a position off the line.",
        )
    return ends[0] if sines[ends[0]] > _MUCH_WORSE * sines[best] else best


def _nearest_to_third(fixes: Fixes, start: int, end: int, v1: Array, mu: float) -> Array:
    (third,) = {0, 1, 2} - {start, end}
    reached, _ = propagate(fixes.r_km[start], v1, fixes.t_s[third] - fixes.t_s[start], mu)
    miss_km = norm(reached - fixes.r_km[third])
    return miss_km == np.fmin.reduce(miss_km)


def _asked_for(direction: str | None, prograde: Array, short_way: Array) -> Array:
    choices = {
        "prograde": prograde,
        "retrograde": ~prograde,
        "short": short_way,
        "long": ~short_way,
    }
    return choices[direction] if direction else np.ones_like(prograde)


def _in_universal_variables(fixes: Fixes, transfer: Transfer, way: int, mu: float) -> Working:
    """Restate a transfer in universal variables (step 4). z follows from the orbit directly."""
    r1, r2, flight_s, v1, v2 = transfer
    length1, length2, shorter = float(norm(r1)), float(norm(r2)), float(angle_between(r1, r2))
    angle = shorter if way > 0 else TAU - shorter  # 5.26
    A = way * np.sqrt(2 * length1 * length2) * np.cos(shorter / 2)  # 5.35, by half angles

    h, alpha = cross(r1, v1), inverse_axis(r1, v1, mu)
    chi = np.sqrt(mu) * flight_s * alpha + (dot(r2, v2) - dot(r1, v1)) / np.sqrt(mu)
    z = alpha * chi**2
    y = 2 * length1 * length2 * np.sin(shorter / 2) ** 2 * mu / dot(h, h)  # 5.38, by way of p

    f = 1 - y / length1  # 5.46
    g = A * np.sqrt(y / mu)
    g_dot = 1 - y / length2
    return Working(fixes, transfer, angle, A, z, y, f, g, g_dot)


def _label(branch: Branch, prograde: bool) -> str:
    words = [turning_words(prograde, int(branch.revolutions))]
    words.append("short way" if branch.way > 0 else "long way")
    if branch.revolutions:
        words.append("left branch" if branch.side < 0 else "right branch")
    return ", ".join(words)


@np.errstate(all="ignore")
def joining(
    fixes: Fixes, direction: str | None, mu: float, pair: tuple[int, ...] | None = None
) -> Found:
    start, end = _ends(fixes, pair)
    r1, r2, flight_s = fixes.r_km[start], fixes.r_km[end], float(fixes.t_s[end] - fixes.t_s[start])

    # Step 2: solve Lambert's problem on every branch.
    possible = most_revolutions(r1, r2, flight_s, mu)
    every = branches(min(possible, MOST_REVOLUTIONS))
    v1, v2 = lambert_velocities(r1, r2, flight_s, mu, every)
    prograde = cross(r1, v1)[:, 2] >= 0

    # Step 3: choose among the branches.
    if len(fixes.r_km) == 3:
        wanted = _nearest_to_third(fixes, start, end, v1, mu)
    else:
        wanted = _asked_for(direction, prograde, np.asarray(every.way) > 0)
    wanted = wanted & np.isfinite(v1[:, 0])
    if not wanted.any():
        raise OrDetError(
            "not-converged", "No transfer in that direction joins the positions in that time."
        )

    basis = fixes.basis if fixes.source else fixes.basis.take([start, end])
    candidates = []
    for k in np.flatnonzero(wanted):
        branch, transfer = take(every, k), Transfer(r1, r2, flight_s, v1[k], v2[k])
        propagator = Kepler.through(np.concatenate([r1, v1[k]]), fixes.t_s[start], mu)
        working = _in_universal_variables(fixes, transfer, int(branch.way), mu)
        label = _label(branch, prograde[k])
        candidates.append(
            Candidate(
                propagator,
                basis,
                label,
                fixes.source,
                approximate=fixes.approximate,
                working=working,
            )
        )
    if possible <= MOST_REVOLUTIONS:
        return Found(candidates)
    left_out = f"Transfers of more than {MOST_REVOLUTIONS} revolutions were left out"
    return Found(
        candidates, (Notice("search-incomplete", f"{left_out}; up to {possible} may fit."),)
    )


def solve(given: Given) -> Found:
    settings = given.settings
    join = partial(joining, direction=settings.direction, mu=given.track.mu, pair=settings.pair)
    each = from_each(given.fixes, join)
    return Found([one for found in each for one in found.candidates], each[0].warnings)
