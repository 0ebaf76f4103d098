"""Rosters and times in the checker, on days that can be worked out by hand."""

import math
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from hsats_par import Absence, Break, InputError, Job, Problem, RushHour, StaffType, check
from hsats_par.evaluate.addition import Additions
from hsats_par.evaluate.reasons import explain_unserved
from hsats_par.evaluate.timetable import activities, timed_route
from hsats_par.evaluate.trimming import trimmed
from hsats_par.model.earlier import Earlier
from hsats_par.model.rush_hours import Traffic
from hsats_par.model.travel import legs_of
from hsats_par.replan.days import over_days
from support.days import random_day, random_routes
from support.rosters import driven

WEEK = [date(2026, 3, 2) + timedelta(days) for days in range(7)]


def day(jobs, *staff, **terms):
    return Problem(jobs, staff, depot=(0, 0), **terms)


def at(name, x, start=None, **fields):
    return Job(name, (x, 0), **({} if start is None else {"earliest": start, "latest": start}), **fields)


def rules_of(plan):
    return [each.rule for each in plan.broken]


def test_a_split_day_is_paid_once_and_routes_find_their_shifts():
    problem = day(
        [at("a", 10, 540), at("b", 10, 960)], StaffType("Ann", cost=70, shifts=[(900, 1140), (480, 720)])
    )
    plan = check(problem, [("Ann", ["b"]), ("Ann", ["a"])])
    assert (plan.violations, plan.cost) == ((), 110)
    assert [(route.staff, route.salary) for route in plan.routes] == [("Ann (2)", 0), ("Ann", 70)]
    assert check(problem, [("Ann", ["b"])]).cost == 90
    assert rules_of(check(problem, [("Ann", ["a", "b"])]))


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ({}, {"shift_start": 700, "shift_end": 800}, "overlap: 08:00 to 12:00 and 11:40 to 13:20"),
        ({"days": ["tue"]}, {"days": ["2026-03-03"]}, "more than once on 2026-03-03"),
        ({"days": ["tue"]}, {"shift_start": 1320, "shift_end": 1930, "days": ["mon"]}, "overlap on Tuesday"),
        ({}, {"shift_start": 800, "shift_end": 900, "cost": 5}, "differ in cost"),
        ({"count": 2}, {"shift_start": 800, "shift_end": 900}, "count must be 1"),
    ],
)
def test_shifts_that_cannot_be_one_persons_are_refused(first, second, message):
    ann = StaffType("Ann", shift_start=480, shift_end=720)
    with pytest.raises(InputError, match=message):
        day([at("a", 1)], replace(ann, **first), replace(ann, **second))


def test_hours_that_depend_on_the_day_need_one():
    problem = day([at("a", 1)], StaffType("Ann", unavailable=["2026-03-03"]))
    with pytest.raises(InputError, match="--days"):
        check(problem, [])
    assert [each.id for each in over_days(problem, WEEK[:3]).staff] == ["Ann 2026-03-02", "Ann 2026-03-04"]


def test_a_night_shift_ends_where_a_day_off_begins():
    nights = StaffType("Ann", shift_start=1320, shift_end=1800, unavailable=["2026-03-03"])
    problem = over_days(day([at("a", 10, 1400), at("b", 10, 1500)], nights), WEEK[:2])
    assert rules_of(check(problem, [("Ann 2026-03-02", ["a"])])) == []
    assert rules_of(check(problem, [("Ann 2026-03-02", ["b"])])) == ["unavailable"]


def test_no_one_drives_while_unavailable():
    problem = day([at("a", 10, 750, duration=20), at("b", 40)], StaffType("Ann", unavailable=[(780, 840)]))
    (route,) = check(problem, [("Ann", ["a", "b"])]).routes
    assert route.visits[1].start == 860
    assert ("Unavailable", 780, 840, None) in activities(problem, route)


@pytest.mark.parametrize(
    ("away", "lunch"),
    [((780, 840), Break(720, 750, 30)), ((690, 750), Break(750, 810, 30)), ((700, 840), None)],
)
def test_lunch_goes_where_an_absence_leaves_room(away, lunch):
    staff = StaffType("Ann", breaks=[Break(720, 810, 30)], unavailable=[Absence(*away)])
    assert staff.own_breaks == ((lunch,) if lunch else ())


