"""Lambert's method: every orbit that joins two positions in their time of flight. Izzo (2015); Curtis, section 5.3."""

from typing import Any

import numpy as np

from ordet.methods.base import Candidate, Fixes, Found, Given
from ordet.model.errors import Notice, OrDetError, rows_named
from ordet.twobody.elements import conic_of
from ordet.twobody.kepler import propagate
from ordet.twobody.lambert import Branch, branches, lambert_velocities, most_revolutions
from ordet.twobody.vectors import TAU, Array, angle_between, cross, dot, norm, unit

MOST_REVOLUTIONS = 20


def _label(prograde: bool, revolutions: int) -> str:
    turns = f", {revolutions} revolution{'s' if revolutions > 1 else ''}" if revolutions else ""
    return ("prograde" if prograde else "retrograde") + turns


def branch_label(state: Array, span_s: float, mu: float) -> str:
    """The direction of an orbit, and the whole revolutions that it makes in that time."""
    alpha = max(float(2 / norm(state[:3]) - dot(state[3:], state[3:]) / mu), 0.0)
    return _label(
        bool(cross(state[:3], state[3:])[2] >= 0), int(np.sqrt(mu * alpha**3) * span_s / TAU)
    )


def _ends(fixes: Fixes) -> tuple[int, int]:
    """The outer positions, unless they are so nearly in line with the centre that another pair is better."""
    last = len(fixes.r_km) - 1
    directions = unit(fixes.r_km)
    pairs = [(0, last), (0, 1), (last - 1, last)]
    sines = [float(norm(cross(directions[i], directions[j]))) for i, j in pairs]
    if max(sines) < 1e-9:
        raise OrDetError(
            "singular-geometry",
            f"The positions of {rows_named(fixes.basis.numbers)} lie on one line through the centre, so every plane "
            "through that line holds a transfer. Add a position off the line.",
        )
    return pairs[0] if sines[0] > 0.1 * max(sines) else pairs[int(np.argmax(sines))]


def _working(
    ends_km: Array, flight_s: float, v1: Array, v2: Array, way: int, mu: float
) -> dict[str, Any]:
    """The transfer in the universal variables of the textbooks."""
    radius1, radius2 = norm(ends_km)
    short = float(angle_between(*ends_km))
    angle = short if way > 0 else TAU - short
    orbit = conic_of(ends_km[0], v1, mu)
    big_a = way * np.sqrt(2 * radius1 * radius2) * np.cos(short / 2)
    y = 2 * radius1 * radius2 * np.sin(short / 2) ** 2 / orbit.p_km
    chi = np.sqrt(mu) * flight_s * orbit.inverse_a + (
        dot(ends_km[1], v2) - dot(ends_km[0], v1)
    ) / np.sqrt(mu)
    terms = {
        "angle_rad": angle,
        "A": big_a,
        "z": orbit.inverse_a * chi**2,
        "y": y,
        "f": 1 - y / radius1,
    }
    return terms | {
        "g": big_a * np.sqrt(y / mu),
        "g_dot": 1 - y / radius2,
        "r": ends_km,
        "flight": flight_s,
        "v1": v1,
        "v2": v2,
    }


@np.errstate(all="ignore")
def _joining(fixes: Fixes, direction: str | None, mu: float) -> Found:
    i, j = _ends(fixes)
    ends_km = fixes.r_km[[i, j]]
    flight_s = float(fixes.t_s[j] - fixes.t_s[i])
    possible = most_revolutions(ends_km[0], ends_km[1], flight_s, mu)
    every = branches(min(possible, MOST_REVOLUTIONS))
    v1, v2 = lambert_velocities(ends_km[0], ends_km[1], flight_s, mu, every)
    way = np.asarray(every.way)
    prograde = cross(ends_km[0], v1)[:, 2] >= 0
    wanted = np.isfinite(v1[:, 0])
    if len(fixes.r_km) == 3:  # the position that was not joined picks the branch
        other = 3 - i - j
        miss = norm(
            propagate(ends_km[0], v1, fixes.t_s[other] - fixes.t_s[i], mu)[0] - fixes.r_km[other]
        )
        wanted &= miss == np.fmin.reduce(miss)
    elif direction:
        wanted &= {
            "prograde": prograde,
            "retrograde": ~prograde,
            "short": way > 0,
            "long": way < 0,
        }[direction]
    if not wanted.any():
        raise OrDetError(
            "not-converged", "No transfer in that direction joins the positions in that time."
        )
    basis = fixes.basis if fixes.source else fixes.basis.take([i, j])
    candidates = []
    for k in np.flatnonzero(wanted):
        branch = Branch(*(int(np.asarray(part)[k]) for part in every))
        label = f"{_label(prograde[k], int(branch.revolutions))}, {'short' if branch.way > 0 else 'long'} way"
        label += f", {'left' if branch.side < 0 else 'right'} branch" if branch.revolutions else ""
        working = _working(ends_km, flight_s, v1[k], v2[k], int(branch.way), mu) | {"fixes": fixes}
        state = np.concatenate([ends_km[0], v1[k]])
        candidates.append(
            Candidate(state, fixes.t_s[i], basis, label, fixes.source, working=working)
        )
    left_out = f"Transfers of more than {MOST_REVOLUTIONS} revolutions were left out; up to {possible} may fit."
    return Found(
        candidates, (Notice("search-incomplete", left_out),) if possible > MOST_REVOLUTIONS else ()
    )


def solve(given: Given) -> Found:
    return given.for_each_fixes(
        lambda fixes: _joining(fixes, given.settings.direction, given.track.mu)
    )
