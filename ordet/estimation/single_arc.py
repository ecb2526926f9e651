"""The single-arc fit: from a first orbit to the pass that it came from, by two-body motion."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ordet.earth.constants import DAY_S
from ordet.estimation.batch import Fit, fit
from ordet.estimation.cloud.normal_points import normal_points
from ordet.estimation.cloud.sampling import cloud_of_pass
from ordet.estimation.editing import without_outliers
from ordet.estimation.hypotheses import best_hypotheses
from ordet.measurements.track import Track, thinned
from ordet.model.propagator import STATE, Propagator, Tick
from ordet.propagation.kepler import Kepler
from ordet.twobody.lambert import lambert_velocities
from ordet.twobody.vectors import Array, angle_between

_ROWS_A_PASS = 60
_BETWEEN_NIGHTS_S = DAY_S / 3


class Start(NamedTuple):
    propagator: Propagator
    rows: Array  # the numbers of the rows that it came from


def single_arc_fits(starts: list[Start], track: Track, tick: Tick) -> list[Fit]:
    """Return the best fits to each pass. Only those to the same rows can be compared."""
    alike = dict[object, list[Fit]]()
    for start in starts:
        own = [index for index in track.passes if np.isin(track.row[index], start.rows).any()]
        rows = track.take(np.concatenate([thinned(index, _ROWS_A_PASS) for index in own]))
        t0_s = float(rows.t_s[rows.middle])
        two_body = Kepler.through(start.propagator.state_at(t0_s), t0_s, track.mu)
        if found := fit(two_body.changed(STATE, long_arc=len(own) > 1), rows, tick=tick):
            alike.setdefault(rows.numbers, []).append(without_outliers(found, tick=tick))
    return [one for fits in alike.values() for one in best_hypotheses(fits)]


def starts_from_fixes(track: Track) -> Iterator[Start]:
    """Yield Lambert's orbit through two measured positions of each pass, the longest pass first."""
    fixed = (index[track.has_fix[index]] for index in track.passes)
    for index in sorted((one for one in fixed if len(one) > 1), key=len, reverse=True):
        ends = index[[len(index) // 4, 3 * len(index) // 4]]
        (first_km, last_km), (first_s, last_s) = track.fix_km[ends], track.t_s[ends]
        v_km_s, _ = lambert_velocities(first_km, last_km, last_s - first_s, track.mu)
        yield Start(
            Kepler.through(np.append(first_km, v_km_s), first_s, track.mu), track.row[index]
        )


def starts_from_nights(track: Track, tick: Tick) -> Iterator[Start]:
    """Yield each night's likeliest orbit. The longest arcs come first: the object was near then."""
    sighted = np.flatnonzero(track.has["angles"])
    nights = np.split(sighted, 1 + np.flatnonzero(np.diff(track.t_s[sighted]) > _BETWEEN_NIGHTS_S))
    nights = [index for index in nights if len(set(track.t_s[index])) > 1]
    nights.sort(key=lambda index: -angle_between(*track.line_of_sight[index[[0, -1]]]))
    for index in nights:
        rows = normal_points(track.take(index).only("angles")).geometric()
        if cloud := cloud_of_pass(rows, track.regime.populations, [], tick):
            yield Start(cloud.propagator, track.row[index])
