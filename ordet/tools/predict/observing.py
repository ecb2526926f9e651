"""Every prediction needs a date, an orbit and a site, which this module provides."""

import math

from ordet.adapter.solution import Comparison, Solution
from ordet.earth.time import Instant
from ordet.model.errors import BadInputError, MissingSiteError, OrDetError, Remedy
from ordet.model.site import Site

TWILIGHT_RAD = math.radians(-6.0)  # the end of civil twilight


def dated(comparison: Comparison, purpose: str) -> Instant:
    if comparison.track.frame.epoch is None:
        raise BadInputError(
            f"{purpose} needs a date, and the rows have none. "
            "Give them times, or the date of t = 0.",
            remedy=Remedy.by("epoch"),
        )
    return comparison.track.frame.epoch


def likeliest_orbit(comparison: Comparison) -> Solution:
    if comparison.likeliest:
        return comparison.likeliest
    code = comparison.failures[0].code if comparison.failures else "not-enough-data"
    raise OrDetError(code, comparison.verdict)


def observer(comparison: Comparison) -> Site:
    """Return the site that was set, or else that of the last row."""
    if comparison.settings.site and comparison.settings.site.lon_deg is not None:
        return comparison.settings.site
    track = comparison.track
    lat_deg, lon_deg = math.degrees(track.lat_rad[-1]), math.degrees(track.lon_rad[-1])
    if math.isnan(lat_deg + lon_deg):
        message = "Passes and predictions need a site with a longitude. Give one."
        raise MissingSiteError(message, Remedy.by("site"))
    return Site(lat_deg, lon_deg, 1000 * float(track.height_km[-1]))
