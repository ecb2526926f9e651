"""Three rows measured again and again: what the reference would read, with fresh noise."""

from dataclasses import replace

import numpy as np

from ordet.measurements.track import Track
from ordet.twobody.vectors import Array, norm, perpendiculars, unit


def redrawn(triple: Track, true_states: Array, random: np.random.Generator) -> Track:
    """The noise is of each row's own accuracy. Rates are left out."""
    r_km, v_km_s = true_states[:, :3], true_states[:, 3:]
    late, to_east, to_north, in_range = random.standard_normal((4, 3, 1))
    late_s = late * triple.sigma_time_s[:, None]
    sigma_rad, sigma_km = triple.sigma_rad[:, None], triple.sigma_km[:, None]

    # A row whose time is off saw the object further along its track.
    moving = triple.moving_km_s(r_km, v_km_s)
    line_km = triple.view_of(r_km, v_km_s).line_km + moving * late_s

    east, north = perpendiculars(unit(line_km))
    sight = unit(unit(line_km) + sigma_rad * (to_east * east + to_north * north))
    range_km = norm(line_km) + (sigma_km * in_range)[:, 0]
    position_km = r_km + v_km_s * late_s + sigma_km * random.standard_normal((3, 3))
    has = triple.has
    return replace(
        triple.only(),
        line_of_sight=np.where(has["angles"][:, None], sight, np.nan),
        range_km=np.where(has["range"], range_km, np.nan),
        r_km=np.where(has["position"][:, None], position_km, np.nan),
    )
