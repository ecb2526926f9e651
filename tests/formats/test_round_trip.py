"""Whatever OrDet writes, it reads back as the same orbit with the same uncertainty."""

import re
from functools import cache

import numpy as np
import pytest
from ccsds_ndm.ndm_io import NdmIo
from scipy.optimize import least_squares
from sgp4.api import WGS72, Satrec
from skyfield.api import EarthSatellite
from skyfield.framelib import ecliptic_J2000_frame, itrs
from skyfield.positionlib import Geocentric

import ordet
from ordet.cli.main import run
from ordet.formats.ccsds.keywords import COVARIANCE_KEYS
from ordet.formats.documents.document import document_of, document_text
from ordet.formats.exports.choices import OUT_FRAMES
from ordet.formats.spelling.times import parse_time
from ordet.model.settings import Settings
from tests.formats.samples import SAMPLES
from tests.support import (
    ROOT,
    codes,
    integrated,
    read_text,
    skyfield,
    skyfield_rows,
    skyfield_state,
    solve_text,
)

EXAMPLES = sorted((ROOT / "resources" / "examples").glob("*.ordet"))
LATER = "2024-03-01T06:00:00Z"
STATE = "time,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s\n2024-03-01,"
OEM_COVARIANCE = """COVARIANCE_START
EPOCH = 2024-03-01T20:00:00.5
4
0 9
0 0 16
0 0 0 1e-6
0 0 0 0 1e-6
1e-3 0 0 0 0 1e-6
COVARIANCE_STOP
"""


def with_covariance(frame):
    """A state on the y axis that moves along z, with σ = 2, 3 and 4 km on the frame's axes."""
    state = "EPOCH = 2024-03-01\nX = 0\nY = 7000\nZ = 0\nX_DOT = 0\nY_DOT = 0\nZ_DOT = 7.5\n"
    matrix = np.diag([4, 9, 16, 1e-6, 1e-6, 1e-6])[np.tril_indices(6)]
    keys = "".join(f"{key} = {value}\n" for key, value in zip(COVARIANCE_KEYS, matrix, strict=True))
    head = "CCSDS_OPM_VERS = 2.0\nREF_FRAME = GCRF\nTIME_SYSTEM = UTC\n"
    return f"{head}{state}COV_REF_FRAME = {frame}\n{keys}"


@cache
def example(path):
    return ordet.solve(path)


@pytest.fixture(scope="module")
def two_passes():
    return ordet.solve(ordet.from_rows(skyfield_rows([1, 6], noise_arcsec=5.0)))


def in_gcrf(comparison, state, covariance):
    turn = np.kron(np.eye(2), comparison.track.frame.to_gcrf)
    return turn @ state, turn @ covariance @ turn.T


def original_at(comparison, orbit, time):
    if time is None or time == orbit.time:
        return in_gcrf(comparison, orbit.state, orbit.covariance)
    (then,) = orbit.state_uncertainty.later(np.array([time.since(orbit.time)]))
    return in_gcrf(comparison, then.state, then.sampled_covariance())


def is_writable(comparison, kind):
    regime, elements = comparison.track.regime, comparison.likeliest.elements
    if kind in ("tle", "omm"):
        is_closed = elements.period_s and not elements.below_surface
        return comparison.best.time and regime.is_earth and is_closed
    return kind == "csv" or (comparison.best.time and regime.is_named)


def check_round_trip(comparison, kind, **choices):
    text, remark, _ = ordet.export(comparison, kind, **choices)
    again = solve_text(text)
    orbit = comparison.likeliest if kind in ("tle", "omm") else comparison.best
    state, covariance = in_gcrf(again, again.best.state, again.best.covariance)
    wanted, spread = original_at(comparison, orbit, again.best.time)
    sigma = np.sqrt(np.diag(spread))
    scale = np.repeat(np.linalg.norm(wanted.reshape(2, 3), axis=1), 3)
    assert again.track.regime.mu == comparison.track.regime.mu
    assert again.track.regime.radius_km == comparison.track.regime.radius_km
    assert not codes(again) - {one.code for one in comparison.doubts_of(orbit)}
    if kind in ("tle", "omm"):
        said_km = float(re.search(r"within (\S+) km", remark)[1].replace(",", ""))
        assert np.linalg.norm((state - wanted)[:3]) < 1.05 * said_km
        # SGP4 cannot follow a day of two-body motion, nor an orbit that reaches towards the Moon.
        is_hard = comparison.track.frame.forces == "two-body" or orbit.elements.e > 0.9
        assert said_km < 30 or (is_hard and "That is poor" in remark)
        # A TLE holds no error bars. An OMM's gain SGP4's own error.
        assert kind == "tle" or (np.sqrt(np.diag(covariance)) > 0.999 * sigma).all()
        return again
    # An OEM's states are fitted again, and its covariance is that of their middle.
    assert (np.abs(state - wanted) < (0.3 * sigma if kind == "oem" else 0) + 1e-9 * scale).all()
    tolerance = 0.02 if kind == "oem" else 1e-4
    assert np.abs((covariance - spread) / np.outer(sigma, sigma)).max() < tolerance
    assert ("ambiguous" in codes(again)) == ("ambiguous" in codes(comparison))
    return again


