"""What the edits of routes tell the links."""

from hsats_par.search.compiled import inlined, with_links
from hsats_par.search.index_set import add
from hsats_par.search.plan_arrays import PlanArrays
from hsats_par.search.problem_arrays import ProblemArrays


@with_links()
def note_move(problem: ProblemArrays, plan: PlanArrays, job: int) -> None:
    if problem.links.starts[job].watched:
        add(plan.marks.moved, job)


@with_links()
def note_edit(problem: ProblemArrays, plan: PlanArrays, index: int, rebuilt: bool) -> None:
    """A single insertion or removal changes no one else's place, so it matters only if starts or hours do."""
    if rebuilt or problem.links.in_use.timed or problem.links.in_use.weeks:
        add(plan.marks.edited, index)


@inlined
def next_turn(plan: PlanArrays) -> int:
    plan.marks.turn[0] += 1
    return plan.marks.turn[0]
