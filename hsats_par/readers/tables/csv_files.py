"""CSV files with commas, semicolons or tabs."""

import csv
import io
import re
from collections import Counter
from itertools import islice
from typing import Any

from hsats_par.model.errors import InputError
from hsats_par.readers.tables.columns import names_a_column
from hsats_par.readers.tables.sheet import Sheet

DELIMITERS = ",;\t|"
EXCEL_HINT = re.compile(r'"?sep=(.)"?[^\S\n]*\n', re.IGNORECASE)


def parse_csv(text: str, label: str) -> Sheet:
    hint = EXCEL_HINT.match(text)
    delimiter = hint[1] if hint else max(DELIMITERS, key=lambda candidate: _fit(text, candidate))
    # The hint's line stays, empty, so that rows keep their numbers.
    lines = io.StringIO("\n" + text[hint.end() :] if hint else text)
    padding = re.compile(rf'(?<=") +(?={re.escape(delimiter)}|$)')
    unpadded = (padding.sub("", line) if '" ' in line else line for line in lines)
    rows: list[Any] = []
    try:
        # Strict, because a quote that is never closed would swallow the rows below it.
        rows.extend(csv.reader(unpadded, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error as error:
        cause = f"a quotation mark is out of place ({error})"
        raise InputError(f"{label}, row {len(rows) + 1}: {cause}") from None
    return Sheet(label, rows, delimiter)


def _fit(text: str, delimiter: str) -> tuple[int, int]:
    """How well a delimiter explains the top of the file.

    `csv.Sniffer` is misled by title rows, decimal commas and lists of skills, so a header row counts most.
    """
    lines = (line[:100_000] for line in islice(io.StringIO(text[:2_000_000]), 60))
    rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []) for line in lines]
    named = max((sum(map(names_a_column, row[:50])) for row in rows), default=0)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return named if named > 1 else 0, max((count * width for width, count in widths.items()), default=0)
