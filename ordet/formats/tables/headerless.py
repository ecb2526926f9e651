"""A table with no header, in the layout that courses use: the time, RA in hours, and Dec.

Three more numbers are the vector from the observer to the Sun, in au.
"""

import re
from collections.abc import Sequence

from ordet.formats.spelling.numbers import parse_angle
from ordet.formats.spelling.times import parse_time
from ordet.formats.tables.blanks import matched_cells, row_patterns
from ordet.formats.tables.grid import Grid
from ordet.model.errors import BadInputError, Notice

_LAYOUTS = ("time", "ra", "dec"), ("time", "ra", "dec", "x_au", "y_au", "z_au")
_SAMPLE_ROWS = 50
GUESSED = Notice(
    "assumed",
    "The table has no header. Its columns are taken as the time in UTC, RA and Dec. "
    "If they are not, add a header such as time,az_deg,el_deg.",
)


def _is_sighting(cells: Sequence[str] | None) -> bool:
    """Say whether the cells show what they are. Two plain numbers alone could be anything."""
    if cells is None:
        return False
    time, ra, dec, *to_sun = cells
    try:
        parse_time(time, "dmy" if re.match(r"\d\d?[/-]", time) else None)
        ra_angle, dec_angle = parse_angle(ra), parse_angle(dec)
        distance_au = sum(float(part) ** 2 for part in to_sun) ** 0.5
    except (BadInputError, ValueError, OverflowError):
        return False
    in_hours = ra_angle.spelling in ("hours", "sexagesimal") and 0 <= ra_angle.value < 24
    return abs(dec_angle.value) <= 90 and (abs(distance_au - 1) < 0.05 if to_sun else in_hours)


def with_guessed_header(grid: Grid) -> Grid | None:
    """Return the table under the layout that its rows have, or None if they have neither."""
    texts = [(number, " ".join(cells)) for number, cells in grid.lines]
    numeric = [(number, text) for number, text in texts if text.lstrip()[:1].isdigit()]
    for layout in _LAYOUTS:
        patterns = row_patterns(layout)
        sample = [matched_cells(text, patterns) for _, text in numeric[:_SAMPLE_ROWS]]
        # Only the last line may fail, for it may have been cut off.
        if sample and all(map(_is_sighting, sample[:-1] or sample)) and numeric[0] == texts[0]:
            lines = [(n, matched_cells(text, patterns) or [text]) for n, text in texts]
            return Grid(list(layout), lines, grid.separator)
    return None
