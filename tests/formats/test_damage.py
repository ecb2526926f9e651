"""Whatever is done to a file, it gives rows or a clear error."""

import io
import json
import random
import zipfile

import openpyxl
import pytest

from ordet.formats import json_result
from ordet.formats.markup import DEEPEST
from ordet.formats.observers.stations import read_stations
from ordet.formats.readers import READERS, read_bytes, reader_for
from ordet.formats.source import Source
from ordet.model.errors import BadInputError
from ordet.model.settings import Settings
from tests.formats.samples import (
    ADES_FIELDS,
    OMM_FIELDS,
    OMM_WRITERS,
    SAMPLES,
    ades_xml,
    omm_json,
    omm_xml,
    table,
)
from tests.formats.test_meanings import mpc, orbit_message, tracking
from tests.formats.test_other_tools import (
    ASTROQUERY_VECTORS,
    ELEMENTS,
    IN_ORBIT,
    NEW_SITE,
    STK_STATES,
    VECTORS_AS_CSV,
)
from tests.formats.test_round_trip import OEM_COVARIANCE, with_covariance
from tests.support import TLE, read_text

_PLACE = {"sys": "ITRF", "ctr": "399", "pos1": "11", "pos2": "4000", "pos3": "4900"}
_FROZEN = {"REF_FRAME": "TOD", "REF_FRAME_EPOCH": "2011-01-01T00:00:00", "TIME_SYSTEM": "UT1"}
_COUNTED = ["INTEGRATION_INTERVAL = 1", "INTEGRATION_REF = END", "RECEIVE_DELAY_1 = 0.001"]
_DATA = ("RANGE", 1, 900), ("DOPPLER_INTEGRATED", 1, 2), ("DOPPLER_INTEGRATED", 9, 2)
_SEEN = ("ANGLE_1", 1, 20), ("ANGLE_2", 1, 9), ("PRESSURE", 0, 990), ("TEMPERATURE", 5, 280)
_DIRECTIVES = "#toffset 1.5\n#coord epoch 1975\n#Posn sigma 1 2\n#Weight 2\n#Time sigma .1\n"
WHOLE = {
    **SAMPLES,
    **{f"omm-{form}": write(OMM_FIELDS, OMM_FIELDS) for form, write in OMM_WRITERS.items()},
    "ades-xml": ades_xml(ADES_FIELDS | _PLACE),
    "ades-csv": table(ADES_FIELDS | _PLACE),
    "opm-frozen": orbit_message("opm", _FROZEN),
    "oem-xml": orbit_message("oem-xml", _FROZEN),
    "tdm-counted": tracking([*_COUNTED, "TIMETAG_REF = TRANSMIT"], *_DATA, path="1,2,1"),
    "find-orb": _DIRECTIVES + mpc("K130213:032353605", "080.1") + mpc("M056336.2", "052024000"),
    "iod-collapsed": " ".join(SAMPLES["iod"].split()),
    "tle-collapsed": "\n".join(" ".join(line[:68].split()) for line in TLE),
    "tle-no-checksum": "\n".join(line[:68] for line in TLE),
    "tdm-weather": tracking([], *_SEEN),
    "air": "t_s,az,el_apparent_deg,range,bias_time_s,temp_f\n0,1,2,,1,50\n9,,,900,0,\n",
    "stk-states": STK_STATES.format("Fixed"),
    "mpc-two-lines": IN_ORBIT + NEW_SITE,
    "horizons-csv": VECTORS_AS_CSV,
    "horizons-elements": ELEMENTS,
    "horizons-json": json.dumps({"result": SAMPLES["horizons"].replace("(ICRF)_", "(a-app)")}),
    "astroquery-vectors": ASTROQUERY_VECTORS,
    "opm-covariance": with_covariance("RTN"),
    "oem-covariance": SAMPLES["oem"] + OEM_COVARIANCE,
    "split-date": "Year Month Day Hour Minute RA(deg) Dec(deg)\n2024 3 1 20 0.5 80.1 -0.5\n",
    "no-header": "2024 03 01 20:00:00.5 05:20:24 -00:30:00 0.9391 -0.2902 -0.1258\n" * 2,
    "joined": "t_s,az,el,range_km\n0,1,2,900\nt_s,az,el,range_m\n9,1,2,900000",
    "unix": "unix_time,x,y,z\n1708047214,7000,0,0\n1708047274,NaN,0,0\n1708047334,0,7000,0\n",
}
ROUNDS = 400
SCRAPS = [
    *'0123456789  .,;:|=+-eE"<>/[]{}\n\t#°²٣',
    "",
    "NaN",
    "1e308",
    "-1e308",
    "9" * 30,
    "e-400",
]


