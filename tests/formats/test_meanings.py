"""Each field that bears on the meaning of a file's numbers is honoured, or a warning names it."""

import dataclasses
import typing

import ccsds_ndm.models.ndmxml4 as schemas
import numpy as np
import pytest
from skyfield.framelib import mean_equator_and_equinox_of_date, true_equator_and_equinox_of_date

from ordet.formats.ccsds import odm, tdm
from ordet.formats.element_sets import omm_fields
from ordet.model.errors import BadInputError
from tests.formats.samples import ADES_FIELDS, SAMPLES, ades_xml, odm_xml, table
from tests.support import read_text, skyfield, solve_text

LIGHT_KM_S = 299792.458


def said(read):
    return " ".join(one.message for one in read.warnings)


def mpc(time="2013 02 13.141593", ra="05 20 24.00", dec="-00 30 00.0", sigmas="", kind="C"):
    return f"     K24A00A  {kind}{time:17}{ra:12}{dec:12}{sigmas:21}000\n"


def later(days):
    return mpc(time=f"2013 02 {13 + days}.5")


# Find_Orb's own example of one time in each of its spellings.
@pytest.mark.parametrize(
    "time", ["2456336.641592653", "M056336.141592653", "K130213.141592653", "K130213:032353605"]
)
def test_find_orb_s_times(time):
    assert read_text(mpc(time=time)).rows[0].time.iso(3) == "2013-02-13T03:23:53.605Z"


@pytest.mark.parametrize(
    ("ra", "dec"),
    [
        ("05.34", "-00.5"),
        ("080.1000", "-00 30"),
        (" 80.1", "- 0 30  0.0"),
        ("080 06 00.0", "-00 30.000"),
        ("05 20.400", "-00.50000000"),
        ("052024000", "-0030000"),
    ],
)
def test_find_orb_s_angles(ra, dec):
    (row,) = read_text(mpc(ra=ra, dec=dec)).rows
    assert (row.ra_deg, row.dec_deg) == pytest.approx((80.1, -0.5))


@pytest.mark.parametrize("ra", ["5.34", " 13 56 05.8"])
def test_an_ra_that_could_be_either_is_not_guessed(ra):
    with pytest.raises(BadInputError, match="hours or degrees"):
        read_text(mpc(ra=ra))


def test_directives_hold_for_the_lines_below_them():
    lines = [
        later(0),
        "#toffset -20.5\n#coord epoch 1950\n#suppress_obs\nCOM Posn sigma 3 4\n",
        later(1),
        "#toffset 0\n#coord epoch 2000\n#include_obs\n#Weight 4\n#time 2013-02-15 01:02:03\n",
        later(2),
        "#ignore obs\n",
        later(3),
        "#end ignore obs\n#override_sigma\n#time was by a GPS clock\n",
        later(4),
        mpc(sigmas="0.20 0.20"),
    ]
    read = read_text("".join(lines))
    assert [(row.time.iso()[8:], row.frame, row.used, row.sigma_arcsec) for row in read.rows] == [
        ("13T12:00:00Z", "j2000", True, None),
        ("14T11:59:39.5Z", "b1950", False, pytest.approx(12.5**0.5)),
        ("15T01:02:03Z", "j2000", True, 0.25),
        ("17T12:00:00Z", "j2000", True, None),
        ("13T03:23:53.6352Z", "j2000", True, 0.2),
    ]
    assert [one.code for one in read.warnings] == ["dropped"]


def test_any_other_equinox_is_precessed():
    """At the equinox, a year's precession is 46.12″ in RA and 20.04″ in Dec."""
    (row,) = read_text("#coord epoch 1990\n" + mpc(ra="00 00 00", dec="+00 00 00")).rows
    assert (3600 * row.ra_deg, 3600 * row.dec_deg) == pytest.approx((461.2, 200.4), abs=0.1)


