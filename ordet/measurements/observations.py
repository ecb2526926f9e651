"""Observations as their source states them: degrees and kilometres, in the source's own frame."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from ordet.earth.frames import FRAMES
from ordet.earth.time import Instant
from ordet.model.element_sets import ElementSet, object_of
from ordet.model.errors import BadInputError, Notice, quoted
from ordet.model.site import SITE, Site

POSITION = ("x_km", "y_km", "z_km")
VELOCITY = ("vx_km_s", "vy_km_s", "vz_km_s")
SEZ = ("rho_s_km", "rho_e_km", "rho_z_km")
SEZ_RATE = ("rho_s_rate_km_s", "rho_e_rate_km_s", "rho_z_rate_km_s")
SIGMAS = ("sigma_arcsec", "sigma_time_s", "sigma_range_km")
_MEASURED = ("ra_deg", "az_deg", "range_km", "range_rate_km_s", "rho_s_km", "x_km")
_RATE_OF = {"az_rate_deg_s": "az_deg", "rho_s_rate_km_s": "rho_s_km", "vx_km_s": "x_km"}
_TOGETHER = (
    ("ra_deg", "dec_deg"),
    ("az_rate_deg_s", "el_rate_deg_s"),
    SEZ,
    SEZ_RATE,
    POSITION,
    VELOCITY,
)

_FAR_KM = 1e12
_FAST_KM_S = 1e5
LIMITS = {
    "t_s": (-1e12, 1e12),
    "ra_deg": (-360, 360),
    "dec_deg": (-90, 90),
    "az_deg": (-360, 360),
    "el_deg": (-90, 90),
    "el_apparent_deg": (-90, 90),
    "range_km": (1e-6, _FAR_KM),
    "range_rate_km_s": (-_FAST_KM_S, _FAST_KM_S),
    "az_rate_deg_s": (-1e4, 1e4),
    "el_rate_deg_s": (-1e4, 1e4),
    **dict.fromkeys(SEZ + POSITION, (-_FAR_KM, _FAR_KM)),
    **dict.fromkeys(SEZ_RATE + VELOCITY, (-_FAST_KM_S, _FAST_KM_S)),
    "lat_deg": (-90, 90),
    "lon_deg": (-360, 360),
    "height_m": (-6.4e6, 1e6),  # the lowest is the Earth's centre, which the MPC lists as a site
    "lst_deg": (-720, 720),
    "sigma_arcsec": (1e-6, 648000),
    "sigma_time_s": (0, 86400),
    "sigma_range_km": (1e-9, 1e9),
    "bias_arcsec": (0, 648000),
    "bias_range_km": (0, 1e9),
    "bias_time_s": (0, 60),  # more is a slip, and the model of a late clock is a short step
    "temperature_c": (-100, 70),
    "pressure_hpa": (200, 1100),
}
NUMBERS = tuple(LIMITS)


def check_value(name: str, value: float) -> float:
    low, high = LIMITS[name]
    if not low <= value <= high:
        allowed = "above zero" if 0 < low < 1 and value <= 0 else f"between {low:g} and {high:g}"
        raise BadInputError(f"{value:g} is out of range. It must be {allowed}.", name)
    return value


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
    sigma_arcsec: float | None = None
    sigma_time_s: float | None = None
    sigma_range_km: float | None = None
    bias_arcsec: float | None = None
    bias_range_km: float | None = None
    bias_time_s: float | None = None
    temperature_c: float | None = None
    pressure_hpa: float | None = None

    def __post_init__(self) -> None:
        self._hold(vars(self))._check()

    @classmethod
    def of(cls, fields: Mapping[str, Any]) -> "Observation":
        """As `Observation(**fields)`, in a third of the time."""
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
        """The numbers that are given, by column name."""
        given = vars(self)
        return {name: given[name] for name in NUMBERS if name in given}

    @property
    def needs_site(self) -> bool:
        """Whether anything in it was measured from a place on the Earth."""
        return self.x_km is None


def fields_given(rows: Iterable[Observation]) -> set[str]:
    """Those that are not None in any of the rows."""
    return set().union(*map(vars, rows))


@cache
def _limits_of(names: tuple[str, ...]) -> list[tuple[str, float, float]]:
    return [(name, *LIMITS[name]) for name in names if name in LIMITS]


@cache
def _check_together(names: tuple[str, ...]) -> None:
    """Whether a row may have these fields and no others."""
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
    if given.isdisjoint(_MEASURED):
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
    canonical: bool = False  # the source was in canonical units, so the working is shown in them
    tle: ElementSet | None = None  # a known orbit that came with the rows
    element_sets: tuple[ElementSet, ...] = ()  # that the rows were read from, each as a state
    astrometric: bool = False  # the source's format has RA/Dec measured against catalogue stars
    small_bodies: frozenset[str] = frozenset()  # the objects that seem to orbit the Sun
    two_way_range: bool = False  # the source leaves open whether its ranges are round-trip
    numbers: tuple[int, ...] = ()  # where the rows are not simply 1, 2, 3, as some are blank

    def numbered(self) -> list[tuple[int, Observation]]:
        return list(zip(self.numbers or range(1, len(self.rows) + 1), self.rows, strict=True))

    def sets_of_row(self, number: int) -> tuple[ElementSet, ...]:
        """The element sets that a row may have been read from: in a catalogue, its object's."""
        if len(self.element_sets) <= 1:
            return self.element_sets
        name = dict(self.numbered())[number].object
        return tuple(one for one in self.element_sets if object_of(one) == name)

    def objects(self) -> list[str]:
        """The objects' names, the most observed first."""
        return [name for name, _ in Counter(row.object for row in self.rows).most_common()]
