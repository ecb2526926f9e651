"""Lines of the table that tell the columns apart: fit, distance from the reference, and time."""

import math

from ordet.adapter.solution import Comparison, Orbit
from ordet.model.digits import Cell
from ordet.model.wording import angle_words, figures
from ordet.report.element_table import UNDEFINED, Line
from ordet.report.units import LENGTH, Units
from ordet.scene.columns import Column
from ordet.tools.compare.offsets import drift_km, offset_of
from ordet.twobody.vectors import Array

_NOTHING_KM = 1e-6  # a millimetre: less is rounding
_FIT = "The root mean square of its residuals, apart from those that the fit rejects."
_DRIFT = (
    "Its distance from the reference, one period of that after the epoch. "
    "Both go on by Kepler's law, so that only the difference in their states parts them."
)
_TIME = "How long the method worked, without its error bars or the positions that it was given."
_DIRECTIONS = (
    ("radial", "offset", "How far it is above the reference at the epoch."),
    ("along", "the track", "How far it is ahead of the reference at the epoch."),
    ("across", "the track", "How far it is from the reference's plane, towards its pole."),
)


def _length(km: float, units: Units, signed: bool = False) -> str:
    if not math.isfinite(km):
        return UNDEFINED
    if abs(km) < _NOTHING_KM:
        return "0"
    return ("+" if signed and km > 0 else "") + figures(km / units.size(*LENGTH))


def _fit_words(column: Column, kept: Array | None, units: Units) -> str:
    if column.residuals is None:
        return UNDEFINED
    arcsec, *lengths_km = (
        column.residuals.rms(kind, kept) for kind in ("angles", "range", "position")
    )
    words = [] if arcsec is None else [angle_words(arcsec)]
    words += [f"{_length(km, units)} {units.name(*LENGTH)}" for km in lengths_km if km is not None]
    return ", ".join(words) or UNDEFINED


def standing_lines(
    comparison: Comparison, columns: list[Column], reference: Column | None, units: Units
) -> list[Line]:
    kept = comparison.best.kept if comparison.best else None
    fits = [Cell(_fit_words(one, kept, units) if one.orbit else "") for one in columns]
    lines = [Line("fit", "rms", "over all the rows", "", fits, "", _FIT)]

    if reference and (base := reference.orbit):
        mu = comparison.track.mu
        drifts = [
            Cell(_length(drift_km(one.orbit, base, mu), units) if one.orbit else "")
            for one in columns
        ]
        name, unit = "in a revolution", units.name(*LENGTH)
        lines.append(Line("drift", "drift", name, unit, drifts, "", _DRIFT))
    return lines


def timing_line(comparison: Comparison, columns: list[Column]) -> Line:
    taken_ms = {key: figures(1e3 * seconds) for key, seconds in comparison.seconds.items()}
    times = [Cell(taken_ms.get(one.key, UNDEFINED) if one.orbit else "") for one in columns]
    return Line("time", "time", "taken", "ms", times, "", _TIME)


def offset_lines(columns: list[Column], reference: Orbit, units: Units) -> list[Line]:
    offsets = [offset_of(one.orbit, reference) if one.orbit else None for one in columns]
    lines = []
    for k, (symbol, name, meaning) in enumerate(_DIRECTIONS):
        cells = [Cell(_length(one[k], units, signed=True) if one else "") for one in offsets]
        lines.append(Line(symbol, symbol, name, units.name(*LENGTH), cells, "", meaning))
    return lines
