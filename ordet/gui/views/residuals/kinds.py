"""The kinds of residual, and how the points of each are drawn."""

from typing import NamedTuple

import numpy as np

from ordet.measurements.residuals import Residuals
from ordet.twobody.vectors import Array

_ALONG = "#2F86D0"
_ACROSS = "#22A884"


class Style(NamedTuple):
    name: str | None  # None stays out of the legend
    symbol: str
    colour: str


class Kind(NamedTuple):
    y_label: str
    series: dict[str, Style]  # by the field of the residuals
    least_span: float = 1e-4  # rounding error is not worth a plot
    signed: bool = True

    def values(self, residuals: Residuals) -> Array:
        """A line for each series, and a column for each row."""
        return np.array([getattr(residuals, field) for field in self.series])

    def is_in(self, residuals: Residuals) -> bool:
        return bool(np.isfinite(self.values(residuals)).any())


KINDS = {
    "On the sky": Kind(
        "Observed − computed (″)",
        {
            "along_arcsec": Style("along the track", "o", _ALONG),
            "across_arcsec": Style("across the track", "t1", _ACROSS),
        },
        least_span=1.0,
    ),
    "Range": Kind("Observed − computed (km)", {"range_km": Style("range", "o", _ALONG)}),
    "Range rate": Kind(
        "Observed − computed (km/s)", {"range_rate_km_s": Style("range rate", "o", _ALONG)}
    ),
    "Position": Kind(
        "Distance (km)", {"position_km": Style("position", "o", _ALONG)}, signed=False
    ),
}
