"""Two ways to put lines, shapes and words on paper, in pixels from the top left: SVG and PNG."""

from html import escape

import numpy as np
from PIL import Image, ImageDraw

from ordet.report.page import Picture
from ordet.report.picture import FINE, fine_font, finished
from ordet.twobody.vectors import Array, norm

TYPE_PX = 13
INK = "#1B1F24"
_DASH_PX = 5


def text_width(text: str) -> float:
    return fine_font(TYPE_PX).getlength(text) / FINE


def _listed(points: Array) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


class SvgPen:
    def __init__(self, width: int, height: int) -> None:
        size = f'width="{width}" height="{height}"'
        self._parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}" '
            f'font-family="DejaVu Sans, Verdana, sans-serif" font-size="{TYPE_PX}">',
            f'<rect {size} fill="#FFFFFF"/>',
        ]

    def line(self, points: Array, colour: str, width: float, dashed: bool = False) -> None:
        dashes = f' stroke-dasharray="{_DASH_PX}"' if dashed else ""
        style = f'fill="none" stroke="{colour}" stroke-width="{width:g}"{dashes}'
        self._parts.append(f'<polyline points="{_listed(points)}" {style}/>')

    def shape(self, corners: Array, colour: str) -> None:
        self._parts.append(f'<polygon points="{_listed(corners)}" fill="{colour}"/>')

    def text(self, x: float, y: float, text: str, upright: bool = False) -> None:
        """Draw text that is centred on the point."""
        place = f'transform="translate({x:.1f} {y:.1f}) rotate({-90 * upright})"'
        style = f'y="{0.35 * TYPE_PX:.1f}" text-anchor="middle" fill="{INK}"'
        self._parts.append(f"<text {place} {style}>{escape(text)}</text>")

    def svg(self) -> str:
        return "\n".join([*self._parts, "</svg>\n"])


def _dashes(points: Array) -> list[Array]:
    along = np.append(0.0, np.cumsum(norm(np.diff(points, axis=0))))
    ends = np.arange(0, along[-1], 2 * _DASH_PX)[:, None] + [0, _DASH_PX]
    return list(np.stack([np.interp(ends, along, axis) for axis in points.T], axis=-1))


class PngPen:
    def __init__(self, width: int, height: int) -> None:
        self._image = Image.new("RGB", (width * FINE, height * FINE), "white")
        self._draw = ImageDraw.Draw(self._image)

    def line(self, points: Array, colour: str, width: float, dashed: bool = False) -> None:
        for piece in _dashes(points) if dashed else [points]:
            self._draw.line((piece * FINE).ravel().tolist(), colour, round(width * FINE), "curve")

    def shape(self, corners: Array, colour: str) -> None:
        self._draw.polygon((corners * FINE).ravel().tolist(), colour)

    def text(self, x: float, y: float, text: str, upright: bool = False) -> None:
        width, height = round(FINE * (text_width(text) + 2)), 2 * FINE * TYPE_PX
        mask = Image.new("L", (width, height))
        ImageDraw.Draw(mask).text(
            (width / 2, height / 2), text, 255, fine_font(TYPE_PX), anchor="mm"
        )
        mask = mask.rotate(90, expand=True) if upright else mask
        corner = round(FINE * x - mask.width / 2), round(FINE * y - mask.height / 2)
        self._image.paste(INK, corner, mask)

    def picture(self, description: str) -> Picture:
        return finished(self._image, description)


Pen = SvgPen | PngPen
