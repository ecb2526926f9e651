"""Curves as straight pieces in the picture, all in one batch, for any painter."""

from typing import NamedTuple

import numpy as np

from ordet.scene.globe import Globe
from ordet.scene.lens import Lens
from ordet.scene.things import Curve
from ordet.twobody.vectors import Array, dot, norm

_DASHES = 72  # the dashes on a whole curve
_GHOST_WIDTH = 0.75  # times the curve's own
# A line swells as it comes near, though by less than a real tube would, and only so far.
_THINNEST = 0.7
_THICKEST = 1.6


class Strokes(NamedTuple):
    """The curves' straight segments. The first axis is the segment, and any second is its end."""

    curve: Array  # the index of the curve that it belongs to
    hidden: Array  # whether the body hides it, for painters with no depth buffer
    through: Array  # whether it shows through the body, faintly
    ends_px: Array
    depth: Array  # as a depth buffer has it
    normal: Array  # across the line; where two pieces meet they share it, and so leave no gap
    width_px: Array


def swelling(nearness: Array) -> Array:
    return np.clip(np.sqrt(np.maximum(nearness, 0)), _THINNEST, _THICKEST)


def _pieces(curve: Curve) -> Array:
    pieces = np.stack([curve.points[:-1], curve.points[1:]], axis=1)
    if curve.style.dashed:
        pieces = pieces[np.arange(len(pieces)) * 2 * _DASHES // len(pieces) % 3 != 2]
    return pieces[np.isfinite(pieces[:, 0, 0] + pieces[:, 1, 0])]


def _within(view: Array, walls: Array) -> tuple[Array, Array]:
    """Return the shares at which each segment enters and leaves the picture (Liang-Barsky)."""
    inside = view @ walls[:, :3].T + walls[:, 3]
    start, end = inside[:, 0], inside[:, 1]
    crossing = start / (start - end)
    enters = np.where(start < 0, np.where(end < 0, np.inf, crossing), 0.0).max(axis=1)
    leaves = np.where(end < 0, crossing, 1.0).min(axis=1)
    return enters, leaves


def _normals(ends_px: Array, curve: Array) -> Array:
    along = ends_px[:, 1] - ends_px[:, 0]
    own = along[:, ::-1] * [-1, 1] / np.maximum(norm(along), 1e-9)[:, None]
    meets = (curve[1:] == curve[:-1]) & (norm(ends_px[1:, 0] - ends_px[:-1, 1]) < 1e-3)
    meets &= dot(own[1:], own[:-1]) > 0.5  # a sharp turn would pinch the line
    shared = (own[1:] + own[:-1])[meets]
    normals = np.stack([own, own], axis=1)
    normals[:-1, 1][meets] = normals[1:, 0][meets] = shared / norm(shared)[:, None]
    return normals


@np.errstate(all="ignore")
def strokes_of(curves: list[Curve], lens: Lens, globe: Globe | None, scale: float) -> Strokes:
    each = [_pieces(curve) for curve in curves]
    number = np.repeat(np.arange(len(curves)), [len(pieces) for pieces in each])
    pieces_km = np.concatenate([np.empty((0, 2, 3)), *each])
    view = lens.view(pieces_km)

    enters, leaves = _within(view, lens.walls())
    seen = (enters < leaves) & np.isfinite(view).all(axis=(1, 2))
    number, view, shares = number[seen], view[seen], np.stack([enters, leaves], axis=1)[seen]
    view = view[:, :1] + shares[..., None] * (view[:, 1:] - view[:, :1])

    ends_px = lens.pixels(view)
    normal = _normals(ends_px, number)
    styles = [curve.style for curve in curves]
    swell = np.ones(2) if lens.pose.horizon else swelling(lens.nearness(view))
    width_px = scale * np.array([style.width for style in styles])[number, None] * swell

    hidden = ghost = np.zeros(len(number), dtype=bool)
    if globe and not lens.pose.horizon:
        middles_km = pieces_km[seen].mean(axis=1)
        hidden = globe.hides(middles_km, lens.far_eye_km)
        ghost = np.array([style.ghostly for style in styles], bool)[number] & globe.holds(
            middles_km
        )
    through = ghost | np.array([style.shows_through for style in styles], bool)[number]
    width_px[ghost] *= _GHOST_WIDTH
    return Strokes(number, hidden, through, ends_px, lens.buffer_depth(view), normal, width_px)
