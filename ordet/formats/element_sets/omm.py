"""Files of orbit mean-elements messages: KVN, XML, JSON and CSV."""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from ordet.formats.ccsds.covariance import not_used, numbers_by_key, with_covariance
from ordet.formats.ccsds.messages import is_message, kvn_items
from ordet.formats.collect import ENTRY, LINE, Collector
from ordet.formats.element_sets.catalogue import Catalogue, Entry
from ordet.formats.element_sets.omm_fields import KEYWORDS, LABELS, omm_from, whole
from ordet.formats.element_sets.skimming import skimmed
from ordet.formats.markup import Record, xml_records
from ordet.formats.own_export import settings_in_comments
from ordet.formats.source import MOST_LINES, Source, require_modest_json
from ordet.formats.tables.records import header_in, table_records
from ordet.measurements.observations import Observation, Observations
from ordet.model.element_sets import Omm
from ordet.model.errors import BadInputError

_LANDMARK = "motion"
_JSON_KEY = re.compile(r'"mean_motion"\s*:', re.IGNORECASE)
_JSON_WITHIN = 20_000  # characters, in which the first entry must name its mean motion
_MOST_JSON_VALUES = 4_000_000  # A real catalogue spends over 20 characters on each.
_MOST_KVN_LINES = 4 * MOST_LINES  # a message takes some 27 lines, so a catalogue has very many
_NO_DRAG = "Elements with no BSTAR are taken to have no drag."


def _is_header(names: set[str]) -> bool:
    return {"mean_motion", "mean_anomaly"} <= names


def is_json(text: str) -> bool:
    return _JSON_KEY.search(text, 0, _JSON_WITHIN) is not None


def _json_entries(text: str) -> list[Any]:
    text = text.strip().strip("`").removeprefix("json")  # the fence of a chat or a web page
    require_modest_json(text, MOST_LINES, _MOST_JSON_VALUES)
    try:
        # Numbers stay as they were written, since some servers put them in quotes anyway.
        parsed = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise BadInputError(f"The JSON is damaged: {error}.") from None
    except RecursionError:
        raise BadInputError("The JSON is nested too deeply to be a list of OMMs.") from None
    return parsed if isinstance(parsed, list) else [parsed]


def _json_records(source: Source, found: Collector) -> Iterator[Record]:
    for number, entry in source.through(_json_entries(source.text)):
        if isinstance(entry, dict):
            texts = {key: text for key, text in entry.items() if text and isinstance(text, str)}
            yield Record(number, texts)
        else:
            found.unread(number, "It is not a set of keywords with their values.")


def _kvn_records(source: Source, found: Collector) -> Iterator[Record]:
    """Yield each KVN message. One ends at the next version line, or where a keyword repeats."""
    record = Record(1, {})
    for line, key, value in kvn_items(source, _MOST_KVN_LINES):
        if key == "CCSDS_OMM_VERS" or key in record.fields:
            if record.fields:
                yield record
            record = Record(line, {})
        if key and value:
            record.fields[key] = value
        elif value and record.fields:
            found.unread(line, "It is not a keyword with its value.")
    yield record


def _records(source: Source, found: Collector) -> Iterator[Record]:
    if source.is_markup:
        return xml_records(source, ends=("segment",))
    if is_json(source.text):
        return _json_records(source, found)
    if _has_header(source):
        return table_records(source, _LANDMARK, _is_header, found)
    return _kvn_records(source, found)


def _decode(field: dict[str, str], found: Collector) -> Omm:
    omm = omm_from(field)
    if "BSTAR" not in field:
        found.say("assumed", _NO_DRAG)
    return omm


def _with_covariance(field: dict[str, str], found: Collector, row: Observation) -> Observation:
    try:
        return with_covariance(row, numbers_by_key(field), field.get("COV_REF_FRAME", ""))
    except BadInputError as error:
        found.say("dropped", not_used(error))
        return row


def catalogue_of(source: Source) -> Catalogue:
    found = Collector("OMM file", ENTRY if is_json(source.text) else LINE)
    entries = list[Entry]()
    met = set[str]()
    for line, field in _records(source, found):
        if len(entries) >= MOST_LINES:
            raise BadInputError(f"The file has over {MOST_LINES:,} entries. Split it.")
        if "MEAN_MOTION" not in field:
            field = {key.upper(): text for key, text in field.items()}
        met.update(field)
        number, designator, name = (field.get(key, "") for key in LABELS)
        number = whole(number)
        entry = Entry(line, number, designator, name, partial(_decode, field, found))
        if not field.keys().isdisjoint(("CX_X", "CZ_DOT_Z_DOT")):
            entry = entry._replace(completed=partial(_with_covariance, field, found))
        entries.append(entry)
    settings_in_comments(source, found)
    KEYWORDS.account_for(met, found)
    return Catalogue(source, found, entries)


def _has_header(source: Source) -> bool:
    return any(header_in(line, _LANDMARK, _is_header) for line in source.head)


def recognises(source: Source) -> bool:
    return is_message(source, "OMM") or is_json(source.text) or _has_header(source)


def read(source: Source) -> Observations:
    shorter = skimmed(source)
    return catalogue_of(shorter).observations(skimmed=shorter is not source)
