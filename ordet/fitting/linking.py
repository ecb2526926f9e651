"""Grow a fit from one pass to all of them, finding the number of revolutions in each gap.

One pass leaves the period open. The orbits that it allows lie along a line (Milani's line of variations); those on it
that come by the next pass at the right time, one for each revolution count, are fitted to both.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ordet.fitting.blunders import score, without_blunders
from ordet.fitting.dynamics import energy_gradient
from ordet.fitting.solver import Fit, fit
from ordet.model.track import Track
from ordet.twobody.elements import inverse_axis
from ordet.twobody.vectors import TAU, Array, dot, norm

_PHASE_STEP_RAD = 0.08
_MOST_SAMPLES = 4000  # 50 revolution counts
_MOST_COUNTS = 8
_BEAM = 5
_ROWS_A_PASS = 24


def thinned(index: Array, most: int = _ROWS_A_PASS) -> Array:
    return (
        index
        if len(index) <= most
        else index[np.linspace(0, len(index) - 1, most).round().astype(int)]
    )


def _miss_rad(row: Track, r_km: Array) -> Array:
    """How far positions are from what one row saw, as an angle at the Earth's centre."""
    offset = r_km - row.fix_km[0]
    if np.isnan(row.fix_km[0, 0]):
        offset = r_km - row.site_km[0]
        offset = offset - np.maximum(dot(offset, row.sight[0]), 0)[:, None] * row.sight[0]
    return np.nan_to_num(norm(offset) / norm(r_km), nan=np.inf)


class _Line:
    """The line of variations of a fit, along which the phase at a later row runs through many revolutions."""

    def __init__(self, found: Fit, row: Track) -> None:
        self.model = found.model
        self.row = row
        self.mu = found.track.mu
        self.gap_s = abs(float(row.t_s[0]) - found.model.t0_s)
        lever = energy_gradient(found.x, self.mu) @ found.root[:6]
        self.direction = (
            found.root @ lever / (lever @ lever)
        )  # of the parameters, for a unit change of 1/a
        self.spread = np.sqrt(lever @ lever * found.inflation)

    def phase(self, alpha: Array) -> Array:
        return np.sqrt(self.mu * alpha**3) * self.gap_s

    def arrivals(self, x: Array, low_rad: float, high_rad: float) -> tuple[Array, Array, Array]:
        """From x, between two phases: the parameters that come by the row, their change of 1/a, and their miss."""
        phases = np.arange(low_rad, high_rad, _PHASE_STEP_RAD)
        shifts = np.cbrt((phases / self.gap_s) ** 2 / self.mu) - inverse_axis(
            x[:3], x[3:6], self.mu
        )
        xs = self.model.moved(x, shifts[:, None] * self.direction)
        miss = _miss_rad(self.row, self.model.states(xs, self.row.t_s)[:, 0, :3])
        padded = np.pad(miss, 1, constant_values=np.inf)
        dips = np.flatnonzero((miss < padded[:-2]) & (miss <= padded[2:]))
        return xs[dips], shifts[dips], miss[dips]


@np.errstate(all="ignore")
def _revolution_counts(found: Fit, row: Track) -> tuple[list[Array], bool]:
    """Parameters to start from, one for each count that can reach the row, and whether none was left out."""
    line = _Line(found, row)
    radius_km = found.track.frame.body.radius_km
    alpha = inverse_axis(found.x[:3], found.x[3:6], line.mu)
    highest = 1 / (radius_km or norm(found.x[:3]) / 2)
    slowest, likeliest, fastest = line.phase(
        np.clip(alpha + line.spread * np.array([-4, 0, 4]), 1e-3 * highest, highest)
    )
    if not fastest - slowest > 4 * _PHASE_STEP_RAD:
        return [found.x], True
    reach = 0.5 * _MOST_SAMPLES * _PHASE_STEP_RAD
    xs, shifts, miss = line.arrivals(
        found.x, max(slowest, likeliest - reach), min(fastest, likeliest + reach)
    )
    order = np.argsort((miss / _PHASE_STEP_RAD) ** 2 + (shifts / line.spread) ** 2)
    return list(xs[order[:_MOST_COUNTS]]) or [found.x], len(xs) <= _MOST_COUNTS


