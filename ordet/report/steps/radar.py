"""The steps from ranges to a state: one radar row with its rates, and trilateration."""

from ordet.adapter.solution import Solution
from ordet.methods import site_track, trilateration
from ordet.report.page import Block, Heading, Step
from ordet.report.steps.sites import SEZ_MATRIX
from ordet.report.units import Units


def site_track_steps(kept: site_track.Working, _solution: Solution, units: Units) -> list[Block]:
    matrix = {f"Q, row {number}": units(row) for number, row in enumerate(kept.Q, 1)}
    return [
        Heading("From the radar to a state"),
        Step(
            "The radar measures on south-east-zenith axes. Where it gives azimuth A and "
            "elevation a, these are its vectors.",
            (
                r"\boldsymbol{\rho}_{SEZ} = \rho\,(-\cos a\cos A,\ \cos a\sin A,\ \sin a)",
                r"\dot{\boldsymbol{\rho}}_{SEZ} = \frac{\dot{\rho}}{\rho}\boldsymbol{\rho}_{SEZ} + "
                r"\rho\,\dot{A}\,(\cos a\sin A,\ \cos a\cos A,\ 0) + "
                r"\rho\,\dot{a}\,(\sin a\cos A,\ -\sin a\sin A,\ \cos a)",
            ),
            {"ρ (SEZ)": units(kept.rho_sez, 1), "dρ/dt (SEZ)": units(kept.rho_dot_sez, 1, -1)},
        ),
        Step(
            "The matrix Q turns both to the inertial axes. Its columns point south, east and up.",
            (
                SEZ_MATRIX,
                r"\boldsymbol{\rho} = \mathbf{Q}\,\boldsymbol{\rho}_{SEZ} \qquad "
                r"\dot{\boldsymbol{\rho}} = \mathbf{Q}\,\dot{\boldsymbol{\rho}}_{SEZ}",
            ),
            matrix | {"ρ": units(kept.rho, 1), "dρ/dt": units(kept.rho_dot, 1, -1)},
        ),
        Step(
            "The position adds the site. The radar's axes turn with the Earth, so the velocity "
            "adds ω × r.",
            (
                r"\mathbf{r} = \mathbf{R} + \boldsymbol{\rho} \qquad "
                r"\mathbf{v} = \dot{\boldsymbol{\rho}} + \boldsymbol{\omega}\times\mathbf{r}",
            ),
            {
                "r": units(kept.r, 1),
                "ω": units(kept.omega, 0, -1),
                "ω × r": units(kept.omega_cross_r, 1, -1),
                "v": units(kept.v, 1, -1),
            },
        ),
    ]


def trilateration_steps(kept: trilateration.Working, _: Solution, units: Units) -> list[Block]:
    return [
        Heading("Trilateration"),
        Step(
            "Three spheres about the sites meet in two points, one of them below the horizon. Each "
            "range rate is then one component of the velocity.",
            (
                r"|\mathbf{r} - \mathbf{R}_j| = \rho_j \qquad \mathbf{L}_j\cdot(\mathbf{v} - "
                r"\boldsymbol{\omega}\times\mathbf{R}_j) = \dot{\rho}_j",
            ),
            units.each("L", kept.sights),
        ),
    ]
