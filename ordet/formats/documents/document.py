"""The .ordet document: a sheet for each panel in use, as versioned JSON with one row a line."""

import json
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from ordet.earth.time import Instant
from ordet.formats.documents.headers import column
from ordet.formats.documents.migrations import VERSION, migrate
from ordet.formats.documents.sheet import Row, Sheet, sheet_of
from ordet.formats.element_sets import omm
from ordet.formats.element_sets.catalogue import state_at_epoch
from ordet.formats.element_sets.omm_fields import IMPLIED, fields_of, omm_from
from ordet.formats.element_sets.two_lines import checked_tle
from ordet.formats.horizons import text as horizons
from ordet.formats.readers import read_bytes
from ordet.formats.source import (
    MOST_CELLS,
    MOST_DOCUMENT_BYTES,
    MOST_LINES,
    ZIP_MARK,
    decode,
    load,
    require_modest_json,
)
from ordet.formats.spelling.times import parse_time
from ordet.measurements.observations import Observations
from ordet.model.element_sets import ElementSet, Omm, Tle
from ordet.model.errors import BadInputError, Notice, Remedy
from ordet.model.settings import Settings
from ordet.model.site import Site
from ordet.tools.simulate.truth import StateTable, Truth

PANELS = ("radec", "azel", "radar", "positions", "state")
_MOST_ROWS = (len(PANELS) + 1) * MOST_LINES  # Each panel may hold the longest file, and more.
_MOST_CELLS = len(PANELS) * MOST_CELLS
_MARK = re.compile(r'\s*\{\s*"')
_VERSION_KEY = re.compile(r'"ordet"\s*:')
_MARK_WITHIN = 64  # bytes: a file with no brace so early is not decoded to look for the mark
_TIDIED_AWAY = re.compile("[\u00a0\u200b-\u200f\u2009\u202f\u2212\ufeff\uff01-\uff5e]")
# The exceptions that reading JSON of the wrong shape can raise.
_DAMAGE = (ValueError, TypeError, KeyError, AttributeError, RecursionError, OverflowError)


@dataclass(frozen=True, eq=False)
class Document:
    sheets: Mapping[str, Sheet]
    panel: str
    title: str = ""
    note: str = ""

    @property
    def sheet(self) -> Sheet:
        return self.sheets[self.panel]

    def with_sheet(self, sheet: Sheet, panel: str | None = None) -> "Document":
        panel = panel or self.panel
        return replace(self, sheets={**self.sheets, panel: sheet}, panel=panel)


def panel_for(columns: tuple[str, ...]) -> str:
    held = {column(name).field for name in columns}
    signs = {
        "vx_km_s": "state",
        "x_km": "positions",
        "range_km": "radar",
        "rho_s_km": "radar",
        "ra_deg": "radec",
        "az_deg": "azel",
    }
    return next((panel for name, panel in signs.items() if name in held), "radar")


def document_of(observations: Observations, settings: Settings, title: str = "") -> Document:
    sheet = sheet_of(observations, settings)
    return Document({panel_for(sheet.columns): sheet}, panel_for(sheet.columns), title)


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, Truth):
        if value.tle:
            return {"tle": _plain(value.tle)}
        if isinstance(table := value.orbit, StateTable):
            numbers = np.column_stack([table.t_s, table.states]).ravel().tolist()
            known = [None if math.isnan(number) else number for number in numbers]
            return {"epoch": _plain(value.epoch), "body": table.body, "table": known}
        return {"epoch": _plain(value.epoch), "state": np.asarray(value.orbit).tolist()}
    if isinstance(value, Instant):
        return value.iso(9)
    if isinstance(value, Omm):
        own = {key: text for key, text in fields_of(value).items() if key not in IMPLIED}
        return {"omm": {key: text for key, text in own.items() if text}}
    if isinstance(value, Site | Tle | Notice):
        return {key: item for key, item in asdict(value).items() if item is not None}
    return value


