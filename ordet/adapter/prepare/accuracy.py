"""How good each row is taken to be."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ordet.model.phrase import Distance, Part, Phrase, joined
from ordet.model.regime import Regime
from ordet.model.settings import (
    ASSUMED_AZEL_ARCSEC,
    ASSUMED_RANGE_KM,
    Settings,
)
from ordet.model.wording import angle_words
from ordet.twobody.vectors import Array

Columns = dict[str, Array]  # by the CSV's names, and NaN where a row has no value

# Of the rows' median. Observers' own figures can be absurd, and would then decide the fit alone.
_BEST_CLAIM = 1 / 30


class Accuracies(NamedTuple):
    """1σ for each row."""

    angle_rad: Array
    time_s: Array
    distance_km: Array
    notes: list[str]
    assumed: str  # what nobody stated, as in "angles good to 5.0″"; empty if nothing


class _Quantity(NamedTuple):
    column: str
    title: str
    words: Callable[[float], Part]
    measured_in: tuple[str, ...]


_ANGLES = _Quantity("sigma_arcsec", "Angles", angle_words, ("ra_deg", "az_deg", "rho_s_km"))
_DISTANCES = _Quantity(
    "sigma_range_km",
    "Distances",
    Distance,
    ("range_km", "range_rate_km_s", "rho_s_km", "x_km"),
)


def _chosen(name: str, column: Columns, settings: Settings, assumed: Array | float) -> Array:
    """A setting comes first, then the row's own figure, then the assumption."""
    stated, for_all = column[name], getattr(settings, name)
    if for_all is not None:
        return np.full(len(stated), float(for_all))
    return np.where(np.isfinite(stated), stated, assumed)


def _origin(quantity: _Quantity, rows: Array, column: Columns, settings: Settings) -> str:
    if getattr(settings, quantity.column):
        return "as set"
    return "as stated" if np.isfinite(column[quantity.column][rows]).all() else "assumed"


def _span(quantity: _Quantity, least: float, most: float) -> Phrase:
    if least == most:
        return Phrase(quantity.words(least))
    return Phrase("between ", quantity.words(least), " and ", quantity.words(most))


def accuracies(column: Columns, settings: Settings, regime: Regime) -> Accuracies:
    time_s = _chosen("sigma_time_s", column, settings, 0.0)
    notes: list[str] = []
    assumptions: list[str] = []

    def sigmas(quantity: _Quantity, assumed: Array | float) -> Array:
        sigma, words = _chosen(quantity.column, column, settings, assumed), quantity.words
        rows = np.logical_or.reduce([np.isfinite(column[name]) for name in quantity.measured_in])
        if not rows.any():
            return sigma
        ordered = np.sort(sigma[rows])
        least, median, most = ordered[[0, (len(ordered) - 1) // 2, -1]]
        size = _span(quantity, least, most)
        origin = _origin(quantity, rows, column, settings)
        notes.append(Phrase(f"{quantity.title} are good to ", size, f" (1σ, {origin})."))
        if origin == "assumed":
            unstated = sigma[rows & np.isnan(column[quantity.column])]
            guess = _span(quantity, unstated.min(), unstated.max())
            assumptions.append(Phrase(f"{quantity.title.lower()} good to ", guess))
        floor = _BEST_CLAIM * median
        if least >= floor or not time_s.any():  # timing errors mark an observer's own report
            return sigma
        treatment = ", far beyond the others, are weighted as that."
        notes.append(Phrase("Rows that claim better than ", words(floor), treatment))
        return np.maximum(sigma, floor)

    is_radec = np.isfinite(column["ra_deg"])
    arcsec = sigmas(_ANGLES, np.where(is_radec, regime.sighting_arcsec, ASSUMED_AZEL_ARCSEC))
    distance_km = sigmas(_DISTANCES, ASSUMED_RANGE_KM)
    if time_s.any():
        notes.append(
            f"Times are good to {time_s.max():g} s or better, an error that acts along the track."
        )
    assumed = joined(" and ", assumptions)
    return Accuracies(np.radians(arcsec / 3600), time_s, distance_km, notes, assumed)