@np.errstate(all="ignore")
def _neighbours(best: Fit, line: _Line, tick: Callable[[], None]) -> list[Fit]:
    """Fits with a revolution more and one fewer in the gap, and so on from any that is better.

    Where the counts were too many to try, the best of those tried may only be close to the true one.
    """
    found: list[Fit] = []
    for _ in range(_MOST_COUNTS):
        phase = float(line.phase(inverse_axis(best.x[:3], best.x[3:6], line.mu)))
        for middle in (phase - TAU, phase + TAU) if phase > 2 * TAU else ():
            tick()
            xs, _, miss = line.arrivals(best.x, middle - 0.7 * np.pi, middle + 0.7 * np.pi)
            if len(xs) and (
                one := fit(
                    best.model,
                    best.track,
                    xs[np.argmin(miss)],
                    kept=best.kept,
                    belief=best.belief,
                    most=25,
                )
            ):
                found.append(one)
        if (better := min([best, *found], key=score)) is best:
            break
        best = better
    return found


def distinct(fits: list[Fit], most: int = _BEAM) -> list[Fit]:
    """The best fits that are different orbits, without those far worse than the best."""
    chosen: list[Fit] = []
    for one in sorted(fits, key=score):
        if chosen and (len(chosen) == most or score(one) > 4 * score(chosen[0]) + 50):
            break
        if not any(_same(one, other) for other in chosen):
            chosen.append(one)
    return chosen


def _same(one: Fit, other: Fit) -> bool:
    """Whether two fits are the same minimum: they agree at the rows that they share, or within the error bars."""
    _, mine, theirs = np.intersect1d(one.track.row, other.track.row, return_indices=True)
    if not mine.size:
        return False
    apart = one.states[mine] - other.states[theirs]
    if (
        max((norm(apart[:, k : k + 3]) / norm(one.states[mine, k : k + 3])).max() for k in (0, 3))
        < 1e-3
    ):
        return True
    comparable = type(one.model) is type(other.model) and one.model.t0_s == other.model.t0_s
    return comparable and bool(
        norm(np.linalg.lstsq(other.root, one.x - other.x)[0]) ** 2 < other.inflation
    )


def link(
    anchored: Fit, track: Track, passes: list[Array], tick: Callable[[], None]
) -> tuple[list[Fit], bool]:
    """Fits to a sample of every pass, from a fit to some, and whether every revolution count was tried."""

    def distance(index: Array) -> float:
        return float(np.abs(track.t_s[index] - anchored.model.t0_s).min())

    used = np.flatnonzero(np.isin(track.row, anchored.track.row))
    waiting = sorted(
        (thinned(index) for index in passes if not np.isin(index, used).any()), key=distance
    )
    beam = [anchored]
    complete = True
    added = 0
    while waiting:
        # Once the period is settled, passes at much the same distance come in together.
        count = (
            1
            if added < 2
            else sum(distance(index) <= 1.3 * distance(waiting[0]) for index in waiting)
        )
        middle = track.take([waiting[0][len(waiting[0]) // 2]])
        used = np.sort(np.concatenate([used, *waiting[:count]]))
        waiting = waiting[count:]
        added = added + 1
        grown, fits = track.take(used), []
        for found in beam:
            starts, all_tried = _revolution_counts(found, middle)
            complete &= all_tried
            kept = ~np.isin(grown.row, found.track.row[~found.kept])
            for x in starts:
                tick()
                fits.append(
                    fit(
                        replace(found.model, long_arc=True),
                        grown,
                        x,
                        kept=kept,
                        belief=found.belief,
                        most=25,
                    )
                )
        reached = sorted((one for one in fits if one is not None), key=score)
        if reached and added == 1 and not complete:
            reached = sorted(
                reached + _neighbours(reached[0], _Line(anchored, middle), tick), key=score
            )
        beam = distinct([without_blunders(one) for one in reached[:_BEAM]])
    return beam, complete
