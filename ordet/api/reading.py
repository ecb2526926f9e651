"""Observations with their settings, from a file or from a script's own rows."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from ordet.adapter.prepare.selection import filtered
from ordet.api import values
from ordet.api.options import Options, settings_given
from ordet.api.values import File, is_list, named, refused
from ordet.formats.documents.document import Document, open_file
from ordet.formats.saved_stations import saved_stations
from ordet.formats.source import Source
from ordet.formats.tables.csv_writer import records_table
from ordet.formats.tables.gaps import GapError, are_enough
from ordet.formats.tables.grid import Grid
from ordet.formats.tables.table import from_grid
from ordet.measurements.observations import Observations
from ordet.model.errors import ArgumentError, BadInputError, Notice, quoted, some
from ordet.model.settings import Settings

Records = Iterable[Mapping[str, Any]]
Rows = Observations | File | Records

_OF_READING = ("encoding", "date_order", "ra_unit", "range_path")
_OF_CHOOSING = ("object", "rows", "from_time", "to_time")


def _opened(path: Path, options: Mapping[str, Any]) -> tuple[Observations, Settings]:
    """Read a file's rows and settings. The options override a document's own settings."""
    opened = open_file(path, Settings(**options))
    if not isinstance(opened, Document):
        return replace(opened, file=path.absolute()), Settings(**options)
    sheet = opened.sheet.with_options(options)
    observations, errors = sheet.observations()
    can_spare = are_enough([row for row in observations.rows if row.used])
    for error in errors:
        if not (isinstance(error, GapError) and can_spare):
            raise error
    left_out = [Notice("unread-lines", f"{one.message} The row is left out.") for one in errors]
    warnings = (*observations.warnings, *left_out)
    read = replace(observations, format="document", warnings=warnings, file=path.absolute())
    return read, sheet.settings


def _tabled(rows: Records, settings: Settings) -> Observations:
    if not is_list(rows):
        raise refused(rows, "list of rows. Give a dict for each, keyed by the CSV's column names")
    records = list(rows)
    for number, record in enumerate(records, 1):
        if not (isinstance(record, Mapping) and all(isinstance(key, str) for key in record)):
            raise refused(record, "dict keyed by the CSV's column names").at(f"Row {number}")
    names, *table = records_table(records)
    texts = [["" if value is None else str(value) for value in row] for row in table]
    return from_grid(Grid(names, list(enumerate(texts, 1)), ","), Source("", settings))


def _with_saved_stations(
    observations: Observations, settings: Settings
) -> tuple[Observations, Settings]:
    """Place the stations that have no given site by those that the window has saved."""
    wanted = {row.station for row in observations.rows if row.needs_site and row.lat_deg is None}
    unplaced = wanted - settings.stations.keys()
    if not any(unplaced) or (settings.site and len(unplaced) == 1):
        return observations, settings
    saved = {name: site for name, site in saved_stations().items() if name in unplaced}
    if not saved:
        return observations, settings
    # The result now depends on something that the call does not show, so the user is told.
    names = some([quoted(name) for name in sorted(saved)])
    notice = Notice("assumed", f"The place of station {names} is the one saved in the window.")
    return (
        replace(observations, warnings=(*observations.warnings, notice)),
        replace(settings, stations={**saved, **settings.stations}),
    )


def load(source: Rows, options: Mapping[str, Any]) -> tuple[Observations, Settings]:
    """Return a source's observations and settings. `options` come from `settings_given`."""
    if isinstance(source, str | os.PathLike):
        return _with_saved_stations(*_opened(values.path(source), options))
    settings = Settings(**options)
    if not isinstance(source, Observations):
        return _with_saved_stations(_tabled(source, settings), settings)
    for name in options:
        if name in _OF_READING:
            raise ArgumentError(name, "The rows are read already. Give it to read.")
    return _with_saved_stations(source, settings)


def chosen_rows(observations: Observations, settings: Settings) -> Observations:
    """Return the rows that the settings select, under their original numbers."""
    chosen = dict(filtered(observations, settings))
    if not chosen:
        raise BadInputError("No row is selected.")
    return replace(observations, rows=tuple(chosen.values()), numbers=tuple(chosen))


def read(path: File, **options: Unpack[Options]) -> Observations:
    """Read the rows of a file in any format that OrDet knows, or else raise `OrDetError`.

    The options are those that say how to read it, and which rows to keep.
    """
    given = settings_given(options)
    for name in given:
        if name not in _OF_READING + _OF_CHOOSING:
            raise ArgumentError(name, "The rows do not keep it. Give it to solve.")
    observations, _ = _opened(named("path", values.path, path), given)
    if given.keys().isdisjoint(_OF_CHOOSING):
        return observations
    return chosen_rows(observations, Settings(**given))


def from_rows(rows: Records) -> Observations:
    """Make observations from mappings keyed by CSV column names. A naive datetime is UTC."""
    return _tabled(rows, Settings())
