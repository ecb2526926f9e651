"""From the state to the elements, and Kepler's problem. Bate, Mueller and White, sections 2.4 and 4.2."""

import numpy as np

from ordet.model.solution import After, Solution
from ordet.report.page import Block, Heading, Step, Table
from ordet.report.units import Units, degrees
from ordet.twobody.vectors import dot, norm


def _quadrant(symbol: str, angle_deg: float | None, test: str, value: float) -> dict[str, str]:
    """An arccosine, and the sign that says which half of the circle is meant."""
    if angle_deg is None:
        return {symbol: "undefined"}
    arccosine = f"{min(angle_deg, 360 - angle_deg):.6f}°"
    check = (
        f"360° − {arccosine} = {angle_deg:.6f}°, since {test} < 0"
        if angle_deg > 180
        else f"{arccosine}, since {test} ≥ 0"
    )
    return {
        f"cos {symbol}": f"{np.cos(np.radians(angle_deg)):.9f}",
        test: f"{value + 0.0:.6g}",
        symbol: check,
    }


def _angle_steps(solution: Solution, units: Units) -> list[Block]:
    orbit = solution.conic
    elements = solution.elements
    r, v = solution.state.reshape(2, 3)
    area = units.size(2, -1)
    steps: list[Block] = [
        Step(
            "The inclination is the angle of h from the z axis.",
            (r"\cos i = \frac{h_z}{h}",),
            {"i": f"{elements.i_deg:.6f}°"},
        ),
        Step(
            "An arccosine gives 0° to 180°. The node lies past 180° when n points to negative y.",
            (r"\cos\Omega = \frac{n_x}{n}",),
            _quadrant("Ω", elements.raan_deg, "ny", orbit.node[1] / area),
        ),
        Step(
            "Periapsis lies past 180° from the node when it is south of the equator.",
            (r"\cos\omega = \frac{\mathbf{n}\cdot\mathbf{e}}{n\,e}",),
            _quadrant("ω", elements.argp_deg, "ez", orbit.e_vector[2]),
        ),
        Step(
            "The true anomaly is past 180° while the object is falling.",
            (r"\cos\nu = \frac{\mathbf{e}\cdot\mathbf{r}}{e\,r}",),
            _quadrant("ν", elements.nu_deg, "r·v", float(dot(r, v)) / area),
        ),
    ]
    if elements.arg_latitude_deg is not None:
        sentence = (
            "The argument of latitude holds on a circle too. It is past 180° south of the equator."
        )
        formula = r"\cos u = \frac{\mathbf{n}\cdot\mathbf{r}}{n\,r}"
        steps.append(
            Step(
                sentence,
                (formula,),
                _quadrant("u", elements.arg_latitude_deg, "rz", r[2] / units.size(1, 0)),
            )
        )
    longitudes = {"Π": elements.lon_periapsis_deg, "ℓ": elements.true_longitude_deg}
    sentence = "The longitudes hold on the equator too, where they count from the x axis in the direction of motion."
    values = {
        name: "undefined" if angle is None else f"{angle:.6f}°"
        for name, angle in longitudes.items()
    }
    return [
        *steps,
        Step(sentence, (r"\Pi = \Omega + \omega \qquad \ell = \Omega + \omega + \nu",), values),
    ]


def element_steps(solution: Solution, units: Units, epoch: str) -> list[Block]:
    orbit = solution.conic
    elements = solution.elements
    r, v = solution.state.reshape(2, 3)
    sizes = {
        "a": (elements.a_km, 1, 0),
        "p": (elements.p_km, 1, 0),
        "rₚ": (elements.periapsis_km, 1, 0),
        "rₐ": (elements.apoapsis_km, 1, 0),
        "T": (elements.period_s, 0, 1),
    }
    return [
        Heading("From the state to the elements"),
        Step(
            f"This is the state at the common epoch, {epoch}.",
            (),
            {
                "r": units(r, 1),
                "|r|": units(norm(r), 1),
                "v": units(v, 1, -1),
                "|v|": units(norm(v), 1, -1),
                "μ": units(solution.body.mu, 3, -2),
            },
        ),
        Step(
            "The angular momentum h is the orbit's pole, and n points to the ascending node.",
            (
                r"\mathbf{h} = \mathbf{r}\times\mathbf{v} \qquad \mathbf{n} = \hat{\mathbf{z}}\times\mathbf{h}",
            ),
            {
                "h": units(orbit.h_km2_s, 2, -1),
                "|h|": units(elements.h_km2_s, 2, -1),
                "n": units(orbit.node, 2, -1),
                "|n|": units(norm(orbit.node), 2, -1),
            },
        ),
        Step(
            "The eccentricity vector points to periapsis.",
            (
                r"\mathbf{e} = \frac{1}{\mu}\left(\left(v^2 - \frac{\mu}{r}\right)\mathbf{r} - "
                r"(\mathbf{r}\cdot\mathbf{v})\,\mathbf{v}\right)",
            ),
            {"r·v": units(dot(r, v), 2, -1), "e": units(orbit.e_vector), "|e|": units(elements.e)},
        ),
        Step(
            "The energy gives the size.",
            (
                r"\varepsilon = \frac{v^2}{2} - \frac{\mu}{r} \qquad a = -\frac{\mu}{2\varepsilon} \qquad p = "
                r"\frac{h^2}{\mu}",
                r"r_p = \frac{p}{1 + e} \qquad r_a = \frac{p}{1 - e} \qquad T = 2\pi\sqrt{\frac{a^3}{\mu}}",
            ),
            {"ε": units(elements.energy_km2_s2, 2, -2)}
            | {
                name: "undefined" if value is None else units(value, *powers)
                for name, (value, *powers) in sizes.items()
            },
        ),
        *_angle_steps(solution, units),
    ]


