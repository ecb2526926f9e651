"""Error bars against a seeded Monte Carlo."""

from dataclasses import replace

import numpy as np
import pytest

from ordet.adapter.run import solve
from ordet.model.settings import Settings
from ordet.tools.compare.study import CAIRO, EPOCH
from ordet.tools.simulate.simulator import Plan, simulate
from ordet.tools.simulate.truth import over_site
from tests.support import codes, of

TRUTH = over_site(CAIRO, EPOCH, 900, 0.1, 60)
A_KM = (6378.137 + 900) / 0.9


def runs(methods, kind, count, step_s, draws):
    plan = Plan(
        site=CAIRO,
        kind=kind,
        count=count,
        step_s=step_s,
        begin=EPOCH.plus(-step_s * (count // 2)),
        noise_arcsec=5,
        noise_km=0.05,
    )
    rng, settings = np.random.default_rng(1), Settings(forces="two-body")
    noisy = (simulate(TRUTH, replace(plan, seed=seed)) for seed in range(draws))
    return [solve(with_biases(one, rng), settings, only=methods) for one in noisy]


def with_biases(observations, rng):
    """A mount and a radar are off by about their accuracy, all through a pass."""
    sizes = {"az_deg": 5 / 3600, "el_deg": 5 / 3600, "range_km": 0.05}
    given = observations.rows[0].values()
    biases = {name: rng.normal(0, size) for name, size in sizes.items() if name in given}
    rows = [
        replace(one, **{name: getattr(one, name) + bias for name, bias in biases.items()})
        for one in observations.rows
    ]
    return replace(observations, rows=tuple(rows))


@pytest.mark.parametrize(
    ("methods", "kind", "count", "step_s"),
    [
        (("gauss", "gibbs", "lambert"), "radec", 3, 150),
        (("gibbs", "lambert", "herrick-gibbs"), "radar", 3, 40),
        (("gauss", "least-squares"), "azel", 7, 50),
    ],
)
@pytest.mark.slow
def test_one_sigma_is_the_scatter(methods, kind, count, step_s):
    comparisons = runs(methods, kind, count, step_s, 300)
    for method in methods:
        found = [of(one, method)[0] for one in comparisons]
        for name, truth in (("a_km", A_KM), ("e", 0.1), ("i_deg", 60)):
            pulls = [
                (getattr(one.elements, name) - truth) / one.uncertainty[name].sigma for one in found
            ]
            assert np.sqrt(np.mean(np.square(pulls))) == pytest.approx(1, abs=0.18), (method, name)


def test_a_lopsided_range_holds_the_truth_two_times_in_three():
    comparisons = runs(("gauss",), "radec", 3, 20, 150)
    ranges = [one.best.uncertainty["a_km"] for one in comparisons]
    assert sum(one.sigma is None for one in ranges) > 100
    assert np.mean([one.low < A_KM < one.high for one in ranges]) == pytest.approx(0.68, abs=0.1)
    assert all("poorly-determined" in codes(one) for one in comparisons)


def test_no_range_is_given_where_the_distance_itself_is_open():
    """Such ranges once came out narrow and far from the truth."""
    found = [one.best for one in runs(("gauss",), "radec", 3, 6, 40) if one.best]
    assert len(found) > 25
    assert all(one.uncertainty["a_km"].undetermined for one in found)


def test_the_advice_is_right():
    (short,) = runs(("gauss",), "radec", 3, 20, 1)
    wait, unit = short.verdict.split("One more sighting ")[1].split()[:2]
    later = EPOCH.plus(20 + float(wait) * (60 if unit.startswith("minute") else 1))
    rows = (
        short.observations.rows
        + simulate(TRUTH, Plan(site=CAIRO, count=1, begin=later, noise_arcsec=5)).rows
    )
    assert not codes(solve(replace(short.observations, rows=rows), Settings(forces="two-body")))
