"""Correct a diagnosed input error in the table that the user edits."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ordet.earth.time import Instant
from ordet.formats.documents.headers import column
from ordet.formats.documents.sheet import Sheet
from ordet.formats.tables.cells import cell_reader, unit_size
from ordet.model.errors import BadInputError
from ordet.tools.slips.mend import LikelySlip


def _spelled(value: Any, name: str, sheet: Sheet, wanted: str) -> str:
    """Format a value in its column's unit, or as `wanted` if that reads as the same number."""
    if isinstance(value, Instant):
        return value.plain(9)
    if not isinstance(value, float | int):
        return value or ""
    with suppress(BadInputError):
        if wanted and math.isclose(cell_reader(column(name), sheet.style)(wanted), value):
            return wanted
    return f"{value / unit_size(column(name), sheet.style.regime):.13g}"


def mended(sheet: Sheet, slip: LikelySlip) -> Sheet:
    mend = slip.mend
    has_choice = sheet.two_way_range and sheet.settings.range_path != "round-trip"
    if slip.slip == "two-way-range" and mend.site is None and has_choice:
        return sheet.with_range_path("round-trip")  # so that the window shows that choice
    observations, _ = sheet.observations()
    changes = mend.cells(observations, sheet.settings)
    names = {column(name).field: name for name in sheet.columns}
    cells = [
        (number - 1, name, _spelled(value, name, sheet, mend.spelling))
        for number, changed in changes.items()
        for field, value in changed.items()
        for name in [names.get(field, field)]
    ]
    edited = sheet.with_cells(cells)

    # A new column takes the place of the old one, if moving the values has left that empty.
    touched = dict.fromkeys(name for _, name, _ in cells)
    new = [name for name in touched if name not in sheet.columns]
    columns = []
    for name in sheet.columns:
        is_emptied = name in touched and not any(row.text(name) for row in edited.rows)
        columns.append(new.pop() if new and is_emptied else name)
    return replace(edited, columns=(*columns, *new), settings=mend.on_settings(sheet.settings))
