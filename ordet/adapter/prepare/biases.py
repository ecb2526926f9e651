"""Which rows share a bias, how large it may be, and what a fit found."""

import math
from typing import NamedTuple

import numpy as np

from ordet.adapter.prepare.accuracy import Accuracies, Columns
from ordet.estimation.biases import Estimate
from ordet.measurements.track import Bias, Track, site_numbers
from ordet.model.phrase import Distance, Phrase, joined
from ordet.model.wording import angle_words
from ordet.twobody.vectors import Array

_MOST_SITES = 30  # the busiest. With more, as on a moving ship, a bias is only more noise.
_FIXED_SHARE = 0.7  # of its prior's σ: a bias that is known no better than this is only carried
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth".split()  # noqa: SIM905


class Shared(NamedTuple):
    """A column for each kind of bias."""

    number: Array  # the same for rows that have the same unknown
    sigma: Array  # of its prior; 0 for a row that has none


def _row_sigmas(column: Columns, accuracy: Accuracies) -> Array:
    """A mount or a radar is off by about its accuracy. Angles against the stars are not."""

    def has(*names: str) -> Array:
        return np.logical_or.reduce([np.isfinite(column[name]) for name in names])

    def stated_or(stated: Array, usual: Array | float) -> Array:
        return np.where(np.isnan(stated), usual, stated)

    usual_rad = np.where(has("ra_deg"), 0.0, accuracy.angle_rad)
    angle_rad = stated_or(np.radians(column["bias_arcsec"] / 3600), usual_rad)
    angle_rad *= has("ra_deg", "az_deg", "rho_s_km")
    range_km = stated_or(column["bias_range_km"], accuracy.distance_km)
    range_km *= has("range_km", "rho_s_km")
    clock_s = stated_or(column["bias_time_s"], 0.0) * ~has("x_km")
    return np.column_stack([angle_rad, angle_rad, range_km, clock_s])


def shared_biases(column: Columns, accuracy: Accuracies) -> Shared:
    sigma = _row_sigmas(column, accuracy)
    number = np.zeros(sigma.shape, dtype=int)
    if not sigma.any():
        return Shared(number, sigma)
    site = site_numbers(column["lat_deg"], column["lon_deg"], column["height_m"])
    busiest = np.argsort(-np.bincount(site), kind="stable")[:_MOST_SITES]
    sigma[~np.isin(site, busiest)] = 0.0

    # A site's camera and its mount are two instruments, with one clock.
    is_angle = np.arange(len(Bias)) < Bias.RANGE
    instrument = 2 * site[:, None] + np.isfinite(column["ra_deg"])[:, None] * is_angle
    number = len(Bias) * instrument + np.arange(len(Bias))
    for one in sorted(set(number[sigma > 0].tolist())):  # np.unique would load numpy.ma
        own = (number == one) & (sigma > 0)
        sigma[own] = np.median(sigma[own])
    return Shared(number, sigma)


def _site_words(track: Track, row: int) -> str:
    """Sites count in the order that they first come in the source."""
    sites = list(dict.fromkeys(track.site_number[np.argsort(track.row)].tolist()))
    place = sites.index(track.site_number[row])
    if len(sites) == 1:
        return "The site's"
    return f"The {_ORDINALS[place]} site's" if place < len(_ORDINALS) else f"Site {place + 1}'s"


def _name(one: Estimate, track: Track) -> str:
    angles = ("azimuth", "elevation") if track.earth_fixed[one.row] else ("RA", "Dec")
    return (*angles, "range", "clock")[one.kind]


def _with_error(value: float, sigma: float) -> str:
    decimals = max(0, 1 - math.floor(math.log10(sigma) + 0.52))  # two figures under 3, else one
    return f"{abs(value):,.{decimals}f} ± {sigma:,.{decimals}f}"


def _found_words(one: Estimate, track: Track) -> str:
    start = f"{_site_words(track, one.row)} {_name(one, track)}"
    if one.kind is Bias.CLOCK:
        way = "late" if one.value > 0 else "early"
        return f"{start} is {_with_error(one.value, one.sigma)} s {way}."
    per_unit, unit = (1000, " m") if one.kind is Bias.RANGE else (math.degrees(3600), "″")
    size = _with_error(per_unit * one.value, per_unit * one.sigma)
    return f"{start} reads {size}{unit} too {'high' if one.value > 0 else 'low'}."


def _prior_words(track: Track) -> str:
    angle_rad, _, range_km, clock_s = track.bias_sigma.max(axis=0).tolist()
    each = (
        (angle_rad, Phrase("its angles by ", angle_words(math.degrees(3600 * angle_rad)))),
        (range_km, Phrase("its range by ", Distance(range_km))),
        (clock_s, f"its clock by {clock_s:g} s"),
    )
    sizes = joined(", ", [words for size, words in each if size])
    return Phrase(
        "All rows of a site may be off alike: ", sizes, " (1σ). The error bars allow for it."
    )


def bias_notes(track: Track, found: tuple[Estimate, ...]) -> list[str]:
    """For the assumptions. `found` is empty where there is no fit."""
    if not track.bias_sigma.any():
        return []
    fixed = [one for one in found if one.sigma < _FIXED_SHARE * one.prior_sigma]
    return [_prior_words(track), *(_found_words(one, track) for one in fixed)]