def _dump(value: Any) -> str:
    """Return a value as one line of JSON.

    Characters that reading a text file would tidy away are escaped, so that they come back.
    """
    line = json.dumps(value, ensure_ascii=False)
    return _TIDIED_AWAY.sub(lambda character: f"\\u{ord(character[0]):04x}", line)


def _stored_settings(sheet: Sheet) -> dict[str, Any]:
    """Return the settings that differ from the defaults, with only the stations in use."""
    default = Settings()
    named = {row.text("station") for row in sheet.rows}
    stations = {name: site for name, site in sheet.settings.stations.items() if name in named}
    own = replace(sheet.settings, stations=stations)
    names = [one.name for one in fields(own)]
    changed = [name for name in names if getattr(own, name) != getattr(default, name)]
    return {name: _plain(getattr(own, name)) for name in changed}


def _sheet_text(sheet: Sheet) -> str:
    head = {
        "settings": _stored_settings(sheet),
        "reference": _plain(sheet.reference),
        "warnings": [_plain(one) for one in sheet.warnings],
        "two_way_range": sheet.two_way_range,
        "element_sets": [_plain(one) for one in sheet.element_sets],
        "columns": sheet.columns,
    }
    rows = [f"        {_dump([row.used, *map(row.text, sheet.columns)])}" for row in sheet.rows]
    lines = [f'      "{key}": {_dump(value)},' for key, value in head.items() if value]
    lines.append('      "rows": [')
    if rows:
        lines.append(",\n".join(rows))
    return "\n".join([*lines, "      ]"])


def document_text(document: Document) -> str:
    head = {
        "ordet": VERSION,
        "title": document.title,
        "note": document.note,
        "panel": document.panel,
    }
    lines = [f'  "{key}": {_dump(value)},' for key, value in head.items()]
    texts = {panel: _sheet_text(sheet) for panel, sheet in document.sheets.items()}
    sheets = ",\n".join(f'    "{panel}": {{\n{text}\n    }}' for panel, text in texts.items())
    return "\n".join(["{", *lines, '  "sheets": {', sheets, "  }", "}", ""])


def _expect(value: Any, *kinds: type) -> Any:
    if not isinstance(value, kinds):
        raise TypeError(f"{str(value)[:40]!r} is not a {kinds[0].__name__}")
    return value


def _element_set(stored: dict[str, Any]) -> ElementSet:
    elements: ElementSet
    if "omm" in stored:
        elements = omm_from({key: _expect(text, str) for key, text in stored["omm"].items()})
    else:
        elements = checked_tle(**stored)
    state_at_epoch(elements)  # refuses what SGP4 cannot run
    return elements


def _settings(stored: dict[str, Any]) -> Settings:
    def time(value: Any) -> Instant | float:
        return parse_time(value) if isinstance(value, str) else float(value)

    def numbers(values: Any) -> tuple[int, ...]:
        return tuple(_expect(value, int) for value in values)

    readers: dict[str, Callable[[Any], Any]] = {
        "site": lambda value: Site(**value),
        "stations": lambda value: {name: Site(**site) for name, site in value.items()},
        "start": _element_set,
        "epoch": parse_time,
        "from_time": time,
        "to_time": time,
        **dict.fromkeys(("rows", "keep_rows", "triple", "pair"), numbers),
        **dict.fromkeys(("light_time", "prior"), lambda value: _expect(value, bool)),
        **dict.fromkeys(("object", "body", "encoding"), lambda value: _expect(value, str)),
    }
    values = {}
    for name, value in stored.items():
        if value is not None:
            values[name] = readers[name](value) if name in readers else value
    return Settings(**values)


