"""An observer is the place from which measurements are made."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Self

import numpy as np

from ordet.earth.geodesy import azimuth_elevation, sez_axes
from ordet.measurements.frame import Frame
from ordet.measurements.geometry import Geometry, View
from ordet.model.columns import FAR_KM, Column, Columns
from ordet.model.errors import MissingSiteError, Remedy
from ordet.model.regime import WGS_84
from ordet.model.site import SITE, Site
from ordet.twobody.vectors import Array, cross, rotate_back, spherical

_LONGEST_CHORD_S = 600.0  # Over a tenth of a low orbit, a chord gives the velocity within 20°.


class Look(NamedTuple):
    az_rad: Array
    el_rad: Array


class Standpoint(NamedTuple):
    """An observer at some times, on the working axes and from the centre of attraction."""

    r_km: Array
    v_km_s: Array
    sez: Array  # the columns point south, east and up
    has_horizon: Array

    def geometry(self, states: Array, mu: float) -> Geometry:
        """Return the geometry to an object that has these states then, with light time."""
        r_km, v_km_s = states[..., :3], states[..., 3:]
        view = View.instantaneous(r_km, v_km_s, self.r_km)
        return Geometry(r_km, v_km_s, self.v_km_s, view.with_light_time(self.r_km, self.v_km_s, mu))

    def look(self, line: Array) -> Look:
        """Return the azimuth and the elevation of a line that starts here."""
        return Look(*azimuth_elevation(rotate_back(self.sez, line)))

    def look_at(self, r_km: Array) -> Look:
        return self.look(r_km - self.r_km)


class Observer(ABC):
    columns: ClassVar[tuple[Column, ...]]  # a row that has the first was taken by such an observer

    @classmethod
    @abstractmethod
    def of_rows(cls, column: Columns) -> Self:
        """Return the observer of these rows. It may be a different one at each row's time."""

    @abstractmethod
    def at(self, frame: Frame, t_s: Array, to_earth: Array) -> Standpoint:
        """Return where it is at these times. `to_earth` is the matrix to the Earth's axes then."""


@dataclass(frozen=True, eq=False)
class GroundStation(Observer):
    lat_rad: Array
    lon_rad: Array
    height_km: Array

    columns = tuple(SITE.values())

    @classmethod
    def of_rows(cls, column: Columns) -> Self:
        height_km = np.nan_to_num(column["height_m"]) / 1000
        return cls(np.radians(column["lat_deg"]), np.radians(column["lon_deg"]), height_km)

    @classmethod
    def of_site(cls, site: Site) -> Self:
        if site.lon_deg is None:
            raise MissingSiteError("The site has no longitude. Give one.", Remedy.by("site"))
        return cls.of_rows({name: np.array(value) for name, value in site.fields.items()})

    def at(self, frame: Frame, t_s: Array, to_earth: Array | None = None) -> Standpoint:
        to_earth = frame.exact_earth_axes(t_s) if to_earth is None else to_earth
        ground, earth = frame.regime.ground or WGS_84, frame.earth_at(t_s)
        place = self.lat_rad, self.lon_rad, self.height_km
        r_km = rotate_back(to_earth, ground.site_km(*place, spherical=frame.model == "spherical"))
        return Standpoint(
            r_km=earth[..., :3] + r_km,
            v_km_s=earth[..., 3:] + cross(frame.spin, r_km),
            sez=np.swapaxes(to_earth, -1, -2) @ sez_axes(self.lat_rad, self.lon_rad),
            has_horizon=ground.has_horizon(self.height_km),
        )


@dataclass(frozen=True, eq=False)
class Spacecraft(Observer):
    """This observer has its geocentric position in each row, and has no horizon."""

    r_km: Array

    columns = tuple(
        Column(
            f"observer_{a}_km", "length", -FAR_KM, FAR_KM, f"Observer {a}", f"observer{a} obs{a}"
        )
        for a in "xyz"
    )

    @classmethod
    def of_rows(cls, column: Columns) -> Self:
        return cls(np.column_stack([column[one.name] for one in cls.columns]))

    def _rough_velocity(self, t_s: Array) -> Array:
        """Return the chord to the nearest row in time, or zero. Only a search's start uses it."""
        step_s = np.diff(t_s, prepend=-np.inf, append=np.inf)
        step_s[~(step_s > 0)] = np.inf
        later = step_s[1:] < step_s[:-1]
        to_other_s = np.where(later, step_s[1:], -step_s[:-1])
        other = np.clip(np.arange(len(t_s)) + np.where(later, 1, -1), 0, len(t_s) - 1)
        chord = (self.r_km[other] - self.r_km) / to_other_s[:, None]
        return chord * (np.abs(to_other_s) < _LONGEST_CHORD_S)[:, None]

    def at(self, frame: Frame, t_s: Array, to_earth: Array) -> Standpoint:
        earth, (ra_rad, dec_rad) = frame.earth_at(t_s), spherical(self.r_km)
        return Standpoint(
            r_km=earth[:, :3] + self.r_km,
            v_km_s=earth[:, 3:] + self._rough_velocity(t_s),
            sez=sez_axes(dec_rad, ra_rad),
            has_horizon=np.zeros(len(t_s), bool),
        )
