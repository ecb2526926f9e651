"""The outcome in plain words: what the orbit is, what is known of it, and what would help."""

import math

import numpy as np

from ordet.adapter.describe.odds import lead
from ordet.adapter.prepare.track import Prepared
from ordet.adapter.rank.advice import to_determine
from ordet.adapter.rank.diagnose import is_hyperbola
from ordet.adapter.rank.fit_warnings import ALLOWED_FOR
from ordet.adapter.rank.likeliest import Likeliest
from ordet.adapter.solution import Solution
from ordet.earth.constants import AU_KM
from ordet.measurements.track import Track
from ordet.model.elements import Elements
from ordet.model.errors import INTERNAL_ERROR, Failure, Notice, rows_named
from ordet.model.impact import IMPACT
from ordet.model.phrase import Axis, Distance, Phrase, joined
from ordet.model.state_uncertainty import propagated_covariance
from ordet.model.wording import figures
from ordet.twobody.moid import MOID_WITHIN_AU
from ordet.twobody.vectors import cross, norm, unit

# Warnings that make an error bar beside the point, and those that the verdict leads with.
_GRAVE = ("not-enough-data", "not-converged", "not-coplanar", "poor-fit")
_LEADING = (INTERNAL_ERROR, *_GRAVE, "ambiguous", "below-surface", "singular-geometry")
_FROM_ACCURACY = ("poorly-determined", "poor-fit")  # these would go with another accuracy
_NEAR_EARTH_KM = 0.3 * AU_KM
_MOST_ROWS_NAMED = 8
_FEWEST_ROWS = 3  # The residuals of so few say little.
_KNOWN_PLANE_DEG = 5.0  # about a binocular field
_WELL_DETERMINED = 0.01  # the 1σ of a, as a share of it


def _plane_deg(best: Solution) -> float:
    """Return the 1σ of the direction of the orbit's pole."""
    r_km, v_km_s = best.state[:3], best.state[3:]
    h = cross(r_km, v_km_s)
    h_by_state = np.vstack([cross(np.eye(3), v_km_s), cross(r_km, np.eye(3))])
    tilt_by_state = cross(unit(h), h_by_state).T / norm(h)
    covariance = propagated_covariance(np.asarray(best.covariance), tilt_by_state)
    return math.degrees(math.sqrt(abs(np.trace(covariance))))


def _size_range(best: Solution) -> str:
    axis = best.axis
    if axis is None or axis.spread is None or axis.spread.undetermined:
        return "the orbit could be closed or open"
    return Phrase("a = ", axis)


def _what_is_open(best: Solution) -> str:
    if best.nonlinear:
        return (
            "The rows do not fix the object's distance, so its orbit could be of almost any size."
        )
    plane_deg, size = _plane_deg(best), _size_range(best)
    if plane_deg < _KNOWN_PLANE_DEG:
        return Phrase(
            f"The plane is known to {figures(plane_deg, 1)}°. The size is not: ", size, "."
        )
    return Phrase("Neither the plane nor the size is known: ", size, ".")


def _lead(best: Solution, codes: set[str]) -> str:
    if codes:
        return "The first has" if "ambiguous" in codes else "It has"
    if best.sigma_a < _WELL_DETERMINED:
        return "It is well determined:"
    return f"Its size is known to {figures(100 * best.sigma_a, 1)}%:"


def _size(best: Solution) -> str:
    if best.elements.is_comet_like:
        spread = best.uncertainty.get("periapsis_km")
        return Phrase("q = ", Axis(best.elements.periapsis_km, spread, best.accuracy_assumed))
    return Phrase("a = ", best.axis) if best.axis else ""


def _nearness(best: Solution, codes: set[str]) -> str:
    moid_km = best.elements.moid_km
    if (
        moid_km is None
        or moid_km > _NEAR_EARTH_KM
        or codes & {*_GRAVE, "poorly-determined", IMPACT}
    ):
        return ""
    moid_km = max(moid_km, MOID_WITHIN_AU * AU_KM)
    return Phrase("Its orbit comes within ", Distance(moid_km), " of the Earth’s.")


def _trust(best: Solution, first: Solution, track: Track, codes: set[str]) -> str:
    if "poorly-determined" in codes:
        return joined(" ", [_what_is_open(best), to_determine(first, track)])
    size = _size(best)
    if not size or codes.intersection(_GRAVE):
        return ""
    plane = f"the plane is known to {figures(_plane_deg(best), 1)}°"
    return Phrase(f"{_lead(best, codes)} ", size, f", and {plane}.")


def _assumes(assumed: str) -> str:
    return Phrase("No accuracy was stated, so this assumes ", assumed, ".")


