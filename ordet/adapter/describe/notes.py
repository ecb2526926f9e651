"""These notes list the assumptions and corrections that lie behind the best orbit."""

import math

import numpy as np

from ordet.adapter.prepare.accuracy import span_words
from ordet.adapter.rank.fit_warnings import station_words
from ordet.adapter.solution import Solution
from ordet.estimation.batch import Fit
from ordet.estimation.biases import Estimate
from ordet.measurements.corrections.table import CORRECTIONS, Size, sizes
from ordet.measurements.noise import SLOTS
from ordet.measurements.registry import MEASUREMENTS
from ordet.measurements.track import Track
from ordet.model.phrase import Distance, Part, Phrase, joined
from ordet.model.wording import angle_words, fixed

_BIAS_UNITS = {"arcsec": (1, "″"), "km": (1000, " m"), "km/s": (1000, " m/s")}
_NO_ANGLE_RAD, _NO_DISTANCE_KM = 1e-9, 1e-6  # rounding errors


def _angle(angle_rad: float) -> str:
    return angle_words(3600 * math.degrees(angle_rad))


def size_words(size: Size) -> str:
    """Return nothing for a correction that changes nothing."""
    parts: list[Part] = []
    if size.angle_rad > _NO_ANGLE_RAD:
        parts.append(_angle(size.angle_rad))
    if size.range_km > _NO_DISTANCE_KM:
        parts.append(Distance(size.range_km))
    return joined(" and ", [Phrase(part) for part in parts])


def _correction_notes(track: Track, best: Solution | None) -> list[str]:
    applied = track.corrections
    notes = [one.left_out(track) for one in CORRECTIONS if one not in applied]
    for size in sizes(best.residuals.track, best.row_states) if best else ():
        if words := size_words(size):
            notes.append(Phrase(f"{size.correction.title} is allowed for: up to ", words, "."))
    return notes


def bias_words(one: Estimate, size: float) -> str:
    """Write a bias's size with its 1σ. Two figures of that are kept under 3, and else one."""
    scale, unit = 1.0, " s"
    if one.kind:
        scale, unit = _BIAS_UNITS.get(one.kind.unit, (1, f" {one.kind.unit}"))
        scale /= one.kind.unit_size
    value, sigma = scale * size, scale * one.sigma
    decimals = max(0, 1 - math.floor(math.log10(sigma) + 0.52))
    return f"{fixed(value, decimals)} ± {fixed(sigma, decimals)}{unit}"


def _found_bias_note(one: Estimate, track: Track) -> str:
    whose = f"The {one.name} of {station_words(track, one.station)}"
    size = bias_words(one, abs(one.value))
    if one.kind is None:
        return f"{whose} is {size} {'late' if one.value > 0 else 'early'}."
    return f"{whose} reads {size} too {'high' if one.value > 0 else 'low'}."


def _bias_notes(track: Track, fit: Fit | None) -> list[str]:
    *of_slots, clock_s = track.noise.bias_a_priori.max(axis=0).tolist()
    largest = {MEASUREMENTS[slot.kind]: size for slot, size in zip(SLOTS, of_slots, strict=True)}
    each = [Phrase(f"its {kind.title} by ", kind.words(by)) for kind, by in largest.items() if by]
    each += [Phrase(f"its clock by {clock_s:g} s")] if clock_s else []
    if not each:
        return []
    opening = "All rows of a site may be off alike: "
    a_priori = Phrase(opening, joined(", ", each), " (1σ). The error bars allow for it.")
    found = [_found_bias_note(one, track) for one in (fit.biases if fit else ()) if one.is_fixed]
    return [a_priori, *found]


def _noise_notes(fit: Fit) -> list[str]:
    noise, notes = fit.track.noise, list[str]()
    for number in fit.track.kinds:
        kind, rows = MEASUREMENTS[number], (fit.kept & fit.track.measured)[:, number]
        sigma = noise.sigma[rows, number]
        if (sigma != noise.a_priori[rows, number]).any():
            opening = f"By their residuals, the fit takes the {kind.title} as good to "
            notes.append(Phrase(opening, span_words(kind, sigma), "."))
    return notes


@np.errstate(all="ignore")
def notes_on(track: Track, ranked: list[Solution]) -> list[str]:
    from_sites = not track.has["position"].all()
    notes = _correction_notes(track, next(iter(ranked), None)) if from_sites else []
    fit = next((one.fit for one in ranked if one.fit), None)
    notes += _bias_notes(track, fit)
    if fit:
        notes += [*_noise_notes(fit), f"The fit uses {fit.propagator.title}."]
    return [note for note in notes if note]
