"""A small body has provisional designations, and also a number once its orbit is known."""

import re
from collections.abc import Mapping
from dataclasses import replace

from ordet.measurements.observations import Observations

PACKED_NUMBER = r"[0-9A-Za-z]\d{4}|~[0-9A-Za-z]{4}"
# K23M05Q is 2023 MQ5. Then come the Palomar-Leiden surveys, and the form for very many discoveries.
PACKED_PROVISIONAL = r"[H-K]\d\d[A-Y]\w\d[A-Za-z0]|(?:PL|T[123])S\d{4}|_\w[A-Y]\w{4}"
_NUMBERED = re.compile(
    rf"(?:(?P<planet>{PACKED_NUMBER})|(?P<comet>\d{{4}}[PDI]))"
    rf"(?:(?P<provisional>{PACKED_PROVISIONAL})| {{6}}[ a-z])",
    re.ASCII,
)


def names_in_columns(text: str) -> tuple[str, str]:
    """Return the object that an MPC line's columns 1 to 12 name, and any designation beside that.

    Where there is a number, it alone names the object, but a comet's fragment keeps its letter.
    """
    if not (match := _NUMBERED.fullmatch(text)):
        return text.strip(), ""
    fragment = text[-1] if match["comet"] and text[-1].islower() else ""
    number = match["planet"] or f"{match['comet']:11}{fragment}".strip()
    return number, match["provisional"] or ""


def under_their_numbers(read: Observations, numbers: Mapping[str, str]) -> Observations:
    """Rename the rows that have only a designation, if another row gives that one's number."""
    rows = (
        replace(row, object=numbers[row.object]) if row.object in numbers else row
        for row in read.rows
    )
    return replace(read, rows=tuple(rows), aliases=numbers)
