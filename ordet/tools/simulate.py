"""Observations of a known orbit, made by the precise model with light time."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ordet.earth.constants import DAY_S, LIGHT_KM_S, MU_EARTH, RADIUS_KM
from ordet.earth.frames import gcrf_to_itrf
from ordet.earth.geodesy import azimuth_elevation, sez_axes, site_vector
from ordet.earth.mean_elements import tle_epoch, tle_states
from ordet.earth.time import Instant
from ordet.model.errors import BadInputError, Notice, OrDetError
from ordet.model.observations import Observation, Observations, Site, Tle
from ordet.tools.passes import look, windows
from ordet.twobody.elements import state_of
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, norm, perpendiculars, rotate_back, spherical, unit

MOST_ROWS = 500_000
_SEARCHES = ((1.0, 30.0), (10.0, 30.0), (120.0, 600.0))  # days, and the step in seconds
_GOOD_PASS_RAD = np.radians(10.0)


@dataclass(frozen=True, eq=False)
class Truth:
    """A known orbit: a GCRF state that moves by two-body motion, or a TLE that moves by SGP4."""

    epoch: Instant
    motion: Array | Tle

    @classmethod
    def of_tle(cls, tle: Tle) -> "Truth":
        return cls(tle_epoch(tle.line1, tle.line2), tle)

    @classmethod
    def of_elements(cls, epoch: Instant, a_km: float, e: float, *angles_deg: float) -> "Truth":
        """The angles are i, Ω, ω and ν."""
        i, raan, argp, nu = np.radians(angles_deg)
        if not (
            e >= 0 and 1 < a_km * (1 - e) < 1e9 and 0 <= i <= np.pi and 1 + e * np.cos(nu) > 1e-9
        ):
            raise BadInputError(
                "These elements are no orbit. An ellipse has a > 0 and 0 ≤ e < 1, a hyperbola a < 0 and e > 1 with ν "
                "between its asymptotes, and i lies from 0° to 180°."
            )
        return cls(
            epoch, np.concatenate(state_of(a_km * (1 - e * e), e, i, raan, argp, nu, MU_EARTH))
        )

    @property
    def tle(self) -> Tle | None:
        return self.motion if isinstance(self.motion, Tle) else None

    def states(self, t_s: Array) -> Array:
        if isinstance(self.motion, Tle):
            return tle_states(self.motion.line1, self.motion.line2, self.epoch, t_s)
        return carry(self.motion, t_s, MU_EARTH)

    def at(self, time: Instant) -> Array:
        return self.states(np.array([time.since(self.epoch)]))[0]


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What is observed, and how well."""

    site: Site
    kind: str = "radec"
    count: int = 3
    step_s: float = 60.0
    begin: Instant | None = None  # the first row's time; None centres the rows on the next pass
    noise_arcsec: float = 0.0  # 1σ along each axis on the sky
    noise_km: float = 0.0
    seed: int = 0

    def __post_init__(self) -> None:
        if not (1 <= self.count <= MOST_ROWS and 1e-3 <= self.step_s < 3e8 / self.count):
            raise BadInputError(
                f"The count must be 1 to {MOST_ROWS:,}, the step at least 0.001 s, and the span under nine years."
            )
        if not (0 <= self.noise_arcsec <= 36000 and 0 <= self.noise_km <= 100 and self.seed >= 0):
            raise BadInputError(
                "The noise must be 0 to 36,000″ and 0 to 100 km, and the seed cannot be negative."
            )


def over_site(
    site: Site, epoch: Instant, perigee_height_km: float, e: float, i_deg: float
) -> Truth:
    """An orbit that passes high over the site at the epoch, a little after perigee and a little off the zenith."""
    lat, lon = np.radians([site.lat_deg, site.lon_deg])
    ra, dec = spherical(
        rotate_back(gcrf_to_itrf(epoch, np.array(0.0)), site_vector(lat, lon, np.array(0.0)))
    )
    i = np.radians(i_deg)
    aside = min(0.35 * perigee_height_km / RADIUS_KM, 0.3)
    u = np.arcsin(np.clip(np.sin(dec) / max(np.sin(i), 1e-9), -1, 1))
    raan = ra + aside - np.arctan2(np.cos(i) * np.sin(u), np.cos(u))
    return Truth.of_elements(
        epoch,
        (RADIUS_KM + perigee_height_km) / (1 - e),
        e,
        i_deg,
        float(np.degrees(raan)),
        float(np.degrees(u)) - 20,
        20,
    )


