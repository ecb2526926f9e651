"""Each kind of input that a method can ask for, made from whatever was observed."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from ordet.adapter.triples import best_pass, triples
from ordet.methods.base import Candidate, Fixes, Given
from ordet.methods.sights import ranges_of
from ordet.model.track import Track
from ordet.twobody.vectors import Array, norm


def fixes_along(candidate: Candidate, source: str) -> Fixes:
    """Where an orbit through three sight lines meets them."""
    basis = candidate.basis
    ranges = ranges_of(basis, candidate.state[None], np.array([candidate.t_s]))[0]
    return Fixes(
        basis.site_km + ranges[:, None] * basis.sight,
        basis.t_s - ranges * basis.frame.slowness_s_km,
        basis,
        source,
    )


class Inputs:
    """Every maker gives the inputs to try, in order; none where the rows do not hold what is asked for."""

    def __init__(self, whole: Given) -> None:
        self.whole = whole
        self.track = whole.track
        self.found: tuple[
            Fixes, ...
        ] = ()  # positions from another method, for rows that measured none

        self.shape_known = False  # an orbit is found that is plainly no circle

    def _given(self, track: Track, fixes: tuple[Fixes, ...] = ()) -> Given:
        return replace(self.whole, track=track, fixes=fixes)

    def _nearest_epoch(self, usable: Array) -> list[Given]:
        index = np.flatnonzero(usable)
        return (
            [self._given(self.track.take([index[np.argmin(np.abs(self.track.t_s[index]))]]))]
            if index.size
            else []
        )

    @cached_property
    def _sights(self) -> list[Track]:
        track = self.track
        return [
            track.take(index).only("sight")
            for index in triples(track, track.has["sight"], track.sight, 175.0)
        ]

    @cached_property
    def measured(self) -> tuple[Fixes, ...]:
        track = self.track
        usable = np.isfinite(track.fix_km[:, 0])
        index = next(iter(triples(track, usable, track.fix_km, 120.0)), None)
        if index is None and usable.sum() >= 2:
            index = np.flatnonzero(usable)[[0, -1]]
        if index is None or not (len(index) == 3 or track.t_s[index[1]] > track.t_s[index[0]]):
            return ()
        basis = track.take(index).only("sight", "range_km", "r_km")
        return (
            Fixes(
                basis.fix_km,
                basis.t_s - np.nan_to_num(basis.range_km) * track.frame.slowness_s_km,
                basis,
            ),
        )

    def state(self) -> list[Given]:
        return self._nearest_epoch(self.track.has["v_km_s"])

    def radar_row(self) -> list[Given]:
        has = self.track.has
        return self._nearest_epoch(has["sight_rate"] & has["range_km"] & has["range_rate_km_s"])

    def three_ranges(self) -> list[Given]:
        index = np.flatnonzero(self.track.has["range_km"] & self.track.has["range_rate_km_s"])
        times, counts = np.unique(self.track.t_s[index].round(6), return_counts=True)
        if not (counts >= 3).any():
            return []
        index = index[self.track.t_s[index].round(6) == min(times[counts >= 3], key=abs)]
        return [self._given(self.track.take(index[:3]).only("range_km", "range_rate_km_s"))]

    def sights(self) -> list[Given]:
        return [self._given(track) for track in self._sights]

    def positions(self, fewest: int, timed: bool) -> list[Given]:
        fixes = tuple(one for one in self.measured if len(one.r_km) >= fewest) or self.found
        return (
            [self._given(fixes[0].basis, fixes)]
            if fixes and (self.track.timed or not timed)
            else []
        )

    @cached_property
    def _pass(self) -> list[Track]:
        track = self.track
        index = (
            None
            if self.measured or self.radar_row()
            else best_pass(track, track.has["sight"], track.sight, 2)
        )
        moves = index is not None and norm(track.sight[index[0]] - track.sight[index[-1]]) > 0
        return [track.take(index).only("sight")] if moves else []

    def one_pass(self) -> list[Given]:
        return (
            []
            if self.shape_known and len(self.track.passes) == 1
            else [self._given(track) for track in self._pass]
        )

    def all_rows(self) -> list[Given]:
        return [self.whole] if self.track.span_s > 0 and self.track.counts.sum() > 6 else []


INPUTS: dict[str, Callable[[Inputs], list[Given]]] = {
    "a state": Inputs.state,
    "a radar row with rates": Inputs.radar_row,
    "three ranges": Inputs.three_ranges,
    "three sights": lambda inputs: inputs.sights()[:1],
    "three sights, or closer ones": Inputs.sights,
    "three positions": lambda inputs: inputs.positions(3, timed=False),
    "three timed positions": lambda inputs: inputs.positions(3, timed=True),
    "timed positions": lambda inputs: inputs.positions(2, timed=True),
    "one pass of sights": Inputs.one_pass,
    "all rows": Inputs.all_rows,
}


def takes_positions(needs: str) -> bool:
    """Such a method waits for one that finds positions, where none were measured."""
    return needs.endswith("positions")
