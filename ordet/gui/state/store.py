"""What the window remembers between runs: its layout, its files and the places of stations."""

import json
import os
from dataclasses import astuple
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings

from ordet.formats.saved_stations import save_stations, saved_stations, sites_of
from ordet.model.errors import OrDetError
from ordet.model.site import Site

_RECENT = 8


def _recall(key: str, nothing: Any) -> Any:
    try:
        value = json.loads(str(QSettings().value(key, "")))
    except ValueError:
        return nothing
    return value if isinstance(value, type(nothing)) else nothing


def recent_files() -> list[Path]:
    return [Path(str(name)) for name in _recall("recent", [])]


def remember_file(path: Path) -> None:
    paths = dict.fromkeys([path.resolve(), *recent_files()])
    QSettings().setValue("recent", json.dumps([str(one) for one in paths][:_RECENT]))


def last_document() -> Path | None:
    """Return the file that was open when the window was closed, if it can still be reached."""
    name = str(QSettings().value("document", ""))
    return Path(name) if name and os.path.isfile(name) else None  # noqa: PTH113


def remember_document(path: Path | None) -> None:
    QSettings().setValue("document", str(path.resolve()) if path else "")


def layout() -> dict[str, Any]:
    settings = QSettings()
    settings.beginGroup("panes")
    return {key: settings.value(key) for key in settings.childKeys()}


def remember_layout(state: dict[str, Any]) -> None:
    settings = QSettings()
    settings.remove("panes")
    for key, value in state.items():
        settings.setValue(f"panes/{key}", value)


def known_stations() -> dict[str, Site]:
    """Return the saved stations, with any that are still kept in Qt's own settings."""
    return saved_stations() | sites_of(_recall("stations", {}))


def remember_stations(stations: dict[str, Site]) -> None:
    """Save stations in a file that the command line can read, or else in Qt's settings."""
    every = known_stations() | stations
    try:
        save_stations(every)
    except OrDetError:
        places = {name: astuple(site) for name, site in every.items()}
        QSettings().setValue("stations", json.dumps(places))
    else:
        QSettings().remove("stations")


def share_stations() -> None:
    """Move any stations from Qt's settings to the file that the command line reads."""
    if QSettings().contains("stations"):
        remember_stations({})
