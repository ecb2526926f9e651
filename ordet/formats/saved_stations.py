"""The stations whose places the user has given in the window, which the command line shares."""

import json
from dataclasses import astuple
from pathlib import Path
from typing import Any

from ordet.formats.atomic import write_file
from ordet.model.errors import BadInputError, OrDetError
from ordet.model.observations import Site


def stations_file() -> Path:
    from platformdirs import user_config_path  # few commands need it, so few pay for the import

    return user_config_path("OrDet", appauthor=False) / "stations.json"


def sites_of(stored: Any) -> dict[str, Site]:
    """From lists of latitude, longitude, height and name. A damaged one spoils no other."""
    sites = {}
    for name, values in stored.items() if isinstance(stored, dict) else ():
        try:
            sites[name] = Site(*values)
        except (TypeError, OrDetError):
            continue
    return sites


def saved_stations() -> dict[str, Site]:
    """None are known where the file is absent or damaged, so their places are asked for again."""
    try:
        return sites_of(json.loads(stations_file().read_bytes()))
    except (OSError, ValueError, RecursionError):
        return {}


def save_stations(stations: dict[str, Site]) -> None:
    """Beside those that are saved already. Raises `OrDetError` where it cannot write."""
    places = {name: astuple(site) for name, site in (saved_stations() | stations).items()}
    path = stations_file()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInputError(f"{path.parent} cannot be made: {error.strerror or error}.") from error
    write_file(path, json.dumps(places, ensure_ascii=False, indent=1))
