"""Predictions as the cells of a table, and in a sentence."""

import math
from collections.abc import Sequence

from ordet.adapter.rank.fit_warnings import ALLOWED_FOR
from ordet.adapter.solution import Comparison, Solution
from ordet.earth.constants import AU_KM
from ordet.model.wording import angle_words, decimals_for, duration_words, figures, fixed
from ordet.scene.sky.sexagesimal import in_parts
from ordet.tools.predict.places import Prediction
from ordet.tools.predict.search_area import search_area

# The doubt in a time is given in plain seconds between these.
_FINEST_S = 0.01
_MOST_SECONDS = 90
_GLARE_DEG = 30
_STREAK = 4  # times as long as it is wide
_ANYWHERE_ARCSEC = 30 * 3600
_MOST_DECIMALS = 5
_BLANKS = (" ", " ", "")


def light_words(sunlit: bool, dark_sky: bool) -> str:
    if not sunlit:
        return "in shadow"
    return "sunlit, dark sky" if dark_sky else "sunlit, bright sky"


def seconds_words(sigma_s: float) -> str:
    if math.isnan(sigma_s):
        return "–"
    if sigma_s <= _FINEST_S:
        return f"under {_FINEST_S} s"
    return f"{figures(sigma_s)} s" if sigma_s < _MOST_SECONDS else duration_words(sigma_s)


def _sky_words(one: Prediction) -> str:
    if one.el_deg < 0:
        return "below the horizon"
    return "dark" if one.dark_sky else "bright"


def _cells_about_sun(one: Prediction) -> list[str]:
    """Format a prediction as an observer of asteroids needs it to set a telescope."""
    decimals = max(0, decimals_for(one.sigma_across_arcsec, 1))
    return [
        one.time.removesuffix("Z").replace("T", " "),
        in_parts(one.ra_deg / 15, _BLANKS, decimals=decimals + 1),
        "+" * (one.dec_deg >= 0) + in_parts(one.dec_deg, _BLANKS, decimals=decimals),
        fixed(one.el_deg, 0),
        figures(one.range_km / AU_KM, 4),
        f"{angle_words(60 * one.rate_arcsec_s)}/min",
        f"{one.elongation_deg:.0f}°",
        _sky_words(one),
        angle_words(one.sigma_arcsec),
    ]


def _cells(one: Prediction) -> list[str]:
    decimals = max(1, decimals_for(one.sigma_across_arcsec / 3600, _MOST_DECIMALS))
    angles = (fixed(angle, decimals) for angle in (one.ra_deg, one.dec_deg, one.az_deg, one.el_deg))
    return [
        one.time.removesuffix("Z").replace("T", " "),
        *angles,
        fixed(one.range_km, 0),
        f"{angle_words(one.rate_arcsec_s)}/s",
        "below the horizon" if one.el_deg < 0 else light_words(one.sunlit, one.dark_sky),
        angle_words(one.sigma_arcsec),
        seconds_words(one.sigma_time_s),
    ]


def prediction_rows(found: Sequence[Prediction]) -> list[list[str]]:
    if found and found[0].about_sun:
        header = ["Time (UTC)", "RA (h m s)", "Dec (° ′ ″)", "El (°)", "Range (au)", "Rate"]
        return [[*header, "From Sun", "Sky", "1σ"], *map(_cells_about_sun, found)]
    header = ["Time (UTC)", "RA (°)", "Dec (°)", "Az (°)", "El (°)", "Range (km)", "Rate"]
    return [[*header, "Light", "1σ", "Early or late"], *map(_cells, found)]


def basis_words(comparison: Comparison, solution: Solution) -> str:
    """Say which orbit a prediction or an export comes from, unless it is beyond doubt."""
    if solution is not comparison.likeliest:
        return f"This uses orbit {solution.orbit}, which is not the likeliest."
    if comparison.cloud:
        return "No orbit is well determined, so this uses the likeliest of all that fit."
    in_doubt = any(one.code not in ALLOWED_FOR for one in solution.warnings)
    in_doubt |= any(one.code == "ambiguous" for one in comparison.warnings)
    return "The orbit is in doubt, and so is this: see the verdict." if in_doubt else ""


def search_words(one: Prediction) -> str:
    """Say how widely to search."""
    timing = f" It may be {seconds_words(one.sigma_time_s)} early or late (1σ)."
    if one.about_sun:  # it hardly moves in that time
        timing = " It is then too near the Sun to see." * (one.elongation_deg < _GLARE_DEG)
    if one.sigma_arcsec > _ANYWHERE_ARCSEC:
        return f"By then it could be in much of the sky.{timing}"
    if (patches := search_area(one).patches) > 1:
        reach = angle_words(3 * one.sigma_arcsec)
        return f"Search {patches} separate patches, within {reach} of that place.{timing}"
    along, across = angle_words(3 * one.sigma_arcsec), angle_words(3 * one.sigma_across_arcsec)
    if one.sigma_arcsec > _STREAK * one.sigma_across_arcsec:
        return f"Search a streak that reaches {along} each way and {across} to the sides.{timing}"
    return f"Search within {along} of that place.{timing}"
