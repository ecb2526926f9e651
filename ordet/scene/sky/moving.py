"""Point a row's line of sight elsewhere, by rewriting its cells as the user spelt them."""

import math
import re
from typing import NamedTuple

import numpy as np

from ordet.earth.geodesy import azimuth_elevation
from ordet.formats.documents.headers import column
from ordet.formats.documents.sheet import Sheet
from ordet.formats.spelling.numbers import parse_angle
from ordet.formats.tables.cells import angle_deg, unit_size
from ordet.measurements.observations import SEZ, Observation
from ordet.measurements.track import Track
from ordet.scene.sky.row_frames import RowFrame, frame_name
from ordet.scene.sky.sexagesimal import COLONS, DEGREES, HOURS, in_parts
from ordet.twobody.vectors import Array, spherical

_SHARE_OF_SIGMA = 0.3  # the last digit is finer than this, so rounding adds no error to speak of
_LATITUDES = ("dec_deg", "el_deg", "el_apparent_deg")
_NUMBER = re.compile(r"\d[\d.,]*")


def _decimals(resolution: float) -> int:
    return max(0, math.ceil(-math.log10(resolution)))


def respelt(old: str, name: str, value_deg: float, resolution_deg: float) -> str:
    """Write an angle in the unit and the spelling of the cell that it replaces."""
    spelling = parse_angle(old, "NS" if column(name).field == "dec_deg" else "EW").spelling
    one = {"hours": "1h", "degrees": "1°", "sexagesimal": "1:00", "decimal": "1"}[spelling]
    unit_deg = angle_deg(one, column(name))
    value, resolution = value_deg / unit_deg, resolution_deg / unit_deg
    marks = {"hours": HOURS, "degrees": DEGREES, "sexagesimal": COLONS, "decimal": ("",)}[spelling]
    if spelling == "decimal" or len(_NUMBER.findall(old)) == 1:
        decimals = _decimals(resolution)
        text = in_parts(value, marks, parts=1, decimals=decimals)
        # Rounding may not take a latitude past the pole, as it would in radians.
        if column(name).field in _LATITUDES and abs(angle_deg(text, column(name))) > 90:
            text = in_parts(value - math.copysign(10.0**-decimals, value), marks, 1, decimals)
        return text
    gap = " " if spelling == "hours" else ""
    return in_parts(value, marks, decimals=_decimals(3600 * resolution), gap=gap)


class Mover(NamedTuple):
    """One row of a sheet, as it stood before it was moved."""

    sheet: Sheet
    observation: Observation
    row: Track  # of that row alone

    @property
    def number(self) -> int:
        return int(self.row.row[0])

    def cells(self, line: Array, resolution_rad: float) -> dict[str, str]:
        """Return the cells by their columns' names, for a line of sight on the working axes."""
        sigma_rad = float(self.row.noise.of("angles")[0])
        resolution_rad = min(resolution_rad, _SHARE_OF_SIGMA * sigma_rad)
        if self.observation.ra_deg is not None:
            name = frame_name(self.observation, self.sheet.settings, self.row)
            ra_rad, dec_rad = spherical(RowFrame(name, self.row).from_working(line))
            return self._angles({"ra_deg": ra_rad, "dec_deg": dec_rad}, resolution_rad)
        local = line @ self.row.sez[0]
        if self.observation.rho_s_km is not None:
            return self._vector(local, resolution_rad)
        az_rad, el_rad = azimuth_elevation(local)
        elevation = "el_apparent_deg" if self.observation.el_deg is None else "el_deg"
        return self._angles({"az_deg": az_rad, elevation: el_rad}, resolution_rad)

    def sheet_with(self, cells: dict[str, str]) -> Sheet:
        return self.sheet.with_cells((self.number - 1, *cell) for cell in cells.items())

    def _name_of(self, field: str) -> str:
        return next(name for name in self.sheet.columns if column(name).field == field)

    def _angles(self, angles_rad: dict[str, Array], resolution_rad: float) -> dict[str, str]:
        cells = {}
        for field, angle_rad in angles_rad.items():
            name = self._name_of(field)
            old = self.sheet.rows[self.number - 1].text(name).strip()
            if angle_rad > math.tau - resolution_rad:  # it could round to more than a whole turn
                angle_rad = np.zeros(())
            cells[name] = respelt(old, name, math.degrees(angle_rad), math.degrees(resolution_rad))
        return cells

    def _vector(self, local: Array, resolution_rad: float) -> dict[str, str]:
        """Return an SEZ vector's cells. It keeps its length, to within the row's accuracy."""
        range_km = float(self.row.range_km[0])
        sigma_km = self.row.noise.of("range")[0]
        resolution_km = min(range_km * resolution_rad, _SHARE_OF_SIGMA * sigma_km)
        cells = {}
        for field, value_km in zip(SEZ, range_km * local, strict=True):
            name = self._name_of(field)
            unit_km = unit_size(column(name), self.sheet.style.regime)
            cells[name] = f"{value_km / unit_km:.{_decimals(resolution_km / unit_km)}f}"
        return cells


def mover_for(sheet: Sheet, row: Track) -> Mover | None:
    """Return the row's mover, or None if an edit since the solution has removed its angles."""
    observations, _ = sheet.observations()
    found = dict(observations.numbered()).get(int(row.row[0]))
    if found is None or (found.ra_deg, found.az_deg, found.rho_s_km) == (None, None, None):
        return None
    return Mover(sheet, found, row)
