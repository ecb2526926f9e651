"""A page as HTML: self-contained for a browser, or with images by reference for the window's own viewer."""

import base64
from collections.abc import Callable
from html import escape

from ordet.report.formula import typeset
from ordet.report.page import Block, Heading, Paragraph, Picture, Step, Table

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


def _table(table: Table) -> str:
    def row(cells: list[str], tag: str) -> str:
        return (
            "<tr>"
            + "".join(f'<{tag} align="left">{escape(cell)}</{tag}>' for cell in cells)
            + "</tr>"
        )

    rows = (
        row(cells, "th" if k < table.header_rows else "td") for k, cells in enumerate(table.rows)
    )
    return f'<table class="grid" cellspacing="0" cellpadding="4">{"".join(rows)}</table>'


def _image(address: str, width: float, height: float, description: str) -> str:
    return f'<img src="{escape(address)}" width="{width:.0f}" height="{height:.0f}" alt="{escape(description)}">'


def _step(step: Step, number: int, source: ImageSource, zoom: float) -> str:
    parts = [f"<p><b>{number}.</b> {escape(step.sentence)}</p>"]
    for latex in step.formulas:
        width, height = (zoom * round(side) for side in typeset(latex)[1:])
        parts.append(f'<p class="formula">{_image(source(latex), width, height, latex)}</p>')
    cells = "".join(
        f'<tr><td align="right">{escape(name)}</td><td>=</td><td>{escape(value)}</td></tr>'
        for name, value in step.values.items()
    )
    return "".join(parts) + (
        f'<table class="values" cellspacing="0" cellpadding="2">{cells}</table>' if cells else ""
    )


def body_html(blocks: list[Block], source: ImageSource, zoom: float = 1.0) -> str:
    parts, steps = [], 0
    for block in blocks:
        if isinstance(block, Heading):
            parts.append(f"<h{block.level}>{escape(block.text)}</h{block.level}>")
        elif isinstance(block, Paragraph):
            parts.append(
                f'<p class="{"warning" if block.warning else "text"}">{escape(block.text)}</p>'
            )
        elif isinstance(block, Table):
            parts.append(_table(block))
        elif isinstance(block, Picture):
            parts.append(
                f"<p>{_image(source(block), zoom * block.width, zoom * block.height, block.description)}</p>"
            )
        else:
            steps += 1
            parts.append(_step(block, steps, source, zoom))
    return "\n".join(parts)


def _embedded(image: str | Picture) -> str:
    kind, data = (
        ("png", image.png)
        if isinstance(image, Picture)
        else ("svg+xml", typeset(image).svg.encode())
    )
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"


def html_page(blocks: list[Block]) -> bytes:
    title = next(block.text for block in blocks if isinstance(block, Heading))
    head = (
        '<meta charset="utf-8"><meta name="viewport" '
        f'content="width=device-width"><title>{escape(title)}</title><style>{_STYLE}</style>'
    )
    return (
        f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>\n{body_html(blocks, _embedded)}\n</body></html>\n'
    ).encode("utf-8", "replace")
