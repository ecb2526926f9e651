"""Find the measurements that the others contradict.

Each measurement is judged by itself, so a bad range rate does not cost its row a good range. A
station's whole pass can be wrong too. Its measurements agree with one another, so it is judged
as a whole, against the other passes.
"""

from dataclasses import replace

import numpy as np

from ordet.estimation.batch import Fit, refit, reweighted
from ordet.measurements.noise import SIZES
from ordet.measurements.residuals import by_kind, residuals_of
from ordet.measurements.track import Track
from ordet.model.propagator import Propagator, Tick
from ordet.twobody.vectors import Array, dot

_FALSE_ALARM = 2e-4  # the chance of rejecting a good measurement
_FALSE_ALARM_Z = 3.54  # the same, as a normal deviate
PENALTY = -2 * float(np.log(_FALSE_ALARM))  # what a rejection adds to χ² when fits are compared

_LARGEST_SHARE = 0.3  # More than this are no outliers, but a wrong orbit or a wrong accuracy.
_USUAL_SHARE, _USUAL_COUNT = 0.2, 3  # More than both of these cast doubt on the fit.
_MOST_WITH_ARCS = 0.4  # So does more than this share, with the passes that are rejected whole.
_FEWEST_SPARE = 2  # degrees of freedom that the others need, to contradict anything
_MANY = 40  # With so many rows one outlier hardly moves the fit, so several can go at once.
_LIKE_THE_WORST = 0.05  # Lesser outliers than this share of the worst wait for the next fit.
_OVER_MEDIAN = 1.5  # A variance further above the median's comes from other outliers.
_PLAINLY_UNDERSTATED = 2.5  # Chance alone seldom gives this variance.
# These are multiples of the typical χ².
_GROSS = 1e4  # No better force model mends a residual of 100σ.
_WRONG_ARC, _SPOILT_TOO = 100.0, 9.0
_FEWEST_IN_ARC = _FEWEST_ARCS = 3  # for a median to outvote one


def chi2_point(size: Array | int, z: float) -> Array:
    """Return the χ² that matches the normal deviate z, by Wilson and Hilferty's cube."""
    return np.asarray(size * (1 - 2 / (9 * size) + z * np.sqrt(2 / (9 * size))) ** 3)


def chi2_against_others(found: Fit, normalised: Array) -> Array:
    """Return each measurement's χ² against the fit to all the others: (rows, kinds).

    That allows for its own pull on the fit, which hides an outlier at the end of an arc.
    """
    track, chi2 = found.track, np.zeros(found.kept.shape)
    # The fit's own error shrinks the residual of what it uses, and adds to that of the rest.
    pull = np.where(found.kept, track.noise.weight, -1.0)
    for kind in track.kinds:
        lever, own = (part[:, track.components == kind] for part in (found.lever, normalised))
        hat = pull[:, kind, None, None] * (lever @ np.swapaxes(lever, 1, 2))
        covariance = (1 + 1e-9) * np.eye(SIZES[kind]) - hat  # The hair keeps it invertible.
        chi2[:, kind] = dot(own, np.linalg.solve(covariance, own[..., None])[..., 0])
    return np.nan_to_num(chi2, nan=np.inf)


def _suspicion(found: Fit) -> Array:
    """Return each measurement's χ² against the others, as a share of that which rejects it."""
    track, chi2 = found.track, chi2_against_others(found, found.normalised)
    in_fit, suspicion = by_kind(track, found.normalised**2), np.zeros_like(chi2)
    for kind in track.kinds:
        own, size, kept = chi2[:, kind], SIZES[kind], found.kept[:, kind]
        used, freedom = kept & track.measured[:, kind], found.freedom - size * kept
        if not used.any():
            continue
        # Find how much more than expected the others scatter: all of them, or those of its kind.
        of_all = (found.least_chi2 - own * kept) / np.maximum(freedom, 1)
        of_kind = (in_fit[used, kind].sum() - own * kept) / (size * used.sum())
        typical = np.median(own[used]) / chi2_point(size, 0.0)
        variance = np.clip(np.fmax(of_all, of_kind), 1.0, max(_OVER_MEDIAN * typical, 1.0))

        # A scatter that is only an estimate makes the limit Fisher's, which is wider than χ²'s.
        fisher = freedom * (_FALSE_ALARM ** (-2 / np.maximum(freedom, 1)) - 1) / PENALTY
        allowance = np.where(variance > _PLAINLY_UNDERSTATED, fisher, 1.0)
        limit = chi2_point(size, _FALSE_ALARM_Z) * variance * allowance
        suspicion[:, kind] = np.where(freedom >= _FEWEST_SPARE, own / limit, 0.0)
    return suspicion


