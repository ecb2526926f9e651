"""The elements side by side, as text cells whose digits follow the uncertainty."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ordet.adapter.solution import Orbit, Solution
from ordet.earth.constants import AU_KM, DAY_S
from ordet.earth.time import date_of
from ordet.methods.table import LIKELIEST
from ordet.model.digits import Cell, cell_of, exact_cell, most_decimals
from ordet.model.uncertainty import Uncertainty
from ordet.model.wording import decimals_for, fixed
from ordet.report.meanings import meaning_of
from ordet.report.units import LENGTH, SPEED, TIME, Powers, Units
from ordet.scene.columns import Column
from ordet.twobody.moid import MOID_WITHIN_AU


class Quantity(NamedTuple):
    key: str
    symbol: str
    name: str  # {} stands for the ending of peri- and apo-
    powers: Powers = Powers()
    stands_in_for: str = ""  # it moves up to the classical six where that element is undefined


QUANTITIES = (
    Quantity("a_km", "a", "semi-major axis", LENGTH),
    Quantity("e", "e", "eccentricity"),
    Quantity("i_deg", "i", "inclination"),
    Quantity("raan_deg", "Ω", "ascending node"),
    Quantity("argp_deg", "ω", "argument of peri{}"),
    Quantity("nu_deg", "ν", "true anomaly"),
    Quantity("period_s", "T", "period", TIME),
    Quantity("periapsis_height_km", "hₚ", "peri{} height", LENGTH),
    Quantity("apoapsis_height_km", "hₐ", "apo{} height", LENGTH),
    Quantity("periapsis_km", "rₚ", "peri{} radius", LENGTH),
    Quantity("apoapsis_km", "rₐ", "apo{} radius", LENGTH),
    Quantity("p_km", "p", "semi-latus rectum", LENGTH, "a_km"),
    Quantity("lon_periapsis_deg", "Π", "longitude of peri{}", stands_in_for="argp_deg"),
    Quantity("arg_latitude_deg", "u", "argument of latitude", stands_in_for="nu_deg"),
    Quantity("true_longitude_deg", "ℓ", "true longitude", stands_in_for="nu_deg"),
    Quantity("backward_lon_periapsis_deg", "Π′", "ω − Ω, to peri{}"),
    Quantity("backward_true_longitude_deg", "ℓ′", "u − Ω, to the object"),
    Quantity("mean_anomaly_deg", "M", "mean anomaly"),
    Quantity("energy_km2_s2", "ε", "energy", Powers(length=2, time=-2)),
    Quantity("h_km2_s", "h", "angular momentum", Powers(length=2, time=-1)),
    *(Quantity(f"e_vector {k}", f"e{axis}", "eccentricity vector") for k, axis in enumerate("xyz")),
    *(Quantity(f"r_km {k}", axis, "position", LENGTH) for k, axis in enumerate("xyz")),
    *(Quantity(f"v_km_s {k}", f"v{axis}", "velocity", SPEED) for k, axis in enumerate("xyz")),
)
_BY_KEY = {one.key: one for one in QUANTITIES}
# About the Sun these take the place of the period, the heights and the radii.
_OF_SMALL_BODIES = (
    Quantity("periapsis_km", "q", "perihelion distance", LENGTH),
    Quantity("since_periapsis_s", "Tₚ", "perihelion time", TIME),
    _BY_KEY["mean_anomaly_deg"],
    _BY_KEY["period_s"],
    Quantity("moid_km", "MOID", "to Earth’s orbit", LENGTH),
    Quantity("apoapsis_km", "Q", "aphelion distance", LENGTH),
)
_ABOUT_THE_SUN = (
    *QUANTITIES[:6],
    *_OF_SMALL_BODIES,
    *(one for one in QUANTITIES[11:] if one not in _OF_SMALL_BODIES),
)
_DAY_DECIMALS = 5
UNDEFINED = "–"
_CLASSICAL = frozenset(one.key for one in QUANTITIES[:6])  # shown even where undefined


@dataclass(frozen=True)
class Line:
    key: str
    symbol: str
    name: str
    unit: str
    cells: list[Cell]
    spread: str
    meaning: str

    @property
    def short_label(self) -> str:
        return f"{self.symbol} ({self.unit})" if self.unit else self.symbol

    @property
    def label(self) -> str:
        unit = f" ({self.unit})" if self.unit else ""
        return f"{self.symbol}  {self.name}{unit}".strip()


@dataclass(frozen=True)
class View:
    all_digits: bool = False
    after: bool = False  # the orbit after the time of flight
    against: Column | None = None  # differences from it stand in place of the error bars
    first: tuple[str, ...] = ()  # the vectors that lead the table, as an exercise asks for them


def _value(orbit: Orbit | None, key: str) -> float | None:
    name, _, index = key.partition(" ")
    if orbit is None:
        return None
    value = getattr(orbit, name) if hasattr(orbit, name) else getattr(orbit.elements, name)
    return value[int(index)] if index else value


def _uncertainty(solution: Solution, key: str, value: float) -> Uncertainty | None:
    name, _, index = key.partition(" ")
    if solution.covariance is None or solution.fits_nothing or name == "e_vector":
        return None
    if solution.method == LIKELIEST.name and key in solution.range:  # a cloud is often lopsided
        return Uncertainty(None, *solution.range[key], undetermined=False)
    if index:
        k = int(index) + (3 if name == "v_km_s" else 0)  # the state is [r, v]
        sigma = math.sqrt(abs(solution.covariance[k, k]))
        return Uncertainty(sigma, value - sigma, value + sigma, solution.nonlinear)
    if key == "e" and solution.candidate.assumes_circle:
        return None
    uncertainty = solution.uncertainty.get(key)
    least_km = MOID_WITHIN_AU * AU_KM
    if key == "moid_km" and uncertainty and uncertainty.high - uncertainty.low < 2 * least_km:
        return Uncertainty(least_km, value - least_km, value + least_km, undetermined=False)
    return uncertainty


def _difference(key: str, value: float, other: float) -> float:
    return (value - other + 180) % 360 - 180 if key.endswith("_deg") else value - other


def _cell(solution: Solution, key: str, value: float, size: float, all_digits: bool) -> Cell:
    if solution.is_exercise:
        return exact_cell(key, value / size, all_digits)
    uncertainty = _uncertainty(solution, key, value)
    assumed = solution.accuracy_assumed
    return cell_of(key, value, uncertainty, size, all_digits=all_digits, accuracy_assumed=assumed)


def _date_cell(orbit: Orbit, uncertainty: Uncertainty | None) -> Cell:
    """Format the time of perihelion as a UTC date with decimals of a day."""
    time = orbit.periapsis_time
    if time is None:
        return Cell(UNDEFINED)
    decimals, doubt = _DAY_DECIMALS, ""
    if uncertainty and uncertainty.undetermined:
        decimals, doubt = 0, "(undetermined)"
    elif uncertainty:
        width = (uncertainty.sigma or (uncertainty.high - uncertainty.low) / 2) / DAY_S
        decimals = decimals_for(width, _DAY_DECIMALS)
        doubt = f"± {fixed(max(width, 10.0**-_DAY_DECIMALS), decimals)} d"
    if decimals <= 0:
        return Cell(date_of(time.mjd).isoformat(), doubt)
    mjd, share = divmod(round((time.mjd + time.second / DAY_S) * 10**decimals), 10**decimals)
    return Cell(f"{date_of(mjd).isoformat()}.{share:0{decimals}d}", doubt)


def element_value(solution: Solution, key: str, units: Units, all_digits: bool) -> str:
    """Format an element as the table has it, without its uncertainty."""
    value = _value(solution, key)
    if value is None:
        return UNDEFINED
    powers = _BY_KEY[key].powers
    return _cell(solution, key, value, units.size(*powers), all_digits).value


def _difference_cell(value: float, off: float, most: int, all_digits: bool) -> Cell:
    decimals = decimals_for(abs(off), most)
    sign = "+" if off >= 0 else ""
    return Cell(fixed(value, most if all_digits else decimals), f"({sign}{fixed(off, decimals)})")


def _spread_text(key: str, values: list[float], size: float, most: int) -> str:
    """Format the range of the methods' values of an element."""
    if len(values) <= 1:
        return ""
    offsets = [_difference(key, value, values[0]) / size for value in values]
    spread = max(offsets) - min(offsets)
    rounds_to_zero = spread < 0.5 * 10.0**-most
    return "0" if rounds_to_zero else fixed(spread, decimals_for(spread, most))


