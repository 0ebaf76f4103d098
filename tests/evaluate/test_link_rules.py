from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from hsats_par import Clock, Job, Link, Problem, StaffType, check
from hsats_par.evaluate.links import meetings
from hsats_par.model.cargo import cargo
from hsats_par.model.earlier import Earlier

STAFF = [
    StaffType("ann", skills="gas", capacity=5),
    StaffType("bob", capacity=5),
    StaffType("cy", skills="lift"),
]


def day(a=None, b=None, **options):
    jobs = [Job("a", (10, 0), duration=30, **a or {}), Job("b", (20, 0), duration=10, **b or {})]
    return Problem(jobs, STAFF, depot=(0, 0), clock=Clock(), **options)


@pytest.mark.parametrize(
    ("a", "b", "routes", "rule", "amount", "text"),
    [
        ({"people": 2}, {}, {"ann": "a"}, "people", 1, "needs 2 people, but has 1: 'ann'"),
        ({"people": 2}, {}, {"ann": "a", "bob": "a", "cy": "a"}, "people", 1, "but has 3"),
        ({"people": 2}, {}, {"ann": "aa"}, "people", None, "'ann' is there twice"),
        (
            {"people": 2, "skills": "gas"},
            {},
            {"ann": "a", "bob": "a"},
            "skills",
            None,
            "'bob' lacks gas for job 'a'",
        ),
        (
            {"people": 2, "skills": "gas", "helper_skills": "lift"},
            {},
            {"bob": "a", "ann": "a"},
            "helper_skills",
            None,
            "'bob' lacks lift for job 'a', as a helper",
        ),
        (
            {"people": 2, "not_for": "bob"},
            {},
            {"ann": "a", "bob": "a"},
            "not_for",
            None,
            "job 'a' is not for 'bob'",
        ),
        (
            {"people": 2, "assigned_to": "cy"},
            {},
            {"ann": "a", "bob": "a"},
            "assigned_to",
            None,
            "assigned to 'cy'",
        ),
        ({}, {"together_with": "a"}, {"ann": "a"}, "together_with", None, "job 'b', which is not served"),
        ({}, {"together_with": "a"}, {"ann": "ab"}, "together_with", None, "'ann' serves both"),
        (
            {"latest": 15},
            {"together_with": "a"},
            {"ann": "a", "bob": "b"},
            "together_with",
            10,
            "starts at 00:10",
        ),
        ({}, {"after": "a"}, {"ann": "b"}, "after", None, "must come after job 'a', which is not served"),
        ({}, {"after": "a", "latest": 30}, {"ann": "a", "bob": "b"}, "after", 20, "that job ends at 00:40"),
        ({}, {"after": "a", "min_gap": 60, "latest": 90}, {"ann": "ab"}, "min_gap", 50, "at least 1 h after"),
        ({}, {"after": "a", "max_gap": 5}, {"ann": "ab"}, "max_gap", 5, "at most 5 min after"),
        ({}, {"after": "a"}, {"ann": "ba"}, "deadlock", None, "'b' waits for 'a' (after)"),
        ({}, {"same_person_as": "a"}, {"ann": "a", "bob": "b"}, "same_person_as", None, "it is with 'bob'"),
        ({}, {"picked_up_at": "a"}, {"ann": "ba"}, "picked_up_at", None, "only afterwards"),
        ({}, {"picked_up_at": "a"}, {"ann": "a", "bob": "b"}, "picked_up_at", None, "that job is with 'ann'"),
        ({}, {"picked_up_at": "a"}, {"ann": "a"}, "picked_up_at", None, "collects the load for job 'b'"),
        (
            {},
            {"latest": 30, "late_cost": 1, "max_late": 15},
            {"ann": "ab"},
            "max_late",
            5,
            "max_late of 15 min",
        ),
        ({"pickup": 3}, {"demand": 3}, {"ann": "ab"}, "capacity", 1, "after job 'a' the load is 6"),
        ({"pickup": 3}, {"demand": 3, "picked_up_at": "a"}, {"ann": "ab"}, "capacity", 1, "after job 'a'"),
    ],
)
def test_each_rule_is_named_once(a, b, routes, rule, amount, text):
    (broken,) = check(day(a, b), routes).broken
    assert (broken.rule, broken.amount) == (rule, amount)
    assert text in broken.text


