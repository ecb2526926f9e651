"""The part of a pass that can be seen, against Skyfield's orbit and Astropy's Sun."""

import numpy as np
import pytest
from astropy.coordinates import get_sun
from astropy.time import Time

import ordet
from ordet.formats.json_result import passes_result
from ordet.tools.predict.passes import passes
from tests.formats.samples import SAMPLES
from tests.support import SITE, skyfield, solve_text


def can_be_seen(first, count):
    """At each second from `first`."""
    scale, satellite, site = skyfield()
    times = scale.utc(1858, 11, 17 + first.mjd, 0, 0, first.second + np.arange(count))
    sun = get_sun(Time(times.tt[count // 2], format="jd", scale="tt")).cartesian.xyz.value
    sun /= np.linalg.norm(sun)
    r_km = satellite.at(times).position.km.T
    in_shadow = (r_km @ sun < 0) & (np.linalg.norm(np.cross(r_km, sun), axis=1) < 6378.137)
    sun_el_deg = np.degrees(np.arcsin(site.rotation_at(times)[2].T @ sun))
    return ~in_shadow & (sun_el_deg < -6)


@pytest.mark.slow
def test_the_visible_part_is_sunlit_in_a_dark_sky():
    comparison = solve_text(SAMPLES["tle"], site=ordet.Site(*SITE))
    found = [one for one in passes(comparison, comparison.best, 24 * 14) if one.rise]
    kinds = set()
    for one, written in zip(found, passes_result(found, ())["passes"], strict=True):
        length_s = int(one.set.since(one.rise))
        (seen_s,) = np.nonzero(can_be_seen(one.rise, length_s))
        kinds.add("none" if not seen_s.size else "all" if seen_s.size == length_s else "part")
        if seen_s.size:
            ends_s = [end.since(one.rise) for end in (one.visible.first, one.visible.last)]
            assert ends_s == pytest.approx(seen_s[[0, -1]], abs=5)
            assert set(written["visible"]) == {"from", "to"}
        else:
            assert written["visible"] is None
    assert kinds == {"none", "part", "all"}
