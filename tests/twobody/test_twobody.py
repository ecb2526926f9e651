import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from ordet.twobody.anomaly import work_kepler
from ordet.twobody.elements import conic_of, state_of
from ordet.twobody.kepler import propagate, stumpff
from ordet.twobody.lambert import Branch, branches, lambert_velocities
from tests.support import MU, integrated

angles = st.floats(0.01, 6.27)
eccentricities = st.one_of(
    st.floats(1e-3, 0.99), st.floats(1.01, 6), st.sampled_from([0.999999, 1.0, 1.000001])
)


@st.composite
def elements(draw, eccentricity=eccentricities):
    e = draw(eccentricity)
    nu = draw(st.floats(-0.9, 0.9)) * (np.pi if e < 1 else np.arccos(-1 / e))
    return (
        draw(st.floats(6600, 50000)) * (1 + e),
        e,
        draw(st.floats(0.01, 3.13)),
        draw(angles),
        draw(angles),
        nu,
    )


def close(a, b, tolerance):
    return np.linalg.norm(a - b) <= tolerance * np.linalg.norm(b)


@given(elements())
def test_elements_to_state_and_back(given):
    orbit = conic_of(*state_of(*given, MU), MU)
    assert (orbit.p_km, orbit.e, orbit.i_rad, orbit.raan_rad, orbit.argp_rad) == pytest.approx(
        given[:5], rel=1e-8
    )
    assert np.exp(1j * orbit.nu_rad) == pytest.approx(np.exp(1j * given[5]), abs=1e-8)


@given(elements(), st.floats(-3e5, 3e5))
def test_propagate_and_return(given, seconds):
    r, v = state_of(*given, MU)
    back = propagate(*propagate(r, v, seconds, MU), -seconds, MU)
    assert close(back[0], r, 1e-8)
    assert close(back[1], v, 1e-8)


@pytest.mark.parametrize("e", [0.0, 0.3, 0.97, 1.0, 1.8])
@pytest.mark.parametrize("seconds", [-20000.0, 0.5, 31000.0])
def test_propagation_matches_numerical_integration(e, seconds):
    r, v = state_of(7000 * (1 + e), e, 1.0, 2.0, 3.0, -0.8, MU)
    assert close(
        np.concatenate(propagate(r, v, seconds, MU)),
        integrated(np.concatenate([r, v]), seconds),
        1e-9,
    )


@given(elements(), st.floats(-1e5, 1e5))
def test_the_textbook_working_reaches_the_same_state(given, seconds):
    assume(given[1] == 1 or abs(given[1] - 1) > 1e-3)
    r, v = state_of(*given, MU)
    kept = work_kepler(conic_of(r, v, MU), seconds, MU)
    assert close(kept.axes @ kept.perifocal_r_km, propagate(r, v, seconds, MU)[0], 1e-7)


def test_stumpff_matches_its_closed_forms():
    root = np.array([0.3, 2.0, 6.0])
    assert np.allclose(
        stumpff(root**2),
        [(1 - np.cos(root)) / root**2, (root - np.sin(root)) / root**3],
        rtol=1e-12,
    )
    assert np.allclose(
        stumpff(-(root**2)),
        [(np.cosh(root) - 1) / root**2, (np.sinh(root) - root) / root**3],
        rtol=1e-12,
    )


@given(elements(), st.floats(1, 60000))
def test_lambert_against_propagation(given, seconds):
    r, v = state_of(*given, MU)
    end, end_v = propagate(r, v, seconds, MU)
    assume(np.linalg.norm(np.cross(r, end)) > 1e-5 * np.linalg.norm(r) * np.linalg.norm(end))
    v1, v2 = lambert_velocities(r, end, seconds, MU, branches(12))
    k = np.nanargmin(np.linalg.norm(v1 - v, axis=1))
    assert close(v1[k], v, 1e-7)
    assert close(v2[k], end_v, 1e-7)


def test_every_lambert_branch_arrives():
    start = np.array([9000.0, 0, 0])
    end = np.array([-2000.0, 11000, 3000])
    v1, _ = lambert_velocities(start, end, 40000.0, MU, branches(3))
    assert len(np.unique(v1.round(6), axis=0)) == 14
    assert np.allclose(propagate(start, v1, 40000.0, MU)[0], end, atol=1e-5)


def test_lambert_has_no_answer_for_too_many_revolutions_or_no_plane():
    start = np.array([7000.0, 0, 0])
    assert np.isnan(
        lambert_velocities(start, np.array([0, 7000.0, 0]), 3000.0, MU, Branch(1, 1, 1))[0]
    ).all()
    assert np.isnan(lambert_velocities(start, -start, 3000.0, MU)[0]).all()
