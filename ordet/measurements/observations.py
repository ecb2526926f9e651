"""Observations as their source states them: degrees and kilometres, in the source's own frame."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from ordet.earth.frames import FRAMES
from ordet.earth.time import Instant
from ordet.measurements.observers import GroundStation, Spacecraft
from ordet.measurements.registry import MEASUREMENTS, OBSERVERS
from ordet.model.columns import FAR_KM, FAST_KM_S, SIGMA_ANGLE, SIGMA_TIME, Column
from ordet.model.element_sets import ElementSet, object_of
from ordet.model.errors import BadInputError, Notice, quoted
from ordet.model.site import SITE, Site

POSITION = ("x_km", "y_km", "z_km")
VELOCITY = ("vx_km_s", "vy_km_s", "vz_km_s")
SEZ = ("rho_s_km", "rho_e_km", "rho_z_km")
SEZ_RATE = ("rho_s_rate_km_s", "rho_e_rate_km_s", "rho_z_rate_km_s")
OBSERVER = tuple(one.name for one in Spacecraft.columns)
_RATE_OF = {"az_rate_deg_s": "az_deg", "rho_s_rate_km_s": "rho_s_km", "vx_km_s": "x_km"}
_OF_THE_GROUND = ("az_deg", "rho_s_km", "range_rate_km_s")
_TOGETHER = (
    ("ra_deg", "dec_deg"),
    ("az_rate_deg_s", "el_rate_deg_s"),
    SEZ,
    SEZ_RATE,
    POSITION,
    VELOCITY,
    OBSERVER,
)

# fmt: off
_T = Column("t_s", "duration", -1e12, 1e12, "t", "t seconds elapsed elapsedtime timeofflight tof")
# A radar's south-east-zenith vector holds angles and a range, and its rate holds their rates.
_RADAR_VECTORS = (
    *(Column(f"rho_{a}_km", "length", -FAR_KM, FAR_KM, f"ρ {a.upper()}", f"rho{a} ρ{a}")
      for a in "sez"),
    *(Column(f"rho_{a}_rate_km_s", "speed", -FAST_KM_S, FAST_KM_S, f"ρ {a.upper()} rate",
             f"rho{a}rate rho{a}dot ρ{a}rate") for a in "sez"),
)
_SIDEREAL = Column("lst_deg", "angle", -720, 720, "Sidereal (°)",
                   "lst localsiderealtime localsiderealangle siderealtime siderealangle θ")
_LAST = (
    # More than a minute is a slip, and the model of a late clock is a short step.
    Column("bias_time_s", "duration", 0, 60, "Clock bias", "biastime"),
    Column("temperature_c", "temperature", -100, 70, "Temperature (°C)",
           "temperature temp airtemperature airtemp"),
    Column("pressure_hpa", "pressure", 200, 1100, "Pressure", "pressure airpressure"),
)
# fmt: on
_MEASURED = (*(one for kind in MEASUREMENTS for one in kind.columns), *_RADAR_VECTORS)
COLUMNS = {
    column.name: column
    for column in (
        _T,
        *_MEASURED,
        *(one for observer in OBSERVERS for one in observer.columns),
        _SIDEREAL,
        SIGMA_ANGLE,
        SIGMA_TIME,
        *(kind.sigma_column for kind in MEASUREMENTS),
        *(kind.bias_column for kind in MEASUREMENTS if kind.bias_column),
        *_LAST,
    )
}
NUMBERS = tuple(COLUMNS)
# A row that has one of these needs no place on the Earth.
_PLACED_OTHERWISE = {
    "x_km",
    *(one.columns[0].name for one in OBSERVERS if one is not GroundStation),
}


def check_value(name: str, value: float) -> float:
    return COLUMNS[name].checked(value)


@dataclass(frozen=True, kw_only=True)
class Observation:
    """One object seen from one place at one time. The names are those of the CSV's columns.

    A row stores only the few fields that it has. The others are the class's own None.
    """

    time: Instant | None = None
    t_s: float | None = None
    object: str = ""
    station: str = ""
    frame: str = ""  # of RA/Dec and of vectors; empty where the source does not say
    used: bool = True
    lat_deg: float | None = None
    lon_deg: float | None = None
    height_m: float | None = None
    lst_deg: float | None = None
    observer_x_km: float | None = None
    observer_y_km: float | None = None
    observer_z_km: float | None = None
    ra_deg: float | None = None
    dec_deg: float | None = None
    az_deg: float | None = None
    el_deg: float | None = None
    el_apparent_deg: float | None = None
    range_km: float | None = None
    range_rate_km_s: float | None = None
    az_rate_deg_s: float | None = None
    el_rate_deg_s: float | None = None
    rho_s_km: float | None = None
    rho_e_km: float | None = None
    rho_z_km: float | None = None
    rho_s_rate_km_s: float | None = None
    rho_e_rate_km_s: float | None = None
    rho_z_rate_km_s: float | None = None
    x_km: float | None = None
    y_km: float | None = None
    z_km: float | None = None
    vx_km_s: float | None = None
    vy_km_s: float | None = None
    vz_km_s: float | None = None
    state_covariance: tuple[float, ...] | None = None  # its lower triangle, row by row
    sigma_arcsec: float | None = None
    sigma_time_s: float | None = None
    sigma_range_km: float | None = None
    sigma_range_rate_km_s: float | None = None
    bias_arcsec: float | None = None
    bias_range_km: float | None = None
    bias_range_rate_km_s: float | None = None
    bias_time_s: float | None = None
    temperature_c: float | None = None
    pressure_hpa: float | None = None

    def __post_init__(self) -> None:
        self._hold(vars(self))._check()

    @classmethod
    def of(cls, fields: Mapping[str, Any]) -> "Observation":
        """Do as `Observation(**fields)` does, in a third of the time."""
        return object.__new__(cls)._hold(fields)._check()

    def seen_from(self, site: Site | None) -> "Observation":
        fields = vars(self).copy()
        for name in SITE:
            fields.pop(name, None)
        if site:
            fields.update(site.fields)
        moved = object.__new__(Observation)
        object.__setattr__(moved, "__dict__", fields)
        return moved

    def _hold(self, fields: Mapping[str, Any]) -> "Observation":
        given = {name: value for name, value in fields.items() if value is not None}
        object.__setattr__(self, "__dict__", given)
        return self

    def _check(self) -> "Observation":
        given = vars(self)
        names = tuple(given)
        for name, low, high in _limits_of(names):
            if not low <= given[name] <= high:
                check_value(name, given[name])
        _check_together(names)
        for vector in (SEZ, POSITION):
            if vector[0] in given and max(abs(given[name]) for name in vector) < 1e-6:
                raise BadInputError("The vector has no length.", vector[0])
        if self.frame and self.frame not in FRAMES:
            message = f"{quoted(self.frame)} is no frame. Use one of {', '.join(FRAMES)}."
            raise BadInputError(message, "frame")
        return self

    def values(self) -> dict[str, float]:
        """Return the numbers that are given, by column name."""
        given = vars(self)
        return {name: given[name] for name in NUMBERS if name in given}

    @property
    def needs_site(self) -> bool:
        """Say whether anything in it was measured from a place on the Earth."""
        return _PLACED_OTHERWISE.isdisjoint(vars(self))


for _name in COLUMNS.keys() - vars(Observation).keys():  # a new kind of measurement needs no field
    setattr(Observation, _name, None)


def fields_given(rows: Iterable[Observation]) -> set[str]:
    """Return the fields that are not None in any of the rows."""
    return set().union(*map(vars, rows))


@cache
def _limits_of(names: tuple[str, ...]) -> list[tuple[str, float, float]]:
    return [(name, COLUMNS[name].low, COLUMNS[name].high) for name in names if name in COLUMNS]


@cache
def _check_together(names: tuple[str, ...]) -> None:
    """Raise an error unless a row may have these fields and no others."""
    given = set(names)
    if {"el_deg", "el_apparent_deg"} <= given:
        message = "The row has a true elevation and an apparent one. Keep one."
        raise BadInputError(message, "el_apparent_deg")
    elevation = "el_apparent_deg" if "el_apparent_deg" in given else "el_deg"
    for group in (*_TOGETHER, ("az_deg", elevation)):
        if not given.isdisjoint(group):
            _require(given, group)
    for rate, needs in _RATE_OF.items():
        if rate in given:
            _require(given, (rate, needs))
    if "state_covariance" in given:
        _require(given, VELOCITY)
    if OBSERVER[0] in given and not given.isdisjoint(_OF_THE_GROUND):
        raise BadInputError(
            "An observer that is given by its position has no horizon and no velocity, so it can "
            "measure only RA/Dec and range.",
            OBSERVER[0],
        )
    if given.isdisjoint(column.name for column in _MEASURED):
        hint = "Give a pair of angles, a range or a position."
        raise BadInputError(f"There is no measurement. {hint}")


def _require(given: set[str], group: tuple[str, ...]) -> None:
    for name in group:
        if name not in given:
            raise BadInputError("A value is missing, which the others in the row need.", name)


@dataclass(frozen=True)
class Observations:
    """The rows of one file or table, in its order, with what its reader had to say."""

    rows: tuple[Observation, ...]
    warnings: tuple[Notice, ...] = ()
    format: str = "table"
    body: str | None = None  # the centre that the source names, or whose units it was read in
    from_elements: bool = field(default=False, kw_only=True)  # Its state was typed as elements.
    canonical: bool = False  # the source was in canonical units, so the working is shown in them
    tle: ElementSet | None = None  # a known orbit that came with the rows
    element_sets: tuple[ElementSet, ...] = ()  # that the rows were read from, each as a state
    astrometric: bool = False  # the source's format has RA/Dec measured against catalogue stars
    small_bodies: frozenset[str] = frozenset()  # the objects that seem to orbit the Sun
    two_way_range: bool = False  # the source leaves open whether its ranges are round-trip
    implied: Mapping[str, Any] = field(default_factory=dict)  # settings that the source gives
    aliases: Mapping[str, str] = field(default_factory=dict)  # from an old name to its object
    file: Path | None = None  # It was read from this, which no output may replace.
    numbers: tuple[int, ...] = ()  # where the rows are not simply 1, 2, 3, as some are blank

    def numbered(self) -> list[tuple[int, Observation]]:
        return list(zip(self.numbers or range(1, len(self.rows) + 1), self.rows, strict=True))

    def sets_of_row(self, number: int) -> tuple[ElementSet, ...]:
        """Return the element sets that a row may have come from: in a catalogue, its object's."""
        if len(self.element_sets) <= 1:
            return self.element_sets
        name = dict(self.numbered())[number].object
        return tuple(one for one in self.element_sets if object_of(one) == name)

    def objects(self) -> list[str]:
        """Return the objects' names, the most observed first."""
        return [name for name, _ in Counter(row.object for row in self.rows).most_common()]
