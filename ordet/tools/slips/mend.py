"""The correction for an input error (a slip), and the warning that offers it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ordet.earth.time import Instant
from ordet.measurements.observations import Observation, Observations
from ordet.model.errors import Notice
from ordet.model.settings import Settings
from ordet.model.site import Site

LIKELY_SLIP = "likely-slip"

Changes = Mapping[str, Any]  # new values, by the names of a row's fields or of the settings


class Place(NamedTuple):
    lat_deg: float
    lon_deg: float | None  # None for rows that have a sidereal angle instead


def place_of(row: Observation, settings: Settings) -> Place | None:
    """Return a row's own site, or else its station's, or else the site in the settings."""
    if not row.needs_site:
        return None
    if row.lat_deg is not None:
        return Place(row.lat_deg, row.lon_deg)
    site = settings.stations.get(row.station, settings.site)
    return Place(site.lat_deg, site.lon_deg) if site else None


def no_change(_row: Observation) -> Changes:
    return {}


@dataclass(frozen=True)
class Mend:
    """A correction to rows and settings. `edit` must be a module-level function, to be pickled."""

    edit: Callable[[Observation], Changes] = no_change  # applied to each row that it covers
    site: Place | None = None  # it covers only the rows from this site ...
    row: int | None = None  # ... or only this one
    spelling: str = ""  # that row's new value, as its user would type it
    settings: Changes = field(default_factory=dict)
    moves: Mapping[Place, Place] = field(default_factory=dict)  # maps old places to new ones
    to_utc: Callable[[Instant], Instant] | None = None  # converts the clock's reading to UTC

    def cells(self, observations: Observations, settings: Settings) -> dict[int, Changes]:
        """Return the changed cells of each row, by the row's number."""
        cells: dict[int, Changes] = {}
        for number, row in observations.numbered():
            place = place_of(row, settings)
            if self.row not in (None, number) or self.site not in (None, place):
                continue
            changes = dict(self.edit(row))
            if self.to_utc and row.time:
                changes["time"] = self.to_utc(row.time)
            if row.lat_deg is not None and place and place in self.moves:
                changes |= self.moves[place]._asdict()
            if changed := {name: new for name, new in changes.items() if new != getattr(row, name)}:
                cells[number] = changed
        return cells

    def _moved(self, site: Site) -> Site:
        place = Place(site.lat_deg, site.lon_deg)
        return replace(site, **self.moves.get(place, place)._asdict())

    def _retimed(self, settings: Settings) -> Changes:
        """Correct the epoch and the span in the settings, which were read off the same clock."""
        if self.to_utc is None or self.site:
            return {}
        times = {name: getattr(settings, name) for name in ("epoch", "from_time", "to_time")}
        return {name: self.to_utc(one) for name, one in times.items() if isinstance(one, Instant)}

    def on_settings(self, settings: Settings) -> Settings:
        return replace(
            settings,
            site=settings.site and self._moved(settings.site),
            stations={name: self._moved(site) for name, site in settings.stations.items()},
            **self.settings,
            **self._retimed(settings),
        )

    def applied(
        self, observations: Observations, settings: Settings
    ) -> tuple[Observations, Settings]:
        cells = self.cells(observations, settings)
        rows = (
            replace(row, **cells[k]) if k in cells else row for k, row in observations.numbered()
        )
        return replace(observations, rows=tuple(rows)), self.on_settings(settings)


class Guess(NamedTuple):
    """One way in which a slip may have been made."""

    condition: str  # the words that follow "These rows fit if"
    action: str  # the text of the button that applies it
    mend: Mend
    rarity: float = 0.0  # -2·ln of its odds against the commonest slips, so that it adds to a χ²


@dataclass(frozen=True, kw_only=True)
class LikelySlip(Notice):
    slip: str  # its name in the table
    action: str
    mend: Mend = field(compare=False, repr=False)
