"""Ray-trace the globe, or a site's sky and ground, for painters that have no OpenGL.

The window's shaders use the same colours.
"""

from functools import cache

import numpy as np

from ordet.assets import RESOURCES
from ordet.scene.globe import Colour, Globe
from ordet.scene.lens import Lens, Rays
from ordet.twobody.vectors import Array, dot, norm, spherical

EARTH_IMAGE = RESOURCES / "earth.jpg"
SHARP_EARTH_IMAGE = RESOURCES / "earth-large.jpg"

SPACE = "#060A16"
SPACE_COLOUR: Colour = (0.024, 0.039, 0.086)
# The image is dark for a projector, so it is brightened, and the night side keeps some light.
GAMMA = 0.66
SEA: Colour = (0.02, 0.08, 0.18)
NIGHT: Colour = (0.30, 0.36, 0.52)
AIR: Colour = (0.38, 0.64, 1.0)
TWILIGHT = 0.12  # the sine of the Sun's elevation at which day or night is complete
AIR_HEIGHT = 0.03  # in radii: twice the real air's, so that it shows from afar
# These are the colours seen from a site. The day is kept dark too, so that lines stand out.
ZENITH_BY_NIGHT: Colour = (0.02, 0.035, 0.10)
ZENITH_BY_DAY: Colour = (0.07, 0.19, 0.42)
HAZE: Colour = (0.20, 0.30, 0.46)
GROUND: Colour = (0.045, 0.085, 0.06)


@cache
def _texture() -> Array:
    from PIL import Image

    with Image.open(EARTH_IMAGE) as image:
        return np.asarray(image.convert("RGB"))


def daylight(sine: Array | float) -> Array:
    """Return the strength of daylight, from 0 to 1, given the sine of the Sun's elevation."""
    share = np.clip((sine + TWILIGHT) / (2 * TWILIGHT), 0, 1)
    return share * share * (3 - 2 * share)


def _mixed(one: Array | Colour, other: Array | Colour, share: Array) -> Array:
    return np.asarray(one) + (np.asarray(other) - np.asarray(one)) * share[..., None]


def _ground_colour(globe: Globe, on_unit: Array) -> Array:
    if globe.tint:
        return np.array(globe.tint)
    texture, (lon, lat) = _texture(), spherical(on_unit)
    rows, columns, _ = texture.shape
    column = ((lon / (2 * np.pi) + 0.5) % 1 * (columns - 1)).astype(int)
    row = ((0.5 - lat / np.pi) * (rows - 1)).astype(int)
    ground = ((np.arange(256) / 255) ** GAMMA)[texture[row, column]]
    return ground + np.array(SEA) * (1 - ground)


def _surface(globe: Globe, points_km: Array, way: Array) -> Array:
    normal = points_km / norm(points_km)[:, None]
    sine = dot(normal, globe.sun)
    light = _mixed(NIGHT, 0.8 + 0.25 * np.maximum(sine, 0)[:, None], daylight(sine))
    colour = _ground_colour(globe, points_km @ globe.to_unit.T) * light
    if globe.tint:
        return colour
    slant = (1 + dot(normal, way)) ** 4
    return _mixed(colour, AIR, 0.8 * slant * (0.45 + 0.55 * daylight(sine)))


def _from_space(globe: Globe, rays: Rays, shape: tuple[int, ...]) -> Array:
    origin, way = (np.broadcast_to(one, shape) for one in rays)
    colours = np.full(shape, SPACE_COLOUR)
    distance = globe.entry(rays)
    if globe.tint is None:
        closest_km = origin - np.minimum(dot(origin, way), 0)[..., None] * way
        height = (norm(closest_km @ globe.to_unit.T) - 1) / AIR_HEIGHT
        air = (height < 1) & np.isnan(distance)
        lit = 0.45 + 0.55 * daylight(dot(closest_km[air], globe.sun) / norm(closest_km[air]))
        colours[air] = _mixed(SPACE_COLOUR, AIR, 0.85 * (1 - height[air]) ** 3 * lit)
    hit = np.isfinite(distance)
    colours[hit] = _surface(globe, origin[hit] + distance[hit, None] * way[hit], way[hit])
    return colours


def zenith_colour(globe: Globe | None, up: Array) -> Array:
    sine = up @ globe.sun if globe and globe.has_night else -1.0
    return _mixed(ZENITH_BY_NIGHT, ZENITH_BY_DAY, daylight(sine))


def _from_site(globe: Globe | None, rays: Rays, up: Array) -> Array:
    sine = rays.direction @ up
    sky = _mixed(zenith_colour(globe, up), HAZE, np.exp(-6 * np.abs(sine)))
    ground = _mixed(GROUND, HAZE, 0.35 * np.exp(-25 * np.abs(sine)))
    return np.where(sine[..., None] >= 0, sky, ground)


def backdrop(lens: Lens, globe: Globe | None, columns: int, rows: int) -> Array:
    """Render the whole background as RGB bytes (rows, columns, 3)."""
    width, height = lens.size
    x, y = (np.arange(columns) + 0.5) * width / columns, (np.arange(rows) + 0.5) * height / rows
    rays = lens.rays(*np.meshgrid(x, y))
    if lens.pose.horizon:
        colours = _from_site(globe, rays, lens.pose.horizon.up)
    elif globe:
        colours = _from_space(globe, rays, (rows, columns, 3))
    else:
        colours = np.full((rows, columns, 3), SPACE_COLOUR)
    return (255 * np.clip(colours, 0, 1) + 0.5).astype(np.uint8)
