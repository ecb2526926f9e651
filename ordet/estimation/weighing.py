"""Observers' own accuracies can be far too hopeful. Several passes show how good each site is.

Each site has one more error, which is added to what its rows claim. So no row counts as better
than it claims: small residuals may only mean that the rows of a pass share their errors.
"""

from dataclasses import replace

import numpy as np

from ordet.estimation.scatter import likely_factor
from ordet.estimation.solver import Fit, refit
from ordet.measurements.track import Track
from ordet.model.propagator import Tick
from ordet.twobody.vectors import Array, dot

# An eye, binoculars and a stopwatch do this well. A site that misses by more has a poor fit.
_WORST_CREDIBLE_RAD = np.radians(0.1)
_ROUNDS = 5
_SETTLED = 1.1  # a factor
_REFIT_STEPS = 10


def can_be_weighed(track: Track) -> bool:
    """Sightings that come with timing errors are an observer's own report."""
    return bool(track.sigma_time_s.any() and not track.has_fix.any() and len(track.passes) > 1)


def added_rad(now: Track, stated: Track) -> Array:
    return np.sqrt(np.maximum(now.sigma_rad**2 - stated.sigma_rad**2, 0))


def with_added(stated: Track, error_rad: Array) -> Track:
    return replace(stated, sigma_rad=np.hypot(stated.sigma_rad, error_rad))


def carried_over(found: Fit, stated: Track, to: Track) -> Track:
    """The same sites' errors, for other rows. `stated` is the fit's own track before weighing."""
    nearest = np.searchsorted(stated.t_s, to.t_s).clip(max=len(stated) - 1)
    error_rad = added_rad(found.track, stated)
    at_site = dict(zip(stated.lat_rad, error_rad, strict=True))
    own = [at_site.get(place, error_rad[k]) for place, k in zip(to.lat_rad, nearest, strict=True)]
    return with_added(to, np.array(own))


def _better_guess(found: Fit, stated: Track, groups: Array) -> Array:
    """Of each row's added error, from how its group's rows scatter now."""
    lever = found.design @ found.root
    spare = found.track.counts - np.sum(lever**2, axis=(1, 2))  # what the fit has not used up
    chi2, error_rad = dot(found.white, found.white), added_rad(found.track, stated)
    for group in np.unique(groups):
        own = groups == group
        factor = likely_factor(chi2[own & found.kept].sum(), spare[own & found.kept].sum())
        claimed = np.mean(stated.sigma_rad[own] ** -2) ** -1  # the best claims weigh most
        variance = (claimed + np.mean(error_rad[own] ** 2)) * factor**2 - claimed
        error_rad[own] = min(np.sqrt(max(variance, 0.0)), _WORST_CREDIBLE_RAD)
    return error_rad


def _settled(found: Fit, stated: Track, groups: Array, tick: Tick) -> Fit:
    for _ in range(_ROUNDS):
        track = replace(
            found.track, sigma_rad=np.hypot(stated.sigma_rad, _better_guess(found, stated, groups))
        )
        if np.abs(np.log(track.sigma_rad / found.track.sigma_rad)).max() < np.log(_SETTLED):
            break
        found = refit(found, track=track, most_steps=_REFIT_STEPS, tick=tick) or found
    return found


def weighed_together(found: Fit, stated: Track, tick: Tick) -> Fit:
    """With one error for all sites: the start for a site whose rows are too few to tell."""
    return _settled(found, stated, np.zeros(len(stated)), tick)


def weighed(found: Fit, stated: Track, tick: Tick) -> Fit:
    return _settled(found, stated, stated.site_number, tick)