def _line(quantity: Quantity, columns: list[Column], units: Units, view: View) -> Line:
    key = quantity.key
    size = units.size(*quantity.powers)
    orbits = [column.after if view.after else column.orbit for column in columns]
    values = [_value(orbit, key) for orbit in orbits]
    largest = max((abs(value) for value in values if value is not None), default=size)
    most = most_decimals(key, largest / size)
    base = _value(view.against.orbit, key) if view.against else None
    cells = []
    of_methods = []
    for column, orbit, value in zip(columns, orbits, values, strict=True):
        if value is None:
            cells.append(Cell(UNDEFINED if column.orbit else ""))
            continue
        if base is not None and column is not view.against and key != "since_periapsis_s":
            off = _difference(key, value, base) / size
            cells.append(_difference_cell(value / size, off, most, view.all_digits))
        elif key == "since_periapsis_s" and orbit:
            own = None if view.after else column.solution
            cells.append(_date_cell(orbit, _uncertainty(own, key, value) if own else None))
        elif column.solution and not view.after:
            cells.append(_cell(column.solution, key, value, size, view.all_digits))
        else:
            cells.append(Cell(fixed(value / size, most)))
        if column.solution and column.key != LIKELIEST.name:
            of_methods.append(value)
    name = quantity.name.format(units.regime.words.apsis).replace("apohelion", "aphelion")
    unit = "°" if key.endswith("_deg") else units.name(*quantity.powers)
    if key == "since_periapsis_s":
        unit = "UTC"
    spread = _spread_text(key, of_methods, size, most)
    meaning = meaning_of(key, units.regime.words.apsis)
    return Line(key, quantity.symbol, name, unit, cells, spread, meaning)


