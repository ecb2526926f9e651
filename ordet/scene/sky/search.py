"""Put the predicted positions, and the uncertainty of one of them, in a chart's frame."""

from typing import NamedTuple

import numpy as np

from ordet.earth.geodesy import sez_direction
from ordet.measurements.frame import Frame
from ordet.measurements.kinds.angles import ARCSEC_RAD
from ordet.scene.sky.chart import HORIZON_CHART, Chart, Grid
from ordet.tools.predict.places import Predictions
from ordet.tools.predict.search_area import SearchArea, search_area
from ordet.twobody.vectors import Array, angle_between, cross, direction, perpendiculars, unit

SIGMAS = 3  # The outline is drawn at this many σ.
_OUTLINE_POINTS = 121
_WIDEST_OUTLINE_RAD = np.radians(20)  # A longer streak bends out of any ellipse.
_FRAMED_SHARE = 0.97  # This share of the samples is framed, lest strays shrink the rest to a dot.


class Search(NamedTuple):
    """A search holds directions as unit vectors in the chart's frame."""

    chart: Chart
    course: Array  # This has the direction at every time of the table.
    shown: int  # This is the index of the selected time.
    heading: Array  # This is the angular velocity across the chart, in rad/s.
    places: Array  # These samples of the position are equally likely.
    outline: Array  # This is empty where no ellipse describes the uncertainty.

    @property
    def centre(self) -> Array:
        return self.course[self.shown]

    @property
    def to_frame(self) -> Array:
        """Return the directions to frame. For a risen object, those below the horizon are cut."""
        places = self.places
        if self.chart.horizon is not None and self.centre @ self.chart.horizon[:, 2] > 0:
            places = np.vstack([self.centre, places[places @ self.chart.horizon[:, 2] > 0]])
        off_rad = angle_between(self.centre, places)
        near = places[off_rad <= np.quantile(off_rad, _FRAMED_SHARE)]
        return np.vstack([self.centre, near, self.outline])


def _outline(area: SearchArea, along_rad: float, across_rad: float) -> Array:
    if area.patches > 1 or along_rad > _WIDEST_OUTLINE_RAD:
        return np.empty((0, 3))
    turn = np.linspace(0, 2 * np.pi, _OUTLINE_POINTS)[:, None]
    sideways = cross(area.centre, area.along)
    offsets = along_rad * np.cos(turn) * area.along + across_rad * np.sin(turn) * sideways
    return unit(area.centre + offsets)


def _onto(start: Array, end: Array, vectors: Array) -> Array:
    """Apply the small rotation that takes `start` to `end`, a few arcseconds away."""
    return unit(vectors + cross(cross(start, end), vectors))


def search_of(found: Predictions, index: int, frame: Frame, grid: Grid) -> Search:
    every, one = found.predictions, found.predictions[index]
    area = search_area(one)
    sigmas_arcsec = np.array([one.sigma_arcsec, one.sigma_across_arcsec])
    outline = _outline(area, *(SIGMAS * ARCSEC_RAD * sigmas_arcsec))
    east, north = perpendiculars(area.centre)
    heading_rad = np.radians(one.heading_deg)
    heading = np.sin(heading_rad) * east + np.cos(heading_rad) * north
    heading *= one.rate_arcsec_s * ARCSEC_RAD
    if grid is Grid.EQUATOR:
        course = direction(*np.radians([(each.ra_deg, each.dec_deg) for each in every]).T)
        chart = Chart(grid, np.eye(3), one.horizon, "J2000").with_stars(frame, frame.to_gcrf)
        return Search(chart, course, index, heading, area.places, outline)

    # The horizon turns under the stars, and aberration shifts them a little against it.
    course = sez_direction(*np.radians([(each.az_deg, each.el_deg) for each in every]).T)
    heading = (heading - cross(frame.to_gcrf @ frame.spin, area.centre)) @ one.horizon
    places, outline = (
        _onto(area.centre @ one.horizon, course[index], vectors @ one.horizon)
        for vectors in (area.places, outline)
    )
    chart = HORIZON_CHART.with_stars(frame, one.horizon.T @ frame.to_gcrf)
    return Search(chart, course, index, heading, places, outline)
