"""Every view and export follows a solution as it really moves."""

import datetime as dt

import numpy as np
import pytest
from sgp4.io import fix_checksum

import ordet
from ordet.adapter.run import solve
from ordet.formats.documents.document import document_of, document_text
from ordet.formats.element_sets.two_lines import checked_tle
from ordet.formats.exports.table import EXPORTS
from ordet.methods.table import METHODS
from ordet.model.settings import Settings
from ordet.scene.columns import columns_of
from ordet.scene.scene import Scene
from ordet.scene.things import Role
from ordet.tools.predict.passes import passes
from tests.support import SITE, TLE, read_text, skyfield_passes, skyfield_rows, skyfield_state

OTHER = [fix_checksum(line.replace("90001", "90002").replace("63.4", "51.6")) for line in TLE]
CATALOGUE = "\n".join([*OTHER, *TLE])


def opened(text, tmp_path, as_document):
    path = tmp_path / "opened"
    saved = document_text(document_of(read_text(text), Settings()))
    path.write_text(saved if as_document else text, encoding="utf-8")
    return ordet.solve(path, site=ordet.Site(*SITE), object="90001")


@pytest.mark.parametrize("as_document", [False, True])
@pytest.mark.parametrize("text", ["\n".join(TLE), CATALOGUE], ids=["alone", "in a catalogue"])
def test_an_opened_tle_passes_when_skyfield_says_and_is_exported_as_it_was(
    tmp_path, text, as_document
):
    comparison = opened(text, tmp_path, as_document)
    found = passes(comparison, comparison.best, 60)
    assert len(found) > 10
    for mine, (rise, _, _) in zip(found, skyfield_passes(), strict=False):
        late = dt.datetime.fromisoformat(mine.rise.iso()) - rise.utc_datetime()
        assert abs(late.total_seconds()) < 1
    assert EXPORTS["tle"](comparison, comparison.best).text.splitlines() == list(TLE)


def test_a_row_that_is_edited_is_no_longer_its_tle():
    sheet = document_of(read_text("\n".join(TLE)), Settings()).sheet
    x_km = float(sheet.rows[0].text("x_km"))
    edited = sheet.with_cells([(0, "x_km", f"{x_km + 0.01}")])
    comparison = solve(edited.observations()[0], edited.settings)
    assert EXPORTS["tle"](comparison, comparison.best).text.splitlines() != list(TLE)


def test_a_tle_from_one_pass_keeps_the_drag_of_the_one_that_it_started_from():
    comparison = solve(ordet.from_rows(skyfield_rows([1])), Settings(start=checked_tle(*TLE)))
    assert " 10000-3 " in EXPORTS["tle"](comparison, comparison.best).text


def test_the_scene_follows_a_fit_by_its_forces():
    """Kepler's law would be tens of kilometres out after this revolution."""
    comparison = ordet.solve(ordet.from_rows(skyfield_rows([1, 2], 12)), sigma_arcsec=20.0)
    scene = Scene(comparison.track, columns_of(comparison), comparison.best)
    for path in scene.paths():
        path.propagate()
    t_s = round(scene.span_s) - 1.0
    then = dt.datetime.fromisoformat(comparison.best.epoch) + dt.timedelta(seconds=t_s)
    shown, expected = scene.at(t_s), skyfield_state(then.isoformat())
    (satellite,) = (mark for mark in shown.marks if mark.role is Role.SATELLITE)
    assert np.linalg.norm(satellite.point - expected[:3]) < 1
    orbits = [curve for curve in shown.curves if curve.role is Role.ORBIT]
    (orbit,) = (curve for curve in orbits if curve.style.colour == METHODS["least-squares"].colour)
    pole = np.cross(expected[:3], expected[3:])
    assert np.abs(orbit.points @ pole / np.linalg.norm(pole)).max() < 1