def element_lines(columns: list[Column], units: Units, view: View = View()) -> list[Line]:
    """Return the table's lines, with each undefined classical element followed by its stand-in."""
    if not any(column.orbit for column in columns):
        return []
    quantities = _ABOUT_THE_SUN if units.regime.on_ecliptic else QUANTITIES
    lines = {quantity.key: _line(quantity, columns, units, view) for quantity in quantities}

    def undefined(key: str) -> bool:
        return all(cell.value in ("", UNDEFINED) for cell in lines[key].cells)

    order = [key for key in lines if key in _CLASSICAL or not undefined(key)]
    for missing in ("a_km", "argp_deg", "nu_deg"):
        stand_ins = (one.key for one in QUANTITIES if one.stands_in_for == missing)
        stand_in = next((key for key in stand_ins if not undefined(key)), None)
        if undefined(missing) and stand_in and (missing != "argp_deg" or undefined("raan_deg")):
            order.remove(stand_in)
            order.insert(order.index(missing) + 1, stand_in)
    if all(column.orbit.elements.is_comet_like for column in columns if column.orbit):
        near, size = order.index("periapsis_km"), order.index("a_km")
        order[near], order[size] = order[size], order[near]
    order.sort(key=lambda key: key.partition(" ")[0] not in view.first)
    return [lines[key] for key in order]


def as_rows(columns: list[Column], lines: list[Line]) -> list[list[str]]:
    """Return the table as plain cells, under two rows of headers."""
    rows = [
        ["", *(column.title for column in columns), "spread"],
        ["", *(column.caption for column in columns), ""],
    ]
    rows += [[line.label, *map(str, line.cells), line.spread] for line in lines]
    return rows if any(line.spread for line in lines) else [row[:-1] for row in rows]
