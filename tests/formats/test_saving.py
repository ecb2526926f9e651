import os
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest

import ordet
from ordet.formats.atomic import write_file
from ordet.formats.documents.document import VERSION, document_of, document_text, parse_document
from ordet.formats.exports.table import EXPORTS
from ordet.formats.spelling.times import parse_time
from ordet.formats.tables.csv_writer import inert
from ordet.model.errors import BadInputError
from ordet.model.settings import Settings
from tests.formats.samples import SAMPLES
from tests.support import ROOT, TLE, read_text, skyfield_rows, skyfield_state, solve_text

DOCUMENTS = Path(__file__).parent / "documents"
NEW_IN_VERSION = dict.fromkeys(("triple", "pair", "positions_from", "angles", "prior"), 3)
NEW_IN_VERSION["sigma_range_rate_km_s"] = 4


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_a_document_of_every_version_opens_whole(version):
    document = parse_document((DOCUMENTS / f"version-{version}.ordet").read_text(encoding="utf-8"))
    sheet = document.sheets["radec"]
    assert (document.panel, document.title, set(document.sheets)) == (
        "state",
        "Every setting",
        {"radec", "state"},
    )
    assert [(row.used, row.text("ra")) for row in sheet.rows] == [
        (True, "05h 20m 24s"),
        (False, "a slip"),
    ]
    assert all(
        getattr(sheet.settings, one.name) != getattr(Settings(), one.name)
        for one in fields(Settings)
        if version >= NEW_IN_VERSION.get(one.name, 1)
    )
    assert (sheet.settings.epoch, sheet.settings.start.line2, sheet.reference.tle.line1) == (
        parse_time("2024-03-01"),
        *TLE[::-1],
    )
    assert ordet.solve(DOCUMENTS / f"version-{version}.ordet").best.elements.a_km == pytest.approx(
        8788.1, abs=0.1
    )


def test_version_1_gets_remedies_in_place_of_flags():
    """The document is as release 0.1.0 saved it, from a TDM, an STK report and a TLE."""
    text = (DOCUMENTS / "version-1-read-from-files.ordet").read_text(encoding="utf-8")
    warnings = [one for sheet in parse_document(text).sheets.values() for one in sheet.warnings]
    assert len(warnings) == text.count('"code"') == text.count("--")
    assert not any("--" in one.message for one in warnings)
    assert {one.remedy.settings for one in warnings} == {("frame",), ("range_path",), ("epoch",)}


def test_a_tle_that_version_1_saved_moves_by_sgp4_again():
    best = ordet.solve(DOCUMENTS / "version-1-read-from-files.ordet").best
    expected = skyfield_state("2024-03-02T12:00:00+00:00")
    assert best.propagator.state_at(2 * 86400.0) == pytest.approx(expected, abs=2e-3)


def test_saving_what_was_opened_changes_nothing():
    text = (DOCUMENTS / f"version-{VERSION}.ordet").read_text(encoding="utf-8")
    assert document_text(parse_document(text)) == text


@pytest.mark.parametrize("name", SAMPLES)
def test_a_file_saved_as_a_document_keeps_its_rows(name, tmp_path):
    document = document_of(read_text(SAMPLES[name]), Settings())
    write_file(tmp_path / "saved.ordet", document_text(document))
    assert ordet.read(tmp_path / "saved.ordet").rows == document.sheet.observations()[0].rows


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"ordet": 99, "else": 1}', "newer OrDet"),
        ('{"ordet": 1, "sheets"', "damaged"),
        ('{"ordet": 1}', "lacks"),
    ],
)
def test_a_document_that_cannot_be_opened_says_why(text, words):
    with pytest.raises(BadInputError, match=words):
        parse_document(text)


@pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")
@pytest.mark.parametrize(
    ("mishap", "status"),
    [
        ("os.fsync = lambda _: os.kill(os.getpid(), 9)", -9),
        ("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))", 1),
    ],
    ids=["killed", "no room left"],
)
def test_a_save_that_fails_leaves_the_old_file_whole(tmp_path, mishap, status):
    (path := tmp_path / "work.ordet").write_text("old")
    script = (
        f"import os, sys, pathlib; from ordet.formats.atomic import write_file; {mishap}; "
        "write_file(pathlib.Path(sys.argv[1]), 'new' * 9999)"
    )
    command = [sys.executable, "-c", script, path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert (done.returncode, path.read_text()) == (status, "old")
    assert status < 0 or ("is as it was" in done.stderr and list(tmp_path.iterdir()) == [path])


@pytest.fixture(scope="module")
def fitted():
    name = "=1+1\nX = 0 <b>é"
    rows = ordet.from_rows(row | {"object": name} for row in skyfield_rows([1, 2]))
    return ordet.solve(rows, sigma_arcsec=20.0)


def test_an_opm_reads_back_in_ccsds_ndm(fitted, tmp_path):
    from ccsds_ndm.ndm_io import NdmIo

    path = tmp_path / "orbit.opm"
    path.write_text(EXPORTS["opm"](fitted, fitted.best).text, encoding="ascii")
    segment = NdmIo().from_path(path).body.segment
    state = segment.data.state_vector
    assert [
        getattr(state, name).value for name in ("x", "y", "z", "x_dot", "y_dot", "z_dot")
    ] == pytest.approx(fitted.best.state)
    assert segment.data.covariance_matrix.cz_dot_x.value == pytest.approx(
        fitted.best.covariance[5, 0]
    )
    assert sum(line.startswith("X =") for line in path.read_text().splitlines()) == 1


def test_an_oem_reads_back_in_oem(fitted, tmp_path):
    from oem import OrbitEphemerisMessage

    path = tmp_path / "orbit.oem"
    path.write_text(EXPORTS["oem"](fitted, fitted.best).text, encoding="ascii")
    states = list(OrbitEphemerisMessage.open(path).states)
    assert len(states) > 200
    for state in states[::50]:
        assert np.linalg.norm(state.position - skyfield_state(state.epoch.isot + "Z")[:3]) < 5


def test_an_exported_csv_solves_again_and_holds_no_formula(fitted):
    text = EXPORTS["csv"](fitted, fitted.best).text
    again = solve_text(text)
    assert (again.best.r_km, again.warnings) == (pytest.approx(fitted.best.r_km), ())
    assert ",'=1+1 X" in text
    assert [inert(cell) for cell in ("@x", "-2+cmd|x", "-00:30:00", "-1.5 ± 0.2")] == [
        "'@x",
        "'-2+cmd|x",
        "-00:30:00",
        "-1.5 ± 0.2",
    ]
