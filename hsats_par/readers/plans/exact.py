"""A plan with all that planning anew needs of it. A rota rounds its times, so it carries this too, as a code."""

import base64
import json
import logging
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import msgspec

from hsats_par.model.clock import DAY
from hsats_par.model.decisions import OF_THE_CLOCK, Breach
from hsats_par.model.earlier import Settled
from hsats_par.model.encoding import encoded_problem
from hsats_par.model.plan import Plan, source_of
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.model.route import BreakTaken, Route, Visit
from hsats_par.model.staff import shift_id
from hsats_par.readers.moments import first_day
from hsats_par.replan.given import as_given
from hsats_par.replan.past import past_of

log = logging.getLogger(__name__)

COLUMN, MARK = "exact_times", "hsats1:"
LONGEST = 32_000  # what a spreadsheet's cell holds
FINGERPRINT_DIGITS = 16


@dataclass(frozen=True)
class ExactRoute:
    """Each stands alone, so that it outlasts edits to the other routes."""

    route: Route
    settled: dict[str, Settled]
    now: float | None  # when its plan was made
    first_day: date | None
    fingerprint: str
    routes: int  # in its plan
    promised: bool  # whether promises had a say in its times
    shift: int = 1
    seen: dict[str, tuple[str, ...]] = field(default_factory=dict)  # its part of `Earlier.seen`
    # By job: the kind of lock that its row shows, and the kind that is the plan's own.
    locked: dict[str, tuple[str, str | None]] = field(default_factory=dict)
    accepted: tuple[Breach, ...] = ()

    @property
    def owner(self) -> str:
        """The person and any date."""
        return self.route.staff.removesuffix(shift_id("", None, self.shift))

    def on_axis_of(self, problem: Problem) -> "ExactRoute":
        """Two problems with dates may count from different midnights. Among several days, only `now` does."""
        day = first_day(problem)
        between = DAY * (self.first_day - day).days if self.first_day and day else 0
        route, by = self.route, 0 if problem.days else between
        visits = tuple(
            Visit(each.job, each.arrival + by, each.start + by, each.end + by) for each in route.visits
        )
        breaks = tuple(BreakTaken(each.start + by, each.end + by) for each in route.breaks)
        return replace(
            self,
            route=Route(route.staff, visits, 0.0, 0.0, route.finish + by, route.leave + by, breaks),
            settled={
                job: Settled(each.due + by, each.idle and (each.idle[0] + by, each.idle[1] + by))
                for job, each in self.settled.items()
            },
            now=None if self.now is None else self.now + between,
            first_day=day,
            accepted=tuple(
                replace(each, limit=each.limit + by)
                if each.rule in OF_THE_CLOCK and each.limit is not None
                else each
                for each in self.accepted
            ),
        )


def exact_routes(plan: Plan) -> list[ExactRoute]:
    problem = source_of(plan).problem
    shared = problem.earlier.now if problem.earlier else None, first_day(problem), fingerprint(problem)
    promised = bool(problem.earlier and (problem.earlier.promise is not None or problem.earlier.stands))
    exact, breaches = [], breaches_by_route(problem, plan)
    for number, (route, seen) in enumerate(zip(plan.routes, _shares_of_seen(problem, plan), strict=True)):
        past = past_of(problem, staff := problem.staff_by_id[route.staff], route.jobs)
        settled = past.settled if past else {}
        each = ExactRoute(route, settled, *shared, len(plan.routes), promised, staff.shift, seen)
        exact.append(replace(each, locked=_locked(problem, route), accepted=tuple(breaches.get(number, ()))))
    return exact


def breaches_by_route(problem: Problem, plan: Plan) -> dict[int, list[Breach]]:
    """By the number of the route. One of a week may name a shift that is not worked."""
    staff, found = problem.staff_by_id, dict[int, list[Breach]]()
    for breach in plan.accepted:
        own = (
            (route.staff != breach.staff, breach.job not in route.jobs, -route.finish, number)
            for number, route in enumerate(plan.routes)
            if staff[route.staff].person == staff[breach.staff].person
        )
        if best := min(own, default=None):  # a part of a plan may lack it
            found.setdefault(best[-1], []).append(breach)
    return found


def _locked(problem: Problem, route: Route) -> dict[str, tuple[str, str | None]]:
    locks = problem.earlier.locks if problem.earlier else {}
    shown = ((job, problem.job_by_id[job].locked) for job in route.jobs)
    return {job: (kind, locks[job].own if job in locks else None) for job, kind in shown if kind}


def _shares_of_seen(problem: Problem, plan: Plan) -> list[dict[str, tuple[str, ...]]]:
    """A route has those of its own customers. Those whom no one serves are dealt out among all."""
    if not (problem.earlier and (seen := problem.earlier.seen) and plan.routes):
        return [{} for _ in plan.routes]
    customers = [{problem.job_by_id[job].client for job in route.jobs} for route in plan.routes]
    for number, customer in enumerate(sorted(seen.keys() - set().union(*customers))):
        customers[number % len(customers)].add(customer)
    return [{each: seen[each] for each in sorted(own) if each in seen} for own in customers]


@once_a_problem
def fingerprint(problem: Problem) -> str:
    """Of all that has a say in the rest of the day."""
    problem = as_given(problem)
    blank: dict[str, Any] = {"extra": {}, "status": None, "actual_start": None, "actual_end": None}
    jobs = tuple(replace(job, **blank) if job.extra or job.has_begun else job for job in problem.jobs)
    return encoded_problem(replace(problem, jobs=jobs, earlier=None, read_with=()))[0][:FINGERPRINT_DIGITS]


def code_of(exact: ExactRoute) -> str | None:
    """Text that no spreadsheet takes for a number or a formula. None for a route of very many jobs."""
    code = MARK + base64.b64encode(zlib.compress(msgspec.msgpack.encode(exact), 9)).decode()
    return code if len(code) <= LONGEST else None


def routes_in(cells: Iterable[object], file: str) -> list[ExactRoute]:
    """Wherever the codes stand, since rows and columns may have been moved."""
    found = []
    for code in dict.fromkeys(cell for cell in cells if isinstance(cell, str) and cell.startswith(MARK)):
        try:
            unpacker = zlib.decompressobj()
            content = unpacker.decompress(base64.b64decode(code.removeprefix(MARK)), 100 * LONGEST)
            exact = msgspec.msgpack.decode(content, type=ExactRoute)
            json.dumps(msgspec.to_builtins(exact), allow_nan=False)  # refuses a time that is not finite
            if not (unpacker.eof and exact.route.visits):
                raise ValueError("cut short")
            found.append(exact)
        except (ValueError, zlib.error, msgspec.DecodeError):
            log.warning(
                f"{file}: a cell of {COLUMN} is damaged, so that route is read from its rounded times"
            )
    return found
