"""Which rows are solved, and where each was taken from."""

from dataclasses import replace

from ordet.adapter.prepare.objects import names_meant
from ordet.earth.time import Instant
from ordet.measurements.observations import Observation, Observations
from ordet.model.errors import BadInputError, MissingSiteError, Notice, Remedy, quoted, some
from ordet.model.observatories import observatory
from ordet.model.regime import Regime
from ordet.model.settings import Settings
from ordet.model.site import Site

Numbered = list[tuple[int, Observation]]

_ROUNDING_S = 1e-7  # a limit that is copied from a row's time takes that row in
_THE_SPAN = Remedy.by("from_time", "to_time")


def _seconds_past(row: Observation, limit: Instant | float, origin: Instant | None) -> float:
    if not isinstance(limit, Instant):
        if row.t_s is None:
            message = "The rows do not count seconds, so give the span as dates and times."
            raise BadInputError(message, remedy=_THE_SPAN)
        return row.t_s - limit
    if row.time:
        return row.time.since(limit)
    if origin is None or row.t_s is None:
        raise BadInputError(
            "The rows have no dates, so give the span in seconds.", remedy=_THE_SPAN
        )
    return origin.plus(row.t_s).since(limit)


def _within_span(row: Observation, settings: Settings) -> bool:
    first, last, origin = settings.from_time, settings.to_time, settings.epoch
    if first is not None and _seconds_past(row, first, origin) < -_ROUNDING_S:
        return False
    return last is None or _seconds_past(row, last, origin) <= _ROUNDING_S


def _by_number(rows: Numbered, wanted: tuple[int, ...]) -> Numbered:
    by_number = dict(rows)
    if absent := [number for number in wanted if number not in by_number]:
        last = max(by_number, default=0)
        raise BadInputError(f"There is no row {absent[0]}. The rows are numbered from 1 to {last}.")
    return [(number, by_number[number]) for number in sorted(set(wanted))]


def filtered(observations: Observations, settings: Settings) -> Numbered:
    """Return the numbered rows that `rows`, `object`, `from_time` and `to_time` ask for."""
    rows = observations.numbered()
    if settings.rows is not None:
        rows = _by_number(rows, settings.rows)
    if settings.object is not None:
        names = names_meant(observations, settings)
        rows = [(number, row) for number, row in rows if row.object in names]
    if settings.from_time is not None or settings.to_time is not None:
        rows = [(number, row) for number, row in rows if _within_span(row, settings)]
    return rows


def select(observations: Observations, settings: Settings) -> tuple[Numbered, list[Notice]]:
    """Return the rows to solve: those asked for and in use, of one object."""
    rows = filtered(observations, settings)
    if settings.rows is None:  # a row that is asked for by its number is used in any case
        rows = [(number, row) for number, row in rows if row.used]
    if not rows:
        raise BadInputError(
            "No row is selected. Tick a row, or widen the choice of times and rows.",
            remedy=Remedy.by("from_time", "to_time", "rows"),
        )
    first, *others = Observations(tuple(row for _, row in rows)).objects()
    if not others and settings.object and not first:
        message = f"The rows name no object, so all are taken to be of {quoted(settings.object)}."
        return rows, [Notice("assumed", message)]
    if not others:
        return rows, []
    message = (
        f"The rows are of {1 + len(others)} objects. This is {quoted(first)}; "
        f"pick another ({some([quoted(name) for name in others])})."
    )
    own = [(number, row) for number, row in rows if row.object == first]
    return own, [Notice("several-objects", message, Remedy.by("object"))]


def _no_latitude(rows: Numbered) -> MissingSiteError:
    number, row = next((n, row) for n, row in rows if row.needs_site and row.lat_deg is None)
    message = "The rows have no site. Give one, or add columns of latitude and longitude."
    if row.lon_deg is not None or row.lst_deg is not None:
        given = "a sidereal angle" if row.lon_deg is None else "a longitude"
        message = f"Row {number} has {given} but no latitude. Give the site's, or add lat_deg."
    return MissingSiteError(message, Remedy.by("site"))


def _no_place_for(stations: tuple[str, ...]) -> MissingSiteError:
    unknown = f"No place is known for station {some([quoted(name) for name in stations])}."
    if len(stations) == 1:
        message = f"{unknown} Give its place, or a station list."
        return MissingSiteError(message, Remedy.by("site", "stations"), stations)
    message = f"{unknown} One site cannot serve them all. Give a station list."
    return MissingSiteError(message, Remedy.by("stations"), stations)


def _placed(number: int, row: Observation, settings: Settings) -> Observation:
    if not row.needs_site:
        return row
    site = settings.stations.get(row.station, settings.site)
    if row.lat_deg is None and site:
        if site.lon_deg is None and row.lst_deg is None:
            message = f"The site has no longitude, and row {number} has no sidereal angle."
            raise MissingSiteError(f"{message} Give one of them.", Remedy.by("site"))
        return row.seen_from(site)
    if row.lon_deg is None and row.lst_deg is None:
        raise MissingSiteError(
            f"Row {number} has a latitude but neither a longitude nor a sidereal angle. Add one."
        )
    return row


def _unplaced(rows: Numbered, settings: Settings) -> set[str]:
    lacking = {row.station for _, row in rows if row.needs_site and row.lat_deg is None}
    return lacking - settings.stations.keys()


def _observatories(rows: Numbered, settings: Settings, regime: Regime) -> dict[str, Site]:
    """Find the stations that are MPC codes. A site that is given serves a lone one instead."""
    codes = _unplaced(rows, settings)
    if settings.site and len(codes) == 1:
        return {}
    width = regime.station_digits  # observers of satellites have numbers of their own
    return {
        code: site for code in sorted(codes) if code and (site := observatory(code.zfill(width)))
    }


def observatory_notes(rows: Numbered, settings: Settings, regime: Regime) -> list[str]:
    named = [
        f"{code} ({site.name})" for code, site in _observatories(rows, settings, regime).items()
    ]
    return [f"Stations are taken as the MPC’s observatories: {some(named)}."] if named else []


def with_sites(rows: Numbered, settings: Settings, regime: Regime) -> Numbered:
    """Give each row a site: its own, or its station's, or the one given for rows that have none."""
    if listed := _observatories(rows, settings, regime):
        settings = replace(settings, stations={**listed, **settings.stations})
    unknown = tuple(sorted(_unplaced(rows, settings)))
    if unknown and (settings.site is None or len(unknown) > 1):
        raise _no_place_for(unknown) if any(unknown) else _no_latitude(rows)
    return [(number, _placed(number, row, settings)) for number, row in rows]
