"""What an orbit that OrDet has exported as CSV says besides its state."""

from collections.abc import Iterable
from typing import Any

from ordet.formats.collect import Collector
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.tables.grid import Grid
from ordet.model.errors import BadInputError

BODY_COLUMN = "central_body"
CONSTANT_COLUMNS = {"mu": "body_mu_km3_s2", "radius_km": "body_radius_km"}  # by their settings
# A state and its covariance cannot show these doubts, so they are said again when it is read.
_LASTING = (
    "ambiguous",
    "search-incomplete",
    "poor-fit",
    "not-converged",
    "not-enough-data",
    "not-coplanar",
    "singular-geometry",
    "likely-slip",
)


def repeat_doubts(codes: Iterable[str], found: Collector) -> None:
    for code in codes:
        if code in _LASTING:
            # A slip's warning has a correction with it, which needs the observations.
            said = "poor-fit" if code == "likely-slip" else code
            found.say(said, f"This orbit was exported with the warning “{code}”.")


def _values_under(name: str, grid: Grid) -> list[str]:
    if name not in (headers := [header.lower() for header in grid.headers]):
        return []
    k = headers.index(name)
    texts = (cells[k].strip().lower() for _, cells in grid.lines if k < len(cells))
    return sorted(set(texts) - {""})


def _constant(name: str, grid: Grid) -> str:
    values = _values_under(name, grid)
    if len(values) > 1:
        raise BadInputError(f"The rows differ in their {name}. Split the file where it changes.")
    return "".join(values)


def facts_of_table(grid: Grid, found: Collector) -> dict[str, Any]:
    """Return the central body and its constants, as fields of `Observations`."""
    repeat_doubts(" ".join(_values_under("warnings", grid)).split(), found)
    texts = {setting: _constant(name, grid) for setting, name in CONSTANT_COLUMNS.items()}
    implied = {name: parse_number(text.replace(",", ".")) for name, text in texts.items() if text}
    body = _constant(BODY_COLUMN, grid)
    return {"implied": implied} | ({"body": body} if body else {})
