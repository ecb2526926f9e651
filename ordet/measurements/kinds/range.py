"""The distance ρ from the observer to the object, one way."""

from ordet.measurements.base import Measurement, Prediction
from ordet.measurements.geometry import Geometry
from ordet.model.columns import FAR_KM, SIGMA_RANGE, Column
from ordet.model.phrase import Distance


class Range(Measurement):
    name, title = "range", "ranges"
    columns = (
        Column("range_km", "length", 1e-6, FAR_KM, "Range", "range slantrange distance rho ρ"),
    )
    unit = "km"
    sigma_column = SIGMA_RANGE
    usual_sigma = 0.1
    bias_column = Column("bias_range_km", "length", 0, 1e9, "Range bias", "biasrange")

    def predict(self, geometry: Geometry) -> Prediction:
        by_r = geometry.line_of_sight[..., None, :]
        return Prediction.from_afar(geometry, geometry.range_km, by_r)

    def words(self, size: float) -> Distance:
        return Distance(size)
