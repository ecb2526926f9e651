"""Check the rows that the user chose for the methods that take two or three observations."""

from dataclasses import replace

import numpy as np

from ordet.measurements.observations import Observations
from ordet.measurements.track import Track
from ordet.model.errors import BadInputError, Remedy, rows_named
from ordet.model.settings import Settings
from ordet.twobody.vectors import Array

AT_ONCE_DECIMALS = 6  # decimal places of a second


def unchosen(settings: Settings) -> Settings:
    """Return the settings without the user's choice of rows and of the source of positions."""
    return replace(settings, triple=None, pair=None, positions_from=None)


def index_of(numbers: tuple[int, ...], track: Track) -> Array:
    """Return the indices of the rows that have these numbers, in time order."""
    return np.flatnonzero(np.isin(track.row, numbers))


def _absent(numbers: tuple[int, ...], track: Track, observations: Observations) -> str:
    known = dict(observations.numbered())
    for number in numbers:
        if number not in known:
            return f"There is no row {number}. The rows are numbered from 1 to {max(known)}."
        if number not in track.row:
            return f"Row {number} is left out by the choice of rows, times or object."
    return ""


def _is_trilateration(rows: Track) -> bool:
    at_once = np.ptp(rows.t_s.round(AT_ONCE_DECIMALS)) == 0
    ranged = rows.has["range"] & rows.has["range_rate"]
    return bool(len(rows) == 3 and at_once and ranged.all())


def _lacking(rows: Track) -> str:
    """Say what the rows lack, unless all have a direction or all have a position."""
    has_sight, has_fix = rows.has["angles"], rows.has_fix
    if has_sight.all() or has_fix.all():
        return ""
    if (empty := ~has_sight & ~has_fix).any():
        return f"Row {rows.row[empty][0]} gives neither a direction nor a position."
    return (
        f"Row {rows.row[~has_fix][0]} gives only a direction, and row {rows.row[~has_sight][0]} "
        "only a position."
    )


def _at_one_time(rows: Track) -> str:
    same = np.flatnonzero(np.diff(rows.t_s) == 0)
    if not same.size:
        return ""
    return f"{rows_named(rows.numbers[same[0] : same[0] + 2]).capitalize()} have the same time."


def _fault(numbers: tuple[int, ...], track: Track, observations: Observations) -> str:
    if absent := _absent(numbers, track, observations):
        return absent
    rows = track.take(index_of(numbers, track))
    if len(rows) == 2 and not rows.timed:
        return f"{rows_named(numbers).capitalize()} have no times."
    return "" if _is_trilateration(rows) else _lacking(rows) or _at_one_time(rows)


def check_choice(settings: Settings, track: Track, observations: Observations) -> None:
    for name, numbers in (("triple", settings.triple), ("pair", settings.pair)):
        if numbers and (fault := _fault(numbers, track, observations)):
            raise BadInputError(f"{fault} Choose another {name}.", remedy=Remedy.by(name))
