"""How well rows fit, in a form that can be compared between the rows as typed and as mended."""

import math
from dataclasses import dataclass

import numpy as np

from ordet.estimation.batch import Fit
from ordet.estimation.likelihood import log_likelihood
from ordet.estimation.outliers import PENALTY, lost_arcs, needs_its_lost_passes
from ordet.measurements.track import Track
from ordet.model.phrase import Part
from ordet.propagation.state import inverse_axis_of
from ordet.twobody.elements import periapsis_km
from ordet.twobody.vectors import Array, norm

# Costs add to a χ².
PLAINLY_BETTER = 20.0  # odds of twenty thousand to one
_IMPOSSIBLE = 40.0  # seen through the ground, or passing through it
_UNBOUND = 10.0  # few objects that are tracked are on their way out

_UNDER_HORIZON = -0.05  # the sine of 3°, which is more than refraction and a mountain allow
_MOST_UNDER = 0.2  # of the rows, as outliers
_MOST_REJECTED = 0.2
_MOST_OF_A_SITE = 0.7
_CHANCE_SIGMAS = 4
_LOOSE_SCATTER = 2.0  # accuracies are often stated too well by less than this
_SMOOTH = 0.65  # von Neumann's ratio is 1 for noise, and near 0 for residuals that follow a curve
_FEWEST_NEIGHBOURS = 10
_WORST_NOISE_ARCSEC = 720.0  # twice what an eye and a stopwatch leave


@dataclass(frozen=True)
class Quality:
    scatter: float = math.inf  # of the rows kept, as a multiple of their accuracy
    spare: int = 0  # numbers that all the rows hold beyond an orbit's six
    rejected: tuple[int, ...] = ()
    fits: bool = False  # as well as the accuracy leads one to expect, and most rows are kept
    is_noisy: bool = False  # the residuals show no pattern
    is_possible: bool = False
    is_bound: bool = False
    rms: Part = ""

    @property
    def is_sound(self) -> bool:
        return self.is_possible and (self.fits or self.is_noisy)

    @property
    def cost(self) -> float:
        """Return -2·ln(likelihood), allowing for a misstated accuracy. No orbit is infinite."""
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


def _is_noisy(normalised: Array, track: Track) -> bool:
    """Say whether each residual says little of the next one of its site and pass."""
    order = np.concatenate(track.arcs)
    is_pair = np.diff(track.arc_number[order]) == 0
    if is_pair.sum() < _FEWEST_NEIGHBOURS:
        return False
    steps = np.diff(normalised[order], axis=0)[is_pair]
    return bool(np.mean(steps**2) > _SMOOTH * 2 * np.mean(normalised**2))


def _unexplained(found: Fit) -> int:
    """Count the rejected measurements, but for a wrong pass from a site whose others mostly fit."""
    rejected, site = (~found.kept).sum(axis=1), found.track.site_number
    share = np.bincount(site, rejected > 0) / np.maximum(np.bincount(site), 1)
    for index in [] if needs_its_lost_passes(found) else lost_arcs(found):
        rejected[index] *= share[site[index[0]]] > _MOST_OF_A_SITE
    return int(rejected.sum())


@np.errstate(all="ignore")
def quality_of(found: Fit | None, stated: Track) -> Quality:
    """Judge a fit. `stated` has its rows, with the accuracies that they claim."""
    if found is None:
        return Quality()
    track, noise, whole = found.track, found.track.noise, found.kept.all(axis=1)
    used, spare = found.kept & track.measured, max(track.spare(found.kept), 0)
    # A fit widens the noise and the biases, and so hides how badly it fits. That is undone here.
    widened = np.exp(np.mean(np.log(noise.sigma / noise.a_priori)[used]))
    # No slip adds a constant to ranges, so only the biases of directions and clocks are suspect.
    suspect = (one for one in found.biases if one.kind is None or one.kind.gives_direction)
    strain = sum((one.value / one.a_priori) ** 2 for one in suspect if one.is_large)
    chi2 = found.chi2 * max(spare, 1) / max(found.freedom, 1) + strain / widened**2
    credible_chi2 = chi2 * np.exp(np.mean(np.log(noise.sigma / noise.credible)[used])) ** 2
    keeps_most = _unexplained(found) <= max(_MOST_REJECTED * track.measured.sum(), 1)
    is_fine = not np.median(found.residuals.of("angles")[whole]) > _WORST_NOISE_ARCSEC
    is_noisy = (
        keeps_most
        and is_fine
        and not strain
        and _is_noisy(found.normalised[whole], track.take(whole))
    )

    states = found.states[used.any(axis=1)]
    surface_km = track.regime.radius_km or 0.0
    meets_ground = periapsis_km(states[0, :3], states[0, 3:], track.mu) < surface_km
    # A rocket or a meteor is seen on an orbit that meets the ground, but only once round.
    goes_through = norm(states[:, :3]).min() < surface_km or (
        meets_ground and len(track.passes) > 1
    )
    return Quality(
        scatter=float(math.sqrt(chi2 / max(spare, 1)) * widened),
        spare=stated.spare(),
        rejected=found.rejected_rows,
        fits=bool(keeps_most and credible_chi2 <= _LOOSE_SCATTER**2 * spare + _CHANCE_SIGMAS**2),
        is_noisy=bool(is_noisy),
        is_possible=not (goes_through or is_under_horizon(track)),
        is_bound=bool(inverse_axis_of(states[0], track.mu) > 0 and not meets_ground),
        rms=next(iter(found.residuals.rms_words(found.kept).values()), ""),
    )
