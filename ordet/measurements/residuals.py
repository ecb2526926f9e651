"""How far an orbit is from what the rows measured: as it stands, and weighted."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ordet.measurements.readings import KINDS, Geometry, Reading
from ordet.measurements.track import Track
from ordet.twobody.vectors import Array, dot, norm

_ARCSEC_PER_RAD = 180 * 3600 / np.pi
_HOPELESS_CHI2 = 1e30  # for a row at whose time the orbit cannot be followed


@dataclass(frozen=True, eq=False)
class Residuals:
    """Observed minus computed, for each row of the track. NaN where the row did not measure it."""

    along_arcsec: Array
    across_arcsec: Array
    range_km: Array
    range_rate_km_s: Array
    position_km: Array  # the distance, with no sign
    chi2: Array  # the sum of the row's squared misses, each in units of its accuracy

    @property
    def sky_arcsec(self) -> Array:
        return np.hypot(self.along_arcsec, self.across_arcsec)


class Misfit(NamedTuple):
    """For states (..., rows, 6). A whitened value has unit variance, or is 0 if not measured."""

    readings: dict[str, Reading]  # by kind of measurement
    white: Array  # the misses: (..., rows, m)
    partials: Array  # of the computed values by the state at the row's time: (..., rows, m, 6)


def _whitened(track: Track, readings: dict[str, Reading]) -> tuple[Array, Array]:
    """The misses and partials of all kinds together, each divided by its accuracy."""
    misses, partials = [], []
    for kind, (miss, by_r, by_v) in readings.items():
        sigma = KINDS[kind].sigma(track)[:, None]
        measured = track.has[kind][:, None]
        by_state = np.concatenate([by_r, by_v], axis=-1)
        misses.append(np.where(measured, miss / sigma, 0.0))
        partials.append(np.where(measured[..., None], by_state / sigma[..., None], 0.0))
    return np.concatenate(misses, axis=-1), np.concatenate(partials, axis=-2)


def _loosened_along(drift: Array, columns: Array) -> Array:
    """Columns (..., m, n), whitened for one more error that moves all m values by `drift`.

    Their covariance is now 1 + d·dᵀ, and this multiplies by its inverse square root.
    """
    size = np.sqrt(1 + dot(drift, drift))[..., None, None]
    return columns - drift[..., None] * (drift[..., None, :] @ columns) / (size * (size + 1))


@np.errstate(all="ignore")
def compare(track: Track, states: Array) -> Misfit:
    seen = Geometry(track, states[..., :3], states[..., 3:])
    readings = {kind: KINDS[kind].read(seen) for kind in KINDS if track.has[kind].any()}
    white, partials = _whitened(track, readings)
    if track.sigma_time_s.any():
        # An error in a row's time moves all its measurements together, along the track.
        moving = track.moving_km_s(seen.r_km, seen.v_km_s)
        per_second = dot(partials[..., :3], moving[..., None, :])
        drift = per_second * track.sigma_time_s[:, None]
        white = _loosened_along(drift, white[..., None])[..., 0]
        partials = _loosened_along(drift, partials)
    return Misfit(readings, white, partials)


def _along_and_across(sight: Reading, relative_km_s: Array) -> tuple[Array, Array]:
    """A miss on the chart as arcseconds on the sky, along the object's path and across it."""
    east, north = np.moveaxis(sight.miss, -1, 0)
    east_rate, north_rate = np.moveaxis(dot(sight.by_r, relative_km_s[..., None, :]), -1, 0)
    heading = np.arctan2(north_rate, east_rate)
    on_chart = np.maximum(np.hypot(east, north), 1e-30)
    to_arcsec = _ARCSEC_PER_RAD * 2 * np.arctan(on_chart / 2) / on_chart  # undoes the projection
    cos, sin = np.cos(heading) * to_arcsec, np.sin(heading) * to_arcsec
    return east * cos + north * sin, north * cos - east * sin


@np.errstate(all="ignore")
def residuals_of(track: Track, states: Array) -> list[Residuals]:
    """For k orbits, from their states (k, rows, 6)."""
    readings, white, _ = compare(track, states)
    nothing = np.full(states.shape[:-1], np.nan)
    along = across = range_km = range_rate = distance_km = nothing
    if "angles" in readings:
        along, across = _along_and_across(readings["angles"], states[..., 3:] - track.site_km_s)
    if "range" in readings:
        range_km = readings["range"].miss[..., 0]
    if "range_rate" in readings:
        range_rate = readings["range_rate"].miss[..., 0]
    if "position" in readings:
        distance_km = norm(readings["position"].miss)
    chi2 = np.nan_to_num(dot(white, white), nan=_HOPELESS_CHI2, posinf=_HOPELESS_CHI2)
    columns = along, across, range_km, range_rate, distance_km, chi2
    return [Residuals(*each) for each in zip(*columns, strict=True)]
