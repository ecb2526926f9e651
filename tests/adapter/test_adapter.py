import numpy as np
import pytest

import ordet
from ordet.methods.table import METHODS
from tests.methods.test_worked_examples import CURTIS_5_11, STATE, TIMED, VALLADO_7_2
from tests.support import (
    SITE,
    codes,
    of,
    skyfield,
    skyfield_passes,
    skyfield_rows,
    solve_text,
)

SIGHTS = "t_s,ra_deg,dec_deg,lst_deg,lat_deg\n"


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (STATE + "7000,0,0,1,0,0", "singular-geometry"),
        (STATE + "7000,0,0,0,1e-8,0", "singular-geometry"),
        (TIMED + "0,7000,0,0\n3000,-8000,0,0", "singular-geometry"),
        ("x_km,y_km,z_km\n7000,0,0\n4950,4950,0\n0,6578,2394", "not-coplanar"),
        ("x_km,y_km,z_km\n7000,0,0\n7000,100,0\n7000,200,0", "singular-geometry"),
        ("x_km,y_km,z_km\n7000,0,0\n0,7000,0", "not-enough-data"),
        ("t_s,range_km,range_rate_km_s,lat_deg,lst_deg\n0,900,-3.1,48,11", "not-enough-data"),
    ],
)
def test_no_orbit_says_why(text, code):
    comparison = solve_text(text)
    assert not comparison.solutions
    assert code in {one.code for one in comparison.warnings + comparison.failures}
    assert comparison.verdict.startswith("No orbit.")


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (STATE + "8000,1000,0,-0.5,-0.5,0", "below-surface"),
        (CURTIS_5_11.replace(",40,", ",88,"), "below-horizon"),
        (SIGHTS + "0,10,0,20,0\n120,25,0,20.50137,0\n240,39,0,21.00274,0", "not-converged"),
        ("\n".join(CURTIS_5_11.splitlines()[:3]), "not-enough-data"),
        (TIMED + "0,21000,0,0\n43200,-6000,19000,9000", "ambiguous"),
        ("x_km,y_km,z_km\n7000,0,0\n4950,4950,0\n0,7000,100", "not-coplanar"),
        (VALLADO_7_2.replace("2012", "1960"), "accuracy-lost"),
        (
            "t_s,az_deg,el_deg,lat_deg,lon_deg\n0,213.4,24.7,30,31\n240,89.9,71.7,30,31\n480,49.1,21.2,30,31",
            "assumed",
        ),
    ],
)
def test_a_doubt_is_said(text, code):
    assert code in codes(solve_text(text))


@pytest.mark.parametrize(
    ("text", "settings", "code", "words"),
    [
        ("time,ra_deg,dec_deg\n2024-03-01T20:00,80,10", {}, "missing-site", "no site"),
        ("t_s,ra_deg,dec_deg,lat_deg,lon_deg\n0,80,10,48,11", {}, "missing-site", "date"),
        (TIMED + "0,7000,0,0\n,0,7000,0", {}, "bad-input", "Row 2.*, column t_s"),
        (CURTIS_5_11, {"model": "precise"}, "bad-input", "needs a date"),
        (CURTIS_5_11, {"frame": "b1950"}, "bad-input", "needs a date"),
        (CURTIS_5_11, {"body": "mars"}, "bad-input", "Mars"),
        (CURTIS_5_11, {"rows": (1, 7)}, "bad-input", "no row 7"),
    ],
)
def test_refusals_name_the_cause(text, settings, code, words):
    with pytest.raises(ordet.OrDetError, match=words) as raised:
        solve_text(text, **settings)
    assert raised.value.code == code


def test_a_new_method_is_one_line_of_the_table(monkeypatch):
    monkeypatch.setitem(METHODS, "twin", METHODS["laplace"]._replace(name="twin"))
    comparison = solve_text(CURTIS_5_11)
    assert of(comparison, "twin")[0].r_km == of(comparison, "laplace")[0].r_km


def test_the_epoch_is_the_middle_row_in_time_whatever_the_order():
    rows = skyfield_rows([1], count=6)
    comparison = ordet.solve(ordet.from_rows(rows[::-1]))
    assert {one.epoch for one in comparison.solutions} == {rows[2]["time"].replace(".000", "")}
    assert of(comparison, "gauss")[0].rows[::2] == (6, 1)


@pytest.mark.parametrize("spelling", ["azel", "date", "teme"])
def test_az_el_and_angles_of_date_give_the_orbit_of_j2000_angles(spelling):
    from skyfield.sgp4lib import TEME

    _, satellite, site = skyfield()
    times = skyfield_passes()[1]
    seen = (satellite - site).at(times)
    place = ordet.Site(*SITE)

    def orbit(names, angles, **options):
        rows = [
            {"time": t, names[0]: a, names[1]: b}
            for t, a, b in zip(times.utc_iso(places=6), *angles, strict=True)
        ]
        return ordet.solve(
            ordet.from_rows(rows), site=place, light_time=False, **options
        ).best.state

    el, az, _ = seen.altaz()
    dec, ra, _ = seen.frame_latlon(TEME)
    other = {
        "azel": (az.degrees, el.degrees),
        "date": [one._degrees for one in seen.radec("date")[:2]],
        "teme": (ra.degrees, dec.degrees),
    }[spelling]
    found = (
        orbit(("az_deg", "el_deg"), other)
        if spelling == "azel"
        else orbit(("ra_deg", "dec_deg"), other, frame=spelling)
    )
    assert (
        np.linalg.norm(
            found - orbit(("ra_deg", "dec_deg"), [one._degrees for one in seen.radec()[:2]])
        )
        < 0.05
    )


def test_the_verdict_prefers_herrick_gibbs_for_close_positions():
    angles = 7.546053 / 7000 * np.array([0, 5, 10])
    text = TIMED + "\n".join(
        f"{5 * k},{7000 * np.cos(a):.3f},{7000 * np.sin(a):.3f},0" for k, a in enumerate(angles)
    )
    assert "prefer Herrick-Gibbs" in solve_text(text).verdict
