"""Residuals, which are observed minus computed: as they stand, and normalised by their σ."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ordet.measurements.base import Prediction
from ordet.measurements.kinds.angles import sky_axes
from ordet.measurements.noise import CLOCK, KIND, SLOT_KINDS
from ordet.measurements.registry import MEASUREMENTS
from ordet.measurements.track import Track
from ordet.model.phrase import Part
from ordet.twobody.vectors import Array, dot, norm, rotate, rotate_back, unit

_HOPELESS_CHI2 = 1e30  # for a row at whose time the orbit cannot be followed


class Misfit(NamedTuple):
    """An orbit beside the rows. Each row has m numbers: see `Track.components`.

    A normalised value has unit variance, or is 0 where the row did not measure it.
    """

    residuals: Array  # (..., rows, m), in km, s and rad; NaN where the row did not measure it
    sigma: Array  # that they were divided by
    normalised: Array
    partials: Array  # of the normalised computed values, by the state then: (..., rows, m, 6)
    by_bias: Array  # and by one unit of each bias, where that was asked for: (..., rows, m, slots)


def by_kind(track: Track, values: Array) -> Array:
    """Add up values (..., rows, m) for each kind of measurement: (..., rows, kinds)."""
    return values @ (track.components[:, None] == np.arange(len(KIND)))


def _decorrelated(columns: Array, drift: Array) -> Array:
    """Whiten columns (..., m, n) for one more error, which moves all m values by `drift`.

    Their covariance is now 1 + d·dᵀ, and this multiplies by its inverse square root.
    """
    size = np.sqrt(1 + dot(drift, drift))[..., None, None]
    return columns - drift[..., None] * (drift[..., None, :] @ columns) / (size * (size + 1))


def _with_timing_error(columns: Array, drift: Array, track: Track, kept: Array | None) -> Array:
    """An error in a row's time moves all its measurements together, but for the rejected ones."""
    if kept is None or len(track.kinds) == 1:
        return _decorrelated(columns, drift)
    together = kept[:, track.components]
    for own in [together, *(~together & (track.components == kind) for kind in track.kinds)]:
        columns = _decorrelated(columns, drift * own)
    return columns


@np.errstate(all="ignore")
def compare(
    track: Track,
    states: Array,
    *,
    error_km: Array | None = None,
    kept: Array | None = None,
    with_biases: bool = False,
) -> Misfit:
    """Compare states (..., rows, 6) with the rows.

    `error_km` (..., rows) is an error in the object's place that adds to each row's own.
    """
    geometry, noise = track.geometry(states), track.noise
    each = [MEASUREMENTS[kind].residual(geometry, track.observed) for kind in track.kinds]
    residuals = np.concatenate([one.value for one in each], axis=-1)
    partials = np.concatenate([_by_state(one) for one in each], axis=-2)
    if noise.bias.any():
        residuals = residuals - rotate(track.bias_partials, noise.bias[:, :CLOCK])

    sigma, by_r = noise.sigma[:, track.components], partials[..., :3]
    if error_km is not None:
        sigma = np.hypot(sigma, norm(by_r) * error_km[..., None])
    columns = [residuals[..., None], partials]
    if with_biases or noise.time_s.any():
        moving_km_s = track.moving_km_s(geometry.r_km, geometry.v_km_s)
        gravity = -track.mu * geometry.r_km / norm(geometry.r_km)[..., None] ** 3
        per_second = rotate(partials, np.concatenate([moving_km_s, gravity], axis=-1))
    if with_biases:
        offsets = np.broadcast_to(track.bias_partials, (*residuals.shape, CLOCK))
        columns += [offsets, per_second[..., None]]

    measured = track.measured[:, track.components]
    table = np.where(measured[..., None], np.concatenate(columns, axis=-1) / sigma[..., None], 0.0)
    if noise.time_s.any():
        drift = np.where(measured, per_second * noise.time_s[:, None] / sigma, 0.0)
        table = _with_timing_error(table, drift, track, kept)
    return Misfit(residuals, sigma, table[..., 0], table[..., 1:7], table[..., 7:])


def _by_state(prediction: Prediction) -> Array:
    return np.concatenate([prediction.by_r, prediction.by_v], axis=-1)


@dataclass(frozen=True, eq=False)
class Residuals:
    """One orbit's residuals at each row of a track. They are NaN where a row has none."""

    track: Track
    states: Array
    values: Array  # (rows, m), in km, s and rad
    chi2_by_kind: Array  # each measurement's squared residual, in units of its σ: (rows, kinds)

    @property
    def chi2(self) -> Array:
        return self.chi2_by_kind.sum(axis=1)

    def vector(self, kind: str) -> Array:
        """Return one kind's residuals (rows, size), in the unit that users see."""
        number = KIND[kind]
        if number not in self.track.kinds:
            return np.full((len(self.track), MEASUREMENTS[number].size), np.nan)
        return MEASUREMENTS[number].shown(self.values[:, self.track.components == number])

    def of(self, kind: str) -> Array:
        """Return one number a row: the residual, or its length if it has several components."""
        vector = self.vector(kind)
        return vector[:, 0] if vector.shape[1] == 1 else norm(vector)

    def rms(self, kind: str, kept: Array | None = None) -> float | None:
        """Return the root mean square of the measurements that the table (rows, kinds) keeps."""
        sizes = self.of(kind) if kept is None else self.of(kind)[kept[:, KIND[kind]]]
        return float(np.sqrt(np.nanmean(sizes**2))) if np.isfinite(sizes).any() else None

    def rms_words(self, kept: Array | None = None) -> dict[str, Part]:
        """Say the root mean square of each kind that has one, by the kind's title."""
        every = ((kind, self.rms(kind.name, kept)) for kind in MEASUREMENTS)
        return {one.title: one.words(rms * one.unit_size) for one, rms in every if rms is not None}

    @cached_property
    @np.errstate(all="ignore")
    def on_sky(self) -> dict[str, Array]:
        """Return the angles' residuals along and across the path, and on the instrument's axes."""
        track, east_north = self.track, self.vector("angles")
        moving = rotate(sky_axes(track.line_of_sight), self.states[:, 3:] - track.site_km_s)
        ahead = unit(moving)
        parts = {
            "along": dot(east_north, ahead),
            "across": dot(east_north, ahead[:, ::-1] * [-1, 1]),
        }
        if KIND["angles"] in track.kinds:
            own = track.components == KIND["angles"]
            ways = track.bias_partials[:, own][..., KIND["angles"] == SLOT_KINDS]
            sizes = np.linalg.norm(ways, axis=1)
            parts["around"], parts["up"] = (rotate_back(ways, east_north) / sizes).T
        return parts


@np.errstate(all="ignore")
def residuals_of(track: Track, states: Array, error_km: Array | None = None) -> list[Residuals]:
    """Return those of k orbits, from their states (k, rows, 6)."""
    misfit = compare(track, states, error_km=error_km)
    squares = np.nan_to_num(misfit.normalised**2, nan=_HOPELESS_CHI2, posinf=_HOPELESS_CHI2)
    each = zip(states, misfit.residuals, by_kind(track, squares), strict=True)
    return [Residuals(track, *one) for one in each]
