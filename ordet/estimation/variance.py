"""Variance component estimation: the noise of each station, kind and pass, from a fit's residuals.

A group's χ² should equal its redundancy: the count of its numbers, less what the fit has used up.
The ratio of the two corrects the group's variance, and the fit is then made again.

- A pass with enough measurements of a kind is a group. A station's other ones form one more.
- A large group shows its own noise. A small one is held near the level of all the small groups.
- Neighbours that err alike count as fewer measurements.
- A stated accuracy is never narrowed, and is widened only where the residuals contradict it.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ordet.estimation.batch import Fit
from ordet.estimation.biases import BIASES, Biases
from ordet.estimation.likelihood import likely_factor
from ordet.estimation.outliers import chi2_point
from ordet.measurements.noise import CLOCK, KIND_OF_SLOT, SIZES, SLOT_KINDS, NoiseModel
from ordet.measurements.residuals import by_kind
from ordet.measurements.track import Track
from ordet.twobody.vectors import Array, dot

ENOUGH = 20  # So many measurements give their own σ to a sixth.
_BY_CHANCE_Z = 2.0  # A χ² within so many σ of its expectation contradicts nothing.
# A large group must not hide its outliers. So none counts as further out than so many σ, and its
# variance is at most so many times what its median shows.
_CLIPPED_Z, _OVER_MEDIAN = 4.0, 2.0
_TINY = 1e-200  # Rows that are exact would otherwise be divided by zero.
_FINEST = 0.01  # An estimate stops at this share of the assumed σ, for rows that are exact.
# Small residuals may hide errors that rows share, such as the air's delay. So no measurement
# weighs more than one whose σ is this share of the assumed.
_HEAVIEST = 0.1
_PLAINLY_CORRELATED = 1.5  # White noise seldom seems to have so long a correlation time, in rows.
_WANDER_S = 20.0  # A tracker that has strayed is back after about this long.
_MOST_WANDER = 10.0  # More than so many times the a priori σ is no straying, but a fault.
PASS_SHARE = 0.15  # A bias changes from pass to pass by about this share of its own prior.
_PASS_FREEDOM = 3  # Such changes follow Student's t: now and then one is much larger.
_FAR_OUTSIDE = 4.0  # A bias is let go of at so many σ.
_FEWEST_TO_TEST = 10  # With fewer degrees of freedom left, free biases would explain any mistake.
_LOOSE = 1e-8  # the share of its prior's weight that a bias keeps while it is tested


def correlation_time(residuals: Array) -> float:
    """Return how many neighbours in a series (n, size) are worth one independent measurement.

    That is 1 + 2·Σρ(k), over the lags k up to the first whose autocorrelation ρ is negative.
    """
    spectrum = np.fft.rfft(residuals - residuals.mean(axis=0), 2 * len(residuals), axis=0)
    covariance = np.fft.irfft(np.sum(np.abs(spectrum) ** 2, axis=1))[: len(residuals)]
    positive = covariance[1 : np.argmax(covariance <= 0)]
    time = 1 + 2 * positive.sum() / covariance[0] if positive.size else 1.0
    return float(time) if time > _PLAINLY_CORRELATED else 1.0


class _Left(NamedTuple):
    """This holds the post-fit residuals of one kind of measurement, with a line for each row."""

    residuals: Array  # normalised, and zero where the measurement is not used
    redundancy: Array  # the count of its numbers, less what the fit has used up
    sigma: Array  # that they were normalised by
    a_priori: Array
    is_used: Array

    def take(self, index: Array) -> "_Left":
        return _Left(*(part[index] for part in self))


def _is_contradicted(chi2: Array, redundancy: Array) -> Array:
    return chi2 > redundancy + _BY_CHANCE_Z * np.sqrt(2 * np.maximum(redundancy, 1))


def _large_group(left: _Left, may_narrow: bool) -> tuple[Array, float]:
    """Return the σ of each row of a group that shows its own noise, and the rows' weight."""
    used, size = left.take(left.is_used), left.residuals.shape[1]
    chi2 = dot(used.residuals, used.residuals) + _TINY
    by_median = np.median(chi2) / chi2_point(size, 0.0)
    clipped = np.minimum(chi2, by_median * chi2_point(size, _CLIPPED_Z))
    total = min(clipped.sum(), _OVER_MEDIAN * by_median * size * len(chi2))
    correlation = correlation_time(used.residuals * np.sqrt(clipped / chi2)[:, None])

    # A group's variance is a harmonic mean, since its best measurements weigh most.
    claimed, redundancy = 1 / np.mean(used.a_priori**-2), used.redundancy.sum()
    ratio = total / redundancy / np.mean(used.sigma**-2) / claimed
    if may_narrow:
        in_use = max(ratio, _FINEST**2)
        sigma = left.a_priori * np.sqrt(in_use)
    else:  # What the claims leave out is one more error, which adds to each of them.
        in_use = ratio if _is_contradicted(ratio * redundancy, redundancy) else 1.0
        sigma = np.sqrt(left.a_priori**2 + (in_use - 1) * claimed)
    counts_fully = correlation == 1 and not may_narrow
    return sigma, 1.0 if counts_fully else min(in_use / max(ratio * correlation, _HEAVIEST**2), 1.0)