def _assumption(best: Solution, assumed: str, codes: set[str]) -> str:
    """Say so where a doubt rests on an accuracy that nobody stated."""
    if not assumed:
        return ""
    is_warned = not codes.isdisjoint(_FROM_ACCURACY)
    is_rough = best.axis is not None and best.sigma_a >= _WELL_DETERMINED
    is_sensitive = any(one.undetermined for one in best.uncertainty.values())
    if not (is_warned or is_rough or is_sensitive):
        return ""
    return _assumes(assumed)


def _fit_words(best: Solution) -> str:
    if best.fit is None:
        return ""
    rms = joined(", ", map(Phrase, best.residuals.rms_words(best.kept).values()))
    rows = int((best.kept & best.fit.track.measured).any(axis=1).sum())
    words = Phrase(f"The fit to {rows:,} rows leaves ", rms, " rms")
    if not (rejected := best.rejected_rows):
        return Phrase(words, ".")
    if rows + len(rejected) == len(best.rows) and len(rejected) <= _MOST_ROWS_NAMED:
        return Phrase(words, f" and rejects {rows_named(rejected)}.")
    count = int((~best.kept).sum())
    return Phrase(words, f" and rejects {count:,} measurement{'s' * (count > 1)}.")


def _assumed_bias(best: Solution, codes: set[str]) -> str:
    """Say so where a lone station's bias is only assumed. Its own rows may not show it."""
    if best.fit is None or len(best.fit.track.stations) > 1 or codes.intersection(_GRAVE):
        return ""
    open_ones = [one for one in best.fit.biases if not (one.is_fixed or one.is_stated)]
    sizes = {one.kind.title: one.kind.words(one.a_priori) for one in open_ones if one.kind}
    if not sizes:
        return ""
    each = joined(", ", [Phrase(size, f" in its {title}") for title, size in sizes.items()])
    return Phrase(
        "One station cannot show its own bias, so the error bar rests on an assumed one: ",
        each,
        ".",
    )


def _heights(elements: Elements) -> str:
    low_km, high_km = elements.periapsis_height_km, elements.apoapsis_height_km
    if low_km is None or high_km is None or low_km <= 0:
        return ""
    low, high = Phrase(Distance(low_km)), Phrase(Distance(high_km))
    return Phrase(", ", *([low] if low == high else [low, " to ", high]), " high")


def what_it_is(solution: Solution) -> str:
    """Say what kind of orbit it is, or about the Sun what kind of object has it."""
    kind = solution.elements.kind
    named = f"{'An' if kind[0] in 'aeiou' else 'A'} {kind}"
    if solution.regime.on_ecliptic:
        return f"{named}."
    return Phrase(f"{named} orbit", _heights(solution.elements), ".")


def _opening(best: Solution, codes: set[str]) -> str:
    if "poor-fit" in codes:
        return "Do not trust this orbit."
    if "poorly-determined" not in codes:
        return what_it_is(best)
    if is_hyperbola(best):
        return "The orbit is a hyperbola, but it is poorly determined."
    return "The orbit is poorly determined."


def no_orbit(warnings: list[Notice], failures: list[Failure]) -> str:
    causes = [one.message for one in warnings if one.code in ("not-enough-data", INTERNAL_ERROR)]
    causes += [one.message for one in failures]
    return " ".join(["No orbit.", *causes[:1]])


def cloud_verdict(likeliest: Likeliest, doubts: list[Notice], prepared: Prepared) -> str:
    """Describe an orbit that the rows leave open. Each code's last doubt is the cloud's own."""
    track, last = prepared.track, {one.code: one.message for one in doubts}
    sentences = [
        lead(likeliest, track, is_ambiguous="ambiguous" in last),
        *(last.get(code, "") for code in (INTERNAL_ERROR, "poor-fit", "ambiguous")),
    ]
    if last.keys().isdisjoint(("poor-fit", "ambiguous")):
        sentences.append(to_determine(likeliest.solution, track))
    if prepared.assumed_accuracy:
        sentences.append(_assumes(prepared.assumed_accuracy))
    return joined(" ", sentences)


def verdict(
    solutions: tuple[Solution, ...], first: Solution, prepared: Prepared, warnings: list[Notice]
) -> str:
    """Describe the first solution. `first` is the same before its diagnosis, quick to follow."""
    best = solutions[0]
    doubts = [*warnings, *best.warnings]
    codes = {one.code for one in doubts if one.code not in ALLOWED_FOR}
    has_spare_rows = len(prepared.track) > _FEWEST_ROWS
    sentences = [
        _opening(best, codes),
        *(one.message for code in _LEADING for one in doubts if one.code == code),
        _trust(best, first, prepared.track, codes),
        _nearness(best, codes),
        _assumption(best, prepared.assumed_accuracy, codes),
        *([_assumed_bias(best, codes), _fit_words(best)] if has_spare_rows else []),
        # A remark on a method of three rows is beside the point of a fit to many.
        *(
            one.candidate.remark
            for one in solutions
            if one.fit or not (best.fit and has_spare_rows)
        ),
    ]
    return joined(" ", sentences)
