"""An orbit as a CCSDS message (502.0-B-3): OPM, OEM or OMM."""

import datetime as dt
import math
from dataclasses import replace

import numpy as np

from ordet.adapter.solution import Comparison, Solution
from ordet.earth.constants import DAY_S, YEAR_S
from ordet.earth.time import Instant
from ordet.formats.ccsds.keywords import COVARIANCE_KEYS, STATE_KEYS
from ordet.formats.ccsds.messages import safe
from ordet.formats.element_sets.omm_fields import fields_of
from ordet.formats.exports.choices import OUT_FRAMES, Choices, Exported, OnAxes, seconds_to
from ordet.formats.own_export import own_constants
from ordet.measurements.track import thinned
from ordet.model.covariance import triangle_of
from ordet.model.errors import ArgumentError, BadInputError, Remedy
from ordet.propagation.kepler import Kepler
from ordet.propagation.tle_lines import UNKNOWN_NUMBER
from ordet.tools.element_sets.identity import object_name
from ordet.tools.element_sets.tle_fit import fit_omm
from ordet.tools.predict.observing import dated
from ordet.twobody.vectors import Array

_MOST_DIGITS = 16  # The standard allows no more in a number.
_USUAL_STATES = 20_000  # The usual step is lengthened to keep within so many.
_MOST_STATES = 400_000  # OrDet can still read so many.
_MOST_COVARIANCES = 100
_STEP_S = 60.0
_SHORTEST_STEP_S = 1e-3
_IN_ASCII = str.maketrans(
    {"°": " deg", "′": " arcmin", "″": " arcsec", "“": '"', "”": '"', "Ω": "the node", "±": "+/-"}
)


def _number(value: float) -> str:
    """Write a number in the fewest digits that hold it, up to the most that the standard allows."""
    text = repr(float(value))
    if "e" not in text and sum(map(str.isdigit, text)) <= _MOST_DIGITS:
        return text
    return np.format_float_scientific(value, precision=_MOST_DIGITS - 1, trim="0")


def _stamp(time: Instant) -> str:
    return time.iso().removesuffix("Z")


def _opening(kind: str, comparison: Comparison, solution: Solution, **settings: str) -> list[str]:
    """Return the lines that begin a message. What no keyword can say stands in comments."""
    comments = [f"Orbit by {solution.method}."]
    comments += [f"{one.code}: {one.message}" for one in comparison.doubts_of(solution)]
    implied = {**own_constants(comparison.track.regime), **settings}
    comments += [f"Setting {name} = {value}" for name, value in implied.items()]
    return [
        f"CCSDS_{kind}_VERS = 2.0",
        *(f"COMMENT {safe(text.translate(_IN_ASCII))}" for text in comments),
        f"CREATION_DATE = {dt.datetime.now(dt.UTC):%Y-%m-%dT%H:%M:%S}",
        "ORIGINATOR = ORDET",
        "",
    ]


def _metadata(kind: str, orbit: OnAxes) -> list[str]:
    regime = orbit.comparison.track.regime
    if not regime.is_named:
        message = f"An {kind} must name its centre. Give the body's name."
        raise BadInputError(message, remedy=Remedy.by("body"))
    name = safe(object_name(orbit.comparison)) or "UNKNOWN"
    is_icrf = orbit.frame == "j2000" and not regime.is_earth
    return [
        f"OBJECT_NAME = {name}",
        f"OBJECT_ID = {name}",
        f"CENTER_NAME = {regime.name.upper()}",
        f"REF_FRAME = {'ICRF' if is_icrf else OUT_FRAMES[orbit.frame]}",
        "TIME_SYSTEM = UTC",
    ]


def _covariance_lines(orbit: OnAxes, t_s: Array) -> list[str]:
    lines = []
    for covariance in orbit.covariances(t_s):
        named = zip(COVARIANCE_KEYS, triangle_of(covariance), strict=True)
        lines += ["", *(f"{key} = {value:.15e}" for key, value in named)]
    return lines


def opm(comparison: Comparison, solution: Solution, choices: Choices) -> Exported:
    epoch, orbit = dated(comparison, "An OPM"), OnAxes(comparison, solution, choices)
    lines = [*_opening("OPM", comparison, solution), *_metadata("OPM", orbit), ""]
    lines.append(f"EPOCH = {_stamp(choices.out_epoch or epoch)}")
    for key, value in zip(STATE_KEYS, orbit.states(orbit.epoch_s)[0], strict=True):
        lines.append(f"{key} = {value:.15e} [{'km/s' if 'DOT' in key else 'km'}]")
    return Exported("\n".join([*lines, *_covariance_lines(orbit, orbit.epoch_s), ""]))


