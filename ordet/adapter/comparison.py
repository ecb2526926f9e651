"""Put ranked orbits and their diagnosis together as a `Comparison`."""

import numpy as np

from ordet.adapter.assess import Entry
from ordet.adapter.diagnose import own_warnings, reason, shared_warnings
from ordet.adapter.prepare import Prepared
from ordet.adapter.ranking import Ranked, rank
from ordet.adapter.verdict import verdict
from ordet.model.elements import elements_of, vector
from ordet.model.errors import BadInputError, Failure, Notice
from ordet.model.observations import Observations
from ordet.model.settings import Settings
from ordet.model.solution import After, Comparison, Solution
from ordet.model.track import Track
from ordet.twobody.anomaly import work_kepler
from ordet.twobody.elements import Conic, conic_of
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array


def _afters(
    states: Array, conics: list[Conic], track: Track, seconds: float | None
) -> list[After | None]:
    if seconds is None:
        return [None] * len(states)
    later = carry(states, seconds, track.mu)
    if not np.isfinite(later).all():
        raise BadInputError(
            "The orbit cannot be followed for so long. Shorten the time of flight.", "after_s"
        )
    return [
        After(
            r_km=vector(state[:3]),
            v_km_s=vector(state[3:]),
            elements=elements,
            seconds=seconds,
            working=work_kepler(conic, seconds, track.mu),
        )
        for state, elements, conic in zip(
            later, elements_of(later, track.frame.body), conics, strict=True
        )
    ]


def _rms_arcsec(one: Ranked) -> float | None:
    squares = (one.entry.residuals.along_arcsec**2 + one.entry.residuals.across_arcsec**2)[one.kept]
    return float(np.sqrt(np.nanmean(squares))) if np.isfinite(squares).any() else None


def _solutions(ranked: list[Ranked], track: Track, after_s: float | None) -> tuple[Solution, ...]:
    states = np.array([one.entry.state for one in ranked]).reshape(-1, 6)
    conics = [
        Conic(*parts)
        for parts in zip(*conic_of(states[:, :3], states[:, 3:], track.mu), strict=True)
    ]
    return tuple(
        Solution(
            r_km=vector(one.entry.state[:3]),
            v_km_s=vector(one.entry.state[3:]),
            elements=one.entry.elements,
            method=one.entry.method.name,
            epoch=track.frame.epoch.iso() if track.frame.epoch else None,
            label=one.entry.candidate.label,
            source=one.entry.candidate.source,
            rows=one.entry.candidate.basis.numbers,
            warnings=own_warnings(one, track),
            covariance=one.entry.covariance,
            rms_arcsec=_rms_arcsec(one),
            rejected_rows=one.entry.candidate.rejected_rows,
            after=after,
            approximate=one.entry.approximate,
            nonlinear=one.entry.nonlinear,
            sampled=one.entry.sampled,
            reason=reason(one, ranked[0], track),
            orbit=one.orbit,
            body=track.frame.body,
            conic=conic,
            residuals=one.entry.residuals,
            working=one.entry.candidate.working,
        )
        for one, conic, after in zip(
            ranked, conics, _afters(states, conics, track, after_s), strict=True
        )
    )


def compare_all(
    observations: Observations,
    settings: Settings,
    prepared: Prepared,
    entries: list[Entry],
    failures: list[Failure],
    notices: list[Notice],
    *,
    tried: bool,
    pending: tuple[str, ...],
) -> Comparison:
    track = prepared.track
    ranked = rank(entries, track)
    solutions = _solutions(ranked, track, settings.after_s)
    warnings = prepared.warnings + shared_warnings(ranked, track, notices, tried or bool(pending))
    dynamics = [
        f"The fit uses {one.working['dynamics']}." for one in solutions if "dynamics" in one.working
    ]
    return Comparison(
        solutions=solutions,
        warnings=tuple(warnings),
        failures=tuple(failures),
        assumptions=(*prepared.assumptions, *dynamics[:1]),
        verdict=verdict(solutions, ranked[0].entry if ranked else None, track, warnings, failures),
        observations=observations,
        settings=settings,
        track=track,
        forces=prepared.forces,
        pending=pending,
    )