def _a_priori_chi2(track: Track, states: Array, error_km: float) -> Array:
    """Return each measurement's χ² for a component, allowing for its station's a priori bias."""
    noise = replace(track.noise, sigma=track.noise.credible, bias_sigma=track.noise.bias_a_priori)
    judged = track.with_noise(noise.with_biases_as_noise(), bias=noise.bias)
    return residuals_of(judged, states[None], np.array(error_km))[0].chi2_by_kind / SIZES


def _wrong_arcs(track: Track, chi2: Array) -> Array:
    """Mark the measurements of arcs whose median residual is ten times what is usual."""
    wrong = np.zeros_like(track.measured)
    arcs = [index for index in track.arcs if len(index) >= _FEWEST_IN_ARC]
    if len(arcs) < _FEWEST_ARCS:
        return wrong
    excess = np.full((len(arcs), len(SIZES)), np.nan)
    for kind in track.kinds:
        each = [chi2[index[track.measured[index, kind]], kind] for index in arcs]
        medians = [np.median(own) if len(own) >= _FEWEST_IN_ARC else np.nan for own in each]
        if np.isfinite(medians).sum() >= _FEWEST_ARCS:
            excess[:, kind] = np.divide(medians, max(np.nanmedian(medians), 1.0))

    sites = track.site_number[[index[0] for index in arcs]]
    for index, own, site in zip(arcs, excess, sites, strict=True):
        # What all of a station's arcs have is its bias, unless its one arc is off in every way.
        is_alone, least = np.sum(sites == site) == 1, np.fmin.reduce(excess[sites == site])
        is_partly_right = np.fmin.reduce(own) < _SPOILT_TOO or np.isfinite(own).sum() == 1
        may_be_bias = track.noise.has_bias[index].any(axis=0) & (is_partly_right or not is_alone)
        left = np.nan_to_num(own / np.where(may_be_bias, np.fmax(least, 1.0), 1.0))
        is_spoilt = (left > _SPOILT_TOO) & (left.max() > _WRONG_ARC)
        # One channel can fail by itself. If more are off, the cause is common to them all.
        wrong[index] = is_spoilt | (is_spoilt.sum() > 1)
    return wrong & track.measured


def _strain(found: Fit, number: int) -> float:
    """Return how far χ² of all else would fall without an arc: gᵀ·(1 - LᵀL)⁻¹·g, with g = Lᵀ·b."""
    track, index = found.track, found.track.arcs[number]
    weight = (found.kept * track.noise.weight)[index][:, track.components]
    rows = (found.equations.rows[index] * np.sqrt(weight)[..., None]).reshape(weight.size, -1)
    table = np.vstack([rows, *found.equations.shared[number : number + 1]])
    L = table[:, :-1] @ found.root
    g = L.T @ (table @ np.append(-found.step, 1.0))
    return float(g @ np.linalg.solve((1 + 1e-9) * np.eye(len(g)) - L.T @ L, g))


def without_straining_arc(found: Fit, protected: tuple[int, ...], tick: Tick) -> Fit:
    """Try the fit without the arc that bends it most, and keep that if the arc is then wrong.

    Where passes are few, a wrong one can bend the orbit so far that a good one looks worse.
    """
    track = found.track
    if len(track.passes) <= _FEWEST_ARCS or len(track.arcs) > _MANY or not found.is_linear:
        return found
    strains = [_strain(found, number) for number in range(len(track.arcs))]
    index, kept = track.arcs[np.argmax(strains)], found.kept.copy()
    if max(strains) < _WRONG_ARC or np.isin(track.row[index], protected).any():
        return found
    kept[index] = ~track.measured[index]
    trial = refit(reweighted(found, tick, kept=kept), tick=tick)
    chi2 = _a_priori_chi2(trial.track, trial.states, trial.propagator.error_km)
    return trial if _wrong_arcs(track, chi2)[index].any() else found


