"""Integrated Doppler is a mean over an interval, so it belongs at that interval's middle."""

from ordet.earth.time import Instant

# The offset from the time tag to the middle of the count, as a share of the interval.
TO_MIDDLE = {"START": 0.5, "MIDDLE": 0.0, "END": -0.5}
SHORT_COUNT_S = 2.0
HARMLESS_KM_S = 0.001


def could_stay(counts: dict[Instant, float], shift_s: float) -> set[Instant]:
    """Return the tags of short counts that change so slowly that the shift does not matter.

    Such a count may stay in one row with the angles or the range that share its tag.
    """
    if 2 * abs(shift_s) > SHORT_COUNT_S:
        return set()
    tags = sorted(counts)
    staying = set()
    for k, tag in enumerate(tags):
        neighbours = [other for other in tags[max(k - 1, 0) : k + 2] if other != tag]
        slopes = [abs((counts[other] - counts[tag]) / other.since(tag)) for other in neighbours]
        if slopes and max(slopes) * abs(shift_s) < HARMLESS_KM_S:
            staying.add(tag)
    return staying
