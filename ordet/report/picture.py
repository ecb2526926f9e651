"""Pictures for a page, drawn with Pillow so that they need no display."""

import io

import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont

from ordet.report.formula import text_font
from ordet.report.page import Picture
from ordet.report.units import Units
from ordet.scene.camera import Projection, Stroke, framing
from ordet.scene.globe import SKY, globe_of, shade
from ordet.scene.scene import Scene
from ordet.twobody.vectors import Array

_FINE = 4  # drawn this many times too large and halved: smooth edges, and sharp in print
_GREY = "#808891"
_BLUE = "#2F86D0"
_ORANGE = "#E07B00"
_SMALLEST_GLOBE_PX = 0.5  # in radius: a smaller one covers less than a pixel
_LABEL_HEIGHT_PX = 15.0
_CURVE_POINTS = 300
_MARGIN_PX = 10


def _fine(*lengths: float) -> list[float]:
    return [_FINE * length for length in lengths]


def _fine_point(x: float, y: float) -> tuple[float, float]:
    return _FINE * x, _FINE * y


def _finished(image: Image.Image, description: str) -> Picture:
    out = io.BytesIO()
    image.reduce(2).save(out, "PNG", compress_level=3)
    return Picture(out.getvalue(), image.width // _FINE, image.height // _FINE, description)


def _stroke(draw: ImageDraw.ImageDraw, strokes: list[Stroke]) -> None:
    for curve, segments in strokes:
        style = curve.style
        colour = (*ImageColor.getrgb(style.colour)[:3], round(255 * style.opacity))
        for line in (segments * _FINE).tolist():
            draw.line(line, colour, round(style.width * _FINE))


def _dot(draw: ImageDraw.ImageDraw, x: float, y: float, radius: float, colour: str) -> None:
    draw.ellipse(_fine(x - radius, y - radius, x + radius, y + radius), colour)


def orbit_picture(scene: Scene, width: int = 680, height: int = 380) -> Picture:
    view = Projection(framing(scene), width, height, scene.radius_km)
    font = ImageFont.truetype(text_font(), 12 * _FINE)
    image = Image.new("RGB", (width * _FINE, height * _FINE), SKY)
    draw = ImageDraw.Draw(image, "RGBA")
    shown = scene.at(0.0)
    behind, before = view.strokes(shown.curves)
    _stroke(draw, behind)
    if view.radius > _SMALLEST_GLOBE_PX:
        centre_x, centre_y = view.centre
        x = (np.arange(width * _FINE) / _FINE - centre_x) / view.radius
        y = (np.arange(height * _FINE) / _FINE - centre_y) / view.radius
        disc = Image.fromarray(shade(globe_of(scene, view.axes, 0.0), x[None], -y[:, None]))
        image.paste(disc, mask=disc)
    _stroke(draw, before)
    spots = view.spots(shown.marks)
    sizes = [(font.getlength(spot.mark.label) / _FINE, _LABEL_HEIGHT_PX) for spot in spots]
    for spot, place in zip(spots, view.label_places(spots, sizes), strict=True):
        mark = spot.mark
        _dot(draw, spot.x, spot.y, mark.size, mark.colour)
        if place:
            corner = _fine_point(*place)
            draw.text(corner, mark.label, mark.colour, font, stroke_width=_FINE, stroke_fill=SKY)
    for k, column in enumerate(column for column in scene.columns if column.orbit):
        _dot(draw, 16, 19 + 18 * k, 4, column.colour)
        draw.text(_fine_point(26, 12 + 18 * k), column.title, column.colour, font)
    return _finished(image, "The orbits in three dimensions")


def polynomial_picture(coefficients: Array, roots: Array, chosen: float, units: Units) -> Picture:
    """Gauss's polynomial, divided by r⁸ so that all its roots show at one scale."""
    width = 520
    height = 170
    font = ImageFont.truetype(text_font(), 11 * _FINE)
    image = Image.new("RGBA", (width * _FINE, height * _FINE), (128, 128, 128, 0))
    draw = ImageDraw.Draw(image)
    ends = np.log([0.6 * min(chosen, *roots), 1.7 * max(chosen, *roots)])
    r = np.exp(np.linspace(ends[0], ends[1], _CURVE_POINTS))
    value = 1 + coefficients[0] / r**2 + coefficients[1] / r**5 + coefficients[2] / r**8
    left, right = _MARGIN_PX, width - _MARGIN_PX
    axis_y = height / 2
    curve_y = axis_y - 0.42 * height * np.tanh(value)
    points = np.column_stack([np.linspace(left, right, _CURVE_POINTS), curve_y])
    draw.line(_fine(left, axis_y, right, axis_y), _GREY, _FINE)
    draw.line((points * _FINE).ravel().tolist(), _BLUE, 2 * _FINE, joint="curve")
    for k, root in enumerate(sorted({chosen, *roots.tolist()})):
        x = float(np.interp(np.log(root), ends, (left, right)))
        colour = _ORANGE if root == chosen else _GREY
        _dot(draw, x, axis_y, 4, colour)
        text = f"{root / units.size(1, 0):,.5g} {units.name(1, 0)}"
        draw.text(_fine_point(x + 6, axis_y + 7 + 14 * k), text, colour, font)
    caption = "tanh(polynomial / r₂⁸), against r₂ on a logarithmic scale"
    draw.text(_fine_point(left, 4), caption, _GREY, font)
    return _finished(image, "The polynomial and its positive roots")
