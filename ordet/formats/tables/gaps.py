"""Cells with no value in them. They spoil their own row, and not the whole table."""

import re
from collections.abc import Iterable, Sequence
from itertools import accumulate, islice, pairwise

from ordet.measurements.observations import Observation
from ordet.model.errors import BadInputError

BLANKS = frozenset(("", "-", "–", "—", "--", "n/a", "N/A", "NA", "#N/A", "null", "NULL", "None"))
_FEWEST_ALIKE = 3  # rows, to show what the last should be like
_MANY_ROWS = 6
_MANY_DECIMALS = 8
_FEWEST_LOST = 3  # decimals: a program may leave out a zero or two at the end
# What programs and spreadsheets write for a value that they could not work out.
_FAILED = re.compile(
    r"[+-]?(nan|nat|inf|infinity)|<na>|#[\w/¡¿]+[!?]?|#{3,}|err:\d+", re.IGNORECASE
)


class GapError(BadInputError):
    """A row lacks a value that it needs."""

    def at(self, place: str) -> "GapError":
        return GapError(super().at(place).message, self.column, self.remedy)


def is_gap(cell: str) -> bool:
    text = cell.strip()
    return text in BLANKS or _FAILED.fullmatch(text) is not None


def _fixed_by(row: Observation) -> int:
    """Return how many of an orbit's six degrees of freedom the row constrains."""
    if row.vx_km_s is not None or row.az_rate_deg_s is not None or row.rho_s_rate_km_s is not None:
        return 6
    if row.x_km is not None or row.rho_s_km is not None:
        return 3
    angles = 2 if row.ra_deg is not None or row.az_deg is not None else 0
    return angles + (row.range_km is not None) + (row.range_rate_km_s is not None)


def are_enough(rows: Iterable[Observation]) -> bool:
    """Return whether the rows hold the six measurements that an orbit needs."""
    return sum(map(_fixed_by, islice(rows, 6))) >= 6  # Each row holds one at the least.


def _or_above(above: str, cell: str) -> str:
    return cell if cell.strip() else above


def filled_down(cells: Sequence[str]) -> list[str] | None:
    """Fill in a column that has a name only where it changes. Return None for any other column."""
    names = [cell for cell in cells if cell.strip()]
    is_sparse = cells and cells[0].strip() and len(names) < len(cells)
    has_neighbours = any(one.strip() and other.strip() for one, other in pairwise(cells))
    if not is_sparse or has_neighbours:
        return None
    return list(accumulate(cells, _or_above))


def _decimals(cell: str) -> int:
    match = re.search(r"[.,](\d*)$", cell)
    return len(match[1]) if match else 0


def is_cut_short(last: str, above: Sequence[str]) -> bool:
    """Say whether the cell at the very end of a file has lost digits that those above it have.

    People round as they like, so only what a program has written can show that.
    """
    if len(above) < _FEWEST_ALIKE or not last:
        return False
    if len(set(above)) == 1:  # A constant, such as a height, may lose its whole digits too.
        return above[0].startswith(last) and bool(above[0].removeprefix(last).strip("0.,"))
    decimals = set(map(_decimals, above))
    is_printed = min(decimals) >= _MANY_DECIMALS or (
        len(decimals) == 1 and len(above) >= _MANY_ROWS
    )
    lost = min(decimals) - _decimals(last)
    return lost > 0 and (last.endswith(".") or (is_printed and lost >= _FEWEST_LOST))
