"""An orbit, written for other programs: CSV, CCSDS OPM and OEM, and TLE."""

import datetime as dt
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ordet.earth.time import Instant
from ordet.formats.ccsds.messages import safe
from ordet.formats.ccsds.odm import STATE_KEYS
from ordet.formats.tables.csv_writer import records_csv
from ordet.model.errors import BadInputError, OrDetError
from ordet.model.observations import POSITION, VELOCITY
from ordet.model.solution import Comparison, Solution
from ordet.tools.prediction import dated, predict
from ordet.tools.tle_fit import fit_tle, object_name

_ELEMENTS = (
    "a_km",
    "p_km",
    "e",
    "i_deg",
    "raan_deg",
    "argp_deg",
    "nu_deg",
    "arg_latitude_deg",
    "lon_periapsis_deg",
    "true_longitude_deg",
)
_MOST_STATES = 20_000
_IN_ASCII = str.maketrans(
    {"°": " deg", "′": " arcmin", "″": " arcsec", "“": '"', "”": '"', "Ω": "the node", "±": "+/-"}
)


class Exported(NamedTuple):
    text: str
    remark: str = ""  # for the user, not for the file


def _csv(comparison: Comparison, solution: Solution) -> Exported:
    frame = comparison.track.frame
    when = (
        {"time": solution.epoch}
        if solution.epoch
        else {}
        if frame.epoch_t_s is None
        else {"t_s": frame.epoch_t_s}
    )
    record = {
        **when,
        **dict(zip(POSITION + VELOCITY, solution.state.tolist(), strict=True)),
        **{name: getattr(solution.elements, name) for name in _ELEMENTS},
        "frame": "j2000" if frame.model == "precise" else "teme" if frame.epoch else "",
        "object": object_name(comparison),
        "method": solution.method,
        "warnings": " ".join(
            dict.fromkeys(one.code for one in (*comparison.warnings, *solution.warnings))
        ),
    }
    return Exported(records_csv([record]))


def _stamp(time: Instant) -> str:
    return time.iso().removesuffix("Z")


def _header(kind: str, comparison: Comparison, solution: Solution) -> tuple[list[str], list[str]]:
    """The lines that begin a message, and its metadata."""
    frame = comparison.track.frame
    name = safe(object_name(comparison)) or "UNKNOWN"
    if frame.body.name == "other":
        raise BadInputError(f"An {kind} must name its centre. Give the body's name (--body).")
    comments = [
        f"Orbit by {solution.method}.",
        *(f"{one.code}: {one.message}" for one in (*comparison.warnings, *solution.warnings)),
    ]
    head = [
        f"CCSDS_{kind}_VERS = 2.0",
        *(f"COMMENT {safe(text.translate(_IN_ASCII))}" for text in comments),
    ]
    head += [
        f"CREATION_DATE = {dt.datetime.now(dt.UTC):%Y-%m-%dT%H:%M:%S}",
        "ORIGINATOR = ORDET",
        "",
    ]
    axes = "TEME" if frame.model != "precise" else "GCRF" if frame.body.name == "earth" else "ICRF"
    return head, [
        f"OBJECT_NAME = {name}",
        f"OBJECT_ID = {name}",
        f"CENTER_NAME = {frame.body.name.upper()}",
        f"REF_FRAME = {axes}",
        "TIME_SYSTEM = UTC",
    ]


def _opm(comparison: Comparison, solution: Solution) -> Exported:
    epoch = dated(comparison, "An OPM")
    head, meta = _header("OPM", comparison, solution)
    lines = [*head, *meta, "", f"EPOCH = {_stamp(epoch)}"]
    lines += [
        f"{key} = {value:.15e} [{'km/s' if 'DOT' in key else 'km'}]"
        for key, value in zip(STATE_KEYS, solution.state, strict=True)
    ]
    if solution.covariance is not None:
        lines += [
            "",
            *(
                f"C{STATE_KEYS[i]}_{STATE_KEYS[j]} = {solution.covariance[i, j]:.15e}"
                for i in range(6)
                for j in range(i + 1)
            ),
        ]
    return Exported("\n".join([*lines, ""]))


def _oem(comparison: Comparison, solution: Solution) -> Exported:
    """From the first row to a revolution, or a day at the most, after the last."""
    epoch = dated(comparison, "An OEM")
    head, meta = _header("OEM", comparison, solution)
    track = comparison.track
    first_s = track.t_s[0]
    last_s = track.t_s[-1] + min(solution.elements.period_s or np.inf, 86400.0)
    step_s = 60.0 * np.ceil((last_s - first_s) / 60.0 / _MOST_STATES)
    t_s = step_s * np.arange(np.floor(first_s / step_s), np.ceil(last_s / step_s) + 1)
    states, _ = predict(comparison, solution, t_s)
    if not np.isfinite(states).all():
        raise OrDetError(
            "not-converged", "The orbit cannot be followed over the span of the ephemeris."
        )
    times = [_stamp(epoch.plus(float(t))) for t in t_s]
    meta += [
        f"START_TIME = {times[0]}",
        f"STOP_TIME = {times[-1]}",
        "INTERPOLATION = HERMITE",
        "INTERPOLATION_DEGREE = 5",
    ]
    rows = [
        " ".join([time, *(f"{x:.6f}" for x in state[:3]), *(f"{v:.9f}" for v in state[3:])])
        for time, state in zip(times, states, strict=True)
    ]
    return Exported("\n".join([*head, "META_START", *meta, "META_STOP", "", *rows, ""]))


def _tle(comparison: Comparison, solution: Solution) -> Exported:
    fitted = fit_tle(comparison, solution)
    return Exported(f"{fitted.tle.line1}\n{fitted.tle.line2}\n", fitted.quality)


EXPORTS: dict[str, Callable[[Comparison, Solution], Exported]] = {
    "csv": _csv,
    "opm": _opm,
    "oem": _oem,
    "tle": _tle,
}
