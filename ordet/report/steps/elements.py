"""The steps from the state to the elements, and those of Kepler's problem.

Bate, Mueller and White, sections 2.4 and 4.2.
"""

from typing import NamedTuple

import numpy as np

from ordet.adapter.solution import After, Solution
from ordet.report.page import Block, Heading, Step, Table
from ordet.report.units import LENGTH, TIME, Powers, Units, degrees
from ordet.twobody.vectors import Array, dot, norm


def _side_by_side(*formulas: str) -> str:
    return r" \qquad ".join(formulas)


def _on_plane(solution: Solution) -> Array:
    """Return r and v in the reference frame of the elements."""
    return solution.regime.on_reference_plane(solution.state.reshape(2, 3))


def _quadrant(symbol: str, angle_deg: float | None, test: str, value: float) -> dict[str, str]:
    """Show an angle's arccosine, and the quadrant check that says which half circle is meant."""
    if angle_deg is None:
        return {symbol: "undefined"}
    arccosine = f"{min(angle_deg, 360 - angle_deg):.6f}°"
    if angle_deg > 180:
        check = f"360° − {arccosine} = {angle_deg:.6f}°, since {test} < 0"
    else:
        check = f"{arccosine}, since {test} ≥ 0"
    return {
        f"cos {symbol}": f"{np.cos(np.radians(angle_deg)):.9f}",
        test: f"{value + 0.0:.6g}",
        symbol: check,
    }


def _longitude_step(solution: Solution) -> Step:
    def shown(angle_deg: float | None) -> str:
        return "undefined" if angle_deg is None else f"{angle_deg:.6f}°"

    elements = solution.elements
    return Step(
        "The longitudes hold on the equator too, "
        "where they count from the x axis in the direction of motion.",
        (r"\Pi = \Omega + \omega \qquad \ell = \Omega + \omega + \nu",),
        {"Π": shown(elements.lon_periapsis_deg), "ℓ": shown(elements.true_longitude_deg)},
    )


def _angle_steps(solution: Solution, units: Units) -> list[Block]:
    orbit = solution.conic
    elements = solution.elements
    r, v = _on_plane(solution)
    plane = "ecliptic" if solution.regime.on_ecliptic else "equator"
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
            f"Periapsis lies past 180° from the node when it is south of the {plane}.",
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
        sentence = "The argument of latitude holds on a circle too. "
        sentence += f"It is past 180° south of the {plane}."
        formula = r"\cos u = \frac{\mathbf{n}\cdot\mathbf{r}}{n\,r}"
        values = _quadrant("u", elements.arg_latitude_deg, "rz", r[2] / units.size(*LENGTH))
        steps.append(Step(sentence, (formula,), values))
    return [*steps, _longitude_step(solution)]


def _state_step(solution: Solution, units: Units, epoch: str) -> Step:
    r, v = solution.state.reshape(2, 3)
    values = {
        "r": units(r, 1),
        "|r|": units(norm(r), 1),
        "v": units(v, 1, -1),
        "|v|": units(norm(v), 1, -1),
        "μ": units(solution.regime.mu, 3, -2),
    }
    return Step(f"This is the state at the common epoch, {epoch}.", (), values)


def _ecliptic_steps(solution: Solution, units: Units) -> list[Block]:
    if not solution.regime.on_ecliptic:
        return []
    r, v = _on_plane(solution)
    formula = _side_by_side(
        r"y' = y\cos\epsilon + z\sin\epsilon", r"z' = z\cos\epsilon - y\sin\epsilon"
    )
    tilt = degrees(solution.regime.plane_tilt_rad)
    sentence = (
        "A turn about x by the obliquity ϵ takes both vectors from the equator to the ecliptic."
    )
    return [Step(sentence, (formula,), {"ϵ": tilt, "r": units(r, 1), "v": units(v, 1, -1)})]


