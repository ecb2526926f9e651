"""A pass's own scatter about a smooth curve, which shows its noise before any orbit is known.

A fourth divided difference of five neighbouring measurements is zero for a cubic. So what it
leaves is noise, wherever the measurements come quickly enough.
"""

import numpy as np

from ordet.estimation.outliers import chi2_point
from ordet.estimation.variance import ENOUGH, usual_pass_sigma
from ordet.measurements.noise import CLOCK, KIND, SIZES, SLOT_KINDS
from ordet.measurements.track import Track
from ordet.twobody.vectors import Array, dot

_NEIGHBOURS = 5
_LONGEST_STEP_S = 60.0  # Over longer steps, even a low pass is far from a cubic.
# With twice the step, the motion leaves sixteen times as much, and noise leaves about the same.
_MOST_GROWTH = 6.0


def _fourth_differences(t_s: Array, values: Array, stride: int) -> Array:
    """Return their squares, scaled so that noise keeps its variance in them."""
    windows = np.arange(len(t_s) - stride * (_NEIGHBOURS - 1))[:, None]
    windows = windows + stride * np.arange(_NEIGHBOURS)
    steps_s = np.diff(t_s[windows])
    windows = windows[(steps_s > 0).all(axis=1) & (steps_s <= stride * _LONGEST_STEP_S).all(axis=1)]
    apart_s = t_s[windows][:, :, None] - t_s[windows][:, None, :] + np.eye(_NEIGHBOURS)
    factors = 1 / apart_s.prod(axis=2)
    differences = np.einsum("wk,wkn->wn", factors, values[windows])
    return dot(differences, differences) / dot(factors, factors)


def own_scatter(t_s: Array, values: Array, size: int) -> float:
    """Return the 1σ of values that have `size` free components, or 0 if they cannot show it."""
    near, far = (_fourth_differences(t_s, values, stride) for stride in (1, 2))
    if len(near) <= ENOUGH - _NEIGHBOURS or not far.size:
        return 0.0
    is_noise = np.median(far) < _MOST_GROWTH**2 * np.median(near)
    return float(np.sqrt(np.median(near) / chi2_point(size, 0.0))) if is_noise else 0.0


def with_own_scatter(track: Track) -> Track:
    """Widen each assumed accuracy to its pass's own scatter, where that is larger.

    Many outliers inflate the scatter, so this is done only where a fit may narrow the σ again.
    """
    if len(track) < ENOUGH or not track.timed:
        return track
    sigma, unstated = (
        track.noise.a_priori.copy(),
        track.measured & ~track.noise.is_stated & track.noise.has_bias,
    )
    for index in (one for one in track.arcs if len(one) >= ENOUGH):
        for name, kind in KIND.items():
            if len(own := index[unstated[index, kind]]) >= ENOUGH:
                scatter = own_scatter(track.t_s[own], track.observed[name][own], SIZES[kind])
                sigma[own, kind] = np.maximum(sigma[own, kind], scatter)

    # A bias that nobody stated is taken to be as large as its station's usual σ.
    bias_sigma = track.noise.bias_a_priori.copy()
    grew = (sigma > track.noise.a_priori)[:, SLOT_KINDS] & ~track.noise.bias_is_stated[:, :CLOCK]
    for number in np.unique(track.bias_number[:, :CLOCK][grew]):
        rows, slots = np.nonzero((track.bias_number == number) & (bias_sigma > 0))
        if rows.size:
            usual = np.median(sigma[rows, SLOT_KINDS[slots]])
            bias_sigma[rows, slots] = np.maximum(bias_sigma[rows, slots], usual)
    track = track.with_noise(
        track.noise.starting_at(sigma), bias_a_priori=bias_sigma, bias_sigma=bias_sigma
    )
    return track.with_noise(pass_sigma=usual_pass_sigma(track))
