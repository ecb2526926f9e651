"""Pictures for a page, drawn with Pillow so that they need no display."""

import io
from functools import cache

import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont

from ordet.report.formula import text_font
from ordet.report.page import Picture
from ordet.report.units import Units
from ordet.scene.aiming import CAMERAS, View, needs_close_up
from ordet.scene.backdrop import SPACE, backdrop
from ordet.scene.flat import THROUGH_OPACITY, Flat, Shot, flattened
from ordet.scene.labels import Box, placed_labels
from ordet.scene.scene import Scene
from ordet.scene.things import STYLES, Mark, Role, Style
from ordet.twobody.vectors import Array

FINE = 4  # drawn this many times too large and halved: smooth edges, and sharp in print
_GREY = "#808891"
_BLUE = "#2F86D0"
_ORANGE = "#E07B00"
_LABEL_HEIGHT_PX = 15.0
_CURVE_POINTS = 300
_MARGIN_PX = 10
_BESIDE_CLOSE_UP_PX = 390


def _fine(*lengths: float) -> list[float]:
    return [FINE * length for length in lengths]


def _fine_point(x: float, y: float) -> tuple[float, float]:
    return FINE * x, FINE * y


@cache
def fine_font(size_px: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(text_font(), size_px * FINE)


def finished(image: Image.Image, description: str) -> Picture:
    out = io.BytesIO()
    image.reduce(2).save(out, "PNG", compress_level=3)
    return Picture(out.getvalue(), image.width // FINE, image.height // FINE, description)


def _ink(style: Style, share: float = 1.0) -> tuple[int, ...]:
    return (*ImageColor.getrgb(style.colour)[:3], round(255 * share * style.opacity))


def _stroke(draw: ImageDraw.ImageDraw, flat: Flat) -> None:
    """Draw each line segment as a quadrilateral, since Pillow's lines have only whole widths."""
    strokes = flat.strokes
    inks = [(_ink(curve.style), _ink(curve.style, THROUGH_OPACITY)) for curve in flat.curves]
    aside = strokes.normal * strokes.width_px[..., None] / 2
    corners = np.hstack([strokes.ends_px + aside, (strokes.ends_px - aside)[:, ::-1]]) * FINE
    for k in np.flatnonzero(strokes.through | ~strokes.hidden):
        draw.polygon(corners[k].ravel().tolist(), inks[strokes.curve[k]][int(strokes.hidden[k])])


def _dot(
    draw: ImageDraw.ImageDraw,
    x: float,
    y: float,
    radius: float,
    colour: str | tuple[int, ...],
    edge: str | None = None,
) -> None:
    draw.ellipse(_fine(x - radius, y - radius, x + radius, y + radius), colour, edge, FINE)


def _panel(scene: Scene, camera: str, width: int, height: int) -> Image.Image:
    """Draw what one camera sees. The picture of the whole orbit has the legend."""
    aimed = CAMERAS[camera].aim(View(scene, width / height))
    pose = aimed.pose(scene, scene.opening_s, earth_fixed=False) if aimed else None
    assert pose is not None
    flat = flattened(Shot(scene, pose, scene.opening_s), width, height, scale=0.8)
    font = fine_font(12)
    image = Image.fromarray(backdrop(flat.lens, flat.globe, 2 * width, 2 * height))
    image = image.resize((width * FINE, height * FINE), Image.Resampling.BILINEAR)
    draw = ImageDraw.Draw(image, "RGBA")
    _stroke(draw, flat)
    for x, y in flat.specks_px:
        _dot(draw, x, y, flat.speck_px / 2, _ink(STYLES[Role.SPECK]))
    for arrow in flat.arrows:
        draw.polygon((FINE * arrow.corners_px).ravel().tolist(), arrow.style.colour)

    def write(x: float, y: float, text: str, colour: str) -> None:
        draw.text(_fine_point(x, y), text, colour, font, stroke_width=FINE, stroke_fill=SPACE)

    def size_of(mark: Mark) -> tuple[float, float]:
        return font.getlength(mark.label) / FINE, _LABEL_HEIGHT_PX

    legend, taken = scene.legend | flat.legend if camera == "free" else {}, []
    for k, (title, colour) in enumerate(legend.items()):
        _dot(draw, 16, 19 + 18 * k, 4, colour)
        write(26, 12 + 18 * k, title, colour)
        taken.append(Box(0, 12 + 18 * k, 26 + font.getlength(title) / FINE, 18))
    for spot in (one for one in flat.spots if one.radius):
        _dot(draw, spot.x, spot.y, spot.radius, *spot.mark.inks(SPACE))
    whole = Box(0, 0, width, height)
    for mark, box in placed_labels(flat.spots, size_of, whole, taken, flat.lines_px):
        write(box.left, box.top, mark.label, mark.style.colour)
    return image


def orbit_picture(scene: Scene) -> Picture:
    """Draw the whole orbit, beside a close-up of the lines of sight if they are small."""
    width, height = 680, 380
    for path in scene.paths() if scene.opening_s else ():
        path.propagate()
    left = _BESIDE_CLOSE_UP_PX if needs_close_up(scene) else width
    image = Image.new("RGB", (width * FINE, height * FINE), _GREY)
    image.paste(_panel(scene, "free", left, height))
    if left < width:
        image.paste(_panel(scene, "sights", width - left - 1, height), ((left + 1) * FINE, 0))
    return finished(image, "The orbits in three dimensions")


def polynomial_picture(coefficients: Array, roots: Array, chosen: float, units: Units) -> Picture:
    """Plot Gauss's polynomial, divided by r⁸ so that all its roots show at one scale."""
    width = 520
    height = 170
    font = fine_font(11)
    image = Image.new("RGBA", (width * FINE, height * FINE), (128, 128, 128, 0))
    draw = ImageDraw.Draw(image)
    ends = np.log([0.6 * min(chosen, *roots), 1.7 * max(chosen, *roots)])
    r = np.exp(np.linspace(ends[0], ends[1], _CURVE_POINTS))
    value = 1 + coefficients[0] / r**2 + coefficients[1] / r**5 + coefficients[2] / r**8
    left, right = _MARGIN_PX, width - _MARGIN_PX
    axis_y = height / 2
    curve_y = axis_y - 0.42 * height * np.tanh(value)
    points = np.column_stack([np.linspace(left, right, _CURVE_POINTS), curve_y])
    draw.line(_fine(left, axis_y, right, axis_y), _GREY, FINE)
    draw.line((points * FINE).ravel().tolist(), _BLUE, 2 * FINE, joint="curve")
    for k, root in enumerate(sorted({chosen, *roots.tolist()})):
        x = float(np.interp(np.log(root), ends, (left, right)))
        colour = _ORANGE if root == chosen else _GREY
        _dot(draw, x, axis_y, 4, colour)
        text = f"{root / units.size(1, 0):,.5g} {units.name(1, 0)}"
        draw.text(_fine_point(x + 6, axis_y + 7 + 14 * k), text, colour, font)
    caption = "tanh(polynomial / r₂⁸), against r₂ on a logarithmic scale"
    draw.text(_fine_point(left, 4), caption, _GREY, font)
    return finished(image, "The polynomial and its positive roots")
