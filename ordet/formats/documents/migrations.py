"""From each version of the document to the next. They work on the JSON as it was stored."""

from typing import Any

# Versions 3 to 6 only allow more, so every older document is valid in them as it stands.
# 3: A site may have no longitude, and an element set may be an OMM, stored under "omm". The
#    settings may choose rows and positions for methods, and may hold `angles` and `prior`.
# 4: The settings and the columns may give a range rate's accuracy, and the columns its bias.
# 5: The frame may be the ecliptic. The columns may give an observer's position and a state's
#    covariance, and the reference may be an ephemeris, stored under "table".
# 6: The columns may give elements or direction cosines, and a cell arithmetic or its own unit.
VERSION = 6

Stored = dict[str, Any]

# What version 1's readers wrote in their warnings, what they now write, and the remedy.
_FLAGS_OF_VERSION_1 = {
    "Give it (--epoch) to date": ("Give it to date", {"settings": ["epoch"]}),
    " unless --frame says otherwise.": (" unless you say otherwise.", {"settings": ["frame"]}),
    " (--range-path round-trip halves them).": (
        "; as round-trip they would be halved.",
        {"settings": ["range_path"], "value": "round-trip"},
    ),
}


def _to_version_2(stored: Stored) -> None:
    """Store each warning's remedy as data, where version 1 named a flag of the command line.

    Also list the TLE that a sheet's rows were read from, which version 1 kept as the reference.
    """
    for sheet in stored["sheets"].values():
        for warning in sheet.get("warnings", ()):
            for old, (new, remedy) in _FLAGS_OF_VERSION_1.items():
                if old in warning["message"]:
                    warning.update(message=warning["message"].replace(old, new), remedy=remedy)
        if "tle" in (sheet.get("reference") or {}) and "vx_km_s" in sheet["columns"]:
            sheet["element_sets"] = [sheet["reference"]["tle"]]


def migrate(stored: Stored) -> None:
    if stored["ordet"] < 2:
        _to_version_2(stored)
