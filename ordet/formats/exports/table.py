"""The table of exports: CSV, CCSDS OPM, OEM and OMM, TLE, MPCORB, and an orbit's residuals."""

from collections.abc import Callable
from typing import NamedTuple

from ordet.adapter.records import residual_records
from ordet.adapter.solution import Comparison, Solution
from ordet.formats.exports import messages
from ordet.formats.exports.choices import Choices, Exported, OnAxes
from ordet.formats.exports.mpcorb import mpcorb_line
from ordet.formats.own_export import BODY_COLUMN, CONSTANT_COLUMNS, own_constants
from ordet.formats.tables.csv_writer import records_csv
from ordet.measurements.observations import POSITION, VELOCITY
from ordet.model.covariance import triangle_of
from ordet.model.elements import elements_of
from ordet.model.errors import ArgumentError, some
from ordet.tools.element_sets.identity import object_name
from ordet.tools.element_sets.tle_fit import fit_tle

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
_NO_COVARIANCE = "A TLE cannot hold the error bars, which an OMM does."


def _when(comparison: Comparison, solution: Solution, choices: Choices) -> dict[str, object]:
    if time := choices.out_epoch or solution.time:
        return {"time": time.iso()}
    t_s = comparison.track.frame.epoch_t_s
    return {} if t_s is None else {"t_s": t_s}


def _csv(comparison: Comparison, solution: Solution, choices: Choices) -> Exported:
    orbit, regime = OnAxes(comparison, solution, choices), comparison.track.regime
    t_s, constants = orbit.epoch_s, own_constants(regime)
    (elements,) = elements_of(orbit.working_states(t_s), regime)
    covariance = [number for one in orbit.covariances(t_s) for number in triangle_of(one)]
    record = {
        **_when(comparison, solution, choices),
        **dict(zip(POSITION + VELOCITY, orbit.states(t_s)[0].tolist(), strict=True)),
        **{name: getattr(elements, name) for name in _ELEMENTS},
        "frame": orbit.frame,
        "object": object_name(comparison),
        "method": solution.method,
        "warnings": " ".join(dict.fromkeys(one.code for one in comparison.doubts_of(solution))),
        BODY_COLUMN: regime.name if regime.is_named else "",
        **{column: constants.get(name) for name, column in CONSTANT_COLUMNS.items()},
        "state_covariance": " ".join(map(repr, covariance)),
    }
    return Exported(records_csv([record]))


def _residuals(comparison: Comparison, solution: Solution, _choices: Choices) -> Exported:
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


def _tle(comparison: Comparison, solution: Solution, choices: Choices) -> Exported:
    (t_s,) = OnAxes(comparison, solution, choices).epoch_s
    tle, quality, is_new = fit_tle(comparison, solution, t_s if choices.out_epoch else None)
    remark = f"{quality} {_NO_COVARIANCE}" if is_new else quality
    return Exported(f"{tle.line1}\n{tle.line2}\n", remark)


def _mpcorb(comparison: Comparison, solution: Solution, choices: Choices) -> Exported:
    (t_s,) = OnAxes(comparison, solution, choices).epoch_s
    line, remark = mpcorb_line(comparison, solution, float(t_s))
    return Exported(f"{line}\n", remark)


class Format(NamedTuple):
    write: Callable[[Comparison, Solution, Choices], Exported]
    offers: tuple[str, ...] = ()  # the fields of `Choices` that apply to it
    is_for_predicting: bool = False  # It then takes the likeliest orbit, and not the first one.

    def __call__(
        self, comparison: Comparison, solution: Solution, choices: Choices | None = None
    ) -> Exported:
        choices = choices or Choices()
        for name, value in vars(choices).items():
            if name.startswith("out_") and value is not None and name not in self.offers:
                others = [kind for kind, other in EXPORTS.items() if name in other.offers]
                raise ArgumentError(name, f"It applies only to {some(others)}.")
        return self.write(comparison, solution, choices)


_OF_A_STATE = ("out_epoch", "out_frame", "covariance")
EXPORTS = {
    "csv": Format(_csv, _OF_A_STATE),
    "opm": Format(messages.opm, _OF_A_STATE),
    "oem": Format(messages.oem, ("out_from", "out_to", "out_step_s", "out_frame", "covariance")),
    "tle": Format(_tle, ("out_epoch",), is_for_predicting=True),
    "omm": Format(messages.omm, ("out_epoch", "covariance"), is_for_predicting=True),
    "mpcorb": Format(_mpcorb, ("out_epoch",), is_for_predicting=True),
    "residuals": Format(_residuals),
}