def _small_groups(left: _Left, group: Array) -> Array:
    """Return the variance that each row's group adds to its claims.

    The residuals of all the groups give a first factor, and each group's own give a second.
    """

    def sums(number: Array) -> tuple[Array, Array, Array]:
        """Return each group's claimed variance, its sum of squares and its redundancy."""
        chi2 = dot(left.residuals, left.residuals)
        parts = left.is_used, left.a_priori**-2, left.sigma**-2, chi2, left.redundancy
        count, claims, weights, chi2, spare = (
            np.bincount(number, one * left.is_used) for one in parts
        )
        return count / claims, np.nan_to_num(chi2 * count / weights), spare.clip(min=0)

    pooled, squares, redundancy = sums(0 * group)
    all_are_worse = _is_contradicted(squares / pooled, redundancy)
    added = all_are_worse * pooled * (likely_factor(squares / pooled, redundancy) ** 2 - 1)

    claimed, squares, redundancy = sums(group)
    expected = claimed + added
    variance = expected * likely_factor(np.nan_to_num(squares / expected), redundancy) ** 2
    is_worse = all_are_worse | _is_contradicted(squares / claimed, redundancy)
    return np.where(is_worse, np.fmax(variance - claimed, 0), 0.0)[group]


def _shared_in_arcs(left: _Left, group: Array, arc: Array) -> Array:
    """Return how many rows of an arc are worth one: Σ(an arc's sum)² / Σ(a residual)², by group."""
    arc_sums = np.transpose([np.bincount(arc, one)[arc] for one in left.residuals.T])
    together, alone = (
        np.bincount(group, dot(one, left.residuals)) for one in (arc_sums, left.residuals)
    )
    return np.fmax(together / alone, 1)[group]


def _estimated_kind(found: Fit, kind: int, is_used: Array, widest: Array) -> tuple[Array, Array]:
    """Return each row's σ and weight for one kind. A small group's σ stays within `widest`."""
    track, noise, own = found.track, found.track.noise, found.track.components == kind
    pull = found.kept[:, kind] * noise.weight[:, kind] * np.sum(found.lever[:, own] ** 2, (1, 2))
    residuals = np.where(is_used[:, None], found.normalised[:, own], 0.0)
    left = _Left(
        residuals, SIZES[kind] - pull, noise.sigma[:, kind], noise.a_priori[:, kind], is_used
    )

    # Stated and unstated accuracies are kept apart.
    is_long = np.bincount(track.arc_number, track.measured[:, kind])[track.arc_number] >= ENOUGH
    owner = np.where(is_long, len(track) + track.arc_number, track.site_number)
    group = np.unique(2 * owner + noise.is_stated[:, kind], return_inverse=True)[1]
    is_large = np.bincount(group, is_used) >= ENOUGH

    # Residuals hide the errors that rows share, so an assumed σ narrows only where those have a
    # bias to go into. Nor can residuals show a noise that is under the propagator's own error.
    may_narrow = ~noise.is_stated[:, kind] & noise.has_bias[:, kind]
    if error_km := found.propagator.error_km:
        may_narrow &= error_km < track.accuracy_km(found.states[:, :3])

    sigma, weight = left.a_priori.copy(), np.ones(len(track))
    for number in np.flatnonzero(is_large):
        index = np.flatnonzero(group == number)
        narrows = bool(may_narrow[index][is_used[index]].all())
        sigma[index], weight[index] = _large_group(left.take(index), narrows)
    index = np.flatnonzero(~is_large[group])
    if is_used[index].any():
        small = left.take(index)
        added = np.minimum(
            _small_groups(small, group[index]), widest[index] ** 2 - small.a_priori**2
        )
        sigma[index] = np.sqrt(small.a_priori**2 + added)
        if len(track.passes) > 1:  # An arc's rows may share what was added, and so count as fewer.
            correlation = _shared_in_arcs(small, group[index], track.arc_number[index])
            weight[index] = np.minimum(sigma[index] ** 2 / (added * correlation), 1)
    return sigma, weight


def usual_pass_sigma(track: Track) -> Array:
    """Return the a priori 1σ of the offset of a station's pass: (rows, kinds).

    A radar is off by much the same amount all through a pass, so averaging does not shrink that
    error. It matters where a pass has many rows. In a lone pass it is simply the bias.
    """
    sigma = np.zeros_like(track.noise.sigma)
    if len(track.passes) > 1:
        is_long = np.bincount(track.arc_number)[track.arc_number] >= ENOUGH
        sigma[:, SLOT_KINDS] = PASS_SHARE * track.noise.bias_a_priori[:, :CLOCK] * is_long[:, None]
    return sigma


