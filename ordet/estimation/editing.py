"""Data editing: reject the outliers and estimate the noise, in turns, until neither changes."""

from dataclasses import replace

import numpy as np

from ordet.estimation.batch import Fit, refit, reweighted
from ordet.estimation.outliers import PENALTY, screened, without_straining_arc
from ordet.estimation.variance import estimated, with_ceiling
from ordet.measurements.noise import NoiseModel
from ordet.model.propagator import Tick, never_cancelled
from ordet.twobody.vectors import Array

_MOST_NOISE_ROUNDS = 6
_MOST_ROUNDS = 30
_SETTLED = 0.07  # Few groups give their σ to any better share than this.
_ROUGHLY_SETTLED = 0.3  # This is near enough to look for outliers.
_STRAGGLERS = 0.01  # In a large fit, outliers with so small a share of χ² change nothing.


@np.errstate(all="ignore")
def _change(new: NoiseModel, old: NoiseModel) -> float:
    """Return the rms, over the rows, of ln of the largest factor that a row's σ changes by."""
    ratios = new.sigma / old.sigma, new.pass_sigma / old.pass_sigma, new.bias_sigma / old.bias_sigma
    logs = np.nan_to_num(np.log(np.hstack([*ratios, (new.weight / old.weight) ** 0.25])))
    return float(np.sqrt(np.mean(np.max(logs**2, axis=1))))


def _with_noise_settled(found: Fit, widest: Array, tick: Tick, within: float = _SETTLED) -> Fit:
    for _ in range(_MOST_NOISE_ROUNDS):
        if _change(noise := estimated(found, found.kept, widest), found.track.noise) < within:
            break
        found = reweighted(found, tick, noise)
    return found


def _screened(
    found: Fit,
    protected: tuple[int, ...] = (),
    tick: Tick = never_cancelled,
    widest: Array | None = None,
) -> Fit:
    """Fit again until no outlier is left. With `widest`, estimate the noise along the way."""
    seen = {found.kept.tobytes()}  # A measurement at the limit could go and come back for ever.
    for _ in range(_MOST_ROUNDS):
        kept = screened(found, protected)
        changed = (kept != found.kept)[:, found.track.components]
        at_stake = np.sum(np.maximum(found.normalised[changed] ** 2, PENALTY))
        if at_stake <= _STRAGGLERS * found.freedom or kept.tobytes() in seen:
            break
        seen.add(kept.tobytes())
        noise = None if widest is None else estimated(found, kept, widest)
        found = reweighted(found, tick, noise, kept)
    return found


def _finished(edited: Fit, before: Fit, tick: Tick) -> Fit:
    """Take the short step that the last round has left."""
    return refit(edited, tick=tick) if edited is not before and edited.is_linear else edited


def without_outliers(
    found: Fit, protected: tuple[int, ...] = (), tick: Tick = never_cancelled
) -> Fit:
    """Reject the outliers, and leave the noise as it is."""
    return _finished(_screened(found, protected, tick), found, tick)


def edited(found: Fit, protected: tuple[int, ...] = (), tick: Tick = never_cancelled) -> Fit:
    """Reject the outliers, with the noise estimated as far as it is credible.

    A small group may not widen further yet, or it would hide its own outliers.
    """
    widest = np.maximum(found.track.noise.a_priori, found.track.noise.ceiling)
    now = without_straining_arc(found, protected, tick)
    now = _with_noise_settled(now, widest, tick, _ROUGHLY_SETTLED)
    now = _with_noise_settled(_screened(now, protected, tick, widest), widest, tick)
    return with_ceiling(_finished(now, found, tick))


def with_honest_errors(found: Fit, tick: Tick = never_cancelled) -> Fit:
    """Widen the noise to whatever the residuals show, so that the covariance allows for them."""
    no_limit = np.full(found.kept.shape, np.inf)
    if found.is_linear:
        widened = _finished(_with_noise_settled(found, no_limit, tick), found, tick)
    else:  # A fit that has run out of steps gets no more of them here.
        noise = estimated(found, found.kept, no_limit)
        widened = found.stepped(0 * found.step, tick, noise) or found
    return replace(widened, judged_chi2=found.residuals.chi2_by_kind)
