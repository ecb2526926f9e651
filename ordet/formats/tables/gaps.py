"""Cells with no value in them. They spoil their own row, and not the whole table."""

import re
from collections.abc import Sequence

from ordet.measurements.observations import Observation
from ordet.model.errors import BadInputError

BLANKS = frozenset(("", "-", "–", "—", "--", "n/a", "N/A", "NA", "#N/A", "null", "NULL", "None"))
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


def are_enough(rows: Sequence[Observation]) -> bool:
    """Return whether the rows hold the six measurements that an orbit needs."""
    return sum(map(_fixed_by, rows)) >= 6
