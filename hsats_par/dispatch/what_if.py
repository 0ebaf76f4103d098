"""The plan without each person, and with one more of each kind, beside the staff as it is."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from hsats_par.dispatch.json_values import money
from hsats_par.dispatch.staff_changes import kinds_of, with_one_more, without
from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem
from hsats_par.parallel.placement import Placement
from hsats_par.readers.inputs import Input
from hsats_par.solver.request import Request
from hsats_par.solver.search import Search
from hsats_par.solver.sizing import REPLANNING_HASTE
from hsats_par.solver.solver import Solver

BASE, WITHOUT, ONE_MORE = "base", "without", "one_more"
MOST_PEOPLE = 500
FULLY_SEARCHED, LEAST_SHARE = 24, 0.25  # more cases share the budget of so many, down to this share of one
MOST_AT_ONCE = 64  # each search holds its own arrays


@dataclass(frozen=True)
class Case:
    case: str  # one of the three above
    staff: str | None  # who is missing, or whom the newcomer is like
    cost: float
    added_cost: float  # over the base case
    unserved: tuple[str, ...]
    required_unserved: int
    broken_promises: int
    routes: int
    plan: Plan = field(repr=False)

    def record(self) -> dict[str, Any]:
        """For JSON."""
        figures = {name: value for name, value in vars(self).items() if name != "plan"}
        return figures | {
            "cost": money(self.cost),
            "added_cost": money(self.added_cost),
            "unserved": [*self.unserved],
        }


def cases_of(day: Input, people: Sequence[str], request: Request, placement: Placement) -> list[Case]:
    """The base case first. Each is searched from the day's `earlier` plan, with the same budget and seed."""
    problem, people = day.problem, _asked_about(day.problem, people)
    questions = [(WITHOUT, each) for each in people] + [
        (ONE_MORE, each) for each in kinds_of(problem, people)
    ]
    changed = ((without if case == WITHOUT else with_one_more)(problem, each) for case, each in questions)
    with Solver(placement.workers, address=placement.address) as solver:
        plans = list(_solved(solver, problem, changed, _budget(day, request, 1 + len(questions))))
    return [
        Case(
            case,
            person,
            plan.cost,
            plan.cost - plans[0].cost,
            plan.unserved,
            plan.required_unserved,
            plan.broken_promises,
            len(plan.routes),
            plan,
        )
        for (case, person), plan in zip([(BASE, None), *questions], plans, strict=True)
    ]


def _asked_about(problem: Problem, named: Sequence[str]) -> list[str]:
    """One more or fewer of an unlimited type would change nothing."""
    able = dict.fromkeys(each.person for each in problem.staff if each.works and each.count is not None)
    for name in (name for name in named if name not in able):
        if name in problem.people:
            raise InputError(f"--person: {name!r} is not at work, or stands for any number of people")
        raise InputError(
            f"--person: {name!r} is not staff of {problem.name}{suggestion(name, problem.people)}"
        )
    if not (people := list(dict.fromkeys(named) or able)):
        raise InputError(f"{problem.name} has no one to do without: each staff type is off, or has no count")
    if len(people) > MOST_PEOPLE:
        raise InputError(
            f"what-if takes up to {MOST_PEOPLE} people, not {len(people):,}; name some with --person"
        )
    return people


def _budget(day: Input, request: Request, cases: int) -> dict[str, Any]:
    """By default, what the base case would get if it were planned anew during the day. Many cases get less."""
    given = {"iterations": request.iterations, "seconds": request.seconds, "seed": request.seed, "chains": 1}
    if request.iterations or request.seconds:
        return given
    earlier, (setup,) = day.problem.earlier, request.setups([day], 1)
    in_haste = earlier and (earlier.now is not None or earlier.change_cost)
    share = max(min(FULLY_SEARCHED / cases, 1.0), LEAST_SHARE) / (1 if in_haste else REPLANNING_HASTE)
    return given | {"iterations": max(round(share * (setup.iterations or 0)), 1)}


def _solved(
    solver: Solver, base: Problem, others: Iterator[Problem], budget: dict[str, Any]
) -> Iterator[Plan]:
    running = deque[Search]([solver.start(base, **budget)])
    for problem in others:
        if len(running) == MOST_AT_ONCE:
            yield running.popleft().wait()
        running.append(solver.start(problem, **budget))
    yield from (search.wait() for search in running)
