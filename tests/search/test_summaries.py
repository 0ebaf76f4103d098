"""The summaries of routes: they stay right through edits, and a new tally needs no kernel."""

from dataclasses import replace

import numpy as np
import pytest

from hsats_par import Job, Problem, StaffType, check
from hsats_par.model.earlier import Earlier
from hsats_par.search.epoch import priced
from hsats_par.search.parameters import Plus
from hsats_par.search.plus.anneal import anneal
from hsats_par.search.plus.kept import snapshot_of
from hsats_par.search.plus.workspace import new_workspace
from hsats_par.search.rules import arrays
from hsats_par.search.rules.counted import RULES as COUNTED
from hsats_par.search.rules.counted.tally import Tally
from support.days import LINK_RULES, RULES, linked_day, seeds
from support.search import arrays_of, run_of


@pytest.mark.parametrize("seed", seeds((0, 1, 2), 20))
def test_a_plan_that_was_edited_costs_what_it_costs_when_loaded_anew(seed):
    rules = [rule for rule in RULES if seed % 2 or rule != "breaks"]
    problem = arrays_of(linked_day(seed, jobs=25, types=8, rules=rules, link_rules=LINK_RULES))
    work = new_workspace(problem, Plus(), np.array([seed], np.uint64), None, None)
    anneal(work, 0, 0.0, True)
    for _ in range(20):
        anneal(work, 26, 5 * problem.scales.leg, False)
        edited = snapshot_of(problem, work.last_valid)
        assert priced(problem, edited).objective == pytest.approx(edited.objective, abs=1e-4)


def test_a_new_tally_is_kept_and_counts_the_past(monkeypatch):
    def lifting(problem):
        yield Tally(per_job=lambda job: float(job.extra["kg"]), limit=lambda staff: 100)

    jobs = [Job(str(number), (1, number / 10), duration=60, extra={"kg": "40"}) for number in range(4)]
    problem = Problem(jobs, [StaffType("porter", cost=5, count=4, max_jobs=9)], depot=(0, 0))
    morning = check(problem, run_of(problem, iterations=400).best.assignment(problem))
    assert len(morning.routes) == 1
    monkeypatch.setattr(arrays, "RULES", (*COUNTED, lifting))
    for day in (problem, replace(problem, earlier=Earlier(morning.routes, now=90))):
        assert [len(jobs) for _, jobs in run_of(day, iterations=400).best.assignment(day)] == [2, 2]


def test_people_are_dismissed_where_their_number_comes_first():
    """Bins that can be filled exactly, in an order that insertion does not find."""
    rng = np.random.default_rng(3)
    sizes = [
        size
        for _ in range(12)
        for size in np.diff([0, *sorted(rng.choice(range(10, 90), 2, replace=False)), 100])
    ]
    jobs = [Job(str(number), tuple(rng.uniform(0, 50, 2)), demand=size) for number, size in enumerate(sizes)]
    problem = Problem(jobs, [StaffType("van", cost=1e6, count=None, capacity=102)], depot=(25, 25))
    first, best = (run_of(problem, iterations=iterations, chains=1).best for iterations in (1, 30_000))
    assert first.people > best.people == 12
    assert not check(problem, best.assignment(problem)).violations
