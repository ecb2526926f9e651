"""Picking from a large catalogue gives what reading all of it would."""

import pytest

from ordet.formats.element_sets.catalogue import LARGE
from ordet.formats.element_sets.known_orbit import read_known_orbit
from ordet.formats.element_sets.skimming import skimmed
from ordet.formats.source import Source
from ordet.model.errors import BadInputError
from ordet.model.settings import Settings
from tests.formats.samples import OMM_FIELDS, omm_kvn, omm_xml
from tests.support import read_text

COUNT = LARGE + 10
either_syntax = pytest.mark.parametrize("write", [omm_kvn, omm_xml])


def entries(changes):
    labels = {k: {"NORAD_CAT_ID": k, "OBJECT_NAME": f"HERON {k}"} for k in range(1, COUNT + 1)}
    return [OMM_FIELDS | own | changes.get(k, {}) for k, own in labels.items()]


@either_syntax
@pytest.mark.parametrize("number", [1, 2, 500, COUNT])
def test_only_the_object_is_read_wherever_it_stands(write, number, tmp_path):
    text = write(*entries({number: {"INCLINATION": 12}}))
    (picked,) = read_text(text, object=f"heron {number}").element_sets
    assert (picked.number, picked.i_deg) == (str(number), 12)
    (path := tmp_path / "catalogue").write_text(text)
    assert read_known_orbit(path, f"heron {number}") == picked
    if number > 1:
        assert "HERON 7" not in skimmed(Source(text, Settings(object=str(number)))).text


@either_syntax
@pytest.mark.parametrize("twin", [1, 2, COUNT])
def test_a_shared_name_is_still_refused(write, twin):
    with pytest.raises(BadInputError, match="2 objects are called"):
        read_text(write(*entries({twin: {"OBJECT_NAME": "HERON 9"}})), object="heron 9")


@either_syntax
def test_a_fault_keeps_its_line(write):
    text = write(*entries({500: {"INCLINATION": "steep"}}))
    line = 499 * (len(OMM_FIELDS) + 2) + 1 if write is omm_kvn else 501
    with pytest.raises(BadInputError, match=f"Line {line}: .*steep"):
        read_text(text, object="500")


def test_a_name_with_an_ampersand():
    text = omm_xml(*entries({9: {"OBJECT_NAME": "R&amp;D"}}))
    assert read_text(text, object="r&d").rows[0].object == "9"


def test_a_message_in_a_comment_is_none():
    text = omm_xml(*entries({})).replace("<ndm>", "<ndm><!--").replace("</omm>", "</omm>-->", 1)
    with pytest.raises(BadInputError, match="no elements"):
        read_text(text, object="1")
