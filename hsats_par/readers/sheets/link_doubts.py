"""Doubts about links, gaps and the prices of lateness. Each check yields its warnings."""

import math
import re
from collections.abc import Iterator
from itertools import islice

from hsats_par.model.clock import show_duration, show_time
from hsats_par.model.job import Job
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.readers.sheets.doubts import MOST_HOURS, Day
from hsats_par.readers.sheets.sheet import as_text
from hsats_par.readers.sheets.table import ROWS_NAMED

MOST_LATE = 6 * 60  # from here on, a `max_late` with a colon looks like a time of day


def _links_that_the_hours_rule_out(day: Day) -> Iterator[str]:
    problem = day.problem
    if day.among_several or not problem.all_links:
        return
    first, last = (
        min(each.shift_start for each in problem.staff),
        max(each.shift_end for each in problem.staff),
    )

    def starts(job: Job) -> tuple[float, float]:
        return max(job.opens, first), min(job.closes, last - job.duration)

    def doubts() -> Iterator[str]:
        for link in problem.all_links:
            one, other = problem.job_by_id[link.first], problem.job_by_id[link.second]
            (opens, closes), (then_opens, then_closes) = starts(one), starts(other)
            least = one.duration if link.by == "route" else link.least
            if opens > closes or then_opens > then_closes:
                continue  # that is not the link's doing
            if opens + least > then_closes + TIME_TOLERANCE:
                needed = f"no sooner than {show_time(opens + least, problem.clock)}"
            elif closes + link.most < then_opens - TIME_TOLERANCE:
                needed = f"no later than {show_time(closes + link.most, problem.clock)}"
            else:
                continue
            several = ". To plan several days, give --days" * bool(
                problem.clock and opens + other.min_gap > last
            )
            yield (
                f"{day.where(other.id, link.rule)}: because of {one.id!r}, {other.id!r} could start {needed}, "
                f"which its window or the shifts rule out; is that a slip?{several}"
            )

    yield from islice(doubts(), ROWS_NAMED)


def _lengths_in_hours(day: Day) -> Iterator[str]:
    table, problem = day.jobs, day.problem
    for column in ("min_gap", "max_gap", "max_late"):
        if column not in table.columns or table.units[column] or not (problem.clock or problem.geographic):
            continue
        texts = ((as_text(table.cell(row, column)), row) for row in table.rows)
        bare = [
            (float(text.replace(",", ".")), row)
            for text, row in texts
            if re.fullmatch(r"\d+([.,]\d+)?", text)
        ]
        # Five minutes late is a usual allowance.
        most = 4 if column == "max_late" else MOST_HOURS
        for value, row in [(value, row) for value, row in bare if 0 < value <= most][:1]:
            if value < 3 or max(value for value, _ in bare) <= most:
                yield (
                    f"{table.where(row, column)}: {value:g} is read as minutes, which is very short. For hours or "
                    f"days, write {value:g} h or {value:g} d"
                )


def _lateness_as_a_time_of_day(day: Day) -> Iterator[str]:
    problem = day.problem
    for job in problem.jobs if problem.clock else ():
        if MOST_LATE <= job.max_late < math.inf and job.max_late >= job.late_after:
            typed = as_text(day.jobs.cell(day.rows[job.id], "max_late"))
            if ":" in typed:
                length = show_duration(job.max_late, problem.clock)
                yield (
                    f"{day.where(job.id, 'max_late')}: {typed} is read as {length} after the latest start, and not "
                    "as a time of day"
                )
                return


def _late_costs_that_hold_nothing_back(day: Day) -> Iterator[str]:
    table, problem = day.jobs, day.problem
    if "late_cost" not in table.columns:
        return
    own = [job for job in problem.jobs if table.filled(day.rows[job.id], "late_cost")]
    free = [job for job in own if job.late_cost == 0 and job.late_after < job.closes == math.inf]
    if free and not problem.worst_late_cost:
        yield (
            f"{day.where(free[0].id, 'late_cost')}: a late cost of 0 lets {free[0].id!r} start at any later time, "
            "for nothing. If it must not be late, give it a max_late of 0"
        )
    if own and all(math.isinf(job.late_after) for job in own):
        yield (
            f"{day.where(own[0].id, 'late_cost')}: it has no effect, since no job with a late cost has a latest "
            "start. For as soon as possible, give a wait_cost"
        )


def _collections_of_nothing(day: Day) -> Iterator[str]:
    for job in day.problem.jobs:
        if job.picked_up_at is not None and job.pickup and not job.demand:
            yield (
                f"{day.where(job.id, 'picked_up_at')}: {job.id!r} has a pickup, which is taken from it to the route's "
                f"end, but no demand. What is brought to it from {job.picked_up_at!r} belongs under demand"
            )
            return


LINK_CHECKS = (
    _links_that_the_hours_rule_out,
    _lengths_in_hours,
    _lateness_as_a_time_of_day,
    _late_costs_that_hold_nothing_back,
    _collections_of_nothing,
)
