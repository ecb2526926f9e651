"""What a reader does with each keyword of its format.

A reader honours every field that bears on the meaning of its numbers, or says that it did not.
"""

import re
from collections.abc import Iterable, Mapping

from ordet.formats.collect import Collector
from ordet.model.errors import quoted, some

_SERIAL = re.compile(r"_\d$")  # PARTICIPANT_2 is listed as PARTICIPANT_n
_USERS_OWN = "user_defined"


class Keywords:
    """A format's keywords, grouped by how they are treated. A group is a blank-separated string."""

    def __init__(self, *, honoured: str, no_bearing: str, left_out: Mapping[str, str]) -> None:
        """Build the table. `left_out` maps each group that is not applied to its warning."""
        self._warnings = dict.fromkeys(f"{honoured} {no_bearing}".lower().split(), "")
        for group, warning in left_out.items():
            self._warnings |= dict.fromkeys(group.lower().split(), warning)

    def _warning(self, keyword: str) -> str | None:
        """Return a keyword's warning: empty if it needs none, and None if it is unknown."""
        keyword = keyword.lower()
        if keyword.startswith(_USERS_OWN):
            return ""
        return self._warnings.get(keyword, self._warnings.get(_SERIAL.sub("_n", keyword)))

    def __contains__(self, keyword: str) -> bool:
        return self._warning(keyword) is not None

    def account_for(self, met: Iterable[str], found: Collector) -> None:
        """Warn of the keywords that had values in the file but were not applied."""
        groups = dict[str | None, list[str]]()
        for keyword in sorted(met):
            groups.setdefault(self._warning(keyword), []).append(keyword)
        if unknown := groups.pop(None, None):
            listed = some([quoted(keyword) for keyword in unknown])
            found.say("dropped", f"Keywords that are not known are left out: {listed}.")
        for warning, keywords in groups.items():
            if warning:
                found.say("dropped", f"{warning} ({some(keywords, most=3)}).")