@pytest.mark.parametrize("kind", ["csv", "opm", "oem", "tle", "omm"])
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_example_reads_back(path, kind):
    if is_writable(example(path), kind):
        check_round_trip(example(path), kind)
    else:
        with pytest.raises(ordet.OrDetError, match=r"needs a date|can hold only|must name"):
            ordet.export(example(path), kind)


@pytest.mark.parametrize("seed", range(12))
def test_any_epoch_and_frame_read_back_even_through_a_document(two_passes, seed, tmp_path):
    rng = np.random.default_rng(seed)
    kind, frame = ("csv", "opm")[seed // 6], list(OUT_FRAMES)[seed % 6]
    epoch = two_passes.best.time.plus(round(rng.uniform(-2e4, 5e4)))
    again = check_round_trip(two_passes, kind, out_epoch=epoch, out_frame=frame)
    assert (again.best.time, again.observations.rows[0].frame) == (epoch, frame)
    document = document_of(again.observations, Settings())
    (path := tmp_path / "saved.ordet").write_text(document_text(document), encoding="utf-8")
    assert ordet.solve(path).best.covariance == pytest.approx(again.best.covariance)


@pytest.mark.parametrize(("frame", "theirs"), [("itrf", itrs), ("ecliptic", ecliptic_J2000_frame)])
def test_the_axes_are_skyfields(two_passes, frame, theirs):
    text = ordet.export(two_passes, "csv", out_epoch=LATER, out_frame=frame).text
    r_km, v_km_s = ordet.state_at(two_passes, LATER)
    au_km = 149597870.7
    then = Geocentric(r_km / au_km, v_km_s * 86400 / au_km, skyfield()[0].utc(2024, 3, 1, 6))
    r, v = then.frame_xyz_and_velocity(theirs)
    written = list(read_text(text).rows[0].values().values())
    assert written[:3] == pytest.approx(r.km, abs=0.03)  # Skyfield leaves polar motion out.
    assert written[3:] == pytest.approx(v.km_per_s, abs=3e-5)


@pytest.mark.parametrize("settings", [{"body": "mars"}, {"mu": 5e4}, {"body": "moon", "mu": 4905}])
def test_the_central_body_comes_back(settings):
    comparison = solve_text(STATE + "9000,0,0,0,1.8,0.3", **settings)
    for kind in ("csv", "opm") if "body" in settings else ("csv",):
        again = check_round_trip(comparison, kind)
        assert again.best.elements.a_km == pytest.approx(comparison.best.elements.a_km)


@pytest.mark.parametrize(
    ("frame", "sigma_km"), [("GCRF", [2, 3, 4]), ("RTN", [4, 2, 3]), ("TNW", [4, 3, 2])]
)
def test_a_covariance_is_turned_from_its_own_frame(frame, sigma_km):
    comparison = solve_text(with_covariance(frame))
    assert np.sqrt(np.diag(comparison.best.covariance))[:3] == pytest.approx(sigma_km)
    assert not comparison.best.accuracy_assumed


def test_a_correlation_keeps_its_sign_from_the_radial_frame():
    """The radial axis is y and the transverse one is z."""
    covariance = solve_text(
        with_covariance("RTN").replace("CY_X = 0.0", "CY_X = 5")
    ).best.covariance
    assert covariance[1, 2] == pytest.approx(5)


def test_a_fit_that_misses_a_stated_state_is_in_error_by_that():
    """The states are SGP4's, which two-body motion misses by far more than their stated 1 mm."""
    times = [f"2024-03-01T00:{minute:02d}:00Z" for minute in range(0, 41, 10)]
    names = STATE.partition("\n")[0].split(",")
    rows = [dict(zip(names, [time, *skyfield_state(time)], strict=True)) for time in times]
    rows[2]["state_covariance"] = " ".join(map(str, 1e-12 * np.eye(6)[np.tril_indices(6)]))
    fit = next(one for one in ordet.solve(rows, forces="two-body").solutions if one.fit)
    miss_km = np.linalg.norm((fit.state - skyfield_state(times[2]))[:3])
    assert np.sqrt(np.trace(fit.covariance[:3, :3])) == pytest.approx(miss_km, rel=0.01)
    assert miss_km > 0.1


def test_the_covariance_of_an_oem_and_one_that_is_unsound():
    covariance = solve_text(SAMPLES["oem"] + OEM_COVARIANCE).best.covariance
    assert (covariance[1, 1], covariance[0, 5]) == pytest.approx((9, 1e-3))
    for fault in (("1e-3 0", "1e-2 0"), ("0 9\n", ""), ("20:00:00.5", "21:00:00")):
        (warning,) = read_text(SAMPLES["oem"] + OEM_COVARIANCE.replace(*fault)).warnings
        assert "covariance is not used" in warning.message


def test_an_oem_has_the_span_and_the_step_that_are_asked_for(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.opm").write_text(with_covariance("GCRF"))
    span = "--out-from 2024-03-01T00:10:00 --out-to 2024-03-01T00:20:30 --out-step 100"
    assert run(f"export in.opm --forces two-body --as oem -o out.oem {span}".split()) == 0
    data = NdmIo().from_path(tmp_path / "out.oem").body.segment[0].data
    seconds = [parse_time(one.epoch).second for one in data.state_vector]
    assert seconds == [*range(600, 1201, 100), 1230]
    last = data.state_vector[-1]
    wanted = integrated([0, 7000, 0, 0, 0, 7.5], 1230)[:3]
    assert (last.x.value, last.y.value, last.z.value) == pytest.approx(wanted, abs=1e-5)
    assert len(data.covariance_matrix) == len(seconds)
    assert "COVARIANCE" not in ordet.export("in.opm", "oem", covariance=False).text


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("--as tle --out-frame itrf", "--out-frame: It applies only to csv, opm and oem"),
        ("--as oem --out-step 0", "--out-step: It must be"),
        ("--as oem --out-to 2024-02-01", "--out-to: The ephemeris must end after"),
        ("--as opm --out-epoch 2124-01-01", "--out-epoch: 2124-01-01 00:00:00 is too far"),
        ("--as opm --out-frame b1950", "--out-frame: “b1950” is not one of"),
    ],
)
def test_a_choice_that_cannot_be_met_names_its_flag(tmp_path, capsys, words, said):
    (path := tmp_path / "in.opm").write_text(with_covariance("GCRF"))
    assert run(["export", str(path), *words.split()]) == 2
    assert said in capsys.readouterr().err


