"""Shifts in one cell: `08:00-17:00`, `8-12 15-19`, or a code that the sheet's legend explains."""

import re
from collections.abc import Mapping
from dataclasses import replace

from hsats_par.model.clock import DAY
from hsats_par.model.limits import LIMITS
from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.numbers import Numbers, reads_as
from hsats_par.readers.sheets.rules.spans import parse_stretches
from hsats_par.readers.sheets.sheet import Cell, CellError, Sheet, as_text, tidy
from hsats_par.readers.sheets.statuses import is_off
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.times import Time
from hsats_par.readers.sheets.vocabulary.rosters import VAGUE_SHIFT_HEADERS
from hsats_par.readers.sheets.vocabulary.words import NOTHING, OFF

SHIFT = ("shift_start", "shift_end")
NO_HOURS = NOTHING | {"x", "/"}
LONGEST_CELL = 120
# Any mark may stand between two shifts, or only a space; but `+1` is the next day, and a date has its time.
NEXT_SHIFT = re.compile(
    r"(?<=[\dhm])(?<![-./]\d\d)(?<![-./]\d{4}) +(?=\d)|(?<=[\dhm]) *[+/] *(?=\d[\d:.h ]*[-\u2013a-z])"
)
CODE = re.compile(r"([^\W\d][\w/]{0,11}) *[=:] *(.+)")
LEGEND_TITLE = re.compile(r"^(key|legende?|l[eé]gende|leyenda|legenda|codes) *(:|$) *", re.IGNORECASE)

Legend = Mapping[str, str]
Hours = tuple[Time, Time]


def parse_shifts(cell: Cell, times: str | None, on_a_clock: bool = False) -> list[Hours]:
    """Bare numbers are hours of the day, unless they are too large for that and nothing says `0800` or `on_a_clock`."""
    text = as_text(cell)
    if not isinstance(cell, str):
        cause = (
            "is a date, which a spreadsheet may have made of 8-16"
            if re.match(r"\d{4}-", text)
            else "is not a shift"
        )
        raise CellError(f"{text!r} {cause}; write it as 08:00-16:00")
    if not times and re.search(r"(?<![\d.:])\d\d?[.,]\d(?![\d:h.])", text) and ":" not in text:
        raise CellError(f"{text[:40]!r} is ambiguous; write it as 08:30-16:30, or give --times hours")
    is_plain = re.fullmatch(r"[^:]*(?<![\d.])[1-9]\d\d+[^:]*", text) and not re.search(r"\b0\d{3}", text)
    numbers = Numbers((), None, ".", times or (None if is_plain and not on_a_clock else "hhmm"))
    for spelling in (text, NEXT_SHIFT.sub(";", text), re.sub(r"(?<=\d) +(?=\d)|,", ";", text)):
        try:
            stretches = parse_stretches(spelling, numbers) if len(text) <= LONGEST_CELL else []
        except CellError:
            continue
        hours = [
            (start, end) for start, end in stretches if start and end and start != end and not start.zone
        ]
        if hours and len(hours) == len(stretches):
            if len(hours) > LIMITS["shifts a day"]:
                raise CellError(f"more shifts a day than the limit of {LIMITS['shifts a day']}")
            return _into_the_night(hours)
    if re.fullmatch(r"[^\W\d][\w/]{0,11}", text):
        raise CellError(
            f"{text!r} is not a known code. Write its hours, or OFF; or explain it in a row of its own below the "
            f"table, as in {text} = 08:00-16:00 or {text} = off"
        )
    raise CellError(f"{text[:40]!r} is not a shift; write 08:00-16:00, or 08:00-12:00; 15:00-19:00, or OFF")


def _into_the_night(hours: list[Hours]) -> list[Hours]:
    """In `22:00-02:00; 03:00-06:00`, the second part is on the next day."""
    (start, end), *others = hours
    if start.plain or start.dates or not others or not end.value <= others[0][0].value < start.value:
        return hours
    return [
        hours[0],
        *((replace(a, value=a.value + DAY), replace(b, value=b.value + DAY)) for a, b in others),
    ]


def holds_shifts(cell: Cell, times: str | None = None) -> bool:
    return reads_as(lambda each, _: parse_shifts(each, times), [cell])


def says_off(cell: Cell) -> bool:
    """In place of a shift. Hours with a remark are neither, and are refused."""
    return is_off(cell, OFF) and not as_text(cell)[:1].isdigit()


def explained(cell: Cell, legend: Legend) -> Cell:
    return legend.get(cell.casefold(), cell) if isinstance(cell, str) else cell


def claim_shifts(table: Table, legend: Legend, is_a_roster: bool) -> None:
    """Beside a start and an end, only the column's own name counts. A roster's codes are refused, if need be."""
    for position in table.helpers("shift"):
        name, cells = (
            plain(table.names[position]),
            {explained(each, legend) for each in table.cells_at(position)},
        )
        if (is_vague := name in VAGUE_SHIFT_HEADERS.split()) and not table.times:
            cells = {cell for cell in cells if not re.fullmatch(r"[\d.,]+\W+[\d.,]+", as_text(cell))}
        is_meant = any(holds_shifts(cell, table.times) for cell in cells)
        if has_no_other := table.columns.keys().isdisjoint(SHIFT):
            is_meant |= bool(cells) and is_a_roster and not is_vague
        if position in table.said or (is_meant and (has_no_other or name == "shifts")):
            table.columns["shifts"] = position
            table.views["shifts"] = lambda row, at=position: explained(row.at(at), legend)  # type: ignore[misc]
            return


def without_legend(sheet: Sheet) -> tuple[Sheet, Legend]:
    """Its rows hold nothing but such as `E = 07:00-15:00` and `U = off`. They stay, empty, to keep the numbers."""
    legend, rows = dict[str, str](), list(sheet.rows)
    for index, cells in enumerate(rows):
        line = LEGEND_TITLE.sub("", "; ".join(filter(None, (as_text(tidy(cell)) for cell in cells[:60]))))
        codes = [
            CODE.fullmatch(each) for each in re.split(r"[;,|] *(?=[^\W\d][\w/]* *[=:])", line.lstrip("; "))
        ]
        found = {code[1].casefold(): code[2] for code in codes if code}
        if all(codes) and all(
            holds_shifts(each) or (says_off(each) and ";" not in each) for each in found.values()
        ):
            legend |= {
                code: f"{legend[code]} or {text}?" if legend.get(code, text) != text else text
                for code, text in found.items()
            }
            rows[index] = []
    return replace(sheet, rows=rows) if legend else sheet, legend
