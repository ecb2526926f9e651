"""Opening a whole catalogue, and picking one object from it."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import ordet
from benchmarks.timing import require, row, seconds
from ordet.formats.element_sets.omm_fields import IMPLIED, fields_of
from ordet.formats.tables.csv_writer import records_csv
from ordet.model.element_sets import Omm
from ordet.propagation.tle_lines import as_omm, as_tle
from ordet.tools.compare.study import EPOCH

ENTRIES = 30_000
WANTED = 23_456
TARGET_S = 2.0


def invented(number: int, rng: np.random.Generator) -> Omm:
    """With a TLE's digits, as the public catalogues have."""
    raan_deg, argp_deg, mean_anomaly_deg = rng.uniform(0, 360, 3).tolist()
    omm = Omm(
        epoch=EPOCH.plus(rng.uniform(0, 86_400)),
        revolutions_a_day=1.0027 if number % 10 == 0 else rng.uniform(12, 15),
        e=rng.uniform(0, 0.02),
        i_deg=rng.uniform(0, 110),
        raan_deg=raan_deg,
        argp_deg=argp_deg,
        mean_anomaly_deg=mean_anomaly_deg,
        b_star=rng.uniform(0, 1e-3),
        number=str(number),
        designator=f"{1990 + number // 1000}-{number % 1000:03d}A",
        name=f"HERON {number}",
    )
    return as_omm(as_tle(omm))


def _short(omm: Omm) -> dict[str, str]:
    return {key: text for key, text in fields_of(omm).items() if key not in IMPLIED}


def _tle(sets: list[Omm]) -> str:
    return "".join(f"{one.name}\n{one.line1}\n{one.line2}\n" for one in map(as_tle, sets))


def _kvn(sets: list[Omm]) -> str:
    messages = ({"CCSDS_OMM_VERS": "2.0"} | fields_of(one) for one in sets)
    return "".join(f"{key} = {text}\n" for fields in messages for key, text in fields.items())


def _xml(sets: list[Omm]) -> str:
    def message(omm: Omm) -> str:
        values = "".join(f"<{key}>{text}</{key}>" for key, text in fields_of(omm).items())
        return f"<omm><body><segment>{values}</segment></body></omm>\n"

    return f"<ndm>\n{''.join(map(message, sets))}</ndm>"


WRITERS: dict[str, Callable[[list[Omm]], str]] = {
    "TLE": _tle,
    "OMM CSV": lambda sets: records_csv([_short(one) for one in sets]),
    "OMM JSON": lambda sets: json.dumps([_short(one) for one in sets]),
    "OMM KVN": _kvn,
    "OMM XML": _xml,
}


def pick(path: Path) -> None:
    command = ["read", str(path), "--object", f"heron {WANTED}", "--json"]
    done = subprocess.run(
        [sys.executable, "-m", "ordet", *command], check=True, capture_output=True
    )
    (picked,) = json.loads(done.stdout)["observations"]
    require(picked["object"] == str(WANTED), "the object that was picked")


def main() -> None:
    rng = np.random.default_rng(0)
    sets = [invented(number, rng) for number in range(1, ENTRIES + 1)]
    with tempfile.TemporaryDirectory() as folder:
        for form, write in WRITERS.items():
            (path := Path(folder) / "catalogue").write_text(write(sets))
            taken = seconds(partial(pick, path), 3, warm=False)
            work = f"Picking a name from {ENTRIES:,} entries as {form}, whole process"
            row(work, f"{taken:.1f} s", f"{TARGET_S:g} s", taken < TARGET_S)
            every = seconds(partial(ordet.read, path), 3, warm=False)
            row(f"Reading every one of them as {form}, as the window does", f"{every:.1f} s")


if __name__ == "__main__":
    main()
