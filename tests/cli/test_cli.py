import json
import os
import re
import shlex
import subprocess
import sys

import pytest

import ordet
from ordet.cli.main import run
from tests.formats.samples import SAMPLES
from tests.methods.test_worked_examples import CURTIS_5_11, STATE
from tests.support import ROOT

KEYS = {"observations", "solutions", "warnings", "failures", "error"}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    files = {
        "good.csv": CURTIS_5_11,
        "line.csv": STATE + "7000,0,0,1,0,0",
        "bad.csv": STATE + "7000,0,x,1,0,0",
        "known.tle": SAMPLES["tle"],
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_one_line_of_json_a_file_and_the_highest_status(folder, capsys):
    assert [run(["solve", name]) for name in ("good.csv", "line.csv", "bad.csv", "absent.csv")] == [
        0,
        1,
        2,
        2,
    ]
    capsys.readouterr()
    assert run(["solve", "bad.csv", "good.csv", "line.csv", "--json", "--after", "-60"]) == 2
    bad, good, line = (
        json.loads(text, parse_constant=pytest.fail)
        for text in capsys.readouterr().out.splitlines()
    )
    assert all(set(one) >= KEYS for one in (bad, good, line))
    assert (bad["error"]["code"], good["error"], line["failures"][0]["code"]) == (
        "bad-input",
        None,
        "singular-geometry",
    )
    assert set(good["solutions"][0]) >= {
        "method",
        "epoch",
        "r_km",
        "v_km_s",
        "elements",
        "warnings",
        "after",
        "covariance",
        "rms_arcsec",
    }


@pytest.mark.parametrize(
    "option",
    [
        "--site 95,0,0",
        "--model exact",
        "--rows 0",
        "--rows x",
        "--after nan",
        "--mu -1",
        "--body pluto",
        "--from noon",
        "--sites absent",
        "--start good.csv",
    ],
)
def test_a_bad_option_is_bad_input(folder, capsys, option):
    assert run(["solve", "good.csv", "--json", *option.split()]) == 2
    assert json.loads(capsys.readouterr().out)["error"]["code"] == "bad-input"


def test_the_table_is_readable(folder, capsys):
    run(["solve", "good.csv"])
    out = capsys.readouterr().out
    assert re.search(r"Gauss +Gibbs +Lambert +Gauss series +spread", out)
    assert "positions from Gauss" in out


def test_solving_needs_neither_qt_nor_scipy(folder):
    script = (
        "import sys; from ordet.cli.main import run; run(['solve', 'good.csv']); "
        "sys.exit(bool({'PySide6', 'scipy', 'PIL'} & set(sys.modules)))"
    )
    assert (
        subprocess.run(
            [sys.executable, "-c", script],
            env=os.environ | {"PYTHONPATH": str(ROOT)},
            capture_output=True,
            check=False,
        ).returncode
        == 0
    )


def test_the_exported_names_are_a_promise():
    promised = {
        "Comparison",
        "Elements",
        "Failure",
        "Notice",
        "Observations",
        "OrDetError",
        "Site",
        "Solution",
        "__version__",
        "compare",
        "from_rows",
        "predict",
        "read",
        "solve",
    }
    assert set(ordet.__all__) == promised
    assert all(getattr(ordet, name) for name in promised)


def test_the_commands_and_the_code_of_the_manual_run(folder, capsys):
    page = (ROOT / "docs/command-line.md").read_text(encoding="utf-8").replace("\\\n", "")
    commands = re.findall(r"^ordet (.*)$", page, re.MULTILINE)
    assert len(commands) >= 8
    for command in commands:
        assert run(shlex.split(command, comments=True)) == 0, command
    capsys.readouterr()
    exec(
        re.search(
            r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.DOTALL
        )[1],
        {},
    )
    assert "gauss" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("time,ra_deg,dec_deg\n2024-03-01T20:00,80,10", "(--site LAT,LON,HEIGHT_M)."),
        ("time,az_deg,el_deg\n03/04/2024 10:00,1,2", "(--date-order dmy|mdy)."),
        ("time,ra,dec\n2024-03-01,5.5,2", "(--ra-unit hours|degrees)."),
        ("t_s,az_deg,el_deg,lat_deg,lon_deg\n0,213,24,30,31", "(--epoch TIME)."),
        (SAMPLES["tdm"], "--sites FILE)."),
    ],
)
def test_a_remedy_is_spelled_as_its_flags(folder, capsys, text, flags):
    (folder / "rows.txt").write_text(text)
    run(["solve", "rows.txt", "--json"])
    assert flags in capsys.readouterr().out
    run(["solve", "rows.txt"])
    assert flags in " ".join(" ".join(capsys.readouterr()).split())
