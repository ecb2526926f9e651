"""The steps for sidereal time, the site vector and the lines of sight."""

import numpy as np

from ordet.adapter.solution import Comparison
from ordet.earth.geodesy import azimuth_elevation
from ordet.measurements.track import Track
from ordet.model.regime import EARTH
from ordet.model.settings import Settings
from ordet.report.page import Block, Heading, Step, Table
from ordet.report.units import Units, degrees, numbered
from ordet.twobody.vectors import TAU, Array, spherical

_J2000_JD = 2451545.0
SEZ_MATRIX = (
    r"\mathbf{Q} = \begin{bmatrix} \sin\phi\cos\theta & -\sin\theta & \cos\phi\cos\theta \\"
    r" \sin\phi\sin\theta & \cos\theta & \cos\phi\sin\theta \\"
    r" -\cos\phi & 0 & \sin\phi \end{bmatrix}"
)
_EARTH_TO_J2000 = (
    r"\mathbf{x}_{J2000} = \mathbf{P}\,\mathbf{N}\,\mathbf{R}\,\mathbf{W}\,\mathbf{x}_{Earth}"
)
_GREENWICH_BY_DATE = (
    r"\theta_G = 280.46061837^{\circ} + 360.98564736629^{\circ}\,d"
    r" + 0.000387933^{\circ}\,(d/36525)^2"
)
_SITE_ON_ELLIPSOID = (
    r"N = \frac{R_e}{\sqrt{1 - (2f - f^2)\sin^2\phi}}",
    r"\mathbf{R} = \left((N + H)\cos\phi\cos\theta,\ (N + H)\cos\phi\sin\theta,"
    r"\ (N(1 - f)^2 + H)\sin\phi\right)",
)
_HORIZON_TO_EQUATOR = (
    r"\sin\delta = \cos\phi\cos A\cos a + \sin\phi\sin a",
    r"\alpha = \theta - \mathrm{atan2}(-\sin A\cos a,\ \cos\phi\sin a - \sin\phi\cos A\cos a)",
)


def _angles(symbol: str, angles_rad: Array) -> dict[str, str]:
    return numbered(symbol, [degrees(angle) for angle in angles_rad])


def _steady_turn(track: Track, settings: Settings, units: Units, angles: dict[str, str]) -> Step:
    frame = track.frame
    start = {"θG0": f"{settings.gst_deg or 0.0:.6f}°", "ω": units(frame.spin[2], 0, -1)}
    if frame.epoch and settings.epoch:
        offset_s = frame.epoch.since(settings.epoch)
        start |= units.each("Δt", offset_s + track.t_s, 0, 1)
    sentence = "The Earth turns steadily from its angle at the reference time."
    formula = r"\theta_G = \theta_{G0} + \omega\,\Delta t \qquad \theta = \theta_G + \lambda"
    return Step(sentence, (formula,), start | angles)


def _sidereal(track: Track, comparison: Comparison, units: Units) -> Step:
    frame = track.frame
    local = _angles("θ", track.sidereal_rad)
    lon_rad = track.lon_rad
    longitude = _angles("λ", lon_rad)
    if frame.model == "precise":
        sentence = (
            "The site's meridian lies at the angle θ from the J2000 x axis. "
            "The Earth's turn comes from UT1, with precession, nutation and polar motion; "
            "choose the textbook model to follow this step by hand."
        )
        return Step(sentence, (_EARTH_TO_J2000,), longitude | local)
    given = dict(comparison.observations.numbered())
    if all(given[number].lst_deg is not None for number in track.numbers):
        sentence = "The local sidereal angle θ, from the x axis to the site's meridian, is given."
        return Step(sentence, (), local)
    angles = _angles("θG", (track.sidereal_rad - lon_rad) % TAU) | longitude | local
    if frame.epoch is None or comparison.settings.gst_deg is not None:
        return _steady_turn(track, comparison.settings, units, angles)
    whole, days = frame.epoch.utc_jd(track.t_s)
    since_j2000 = numbered("d", [f"{whole - _J2000_JD + day:.8f}" for day in days])
    sentence = (
        "Greenwich sidereal time follows from the days d since noon on 1 January 2000. "
        "Adding the east longitude gives the local angle θ."
    )
    formulas = (_GREENWICH_BY_DATE, r"\theta = \theta_G + \lambda")
    return Step(sentence, formulas, since_j2000 | angles)


