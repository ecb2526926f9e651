"""The likeliest orbit and its cloud, in every view. Also the demonstration in docs/classroom.md."""

import io
import threading

import numpy as np
import pypdf
import pytest
from PySide6.QtWidgets import QApplication, QComboBox

from ordet.formats.documents.document import document_text, parse_document
from ordet.gui.parts.colours import AMBER, GREEN
from ordet.methods.table import METHODS
from ordet.model.errors import OrDetError
from ordet.scene.things import Role
from tests.gui.conftest import pixels_of

TRUE_A_KM = 26560  # that the example was simulated from
SAYS_SO = "uses the likeliest"


@pytest.fixture
def cloudy(user):
    user.menu("Examples", "A cloud from two sightings")
    return user


def tick(user, *indices):
    session = user.window.session
    session.edit(session.sheet.with_used(indices, True))
    user.wait()


def swap_solve(monkeypatch, name, solve):
    monkeypatch.setitem(METHODS, name, METHODS[name]._replace(solve=solve))


def cloud_width_km(user):
    """Of the specks, an hour on."""
    (specks,) = user.window.orbits.view.scene.at(3600.0).specks
    return np.linalg.norm(np.nanstd(specks, axis=0))


def test_the_cloud_shrinks_as_rows_are_ticked_until_the_rows_fix_the_orbit(cloudy):
    assert "Molniya" in cloudy.verdict
    assert cloudy.window.verdict.colour == AMBER
    assert cloudy.element("a_km", "Likeliest") == pytest.approx(TRUE_A_KM, rel=0.05)
    wide_km = cloud_width_km(cloudy)
    tick(cloudy, 2, 3)
    assert cloud_width_km(cloudy) < wide_km / 2
    tick(cloudy, 4, 5)
    assert cloudy.window.verdict.colour == GREEN
    assert "Likeliest" not in [one.title for one in cloudy.window.elements.columns]
    now = cloudy.window.orbits.view.scene.at(0.0)
    assert not now.specks
    assert Role.CLOUD not in [one.role for one in now.curves]


def test_the_cloud_is_painted_in_space_and_on_the_sky_and_goes_with_its_column(cloudy):
    def cyan_counts():
        cloudy.menu("View", "3D")
        space = cloudy.pixels()
        cloudy.menu("View", "Sky")
        sky = pixels_of(cloudy.window.sky.canvas.grab().toImage())
        is_cyan = [(one[..., 1:].min(axis=-1) - one[..., 0]) > 20 for one in (space, sky)]
        return np.array([one.sum() for one in is_cyan])

    with_cloud = cyan_counts()
    assert len(cloudy.window.sky.canvas.sky.cloud.drawn) > 20
    cloudy.window.session.set_look(picks={"likeliest": False})
    assert (cyan_counts() < with_cloud - 1000).all()
    assert cloudy.window.sky.canvas.sky.cloud is None


@pytest.mark.slow
def test_a_likeliest_orbit_with_no_solution_beside_it_serves_every_view(
    user, monkeypatch, tmp_path
):
    def fail(_given):
        raise OrDetError("not-converged", "No circle fits.")

    swap_solve(monkeypatch, "circular", fail)
    user.menu("Examples", "A cloud from two sightings")
    window = user.window
    assert not window.session.comparison.solutions
    assert window.verdict.colour == AMBER
    assert [one.title for one in window.elements.columns if one.orbit] == ["Likeliest"]
    for name in window.workspace.tab_names:
        window.workspace.open(name)
        user.wait()
        window.grab()
    assert "The likeliest orbit" in window.steps.page.toPlainText()
    assert window.residuals.methods.text() == "Likeliest"
    assert "is over" in window.map.words.text()
    assert SAYS_SO in window.passes.note.text()
    assert SAYS_SO in window.predict.note.text()

    for kind in ("csv", "opm", "oem", "tle", "omm"):
        window.exports.orbit(kind, tmp_path / kind)
        user.wait()
        assert SAYS_SO in window.status.currentMessage()
        assert kind == "tle" or "likeliest" in (tmp_path / kind).read_text()
    user.menu("Edit", "Copy TLE")
    revolutions_a_day = float(QApplication.clipboard().text().splitlines()[1][52:63])
    assert revolutions_a_day == pytest.approx(2.0, rel=0.08)
    window.exports.report("pdf", tmp_path / "report.pdf")
    user.wait()
    pages = pypdf.PdfReader(io.BytesIO((tmp_path / "report.pdf").read_bytes())).pages
    assert "Likeliest" in pages[0].extract_text()


def test_steps_turn_to_the_likeliest_orbit_when_it_comes(user):
    user.menu("View", "Steps")
    user.menu("Examples", "A cloud from two sightings")
    assert user.window.steps.method.currentText() == "Likeliest"


def test_a_prediction_from_another_orbit_says_that_it_is_not_the_likeliest(user):
    user.menu("Examples", "Two orbits")
    user.menu("View", "Passes")
    user.window.verdict.orbits.setCurrentRow(2)
    user.wait()
    assert "orbit 2, which is not the likeliest" in user.window.passes.note.text()


def test_the_prior_and_the_kind_of_angles_are_switched_and_kept(cloudy):
    dialog, session = cloudy.window.show_dialog("assumptions"), cloudy.window.session
    assert "typical of" in cloudy.verdict
    cloudy.choose(dialog.findChild(QComboBox, "prior"), "none")
    assert "typical of" not in cloudy.verdict
    assert "no prior" in [one.caption for one in session.columns()]
    assert "Aberration" not in dialog.text.text()
    cloudy.choose(dialog.findChild(QComboBox, "angles"), "astrometric")
    assert "is allowed for: up to" in dialog.text.text().partition("berration")[2]
    kept = parse_document(document_text(session.document)).sheet.settings
    assert (kept.prior, kept.angles) == (False, "astrometric")


def test_linking_shows_its_share_and_the_best_orbit_so_far(user, monkeypatch):
    go_on, fit = threading.Event(), METHODS["least-squares"].solve

    def lingering(given):
        found = fit(given)
        go_on.wait(30)
        return found

    user.menu("Examples", "Two nights")
    final_km = user.element("a_km", "Least squares")
    swap_solve(monkeypatch, "least-squares", lingering)
    window = user.window
    window.session.set(sigma_arcsec=9.0)
    try:
        user.qtbot.waitUntil(
            lambda: "best so far" in [one.caption for one in window.elements.columns],
            timeout=30_000,
        )
        user.qtbot.waitUntil(lambda: window.status.doing.text().endswith("%"), timeout=30_000)
        assert window.status.doing.text().startswith("Linking 2 passes")
        assert user.element("a_km", "Least squares") == pytest.approx(final_km, rel=0.01)
    finally:
        go_on.set()
    user.wait()
