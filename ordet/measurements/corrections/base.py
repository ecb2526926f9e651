"""One step between the geometry and what an instrument reads. The steps are in `measuring`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from ordet.twobody.vectors import Array

if TYPE_CHECKING:
    from ordet.measurements.track import Track
    from ordet.model.settings import Settings

Rows = Array | slice  # the row of a track that each line of a view belongs to


class View(NamedTuple):
    """The object from a site."""

    line_km: Array  # from the site to where the object appears
    v_km_s: Array  # the object's
    delay_s: Array  # how long before the row's time the object was there
    illusion_km: Array | float = 0.0  # from where it really was to where it appears

    def appearing_at(self, line_km: Array) -> "View":
        """With the object left where it is, so that its rates do not change."""
        return self._replace(line_km=line_km, illusion_km=self.illusion_km + line_km - self.line_km)


@dataclass(frozen=True)
class Correction:
    """Each way of using it does nothing unless a subclass says otherwise."""

    title: ClassVar[str]

    def is_wanted(self, track: "Track", settings: "Settings") -> bool:
        return True

    def left_out(self, track: "Track") -> str:
        """What to tell the user where it is not wanted, if anything."""
        return ""

    def apply(self, view: View, track: "Track", rows: Rows) -> View:
        """From the geometry towards the reading. Fits, searches and residuals go this way."""
        return view

    def undo(self, track: "Track") -> "Track":
        """From the readings towards the geometry, for methods that have no orbit yet.

        A correction that needs no range takes itself out of the rows, and ends with
        `track.without(self)`. One that needs the range stays, and gives `delay_s`.
        """
        return track

    def delay_s(self, range_km: Array) -> Array | float:
        """How long before a row's time the object was where that row saw it."""
        return 0.0
