"""A kind of measurement. The estimator knows nothing of one but what this class gives."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import ClassVar, NamedTuple

import numpy as np

from ordet.measurements.geometry import Geometry
from ordet.model.columns import Column, Columns
from ordet.model.phrase import Part
from ordet.model.regime import Regime
from ordet.model.wording import figures
from ordet.twobody.vectors import Array, norm

Observed = Mapping[str, Array]  # each kind's values (rows, n) by its name; NaN where a row has none


class Mount(NamedTuple):
    """The axis that each row's first angle turns about."""

    pole: Array  # the celestial pole, or the zenith
    sense: Array  # 1 for right ascension, which grows anticlockwise, and -1 for azimuth


class Prediction(NamedTuple):
    """A value (..., rows, n), with the computed value's partials (..., rows, n, 3)."""

    value: Array
    by_r: Array
    by_v: Array

    @classmethod
    def from_afar(
        cls, geometry: Geometry, value: Array, by_r: Array, by_v: Array | float = 0.0
    ) -> "Prediction":
        """Allow for light time: the object is seen at r - v·delay, so v acts through r too."""
        return cls(value, by_r, by_v - geometry.view.delay_s[..., None, None] * by_r)


class Measurement(ABC):
    """A subclass needs the attributes that have no default, and `predict`."""

    name: ClassVar[str]  # in the JSON
    title: ClassVar[str]  # in a sentence, where it is plural
    columns: ClassVar[tuple[Column, ...]]
    size: ClassVar[int] = 1  # how many numbers one measurement is
    unit: ClassVar[str]  # of its residuals and its σ, as users see them
    unit_size: ClassVar[float] = 1.0  # that unit, in km, s and rad
    needs_observer: ClassVar[bool] = True
    gives_direction: ClassVar[bool] = False  # one such measurement tells where the object is

    sigma_column: ClassVar[Column]
    sigma_base_s: ClassVar[float] = 1.0  # a rate may take its quantity's σ, over so many seconds
    usual_sigma: ClassVar[float]  # in the unit of that column
    bias_column: ClassVar[Column | None] = None  # the 1σ of an offset that a station's rows share

    @abstractmethod
    def predict(self, geometry: Geometry) -> Prediction:
        """Return the computed value, in the form that the observed one has."""

    def residual(self, geometry: Geometry, observed: Observed) -> Prediction:
        """Return observed minus computed, with the partials of the computed value."""
        computed = self.predict(geometry)
        return computed._replace(value=observed[self.name] - computed.value)

    def read(self, column: Columns) -> Array:
        """Return the observed values. Vectors are turned to the working axes by the adapter."""
        return np.column_stack([column[one.name] for one in self.columns])

    def assumed_sigma(self, column: Columns, regime: Regime) -> Array | float:
        """Return the σ of rows that state none, in the unit of `sigma_column`."""
        return self.usual_sigma

    def worst_sigma(self, column: Columns) -> Array | float:
        """Return how far a fit may widen an assumed σ before its residuals are a poor fit."""
        return 0.0

    def assumed_bias(self, column: Columns) -> Array | float:
        """Return the 1σ of the bias of rows that state none, as a share of their σ."""
        return 1.0

    def bias_names(self, earth_fixed: bool) -> tuple[str, ...]:
        return (self.name.replace("_", " "),)

    def bias_partials(self, observed: Observed, mount: Mount) -> Array:
        """Return what one unit of each bias adds to the measurement: (rows, size, size)."""
        return np.broadcast_to(np.eye(self.size), (len(mount.pole), self.size, self.size))

    def distance_rad(self, geometry: Geometry, observed: Observed) -> Array:
        """Return how far states are from giving the observed value, as an angle at the centre.

        Linking uses it to find where an orbit comes closest to a pass. To first order it is the
        residual, over the change that a turn of the whole state by one radian could make.
        """
        residual, by_r, by_v = self.residual(geometry, observed)
        through_r = np.linalg.norm(by_r, axis=(-2, -1)) * norm(geometry.r_km)
        through_v = np.linalg.norm(by_v, axis=(-2, -1)) * norm(geometry.v_km_s)
        return norm(residual) / np.hypot(through_r, through_v)

    def shown(self, residual: Array) -> Array:
        """Return residuals in `unit`."""
        return residual / self.unit_size

    def words(self, size: float) -> Part:
        """Say a size that is given in km, s and rad."""
        return f"{figures(size / self.unit_size)} {self.unit}"