def damaged(text, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(text) + 1)
        lines = text.split("\n")
        k = rng.randrange(len(lines))
        mishaps = {
            text[:at] + rng.choice(SCRAPS) + text[at + 1 :]: 8,
            text[:at] + rng.choice(SCRAPS) + text[at + rng.choice((0, 3, 10)) :]: 6,
            text[:at]: 1,
            "\n".join(lines[:k] + lines[k + 1 :]): 1,
            "\n".join(lines[: k + 1] + lines[k:]): 1,
        }
        (text,) = rng.choices(list(mishaps), list(mishaps.values()))
    return text


def test_every_reader_has_a_sample():
    assert {reader_for(Source(text, Settings())) for text in WHOLE.values()} == set(READERS)


@pytest.mark.parametrize("name", WHOLE)
def test_damage_gives_rows_or_a_clear_error(name):
    assert read_text(WHOLE[name]).rows
    rng = random.Random(name)
    outcomes = set()
    for _ in range(ROUNDS):
        text = damaged(WHOLE[name], rng)
        try:
            result = json.loads(json_result.json_line(json_result.result(read_text(text))))
            outcomes.add("rows" if result["observations"] else f"nothing from {text!r}")
        except BadInputError as error:
            is_clear = error.message.endswith((".", "?")) and len(error.message) < 800
            outcomes.add("error" if is_clear else error.message)
    assert outcomes == {"rows", "error"}


def outcome(read, *given):
    try:
        return bool(read(*given))
    except BadInputError as error:
        return "error" if error.message.endswith((".", "?")) else error.message


@pytest.mark.parametrize(
    "text", ["9001 AB  48.0000  11.0000  500  Roof\n", "X01 149.066080.855595-0.516262Hill\n"]
)
def test_a_damaged_station_list(text):
    rng = random.Random(0)
    sources = (Source(damaged(text, rng), Settings()) for _ in range(ROUNDS))
    assert {outcome(read_stations, source) for source in sources} == {True, "error"}


def test_a_damaged_workbook():
    """Each time one of its parts is damaged, or else the archive itself."""
    book = openpyxl.Workbook()
    book.active.append(["t_s", "az_deg", "el_deg"])
    book.active.append([0, 10.5, 20])
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as archive:
        parts = {name: archive.read(name).decode() for name in sorted(archive.namelist())}
    rng = random.Random(0)
    outcomes = set()
    for _ in range(ROUNDS // 2):
        unlucky = rng.choice([*parts, "the archive"])
        with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in parts.items():
                archive.writestr(name, damaged(text, rng) if name == unlucky else text)
        data = bytearray(packed.getvalue())
        if unlucky not in parts:
            data[rng.randrange(4, len(data))] ^= 0xFF
        outcomes.add(outcome(read_bytes, bytes(data), Settings()))
    assert outcomes == {True, "error"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("<ades>" + "<a>" * DEEPEST, "nested"),
        ("<omm>" + "<a>" * 100_000, "nested"),
        ("<tdm>" + "<a>" * 100_000, "nested"),
        (omm_json(OMM_FIELDS)[:-1] + "," + "[" * 100_000, "nested"),
        ('<!DOCTYPE ades [<!ENTITY a "aaaa">]>' + ades_xml(ADES_FIELDS), "entities"),
        ('<!DOCTYPE ndm [<!ENTITY a "aaaa">]>' + omm_xml(OMM_FIELDS), "entities"),
        (table(OMM_FIELDS) + "\n" * 500_001, "500,000 lines"),
        (SAMPLES["omm"] + "\n" * 2_000_001, "2,000,000 lines"),
        (SAMPLES["gpredict"] + "1" * 30_000, "characters long"),
        (table(ADES_FIELDS) + "1" * 30_000, "characters long"),
    ],
    ids=lambda value: value[:20],
)
def test_limits_of_size_and_nesting(text, words):
    with pytest.raises(BadInputError, match=words):
        read_text(text)
