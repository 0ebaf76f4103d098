"""From a problem and some of its plans to a bound."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hsats_par.bounds.unlinked import Unlinked
from hsats_par.evaluate.checker import check
from hsats_par.model.plan import Assignment, Plan
from hsats_par.model.problem import Problem
from hsats_par.replan.remainder import remainder

MOST_JOBS, MOST_TYPES = 400, 250
USELESS = 0.5  # a gap from which on a bound says nothing


@dataclass(frozen=True)
class Proof:
    lower_bound: float | None
    why_none: str = ""
    cheaper: Assignment | None = None  # a valid plan that beats those that were given
    seconds: float = 0.0


def negligible(cost: float) -> float:
    """A difference from this cost that is none. A large fixed cost must not hide a real saving."""
    return min(1e-7 * cost, 5e-4)


def why_hopeless(problem: Problem) -> str:
    """What can be told without trying."""
    if problem.earlier and problem.earlier.now is not None:
        return "a day that was planned anew with --now cannot be bounded"
    if sum(job.people for job in problem.jobs) > MOST_JOBS or len(problem.staff) > MOST_TYPES:
        return f"the method takes up to {MOST_JOBS} jobs and {MOST_TYPES} staff types"
    return ""


def prove(problem: Problem, plans: Sequence[Assignment], seconds: float) -> Proof:
    """No plan costs less, unless it leaves more required work out than the first of these, which is the best."""
    from hsats_par.bounds.relaxation import Relaxation
    from hsats_par.bounds.tree import Tree
    from hsats_par.search.network import build_network
    from hsats_par.search.snapshot import ENTRY, Snapshot

    started, given = time.thread_time(), check(problem, plans[0])
    if cause := why_hopeless(problem):
        return Proof(None, cause)
    if given.cost <= 0:
        return Proof(0.0)
    # The prices of changes and of uneven days are never below 0, so they can be left out.
    unlinked = Unlinked(replace(problem, earlier=None, balance=0.0), not given.required_unserved)
    plain = unlinked.problem
    relaxation, found = Relaxation(plain, build_network(plain, tabled=True)), list[Plan]()

    def offer(columns: list[tuple[int, tuple[int, ...]]]) -> float:
        packed = np.array([entry for staff, jobs in columns for entry in (~staff, *jobs)], ENTRY)
        plan = check(problem, unlinked.restored(Snapshot(0, 0.0, packed.tobytes()).assignment(plain)))
        if not plan.violations and plan.rank < given.rank and plan.cost < given.cost - negligible(given.cost):
            found.append(plan)
        return min(each.cost for each in (given, *found))

    left = remainder(plain)
    routes = [
        (staff, tuple(jobs))
        for plan in plans
        for staff, jobs in Snapshot.of(left, unlinked.seated(plan)).unpacked()
    ]
    missing = sum(
        weight
        for job, weight in zip(left.jobs, relaxation.weights.tolist(), strict=True)
        if job.id in given.unserved
    )
    bound = Tree(relaxation, routes, (missing, given.cost), offer, started + seconds).search()
    best = min((given, *found), key=lambda plan: plan.cost)
    cheaper = best.assignment if found else None
    taken = time.thread_time() - started
    if bound < USELESS * best.cost:
        cause = (
            "more seconds may help"
            if taken > 0.8 * seconds
            else "its routes are too long, or its rules too hard to relax"
        )
        return Proof(None, f"none was proven within {USELESS:.0%} of the cost; {cause}", cheaper, taken)
    return Proof(bound, "", cheaper, taken)
