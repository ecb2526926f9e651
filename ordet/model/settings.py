"""Every choice that changes how observations are read or solved."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any

from ordet.earth.frames import FRAMES
from ordet.earth.time import Instant
from ordet.model.columns import SIGMA_ANGLE, SIGMA_RANGE, SIGMA_RANGE_RATE, SIGMA_TIME
from ordet.model.element_sets import ElementSet
from ordet.model.errors import BadInputError, quoted
from ordet.model.regime import Regime, choose_regime
from ordet.model.site import Site

CHOICES = {
    "model": ("precise", "textbook", "spherical"),
    "forces": ("full", "two-body"),
    "frame": tuple(FRAMES),
    "angles": ("astrometric", "geometric"),
    "direction": ("prograde", "retrograde", "short", "long"),
    "positions_from": ("gauss", "gauss-series"),
    "range_path": ("one-way", "round-trip"),
    "date_order": ("dmy", "mdy"),
    "ra_unit": ("hours", "degrees"),
}
LONGEST_AFTER_S = 1e11  # three thousand years


def _check_rows(name: str, numbers: tuple[int, ...] | None, count: int) -> None:
    if numbers is None:
        return
    if len(numbers) != count:
        raise BadInputError(f"A {name} is {count} rows, not {len(numbers)}.", name)
    for number in numbers:
        if not isinstance(number, Integral):
            raise BadInputError(f"{quoted(repr(number))} is no row number.", name)
        if numbers.count(number) > 1:
            raise BadInputError(f"Row {number} is repeated. Give {count} different rows.", name)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """None leaves a choice to the data. `docs/command-line.md` describes each under its flag."""

    site: Site | None = None
    stations: Mapping[str, Site] = field(default_factory=dict)
    model: str | None = None
    light_time: bool = True
    forces: str | None = None
    frame: str | None = None
    angles: str | None = None
    body: str | None = None
    mu: float | None = None
    radius_km: float | None = None
    after_s: float | None = None
    direction: str | None = None
    epoch: Instant | None = None  # the date of t_s = 0, and of `gst_deg`
    gst_deg: float | None = None
    sigma_arcsec: float | None = None
    sigma_time_s: float | None = None
    sigma_range_km: float | None = None
    sigma_range_rate_km_s: float | None = None
    object: str | None = None
    from_time: Instant | float | None = None
    to_time: Instant | float | None = None
    rows: tuple[int, ...] | None = None
    keep_rows: tuple[int, ...] = ()
    triple: tuple[int, ...] | None = None  # the numbers of the rows for the three-row methods
    pair: tuple[int, ...] | None = None  # and of those for Lambert
    positions_from: str | None = None
    start: ElementSet | None = None
    prior: bool = True  # whether a cloud is weighted by where objects usually are
    range_path: str | None = None
    date_order: str | None = None
    ra_unit: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *allowed):
                message = f"{quoted(str(value))} is not one of {', '.join(allowed)}."
                raise BadInputError(message, name)
        for column in (SIGMA_ANGLE, SIGMA_TIME, SIGMA_RANGE, SIGMA_RANGE_RATE):
            if (value := getattr(self, column.name)) is not None:
                column.checked(value)
        for name in ("mu", "radius_km"):
            if (value := getattr(self, name)) is not None and not 1e-12 <= value <= 1e20:
                message = f"{value:g} is out of range. It must be between 1e-12 and 1e20."
                raise BadInputError(message, name)
        if self.after_s is not None and not abs(self.after_s) <= LONGEST_AFTER_S:
            message = f"The time of flight must be within {LONGEST_AFTER_S:g} s."
            raise BadInputError(message, "after_s")
        if self.gst_deg is not None and not math.isfinite(self.gst_deg):
            raise BadInputError("The sidereal time must be a number.", "gst_deg")
        _check_rows("triple", self.triple, 3)
        _check_rows("pair", self.pair, 2)
        self.regime()

    def over(self, implied: Mapping[str, Any]) -> "Settings":
        """Return the settings, with what a file implies wherever they leave a choice open."""
        open_ones = {name: value for name, value in implied.items() if getattr(self, name) is None}
        return replace(self, **open_ones) if open_ones else self

    def regime(self, named_by_source: str | None = None) -> Regime:
        if self.body and named_by_source and self.body.lower() != named_by_source:
            raise BadInputError(
                f"The rows are centred on {quoted(named_by_source)}, not on {quoted(self.body)}.",
                "body",
            )
        return choose_regime(self.body or named_by_source, self.mu, self.radius_km)
