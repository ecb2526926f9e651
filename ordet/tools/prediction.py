"""What predictions share: a date, the Earth's turn, and the sky of a site."""

from typing import NamedTuple

import numpy as np

from ordet.earth.frames import gcrf_to_itrf
from ordet.earth.geodesy import azimuth_elevation, sez_axes, site_vector
from ordet.earth.time import Instant
from ordet.model.errors import BadInputError, MissingSiteError, Remedy
from ordet.model.observations import Site
from ordet.model.solution import Comparison
from ordet.model.track import Frame
from ordet.twobody.vectors import Array, rotate, rotate_back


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
