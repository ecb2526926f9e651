"""The cloud of passes that are linked, and still leave the orbit open."""

from dataclasses import replace

import numpy as np

from ordet.estimation.cloud.admissible import is_admissible
from ordet.estimation.likelihood import likely_factor
from ordet.estimation.linking.orbits import Orbits
from ordet.estimation.mixture import Mixture
from ordet.model.population import shape_of
from ordet.model.state_uncertainty import SAMPLES, Cloud
from ordet.propagation.state import mean_motion

_SEED = 1803
_SPARE_DRAWS = 4  # So many times more are drawn, since some hit the surface.


@np.errstate(all="ignore")
def cloud_of_link(mixture: Mixture[Orbits], with_prior: bool) -> Cloud | None:
    orbits, track, least_chi2 = mixture.search, mixture.search.track, float(mixture.chi2.min())
    if not (mixture := mixture.take(with_prior | (mixture.prior == orbits.loosest)).prune()):
        return None
    factor = max(1.0, float(likely_factor(mixture.chi2[0], max(track.spare(), 0))))
    widened = replace(mixture, root=factor * mixture.root)
    random = np.random.default_rng(_SEED)
    points = random.permutation(widened.sample(_SPARE_DRAWS * SAMPLES, random).points)
    usable = np.isfinite(points).all(axis=1)
    if orbits.populations:
        usable &= is_admissible(shape_of(points, track.mu), track.regime)
    if not usable.any():
        return None

    # The likeliest orbit is the best component on the count that has the most weight.
    rad_s, weight = mean_motion(mixture.points[:, :6], track.mu), mixture.weight
    same_count = np.abs(rad_s[:, None] - rad_s) * track.span_s < np.pi / 2
    on_count = same_count[np.argmax(same_count @ weight)]
    return Cloud.at_epoch(
        orbits.propagator_at(mixture.points[np.argmax(on_count)]),
        orbits.values(points[usable][:SAMPLES]),
        least_chi2=least_chi2,
        own_chi2=mixture.chi2[0],
        other_counts=float(weight @ ~on_count),
    )
