"""`import ordet` beside the command line, and beside Skyfield."""

import dataclasses
import datetime as dt
import json
import os
import pickle
import re
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest

import ordet
from ordet.api.options import Options, settings_given
from ordet.cli.main import run
from ordet.cli.options import OPTIONS
from ordet.formats import saved_stations
from ordet.model.settings import Settings
from tests.formats.samples import SAMPLES
from tests.methods.test_worked_examples import CURTIS_5_11
from tests.support import (
    ROOT,
    SITE,
    TLE,
    integrated,
    skyfield_passes,
    skyfield_state,
)

OF_0_1 = "Comparison Elements Failure Notice Observations OrDetError Site Solution __version__"
OF_0_1 += " from_rows read solve"
OF_0_2 = "compare export passes predict simulate state_at study write_report elements_from_state"
OF_0_2 += " gauss gibbs herrick_gibbs lambert propagate state_from_elements"
STATE = {"x_km": 7000, "y_km": 0, "z_km": 0, "vx_km_s": 0, "vy_km_s": 7, "vz_km_s": 3}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "known.tle").write_text("\n".join(TLE))
    (tmp_path / "curtis.csv").write_text(CURTIS_5_11)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_exported_names_are_a_promise():
    assert set(ordet.__all__) == set(f"{OF_0_1} {OF_0_2}".split())
    assert all(getattr(ordet, name) for name in ordet.__all__)


def test_importing_is_light_and_no_name_needs_qt():
    script = (
        "import sys, ordet; assert 'numpy' not in sys.modules; from ordet import *; "
        "assert not {'PySide6', 'pyqtgraph', 'OpenGL', 'scipy'} & set(sys.modules); "
        "assert not any(isinstance(getattr(ordet, name), type(sys)) for name in ordet.__all__)"
    )
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    assert subprocess.run([sys.executable, "-c", script], env=env, check=False).returncode == 0


def test_every_setting_is_an_option_and_a_flag():
    settings = {field.name for field in dataclasses.fields(Settings)}
    assert set(Options.__annotations__) == settings
    assert {one.setting for one in OPTIONS} | {"light_time", "prior"} == settings
    assert settings_given(dict.fromkeys(settings)) == {}


@pytest.mark.parametrize(
    "given",
    [
        {"site": SITE},
        {"site": np.array(SITE)},
        {"site": "48,11,500"},
        {"site": "roof", "stations": {"roof": SITE}},
        {"site": "saved"},
    ],
)
def test_a_site_in_any_form(given):
    saved_stations.save_stations({"saved": ordet.Site(*SITE)})
    assert settings_given(given)["site"] == ordet.Site(*SITE)


def test_a_code_that_looks_like_a_latitude_is_still_an_observatory():
    assert settings_given({"site": "033"})["site"].lat_deg == pytest.approx(50.98, abs=0.01)


@pytest.mark.parametrize(
    "time",
    [
        "2024-03-01 20:00",
        dt.datetime(2024, 3, 1, 20),
        dt.datetime(2024, 3, 1, 22, tzinfo=dt.timezone(dt.timedelta(hours=2))),
        np.datetime64("2024-03-01T20:00:00.000000000"),
    ],
)
def test_a_time_in_any_form(time):
    assert str(settings_given({"from_time": time})["from_time"]) == "2024-03-01T20:00:00Z"


@pytest.mark.parametrize("wrong", [object(), [[1, 2], 3], {1: object()}, 1j], ids=type)
def test_a_wrong_type_is_refused_by_name(wrong):
    for name in Options.__annotations__:
        with pytest.raises(ordet.OrDetError, match=f"^{name}: "):
            ordet.solve([STATE], **{name: wrong})


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ordet.solve(5), "no list of rows"),
        (lambda: ordet.solve(STATE), "no list of rows"),
        (lambda: ordet.solve([STATE, (1, 2)]), "Row 2"),
        (lambda: ordet.solve([STATE], site=568), 'such as "568"'),
        (lambda: ordet.solve([STATE], site=(95, 0)), "site: 95 is out of range"),
        (lambda: ordet.solve([STATE], sites="x"), "Is it stations"),
        (lambda: ordet.solve([STATE], sigma_arcsecs=1), "Is it sigma_arcsec"),
        (lambda: ordet.solve([STATE], light_time="no"), "True or False"),
        (lambda: ordet.solve(ordet.from_rows([STATE]), ra_unit="hours"), "read already"),
        (lambda: ordet.read("curtis.csv", frame="date"), "Give it to solve"),
        (lambda: ordet.Site("north"), "lat_deg"),
        (lambda: ordet.passes(ordet.solve("known.tle"), site=SITE), "solved already"),
        (lambda: ordet.predict("known.tle", 60370.5), "at: "),
        (lambda: ordet.export("known.tle", "kml"), "not one of csv"),
        (lambda: ordet.simulate(site=SITE), "either tle or elements"),
        (lambda: ordet.simulate(site=SITE, elements=(7e3, 0, 1, 2, 3, 4)), "epoch"),
        (lambda: ordet.simulate(site=SITE, tle="known.tle", kind="laser"), "kind: "),
        (lambda: ordet.study("height"), "not one of altitude"),
        (lambda: ordet.state_at("known.tle", 0), "no Solution"),
        (lambda: ordet.state_at(ordet.solve([STATE]), "2024-03-01"), "no date"),
        (lambda: ordet.state_at(ordet.solve([STATE]), np.nan), "must be within"),
        (lambda: ordet.state_at(ordet.solve("known.tle"), 9e10), "cannot be followed"),
    ],
)
def test_a_slip_is_named(folder, call, words):
    with pytest.raises(ordet.OrDetError, match=words):
        call()