def test_a_week_has_its_hours_and_the_next_begins_anew():
    jobs = [at(name, 30, duration=120) for name in "abc"]
    problem = over_days(
        day(jobs, StaffType("Ann", max_week_hours=5)), [WEEK[5], WEEK[6], WEEK[6] + timedelta(1)]
    )
    saturday, sunday, monday = (each.id for each in problem.staff)
    assert check(problem, [(sunday, ["a", "b"]), (monday, ["c"])]).violations == ()
    (broken,) = check(problem, [(saturday, ["a"]), (sunday, ["b"])]).broken
    assert (broken.rule, broken.amount) == ("max_week_hours", 60)


def test_a_crew_takes_as_long_as_its_slowest_and_a_gap_counts_from_then():
    jobs = [at("lift", 10, duration=40, people=2), at("paint", 10, duration=10, after="lift", min_gap=5)]
    problem = day(jobs, StaffType("Ann", pace=0.5), StaffType("Ben", pace=1.25))
    ann, ben = check(problem, [("Ann", ["lift", "paint"]), ("Ben", ["lift"])]).routes
    assert [(each.start, each.end) for each in (*ann.visits, *ben.visits)] == [(10, 60), (65, 70), (10, 60)]


def test_repeats_become_visits_that_keep_their_distance(caplog):
    jobs = [at("a", 1, repeat="Mon; Thu"), at("b", 1, repeat=2, min_days_between=3, customer="Lee")]
    problem = over_days(day(jobs, StaffType("Ann")), [*WEEK, WEEK[6] + timedelta(1), WEEK[6] + timedelta(2)])
    assert [job.id for job in problem.jobs] == [
        *(f"a 2026-03-{number:02}" for number in (2, 5, 9)),
        *("b 2026-W10 (1)", "b 2026-W10 (2)", "b 2026-W11 (1)"),
    ]
    assert "only part of a week, so '2 a week' gets 1 visit" in caplog.text
    assert {job.customer for job in problem.jobs} == {"a", "Lee"}
    for days, broken in (((2, 5, 9), 0), ((4, 6, 9), 1), ((2, 8, 10), 1)):
        routes = [(f"Ann 2026-03-{on:02}", [job.id]) for on, job in zip(days, problem.jobs[3:], strict=True)]
        assert rules_of(check(problem, routes)) == ["min_days_between"] * broken


@pytest.mark.parametrize(("repeat", "apart"), [("daily", 2), ("mon; sat", 3), (3, 3), (8, 1)])
def test_a_repeat_that_cannot_fit_is_refused(repeat, apart):
    with pytest.raises(InputError, match="cannot fit"):
        at("a", 1, repeat=repeat, min_days_between=apart)


def test_each_further_face_is_paid_for():
    problem = day(
        [at(name, 0, customer="Lee") for name in "ab"], StaffType("Ann"), StaffType("Ben"), continuity_cost=7
    )
    assert check(problem, [("Ann", ["a", "b"])]).penalty == 0
    assert check(problem, [("Ann", ["a"]), ("Ben", ["b"])]).penalty == 7
    assert (
        check(replace(problem, earlier=Earlier((), seen={"Lee": ("Cy",)})), [("Ann", ["a", "b"])]).penalty
        == 7
    )


def test_a_leg_slows_down_in_its_middle():
    problem = day([at("a", 30)], StaffType("Ann", shift_start=440, shift_end=520), rush_hours=[(450, 480, 2)])
    (route,) = check(problem, [("Ann", ["a"])]).routes
    assert (route.visits[0].start, route.finish, route.distance) == (485, 515, 60)


def test_whoever_is_paid_by_the_hour_waits_out_the_rush_hour():
    staff = StaffType("Ann", shift_start=440, hourly_cost=60)
    (route,) = check(day([at("a", 30)], staff, rush_hours=[(450, 570, 1.5)]), [("Ann", ["a"])]).routes
    assert (route.leave, route.length) == (570, 60)


def test_driving_agrees_with_adding_up_minutes():
    hours = [RushHour(450, 570, 1.5), RushHour(570, 600, 3), RushHour(1380, 1500, 2)]
    problem, traffic = day([at("a", 1)], StaffType("Ann"), rush_hours=hours), Traffic(hours)
    for leave, driving in np.random.default_rng(0).uniform(0, (3000, 300), (40, 2)):
        arrival = traffic.arrival(leave, driving)
        assert driven(problem, leave, arrival) == pytest.approx(driving)
        assert traffic.departure(arrival, driving) == pytest.approx(leave)


def test_rush_hours_may_not_overlap_even_at_midnight():
    with pytest.raises(InputError, match="23:00-01:00x2 and 00:30-02:00x3 overlap"):
        day([at("a", 1)], StaffType("Ann"), rush_hours=[(1380, 1500, 2), (30, 120, 3)])


