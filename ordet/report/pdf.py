"""A page as a PDF, through fpdf2."""

import io
import logging

from fpdf import FPDF, FontFace

from ordet.report.formula import text_font, typeset
from ordet.report.page import Block, Folded, Heading, Paragraph, Picture, Step, Table
from ordet.report.text import printable

_MM_PER_PIXEL = 0.225
_LINE_MM = 4.8
_INDENT_MM = 8.0
_INK = (27, 31, 36)
_BLUE = (20, 80, 140)
_WARNING_FILL = (255, 244, 214)
_FIGURE_GAP_MM = 1.5
_TABLE_PT = 8.5
_SMALLEST_PT = 6.0
_ROWS_KEPT_TOGETHER = 8  # a table starts on a new page unless this many rows fit
_UNDER_HEADING_MM = 55  # so that a heading is never left alone at the foot of a page


class _Pdf(FPDF):
    def footer(self) -> None:
        self.set_y(-13)
        self.set_font_size(8)
        self.set_text_color(120)
        self.cell(0, 5, f"OrDet · page {self.page_no()}", align="C")

    def room_for(self, height_mm: float) -> None:
        if self.will_page_break(height_mm):
            self.add_page()

    def words(
        self, text: str, size: float = 9.5, colour: tuple[int, int, int] = _INK, fill: bool = False
    ) -> None:
        self.set_font_size(size)
        self.set_text_color(*colour)
        text = printable(text)
        self.multi_cell(0, size / 2, text, align="L", fill=fill, new_x="LMARGIN", new_y="NEXT")

    def figure(self, data: bytes, width: float, height: float, indent: float) -> None:
        scale = min(_MM_PER_PIXEL, (self.epw - indent) / width)
        self.room_for(height * scale)
        self.image(io.BytesIO(data), self.l_margin + indent, self.y, width * scale, height * scale)
        self.ln(height * scale + _FIGURE_GAP_MM)

    def grid(self, table: Table) -> None:
        """Draw a table, in type that shrinks as far as 6 points so that the cells fit."""
        rows = [[printable(cell) for cell in row] for row in table.rows]
        self.set_font_size(_TABLE_PT)
        self.set_text_color(*_INK)
        columns = zip(*rows, strict=False)
        widths = [max(map(self.get_string_width, column)) + 4 for column in columns]
        self.set_font_size(max(_SMALLEST_PT, min(_TABLE_PT, 8.2 * self.epw / sum(widths))))
        self.set_draw_color(215)
        self.set_fill_color(255)
        self.room_for(_LINE_MM * min(len(rows), _ROWS_KEPT_TOGETHER))
        with self.table(
            rows,
            width=min(sum(widths), self.epw),
            col_widths=widths,
            align="L",
            text_align="L",
            line_height=4.6,
            borders_layout="HORIZONTAL_LINES",
            headings_style=FontFace(color=_BLUE),
            num_heading_rows=table.header_rows,
        ):
            pass

    def step(self, step: Step, number: int) -> None:
        formulas = [typeset(latex) for latex in step.formulas]
        formulas_mm = sum(one.height * _MM_PER_PIXEL + _FIGURE_GAP_MM for one in formulas)
        self.room_for(_LINE_MM * (2 + len(step.values)) + formulas_mm)
        self.words(f"{number}. {step.sentence}")
        self.ln(1)
        self.set_fill_color(0)
        for formula in formulas:
            self.figure(formula.svg.encode(), formula.width, formula.height, _INDENT_MM)
        self.set_font_size(9)
        widest = max(map(self.get_string_width, step.values), default=0.0)
        for name, value in step.values.items():
            self.cell(_INDENT_MM + widest + 6, 4.5, f"{name}  =", align="R")
            self.words(value, 9)


def pdf_page(blocks: list[Block]) -> bytes:
    logging.getLogger("fpdf").setLevel(logging.ERROR)  # it warns of every glyph that the font lacks
    pdf = _Pdf(format="A4")
    steps = 0
    pdf.set_margins(18, 16)
    pdf.add_font("text", fname=text_font())
    pdf.set_font("text")
    pdf.set_title(next(block.text for block in blocks if isinstance(block, Heading)))
    pdf.add_page()
    for block in blocks:
        if isinstance(block, Heading):
            pdf.room_for(_UNDER_HEADING_MM)
            pdf.ln(2)
            pdf.words(block.text, 17 if block.level == 1 else 12.5, _BLUE)
        elif isinstance(block, Paragraph):
            pdf.set_fill_color(*_WARNING_FILL)
            pdf.words(block.text, fill=block.warning)
        elif isinstance(block, Folded):
            pdf.words(block.summary)
        elif isinstance(block, Table):
            pdf.grid(block)
        elif isinstance(block, Picture):
            pdf.figure(block.png, block.width, block.height, 0.0)
        else:
            steps += 1
            pdf.step(block, steps)
        pdf.ln(2.5)
    return bytes(pdf.output())
