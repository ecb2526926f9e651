"""Find the grid lines that cross the view, at round values that follow the zoom."""

import math
from typing import NamedTuple

import numpy as np

from ordet.measurements.kinds.angles import ARCSEC_RAD
from ordet.scene.sky.chart import Grid
from ordet.scene.sky.horizon import COMPASS
from ordet.scene.sky.projection import Projection
from ordet.scene.sky.sexagesimal import DEGREES, HOURS, in_parts
from ordet.scene.sky.strokes import chords_of, polylines
from ordet.twobody.vectors import Array, direction, norm

_POINTS = 121  # With this many points in a line, a whole circle has a corner every 3°.
_POINTS_BETWEEN_SPOTS = 15
_EDGE_PX = 2.0  # A label stands this far inside the edge that its line crosses.
_SIXTIETHS = (1, 2, 5, 10, 15, 30)
_UP_TO_A_UNIT = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, *_SIXTIETHS, *(60 * n for n in _SIXTIETHS))


class _Notation(NamedTuple):
    """A notation writes angles in degrees or in hours. Its steps are seconds of arc or of time."""

    second_rad: float
    steps: tuple[float, ...]
    marks: tuple[str, ...]

    def step_for(self, least_rad: float) -> float:
        wide_enough = (step for step in self.steps if step * self.second_rad >= least_rad)
        return next(wide_enough, self.steps[-1])

    def words(self, seconds: float, step: float) -> str:
        parts = 1 if step >= 3600 else 2 if step >= 60 else 3
        decimals = max(0, -math.floor(math.log10(step)))
        return in_parts(seconds / 3600, self.marks, parts, decimals).replace("-", "−")


_ARC = _Notation(ARCSEC_RAD, (*_UP_TO_A_UNIT, *(3600 * n for n in _SIXTIETHS)), DEGREES)
_TIME = _Notation(15 * ARCSEC_RAD, (0.002, 0.005, *_UP_TO_A_UNIT, 3600, 7200), HOURS)
_BEARINGS = {f"{45 * k}°": f"{45 * k}° {name}" for k, name in enumerate(COMPASS)}


class GridLine(NamedTuple):
    label: str
    pieces: list[Array]  # Each has the shape (points, 2).
    spots: Array  # The label may stand at any of these pixels, of which the best is first.


def _multiples(low_rad: float, high_rad: float, step_rad: float) -> Array:
    return np.arange(math.ceil(low_rad / step_rad), math.floor(high_rad / step_rad) + 1)


def _edge_crossings(pixels: Array, view: Projection) -> Array:
    inside = view.shows(pixels, -_EDGE_PX)
    chord = np.flatnonzero(inside[:-1] != inside[1:])
    inner = pixels[np.where(inside[chord], chord, chord + 1)]
    outward = pixels[np.where(inside[chord], chord + 1, chord)] - inner
    edge = view.centre + np.copysign(view.centre - _EDGE_PX, outward)
    share = np.fmin.reduce(np.abs((edge - inner) / outward), axis=1)
    return inner + share[:, None] * outward


def _lines(directions: Array, labels: list[str], view: Projection, side: Array) -> list[GridLine]:
    """Return the lines in view, each labelled at the edge that is farthest towards `side`."""
    every = view.pixels(directions)
    chords = chords_of(every, view)
    drawn = chords.near & (chords.lengths_px < view.diagonal)  # Longer chords pass behind.
    lines = []
    for label, pixels, joined in zip(labels, every, drawn, strict=True):
        if not view.shows(pixels).any():
            continue
        spots = _edge_crossings(pixels, view)
        spots = spots[np.argsort(-spots @ side)]
        if not len(spots):  # The whole circle is in view, so it is labelled near the centre.
            nearest_first = np.argsort(norm(pixels - view.centre).round(3), kind="stable")
            spots = pixels[nearest_first[::_POINTS_BETWEEN_SPOTS]]
        lines.append(GridLine(label, polylines(pixels, joined), spots))
    return lines


def _lon_reach_rad(view: Projection) -> float:
    """Return how far the view reaches in longitude to either side."""
    if abs(view.lat_rad) + view.reach_rad >= math.pi / 2:
        return math.pi
    return math.asin(math.sin(view.reach_rad) / math.cos(view.lat_rad))


def _lat_range_rad(view: Projection) -> tuple[float, float]:
    low, high = view.lat_rad - view.reach_rad, view.lat_rad + view.reach_rad
    return max(low, -math.pi / 2), min(high, math.pi / 2)


def _parallels(view: Projection, spacing_px: float) -> list[GridLine]:
    step = _ARC.step_for(spacing_px / view.scale)
    seconds = step * _multiples(*_lat_range_rad(view), step * ARCSEC_RAD)
    seconds = seconds[np.abs(seconds) < 90 * 3600]
    lon_rad = view.lon_rad + _lon_reach_rad(view) * np.linspace(-1, 1, _POINTS)
    directions = direction(*np.meshgrid(lon_rad, seconds * ARCSEC_RAD))
    labels = [("+" if one > 0 else "") + _ARC.words(one, step) for one in seconds]
    return _lines(directions, labels, view, side=np.array([-1.0, 0.0]))


def _meridians(view: Projection, grid: Grid, spacing_px: float) -> list[GridLine]:
    on_horizon = grid is Grid.HORIZON
    notation = _ARC if on_horizon else _TIME
    # Meridians meet at a pole, so near one they are spaced for half way to the corner.
    closing = max(math.cos(view.lat_rad), math.sin(view.reach_rad / 2))
    step = notation.step_for(spacing_px / (view.scale * closing))
    step_rad, reach_rad = step * notation.second_rad, _lon_reach_rad(view)
    # Azimuth runs clockwise from north, and the chart's longitude anticlockwise from south.
    middle_rad = math.pi - view.lon_rad if on_horizon else view.lon_rad
    counts = _multiples(middle_rad - reach_rad, middle_rad + reach_rad, step_rad)
    counts = np.unique(counts % round(math.tau / step_rad))
    lon_rad = math.pi - counts * step_rad if on_horizon else counts * step_rad
    lat_rad = np.linspace(*_lat_range_rad(view), _POINTS)
    directions = direction(*np.meshgrid(lon_rad, lat_rad, indexing="ij"))
    labels = [notation.words(count * step, step) for count in counts]
    if on_horizon:  # The bearings stand in for the compass when the horizon is out of view.
        labels = [_BEARINGS.get(label, label) for label in labels]
    return _lines(directions, labels, view, side=np.array([0.0, 1.0]))


@np.errstate(all="ignore")
def grid_lines(view: Projection, grid: Grid, spacing_px: float) -> list[GridLine]:
    """Return lines at least `spacing_px` apart at the view's centre, and at most 30° apart."""
    return _parallels(view, spacing_px) + _meridians(view, grid, spacing_px)
