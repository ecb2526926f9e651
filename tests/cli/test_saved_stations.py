import json
import subprocess
import sys

import pytest

import ordet
from ordet.cli.loading import load
from ordet.cli.main import run
from ordet.cli.options import site_or_station
from ordet.formats import saved_stations
from tests.formats.samples import SAMPLES

ROOF = ordet.Site(48.0, 11.0, 500.0, "Roof")


@pytest.fixture
def report(tmp_path):
    saved_stations.save_stations({"9001": ROOF, "9002": ordet.Site(0, 0)})
    (path := tmp_path / "report.txt").write_text(SAMPLES["iod"])
    return path


def test_a_saved_station_is_used_and_named(report):
    observations, settings = load(report, {})
    assert settings.stations == {"9001": ROOF}
    assert "“9001” is the one saved" in observations.warnings[0].message


@pytest.mark.parametrize(
    "given", [{"site": ordet.Site(1, 2)}, {"stations": {"9001": ordet.Site(1, 2)}}]
)
def test_a_place_that_is_given_comes_first(report, given):
    observations, settings = load(report, given)
    assert (settings.stations.get("9001", settings.site), observations.warnings) == (
        ordet.Site(1, 2),
        (),
    )


@pytest.mark.parametrize("text", ["{", "[1]", '{"9001": [95, 0]}', '{"9001": "x"}'])
def test_a_damaged_file_knows_no_station(report, text):
    saved_stations.stations_file().write_text(text)
    assert load(report, {})[1].stations == {}


def test_a_site_may_be_named_where_that_is_no_latitude(report):
    saved_stations.save_stations({"45": ROOF})
    assert (site_or_station("9001"), site_or_station("45")) == (ROOF, ordet.Site(45))
    assert site_or_station("568").lat_deg == pytest.approx(19.83, abs=0.01)  # Mauna Kea
    with pytest.raises(ordet.OrDetError, match="saved station"):
        site_or_station("attic")


def test_simulate_and_predict_know_them(report, tmp_path, capsys):
    (tle := tmp_path / "known.tle").write_text(SAMPLES["tle"])

    def printed(place):
        assert run(["simulate", "--tle", str(tle), "--site", place]) == 0
        assert run(["predict", str(tle), "--at", "2024-03-01", "--observer", place, "--json"]) == 0
        return capsys.readouterr().out

    assert printed("9001") == printed("48,11,500")


@pytest.mark.skipif(sys.platform != "linux", reason="the folder is chosen by XDG_CONFIG_HOME")
def test_the_command_finds_them_without_qt(report):
    script = (
        "import sys; from ordet.cli.main import run; run(sys.argv[1:]); "
        "sys.exit('PySide6' in sys.modules)"
    )
    command = [sys.executable, "-c", script, "solve", str(report), "--json"]
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert (result["error"], result["warnings"][0]["code"]) == (None, "assumed")
