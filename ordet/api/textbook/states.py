"""Convert between states and classical elements, and propagate a state."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ordet.api.textbook.cases import NUMBER, THREE, cases_of, checked_mu, is_finite, only_where
from ordet.earth.constants import MU_EARTH
from ordet.model.elements import Elements, elements_of
from ordet.model.errors import BadInputError, OrDetError
from ordet.model.regime import EARTH, bare_mu
from ordet.twobody import kepler
from ordet.twobody.elements import state_of
from ordet.twobody.vectors import Array, cross, norm

_RADIAL = 1e-12  # below this sine of the angle between r and v, the motion counts as radial
_NO_ORBIT = (
    "These elements are no orbit. An ellipse has a > 0 and 0 ≤ e < 1, and a hyperbola a < 0 and "
    "e > 1 with ν between its asymptotes. A parabola needs p_km in place of a_km."
)


class State(NamedTuple):
    r_km: Array
    v_km_s: Array


def _state_where(holds: Array, state: tuple[Array, Array], code: str, otherwise: str) -> State:
    return State(*(only_where(holds, one, code, otherwise) for one in state))


def propagate(
    r_km: ArrayLike, v_km_s: ArrayLike, dt_s: ArrayLike, *, mu: float = MU_EARTH
) -> State:
    """Solve Kepler's problem: propagate a state by `dt_s`, forward or back, on any conic."""
    cases, (r, v, dt) = cases_of(r_km=(r_km, THREE), v_km_s=(v_km_s, THREE), dt_s=(dt_s, NUMBER))
    later = kepler.propagate(r, v, dt if cases else float(dt), checked_mu(mu))
    unsolved = "Kepler's equation has no solution for this state and time."
    return _state_where(is_finite(later[1]), later, "not-converged", unsolved)


@np.errstate(all="ignore")
def elements_from_state(r_km: ArrayLike, v_km_s: ArrayLike, *, mu: float = MU_EARTH) -> Elements:
    """Return the classical elements in the state's frame. Heights need the Earth's μ.

    For arrays each field is an array, with NaN where one case would have None.
    """
    cases, (r, v) = cases_of(r_km=(r_km, THREE), v_km_s=(v_km_s, THREE))
    regime = EARTH if checked_mu(mu) == MU_EARTH else bare_mu(float(mu), None)
    has_plane = norm(cross(r, v)) > _RADIAL * norm(r) * norm(v)
    if not (cases or has_plane):
        message = "The state has no angular momentum, so its orbit has no plane."
        raise OrDetError("singular-geometry", message)
    states = np.concatenate([r, v], axis=-1)[has_plane]
    # An extra state that is surely an orbit gives each field its shape, even if no case is one.
    each = elements_of(np.vstack([states, [1, 0, 0, 0, 1, 0]]), regime)
    if not cases:
        return each[0]

    def column(name: str) -> Any:
        found = np.array([getattr(one, name) for one in each], str if name == "kind" else float)
        whole = np.full(cases + found.shape[1:], "" if name == "kind" else np.nan, found.dtype)
        whole[has_plane] = found[:-1]
        return whole

    return Elements(**{name: column(name) for name in vars(each[-1])})


@np.errstate(all="ignore")
def _state_of(p_km: Array, e: Array, *angles_deg: Array, mu: Any) -> State:
    i, raan, argp, nu = np.radians(angles_deg)
    is_orbit = (p_km > 0) & (e >= 0) & (1 + e * np.cos(nu) > 0)
    return _state_where(is_orbit, state_of(p_km, e, i, raan, argp, nu, mu), "bad-input", _NO_ORBIT)


def _state_again(elements: Elements) -> State:
    """Return the state of `elements`, using longitudes for a circular or equatorial orbit."""
    names = "p_km", "e", "i_deg", "raan_deg", "lon_periapsis_deg", "true_longitude_deg", "h_km2_s"
    p, e, i, raan, periapsis, longitude, h = (
        np.asarray(getattr(elements, n), float) for n in names
    )
    raan = np.nan_to_num(raan)
    argp = np.nan_to_num(periapsis - raan)
    return _state_of(p, e, i, raan, argp, longitude - raan - argp, mu=h * h / p)


def state_from_elements(
    a_km: ArrayLike | Elements | None = None,
    e: ArrayLike | None = None,
    i_deg: ArrayLike | None = None,
    raan_deg: ArrayLike | None = None,
    argp_deg: ArrayLike | None = None,
    nu_deg: ArrayLike | None = None,
    *,
    p_km: ArrayLike | None = None,
    mu: float | None = None,
) -> State:
    """Return the state from an `Elements`, or from six elements with either `a_km` or `p_km`."""
    others = {"e": e, "i_deg": i_deg, "raan_deg": raan_deg, "argp_deg": argp_deg, "nu_deg": nu_deg}
    if isinstance(a_km, Elements):
        if any(one is not None for one in (*others.values(), p_km, mu)):
            raise BadInputError("An Elements holds all that is needed, even μ. Give it alone.")
        return _state_again(a_km)
    if (a_km is None) == (p_km is None):
        raise BadInputError("Give the orbit's size once: as a_km, or as p_km.")
    given = ({"a_km": a_km} if p_km is None else {"p_km": p_km}) | others
    _, (size, ecc, *angles) = cases_of(**{name: (one, NUMBER) for name, one in given.items()})
    size = size * (1 - ecc * ecc) if p_km is None else size
    return _state_of(size, ecc, *angles, mu=MU_EARTH if mu is None else checked_mu(mu))
