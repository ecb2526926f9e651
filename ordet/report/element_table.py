"""The elements side by side, as text cells whose digits follow the uncertainty."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ordet.model.elements import Uncertainty
from ordet.model.solution import Orbit
from ordet.model.wording import decimals_for, figures, fixed
from ordet.report.units import Units
from ordet.scene.columns import Column


class Quantity(NamedTuple):
    key: str
    symbol: str
    name: str  # {} stands for the ending of peri- and apo-
    powers: tuple[int, int] = (0, 0)  # of length and time
    stands_in_for: str = ""  # it moves up to the classical six where that element is undefined


QUANTITIES = (
    Quantity("a_km", "a", "semi-major axis", (1, 0)),
    Quantity("e", "e", "eccentricity"),
    Quantity("i_deg", "i", "inclination"),
    Quantity("raan_deg", "Ω", "ascending node"),
    Quantity("argp_deg", "ω", "argument of peri{}"),
    Quantity("nu_deg", "ν", "true anomaly"),
    Quantity("period_s", "T", "period", (0, 1)),
    Quantity("periapsis_height_km", "hₚ", "peri{} height", (1, 0)),
    Quantity("apoapsis_height_km", "hₐ", "apo{} height", (1, 0)),
    Quantity("periapsis_km", "rₚ", "peri{} radius", (1, 0)),
    Quantity("apoapsis_km", "rₐ", "apo{} radius", (1, 0)),
    Quantity("p_km", "p", "semi-latus rectum", (1, 0), "a_km"),
    Quantity("lon_periapsis_deg", "Π", "longitude of peri{}", stands_in_for="argp_deg"),
    Quantity("arg_latitude_deg", "u", "argument of latitude", stands_in_for="nu_deg"),
    Quantity("true_longitude_deg", "ℓ", "true longitude", stands_in_for="nu_deg"),
    Quantity("mean_anomaly_deg", "M", "mean anomaly"),
    Quantity("energy_km2_s2", "ε", "energy", (2, -2)),
    Quantity("h_km2_s", "h", "angular momentum", (2, -1)),
    *(Quantity(f"e_vector {k}", f"e{axis}", "eccentricity vector") for k, axis in enumerate("xyz")),
    *(Quantity(f"r_km {k}", axis, "position", (1, 0)) for k, axis in enumerate("xyz")),
    *(Quantity(f"v_km_s {k}", f"v{axis}", "velocity", (1, -1)) for k, axis in enumerate("xyz")),
)
UNDEFINED = "–"


class Cell(NamedTuple):
    value: str
    doubt: str = ""  # ± 1σ, a range, or the difference from a known orbit

    def __str__(self) -> str:
        return f"{self.value} {self.doubt}".strip()


@dataclass(frozen=True)
class Line:
    key: str
    symbol: str
    name: str
    unit: str
    cells: list[Cell]
    spread: str

    @property
    def short_label(self) -> str:
        return f"{self.symbol} ({self.unit})" if self.unit else self.symbol

    @property
    def label(self) -> str:
        return f"{self.symbol}  {self.name}{f' ({self.unit})' if self.unit else ''}".strip()


@dataclass(frozen=True)
class View:
    all_digits: bool = False
    after: bool = False  # the orbit after the time of flight
    differences: bool = False  # from the known orbit, in place of the error bars


def _value(orbit: Orbit | None, key: str) -> float | None:
    name, _, index = key.partition(" ")
    if orbit is None:
        return None
    value = getattr(orbit, name) if hasattr(orbit, name) else getattr(orbit.elements, name)
    return value[int(index)] if index else value


def _uncertainty(column: Column, key: str, value: float) -> Uncertainty | None:
    name, _, index = key.partition(" ")
    if column.solution is None or column.solution.covariance is None or name == "e_vector":
        return None
    if index:
        k = int(index) + 3 * (name == "v_km_s")
        sigma = math.sqrt(abs(column.solution.covariance[k, k]))
        return Uncertainty(sigma, value - sigma, value + sigma, column.solution.nonlinear)
    return (
        None
        if (key, column.solution.method) == ("e", "circular")
        else column.solution.uncertainty.get(key)
    )


def _difference(key: str, value: float, other: float) -> float:
    return (value - other + 180) % 360 - 180 if key.endswith("_deg") else value - other


def _cell(
    value: float, spread: Uncertainty | None, size: float, most: int, all_digits: bool
) -> Cell:
    if spread is None:
        return Cell(fixed(value / size, most))
    if spread.undetermined:
        rough = figures(value / size, 3) if abs(value / size) >= 1 else fixed(value / size, 2)
        return Cell(fixed(value / size, most) if all_digits else rough, "(undetermined)")
    width = (spread.sigma or (spread.high - spread.low) / 2) / size
    decimals = decimals_for(width, most)
    doubt = f"± {fixed(max(width, 10.0**-most), decimals)}"
    if spread.sigma is None:
        between = " to " if spread.low < 0 else "–"
        doubt = (
            f"({fixed(spread.low / size, decimals)}{between}{fixed(spread.high / size, decimals)})"
        )
    return Cell(fixed(value / size, most if all_digits else decimals), doubt)


def _line(quantity: Quantity, columns: list[Column], units: Units, view: View) -> Line:
    key = quantity.key
    size = units.size(*quantity.powers)
    values = [_value(column.after if view.after else column.orbit, key) for column in columns]
    largest = max((abs(value) / size for value in values if value is not None), default=1.0)
    most = 5 if key.endswith("_deg") else max(0, 7 - max(0, math.floor(math.log10(largest or 1.0))))
    known = values[-1] if view.differences and columns[-1].solution is None else None
    cells = []
    for column, value in zip(columns, values, strict=True):
        if value is None:
            cells.append(Cell(UNDEFINED if column.orbit else ""))
            continue
        cell = _cell(
            value,
            None if view.after else _uncertainty(column, key, value),
            size,
            most,
            view.all_digits,
        )
        if known is not None and column.solution:
            off = _difference(key, value, known) / size
            decimals = decimals_for(abs(off), most)
            cell = Cell(
                fixed(value / size, most if view.all_digits else decimals),
                f"({'+' * (off >= 0)}{fixed(off, decimals)})",
            )
        cells.append(cell)
    exact = [
        value
        for column, value in zip(columns, values, strict=True)
        if value is not None and column.solution and not column.solution.approximate
    ]
    offsets = [_difference(key, value, exact[0]) / size for value in exact]
    spread = max(offsets) - min(offsets) if len(exact) > 1 else None
    spread_text = (
        ""
        if spread is None
        else "0"
        if spread < 0.5 * 10.0**-most
        else fixed(spread, decimals_for(spread, most))
    )
    unit = "°" if key.endswith("_deg") else units.name(*quantity.powers)
    return Line(
        key, quantity.symbol, quantity.name.format(units.body.apsis), unit, cells, spread_text
    )


def element_lines(columns: list[Column], units: Units, view: View = View()) -> list[Line]:
    """Where a classical element is undefined, the one that stands in for it takes a place beside it."""
    if not any(column.orbit for column in columns):
        return []
    lines = {quantity.key: _line(quantity, columns, units, view) for quantity in QUANTITIES}

    def undefined(key: str) -> bool:
        return all(cell.value in ("", UNDEFINED) for cell in lines[key].cells)

    order = [
        key for key in lines if not undefined(key) or key in [one.key for one in QUANTITIES[:6]]
    ]
    for missing in ("a_km", "argp_deg", "nu_deg"):
        stand_in = next(
            (
                one.key
                for one in QUANTITIES
                if one.stands_in_for == missing and not undefined(one.key)
            ),
            None,
        )
        if undefined(missing) and stand_in and (missing != "argp_deg" or undefined("raan_deg")):
            order.remove(stand_in)
            order.insert(order.index(missing) + 1, stand_in)
    return [lines[key] for key in order]


def as_rows(columns: list[Column], lines: list[Line]) -> list[list[str]]:
    """The table as plain cells, under two rows of headers."""
    rows = [
        ["", *(column.title for column in columns), "spread"],
        ["", *(column.caption for column in columns), ""],
    ]
    rows += [[line.label, *map(str, line.cells), line.spread] for line in lines]
    return rows if any(line.spread for line in lines) else [row[:-1] for row in rows]