def _pass_sigma(found: Fit) -> Array:
    """Loosen each pass whose offset is far larger than usual, as Student's t does."""
    track, now = found.track, found.track.noise.pass_sigma
    if not now.any():
        return now
    in_sigmas = found.equations.shared[:, :CLOCK] @ np.append(-found.step, 1.0)
    squares, usual = (
        in_sigmas[track.arc_number] ** 2 @ KIND_OF_SLOT * now**2,
        usual_pass_sigma(track),
    )
    variance = (_PASS_FREEDOM * usual**2 + squares) / (_PASS_FREEDOM + SIZES)
    return np.maximum(np.sqrt(variance), usual)


def _bias_sigma(found: Fit) -> tuple[Array, float]:
    """Widen the prior of each bias that lies far outside it, to the size of that bias.

    Each is tested with all the priors taken away. The χ² that would then be left is returned too.
    """
    noise, block = found.track.noise, found.parameters.blocks[-1]
    if not isinstance(block, Biases) or found.freedom < len(block.value) + _FEWEST_TO_TEST:
        return noise.bias_sigma, found.least_chi2
    own = found.parameters.columns[BIASES]
    value, root = block.value + found.step[own], found.root[own]
    information, axes = np.linalg.eigh(np.linalg.pinv(root @ root.T, hermitian=True))
    covariance = (axes / np.maximum(information - 1, _LOOSE)) @ axes.T
    free = value + covariance @ value
    left_chi2 = found.chi2 - found.predicted_fall - value @ free
    # What a bias leaves unexplained may be a wrong pass, so that counts by arcs and not by rows.
    variance = np.diag(covariance) * max(1.0, (left_chi2 - found.freedom) / len(found.track.arcs))

    a_priori = (noise.bias_a_priori / noise.bias_sigma)[block.first]
    is_large = free**2 > _FAR_OUTSIDE**2 * (a_priori**2 + variance)
    return np.maximum(block.shared_by @ (is_large * np.abs(free)), noise.bias_a_priori), left_chi2


@np.errstate(all="ignore")
def estimated(found: Fit, kept: Array, widest: Array) -> NoiseModel:
    """Return the noise that the kept residuals show. `widest` (rows, kinds) caps small groups."""
    track, noise = found.track, found.track.noise
    bias_sigma, left_chi2 = _bias_sigma(found)
    if (bias_sigma > 2 * noise.bias_sigma).any() and left_chi2 < found.least_chi2 / 2:
        return replace(noise, bias_sigma=bias_sigma)  # The residuals are mostly that bias still.
    sigma, weight = noise.sigma.copy(), noise.weight.copy()
    for kind in track.kinds:
        used = (kept & track.measured)[:, kind]
        sigma[:, kind], weight[:, kind] = _estimated_kind(found, kind, used, widest[:, kind])
    pass_sigma = _pass_sigma(found)
    return replace(noise, sigma=sigma, weight=weight, pass_sigma=pass_sigma, bias_sigma=bias_sigma)


def with_ceiling(found: Fit) -> Fit:
    """Record how much of the estimated noise is credible, and so is no sign of a wrong orbit.

    An orbit's error changes slowly. What changes between the close rows of a pass is noise.
    """
    track, noise = found.track, found.track.noise
    ceiling, unstated = noise.credible, track.measured & found.kept & ~noise.is_stated
    for index in (one for one in track.arcs if len(one) >= ENOUGH):
        t_s = track.t_s[index]
        later = index[np.searchsorted(t_s, t_s + _WANDER_S).clip(max=len(index) - 1)]
        is_close = (later > index) & (track.t_s[later] - t_s <= 3 * _WANDER_S)
        pairs = unstated[index] & unstated[later] & is_close[:, None]
        changes = by_kind(track, (found.normalised[later] - found.normalised[index]) ** 2)
        variance = np.sum(changes * pairs, axis=0) / (2 * SIZES * np.maximum(pairs.sum(axis=0), 1))
        wander = np.minimum(
            noise.sigma[index] * np.sqrt(variance), _MOST_WANDER * noise.a_priori[index]
        )
        ceiling[index] = np.maximum(ceiling[index], wander)
    return replace(found, track=track.with_noise(ceiling=ceiling))


def _by_group(values: Array, groups: Array, wanted: Array) -> Array:
    """Give each wanted group the value that is largest in size among those that it has."""
    table, order = np.zeros(wanted.max() + 1), np.argsort(np.abs(values), axis=None)
    table[groups.ravel()[order]] = values.ravel()[order]
    return table[wanted]


def carried_over(fitted: Track, track: Track) -> Track:
    """Give a track the added errors and the biases that a fit found in a sample of its rows."""
    found, noise = fitted.noise, track.noise
    index = np.flatnonzero(np.isin(track.row, fitted.row))
    station_kind = track.site_number[:, None] * len(SIZES) + np.arange(len(SIZES))
    added = _by_group(found.credible**2 - found.a_priori**2, station_kind[index], station_kind)
    bias, bias_sigma = (
        _by_group(one, track.bias_number[index], track.bias_number) * (noise.bias_a_priori > 0)
        for one in (found.bias, found.bias_sigma)
    )
    return track.with_noise(
        sigma=np.sqrt(noise.a_priori**2 + added),
        bias=bias,
        bias_sigma=np.maximum(bias_sigma, noise.bias_a_priori),
    )