def _site_vector(track: Track, units: Units) -> Step:
    same = len(set(zip(track.lat_rad, track.height_km, strict=True))) == 1
    shown = slice(1 if same else None)
    values = _angles("φ", track.lat_rad[shown]) | units.each("H", track.height_km[shown], 1)
    on_earth_km = track.site_km - track.frame.earth_at(track.t_s)[:, :3]
    values |= units.each("R", on_earth_km, 1)
    if track.frame.model == "spherical":
        sentence = "The site lies at the height H over a sphere of radius Rₑ = 1 DU."
        formula = r"\mathbf{R} = (R_e + H)\,(\cos\phi\cos\theta,\ \cos\phi\sin\theta,\ \sin\phi)"
        return Step(sentence, (formula,), values)
    shape = "Rₑ = 6378.137 km, f = 1/298.257223563"
    sentence = f"The site lies at the height H over the WGS 84 ellipsoid: {shape}."
    if track.frame.model == "precise":
        sentence += " The precise model then tilts it to the J2000 equator."
    return Step(sentence, _SITE_ON_ELLIPSOID, values)


def _from_the_sun(track: Track, units: Units) -> Step:
    earth_km = track.frame.earth_at(track.t_s)[:, :3]
    values = units.each("E", earth_km, 1) | units.each("R", track.site_km, 1)
    sentence = (
        "The Earth is at E from the Sun, by the planetary theory VSOP2000. "
        "From here on, R is the site's place from the Sun."
    )
    return Step(sentence, (r"\mathbf{R} \leftarrow \mathbf{E} + \mathbf{R}",), values)


def _given_place(track: Track, units: Units) -> Step:
    from_earth_km = track.site_km - track.frame.earth_at(track.t_s)[:, :3]
    sentence = "The observer is at R from the Earth's centre. A row from orbit gives that itself."
    return Step(sentence, (), units.each("R", from_earth_km, 1))


def site_steps(track: Track, comparison: Comparison, units: Units) -> list[Block]:
    about_sun = track.regime.observers_in_orbit
    on_earth = Units(EARTH) if about_sun else units
    steps = [_given_place(track, on_earth)]
    if np.isfinite(track.lat_rad).all():
        steps = [_sidereal(track, comparison, units), _site_vector(track, on_earth)]
    return [Heading("The site"), *steps, *([_from_the_sun(track, units)] if about_sun else [])]


def line_of_sight_steps(track: Track, comparison: Comparison, units: Units) -> list[Block]:
    given = dict(comparison.observations.numbered())
    ra, dec = spherical(track.line_of_sight)
    blocks = list[Block]()
    if any(given[number].ra_deg is None for number in track.numbers):
        az, el = azimuth_elevation(track.local(track.line_of_sight))
        by_row = zip(track.row, az, el, ra, dec, strict=True)
        rows = [[str(row), *map(degrees, angles)] for row, *angles in by_row]
        sentence = "Azimuth A and elevation a become right ascension α and declination δ."
        blocks += [Step(sentence, _HORIZON_TO_EQUATOR), Table([["Row", "A", "a", "α", "δ"], *rows])]
    formula = r"\mathbf{L} = (\cos\delta\cos\alpha,\ \cos\delta\sin\alpha,\ \sin\delta)"
    lines = units.each("L", track.line_of_sight)
    return [*blocks, Step("Each sighting is a unit vector from the site.", (formula,), lines)]
