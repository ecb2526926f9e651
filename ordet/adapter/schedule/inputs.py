"""Each kind of input that a method can ask for, made from whatever was observed."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ordet.adapter.prepare.choice import AT_ONCE_DECIMALS, index_of
from ordet.adapter.schedule.triples import best_pass, triples
from ordet.measurements.track import Track
from ordet.methods.base import Candidate, Given
from ordet.methods.common.fixes import Fixes
from ordet.methods.common.sights import ranges_to
from ordet.methods.table import METHODS, Method, Need
from ordet.twobody.vectors import Array, norm

_ROUGH = 10.0  # A row with so many times the median σ is passed over, if there are enough others.
_ENOUGH_TO_CHOOSE = 4
# The widest arcs that three rows are picked from.
_WIDEST_SIGHTS_DEG = 175.0  # on the sky: a whole pass, from horizon to horizon
_WIDEST_FIXES_DEG = 120.0  # at the centre: well short of 180°, where two positions fix no plane


def fixes_along(candidate: Candidate, source: Method) -> Fixes:
    """Return where a method has the object on its three lines of sight."""
    basis, ranges_km = candidate.basis, candidate.ranges_km
    if ranges_km is None:
        ranges_km = ranges_to(basis, candidate.propagator.states(basis.t_s))
    r_km, t_s = basis.positions_at(ranges_km), basis.times_at(ranges_km)
    return Fixes(r_km, t_s, basis, source.name, source.approximate)


@dataclass(frozen=True, eq=False)
class Inputs:
    whole: Given

    @cached_property
    def _track(self) -> Track:
        return self.whole.track.geometric()

    @property
    def estimator(self) -> Method | None:
        """Return the approximate method whose positions Gibbs and Lambert are to use, if any."""
        method = METHODS.get(self.whole.settings.positions_from or "")
        return method if method and method.approximate else None

    def from_rows(self, need: Need) -> list[Given]:
        """Return the inputs to try, in order. There is none where the rows lack what is needed."""
        has = self._track.has
        match need:
            case Need.STATE:
                tracks = self._nearest_to_epoch(has["velocity"])
            case Need.RADAR_ROW:
                tracks = self._radar_row
            case Need.THREE_RANGES:
                tracks = self._three_at_once(has["range"] & has["range_rate"])
            case Need.THREE_SIGHTS:
                tracks = self.sights[:1]
            case Need.CLOSING_SIGHTS:
                tracks = self.sights
            case Need.TWO_FIXES if pair := self.whole.settings.pair:
                return self.from_fixes(need, self._measured_at(pair))
            case Need.TWO_FIXES | Need.THREE_FIXES | Need.THREE_TIMED_FIXES:
                return self.from_fixes(need, self.measured)
            case Need.ONE_PASS:
                tracks = self._one_pass
            case Need.ALL_ROWS:
                whole = self.whole.track
                tracks = [whole] if whole.span_s > 0 and whole.spare() > 0 else []
        return [replace(self.whole, track=track) for track in tracks]

    def from_fixes(self, need: Need, sets: tuple[Fixes, ...]) -> list[Given]:
        if need is not Need.THREE_FIXES and not self._track.timed:
            return []
        sets = tuple(one for one in sets if need is Need.TWO_FIXES or len(one.r_km) == 3)
        return [replace(self.whole, track=sets[0].basis, fixes=sets)] if sets else []

    def _triples(self, usable: Array, heading: Array, widest_deg: float) -> list[Array]:
        """Return the triples to try. If the user has chosen one, there is no other."""
        track, chosen = self._track, self.whole.settings.triple
        if chosen is None:
            return triples(track, usable, heading, widest_deg)
        index = index_of(chosen, track)
        at_once = (np.diff(track.t_s[index]) == 0).any()
        return [index] if usable[index].all() and not at_once else []

    @cached_property
    def sights(self) -> list[Track]:
        """Return triples of lines of sight: the widest, and then closer ones."""
        track = self._track
        usable, sigma = track.has["angles"], track.noise.of("angles")
        good = usable & (sigma <= _ROUGH * np.sort(sigma)[len(sigma) // 2])
        if good.sum() > _ENOUGH_TO_CHOOSE and not self.whole.settings.triple:
            usable = good
        picked = self._triples(usable, track.line_of_sight, _WIDEST_SIGHTS_DEG)
        return [track.take(index).only("angles") for index in picked]

    @cached_property
    def measured(self) -> tuple[Fixes, ...]:
        """Return one set of three positions or of two, if the rows give any by themselves."""
        track = self._track
        usable = track.has_fix
        if picked := self._triples(usable, track.fix_km, _WIDEST_FIXES_DEG):
            return self._fixes_at(picked[0])
        if self.whole.settings.triple is None and usable.any() and np.ptp(track.t_s[usable]) > 0:
            return self._fixes_at(np.flatnonzero(usable)[[0, -1]])
        return ()

    def _measured_at(self, pair: tuple[int, ...]) -> tuple[Fixes, ...]:
        """Add a third from the triple, which tells the transfers between the two apart."""
        track = self._track
        index = index_of(pair, track)
        if not track.has_fix[index].all():
            return ()
        triple = [k for one in self.measured for k in index_of(one.basis.numbers, track)]
        others = [k for k in triple if track.t_s[k] not in track.t_s[index]]
        third = sorted(others, key=lambda k: abs(track.t_s[k] - track.t_s[index].mean()))[:1]
        return self._fixes_at(np.sort([*index, *third]))

    def _fixes_at(self, index: Array) -> tuple[Fixes, ...]:
        basis = self._track.take(index).only("angles", "range", "position")
        return (Fixes(basis.fix_km, basis.times_at(np.nan_to_num(basis.range_km)), basis),)

    def _nearest_to_epoch(self, usable: Array) -> list[Track]:
        index = np.flatnonzero(usable)
        if not index.size:
            return []
        return [self._track.take([index[np.argmin(np.abs(self._track.t_s[index]))]])]

    @cached_property
    def _radar_row(self) -> list[Track]:
        has = self._track.has
        return self._nearest_to_epoch(has["angle_rates"] & has["range"] & has["range_rate"])

    def _three_at_once(self, usable: Array) -> list[Track]:
        if chosen := self.whole.settings.triple:
            usable = usable & np.isin(self._track.row, chosen)
        t_s = self._track.t_s.round(AT_ONCE_DECIMALS)
        times, counts = np.unique(t_s[usable], return_counts=True)
        if not (counts >= 3).any():
            return []
        index = np.flatnonzero(usable & (t_s == min(times[counts >= 3], key=abs)))
        return [self._track.take(index[:3]).only("range", "range_rate")]

    @cached_property
    def _one_pass(self) -> list[Track]:
        """Return none where a range gives the distance, or where the object stands still."""
        if self.measured or self._radar_row:
            return []
        track = self._track
        index = best_pass(track, track.has["angles"], track.line_of_sight, fewest=2)
        if (
            index is None
            or not norm(track.line_of_sight[index[0]] - track.line_of_sight[index[-1]]) > 0
        ):
            return []
        return [track.take(index).only("angles")]
