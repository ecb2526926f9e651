"""The covariance of an OPM, an OEM or an OMM, turned to the axes of the state that it is of."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ordet.earth.frames import state_from_gcrf
from ordet.formats.ccsds.keywords import COVARIANCE_KEYS
from ordet.formats.ccsds.messages import frame_of, number_of
from ordet.measurements.observations import POSITION, VELOCITY, Observation
from ordet.model.covariance import checked_triangle, matrix_of, triangle_of
from ordet.model.errors import BadInputError, quoted
from ordet.model.state_uncertainty import propagated_covariance
from ordet.twobody.vectors import Array, cross, unit

_RADIAL_FIRST = ("RTN", "RSW", "RIC", "QSW", "UVW")
_VELOCITY_FIRST = ("TNW",)


def numbers_by_key(field: Mapping[str, str]) -> list[str]:
    return [field[key] for key in COVARIANCE_KEYS if key in field]


def _to_gcrf(name: str, state: Array, row: Observation) -> Array:
    """Return the matrix from a covariance's frame. `state` is the row's, in the GCRF."""
    if frame := frame_of(name):
        return np.linalg.inv(state_from_gcrf(frame, row.time, np.array(0.0)))
    if name not in _RADIAL_FIRST + _VELOCITY_FIRST:
        raise BadInputError(f"Its frame {quoted(name)} is not known.")
    first = unit(state[:3] if name in _RADIAL_FIRST else state[3:])
    normal = unit(cross(state[:3], state[3:]))
    return np.kron(np.eye(2), np.column_stack([first, cross(normal, first), normal]))


@np.errstate(all="ignore")
def with_covariance(row: Observation, texts: Sequence[str], frame_name: str = "") -> Observation:
    """Return the row with a covariance, which is on the row's own frame unless one is named."""
    triangle = checked_triangle([number_of(text) for text in texts])
    if frame_name and frame_of(frame_name) != row.frame:
        to_own = state_from_gcrf(row.frame, row.time, np.array(0.0))
        state = np.linalg.solve(to_own, [getattr(row, name) for name in POSITION + VELOCITY])
        turn = to_own @ _to_gcrf(frame_name.upper(), state, row)
        triangle = checked_triangle(triangle_of(propagated_covariance(matrix_of(triangle), turn)))
    return replace(row, state_covariance=triangle)


def not_used(error: BadInputError) -> str:
    return f"A covariance is not used, so the error bars are assumed ones. {error.message}"
