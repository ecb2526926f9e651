"""The air lifts what is seen through it: by 1′ halfway up the sky, and by 34′ at the horizon.

The object is taken to be far above the air, which is wrong by 1% or so for a low satellite.
"""

from dataclasses import dataclass

import numpy as np

from ordet.earth.geodesy import refraction_deg
from ordet.measurements.geometry import View
from ordet.measurements.track import Correction, Rows, Track
from ordet.model.settings import Settings
from ordet.twobody.vectors import Array, cross, dot, norm, unit

USUAL_CELSIUS = 10.0
_USUAL_HPA = 1010.0
_ZERO_CELSIUS_K = 273.15
_SCALE_HEIGHT_M = 8300.0  # of air at 10 °C: the pressure falls by a factor e in this height
_WEATHER_SHARE = 0.03  # of the lift: what 8 °C or 30 hPa does, when nobody has measured them
_ROUNDS = 7  # each leaves a fifth of the error at the horizon, and far less above it


def air_density(height_m: Array, celsius: Array, pressure_hpa: Array) -> Array:
    """Return it as a share of that at 10 °C and 1010 hPa. NaN stands for the usual weather."""
    usual_hpa = _USUAL_HPA * np.exp(-height_m / _SCALE_HEIGHT_M)
    pressure_hpa = np.where(np.isnan(pressure_hpa), usual_hpa, pressure_hpa)
    kelvin = _ZERO_CELSIUS_K + np.nan_to_num(celsius, nan=USUAL_CELSIUS)
    return pressure_hpa / _USUAL_HPA * (_ZERO_CELSIUS_K + USUAL_CELSIUS) / kelvin


def lift_rad(apparent_rad: Array, air: Array) -> Array:
    return air * np.radians(refraction_deg(np.degrees(apparent_rad)))


def weather_error_rad(apparent_rad: Array, air: Array) -> Array:
    return _WEATHER_SHARE * lift_rad(apparent_rad, air)


def _elevation_rad(line: Array, zenith: Array) -> Array:
    return np.arctan2(dot(line, zenith), norm(cross(line, zenith)))


def _raised(line: Array, pole: Array, angle_rad: Array) -> Array:
    """Turn a line straight towards a pole."""
    upward = np.nan_to_num(unit(cross(cross(line, pole), line))) * norm(line)[..., None]
    return np.cos(angle_rad)[..., None] * line + np.sin(angle_rad)[..., None] * upward


@dataclass(frozen=True)
class Refraction(Correction):
    title = "Refraction"

    def is_wanted(self, track: Track, settings: Settings) -> bool:
        return bool(track.air.any())

    def left_out(self, track: Track) -> str:
        has_elevation = (track.has["angles"] & track.earth_fixed).any()
        return "Elevations are taken as free of refraction." if has_elevation else ""

    @np.errstate(all="ignore")
    def apply(self, view: View, track: Track, rows: Rows) -> View:
        zenith = track.sez[rows, :, 2]
        true_rad = apparent_rad = _elevation_rad(view.line_km, zenith)
        for _ in range(_ROUNDS):  # the formula asks for the elevation that it is to give
            apparent_rad = true_rad + lift_rad(apparent_rad, track.air[rows])
        return view.appearing_at(_raised(view.line_km, zenith, apparent_rad - true_rad))

    @np.errstate(all="ignore")
    def undo(self, track: Track) -> Track:
        zenith = track.sez[:, :, 2]
        lift = lift_rad(_elevation_rad(track.line_of_sight, zenith), track.air)
        return track.observing(angles=_raised(track.line_of_sight, zenith, -lift)).without(self)
