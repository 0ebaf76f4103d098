"""Linked jobs in a perturbation: which are taken out together, and what is at stake with each."""

from hsats_par.search.compiled import kernel, with_links
from hsats_par.search.index_set import add, clear, size
from hsats_par.search.links.arrays import EARLIER
from hsats_par.search.links.faces import visits_of_customer
from hsats_par.search.links.mending import mend, take_away
from hsats_par.search.links.ties import ties_of
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.plus.fines import absence_price
from hsats_par.search.plus.workspace import Workspace
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import chance, uniform

MOST_LOOSE = 60  # jobs, beyond which one that could stay does
MOST_AT_STAKE = 32
DOUBT = 0.3  # the share of tries in which an optional job is not worth all that depends on it


@with_links()
def loosen_companions(problem: ProblemArrays, work: Workspace) -> None:
    """A job that stays holds its partner to its time, which is also a way to improve a plan."""
    plan, position, work.daring[1] = work.trial, 0, uniform(work.rng)
    if problem.links.in_use.continuity and size(plan.loose) and chance(work.rng, work.params.customers):
        # No single visit would pay for a new face.
        for visit in visits_of_customer(problem, plan.loose.items[0]):
            take_away(problem, plan, visit)
    while position < size(plan.loose):
        job, position = plan.loose.items[position], position + 1
        for tie in ties_of(problem, job):
            must = tie.by >= EARLIER or (plan.nodes[tie.other].route == NONE and (tie.needs or tie.needed))
            if must or (size(plan.loose) < MOST_LOOSE and chance(work.rng, work.params.companions)):
                take_away(problem, plan, tie.other)
    mend(problem, plan)


@with_links()
def recall_needed(problem: ProblemArrays, plan: PlanArrays) -> None:
    """Makes loose the unserved jobs that the loose ones need."""
    position = 0
    while position < size(plan.loose):
        job, position = plan.loose.items[position], position + 1
        for tie in ties_of(problem, job):
            if tie.needs and plan.nodes[tie.other].route == NONE:
                add(plan.loose, tie.other)


def _own_worth(problem: ProblemArrays, work: Workspace, job: int, eagerness: float) -> float:
    return absence_price(problem, work.fines, job) * (1.0 if problem.jobs[job].required else eagerness)


@with_links(otherwise=_own_worth)
def worth_of(problem: ProblemArrays, work: Workspace, job: int, eagerness: float) -> float:
    """The most that serving a job may cost. Those that need it are lost without it."""
    if problem.jobs[job].required and not problem.links.starts[job].watched:
        return absence_price(problem, work.fines, job)
    required, optional = _at_stake(problem, work, job)
    doubted = problem.links.starts[job].watched and chance(work.rng, DOUBT)
    return required + optional * (uniform(work.rng) if doubted else eagerness)


@kernel
def _at_stake(problem: ProblemArrays, work: Workspace, first: int) -> tuple[float, float]:
    """In required jobs, and in optional ones."""
    lost, position, required, optional = work.trial.marks.waiting, 0, 0.0, 0.0
    clear(lost)
    add(lost, first)
    while position < min(size(lost), MOST_AT_STAKE):
        job, position = lost.items[position], position + 1
        price = absence_price(problem, work.fines, job)
        required += price * (problem.jobs[job].required > 0)
        optional += price * (problem.jobs[job].required == 0)
        for tie in ties_of(problem, job):
            if tie.needed:
                add(lost, tie.other)
    return required, optional


def _never(problem: ProblemArrays, work: Workspace, job: int) -> bool:
    return False


@with_links(otherwise=_never)
def is_orphan(problem: ProblemArrays, work: Workspace, job: int) -> bool:
    """Whether it needs a job that has just been left out."""
    orphan = False
    for tie in ties_of(problem, job):
        orphan |= tie.needs and work.left_out.holds[tie.other]
    return orphan