def _room(track: Track, rejected: Array) -> Array:
    """Return how many more measurements of each kind may be rejected."""
    return (_LARGEST_SHARE * track.measured.sum(axis=0)).astype(int) - rejected.sum(axis=0)


def plausible(propagator: Propagator, track: Track) -> Array:
    """Mark the measurements that are not grossly off an orbit which is about right.

    A fit starts without the others, since one of them could drag its first step far away.
    """
    chi2 = _a_priori_chi2(track, propagator.states(track.t_s), propagator.error_km)
    gross = np.zeros_like(track.measured)
    for kind in track.kinds:
        has = track.measured[:, kind]
        gross[:, kind] = chi2[:, kind] > _GROSS * max(np.median(chi2[has, kind]), 1.0)
        # Where most of a station's are gross, they may have a large bias.
        count, off = (np.bincount(track.site_number, one) for one in (has, gross[:, kind]))
        is_usual = (2 * off > count) & (count >= _FEWEST_IN_ARC)
        gross[:, kind] &= ~(is_usual[track.site_number] & track.noise.has_bias[:, kind])
    return ~(gross & (_room(track, gross) >= 0) | _wrong_arcs(track, chi2))


@np.errstate(all="ignore")
def screened(found: Fit, protected: tuple[int, ...] = ()) -> Array:
    """Return the measurements for the next fit to keep. The rows in `protected` stay whole.

    One that was rejected comes back once the others no longer contradict it.
    """
    track = found.track
    if not found.is_linear:
        return found.kept
    is_open = track.measured & ~np.isin(track.row, protected)[:, None]
    wrong = np.zeros_like(is_open)
    if len(track.arcs) >= _FEWEST_ARCS:
        chi2 = _a_priori_chi2(track, found.states, found.propagator.error_km)
        wrong = is_open & _wrong_arcs(track, chi2)
    suspicion = np.where(is_open & ~wrong, _suspicion(found), 0.0)
    rejected = ~found.kept & (suspicion > 1)

    new = np.where(found.kept & (_room(track, rejected) > 0), suspicion, 0.0)
    least = _LIKE_THE_WORST * new.max() if len(track) >= _MANY else new.max()
    for kind, room in enumerate(_room(track, rejected).clip(min=0)):
        worst = np.argsort(-new[:, kind])[:room]
        rejected[worst, kind] |= (new[worst, kind] > 1) & (new[worst, kind] >= least)
    return ~(rejected | wrong)


def lost_arcs(found: Fit) -> list[Array]:
    """Return the arcs that are rejected whole, or whose measurements of one kind all are."""
    lost = []
    for index in found.track.arcs if not found.kept.all() else ():
        rejected, count = (~found.kept[index]).sum(axis=0), found.track.measured[index].sum(axis=0)
        is_gone = rejected == count
        if is_gone.all() or (is_gone & (count >= _FEWEST_IN_ARC)).any():
            lost.append(index)
    return lost


def rejects_too_many(found: Fit) -> bool:
    """Say whether more measurements are rejected than mistakes can explain."""
    count, rejected = found.track.measured.sum(), (~found.kept).sum()
    in_lost_arcs = sum((~found.kept[index]).sum() for index in lost_arcs(found))
    is_scattered = rejected - in_lost_arcs > max(_USUAL_SHARE * count, _USUAL_COUNT)
    return bool(is_scattered or rejected > _MOST_WITH_ARCS * count)


def needs_its_lost_passes(found: Fit) -> bool:
    """Say whether the passes that are rejected may be right, and the orbit wrong.

    Later passes vouch for an orbit that rejects one. But a manoeuvre looks like a wrong last
    pass, and a wrong link looks like many wrong passes.
    """
    rejected, count = (~found.kept).sum(axis=1), found.track.measured.sum(axis=1)
    is_lost = [(2 * rejected[index] > count[index]).all() for index in found.track.passes]
    return bool(is_lost[-1] or np.mean(is_lost) > _USUAL_SHARE)
