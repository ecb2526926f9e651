"""Simulated rows to time OrDet on."""

from typing import Any

import numpy as np

from ordet.earth.constants import DAY_S, MU_EARTH
from ordet.measurements.frame import Frame
from ordet.measurements.observations import Observation, Observations
from ordet.measurements.observers import GroundStation
from ordet.measurements.track import thinned
from ordet.model.site import Site
from ordet.propagation.forces.base import Arc
from ordet.propagation.integrated import Integrated
from ordet.propagation.tle_lines import as_tle, omm_of
from ordet.tools.compare.study import CAIRO, EPOCH
from ordet.tools.simulate.simulator import Plan, simulate
from ordet.tools.simulate.truth import Truth, over_site
from ordet.twobody.vectors import Array

ELEMENTS = over_site(CAIRO, EPOCH, 900, 0.01, 60)
TRUTH = Truth.of_tle(as_tle(omm_of(EPOCH, ELEMENTS.at(EPOCH), 1e-4, "", "")))


def one_pass(count: int, truth: Truth = TRUTH) -> Observations:
    return simulate(
        truth,
        Plan(
            site=CAIRO,
            count=count,
            step_s=round(400 / count, 3),
            begin=EPOCH.plus(-200),
            noise_arcsec=30,
        ),
    )


def two_nights(seed: int) -> Observations:
    next_night = Truth(EPOCH.plus(82_000), TRUTH.orbit)
    plan = Plan(site=CAIRO, count=20, step_s=15, noise_arcsec=30, seed=seed)
    return Observations(one_pass(20).rows + simulate(next_night, plan).rows)


def nights(height_km: float, i_deg: float, days: int) -> Observations:
    """Six sightings about once a day, as a survey telescope takes them."""
    state = over_site(CAIRO, EPOCH, height_km, 0.001, i_deg).at(EPOCH)
    truth, is_low = Truth.of_tle(as_tle(omm_of(EPOCH, state, 1e-4, "", ""))), height_km < 2000
    rows: tuple[Observation, ...] = ()
    for day in range(days):
        evening = EPOCH.plus(day * DAY_S)
        begin, step_s = (None, 20) if is_low else (evening, 1200)
        plan = Plan(site=CAIRO, count=6, step_s=step_s, begin=begin, noise_arcsec=30, seed=day)
        rows += simulate(Truth(evening, truth.orbit), plan).rows
    return Observations(rows)


# Each radar has its site, the 1σ of its angles (″), ranges (km) and range rates (km/s), and its
# range bias (km).
RADARS = {
    "North": (Site(61.0, 24.0, 150), 12, 0.004, 0.001, 0.02),
    "Coast": (Site(38.0, -8.5, 200), 25, 0.02, 0.01, -0.06),
    "Island": (Site(-20.5, 57.5, 400), 40, 0.08, 0.05, 0.25),
}
_LOWEST_RAD = np.radians(8)
_PASS_S = 120  # A radar follows only the middle of a pass.
_WRONG_SHARE = 0.02


def _radar_pass(
    name: str, t_s: Array, states: Array, random: np.random.Generator
) -> list[Observation]:
    site, arcsec, km, km_s, bias_km = RADARS[name]
    here = GroundStation.of_site(site).at(Frame.precise(EPOCH), t_s)
    seen = here.geometry(states, MU_EARTH)
    az_deg, el_deg = np.degrees(here.look(seen.line_of_sight))
    # Each pass has a noise and an offset of its own, and a few measurements are simply wrong.
    errors = random.normal(0, random.uniform(0.7, 1.5), (4, len(t_s))) + random.normal(
        0, 0.3, (4, 1)
    )
    errors *= np.where(random.random(errors.shape) < _WRONG_SHARE / 4, 40, 1)
    columns = {
        "az_deg": (az_deg + errors[0] * arcsec / 3600 / np.cos(np.radians(el_deg))).round(4) % 360,
        "el_deg": (el_deg + errors[1] * arcsec / 3600).round(4),
        "range_km": (seen.range_km[:, 0] + errors[2] * km + bias_km).round(3),
        "range_rate_km_s": (seen.range_rate_km_s[:, 0] + errors[3] * km_s).round(5),
    }
    lines = zip(t_s.tolist(), np.column_stack(list(columns.values())).tolist(), strict=True)
    shared: dict[str, Any] = {"station": name, **site.fields}
    return [
        Observation(time=EPOCH.plus(t), **shared, **dict(zip(columns, one, strict=True)))
        for t, one in lines
    ]


def radar(days: float, step_s: int = 1, passes_a_day: float = 9.4) -> Observations:
    """Return passes of a low polar orbit over three radars, which state no accuracy."""
    frame, random = Frame.precise(EPOCH), np.random.default_rng(21)
    state = over_site(CAIRO, EPOCH, 780, 0.002, 98).at(EPOCH)
    truth = Integrated.through(state, 0.0, frame.axes, Arc(days * DAY_S, 0.001))
    truth = truth.changed("drag", value=np.array([0.01]))
    t_s = np.arange(0, days * DAY_S, 30.0)
    r_km, tops = truth.states(t_s)[:, :3], []
    for name, (site, *_) in RADARS.items():
        el_rad = GroundStation.of_site(site).at(frame, t_s).look_at(r_km).el_rad
        is_top = (el_rad[1:-1] > np.maximum(el_rad[:-2], el_rad[2:])) & (el_rad[1:-1] > _LOWEST_RAD)
        tops += [(top_s, name) for top_s in t_s[1:-1][is_top]]
    chosen = [sorted(tops)[k] for k in thinned(np.arange(len(tops)), round(passes_a_day * days))]
    times_s = np.add.outer(
        [top_s for top_s, _ in chosen], np.arange(0, _PASS_S, step_s) - _PASS_S / 2
    )
    states = truth.states(times_s.ravel()).reshape(*times_s.shape, 6)
    each = zip(chosen, times_s, states, strict=True)
    passes = [_radar_pass(name, own_s, own, random) for (_, name), own_s, own in each]
    return Observations(tuple(row for rows in passes for row in rows))
