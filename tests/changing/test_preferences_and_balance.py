import statistics
from dataclasses import replace
from itertools import permutations

import pytest

import hsats_par
from hsats_par import InputError, Job, Problem, StaffType, check
from support.days import random_day
from support.problems import brute_force, write_tables
from support.search import solved

STAFF = 'id,x,y,name\nann,0,0,Ann Lee\nbob,10,0,"Oakley, Ben"\ncy,20,0,Cy Young\n'


def read(header, cell, **options):
    return hsats_par.read_problem(write_tables("day", f'id,x,y,{header}\na,1,0,"{cell}"\n', STAFF), **options)


@pytest.mark.parametrize(
    "cell", ["bob;cy", "bob, cy", "Bob / CY", "bob or cy", "bob cy", "Oakley, Ben; Cy Young"]
)
@pytest.mark.parametrize(
    ("header", "field"),
    [("assigned_to", "assigned_to"), ("Preferred technician", "preferred"), ("Not for", "not_for")],
)
def test_several_people_are_read_in_each_column(header, field, cell):
    assert getattr(read(header, cell).jobs[0], field) == ("bob", "cy")


@pytest.mark.parametrize("header", ["assigned_to", "preferred", "not_for"])
def test_an_unknown_person_among_known_ones_is_refused(header):
    with pytest.raises(
        InputError, match=rf"row 2, column {header}: 'bobb' is not in the staff table \(did you mean 'bob'"
    ):
        read(header, "ann; bobb")


def test_a_column_that_names_no_one_is_carried_along(caplog):
    assert read("preferred", "mornings").jobs[0].extra == {"preferred": "mornings"}
    assert "would be read if it held staff ids" in caplog.text


@pytest.mark.parametrize(("price", "staff", "penalty"), [(None, "ann", 0), (5, "ann", 5), (50, "bob", 0)])
def test_a_preference_is_met_if_that_costs_less_than_its_price(price, staff, penalty):
    plan = solved(read("preferred", "bob", preference_cost=price), iterations=200)
    assert (plan.routes[0].staff, plan.penalty) == (staff, penalty)


def test_a_job_goes_to_no_one_whom_it_is_not_for():
    problem = read("not_for", "ann")
    assert solved(problem, iterations=200).routes[0].staff == "bob"
    assert "is not for 'ann'" in check(problem, [("ann", ["a"])]).violations[0]
    nobody = hsats_par.solve(read("not_for", "ann;bob;cy"), iterations=10, out="out")
    assert nobody.unserved["detail"].to_pylist() == ["it is not for any of those who could serve it"]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.quick_every(3)
def test_preferences_are_priced_as_by_brute_force(seed):
    day = random_day(seed, 5)
    jobs = [
        replace(job, preferred=f"s{(seed + index) % 3}", not_for=["s0"] * (index == 2))
        for index, job in enumerate(day.jobs)
    ]
    problem = replace(day, jobs=jobs, preference_cost=15)
    assert solved(problem, iterations=12_000, params={"epochs": 3}).rank == pytest.approx(
        brute_force(problem)
    )


def balanced(problem, weight):
    return hsats_par.solve(problem, balance=weight, iterations=6000, out=f"out-{weight}").best


def test_balance_evens_out_the_days_and_is_the_penalty():
    jobs = [Job(str(number), (1, number / 10), duration=60) for number in range(8)]
    problem = Problem(jobs, [StaffType("any", count=4, cost=100, shift_end=400)], depot=(0, 0))
    assert sorted(len(route.jobs) for route in balanced(problem, 0).routes) == [2, 6]
    plan = balanced(problem, 10)
    assert [len(route.jobs) for route in plan.routes] == [4, 4]
    assert plan.penalty == pytest.approx(
        10 * 2 * statistics.pvariance(route.length / 60 for route in plan.routes)
    )
    assert plan.cost == pytest.approx(plan.travel_cost + plan.salary + plan.penalty)


def test_balance_hires_no_one_only_to_thin_out_the_days():
    jobs = [Job(str(number), (1, 0), duration=60, skills="ab"[number < 6]) for number in range(7)]
    staff = [StaffType(skill, skills=skill, count=None, cost=1) for skill in "ab"]
    assert len(balanced(Problem(jobs, staff, depot=(0, 0)), 1000).routes) == 2


@pytest.mark.parametrize("seed", range(10))
def test_balance_is_measured_from_the_plans_own_mean(seed):
    day = random_day(seed, 5, types=2, rules=["windows", "pay", "breaks"][: seed % 4])
    staff = [replace(each, count=1, skills="ab", max_jobs=3) for each in day.staff]
    jobs = [replace(job, drop_cost=None) for job in day.jobs]
    problem = replace(day, jobs=jobs, staff=staff, balance=400)
    found = solved(problem, iterations=8000, params={"epochs": 3})
    ids = [job.id for job in jobs]
    plans = (
        check(problem, [("s0", order[:cut]), ("s1", order[cut:])])
        for order in permutations(ids, len(ids) - found.required_unserved)
        for cut in range(max(len(order) - 3, 0), 4)
    )
    valid = [plan for plan in plans if not plan.violations and len(plan.routes) <= len(found.routes)]
    assert found.cost == pytest.approx(min(plan.cost for plan in valid))


def test_a_job_that_would_unbalance_the_days_is_not_worth_it():
    people = ["ann", "ben", "cat"]
    jobs = [Job(name.upper(), (5, 0), duration=120, assigned_to=name) for name in people]
    jobs.append(Job("extra", (5, 0), duration=240, assigned_to="ann", drop_cost=30))
    problem = Problem(jobs, [StaffType(name) for name in people], depot=(0, 0))
    (row,) = hsats_par.solve(problem, balance=10, iterations=500, out="out").unserved.to_pylist()
    assert row["reason"] == "not_worth_it"
    assert "would cost 106.67" in row["detail"]  # 10 * (2 * (4 / 3) ** 2 + (8 / 3) ** 2)
