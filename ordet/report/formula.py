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
    """DejaVu Sans, which comes with ziamath and has the Greek letters, subscripts and primes."""
    return str(files("ziafont") / "fonts" / "DejaVuSans.ttf")


@lru_cache(maxsize=512)
def typeset(latex: str) -> Typeset:
    """As black outlines, with no fonts or symbols for a renderer to find."""
    import ziamath

    ziamath.config.svg2 = False
    drawing = ziamath.Latex(latex, size=17, color="#000000").svgxml()
    svg = tostring(drawing, encoding="unicode")
    return Typeset(svg, float(drawing.attrib["width"]), float(drawing.attrib["height"]))
