"""Turn paths into lines on the screen, as fine as the zoom needs, and dashed so that all show."""

from typing import NamedTuple

import numpy as np

from ordet.scene.sky.paths import Paths
from ordet.scene.sky.projection import Projection
from ordet.twobody.vectors import Array, norm

_LONGEST_CHORD_PX = 32.0  # A piece of path this short looks straight.
_PIECES = 8  # A longer chord is cut into this many pieces.
_MOST_ROUNDS = 9  # 8⁹ pieces take a chord across the whole sky down to milliarcseconds.
_DASH_STEP_PX = 1.5  # The ends of a dash are placed this finely.


class Stroke(NamedTuple):
    """A stroke is one column's path on the screen."""

    lines: list[Array]  # Each has the shape (points, 2).
    dashes: Array  # The shape is (dashes, 2 ends, 2). A lone path has no dashes.


def runs(drawn: Array) -> Array:
    """Return the first index, and the one past the last, of each run of true values."""
    padded = np.concatenate([[False], drawn, [False]])
    return np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2)


def polylines(pixels: Array, drawn: Array) -> list[Array]:
    """Split the pixels into polylines. `drawn` says whether each is joined to the next."""
    return [pixels[first : last + 1] for first, last in runs(drawn)]


class _Chords(NamedTuple):
    lengths_px: Array
    near: Array  # This says whether the curve between the chord's ends may cross the view.


def chords_of(pixels: Array, view: Projection) -> _Chords:
    starts, ends = pixels[..., :-1, :], pixels[..., 1:, :]
    lengths_px = norm(ends - starts)
    return _Chords(lengths_px, view.shows(starts, lengths_px) & view.shows(ends, lengths_px))


def _dashes(line: Array, turn: int, turns: int, dash_px: float) -> Array:
    """Return one column's dashes. The screen is cut into stripes, which the columns take in turn.

    So paths that coincide share the line evenly, even if their objects pass at different times.
    """
    steps = line[1:] - line[:-1]
    along_px = np.concatenate([[0.0], np.cumsum(norm(steps))])
    marks_px = np.arange(0.0, along_px[-1], _DASH_STEP_PX)
    x, y = np.interp(marks_px, along_px, line[:, 0]), np.interp(marks_px, along_px, line[:, 1])
    runs_level = np.abs(x[1:] - x[:-1]) > np.abs(y[1:] - y[:-1])
    stripe = np.where(runs_level, x[:-1], y[:-1]) // dash_px
    ends = runs(stripe % turns == turn)
    return np.stack([x[ends], y[ends]], axis=-1)


@np.errstate(all="ignore")
def lines_of(paths: Paths, view: Projection) -> list[list[Array]]:
    """Return the pieces of each path that are in view."""
    place = np.arange(len(paths.t_s), dtype=float)
    cuts = np.arange(1, _PIECES) / _PIECES
    for _ in range(_MOST_ROUNDS):
        pixels = view.pixels(paths.directions(place))
        chords = chords_of(pixels, view)
        wanted = chords.near & paths.drawn[:, place[:-1].astype(int)]
        too_long = wanted & (chords.lengths_px > _LONGEST_CHORD_PX)
        coarse = np.flatnonzero(too_long.any(axis=0))
        if not len(coarse):
            break
        starts, ends = place[coarse, None], place[coarse + 1, None]
        place = np.sort(np.append(place, starts + cuts * (ends - starts)))
    return list(map(polylines, pixels, wanted & ~too_long))


@np.errstate(all="ignore")
def strokes_of(paths: Paths, view: Projection, dash_px: float) -> list[Stroke]:
    strokes, turns = [], len(paths.drawn)
    for turn, lines in enumerate(lines_of(paths, view)):
        dashes = [_dashes(line, turn, turns, dash_px) for line in lines if turns > 1]
        strokes.append(Stroke(lines, np.concatenate([np.empty((0, 2, 2)), *dashes])))
    return strokes
