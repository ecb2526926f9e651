"""These warnings report a fit's rejected passes, large biases and contradicted accuracies."""

from collections.abc import Sequence

import numpy as np

from ordet.estimation.batch import Fit
from ordet.estimation.outliers import lost_arcs, needs_its_lost_passes, rejects_too_many
from ordet.measurements.registry import MEASUREMENTS
from ordet.measurements.track import Track
from ordet.model.errors import Notice, quoted, rows_named
from ordet.model.phrase import Phrase, joined
from ordet.model.wording import listed
from ordet.twobody.vectors import Array

ALLOWED_FOR = ("rejected-pass", "accuracy-contradicted")  # These cast no doubt on the orbit.
_CONTRADICTED = 2.0  # Accuracies are often stated too well by less than this factor.
_MOST = 0.5  # Where nothing was stated, a few poor passes are no news.
_MOST_NAMED = 3


def station_words(track: Track, name: str) -> str:
    if len(track.stations) == 1 and name in ("", "site 1"):
        return "the site"
    return name if name.startswith("site ") else f"station {quoted(name)}"


def _first_few(parts: Sequence[str]) -> Phrase:
    more = f"; and {len(parts) - _MOST_NAMED} more" if len(parts) > _MOST_NAMED else ""
    return Phrase(joined("; ", parts[:_MOST_NAMED]), more)


def _arc_words(found: Fit, index: Array) -> str:
    track, epoch, rows = found.track, found.track.frame.epoch, found.track.row[index]
    words = "the pass"
    has, keeps = (one[index].any(axis=0) for one in (track.measured, found.kept & track.measured))
    if keeps.any():
        lost = [MEASUREMENTS[number].title for number in np.flatnonzero(has & ~keeps)]
        words = f"the {listed(lost)} of {words}"
    if len(track.stations) > 1:
        words += f" from {station_words(track, track.station[index[0]])}"
    if epoch:
        words += f" at {epoch.plus(float(track.t_s[index[0]])).plain(0)}"
    if np.ptp(rows) + 1 == len(rows) > _MOST_NAMED:
        return f"{words} (rows {rows.min()} to {rows.max()})"
    return f"{words} ({rows_named(rows.tolist())})"


def _rejections(found: Fit) -> list[Notice]:
    is_doubtful = needs_its_lost_passes(found)
    arcs = [index for index in lost_arcs(found) if is_doubtful or len(index) > 1]
    warnings = []
    if arcs:
        named = _first_few([_arc_words(found, index) for index in arcs])
        message = f"The fit rejects {named}, which the other passes contradict."
        warnings.append(Notice("rejected-pass", message))
    if is_doubtful:
        doubt = (
            "The fit rejects the last pass, or many passes. That may be another object, a "
            "manoeuvre or a wrong link between passes."
        )
        warnings.append(Notice("poor-fit", doubt))
    elif rejects_too_many(found):
        doubt = (
            f"The fit rejects {(~found.kept).sum():,} of {found.track.measured.sum():,} "
            "measurements, too many to be slips: the accuracy or the forces are wrong."
        )
        warnings.append(Notice("poor-fit", doubt))
    return warnings


def _large_biases(found: Fit) -> list[Notice]:
    parts = [
        Phrase(
            f"the {one.name} of {station_words(found.track, one.station)} is off by ",
            one.kind.words(abs(one.value)) if one.kind else f"{abs(one.value):.2g} s",
        )
        for one in found.biases
        if one.is_large
    ]
    opening = "The fit allows for biases far larger than expected: "
    advice = ". A wrong site or clock can look the same."
    return [Notice("large-bias", Phrase(opening, _first_few(parts), advice))] if parts else []


def _contradictions(found: Fit) -> list[Notice]:
    """Name what scatters more than was stated, or more than an assumed σ can credibly be."""
    track, noise, parts = found.track, found.track.noise, []
    expected = np.where(noise.is_stated, noise.a_priori, noise.credible)
    is_worse = track.measured & (noise.sigma > _CONTRADICTED * expected)
    for station, index in track.stations.items() if is_worse.any() else ():
        for number in np.flatnonzero(is_worse[index].any(axis=0)):
            kind, own = MEASUREMENTS[number], index[is_worse[index, number]]
            share = len(own) / track.measured[index, number].sum()
            if share > _MOST or noise.is_stated[own, number].any():
                sizes = (np.median(one[own, number]) for one in (noise.sigma, noise.a_priori))
                real, claimed = map(kind.words, sizes)
                whose = f"the {kind.title} of {station_words(track, station)}"
                some = "some of " if share < 1 else ""
                parts.append(Phrase(f"{some}{whose} are off by ", real, ", not ", claimed))
    opening = "The residuals contradict the accuracy that was stated or assumed: "
    closing = ". The fit and its error bars use the larger figure."
    message = Phrase(opening, _first_few(parts), closing)
    return [Notice("accuracy-contradicted", message)] if parts else []


def fit_warnings(found: Fit, poor_fit: bool) -> list[Notice]:
    """Return them all. A poor fit has said already that the residuals are too large."""
    warnings = _rejections(found) + _large_biases(found)
    return warnings if poor_fit else warnings + _contradictions(found)
