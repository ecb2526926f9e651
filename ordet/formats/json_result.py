"""The JSON of the command line. Its keys are a promise to scripts."""

import json
import math
from dataclasses import asdict
from typing import Any

from ordet.model.errors import OrDetError
from ordet.model.observations import Observation, Observations
from ordet.model.solution import Comparison, Orbit, Solution
from ordet.tools.passes import Pass


def observation_fields(row: Observation) -> dict[str, Any]:
    named = {name: text for name in ("object", "station", "frame") if (text := getattr(row, name))}
    return ({"time": row.time.iso(9)} if row.time else {}) | row.values() | named


def _orbit(orbit: Orbit) -> dict[str, Any]:
    return {"r_km": orbit.r_km, "v_km_s": orbit.v_km_s, "elements": vars(orbit.elements)}


def _solution(solution: Solution) -> dict[str, Any]:
    optional = {
        "after": solution.after and _orbit(solution.after),
        "rms_arcsec": solution.rms_arcsec,
        "covariance": None if solution.covariance is None else solution.covariance.tolist(),
        "rejected_rows": solution.rejected_rows,
        "label": solution.label or None,
        "positions_from": solution.source or None,
    }
    return {
        "method": solution.method,
        "epoch": solution.epoch,
        **_orbit(solution),
        "warnings": [asdict(one) for one in solution.warnings],
        **{key: value for key, value in optional.items() if value is not None},
        "uncertainty": {
            name: {"sigma": one.sigma, "low": one.low, "high": one.high}
            for name, one in solution.uncertainty.items()
        },
        "rows": solution.rows,
        "orbit": solution.orbit,
        "reason": solution.reason,
    }


def result(
    observations: Observations | None,
    comparison: Comparison | None = None,
    error: OrDetError | None = None,
) -> dict[str, Any]:
    warnings = comparison.warnings if comparison else observations.warnings if observations else ()
    document = {
        "observations": [
            observation_fields(row) | ({} if row.used else {"used": False})
            for row in (observations.rows if observations else ())
        ],
        "solutions": [_solution(one) for one in (comparison.solutions if comparison else ())],
        "warnings": [asdict(one) for one in warnings],
        "failures": [asdict(one) for one in (comparison.failures if comparison else ())],
        "error": error and {"code": error.code, "message": error.message},
    }
    return document | (
        {"verdict": comparison.verdict, "assumptions": comparison.assumptions} if comparison else {}
    )


def pass_fields(one: Pass) -> dict[str, Any]:
    times = {
        name: time and time.iso(1)
        for name, time in (("rise", one.rise), ("culmination", one.culmination), ("set", one.set))
    }
    return times | {
        "max_el_deg": one.max_el_deg,
        "sunlit": one.sunlit,
        "dark_sky": one.dark_sky,
        "sigma_time_s": one.sigma_time_s,
    }


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_line(document: dict[str, Any]) -> str:
    """With null for what is not finite. Observations always are, and there may be very many."""
    return json.dumps(
        {
            key: value if key == "observations" else _finite(value)
            for key, value in document.items()
        },
        allow_nan=False,
    )