@pytest.mark.parametrize("directive", ["#toffset soon", "#coord epoch 12"])
def test_lines_under_a_damaged_directive_are_not_read_without_it(directive):
    read = read_text(f"{later(0)}{directive}\n{later(1)}")
    assert (len(read.rows), "lines 2 and 3" in said(read)) == (1, True)


@pytest.mark.parametrize(
    "line",
    [
        "90001 24 001A   9001 G 20240301200000500 17 25 0520400-003000 37 S",
        "90001 24 001ABC 9001 G 20240301200000    17 25 05204  -0030   37 S+020 10",
        "90001 24 001A   9001   202403012000005      2  0520400-003000    S",
        "90001           9001 G 20240301200000500 17 65 2115000+432500",
    ],
)
def test_a_collapsed_iod_line_reads_as_the_whole_one(line):
    assert read_text(" ".join(line.split())).rows == read_text(line).rows


def test_an_iod_line_that_lost_a_digit_is_not_taken_for_a_collapsed_one():
    whole = SAMPLES["iod"]
    read = read_text(whole + whole.replace("0301200000500", "030120000500"))
    assert (len(read.rows), [one.code for one in read.warnings]) == (1, ["unread-lines"])


ADES_WRITERS = [ades_xml, table, lambda *rows: table(*rows, separator="|")]


@pytest.mark.parametrize("write", ADES_WRITERS)
def test_ades_in_every_syntax_leaves_out_what_is_deprecated(write):
    withdrawn = ADES_FIELDS | {"obsTime": "2024-03-01T19:00:00Z", "deprecated": "X"}
    read = read_text(write(withdrawn, ADES_FIELDS | {"deprecated": ""}))
    assert read.rows == read_text(SAMPLES["ades"]).rows
    assert said(read) == "Observations that are marked deprecated are left out."


def test_a_quoted_remark_may_run_over_a_line_end():
    read = read_text(table({"remarks": '"faint,\nin cloud"'} | ADES_FIELDS))
    assert (read.rows[0].ra_deg, read.warnings) == (80.1, ())


def test_ades_as_a_data_frame_writes_it():
    place = {"sys": "WGS84", "ctr": "399.0", "Pos 1": "11", "pos_2": "48", "pos3": "500"}
    read = read_text(table(ADES_FIELDS | place | {"rmsTime": "nan"}))
    assert (read.rows[0].lat_deg, read.rows[0].lon_deg, read.warnings) == (48, 11, ())


def test_an_ades_observer_in_cylindrical_coordinates():
    place = {"sys": "ITRF", "ctr": "399", "pos1": "11", "pos2": "6378.637", "pos3": "0"}
    (row,) = read_text(table(ADES_FIELDS | place)).rows
    assert (row.lat_deg, row.lon_deg, row.height_m) == pytest.approx((0, 11, 500))


@pytest.mark.parametrize("name", ["rmsCorr", "biasRA", "madeUp"])
def test_an_ades_field_that_is_not_applied_is_named(name):
    assert name in said(read_text(ades_xml(ADES_FIELDS | {name: "0.5"})))


def test_a_table_of_ordet_s_own_is_not_taken_for_ades():
    (row,) = read_text("obsTime,stn,az_deg,el_deg\n2024-03-01T20:00:00Z,roof,10,20").rows
    assert (row.az_deg, row.station) == (10, "roof")


def tracking(meta, *data, path="2,1"):
    """Each of the data is a keyword, a second of the minute and a value."""
    head = f"CCSDS_TDM_VERS = 2.0\nMETA_START\nTIME_SYSTEM = UTC\nPATH = {path}\nANGLE_TYPE = AZEL"
    lines = [f"{key} = 2024-03-01T20:00:{second:02d} {value}" for key, second, value in data]
    return "\n".join([head, *meta, "META_STOP", "DATA_START", *lines, "DATA_STOP"])


def seconds_of(read):
    return [row.time.second - 72000 for row in read.rows]


