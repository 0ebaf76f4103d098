"""Days on which the way to a good plan leads through plans that break a rule, or do not pay."""

import math
import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from hsats_par import Job, Problem, StaffType, TravelTable, read_problem
from support.search import solved


def few_links(seed, jobs=12):
    """Two hidden tours and a few other pairs can be driven."""
    rng, time = random.Random(seed), np.full((jobs + 1, jobs + 1), math.inf)
    order = rng.sample(range(1, jobs + 1), jobs)
    others = [rng.sample(range(1, jobs + 1), 2) for _ in range(jobs)]
    for origin, destination in [*pairwise([0, *order[: jobs // 2], 0, *order[jobs // 2 :], 0]), *others]:
        time[origin, destination] = rng.randint(5, 20)
    np.fill_diagonal(time, 0)
    ids = [f"j{number}" for number in range(jobs)]
    return Problem(
        [Job(name, duration=10) for name in ids],
        [StaffType("van", count=2, shift_end=400)],
        travel=TravelTable(("depot", *ids), time),
    )


@pytest.mark.parametrize("seed", range(6))
def test_jobs_that_can_only_be_reached_through_each_other_are_served(seed):
    assert solved(few_links(seed, jobs=10)).unserved == ()


@pytest.mark.parametrize("seed", range(4))
def test_shifts_that_are_booked_to_the_minute_are_filled(seed):
    rng = random.Random(seed)
    cuts = [[0, *sorted(rng.sample(range(20, 280, 5), 3)), 300] for _ in range(4)]
    durations = [end - start for shift in cuts for start, end in pairwise(shift)]
    jobs = [Job(number, (0, 0), duration=duration) for number, duration in enumerate(durations)]
    assert (
        solved(Problem(jobs, [StaffType("s", cost=100, count=4, shift_end=300)], depot=(0, 0))).unserved == ()
    )


def test_a_far_village_is_served_when_its_jobs_pay_only_together():
    village = [Job(n, (100 + n % 5, n // 5), drop_cost=15) for n in range(25)]
    hamlet = [Job(f"h{n}", (-100, n), drop_cost=15) for n in range(10)]
    problem = Problem(village + hamlet, [StaffType("s", count=None)], depot=(0, 0))
    assert set(solved(problem, iterations=20_000).unserved) == {job.id for job in hamlet}


def test_where_not_all_jobs_can_be_served_the_search_still_serves_more():
    problem = read_problem("R101")
    short_handed = replace(problem, staff=[replace(staff, count=1) for staff in problem.staff])
    assert (
        0
        < solved(short_handed, iterations=40_000).required_unserved
        < solved(short_handed, iterations=4).required_unserved
    )


def test_a_retired_parameter_is_accepted_with_a_note(caplog):
    problem = read_problem("R101")
    assert solved(problem, params={"force": 0.5}, iterations=400) == solved(problem, iterations=400)
    assert "--param force has no effect" in caplog.text
