"""A plan as rows for people: who is where when, with the planner's own columns."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from hsats_par.model.job import Job
from hsats_par.model.plan import Plan, Route, Source
from hsats_par.model.problem import Problem
from hsats_par.model.reasons import explain_unserved
from hsats_par.model.timetable import Activity, activities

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
    *TIME_COLUMNS,
}

Row = dict[str, Any]


@dataclass(frozen=True)
class PersonsDay:
    number: int
    name: str  # the staff type's id, numbered if several people of that type work
    route: Route
    stops: list[Row]
    activities: list[Activity]

    def time_for(self, kind: str) -> float:
        return sum(each.end - each.start for each in self.activities if each.kind == kind)


def persons_days(problem: Problem, plan: Plan) -> list[PersonsDay]:
    days, at_work, so_far = [], Counter(route.staff for route in plan.routes), Counter[str]()
    for number, route in enumerate(plan.routes):
        so_far[route.staff] += 1
        name = route.staff if at_work[route.staff] == 1 else f"{route.staff} {so_far[route.staff]}"
        stops = [
            {
                "job": visit.job,
                # They leave as late as they can, so they do not wait for their first job.
                "arrival": visit.start if visit is route.visits[0] else visit.arrival,
                "start": visit.start,
                "end": visit.end,
                **job_details(problem.job_by_id[visit.job]),
            }
            for visit in route.visits
        ]
        days.append(PersonsDay(number, name, route, stops, activities(problem, route)))
    return days


def unserved_rows(problem: Problem, plan: Plan) -> list[Row]:
    jobs = [problem.job_by_id[job] for job in plan.unserved]
    return [
        {"job": job.id, "required": job.required, "reason": reason, "detail": detail, **job_details(job)}
        for job, (reason, detail) in zip(jobs, explain_unserved(problem, plan), strict=True)
    ]


def job_details(job: Job) -> Row:
    window = {
        name: value if abs(value) != float("inf") else None
        for name, value in (("earliest", job.earliest), ("latest", job.latest))
    }
    return {
        **window,
        "duration": job.duration,
        "skills": ";".join(sorted(job.skills)),
        **own_columns(job.extra),
    }


def own_columns(extra: dict[str, str], taken: set[str] = RESERVED) -> Row:
    def clashes(name: str) -> bool:
        return "".join(filter(str.isalpha, name.casefold().split("(")[0])) in taken

    return {f"own {name}" if clashes(name) else name: text for name, text in extra.items()}


def settings(source: Source) -> Row:
    """What `check` needs besides the input to price the plan alike; only what differs from the defaults."""
    problem = source.problem
    chosen = {
        name: getattr(problem, name)
        for name in ("speed", "cost_per_distance")
        if getattr(problem, name) != getattr(Problem, name)
    }
    return chosen if source.draw is None else {"draw": source.draw, **chosen}


def totals(plan: Plan) -> Row:
    names = ("cost", "distance", "travel_cost", "salary", "drop_cost", "required_unserved")
    return {name: getattr(plan, name) for name in names}


def headings(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))
