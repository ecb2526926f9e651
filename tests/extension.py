"""A new kind of measurement and a new observer. `test_extending.py` runs this as a program.

Each is one class and one line of the registry, which is read when the rest of OrDet is imported.
"""

import json
import sys
from dataclasses import dataclass

import numpy as np

from ordet.measurements.base import Measurement, Prediction
from ordet.measurements.observers import Observer, Standpoint
from ordet.measurements.registry import MEASUREMENTS, OBSERVERS
from ordet.model.columns import Column


class EchoTime(Measurement):
    """The time that a pulse takes to the object and back."""

    name, title, unit = "echo_time", "echo times", "s"
    columns = (Column("echo_s", "duration", 0, 100, "Echo", "echo"),)
    sigma_column = Column("sigma_echo_s", "duration", 1e-12, 1, "σ echo", "sigmaecho")
    bias_column = Column("bias_echo_s", "duration", 0, 1, "Echo bias", "biasecho")
    usual_sigma = 1e-7

    def predict(self, geometry):
        per_km = 2 / 299792.458
        by_r = per_km * geometry.line_of_sight[..., None, :]
        return Prediction.from_afar(geometry, per_km * geometry.range_km, by_r)


@dataclass(frozen=True)
class Buoy(Observer):
    """A telescope that stands still among the stars."""

    r_km: np.ndarray
    columns = tuple(Column(f"buoy_{a}_km", "length", -1e6, 1e6, a, f"buoy{a}") for a in "xyz")

    @classmethod
    def of_rows(cls, column):
        return cls(np.column_stack([column[one.name] for one in cls.columns]))

    def at(self, frame, t_s, to_earth):
        return Standpoint(self.r_km, 0 * self.r_km, np.eye(3), np.array(False))


MEASUREMENTS.append(EchoTime())
OBSERVERS.append(Buoy)

if __name__ == "__main__":
    import ordet

    comparison = ordet.solve(sys.argv[1], forces="two-body")
    tables = {name: getattr(comparison, name) for name in ("residuals", "biases")}
    print(json.dumps({"state": comparison.best.state.tolist(), "text": str(comparison)} | tables))
