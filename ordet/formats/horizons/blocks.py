"""What every Horizons table has: lines of `Key : value`, column names, and rows under $$SOE."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ordet.formats.source import Source
from ordet.formats.tables.grid import delimited_cells

_KEY = re.compile(r"\s*([A-Z][A-Za-z /-]{3,20}?) *: *([^{]*)")
_NAMES = re.compile(r'[\s"]*(Date_+(\((UT|TT|ZONE)\)|JD(UT|TT))|JD(TDB|CT|UT|TT)\s*([,;"\t]|$))')
_DECIMAL_COMMA = re.compile(r"^([^,.]*\d),(\d[^,.]*)$")
_SPACECRAFT_OR_MOON = re.compile(r"spacecraft|\(-\d+\)|^Moon\b")


class Block(NamedTuple):
    head: dict[str, str]  # by its keys, in lower case
    names: str  # the line that names the columns, or the first of those
    lines: list[tuple[int, str]]

    @property
    def target(self) -> str:
        return " ".join(self.head.get("target body name", "").split())

    @property
    def centre(self) -> str:
        """Return the centre's name, without its number: "solar system barycenter" or "earth"."""
        return self.head.get("center body name", "earth").partition("(")[0].strip().lower()


def has_names(line: str) -> bool:
    return _NAMES.match(line) is not None


def _as_horizons_wrote(source: Source) -> Iterator[tuple[int, str]]:
    """Yield the numbered lines, without the separators and quotes of a spreadsheet's saving."""
    names = next(filter(has_names, source.head), "")
    separator = next((one for one in ";\t" if one in names), "," if '"' in names else None)
    for number, line in source.through(source.lines):
        if separator is None:
            yield number, line
        else:
            cells = (_DECIMAL_COMMA.sub(r"\1.\2", one) for one in delimited_cells(line, separator))
            yield number, ",".join(cells).rstrip(",")


def blocks_of(source: Source) -> Iterator[Block]:
    """Yield each table. Without $$SOE, as when only a part was copied, rows follow the names."""
    head, block = dict[str, str](), None
    is_marked, inside = "$$SOE" in source.text, False
    for number, line in _as_horizons_wrote(source):
        if has_names(line):
            if block:
                yield block
            block, inside = Block(head.copy(), line, []), not is_marked
        elif line.lstrip(' "').startswith("$$"):
            inside = "$$SOE" in line
        elif block and inside:
            if re.search(r"\d", line) and not line.lstrip().startswith((">", "#")):
                block.lines.append((number, line))
        elif match := _KEY.match(line):
            key = match[1].lower()
            head = {} if key == "target body name" else head
            head[key] = match[2].strip(' ,"')
    if block:
        yield block


def natural_bodies(names: list[str]) -> dict[str, bool]:
    """Mark the targets that are surely about the Sun. For the others, their pace decides."""
    return {name: True for name in names if name and not _SPACECRAFT_OR_MOON.search(name)}