@pytest.mark.parametrize(
    ("a", "b", "routes"),
    [
        ({"people": 2, "skills": "gas", "helper_skills": "lift"}, {}, {"cy": "a", "ann": "a"}),
        ({"people": 2, "assigned_to": "bob"}, {}, {"ann": "a", "bob": "a"}),
        ({"people": 2}, {"same_person_as": "a"}, {"ann": "a", "bob": "ab"}),
        ({"people": 2}, {"picked_up_at": "a", "demand": 5}, {"ann": "a", "bob": "ab"}),
        ({"people": 2, "demand": 4}, {"demand": 4}, {"ann": "ab", "bob": "a"}),
        ({"demand": 5}, {"picked_up_at": "a", "demand": 5, "pickup": 5}, {"ann": "ab"}),
        ({}, {"after": "a"}, {"ann": "a"}),
        ({}, {"same_person_as": "a"}, {"ann": "b"}),
    ],
)
def test_what_keeps_the_rules(a, b, routes):
    assert check(day(a, b), routes).violations == ()


def test_a_link_of_ones_own():
    problem = day(links=[Link("a", "b", most=15)])
    assert check(problem, {"ann": "a", "bob": "b"}).violations == ()
    assert [(each.rule, each.amount) for each in check(problem, {"ann": "ab"}).broken] == [("link", 25)]


@pytest.mark.parametrize(("preferred", "price"), [("bob", 0), ("cy", 7)])
def test_a_crew_counts_once_in_every_price(preferred, price):
    crew = {
        "people": 2,
        "earliest": 4,
        "latest": 5,
        "late_cost": 60,
        "wait_cost": 120,
        "preferred": preferred,
    }
    plan = check(day(crew, preference_cost=7, worst_late_cost=600), {"ann": "a", "bob": "a"})
    assert plan.penalty == 5 + 2 * 6 + 10 * 5 + price


def test_people_meet_their_crew_and_their_partners():
    problem = day({"people": 2}, {"together_with": "a"})
    met = meetings(problem, check(problem, {"ann": "a", "bob": "a", "cy": "b"}).routes)
    assert [(each.staff.id, each.visit.job) for each in met[0, "a"]] == [("bob", "a"), ("cy", "b")]


def test_what_the_past_has_loaded_is_no_fault():
    problem = day({"pickup": 3})
    earlier = Earlier(check(problem, {"ann": "ab"}).routes, now=15)
    assert check(day({"pickup": 9}, earlier=earlier), {"ann": "ab"}).violations == ()
    assert len(check(day({"pickup": 9}, {"pickup": 1}, earlier=earlier), {"ann": "ab"}).violations) == 1


@pytest.mark.parametrize("seed", range(30))
def test_loads_fit_if_any_choice_of_carriers_does(seed):
    rng = np.random.default_rng(seed)
    loads = rng.integers(0, 5, (6, 2)).tolist()
    jobs = [
        Job(f"j{n}", (n, 0), people=1 + (n % 3 > 0), demand=d, pickup=p) for n, (d, p) in enumerate(loads)
    ]
    jobs[3] = replace(jobs[3], picked_up_at="j0")
    staff = [StaffType(name, capacity=int(rng.integers(3, 9))) for name in "xyz"]
    problem = Problem(jobs, staff, depot=(0, 0))
    crews = ["x" if job.people == 1 else rng.choice(list("xyz"), 2, replace=False).tolist() for job in jobs]

    def fits(person, carriers):
        carried = [cargo(problem, job) for job, name in zip(jobs, carriers, strict=True) if name == person.id]
        steps = [
            sum(each.loaded.get("", 0) for each in carried),
            *(each.change.get("", 0) for each in carried),
        ]
        return np.cumsum(steps).max() <= person.capacity[""]

    routes = {name: [job.id for job, crew in zip(jobs, crews, strict=True) if name in crew] for name in "xyz"}
    possible = any(all(fits(person, carriers) for person in staff) for carriers in product(*crews))
    assert (check(problem, routes).violations == ()) == possible
