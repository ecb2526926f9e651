"""Link from one start after another, until the result convinces."""

from collections.abc import Callable, Iterator
from itertools import islice

from ordet.estimation.linking import seeds
from ordet.estimation.linking.family import Family
from ordet.estimation.linking.growing import link
from ordet.estimation.solver import Fit
from ordet.measurements.track import Track
from ordet.model.propagator import Tick
from ordet.propagation.sgp4 import Sgp4

_MOST_CLOUDS = 3
_CONVINCING_INFLATION = 9.0  # misses of three times the accuracy
# Two starts that reach a χ² within this share of each other have found the same orbit.
_SAME_CHI2 = 0.2


def _starts(
    track: Track, known: Sgp4 | None, anchors: Callable[[], list[Fit]], tick: Tick
) -> Iterator[seeds.Seeds | None]:
    """Each is made only when the earlier ones have failed."""
    if known:
        yield seeds.of_known(known, track)
    if track.regime.populations and not track.has_fix.any():  # a fix is a better start
        for index in seeds.anchor_passes(track)[:_MOST_CLOUDS]:
            yield seeds.of_cloud(track, index, tick)
    yield from seeds.of_fits(anchors(), track)


def best_family(
    track: Track,
    known: Sgp4 | None,
    anchors: Callable[[], list[Fit]],
    tick: Tick,
    grown: Callable[[Family, float], None],
    most_starts: int | None = None,
) -> Family | None:
    """`anchors` gives the other methods' orbits, each fitted to its own pass."""
    best: Family | None = None
    for start in islice(filter(None, _starts(track, known, anchors, tick)), most_starts):
        family = link(track, start, tick, grown)
        if not family:
            continue
        ratio = family.inflation / best.inflation if best else 0.0
        if best is None or ratio < 1 - _SAME_CHI2:
            best = family
        if best.inflation < _CONVINCING_INFLATION or abs(ratio - 1) <= _SAME_CHI2:
            break
    return best
