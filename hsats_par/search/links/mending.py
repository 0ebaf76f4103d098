"""Takes out the jobs whose links are broken, until all that remain hold."""

from hsats_par.search.compiled import kernel, wide, with_links
from hsats_par.search.index_set import add, size
from hsats_par.search.links.arrays import EARLIER
from hsats_par.search.links.settling import settle
from hsats_par.search.links.ties import ties_of
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.routes import remove, repair
from hsats_par.search.timing import breaks_a_rule


@with_links()
def mend(problem: ProblemArrays, plan: PlanArrays) -> None:
    _mend(problem, plan)


@kernel
def _mend(problem: ProblemArrays, plan: PlanArrays) -> None:
    while True:
        culprit = settle(problem, plan)
        if culprit == NONE:
            return
        take_away(problem, plan, culprit)
        for tie in ties_of(problem, culprit):
            if tie.by >= EARLIER:
                take_away(problem, plan, tie.other)


@kernel
def take_away(problem: ProblemArrays, plan: PlanArrays, job: int) -> None:
    """Makes a job loose, whether or not it is served."""
    if plan.nodes[job].route != NONE:
        remove(problem, plan, job, wide(1))
    add(plan.loose, job)


@with_links()
def take_out_orphans(problem: ProblemArrays, plan: PlanArrays, everywhere: bool) -> None:
    """Those that need a job that is not served: any such job, or else a loose one."""
    _take_out_orphans(problem, plan, everywhere)


@kernel
def _take_out_orphans(problem: ProblemArrays, plan: PlanArrays, everywhere: bool) -> None:
    for job in range(len(problem.jobs) if everywhere else 0):
        if plan.nodes[job].route == NONE:
            add(plan.loose, job)
    unserved = -1
    while unserved != plan.totals.unserved:
        unserved, position = plan.totals.unserved, 0
        while position < size(plan.loose):
            job, position = plan.loose.items[position], position + 1
            for tie in ties_of(problem, job):
                if tie.needed and plan.nodes[job].route == NONE and plan.nodes[tie.other].route != NONE:
                    remove(problem, plan, tie.other, wide(1))
        _mend(problem, plan)
        for position in range(size(plan.touched) if everywhere else 0):
            if breaks_a_rule(plan, plan.touched.items[position]):
                repair(problem, plan, plan.touched.items[position])
