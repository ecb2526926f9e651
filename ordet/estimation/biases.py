"""The sites' biases as unknowns.

Each has a prior, so a fit finds those that the rows can fix, and the others widen its covariance.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ordet.measurements.residuals import compare
from ordet.measurements.track import Bias, Track
from ordet.model.parameters import Block, Normal
from ordet.twobody.vectors import Array

BIASES = "biases"
_NUDGE = 1e-2  # in σ. A reading is all but linear in a bias.
_NATURAL_SIZE = 1e4  # so no step is too long


@dataclass(frozen=True, eq=False, kw_only=True)
class Biases(Block):
    """One number for each bias that the rows have, counted in the σ of its prior."""

    name: str = BIASES
    shared_by: Array  # each row's σ of each: (rows, kinds of bias, unknowns)

    @classmethod
    def of(cls, track: Track) -> "Biases | None":
        if not track.bias_sigma.any():
            return None
        numbers = np.unique(track.bias_number[track.bias_sigma > 0])
        shared_by = (track.bias_number[..., None] == numbers) * track.bias_sigma[..., None]
        value = np.tensordot(track.bias, shared_by) / np.sum(shared_by**2, axis=(0, 1))
        return cls(value=value, prior=Normal(1.0), shared_by=shared_by)

    @property
    def scale(self) -> Array:
        return np.full(len(self.value), _NATURAL_SIZE)

    def on(self, track: Track, step: Array) -> Track:
        """The rows with their biases moved by a step."""
        return replace(track, bias=self.shared_by @ self.moved(step))

    def shifts_km(self, track: Track, r_km: Array, v_km_s: Array) -> Array:
        """How far one σ of each unknown moves where the object appears: (unknowns, rows, 3)."""
        each = np.moveaxis(self.shared_by, -1, 0)
        lines_km = [replace(track, bias=one).view_of(r_km, v_km_s).line_km for one in each]
        return np.nan_to_num(np.array(lines_km) - track.view_of(r_km, v_km_s).line_km)

    def design(self, track: Track, states: Array, white: Array) -> Array:
        """Partials of the computed values, whose misses are `white`: (..., rows, m, unknowns)."""
        design = np.zeros((*white.shape, len(self.value)))
        for kind in np.flatnonzero(track.bias_sigma.any(axis=0)):
            nudge = _NUDGE * track.bias_sigma * (np.arange(len(Bias)) == kind)
            change = white - compare(replace(track, bias=track.bias + nudge), states).white
            design += (change / _NUDGE)[..., None] * (self.shared_by[:, None, kind] > 0)
        return design


class Estimate(NamedTuple):
    """Of one bias, in radians, kilometres or seconds."""

    kind: Bias
    row: int  # the index of the first row that has it
    value: float
    sigma: float
    prior_sigma: float


def estimates(biases: Biases, covariance: Array) -> list[Estimate]:
    """`covariance` is that of the block."""
    found = []
    for k, (value, variance) in enumerate(zip(biases.value, np.diag(covariance), strict=True)):
        row, kind = np.argwhere(biases.shared_by[..., k])[0].tolist()
        unit = float(biases.shared_by[row, kind, k])
        found.append(Estimate(Bias(kind), row, unit * value, unit * variance**0.5, unit))
    return found


def as_noise(track: Track) -> Track:
    """For a search, which has no room for more unknowns: each bias widens its rows' errors."""
    if not track.bias_sigma.any():
        return track
    angle_rad, _, range_km, clock_s = track.bias_sigma.T
    return replace(
        track,
        sigma_rad=np.hypot(track.sigma_rad, angle_rad),
        sigma_km=np.hypot(track.sigma_km, range_km),
        sigma_time_s=np.hypot(track.sigma_time_s, clock_s),
        bias_sigma=0 * track.bias_sigma,
    )
