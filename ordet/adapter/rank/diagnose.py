"""Everything that casts doubt on an orbit."""

import math

import numpy as np

from ordet.adapter.rank.advice import to_tell_apart
from ordet.adapter.rank.fit_warnings import fit_warnings
from ordet.adapter.solution import Solution, leaders
from ordet.measurements.registry import MEASUREMENTS
from ordet.measurements.track import Track
from ordet.methods.table import METHODS
from ordet.model.errors import INTERNAL_ERROR, Failure, Notice, rows_named
from ordet.model.phrase import Distance, Phrase, joined
from ordet.model.wording import figures

# The 1σ beyond which an orbit is poorly determined.
OPEN_A = 0.05
OPEN_E = 0.05
_HYPERBOLA_SIGMAS = 5
_PLAINLY_SIGMAS = 10  # so many that no lopsided error bar matters
_GROSS_SIGMAS = 30  # rms, over the rows that are kept
_BELOW_HORIZON_RAD = 1e-4  # 20″, so that an elevation typed as 0 is not below


def _worst_miss(one: Solution, track: Track) -> str:
    chi2 = np.where(one.kept, one.residuals.chi2_by_kind, -1.0)
    row, number = np.unravel_index(np.argmax(chi2), chi2.shape)
    kind = MEASUREMENTS[number]
    size = abs(one.residuals.of(kind.name)[row]) * kind.unit_size
    return Phrase(f"misses row {track.row[row]} by ", kind.words(size))


def _depth(one: Solution) -> str:
    depth_km = -(one.elements.periapsis_height_km or 0.0)
    return Phrase("passes ", Distance(depth_km), " below the surface")


def reason(one: Solution, best: Solution, track: Track) -> str:
    """Say why an orbit stands where it does."""
    faults = []
    if one.poor_fit or not one.contender:
        faults.append(_worst_miss(one, track))
    if one.elements.below_surface:
        faults.append(_depth(one))
    if one.shadows_observer:
        faults.append("only shadows the Earth’s own orbit")
    if faults:
        return joined(", and ", faults)
    if one.orbit == best.orbit:
        return "fits every row" if one.kept.all() else "fits the rows that are kept"
    if one.elements.e > best.elements.e:
        return "fits as well, but is more eccentric"
    return "fits nearly as well"


def is_open(one: Solution) -> bool:
    """Say whether it is poorly determined."""
    a_is_open = one.elements.a_km is not None and one.sigma_a > OPEN_A
    # A hyperbola's e has no upper bound, so its error counts as a share of it.
    return one.nonlinear or a_is_open or one.sigma_e > OPEN_E * max(one.elements.e, 1.0)


def is_hyperbola(one: Solution) -> bool:
    """Say whether its error bar leaves no room for a closed orbit."""
    return not one.nonlinear and one.elements.e > 1 + _HYPERBOLA_SIGMAS * one.sigma_e


def _openness(one: Solution) -> str:
    """Say in what way an orbit is poorly determined, if it is."""
    if one.nonlinear:
        return "The rows do not even fix the object's distance, so no error bar can be given."
    if not is_open(one):
        return ""
    size = f"{figures(100 * one.sigma_a)}%" if one.sigma_a < 1 else "more than itself"
    return (
        f"Errors as large as the rows' accuracy would change the semi-major axis by {size}, "
        f"and the eccentricity by {figures(one.sigma_e)}."
    )


def misses_grossly(one: Solution) -> bool:
    """Say whether it is off by more than an accuracy that was stated too well could explain."""
    return one.poor_fit and bool(one.chi2 > _GROSS_SIGMAS**2 * one.kept.all(axis=1).sum())


