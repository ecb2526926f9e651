"""Simulated rows to time OrDet on."""

from ordet.earth.constants import DAY_S
from ordet.measurements.observations import Observation, Observations
from ordet.propagation.tle_lines import as_tle, omm_of
from ordet.tools.compare.study import CAIRO, EPOCH
from ordet.tools.simulate.simulator import Plan, simulate
from ordet.tools.simulate.truth import Truth, over_site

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
