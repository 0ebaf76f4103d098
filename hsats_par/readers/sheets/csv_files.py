"""CSV files with commas, semicolons or tabs."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from hsats_par.model.errors import InputError
from hsats_par.readers.sheets.columns import names_a_column
from hsats_par.readers.sheets.sheet import MAX_HEADING, Sheet, gather_rows

DELIMITERS = ",;\t|"
EXCEL_HINT = re.compile(r'"?sep=(.)"?[^\S\n]*\n', re.IGNORECASE)
CODE_FENCE = re.compile(r"```\w*\s*")  # around a table copied from a chat or a README
NUMBERS = re.compile(r"[\d.,;\s-]*")
MAX_LINE_LENGTH = 2_000_000  # a row of the largest square travel table needs a tenth of this


def parse_csv(text: str, label: str, kind: str) -> Sheet:
    """`kind` is the table that the file holds, whose limits apply as it is read."""
    hint = EXCEL_HINT.match(text)
    delimiter = hint[1] if hint else max(DELIMITERS, key=lambda candidate: _fit(text, candidate))
    return Sheet(label, gather_rows(_rows(text, label, delimiter, bool(hint)), kind, label), delimiter)


def _rows(text: str, label: str, delimiter: str, hinted: bool) -> Iterator[list[Any]]:
    lines, count = _lines(text, label), 0
    if hinted:  # the hint's line stays, empty, so that rows keep their numbers
        next(lines)
        count += 1
        yield []
    padding = re.compile(rf'(?<=") +(?={re.escape(delimiter)}|$)')
    unpadded = (padding.sub("", line) if '" ' in line else line for line in lines)
    try:
        # Strict, because a quote that is never closed would swallow the rows below it.
        for row in csv.reader(unpadded, delimiter=delimiter, skipinitialspace=True, strict=True):
            count += 1
            yield [] if len(row) == 1 and CODE_FENCE.fullmatch(row[0]) else row
    except csv.Error as error:
        cause = f"a quotation mark is out of place ({error})"
        raise InputError(f"{label}, row {count + 1}: {cause}") from None


def _lines(text: str, label: str) -> Iterator[str]:
    """One at a time: `io.StringIO` would copy the whole text, at four bytes a character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        if end - start > MAX_LINE_LENGTH:
            number = text.count("\n", 0, start) + 1
            raise InputError(
                f"{label}, line {number}: longer than the limit of {MAX_LINE_LENGTH:,} characters"
            )
        yield text[start:end]
        start = end


def _fit(text: str, delimiter: str) -> tuple[int, int]:
    """How well a delimiter explains the top of the file.

    `csv.Sniffer` is misled by title rows, decimal commas and lists of skills, so a header row counts most.
    """
    lines = (line[:100_000] for line in islice(io.StringIO(text[:2_000_000]), 60))
    rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []) for line in lines]
    named = max((sum(map(_is_heading, row[:50])) for row in rows), default=0)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return named if named > 1 else 0, max((count * width for width, count in widths.items()), default=0)


def _is_heading(cell: str) -> bool:
    """A travel table has thousands of numbers here, which are quicker to rule out than to look up."""
    return len(cell) <= MAX_HEADING and not NUMBERS.fullmatch(cell) and names_a_column(cell)
