"""The methods that work from positions: Gibbs, Herrick-Gibbs and Lambert."""

from ordet.methods.table import METHODS
from ordet.model.errors import rows_named
from ordet.model.solution import Solution
from ordet.report.page import Block, Heading, Step
from ordet.report.steps.sites import numbered
from ordet.report.units import Units, degrees
from ordet.twobody.vectors import norm


def _positions(solution: Solution, units: Units) -> Step:
    fixes = solution.working["fixes"]
    values = numbered("r", [f"{units(r, 1)}, length {units(norm(r), 1)}" for r in fixes.r_km])
    formula = r"\mathbf{r} = \mathbf{R} + \rho\,\mathbf{L}"
    if fixes.source:
        return Step(
            f"The positions are those that {METHODS[fixes.source].title} found, so this method agrees with it by "
            "construction.",
            (formula,),
            values,
        )
    if fixes.basis.has["range_km"].any():
        return Step(
            f"The ranges of {rows_named(fixes.basis.numbers)} give the positions.",
            (formula,),
            values,
        )
    return Step(f"The positions are those of {rows_named(fixes.basis.numbers)}.", (), values)


def gibbs_steps(solution: Solution, units: Units) -> list[Block]:
    terms = solution.working["terms"]
    backward = solution.working["sense"] < 0
    return [
        Heading("Gibbs's method"),
        _positions(solution, units),
        Step(
            "One orbit holds all three only if they lie in a plane with the centre. This is the angle of one "
            "from the plane of the two that are best apart.",
            (
                r"\sin\epsilon = "
                r"\frac{\mathbf{r}_i\cdot(\mathbf{r}_j\times\mathbf{r}_k)}{r_i\,|\mathbf{r}_j\times\mathbf{r}_k|}",
            ),
            {"ε": f"{solution.working['out_of_plane_deg']:.6f}°"},
        ),
        Step(
            "Three vectors hold the conic's geometry: N and D lie along its pole, with p = N/D, and e = S/D.",
            (
                r"\mathbf{N} = r_1(\mathbf{r}_2\times\mathbf{r}_3) + r_2(\mathbf{r}_3\times\mathbf{r}_1) + "
                r"r_3(\mathbf{r}_1\times\mathbf{r}_2)",
                r"\mathbf{D} = \mathbf{r}_1\times\mathbf{r}_2 + \mathbf{r}_2\times\mathbf{r}_3 + "
                r"\mathbf{r}_3\times\mathbf{r}_1",
                r"\mathbf{S} = (r_2 - r_3)\mathbf{r}_1 + (r_3 - r_1)\mathbf{r}_2 + (r_1 - r_2)\mathbf{r}_3",
            ),
            {"N": units(terms.n, 3), "D": units(terms.d, 2), "S": units(terms.s, 2)},
        ),
        Step(
            "They give the velocity at the middle position."
            + (
                " The times show that the object runs the other way, so it is reversed."
                if backward
                else ""
            ),
            (
                r"\mathbf{v}_2 = \sqrt{\frac{\mu}{ND}}\left(\frac{\mathbf{D}\times\mathbf{r}_2}{r_2} + "
                r"\mathbf{S}\right)",
            ),
            {"v₂": units(terms.v_km_s * solution.working["sense"], 1, -1)},
        ),
    ]


def herrick_gibbs_steps(solution: Solution, units: Units) -> list[Block]:
    return [
        Heading("The Herrick-Gibbs method"),
        _positions(solution, units),
        Step(
            "A Taylor series in time weighs the three positions. It needs no curve in the path, so it suits "
            "positions under about 5° apart.",
            (
                r"w_1 = -t_{32}\left(\frac{1}{t_{21}t_{31}} + \frac{\mu}{12r_1^3}\right) \qquad"
                r" w_3 = t_{21}\left(\frac{1}{t_{32}t_{31}} + \frac{\mu}{12r_3^3}\right)",
                r"w_2 = (t_{32} - t_{21})\left(\frac{1}{t_{21}t_{32}} + \frac{\mu}{12r_2^3}\right) \qquad"
                r" \mathbf{v}_2 = w_1\mathbf{r}_1 + w_2\mathbf{r}_2 + w_3\mathbf{r}_3",
            ),
            {
                "angles between them": " and ".join(
                    f"{angle:.4f}°" for angle in solution.working["apart_deg"]
                ),
                "w₁, w₂, w₃": units(solution.working["weights"], 0, -1),
            },
        ),
    ]


def lambert_steps(solution: Solution, units: Units) -> list[Block]:
    kept = solution.working
    return [
        Heading("Lambert's method"),
        _positions(solution, units),
        Step(
            f"This transfer runs from the start a to the end b: {solution.label}. Its angle is under 180° the "
            "short way and over it the long way.",
            (
                r"\cos\Delta\theta = \frac{\mathbf{r}_a\cdot\mathbf{r}_b}{r_a r_b} \qquad A = "
                r"\sin\Delta\theta\sqrt{\frac{r_a r_b}{1 - \cos\Delta\theta}}",
            ),
            {
                "start": units(kept["r"][0], 1),
                "end": units(kept["r"][1], 1),
                "Δt": units(kept["flight"], 0, 1),
                "Δθ": degrees(kept["angle_rad"]),
                "A": units(kept["A"], 1),
            },
        ),
        Step(
            "z is the root of the time equation, with Stumpff's functions C and S. It is positive for an ellipse "
            "and negative for a hyperbola.",
            (
                r"y = r_a + r_b + A\,\frac{z\,S(z) - 1}{\sqrt{C(z)}} \qquad \sqrt{\mu}\,\Delta t = "
                r"\left(\frac{y}{C(z)}\right)^{3/2}S(z) + A\sqrt{y}",
            ),
            {"z": units(kept["z"]), "y": units(kept["y"], 1)},
        ),
        Step(
            "Lagrange's coefficients give the velocity at both ends.",
            (
                r"f = 1 - \frac{y}{r_a} \qquad g = A\sqrt{\frac{y}{\mu}} \qquad \dot{g} = 1 - \frac{y}{r_b}",
                r"\mathbf{v}_a = \frac{\mathbf{r}_b - f\,\mathbf{r}_a}{g} \qquad \mathbf{v}_b = "
                r"\frac{\dot{g}\,\mathbf{r}_b - \mathbf{r}_a}{g}",
            ),
            {
                "f": units(kept["f"]),
                "g": units(kept["g"], 0, 1),
                "ġ": units(kept["g_dot"]),
                "v at the start": units(kept["v1"], 1, -1),
                "v at the end": units(kept["v2"], 1, -1),
            },
        ),
    ]
