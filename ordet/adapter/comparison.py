"""Put ranked orbits and their diagnosis together as a `Comparison`."""

import math
from dataclasses import replace

import numpy as np

from ordet.adapter.describe.notes import notes_on
from ordet.adapter.describe.odds import cloud_warnings, kinds
from ordet.adapter.describe.verdict import cloud_verdict, no_orbit, verdict
from ordet.adapter.prepare.track import Prepared
from ordet.adapter.rank.assess import Entry
from ordet.adapter.rank.diagnose import (
    bug_warnings,
    misses_grossly,
    own_warnings,
    reason,
    shared_warnings,
)
from ordet.adapter.rank.encounters import encounter_warnings
from ordet.adapter.rank.likeliest import Likeliest
from ordet.adapter.rank.ranking import Ranked
from ordet.adapter.schedule.results import Results
from ordet.adapter.solution import After, Comparison, Solution
from ordet.measurements.track import Track
from ordet.methods.table import LIKELIEST
from ordet.model.elements import elements_of, vector
from ordet.model.errors import BadInputError
from ordet.propagation.kepler import Kepler
from ordet.twobody.anomaly import work_kepler
from ordet.twobody.elements import Conic, conic_of
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array

_TWINS = 1e-9  # a share of the state: the same orbit, but for rounding


def _afters(states: Array, conics: list[Conic], track: Track, seconds: float) -> list[After]:
    later = carry(states, seconds, track.mu)
    if not np.isfinite(later).all():
        message = "The orbit cannot be followed for so long. Shorten the time of flight."
        raise BadInputError(message, "after_s")
    epoch, on_calendar = track.frame.epoch, abs(seconds) <= track.regime.tempo.forecast_s
    return [
        After(
            r_km=vector(state[:3]),
            v_km_s=vector(state[3:]),
            elements=elements,
            propagator=Kepler.through(state, seconds, track.mu),
            time=epoch.plus(seconds) if epoch and on_calendar else None,
            seconds=seconds,
            working=work_kepler(conic, seconds, track.mu),
        )
        for state, elements, conic in zip(
            later, elements_of(later, track.regime), conics, strict=True
        )
    ]


def _rms_arcsec(one: Ranked) -> float | None:
    arcsec = one.entry.residuals.sky_arcsec[one.kept]
    return float(np.sqrt(np.nanmean(arcsec**2))) if np.isfinite(arcsec).any() else None


def _first_twin(entry: Entry, entries: list[Entry]) -> Entry:
    """The same orbit through the same measurements has the same spread, which is sampled once."""
    if entry.candidate.covariance is None:
        limit = _TWINS * math.hypot(*entry.state)
        for other in entries:
            exact = other.candidate.covariance is None
            same_rows = exact and other.candidate.basis is entry.candidate.basis
            if same_rows and math.dist(other.state, entry.state) < limit:
                return other
    return entry


def _solutions(
    ranked: list[Ranked], entries: list[Entry], prepared: Prepared
) -> tuple[Solution, ...]:
    track, after_s = prepared.track, prepared.settings.after_s
    states = np.array([one.entry.state for one in ranked])
    r_km, v_km_s = map(track.regime.on_reference_plane, (states[:, :3], states[:, 3:]))
    every_conic = conic_of(r_km, v_km_s, track.mu)
    conics = [Conic(*parts) for parts in zip(*every_conic, strict=True)]
    afters = [None] * len(ranked) if after_s is None else _afters(states, conics, track, after_s)
    solutions = []
    for one, conic, after in zip(ranked, conics, afters, strict=True):
        entry, candidate = one.entry, one.entry.candidate
        forecast = _first_twin(entry, entries).forecast
        fits_nothing = one.poor_fit and misses_grossly(ranked[0])
        solution = Solution(
            r_km=vector(entry.state[:3]),
            v_km_s=vector(entry.state[3:]),
            elements=entry.elements,
            propagator=forecast.propagator,
            time=track.frame.epoch,
            method=entry.method.name,
            epoch=track.frame.epoch.iso() if track.frame.epoch else None,
            label=candidate.label,
            source=candidate.source,
            rows=candidate.basis.numbers,
            warnings=own_warnings(one, track, fits_nothing),
            remark=candidate.remark,
            covariance=entry.state_uncertainty.covariance,
            state_uncertainty=forecast,
            rms_arcsec=_rms_arcsec(one),
            rejected_rows=candidate.rejected_rows,
            after=after,
            approximate=entry.approximate,
            assumes_circle=candidate.assumes_circle,
            accuracy_assumed=bool(prepared.assumed_accuracy),
            nonlinear=entry.nonlinear,
            fits_nothing=fits_nothing,
            reason=reason(one, ranked[0], track),
            orbit=one.orbit,
            regime=track.regime,
            conic=conic,
            row_states=entry.row_states,
            residuals=entry.residuals,
            working=candidate.working,
        )
        solutions.append(solution)
    return tuple(solutions)


def _of_cloud(likeliest: Likeliest, prepared: Prepared) -> Solution:
    ranked, cloud = likeliest.ranked, likeliest.made.cloud
    (solution,) = _solutions([ranked], [], prepared)
    samples = cloud.samples() - cloud.state
    return replace(
        solution,
        propagator=cloud.propagator,
        state_uncertainty=cloud,
        covariance=samples.T @ samples / len(samples),
        rows=prepared.track.take(ranked.kept).numbers,
        warnings=cloud_warnings(likeliest, prepared.track),
        reason="is the likeliest of all that fit",
        accuracy_assumed=False,
        working=kinds(likeliest, prepared.track.regime),
    )


def comparison_of(
    prepared: Prepared, results: Results, likeliest: Likeliest | None = None, waits: bool = False
) -> Comparison:
    """`waits` says that a cloud is still to come."""
    track, settings = prepared.track, prepared.settings
    entries, failures, pending = results.entries(), results.failures(), results.pending()
    ranked = results.ranked()
    enough_rows = results.tried_exact_method() or bool(pending)
    warnings = prepared.warnings + bug_warnings(failures)
    warnings += shared_warnings(ranked, track, results.notices(), enough_rows)

    solutions = _solutions(ranked, entries, prepared) if ranked else ()
    notes = notes_on(track, [one.entry for one in ranked])
    of_cloud = likeliest and _of_cloud(likeliest, prepared)
    if (orbit := of_cloud or next(iter(solutions), None)) and not (pending or waits):
        warnings += encounter_warnings(orbit, track.frame, track.t_s[0], track.t_s[-1])
    if likeliest and of_cloud:
        words = cloud_verdict(likeliest, [*warnings, *of_cloud.warnings], prepared)
    elif ranked:
        words = verdict(solutions, ranked[0].entry, prepared, warnings)
    else:
        words = no_orbit(warnings, failures)
    return Comparison(
        solutions=solutions,
        warnings=tuple(warnings),
        failures=tuple(failures),
        assumptions=(*prepared.assumptions, *notes),
        verdict=words,
        observations=prepared.observations,
        settings=settings,
        track=track,
        likeliest=orbit,
        pending=(*pending, LIKELIEST.name) if waits else pending,
        seconds=results.seconds(),
    )
