"""Examples from the books.

Curtis, Orbital Mechanics for Engineering Students; Vallado, Fundamentals of Astrodynamics; and Der.
"""

import math

import pytest

from tests.support import codes, of, solve_text

STATE = "x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s\n"
TIMED = "t_s,x_km,y_km,z_km\n"
CURTIS_5_11 = (
    "t_s,ra_deg,dec_deg,lst_deg,lat_deg,height_m\n"
    "0,43.5365,-8.78334,44.5065,40,1000\n"
    "118.104,54.4196,-12.0739,45.0,40,1000\n"
    "237.577,64.3178,-15.1054,45.4992,40,1000"
)
VALLADO_7_2 = (
    "time,ra_deg,dec_deg,lat_deg,lon_deg,height_m\n"
    "2012-08-20T11:40:28Z,0.939913,18.667717,40,-110,2000\n"
    "2012-08-20T11:48:28Z,45.025748,35.664741,40,-110,2000\n"
    "2012-08-20T11:52:28Z,67.886655,36.996583,40,-110,2000"
)
DER = (
    TIMED + "0,22592.145603,-1599.915239,-19783.950506\n36000,1922.067697,4054.157051,-8925.727465"
)
RADAR = "range_km,az_deg,el_deg,range_rate_km_s,az_rate_deg_s,el_rate_deg_s,lat_deg,height_m,"

VELOCITIES = {
    "curtis_5_1": (
        "gibbs",
        "x_km,y_km,z_km\n-294.32,4265.1,5986.7\n-1365.5,3637.6,6346.8\n-2940.3,2473.7,6555.8",
        (-6.2174, -4.0122, 1.599),
        3e-4,
    ),
    "curtis_5_2": (
        "lambert",
        TIMED + "0,5000,10000,2100\n3600,-14600,2500,7000",
        (-5.99249, 1.92536, 3.24564),
        1e-4,
    ),
    "curtis_5_3": (
        "lambert",
        TIMED + "0,273378,0,0\n48600,145820,12758,0",
        (-2.4356, 0.26741, 0),
        3e-4,
    ),
    "curtis_5_10": (
        "site-track",
        RADAR + "lst_deg\n2551,90,30,0,0.113,0.05651,60,0,300",
        (1.50357, -4.56099, -0.291536),
        1e-4,
    ),
    "curtis_5_11": ("gauss-series", CURTIS_5_11, (-3.8797, 5.11565, -2.2397), 1e-3),
    "curtis_5_12": ("gauss", CURTIS_5_11, (-3.88542, 5.12141, -2.2434), 5e-4),
    "vallado_7_1": (
        "site-track",
        RADAR
        + "lon_deg,time\n"
        + "604.68,205.6,30.7,2.08,0.15,0.17,39.007,2187,-104.883,1995-05-20T03:17:02Z",
        (-2.199987, 1.139111, 1.484966),
        3e-4,
    ),
    "vallado_7_3": (
        "gibbs",
        "x_km,y_km,z_km\n0,0,6378.137\n0,-4464.696,-5102.509\n0,5740.323,3189.068",
        (0, 5.531148, -5.191806),
        1e-5,
    ),
    "vallado_7_4": (
        "herrick-gibbs",
        TIMED
        + (
            "0,3419.85564,6019.82602,2784.60022\n"
            "76.48,2935.91195,6326.18324,2660.59584\n"
            "153.04,2434.95202,6597.38674,2521.52311"
        ),
        (-6.441557, 3.77756, -1.720568),
        1e-5,
    ),
    "vallado_7_5": (
        "lambert",
        TIMED + "0,15945.34,0,0\n4560,12214.83899,10249.46731,0",
        (2.058913, 2.915965, 0),
        1e-5,
    ),
    "der_prograde_left": ("lambert", DER, (0.5033577, 0.61869408, -1.57176904), 1e-6),
    "der_prograde_right": ("lambert", DER, (-2.45759553, 1.16945801, 0.43161258), 1e-6),
    "der_retrograde_left": ("lambert", DER, (1.33645655, -0.94654565, 0.30211211), 1e-6),
    "der_retrograde_right": ("lambert", DER, (-1.38861608, -0.47836611, 2.21280154), 1e-6),
}


@pytest.mark.parametrize("name", VELOCITIES)
def test_velocity(name):
    method, text, expected, tolerance = VELOCITIES[name]
    assert (
        min(
            math.dist(one.v_km_s, expected)
            for one in of(solve_text(text, model="textbook"), method)
        )
        < tolerance
    )


