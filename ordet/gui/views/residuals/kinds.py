"""The plots of residuals, one or two for each kind of measurement, and how points are drawn."""

from typing import NamedTuple

import numpy as np

from ordet.measurements.base import Measurement
from ordet.measurements.kinds.angles import Angles
from ordet.measurements.registry import MEASUREMENTS
from ordet.measurements.residuals import Residuals
from ordet.twobody.vectors import Array

# These are Okabe and Ito's colours, which suit a light and a dark window. Amber marks outliers.
COLOURS = ("#2F86D0", "#22A884", "#CC79A7", "#D55E00", "#8C6FE0", "#56B4E9", "#A39400")
OTHERS = "#8A949C"
SYMBOLS = ("o", "t1")
_LEAST_SPAN = 1e-4  # Rounding error is not worth a plot.


class Style(NamedTuple):
    name: str | None  # None stays out of the legend.
    symbol: str
    colour: str


class Kind(NamedTuple):
    measurement: Measurement
    parts: tuple[tuple[str, str], ...] = ()  # the keys and names of a direction's two components

    @property
    def names(self) -> list[str]:
        return [name for _, name in self.parts] or [self.measurement.name.replace("_", " ")]

    @property
    def is_signed(self) -> bool:
        return bool(self.parts) or self.measurement.size == 1

    @property
    def least_span(self) -> float:
        return 1.0 if self.parts else _LEAST_SPAN

    @property
    def y_label(self) -> str:
        unit = self.measurement.unit.replace("arcsec", "″")
        return f"{'Observed − computed' if self.is_signed else 'Distance'} ({unit})"

    def values(self, residuals: Residuals) -> Array:
        """Return a line for each series, and a column for each row."""
        parts = [residuals.on_sky[key] for key, _ in self.parts]
        return np.array(parts or [residuals.of(self.measurement.name)])


_ON_TRACK = ("along", "along the track"), ("across", "across the track")
_ON_MOUNT = ("around", "azimuth"), ("up", "elevation")


def kinds_in(residuals: Residuals) -> dict[str, Kind]:
    """Return the plots that these rows have, by their titles."""
    track, kinds = residuals.track, {}
    for measurement in (MEASUREMENTS[number] for number in track.kinds):
        if measurement.name != Angles.name:
            kinds[measurement.name.replace("_", " ").capitalize()] = Kind(measurement)
            continue
        kinds["On the sky"] = Kind(measurement, _ON_TRACK)
        if track.earth_fixed[track.has[Angles.name]].all():
            kinds["Az and el"] = Kind(measurement, _ON_MOUNT)
    return kinds
