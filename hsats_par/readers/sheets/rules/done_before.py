"""Gaps after a job that is done, and whose row is left out. They become the times of the job that waits."""

import logging
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from hsats_par.model.clock import DAY
from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.readers.moments import first_day, minutes_of, working_hours
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.sheets.sheet import CellError, Row, as_text
from hsats_par.readers.sheets.table import ROWS_NAMED, Table
from hsats_par.readers.sheets.times import dates_in, in_order
from hsats_par.readers.sheets.travel import place_id
from hsats_par.replan.held import windows_within, within

log = logging.getLogger(__name__)


class DoneBefore(NamedTuple):
    row: Row
    done: Row
    min_gap: float
    max_gap: float


def with_gaps_kept(
    problem: Problem, gaps: Sequence[DoneBefore], table: Table, options: ReadOptions
) -> Problem:
    """Of a problem that is not yet spread over its days."""
    if not gaps:
        return problem
    ends, jobs, doubts = _Ends(problem, table, options), dict(problem.job_by_id), []
    for gap in gaps:
        name, done = (place_id(table.cell(row, "id")) for row in (gap.row, gap.done))
        soonest, latest = ends.of(gap.done)
        first, last = soonest + gap.min_gap, latest + gap.max_gap
        jobs[name] = _held(jobs[name], first, last, working_hours(problem), options.planned_days) or replace(
            jobs[name],
            ruled_out=f"it must come after job {done!r}, which is done, and the gap leaves it no start",
        )
        has_passed = gap.max_gap == math.inf and latest + gap.min_gap <= working_hours(problem)[0]
        if soonest < latest and not (has_passed or jobs[name].ruled_out):
            doubts.append(
                f"{table.where(gap.row, 'after')}: {done!r} (row {gap.done.number}) is taken as done, but the gap "
                f"after it is {'not checked' if math.isinf(latest) else 'checked only by its date'}. "
                f"To have it kept, give {ends.lacking(gap.done)}"
            )
    for doubt in doubts[:ROWS_NAMED]:
        log.warning(doubt)
    if more := len(doubts[ROWS_NAMED:]):
        log.warning(f"{table.sheet.label}: and so for {more:,} more gaps")
    return replace(problem, jobs=tuple(jobs.values()))


def _held(job: Job, first: float, last: float, hours: tuple[float, float], days: list[date]) -> Job | None:
    """A window holds on each of several days, so it gets those that suit wholly, or else one that suits in part."""
    if not (own := windows_within(job.start_windows, *hours)):
        return job  # that is not the gap's doing
    midnights: dict[date | None, float] = {} if days else {None: 0}
    midnights |= {day: DAY * (day - days[0]).days for day in days if job.may_be_on(day)}
    left = {day: windows_within(own, first - at, last - at) for day, at in midnights.items()}
    if wholly := [day for day in left if left[day] == own]:
        return job if wholly == list(left) else replace(job, release_date=wholly[0], due_date=wholly[-1])
    for day in (day for day in left if left[day]):
        job = within(job, first - midnights[day], last - midnights[day])
        return replace(job, release_date=day, due_date=day) if day else job
    return None if left else job


class _Ends:
    def __init__(self, problem: Problem, table: Table, options: ReadOptions) -> None:
        self._problem, self._options = problem, options
        self._first_day = next(iter(options.planned_days), first_day(problem))
        uses = {use: position for position, use in table.consulted.items()} | table.columns
        self._date, self._end = uses.get("date"), uses.get("actual_end")
        rows = [*table.rows, *table.set_aside]
        cells = [
            (row.number, at, row.at(at)) for at in (self._date, self._end) if at is not None for row in rows
        ]
        readings = in_order([dates_in(cell) for *_, cell in cells], options.date_order)
        self._days: dict[tuple[int, int | None], set[date]] = {
            cell[:2]: days for cell, days in zip(cells, readings, strict=True) if days
        }

    def of(self, row: Row) -> tuple[float, float]:
        """The soonest and the latest that it can have ended, from the first day's midnight."""
        days = self._days.get((row.number, self._end)) or self._days.get((row.number, self._date), set())
        if not days and len(self._options.planned_days) <= 1:
            end = self._actual_end(row, self._first_day)
            return (-math.inf, math.inf) if end is None else (end, end)
        if len(days) != 1 or not self._first_day:
            return -math.inf, math.inf
        midnight, end = DAY * (min(days) - self._first_day).days, self._actual_end(row, min(days))
        return (midnight, midnight + DAY) if end is None else (midnight + end, midnight + end)

    def lacking(self, row: Row) -> str:
        if not self._first_day and (row.number, self._end) in self._days:
            return "the day that is planned, with --date"
        return "that job an actual_end" + ", with its date" * (len(self._options.planned_days) > 1)

    def _actual_end(self, row: Row, day: date | None) -> float | None:
        if self._end is None or not as_text(cell := row.at(self._end)):
            return None
        with suppress(CellError):  # the warning asks for it
            return minutes_of(cell, self._problem, day)
        return None
