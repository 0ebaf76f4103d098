"""A plan as rows for people: who is where when, with the planner's own columns."""

from dataclasses import dataclass
from typing import Any

from hsats_par.model.checker import leg
from hsats_par.model.plan import Plan, Route
from hsats_par.model.problem import Job, Problem
from hsats_par.model.reasons import explain_unserved
from hsats_par.results.result import Solution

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
class Timetable:
    """One person's day. They `leave` as late as they can without delaying their first job."""

    number: int
    name: str  # the staff type's id, numbered if several people of that type work
    route: Route
    leave: float
    stops: list[Row]

    @property
    def work(self) -> float:
        return sum(stop["duration"] for stop in self.stops)

    @property
    def wait(self) -> float:
        return sum(stop["start"] - stop["arrival"] for stop in self.stops)

    @property
    def travel(self) -> float:
        return max(self.route.finish - self.leave - self.work - self.wait, 0.0)


def timetables(problem: Problem, plan: Plan) -> list[Timetable]:
    tables = []
    for number, route in enumerate(plan.routes):
        staff, first = problem.staff_by_id[route.staff], route.visits[0]
        colleagues = [index for index, other in enumerate(plan.routes) if other.staff == staff.id]
        name = staff.id if len(colleagues) == 1 else f"{staff.id} {colleagues.index(number) + 1}"
        leave = first.start - leg(problem, problem.home(staff), problem.job_by_id[first.job].place)[0]
        stops = [
            {
                "job": visit.job,
                "arrival": visit.start if visit is first else visit.arrival,
                "start": visit.start,
                "end": visit.end,
                **job_details(problem.job_by_id[visit.job]),
            }
            for visit in route.visits
        ]
        tables.append(Timetable(number, name, route, max(leave, staff.shift_start), stops))
    return tables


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


def settings(solution: Solution) -> Row:
    """What `check` needs besides the input to price the plan alike; only what differs from the defaults."""
    problem = solution.problem
    chosen = {
        name: getattr(problem, name)
        for name in ("speed", "cost_per_distance")
        if getattr(problem, name) != getattr(Problem, name)
    }
    draw = solution.setup.draw_of(solution.run)
    return chosen if draw is None else {"draw": draw, **chosen}


def totals(plan: Plan) -> Row:
    names = ("cost", "distance", "travel_cost", "salary", "drop_cost", "required_unserved")
    return {name: getattr(plan, name) for name in names}


def headings(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))