def test_a_buffer_follows_each_job_but_the_last():
    (route,) = check(
        day([at("a", 10), at("b", 20)], StaffType("Ann"), buffer=7), [("Ann", ["a", "b"])]
    ).routes
    assert ([each.start for each in route.visits], route.finish) == ([10, 27], 47)


def least_length_with_rests(staff, jobs, travel):
    """Tries every minute to leave, and then everything that could be done next. A state knows its time on duty."""
    reached, least = [{} for _ in range(200)], math.inf

    def reach(moment, done, left, duty, leave):
        if duty <= staff.break_after:
            states = reached[int(moment)]
            states[done, left, duty] = max(states.get((done, left, duty), -1), leave)

    for now in range(int(staff.shift_start), int(staff.shift_end) + 1):
        reach(now, 0, travel[0], 0, now)
        for stop in range(len(jobs) + 1):
            for (done, left, duty), leave in [each for each in reached[now].items() if each[0][0] == stop]:
                reach(now + 1, done, max(left - 1, 0), duty + 1, leave)
                reach(now + 1, done, left, (duty + 1) * bool(duty), leave)  # a rest may go on
                reach(now + staff.break_duration, done, left, 0, leave)
                if not left and done == len(jobs):
                    least = min(least, now - leave)
                elif not left and any(opens <= now <= closes for opens, closes in jobs[done].start_windows):
                    reach(
                        now + jobs[done].duration,
                        done + 1,
                        travel[done + 1],
                        duty + jobs[done].duration,
                        leave,
                    )
    return least


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.quick_every(3)
def test_the_day_with_rests_is_the_shortest_of_all(seed):
    plain = random_day(seed, jobs=6, types=1, rules=("windows",))
    staff = replace(plain.staff[0], skills={"a", "b"}, break_after=15 + 3 * seed, break_duration=3 + seed % 4)
    problem = replace(plain, staff=[staff])
    for _, jobs in random_routes(problem, seed, 6):
        plan = check(problem, [(staff.id, [job.id for job in jobs])])
        travel = [leg.time for leg in legs_of(problem, staff, jobs)]
        assert (math.inf if plan.broken else plan.routes[0].length) == least_length_with_rests(
            staff, jobs, travel
        )


def test_time_on_duty_counts_on_after_a_new_plan():
    staff = StaffType("Ann", break_after=100, break_duration=30)
    problem = day([at("a", 10, duration=60), at("b", 10, duration=50)], staff)
    earlier = Earlier((timed_route(problem, staff, problem.jobs[:1]),), now=40)
    (route,) = check(replace(problem, earlier=earlier), [("Ann", ["a", "b"])]).routes
    assert [(each.start, each.end) for each in (*route.breaks, route.visits[1])] == [(70, 100), (100, 150)]


@pytest.mark.parametrize(
    ("fields", "reason", "words"),
    [
        ({"break_after": 50, "break_duration": 10}, "around_break", "needs one after 50"),
        ({"unavailable": [(120, 130)]}, "around_break", "the absence from 120 to 130"),
        ({"max_week_hours": 1}, "too_long", "max_week_hours is 60"),
        ({"pace": 2, "shift_end": 200}, "outside_shift", "230 at best"),
    ],
)
def test_a_reason_names_the_rule(fields, reason, words):
    problem = day([at("a", 10, 100, duration=60)], StaffType("Ann", **fields))
    ((found, text),) = explain_unserved(problem, check(problem, []))
    assert found == reason
    assert words in text


def test_the_price_of_one_more_job_knows_the_person():
    jobs = [at("a", 10, 50, customer="Lee"), at("b", 10, 250, customer="Lee")]
    ann, ben = StaffType("Ann", cost=70, shifts=[(0, 100), (200, 300)]), StaffType("Ben", cost=4)

    def price(ann):
        problem = day(jobs, ann, ben, continuity_cost=9)
        return Additions(problem, check(problem, [("Ann", ["a"])])).cheapest(jobs[1], problem.staff)

    assert (price(ann), price(replace(ann, max_week_hours=0.5))) == (20, 33)


def test_trimming_leaves_out_the_job_that_is_missed_least():
    problem = day(
        [at("a", 10, duration=50), at("b", 10, duration=50, drop_cost=1)], StaffType("Ann", max_duration=80)
    )
    plan = trimmed(problem, check(problem, [("Ann", ["a", "b"])]))
    assert (plan.violations, plan.unserved) == ((), ("b",))
