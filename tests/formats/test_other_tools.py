"""Files of other programs are read as those programs mean them."""

import json
import math
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from skyfield.framelib import itrs, true_equator_and_equinox_of_date
from skyfield.functions import from_spherical, to_spherical
from skyfield.relativity import add_aberration

import ordet
from ordet.formats.documents.document import document_of, document_text, parse_document
from ordet.formats.readers import read_bytes
from ordet.formats.references import read_reference
from ordet.formats.spelling.times import parse_time
from ordet.model.errors import BadInputError
from ordet.model.settings import Settings
from ordet.tools.compare.reference import reference_for
from tests.formats.samples import ADES_FIELDS, SAMPLES, table
from tests.solar_system import AU_KM, LIGHT_AU_DAY, bodies
from tests.support import TLE, codes, read_text, skyfield, skyfield_rows, skyfield_state, solve_text

WHEN = parse_time("2024-03-01T20:00:00.5")
STK_STATES = """Satellite-Heron:  {} Position & Velocity
      Time (UTCG)          x (km)    y (km)    z (km)    vx (km/sec)    vy (km/sec)    vz (km/sec)
1 Mar 2024 20:00:00.500    7000.0     100.0    -200.0           0.01            7.0            2.0
"""
_HEAD = SAMPLES["horizons-vectors"].partition("JDTDB")[0]
_DATE = "2460371.334139861, A.D. 2024-Mar-01 20:01:09.6840"
VECTORS_AS_CSV = f"""{_HEAD}JDTDB, Calendar Date (TDB), X, Y, Z, VX, VY, VZ,
$$SOE
{_DATE}, 2.0E+00, -5.0E-01, 2.5E-01, 2.0E-03, 1.0E-02, 1.0E-03,
$$EOE
"""
ELEMENTS = f"""{_HEAD}Keplerian GM    : 2.9591220828411951E-04 au^3/d^2
JDTDB
$$SOE
{_DATE.replace(",", " =")} TDB
 EC= 1.0E-01 QR= 2.25E+00 IN= 1.1E+01
 OM= 8.0E+01 W = 7.0E+01 Tp=  2460000.5
 N = 2.5E-01 MA= 2.5E+01 TA= 3.0E+01
$$EOE
"""
ASTROQUERY_VECTORS = f""",targetname,datetime_jd,datetime_str,x,y,z,vx,vy,vz,range
0,(2024 AA),{_DATE.replace(" A", "A")},2,-0.5,0.25,0.002,0.01,0.001,2.08
"""
SIGHTING = SAMPLES["mpc"]
IN_ORBIT = (
    f"{SIGHTING[:14]}S{SIGHTING[15:77]}250\n"
    f"{SIGHTING[:14]}s{SIGHTING[15:32]}1 + 1797.7    - 6042.7    - 2854.2           250\n"
)
NEW_SITE = f"COD XXX\nCOM Long. 118 41 15 W, Lat. 33 54 18 S, Alt. 100m, GPS\n{SIGHTING[:77]}XXX\n"


def state(row):
    return [row.x_km, row.y_km, row.z_km, row.vx_km_s, row.vy_km_s, row.vz_km_s]


def said(read, code="assumed"):
    return " ".join(one.message for one in read.warnings if one.code == code)


@pytest.mark.parametrize("name", ["stk-ephemeris", "gmat", "sp3", "cpf"])
def test_each_ephemeris_gives_the_same_state_in_its_own_units_and_time(name):
    read = read_text(SAMPLES[name])
    (row,) = read.rows
    velocity = [0.01, 7, 2] if name in ("stk-ephemeris", "sp3") else [None] * 3
    assert (row.time, row.frame, read.warnings) == (WHEN, "itrf", ())
    assert state(row) == pytest.approx([7000, 100, -200, *velocity])