def _next_pass(truth: Truth, site: Site, offsets_s: Array) -> float:
    """The middle of the first pass that reaches 10° and holds all the rows; failing that, of the best there is."""

    def elevation(t_s: Array) -> Array:
        return np.nan_to_num(
            look(site, gcrf_to_itrf(truth.epoch, t_s), truth.states(t_s)[:, :3])[1], nan=-9.0
        )

    best: tuple[float, float] | None = None
    for days, step_s in _SEARCHES:
        for window in windows(elevation, np.arange(0.0, days * DAY_S, step_s)):
            rise_s = window.rise_s or 0.0
            set_s = window.set_s or np.inf
            middle_s = window.top_s if window.set_s else rise_s + offsets_s[-1] + 1
            if window.top_s + offsets_s[0] < rise_s or window.top_s + offsets_s[-1] > set_s:
                middle_s = (rise_s + set_s) / 2 if window.set_s else middle_s
            merit = min((set_s - rise_s) / (2 * offsets_s[-1] + 1), 1.0) * min(
                elevation(np.array([window.top_s]))[0] / _GOOD_PASS_RAD, 1.0
            )
            if merit >= 1:
                return middle_s
            best = max(best or (merit, middle_s), (merit, middle_s))
        if best and days >= 10:
            return best[1]
    raise OrDetError(
        "below-horizon",
        f"The orbit never rises at this site in the {days:.0f} days after its epoch. Pick a site nearer to its "
        "ground track, or a greater inclination.",
    )


@np.errstate(invalid="ignore")
def simulate(truth: Truth, plan: Plan) -> Observations:
    offsets_s = (np.arange(plan.count) - (plan.count - 1) / 2) * plan.step_s
    first = plan.begin or truth.epoch.plus(_next_pass(truth, plan.site, offsets_s) + offsets_s[0])
    first = plan.begin or Instant(first.mjd, 0.0).plus(round(first.second))
    times = [first.plus(round(k * plan.step_s, 6)) for k in range(plan.count)]
    t_s = np.array([time.since(truth.epoch) for time in times])
    lat, lon = np.radians([plan.site.lat_deg, plan.site.lon_deg])
    to_earth = gcrf_to_itrf(truth.epoch, t_s)
    site_km = rotate_back(to_earth, site_vector(lat, lon, np.array(plan.site.height_m / 1000)))
    sez = np.swapaxes(to_earth, 1, 2) @ sez_axes(lat, lon)
    line = np.zeros((plan.count, 3))
    for _ in range(4):  # each round gains five digits of the light time
        line = truth.states(t_s - norm(line) / LIGHT_KM_S)[:, :3] - site_km
    if not np.isfinite(line).all():
        raise OrDetError(
            "not-converged", "The orbit cannot be followed to these times; by SGP4 it has decayed."
        )
    noise = np.random.default_rng(plan.seed).standard_normal((3, plan.count, 1))
    east, north = perpendiculars(unit(line))
    sight = unit(line) + np.radians(plan.noise_arcsec / 3600) * (noise[0] * east + noise[1] * north)
    az, el = np.degrees(azimuth_elevation(rotate_back(sez, sight)))
    columns = (
        dict(zip(("ra_deg", "dec_deg"), np.degrees(spherical(sight)), strict=True))
        if plan.kind == "radec"
        else {"az_deg": az, "el_deg": el}
    )
    shared: dict[str, Any] = {
        "lat_deg": plan.site.lat_deg,
        "lon_deg": plan.site.lon_deg,
        "height_m": plan.site.height_m,
    }
    shared["sigma_arcsec"] = max(plan.noise_arcsec, 1e-6) if plan.noise_arcsec else None
    if plan.kind == "radar":
        columns["range_km"] = norm(line) + plan.noise_km * noise[2, :, 0]
        shared["sigma_range_km"] = plan.noise_km or None
    values = np.column_stack(list(columns.values())).tolist()
    rows = tuple(
        Observation(time=time, **(shared | dict(zip(columns, row, strict=True))))
        for time, row in zip(times, values, strict=True)
    )
    low = Notice(
        "below-horizon",
        f"{int((el < 0).sum())} of the {plan.count} rows are below the horizon. Use fewer rows or a shorter step.",
    )
    return Observations(rows, (low,) if (el < 0).any() else (), "simulation")
