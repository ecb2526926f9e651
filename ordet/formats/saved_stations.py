"""The stations whose places the user has given in the window, which the command line shares."""

import json
import os
import sys
from dataclasses import astuple
from pathlib import Path
from typing import Any

from ordet.formats.atomic import write_file
from ordet.model.errors import BadInputError, OrDetError
from ordet.model.site import Site


def stations_file() -> Path:
    if sys.platform == "win32":
        folder = os.environ.get("LOCALAPPDATA") or "~/AppData/Local"
    elif sys.platform == "darwin":
        folder = "~/Library/Application Support"
    else:
        folder = os.environ.get("XDG_CONFIG_HOME") or "~/.config"
    return Path(folder).expanduser() / "OrDet" / "stations.json"


def sites_of(stored: Any) -> dict[str, Site]:
    """Build sites from lists of latitude, longitude, height and name. Skip damaged ones."""
    sites = {}
    for name, values in stored.items() if isinstance(stored, dict) else ():
        try:
            sites[name] = Site(*values)
        except (TypeError, OrDetError):
            continue
    return sites


def saved_stations() -> dict[str, Site]:
    """Return the saved stations, or none if their file is absent or damaged."""
    try:
        return sites_of(json.loads(stations_file().read_bytes()))
    except (OSError, ValueError, RuntimeError):  # RuntimeError: no home folder, or deep nesting
        return {}


def save_stations(stations: dict[str, Site]) -> None:
    """Add stations to those that are saved. Raise `OrDetError` if they cannot be written."""
    places = {name: astuple(site) for name, site in (saved_stations() | stations).items()}
    path = stations_file()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInputError(f"{path.parent} cannot be made: {error.strerror or error}.") from error
    write_file(path, json.dumps(places, ensure_ascii=False, indent=1))
