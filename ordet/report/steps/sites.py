"""Sidereal time, the site vector and the sight lines."""

from ordet.earth.geodesy import azimuth_elevation
from ordet.model.solution import Comparison
from ordet.model.track import Track
from ordet.report.page import Block, Heading, Step, Table
from ordet.report.units import Units, degrees
from ordet.twobody.vectors import TAU, spherical

_J2000_JD = 2451545.0
SUBSCRIPTS = "₁₂₃"
SEZ_MATRIX = (
    r"\mathbf{Q} = \begin{bmatrix} \sin\phi\cos\theta & -\sin\theta & \cos\phi\cos\theta \\"
    r" \sin\phi\sin\theta & \cos\theta & \cos\phi\sin\theta \\ -\cos\phi & 0 & \sin\phi \end{bmatrix}"
)


def numbered(symbol: str, texts: list[str]) -> dict[str, str]:
    """R₁, R₂, R₃; or R alone for one."""
    return {
        symbol + (SUBSCRIPTS[k] if len(texts) > 1 else ""): text for k, text in enumerate(texts)
    }


def _sidereal(track: Track, comparison: Comparison, units: Units) -> Step:
    frame = track.frame
    local = numbered("θ", [degrees(angle) for angle in track.sidereal_rad])
    given = dict(comparison.observations.numbered())
    if frame.model != "precise" and all(
        given[number].lst_deg is not None for number in track.numbers
    ):
        return Step(
            "The local sidereal angle θ, from the x axis to the site's meridian, is given.",
            (),
            local,
        )
    longitude = numbered("λ", [degrees(lon) for lon in track.place[:, 1]])
    if frame.model == "precise":
        return Step(
            "The site's meridian lies at the angle θ from the J2000 x axis. The Earth's turn comes from UT1, with "
            "precession, nutation and polar motion; choose the textbook model to follow this step by hand.",
            (
                r"\mathbf{x}_{J2000} = \mathbf{P}\,\mathbf{N}\,\mathbf{R}\,\mathbf{W}\,\mathbf{x}_{Earth}",
            ),
            longitude | local,
        )
    greenwich = numbered(
        "θG", [degrees(angle) for angle in (track.sidereal_rad - track.place[:, 1]) % TAU]
    )
    if frame.epoch is None or comparison.settings.gst_deg is not None:
        start = {
            "θG0": f"{comparison.settings.gst_deg or 0.0:.6f}°",
            "ω": units(frame.spin[2], 0, -1),
        }
        if frame.epoch and comparison.settings.epoch:
            start |= numbered(
                "Δt",
                [units(frame.epoch.since(comparison.settings.epoch) + t, 0, 1) for t in track.t_s],
            )
        formula = r"\theta_G = \theta_{G0} + \omega\,\Delta t \qquad \theta = \theta_G + \lambda"
        return Step(
            "The Earth turns steadily from its angle at the reference time.",
            (formula,),
            start | greenwich | longitude | local,
        )
    whole, days = frame.epoch.utc_jd(track.t_s)
    return Step(
        "Greenwich sidereal time follows from the days d since noon on 1 January 2000. Adding the east longitude "
        "gives the local angle θ.",
        (
            r"\theta_G = 280.46061837^{\circ} + 360.98564736629^{\circ}\,d + 0.000387933^{\circ}\,(d/36525)^2",
            r"\theta = \theta_G + \lambda",
        ),
        numbered("d", [f"{whole - _J2000_JD + day:.8f}" for day in days])
        | greenwich
        | longitude
        | local,
    )


def _site_vector(track: Track, units: Units) -> Step:
    same = bool((track.place[:, ::2] == track.place[0, ::2]).all())
    place = track.place[:1] if same else track.place
    values = numbered("φ", [degrees(lat) for lat in place[:, 0]]) | numbered(
        "H", [units(height, 1) for height in place[:, 2]]
    )
    values |= numbered("R", [units(site, 1) for site in track.site_km])
    if track.frame.model == "spherical":
        formula = r"\mathbf{R} = (R_e + H)\,(\cos\phi\cos\theta,\ \cos\phi\sin\theta,\ \sin\phi)"
        return Step(
            "The site lies at the height H over a sphere of radius Rₑ = 1 DU.", (formula,), values
        )
    formulas = (
        r"N = \frac{R_e}{\sqrt{1 - (2f - f^2)\sin^2\phi}}",
        r"\mathbf{R} = \left((N + H)\cos\phi\cos\theta,\ (N + H)\cos\phi\sin\theta,\ (N(1 - f)^2 + H)\sin\phi\right)",
    )
    tilt = (
        " The precise model then tilts it to the J2000 equator."
        if track.frame.model == "precise"
        else ""
    )
    return Step(
        f"The site lies at the height H over the WGS 84 ellipsoid: Rₑ = 6378.137 km, f = 1/298.257223563.{tilt}",
        formulas,
        values,
    )


def site_steps(track: Track, comparison: Comparison, units: Units) -> list[Block]:
    return [Heading("The site"), _sidereal(track, comparison, units), _site_vector(track, units)]


def sight_steps(track: Track, comparison: Comparison, units: Units) -> list[Block]:
    given = dict(comparison.observations.numbered())
    ra, dec = spherical(track.sight)
    blocks = list[Block]()
    if any(given[number].ra_deg is None for number in track.numbers):
        formulas = (
            r"\sin\delta = \cos\phi\cos A\cos a + \sin\phi\sin a",
            r"\alpha = \theta - \mathrm{atan2}(-\sin A\cos a,\ \cos\phi\sin a - \sin\phi\cos A\cos a)",
        )
        rows = [
            [str(row), *map(degrees, angles)]
            for row, *angles in zip(
                track.row, *azimuth_elevation(track.local(track.sight)), ra, dec, strict=True
            )
        ]
        blocks += [
            Step("Azimuth A and elevation a become right ascension α and declination δ.", formulas),
            Table([["Row", "A", "a", "α", "δ"], *rows]),
        ]
    formula = r"\mathbf{L} = (\cos\delta\cos\alpha,\ \cos\delta\sin\alpha,\ \sin\delta)"
    return [
        *blocks,
        Step(
            "Each sighting is a unit vector from the site.",
            (formula,),
            numbered("L", [units(sight) for sight in track.sight]),
        ),
    ]
