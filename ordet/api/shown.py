"""How a result shows itself: as the command line prints it, in a notebook, and as JSON."""

from abc import ABC, abstractmethod
from typing import Any, Self

from ordet.formats.json_result import json_line
from ordet.model.errors import Notice
from ordet.report.text import Section, sections_text, warning_section


class Shown(ABC):
    """A result that can print itself. A dataclass subclass needs `repr=False` to keep this repr."""

    warnings: tuple[Notice, ...]

    @abstractmethod
    def _body(self) -> list[Section]:
        """Return the sections to print, without the warnings, which go to standard error."""

    @abstractmethod
    def _document(self) -> dict[str, Any]: ...

    @classmethod
    def _of(cls, plain: object) -> Self:
        """Copy a lower layer's plain result into this class, which can show it."""
        return cls(**vars(plain))

    def _sections(self) -> list[Section]:
        return [*self._body(), warning_section(self.warnings)]

    def without_warnings(self) -> str:
        return sections_text(self._body())

    def to_json(self) -> str:
        """Return the line that `--json` prints."""
        return json_line(self._document())

    def __repr__(self) -> str:
        return sections_text(self._sections())

    def _repr_html_(self) -> str:
        from ordet.report.html import html_fragment

        return html_fragment([block for section in self._sections() for block in section])
