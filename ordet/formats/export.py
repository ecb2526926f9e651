"""An orbit, written for other programs: CSV, CCSDS OPM, OEM and OMM, TLE, MPCORB; its residuals."""

import datetime as dt
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ordet.adapter.records import residual_records
from ordet.adapter.solution import Comparison, Solution
from ordet.earth.constants import DAY_S, YEAR_S
from ordet.earth.time import Instant
from ordet.formats.ccsds.keywords import STATE_KEYS
from ordet.formats.ccsds.messages import safe
from ordet.formats.element_sets.omm_fields import fields_of
from ordet.formats.mpcorb import mpcorb_line
from ordet.formats.tables.csv_writer import records_csv
from ordet.measurements.observations import POSITION, VELOCITY
from ordet.model.errors import BadInputError, OrDetError, Remedy
from ordet.propagation.tle_lines import UNKNOWN_NUMBER
from ordet.tools.element_sets.identity import object_name
from ordet.tools.element_sets.tle_fit import fit_omm, fit_tle
from ordet.tools.predict.observing import dated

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
_STEP_S = 60.0  # of an ephemeris, or the multiple of it that keeps within `_MOST_STATES`
_IN_ASCII = str.maketrans(
    {"°": " deg", "′": " arcmin", "″": " arcsec", "“": '"', "”": '"', "Ω": "the node", "±": "+/-"}
)


class Exported(NamedTuple):
    text: str
    remark: str = ""  # for the user, not for the file


def _when(comparison: Comparison, solution: Solution) -> dict[str, object]:
    if solution.epoch:
        return {"time": solution.epoch}
    t_s = comparison.track.frame.epoch_t_s
    return {} if t_s is None else {"t_s": t_s}


def _csv_frame(comparison: Comparison) -> str:
    frame = comparison.track.frame
    if frame.model == "precise":
        return "j2000"
    return "teme" if frame.epoch else ""


def _csv(comparison: Comparison, solution: Solution) -> Exported:
    codes = dict.fromkeys(one.code for one in comparison.doubts_of(solution))
    record = {
        **_when(comparison, solution),
        **dict(zip(POSITION + VELOCITY, solution.state.tolist(), strict=True)),
        **{name: getattr(solution.elements, name) for name in _ELEMENTS},
        "frame": _csv_frame(comparison),
        "object": object_name(comparison),
        "method": solution.method,
        "warnings": " ".join(codes),
    }
    return Exported(records_csv([record]))


def _residuals(comparison: Comparison, solution: Solution) -> Exported:
    track, epoch = comparison.track, comparison.track.frame.epoch
    when: dict[int, dict[str, object]] = {
        row: {"time": epoch.plus(t_s).iso()}
        if epoch
        else {"t_s": t_s + (track.frame.epoch_t_s or 0)}
        for row, t_s in zip(track.numbers, track.t_s.tolist() * track.timed, strict=False)
    }
    records = []
    for one in residual_records(solution.residuals, solution.kept):
        fields = {"row": one.row} | when.get(one.row, {}) | one._asdict()
        del fields["components"]
        components = {f"component_{k}": part for k, part in enumerate(one.components, 1)}
        records.append(fields | components)
    return Exported(records_csv(records))


def _stamp(time: Instant) -> str:
    return time.iso().removesuffix("Z")


def _opening(kind: str, comparison: Comparison, solution: Solution) -> list[str]:
    """Return the lines that begin a CCSDS message, with the orbit's warnings as comments."""
    comments = [f"Orbit by {solution.method}."]
    comments += [f"{one.code}: {one.message}" for one in comparison.doubts_of(solution)]
    return [
        f"CCSDS_{kind}_VERS = 2.0",
        *(f"COMMENT {safe(text.translate(_IN_ASCII))}" for text in comments),
        f"CREATION_DATE = {dt.datetime.now(dt.UTC):%Y-%m-%dT%H:%M:%S}",
        "ORIGINATOR = ORDET",
        "",
    ]


def _metadata(kind: str, comparison: Comparison) -> list[str]:
    frame = comparison.track.frame
    if not frame.regime.is_named:
        message = f"An {kind} must name its centre. Give the body's name."
        raise BadInputError(message, remedy=Remedy.by("body"))
    name = safe(object_name(comparison)) or "UNKNOWN"
    celestial = "GCRF" if frame.regime.is_earth else "ICRF"
    return [
        f"OBJECT_NAME = {name}",
        f"OBJECT_ID = {name}",
        f"CENTER_NAME = {frame.regime.name.upper()}",
        f"REF_FRAME = {celestial if frame.model == 'precise' else 'TEME'}",
        "TIME_SYSTEM = UTC",
    ]


def _opm(comparison: Comparison, solution: Solution) -> Exported:
    epoch = dated(comparison, "An OPM")
    head, meta = _opening("OPM", comparison, solution), _metadata("OPM", comparison)
    lines = [*head, *meta, "", f"EPOCH = {_stamp(epoch)}"]
    for key, value in zip(STATE_KEYS, solution.state, strict=True):
        unit = "km/s" if "DOT" in key else "km"
        lines.append(f"{key} = {value:.15e} [{unit}]")
    if solution.covariance is not None and not solution.fits_nothing:
        lines.append("")
        for i, j in zip(*np.tril_indices(len(STATE_KEYS)), strict=True):  # row by row
            lines.append(f"C{STATE_KEYS[i]}_{STATE_KEYS[j]} = {solution.covariance[i, j]:.15e}")
    return Exported("\n".join([*lines, ""]))


def _oem(comparison: Comparison, solution: Solution) -> Exported:
    """Cover the time from the first row to a revolution, or a day at the most, after the last.

    About the Sun it has a state a day, for up to a year after.
    """
    epoch = dated(comparison, "An OEM")
    head, meta = _opening("OEM", comparison, solution), _metadata("OEM", comparison)
    track = comparison.track
    first_s = track.t_s[0]
    step_s, ahead_s = (DAY_S, YEAR_S) if track.regime.on_ecliptic else (_STEP_S, DAY_S)
    last_s = track.t_s[-1] + min(solution.elements.period_s or np.inf, ahead_s)
    step_s *= np.ceil((last_s - first_s) / step_s / _MOST_STATES)
    t_s = step_s * np.arange(np.floor(first_s / step_s), np.ceil(last_s / step_s) + 1)
    states = solution.propagator.states(t_s)
    if not np.isfinite(states).all():
        message = "The orbit cannot be followed over the span of the ephemeris."
        raise OrDetError("not-converged", message)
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


def _omm(comparison: Comparison, solution: Solution) -> Exported:
    omm, quality = fit_omm(comparison, solution)
    fields = fields_of(omm)
    fields["NORAD_CAT_ID"] = fields["NORAD_CAT_ID"] or str(UNKNOWN_NUMBER)
    lines = [f"{key} = {safe(text) or 'UNKNOWN'}" for key, text in fields.items()]
    opening = _opening("OMM", comparison, solution)
    return Exported("\n".join([*opening, *lines, ""]), quality)


def _mpcorb(comparison: Comparison, solution: Solution) -> Exported:
    line, remark = mpcorb_line(comparison, solution)
    return Exported(f"{line}\n", remark)


FOR_PREDICTING = ("tle", "omm", "mpcorb")  # so they take the likeliest orbit, not the first one
EXPORTS: dict[str, Callable[[Comparison, Solution], Exported]] = {
    "csv": _csv,
    "opm": _opm,
    "oem": _oem,
    "tle": _tle,
    "omm": _omm,
    "mpcorb": _mpcorb,
    "residuals": _residuals,
}
