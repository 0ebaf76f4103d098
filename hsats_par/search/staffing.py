"""Who may serve what, and who is still free. Sets of staff types are rows of bits, cheapest type first."""

from numba.cpython.unsafe.numbers import trailing_zeros

from hsats_par.search.compiled import kernel, wide
from hsats_par.search.links.people import pay_once_a_day
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import Rng, below


@kernel
def can_serve(problem: ProblemArrays, staff: int, job: int) -> bool:
    return problem.able[job, staff >> 6] >> (staff & 63) & 1 == 1


@kernel
def is_free(plan: PlanArrays, staff: int) -> bool:
    return plan.free[staff >> 6] >> (staff & 63) & 1 == 1


@kernel
def is_full(plan: PlanArrays) -> bool:
    """Whether it has no room for one more route."""
    return plan.totals.people >= len(plan.routes)


@kernel
def employ(problem: ProblemArrays, plan: PlanArrays, staff: int, people: int) -> None:
    """Books people of a type, or releases them if `people` is negative."""
    if staff != NONE:
        plan.used[staff] += people
        plan.totals.people += people
        plan.totals.salary += people * problem.staff[staff].salary
        pay_once_a_day(problem, plan, staff, people)
        if (plan.used[staff] < problem.staff[staff].count) != is_free(plan, staff):
            plan.free[staff >> 6] ^= wide(1) << (staff & 63)


@kernel
def cheapest_cover(problem: ProblemArrays, plan: PlanArrays, route: int, job: int) -> int:
    """The cheapest other free type that can take the route over as it stands, and serve `job` too; else NONE."""
    staff = plan.routes[route].staff
    for word in range(len(plan.free)):
        types = plan.able[route, word] & problem.able[job, word]
        types &= plan.free[word] & problem.same_base[staff, word]
        if types:
            return 64 * word + trailing_zeros(types)
    return NONE


@kernel
def next_candidate(problem: ProblemArrays, plan: PlanArrays, job: int, after: int) -> int:
    """The next free type that may serve the job, by rising salary; start with `after` NONE."""
    first = after + 1
    for word in range(first >> 6, len(plan.free)):
        types = problem.able[job, word] & plan.free[word]
        if word == first >> 6:
            types &= wide(-1) << (first & 63)
        if types:
            return 64 * word + trailing_zeros(types)
    return NONE


@kernel
def random_candidate(problem: ProblemArrays, plan: PlanArrays, job: int, rng: Rng) -> int:
    """A free type that may serve the job, or NONE."""
    staff = next_candidate(problem, plan, job, below(rng, len(problem.staff)) - 1)
    return staff if staff != NONE else next_candidate(problem, plan, job, NONE)
