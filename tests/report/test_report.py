import io
import re
from html.parser import HTMLParser

import pypdf
import pytest

import ordet
from ordet.gui.shell.files import examples
from ordet.report.element_table import View, element_lines
from ordet.report.formula import typeset
from ordet.report.html import html_page
from ordet.report.page import Step
from ordet.report.pdf import pdf_page
from ordet.report.steps.whole import steps_of
from ordet.report.units import Units
from ordet.report.worked import worked_solution
from ordet.scene.columns import columns_of
from tests.methods.test_worked_examples import CURTIS_5_11, STATE, TIMED
from tests.support import of, solve_text

CURTIS_4_3 = STATE + "-6045,-3490,2500,-3.457,6.618,2.533"


def worked_values(comparison, method):
    """The first value of each name, as numbers."""
    found = {}
    units = Units(comparison.track.frame.regime)
    for block in steps_of(comparison, of(comparison, method)[0], units):
        for name, text in block.values.items() if isinstance(block, Step) else ():
            numbers = re.findall(r"-?\d+\.?\d*(?:e[+-]\d+)?", text)
            found.setdefault(name, [float(number) for number in numbers])
    return found


def test_gauss_steps_hold_the_numbers_of_curtis_5_11():
    found = worked_values(solve_text(CURTIS_5_11), "gauss")
    book = {
        "R₁": [3489.8, 3430.2, 4078.5],
        "L₁": [0.71643, 0.68074, -0.15270],
        "D₀": [-0.0015198],
        "A": [-6.6858],
        "r₂": [9241.8],
        "ρ₂": [3864.8],
    }
    for name, values in book.items():
        assert found[name] == pytest.approx(values, rel=0.05 if name == "A" else 1e-3), name


def test_lambert_steps_hold_the_numbers_of_curtis_5_2():
    rows = TIMED + "0,5000,10000,2100\n3600,-14600,2500,7000"
    found = worked_values(solve_text(rows, direction="prograde"), "lambert")
    assert [found[name][0] for name in ("Δθ", "A", "z", "y", "f", "g", "ġ")] == pytest.approx(
        [100.29, 12372, 1.5398, 13523, -0.18877, 2278.9, 0.17457], rel=2e-4
    )


@pytest.mark.parametrize("path", examples(), ids=lambda path: path.stem)
def test_every_solution_of_every_example_can_be_shown(path):
    comparison = ordet.solve(path, after_s=1000.0)
    assert comparison.best
    assert not [one for one in comparison.failures if "broke down" in one.message]
    for solution in comparison.solutions:
        steps = [
            block
            for block in steps_of(comparison, solution, Units(solution.regime, True))
            if isinstance(block, Step)
        ]
        assert all(typeset(latex).width > 5 for step in steps for latex in step.formulas)
        assert not re.search(
            r"\bnan\b", " ".join(text for step in steps for text in step.values.values())
        )


def test_digits_follow_the_uncertainty():
    def cell(sigma, view=View()):  # noqa: B008
        comparison = solve_text(CURTIS_5_11, sigma_arcsec=sigma)
        return element_lines(columns_of(comparison), Units(comparison.best.regime), view)[0].cells[
            0
        ]

    assert [len(cell(sigma).value.partition(".")[2]) for sigma in (5.0, 0.2, 0.002)] == [0, 1, 3]
    assert "." in cell(5.0, View(all_digits=True)).value


def test_a_report_is_self_contained_and_users_text_stays_text():
    comparison = solve_text("object," + CURTIS_4_3.replace("\n", "\n<script>alert(1)</script>,"))
    page = worked_solution(comparison, "<img src=x>")
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(html_page(page).decode())
    assert "script" not in [tag for tag, _ in tags]
    assert all(attributes["src"].startswith("data:") for tag, attributes in tags if tag == "img")
    text = " ".join(one.extract_text() for one in pypdf.PdfReader(io.BytesIO(pdf_page(page))).pages)
    assert all(words in text for words in ("<script>alert(1)</script>", "153.249", "360° − 104.72"))