def own_warnings(one: Solution, track: Track, fits_nothing: bool) -> tuple[Notice, ...]:
    warnings = list(one.candidate.warnings)
    if one.poor_fit:
        too_far = ", far more than the rows' accuracy allows."
        advice = " Check the rows, the site and the accuracy."
        miss = Phrase("The orbit ", _worst_miss(one, track), too_far, advice)
        warnings.append(Notice("poor-fit", miss))
    if one.fit:
        warnings += fit_warnings(one.fit, one.poor_fit)
    if one.elements.below_surface:
        depth = Phrase("The orbit ", _depth(one), f" of {track.regime.title}.")
        warnings.append(Notice("below-surface", depth))
    if one.shadows_observer:
        shadow = (
            "This orbit keeps pace with the Earth. Such a one fits almost any few sightings, and "
            "is seldom real. Add a night."
        )
        warnings.append(Notice("singular-geometry", shadow))
    if not fits_nothing and (openness := _openness(one)):
        warnings.append(Notice("poorly-determined", openness))
    return tuple(warnings)


def plainly_no_circle(one: Solution) -> bool:
    if one.approximate or one.poor_fit or one.elements.below_surface:
        return False
    return one.sigma_a < OPEN_A and one.elements.e > OPEN_E + _PLAINLY_SIGMAS * one.sigma_e


def _below_horizon(track: Track) -> list[Notice]:
    sine = track.local(track.line_of_sight)[:, 2]
    low = (sine < -_BELOW_HORIZON_RAD) & track.has_horizon
    if not low.any():
        return []
    lowest_deg = math.degrees(math.asin(min(1.0, -sine[low].min())))
    message = (
        f"The line of sight of {rows_named(track.row[low].tolist())} points below the horizon, "
        f"by up to {figures(lowest_deg)}°. Check the site, the sign of its longitude, and that the "
        "times are UTC."
    )
    return [Notice("below-horizon", message)]


def _too_little(has_an_orbit: bool) -> Notice:
    if has_an_orbit:
        return Notice(
            "not-enough-data",
            "The rows cannot fix six elements, so this orbit rests on an assumption. "
            "Add a sighting.",
        )
    return Notice(
        "not-enough-data",
        "The rows cannot fix an orbit. It takes three directions at different times, three "
        "positions, two positions with their times, a radar row with all its rates, range and "
        "range rate from three sites at once, or a state.",
    )


def _spans_a_revolution(one: Solution) -> bool:
    """Say whether it is an orbit from three lines of sight that are a revolution apart."""
    basis, period_s = one.candidate.basis, one.elements.period_s or math.inf
    return len(basis) == 3 and basis.spare() == 0 and period_s < basis.span_s


def _search_doubts(orbits: list[Solution], from_methods: list[Notice]) -> list[Notice]:
    if from_methods or not any(map(_spans_a_revolution, orbits)):
        return from_methods
    message = (
        "The rows span more than a revolution of an orbit that fits, and such orbits are easy to "
        "miss. Add a row between them."
    )
    return [Notice("search-incomplete", message)]


def bug_warnings(failures: list[Failure]) -> list[Notice]:
    return [
        Notice(
            INTERNAL_ERROR,
            f"{METHODS[one.method].title} broke down, so an orbit may have been missed. "
            f"{one.message}",
        )
        for one in failures
        if one.code == INTERNAL_ERROR
    ]


def shared_warnings(
    ranked: list[Solution], track: Track, from_methods: list[Notice], enough_rows: bool
) -> list[Notice]:
    """Return what holds for the comparison as a whole."""
    warnings = _below_horizon(track)
    if not enough_rows:
        warnings.append(_too_little(has_an_orbit=bool(ranked)))
    elif ranked and ranked[0].approximate:
        message = "No exact method found an orbit. This one is an approximation."
        warnings.append(Notice("not-converged", message))

    sound = [one for one in leaders(ranked) if one.is_plausible and not one.poor_fit]
    orbits = [one for one in sound if not one.approximate]
    if len(orbits) > 1:
        message = f"{len(orbits)} different orbits fit the rows and clear the surface."
        warnings.append(Notice("ambiguous", f"{message} {to_tell_apart(orbits, track)}"))

    # An orbit that also fits rows to spare leaves no room for one that the search missed.
    confirmed = ranked and track.spare() > 0 and not ranked[0].poor_fit and len(orbits) <= 1
    return warnings if confirmed else warnings + _search_doubts(orbits, from_methods)
