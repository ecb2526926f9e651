"""A file's rows, with the places of the stations that the user has saved in the window."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ordet import api
from ordet.formats.saved_stations import saved_stations
from ordet.formats.typed import observer_of
from ordet.model.errors import Notice, quoted, some
from ordet.model.observations import Observations, Site
from ordet.model.settings import Settings


def load(path: Path, options: Mapping[str, Any]) -> tuple[Observations, Settings]:
    """A site or a station list that was given comes before what is saved."""
    observations, settings = api.load(path, options)
    named = {row.station for row in observations.rows if row.needs_site and row.lat_deg is None}
    unplaced = named - settings.stations.keys()
    if not any(unplaced) or (settings.site and len(unplaced) == 1):
        return observations, settings
    saved = {name: site for name, site in saved_stations().items() if name in unplaced}
    if not saved:
        return observations, settings
    # The result now rests on something that the command does not show, so it is said.
    names = some([quoted(name) for name in sorted(saved)])
    notice = Notice("assumed", f"The place of station {names} is the one saved in the window.")
    return (
        replace(observations, warnings=(*observations.warnings, notice)),
        replace(settings, stations={**saved, **settings.stations}),
    )


def observer_named(text: str, settings: Settings) -> Site:
    """A place, or a station: one that was given, one that is saved, or an MPC observatory."""
    stations = {**saved_stations(), **settings.stations}
    return observer_of(text, replace(settings, stations=stations))
