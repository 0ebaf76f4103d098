import math
from dataclasses import replace

import pytest

from hsats_par import Job, Problem, StaffType, check
from hsats_par.evaluate import linked_addition
from hsats_par.evaluate.addition import UNPRICED, Additions
from hsats_par.evaluate.reasons import IMPOSSIBLE, explain_unserved, impossible_jobs
from support.days import linked_day, seeds
from support.problems import best_of_all_plans

STAFF = [
    StaffType("ann", skills="gas", capacity=5),
    StaffType("bob", skills="lift", capacity=5, shift_start=100),
    StaffType("cy", skills="gas", count=0),
]


def day(**jobs):
    return Problem(
        [Job(name, (10, 0), duration=30, **fields) for name, fields in jobs.items()], STAFF, depot=(0, 0)
    )


def reasons(problem, routes=()):
    plan = check(problem, routes)
    return dict(zip(plan.unserved, explain_unserved(problem, plan), strict=True))


@pytest.mark.parametrize(
    ("a", "b", "reason", "detail"),
    [
        (
            {},
            {"people": 2, "skills": "gas"},
            "too_few_people",
            "only 1 of those at work can make up its crew",
        ),
        ({}, {"people": 2, "helper_skills": "weld"}, "too_few_people", "a helper needs weld"),
        ({}, {"people": 2, "latest": 50}, "too_few_people", "only 1 of the qualified can manage it"),
        ({}, {"pickup": 6}, "too_heavy", "its pickup is 6"),
        ({"picked_up_at": "b", "demand": 3}, {"pickup": 3}, "too_heavy", "its collected load is 6"),
        (
            {"skills": "weld"},
            {"after": "a"},
            "impossible_link",
            "job 'a', which cannot be served: no one holds weld",
        ),
        ({"skills": "weld", "together_with": "b"}, {}, "impossible_link", "start together with job 'a'"),
        ({}, {"after": "a", "latest": 35}, "impossible_link", "no sooner than 40, but it must start by 35"),
        ({"latest": 20}, {"after": "a", "max_gap": 5, "earliest": 60}, "impossible_link", "by 55, but"),
        (
            {"earliest": 50, "latest": 60},
            {"after": "a", "max_gap": 0, "windows": [(0, 70), (95, 99)]},
            "impossible_link",
            "between",
        ),
        (
            {"skills": "gas"},
            {"picked_up_at": "a", "skills": "lift"},
            "impossible_link",
            "no one could serve both",
        ),
        (
            {"skills": "gas"},
            {"together_with": "a", "skills": "gas"},
            "impossible_link",
            "only 1 could serve either",
        ),
        ({}, {"after": "a"}, "linked_job", "it must come after job 'a', which is not served"),
        (
            {},
            {"together_with": "a"},
            "did_not_fit",
            "it must start together with job 'a', and that did not fit",
        ),
        ({}, {"people": 2, "drop_cost": 1}, "did_not_fit", "or would cost more than leaving it out"),
    ],
)
def test_a_link_is_named(a, b, reason, detail):
    problem = day(a=a, b=b)
    found = reasons(problem)["b"]
    assert (found[0], "b" in dict(impossible_jobs(problem))) == (reason, reason in IMPOSSIBLE)
    assert detail in found[1]


def test_a_chain_names_its_root():
    found = reasons(day(a={"skills": "weld"}, b={"after": "a"}, c={"together_with": "b"}))
    assert found["a"] == ("no_qualified_staff", "no one holds weld")
    assert (
        "job 'b', which cannot be served without job 'a', which is impossible: no one holds" in found["c"][1]
    )


def test_partners_whose_windows_never_meet_each_give_the_times():
    found = reasons(day(a={"latest": 20}, b={"together_with": "a", "earliest": 200}))
    assert found["a"][1].endswith("job 'b', which means a start no sooner than 200, but it must start by 20")
    assert found["b"][1].endswith("job 'a', which means a start by 20, but it cannot start before 200")


def test_jobs_that_need_each_other_blame_only_one_that_does_not_need_them():
    circle = {"a": {}, "b": {"after": "a"}, "c": {"after": "b", "picked_up_at": "a"}}
    assert {reason for reason, _ in reasons(day(**circle)).values()} == {"did_not_fit"}
    found = reasons(day(**circle | {"z": {}, "b": {"after": ["a", "z"]}}))
    blamed = {job: text.split("'")[1] for job, (reason, text) in found.items() if reason == "linked_job"}
    assert blamed == {"b": "z", "c": "b", "a": "c"}


def test_the_price_of_a_job_includes_the_lateness_that_it_causes_on_another_route(monkeypatch):
    late = {"after": "a", "min_gap": 70, "latest": 110, "late_cost": 60, "skills": "lift"}
    problem = day(a={"skills": "gas"}, b=late, extra={"skills": "gas", "latest": 10, "drop_cost": 20})
    routes = {"ann": "a", "bob": "b"}
    assert reasons(problem, routes)["extra"][1].startswith("serving it would cost 30.00")
    monkeypatch.setattr(linked_addition, "MOST_EFFORT", 0)
    assert reasons(problem, routes)["extra"][0] == "did_not_fit"


def test_a_job_that_a_required_one_needs_is_not_called_too_dear():
    assert reasons(day(a={"drop_cost": 1}, b={"after": "a"}))["a"][0] == "did_not_fit"
    assert reasons(day(a={"drop_cost": 1}, b={"after": "a", "drop_cost": 1}))["a"][0] == "not_worth_it"


@pytest.mark.parametrize("seed", seeds((0, 1), 20))
def test_reasons_and_prices_agree_with_trying_everything(seed):
    problem = linked_day(seed, 4, types=2)
    best = best_of_all_plans(problem)
    for name, _ in impossible_jobs(problem):
        alone = [replace(job, drop_cost=None if job.id == name else 0) for job in problem.jobs]
        assert name in best_of_all_plans(replace(problem, jobs=alone)).unserved
    for job in problem.jobs:
        routes = [
            (route.staff, rest) for route in best.routes if (rest := [j for j in route.jobs if j != job.id])
        ]
        if (plan := check(problem, routes)).violations:
            continue
        routes += [(staff.id, []) for staff in problem.staff]
        longer = [
            check(problem, [*routes[:at], (staff, [*jobs[:gap], job.id, *jobs[gap:]]), *routes[at + 1 :]])
            for at, (staff, jobs) in enumerate(routes)
            for gap in range(len(jobs) + 1)
        ]
        least = min((each.cost for each in longer if not each.violations), default=math.inf)
        if (price := Additions(problem, plan).cheapest(job, problem.staff)) != UNPRICED:
            expected = least - plan.cost + (job.drop_cost or 0)
            assert (math.inf if price is None else price) == pytest.approx(expected, abs=1e-6)
