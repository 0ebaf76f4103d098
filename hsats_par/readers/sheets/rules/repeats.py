"""How often a job comes round, and the least number of days between its visits."""

import logging
import re
from contextlib import suppress
from typing import Any

from hsats_par.model.errors import InputError
from hsats_par.model.problem import DEPOT
from hsats_par.model.repeat import DAILY, refuse_unfitting_repeat, repeat_of, times_a_week, weekdays_of
from hsats_par.model.weekdays import WEEKDAYS
from hsats_par.readers.sheets.calendar import working_days
from hsats_par.readers.sheets.columns import plain, words_of
from hsats_par.readers.sheets.entries import Entry
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.roster.days import Planned
from hsats_par.readers.sheets.rules.claims import headings_like
from hsats_par.readers.sheets.rules.link_columns import read_cell, take
from hsats_par.readers.sheets.sheet import Cell, CellError, Row, as_text
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.times import dates_in
from hsats_par.readers.sheets.travel import place_id
from hsats_par.readers.sheets.vocabulary.rosters import (
    COUNTS,
    EVERY,
    ONCE,
    ROSTER_HEADERS,
    TIMES_A_WEEK,
    WEEKLY,
)
from hsats_par.readers.sheets.vocabulary.units import MINUTES_IN_DAYS
from hsats_par.readers.sheets.vocabulary.words import NO, WEEK_PARTS

log = logging.getLogger(__name__)

FORMS = "daily, weekdays such as Mon; Thu, or such as 2 a week"
_COUNTS = {word: count for count, words in enumerate(COUNTS, start=1) for word in words.split()}


class Repeats:
    """For one day, making it leaves out the jobs whose weekdays exclude that day."""

    def __init__(self, table: Table, planned: Planned) -> None:
        self._table, self._planned, self._counts = table, planned, False
        for key in ("repeat", "visits_a_week"):
            for heading in headings_like(table, ROSTER_HEADERS[key]):
                self._counts = self._counts if "repeat" in table.columns else key != "repeat"
                take(table, "repeat", heading._replace(unit=""), lambda cell, _: self._parse(cell), FORMS)
        for heading in headings_like(table, ROSTER_HEADERS["min_days_between"], units="d|days"):
            lack = None if "repeat" in table.columns else "a column repeat"
            take(table, "min_days_between", heading._replace(unit=""), _days, "numbers of days", lack)
        columns = {table.columns[each] for each in ("repeat", "min_days_between") if each in table.columns}
        rows = [row for row in table.rows if columns and place_id(table.cell(row, "id")) != DEPOT]
        self._fields = {row.number: fields for row in rows if (fields := self._read(row))}
        table.depends_on_the_day |= bool(self._fields)
        if not planned.several:
            table.carried |= columns
            self._keep_to_one_day([row for row in rows if row.number in self._fields])

    def fields(self, row: Row, numbers: Numbers) -> dict[str, Any]:
        return self._fields.get(row.number, {}) if self._planned.several else {}

    def settle(self, jobs: list[Entry]) -> None:
        """A row with one date is one visit: an export often has a row for each, and its frequency beside it."""
        dated = [job for job in jobs if job.fields.get("repeat") and job.fields["due_date"]]
        dated = [job for job in dated if job.fields["release_date"] == job.fields["due_date"]]
        for job in dated:
            job.fields.update(repeat=None, min_days_between=1)
        if dated:
            log.warning(
                f"{self._table.where(dated[0].row, 'repeat')}: {dated[0].id!r} has a date, so it is one visit on that "
                f"day; rows like it: {len(dated):,}. To repeat from that day on, put the date under release_date"
            )

    def _parse(self, cell: Cell) -> str | None:
        if self._counts and as_text(cell).isdecimal():
            return f"{int(as_text(cell)[:9])} a week" if as_text(cell).strip("0") else None
        return parse_repeat(cell)

    def _read(self, row: Row) -> dict[str, Any]:
        table, errors = self._table, len(self._table.faults.messages)
        if not (
            self._planned.several
            or "repeat" not in table.columns
            or table.names[table.columns["repeat"]] == "repeat"
        ):
            try:  # one day was always planned from an export with `Frequency: monthly`
                self._parse(table.cell(row, "repeat"))
            except CellError:
                return {"repeat": None}
        repeat = read_cell(table, row, "repeat", self._parse, None)
        apart = read_cell(
            table, row, "min_days_between", lambda cell: _days(cell, Numbers((), None, None)), 1
        )
        if len(table.faults.messages) > errors or (repeat is None and apart <= 1):
            return {}
        try:
            refuse_unfitting_repeat(
                repeat, apart, table.where(row, "repeat" if apart == 1 else "min_days_between")
            )
        except InputError as error:
            table.faults.messages[str(error)] = None
        table.examples.setdefault(table.columns.get("repeat", -1), (row, repeat or ""))
        return {"repeat": repeat, "min_days_between": max(apart, 1)}

    def _keep_to_one_day(self, rows: list[Row]) -> None:
        table, planned = self._table, self._planned
        dates = [position for position, use in table.consulted.items() if use == "date"] + table.helpers(
            "date"
        )
        dates += [table.columns[column] for column in ("earliest", "latest") if column in table.columns]
        rows = [row for row in rows if not any(dates_in(row.at(position)) for position in dates)]
        repeats = {row.number: self._fields[row.number]["repeat"] for row in rows}
        others = [
            row for row in rows if (repeat := repeats[row.number]) and not planned.meets(weekdays_of(repeat))
        ]
        if others:
            table.leave_out(
                others,
                f"its {table.heading('repeat')} does not fall on {planned.days[0]:%A} {planned.days[0]}",
            )
        unsure = [each for each in repeats.values() if not (planned.days and each and not times_a_week(each))]
        if unsure:
            log.warning(
                f"{table.where(table.header, 'repeat')}: one day is planned, so a job that repeats is planned once, "
                f"whether or not it is due; such jobs: {len(unsure):,}. To plan each visit, give --days"
            )


