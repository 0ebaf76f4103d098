"""Who may serve a job, given who serves those that it is tied to."""

from numba import njit

from hsats_par.search.compiled import Record, Records, inlined
from hsats_par.search.links.arrays import ANYONE, DIFFERENT, SAME
from hsats_par.search.problem_arrays import ProblemArrays

Server = tuple[int, int]  # a route, and its staff type


# Pasted into its callers, like `members`.
@njit(inline="always")
def ties_of(problem: ProblemArrays, job: int) -> Records:
    return problem.links.ties[problem.links.starts[job].first_tie : problem.links.starts[job].end_tie]


@inlined
def may_serve_both(problem: ProblemArrays, tie: Record, one: Server, other: Server) -> bool:
    """The order on a route aside."""
    first, second = problem.links.people[one[1]], problem.links.people[other[1]]
    if tie.nights and (first.midnight - second.midnight) / tie.nights < 1:
        return False
    if tie.by == ANYONE:
        return True
    if tie.by > SAME:
        return one[0] == other[0]
    same = (one[0] == other[0]) | ((first.person == second.person) & (first.shift != second.shift))
    return same != (tie.by == DIFFERENT)
