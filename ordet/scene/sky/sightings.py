"""Collect the rows that have a line of sight, including those left out of the solution."""

from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ordet.adapter.prepare.selection import Numbered, filtered
from ordet.adapter.prepare.track import prepare
from ordet.adapter.solution import Comparison, Solution
from ordet.measurements.noise import KIND
from ordet.measurements.observations import Observations
from ordet.measurements.track import Track
from ordet.model.errors import OrDetError
from ordet.model.settings import Settings
from ordet.scene.columns import triple_of
from ordet.scene.sky.row_frames import frame_name
from ordet.twobody.vectors import Array


class Use(IntEnum):
    USED = 0
    REJECTED = 1  # The fit rejected the row as an outlier.
    UNTICKED = 2
    ONE_OF_THREE = 3  # The three-row methods use the row, out of more than three.


class Sightings(NamedTuple):
    track: Track
    use: Array
    frame_name: str  # This names the frame of the first row's RA and Dec.

    def index_of(self, number: int | None) -> int | None:
        found = np.flatnonzero(self.track.row == number)
        return int(found[0]) if len(found) else None


def _track_of(rows: Numbered, settings: Settings) -> Track | None:
    """Prepare the rows, ticked or not. Return None if they lack a time or a site, for example."""
    numbers = tuple(number for number, _ in rows)
    observations = Observations(tuple(row for _, row in rows), numbers=numbers)
    # The user's triple and pair may be among other rows, and would then be refused.
    settings = replace(settings, rows=numbers, triple=None, pair=None)
    try:
        return prepare(observations, settings).track if rows else None
    except OrDetError:
        return None


def _unticked(comparison: Comparison) -> Track | None:
    observations, track = comparison.observations, comparison.track
    if len(observations.rows) == len(track):
        return None
    solved = set(track.numbers)
    rows = filtered(observations, comparison.settings)
    name = next(row.object for number, row in rows if number in solved)
    others = [(number, row) for number, row in rows if number not in solved and row.object == name]
    timed = [(number, row) for number, row in others if row.time or row.t_s is not None]
    body = track.regime.name if track.regime.observers_in_orbit else comparison.settings.body
    return _track_of(timed, replace(comparison.settings, model=track.frame.model, body=body))


def _joined(track: Track, other: Track) -> Track:
    """Join the tracks, with times counted from the epoch of the first."""
    ours, theirs = track.frame, other.frame
    if ours.epoch and theirs.epoch:
        later_s = theirs.epoch.since(ours.epoch)
    else:
        later_s = (theirs.epoch_t_s or 0.0) - (ours.epoch_t_s or 0.0)
    return track.joined(replace(other, t_s=other.t_s + later_s))


def _with_angles(
    track: Track, use: Array, observations: Observations, settings: Settings
) -> Sightings | None:
    seen = track.has["angles"]
    if not seen.any():
        return None
    track = track if seen.all() else track.take(seen)
    first = int(track.row[0])
    place = observations.numbers.index(first) if observations.numbers else first - 1
    return Sightings(track, use[seen], frame_name(observations.rows[place], settings, track))


def solved_sightings(comparison: Comparison, chosen: Solution | None) -> Sightings | None:
    track = comparison.track
    use = np.full(len(track), Use.USED)
    use[np.isin(track.row, triple_of(comparison, chosen.orbit if chosen else 1))] = Use.ONE_OF_THREE
    if chosen and chosen.fit:
        use[~chosen.kept[:, KIND["angles"]]] = Use.REJECTED
    if unticked := _unticked(comparison):
        track = _joined(track, unticked)
        use = np.append(use, np.full(len(unticked), Use.UNTICKED))
    return _with_angles(track, use, comparison.observations, comparison.settings)


def unsolved_sightings(observations: Observations, settings: Settings) -> Sightings | None:
    """Return the sightings of rows that gave no comparison, as when none is ticked."""
    rows = observations.numbered()
    track = _track_of(rows, settings)
    if track is None:
        return None
    ticked = np.isin(track.row, [number for number, row in rows if row.used])
    use = np.where(ticked, Use.USED, Use.UNTICKED)
    return _with_angles(track, use, observations, settings)
