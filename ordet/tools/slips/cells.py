"""One mistyped cell, in rows that otherwise fit.

1. Find an orbit that the cell has not spoiled: the fit that rejects its row, or one without it.
2. Spell the row in each way that may have been meant, and compare those with the orbit.
3. Keep a spelling that lands on the orbit, where the row as typed is so far off that this is no
   luck.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ordet.adapter.solution import Comparison
from ordet.estimation.batch import Fit
from ordet.measurements.observations import POSITION, SEZ, VELOCITY, Observation
from ordet.measurements.residuals import compare
from ordet.measurements.track import Track
from ordet.model.errors import OrDetError
from ordet.running.job import Job
from ordet.tools.slips.mend import Changes, Guess, Mend
from ordet.tools.slips.quality import quality_of
from ordet.tools.slips.trial import Rows, sketch
from ordet.tools.slips.typing_errors import SWAPPED, Meant, numbers_meant, times_meant
from ordet.twobody.vectors import Array, dot, rotate_back

_ANGLES = ("ra_deg", "dec_deg", "az_deg", "el_deg", "el_apparent_deg")
_SITE = {"lat_deg": "lat_rad", "lon_deg": "lon_rad"}
_TYPED = ("t_s", "lst_deg", *_ANGLES, "range_km", "range_rate_km_s", *SEZ, *POSITION, *VELOCITY)
# A smaller residual is mended too often by luck, since a row has dozens of spellings.
_GROSS_SIGMAS = 100.0
_STRAY_SIGMAS = 10.0  # for a row that is suspect by its time as well
# Swaps come in every size, so one lands within x of a stray residual M about x/M of the time.
_SWAP_ODDS = 150.0
_LANDS_SIGMAS = 4.5
_MOST_SPELLINGS = 2
_MOST_ROWS = 3  # that are looked into
_MOST_TYPED_WRONG = 20  # More outliers than this come from an instrument, and not from typing.
_BESIDE_SHARE = 0.6  # of the other rows' span: how far outside it the row may belong
_FEW_ROWS = 8  # with fewer, half of them are no check on an orbit


def _set(name: str, value: Any, _row: Observation) -> Changes:
    return {name: value}


def _spellings(row: Observation, others: Track) -> Iterator[tuple[str, Meant]]:
    for name, value in row.values().items():
        if name in _TYPED:
            yield from ((name, one) for one in numbers_meant(name, value))
        elif name in _SITE:  # it was meant to be the other rows' own
            known = np.degrees(getattr(others, _SITE[name]))
            meant = numbers_meant(name, value)
            yield from ((name, one) for one in meant if np.isclose(known, one.value).any())
    if row.time and (epoch := others.frame.epoch):
        seen = {epoch.plus(float(others.t_s[index[0]])).mjd for index in others.passes}
        days = {day + step for day in seen for step in (-1, 0, 1)}
        yield from (("time", one) for one in times_meant(row.time, days))


def _seconds(row: Observation, track: Track) -> float:
    """Return the row's time on the track's clock."""
    if track.frame.epoch_t_s is not None:
        return (row.t_s or 0.0) - track.frame.epoch_t_s
    return row.time.since(track.frame.epoch) if row.time and track.frame.epoch else 0.0


def _is_near(row: Observation, track: Track) -> bool:
    """Say whether an orbit from these rows says anything of that one."""
    beside_s = min(_BESIDE_SHARE * track.span_s, track.regime.tempo.longest_gap_s)
    return bool(track.t_s[0] - beside_s <= _seconds(row, track) <= track.t_s[-1] + beside_s)


@np.errstate(all="ignore")
def _sigmas_off(versions: list[Observation], rows: Rows, found: Fit, job: Job) -> Array:
    """Return how far each is from the orbit, allowing for the orbit's own error."""
    observations = replace(rows.observations, rows=tuple(versions), numbers=())
    track = replace(rows, observations=observations).track()
    # The fit has judged each site's accuracy, and found its biases.
    same_site = np.isclose(track.lat_rad[:, None], found.track.lat_rad)
    noise = found.track.noise[same_site.argmax(axis=1)]
    bias = noise.bias * same_site.any(axis=1, keepdims=True) * (track.noise.bias_sigma > 0)
    track = track.with_noise(sigma=np.fmax(track.noise.sigma, noise.sigma), bias=bias)
    t_s = np.array([_seconds(versions[number - 1], found.track) for number in track.row])
    states, transition = found.propagator.trajectory(t_s, job.tick)
    misfit = compare(track, states, error_km=np.array(found.propagator.error_km))
    design = np.nan_to_num(misfit.partials @ transition)
    of_orbit = design @ found.covariance @ np.swapaxes(design, 1, 2)
    variances, axes = np.linalg.eigh(np.nan_to_num(of_orbit))
    chi2 = np.sum(rotate_back(axes, misfit.normalised) ** 2 / (np.abs(variances) + 1), axis=1)
    return np.sqrt(np.nan_to_num(chi2, nan=np.inf))[np.argsort(track.row)]


