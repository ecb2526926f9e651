"""What each element means, in a sentence. {} stands for the ending of peri- and apo-."""

_MEANINGS = {
    "a_km": "The orbit's size: half its longest diameter. It is negative for a hyperbola.",
    "e": "The orbit's shape: 0 is a circle, under 1 an ellipse, 1 a parabola, more a hyperbola.",
    "i_deg": "The tilt of the orbit's plane to the reference plane; over 90° it runs backwards.",
    "raan_deg": "The angle from the x axis, eastward, to where the orbit crosses going north.",
    "argp_deg": "The angle in the orbit's plane from the ascending node to peri{}.",
    "nu_deg": "Where the object is now: its angle from peri{}, in the direction of motion.",
    "period_s": "The time that one revolution takes, which depends on a alone.",
    "periapsis_height_km": "How far the orbit's lowest point is above the surface.",
    "apoapsis_height_km": "How far the orbit's highest point is above the surface.",
    "periapsis_km": "The least distance from the centre, which is a(1 − e).",
    "apoapsis_km": "The greatest distance from the centre, which is a(1 + e).",
    "p_km": "The distance from the centre at 90° from peri{}, which even a parabola has.",
    "lon_periapsis_deg": "Ω + ω, which places peri{} from the x axis even with no node.",
    "arg_latitude_deg": "ω + ν, which places the object from the node even on a circle.",
    "true_longitude_deg": "Ω + ω + ν, which places the object from the x axis on any orbit.",
    "backward_lon_periapsis_deg": "It places peri{} near i = 180°, where Ω + ω swings freely.",
    "backward_true_longitude_deg": "It places the object near i = 180°, where Ω + u swings freely.",
    "mean_anomaly_deg": "The time since peri{}, as an angle that grows by 360° in a period.",
    "since_periapsis_s": "The nearest passage of peri{}, as a date with decimals of a day.",
    "moid_km": "The least distance between this orbit and the Earth's, wherever each body is.",
    "energy_km2_s2": "Kinetic plus potential energy for a unit mass; a closed orbit's is negative.",
    "h_km2_s": "The size of r × v, which is twice the area that the radius sweeps in unit time.",
    "e_vector": "A component of the vector that points at peri{} and whose length is e.",
    "r_km": "A component of the object's position from the centre, on inertial axes.",
    "v_km_s": "A component of the object's velocity, on inertial axes.",
}


def meaning_of(key: str, apsis: str) -> str:
    name, _, _component = key.partition(" ")
    return _MEANINGS[name].format(apsis)
