"""What was done to the rows on the way to the best orbit, for the assumptions."""

import math

import numpy as np

from ordet.adapter.prepare.biases import bias_notes
from ordet.adapter.rank.assess import Entry
from ordet.measurements.corrections.table import CORRECTIONS, Size, sizes
from ordet.measurements.track import Track
from ordet.model.errors import rows_named
from ordet.model.phrase import Distance, Part, Phrase, joined
from ordet.model.wording import angle_words

_NOTICEABLY = 1.5  # times a row's own figure
_NO_ANGLE_RAD, _NO_DISTANCE_KM = 1e-9, 1e-6  # rounding errors


def _angle(angle_rad: float) -> str:
    return angle_words(3600 * math.degrees(angle_rad))


def size_words(size: Size) -> str:
    """Empty where it changes nothing."""
    parts: list[Part] = []
    if size.angle_rad > _NO_ANGLE_RAD:
        parts.append(_angle(size.angle_rad))
    if size.range_km > _NO_DISTANCE_KM:
        parts.append(Distance(size.range_km))
    return joined(" and ", [Phrase(part) for part in parts])


def _correction_notes(track: Track, best: Entry | None) -> list[str]:
    applied = track.frame.corrections
    notes = [one.left_out(track) for one in CORRECTIONS if one not in applied]
    if best is None:
        return notes
    for size in sizes(best.candidate.basis if best.candidate.is_fit else track, best.row_states):
        if words := size_words(size):
            notes.append(Phrase(f"{size.correction.title} is allowed for: up to ", words, "."))
    return notes


def _weighing_notes(track: Track, fitted: Track) -> list[str]:
    worse = track.has["angles"] & (fitted.sigma_rad > _NOTICEABLY * track.sigma_rad)
    if not worse.any():
        return []
    which = "every row" if worse.all() else rows_named(track.row[worse].tolist())
    return [
        f"The fit takes {which} as less good than stated, down to "
        f"{_angle(np.max(fitted.sigma_rad[worse]))}, for their scatter or the theory's own error."
    ]


@np.errstate(all="ignore")
def notes_on(track: Track, entries: list[Entry]) -> list[str]:
    """`entries` are ranked."""
    from_sites = not track.has["position"].all()
    notes = _correction_notes(track, next(iter(entries), None)) if from_sites else []
    fit = next((one.candidate for one in entries if one.candidate.is_fit), None)
    notes += bias_notes(track, fit.biases if fit else ())
    if fit:
        notes += [*_weighing_notes(track, fit.basis), f"The fit uses {fit.propagator.title}."]
    return [note for note in notes if note]
