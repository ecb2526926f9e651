"""The a priori noise model: how good each row is taken to be, before any orbit is known."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ordet.measurements.base import Measurement
from ordet.measurements.kinds.angles import ARCSEC_RAD
from ordet.measurements.noise import CLOCK, KIND, SIZES, SLOT_KINDS, NoiseModel
from ordet.measurements.registry import MEASUREMENTS
from ordet.measurements.track import Track
from ordet.model.columns import SIGMA_TIME, Column, Columns
from ordet.model.phrase import Phrase, joined
from ordet.model.regime import Regime
from ordet.model.settings import Settings
from ordet.twobody.vectors import Array

_BEST_CLAIM = 1 / 30  # A guess under this share of the median one would decide the fit alone.
_MOST_BIASED_SITES = 30  # the busiest. With more, as on a moving ship, a bias is only more noise.


def _stated(own: Column, column: Columns, settings: Settings) -> Array:
    """Return what a setting says for all rows, or else each row's own figure, or else NaN."""
    for_all = getattr(settings, own.name, None)
    return column[own.name] if for_all is None else np.full_like(column[own.name], for_all)


def _shared_by_site(bias_sigma: Array, site: Array, is_radec: Array) -> Array:
    """Give all rows of a site that have a bias the same σ for it."""
    busiest = np.argsort(-np.bincount(site), kind="stable")[:_MOST_BIASED_SITES]
    shared = np.zeros_like(bias_sigma)
    for slot in np.flatnonzero(bias_sigma.any(axis=0)):
        for rows in (is_radec, ~is_radec):  # a site's camera and its mount are two instruments
            for number in busiest:
                if (own := rows & (site == number) & (bias_sigma[:, slot] > 0)).any():
                    shared[own, slot] = np.median(bias_sigma[own, slot])
    return shared


def noise_model(
    column: Columns, measured: Array, site: Array, settings: Settings, regime: Regime
) -> NoiseModel:
    """Take each σ from a setting, or from the row, or else assume it."""
    stated = np.column_stack([_stated(one.sigma_column, column, settings) for one in MEASUREMENTS])
    sigma, ceiling, usual_bias, stated_bias = np.empty((4, *stated.shape))
    for number, kind in enumerate(MEASUREMENTS):
        own = stated[:, number]
        ceiling[:, number] = np.isnan(own) * kind.worst_sigma(column) * kind.unit_size
        own = np.where(np.isnan(own), kind.assumed_sigma(column, regime), own)
        sigma[:, number] = own * kind.unit_size / kind.sigma_base_s
        usual_bias[:, number] = kind.assumed_bias(column) * sigma[:, number]
        if kind.bias_column:
            stated_bias[:, number] = column[kind.bias_column.name] * kind.unit_size

    stated_bias = np.column_stack([stated_bias[:, SLOT_KINDS], column["bias_time_s"]])
    bias_sigma = np.column_stack([usual_bias[:, SLOT_KINDS], np.zeros(len(sigma))])
    bias_sigma = np.where(np.isnan(stated_bias), bias_sigma, stated_bias)
    bias_sigma[:, :CLOCK] *= measured[:, SLOT_KINDS]
    bias_sigma[:, CLOCK] *= np.isnan(column["x_km"])
    is_radec = np.isfinite(column["ra_deg"])
    bias_sigma = _shared_by_site(bias_sigma, site, is_radec)

    # Nothing calibrates the accuracy of a place among the stars: it is the observer's own guess,
    # and is often a hundred times too hopeful. It can be no worse than an observer can be.
    if settings.angles == "astrometric":
        ceiling[is_radec, KIND["angles"]] = regime.worst_sighting_arcsec * ARCSEC_RAD
    return NoiseModel(
        a_priori=sigma,
        is_stated=np.isfinite(stated),
        ceiling=ceiling,
        sigma=sigma,
        pass_sigma=np.zeros_like(sigma),
        weight=np.ones_like(sigma),
        time_s=np.nan_to_num(_stated(SIGMA_TIME, column, settings)),
        bias_a_priori=bias_sigma,
        bias_is_stated=np.isfinite(stated_bias),
        bias_sigma=bias_sigma,
        bias=np.zeros_like(bias_sigma),
    )


def sigma_of_states(covariance: Array, column: Columns) -> Array:
    """Return a σ by which to fit and judge the rows of an estimate that has this covariance.

    It is never under the usual one, since the estimate's forces differ from OrDet's.
    """
    position, velocity = (MEASUREMENTS[KIND[name]] for name in ("position", "velocity"))
    r_km, v_km_s = np.sqrt(np.diag(covariance).reshape(2, 3).mean(axis=1))
    sigma_km = max(r_km, v_km_s * velocity.sigma_base_s, position.usual_sigma)
    own_km = column[position.sigma_column.name]
    return np.where(np.isnan(own_km) & np.isfinite(column["x_km"]), sigma_km, own_km)


def with_credible_claims(track: Track) -> tuple[Track, list[str]]:
    """Limit observers' own guesses at their accuracy, and return a note on what that changed."""
    noise, angles = track.noise, KIND["angles"]
    is_guess = noise.ceiling[:, angles] > 0
    if not is_guess.any():
        return track, []
    if len(track.passes) == 1:  # Only another pass can tell a poor observer from a wrong orbit.
        noise = replace(noise, ceiling=noise.ceiling * (np.arange(len(SIZES)) != angles))
    sigma, claims = noise.a_priori.copy(), np.sort(noise.a_priori[is_guess, angles])
    floor = _BEST_CLAIM * claims[(len(claims) - 1) // 2]
    sigma[is_guess, angles] = np.maximum(sigma[is_guess, angles], floor)
    best = MEASUREMENTS[angles].words(floor)
    note = f"Rows that claim better than {best}, far beyond the others, are weighted as that."
    return track.with_noise(noise.starting_at(sigma)), [note] if claims[0] < floor else []


class Accuracy(NamedTuple):
    notes: list[str]
    assumed: str  # what nobody stated, as in "angles good to 5.0″"; empty if nothing


def span_words(kind: Measurement, sizes: Array) -> Phrase:
    least, most = (Phrase(kind.words(size)) for size in (sizes.min(), sizes.max()))
    return least if least == most else Phrase("between ", least, " and ", most)


def accuracy_words(track: Track, settings: Settings) -> Accuracy:
    """Say how good the rows are taken to be. A rate that borrows its σ is not told of."""
    if track.stated:
        origin = f"The error bars are those of the covariance of row {track.stated.row}."
        return Accuracy([origin], "")
    noise, notes, assumptions = track.noise, list[str](), list[str]()
    for number in track.kinds:
        kind, rows = MEASUREMENTS[number], track.measured[:, number]
        if kind.sigma_base_s != 1:
            continue
        sigma, unstated = noise.a_priori[:, number], rows & ~noise.is_stated[:, number]
        origin = "as set" if getattr(settings, kind.sigma_column.name, None) else "as stated"
        if unstated.any():
            origin = "assumed"
            assumptions.append(Phrase(f"{kind.title} good to ", span_words(kind, sigma[unstated])))
        size = span_words(kind, sigma[rows])
        notes.append(Phrase(f"{kind.title.capitalize()} are good to ", size, f" (1σ, {origin})."))
    if noise.time_s.any():
        worst = f"Times are good to {noise.time_s.max():g} s or better"
        notes.append(f"{worst}, an error that acts along the track.")
    return Accuracy(
        notes, joined(" and ", filter(None, [joined(", ", assumptions[:-1]), *assumptions[-1:]]))
    )
