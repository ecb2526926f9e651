"""How well rows fit, in a form that can be compared between the rows as typed and as mended."""

import math
from dataclasses import dataclass

import numpy as np

from ordet.adapter.solution import Comparison
from ordet.estimation.blunders import PENALTY
from ordet.estimation.scatter import log_likelihood
from ordet.estimation.solver import Fit
from ordet.measurements.residuals import Residuals, residuals_of
from ordet.measurements.track import Track
from ordet.model.phrase import Distance, Part
from ordet.model.wording import angle_words
from ordet.propagation.state import inverse_axis_of
from ordet.twobody.elements import periapsis_km
from ordet.twobody.vectors import Array, norm

# Costs add to a χ².
PLAINLY_BETTER = 20.0  # odds of twenty thousand to one
_IMPOSSIBLE = 40.0  # seen through the ground, or passing through it
_UNBOUND = 10.0  # few objects that are tracked are on their way out

_UNDER_HORIZON = -0.05  # the sine of 3°, which is more than refraction and a mountain allow
_MOST_UNDER = 0.2  # of the rows, as blunders
_MOST_REJECTED = 0.2
_CHANCE_SIGMAS = 4
_LOOSE_SCATTER = 2.0  # accuracies are often stated too well by less than this
_SMOOTH = 0.65  # von Neumann's ratio is 1 for noise, and near 0 for misses that follow a curve
_FEWEST_NEIGHBOURS = 10
_WORST_NOISE_ARCSEC = 720.0  # twice what an eye and a stopwatch leave


@dataclass(frozen=True)
class Quality:
    scatter: float = math.inf  # of the rows kept, as a multiple of their accuracy
    spare: int = 0  # numbers that all the rows hold beyond an orbit's six
    rejected: tuple[int, ...] = ()
    fits: bool = False  # as well as the accuracy leads one to expect, and most rows are kept
    is_noisy: bool = False  # the misses show no pattern
    is_possible: bool = False
    is_bound: bool = False
    rms: Part = ""

    @property
    def is_sound(self) -> bool:
        return self.is_possible and (self.fits or self.is_noisy)

    @property
    def cost(self) -> float:
        """-2·ln(likelihood), allowing for an accuracy that is misstated. Infinite with no orbit."""
        if math.isinf(self.scatter):
            return math.inf
        spare = max(self.spare, 0)
        misfit = -2 * float(log_likelihood(np.array(self.scatter**2 * spare), spare))
        oddity = _IMPOSSIBLE * (not self.is_possible) + _UNBOUND * (not self.is_bound)
        return misfit + PENALTY * len(self.rejected) + oddity


def is_under_horizon(track: Track) -> bool:
    low = (track.local(track.line_of_sight)[:, 2] < _UNDER_HORIZON) & track.has_horizon
    sites = track.site_number
    under, rows = np.bincount(sites, low), np.bincount(sites)
    return bool((under > np.maximum(_MOST_UNDER * rows, 1)).any())


def _is_noisy(white: Array, track: Track) -> bool:
    """Whether each miss says little of the next one of its site and pass."""
    own_pass = np.repeat(np.arange(len(track.passes)), [len(one) for one in track.passes])
    order = np.lexsort((own_pass, track.site_number))
    is_pair = (np.diff(own_pass[order]) == 0) & (np.diff(track.site_number[order]) == 0)
    if is_pair.sum() < _FEWEST_NEIGHBOURS:
        return False
    steps = np.diff(white[order], axis=0)[is_pair]
    return bool(np.mean(steps**2) > _SMOOTH * 2 * np.mean(white**2))


def _rms(misses: Residuals, kept: Array) -> Part:
    arcsec, km = misses.sky_arcsec[kept], np.fmax(abs(misses.range_km), misses.position_km)[kept]
    if np.isfinite(arcsec).any():
        return angle_words(float(np.sqrt(np.nanmean(arcsec**2))))
    return Distance(float(np.sqrt(np.nanmean(km**2)))) if np.isfinite(km).any() else ""


def fit_of(comparison: Comparison) -> Fit | None:
    workings = (one.working for one in comparison.solutions)
    return next((one for one in workings if isinstance(one, Fit)), None)


@np.errstate(all="ignore")
def quality_of(found: Fit | None, stated: Track) -> Quality:
    """`stated` has the fit's rows, with the accuracies that they claim."""
    if found is None:
        return Quality()
    spare_in_all, stated = stated.spare(), stated.take(np.isin(stated.row, found.track.row))
    kept, track, spare = found.kept, found.track, max(stated.spare(found.kept), 0)
    (misses,) = residuals_of(track, found.states[None])
    # A fit may have widened an observer's own accuracies, and so hidden how badly it misses.
    widened = np.exp(np.mean(np.log(track.sigma_rad / stated.sigma_rad)))
    keeps_most = (~kept).sum() <= max(_MOST_REJECTED * len(track), 1)
    is_fine = not np.median(misses.sky_arcsec[kept]) > _WORST_NOISE_ARCSEC

    r_km, v_km_s = found.states[kept, :3], found.states[kept, 3:]
    surface_km = track.regime.radius_km or 0.0
    meets_ground = periapsis_km(r_km[0], v_km_s[0], track.mu) < surface_km
    # A rocket or a meteor is seen on an orbit that meets the ground, but only once round.
    goes_through = norm(r_km).min() < surface_km or (meets_ground and len(track.passes) > 1)
    return Quality(
        scatter=float(math.sqrt(found.chi2 / max(spare, 1)) * widened),
        spare=spare_in_all,
        rejected=tuple(sorted(track.row[~kept].tolist())),
        fits=bool(keeps_most and found.chi2 <= _LOOSE_SCATTER**2 * spare + _CHANCE_SIGMAS**2),
        is_noisy=bool(keeps_most and is_fine and _is_noisy(found.white[kept], track.take(kept))),
        is_possible=not (goes_through or is_under_horizon(stated)),
        is_bound=bool(inverse_axis_of(found.states[kept][0], track.mu) > 0 and not meets_ground),
        rms=_rms(misses, kept),
    )