@pytest.mark.parametrize(
    ("name", "old", "new", "frame", "x_km", "late_s"),
    [
        ("stk-ephemeris", "CoordinateSystem Fixed", "", "itrf", 7000, 0),
        ("stk-ephemeris", "Fixed", "ICRF\nDistanceUnit\tKilometers", "j2000", 7e6, 0),
        ("gmat", "EarthFixed", "LunaMJ2000Ec", "ecliptic", 7000, 0),
        ("gmat", "EarthFixed.", "", "j2000", 7000, 0),
        ("gmat", "TAI", "UTC", "itrf", 7000, 37),
        ("gmat", "TAI", "A1", "itrf", 7000, -0.0343817),
        ("sp3", "GPS", "UTC", "itrf", 7000, 18),
        ("sp3", "GPS", "BDT", "itrf", 7000, 14),
        ("cpf", "1 1 0 0 0 1", "1 1 2 0 0 1", "j2000", 7000, 0),
    ],
)
def test_the_head_of_an_ephemeris_is_honoured(name, old, new, frame, x_km, late_s):
    (row,) = read_text(SAMPLES[name].replace(old, new)).rows
    assert (row.frame, row.x_km, row.time.since(WHEN)) == (frame, x_km, pytest.approx(late_s))


def test_gmat_counts_its_days_from_1941():
    text = "Sat.UTCModJulian,Sat.X,Sat.Y,Sat.Z\n21545.25,7000,0,0\n"  # GMAT's J2000 is 21545.
    assert read_text(text).rows[0].time == parse_time("2000-01-01T18:00")


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("stk-ephemeris", "EphemerisTimePosVel", "EphemerisLLATimePos", "EphemerisLLATimePos"),
        ("stk-ephemeris", "Fixed", "Custom Mine", "Custom Mine"),
        ("stk-ephemeris", "Fixed", "Fixed\nCentralBody Mars", "only about the Earth"),
        ("gmat", "EarthFixed", "MyAxes", "MyAxes"),
        ("sp3", "GPS", "GLO", "GLO"),
        ("sp3", "   7000.000000    100.000000   -200.000000", "      0.000000" * 3, "no obs"),
        ("cpf", "10 0", "10 1", "directions 1 and 2"),
        ("horizons", "Earth (399)", "Mars (499)", "site on the Earth"),
        ("horizons", "__(UT)__", "_(ZONE)_", "time zone"),
        ("horizons-vectors", "Output units", "", "lacks the lines above"),
        ("horizons-vectors", "Ecliptic of J2000.0", "ICRF\nCoordinate systm: Body Mean", "axes"),
        ("horizons-vectors", "Output", "Center-site name: Mauna Kea\nOutput", "Mauna Kea"),
        ("horizons-vectors", "E-03\n$$EOE\n", "", "cut short"),
        ("gpredict-pass", "UTC", "Local", "whose zone the file does not give"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(name, old, new, words):
    with pytest.raises(BadInputError, match=words):
        read_text(SAMPLES[name].replace(old, new))


def test_an_stk_ephemeris_has_other_tables_of_numbers():
    more = "CovarianceTimePos\n60.0 1 0 1 0 0 1\nEND"
    read = read_text(SAMPLES["stk-ephemeris"].replace("END", more))
    assert len(read.rows) == 1
    assert "covariance" in said(read, "dropped")


def test_an_earth_fixed_stk_report_is_turned_as_skyfield_turns_it():
    turn = itrs.rotation_at(skyfield()[0].utc(2024, 3, 1, 20, 0, 0.5))
    comparison = solve_text(STK_STATES.format("Fixed"), frame="teme")  # The title outranks it.
    assert comparison.best.r_km == pytest.approx(turn.T @ [7000, 100, -200], abs=0.03)
    assert not codes(comparison)


@pytest.mark.parametrize("axes", ["Inertial", "Moon Fixed", ""])
def test_stk_axes_that_are_not_known_get_a_warning_until_they_are_given(axes):
    text = STK_STATES.format(axes)
    assert "assumed" in codes(solve_text(text))
    told = ordet.solve(read_text(text), frame="itrf")
    assert "assumed" not in codes(told)
    assert told.best.r_km == solve_text(STK_STATES.format("ECF")).best.r_km


def test_the_name_of_an_stk_csv_hints_at_its_axes():
    data = STK_STATES.partition("\n")[2].encode()
    read = read_bytes(data, Settings(), name="Heron_Fixed_Position_Velocity.csv")
    assert (read.rows[0].frame, "file's name" in said(read)) == ("itrf", True)


_RESAVED = re.sub(r"(\d)\.(\d+E)", r"\1,\2", VECTORS_AS_CSV.replace(",", ";"))


@pytest.mark.parametrize(
    "text", [SAMPLES["horizons-vectors"], VECTORS_AS_CSV, _RESAVED, ASTROQUERY_VECTORS]
)
def test_vectors_in_au_on_the_ecliptic_at_a_time_in_tdb(text):
    best = solve_text(text).best
    r_au, v_au_day = np.array([2, -0.5, 0.25]), np.array([0.002, 0.01, 0.001])
    pole = np.cross(r_au, v_au_day)
    i_deg = math.degrees(math.atan2(np.hypot(*pole[:2]), pole[2]))
    assert (best.time, best.elements.i_deg) == (WHEN, pytest.approx(i_deg))
    to_equator = Rotation.from_euler("x", 84381.448 / 3600, degrees=True)
    assert best.r_km == pytest.approx(to_equator.apply(r_au) * AU_KM, abs=0.01)
    assert best.v_km_s == pytest.approx(to_equator.apply(v_au_day) * AU_KM / 86400)


def test_astroquery_says_what_it_assumes_in_the_window_too():
    sheet = document_of(read_text(ASTROQUERY_VECTORS), Settings()).sheet
    comparison = ordet.solve(sheet.observations()[0], body="sun", frame=sheet.settings.frame)
    assert "taken as the ecliptic" in said(comparison)
    assert solve_text(ASTROQUERY_VECTORS, frame="j2000").best.r_km[2] == 0.25 * AU_KM


def test_a_table_of_elements_gives_those_elements():
    elements = solve_text(ELEMENTS).best.elements
    angles = elements.i_deg, elements.raan_deg, elements.argp_deg, elements.nu_deg
    assert (elements.a_km / AU_KM, elements.e, *angles) == pytest.approx((2.5, 0.1, 11, 80, 70, 30))


def test_states_from_the_barycentre_are_moved_to_the_sun():
    text = VECTORS_AS_CSV.replace("Ecliptic of J2000.0", "ICRF")
    moved = solve_text(text.replace("Sun (10)", "Solar System Barycenter (0)")).best.state
    sun = bodies(2460371.334139861)[0, 0] * AU_KM / np.repeat([1, 86400], 3)
    assert moved[:3] == pytest.approx(solve_text(text).best.state[:3] - sun[:3], abs=10)
    assert moved[3:] == pytest.approx(solve_text(text).best.state[3:] - sun[3:], abs=1e-5)


def test_vectors_about_the_sun_with_no_frame_or_unit():
    text = "time,x_au,y_au,z_au,vx_au_day,vy_au_day,vz_au_day\n2024-03-01,2,0,0,0,0.012,0\n"
    assert "ecliptic" in said(solve_text(text, body="sun"))
    assert solve_text(text).track.regime.name == "sun"
    on_ecliptic = solve_text(text, body="sun", frame="ecliptic")
    assert (on_ecliptic.best.elements.i_deg, codes(on_ecliptic)) == (pytest.approx(0), set())
    with pytest.raises(BadInputError, match="look like au"):
        read_text(text.replace("_au_day", "").replace("_au", ""), body="sun")


_IN_A_ZONE = SAMPLES["horizons"].replace("__(UT)__", "_(ZONE)_").replace(" 20:00:00", " 15:00:00")
_BY_JD = " Date_________JDUT, , , R.A._(ICRF), DEC_(ICRF),\n$$SOE\n2460371.33333912,*,m, 80.1,-0.5,"


@pytest.mark.parametrize(
    "text",
    [
        SAMPLES["horizons"],
        json.dumps({"signature": {"version": "1.2"}, "result": SAMPLES["horizons"]}),
        " X= 1.0E+00 Y= 2.0E+00 Z= 3.0E+00\n" + SAMPLES["horizons"] + "Notes, 2024: 1 au\n",
        _IN_A_ZONE.replace("Center geo", "Time zone       : UT-05:00\nCenter geo"),
        SAMPLES["horizons"].partition(" Date")[0] + _BY_JD,
    ],
)
def test_an_observer_table_of_horizons(text, tmp_path):
    (path := tmp_path / "horizons_results.txt").write_text(text)
    read = ordet.read(path)
    (row,) = read.rows
    assert row.time.since(WHEN) == pytest.approx(0, abs=1e-4)
    assert list(row.values().values()) == pytest.approx([80.1, -0.5, 48, 11, 500])
    assert (read.astrometric, read.small_bodies) == (True, {"90001 (2024 AA)"})


def test_apparent_places_become_astrometric():
    """Skyfield gives the apparent place of a star, from an Earth that moves as DE421 says."""
    then = skyfield()[0].utc(2024, 3, 1, 20, 0, 0.5)
    line = from_spherical(1.0, *np.radians([-0.5, 80.1]))
    add_aberration(line, bodies(then.tdb)[0, 1, 3:], 1 / LIGHT_AU_DAY)
    of_date = true_equator_and_equinox_of_date.rotation_at(then) @ line
    _, dec, ra = np.degrees(to_spherical(of_date))
    text = SAMPLES["horizons"].replace("(ICRF)_", "(a-app)")
    (row,) = read_text(text.replace("05 20 24.00 -00 30 00.0", f"{ra:11.7f} {dec:11.7f}")).rows
    assert (row.ra_deg, row.dec_deg) == pytest.approx((80.1, -0.5), abs=0.05 / 3600)


def test_a_planet_does_not_pull_on_itself():
    lines = []
    for day in (1, 11, 21):
        mars, sun = bodies(2460370.5 + day)[0, [5, 0]]
        lines.append(f"{2460370.5 + day}, , " + ", ".join(f"{x:.15E}" for x in mars - sun))
    head = VECTORS_AS_CSV.partition("$$SOE")[0].replace("Ecliptic of J2000.0", "ICRF")
    text = head.replace("90001 (2024 AA)", "Mars (499)") + "\n".join(["$$SOE", *lines, "$$EOE"])
    comparison = solve_text(text, sigma_range_km=200.0)
    assert comparison.best.elements.a_km / AU_KM == pytest.approx(1.5237, abs=2e-4)
    assert not codes(comparison)


def test_in_astroquery_delta_and_alpha_are_no_angles():
    (row,) = read_text(SAMPLES["astroquery"]).rows
    assert (row.time, row.values()) == (WHEN, {"ra_deg": 80.1, "dec_deg": -0.5})


def test_a_gpredict_pass_has_its_site_in_its_head():
    text = SAMPLES["gpredict-pass"]
    (row,) = read_text(text).rows
    assert (row.lat_deg, row.lon_deg, row.az_deg, row.range_km) == (48, 11, 225.9, 1591)
    assert read_text(text, site=ordet.Site(48.002, 11.003, 500)).rows[0].lat_deg is None
    assert "file's is 48, 11" in said(read_text(text, site=ordet.Site(48, -11)))
    assert read_text(text.replace("UTC", "UTC-5")).rows[0].time.since(row.time) == 5 * 3600
    with_another = text.replace("Footp", "Footp Mine").replace("6807", "6807 5")
    assert read_text(with_another).rows == (row,)
    assert "UTC or local" in said(read_text(text.split("UTC\n")[1]))


def named(*names):
    days = enumerate(names, 1)
    return "".join(f"{name:12}{SIGHTING[12:23]}{day:02d}{SIGHTING[25:]}" for day, name in days)


@pytest.mark.parametrize(
    ("names", "objects"),
    [
        (["99942", "99942K04M04N", "99942K04X99Z", "     K04M04N"], ["99942"]),
        (["0323P", "0323PK04E020", "0323P      b"], ["0323P", "0323P      b"]),
        (["    CK20F030", "    CK20F040"], ["CK20F030", "CK20F040"]),
        (["98067A", "98067B", "25544"], ["98067A", "98067B", "25544"]),
    ],
)
def test_a_number_alone_names_an_object(names, objects):
    assert read_text(named(*names)).objects() == objects


def test_an_old_designation_still_picks_its_object(tmp_path):
    (path := tmp_path / "a.txt").write_text(named("99942", "99942K04M04N", "     K24A00A"))
    for name in ("99942", "K04M04N", "99942K04M04N"):
        assert len(ordet.read(path, object=name).rows) == 2


def test_ades_rows_with_only_the_designation_join_the_numbered_ones():
    fields = {"permID": "", "provID": "2004 MN4"} | ADES_FIELDS
    del fields["artSat"]
    later = fields | {"permID": "99942", "obsTime": "2024-03-02T20:00:00Z"}
    assert read_text(table(fields, later, separator="|")).objects() == ["99942"]


_PLACED = {"sys": "ICRF_KM", "pos1": "1797.7", "pos2": "-6042.7", "pos3": "-2854.2"}


@pytest.mark.parametrize(
    ("text", "unit_km"),
    [
        (IN_ORBIT, 1),
        (IN_ORBIT.replace("A  S", "A  T").replace("A  s", "A  t").replace("1 +", "2 +"), AU_KM),
        (table(ADES_FIELDS | _PLACED), 1),
    ],
)
def test_an_observer_in_orbit(text, unit_km):
    (row,) = read_text(text).rows
    r_km = np.array([row.observer_x_km, row.observer_y_km, row.observer_z_km])
    assert r_km / unit_km == pytest.approx([1797.7, -6042.7, -2854.2])
    assert row.lat_deg is None


def test_a_site_in_a_comment_and_a_converted_roving_observer():
    (row,) = read_text(NEW_SITE).rows
    assert (row.lat_deg, row.lon_deg, row.height_m) == pytest.approx((-33.905, -118.6875, 100))
    second = f"{SIGHTING[:14]}w{SIGHTING[15:32]}1  11.500000 +48.250000   500".ljust(77)
    (row,) = read_text(f"{SIGHTING[:14]}W{SIGHTING[15:77]}247\n{second}247\n").rows
    assert (row.lat_deg, row.lon_deg, row.height_m) == (48.25, 11.5, 500)


@pytest.mark.parametrize("number", ["2", "3"])
def test_another_ephemeris_type_gets_a_warning(number, tmp_path):
    text = f"{TLE[0][:62]}{number}{TLE[0][63:68]}\n{TLE[1][:68]}\n"
    (path := tmp_path / "old.tle").write_text(text)
    rows = ordet.from_rows(skyfield_rows([1]))
    for result in (
        read_text(text),
        solve_text(SAMPLES["omm"] + f"EPHEMERIS_TYPE = {number}\n"),
        ordet.solve(rows, start=path),
        ordet.compare(rows, reference=path),
        ordet.simulate(tle=path, site=(48, 11, 500)),
    ):
        assert said(result).count(f"ephemeris type {number}") == 1


@pytest.fixture(scope="module")
def sightings():
    return ordet.solve(ordet.from_rows(skyfield_rows([1])))


def gmat_around(comparison, minutes, parts=6):
    """Skyfield's states, at times that are not those of the rows."""
    start = comparison.best.time.plus(7.0)
    lines = ["S.UTCGregorian," + ",".join(["S.X", "S.Y", "S.Z", "S.VX", "S.VY", "S.VZ"][:parts])]
    for time in (start.plus(60.0 * minute).iso() for minute in minutes):
        lines.append(",".join([time, *map(repr, skyfield_state(time)[:parts].tolist())]))
    return "\n".join([*lines, ""])


@pytest.mark.parametrize("parts", [3, 6])
def test_an_ephemeris_is_a_reference_and_is_saved(sightings, tmp_path, parts):
    (path := tmp_path / "report.txt").write_text(gmat_around(sightings, range(-29, 30, 3), parts))
    document = document_of(sightings.observations, Settings())
    sheet = replace(document.sheet, reference=read_reference(path, None))
    saved = parse_document(document_text(document.with_sheet(sheet))).sheet.reference
    error = reference_for(sightings, saved).orbit.state - skyfield_state(sightings.best.epoch)
    # SGP4's velocity is not quite the rate of its position.
    assert np.linalg.norm(error[:3]) < 0.003
    assert np.linalg.norm(error[3:]) < 1e-4
    assert ordet.compare(sightings, reference=path).reference == "ephemeris"


@pytest.mark.parametrize("minutes", [range(5, 30), [*range(-40, -30), *range(30, 40)]])
def test_an_ephemeris_is_not_stretched_past_its_end_or_over_a_gap(sightings, tmp_path, minutes):
    (path := tmp_path / "report.txt").write_text(gmat_around(sightings, minutes))
    with pytest.raises(ordet.OrDetError, match="cannot be followed"):
        ordet.compare(sightings, reference=path)
