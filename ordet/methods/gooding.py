"""Every orbit through three sight lines, with no first guess.

Gooding, "A new procedure for the solution of the classical problem of minimal orbit determination from three lines of
sight", Celestial Mechanics and Dynamical Astronomy 66 (1997): guess two ranges, join the two positions by Lambert's
problem, and correct the guess by the miss at the third time. Here it starts from a grid of guesses on every branch.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ordet.earth.constants import RADIUS_KM
from ordet.methods.base import Candidate, Found, Given, distinct
from ordet.methods.lambert import branch_label
from ordet.methods.sights import (
    FASTEST_KM_S,
    known_ranges,
    ranges_of,
    require_depth,
    settle,
    valleys,
)
from ordet.model.errors import Notice, OrDetError
from ordet.model.track import Track
from ordet.twobody.elements import periapsis_km
from ordet.twobody.kepler import carry, propagate
from ordet.twobody.lambert import Branch, branches, lambert_velocities
from ordet.twobody.vectors import TAU, Array, dot, norm, perpendiculars

MOST_REVOLUTIONS = 8
_GRID = np.linspace(np.log(150.0), np.log(8e5), 18)
_PAIRS = np.array(
    [(0, 2, 1), (0, 1, 2), (1, 2, 0)]
)  # the two rows that are joined, and the row that checks them
_LONG_ARC_S = (
    1500.0  # from here on a pair of positions may be 180° or 360° apart, where they fix no plane
)


@dataclass(frozen=True)
class _Problem:
    """A kind of guess is a pair of rows and a branch of Lambert's problem."""

    track: Track
    rows: Array  # (kinds, 3)
    branch: Branch

    @cached_property
    def _sky(self) -> tuple[Array, Array]:
        return perpendiculars(self.track.sight)

    def departure(self, x: Array, kind: Array) -> tuple[Array, Array, Array]:
        """The state at the first of the two joined rows, and its time."""
        track = self.track
        ranges = np.exp(x)
        ends = self.rows[kind, :2]
        r_km = track.site_km[ends] + ranges[..., None] * track.sight[ends]
        t_s = track.t_s[ends] - ranges * track.frame.slowness_s_km
        branch = Branch(*(np.asarray(part)[kind] for part in self.branch))
        v_km_s, _ = lambert_velocities(
            r_km[..., 0, :], r_km[..., 1, :], t_s[..., 1] - t_s[..., 0], track.mu, branch
        )
        return r_km[..., 0, :], v_km_s, t_s[..., 0]

    def miss(self, x: Array, kind: Array) -> Array:
        return self._miss(*self.departure(x, kind), kind)

    def first_miss(self, x: Array, kind: Array) -> Array:
        """NaN, and no work, for a guess that is too fast, or that swings round deep inside the Earth."""
        r_km, v_km_s, t_s = self.departure(x, kind)
        direct = (self.rows[:, 2] == 1) & (self.branch.revolutions == 0) & (self.branch.way > 0)
        lowest = np.where(direct, 0.0, 0.25 * RADIUS_KM)[kind]
        good = np.flatnonzero(
            (periapsis_km(r_km, v_km_s, self.track.mu) > lowest) & (norm(v_km_s) < 2 * FASTEST_KM_S)
        )
        misses = np.full(x.shape, np.nan)
        misses[good] = self._miss(r_km[good], v_km_s[good], t_s[good], kind[good])
        return misses

    def _miss(self, r_km: Array, v_km_s: Array, t_s: Array, kind: Array) -> Array:
        track = self.track
        check = self.rows[kind, 2]
        r_km, v_km_s = propagate(r_km, v_km_s, track.t_s[check] - t_s, track.mu)
        line = r_km - track.site_km[check]
        if track.frame.light_time:
            slow = v_km_s * track.frame.slowness_s_km
            line = line - norm(line - norm(line)[..., None] * slow)[..., None] * slow
        east, north = self._sky
        stretch = 2 / (norm(line) + dot(line, track.sight[check]))
        return np.stack(
            [dot(line, east[check]) * stretch, dot(line, north[check]) * stretch], axis=-1
        )


def _revolutions(span_s: float, mu: float) -> int:
    """The most that an orbit which clears the surface makes in that time."""
    return int(span_s / (TAU * np.sqrt(RADIUS_KM**3 / mu)))


def _problem(track: Track) -> _Problem:
    rows, parts = [], []
    for pair in _PAIRS[: 3 if track.span_s > _LONG_ARC_S else 1]:
        span_s = track.t_s[pair[1]] - track.t_s[pair[0]]
        if span_s > 0:
            parts.append(np.array(branches(min(_revolutions(span_s, track.mu), MOST_REVOLUTIONS))))
            rows += [pair] * parts[-1].shape[1]
    return _Problem(track, np.array(rows), Branch(*np.hstack(parts)))


def _guesses(problem: _Problem, known: Array) -> tuple[Array, Array]:
    """The grid's valleys, and the ranges that other methods have found, on every branch."""
    x, kind = valleys(problem.first_miss, _GRID, len(problem.rows))
    seeds = np.log(known)[:, problem.rows[:, :2]].reshape(-1, 2)
    return np.vstack([x, seeds]), np.append(kind, np.arange(len(seeds)) % len(problem.rows))


def solve(given: Given) -> Found:
    track = given.track
    require_depth(track)
    problem = _problem(track)
    x, kind = _guesses(problem, known_ranges(given))
    roots, kinds, unsettled = settle(problem.miss, x, kind, given.tick, patience=11)
    r_km, v_km_s, t_s = problem.departure(roots, kinds)
    states = carry(np.hstack([r_km, v_km_s]), track.t_s[1] - t_s, track.mu)
    states = states[norm(states[:, 3:]) < FASTEST_KM_S]
    states = states[distinct(states)]
    ranges = ranges_of(track, states, np.full(len(states), track.t_s[1]))
    candidates = [
        Candidate(
            state,
            track.t_s[1],
            track,
            branch_label(
                carry(state, track.t_s[0] - track.t_s[1], track.mu), track.span_s, track.mu
            ),
            working={
                "guesses": len(x),
                "branches": len(problem.rows),
                "orbits": len(states),
                "ranges": seen,
            },
        )
        for state, seen in zip(states, ranges, strict=True)
    ]
    doubts = []
    if _revolutions(track.span_s, track.mu) > MOST_REVOLUTIONS:
        doubts.append(
            f"The rows span {track.span_s / 3600:.0f} h, and the search stops at {MOST_REVOLUTIONS} revolutions."
        )
    if unsettled and not candidates:
        doubts.append("Some of the search's guesses did not settle.")
    if not candidates:
        raise OrDetError(
            "search-incomplete" if doubts else "not-converged",
            " ".join(
                [
                    "The search found no orbit through the three sight lines.",
                    *doubts,
                    "Check the times, angles and site.",
                ]
            ),
        )
    return Found(
        candidates,
        tuple(
            Notice("search-incomplete", f"{doubt} An orbit may have been missed.")
            for doubt in doubts
        ),
    )
