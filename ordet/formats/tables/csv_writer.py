"""Tables for spreadsheets and for OrDet's own reader."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ordet.formats.json_result import observation_fields
from ordet.measurements.observations import Observations


def inert(value: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would otherwise run as a formula."""
    if not isinstance(value, str):
        return value
    text = " ".join(value.split())
    return f"'{text}" if re.match(r"[=@]|[+-](?![\d.,:°′″ ±e+-]*$)", text) else text


def csv_text(rows: Iterable[Sequence[Any]], separator: str = ",") -> str:
    out = io.StringIO()
    writer = csv.writer(out, delimiter=separator, lineterminator="\n")
    writer.writerows([inert(cell) for cell in row] for row in rows)
    return out.getvalue()


def records_table(records: Sequence[Mapping[str, Any]]) -> list[list[Any]]:
    """Return a header of every name in the records, and a row for each. A lacking cell is empty."""
    names = list(dict.fromkeys(name for record in records for name in record))
    return [names, *([record.get(name, "") for name in names] for record in records)]


def records_csv(records: list[dict[str, Any]]) -> str:
    return csv_text(records_table(records))


def observations_csv(observations: Observations) -> str:
    return records_csv([observation_fields(row) for row in observations.rows])