def _momentum_step(solution: Solution, units: Units) -> Step:
    orbit = solution.conic
    sentence = "The angular momentum h is the orbit's pole, and n points to the ascending node."
    momentum = r"\mathbf{h} = \mathbf{r}\times\mathbf{v}"
    node = r"\mathbf{n} = \hat{\mathbf{z}}\times\mathbf{h}"
    values = {
        "h": units(orbit.h_km2_s, 2, -1),
        "|h|": units(solution.elements.h_km2_s, 2, -1),
        "n": units(orbit.node, 2, -1),
        "|n|": units(norm(orbit.node), 2, -1),
    }
    return Step(sentence, (_side_by_side(momentum, node),), values)


def _eccentricity_step(solution: Solution, units: Units) -> Step:
    r, v = _on_plane(solution)
    formula = (
        r"\mathbf{e} = \frac{1}{\mu}\left(\left(v^2 - \frac{\mu}{r}\right)\mathbf{r} - "
        r"(\mathbf{r}\cdot\mathbf{v})\,\mathbf{v}\right)"
    )
    values = {
        "r·v": units(dot(r, v), 2, -1),
        "e": units(solution.conic.e_vector),
        "|e|": units(solution.elements.e),
    }
    return Step("The eccentricity vector points to periapsis.", (formula,), values)


def _size_step(solution: Solution, units: Units) -> Step:
    def shown(value: float | None, powers: Powers) -> str:
        return "undefined" if value is None else units(value, *powers)

    elements = solution.elements
    size = _side_by_side(
        r"\varepsilon = \frac{v^2}{2} - \frac{\mu}{r}",
        r"a = -\frac{\mu}{2\varepsilon}",
        r"p = \frac{h^2}{\mu}",
    )
    apsides_and_period = _side_by_side(
        r"r_p = \frac{p}{1 + e}", r"r_a = \frac{p}{1 - e}", r"T = 2\pi\sqrt{\frac{a^3}{\mu}}"
    )
    values = {
        "ε": units(elements.energy_km2_s2, 2, -2),
        "a": shown(elements.a_km, LENGTH),
        "p": shown(elements.p_km, LENGTH),
        "rₚ": shown(elements.periapsis_km, LENGTH),
        "rₐ": shown(elements.apoapsis_km, LENGTH),
        "T": shown(elements.period_s, TIME),
    }
    return Step("The energy gives the size.", (size, apsides_and_period), values)


def element_steps(solution: Solution, units: Units, epoch: str) -> list[Block]:
    return [
        Heading("From the state to the elements"),
        _state_step(solution, units, epoch),
        *_ecliptic_steps(solution, units),
        _momentum_step(solution, units),
        _eccentricity_step(solution, units),
        _size_step(solution, units),
        *_angle_steps(solution, units),
    ]


class _Conic(NamedTuple):
    """The formulas of Kepler's problem on one kind of conic."""

    anomaly: str  # its symbol
    from_true_anomaly: str
    keplers_equation: str
    mean_motion: str


_CONICS = {
    "ellipse": _Conic(
        "E",
        r"\tan\frac{E}{2} = \sqrt{\frac{1 - e}{1 + e}}\,\tan\frac{\nu}{2}",
        r"M = E - e\sin E",
        r"n = \sqrt{\frac{\mu}{a^3}}",
    ),
    "hyperbola": _Conic(
        "F",
        r"\tanh\frac{F}{2} = \sqrt{\frac{e - 1}{e + 1}}\,\tan\frac{\nu}{2}",
        r"M = e\sinh F - F",
        r"n = \sqrt{\frac{\mu}{-a^3}}",
    ),
    "parabola": _Conic(
        "D",
        r"D = \tan\frac{\nu}{2}",
        r"M = D + \frac{D^3}{3}",
        r"n = 2\sqrt{\frac{\mu}{p^3}}",
    ),
}
_PERIFOCAL_STATE = _side_by_side(
    r"\mathbf{r}_{PQ} = \frac{p}{1 + e\cos\nu}\,(\cos\nu,\ \sin\nu)",
    r"\mathbf{v}_{PQ} = \sqrt{\frac{\mu}{p}}\,(-\sin\nu,\ e + \cos\nu)",
)
_PERIFOCAL_AXES = (
    r"\mathbf{P} = (\cos\Omega\cos\omega - \sin\Omega\sin\omega\cos i,"
    r"\ \sin\Omega\cos\omega + \cos\Omega\sin\omega\cos i,\ \sin\omega\sin i)",
    r"\mathbf{Q} = (-\cos\Omega\sin\omega - \sin\Omega\cos\omega\cos i,"
    r"\ \cos\Omega\cos\omega\cos i - \sin\Omega\sin\omega,\ \cos\omega\sin i)",
    _side_by_side(
        r"\mathbf{r} = r_P\,\mathbf{P} + r_Q\,\mathbf{Q}",
        r"\mathbf{v} = v_P\,\mathbf{P} + v_Q\,\mathbf{Q}",
    ),
)


