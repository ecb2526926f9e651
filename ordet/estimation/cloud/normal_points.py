"""Many sightings of one pass as a few better ones, so that thousands of orbits can be judged."""

from dataclasses import replace

import numpy as np

from ordet.measurements.track import Track, thinned
from ordet.twobody.vectors import Array, unit

_MOST_ROWS = 12


def few_rows(track: Track, states: Array | None = None) -> Track:
    """With `states`, an orbit that fits the rows, each new row stands for a run of old ones.

    It is that orbit's direction at the middle of the run, plus the run's mean miss.
    """
    if len(track) <= _MOST_ROWS:
        return track
    if states is None or (track.counts > 2).any():
        return track.take(thinned(np.arange(len(track)), _MOST_ROWS))
    computed = unit(track.view_of(states[:, :3], states[:, 3:]).line_km)
    by_site = [np.flatnonzero(track.site_number == site) for site in np.unique(track.site_number)]
    runs = [
        run
        for own in by_site
        for run in np.array_split(own, max(1, _MOST_ROWS * len(own) // len(track)))
    ]
    runs.sort(key=lambda run: run[len(run) // 2])
    middles = np.array([run[len(run) // 2] for run in runs])
    weight, miss = track.sigma_rad**-2, track.line_of_sight - computed
    mean_miss = np.array([np.average(miss[run], axis=0, weights=weight[run]) for run in runs])
    return replace(
        track.take(middles),
        line_of_sight=unit(computed[middles] + mean_miss),
        sigma_rad=np.array([weight[run].sum() ** -0.5 for run in runs]),
        sigma_time_s=track.sigma_time_s[middles] / np.sqrt([len(run) for run in runs]),
    )
