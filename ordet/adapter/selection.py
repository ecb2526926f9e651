"""Which rows are solved, and where each was taken from."""

from dataclasses import replace

from ordet.earth.time import Instant
from ordet.model.errors import BadInputError, MissingSiteError, Notice, quoted, some
from ordet.model.observations import Observation, Observations
from ordet.model.settings import Settings

Numbered = list[tuple[int, Observation]]


def _within(
    row: Observation,
    start: Instant | float | None,
    end: Instant | float | None,
    origin: Instant | None,
) -> bool:
    for limit, sign in ((start, 1), (end, -1)):
        if isinstance(limit, Instant):
            time = row.time or (origin.plus(row.t_s) if origin and row.t_s is not None else None)
            if time is None:
                raise BadInputError("The rows have no dates, so give --from and --to in seconds.")
            if sign * time.since(limit) < -1e-7:
                return False
        elif limit is not None:
            if row.t_s is None:
                raise BadInputError(
                    "The rows have no t_s, so give --from and --to as dates and times."
                )
            if sign * (row.t_s - limit) < 0:
                return False
    return True


def _key(name: str) -> str:
    return name.strip().lstrip("0").casefold()


def filtered(observations: Observations, settings: Settings) -> Numbered:
    """The rows that `rows`, `object`, `from_time` and `to_time` ask for, with their numbers."""
    rows = observations.numbered()
    if settings.rows is not None:
        by_number = dict(rows)
        if absent := [number for number in settings.rows if number not in by_number]:
            raise BadInputError(
                f"There is no row {absent[0]}. The rows are numbered from 1 to {max(by_number, default=0)}."
            )
        rows = [(number, by_number[number]) for number in sorted(set(settings.rows))]
    if settings.object is not None:
        names = observations.objects()
        wanted = {name for name in names if _key(name) == _key(settings.object)}
        if not wanted:
            there = (
                f"There are {some([quoted(name) for name in names])}."
                if any(names)
                else "The rows name no object."
            )
            raise BadInputError(f"No row is of the object {quoted(settings.object)}. {there}")
        rows = [pair for pair in rows if pair[1].object in wanted]
    if settings.from_time is not None or settings.to_time is not None:
        rows = [
            pair
            for pair in rows
            if _within(pair[1], settings.from_time, settings.to_time, settings.epoch)
        ]
    return rows


def select(observations: Observations, settings: Settings) -> tuple[Numbered, list[Notice]]:
    """The rows to solve: those asked for and in use, of one object."""
    rows = [
        pair
        for pair in filtered(observations, settings)
        if pair[1].used or settings.rows is not None
    ]
    if not rows:
        raise BadInputError("No row is selected. Tick a row, or widen --from, --to and --rows.")
    names = Observations(tuple(row for _, row in rows)).objects()
    if len(names) == 1:
        return rows, []
    others = some([quoted(name) for name in names[1:]])
    message = f"The rows are of {len(names)} objects. This is {quoted(names[0])}; pick another ({others}) with --object."
    return [pair for pair in rows if pair[1].object == names[0]], [
        Notice("several-objects", message)
    ]


def with_sites(rows: Numbered, settings: Settings) -> Numbered:
    """A row's site is its own, or its station's, or the one site given for rows that have none."""
    lacking = [row for _, row in rows if row.needs_site and row.lat_deg is None]
    unknown = tuple(sorted({row.station for row in lacking} - settings.stations.keys()))
    if unknown and (settings.site is None or len(unknown) > 1):
        if not any(unknown):
            raise MissingSiteError(
                "The rows have no site. Give one (--site LAT,LON,HEIGHT_M), or add the columns lat_deg and lon_deg."
            )
        ask = (
            "Give its place (--site LAT,LON,HEIGHT_M) or"
            if len(unknown) == 1
            else "One site cannot serve them all. Give"
        )
        names = some([quoted(name) for name in unknown])
        raise MissingSiteError(
            f"No place is known for station {names}. {ask} a station list (--sites FILE).", unknown
        )
    placed = []
    for number, row in rows:
        site = settings.stations.get(row.station, settings.site)
        if row.needs_site and row.lat_deg is None and site:
            placed.append(
                (
                    number,
                    replace(
                        row, lat_deg=site.lat_deg, lon_deg=site.lon_deg, height_m=site.height_m
                    ),
                )
            )
        elif row.needs_site and row.lon_deg is None and row.lst_deg is None:
            raise MissingSiteError(
                f"Row {number} has a latitude but neither lon_deg nor lst_deg. Add one of them."
            )
        else:
            placed.append((number, row))
    return placed
