"""How a result shows itself: as the command line prints it, in a notebook, and as JSON."""

from abc import ABC, abstractmethod
from typing import Any, Self

from ordet.formats.json_result import json_line
from ordet.model.errors import Notice
from ordet.report.text import Section, sections_text, warning_section


class Shown(ABC):
    """A subclass that is a dataclass says `repr=False`, so as to keep this one."""

    warnings: tuple[Notice, ...]

    @abstractmethod
    def _body(self) -> list[Section]:
        """Without the warnings, which the command line sends to standard error."""

    @abstractmethod
    def _document(self) -> dict[str, Any]: ...

    @classmethod
    def _of(cls, plain: object) -> Self:
        """The same result, of a lower layer that cannot show itself."""
        return cls(**vars(plain))

    def _sections(self) -> list[Section]:
        return [*self._body(), warning_section(self.warnings)]

    def without_warnings(self) -> str:
        return sections_text(self._body())

    def to_json(self) -> str:
        """The line that `--json` prints."""
        return json_line(self._document())

    def __repr__(self) -> str:
        return sections_text(self._sections())

    def _repr_html_(self) -> str:
        from ordet.report.html import html_fragment

        return html_fragment([block for section in self._sections() for block in section])