def test_the_receiver_s_delay_moves_the_time_and_no_other_does():
    meta = ["RECEIVE_DELAY_1 = 0.5", "RECEIVE_DELAY_2 = 3", "TRANSMIT_DELAY_2 = 7"]
    read = read_text(tracking(meta, ("ANGLE_1", 10, 20), ("ANGLE_2", 10, 30)))
    assert seconds_of(read) == [9.5]


@pytest.mark.parametrize(("tagged", "arrival_s"), [("RECEIVE", -4e-3), ("TRANSMIT", 0.026)])
def test_delays_are_taken_out_of_a_round_trip(tagged, arrival_s):
    """The signal flies for 10 ms each way, and is held up for 1, 2, 3 and 4 ms."""
    meta = ["TRANSMIT_DELAY_1 = 1e-3", "RECEIVE_DELAY_2 = 2e-3", "TRANSMIT_DELAY_2 = 3e-3"]
    meta += ["RECEIVE_DELAY_1 = 4e-3", "RANGE_UNITS = s", f"TIMETAG_REF = {tagged}"]
    read = read_text(tracking(meta, ("RANGE", 0, 0.030), path="1,2,1"), range_path="round-trip")
    assert read.rows[0].range_km == pytest.approx(0.010 * LIGHT_KM_S)
    assert seconds_of(read) == pytest.approx([arrival_s])


@pytest.mark.parametrize(
    ("tagged", "interval", "shift"), [("START", 14, 7), ("END", 14, -7), ("END", 1, -0.5)]
)
def test_counted_doppler_moves_to_its_middle_and_angles_stay(tagged, interval, shift):
    meta = [f"INTEGRATION_INTERVAL = {interval}", f"INTEGRATION_REF = {tagged}"]
    counts = ("DOPPLER_INTEGRATED", 10, -0.4), ("DOPPLER_INTEGRATED", 30, 0.6)
    read = read_text(tracking(meta, ("ANGLE_1", 10, 20), ("ANGLE_2", 10, 30), *counts))
    assert seconds_of(read) == [10, 10 + shift, 30 + shift]
    assert [row.range_rate_km_s for row in read.rows] == [None, -0.4, 0.6]


def test_a_short_count_that_hardly_changes_stays_with_its_range_and_says_so():
    meta = ["INTEGRATION_INTERVAL = 1", "INTEGRATION_REF = END"]
    counts = ("DOPPLER_INTEGRATED", 10, 0.4), ("DOPPLER_INTEGRATED", 30, 0.401)
    read = read_text(tracking(meta, ("RANGE", 10, 40000), *counts))
    assert (seconds_of(read), "0.5 s from the middle" in said(read)) == ([10, 29.5], True)


@pytest.mark.parametrize(
    ("meta", "key", "named"),
    [
        ("DATA_QUALITY = DEGRADED", "MAG", "DEGRADED"),
        ("CORRECTION_RANGE = 2", "MAG", "CORRECTIONS_APPLIED"),
        ("INTEGRATION_REF = END", "DOPPLER_INTEGRATED", "INTEGRATION_INTERVAL"),
        ("", "CLOCK_BIAS", "CLOCK_BIAS"),
        ("", "TROPO_DRY", "TROPO_DRY"),
        ("", "RECEIVE_FREQ_1", "RECEIVE_FREQ_1"),
        ("MADE_UP = 1", "MAG", "MADE_UP"),
    ],
)
def test_what_a_tdm_says_and_is_not_applied_is_named(meta, key, named):
    assert named in said(read_text(tracking([meta], ("RANGE", 0, 900), (key, 0, 1))))


META = {"CENTER_NAME": "EARTH", "REF_FRAME": "GCRF", "TIME_SYSTEM": "UTC"}
STATE = np.array([7000.0, 100, 200, 0.1, 6, 4.6])


