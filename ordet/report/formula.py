"""Typeset formulas, through ziamath: no TeX and no browser engine."""

from functools import lru_cache
from importlib.resources import files
from typing import NamedTuple
from xml.etree.ElementTree import tostring


class Typeset(NamedTuple):
    svg: str
    width: float
    height: float


def text_font() -> str:
    """Return the path of ziamath's DejaVu Sans, which has Greek letters, subscripts and primes."""
    return str(files("ziafont") / "fonts" / "DejaVuSans.ttf")


@lru_cache(maxsize=512)
def typeset(latex: str) -> Typeset:
    """Typeset LaTeX as an SVG of black outlines, which needs no fonts or symbols."""
    import ziamath

    ziamath.config.svg2 = False
    drawing = ziamath.Latex(latex, size=17, color="#000000").svgxml()
    svg = tostring(drawing, encoding="unicode")
    return Typeset(svg, float(drawing.attrib["width"]), float(drawing.attrib["height"]))
