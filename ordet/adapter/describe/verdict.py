"""The outcome in plain words: what the orbit is, what is known of it, and what would help."""

import math

import numpy as np

from ordet.adapter.describe.odds import lead
from ordet.adapter.prepare.track import Prepared
from ordet.adapter.rank.advice import to_determine
from ordet.adapter.rank.assess import Entry
from ordet.adapter.rank.likeliest import Likeliest
from ordet.adapter.solution import Solution
from ordet.earth.constants import AU_KM
from ordet.measurements.track import Track
from ordet.model.errors import INTERNAL_ERROR, Failure, Notice, rows_named
from ordet.model.phrase import Axis, Distance, Part, Phrase, joined
from ordet.model.state_uncertainty import propagated_covariance
from ordet.model.wording import angle_words, figures
from ordet.twobody.moid import MOID_WITHIN_AU
from ordet.twobody.vectors import cross, norm, unit

# Warnings that make an error bar beside the point, and those that the verdict leads with.
_GRAVE = ("not-enough-data", "not-converged", "not-coplanar", "poor-fit")
_LEADING = (INTERNAL_ERROR, *_GRAVE, "ambiguous", "below-surface", "singular-geometry")
_FROM_ACCURACY = ("poorly-determined", "poor-fit")  # these would go with another accuracy
_NEAR_EARTH_KM = 0.3 * AU_KM
_KNOWN_PLANE_DEG = 5.0  # about a binocular field
_WELL_DETERMINED = 0.01  # the 1σ of a, as a share of it


def _plane_deg(entry: Entry) -> float:
    """The 1σ of the direction of the orbit's pole."""
    r_km, v_km_s = entry.state[:3], entry.state[3:]
    h = cross(r_km, v_km_s)
    h_by_state = np.vstack([cross(np.eye(3), v_km_s), cross(r_km, np.eye(3))])
    tilt_by_state = cross(unit(h), h_by_state).T / norm(h)
    return math.degrees(
        math.sqrt(
            abs(np.trace(propagated_covariance(entry.state_uncertainty.covariance, tilt_by_state)))
        )
    )


def _size_range(best: Solution) -> str:
    axis = best.axis
    if axis is None or axis.spread is None or axis.spread.undetermined:
        return "the orbit could be closed or open"
    return Phrase("a = ", axis)


def _what_is_open(best: Solution, entry: Entry) -> str:
    if entry.nonlinear:
        return (
            "The rows do not fix the object's distance, so its orbit could be of almost any size."
        )
    plane_deg, size = _plane_deg(entry), _size_range(best)
    if plane_deg < _KNOWN_PLANE_DEG:
        return Phrase(
            f"The plane is known to {figures(plane_deg, 1)}°. The size is not: ", size, "."
        )
    return Phrase("Neither the plane nor the size is known: ", size, ".")


def _lead(entry: Entry, codes: set[str]) -> str:
    if codes:
        return "The first has" if "ambiguous" in codes else "It has"
    return "Well determined:" if entry.sigma_a < _WELL_DETERMINED else "Fairly determined:"


def _size(best: Solution) -> str:
    if best.elements.is_comet_like:
        spread = best.uncertainty.get("periapsis_km")
        return Phrase("q = ", Axis(best.elements.periapsis_km, spread, best.accuracy_assumed))
    return Phrase("a = ", best.axis) if best.axis else ""


def _nearness(best: Solution, codes: set[str]) -> str:
    moid_km = best.elements.moid_km
    if moid_km is None or moid_km > _NEAR_EARTH_KM or codes & {*_GRAVE, "poorly-determined"}:
        return ""
    moid_km = max(moid_km, MOID_WITHIN_AU * AU_KM)
    return Phrase("Its orbit comes within ", Distance(moid_km), " of the Earth’s.")


def _trust(best: Solution, entry: Entry, track: Track, codes: set[str]) -> str:
    if "poorly-determined" in codes:
        return joined(" ", [_what_is_open(best, entry), to_determine(entry, track)])
    size = _size(best)
    if not size or codes.intersection(_GRAVE):
        return ""
    plane = f"the plane is known to {figures(_plane_deg(entry), 1)}°"
    return Phrase(f"{_lead(entry, codes)} ", size, f", and {plane}.")


def _assumes(assumed: str) -> str:
    return Phrase("No accuracy was stated, so this assumes ", assumed, ".")


def _assumption(best: Solution, entry: Entry, assumed: str, codes: set[str]) -> str:
    """Said where a doubt rests on an accuracy that nobody stated."""
    if not assumed:
        return ""
    is_warned = not codes.isdisjoint(_FROM_ACCURACY)
    is_rough = best.axis is not None and entry.sigma_a >= _WELL_DETERMINED
    is_sensitive = any(one.undetermined for one in best.uncertainty.values())
    if not (is_warned or is_rough or is_sensitive):
        return ""
    return _assumes(assumed)


def _rms(best: Solution) -> Part:
    if best.rms_arcsec is not None:
        return angle_words(best.rms_arcsec)
    distances_km = best.residuals.position_km
    if np.isfinite(distances_km).any():
        return Distance(float(np.sqrt(np.nanmean(distances_km**2))))
    return ""


def _fit_words(best: Solution) -> str:
    rejected = best.rejected_rows
    if rejected is None:
        return ""
    words = "The fit uses every row"
    if rms := _rms(best):
        words = Phrase(f"The fit to {len(best.rows) - len(rejected)} rows leaves ", rms, " rms")
    return Phrase(words, f" and rejects {rows_named(rejected)}." if rejected else ".")


def _opening(best: Solution, codes: set[str]) -> str:
    if "poor-fit" in codes:
        return "Do not trust this orbit."
    if "poorly-determined" in codes:
        return "Poorly determined."
    kind = best.elements.kind
    return f"{kind[0].upper()}{kind[1:]}."


def no_orbit(warnings: list[Notice], failures: list[Failure]) -> str:
    causes = [one.message for one in warnings if one.code in ("not-enough-data", INTERNAL_ERROR)]
    causes += [one.message for one in failures]
    return " ".join(["No orbit.", *causes[:1]])


def cloud_verdict(likeliest: Likeliest, doubts: list[Notice], prepared: Prepared) -> str:
    """Where the rows leave the orbit open. The last doubt of each code is the cloud's own."""
    track, last = prepared.track, {one.code: one.message for one in doubts}
    sentences = [
        lead(likeliest, track, has_rivals="ambiguous" in last),
        *(last.get(code, "") for code in (INTERNAL_ERROR, "poor-fit", "ambiguous")),
    ]
    if last.keys().isdisjoint(("poor-fit", "ambiguous")):
        sentences.append(to_determine(likeliest.ranked.entry, track))
    if prepared.assumed_accuracy:
        sentences.append(_assumes(prepared.assumed_accuracy))
    return joined(" ", sentences)


def verdict(
    solutions: tuple[Solution, ...], entry: Entry, prepared: Prepared, warnings: list[Notice]
) -> str:
    """`entry` is that of the first solution."""
    best = solutions[0]
    doubts = [*warnings, *best.warnings]
    codes = {one.code for one in doubts}
    sentences = [
        _opening(best, codes),
        *(one.message for code in _LEADING for one in doubts if one.code == code),
        _trust(best, entry, prepared.track, codes),
        _nearness(best, codes),
        _assumption(best, entry, prepared.assumed_accuracy, codes),
        _fit_words(best),
        *(one.remark for one in solutions),
    ]
    return joined(" ", sentences)