def test_rows_keep_their_numbers_when_some_are_read(folder):
    assert [number for number, _ in ordet.read("curtis.csv", from_time=100).numbered()] == [2, 3]


def test_a_script_knows_the_saved_stations_and_says_so(folder):
    saved_stations.save_stations({"9001": ordet.Site(*SITE)})
    (folder / "report.txt").write_text(SAMPLES["iod"])
    warnings = ordet.solve(ordet.read("report.txt")).warnings
    assert sum("saved in the window" in one.message for one in warnings) == 1


@pytest.mark.parametrize(
    ("command", "call"),
    [
        (
            "solve curtis.csv --model spherical --after 600 --sigma-arcsec 2 --pair 1-2",
            lambda: ordet.solve(
                "curtis.csv", model="spherical", after_s=600, sigma_arcsec=2, pair=[1, 2]
            ),
        ),
        (
            "passes known.tle --site 48,11,500 --hours 9 --min-el 5 --begin 2024-03-01",
            lambda: ordet.passes(
                "known.tle", 9, site=SITE, min_el_deg=5, begin=dt.date(2024, 3, 1)
            ),
        ),
        (
            "predict known.tle --at 2024-03-01 --observer 568 --count 2 --step 9",
            lambda: ordet.predict("known.tle", "2024-03-01", observer="568", count=2, step_s=9),
        ),
    ],
    ids=["solve", "passes", "predict"],
)
def test_a_function_gives_what_its_command_prints(folder, capsys, command, call):
    result = call()
    assert run([*command.split(), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == json.loads(result.to_json())
    assert run(command.split()) == 0
    assert str(result).startswith(capsys.readouterr().out.rstrip())


def test_the_table_takes_the_commands_choices(folder, capsys):
    ordet.simulate(tle="known.tle", site=SITE, output="rows.csv")
    run(["solve", "rows.csv", "--all-methods", "--canonical", "--reference", "known.tle"])
    table = ordet.solve("rows.csv").table(all_methods=True, canonical=True, reference="known.tle")
    assert table == capsys.readouterr().out.rstrip()
    assert "Differences from the known orbit" in table


def test_a_comparison_shows_as_a_table_and_survives_pickling(folder):
    comparison = pickle.loads(pickle.dumps(ordet.solve("curtis.csv")))
    assert isinstance(comparison, ordet.Comparison)
    assert re.search(r"Gauss +Gibbs +Lambert", repr(comparison))
    page = ElementTree.fromstring(comparison._repr_html_())
    assert {"Gauss", "Gibbs", "Lambert"} <= {cell.text for cell in page.iter("th")}


def test_a_users_text_stays_text_in_a_notebook():
    name = "<b>$x$&"
    page = ElementTree.fromstring(
        ordet.solve([STATE | {"object": name}, STATE | {"object": "<i>"}])._repr_html_()
    )
    assert name in "".join(page.itertext())
    assert not [*page.iter("b"), *page.iter("i")]


def test_what_goes_on_from_a_doubtful_orbit_carries_its_warnings():
    falling = ordet.solve([STATE | {"vy_km_s": 5, "time": "2024-03-01"}], site=SITE)
    for result in (ordet.export(falling, "csv"), ordet.passes(falling, 1)):
        assert "below-surface" in {one.code for one in result.warnings}
    assert "Warning (below-surface)" in str(ordet.passes(falling, 1))


def test_passes_over_another_observer_are_skyfields(folder):
    found = ordet.passes(ordet.solve("known.tle", site=(0, 0)), 24, observer=SITE).passes
    rise = dt.datetime.fromisoformat(str(found[0].rise))
    assert abs((rise - skyfield_passes()[0][0].utc_datetime()).total_seconds()) < 1


def test_the_state_of_an_element_set_at_any_time_is_skyfields(folder):
    times = ["2024-02-28T00:00:00Z", "2024-03-02T03:04:05Z"]
    found = ordet.state_at(ordet.solve("known.tle"), times)
    assert np.hstack(found) == pytest.approx(np.array([*map(skyfield_state, times)]), abs=2e-3)


def test_the_state_so_many_seconds_on_is_scipys():
    found = ordet.state_at(ordet.solve([STATE]).best, 5000)
    assert np.hstack(found) == pytest.approx(integrated([*STATE.values()], 5000), abs=1e-6)


def test_simulated_elements_are_found_again_and_written(folder):
    elements = np.array([9100, 0.21, 71, 33, 140, 10])
    rows = ordet.simulate(elements=elements, epoch="2025-03-04", site="568", kind="radar")
    comparison = ordet.write_report(rows, "report.html", title="<mine>", forces="two-body")
    found = ordet.elements_from_state(*ordet.state_at(comparison, "2025-03-04"))
    assert (found.a_km, found.e, found.nu_deg) == pytest.approx((9100, 0.21, 10), abs=0.01)
    assert "&lt;mine&gt;" in (folder / "report.html").read_text(encoding="utf-8")
    exported = ordet.export(comparison, "OPM", "orbit.opm")
    assert (folder / "orbit.opm").read_text() == exported.text
    assert ordet.solve("orbit.opm").best.r_km == pytest.approx(comparison.best.r_km)
