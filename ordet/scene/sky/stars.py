"""Project the stars and the constellations' figures onto the screen."""

import json
import math
from functools import cache
from typing import NamedTuple

import numpy as np

from ordet.assets import RESOURCES
from ordet.scene.sky.projection import Projection
from ordet.twobody.vectors import Array, direction, norm, unit

# Proper motion and aberration are left out, and an arcminute would show in a narrower field.
_LEAST_REACH_RAD = math.radians(0.5)
_LEAST_FIGURE_RAD = math.radians(8)  # In a narrower field a figure is only a few stray lines.
_LIMIT_MAGNITUDE = 4.0  # This is the faintest star that is drawn at the next line's scale.
_LIMIT_SCALE = 100.0  # This is in pixels per radian.
_MAGNITUDES_A_DECADE = 2.0  # Zooming in ten times brings out stars that are this much fainter.


class Catalogue(NamedTuple):
    """The catalogue's directions are unit vectors on J2000 axes. Brighter stars come first."""

    stars: Array
    magnitudes: Array
    lines: Array  # The shape is (lines, 2 ends, 3).
    names: list[str]
    middles: Array  # Each constellation's name stands here.


class StarField(NamedTuple):
    pixels: Array
    brightness: Array  # This counts the magnitudes by which each star exceeds the faintest drawn.
    lines: Array  # The shape is (lines, 2 ends, 2).
    names: list[tuple[str, Array]]


def _directions(degrees: list[list[float]]) -> Array:
    return direction(*np.radians(degrees).T[:2])


@cache
def catalogue() -> Catalogue:
    data = json.loads((RESOURCES / "stars.json").read_text("utf-8"))
    names, figures = zip(*data["constellations"], strict=True)
    chains = [[_directions(chain) for chain in figure] for figure in figures]
    lines = [np.stack([chain[:-1], chain[1:]], axis=1) for figure in chains for chain in figure]
    return Catalogue(
        stars=_directions(data["stars"]),
        magnitudes=np.array(data["stars"])[:, 2],
        lines=np.concatenate(lines),
        names=list(names),
        middles=unit(np.array([np.concatenate(figure).mean(axis=0) for figure in chains])),
    )


def star_field(view: Projection, from_j2000: Array, zenith: Array | None) -> StarField:
    """Return what is in view. If there is a horizon, nothing below it is named."""
    known = catalogue()
    limit = _LIMIT_MAGNITUDE + _MAGNITUDES_A_DECADE * math.log10(view.scale / _LIMIT_SCALE)
    limit = min(limit, known.magnitudes[-1])
    stars, ends, middles = (
        view.pixels(vectors @ from_j2000.T) for vectors in (known.stars, known.lines, known.middles)
    )
    shown = view.shows(stars) & (known.magnitudes <= limit) & (view.reach_rad > _LEAST_REACH_RAD)
    has_figures = view.reach_rad > _LEAST_FIGURE_RAD
    lengths_px = norm(ends[:, 1] - ends[:, 0])
    # A line that passes behind the observer's head is stretched right across the view.
    is_ahead = (known.lines @ from_j2000.T @ view.axes[2]).min(axis=1) > -0.7
    joined = has_figures & is_ahead & view.shows(ends[:, 0], lengths_px)
    named = has_figures & view.shows(middles)
    if zenith is not None:
        named &= known.middles @ from_j2000.T @ zenith > 0
    names = [(known.names[k], middles[k]) for k in np.flatnonzero(named)]
    return StarField(stars[shown], limit - known.magnitudes[shown], ends[joined], names)