# For each conic: the anomaly's symbol, how it follows from ν, Kepler's equation, and the mean motion.
_CONICS = {
    "ellipse": (
        "E",
        r"\tan\frac{E}{2} = \sqrt{\frac{1 - e}{1 + e}}\,\tan\frac{\nu}{2}",
        r"M = E - e\sin E",
        r"n = \sqrt{\frac{\mu}{a^3}}",
    ),
    "hyperbola": (
        "F",
        r"\tanh\frac{F}{2} = \sqrt{\frac{e - 1}{e + 1}}\,\tan\frac{\nu}{2}",
        r"M = e\sinh F - F",
        r"n = \sqrt{\frac{\mu}{-a^3}}",
    ),
    "parabola": (
        "D",
        r"D = \tan\frac{\nu}{2}",
        r"M = D + \frac{D^3}{3}",
        r"n = 2\sqrt{\frac{\mu}{p^3}}",
    ),
}
_PERIFOCAL_AXES = (
    r"\mathbf{P} = (\cos\Omega\cos\omega - \sin\Omega\sin\omega\cos i,\ \sin\Omega\cos\omega + "
    r"\cos\Omega\sin\omega\cos i,\ \sin\omega\sin i)",
    r"\mathbf{Q} = (-\cos\Omega\sin\omega - \sin\Omega\cos\omega\cos i,\ \cos\Omega\cos\omega\cos i - "
    r"\sin\Omega\sin\omega,\ \cos\omega\sin i)",
    r"\mathbf{r} = r_P\,\mathbf{P} + r_Q\,\mathbf{Q} \qquad \mathbf{v} = v_P\,\mathbf{P} + v_Q\,\mathbf{Q}",
)


def kepler_steps(after: After, units: Units) -> list[Block]:
    kept = after.working
    symbol, from_nu, equation, motion = _CONICS[kept.conic]
    passages = {"periapsis passages, k": str(kept.passages)} if kept.conic == "ellipse" else {}
    return [
        Heading(f"Kepler's problem: {after.seconds:g} s later"),
        Step(
            f"On this {kept.conic} the true anomaly gives the anomaly {symbol}, and Kepler's equation the mean "
            "anomaly. These angles are in radians.",
            (rf"{from_nu} \qquad {equation}",),
            {f"{symbol}₀": units(kept.start_anomaly), "M₀": units(kept.start_mean)},
        ),
        Step(
            "The mean anomaly grows steadily."
            + (" Each passage of periapsis takes 2π off it." if passages else ""),
            (motion + r" \qquad M = M_0 + n\,\Delta t" + (r" - 2\pi k" if passages else ""),),
            {"n": units(kept.motion_rad_s, 0, -1), "Δt": units(after.seconds, 0, 1)}
            | passages
            | {"M": units(kept.end_mean)},
        ),
        Step(
            f"Newton's method solves Kepler's equation for {symbol}.",
            (rf"{symbol}_{{n+1}} = {symbol}_n + \frac{{M - M_n}}{{dM/d{symbol}}}",),
        ),
        Table(
            [
                ["n", f"{symbol}ₙ", "M − Mₙ", f"dM/d{symbol}", f"{symbol}ₙ₊₁"],
                *(
                    [str(n), *(f"{value:.9g}" for value in row)]
                    for n, row in enumerate(kept.iterations)
                ),
            ]
        ),
        Step(
            f"{symbol} gives the new true anomaly, and that the state on the perifocal axes: P to periapsis, Q a "
            "quarter turn ahead.",
            (
                r"\mathbf{r}_{PQ} = \frac{p}{1 + e\cos\nu}\,(\cos\nu,\ \sin\nu) \qquad \mathbf{v}_{PQ} = "
                r"\sqrt{\frac{\mu}{p}}\,(-\sin\nu,\ e + \cos\nu)",
            ),
            {
                "ν": degrees(kept.nu_rad),
                "r (PQ)": units(kept.perifocal_r_km[:2], 1),
                "v (PQ)": units(kept.perifocal_v_km_s[:2], 1, -1),
            },
        ),
        Step(
            "Ω, i and ω turn it back to the inertial axes. An undefined Ω or ω counts as 0.",
            _PERIFOCAL_AXES,
            {
                "P": units(kept.axes[:, 0]),
                "Q": units(kept.axes[:, 1]),
                "r": units(after.r_km, 1),
                "v": units(after.v_km_s, 1, -1),
            },
        ),
    ]
