"""Gauss's method, in the order and symbols of Curtis, section 5.10."""

import numpy as np

from ordet.adapter.solution import Solution
from ordet.methods import gauss, gauss_series
from ordet.methods.common.polynomial import Polynomial
from ordet.methods.gauss_series import Estimate, Geometry
from ordet.report.page import Block, Heading, Step, Table
from ordet.report.picture import polynomial_picture
from ordet.report.units import SUBSCRIPTS, Units


def _geometry_steps(geometry: Geometry, units: Units) -> list[Block]:
    taus = {"τ₁": geometry.tau1, "τ₃": geometry.tau3, "τ": geometry.tau3 - geometry.tau1}
    products = units.each("p", geometry.p) | {"D₀": units(geometry.D0)}
    for i, row in zip(SUBSCRIPTS, geometry.D, strict=True):
        products[f"D{i}₁, D{i}₂, D{i}₃"] = units(row, 1)
    return [
        Step(
            "Times are counted from the middle sighting.",
            (r"\tau_1 = t_1 - t_2 \qquad \tau_3 = t_3 - t_2 \qquad \tau = \tau_3 - \tau_1",),
            {name: units(tau, 0, 1) for name, tau in taus.items()},
        ),
        Step(
            "D₀ measures how far the path curves on the sky. All else is divided by it, so a small "
            "D₀ magnifies every error.",
            (
                r"\mathbf{p}_1 = \mathbf{L}_2\times\mathbf{L}_3 \qquad "
                r"\mathbf{p}_2 = \mathbf{L}_1\times\mathbf{L}_3 \qquad "
                r"\mathbf{p}_3 = \mathbf{L}_1\times\mathbf{L}_2",
                r"D_0 = \mathbf{L}_1\cdot\mathbf{p}_1 \qquad "
                r"D_{ij} = \mathbf{R}_i\cdot\mathbf{p}_j",
            ),
            products,
        ),
    ]


def _polynomial_steps(polynomial: Polynomial, root_km: float, units: Units) -> list[Block]:
    A, B, E, a, b, c, _ = polynomial
    real = polynomial.positive_roots
    roots = {
        "positive roots": ", ".join(units(one, 1) for one in real),
        "r₂": units(root_km, 1) + ("" if root_km in real else ", beside a complex pair"),
    }
    return [
        Step(
            "With the series for f and g, the middle range is ρ₂ = A + μB/r₂³.",
            (
                r"A = \frac{1}{D_0}\left(-D_{12}\frac{\tau_3}{\tau} + D_{22} + "
                r"D_{32}\frac{\tau_1}{\tau}\right)",
                r"B = \frac{1}{6D_0}\left(D_{12}(\tau_3^2 - \tau^2)\frac{\tau_3}{\tau} + "
                r"D_{32}(\tau^2 - \tau_1^2)\frac{\tau_1}{\tau}\right) \qquad "
                r"E = \mathbf{R}_2\cdot\mathbf{L}_2",
            ),
            {"A": units(A, 1), "B": units(B, 1, 2), "E": units(E, 1)},
        ),
        Step(
            "The triangle of centre, site and object then gives a polynomial in r₂. Each positive "
            "root may be an orbit.",
            (
                r"r_2^8 + a\,r_2^6 + b\,r_2^3 + c = 0",
                r"a = -(A^2 + 2AE + R_2^2) \qquad b = -2\mu B(A + E) \qquad c = -\mu^2 B^2",
            ),
            {"a": units(a, 2), "b": units(b, 5), "c": units(c, 8)} | roots,
        ),
        polynomial_picture(np.array([a, b, c]), real, root_km, units),
    ]


def _estimate_steps(first: Estimate, units: Units) -> list[Block]:
    f1, f3, g1, g3 = first.lagrange
    ranges_and_positions = units.each("ρ", first.rho, 1) | units.each("r", first.r, 1)
    return [
        Step(
            "The middle position is c₁r₁ + c₃r₃, which gives the three ranges and so the "
            "positions.",
            (
                r"c_1 = \frac{\tau_3}{\tau}\left(1 + "
                r"\frac{\mu(\tau^2 - \tau_3^2)}{6r_2^3}\right) \qquad "
                r"c_3 = -\frac{\tau_1}{\tau}\left(1 + "
                r"\frac{\mu(\tau^2 - \tau_1^2)}{6r_2^3}\right)",
                r"\rho_j = \frac{-c_1 D_{1j} + D_{2j} - c_3 D_{3j}}{c_j D_0},\ c_2 = 1 \qquad "
                r"\mathbf{r}_j = \mathbf{R}_j + \rho_j\mathbf{L}_j",
            ),
            {"c₁, c₃": units(np.array([first.c1, first.c3]))} | ranges_and_positions,
        ),
        Step(
            "The series for f and g give the first estimate of the velocity.",
            (
                r"f_j = 1 - \frac{\mu\tau_j^2}{2r_2^3} \qquad "
                r"g_j = \tau_j - \frac{\mu\tau_j^3}{6r_2^3} \qquad "
                r"\mathbf{v}_2 = \frac{f_1\mathbf{r}_3 - f_3\mathbf{r}_1}{f_1 g_3 - f_3 g_1}",
            ),
            {
                "f₁, f₃": units(np.array([f1, f3])),
                "g₁, g₃": units(np.array([g1, g3]), 0, 1),
                "v₂": units(first.v2, 1, -1),
            },
        ),
    ]


def series_steps(kept: gauss_series.Working, _solution: Solution, units: Units) -> list[Block]:
    return [
        Heading("Gauss's method"),
        *_geometry_steps(kept.geometry, units),
        *_polynomial_steps(kept.polynomial, float(kept.estimate.root_km), units),
        *_estimate_steps(kept.estimate, units),
    ]


def _rounds(kept: gauss.Working, units: Units) -> Table:
    length, time = units.name(1, 0), units.name(0, 1)
    f1, f3, g1, g3 = np.transpose(kept.orbit.rounds)
    ranges = zip(SUBSCRIPTS, kept.rho.T / units.size(1, 0), strict=True)
    columns = {f"ρ{k} ({length})": rho for k, rho in ranges} | {"f₁": f1, "f₃": f3}
    columns |= {f"g₁ ({time})": g1 / units.size(0, 1), f"g₃ ({time})": g3 / units.size(0, 1)}
    rounds = enumerate(zip(*columns.values(), strict=True))
    rows = [[str(number), *(f"{value:.9g}" for value in values)] for number, values in rounds]
    return Table([["Step", *columns], *rows])


def gauss_steps(kept: gauss.Working, solution: Solution, units: Units) -> list[Block]:
    return [
        *series_steps(kept.series, solution, units),
        Step(
            "Exact f and g from Kepler's problem give better c₁ and c₃, and so better ranges. "
            "Newton's method repeats this until nothing changes; the books' plain repetition ends "
            "at the same values, in more steps.",
            (
                r"f_j = 1 - \frac{\chi_j^2}{r_2}C(\alpha\chi_j^2) \qquad "
                r"g_j = \tau_j - \frac{\chi_j^3}{\sqrt{\mu}}S(\alpha\chi_j^2)",
                r"c_1 = \frac{g_3}{f_1 g_3 - f_3 g_1} \qquad c_3 = \frac{-g_1}{f_1 g_3 - f_3 g_1}",
            ),
            {"r₂": units(kept.orbit.r2, 1), "v₂": units(kept.orbit.v2, 1, -1)},
        ),
        _rounds(kept, units),
    ]
