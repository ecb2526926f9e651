"""The table that the user edits: cells as typed, with the settings that go with them.

It is immutable, so undo is a list.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Any, NamedTuple

from ordet.earth.time import Instant
from ordet.formats.documents.headers import column, header_of
from ordet.formats.tables.cells import RowReader, Style, cell_reader, unit_size
from ordet.measurements.observations import NUMBERS, Observation, Observations, fields_given
from ordet.model.element_sets import ElementSet
from ordet.model.errors import BadInputError, Notice
from ordet.model.regime import SUN
from ordet.model.settings import Settings
from ordet.model.site import SITE, Site
from ordet.tools.simulate.truth import Truth

_TEXT_FIELDS = ("object", "station", "frame", "state_covariance")
# Under these names, 12:16:07 is hours and 184.03 degrees.
_TYPED_AS = {"ra_deg": "ra", "lst_deg": "lst"}
_RANGE_FIELDS = ("range_km", "range_rate_km_s")
_ONE_WAY_SHARE = {"one-way": 1.0, "round-trip": 0.5}


class _Answer(NamedTuple):
    key: object  # stands for the reader that gave it
    value: Observation | BadInputError | None


class _Cell(NamedTuple):
    row: int
    column: str
    text: str


def _text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if value is None:
        return ""
    if isinstance(value, Instant):
        return value.plain(9)
    return value if isinstance(value, str) else " ".join(map(_text, value))


class Row:
    """A row read from a file keeps its observation, and spells its cells only when asked."""

    __slots__ = ("_cells", "_read", "_source", "used")

    def __init__(
        self,
        cells: Mapping[str, str] | None = None,
        used: bool = True,
        source: Observation | None = None,
    ) -> None:
        self._cells = cells or {}
        self._source = source
        self.used = used
        self._read: _Answer | None = None

    def text(self, name: str) -> str:
        if self._source is None or name in self._cells:
            return self._cells.get(name, "")
        return _text(getattr(self._source, column(name).field, None))

    def changed(self, cells: Mapping[str, str], used: bool | None = None) -> "Row":
        return Row({**self._cells, **cells}, self.used if used is None else used, self._source)

    def read(
        self, names: tuple[str, ...], reader: RowReader, key: object
    ) -> Observation | BadInputError | None:
        """Return the row's observation or its error, or None if the row is blank.

        The answer is kept for as long as `key`, which stands for the reader, is the same.
        """
        if self._read is None or self._read.key != key:
            cells = [self.text(name) for name in names]
            filled = "".join(cells).strip()
            try:
                self._read = _Answer(key, reader(cells, used=self.used) if filled else None)
            except BadInputError as error:
                self._read = _Answer(key, error.with_traceback(None))
        return self._read.value

    def already_read(self, observation: Observation, key: object) -> "Row":
        self._read = _Answer(key, observation)
        return self


@dataclass(frozen=True, eq=False)
class Sheet:
    columns: tuple[str, ...]
    rows: tuple[Row, ...] = ()
    settings: Settings = field(default_factory=Settings)
    warnings: tuple[Notice, ...] = ()  # what the reader of the file had to say
    reference: Truth | None = None
    two_way_range: bool = False
    element_sets: tuple[ElementSet, ...] = ()  # that the rows were read from
    simulated: bool = False  # the simulator made every cell, and can again; it is not saved

    @property
    def holds_work(self) -> bool:
        """Say whether the sheet has cells that were typed, pasted or read."""
        cells = (row.text(name) for row in self.rows for name in self.columns)
        return not self.simulated and any(cells)

    @property
    def style(self) -> Style:
        return Style(None, self.settings.date_order, self.settings.regime(), typed=True)

    @property
    def canonical(self) -> bool:
        return any(column(name).canonical for name in self.columns)

    def _reading(self) -> tuple[RowReader, object]:
        style = self.style
        key = self.columns, style.date_order, style.regime.name, style.regime.du_km, style.regime.mu
        return RowReader(self.columns, [column(name) for name in self.columns], style), key

    def problems(self, index: int) -> dict[str, str]:
        """Return what is wrong with a row, by column."""
        row = self.rows[index]
        error = row.read(self.columns, *self._reading())
        if not isinstance(error, BadInputError):
            return {}
        blamed = error.column if error.column in self.columns else self.columns[-1]
        found = {blamed: error.message}
        for name in self.columns:
            try:
                if text := row.text(name).strip():
                    cell_reader(column(name), self.style)(text)
            except BadInputError as own:
                found[name] = own.message
        return found

    def observations(self) -> tuple[Observations, list[BadInputError]]:
        """Return the rows that can be read, and the errors of those in use that cannot."""
        reading = self._reading()
        rows = {}
        errors = []
        for number, row in enumerate(self.rows, 1):
            read = row.read(self.columns, *reading)
            if isinstance(read, Observation):
                rows[number] = read
            elif read is not None and row.used:
                header = header_of(read.column) if read.column in self.columns else None
                errors.append(type(read)(read.message, header, read.remedy).at(f"Row {number}"))
        readable = Observations(
            tuple(rows.values()),
            self.warnings,
            from_elements="e" in self.columns,
            canonical=self.canonical,
            tle=self.reference.tle if self.reference else None,
            element_sets=self.element_sets,
            numbers=tuple(rows),
        )
        return readable, errors

    def with_cells(self, cells: Iterable[tuple[int, str, str]]) -> "Sheet":
        """Return the sheet with these cells changed. Rows are added as needed."""
        rows = list(self.rows)
        for index, name, text in cells:
            rows += [Row() for _ in range(index + 1 - len(rows))]
            rows[index] = rows[index].changed({name: text})
        untouched = tuple(rows) == self.rows
        return replace(self, rows=tuple(rows), simulated=self.simulated and untouched)

    def with_settings(self, **changes: Any) -> "Sheet":
        return replace(self, settings=replace(self.settings, **changes))

    def with_options(self, options: Mapping[str, Any]) -> "Sheet":
        """Return the sheet with the command line's settings laid over its own."""
        sheet = self
        if self.two_way_range and "range_path" in options:
            sheet = self.with_range_path(options["range_path"])
        stations = {**self.settings.stations, **options.get("stations", {})}
        return sheet.with_settings(**{**options, "stations": stations})

    def with_used(self, indices: Iterable[int], used: bool) -> "Sheet":
        chosen = set(indices)
        rows = (row.changed({}, used) if k in chosen else row for k, row in enumerate(self.rows))
        return replace(self, rows=tuple(rows))

    def with_rows(self, order: list[int | None]) -> "Sheet":
        """Return a sheet of the rows at these indices, with a new row for each None.

        The numbers in the settings follow their rows. A triple or pair that loses one is dropped.
        """
        number = {old + 1: new for new, old in enumerate(order, 1) if old is not None}

        def followed(chosen: tuple[int, ...] | None) -> tuple[int, ...] | None:
            if chosen is None or not all(old in number for old in chosen):
                return None
            return tuple(number[old] for old in chosen)

        keep_rows = tuple(number[old] for old in self.settings.keep_rows if old in number)
        triple, pair = followed(self.settings.triple), followed(self.settings.pair)
        sheet = self.with_settings(keep_rows=keep_rows, rows=None, triple=triple, pair=pair)
        return replace(sheet, rows=tuple(Row() if old is None else self.rows[old] for old in order))

    def _scaled(self, old: str, new: str, factor: float) -> list[_Cell]:
        """Return the cells of column `old`, times `factor`, in the unit of column `new`."""
        cells = []
        for index, row in enumerate(self.rows):
            try:
                value = cell_reader(column(old), self.style)(row.text(old))
                scaled = value * factor / unit_size(column(new), self.style.regime)
                cells.append(_Cell(index, new, f"{scaled:.13g}"))  # short of the rounding error
            except BadInputError:
                cells.append(_Cell(index, new, row.text(old)))
        return cells

    def with_columns(self, names: tuple[str, ...]) -> "Sheet":
        """Return the sheet with these columns, converting any quantity whose unit changes.

        The cells of a column that goes are kept for its return.
        """
        old_names = {column(name).field: name for name in self.columns}
        converted = []
        for name in names:
            old = old_names.get(column(name).field, name)
            if old != name:
                converted += self._scaled(old, name, 1.0)
        return replace(self.with_cells(converted), columns=names)

    def with_column_as(self, old: str, new: str) -> "Sheet":
        """Give a column another meaning. Its cells stay as typed where the unit allows."""
        if column(old).unit == column(new).unit:
            cells = [_Cell(index, new, row.text(old)) for index, row in enumerate(self.rows)]
        else:
            cells = self._scaled(old, new, 1.0)
        names = tuple(new if name == old else name for name in self.columns)
        return replace(self.with_cells(cells), columns=names)

    def with_range_path(self, path: str) -> "Sheet":
        """Record whether the file's ranges were one-way or round-trip.

        The cells always hold one-way values, so a change halves or doubles them.
        """
        ratio = _ONE_WAY_SHARE[path] / _ONE_WAY_SHARE[self.settings.range_path or "one-way"]
        names = [name for name in self.columns if column(name).field in _RANGE_FIELDS]
        cells = [cell for name in names for cell in self._scaled(name, name, ratio)]
        sheet = self.with_cells(cells).with_settings(range_path=path)
        answered = [one for one in self.warnings if one.is_mended_by("range_path")]
        return replace(sheet, warnings=tuple(one for one in self.warnings if one not in answered))