def orbit_message(kind, meta, state=STATE, epoch="2024-03-01T20:00:00"):
    keys = ("EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
    values = dict(zip(keys, [epoch, *map(str, state)], strict=True))
    if kind.endswith("xml"):
        return odm_xml(kind[:3], META | meta, values)
    head = "\n".join(f"{key} = {value}" for key, value in (META | meta).items())
    if kind == "oem":
        return f"CCSDS_OEM_VERS = 2.0\nMETA_START\n{head}\nMETA_STOP\n{' '.join(values.values())}"
    body = "\n".join(f"{key} = {value}" for key, value in values.items())
    return f"CCSDS_OPM_VERS = 2.0\n{head}\n{body}"


KINDS = ["opm", "oem", "opm-xml", "oem-xml"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("name", "axes"),
    [("TOD", true_equator_and_equinox_of_date), ("MOD", mean_equator_and_equinox_of_date)],
)
def test_axes_that_are_frozen_at_another_date(kind, name, axes):
    frozen = (STATE.reshape(2, 3) @ axes.rotation_at(skyfield()[0].utc(2011, 1, 1)).T).ravel()
    meta = {"REF_FRAME": name, "REF_FRAME_EPOCH": "2011-01-01T00:00:00"}
    assert solve_text(orbit_message(kind, meta, frozen)).best.state == pytest.approx(
        STATE, abs=2e-3
    )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("day", [(2007, 1, 10), (2016, 12, 31), (2017, 1, 1)])
def test_times_in_ut1(kind, day):
    epoch = "{}-{:02d}-{:02d}T12:00:00".format(*day)
    (row,) = read_text(orbit_message(kind, {"TIME_SYSTEM": "UT1"}, epoch=epoch)).rows
    hour, minute, second = skyfield()[0].ut1(*day, 12).utc[3:]
    assert row.time.second == pytest.approx(3600 * hour + 60 * minute + second, abs=1e-3)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("centre", ["EARTH BARYCENTER", "EARTH-MOON BARYCENTER"])
def test_a_barycentre_is_not_the_earth(kind, centre):
    with pytest.raises(BadInputError, match="centre of mass"):
        solve_text(orbit_message(kind, {"CENTER_NAME": centre}))


def test_a_planet_with_small_moons_stands_for_its_barycentre():
    mars, jupiter = (
        read_text(orbit_message("oem", {"CENTER_NAME": f"{name} BARYCENTER"}))
        for name in ("MARS", "JUPITER")
    )
    assert (mars.body, said(mars), jupiter.body) == ("mars", "", "jupiter")
    assert "barycentre" in said(jupiter)


def test_a_state_outside_the_useable_span_is_not_used():
    read = read_text(orbit_message("oem", {"USEABLE_START_TIME": "2024-03-01T20:01:00"}))
    assert (read.rows[0].used, "USEABLE" in said(read)) == (False, True)


def test_xml_may_not_change_a_unit():
    with pytest.raises(BadInputError, match="must be in km"):
        read_text(orbit_message("opm-xml", {}).replace("<X>", '<X units="m">'))


@pytest.mark.parametrize("key", ["GM", "MAN_DV_1", "MADE_UP"])
def test_what_an_opm_says_and_is_not_applied_is_named(key):
    assert key in said(read_text(f"{orbit_message('opm', {})}\n{key} = 5"))


def schema_keywords(model):
    """The names in capitals anywhere within one of ccsds-ndm's models of the standard's schemas."""
    if not dataclasses.is_dataclass(model):
        return {name for part in typing.get_args(model) for name in schema_keywords(part)}
    kinds = typing.get_type_hints(model)
    names = {field.metadata.get("name", "") for field in dataclasses.fields(model)}
    return {name for name in names if name.isupper()}.union(*map(schema_keywords, kinds.values()))


@pytest.mark.parametrize(
    ("model", "keywords"),
    [
        (schemas.Tdm, tdm.KEYWORDS),
        (schemas.Opm, odm.KEYWORDS),
        (schemas.Oem, odm.KEYWORDS),
        (schemas.Omm, omm_fields.KEYWORDS),
    ],
)
def test_a_reader_s_table_has_every_keyword_of_the_standard(model, keywords):
    standard = schema_keywords(model)
    assert len(standard) > 30
    assert [name for name in sorted(standard) if name not in keywords] == []
