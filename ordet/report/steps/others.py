"""Shorter accounts of the searches, of Laplace's method and of the fits."""

from ordet.adapter.solution import Solution
from ordet.estimation.batch import Fit
from ordet.methods import circular, double_r, gooding, laplace
from ordet.model.errors import rows_named
from ordet.report.page import Block, Heading, Step, Table
from ordet.report.steps.corrections import bias_steps, noise_steps
from ordet.report.units import Units


def gooding_steps(kept: gooding.Working, solution: Solution, units: Units) -> list[Block]:
    search = {
        "branches searched": str(kept.branches),
        "guesses followed": str(kept.guesses),
        "orbits found": str(kept.orbits),
        "this one": solution.label,
    }
    return [
        Heading("Gooding's search"),
        Step(
            "Guess two ranges, join the two positions by Lambert's problem, and see how far that "
            "orbit misses the third line of sight. Newton's method drives the miss to zero, from a "
            "grid of guesses on every branch.",
            (
                r"\left(\mathbf{r}(t_2;\ \rho_1, \rho_3) - \mathbf{R}_2\right)"
                r"\times\mathbf{L}_2 = \mathbf{0}",
            ),
            search | units.each("ρ", kept.ranges_km, 1),
        ),
    ]


def double_r_steps(kept: double_r.Working, _solution: Solution, units: Units) -> list[Block]:
    return [
        Heading("The double-r iteration"),
        Step(
            "Two guessed radii fix a plane, which cuts the third line of sight. The three "
            "positions fix a conic, and Newton's method corrects the radii until the times along "
            "it are the observed ones.",
            (
                r"\rho_3 = -\frac{\mathbf{R}_3\cdot(\mathbf{r}_1\times\mathbf{r}_2)}"
                r"{\mathbf{L}_3\cdot(\mathbf{r}_1\times\mathbf{r}_2)} \qquad "
                r"M_j - M_2 = n\,(t_j - t_2)",
            ),
            units.each("r", kept.radii_km, 1) | units.each("ρ", kept.ranges_km, 1),
        ),
    ]


def laplace_steps(kept: laplace.Working, _solution: Solution, units: Units) -> list[Block]:
    return [
        Heading("Laplace's method"),
        Step(
            "A parabola through the three lines of sight gives their rate and curvature at the "
            "middle. The equation of motion then gives the range, by a polynomial like Gauss's, "
            "and its rate.",
            (
                r"\ddot{\rho}\,\mathbf{L} + 2\dot{\rho}\,\dot{\mathbf{L}} + "
                r"\rho\,\ddot{\mathbf{L}} + \ddot{\mathbf{R}} = "
                r"-\frac{\mu}{r^3}(\mathbf{R} + \rho\,\mathbf{L})",
            ),
            {
                "dL/dt": units(kept.L_dot, 0, -1),
                "d²L/dt²": units(kept.L_ddot, 0, -2),
                "r": units(kept.root_km, 1),
                "ρ": units(kept.rho, 1),
                "dρ/dt": units(kept.rho_dot, 1, -1),
            },
        ),
    ]


def _history(values: tuple[float, ...]) -> Table:
    return Table([["Step", "χ²"], *([str(k), f"{chi2:.6g}"] for k, chi2 in enumerate(values))])


def circular_steps(kept: circular.Working, _solution: Solution, units: Units) -> list[Block]:
    return [
        Heading("The circular fit"),
        Step(
            "With e = 0, four numbers are left. The first guess is the radius at which the first "
            "and last positions are as far apart as a circular orbit travels in that time; least "
            "squares then uses every row of the pass.",
            (r"\Delta\theta(a) = \sqrt{\frac{\mu}{a^3}}\,\Delta t",),
            {"a": units(kept.radius_km, 1)},
        ),
        _history(kept.history),
    ]


def least_squares_steps(found: Fit, solution: Solution, _units: Units) -> list[Block]:
    rejected = solution.rejected_rows
    return [
        Heading("Least squares"),
        Step(
            "Each Gauss-Newton step corrects the state by the weighted residuals b and their "
            "partial derivatives H. A measurement that the others contradict is rejected as an "
            "outlier, and the fit is made again. The table shows the last fit.",
            (
                r"\Delta\mathbf{x} = \mathbf{P}\,\mathbf{H}^T\mathbf{W}\,\mathbf{b} \qquad "
                r"\mathbf{P} = (\mathbf{H}^T\mathbf{W}\,\mathbf{H})^{-1}",
            ),
            {
                "forces": found.propagator.title,
                "degrees of freedom": str(found.freedom),
                "rejected": rows_named(rejected) if rejected else "none",
            },
        ),
        _history(found.history),
        *noise_steps(found),
        *bias_steps(found),
    ]