def _times_s(comparison: Comparison, solution: Solution, choices: Choices) -> Array:
    """Return an ephemeris's times. A chosen end is kept exactly, and another is a whole step.

    By default it covers the rows and a revolution, or a day at the most, after them. About the
    Sun it has a state a day, for up to a year after.
    """
    track, first, last = comparison.track, choices.out_from, choices.out_to
    step_s, ahead_s = (DAY_S, YEAR_S) if track.regime.on_ecliptic else (_STEP_S, DAY_S)
    ahead_s = min(solution.elements.period_s or np.inf, ahead_s)
    first_s = seconds_to(first, "out_from", comparison) if first else track.t_s[0]
    last_s = max(first_s, track.t_s[-1]) + ahead_s
    last_s = seconds_to(last, "out_to", comparison) if last else last_s
    if not last_s > first_s:
        raise ArgumentError("out_to", "The ephemeris must end after it begins.")
    usual_s = step_s * np.ceil((last_s - first_s) / step_s / _USUAL_STATES)
    step_s = usual_s if choices.out_step_s is None else choices.out_step_s
    if not max((last_s - first_s) / _MOST_STATES, _SHORTEST_STEP_S) <= step_s < np.inf:
        message = f"It must be a millisecond or more, and give up to {_MOST_STATES:,} states."
        raise ArgumentError("out_step_s", message)
    first_s = first_s if first else step_s * math.floor(first_s / step_s)
    steps = math.ceil((last_s - first_s - _SHORTEST_STEP_S / 2) / step_s)
    t_s = first_s + step_s * np.arange(steps + 1)
    if not last and comparison.impact:  # The orbit ends there.
        impact_s = comparison.impact.time.since(track.frame.axes.epoch)
        t_s = t_s[t_s <= max(impact_s, first_s)]
    return np.round(np.minimum(t_s, last_s if last else np.inf), 6)


def _covariance_block(orbit: OnAxes, t_s: Array, stamps: list[str]) -> list[str]:
    """Write some times' covariances. The middle one is among them, as the epoch of a reader."""
    index = np.union1d(thinned(np.arange(len(t_s)), _MOST_COVARIANCES), (len(t_s) - 1) // 2)
    lines = []
    for k, covariance in zip(index, orbit.covariances(t_s[index]), strict=False):
        rows = (row[: count + 1] for count, row in enumerate(covariance))
        lines += [f"EPOCH = {stamps[k]}", *(" ".join(f"{x:.15e}" for x in row) for row in rows)]
    return ["", "COVARIANCE_START", *lines, "COVARIANCE_STOP"] if lines else []


def oem(comparison: Comparison, solution: Solution, choices: Choices) -> Exported:
    epoch, orbit = dated(comparison, "An OEM"), OnAxes(comparison, solution, choices)
    t_s = _times_s(comparison, solution, choices)
    stamps = [_stamp(epoch.plus(t)) for t in t_s.tolist()]
    motion = {"forces": "two-body"} if isinstance(solution.propagator, Kepler) else {}
    lines = [*_opening("OEM", comparison, solution, **motion), "META_START"]
    lines += [
        *_metadata("OEM", orbit),
        f"START_TIME = {stamps[0]}",
        f"STOP_TIME = {stamps[-1]}",
        "INTERPOLATION = HERMITE",
        "INTERPOLATION_DEGREE = 5",
        "META_STOP",
        "",
    ]
    for stamp, state in zip(stamps, orbit.states(t_s).tolist(), strict=True):
        position = (f"{x:.6f}" if abs(x) < 1e9 else _number(x) for x in state[:3])
        lines.append(" ".join([stamp, *position, *(f"{v:.9f}" for v in state[3:])]))
    return Exported("\n".join([*lines, *_covariance_block(orbit, t_s, stamps), ""]))


def omm(comparison: Comparison, solution: Solution, choices: Choices) -> Exported:
    orbit = OnAxes(comparison, solution, replace(choices, out_frame="teme"))
    fitted = fit_omm(comparison, solution, orbit.epoch_s[0] if choices.out_epoch else None)
    fields = fields_of(fitted.elements, _number)
    fields["NORAD_CAT_ID"] = fields["NORAD_CAT_ID"] or str(UNKNOWN_NUMBER)
    lines = _opening("OMM", comparison, solution)
    lines += [f"{key} = {safe(text) or 'UNKNOWN'}" for key, text in fields.items()]
    # Elements that were read without a covariance have only an assumed one, which is not passed on.
    if fitted.is_new or comparison.track.stated:
        own_s = fitted.elements.epoch.since(comparison.track.frame.axes.epoch)
        lines += _covariance_lines(orbit, np.array([own_s]))
    return Exported("\n".join([*lines, ""]), fitted.quality)
