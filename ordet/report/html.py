"""A page as HTML: self-contained for a browser, or with images by reference for the window."""

import base64
from collections.abc import Callable
from html import escape

from ordet.report.formula import typeset
from ordet.report.page import Block, Folded, Heading, Paragraph, Picture, Step, Table

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1b1f24; background: #fff;
       max-width: 60em; margin: 2em auto; padding: 0 1em }
h2 { border-bottom: 1px solid #d0d7de; margin-top: 1.6em }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 14px }
.grid td, .grid th { border-bottom: 1px solid #e3e7eb; padding: .2em .7em; text-align: left }
.values, .formula { margin-left: 1.8em }
.values td { padding: .05em .6em .05em 0 }
.warning { background: #fff4d6; border-left: 4px solid #d99000; padding: .4em .8em }
img { max-width: 100%; height: auto }
"""
ImageSource = Callable[[str | Picture], str]  # the address of a formula's or a picture's image


def _row(cells: list[str], is_header: bool) -> str:
    tag = "th" if is_header else "td"
    inside = "".join(f'<{tag} align="left">{escape(cell)}</{tag}>' for cell in cells)
    return f"<tr>{inside}</tr>"


def _table(table: Table) -> str:
    rows = "".join(_row(cells, k < table.header_rows) for k, cells in enumerate(table.rows))
    return f'<table class="grid" cellspacing="0" cellpadding="4">{rows}</table>'


def _folded(folded: Folded) -> str:
    lines = "".join(f"<p>{escape(line)}</p>" for line in folded.lines)
    return f"<details><summary>{escape(folded.summary)}</summary>{lines}</details>"


def _image(address: str, width: float, height: float, zoom: float, description: str) -> str:
    size = f'width="{zoom * round(width):.0f}" height="{zoom * round(height):.0f}"'
    return f'<img src="{escape(address)}" {size} alt="{escape(description)}">'


def _value_row(name: str, value: str) -> str:
    return f'<tr><td align="right">{escape(name)}</td><td>=</td><td>{escape(value)}</td></tr>'


def _step(step: Step, number: int, source: ImageSource, zoom: float) -> str:
    parts = [f"<p><b>{number}.</b> {escape(step.sentence)}</p>"]
    for latex in step.formulas:
        formula = typeset(latex)
        image = _image(source(latex), formula.width, formula.height, zoom, latex)
        parts.append(f'<p class="formula">{image}</p>')
    if step.values:
        rows = "".join(_value_row(name, value) for name, value in step.values.items())
        parts.append(f'<table class="values" cellspacing="0" cellpadding="2">{rows}</table>')
    return "".join(parts)


def body_html(blocks: list[Block], source: ImageSource, zoom: float = 1.0) -> str:
    parts = []
    steps = 0
    for block in blocks:
        if isinstance(block, Heading):
            parts.append(f"<h{block.level}>{escape(block.text)}</h{block.level}>")
        elif isinstance(block, Paragraph):
            kind = "warning" if block.warning else "text"
            parts.append(f'<p class="{kind}">{escape(block.text)}</p>')
        elif isinstance(block, Folded):
            parts.append(_folded(block))
        elif isinstance(block, Table):
            parts.append(_table(block))
        elif isinstance(block, Picture):
            image = _image(source(block), block.width, block.height, zoom, block.description)
            parts.append(f"<p>{image}</p>")
        else:
            steps += 1
            parts.append(_step(block, steps, source, zoom))
    return "\n".join(parts)


def html_fragment(blocks: list[Block]) -> str:
    """Return HTML for a notebook, marked so that MathJax ignores a user's dollar signs."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{body_html(blocks, _embedded)}</div>'


def _data_address(kind: str, data: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"


def _embedded(image: str | Picture) -> str:
    if isinstance(image, Picture):
        return _data_address("png", image.png)
    return _data_address("svg+xml", typeset(image).svg.encode())


def html_page(blocks: list[Block]) -> bytes:
    title = next(block.text for block in blocks if isinstance(block, Heading))
    meta = '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
    head = f"<head>{meta}<title>{escape(title)}</title><style>{_STYLE}</style></head>"
    body = f"<body>\n{body_html(blocks, _embedded)}\n</body>"
    page = f'<!DOCTYPE html>\n<html lang="en">{head}{body}</html>\n'
    return page.encode("utf-8", "replace")
