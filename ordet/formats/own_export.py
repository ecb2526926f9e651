"""What an orbit that OrDet has exported says besides its state, in columns or in comments."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from ordet.formats.collect import Collector
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import parse_number
from ordet.model.errors import BadInputError
from ordet.model.regime import REGIMES, Regime

BODY_COLUMN = "central_body"
CONSTANT_COLUMNS = {"mu": "body_mu_km3_s2", "radius_km": "body_radius_km"}  # by their settings
# A state and its covariance cannot show these doubts, so they are said again when it is read.
_LASTING = (
    "ambiguous",
    "search-incomplete",
    "poorly-determined",
    "poor-fit",
    "not-converged",
    "not-enough-data",
    "not-coplanar",
    "singular-geometry",
    "likely-slip",
)


def own_constants(regime: Regime) -> dict[str, float]:
    """Return the settings that the body's name alone would not give back."""
    usual = REGIMES.get(regime.name)
    own = {name: getattr(regime, name) for name in CONSTANT_COLUMNS}
    return {name: value for name, value in own.items() if value != getattr(usual, name, None)}


def _repeat_doubts(codes: Iterable[str], found: Collector) -> None:
    for code in codes:
        if code in _LASTING:
            # A slip's warning has a correction with it, which needs the observations.
            said = "poor-fit" if code == "likely-slip" else code
            found.say(said, f"This orbit was exported with the warning “{code}”.")


def _values_under(name: str, table: Sequence[Sequence[str]]) -> list[str]:
    if name not in (headers := [header.lower() for header in table[0]]):
        return []
    k = headers.index(name)
    texts = (cells[k].strip().lower() for cells in table[1:] if k < len(cells))
    return sorted(set(texts) - {""})


def _constant(name: str, table: Sequence[Sequence[str]]) -> str:
    values = _values_under(name, table)
    if len(values) > 1:
        raise BadInputError(f"The rows differ in their {name}. Split the file where it changes.")
    return "".join(values)


def facts_of_table(table: Sequence[Sequence[str]], found: Collector) -> dict[str, Any]:
    """Return the central body and its constants that a header and its rows give, as fields."""
    _repeat_doubts(" ".join(_values_under("warnings", table)).split(), found)
    texts = {setting: _constant(name, table) for setting, name in CONSTANT_COLUMNS.items()}
    implied = {name: parse_number(text.replace(",", ".")) for name, text in texts.items() if text}
    body = _constant(BODY_COLUMN, table)
    return {"implied": implied} | ({"body": body} if body else {})


def settings_in_comments(source: Source, found: Collector) -> dict[str, Any]:
    """Return the settings that a CCSDS message implies, if OrDet wrote it."""
    head = "\n".join(source.head)
    if not re.search(r"^ORIGINATOR *= *ORDET", head, re.MULTILINE):
        return {}
    _repeat_doubts(re.findall(r"^COMMENT ([a-z-]+):", head, re.MULTILINE), found)
    given = dict(re.findall(r"^COMMENT Setting (\w+) = (\S+)", head, re.MULTILINE))
    constants = {name: parse_number(given[name]) for name in CONSTANT_COLUMNS if name in given}
    return constants | ({"forces": "two-body"} if given.get("forces") == "two-body" else {})
