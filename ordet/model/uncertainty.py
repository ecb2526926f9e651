"""The uncertainty of each element, from the elements of samples of the state's uncertainty.

Sampling shows where an element is far from linear in the state, as a is on a short arc.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ordet.model.elements import BACKWARD_TWINS, element_values, has_backward_longitudes
from ordet.model.regime import Regime
from ordet.model.state_uncertainty import StateUncertainty, middle_of
from ordet.twobody.vectors import Array

_UNBOUNDED_WHEN_OPEN = ("a_km", "period_s", "apoapsis_km", "apoapsis_height_km")
_NEVER_NEGATIVE = ("e", "i_deg", "moid_km")
# A normal distribution's middle 68% is centred on the value, and its rms is half their width.
_MOST_OFF_CENTRE = 0.15
_MOST_RMS = 0.65
_ROUNDING = 1e-9  # a width below this share of the value is rounding error
_ANY_ANGLE_DEG = 120.0  # a range this wide says next to nothing of an angle
# A lopsided range that is narrower than this is given as one σ, that of its wider side.
_NARROW_DEG = 40.0
_NARROW_SHARE = 0.02


@dataclass(frozen=True)
class Uncertainty:
    """The middle 68% of an element's values. `sigma` is None where they are too lopsided."""

    sigma: float | None
    low: float
    high: float  # an end is infinite where the orbit may be open
    undetermined: bool


UNKNOWN = Uncertainty(None, -math.inf, math.inf, undetermined=True)


def _error_bar(name: str, value: float, low: float, high: float, rms: float) -> Uncertainty:
    """Return an element's uncertainty from the range of its samples, measured from its value."""
    width = high - low
    is_angle = name.endswith("_deg")
    undetermined = not math.isfinite(width) or (is_angle and width > _ANY_ANGLE_DEG)
    normal = abs(high + low) <= _MOST_OFF_CENTRE * width and rms <= _MOST_RMS * width
    narrow = width < (_NARROW_DEG if is_angle else _NARROW_SHARE * abs(value))

    # Near zero every sample of e or i lies above the value, though the truth may lie below it.
    one_sided = low > 0 and name in _NEVER_NEGATIVE
    low = -min(high, value) if one_sided else min(low, 0.0)
    high = max(high, 0.0)

    sigma = math.inf
    if normal or width < _ROUNDING * abs(value):
        sigma = rms
    elif narrow:
        sigma = max(high, -low)
    stated = sigma if math.isfinite(sigma) and not undetermined else None
    return Uncertainty(stated, value + low, value + high, undetermined)


def _backward_longitudes(values: dict[str, Array], on_equator: bool) -> dict[str, Array]:
    """Return the retrograde forms of the longitudes, under the plain names on the equator."""
    raan_deg = np.nan_to_num(values["raan_deg"])
    return {
        name if on_equator else twin: (values[name] - 2 * raan_deg) % 360
        for name, twin in BACKWARD_TWINS.items()
    }


@np.errstate(all="ignore")
def ranges(spread: StateUncertainty, regime: Regime) -> dict[str, tuple[float, float]]:
    """Return the middle ranges of a, e and i, each widened to hold the orbit's own value."""
    values = element_values(np.vstack([spread.state, spread.samples()]), regime)
    found = {}
    for name in ("a_km", "e", "i_deg"):
        own, (low, high) = values[name][0], middle_of(values[name][1:])
        found[name] = float(np.fmin(low, own)), float(np.fmax(high, own))
    return found


@lru_cache(maxsize=32)  # solutions that are the same orbit share one uncertainty
@np.errstate(all="ignore")
def uncertainties(spread: StateUncertainty, regime: Regime) -> dict[str, Uncertainty]:
    """Return the uncertainty of each element that the orbit defines, by its name."""
    columns = element_values(spread.state[None], regime)
    backward = has_backward_longitudes(columns["i_deg"][0])
    on_equator = math.isnan(columns["raan_deg"][0])
    if backward:
        columns |= _backward_longitudes(columns, on_equator)
    own = {name: float(column[0]) for name, column in columns.items() if column.ndim == 1}
    names = [name for name, value in own.items() if not math.isnan(value)]
    angles = [name.endswith("_deg") for name in names]
    unbounded = [name in _UNBOUNDED_WHEN_OPEN for name in names]
    closed = own["energy_km2_s2"] < 0

    def shifts(states: Array) -> Array:
        theirs = element_values(states, regime)
        if backward:
            theirs |= _backward_longitudes(theirs, on_equator)
        table = np.array([theirs[name] - own[name] for name in names])
        table[angles] -= 360 * np.round(table[angles] / 360)
        if closed:  # near apoapsis, the nearest passage may be another
            since = table[names.index("since_periapsis_s")]
            since -= own["period_s"] * np.round(since / own["period_s"])
        table[np.isnan(table)] = np.inf
        # From an ellipse to a hyperbola, a passes through infinity.
        crossed = (theirs["energy_km2_s2"] < 0) != closed
        table[np.ix_(unbounded, crossed)] = np.inf if closed else -np.inf
        return table

    ranges = np.transpose(spread.range_of(shifts)).tolist()
    return {
        name: _error_bar(name, own[name], low, high, rms)
        for name, (low, high, rms) in zip(names, ranges, strict=True)
    }
