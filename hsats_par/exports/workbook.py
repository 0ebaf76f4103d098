"""The rota as a workbook: an overview, a timetable for each person, and the unserved jobs."""

import io
import re
from typing import Any

import xlsxwriter

from hsats_par.exports.rota import (
    TIME_COLUMNS,
    Row,
    change_rows,
    exact_times,
    headings,
    own_columns,
    reserved_in,
    settings,
    totals,
    unserved_rows,
)
from hsats_par.exports.shifts import has_several_shifts, weeks_worked
from hsats_par.exports.timetables import persons_days
from hsats_par.model.clock import DAY, Clock
from hsats_par.model.errors import InputError
from hsats_par.model.limits import LIMITS
from hsats_par.model.plan import Plan, source_of
from hsats_par.readers.plans.exact import COLUMN
from hsats_par.replan.changes import Change, is_replanned

OVERVIEW, CHANGES, HOURS, UNSERVED = "Overview", "Changes", "Hours", "Unserved"
MOST_TIMETABLES = LIMITS["staff types"]  # more people than this share a sheet for each staff type
MOST_LINKS, MOST_COLUMNS = 65_530, 16_384  # that Excel allows a sheet
EXCEL_DATE_CODES = {"%Y": "yyyy", "%y": "yy", "%m": "mm", "%d": "dd", "%b": "mmm", "%B": "mmmm"}


def workbook_of(plan: Plan) -> bytes:
    source = source_of(plan)
    problem = source.problem
    days = persons_days(problem, plan)
    book = Book(problem.clock)
    facts = {"instance": problem.name, "run": source.run, **settings(source)}
    people = [
        {
            **({"date": day.who["date"]} if problem.days else {}),
            "person": day.name,
            **({"shift": outing.staff.shift} if has_several_shifts(problem) else {}),
            "jobs": len(outing.stops),
            **{name: getattr(outing.route, name) for name in ("leave", "finish", "distance", "salary")},
            **own_columns(
                outing.staff.extra, reserved_in(problem) | {"person", "jobs", "distance", "salary", "date"}
            ),
        }
        for day in days
        for outing in day.outings
    ]
    codes = exact_times(plan)
    people = _ending_with(people, [codes[outing.number] for day in days for outing in day.outings])
    book.add_sheet(OVERVIEW, facts | totals(plan) | {"unserved": len(plan.unserved)}, people)
    if is_replanned(problem):
        book.add_sheet(CHANGES, {}, change_rows(problem, plan) or [dict.fromkeys(Change._fields)])
    if weeks := weeks_worked(problem, plan):
        book.add_sheet(HOURS, {}, [each._asdict() for each in weeks])
    shared = "date" if problem.days else "staff" if len(days) > MOST_TIMETABLES else None
    sheets: dict[str, list[Row]] = {}
    for day in days:
        if shared:
            sheets.setdefault(day.who[shared], []).extend(day.labelled_timetable)
            continue
        # `check` reads who a sheet is for from this `staff` cell, so rows can be moved between sheets as they are.
        top = {**day.who, "leave": day.leave, "finish": day.finish}
        book.add_sheet(day.name, top, day.timetable, avoid=UNSERVED)
    for name, stops in sheets.items():
        book.add_sheet(name, {}, stops, avoid=UNSERVED)
    book.add_sheet(
        UNSERVED, {}, unserved_rows(problem, plan) or [dict.fromkeys(("job", "required", "reason", "detail"))]
    )
    return book.content()


def _ending_with(rows: list[Row], cells: list[Row]) -> list[Row]:
    blank = dict.fromkeys(headings(rows))
    return [blank | row | last for row, last in zip(rows, cells, strict=True)]


