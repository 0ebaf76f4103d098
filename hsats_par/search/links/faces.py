"""The price of each person beyond the first whom a customer sees. A node knows the person that it is booked with."""

from numba import njit

from hsats_par.search.compiled import Records, inlined, kernel
from hsats_par.search.index_set import add
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.problem_arrays import ProblemArrays


# Pasted into its callers, like `members`.
@njit(inline="always")
def visits_of_customer(problem: ProblemArrays, job: int) -> Records:
    """With the job itself; none if it is all the same who comes."""
    return problem.links.visits[problem.links.starts[job].first_visit : problem.links.starts[job].end_visit]


@kernel
def price_of_face(problem: ProblemArrays, plan: PlanArrays, job: int, person: int) -> float:
    """Given who comes for the customer's other visits, and who came before."""
    links, terms = problem.links, problem.links.starts[job]
    is_known, knows_anyone = False, terms.first_seen < terms.end_seen
    for position in range(terms.first_seen, terms.end_seen):
        is_known |= links.seen[position] == person
    for other in visits_of_customer(problem, job):
        face = plan.nodes[other].person if other != job else NONE
        is_known, knows_anyone = is_known | (face == person), knows_anyone | (face != NONE)
    return links.in_use.continuity * (knows_anyone & (not is_known))


@inlined
def book_face(problem: ProblemArrays, plan: PlanArrays, job: int) -> None:
    node = plan.nodes[job]
    person = NONE if node.route == NONE else problem.links.people[plan.routes[node.route].staff].person
    if problem.links.in_use.continuity and person != node.person:
        plan.totals.salary -= price_of_face(problem, plan, job, node.person) if node.person != NONE else 0.0
        plan.totals.salary += price_of_face(problem, plan, job, person) if person != NONE else 0.0
        node.person = person
        add(plan.changed, job)
