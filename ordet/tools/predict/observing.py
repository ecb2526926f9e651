"""What predictions share: a date, the Earth's turn, and the sky of a site."""

import math
from typing import NamedTuple

import numpy as np

from ordet.adapter.solution import Comparison, Solution
from ordet.earth.frames import gcrf_to_itrf
from ordet.earth.geodesy import azimuth_elevation, sez_axes, site_vector
from ordet.earth.time import Instant
from ordet.measurements.track import Frame
from ordet.model.errors import BadInputError, MissingSiteError, OrDetError, Remedy
from ordet.model.site import Site
from ordet.twobody.vectors import Array, rotate, rotate_back

TWILIGHT_RAD = math.radians(-6.0)  # the end of civil twilight


class Look(NamedTuple):
    az_rad: Array
    el_rad: Array


class Place(NamedTuple):
    """A site on the Earth's axes."""

    r_km: Array
    sez: Array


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
    """The site that was set, or else that of the last row."""
    if comparison.settings.site and comparison.settings.site.lon_deg is not None:
        return comparison.settings.site
    track = comparison.track
    lat_deg, lon_deg = math.degrees(track.lat_rad[-1]), math.degrees(track.lon_rad[-1])
    if math.isnan(lat_deg + lon_deg):
        message = "Passes and predictions need a site with a longitude. Give one."
        raise MissingSiteError(message, Remedy.by("site"))
    return Site(lat_deg, lon_deg, 1000 * float(track.height_km[-1]))


def earth_axes(frame: Frame, t_s: Array) -> Array:
    """From the working axes to the Earth's, by the same model that placed the sites."""
    if frame.epoch and frame.model == "precise":
        return gcrf_to_itrf(frame.epoch, t_s)
    return frame.earth_axes(t_s)


def place_of(site: Site) -> Place:
    if site.lon_deg is None:
        raise MissingSiteError("The site has no longitude. Give one.", Remedy.by("site"))
    lat, lon = np.radians([site.lat_deg, site.lon_deg])
    return Place(site_vector(lat, lon, np.array(site.height_m / 1000)), sez_axes(lat, lon))


def look(site: Site, to_earth: Array, r_km: Array) -> Look:
    """At inertial positions."""
    place = place_of(site)
    return Look(*azimuth_elevation(rotate_back(place.sez, rotate(to_earth, r_km) - place.r_km)))