def test_a_tle_is_at_the_last_row_or_the_epoch_chosen(two_passes):
    last = two_passes.observations.rows[-1].time
    for choices, wanted in (({}, last), ({"out_epoch": LATER}, parse_time(LATER))):
        epoch = read_text(ordet.export(two_passes, "tle", **choices).text).tle.epoch
        assert epoch.since(wanted) == pytest.approx(0, abs=1e-3)


def test_a_tle_follows_a_transfer_orbit_as_well_as_any_can():
    """The best that any TLE does is found by scipy, from the one that OrDet wrote."""
    comparison, scale = solve_text(STATE + "6600,0,0,0,10.2,0.4"), skyfield()[0]
    t_s = np.linspace(0, 86400, 200)
    path_km, times = ordet.state_at(comparison, t_s).r_km, scale.utc(2024, 3, 1, 0, 0, t_s)
    written = EarthSatellite(*ordet.export(comparison, "tle").text.splitlines()).model
    names = "ecco", "argpo", "inclo", "mo", "no_kozai", "nodeo"
    start = [getattr(written, name) for name in names]

    def misses_km(elements):
        (other := Satrec()).sgp4init(WGS72, "i", 1, 60370 - 33281, 0.0, 0.0, 0.0, *elements)
        return (EarthSatellite.from_satrec(other, scale).at(times).position.km.T - path_km).ravel()

    best = least_squares(misses_km, start, x_scale="jac")
    assert np.linalg.norm(misses_km(start)) < 1.1 * np.linalg.norm(best.fun)


@pytest.mark.parametrize("kind", ["opm", "oem", "omm"])
def test_no_number_has_more_than_the_sixteen_digits_of_the_standard(two_passes, kind):
    text = ordet.export(two_passes, kind).text
    mantissas = re.findall(r"(?<= )-?(\d+\.\d+)(?:e[+-]\d+)?(?=\s)", text)
    assert len(mantissas) > 21
    assert max(len(one) - 1 for one in mantissas) == 16
    assert not re.search(r" -?\d+e", text)  # A mantissa must have its point.
