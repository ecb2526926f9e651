"""The command line and the functions destroy no input, and blame no shortage on a bug."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import ordet
from ordet.cli.main import run
from ordet.formats import source
from ordet.methods.table import METHODS
from tests.support import ROOT, TLE

ORDET = [sys.executable, "-m", "ordet"]
AT = "2024-03-01T20:00:00Z"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    Path("known.tle").write_text("\n".join(TLE))
    Path("sites.txt").write_text("9001 AB 48.0 11.0 500 Roof\n")
    ordet.simulate(tle="known.tle", site=(48, 11, 500), count=5, output="mine.csv")
    os.link("mine.csv", "twin.csv")
    Path("link.html").symlink_to("mine.csv")
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        "export mine.csv --as csv -o mine.csv",
        "export mine.csv --as csv -o ./twin.csv",
        "export mine.csv --as tle --start known.tle -o known.tle",
        "export mine.csv --as opm --sites sites.txt -o sites.txt",
        "report mine.csv -o link.html",
        f"predict mine.csv --at {AT} -o mine.csv",
        "compare mine.csv -o new.csv -o mine.csv",
        "simulate --tle known.tle --site 48,11 -o known.tle",
        "mine.csv --screenshot mine.csv",
    ],
)
def test_no_command_overwrites_an_input(folder, capsys, command):
    before = contents(folder)
    assert run(command.split()) == 2
    assert "is an input" in capsys.readouterr().err
    assert contents(folder) == before


@pytest.mark.parametrize(
    "call",
    [
        lambda: ordet.export("mine.csv", "csv", "mine.csv"),
        lambda: ordet.export(ordet.solve("mine.csv"), "csv", "twin.csv"),
        lambda: ordet.export("mine.csv", "tle", "known.tle", start="known.tle"),
        lambda: ordet.predict(ordet.read("mine.csv"), AT, output="mine.csv"),
        lambda: ordet.compare("mine.csv", output=["mine.csv"]),
        lambda: ordet.write_report("mine.csv", "link.html"),
        lambda: ordet.simulate(tle="known.tle", site=(48, 11), output="known.tle"),
    ],
)
def test_no_function_overwrites_an_input(folder, call):
    before = contents(folder)
    with pytest.raises(ordet.OrDetError, match="is an input"):
        call()
    assert contents(folder) == before


def test_a_read_only_file_stays_and_an_old_output_is_replaced(folder, capsys):
    (out := folder / "out.csv").write_text("old")
    out.chmod(0o444)
    command = ["export", "mine.csv", "--as", "csv", "-o", "out.csv"]
    assert (run(command), out.read_text()) == (2, "old")
    assert "read-only" in capsys.readouterr().err
    out.chmod(0o644)
    assert run(command) == 0
    assert "x_km" in out.read_text()


def test_a_document_may_be_larger_than_a_file_of_observations(folder, monkeypatch):
    monkeypatch.setattr(source, "MOST_BYTES", 100)
    assert ordet.read(ROOT / "resources" / "examples" / "01-azel-pass.ordet").rows
    with pytest.raises(ordet.OrDetError, match="the most that OrDet reads"):
        ordet.read("mine.csv")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="It needs a device that is always full.")
@pytest.mark.parametrize(
    "command", ["solve --json", "export --as csv", f"predict --json --at {AT}"]
)
def test_a_full_disk_is_no_bug(folder, command):
    with Path("/dev/full").open("w") as full:
        words = [*ORDET, *command.split(), "mine.csv"]
        done = subprocess.run(words, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    said = "ordet: The output is incomplete: No space left on device.\n"
    assert (done.returncode, done.stderr) == (2, said)


def test_a_lack_of_memory_is_no_bug(folder, monkeypatch, capsys):
    def starved(_given):
        raise MemoryError

    monkeypatch.setitem(METHODS, "gauss", METHODS["gauss"]._replace(solve=starved))
    assert run(["solve", "mine.csv", "--json"]) == 2
    printed = capsys.readouterr()
    assert (json.loads(printed.out)["error"]["code"], printed.err) == ("out-of-resources", "")


@pytest.mark.skipif(sys.platform == "win32", reason="It sends a signal to a process group.")
@pytest.mark.parametrize(
    ("words", "after_s"),
    [(["solve", *["mine.csv"] * 2000], wait_s) for wait_s in (0.15, 0.6, 0.9)] + [([], 2.0)],
    ids=["loading", "starting a worker", "solving", "the window"],
)
def test_ctrl_c_ends_it_quietly(folder, words, after_s):
    own = {f"XDG_{name}_HOME": str(folder) for name in ("CONFIG", "DATA")}
    with subprocess.Popen(
        [*ORDET, *words],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell's background job ignores the signal, and its children would too.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        env=os.environ | own | {"QT_QPA_PLATFORM": "offscreen"},
    ) as process:
        maps = Path(f"/proc/{process.pid}/maps")
        while maps.exists() and "numpy" not in maps.read_text() and process.poll() is None:
            time.sleep(0.01)  # Until OrDet's own code runs, Ctrl+C is Python's to handle.
        time.sleep(after_s)
        os.killpg(process.pid, signal.SIGINT)
        _, said = process.communicate(timeout=60)
    # If it is interrupted within `exec`, as while a dataclass is made, Python ends by the signal
    # whatever the program asks. A shell reports that as 130 too.
    assert process.returncode in (130, -signal.SIGINT)
    assert "Traceback" not in said
