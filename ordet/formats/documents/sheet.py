"""The table that the user edits: cells as typed, with the settings that go with them. Immutable, so undo is a list."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ordet.formats.tables.cells import RowReader, Style, cell_reader, unit_size
from ordet.formats.tables.columns import Column, column_of
from ordet.model.errors import BadInputError, Notice
from ordet.model.observations import NUMBERS, SITE, Observation, Observations, Site
from ordet.model.settings import Settings
from ordet.tools.simulate import Truth

_TEXT_FIELDS = ("object", "station", "frame")
_TYPED_AS = {
    "ra_deg": "ra",
    "lst_deg": "lst",
}  # under these names, 12:16:07 is hours and 184.03 degrees


def column(name: str) -> Column:
    known = column_of(name)
    if known is None or not known.field:
        raise BadInputError(f"{name!r} is no column of observations.")
    return known


def _text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else value if isinstance(value, str) else value.plain(9)


class Row:
    """A row read from a file keeps its observation, and spells its cells only when they are looked at."""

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
        self._read: tuple[object, Observation | BadInputError | None] | None = None

    def text(self, name: str) -> str:
        if self._source is None or name in self._cells:
            return self._cells.get(name, "")
        return _text(getattr(self._source, column(name).field))

    def changed(self, cells: Mapping[str, str], used: bool | None = None) -> "Row":
        return Row({**self._cells, **cells}, self.used if used is None else used, self._source)

    def read(
        self, names: tuple[str, ...], reader: RowReader, key: object
    ) -> Observation | BadInputError | None:
        """None for a blank row. The answer is kept for as long as `key`, which stands for the reader, is the same."""
        if self._read is None or self._read[0] != key:
            cells = [self.text(name) for name in names]
            try:
                self._read = key, reader(cells, used=self.used) if "".join(cells).strip() else None
            except BadInputError as error:
                self._read = key, error.with_traceback(None)
        return self._read[1]

    def already_read(self, observation: Observation, key: object) -> "Row":
        self._read = key, observation
        return self


@dataclass(frozen=True, eq=False)
class Sheet:
    columns: tuple[str, ...]
    rows: tuple[Row, ...] = ()
    settings: Settings = field(default_factory=Settings)
    warnings: tuple[Notice, ...] = ()  # what the reader of the file had to say
    reference: Truth | None = None
    two_way_range: bool = False

    @property
    def style(self) -> Style:
        return Style(None, self.settings.date_order, self.settings.central_body())

    @property
    def canonical(self) -> bool:
        return any(column(name).canonical for name in self.columns)

    def _reading(self) -> tuple[RowReader, object]:
        key = self.columns, self.settings.date_order, self.canonical and self.style.body
        return RowReader(self.columns, [column(name) for name in self.columns], self.style), key

    def problems(self, index: int) -> dict[str, str]:
        """What is wrong with a row, by column."""
        row, found = self.rows[index], {}
        if not isinstance(error := row.read(self.columns, *self._reading()), BadInputError):
            return {}
        for name in self.columns:
            try:
                if text := row.text(name).strip():
                    cell_reader(column(name), self.style)(text)
            except BadInputError as own:
                found[name] = own.message
        return {
            error.column if error.column in self.columns else self.columns[-1]: error.message
        } | found

    def observations(self) -> tuple[Observations, list[BadInputError]]:
        """The rows that can be read, and the errors of those in use that cannot."""
        reading = self._reading()
        rows = {}
        errors = []
        for number, row in enumerate(self.rows, 1):
            if isinstance(read := row.read(self.columns, *reading), Observation):
                rows[number] = read
            elif read is not None and row.used:
                errors.append(read.at(f"Row {number}"))
        return Observations(
            tuple(rows.values()),
            self.warnings,
            canonical=self.canonical,
            tle=self.reference.tle if self.reference else None,
            numbers=tuple(rows),
        ), errors

    def with_cells(self, cells: Iterable[tuple[int, str, str]]) -> "Sheet":
        """Rows are added as needed."""
        rows = list(self.rows)
        for index, name, text in cells:
            rows += [Row() for _ in range(index + 1 - len(rows))]
            rows[index] = rows[index].changed({name: text})
        return replace(self, rows=tuple(rows))

    def with_settings(self, **changes: Any) -> "Sheet":
        return replace(self, settings=replace(self.settings, **changes))

    def with_options(self, options: Mapping[str, Any]) -> "Sheet":
        """With settings from the command line laid over its own."""
        sheet = (
            self.with_range_path(options["range_path"])
            if self.two_way_range and "range_path" in options
            else self
        )
        return sheet.with_settings(
            **{**options, "stations": {**self.settings.stations, **options.get("stations", {})}}
        )

    def with_used(self, indices: Iterable[int], used: bool) -> "Sheet":
        chosen = set(indices)
        return replace(
            self,
            rows=tuple(
                row.changed({}, used) if k in chosen else row for k, row in enumerate(self.rows)
            ),
        )

    def with_rows(self, order: list[int | None]) -> "Sheet":
        """The rows of these indices, and a new one for each None. The numbers in the settings follow their rows."""
        number = {old + 1: new for new, old in enumerate(order, 1) if old is not None}
        sheet = self.with_settings(
            keep_rows=tuple(number[old] for old in self.settings.keep_rows if old in number),
            rows=None,
        )
        return replace(sheet, rows=tuple(Row() if old is None else self.rows[old] for old in order))

    def _scaled(self, old: str, new: str, factor: float) -> list[tuple[int, str, str]]:
        cells = []
        for index, row in enumerate(self.rows):
            try:
                value = (
                    cell_reader(column(old), self.style)(row.text(old))
                    * factor
                    / unit_size(column(new), self.style.body)
                )
                cells.append((index, new, f"{value:.13g}"))
            except BadInputError:
                cells.append((index, new, row.text(old)))
        return cells

    def with_columns(self, names: tuple[str, ...]) -> "Sheet":
        """A quantity that changes its unit is converted. Cells of columns that go are kept for their return."""
        old = {column(name).field: name for name in self.columns}
        changed = [
            (old[column(name).field], name)
            for name in names
            if old.get(column(name).field, name) != name
        ]
        return replace(
            self.with_cells(cell for pair in changed for cell in self._scaled(*pair, 1.0)),
            columns=names,
        )

    def with_range_path(self, path: str) -> "Sheet":
        """The cells always hold one-way values, so a change of mind about the file halves or doubles them."""
        factor = {"one-way": 1.0, "round-trip": 0.5}
        ratio = factor[path] / factor[self.settings.range_path or "one-way"]
        names = [
            name for name in self.columns if column(name).field in ("range_km", "range_rate_km_s")
        ]
        sheet = self.with_cells(
            cell for name in names for cell in self._scaled(name, name, ratio)
        ).with_settings(range_path=path)
        return replace(
            sheet, warnings=tuple(one for one in self.warnings if "round-trip" not in one.message)
        )


def sheet_of(observations: Observations, settings: Settings) -> Sheet:
    """A site or a frame that all rows share moves to the settings, where the window shows it."""
    rows, first = observations.rows, observations.rows[0]
    fields = [
        name
        for name in ("time", "t_s", *NUMBERS[1:])
        if any(getattr(row, name) is not None for row in rows)
    ]
    fields += [name for name in _TEXT_FIELDS if any(getattr(row, name) for row in rows)]
    settings = (
        replace(settings, body=observations.body if observations.body != "earth" else None)
        if observations.body
        else settings
    )

    def shared(*names: str) -> bool:
        return all(getattr(row, name) == getattr(first, name) for name in names for row in rows)

    if (
        first.lat_deg is not None
        and (first.lon_deg is not None or (first.lst_deg is not None and not first.time))
        and shared(*SITE)
        and first.station not in settings.stations
    ):
        settings = replace(
            settings, site=Site(first.lat_deg, first.lon_deg or 0.0, first.height_m or 0.0)
        )
        fields = [name for name in fields if name not in SITE]
    if first.frame and shared("frame"):
        settings = replace(settings, frame=first.frame)
        fields.remove("frame")
    sheet = Sheet(
        tuple(_TYPED_AS.get(name, name) for name in fields),
        (),
        settings,
        observations.warnings,
        Truth.of_tle(observations.tle) if observations.tle else None,
        observations.two_way_range,
    )
    _, key = sheet._reading()
    bare: dict[str, Any] = {
        name: None for name in SITE if name not in fields and getattr(first, name) is not None
    }
    bare |= {"frame": ""} if first.frame and "frame" not in fields else {}
    own = (replace(row, **bare) if bare else row for row in rows)
    return replace(
        sheet, rows=tuple(Row(used=row.used, source=row).already_read(row, key) for row in own)
    )
