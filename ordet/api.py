"""What `import ordet` offers: read or build observations, and solve them."""

import datetime as dt
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ordet.adapter import run
from ordet.formats.documents.document import Document, open_file
from ordet.formats.element_sets.known_orbit import read_known_orbit
from ordet.formats.source import Source
from ordet.formats.spelling.times import parse_time
from ordet.formats.tables.gaps import GapError, are_enough
from ordet.formats.tables.grid import Grid
from ordet.formats.tables.table import from_grid
from ordet.formats.typed import observer_of
from ordet.model.errors import BadInputError, Notice
from ordet.model.observations import Observations, Site
from ordet.model.settings import Settings
from ordet.model.solution import Comparison
from ordet.running.job import Job
from ordet.tools import predict as predicting
from ordet.tools.compare.run import Rules, compare_methods
from ordet.tools.compare.scores import Scores
from ordet.tools.predict import Predictions
from ordet.tools.prediction import likeliest_orbit
from ordet.tools.reference import reference_for
from ordet.tools.slips.search import with_slips
from ordet.tools.truth import Truth


def load(path: Path, options: Mapping[str, Any]) -> tuple[Observations, Settings]:
    """A file's rows, and their settings: a document's own, with these options laid over them."""
    opened = open_file(path, Settings(**options))
    if not isinstance(opened, Document):
        return opened, Settings(**options)
    sheet = opened.sheet.with_options(options)
    observations, errors = sheet.observations()
    can_spare = are_enough([row for row in observations.rows if row.used])
    for error in errors:
        if not (isinstance(error, GapError) and can_spare):
            raise error
    left_out = [Notice("unread-lines", f"{one.message} The row is left out.") for one in errors]
    warnings = (*observations.warnings, *left_out)
    return replace(observations, format="document", warnings=warnings), sheet.settings


def read(path: str | os.PathLike[str]) -> Observations:
    """The rows of a file in any format that OrDet knows. Raises `OrDetError` for any other."""
    return load(Path(path), {})[0]


def from_rows(rows: Iterable[Mapping[str, float | str | dt.datetime | None]]) -> Observations:
    """From mappings whose keys are the CSV's column names. A datetime with no zone is UTC."""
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
    angles: str | None = None,
    body: str | None = None,
    mu: float | None = None,
    radius_km: float | None = None,
    after_s: float | None = None,
    direction: str | None = None,
    sigma_arcsec: float | None = None,
    object: str | None = None,
    rows: Sequence[int] | None = None,
    triple: Sequence[int] | None = None,
    pair: Sequence[int] | None = None,
    positions_from: str | None = None,
    prior: bool | None = None,
    jobs: int = 1,
) -> Comparison:
    """Every orbit that fits observations, or a file's rows. The options are `ordet solve`'s.

    Raises `OrDetError` for bad input or a missing site. Rows that give no orbit give a comparison
    with no solutions. With `jobs` over 1, a long fit starts worker processes, which import the main
    module again: so a script must then call this under `if __name__ == "__main__":`.
    """
    given = {name: value for name, value in locals().items() if value is not None}
    options = {name: value for name, value in given.items() if name not in ("source", "jobs")}
    for name in options.keys() & {"rows", "triple", "pair"}:
        options[name] = tuple(options[name])
    if not (isinstance(jobs, int) and jobs >= 1):
        raise BadInputError("It must be a whole number of 1 or more.").at("jobs")
    if isinstance(source, Observations):
        observations, settings = source, Settings(**options)
    else:
        observations, settings = load(Path(source), options)
    with Job(jobs) as job:
        return with_slips(run.solve(observations, settings, job=job), job)


def predict(
    source: Comparison | Observations | str | os.PathLike[str],
    at: str | dt.datetime,
    *,
    observer: Site | str | None = None,
    count: int = 1,
    step_s: float = 60.0,
    **options: Any,
) -> Predictions:
    """Where the likeliest orbit is in the sky at a time, or at `count` times `step_s` apart.

    The observer is a site or a station's code, and by default the last row's site. A datetime with
    no zone is UTC. The other options are those of `solve`, for a source that is not solved yet.
    """
    times = predicting.times_from(parse_time(str(at)), count, step_s)
    if isinstance(source, Comparison) and options:
        raise BadInputError("The comparison is solved already.").at(next(iter(options)))
    comparison = source if isinstance(source, Comparison) else solve(source, **options)
    site = observer_of(observer, comparison.settings) if isinstance(observer, str) else observer
    return predicting.predict(comparison, likeliest_orbit(comparison), times, site)


def compare(
    source: Observations | str | os.PathLike[str],
    *,
    reference: str | os.PathLike[str] | None = None,
    draws: int | None = None,
    seed: int = 0,
    jobs: int = 1,
    **options: Any,
) -> Scores:
    """How each method does on these rows, against their fit or the TLE or OMM in `reference`.

    The other options are those of `solve`. Raises `OrDetError` where that does, and for rows that
    are too few to compare on.
    """
    rules = Rules(draws=draws, seed=seed)
    comparison, known = solve(source, jobs=jobs, **options), None
    if reference is not None:
        tle = read_known_orbit(Path(reference), options.get("object"))
        known = reference_for(comparison, Truth.of_tle(tle))
    with Job(jobs) as job:
        return compare_methods(comparison, known, rules, job)
