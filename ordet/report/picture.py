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


def _finished(image: Image.Image, description: str) -> Picture:
    out = io.BytesIO()
    image.reduce(2).save(out, "PNG", compress_level=3)
    return Picture(out.getvalue(), image.width // _FINE, image.height // _FINE, description)


def _stroke(draw: ImageDraw.ImageDraw, strokes: list[Stroke]) -> None:
    for curve, segments in strokes:
        colour = (*ImageColor.getrgb(curve.colour)[:3], round(255 * curve.opacity))
        for line in (segments * _FINE).tolist():
            draw.line(line, colour, round(curve.width * _FINE))


def _dot(draw: ImageDraw.ImageDraw, x: float, y: float, radius: float, colour: str) -> None:
    draw.ellipse(
        [_FINE * (x - radius), _FINE * (y - radius), _FINE * (x + radius), _FINE * (y + radius)],
        colour,
    )


def orbit_picture(scene: Scene, width: int = 680, height: int = 380) -> Picture:
    view = Projection(framing(scene), width, height, scene.radius_km)
    font = ImageFont.truetype(text_font(), 12 * _FINE)
    image = Image.new("RGB", (width * _FINE, height * _FINE), SKY)
    draw = ImageDraw.Draw(image, "RGBA")
    behind, before = view.strokes(scene.still.curves)
    _stroke(draw, behind)
    if view.radius > 0.5:
        x, y = (
            (np.arange(side * _FINE) / _FINE - middle) / view.radius
            for side, middle in zip((width, height), view.centre, strict=True)
        )
        disc = Image.fromarray(shade(globe_of(scene, view.axes, 0.0), x[None], -y[:, None]))
        image.paste(disc, mask=disc)
    _stroke(draw, before)
    spots = view.spots(scene.still.marks + scene.moving(0.0))
    for spot, place in zip(
        spots,
        view.label_places(
            spots, [(font.getlength(spot.mark.label) / _FINE, 15.0) for spot in spots]
        ),
        strict=True,
    ):
        _dot(draw, spot.x, spot.y, spot.mark.size, spot.mark.colour)
        if place:
            draw.text(
                (place[0] * _FINE, place[1] * _FINE),
                spot.mark.label,
                spot.mark.colour,
                font,
                stroke_width=_FINE,
                stroke_fill=SKY,
            )
    for k, column in enumerate(column for column in scene.columns if column.orbit):
        _dot(draw, 16, 19 + 18 * k, 4, column.colour)
        draw.text((26 * _FINE, (12 + 18 * k) * _FINE), column.title, column.colour, font)
    return _finished(image, "The orbits in three dimensions")


def polynomial_picture(coefficients: Array, roots: Array, chosen: float, units: Units) -> Picture:
    """Gauss's polynomial, divided by r⁸ so that all its roots show at one scale."""
    width = 520
    height = 170
    font = ImageFont.truetype(text_font(), 11 * _FINE)
    image = Image.new("RGBA", (width * _FINE, height * _FINE), (128, 128, 128, 0))
    draw = ImageDraw.Draw(image)
    ends = np.log([0.6 * min(chosen, *roots), 1.7 * max(chosen, *roots)])
    r = np.exp(np.linspace(ends[0], ends[1], 300))
    value = 1 + coefficients[0] / r**2 + coefficients[1] / r**5 + coefficients[2] / r**8
    points = np.column_stack(
        [np.linspace(10, width - 10, 300), height / 2 - 0.42 * height * np.tanh(value)]
    )
    draw.line(
        [10 * _FINE, height / 2 * _FINE, (width - 10) * _FINE, height / 2 * _FINE], _GREY, _FINE
    )
    draw.line((points * _FINE).ravel().tolist(), _BLUE, 2 * _FINE, joint="curve")
    for k, root in enumerate(sorted({chosen, *roots.tolist()})):
        x = float(np.interp(np.log(root), ends, (10, width - 10)))
        colour = _ORANGE if root == chosen else _GREY
        _dot(draw, x, height / 2, 4, colour)
        draw.text(
            ((x + 6) * _FINE, (height / 2 + 7 + 14 * k) * _FINE),
            f"{root / units.size(1, 0):,.5g} {units.name(1, 0)}",
            colour,
            font,
        )
    draw.text(
        (10 * _FINE, 4 * _FINE),
        "tanh(polynomial / r₂⁸), against r₂ on a logarithmic scale",
        _GREY,
        font,
    )
    return _finished(image, "The polynomial and its positive roots")
