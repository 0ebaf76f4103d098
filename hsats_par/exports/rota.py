"""A plan as rows for people: who is where when, with the planner's own columns."""

import math
import re
import shlex
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from hsats_par.evaluate.continuity import continuity_price
from hsats_par.evaluate.reasons import explain_unserved
from hsats_par.exports.customers import continuity_of, customer_columns
from hsats_par.exports.decisions import decision_columns
from hsats_par.exports.lateness import in_whole_minutes, late_visits
from hsats_par.exports.shifts import day_name, has_several_shifts
from hsats_par.exports.ties import Presence, Ties
from hsats_par.model.clock import Clock, show_time
from hsats_par.model.job import NORMAL_PRIORITY, Job
from hsats_par.model.plan import Plan, Source, source_of
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.model.values import TIME_TOLERANCE, load_column
from hsats_par.readers.moments import clock_of_moments
from hsats_par.readers.plans import exact
from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.vocabulary.headers import ADDRESS
from hsats_par.replan.changes import Change, changes
from hsats_par.replan.days import person_and_date
from hsats_par.replan.given import given_job

TIME_COLUMNS = (
    "arrival",
    "start",
    "end",
    "earliest",
    "latest",
    "leave",
    "finish",
    "shift_start",
    "shift_end",
    "break_earliest",
    "break_latest",
    "from_start",
    "to_start",
    "fixed_start",
)
# An extra column with one of these names would be mistaken for ours when a plan is read back.
RESERVED = {
    "route",
    "staff",
    "position",
    "job",
    "duration",
    "skills",
    "required",
    "reason",
    "detail",
    "draw",
    "speed",
    "costperdistance",
    "readwith",
    "plannedat",
    "navigate",
    "fixedstart",
    "exacttimes",
    *TIME_COLUMNS,
}

# Opens the navigation of Android phones and iPhones alike. It holds nothing but numbers.
NAVIGATION = "https://www.google.com/maps/dir/?api=1&destination="

Row = dict[str, Any]


def exact_times(plan: Plan) -> list[Row]:
    """For each route, the cell by which a rota that comes back means what the plan did."""
    return [{exact.COLUMN: exact.code_of(each)} for each in exact.exact_routes(plan)]


def change_rows(problem: Problem, plan: Plan) -> list[Row]:
    """With the planner's own columns, such as the number to phone."""
    rows, dates = [], ("from_date", "to_date") * bool(problem.days)
    for change in changes(problem, plan.routes):
        (before, after), days = zip(*(person_and_date(problem, each) for each in change[2:4]), strict=True)
        job = problem.job_by_id.get(change.job)
        row = change._replace(from_staff=before, to_staff=after)._asdict() | dict(
            zip(dates, days, strict=False)
        )
        rows.append(row | own_columns(job.extra if job else {}, RESERVED | {*map(plain, row)}))
    return rows


def change_in_words(problem: Problem, change: Change) -> tuple[str, str, str, str]:
    """The job, what happens to it, and who was and is to start it when."""
    sides = (change.from_staff, change.from_start), (change.to_staff, change.to_start)
    was, now = (
        "" if start is None else f"{day_name(problem, staff or '')}, {show_time(start, problem.clock)}"
        for staff, start in sides
    )
    return change.job, change.change.replace("_", " "), was, now


def unserved_rows(problem: Problem, plan: Plan, only: Sequence[str] | None = None) -> list[Row]:
    jobs = [problem.job_by_id[job] for job in (plan.unserved if only is None else only)]
    ties = Ties(problem, plan)
    return [
        {
            "job": job.id,
            "required": job.required,
            "reason": reason,
            "detail": detail,
            **job_details(problem, job, ties),
        }
        for job, (reason, detail) in zip(jobs, explain_unserved(problem, plan, only), strict=True)
    ]


