"""Paint each observation as a marker of fixed size, with its number and its 1σ circle to scale."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter

from ordet.gui.parts import ink
from ordet.gui.views.sky.labels import Labels
from ordet.measurements.track import thinned
from ordet.scene.sky.contents import Sky
from ordet.scene.sky.projection import Projection
from ordet.scene.sky.sightings import Use
from ordet.twobody.vectors import Array, norm

_RADIUS_PX = 4.0
_CROWDED_RADIUS_PX = 2.2
_CROWD = 60  # With more markers in view, they are drawn small so that the paths show between them.
_MOST_MARKERS = 400  # Beyond this number, observations that are close together share a marker.
_MOST_CIRCLES = 60
_MOST_FILLED = 12  # More filled circles than this would merge into a blot.
_MOST_NUMBERS = 40
_LARGEST_CIRCLE = 5.0  # Qt draws a radius of more view diagonals than this slowly and wrongly.
_COLOURS = {
    Use.USED: ink.SIGHTING,
    Use.ONE_OF_THREE: ink.SIGHTING,
    Use.REJECTED: ink.REJECTED,
    Use.UNTICKED: ink.UNTICKED,
}


class Marker(NamedTuple):
    number: int
    spot: QPointF
    use: Use
    radius_px: float
    selected: bool
    rising: bool  # This is set if the neighbouring observations run up to the right.


def _one_a_cell(index: Array, pixels: Array, use: Array) -> Array:
    """Keep one marker of each use in each cell, so that no outlier is hidden among good rows."""
    cell_px = _CROWDED_RADIUS_PX
    while len(index) > _MOST_MARKERS:
        column, line = (pixels[index] // cell_px).astype(np.int64).T
        cells = (column * 2**24 + line) * len(Use) + use[index]
        index = np.sort(index[np.unique(cells, return_index=True)[1]])
        cell_px *= 1.5
    return index


def _rising(pixels: Array) -> Array:
    """Judge the slope by the nearer neighbour, since the other may belong to another pass."""
    steps = np.diff(pixels, axis=0, prepend=np.inf, append=np.inf)
    before, after = steps[:-1], steps[1:]
    right, down = np.where((norm(before) < norm(after))[:, None], before, after).T
    return (right > 0) != (down > 0)


def markers_of(sky: Sky, view: Projection, selected: int | None, weight: float) -> list[Marker]:
    """Return the markers in view, with the selected one first and the ordinary ones last."""
    sightings, pixels = sky.sightings, view.pixels(sky.directions)
    in_view = view.shows(pixels, _RADIUS_PX)
    shown = _one_a_cell(np.flatnonzero(in_view), pixels, sightings.use).tolist()
    chosen = sightings.index_of(selected)
    if chosen is not None and in_view[chosen] and chosen not in shown:
        shown.append(chosen)
    radius_px = weight * (_CROWDED_RADIUS_PX if len(shown) > _CROWD else _RADIUS_PX)
    numbers, uses = sightings.track.row[shown].tolist(), sightings.use[shown].tolist()
    each = zip(numbers, ink.points(pixels[shown]), uses, _rising(pixels)[shown], strict=True)
    markers = [
        Marker(number, spot, Use(use), radius_px, number == selected, rising)
        for number, spot, use, rising in each
    ]
    return sorted(markers, key=lambda one: (not one.selected, one.use is Use.USED))


def paint_error_circles(painter: QPainter, sky: Sky, view: Projection, weight: float) -> None:
    centres, radii = view.circles(sky.directions, sky.sightings.track.noise.of("angles"))
    sizeable = (radii > _RADIUS_PX * weight) & (radii < _LARGEST_CIRCLE * view.diagonal)
    shown = thinned(np.flatnonzero(sizeable & view.shows(centres, radii)), _MOST_CIRCLES)
    wash = 0.1 if len(shown) <= _MOST_FILLED else 0.0
    for k, centre in zip(shown, ink.points(centres[shown]), strict=True):
        colour = _COLOURS[sky.sightings.use[k]]
        painter.setPen(ink.pen(colour, weight, opacity=0.7))
        painter.setBrush(ink.faint(colour, wash) if wash else Qt.BrushStyle.NoBrush)
        painter.drawEllipse(centre, radii[k], radii[k])


def paint_marker(painter: QPainter, marker: Marker, weight: float) -> None:
    """Paint a dot; a diamond for a row of the triple, a cross if rejected, a ring if unticked."""
    spot, radius, colour = marker.spot, marker.radius_px, _COLOURS[marker.use]
    painter.setBrush(Qt.BrushStyle.NoBrush)
    if marker.selected:
        painter.setPen(ink.pen(ink.SELECTED, 1.5 * weight))
        painter.drawEllipse(spot, 2 * radius, 2 * radius)
    if marker.use is Use.REJECTED:
        arm = 1.2 * _RADIUS_PX * weight
        for stroke in (ink.pen(ink.NIGHT, 4.4 * weight), ink.pen(colour, 2.2 * weight)):
            painter.setPen(stroke)
            for reach in (QPointF(arm, arm), QPointF(arm, -arm)):
                painter.drawLine(spot - reach, spot + reach)
        return
    used = marker.use is not Use.UNTICKED
    painter.setPen(ink.pen(ink.NIGHT) if used else ink.pen(colour, 1.5 * weight))
    painter.setBrush(QColor(colour if used else ink.NIGHT))
    if marker.use is Use.ONE_OF_THREE:
        reach_px = 1.9 * _RADIUS_PX * weight
        ways = (1, 0), (0, 1), (-1, 0), (0, -1)
        painter.drawPolygon([spot + QPointF(*way) * reach_px for way in ways])
    else:
        painter.drawEllipse(spot, radius, radius)


def number_markers(labels: Labels, markers: list[Marker]) -> None:
    """Number the markers without covering any. In a crowd, only an even sample is numbered."""
    for marker in markers:
        labels.reserve([marker.spot], marker.radius_px)
    special = [one for one in markers if one.selected or one.use is not Use.USED]
    plain = markers[len(special) :]
    sample = [plain[k] for k in thinned(np.arange(len(plain)), _MOST_NUMBERS)]
    for marker in special[:_MOST_NUMBERS] + sample:
        is_large = marker.selected or marker.use is Use.ONE_OF_THREE
        gap_px = marker.radius_px * (1.6 if is_large else 1.05)
        colour = _COLOURS[marker.use]
        labels.beside(str(marker.number), colour, marker.spot, gap_px, marker.rising)
