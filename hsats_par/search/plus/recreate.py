"""Greedy reinsertion: a position costs its detour, the rise in the route's pay, and the fines that it adds."""

from hsats_par.search.compiled import kernel, larger, smaller, truth, wide
from hsats_par.search.index_set import add, clear, members, shuffle, sort_by
from hsats_par.search.links.mending import take_out_orphans
from hsats_par.search.plan_arrays import NONE
from hsats_par.search.plus.atlas import show_changes
from hsats_par.search.plus.companions import is_orphan, worth_of
from hsats_par.search.plus.fines import absence_price, added_fines, price_of_absent
from hsats_par.search.plus.placing import place
from hsats_par.search.plus.workspace import Workspace
from hsats_par.search.rng import chance, uniform
from hsats_par.search.routes import leg_cost, remove
from hsats_par.search.rules.balance import unevenness

EAGERNESS = 4  # typical; it is drawn with a long tail


@kernel
def reinsert(work: Workspace, tolerated: float, eagerness: float) -> bool:
    """Puts each loose job where it costs least, or leaves it out if that is cheaper.

    Gives up, and returns False, as soon as the plan is dearer than the current one by more than is tolerated.
    """
    problem, plan = work.problem, work.trial
    _order_loose_jobs(work)
    clear(work.left_out)
    show_changes(work.atlas, plan.changed, plan)
    tolerated += price_of_absent(problem, work.fines, plan.loose, work.current)
    for job in members(plan.loose):
        if plan.nodes[job].route != NONE:
            continue
        # Without the triangle inequality a later job may shorten a leg, or bridge one that cannot be driven.
        overdraft = problem.scales.shortcut + larger(added_fines(work.fines, plan, work.current), 0.0) * (
            problem.scales.shortcut > 0
        )
        rebate = unevenness(problem, plan)
        allowance = tolerated + overdraft + rebate - rise(work)
        absence = absence_price(problem, work.fines, job)
        limit = smaller(worth_of(problem, work, job, eagerness), allowance)
        if is_orphan(problem, work, job) or not place(problem, work, job, limit, rebate):
            if absence > allowance:
                return False
            tolerated -= absence
            add(work.left_out, job)
    if eagerness > 1:
        _drop_what_does_not_pay(work)
    take_out_orphans(problem, plan, truth(False))
    return True


@kernel
def eagerness(work: Workspace) -> float:
    """How many times its drop cost an optional job may cost at first. Above 1, jobs get in that only pay together."""
    if work.problem.scales.optional and chance(work.rng, work.params.eager):
        return 1 + EAGERNESS * uniform(work.rng) / (uniform(work.rng) + 0.05)
    return 1.0


@kernel
def _drop_what_does_not_pay(work: Workspace) -> None:
    problem, plan = work.problem, work.trial
    for job in members(plan.loose):
        node = plan.nodes[job]
        if node.route != NONE and not problem.jobs[job].required:
            saving = (
                plan.nodes[node.prev].leg_cost + node.leg_cost - leg_cost(problem, plan, node.prev, node.next)
            )
            if problem.scales.least_rate * saving > worth_of(problem, work, job, 1.0):
                remove(problem, plan, job, wide(1))


@kernel
def rise(work: Workspace) -> float:
    """From the current plan to the trial, but for the jobs that they leave out."""
    new, old = work.trial.totals, work.current.totals
    return (
        (new.travel + new.salary)
        - (old.travel + old.salary)
        + added_fines(work.fines, work.trial, work.current)
        + work.fines.rates.route * (new.people - old.people)
    )


@kernel
def _order_loose_jobs(work: Workspace) -> None:
    """At random, or by a rule drawn at random, so that the same ruin can be rebuilt in many ways."""
    loose = work.trial.loose
    shuffle(loose, work.rng)
    rule = uniform(work.rng)
    if rule < 0.3:
        return
    for index in members(loose):
        job = work.problem.jobs[index]
        if rule < 0.5:
            work.keys[index] = -job.bulk
        elif rule < 0.65:
            work.keys[index] = -job.home_cost
        elif rule < 0.7:
            work.keys[index] = job.home_cost
        elif rule < 0.8:
            work.keys[index] = job.due - job.earliest
        elif rule < 0.9:
            work.keys[index] = job.earliest
        else:
            work.keys[index] = -job.due
    sort_by(loose, work.keys)