def job_details(problem: Problem, job: Job, ties: Ties, at: Presence | None = None) -> Row:
    """Of several windows, `earliest` and `latest` are the one that work starts in, or is late for."""
    job = given_job(problem, job)
    window = job.opens, job.late_after
    if at is not None:
        ahead = (each for each in job.given_windows if at.visit.start <= each[1] + TIME_TOLERANCE)
        window = next(ahead, window if job.late_cost is None else job.given_windows[-1])
    details: Row = {
        name: time if math.isfinite(time) else None
        for name, time in zip(("earliest", "latest"), window, strict=True)
    }
    duration = round(at.visit.end - at.visit.start, 9) if at and problem.has_paces else job.duration
    details |= {"duration": duration, "skills": ";".join(sorted(job.skills))}
    details |= (of_customer := customer_columns(problem, job)) | ties.columns(job, at)
    if len(job.windows) > 1:
        details["windows"] = windows_in_words(job, problem.clock)
    if ties.carries(job, at):
        details |= {load_column("demand", name): load for name, load in job.demand.items()}
    if job.id in problem.priority_labels or job.priority != NORMAL_PRIORITY:
        details["priority"] = problem.priority_labels.get(job.id, job.priority)
    if problem.geographic and job.location:
        details["navigate"] = f"{NAVIGATION}{job.location[0]:.6f},{job.location[1]:.6f}"
    if problem.days:
        details |= {name: str(day) for name in ("release_date", "due_date") if (day := getattr(job, name))}
    own = own_columns(job.extra, reserved_in(problem))
    own = {
        name: text for name, text in own.items() if name not in of_customer or text not in ("", job.client)
    }
    return details | {f"own {name}" if name in details else name: text for name, text in own.items()}


@once_a_problem
def reserved_in(problem: Problem) -> set[str]:
    """With those that only some rotas have."""
    needed = {"date": problem.days, "shift": has_several_shifts(problem), "timezone": problem.timezone}
    return RESERVED | {*filter(needed.get, needed), *decision_columns(problem)}


def address_of(job: Job) -> str:
    """From the planner's own columns; without any that are headed so, the first two."""
    filled = {name: text for name, text in job.extra.items() if text}
    parts = [
        text for name, text in filled.items() if re.search(ADDRESS, plain(name)) and "mail" not in plain(name)
    ]
    return ", ".join(parts or list(filled.values())[:2])[:200]


def windows_in_words(job: Job, clock: Clock | None) -> str:
    def at(time: float) -> str:
        return show_time(time, clock) if math.isfinite(time) else "any time"

    return " or ".join(f"{at(opens)} to {at(closes)}" for opens, closes in job.given_windows)


def own_columns(extra: dict[str, str], taken: set[str] = RESERVED) -> Row:
    return {f"own {name}" if _letters(name) in taken else name: text for name, text in extra.items()}


@lru_cache(1 << 10)
def _letters(heading: str) -> str:
    return "".join(filter(str.isalpha, heading.casefold().split("(")[0]))


def settings(source: Source) -> Row:
    """What `check` needs besides the input to price the plan alike. Defaults too, so that a loss shows."""
    problem = source.problem
    chosen: Row = {name: getattr(problem, name) for name in problem.prices_in_use}
    if problem.earlier and problem.earlier.now is not None:
        clock, now = clock_of_moments(problem), problem.earlier.now
        chosen["planned_at"] = clock.show(now) if clock else now
    if problem.timezone:
        chosen["timezone"] = problem.timezone
    if problem.read_with:
        chosen["read_with"] = shlex.join(problem.read_with)
    return chosen if source.draw is None else {"draw": source.draw, **chosen}


def totals(plan: Plan) -> Row:
    names = ("cost", "distance", "travel_cost", "salary", "drop_cost", "required_unserved")
    further: Row = {name: value for name in ("penalty", "broken_promises") if (value := getattr(plan, name))}
    if late := late_visits(problem := source_of(plan).problem, plan):
        further |= {"late_visits": len(late), "worst_late": in_whole_minutes(late[0].late, problem.clock)}
    if continuity := continuity_of(problem, plan):
        further |= {"people_per_customer": continuity.mean, "most_people_per_customer": continuity.most}
    if plan.accepted:
        further["accepted_breaches"] = len(plan.accepted)
    if problem.continuity_cost:
        further["continuity_price"] = continuity_price(problem, plan.routes)
    return {name: getattr(plan, name) for name in names} | further


def headings(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))


def shown(row: Row, clock: Clock | None) -> Row:
    if clock is None:
        return row
    return row | {name: clock.show(row[name]) for name in TIME_COLUMNS if row.get(name) is not None}
