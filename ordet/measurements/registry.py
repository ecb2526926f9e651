"""The kinds of measurement and of observer. A new one is a class, and one line here.

Readers, tables, the fit, linking, residuals and plots all go through these lists.
"""

from ordet.measurements.base import Measurement
from ordet.measurements.kinds.angle_rates import AngleRates
from ordet.measurements.kinds.angles import Angles
from ordet.measurements.kinds.range import Range
from ordet.measurements.kinds.range_rate import RangeRate
from ordet.measurements.kinds.state import Position, Velocity
from ordet.measurements.observers import GroundStation, Observer, Spacecraft

MEASUREMENTS: list[Measurement] = [
    Angles(),
    Range(),
    RangeRate(),
    AngleRates(),
    Position(),
    Velocity(),
]
# A row that has the columns of two belongs to the later.
OBSERVERS: list[type[Observer]] = [
    GroundStation,
    Spacecraft,
]