def _mean_anomaly_step(after: After, units: Units) -> Step:
    kept = after.working
    sentence = "The mean anomaly grows steadily."
    formula = _side_by_side(_CONICS[kept.conic].mean_motion, r"M = M_0 + n\,\Delta t")
    values = {"n": units(kept.motion_rad_s, 0, -1), "Δt": units(after.seconds, 0, 1)}
    if kept.conic == "ellipse":
        sentence += " Each passage of periapsis takes 2π off it."
        formula += r" - 2\pi k"
        values["periapsis passages, k"] = str(kept.passages)
    values["M"] = units(kept.end_mean)
    return Step(sentence, (formula,), values)


def _newton_steps(after: After, symbol: str) -> list[Block]:
    sentence = f"Newton's method solves Kepler's equation for {symbol}."
    formula = rf"{symbol}_{{n+1}} = {symbol}_n + \frac{{M - M_n}}{{dM/d{symbol}}}"
    rows = [["n", f"{symbol}ₙ", "M − Mₙ", f"dM/d{symbol}", f"{symbol}ₙ₊₁"]]
    for n, iteration in enumerate(after.working.iterations):
        rows.append([str(n), *(f"{value:.9g}" for value in iteration)])
    return [Step(sentence, (formula,)), Table(rows)]


def kepler_steps(after: After, units: Units) -> list[Block]:
    kept = after.working
    conic = _CONICS[kept.conic]
    symbol = conic.anomaly
    start = Step(
        f"On this {kept.conic} the true anomaly gives the anomaly {symbol}, "
        "and Kepler's equation the mean anomaly. These angles are in radians.",
        (_side_by_side(conic.from_true_anomaly, conic.keplers_equation),),
        {f"{symbol}₀": units(kept.start_anomaly), "M₀": units(kept.start_mean)},
    )
    perifocal = Step(
        f"{symbol} gives the new true anomaly, and that the state on the perifocal axes: "
        "P to periapsis, Q a quarter turn ahead.",
        (_PERIFOCAL_STATE,),
        {
            "ν": degrees(kept.nu_rad),
            "r (PQ)": units(kept.perifocal_r_km[:2], 1),
            "v (PQ)": units(kept.perifocal_v_km_s[:2], 1, -1),
        },
    )
    inertial = Step(
        "Ω, i and ω turn it back to the inertial axes. An undefined Ω or ω counts as 0.",
        _PERIFOCAL_AXES,
        {
            "P": units(kept.axes[:, 0]),
            "Q": units(kept.axes[:, 1]),
            "r": units(units.regime.on_reference_plane(after.state[:3]), 1),
            "v": units(units.regime.on_reference_plane(after.state[3:]), 1, -1),
        },
    )
    return [
        Heading(f"Kepler's problem: {after.seconds:g} s later"),
        start,
        _mean_anomaly_step(after, units),
        *_newton_steps(after, symbol),
        perifocal,
        inertial,
    ]
