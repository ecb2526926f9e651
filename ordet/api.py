"""What `import ordet` offers: read or build observations, and solve them."""

import datetime as dt
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ordet.adapter import run
from ordet.formats.documents.document import Document, open_file
from ordet.formats.source import Source
from ordet.formats.tables.grid import Grid
from ordet.formats.tables.table import from_grid
from ordet.model.observations import Observations, Site
from ordet.model.settings import Settings
from ordet.model.solution import Comparison


def load(path: Path, options: Mapping[str, Any]) -> tuple[Observations, Settings]:
    """A file's rows, and the settings to solve them with: a document's own, under these options."""
    opened = open_file(path, Settings(**options))
    if not isinstance(opened, Document):
        return opened, Settings(**options)
    sheet = opened.sheet.with_options(options)
    observations, errors = sheet.observations()
    if errors:
        raise errors[0]
    return replace(observations, format="document"), sheet.settings


def read(path: str | os.PathLike[str]) -> Observations:
    """The rows of a file in any format that OrDet knows. Raises `OrDetError` for one that cannot be read."""
    return load(Path(path), {})[0]


def from_rows(rows: Iterable[Mapping[str, float | str | dt.datetime | None]]) -> Observations:
    """Observations from mappings whose keys are the CSV's column names. A datetime with no zone is UTC."""
    records = list(rows)
    names = list(dict.fromkeys(name for record in records for name in record))
    lines = [
        (k, ["" if (value := record.get(name)) is None else str(value) for name in names])
        for k, record in enumerate(records, 1)
    ]
    return from_grid(Grid(names, lines, ","), Source("", Settings()))


def solve(
    source: Observations | str | os.PathLike[str],
    *,
    site: Site | None = None,
    stations: Mapping[str, Site] | None = None,
    model: str | None = None,
    light_time: bool | None = None,
    forces: str | None = None,
    frame: str | None = None,
    body: str | None = None,
    mu: float | None = None,
    radius_km: float | None = None,
    after_s: float | None = None,
    direction: str | None = None,
    sigma_arcsec: float | None = None,
    object: str | None = None,
    rows: Sequence[int] | None = None,
) -> Comparison:
    """Every orbit that fits observations, or the rows of a file. The options are those of `ordet solve`.

    Raises `OrDetError` for bad input or a missing site. Rows that give no orbit give a comparison with no solutions.
    """
    options = {
        name: value for name, value in locals().items() if name != "source" and value is not None
    }
    options |= {} if rows is None else {"rows": tuple(rows)}
    return (
        run.solve(source, Settings(**options))
        if isinstance(source, Observations)
        else run.solve(*load(Path(source), options))
    )
