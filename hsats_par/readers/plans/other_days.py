"""Tells a plan of this day from one of another."""

import logging
import math
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from hsats_par.model.clock import DAY
from hsats_par.model.earlier import Earlier
from hsats_par.model.errors import InputError
from hsats_par.model.problem import Problem
from hsats_par.model.route import Visit
from hsats_par.readers.moments import first_day, working_hours
from hsats_par.readers.options import ReadOptions

log = logging.getLogger(__name__)

FEW = 5  # so few jobs may all have changed in one day
SHAPING = (
    "break",
    "days",
    "balance",
    "preference_cost",
    "priority",
    "roads",
    "profile",
    "traffic",
    "late_cost",
    "worst_late_cost",
    "continuity_cost",
    "rush_hour",
    "buffer",
    "timezone",
)


class AnotherDayError(InputError):
    """Such a plan still tells whom each customer has seen."""


def compare_settings(
    label: str, read_with: Sequence[str], pricing: dict[str, float], problem: Problem
) -> None:
    old, new = (
        dict(each.partition("=")[::2] for each in settings) for settings in (read_with, problem.read_with)
    )
    then, today = _days_in(old), {*problem.days} or {*filter(None, [first_day(problem)])}
    is_apart = bool(then and today) and then.isdisjoint(today)
    if ("days" in old) != bool(problem.days):
        advice = f"give --days {old['days']} again" if "days" in old else "it cannot be used with --days"
        fault = AnotherDayError if is_apart else InputError
        raise fault(f"{label} is a plan of {'several days' if 'days' in old else 'one day'}; {advice}")
    if is_apart:
        dates = old.get("days") or old["date"], new.get("days") or first_day(problem)
        raise AnotherDayError(f"{label} is a plan of another day: of {dates[0]}, not of {dates[1]}")
    lost = {name: old[name] for name in SHAPING if name in old and name not in new}
    lost |= {name: f"{value:g}" for name, value in pricing.items() if value != getattr(problem, name)}
    if lost:
        flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in lost.items())
        log.warning(f"{label} was made with {flags}. If that still holds, give it again")


def _days_in(settings: dict[str, str]) -> set[date]:
    with suppress(InputError):
        return {*ReadOptions(days=settings.get("days") or settings.get("date")).planned_days}
    return set()


def refuse_another_day(label: str, earlier: Earlier, before: Problem | None, problem: Problem) -> None:
    visits = {
        visit.job: visit for route in earlier.routes for visit in route.visits
    }.values()  # a crew's once
    known = [visit for visit in visits if visit.job in problem.job_by_id]
    unknown = [visit.job for visit in visits if visit.job not in problem.job_by_id]
    staff = [route.staff for route in earlier.routes]
    # What was past may have taken any time.
    telling = [visit for visit in known if visit.job not in earlier.settled]
    if unknown and (not known or len(unknown) > max(len(known), FEW)):
        cause = (
            f"{len(unknown)} of its {len(visits)} ids are unknown in {problem.name}, such as {unknown[0]!r}"
        )
    elif (
        staff and not any(name in problem.staff_by_id for name in staff) and (len(staff) > 1 or problem.days)
    ):
        cause = f"none of its people, such as {staff[0]!r}, is staff of {problem.name}"
    elif sum(_is_another_job(visit, before, problem) for visit in telling) > max(0.6 * len(telling), FEW):
        cause = f"most of its ids stand for other jobs in {problem.name}"
    else:
        return
    raise AnotherDayError(f"{label} is a plan of another day: {cause}")


def refuse_another_date(label: str, starts: dict[str, float], problem: Problem) -> None:
    opens, closes = working_hours(problem)
    limits = (time for job in problem.jobs for time in (job.late_after, job.closes) if time < math.inf)
    closes = min(closes, max(opens + DAY, *limits, 0))
    if (
        problem.clock
        and starts
        and not any(opens - DAY / 4 < start < closes + DAY / 4 for start in starts.values())
    ):
        job, start = next(iter(starts.items()))
        raise AnotherDayError(
            f"{label} is a plan of another day: it has {job!r} at {problem.clock.show(start)}"
        )


def _is_another_job(visit: Visit, before: Problem | None, problem: Problem) -> bool:
    job = problem.job_by_id[visit.job]
    if before and job.location and (was := before.job_by_id[job.id].location):
        return math.dist(was, job.location) > 1e-4
    paces = {staff.pace for staff in problem.staff} if problem.has_paces else {1.0}
    is_as_long = any(abs(visit.end - visit.start - job.duration * pace) <= 1.01 for pace in paces)
    is_as_long |= bool(problem.fleet)  # each vehicle takes its own time
    return not (is_as_long and job.opens - 1 <= visit.start <= job.closes + 1)