class Book:
    """Writes each cell by its type, so that text is never taken for a formula, a link or a number."""

    def __init__(self, clock: Clock | None) -> None:
        self._buffer, self._clock = io.BytesIO(), clock
        self._book = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        time_format = "h:mm AM/PM" if clock and clock.twelve_hour else "hh:mm"
        if clock and clock.origin:
            time_format = (
                f"{re.sub('%.', lambda code: EXCEL_DATE_CODES[code[0]], clock.date_format)} {time_format}"
            )
        styles: dict[str, dict[str, Any]] = {
            "heading": {"bold": True, "bottom": 1, "bg_color": "#E8EEF4"},
            "label": {"bold": True},
            "text": {"num_format": "@"},
            "exact": {},
            "real": {"num_format": "0.00"},
            "time": {"num_format": time_format},
        }
        self._styles = {
            name: self._book.add_format({"align": "left", **style}) for name, style in styles.items()
        }

    def add_sheet(self, name: str, facts: Row, rows: list[Row], avoid: str = "") -> None:
        """Labelled facts, then a table."""
        sheet = self._book.add_worksheet(self._free_name(name, avoid))
        facts = {label: value for label, value in facts.items() if value is not None}
        for line, (label, value) in enumerate(facts.items()):
            sheet.write_string(line, 0, label, self._styles["label"])
            self._write(sheet, line, 1, label, value)
        top = len(facts) + bool(facts)
        if len(columns := headings(rows)) > MOST_COLUMNS:
            raise InputError(
                f"a workbook holds {MOST_COLUMNS:,} columns, and {name} has more; use .csv or .json"
            )
        for column, heading in enumerate(columns):
            sheet.write_string(top, column, heading, self._styles["heading"])
            for line, row in enumerate(rows, start=top + 1):
                self._write(sheet, line, column, heading, row.get(heading))
            texts = [
                heading,
                *(
                    row[heading]
                    for row in rows
                    if isinstance(row.get(heading), str) and heading != "navigate"
                ),
            ]
            texts += list(facts) if column == 0 else []
            narrowest = 20 if self._clock and self._clock.origin and heading in TIME_COLUMNS else 9
            width = min(max(narrowest, *map(len, texts)) + 2, 80)
            sheet.set_column(column, column, width, None, {"hidden": heading == COLUMN})
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(top)

    def content(self) -> bytes:
        self._book.close()
        return self._buffer.getvalue()

    def _write(self, sheet: Any, line: int, column: int, heading: str, value: Any) -> None:
        if isinstance(value, bool):
            value = "yes" if value else "no"
        if value is None or value == "":
            return
        # The planner's own column of that name has been renamed. Beyond the last link, the address is text.
        if heading == "navigate" and line <= MOST_LINKS:
            sheet.write_url(line, column, value, string="Navigate")
        elif isinstance(value, str):
            sheet.write_string(line, column, value[:32_767], self._styles["text"])
        elif self._clock and heading in TIME_COLUMNS:
            minutes = round(value)
            if self._clock.origin:
                sheet.write_datetime(line, column, self._clock.moment(minutes), self._styles["time"])
            elif 0 <= minutes < DAY:
                sheet.write_number(line, column, minutes / DAY, self._styles["time"])
            else:  # a time cell would hide that this is another day
                sheet.write_string(line, column, self._clock.show(minutes), self._styles["text"])
        else:
            sheet.write_number(
                line, column, value, self._styles["exact" if value == round(value, 5) else "real"]
            )

    def _free_name(self, wanted: str, avoid: str) -> str:
        """Excel allows 31 UTF-16 units, bars some, ignores case, and keeps History for itself."""
        allowed = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "_", wanted)
        # An emoji counts as two, and half of one is dropped. Six are kept for a suffix such as " ~1100".
        stem = allowed.encode("utf-16-le")[: 2 * 25].decode("utf-16-le", "ignore").strip("' ") or "Person"
        taken = {*map(str.lower, (*self._book.sheetnames, avoid, "History"))}
        name, copy = stem, 1
        while name.lower() in taken:
            copy += 1
            name = f"{stem} ~{copy}"
        return name
