"""Gauss's method, in the order and symbols of Curtis, section 5.10."""

import numpy as np

from ordet.model.solution import Solution
from ordet.report.page import Block, Heading, Step, Table
from ordet.report.picture import polynomial_picture
from ordet.report.steps.sites import SUBSCRIPTS, numbered
from ordet.report.units import Units


def _to_the_root(solution: Solution, units: Units) -> list[Block]:
    g = solution.working["geometry"]
    root = solution.working["series"]["root"]
    real = np.sort(g.roots[(g.roots.imag == 0) & (g.roots.real > 0)].real)
    return [
        Step(
            "Times are counted from the middle sighting.",
            (r"\tau_1 = t_1 - t_2 \qquad \tau_3 = t_3 - t_2 \qquad \tau = \tau_3 - \tau_1",),
            {
                "τ₁": units(g.tau[0], 0, 1),
                "τ₃": units(g.tau[1], 0, 1),
                "τ": units(g.tau[1] - g.tau[0], 0, 1),
            },
        ),
        Step(
            "D₀ measures how far the path curves on the sky. All else is divided by it, so a small D₀ magnifies "
            "every error.",
            (
                r"\mathbf{p}_1 = \mathbf{L}_2\times\mathbf{L}_3 \qquad \mathbf{p}_2 = \mathbf{L}_1\times\mathbf{L}_3"
                r" \qquad \mathbf{p}_3 = \mathbf{L}_1\times\mathbf{L}_2",
                r"D_0 = \mathbf{L}_1\cdot\mathbf{p}_1 \qquad D_{ij} = \mathbf{R}_i\cdot\mathbf{p}_j",
            ),
            numbered("p", [units(p) for p in g.p])
            | {"D₀": units(g.d0)}
            | {
                f"D{i}₁, D{i}₂, D{i}₃": units(row, 1)
                for i, row in zip(SUBSCRIPTS, g.d, strict=True)
            },
        ),
        Step(
            "With the series for f and g, the middle range is ρ₂ = A + μB/r₂³.",
            (
                r"A = \frac{1}{D_0}\left(-D_{12}\frac{\tau_3}{\tau} + D_{22} + D_{32}\frac{\tau_1}{\tau}\right)",
                r"B = \frac{1}{6D_0}\left(D_{12}(\tau_3^2 - \tau^2)\frac{\tau_3}{\tau} + D_{32}(\tau^2 - "
                r"\tau_1^2)\frac{\tau_1}{\tau}\right)"
                r" \qquad E = \mathbf{R}_2\cdot\mathbf{L}_2",
            ),
            {"A": units(g.big_a, 1), "B": units(g.big_b, 1, 2), "E": units(g.big_e, 1)},
        ),
        Step(
            "The triangle of centre, site and object then gives a polynomial in r₂. Each positive root may be "
            "an orbit.",
            (
                r"r_2^8 + a\,r_2^6 + b\,r_2^3 + c = 0",
                r"a = -(A^2 + 2AE + R_2^2) \qquad b = -2\mu B(A + E) \qquad c = -\mu^2 B^2",
            ),
            {
                name: units(value, power)
                for name, value, power in zip("abc", g.polynomial, (2, 5, 8), strict=True)
            }
            | {
                "positive roots": ", ".join(units(one, 1) for one in real),
                "r₂": units(root, 1) + ("" if root in real else ", beside a complex pair"),
            },
        ),
        polynomial_picture(g.polynomial, real, root, units),
    ]


def series_steps(solution: Solution, units: Units) -> list[Block]:
    first = solution.working["series"]
    return [
        Heading("Gauss's method"),
        *_to_the_root(solution, units),
        Step(
            "The middle position is c₁r₁ + c₃r₃, which gives the three ranges and so the positions.",
            (
                r"c_1 = \frac{\tau_3}{\tau}\left(1 + \frac{\mu(\tau^2 - \tau_3^2)}{6r_2^3}\right) \qquad"
                r" c_3 = -\frac{\tau_1}{\tau}\left(1 + \frac{\mu(\tau^2 - \tau_1^2)}{6r_2^3}\right)",
                r"\rho_j = \frac{-c_1 D_{1j} + D_{2j} - c_3 D_{3j}}{c_j D_0},\ c_2 = 1 \qquad \mathbf{r}_j = "
                r"\mathbf{R}_j + \rho_j\mathbf{L}_j",
            ),
            {"c₁, c₃": units(first["c"])}
            | numbered("ρ", [units(one, 1) for one in first["ranges"]])
            | numbered("r", [units(one, 1) for one in first["r"]]),
        ),
        Step(
            "The series for f and g give the first estimate of the velocity.",
            (
                r"f_j = 1 - \frac{\mu\tau_j^2}{2r_2^3} \qquad g_j = \tau_j - \frac{\mu\tau_j^3}{6r_2^3} \qquad"
                r" \mathbf{v}_2 = \frac{f_1\mathbf{r}_3 - f_3\mathbf{r}_1}{f_1 g_3 - f_3 g_1}",
            ),
            {
                "f₁, f₃": units(first["f"]),
                "g₁, g₃": units(first["g"], 0, 1),
                "v₂": units(first["v"], 1, -1),
            },
        ),
    ]


def gauss_steps(solution: Solution, units: Units) -> list[Block]:
    sizes = [units.size(1, 0)] * 3 + [1.0, 1.0] + [units.size(0, 1)] * 2
    length = units.name(1, 0)
    time = units.name(0, 1)
    state = solution.working["state"]
    rows = [
        [str(k), *(f"{value / size:.9g}" for value, size in zip(row, sizes, strict=True))]
        for k, row in enumerate(solution.working["iterations"])
    ]
    return [
        *series_steps(solution, units),
        Step(
            "Exact f and g from Kepler's problem give better c₁ and c₃, and so better ranges. Newton's method repeats "
            "this until nothing changes; the books' plain repetition ends at the same values, in more steps.",
            (
                r"f_j = 1 - \frac{\chi_j^2}{r_2}C(\alpha\chi_j^2) \qquad g_j = \tau_j - "
                r"\frac{\chi_j^3}{\sqrt{\mu}}S(\alpha\chi_j^2)",
                r"c_1 = \frac{g_3}{f_1 g_3 - f_3 g_1} \qquad c_3 = \frac{-g_1}{f_1 g_3 - f_3 g_1}",
            ),
            {"r₂": units(state[:3], 1), "v₂": units(state[3:], 1, -1)},
        ),
        Table(
            [
                [
                    "Step",
                    *(f"ρ{k} ({length})" for k in SUBSCRIPTS),
                    "f₁",
                    "f₃",
                    f"g₁ ({time})",
                    f"g₃ ({time})",
                ],
                *rows,
            ]
        ),
    ]
