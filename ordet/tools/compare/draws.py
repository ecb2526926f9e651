"""Three rows measured again and again: what the reference would read, with fresh noise."""

import numpy as np

from ordet.measurements.track import Track
from ordet.twobody.vectors import Array, norm, perpendiculars, unit


def redrawn(triple: Track, true_states: Array, random: np.random.Generator) -> Track:
    """Add noise of each row's own accuracy. Rates are left out."""
    r_km, v_km_s, noise = true_states[:, :3], true_states[:, 3:], triple.noise
    late, to_east, to_north, in_range = random.standard_normal((4, 3, 1))
    late_s = late * noise.time_s[:, None]
    sigma_rad, sigma_km = noise.of("angles")[:, None], noise.of("range")[:, None]

    # A row whose time is off saw the object further along its track.
    moving = triple.moving_km_s(r_km, v_km_s)
    line_km = triple.view_of(r_km, v_km_s).line_km + moving * late_s

    east, north = perpendiculars(unit(line_km))
    drawn = {
        "angles": unit(unit(line_km) + sigma_rad * (to_east * east + to_north * north)),
        "range": norm(line_km)[:, None] + sigma_km * in_range,
        "position": r_km + v_km_s * late_s + sigma_km * random.standard_normal((3, 3)),
    }
    own = {name: np.where(triple.has[name][:, None], new, np.nan) for name, new in drawn.items()}
    return triple.only().observing(**own)
