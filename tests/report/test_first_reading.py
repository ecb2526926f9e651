"""What got in the way of a new reader of the text and the report."""

import io
import math
import pickle
import re

import pypdf
import pytest

import ordet
from ordet.formats.documents.document import document_of, document_text, parse_document
from ordet.formats.typed import site_of
from ordet.gui.shell.files import examples
from ordet.model.errors import OrDetError
from ordet.model.phrase import said
from ordet.model.site import Site
from ordet.report.element_table import element_lines
from ordet.report.html import html_page
from ordet.report.pdf import pdf_page
from ordet.report.text import comparison_text
from ordet.report.units import Units
from ordet.report.worked import worked_solution
from ordet.scene.columns import columns_of, listing_of
from tests.methods.test_worked_examples import CURTIS_5_11, STATE
from tests.support import solve_text

NO_SITE = CURTIS_5_11.replace(",lat_deg,height_m", "").replace(",40,1000", "")
CIRCULAR_KM_S = math.sqrt(398600.4418 / 7000)


def example(word, **settings):
    return ordet.solve(next(path for path in examples() if word in path.name), **settings)


def cells(comparison):
    lines = element_lines(columns_of(comparison), Units(comparison.best.regime))
    return {line.key: line.cells[0] for line in lines}


def text_of(comparison, canonical=False, every_method=False):
    options = {"every_method": every_method, "canonical": canonical, "all_digits": False}
    return " ".join(comparison_text(comparison, **options).split())


def test_sidereal_angles_need_no_longitude():
    comparison = solve_text(NO_SITE, site=site_of("40,,1000"))
    assert comparison.best.r_km == pytest.approx((5662.1, 6538.0, 3269.0), abs=0.5)
    assert "Latitude (°) = 40, Height (m) = 1000".encode() in html_page(
        worked_solution(comparison, "5.11")
    )
    saved = document_text(document_of(comparison.observations, comparison.settings))
    assert parse_document(saved).sheet.settings.site == Site(40, None, 1000)
    assert site_of("40") == Site(40)


def test_what_a_site_lacks_is_named():
    with pytest.raises(OrDetError, match="sidereal angle but no latitude"):
        solve_text(NO_SITE)
    with pytest.raises(OrDetError, match="no longitude"):
        solve_text("time,az_deg,el_deg\n2025-03-04T03:40:00,10,20", site=Site(40))
    with pytest.raises(OrDetError, match="no latitude"):
        site_of(",31,0")


@pytest.mark.parametrize("sense", [1, -1], ids=["prograde", "retrograde"])
@pytest.mark.parametrize("vz_km_s", [0, 1e-5], ids=["equatorial", "nearly"])
@pytest.mark.parametrize("faster", [1, 1.1], ids=["circle", "ellipse"])
def test_a_known_longitude_has_an_error_bar(sense, vz_km_s, faster):
    """On the y axis, at perigee: 90° from x one way round, and 270° the other."""
    vx_km_s = -sense * faster * CIRCULAR_KM_S
    found = cells(solve_text(f"{STATE}0,7000,0,{vx_km_s},0,{vz_km_s}", sigma_range_km=0.1))
    prefix = "backward_" if sense < 0 and vz_km_s else ""
    for key in ["true_longitude_deg"] + ["lon_periapsis_deg"] * (faster > 1):
        cell = found[prefix + key]
        assert float(cell.value) == pytest.approx(sense * 90 % 360, abs=1e-3)
        assert cell.doubt.startswith("± 0.0")


def test_the_argument_of_latitude_is_known_on_a_near_circle():
    found = cells(solve_text(f"{STATE}0,0,7000,{CIRCULAR_KM_S + 1e-5},0,0", sigma_range_km=0.1))
    assert float(found["arg_latitude_deg"].value) == pytest.approx(90)
    assert found["arg_latitude_deg"].doubt.startswith("± 0.00")
    assert found["argp_deg"] == ("90.0", "(undetermined)")


def test_homework_keeps_its_digits_and_is_told_what_was_assumed():
    assumed, stated = solve_text(CURTIS_5_11), solve_text(CURTIS_5_11, sigma_arcsec=50.0)
    assert len(cells(assumed)["nu_deg"].value) == len("45.000")
    assert "assumes angles good to 5.0″" in assumed.verdict
    assert "poorly-determined" in [one.code for one in stated.doubts]
    assert "assumes angles" not in stated.verdict