def parse_repeat(cell: Cell) -> str | None:
    """In the model's spelling. None for a job that does not repeat."""
    text = as_text(cell)[:200]
    word = plain(text.replace("\u00d7", "x"))
    if text.casefold() in NO or re.fullmatch(ONCE, word):
        return None
    if word in WEEK_PARTS[range(7)]:
        return DAILY
    if re.fullmatch(WEEKLY, word):
        return "1 a week"
    if count := _times_a_week(text, word):
        return f"{count} a week"
    with suppress(CellError):
        days = (
            working_days(re.sub(rf"(?i)\b({EVERY})\b[ :]*", "", text), None)
            if re.fullmatch(r"\D+", text)
            else ()
        )
        if days:
            return DAILY if len(days) == len(WEEKDAYS) else repeat_of(days, "repeat")
    raise CellError(
        f"{text[:40]!r} is not a repeat; write {FORMS}, or for any other a row for each visit, with its date"
    )


def _times_a_week(text: str, word: str) -> int | None:
    """Without its marks, `1-2 a week` would be 12. `2-weekly` and `two week` say how far apart they are."""
    if not (parts := re.fullmatch(TIMES_A_WEEK, word)) or len(re.findall(r"\d+", text)) > 1:
        return None
    if not (parts["times"] or parts["per"] or "/" in text or parts["count"].endswith("ce")):
        return None
    return int(parts["count"][:9]) if parts["count"].isdecimal() else _COUNTS.get(parts["count"])


def _days(cell: Cell, numbers: Numbers) -> int:
    number, _, unit = words_of(as_text(cell)).partition(" ")
    days = numbers.amount(number if MINUTES_IN_DAYS.get(unit) == MINUTES_IN_DAYS["d"] else cell)
    if not days.is_integer():
        raise CellError(f"{as_text(cell)!r} is not a whole number of days")
    return int(days)
