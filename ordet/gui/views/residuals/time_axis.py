"""Where rows stand along a plot's time axis, which is broken between passes."""

from typing import NamedTuple

import numpy as np

from ordet.measurements.track import Track
from ordet.twobody.vectors import Array

_UNITS_S = {"Days": 86400, "Hours": 3600, "Minutes": 60, "Seconds": 1}
_FEWEST_UNITS = 3  # that an axis spans
_NARROWEST = 0.6  # a pass's room, as a share of the longest's, so that its label fits
_GAP = 0.15  # between passes, as a share of the longest
_TICKS = 24  # about as many as the whole axis has room for
# The most passes whose labels have room for a number and a date, and for a date alone.
_MOST_NAMED = 4
_MOST_DATED = 7
_MOST_NUMBERED = 30


class Tick(NamedTuple):
    x: float
    text: str


class TimeAxis(NamedTuple):
    x: Array  # of each row
    title: str
    ticks: tuple[Tick, ...] = ()  # none where the axis is unbroken, and x itself is the reading
    passes: tuple[Tick, ...] = ()
    breaks: tuple[float, ...] = ()


def _unit_for(span_s: float) -> str:
    spanned = (unit for unit, size_s in _UNITS_S.items() if span_s >= _FEWEST_UNITS * size_s)
    return next(spanned, "Seconds")


def _round_step(least: float) -> float:
    decade = 10 ** np.floor(np.log10(least))
    return float(next(size * decade for size in (1, 2, 5, 10) if size * decade >= least))


def _pass_label(track: Track, k: int) -> str:
    count, frame = len(track.passes), track.frame
    if count > _MOST_DATED:
        return str(k + 1) if k % (1 + count // _MOST_NUMBERED) == 0 else ""
    start_s = float(track.t_s[track.passes[k][0]])
    when = f"t = {(frame.epoch_t_s or 0.0) + start_s:,.0f} s"
    if frame.epoch:
        when = frame.epoch.plus(start_s).plain(0)[len("2000-") : len("2000-01-01 12:00")]
    if frame.epoch and track.regime.observers_in_orbit:
        return frame.epoch.plus(start_s).iso()[: len("2000-01-01")]
    return f"Pass {k + 1}: {when}" if count <= _MOST_NAMED else when


def _broken(track: Track) -> TimeAxis:
    """Return an axis on which all passes have one scale, and each counts from its first row."""
    longest_s = max(float(np.ptp(track.t_s[rows])) for rows in track.passes)
    unit = _unit_for(longest_s)
    longest = longest_s / _UNITS_S[unit] or 1.0
    step = _round_step(longest * len(track.passes) / _TICKS)
    x = np.empty(len(track))
    ticks, labels, breaks = [], [], []
    left = 0.0
    for k, rows in enumerate(track.passes):
        elapsed = (track.t_s[rows] - track.t_s[rows[0]]) / _UNITS_S[unit]
        room = max(elapsed[-1], _NARROWEST * longest)
        start = left + (room - elapsed[-1]) / 2
        x[rows] = start + elapsed
        readings = step * np.arange(1 + elapsed[-1] // step)
        ticks += [Tick(start + reading, f"{reading:g}") for reading in readings]
        labels.append(Tick(left + room / 2, _pass_label(track, k)))
        breaks.append(left + room + _GAP * longest / 2)
        left += room + _GAP * longest
    title = f"{unit} into each {track.regime.words.one_pass}"
    return TimeAxis(x, title, tuple(ticks), tuple(labels), tuple(breaks[:-1]))


def time_axis(track: Track, evenly_spaced: bool) -> TimeAxis:
    if evenly_spaced or not track.timed:
        return TimeAxis(np.arange(1.0, len(track) + 1), "Rows, in time order")
    if len(track.passes) > 1:
        return _broken(track)
    unit = _unit_for(track.span_s)
    return TimeAxis(track.t_s / _UNITS_S[unit], f"{unit} from the epoch")
