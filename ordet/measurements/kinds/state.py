"""The object's own position and velocity, which need no observer."""

import numpy as np

from ordet.measurements.base import Measurement, Prediction
from ordet.measurements.geometry import Geometry
from ordet.measurements.kinds.range import Range
from ordet.model.columns import FAR_KM, FAST_KM_S, SIGMA_RANGE, Column
from ordet.model.phrase import Distance
from ordet.twobody.vectors import Array

# The columns' other names, with * for the axis.
_POSITION = "* r* *position position* pos*"
_VELOCITY = "v* *dot *velocity velocity* vel*"


def _identity(vector: Array) -> Array:
    return np.broadcast_to(np.eye(3), (*vector.shape, 3))


class Position(Measurement):
    name, title = "position", "positions"
    columns = tuple(
        Column(f"{a}_km", "length", -FAR_KM, FAR_KM, a, _POSITION.replace("*", a)) for a in "xyz"
    )
    size = 3
    unit = "km"
    needs_observer, gives_direction = False, True
    sigma_column = SIGMA_RANGE
    usual_sigma = Range.usual_sigma

    def predict(self, geometry: Geometry) -> Prediction:
        identity = _identity(geometry.r_km)
        return Prediction(geometry.r_km, by_r=identity, by_v=0 * identity)

    def words(self, size: float) -> Distance:
        return Distance(size)


class Velocity(Measurement):
    name, title = "velocity", "velocities"
    columns = tuple(
        Column(f"v{a}_km_s", "speed", -FAST_KM_S, FAST_KM_S, f"v{a}", _VELOCITY.replace("*", a))
        for a in "xyz"
    )
    size = 3
    unit = "km/s"
    needs_observer = False
    sigma_column, sigma_base_s = SIGMA_RANGE, 1000.0
    usual_sigma = Range.usual_sigma

    def predict(self, geometry: Geometry) -> Prediction:
        identity = _identity(geometry.v_km_s)
        return Prediction(geometry.v_km_s, by_r=0 * identity, by_v=identity)
