"""UK reports (the OTWG or RGO coding of 1973), one line an observation.

| Field                                            | Outcome                                    |
|--------------------------------------------------|--------------------------------------------|
| designator, station, time, both accuracies       | honoured                                   |
| angle format, with its refraction; epoch code    | honoured; code 0 is refused                |
| radar range and its accuracy                     | left out, with a warning                   |
| time source, magnitudes, flash period, behaviour | no bearing                                 |
"""

import re

from ordet.formats.collect import Collector
from ordet.formats.observers.reports import angles, designator, digits, has_line, moment, read_lines
from ordet.formats.source import Source
from ordet.formats.spelling.times import full_year
from ordet.measurements.observations import Observation, Observations
from ordet.model.errors import BadInputError

_LINE = re.compile(r"\d{5}\w{6}\d{10}[\d ]{12}[1-9][\d ]{8}[+ -][\d ]{7}")
_RADEC = (("HHMMSSss", "DDMMSSs"), ("HHMMmmmm", "DDMMmmm"), ("HHMMmmmm", "DDddddd"))
_AZEL = (("DDDMMSSs", "DDMMSSs"), ("DDDMMmmm", "DDMMmmm"), ("DDDddddd", "DDddddd"))
_ACCURACY_ARCSEC = (0.1, 0.6, 3.6)  # of the last digit of SSSs, MMmm and Dddd
# The nine angle formats are three families of three layouts. Family 1 is corrected az/el.
_RADEC_FAMILY = 0
_AZEL_AS_SEEN_FAMILY = 2
_RANGE_DROPPED = "The radar range of UK reports is left out, because its unit is not confirmed."


def _parse(line: str, found: Collector) -> Observation | bool:
    if not _LINE.match(line):
        return False
    family, layout = divmod(int(line[33]) - 1, 3)
    equinox = line[54]
    if family == _RADEC_FAMILY and equinox in "0 ":
        raise BadInputError(
            "Its equinox is stated apart from the line (epoch code 0), "
            "so its angles cannot be placed."
        )
    layouts = _RADEC if family == _RADEC_FAMILY else _AZEL
    fields = angles(line[34:42], line[42], line[43:50], layouts[layout], equinox)
    if family == _AZEL_AS_SEEN_FAMILY:
        fields["el_apparent_deg"] = fields.pop("el_deg")
    if line[55:63].strip(" 0"):
        found.say("dropped", _RANGE_DROPPED)
    return Observation(
        time=moment(full_year(int(line[11:13])), int(line[13:15]), int(line[15:17]), line[17:27]),
        object=designator(line[2:7], full_year(int(line[:2]))),
        station=line[7:11],
        sigma_time_s=digits(line[27:32], 4) or None,
        sigma_arcsec=round(digits(line[50:54]) * _ACCURACY_ARCSEC[layout], 9) or None,
        **fields,
    )


def recognises(source: Source) -> bool:
    return has_line(source, _LINE)


def read(source: Source) -> Observations:
    return read_lines(source, "UK report", _parse)