def _filled_fields(rows: tuple[Observation, ...]) -> list[str]:
    names = ("time", "t_s", *NUMBERS[1:])
    given = fields_given(rows)
    numbers = [name for name in names if name in given]
    texts = [name for name in _TEXT_FIELDS if any(getattr(row, name) for row in rows)]
    return numbers + texts


def _shared(rows: tuple[Observation, ...], *names: str) -> bool:
    return len(set(map(attrgetter(*names), rows))) == 1


def _shared_site(rows: tuple[Observation, ...], settings: Settings) -> Site | None:
    """Return the site that every row has, unless it comes from the user's list of stations."""
    first = rows[0]
    if first.lat_deg is None or first.station in settings.stations:
        return None
    if not _shared(rows, *SITE):
        return None
    return Site(first.lat_deg, first.lon_deg, first.height_m or 0.0)


def _is_small_body(observations: Observations, settings: Settings) -> bool:
    """Say whether the object that is solved first orbits the Sun."""
    return (settings.object or observations.objects()[0]) in observations.small_bodies


def sheet_of(observations: Observations, settings: Settings) -> Sheet:
    """Make a sheet of the rows. A site or a frame that all share moves to the settings."""
    rows = observations.rows
    first = rows[0]
    fields = _filled_fields(rows)
    settings = settings.over(observations.implied)
    if settings.object in observations.aliases:
        settings = replace(settings, object=observations.aliases[settings.object or ""])
    if body := observations.body:
        settings = replace(settings, body=None if body == "earth" else body)
    elif not (settings.body or settings.mu) and _is_small_body(observations, settings):
        settings = replace(settings, body=SUN.name)
    if observations.astrometric:
        settings = replace(settings, angles=settings.angles or "astrometric")
    moved: list[str] = []  # the fields that leave the rows
    if site := _shared_site(rows, settings):
        settings = replace(settings, site=site)
        moved += SITE
        rows = tuple(row.seen_from(None) for row in rows)
    if first.frame and _shared(rows, "frame"):
        settings = replace(settings, frame=first.frame)
        moved.append("frame")
        rows = tuple(Observation.of(vars(row) | {"frame": ""}) for row in rows)
    sheet = Sheet(
        columns=tuple(_TYPED_AS.get(name, name) for name in fields if name not in moved),
        settings=settings,
        warnings=observations.warnings,
        reference=Truth.of_tle(observations.tle) if observations.tle else None,
        two_way_range=observations.two_way_range,
        element_sets=observations.element_sets,
    )
    _, key = sheet._reading()
    read = (Row(used=row.used, source=row).already_read(row, key) for row in rows)
    return replace(sheet, rows=tuple(read))
