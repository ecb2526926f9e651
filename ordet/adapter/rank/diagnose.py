"""Everything that casts doubt on an orbit."""

import math

import numpy as np

from ordet.adapter.rank.advice import to_tell_apart
from ordet.adapter.rank.assess import Entry
from ordet.adapter.rank.ranking import Ranked, leaders
from ordet.measurements.track import Track
from ordet.methods.table import METHODS
from ordet.model.errors import INTERNAL_ERROR, Failure, Notice, rows_named
from ordet.model.phrase import Distance, Phrase, joined
from ordet.model.wording import angle_words, figures

# The 1σ beyond which an orbit is poorly determined.
OPEN_A = 0.05
OPEN_E = 0.05
_PLAINLY_SIGMAS = 10  # so many that no lopsided error bar matters
_GROSS_SIGMAS = 30  # rms, over the rows that are kept
_BELOW_HORIZON_RAD = 1e-4  # 20″, so that an elevation typed as 0 is not below
_TELLING_SHARE = 0.01  # of a row's χ²: a miss with less is not what is wrong with the row


def _worst_miss(one: Ranked, track: Track) -> str:
    residuals = one.entry.residuals
    k = int(np.argmax(np.where(one.kept, residuals.chi2, -1.0)))
    arcsec = float(np.hypot(residuals.along_arcsec[k], residuals.across_arcsec[k]))
    km = float(np.fmax(abs(residuals.range_km[k]), residuals.position_km[k]))
    # What the row did not measure is NaN, and counts as no miss.
    angle_sigmas = np.fmax(math.radians(arcsec / 3600) / track.sigma_rad[k], 0.0)
    distance_sigmas = np.fmax(km / track.sigma_km[k], 0.0)
    if not max(angle_sigmas, distance_sigmas) > math.sqrt(_TELLING_SHARE * residuals.chi2[k]):
        return f"misses row {track.row[k]} in its rates"
    size = angle_words(arcsec) if angle_sigmas >= distance_sigmas else Distance(km)
    return Phrase(f"misses row {track.row[k]} by ", size)


def _depth(entry: Entry) -> str:
    depth_km = -(entry.elements.periapsis_height_km or 0.0)
    return Phrase("passes ", Distance(depth_km), " below the surface")


def reason(one: Ranked, best: Ranked, track: Track) -> str:
    """Why an orbit stands where it does."""
    faults = []
    if one.poor_fit or not one.contender:
        faults.append(_worst_miss(one, track))
    if one.entry.elements.below_surface:
        faults.append(_depth(one.entry))
    if one.entry.shadows_observer:
        faults.append("only shadows the Earth’s own orbit")
    if faults:
        return joined(", and ", faults)
    if one.orbit == best.orbit:
        return "fits every row" if one.kept.all() else "fits the rows that are kept"
    if one.entry.elements.e > best.entry.elements.e:
        return "fits as well, but is more eccentric"
    return "fits nearly as well"


def is_open(entry: Entry) -> bool:
    """Whether it is poorly determined."""
    a_is_open = entry.elements.a_km is not None and entry.sigma_a > OPEN_A
    return entry.nonlinear or a_is_open or entry.sigma_e > OPEN_E


def _openness(entry: Entry) -> str:
    """In what way an orbit is poorly determined, if it is."""
    if entry.nonlinear:
        return "The rows do not even fix the object's distance, so no error bar can be given."
    if not is_open(entry):
        return ""
    size = f"{figures(100 * entry.sigma_a)}%" if entry.sigma_a < 1 else "more than itself"
    return (
        f"Errors as large as the rows' accuracy leave a open by {size}, "
        f"and e by {figures(entry.sigma_e)}."
    )


def misses_grossly(one: Ranked) -> bool:
    """By more than an accuracy that was merely stated too well could explain."""
    return one.poor_fit and bool(one.entry.residuals.chi2[one.kept].mean() > _GROSS_SIGMAS**2)


def own_warnings(one: Ranked, track: Track, fits_nothing: bool) -> tuple[Notice, ...]:
    entry = one.entry
    warnings = list(entry.candidate.warnings)
    if one.poor_fit:
        too_far = ", far more than the rows' accuracy allows."
        advice = " Check the rows, the site and the accuracy."
        miss = Phrase("The orbit ", _worst_miss(one, track), too_far, advice)
        warnings.append(Notice("poor-fit", miss))
    if entry.elements.below_surface:
        depth = Phrase("The orbit ", _depth(entry), f" of {track.regime.title}.")
        warnings.append(Notice("below-surface", depth))
    if entry.shadows_observer:
        shadow = (
            "This orbit keeps pace with the Earth. Such a one fits almost any few sightings, and "
            "is seldom real. Add a night."
        )
        warnings.append(Notice("singular-geometry", shadow))
    if not fits_nothing and (openness := _openness(entry)):
        warnings.append(Notice("poorly-determined", openness))
    return tuple(warnings)


def plainly_no_circle(one: Ranked) -> bool:
    entry = one.entry
    if entry.approximate or one.poor_fit or entry.elements.below_surface:
        return False
    return entry.sigma_a < OPEN_A and entry.elements.e > OPEN_E + _PLAINLY_SIGMAS * entry.sigma_e


def _below_horizon(track: Track) -> list[Notice]:
    sine = track.local(track.line_of_sight)[:, 2]
    low = (sine < -_BELOW_HORIZON_RAD) & track.has_horizon
    if not low.any():
        return []
    lowest_deg = math.degrees(math.asin(min(1.0, -sine[low].min())))
    message = (
        f"The sight line of {rows_named(track.row[low].tolist())} points below the horizon, by up "
        f"to {figures(lowest_deg)}°. Check the site, the sign of its longitude, and that the times "
        "are UTC."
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


def _spans_a_revolution(entry: Entry) -> bool:
    """Of an orbit from three sight lines alone."""
    basis, period_s = entry.candidate.basis, entry.elements.period_s or math.inf
    return len(basis) == 3 and basis.spare() == 0 and period_s < basis.span_s


def _search_doubts(rivals: list[Entry], from_methods: list[Notice]) -> list[Notice]:
    if from_methods or not any(map(_spans_a_revolution, rivals)):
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
    ranked: list[Ranked], track: Track, from_methods: list[Notice], enough_rows: bool
) -> list[Notice]:
    """What holds for the comparison as a whole."""
    warnings = _below_horizon(track)
    if not enough_rows:
        warnings.append(_too_little(has_an_orbit=bool(ranked)))
    elif ranked and ranked[0].entry.approximate:
        message = "No exact method found an orbit. This one is an approximation."
        warnings.append(Notice("not-converged", message))

    sound = [one for one in leaders(ranked) if one.is_plausible and not one.poor_fit]
    rivals = [one.entry for one in sound if not one.entry.approximate]
    if len(rivals) > 1:
        message = f"{len(rivals)} different orbits fit the rows and clear the surface."
        warnings.append(Notice("ambiguous", f"{message} {to_tell_apart(rivals, track)}"))

    # An orbit that also fits rows to spare leaves no room for one that the search missed.
    confirmed = ranked and track.spare() > 0 and not ranked[0].poor_fit and len(rivals) <= 1
    return warnings if confirmed else warnings + _search_doubts(rivals, from_methods)
