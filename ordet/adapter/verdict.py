"""The outcome in plain words: what the orbit is, what is known of it, and what would help."""

import math

import numpy as np

from ordet.adapter.advice import to_determine
from ordet.adapter.assess import Entry
from ordet.model.errors import Failure, Notice, rows_named
from ordet.model.solution import Solution
from ordet.model.track import Track
from ordet.model.wording import angle_words, decimals_for, distance_words, figures, fixed
from ordet.twobody.vectors import cross, norm, unit

_LEADING = (
    "not-enough-data",
    "not-converged",
    "not-coplanar",
    "poor-fit",
    "ambiguous",
    "below-surface",
)
_CLOSE_DEG = 5.0


def _plane_deg(entry: Entry) -> float:
    """The 1σ of the direction of the orbit's pole."""
    r_km = entry.state[:3]
    v_km_s = entry.state[3:]
    h = cross(r_km, v_km_s)
    tilt = cross(unit(h), np.vstack([cross(np.eye(3), v_km_s), cross(r_km, np.eye(3))])) / norm(h)
    return math.degrees(math.sqrt(abs(np.trace(tilt.T @ entry.covariance @ tilt))))


def _size_range(best: Solution) -> str:
    spread = best.uncertainty.get("a_km")
    if spread is None or spread.undetermined:
        return "the orbit could be closed or open"
    decimals = decimals_for(spread.high - spread.low, 3)
    return f"a is {fixed(spread.low, decimals)} to {fixed(spread.high, decimals)} km"


def _trust(best: Solution, entry: Entry, track: Track, codes: set[str]) -> str:
    plane_deg = _plane_deg(entry)
    a_km = best.elements.a_km
    if entry.nonlinear:
        return (
            "The rows do not fix the object's distance, so its orbit could be of almost any size. "
            f"{to_determine(entry, track)}"
        )
    if "poorly-determined" in codes:
        if plane_deg < 5:
            return (
                f"The plane is known to {figures(plane_deg, 1)}°. The size is not: {_size_range(best)}. "
                f"{to_determine(entry, track)}"
            )
        return f"Neither the plane nor the size is known: {_size_range(best)}. {to_determine(entry, track)}"
    if a_km is None or codes & {"poor-fit", "not-enough-data", "not-converged", "not-coplanar"}:
        return ""
    sigma_km = best.uncertainty["a_km"].sigma or abs(a_km) * entry.sigma_a
    decimals = decimals_for(sigma_km, 3)
    lead = (
        "The first has"
        if "ambiguous" in codes
        else "It has"
        if codes
        else "Well determined:"
        if entry.sigma_a < 0.01
        else "Fairly determined:"
    )
    size = f"{fixed(a_km, decimals)} ± {fixed(max(sigma_km, 0.001), decimals)} km"
    return f"{lead} a = {size}, and the plane is known to {figures(plane_deg, 1)}°."


def _fit_words(best: Solution) -> str:
    if best.rejected_rows is None or best.residuals is None:
        return ""
    size = angle_words(best.rms_arcsec) if best.rms_arcsec is not None else ""
    if not size and np.isfinite(best.residuals.position_km).any():
        size = distance_words(float(np.sqrt(np.nanmean(best.residuals.position_km**2))))
    words = (
        f"The fit to {len(best.rows) - len(best.rejected_rows)} rows leaves {size} rms"
        if size
        else "The fit uses every row"
    )
    return words + (
        f" and rejects {rows_named(best.rejected_rows)}." if best.rejected_rows else "."
    )


def _close_positions(solutions: tuple[Solution, ...]) -> str:
    series = next(
        (one for one in solutions if one.method == "herrick-gibbs" and not one.source), None
    )
    if series is None or (apart := series.working["apart_deg"].max()) > _CLOSE_DEG:
        return ""
    return (
        f"The positions are only {figures(apart)}° apart, so prefer Herrick-Gibbs to Gibbs: it uses their times, "
        "while Gibbs needs the path's curve, which small errors hide."
    )


def verdict(
    solutions: tuple[Solution, ...],
    entry: Entry | None,
    track: Track,
    warnings: list[Notice],
    failures: list[Failure],
) -> str:
    if entry is None:
        causes = [one.message for one in warnings if one.code == "not-enough-data"] + [
            one.message for one in failures
        ]
        return " ".join(["No orbit.", *causes[:1]])
    best = solutions[0]
    doubts = [*warnings, *best.warnings]
    codes = {one.code for one in doubts}
    kind = best.elements.kind.capitalize() + "."
    if codes & {"poorly-determined", "poor-fit"}:
        kind = "Poorly determined." if "poor-fit" not in codes else "Do not trust this orbit."
    leading = [one.message for code in _LEADING for one in doubts if one.code == code]
    sentences = [
        kind,
        *leading,
        _trust(best, entry, track, codes),
        _fit_words(best),
        _close_positions(solutions),
    ]
    return " ".join(filter(None, sentences))
