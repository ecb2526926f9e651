"""When the object rises, culminates and sets."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ordet.earth.geodesy import azimuth_elevation, sez_axes, site_vector
from ordet.earth.sky import sun_km, sunlit
from ordet.earth.time import Instant
from ordet.model.errors import BadInputError, MissingSiteError
from ordet.model.observations import Site
from ordet.model.solution import Comparison, Solution
from ordet.tools.prediction import dated, earth_axes, predict
from ordet.twobody.vectors import Array, dot, norm, rotate, rotate_back, unit

MOST_HOURS = 24 * 31
_STEP_S = (
    40.0  # between the states that are interpolated; a cubic through them errs by under a metre
)
_BISECTIONS = 24
_TWILIGHT_RAD = np.radians(-6.0)
_OVERRUN_S = 12 * 3600.0  # how far past the end a pass is followed to its setting


@dataclass(frozen=True)
class Window:
    """A time above the lowest elevation, in seconds. An end is None where it lies outside the times searched."""

    rise_s: float | None
    top_s: float
    set_s: float | None


@dataclass(frozen=True, eq=False)
class Pass:
    rise: Instant | None  # None for the pass that is under way at the beginning
    culmination: Instant
    set: Instant | None
    max_el_deg: float
    sunlit: bool  # at culmination
    dark_sky: bool  # the Sun is over 6° below the site's horizon then
    sigma_time_s: float  # the 1σ of how early or late the object may be
    az_deg: Array  # the path across the sky
    el_deg: Array


def look(site: Site, to_earth: Array, r_km: Array) -> tuple[Array, Array]:
    """Azimuth and elevation of inertial positions."""
    lat, lon = np.radians([site.lat_deg, site.lon_deg])
    offset = rotate(to_earth, r_km) - site_vector(lat, lon, np.array(site.height_m / 1000))
    return azimuth_elevation(rotate_back(sez_axes(lat, lon), offset))


def _bisect(rising: Callable[[Array], Array], low: Array, high: Array) -> Array:
    for _ in range(_BISECTIONS if low.size else 0):
        middle = (low + high) / 2
        past = rising(middle) > 0
        low = np.where(past, low, middle)
        high = np.where(past, middle, high)
    return (low + high) / 2


def windows(height: Callable[[Array], Array], t_s: Array) -> list[Window]:
    """Where a function is positive. Its peaks are found first, so that a pass shorter than a step is not lost."""
    values = height(t_s)
    peaks = np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:])) + 1
    t_s = np.sort(
        np.append(
            t_s,
            _bisect(lambda t: height(t - 0.05) - height(t + 0.05), t_s[peaks - 1], t_s[peaks + 1]),
        )
    )
    values = height(t_s)
    edges = np.diff(np.pad(values > 0, 1).astype(int))
    starts = np.flatnonzero(edges > 0)
    ends = np.flatnonzero(edges < 0)
    last = len(t_s) - 1
    rises = _bisect(height, t_s[np.maximum(starts - 1, 0)], t_s[starts])
    sets = _bisect(lambda t: -height(t), t_s[ends - 1], t_s[np.minimum(ends, last)])
    return [
        Window(
            float(rise) if start else None,
            float(t_s[start + np.argmax(values[start:end])]),
            float(down) if end <= last else None,
        )
        for start, end, rise, down in zip(starts, ends, rises, sets, strict=True)
    ]


def _interpolator(t_s: Array, states: Array) -> Callable[[Array], Array]:
    def position(t: Array) -> Array:
        k = np.clip(((t - t_s[0]) // _STEP_S).astype(int), 0, len(t_s) - 2)
        s = ((t - t_s[k]) / _STEP_S)[:, None]
        before = states[k]
        after = states[k + 1]
        bulge = (1 - s) * before[:, 3:] - s * after[:, 3:]
        return (
            before[:, :3]
            + s * s * (3 - 2 * s) * (after[:, :3] - before[:, :3])
            + s * (1 - s) * _STEP_S * bulge
        )

    return position


def observer(comparison: Comparison) -> Site:
    """The site that was set, or else that of the last row."""
    lat, lon, height_km = comparison.track.place[-1]
    if comparison.settings.site:
        return comparison.settings.site
    if np.isnan(lat + lon):
        raise MissingSiteError(
            "Passes need a site with a longitude. Give one (--site LAT,LON,HEIGHT_M)."
        )
    return Site(float(np.degrees(lat)), float(np.degrees(lon)), float(1000 * height_km))


@np.errstate(invalid="ignore")
def passes(
    comparison: Comparison,
    solution: Solution,
    hours: float,
    *,
    begin: Instant | None = None,
    min_el_deg: float = 10.0,
    tick: Callable[[], None] = lambda: None,
) -> list[Pass]:
    """Those that rise within so many hours of `begin` or of the last row, after the one under way, if any."""
    epoch = dated(comparison, "A pass")
    frame = comparison.track.frame
    site = observer(comparison)
    start_s = begin.since(epoch) if begin else float(comparison.track.t_s[-1])
    if (
        not 0 < hours <= MOST_HOURS
        or not -90 < min_el_deg < 90
        or frame.body.name not in ("earth", "other")
    ):
        raise BadInputError(
            f"Passes are found about the Earth, for up to {MOST_HOURS} hours, above an elevation under 90°."
        )
    if abs(start_s) > 100 * 86400:
        raise BadInputError(
            "The passes would begin over 100 days from the observations, which no orbit is good for."
        )
    t_s = start_s + _STEP_S * np.arange((hours * 3600 + _OVERRUN_S) // _STEP_S + 2)
    states, covariances = predict(comparison, solution, t_s, tick)
    position = _interpolator(t_s, states)

    def sky(t: Array) -> tuple[Array, Array]:
        return look(site, earth_axes(frame, t), position(t))

    found = []
    for window in windows(
        lambda t: np.nan_to_num(sky(t)[1], nan=-9.0) - np.radians(min_el_deg), t_s
    ):
        if (window.rise_s or start_s) <= start_s + hours * 3600:
            top = np.array([window.top_s])
            k = int((window.top_s - start_s) // _STEP_S)
            sun = sun_km(epoch, top) @ frame.to_gcrf
            along = unit(states[k, 3:])
            path = np.degrees(
                sky(np.linspace(window.rise_s or start_s, window.set_s or t_s[-1], 80))
            )
            rise, culmination, down = (
                None if t is None else epoch.plus(t)
                for t in (window.rise_s, window.top_s, window.set_s)
            )
            found.append(
                Pass(
                    rise,
                    culmination or epoch,
                    down,
                    float(np.degrees(sky(top)[1][0])),
                    bool(sunlit(position(top), sun)[0]),
                    bool(look(site, earth_axes(frame, top), sun)[1][0] < _TWILIGHT_RAD),
                    float(
                        np.sqrt(abs(dot(along, covariances[k, :3, :3] @ along)))
                        / norm(states[k, 3:])
                    ),
                    *path,
                )
            )
    return found
