"""The methods that work from positions: Gibbs, Herrick-Gibbs and Lambert."""

from ordet.adapter.solution import Solution
from ordet.methods import gibbs, herrick_gibbs, lambert
from ordet.methods.common.fixes import Fixes
from ordet.methods.table import METHODS
from ordet.model.errors import rows_named
from ordet.report.page import Block, Heading, Step
from ordet.report.units import Units, degrees, numbered
from ordet.twobody.vectors import norm

_FROM_A_SITE = (r"\mathbf{r} = \mathbf{R} + \rho\,\mathbf{L}",)


def _positions(fixes: Fixes, units: Units) -> Step:
    values = numbered("r", [f"{units(r, 1)}, length {units(norm(r), 1)}" for r in fixes.r_km])
    rows = rows_named(fixes.basis.numbers)
    if fixes.source:
        whose = f"The positions are those that {METHODS[fixes.source].title} found"
        sentence = f"{whose}, so this method agrees with it by construction."
        if fixes.approximate:
            sentence = (
                f"{whose}. They are a first estimate, which no one orbit joins in their times, "
                "so each method gives another."
            )
        return Step(sentence, _FROM_A_SITE, values)
    if fixes.basis.has["range"].any():
        return Step(f"The ranges of {rows} give the positions.", _FROM_A_SITE, values)
    return Step(f"The positions are those of {rows}.", (), values)


def gibbs_steps(kept: gibbs.Working, _solution: Solution, units: Units) -> list[Block]:
    N, D, S, v2 = kept.terms
    velocity = "They give the velocity at the middle position."
    if kept.sense < 0:
        velocity += " The times show that the object runs the other way, so it is reversed."
    return [
        Heading("Gibbs's method"),
        _positions(kept.fixes, units),
        Step(
            "One orbit holds all three only if they lie in a plane with the centre. This is the "
            "angle of one from the plane of the two that are best apart.",
            (
                r"\sin\epsilon = \frac{\mathbf{r}_i\cdot(\mathbf{r}_j\times\mathbf{r}_k)}"
                r"{r_i\,|\mathbf{r}_j\times\mathbf{r}_k|}",
            ),
            {"ε": f"{kept.out_of_plane_deg:.6f}°"},
        ),
        Step(
            "Three vectors hold the conic's geometry: N and D lie along its pole, with p = N/D, "
            "and e = S/D.",
            (
                r"\mathbf{N} = r_1(\mathbf{r}_2\times\mathbf{r}_3) + "
                r"r_2(\mathbf{r}_3\times\mathbf{r}_1) + r_3(\mathbf{r}_1\times\mathbf{r}_2)",
                r"\mathbf{D} = \mathbf{r}_1\times\mathbf{r}_2 + \mathbf{r}_2\times\mathbf{r}_3 + "
                r"\mathbf{r}_3\times\mathbf{r}_1",
                r"\mathbf{S} = (r_2 - r_3)\mathbf{r}_1 + (r_3 - r_1)\mathbf{r}_2 + "
                r"(r_1 - r_2)\mathbf{r}_3",
            ),
            {"N": units(N, 3), "D": units(D, 2), "S": units(S, 2)},
        ),
        Step(
            velocity,
            (
                r"\mathbf{v}_2 = \sqrt{\frac{\mu}{ND}}"
                r"\left(\frac{\mathbf{D}\times\mathbf{r}_2}{r_2} + \mathbf{S}\right)",
            ),
            {"v₂": units(kept.sense * v2, 1, -1)},
        ),
    ]


def herrick_gibbs_steps(kept: herrick_gibbs.Working, _: Solution, units: Units) -> list[Block]:
    return [
        Heading("The Herrick-Gibbs method"),
        _positions(kept.fixes, units),
        Step(
            "A Taylor series in time weighs the three positions. It needs no curve in the path, so "
            "it suits positions under about 5° apart.",
            (
                r"w_1 = -t_{32}\left(\frac{1}{t_{21}t_{31}} + \frac{\mu}{12r_1^3}\right) \qquad "
                r"w_3 = t_{21}\left(\frac{1}{t_{32}t_{31}} + \frac{\mu}{12r_3^3}\right)",
                r"w_2 = (t_{32} - t_{21})"
                r"\left(\frac{1}{t_{21}t_{32}} + \frac{\mu}{12r_2^3}\right) \qquad "
                r"\mathbf{v}_2 = w_1\mathbf{r}_1 + w_2\mathbf{r}_2 + w_3\mathbf{r}_3",
            ),
            {
                "angles between them": " and ".join(f"{one:.4f}°" for one in kept.apart_deg),
                "w₁, w₂, w₃": units(kept.weights, 0, -1),
            },
        ),
    ]


def lambert_steps(kept: lambert.Working, solution: Solution, units: Units) -> list[Block]:
    transfer = kept.transfer
    return [
        Heading("Lambert's method"),
        _positions(kept.fixes, units),
        Step(
            f"This transfer runs from the start a to the end b: {solution.label}. Its angle is "
            "under 180° the short way and over it the long way.",
            (
                r"\cos\Delta\theta = \frac{\mathbf{r}_a\cdot\mathbf{r}_b}{r_a r_b} \qquad "
                r"A = \sin\Delta\theta\sqrt{\frac{r_a r_b}{1 - \cos\Delta\theta}}",
            ),
            {
                "start": units(transfer.r1, 1),
                "end": units(transfer.r2, 1),
                "Δt": units(transfer.flight_s, 0, 1),
                "Δθ": degrees(kept.angle_rad),
                "A": units(kept.A, 1),
            },
        ),
        Step(
            "z is the root of the time equation, with Stumpff's functions C and S. It is positive "
            "for an ellipse and negative for a hyperbola.",
            (
                r"y = r_a + r_b + A\,\frac{z\,S(z) - 1}{\sqrt{C(z)}} \qquad "
                r"\sqrt{\mu}\,\Delta t = \left(\frac{y}{C(z)}\right)^{3/2}S(z) + A\sqrt{y}",
            ),
            {"z": units(kept.z), "y": units(kept.y, 1)},
        ),
        Step(
            "Lagrange's coefficients give the velocity at both ends.",
            (
                r"f = 1 - \frac{y}{r_a} \qquad g = A\sqrt{\frac{y}{\mu}} \qquad "
                r"\dot{g} = 1 - \frac{y}{r_b}",
                r"\mathbf{v}_a = \frac{\mathbf{r}_b - f\,\mathbf{r}_a}{g} \qquad "
                r"\mathbf{v}_b = \frac{\dot{g}\,\mathbf{r}_b - \mathbf{r}_a}{g}",
            ),
            {
                "f": units(kept.f),
                "g": units(kept.g, 0, 1),
                "ġ": units(kept.g_dot),
                "v at the start": units(transfer.v1, 1, -1),
                "v at the end": units(transfer.v2, 1, -1),
            },
        ),
    ]
