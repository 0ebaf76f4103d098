"""What someone meant by their edits to a rota: ids typed loosely, and notes among the jobs."""

import logging
import re
from dataclasses import replace

from hsats_par.model.problem import Problem
from hsats_par.readers.plans.ids import Ids
from hsats_par.readers.plans.shifted_rows import with_rows_in_shifts
from hsats_par.readers.plans.written import AWAY_LABEL, LABELS, WrittenPlan, untimed_stops
from hsats_par.readers.sheets.rules.break_times import LABEL
from hsats_par.readers.vroom.solution import told_apart

log = logging.getLogger(__name__)


def as_meant(written: WrittenPlan, problem: Problem) -> WrittenPlan:
    """What is neither a known id nor a note stays, for the checker to object to."""
    jobs, staff = Ids(problem.job_by_id), Ids(problem.staff_by_id)

    def meant(typed: str, ids: Ids) -> str:
        if (known := ids.find(typed) or typed) != typed:
            log.info(f"{typed!r} is read as {known!r}")
        return known

    def is_real(entry: str) -> bool:
        """Absences come from the roster."""
        if jobs.find(entry):
            return True
        return entry != AWAY_LABEL if entry in LABELS else not _is_note(entry, written, jobs)

    def on_a_planned_day(owner: str) -> str:
        """Of the days that a date such as 03/04 may mean."""
        if not (problem.days and (parts := re.fullmatch(r"(.*) ([\d-]{10}) or ([\d-]{10})", owner))):
            return owner
        days = [day for day in parts.groups()[1:] if day in map(str, problem.days)]
        return f"{parts[1]} {days[0]}" if len(days) == 1 else owner

    owners = {
        owner: meant(on_a_planned_day(owner), staff)
        for owner in dict.fromkeys(stop.staff for stop in written.stops)
    }
    stops = [
        stop._replace(staff=owners[stop.staff], job=meant(stop.job, jobs))
        for stop in written.stops
        if is_real(stop.job)
    ]
    unserved = {
        meant(job, jobs) for job in sorted(written.unserved - ({*LABELS} - jobs.known.keys())) if is_real(job)
    }
    written = _with_namesakes_apart(replace(written, stops=stops, unserved=unserved), problem)
    return written if written.names_shifts else with_rows_in_shifts(written, problem)


def _with_namesakes_apart(written: WrittenPlan, problem: Problem) -> WrittenPlan:
    if not written.costs:
        return written
    costs = [written.costs[int(rows[0].part)] for rows in written.rows_of_routes]
    return replace(written, stops=untimed_stops(told_apart(written.routes, costs, problem)))


def _is_note(text: str, written: WrittenPlan, jobs: Ids) -> bool:
    where, is_visit = written.rows.get(text, ("", True))

    def is_like_an_id() -> bool:
        return bool(re.fullmatch(r"[^\s:]*\d[^\s:]*", text) or jobs.spellings.nearest(text))

    if not where or (not LABEL.match(text) and (is_visit or is_like_an_id())):
        return False
    log.warning(f"{where}: {text[:40]!r} is no job, and is read as a note")
    return True
