"""A direction: right ascension and declination, or azimuth and elevation.

Either pair becomes the line of sight L, a unit vector on the working axes.
"""

import math

import numpy as np

from ordet.measurements.base import Measurement, Mount, Observed, Prediction
from ordet.measurements.geometry import Geometry
from ordet.model.columns import SIGMA_ANGLE, YEAR, Column, Columns
from ordet.model.regime import Regime
from ordet.model.wording import angle_words
from ordet.twobody.vectors import Array, cross, dot, norm, perpendiculars, rotate, unit

ARCSEC_RAD = math.radians(1 / 3600)
# The σ of places that were measured by eye or on plates, before each of these years.
_OLD_ARCSEC = {1890: 10.0, 1950: 5.0}
_APPARENT_ALIASES = (
    "elapparent elevapparent elevationapparent altapparent altitudeapparent apparentel "
    "apparentelev apparentelevation apparentalt apparentaltitude refractedel refractedelevation"
)


def sky_axes(line_of_sight: Array) -> Array:
    """Return east and north (..., 2, 3) at a direction."""
    return np.stack(perpendiculars(line_of_sight), axis=-2)


class Angles(Measurement):
    name = title = "angles"
    columns = (
        Column("ra_deg", "angle", -360, 360, "RA", "ra rightascension rightascen rtasc alpha α"),
        Column("dec_deg", "angle", -90, 90, "Dec", "dec de decl declination delta δ"),
        Column("az_deg", "angle", -360, 360, "Azimuth", "az azi azimuth azimut"),
        Column("el_deg", "angle", -90, 90, "Elevation", "el elev elevation alt altitude"),
        Column("el_apparent_deg", "angle", -90, 90, "Apparent elevation", _APPARENT_ALIASES),
    )
    size = 2
    unit, unit_size = "arcsec", ARCSEC_RAD
    gives_direction = True
    sigma_column = SIGMA_ANGLE
    usual_sigma = 36.0  # radars and antennas point less well than a star field measures
    # A "bias" with another name is mostly a known offset, and this is an unknown one's σ.
    bias_column = Column("bias_arcsec", "small angle", 0, 648000, "Bias", "bias biasangle")

    def predict(self, geometry: Geometry) -> Prediction:
        by_r = geometry.by_position(np.eye(3))
        return Prediction.from_afar(geometry, geometry.line_of_sight, by_r)

    def residual(self, geometry: Geometry, observed: Observed) -> Prediction:
        """Return it east and north, on a stereographic chart about the observed direction.

        On a flat chart the opposite direction would be a second root. Here it is the worst fit.
        """
        seen, line = observed[self.name], geometry.line_of_sight
        axes = sky_axes(seen)
        stretch = 2 / np.maximum(1 + dot(line, seen), 1e-12)[..., None]
        computed = stretch * dot(axes, line[..., None, :])
        by_direction = stretch[..., None] * (axes - 0.5 * computed[..., None] * seen[:, None])
        return Prediction.from_afar(geometry, -computed, geometry.by_position(by_direction))

    def assumed_sigma(self, column: Columns, regime: Regime) -> Array:
        of_era = np.select([column[YEAR] < until for until in _OLD_ARCSEC], [*_OLD_ARCSEC.values()])
        against_stars = np.maximum(regime.sighting_arcsec, of_era)
        return np.where(np.isfinite(column["ra_deg"]), against_stars, self.usual_sigma)

    def assumed_bias(self, column: Columns) -> Array:
        """Return 0 for RA/Dec, since the stars calibrate them. A mount is off by about its σ."""
        return np.where(np.isfinite(column["ra_deg"]), 0.0, 1.0)

    def bias_names(self, earth_fixed: bool) -> tuple[str, ...]:
        return ("azimuth", "elevation") if earth_fixed else ("RA", "Dec")

    def bias_partials(self, observed: Observed, mount: Mount) -> Array:
        """Return the moves on the chart for a turn about the mount's pole, and a tilt to it."""
        seen = observed[self.name]
        around = cross(mount.pole, seen)
        ways = mount.sense[:, None] * around, unit(cross(seen, around))
        return np.stack([rotate(sky_axes(seen), way) for way in ways], axis=-1)

    def distance_rad(self, geometry: Geometry, observed: Observed) -> Array:
        """Return the distance from the observed line of sight, over the radius."""
        seen, line_km = observed[self.name], geometry.view.line_km
        along_km = np.maximum(dot(line_km, seen), 0)[..., None]
        return norm(line_km - along_km * seen) / norm(geometry.r_km)

    def shown(self, residual: Array) -> Array:
        """Return true angles, with the chart's projection undone."""
        on_chart = np.maximum(norm(residual), 1e-30)[..., None]
        return residual * 2 * np.arctan(on_chart / 2) / on_chart / ARCSEC_RAD

    def words(self, size: float) -> str:
        return angle_words(size / ARCSEC_RAD)
