"""Calendars across a change of the clocks, and the ids of visits that repeat or lie in a split shift."""

from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import icalendar
import pytest

import hsats_par
from hsats_par import Job, Problem, StaffType
from hsats_par.model.clock import DAY, Clock
from hsats_par.replan.days import over_days
from support.roster_day import ANN, roster_day, roster_plan


def events(plan, name="rota.ics", **options):
    hsats_par.export(plan, name, **options)
    return icalendar.Calendar.from_ical(Path(name).read_bytes()).walk("VEVENT")


def week(first, days, repeat="daily", **terms):
    jobs = [Job("wash", (0, 0), earliest=540, latest=540, duration=30, repeat=repeat)]
    problem = Problem(jobs, [StaffType("Ann", shift_end=960)], depot=(0, 0), clock=Clock(), **terms)
    problem = over_days(problem, [first + timedelta(each) for each in range(days)])
    return roster_plan(problem, [(f"Ann {job.due_date}", [job.id]) for job in problem.jobs])


@pytest.mark.parametrize(
    ("zone", "starts"),
    [
        ("Europe/Berlin", ["28T08:00+00:00", "29T07:00+00:00", "30T07:00+00:00"]),
        (None, ["28T09:00", "29T09:00", "30T09:00"]),
    ],
)
def test_a_week_across_the_change(zone, starts, caplog):
    found = events(week(date(2026, 3, 28), 3, timezone=zone))
    assert [each.start.isoformat(timespec="minutes")[8:] for each in found] == starts
    assert {(each.duration, each["summary"]) for each in found} == {(timedelta(minutes=30), "wash")}
    assert "clocks change" not in caplog.text


@pytest.mark.parametrize(
    ("night", "in_utc"),
    [
        (date(2026, 3, 28), ["22:00 22:45", "01:30 02:15", "02:00 02:45"]),  # there is no 02:30
        (date(2026, 10, 24), ["21:00 21:45", "00:30 02:15", "03:00 03:45"]),  # there are two
    ],
)
def test_a_night_shift_across_the_change(night, in_utc, caplog):
    starts = {"late": 23 * 60, "small": DAY + 150, "early": DAY + 240}
    jobs = [Job(name, (0, 0), earliest=start, latest=start, duration=45) for name, start in starts.items()]
    staff = [StaffType("Ann", shift_start=22 * 60, shift_end=DAY + 360)]
    problem = Problem(jobs, staff, depot=(0, 0), clock=Clock(night), timezone="Europe/Berlin")
    found = events(roster_plan(problem, [("Ann", starts)]))
    assert [f"{each.start:%H:%M} {each.end:%H:%M}" for each in found] == in_utc
    assert {each.start.utcoffset() for each in found} == {timedelta()}
    assert "The clocks change in Europe/Berlin while Ann is at work" in caplog.text


def test_a_repeats_visit_keeps_its_id_whichever_days_are_planned():
    whole, part = (events(week(date(2026, 3, 2), days, "1 a week"), f"{days}.ics") for days in (7, 5))
    later = events(week(date(2026, 3, 9), 7, "1 a week"))
    assert whole[0]["uid"] == part[0]["uid"] != later[0]["uid"]


def test_a_split_shift_is_one_calendar_with_an_id_for_each_event():
    ann = replace(ANN, breaks=[(605, 605, 15), (995, 995, 15)])
    day = roster_day(ann, timezone="Europe/London")
    first = events(roster_plan(day), date="2026-07-01")
    assert [each["summary"] for each in first] == [
        "a",
        "Break",
        "b",
        "c",
        "Break",
        "d",
        "e",
        "Unavailable",
        "f",
    ]
    assert len({each["uid"] for each in first}) == len(first)
    assert sorted(each.name for each in Path("rota-calendars").iterdir()) == ["Ann.ics", "Ben.ics"]

    second = events(roster_plan(day, [("Ann (2)", "cd"), ("Ben", "ef")]), date="2026-07-01", overwrite=True)
    kept, cancelled = (
        {each["uid"]: each.start for each in second if ("status" in each) == gone} for gone in (0, 1)
    )
    assert [kept, cancelled] == [
        {each["uid"]: each.start for each in part} for part in (first[3:], first[:3])
    ]
