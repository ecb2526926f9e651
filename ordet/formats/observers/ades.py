"""ADES, the IAU's format for astrometry: pipe-separated, as CSV, or as XML."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ordet.earth.constants import AU_KM
from ordet.formats.collect import Collector
from ordet.formats.element_sets.omm_fields import whole
from ordet.formats.keywords import Keywords
from ordet.formats.markup import Record, has_element, xml_records
from ordet.formats.observers.designations import under_their_numbers
from ordet.formats.observers.reports import merged_sigma
from ordet.formats.observers.small_bodies import small_bodies
from ordet.formats.observers.stations import observatory_fields
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time
from ordet.formats.tables.cells import angle_deg
from ordet.formats.tables.columns import Column, field_of
from ordet.formats.tables.records import header_in, table_records
from ordet.measurements.observations import OBSERVER, Observation, Observations
from ordet.model.errors import BadInputError, quoted
from ordet.model.observatories import earth_fixed_site
from ordet.model.site import SITE

KEYWORDS = Keywords(
    honoured="""
        permID provID artSat trkSub stn sys ctr pos1 pos2 pos3 obsTime rmsTime ra dec rmsRA rmsDec
        uncTime deprecated
    """,
    # Labels, photometry, the seeing, and the residuals and weights of somebody else's fit.
    no_bearing="""
        obsID obsSubID trkID trkMPC mode prog ref disc subFrm subFmt notes remarks localUse astCat
        precTime precRA precDec vel1 vel2 vel3
        mag rmsMag band fltr photCat photAp nucMag logSNR seeing exp rmsFit nStars shapeOcc
        orbProd orbID resRA resDec selAst sigRA sigDec sigCorr sigTime
        photProd resMag selPhot sigMag biasMag photMod
    """,
    left_out={
        "rmsCorr": "The correlation of the errors in RA and Dec is not used",
        "biasRA biasDec biasTime": "The biases that another fit adopted are not applied",
        "posCov11 posCov12 posCov13 posCov22 posCov23 posCov33": (
            "The observer's place is taken as exact"
        ),
        """
        obsCenter deltaRA deltaDec dist pa rmsDist rmsPA raStar decStar trx rcv delay rmsDelay
        doppler rmsDoppler com frq resDelay selDelay sigDelay resDoppler selDoppler sigDoppler
        """: "Offsets, occultations and radar are not read",
    },
)

_OBJECT_FIELDS = ("permid", "provid", "artsat", "trksub")  # the first with a value is used
_OBSERVATIONS = ("optical", "offset", "occultation", "radar")  # the XML's elements
_ONLY_IN_ADES = (*_OBJECT_FIELDS, "astcat", "rmsra", "pos1", "deprecated")
_LANDMARK = "time"
_EARTH = 399  # its number in SPICE
_IN_ORBIT_KM = {"ICRF_KM": 1.0, "ICRF_AU": AU_KM}
_DEPRECATED = "Observations that are marked deprecated are left out."


def _as_in_standard(name: str) -> str:
    return name.replace("_", "")


def _is_header(as_written: set[str]) -> bool:
    """Return whether the names form an ADES header, and not that of an ordinary table."""
    names = set(map(_as_in_standard, as_written))
    if "obstime" not in names or names.isdisjoint(("stn", "trx")):
        return False
    others = (name for name in as_written if _as_in_standard(name) not in KEYWORDS)
    return not names.isdisjoint(_ONLY_IN_ADES) or not any(map(field_of, others))


def _number(field: dict[str, str], name: str) -> float | None:
    try:
        return parse_number(field[name].replace(",", ".")) if name in field else None
    except BadInputError as error:
        raise error.at(name) from None


def _own_place(field: dict[str, str]) -> dict[str, Any]:
    """Return a roving observer's site or a spacecraft's position, as fields of an observation."""
    system = field["sys"].upper()
    centre = _number(field, "ctr")
    if system not in ("WGS84", "ITRF", *_IN_ORBIT_KM) or centre not in (None, _EARTH):
        where = quoted(system) if centre in (None, _EARTH) else f"the frame of body {centre:g}"
        known = "WGS84, ITRF, ICRF_KM and ICRF_AU"
        raise BadInputError(
            f"Its observer is placed in {where}. Only the Earth's {known} are read."
        )
    first, second, third = (_number(field, name) for name in ("pos1", "pos2", "pos3"))
    if first is None or second is None or third is None:
        raise BadInputError("Its observer lacks pos1, pos2 or pos3.")
    if unit_km := _IN_ORBIT_KM.get(system):
        r_km = (unit_km * part for part in (first, second, third))
        return dict.fromkeys(SITE) | dict(zip(OBSERVER, r_km, strict=True))
    if system == "WGS84":
        return {"lon_deg": first, "lat_deg": second, "height_m": third}
    return earth_fixed_site(lon_deg=first, from_axis_km=second, from_equator_km=third).fields


def _row(field: dict[str, str], source: Source) -> Observation:
    if "ra" not in field and "dec" not in field:
        raise BadInputError("It has no ra and dec; radar and offset observations are not read.")
    if missing := [name for name in ("obstime", "ra", "dec") if name not in field]:
        raise BadInputError(f"It has no {missing[0]}.")
    site = observatory_fields(field.get("stn", "").removesuffix(".0"), source.settings)
    if "sys" in field:
        site |= _own_place(field)
    elif "pos1" in field:
        raise BadInputError("Its observer has a pos1, but no sys to say what that is.")
    return Observation(
        time=parse_time(field["obstime"], source.settings.date_order),
        object=next((whole(field[name]) for name in _OBJECT_FIELDS if name in field), ""),
        ra_deg=angle_deg(field["ra"], Column("ra_deg")),
        dec_deg=angle_deg(field["dec"], Column("dec_deg")),
        frame="j2000",
        sigma_arcsec=merged_sigma(_number(field, "rmsra"), _number(field, "rmsdec")),
        sigma_time_s=_number(field, "rmstime"),
        bias_time_s=_number(field, "unctime"),
        **site,
    )


def _records(source: Source, found: Collector) -> Iterator[Record]:
    if source.is_markup:
        return xml_records(source, _OBSERVATIONS, headers=("obsContext", "opticalResidual"))
    return table_records(source, _LANDMARK, _is_header, found)


def recognises(source: Source) -> bool:
    if source.is_markup:
        return has_element(source, "ades") or has_element(source, "optical")
    return any(header_in(line, _LANDMARK, _is_header) for line in source.head)


def read(source: Source) -> Observations:
    found = Collector("ADES file")
    met = set[str]()
    is_natural: dict[str, bool] = {}
    numbers: dict[str, str] = {}
    for line, as_written in _records(source, found):
        field = {_as_in_standard(name).lower(): text for name, text in as_written.items()}
        if field.get("deprecated", "").upper() == "X":
            found.say("dropped", _DEPRECATED)
            continue
        met.update(map(_as_in_standard, as_written))
        try:
            row = _row(field, source)
            found.add(row, line)
            if not field.keys().isdisjoint(("permid", "provid", "artsat")):
                is_natural[row.object] = "artsat" not in field
            if "permid" in field and "provid" in field:
                numbers[field["provid"]] = row.object
        except BadInputError as error:
            found.unread(line, error.message)
    KEYWORDS.account_for(met, found)
    read = under_their_numbers(found.finish(), numbers)
    return replace(read, small_bodies=small_bodies(read.rows, is_natural))