@pytest.mark.parametrize("path", examples(), ids=lambda path: path.stem)
def test_canonical_units_are_spoken_throughout(path):
    comparison = ordet.solve(path)
    words, _, _ = text_of(comparison, canonical=True, every_method=True).partition("The centre is")
    assert " km" not in words or comparison.impact  # A place on the ground has no canonical unit.
    assert "DU" not in comparison.verdict


def test_a_verdict_can_be_said_again_after_pickling():
    comparison = solve_text(STATE + "-6045,-3490,2500,-3.457,6.618,2.533")
    verdict = pickle.loads(pickle.dumps(comparison.verdict))
    assert "a = 8,788." in verdict
    assert "a = 1.3778" in said(verdict, Units(comparison.best.regime, True).voice())


def test_orbits_through_the_earth_fold_away_unless_the_best_is_one():
    comparison = example("two-orbits")
    assert "below the surface" not in text_of(comparison)
    assert "below the surface" in text_of(comparison, every_method=True)
    page = html_page(worked_solution(comparison, "")).decode()
    assert page.index("<details>") < page.index("below the surface") < page.index("</details>")
    falling = solve_text(STATE + "7000,0,0,0,3,1")
    assert listing_of(falling) == ([falling.best], [])


@pytest.mark.parametrize("word", ["two-nights", "two-orbits"])
@pytest.mark.slow
def test_the_first_page_has_the_verdict_the_elements_and_the_picture(word):
    comparison = example(word)
    first = pypdf.PdfReader(io.BytesIO(pdf_page(worked_solution(comparison, word)))).pages[0]
    text = first.extract_text()
    assert text.index(comparison.verdict[:20]) < text.index("semi-major axis")
    assert "ra_deg" not in text.partition("apogee height")[0]
    assert len(first.images) == 1


def test_beside_a_cloud_each_warning_says_whose_it_is():
    text = " ".join(text_of(example("cloud")).split())
    assert "Likeliest" in text
    assert "(poorly-determined): The rows do not fix one orbit" in text
    assert "For Circular, and not the likeliest: The orbit is assumed to be circular" in text


def fast_hyperbola(sigma_arcsec):
    elements, epoch = (-800, 10, 50, 225, 350, 10), "2025-03-04T03:40:00Z"
    site = Site(10, 20)
    rows = ordet.simulate(
        site=site, elements=elements, epoch=epoch, begin="2025-03-04T03:30:00Z", step_s=200
    )
    return ordet.solve(rows, sigma_arcsec=sigma_arcsec)


def test_a_hyperbola_is_called_one_and_is_judged_by_the_share_of_its_error():
    known = fast_hyperbola(2)
    assert known.best.sigma_a < 0.01 < 0.05 < known.best.sigma_e
    assert known.verdict.startswith("A hyperbolic")
    assert "poorly-determined" not in {one.code for one in known.doubts}
    assert "is a hyperbola, but it is poorly determined" in fast_hyperbola(20).verdict


def test_the_likeliest_orbit_passes_through_rows_that_are_revolutions_apart():
    path = next(one for one in examples() if "revolutions" in one.name)
    assert ordet.solve(path).likeliest.rms_arcsec < 15  # three times the assumed accuracy


def test_digits_follow_an_assumed_accuracy_too():
    cell = cells(ordet.solve(next(one for one in examples() if "dated" in one.name)))["a_km"]
    assert len(cell.value.partition(".")[2]) == len(cell.doubt.partition(".")[2])


@pytest.mark.parametrize("path", examples(), ids=lambda path: path.stem)
def test_a_report_has_no_internal_name(path):
    blocks = worked_solution(ordet.solve(path), "A title")
    texts = [one.text for one in blocks if hasattr(one, "text")]
    texts += [str(cell) for one in blocks for row in getattr(one, "rows", ()) for cell in row]
    assert not re.findall(r"\b[a-z]+_(?:km|deg|s|m|du|tu|arcsec)\b", " ".join(texts))
