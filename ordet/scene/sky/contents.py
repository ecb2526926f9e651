"""Collect what the sky shows for one solution, whatever the direction of view."""

from typing import NamedTuple

import numpy as np

from ordet.measurements.track import Track
from ordet.model.state_uncertainty import Cloud
from ordet.scene.columns import Column
from ordet.scene.sky.chart import Chart, Grid, chart_of
from ordet.scene.sky.paths import Paths, cloud_paths, paths_of
from ordet.scene.sky.sightings import Sightings, Use
from ordet.twobody.vectors import Array


class Sky(NamedTuple):
    chart: Chart
    sightings: Sightings
    directions: Array  # These are the observed lines of sight, in the chart's frame.
    columns: list[Column]  # Only the columns that have a path are listed.
    paths: Paths | None
    cloud: Paths | None  # These paths sample the orbits that fit the observations.

    @property
    def to_frame(self) -> Array:
        """Return the observed directions and, about the Sun, those of the retrograde loop."""
        if self.paths is None or self.cloud or not self.sightings.track.regime.observers_in_orbit:
            return self.directions
        return np.vstack([self.directions[self.sightings.use != Use.UNTICKED], self.paths.loop])


def sky_of(sightings: Sightings, grid: Grid, solved: Track | None, columns: list[Column]) -> Sky:
    """Return the sky. `solved` is the track that the columns' orbits were found from."""
    chart, track = chart_of(sightings, grid), sightings.track
    with_orbits = [column for column in columns if column.orbit]
    paths = paths_of(solved, with_orbits, chart) if solved else None
    directions = chart.from_working(track.line_of_sight, track.sez)
    uncertainties = (column.solution.state_uncertainty for column in columns if column.solution)
    cloud = next((one for one in uncertainties if isinstance(one, Cloud)), None)
    faint = cloud_paths(solved, cloud, chart) if solved and cloud else None
    return Sky(chart, sightings, directions, with_orbits if paths else [], paths, faint)
