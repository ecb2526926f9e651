"""The JSON of the command line. Its keys are a promise to scripts."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ordet.adapter.solution import Comparison, Orbit, Solution
from ordet.earth.constants import AU_KM
from ordet.measurements.observations import Observation, Observations
from ordet.model.errors import Failure, Notice
from ordet.model.phrase import IN_AU, IN_KM, said
from ordet.tools.slips.mend import LikelySlip

if TYPE_CHECKING:  # a plain solve starts sooner without them
    from ordet.tools.compare.scores import Scores
    from ordet.tools.predict.passes import Pass
    from ordet.tools.predict.places import Prediction

_TABLES = ("residuals", "noise", "biases")
_LONG = ("observations", "residuals")


def observation_fields(row: Observation) -> dict[str, Any]:
    named = {name: text for name in ("object", "station", "frame") if (text := getattr(row, name))}
    return ({"time": row.time.iso(9)} if row.time else {}) | row.values() | named


def _observation(row: Observation) -> dict[str, Any]:
    fields = observation_fields(row)
    if row.state_covariance:
        fields["state_covariance"] = row.state_covariance
    return fields if row.used else fields | {"used": False}


def _notice(notice: Notice | Failure) -> dict[str, Any]:
    fields = {"code": notice.code, "message": notice.message}
    return fields | {"slip": notice.slip} if isinstance(notice, LikelySlip) else fields


def _failure(failure: Failure) -> dict[str, Any]:
    fields = {"method": failure.method} | _notice(failure)
    return fields | {"traceback": failure.traceback} if failure.traceback else fields


def _elements(orbit: Orbit, solution: Solution) -> dict[str, Any]:
    elements = orbit.elements
    fields = {name: value for name, value in vars(elements).items() if name != "moid_km"}
    if not solution.regime.is_measured_in_au:
        return fields
    lengths_km = {"a_au": elements.a_km, "q_au": elements.periapsis_km, "moid_au": elements.moid_km}
    passage = orbit.periapsis_time
    in_au = {name: km and km / AU_KM for name, km in lengths_km.items()}
    return fields | in_au | {"perihelion_time": passage and passage.iso(0)}


def _orbit(orbit: Orbit, solution: Solution) -> dict[str, Any]:
    return {"r_km": orbit.r_km, "v_km_s": orbit.v_km_s, "elements": _elements(orbit, solution)}


def _solution(solution: Solution) -> dict[str, Any]:
    optional = {
        "after": solution.after and _orbit(solution.after, solution),
        "rms_arcsec": solution.rms_arcsec,
        "covariance": None if solution.covariance is None else solution.covariance.tolist(),
        "rejected_rows": solution.rejected_rows,
        "label": solution.label or None,
        "positions_from": solution.source or None,
    }
    return {
        "method": solution.method,
        "epoch": solution.epoch,
        **_orbit(solution, solution),
        "warnings": [_notice(one) for one in solution.warnings],
        **{key: value for key, value in optional.items() if value is not None},
        "uncertainty": {
            name: {"sigma": one.sigma, "low": one.low, "high": one.high}
            for name, one in solution.uncertainty.items()
        },
        "rows": solution.rows,
        "orbit": solution.orbit,
        "reason": solution.reason,
    }


def _likeliest(solution: Solution) -> dict[str, Any]:
    warnings = [_notice(one) for one in solution.warnings]
    named = {"method": solution.method, "epoch": solution.epoch}
    return named | _orbit(solution, solution) | {"range": solution.range, "warnings": warnings}


def result(
    observations: Observations | None,
    comparison: Comparison | None = None,
    error: Notice | None = None,
) -> dict[str, Any]:
    rows = observations.rows if observations else ()
    warned = comparison or observations
    document = {
        "observations": [_observation(row) for row in rows],
        "solutions": [_solution(one) for one in (comparison.solutions if comparison else ())],
        "warnings": [_notice(one) for one in (warned.warnings if warned else ())],
        "failures": [_failure(one) for one in (comparison.failures if comparison else ())],
        "error": error and _notice(error),
    }
    if not comparison:
        return document
    if comparison.likeliest:
        document["likeliest"] = _likeliest(comparison.likeliest)
    if comparison.impact:
        document["impact"] = comparison.impact.record()
    verdict = said(comparison.verdict, IN_AU if comparison.track.regime.on_ecliptic else IN_KM)
    tables = {name: [one._asdict() for one in getattr(comparison, name)] for name in _TABLES}
    return document | {"verdict": verdict, "assumptions": comparison.assumptions} | tables


def _pass(one: Pass) -> dict[str, Any]:
    return {
        "rise": one.rise and one.rise.iso(1),
        "culmination": one.culmination and one.culmination.iso(1),
        "set": one.set and one.set.iso(1),
        "max_el_deg": one.max_el_deg,
        "sunlit": one.sunlit,
        "dark_sky": one.dark_sky,
        "visible": one.visible
        and {"from": one.visible.first.iso(1), "to": one.visible.last.iso(1)},
        "sigma_time_s": one.sigma_time_s,
    }


def _notices(warnings: Sequence[Notice], error: Notice | None) -> dict[str, Any]:
    return {"warnings": [_notice(one) for one in warnings], "error": error and _notice(error)}


def passes_result(
    found: list[Pass], warnings: Sequence[Notice], error: Notice | None = None
) -> dict[str, Any]:
    return {
        "passes": [_pass(one) for one in found if one.rise],
        "under_way": next((_pass(one) for one in found if not one.rise), None),
        **_notices(warnings, error),
    }


def predict_result(
    found: Sequence[Prediction], warnings: Sequence[Notice], error: Notice | None = None
) -> dict[str, Any]:
    return {"predictions": [one.record() for one in found], **_notices(warnings, error)}


def compare_result(
    scores: Scores | None, warnings: Sequence[Notice], error: Notice | None = None
) -> dict[str, Any]:
    return {
        "reference": scores and scores.reference,
        "rows": [one.record() for one in scores.rows] if scores else [],
        "sentence": scores and scores.sentence,
        **_notices(warnings, error),
    }


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_line(document: dict[str, Any]) -> str:
    """Write null for what is not finite. The long tables seldom have any, and are left alone."""
    others = {key: _finite(value) for key, value in document.items() if key not in _LONG}
    try:
        return json.dumps(document | others, allow_nan=False)
    except ValueError:
        return json.dumps(_finite(document))
