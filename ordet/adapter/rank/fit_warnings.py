"""What a fit has found wrong with the rows: passes, biases and stated accuracies."""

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
_MOST_NAMED = 3


def station_words(track: Track, name: str) -> str:
    if len(track.stations) == 1 and name in ("", "site 1"):
        return "the site"
    return name if name.startswith("site ") else f"station {quoted(name)}"


def _arc_words(found: Fit, index: Array) -> str:
    track, epoch = found.track, found.track.frame.epoch
    is_gone = ~(found.kept & track.measured)[index].any(axis=0)
    lost = [
        MEASUREMENTS[k].title for k in np.flatnonzero(is_gone & track.measured[index].any(axis=0))
    ]
    what = "" if is_gone.all() else f"the {listed(lost)} of "
    when = f" at {epoch.plus(float(track.t_s[index[0]])).plain(0)}" if epoch else ""
    where = (
        f" from {station_words(track, track.station[index[0]])}" if len(track.stations) > 1 else ""
    )
    first, last = track.row[index].min(), track.row[index].max()
    rows = (
        f"rows {first} to {last}"
        if last - first == len(index) - 1 > 2
        else rows_named(track.row[index].tolist())
    )
    return f"{what}the pass{where}{when} ({rows})"


def _rejections(found: Fit) -> list[Notice]:
    is_doubtful = needs_its_lost_passes(found)
    arcs = [index for index in lost_arcs(found) if is_doubtful or len(index) > 1]
    named = [_arc_words(found, index) for index in arcs[:_MOST_NAMED]]
    named += [f"{len(arcs) - _MOST_NAMED} more"] if len(arcs) > _MOST_NAMED else []
    warnings = []
    if arcs:
        message = f"The fit rejects {listed(named)}, which the other passes contradict."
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
    if not parts:
        return []
    more = f", and {len(parts) - _MOST_NAMED} more are off too" if len(parts) > _MOST_NAMED else ""
    opening = "The fit allows for biases far larger than expected: "
    advice = ". A wrong site or clock can look the same."
    return [Notice("large-bias", Phrase(opening, joined("; ", parts[:_MOST_NAMED]), more, advice))]


def _contradictions(found: Fit) -> list[Notice]:
    track, noise, parts = found.track, found.track.noise, []
    is_stated = track.measured & noise.is_stated
    is_worse = is_stated & (noise.sigma > _CONTRADICTED * noise.a_priori)
    for station, index in track.stations.items() if is_worse.any() else ():
        for number in np.flatnonzero(is_worse[index].any(axis=0)):
            kind, own = MEASUREMENTS[number], index[is_worse[index, number]]
            some = "" if len(own) == is_stated[index, number].sum() else "some of "
            real, stated = (
                kind.words(np.median(one[own, number])) for one in (noise.sigma, noise.a_priori)
            )
            whose = f"{some}the {kind.title} of {station_words(track, station)}"
            parts.append(Phrase(f"{whose} scatter by ", real, ", not ", stated))
    if not parts:
        return []
    more = f", and {len(parts) - _MOST_NAMED} more do too" if len(parts) > _MOST_NAMED else ""
    opening = "The residuals contradict the stated accuracy: "
    closing = ". The fit and its error bars use the larger figure."
    message = Phrase(opening, joined("; ", parts[:_MOST_NAMED]), more, closing)
    return [Notice("accuracy-contradicted", message)]


def fit_warnings(found: Fit, poor_fit: bool) -> list[Notice]:
    """A poor fit has said already that the residuals are too large."""
    return [
        *_rejections(found),
        *_large_biases(found),
        *([] if poor_fit else _contradictions(found)),
    ]