def _guesses_for(number: int, typed: Observation, rows: Rows, found: Fit, job: Job) -> list[Guess]:
    """Return the spellings of a row that land on the orbit (steps 2 and 3)."""
    others = found.track.take(found.kept.all(axis=1))
    versions: dict[Observation, tuple[str, Meant]] = {}
    for name, meant in _spellings(typed, others):
        with suppress(OrDetError):  # out of range
            if _is_near(version := replace(typed, **_set(name, meant.value, typed)), others):
                versions.setdefault(version, (name, meant))
    sigmas = _sigmas_off(list(versions), rows, found, job) if versions else np.empty(0)
    residual = _sigmas_off([typed], rows, found, job)[0] if _is_near(typed, others) else np.inf

    def is_telling(meant: Meant, off: float) -> bool:
        is_luck = meant.fault == SWAPPED and residual < _SWAP_ODDS * max(off, 1.0)
        return off < _LANDS_SIGMAS and not is_luck

    guesses = [
        Guess(
            f"{name} in row {number} is {meant.words}, not {meant.typed}: {meant.fault}",
            f"Put {meant.words} in Row {number}",
            Mend(partial(_set, name, meant.value), row=number, spelling=meant.words),
            rarity=float(off**2),
        )
        for (name, meant), off in zip(versions.values(), sigmas, strict=True)
        if is_telling(meant, off)
    ]
    return sorted(guesses, key=lambda guess: guess.rarity)[:_MOST_SPELLINGS]


def _looked_into(numbers: list[int], rows: Rows, found: Fit, job: Job) -> list[Guess]:
    typed = dict(rows.observations.numbered())
    return [
        one for k in numbers[:_MOST_ROWS] for one in _guesses_for(k, typed[k], rows, found, job)
    ]


def among_rejected(comparison: Comparison, job: Job) -> list[Guess]:
    """Look into the rows that the fit has left out already."""
    if (found := comparison.fit) is None or len(found.rejected_rows) > _MOST_TYPED_WRONG:
        return []
    chi2 = np.nan_to_num(dot(found.normalised, found.normalised), nan=np.inf)
    gross = np.flatnonzero(~found.kept.all(axis=1) & (chi2 > _GROSS_SIGMAS**2))
    numbers = found.track.row[gross[np.argsort(-chi2[gross])]].tolist()
    return _looked_into(numbers, Rows.of(comparison), found, job) if numbers else []


def _strays(track: Track) -> list[int]:
    """Return the few rows that stand alone in time or are out of order, as with a wrong date."""
    alone = {int(track.row[index[0]]) for index in track.passes if len(index) == 1}
    if len(alone) > min(_MOST_ROWS, len(track.passes) - 1):
        alone = set()
    unordered = set()
    for site in np.unique(track.site_number):
        own = np.flatnonzero(track.site_number == site)
        own = own[np.argsort(track.row[own])]
        t_s = np.concatenate([[-np.inf], track.t_s[own], [np.inf]])
        before, now, after = t_s[:-2], t_s[1:-1], t_s[2:]
        is_out = (before <= after) & ((now < before) | (now > after))
        unordered |= set(track.row[own[is_out]].tolist())
    return sorted(unordered if 0 < len(unordered) <= _MOST_ROWS else alone)


def _against_part(rows: Rows, strays: list[int], part: list[int], job: Job) -> list[Guess]:
    try:
        found, stated = sketch(rows.only(part), job)
    except OrDetError:
        return []
    if found is None or not quality_of(found, stated).is_sound:
        return []
    held = set(found.track.row[found.kept.all(axis=1)].tolist())
    rest = {k: row for k, row in rows.observations.numbered() if k not in held}
    near = {k: row for k, row in rest.items() if _is_near(row, found.track)}
    sigmas = _sigmas_off(list(near.values()), rows, found, job) if near else np.empty(0)
    least = _STRAY_SIGMAS if strays else _GROSS_SIGMAS
    far_off = [k for k, off in zip(near, sigmas, strict=True) if off > least]
    beyond = [k for k in rest if k not in near and (k in strays or len(rest) == 1)]
    suspects = far_off + beyond
    return _looked_into(suspects, rows, found, job) if len(suspects) <= _MOST_ROWS else []


def among_strays(rows: Rows, track: Track, job: Job) -> list[Guess]:
    strays = _strays(track)
    others = [number for number in track.numbers if number not in strays]
    return _against_part(rows, strays, others, job) if strays else []


def spoiling_the_fit(rows: Rows, sample: list[int], job: Job) -> list[Guess]:
    """Look for a row that has dragged the fit along. One of these parts is free of it."""
    parts = [sample[::2], sample[1::2]]
    if len(sample) < _FEW_ROWS:
        parts = [[number for number in sample if number != out] for out in sample]
    return next(filter(None, job.map(partial(_against_part, rows, []), parts)), [])
