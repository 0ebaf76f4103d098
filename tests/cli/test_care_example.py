"""The generated week of home care, and its small form as the second example."""

import shlex
from collections import Counter
from pathlib import Path

import pytest

from hsats_par import open_result, read_problem
from hsats_par.evaluate.reasons import impossible_jobs
from hsats_par.exports.care_week import READING, care_problem, care_week
from support.commands import cli


def test_the_full_week_has_its_visits_crews_and_roster(caplog):
    week = care_problem(seed=1)
    assert (len(week.jobs), len({job.customer for job in week.jobs}), len(week.people)) == (600, 120, 25)
    assert 57 <= sum(job.people == 2 for job in week.jobs) <= 60
    assert {staff.person for staff in week.staff if staff.pace == 1.25} == {"Gita"}
    assert sum(bool(staff.unavailable) for staff in week.staff) == 1
    assert {staff.person for staff in week.staff if staff.must_rest} == {"Ella", "Leo", "Sam"}
    assert Counter(person for person, _ in week.split_days) == {"Cara": 5, "Jon": 5, "Quin": 5, "Yan": 5}
    assert (week.continuity_cost, caplog.messages) == (0, [])


def test_a_seed_always_gives_the_same_week():
    assert care_week(seed=3) == care_week(seed=3) != care_week(seed=4)


def test_names_do_not_run_out():
    assert [len({row["id"] for row in rows}) for rows in care_week(240, 50).values()] == [260, 50]


@pytest.mark.slow
def test_the_command_that_is_printed_serves_every_visit():
    written = cli("instances", "--example", "my week", "--kind", "care")
    command = shlex.split(written.err.partition("Try: hsats-par ")[2])
    workbook, folder = (read_problem(path, **READING) for path in ("my week/week.xlsx", "my week"))
    assert (workbook.jobs, workbook.staff) == (folder.jobs, folder.staff)
    assert (len(workbook.jobs), len(workbook.people), list(impossible_jobs(workbook))) == (134, 7, [])
    assert cli(*command, "--iterations", 300, "--workers", 1, "--out", "out").code == 0
    assert not open_result("out").best.unserved


@pytest.mark.parametrize(
    ("flags", "message"),
    [("--kind care", "--kind needs --example"), ("--example week --kind taxi", "must be trades or care")],
)
def test_a_kind_that_cannot_be_written_is_refused(flags, message):
    done = cli("instances", *flags.split())
    assert (done.code, message in done.err, Path("week").exists()) == (2, True, False)
