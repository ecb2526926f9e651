"""Gooding's method: every orbit through three lines of sight, with no first guess.

Gooding, "A new procedure for the solution of the classical problem of minimal orbit determination
from three lines of sight", Celestial Mechanics and Dynamical Astronomy 66 (1997).

1. Guess the ranges of two rows.
2. Join the two positions by Lambert's problem.
3. Propagate that orbit to the other row's time, and find its residual from that line of sight.
4. Correct the guess by Newton-Raphson until the residual vanishes.

The paper starts from one guess. Here it is a grid of them, on every branch of Lambert's problem.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ordet.measurements.track import Track
from ordet.methods.base import Candidate, Found, Given
from ordet.methods.common.descent import Guesses, descend, valleys
from ordet.methods.common.search import different_orbits, gauss_guesses
from ordet.methods.common.sights import require_depth
from ordet.model.errors import Notice, OrDetError
from ordet.twobody.elements import periapsis_km
from ordet.twobody.kepler import propagate
from ordet.twobody.lambert import Branch, branches, lambert_velocities
from ordet.twobody.maths.arrays import take
from ordet.twobody.vectors import Array, dot, norm, perpendiculars

MOST_REVOLUTIONS = 8  # half a day of a low orbit; each one more adds four branches
_GRID = 18  # ranges 1.7 times apart
_PATIENCE = 11  # rounds; more found no further orbit in the simulated cases
_LONG_ARC_S = 1500.0  # from here on two positions may be 180° or 360° apart, and fix no plane
_DEEPEST_SWING = 0.25  # a share of the lowest orbit: a guess with a deeper perigee is dropped
_FASTEST_GUESS = 2  # times the limit, since a guess may yet slow down


class Pairing(NamedTuple):
    joined: tuple[int, int]
    check: int


_OUTER = Pairing(joined=(0, 2), check=1)
_INNER = Pairing(joined=(0, 1), check=2), Pairing(joined=(1, 2), check=0)


class Departure(NamedTuple):
    """The state at the first of the two joined rows."""

    r_km: Array
    v_km_s: Array
    t_s: Array


class Working(NamedTuple):
    branches: int
    guesses: int
    orbits: int
    ranges_km: Array


@dataclass(frozen=True)
class Problem:
    """The search's equations. A kind of guess is a pairing of rows with a Lambert branch."""

    track: Track
    joined: Array
    check: Array
    branch: Branch

    def departure(self, log_ranges: Array, kind: Array) -> Departure:
        """Place two positions at the guessed ranges, and solve Lambert's problem (steps 1, 2)."""
        track, rows, ranges_km = self.track, self.joined[kind], np.exp(log_ranges)
        r_km, t_s = track.positions_at(ranges_km, rows), track.times_at(ranges_km, rows)
        start_km, end_km, flight_s = r_km[..., 0, :], r_km[..., 1, :], t_s[..., 1] - t_s[..., 0]
        v_km_s, _ = lambert_velocities(
            start_km, end_km, flight_s, track.mu, take(self.branch, kind)
        )
        return Departure(start_km, v_km_s, t_s[..., 0])

    def miss_of(self, departure: Departure, kind: Array) -> Array:
        """Return the residual (step 3), stereographically, so the opposite direction is no root."""
        track, row = self.track, self.check[kind]
        r_km, v_km_s, t_s = departure
        line = track.view_of(*propagate(r_km, v_km_s, track.t_s[row] - t_s, track.mu), row).line_km
        east, north = self._sky_axes
        stretch = 2 / (norm(line) + dot(line, track.line_of_sight[row]))
        return np.stack([dot(line, east[row]) * stretch, dot(line, north[row]) * stretch], axis=-1)

    def miss(self, log_ranges: Array, kind: Array) -> Array:
        return self.miss_of(self.departure(log_ranges, kind), kind)

    def grid_miss(self, log_ranges: Array, kind: Array) -> Array:
        """Return the residuals, or NaN for a guess that is too fast or dips deep into the body."""
        limits, departure = self.track.regime.limits, self.departure(log_ranges, kind)
        # A direct transfer need not pass its perigee, so it may be any arc, a ballistic one too.
        outer = self.check == _OUTER.check
        direct = outer & (self.branch.revolutions == 0) & (self.branch.way > 0)
        deepest_km = np.where(direct, 0.0, _DEEPEST_SWING * limits.lowest_orbit_km)[kind]
        possible = periapsis_km(departure.r_km, departure.v_km_s, self.track.mu) > deepest_km
        possible &= limits.allow_speed(departure.v_km_s / _FASTEST_GUESS)
        misses = np.full(log_ranges.shape, np.nan)
        misses[possible] = self.miss_of(take(departure, possible), kind[possible])
        return misses

    @cached_property
    def _sky_axes(self) -> tuple[Array, Array]:
        return perpendiculars(self.track.line_of_sight)


def problem_of(track: Track) -> Problem:
    pairings, parts = [], []
    for pairing in (_OUTER, *_INNER) if track.span_s > _LONG_ARC_S else (_OUTER,):
        start_s, end_s = track.t_s[list(pairing.joined)]
        most = min(track.regime.most_revolutions(end_s - start_s), MOST_REVOLUTIONS)
        parts.append(np.array(branches(most)))
        pairings += [pairing] * parts[-1].shape[1]
    joined, check = map(np.array, zip(*pairings, strict=True))
    return Problem(track, joined, check, Branch(*np.hstack(parts)))


def first_guesses(problem: Problem) -> Guesses:
    """Return the grid's local minima and the ranges of Gauss's series, on every branch."""
    track, kinds = problem.track, len(problem.check)
    log_ranges = gauss_guesses(track)[:, problem.joined].reshape(-1, 2)
    from_gauss = Guesses(log_ranges, kind=np.arange(len(log_ranges)) % kinds)
    from_grid = valleys(problem.grid_miss, track.regime.limits.guesses_km(_GRID), kinds)
    return from_grid.joined(from_gauss)


def _doubts(track: Track, left_unsettled: bool) -> list[str]:
    doubts = []
    if track.regime.most_revolutions(track.span_s) > MOST_REVOLUTIONS:
        doubts.append(
            f"The rows span {track.span_s / 3600:.0f} h, and the search stops at "
            f"{MOST_REVOLUTIONS} revolutions."
        )
    if left_unsettled:
        doubts.append("Some of the search's guesses did not settle.")
    return doubts


def solve(given: Given) -> Found:
    track = given.track
    require_depth(track)
    problem = problem_of(track)
    guesses = first_guesses(problem)
    roots = descend(problem.miss, guesses, track.regime.limits, _PATIENCE, given.job.tick)  # step 4
    orbits = different_orbits(track, *problem.departure(*roots.found))

    doubts = _doubts(track, roots.unsettled and not orbits)
    if not orbits:
        words = ["The search found no orbit through the three lines of sight.", *doubts]
        code = "search-incomplete" if doubts else "not-converged"
        raise OrDetError(code, " ".join([*words, "Check the times, angles and site."]))
    candidates = []
    for propagator, ranges_km, label in orbits:
        working = Working(len(problem.check), len(guesses.kind), len(orbits), ranges_km)
        candidates.append(Candidate(propagator, track, label, working=working))
    missed = (
        Notice("search-incomplete", f"{one} An orbit may have been missed.") for one in doubts
    )
    return Found(candidates, tuple(missed))
