"""The rates of azimuth and elevation. They become dL/dt, the rate of the line of sight."""

import numpy as np

from ordet.measurements.base import Measurement, Observed, Prediction
from ordet.measurements.geometry import Geometry
from ordet.measurements.kinds.angles import ARCSEC_RAD, Angles, sky_axes
from ordet.model.columns import SIGMA_ANGLE, Column
from ordet.twobody.vectors import dot


class AngleRates(Measurement):
    name, title = "angle_rates", "angle rates"
    columns = (
        Column("az_rate_deg_s", "angle rate", -1e4, 1e4, "Az rate", "azrate azimuthrate azdot"),
        Column("el_rate_deg_s", "angle rate", -1e4, 1e4, "El rate", "elrate elevationrate eldot"),
    )
    size = 2
    unit, unit_size = "arcsec/s", ARCSEC_RAD
    sigma_column, sigma_base_s = SIGMA_ANGLE, 10.0
    usual_sigma = Angles.usual_sigma

    def predict(self, geometry: Geometry) -> Prediction:
        line, rate = geometry.line_of_sight, geometry.line_of_sight_rate
        by_v = geometry.by_position(np.eye(3))
        # A move of the object changes the range, the range rate and the line of sight itself.
        by_range = rate[..., None] * line[..., None, :]
        by_range_rate = line[..., None] * rate[..., None, :]
        by_turn = geometry.range_rate_km_s[..., None] * by_v
        by_r = -(by_range + by_range_rate + by_turn) / geometry.range_km[..., None]
        return Prediction.from_afar(geometry, rate, by_r, by_v)

    def residual(self, geometry: Geometry, observed: Observed) -> Prediction:
        """Return its east and north components, at the observed direction."""
        axes = sky_axes(observed[Angles.name])
        residual, by_r, by_v = super().residual(geometry, observed)
        return Prediction(dot(axes, residual[..., None, :]), axes @ by_r, axes @ by_v)
