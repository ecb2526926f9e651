"""The .ordet document: a sheet for each panel in use, as versioned JSON with one row a line."""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from ordet.earth.time import Instant
from ordet.formats.documents.sheet import Row, Sheet, column, sheet_of
from ordet.formats.element_sets.tle import checked_tle
from ordet.formats.readers import read_bytes
from ordet.formats.source import ZIP_MARK, decode, load
from ordet.formats.spelling.times import parse_time
from ordet.model.errors import BadInputError, Notice
from ordet.model.observations import Observations, Site, Tle
from ordet.model.settings import Settings
from ordet.tools.simulate import Truth

VERSION = 1
PANELS = ("radec", "azel", "radar", "positions", "state")
_MARK = re.compile(r'\s*\{\s*"')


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
        return replace(
            self, sheets={**self.sheets, panel or self.panel: sheet}, panel=panel or self.panel
        )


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
        return (
            {"tle": _plain(value.tle)}
            if value.tle
            else {"epoch": _plain(value.epoch), "state": np.asarray(value.motion).tolist()}
        )
    return (
        value.iso(9)
        if isinstance(value, Instant)
        else asdict(value)
        if isinstance(value, Site | Tle | Notice)
        else value
    )


def _dump(value: Any) -> str:
    """One line of JSON. Characters that reading a text file would tidy away are escaped, so that they come back."""
    return re.sub(
        "[\u00a0\u200b-\u200f\u2009\u202f\u2212\ufeff\uff01-\uff5e]",
        lambda c: f"\\u{ord(c[0]):04x}",
        json.dumps(value, ensure_ascii=False),
    )


def _sheet_text(sheet: Sheet) -> str:
    default = Settings()
    named = {row.text("station") for row in sheet.rows}
    own = replace(
        sheet.settings,
        stations={name: site for name, site in sheet.settings.stations.items() if name in named},
    )
    settings = {
        f.name: _plain(getattr(own, f.name))
        for f in fields(own)
        if getattr(own, f.name) != getattr(default, f.name)
    }
    head = {
        "settings": settings,
        "reference": _plain(sheet.reference),
        "warnings": [_plain(one) for one in sheet.warnings],
        "two_way_range": sheet.two_way_range,
        "columns": sheet.columns,
    }
    rows = ",\n".join(
        f"        {_dump([row.used, *map(row.text, sheet.columns)])}" for row in sheet.rows
    )
    lines = [f'      "{key}": {_dump(value)},' for key, value in head.items() if value]
    return "\n".join([*lines, '      "rows": [', *filter(None, [rows]), "      ]"])


def document_text(document: Document) -> str:
    head = {
        "ordet": VERSION,
        "title": document.title,
        "note": document.note,
        "panel": document.panel,
    }
    sheets = ",\n".join(
        f'    "{panel}": {{\n{_sheet_text(sheet)}\n    }}'
        for panel, sheet in document.sheets.items()
    )
    return "\n".join(
        [
            "{",
            *(f'  "{key}": {_dump(value)},' for key, value in head.items()),
            '  "sheets": {',
            sheets,
            "  }",
            "}",
            "",
        ]
    )


def _expect(value: Any, *kinds: type) -> Any:
    if not isinstance(value, kinds):
        raise TypeError(f"{str(value)[:40]!r} is not a {kinds[0].__name__}")
    return value


def _settings(stored: dict[str, Any]) -> Settings:
    def time(value: Any) -> Instant | float:
        return parse_time(value) if isinstance(value, str) else float(value)

    def numbers(values: Any) -> tuple[int, ...]:
        return tuple(_expect(value, int) for value in values)

    readers: dict[str, Callable[[Any], Any]] = {
        "site": lambda value: Site(**value),
        "stations": lambda value: {name: Site(**site) for name, site in value.items()},
        "start": lambda value: checked_tle(**value),
        "epoch": parse_time,
        "from_time": time,
        "to_time": time,
        "rows": numbers,
        "keep_rows": numbers,
        "light_time": lambda value: _expect(value, bool),
        **dict.fromkeys(("object", "body", "encoding"), lambda value: _expect(value, str)),
    }
    return Settings(
        **{
            name: readers.get(name, lambda same: same)(value)
            for name, value in stored.items()
            if value is not None
        }
    )


def _reference(stored: dict[str, Any]) -> Truth:
    if "tle" in stored:
        return Truth.of_tle(checked_tle(**stored["tle"]))
    return Truth(parse_time(stored["epoch"]), np.array(stored["state"], dtype=float).reshape(6))


def _sheet(stored: dict[str, Any]) -> Sheet:
    names = tuple(stored["columns"])
    if len({column(name).field for name in names} - {"date"}) != len(names) or not names:
        raise ValueError("its columns repeat a quantity")
    return Sheet(
        names,
        tuple(
            Row(
                dict(zip(names, (_expect(cell, str) for cell in cells), strict=True)),
                _expect(used, bool),
            )
            for used, *cells in stored["rows"]
        ),
        _settings(stored.get("settings", {})),
        tuple(
            Notice(_expect(one["code"], str), _expect(one["message"], str))
            for one in stored.get("warnings", ())
        ),
        _reference(stored["reference"]) if stored.get("reference") else None,
        bool(stored.get("two_way_range")),
    )


def parse_document(text: str) -> Document:
    try:
        stored = json.loads(text)
        if "ordet" not in stored:
            raise BadInputError("This is JSON, but no OrDet document.")
        if _expect(stored["ordet"], int) > VERSION:
            raise BadInputError(
                f"This document is of version {stored['ordet']}, from a newer OrDet; this one reads up to "
                f"{VERSION}. Update OrDet."
            )
        sheets = {panel: _sheet(sheet) for panel, sheet in stored["sheets"].items()}
        if stored["panel"] not in sheets or not set(sheets) <= set(PANELS):
            raise ValueError("it names a panel that is not there")
        return Document(
            sheets,
            stored["panel"],
            _expect(stored.get("title", ""), str),
            _expect(stored.get("note", ""), str),
        )
    except (
        ValueError,
        TypeError,
        KeyError,
        AttributeError,
        RecursionError,
        OverflowError,
    ) as error:
        raise BadInputError(
            f"The document is damaged: {'it lacks ' if isinstance(error, KeyError) else ''}{error}."
        ) from None


def open_file(
    path: Path, settings: Settings, progress: Callable[[float], None] = lambda _share: None
) -> Document | Observations:
    """Whatever the file holds."""
    data = load(path)
    if not data.startswith(ZIP_MARK) and b"{" in data[:64] and _MARK.match(text := decode(data)):
        return parse_document(text)
    return read_bytes(data, settings, progress)
