"""The table of readers, tried in order on a file's content.

A new format is one file and one line here.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from ordet.formats.ccsds import odm, tdm
from ordet.formats.element_sets import gpredict, omm, tle
from ordet.formats.ephemerides import cpf, gmat, sp3
from ordet.formats.ephemerides import stk as stk_ephemeris
from ordet.formats.horizons import astroquery
from ordet.formats.horizons import text as horizons
from ordet.formats.observers import ades, iod, mpc, rde, uk
from ordet.formats.source import ZIP_MARK, Source, decode
from ordet.formats.tables import gpredict_pass, stk, table
from ordet.formats.tables.xlsx import grid_of_workbook
from ordet.measurements.observations import Observations
from ordet.model.errors import BadInputError, Notice
from ordet.model.settings import Settings


class Reader(Protocol):
    def recognises(self, source: Source, /) -> bool: ...

    def read(self, source: Source, /) -> Observations: ...


READERS: tuple[Reader, ...] = (
    tdm,
    odm,
    omm,
    gpredict,
    horizons,
    astroquery,
    stk_ephemeris,
    sp3,
    cpf,
    gmat,
    gpredict_pass,
    ades,
    stk,
    iod,
    uk,
    rde,
    mpc,
    tle,  # after the observers' reports, which often begin with a TLE
    table,  # it takes whatever is left
)


OF_STATES = (odm, horizons, astroquery, stk_ephemeris, sp3, cpf, gmat, stk)
_AGAINST_STARS = (ades, iod, uk, rde, mpc)


def reader_for(source: Source) -> Reader:
    return next(reader for reader in READERS if reader.recognises(source))


def read_source(source: Source) -> Observations:
    if not source.text.strip():
        raise BadInputError("The file is empty.")
    reader = reader_for(source)
    if reader is table and source.is_markup:
        raise BadInputError("This is XML or HTML, but no ADES, and no CCSDS TDM, OPM, OEM or OMM.")
    read = reader.read(source)
    return replace(read, astrometric=True) if reader in _AGAINST_STARS else read


def read_bytes(
    data: bytes,
    settings: Settings,
    progress: Callable[[float], None] = lambda _share: None,
    name: str = "",
) -> Observations:
    if not data.startswith(ZIP_MARK):
        return read_source(Source(decode(data, settings.encoding), settings, progress, name))
    first, count = grid_of_workbook(data)
    read = table.from_grid(first, Source("", settings, progress))
    if count <= 1:
        return read
    message = f"The workbook has {count} sheets of observations, and only the first is read."
    return replace(read, warnings=(*read.warnings, Notice("dropped", message)))
