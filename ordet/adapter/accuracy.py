"""How good each row is taken to be."""

import numpy as np

from ordet.model.settings import (
    ASSUMED_AZEL_ARCSEC,
    ASSUMED_RADEC_ARCSEC,
    ASSUMED_RANGE_KM,
    Settings,
)
from ordet.model.wording import angle_words, distance_words
from ordet.twobody.vectors import Array

_BEST_CLAIM = (
    1 / 30
)  # of the rows' median: observers' own figures can be absurd, and would then decide the fit alone


def accuracies(
    column: dict[str, Array], settings: Settings
) -> tuple[Array, Array, Array, list[str]]:
    """1σ in angle (rad), time and distance. A setting comes first, then the row's own figure, then the assumption."""
    given = {name: np.isfinite(values) for name, values in column.items()}
    angles = given["ra_deg"] | given["az_deg"] | given["rho_s_km"]
    distances = given["range_km"] | given["range_rate_km_s"] | given["rho_s_km"] | given["x_km"]
    assumed = {
        "sigma_arcsec": np.where(given["ra_deg"], ASSUMED_RADEC_ARCSEC, ASSUMED_AZEL_ARCSEC),
        "sigma_time_s": np.zeros(len(angles)),
        "sigma_range_km": np.full(len(angles), ASSUMED_RANGE_KM),
    }
    sigma, notes = {}, []
    for name, fallback in assumed.items():
        chosen = getattr(settings, name)
        sigma[name] = (
            np.where(given[name], column[name], fallback)
            if chosen is None
            else np.full(len(angles), float(chosen))
        )
    for name, rows, what, words in (
        ("sigma_arcsec", angles, "Angles", angle_words),
        ("sigma_range_km", distances, "Distances", distance_words),
    ):
        if rows.any():
            values = np.sort(sigma[name][rows])
            origin = (
                "as set"
                if getattr(settings, name)
                else "as stated"
                if given[name][rows].all()
                else "assumed"
            )
            size = (
                words(values[0])
                if values[0] == values[-1]
                else f"between {words(values[0])} and {words(values[-1])}"
            )
            notes.append(f"{what} are good to {size} (1σ, {origin}).")
            if (
                values[0] < (floor := _BEST_CLAIM * values[(len(values) - 1) // 2])
                and (sigma["sigma_time_s"] > 0).any()
            ):
                sigma[name] = np.maximum(sigma[name], floor)
                notes.append(
                    f"Rows that claim better than {words(floor)}, far beyond the others, are weighted as that."
                )
    if sigma["sigma_time_s"].any():
        notes.append(
            f"Times are good to {sigma['sigma_time_s'].max():g} s or better, an error that acts along the track."
        )
    return (
        np.radians(sigma["sigma_arcsec"] / 3600),
        sigma["sigma_time_s"],
        sigma["sigma_range_km"],
        notes,
    )