def _reference(stored: dict[str, Any]) -> Truth:
    if "tle" in stored:
        return Truth.of_tle(_element_set(stored["tle"]))
    if "table" in stored:
        table = np.array(stored["table"], dtype=float).reshape(-1, 7)
        t_s, states = table[:, 0], table[:, 1:]
        if not (len(t_s) > 1 and (np.diff(t_s) > 0).all() and np.isfinite(table[:, :4]).all()):
            raise ValueError("its ephemeris is not a list of times and positions")
        body = _expect(stored["body"], str)
        return Truth(parse_time(stored["epoch"]), StateTable(t_s, states, body))
    return Truth(parse_time(stored["epoch"]), np.array(stored["state"], dtype=float).reshape(6))


def _row(names: tuple[str, ...], stored: list[Any]) -> Row:
    used, *cells = stored
    texts = (_expect(cell, str) for cell in cells)
    return Row(dict(zip(names, texts, strict=True)), _expect(used, bool))


def _remedy(stored: dict[str, Any]) -> Remedy:
    settings = [_expect(name, str) for name in _expect(stored["settings"], list)]
    return Remedy.by(*settings, value=_expect(stored.get("value", ""), str))


def _notice(stored: dict[str, Any]) -> Notice:
    remedy = _remedy(stored["remedy"]) if "remedy" in stored else None
    return Notice(_expect(stored["code"], str), _expect(stored["message"], str), remedy)


def _sheet(stored: dict[str, Any]) -> Sheet:
    names = tuple(stored["columns"])
    if len({column(name).field for name in names} - {"date"}) != len(names) or not names:
        raise ValueError("its columns repeat a quantity")
    return Sheet(
        columns=names,
        rows=tuple(_row(names, row) for row in stored["rows"]),
        settings=_settings(stored.get("settings", {})),
        warnings=tuple(_notice(one) for one in stored.get("warnings", ())),
        reference=_reference(stored["reference"]) if stored.get("reference") else None,
        two_way_range=bool(stored.get("two_way_range")),
        element_sets=tuple(map(_element_set, stored.get("element_sets", ()))),
    )


def _document(stored: Any) -> Document:
    if "ordet" not in stored:
        raise BadInputError("This is JSON, but no OrDet document.")
    if _expect(stored["ordet"], int) > VERSION:
        raise BadInputError(
            f"This document is of version {stored['ordet']}, from a newer OrDet; "
            f"this one reads up to {VERSION}. Update OrDet."
        )
    migrate(stored)
    sheets = {panel: _sheet(sheet) for panel, sheet in stored["sheets"].items()}
    if stored["panel"] not in sheets or not set(sheets) <= set(PANELS):
        raise ValueError("it names a panel that is not there")
    title = _expect(stored.get("title", ""), str)
    note = _expect(stored.get("note", ""), str)
    return Document(sheets, stored["panel"], title, note)


def _require_modest(text: str) -> None:
    require_modest_json(text, _MOST_ROWS, _MOST_CELLS)


def document_bytes(document: Document) -> bytes:
    """Return the content of a document's file. Refuse one that could not be opened again."""
    text = document_text(document)
    data = text.encode("utf-8", "replace")
    try:
        _require_modest(text)
        if len(data) <= MOST_DOCUMENT_BYTES:
            return data
    except BadInputError:
        pass
    raise BadInputError(
        "The document would be too large to open again, so it is not saved. Remove some rows."
    )


def parse_document(text: str) -> Document:
    _require_modest(text)
    try:
        return _document(json.loads(text))
    except _DAMAGE as error:
        why = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise BadInputError(f"The document is damaged: {why}.") from None


def open_file(
    path: Path, settings: Settings, progress: Callable[[float], None] = lambda _share: None
) -> Document | Observations:
    """Open a file as a document if it is one, and otherwise read it as observations."""
    data = load(path)
    if not data.startswith(ZIP_MARK) and b"{" in data[:_MARK_WITHIN]:
        text = decode(data)
        is_foreign = (omm.is_json(text) or horizons.is_json(text)) and not _VERSION_KEY.search(text)
        if _MARK.match(text) and not is_foreign:
            return parse_document(text)
    return read_bytes(data, settings, progress, path.name)
