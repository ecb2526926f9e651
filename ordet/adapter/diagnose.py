"""Everything that casts doubt on an orbit."""

import numpy as np

from ordet.adapter.advice import to_tell_apart
from ordet.adapter.ranking import Ranked, leaders
from ordet.model.errors import Notice, rows_named
from ordet.model.track import Track
from ordet.model.wording import angle_words, distance_words, figures
from ordet.twobody.vectors import norm

OPEN_A = 0.05  # the 1σ beyond which an orbit is poorly determined
OPEN_E = 0.05
_ON_THE_GROUND_KM = 6000.0  # a site nearer to the centre is the geocentre, which has no horizon


def _worst_miss(one: Ranked, track: Track) -> str:
    residuals = one.entry.residuals
    k = int(np.argmax(np.where(one.kept, residuals.chi2, -1.0)))
    arcsec = float(np.hypot(residuals.along_arcsec[k], residuals.across_arcsec[k]))
    km = float(np.fmax(abs(residuals.range_km[k]), residuals.position_km[k]))
    misses = [
        (np.radians(arcsec / 3600) / track.sigma_rad[k], angle_words, arcsec),
        (km / track.sigma_km[k], distance_words, km),
    ]
    size, words, value = max(misses, key=lambda miss: np.nan_to_num(miss[0]))
    return f"misses row {track.row[k]}" + (
        f" by {words(value)}" if size**2 > 0.01 * residuals.chi2[k] else " in its rates"
    )


def _depth(one: Ranked) -> str:
    return f"passes {distance_words(-(one.entry.elements.periapsis_height_km or 0.0))} below the surface"


def reason(one: Ranked, best: Ranked, track: Track) -> str:
    """Why an orbit stands where it does."""
    faults = [_worst_miss(one, track)] if one.poor_fit or not one.contender else []
    faults += [_depth(one)] if one.entry.elements.below_surface else []
    if faults:
        return ", and ".join(faults)
    if one.orbit == best.orbit:
        return "fits every row" if one.kept.all() else "fits the rows that are kept"
    return (
        "fits as well, but is more eccentric"
        if one.entry.elements.e > best.entry.elements.e
        else "fits nearly as well"
    )


def own_warnings(one: Ranked, track: Track) -> tuple[Notice, ...]:
    entry, warnings = one.entry, list(one.entry.candidate.warnings)
    if one.poor_fit:
        message = f"The orbit {_worst_miss(one, track)}, far more than the rows' accuracy allows."
        warnings.append(Notice("poor-fit", f"{message} Check the rows, the site and the accuracy."))
    if entry.elements.below_surface:
        warnings.append(
            Notice("below-surface", f"The orbit {_depth(one)} of {track.frame.body.title}.")
        )
    if entry.nonlinear:
        warnings.append(
            Notice(
                "poorly-determined",
                "The rows do not even fix the object's distance, so no error bar can be given.",
            )
        )
    elif (entry.elements.a_km is not None and entry.sigma_a > OPEN_A) or entry.sigma_e > OPEN_E:
        size = f"{figures(100 * entry.sigma_a)}%" if entry.sigma_a < 1 else "more than itself"
        message = f"Errors as large as the rows' accuracy leave a open by {size}, and e by {figures(entry.sigma_e)}."
        warnings.append(Notice("poorly-determined", message))
    return tuple(warnings)


def plainly_no_circle(one: Ranked) -> bool:
    entry = one.entry
    sound = (
        not (entry.approximate or one.poor_fit or entry.elements.below_surface)
        and entry.sigma_a < OPEN_A
    )
    return sound and entry.elements.e > OPEN_E + 10 * entry.sigma_e


def _below_horizon(track: Track) -> list[Notice]:
    sine = track.local(track.sight)[:, 2]
    low = (sine < -1e-4) & (norm(track.site_km) > _ON_THE_GROUND_KM)
    if not low.any():
        return []
    lowest = figures(float(np.degrees(np.arcsin(min(1.0, -sine[low].min())))))
    message = f"The sight line of {rows_named(track.row[low].tolist())} points below the horizon, by up to {lowest}°."
    return [
        Notice(
            "below-horizon",
            f"{message} Check the site, the sign of its longitude, and that the times are UTC.",
        )
    ]


def _too_little(track: Track, ranked: list[Ranked]) -> Notice:
    if ranked:
        return Notice(
            "not-enough-data",
            "The rows cannot fix six elements, so this orbit rests on an assumption. Add a sighting.",
        )
    return Notice(
        "not-enough-data",
        "The rows cannot fix an orbit. It takes three directions at different times, three positions, two positions "
        "with their times, a radar row with all its rates, range and range rate from three sites at once, or a state.",
    )


def shared_warnings(
    ranked: list[Ranked], track: Track, from_methods: list[Notice], tried: bool
) -> list[Notice]:
    """What holds for the comparison as a whole. `tried` is whether any exact method had its input."""
    warnings = _below_horizon(track)
    if not tried:
        warnings.append(_too_little(track, ranked))
    elif ranked and ranked[0].entry.approximate:
        warnings.append(
            Notice("not-converged", "No exact method found an orbit. This one is an approximation.")
        )
    rivals = [
        one.entry
        for one in leaders(ranked)
        if one.contender
        and not (one.poor_fit or one.entry.approximate or one.entry.elements.below_surface)
    ]
    if len(rivals) > 1:
        message = f"{len(rivals)} different orbits fit the rows and clear the surface."
        warnings.append(Notice("ambiguous", f"{message} {to_tell_apart(rivals, track)}"))
    confirmed = (
        bool(ranked) and track.counts.sum() > 6 and not ranked[0].poor_fit and len(rivals) <= 1
    )
    if not confirmed:
        warnings += from_methods
        spanned = [
            one for one in rivals if (one.elements.period_s or np.inf) < one.candidate.basis.span_s
        ]
        if not from_methods and any(
            one.candidate.basis.counts.tolist() == [2, 2, 2] for one in spanned
        ):
            message = "The rows span more than a revolution of an orbit that fits, and such orbits are easy to miss."
            warnings.append(Notice("search-incomplete", f"{message} Add a row between them."))
    return warnings