@pytest.mark.parametrize("method", ["gauss", "gibbs", "lambert", "gooding", "double-r"])
def test_vallado_7_2(method):
    found = of(solve_text(VALLADO_7_2, light_time=False), method)[0]
    assert math.dist(found.r_km, (6356.4, 5290.56, 6511.39)) < 1
    assert math.dist(found.v_km_s, (-4.17296, 4.77645, 1.72019)) < 1e-3
    assert found.source == ("gauss" if method in ("gibbs", "lambert") else "")


def test_laplace_is_near_curtis_5_12_and_ranked_below_it():
    comparison = solve_text(CURTIS_5_11)
    laplace = of(comparison, "laplace")[0]
    assert math.dist(laplace.r_km, (5662.04, 6537.95, 3269.05)) < 100
    assert [one.approximate for one in comparison.solutions] == sorted(
        one.approximate for one in comparison.solutions
    )


def test_curtis_4_3_elements():
    found = solve_text(STATE + "-6045,-3490,2500,-3.457,6.618,2.533").best.elements
    assert (found.a_km, found.h_km2_s, found.period_s / 3600) == pytest.approx(
        (8788, 58310, 2.278), rel=3e-4
    )
    assert (found.e, found.i_deg, found.raan_deg, found.argp_deg, found.nu_deg) == pytest.approx(
        (0.1712, 153.249, 255.279, 20.068, 28.446), abs=1e-3
    )


def test_vallado_2_4_kepler():
    after = solve_text(
        STATE + "1131.340,-2282.343,6672.423,-5.64305,4.30333,2.42879", after_s=2400
    ).best.after
    assert after.r_km == pytest.approx((-4219.752738, 4363.029177, -3958.766617), abs=1e-3)


@pytest.mark.parametrize(
    ("text", "undefined", "stand_in", "value"),
    [
        (
            "x_du,y_du,z_du,vx_du_tu,vy_du_tu,vz_du_tu\n2,0,0,0,1,0",
            {"a_km", "raan_deg", "argp_deg"},
            "p_km",
            4 * 6378.137,
        ),
        (STATE + "0,-2500,0,16.7039010129,0,0", {"raan_deg", "argp_deg"}, "lon_periapsis_deg", 270),
        (
            STATE + "-7071.067811865475,0,7071.067811865475,0,-6.3134811459289235,0",
            {"argp_deg", "nu_deg"},
            "arg_latitude_deg",
            90,
        ),
        (
            STATE + "0,10000,0,-6.3134811459289235,0,0",
            {"raan_deg", "argp_deg", "nu_deg"},
            "true_longitude_deg",
            90,
        ),
    ],
)
def test_an_undefined_element_has_a_stand_in(text, undefined, stand_in, value):
    found = solve_text(text).best.elements
    assert {
        name for name in ("a_km", "raan_deg", "argp_deg", "nu_deg") if getattr(found, name) is None
    } == undefined
    assert getattr(found, stand_in) == pytest.approx(value)


@pytest.mark.parametrize(
    ("direction", "prograde", "way"),
    [
        ("prograde", True, "long"),
        ("retrograde", False, "short"),
        ("long", True, "long"),
        ("short", False, "short"),
    ],
)
def test_lambert_takes_the_direction_as_a_choice(direction, prograde, way):
    comparison = solve_text(TIMED + "0,10000,0,0\n4000,8000,-5000,0", direction=direction)
    assert [
        (one.elements.i_deg < 90, f"{way} way" in one.label) for one in comparison.solutions
    ] == [(prograde, True)]


def test_greenwich_sidereal_time_by_hand_equals_the_local_angle():
    """Bate's exercises give θ_G at a reference date: here 100°, six hours before the row."""
    from ordet.formats.spelling.times import parse_time

    row = "2551,90,30,0,0.113,0.05651,60,0"
    by_hand = solve_text(
        f"{RADAR}lon_deg,time\n{row},50,1970-01-01T06:00",
        gst_deg=100.0,
        epoch=parse_time("1970-01-01"),
    )
    assert by_hand.best.r_km == pytest.approx(
        solve_text(f"{RADAR}lst_deg\n{row},{150 + 360.985647 / 4}").best.r_km, abs=1e-2
    )


def test_another_body_has_its_own_canonical_units_and_surface():
    circle = solve_text(
        "x_du,y_du,z_du,vx_du_tu,vy_du_tu,vz_du_tu\n4,0,0,0,0.5,0", body="mars"
    ).best.elements
    assert (circle.a_km, circle.e) == pytest.approx((4 * 3396.19, 0), abs=1e-8)
    assert not codes(solve_text(STATE + "1800,200,100,-0.1,0.9,1.4", mu=4902.8))
    assert codes(solve_text(STATE + "1800,200,100,-0.1,0.5,1.2", body="moon")) == {"below-surface"}
