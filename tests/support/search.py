"""The search without a result folder."""

import math

import pytest

from hsats_par import check
from hsats_par.parallel.worker import Worker
from hsats_par.readers.inputs import Input
from hsats_par.readers.options import ReadOptions
from hsats_par.runs.group import RunGroup
from hsats_par.runs.instance import Instance
from hsats_par.search.network import build_network
from hsats_par.search.problem_arrays import encode
from hsats_par.solver.request import Request


def arrays_of(problem):
    return encode(problem, build_network(problem))


def run_of(problem, algorithm="hsats-plus", params=None, **options):
    (setup,) = Request(algorithm=algorithm, params=params, **options).setups([Input(problem, False, {})], 1)
    return (
        Worker()
        .work_on(RunGroup.starting(setup, range(1)), Instance(problem, build_network(problem)), 1e9)
        .runs[0]
    )


def verified(problem, snapshot):
    """The checker is the search's slow twin: it must find the plan valid, and price it alike."""
    plan = check(problem, snapshot.assignment(problem))
    assert plan.violations == ()
    assert plan.required_unserved == snapshot.required_unserved
    assert timing_is_estimated(problem) or plan.cost == pytest.approx(snapshot.cost, abs=1e-5)
    return plan


def timing_is_estimated(problem):
    """The search starts linked and priced jobs as early as it can, where the checker may find a cheaper timing.

    So it may in rush hours, where it times a day anew once it has put it off.
    """
    paid = any(staff.hourly_cost or staff.overtime_cost for staff in problem.staff)
    priced = problem.is_timed_stepwise or any(staff.max_week_hours < math.inf for staff in problem.staff)
    priced = priced and any(job.start_is_priced for job in problem.jobs)
    return priced or (paid and (problem.has_links or bool(problem.rush_hours)))


def solved(problem, *arguments, **options):
    return verified(problem, run_of(problem, *arguments, **options).best)


def replanned(problem, replanning):
    return replanning.applied_to([Input(problem, False, {})], Request(), ReadOptions())[0].problem
