"""The two lines of a TLE, put back into their columns and checked.

| Field                                | Outcome                                         |
|--------------------------------------|-------------------------------------------------|
| catalogue number, with Alpha-5       | honoured; the two lines must agree              |
| epoch, the six elements, B*          | honoured                                        |
| ephemeris type                       | elements of another theory than SGP4's: refused |
| checksums                            | must hold, where there are any                  |
| derivatives of the mean motion       | no bearing: SGP4 does not use them              |
| class, designator, set, revolution   | no bearing; kept for export                     |
"""

import re
from typing import NamedTuple

from ordet.model.element_sets import Tle
from ordet.model.errors import BadInputError
from ordet.propagation.tle_lines import exponent_text, exponent_value

_IN_COLUMNS = (
    re.compile(
        r"1 [\w ]{5}. .{8} "  # catalogue number, classification and designator
        r"\d\d[\d ]{3}\.[\d ]{8} "  # epoch
        r"[ +0-]\.\d{8} [ +-][\d ]{5}[ +-]\d "  # two derivatives of the mean motion
        r"[ +-][\d ]{5}[ +-]\d "  # B*
        r"[\d ] [\d ]{4}",  # ephemeris type and set number
        re.ASCII,
    ),
    re.compile(
        r"2 [\w ]{5} "  # catalogue number
        r"[\d ]{3}\.\d{4} [\d ]{3}\.\d{4} [\d ]{7} "  # inclination, node and eccentricity
        r"[\d ]{3}\.\d{4} [\d ]{3}\.\d{4} "  # argument of perigee and mean anomaly
        r"[\d ]{2}\.\d{8}[\d ]{5}",  # mean motion and revolution number
        re.ASCII,
    ),
)
# The same fields, one blank apart. The tail is a count, and then the checksum if there is one.
_EXPONENT = r"[ +-]\d{5}(?:[+-]\d\d?| \d)"
_ANGLE = r"(\d{1,3}\.\d{4})"
_COLLAPSED = (
    re.compile(
        r"1 (?P<number>[A-Z]?\d{1,5}) ?(?P<class>[A-Z]?) (?:(?P<designator>[\w ]{1,8}) )??"
        r"(?P<year>\d\d) ?(?P<day>\d{1,3}\.\d{8}) (?P<sign>[+-]?)0?(?P<n_dot>\.\d{8})"
        rf" ?(?P<n_ddot>{_EXPONENT}) ?(?P<b_star>{_EXPONENT})"
        r"(?: (?P<type>\d))?(?: (?P<tail>\d{1,5}))?",
        re.ASCII,
    ),
    re.compile(
        rf"2 ([A-Z]?\d{{1,5}}) {_ANGLE} {_ANGLE} (\d{{7}}) {_ANGLE} {_ANGLE} (\d\d?\.\d{{8}})"
        r"(?P<gap> ?)(?P<tail>\d{0,6})",
        re.ASCII,
    ),
)
_WIDTH = 68  # before the checksum
_LONGEST = 200  # characters: bounds the time that the patterns can take
_CATALOGUE_NUMBER = slice(2, 7)
_USUAL_SET_NUMBER = "999"  # public catalogues give it to every set
# What each character adds to the checksum: a digit its value, a minus sign 1.
_WORTH = bytes(int(c) if c in "0123456789" else c == "-" for c in map(chr, range(256)))


class _Line(NamedTuple):
    text: str  # 69 columns, with a checksum that holds
    sum_holds: bool  # true as well of a line that plainly has no checksum
    ends_in_sum: bool | None  # None where the last digit may be a checksum or part of a count


def _checksum(text: str) -> str:
    return str(sum(text.encode().translate(_WORTH)) % 10)


def _one_digit_exponent(text: str) -> str:
    return text if len(text) == len(" 12345-6") else exponent_text(exponent_value(text))


def _first_in_columns(match: re.Match[str], count: str) -> str:
    identity = f"{match['number']:>5}{match['class'] or ' '} {match['designator'] or '':8}"
    epoch = f"{match['year']}{match['day']:0>12}"
    drag = " ".join(_one_digit_exponent(match[name]) for name in ("n_ddot", "b_star"))
    n_dot = f"{match['sign'] or ' '}{match['n_dot']}"
    return f"1 {identity} {epoch} {n_dot} {drag} {match['type'] or 0} {count[-4:]:>4}"


def _second_in_columns(match: re.Match[str], count: str) -> str:
    number, i, node, e, perigee, anomaly, mean_motion = match.groups()[:7]
    elements = f"{i:>8} {node:>8} {e} {perigee:>8} {anomaly:>8} {mean_motion:>11}"
    return f"2 {number:>5} {elements}{count[-5:]:>5}"


def _ends_in_sum(k: int, match: re.Match[str], tail: str) -> bool | None:
    """Tell from the length of a collapsed line's tail whether it ends in a checksum."""
    if len(tail) < 2 or (k == 0 and tail == _USUAL_SET_NUMBER):
        return False
    if k == 0:
        return True if len(tail) == 5 or tail[:-1] == _USUAL_SET_NUMBER else None
    # A revolution number touches the mean motion only when it has all five of its digits.
    return None if match["gap"] else len(tail) == 6


def _line(k: int, text: str, is_spaced: bool) -> _Line:
    """Put a TLE line into its columns and check it. `k` is 0 for line 1, and 1 for line 2.

    A line of 68 characters has lost its checksum if the TLE `is_spaced`, and else maybe a blank.
    """
    columns, after = text[:_WIDTH], text[_WIDTH:]
    stated = after[:1].strip()
    is_whole = bool(stated or is_spaced) and not after[1:2].strip()
    if is_whole and text.isascii() and _IN_COLUMNS[k].fullmatch(columns):
        checksum = _checksum(columns)
        return _Line(columns + checksum, stated in ("", checksum), bool(stated))
    match = _COLLAPSED[k].fullmatch(" ".join(text[:_LONGEST].split()))
    if not match:
        raise BadInputError(
            f"Line {k + 1} of the TLE is missing, cut short or damaged. Copy it again."
        )
    tail = match["tail"] or ""
    ends_in_sum = _ends_in_sum(k, match, tail)
    holds = ends_in_sum is False or _checksum(match[0][:-1]) == tail[-1]
    count = tail[:-1] if holds and ends_in_sum is not False else tail
    in_columns = _second_in_columns if k else _first_in_columns
    columns = in_columns(match, count)
    return _Line(columns + _checksum(columns), holds, ends_in_sum)


def _have_no_sums(lines: list[_Line]) -> bool:
    """Return whether the lines have no checksums, which collapsed lines do not always show.

    A typo spoils one line. If both fail, or one plainly has none, they are taken to have none.
    """
    shown = [line.ends_in_sum for line in lines]
    if True in shown:
        return False
    return False in shown or not any(line.sum_holds for line in lines)


def checked_tle(line1: str, line2: str, name: str = "") -> Tle:
    texts = line1.strip(), line2.strip()
    is_spaced = "  " in texts[0] or "  " in texts[1]
    lines = [_line(k, text, is_spaced) for k, text in enumerate(texts)]
    for number, line in enumerate(lines, 1):
        if not line.sum_holds and not _have_no_sums(lines):
            raise BadInputError(
                f"The checksum of line {number} of the TLE is wrong, so a digit has been changed."
            )
    first, second = lines[0].text, lines[1].text
    if first[_CATALOGUE_NUMBER].lstrip(" 0") != second[_CATALOGUE_NUMBER].lstrip(" 0"):
        raise BadInputError("The two lines of the TLE are of different objects.")
    return Tle(first, second, name)
