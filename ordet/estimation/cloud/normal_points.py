"""Normal points: many sightings of one pass as a few better ones, to judge many orbits quickly."""

import numpy as np

from ordet.measurements.noise import KIND
from ordet.measurements.track import Track, thinned
from ordet.twobody.vectors import Array, unit

_MOST_ROWS = 12


def normal_points(track: Track, states: Array | None = None) -> Track:
    """Return a few rows. Given an orbit that fits, each stands for a run of the track's own.

    It is that orbit's direction at the middle of the run, plus the run's mean residual.
    """
    if len(track) <= _MOST_ROWS:
        return track
    if states is None or track.kinds != [KIND["angles"]]:
        return track.take(thinned(np.arange(len(track)), _MOST_ROWS))
    computed = track.geometry(states).line_of_sight
    by_site = [np.flatnonzero(track.site_number == site) for site in np.unique(track.site_number)]
    runs = [
        run
        for own in by_site
        for run in np.array_split(own, max(1, _MOST_ROWS * len(own) // len(track)))
    ]
    runs.sort(key=lambda run: run[len(run) // 2])
    middles = np.array([run[len(run) // 2] for run in runs])
    weight, residual = track.noise.of("angles") ** -2, track.line_of_sight - computed
    mean = np.array([np.average(residual[run], axis=0, weights=weight[run]) for run in runs])

    few = track.take(middles).observing(angles=unit(computed[middles] + mean))
    sigma = few.noise.sigma.copy()
    sigma[:, KIND["angles"]] = [weight[run].sum() ** -0.5 for run in runs]
    time_s = few.noise.time_s / np.sqrt([len(run) for run in runs])
    return few.with_noise(few.noise.starting_at(sigma), time_s=time_s)
