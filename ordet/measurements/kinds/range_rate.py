"""The range rate ρ̇. It is the derivative of the modelled range, light time included."""

import numpy as np

from ordet.measurements.base import Measurement, Prediction
from ordet.measurements.geometry import Geometry
from ordet.model.columns import FAST_KM_S, SIGMA_RANGE_RATE, Column, Columns
from ordet.model.wording import figures
from ordet.twobody.vectors import Array

_ALIASES = "rangerate rangedot rhodot radialvelocity"
_WORST_KM_S = 0.3  # A real radar's scatter reaches this on a weak echo.


class RangeRate(Measurement):
    name, title = "range_rate", "range rates"
    columns = (Column("range_rate_km_s", "speed", -FAST_KM_S, FAST_KM_S, "Range rate", _ALIASES),)
    unit = "km/s"
    sigma_column = SIGMA_RANGE_RATE
    usual_sigma = 0.001
    bias_column = Column(
        "bias_range_rate_km_s", "speed", 0, FAST_KM_S, "Range rate bias", "biasrangerate"
    )

    def predict(self, geometry: Geometry) -> Prediction:
        by_r = geometry.line_of_sight_rate[..., None, :]
        by_v = geometry.line_of_sight[..., None, :]
        return Prediction.from_afar(geometry, geometry.range_rate_km_s, by_r, by_v)

    def worst_sigma(self, column: Columns) -> Array:
        """Allow for a poor Doppler channel, where the row's range can vouch for the orbit."""
        return np.where(np.isfinite(column["range_km"]), _WORST_KM_S, 0.0)

    def words(self, size: float) -> str:
        return f"{figures(1000 * size)} m/s"
