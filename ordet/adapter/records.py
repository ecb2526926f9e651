"""Residuals, noise and biases as plain data, in the units that users see."""

from typing import NamedTuple

import numpy as np

from ordet.estimation.biases import Estimate
from ordet.measurements.registry import MEASUREMENTS
from ordet.measurements.residuals import Residuals
from ordet.twobody.vectors import Array


class Residual(NamedTuple):
    """Observed minus computed, with the station's bias taken out."""

    row: int
    station: str
    kind: str
    residual: float  # the length, where it has several components
    sigma: float  # of each component
    unit: str
    rejected: bool
    components: tuple[float, ...]  # east and north on the sky, or x, y and z


class Noise(NamedTuple):
    """The accuracy of one kind of measurement at one station."""

    station: str
    kind: str
    sigma: float  # that the fit uses, as the median over the station's passes
    unit: str
    origin: str  # "stated", "assumed" or "estimated"
    rms: float | None  # of each component of the residuals that are kept
    total: int  # how many measurements there are
    rejected: int


class Bias(NamedTuple):
    """This reports a station's bias: how much it reads too high, or how late its clock is."""

    station: str
    kind: str  # such as "azimuth", "elevation", "range", "range_rate" or "clock"
    bias: float
    sigma: float
    unit: str
    a_priori_sigma: float

    @classmethod
    def of(cls, one: Estimate) -> "Bias":
        unit, size = (one.kind.unit, one.kind.unit_size) if one.kind else ("s", 1.0)
        name = one.name.lower().replace(" ", "_")
        return cls(one.station, name, one.value / size, one.sigma / size, unit, one.a_priori / size)


def residual_records(residuals: Residuals, kept: Array) -> tuple[Residual, ...]:
    """Return them in the order of the source's rows."""
    track, records = residuals.track, []
    for number in track.kinds:
        kind = MEASUREMENTS[number]
        sigma, vectors = track.noise.sigma[:, number] / kind.unit_size, residuals.vector(kind.name)
        columns = track.row, track.station, residuals.of(kind.name), sigma, kept[:, number], vectors
        lines = zip(*(one[track.measured[:, number]].tolist() for one in columns), strict=True)
        records += [
            Residual(row, station, kind.name, size, sigma, kind.unit, not is_kept, tuple(vector))
            for row, station, size, sigma, is_kept, vector in lines
        ]
    return tuple(sorted(records, key=lambda one: one.row))


def noise_records(residuals: Residuals, kept: Array) -> tuple[Noise, ...]:
    track, noise, records = residuals.track, residuals.track.noise, []
    squares = {k: np.mean(residuals.vector(MEASUREMENTS[k].name) ** 2, axis=1) for k in track.kinds}
    for station, index in track.stations.items():
        for number in np.flatnonzero(track.measured[index].any(axis=0)).tolist():
            kind, own = MEASUREMENTS[number], index[track.measured[index, number]]
            used = own[kept[own, number]]
            origin = "stated" if noise.is_stated[own, number].all() else "assumed"
            if (noise.sigma[own, number] != noise.a_priori[own, number]).any():
                origin = "estimated"
            sigmas = noise.sigma[used if used.size else own, number]
            sigma = float(np.median(sigmas)) / kind.unit_size
            rms = float(np.sqrt(squares[number][used].mean())) if used.size else None
            counts = len(own), len(own) - len(used)
            records.append(Noise(station, kind.name, sigma, kind.unit, origin, rms, *counts))
    return tuple(records)
