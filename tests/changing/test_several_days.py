from datetime import date

import pandas as pd
import pytest

import hsats_par
from hsats_par import InputError
from support.commands import cli, table
from support.problems import write_tables

WEEK = "2026-03-02..2026-03-06"
STAFF = "id,cost,x,y,shift_start,shift_end,days\nann,100,0,0,08:00,12:00,Mon-Thu\nbob,150,0,0,08:00,12:00,\n"
JOBS = """id,x,y,earliest,latest,duration,date,release_date,due_date
tue,10,0,09:00,10:00,60,2026-03-03,,
early,10,0,,,60,,,2026-03-04
late,20,0,,,60,,2026-03-04,
fri,20,0,10:00,11:00,60,2026-03-06,,
any,10,0,,,60,,,
next,10,0,,,60,2026-03-09,,
overdue,10,0,,,60,,2026-02-20,2026-02-27
"""


def solve(*flags, out="week", folder="tables"):
    done = cli("solve", folder, "--days", WEEK, "--iterations", 3000, "--workers", 1, "--out", out, *flags)
    assert done.code == 0, done.err
    return {row.job: (row.staff, row.date) for row in table(out, "visits").itertuples()}


def read(jobs="id,x,y\na,1,0\n", staff=STAFF, days=WEEK, **options):
    return hsats_par.read_problem(write_tables("tables", jobs, staff), days=days, **options)


def test_a_week_is_planned_together_and_salary_is_paid_by_day_used():
    write_tables("tables", JOBS, STAFF)
    served = solve()
    assert served["tue"] == served["early"] == ("ann", "2026-03-03")
    assert served["fri"] == served["late"] == ("bob", "2026-03-06")
    assert table("week", "routes")[["staff", "date", "salary"]].values.tolist() == [
        ["ann", "2026-03-03", 100],
        ["bob", "2026-03-06", 150],
    ]
    assert table("week", "unserved")[["job", "reason"]].values.tolist() == [["overdue", "too_late"]]
    assert hsats_par.open_result("week").best.cost == 310
    assert "Friday, 2026-03-06" in hsats_par.write_report("week").read_text()

    for suffix in ("xlsx", "csv", "json"):
        hsats_par.export("week", f"rota.{suffix}")
        done = cli("check", "tables", f"rota.{suffix}")
        assert (done.code, "Total cost: 310.00" in done.out) == (0, True), done.out + done.err
    assert pd.ExcelFile("rota.xlsx", engine="calamine").sheet_names == [
        "Overview",
        "2026-03-03",
        "2026-03-06",
        "Unserved",
    ]


@pytest.mark.parametrize("plan", ["week", "rota.xlsx"])
def test_a_week_is_planned_anew_from_its_middle(plan):
    write_tables("tables", JOBS, STAFF)
    before = solve()
    hsats_par.export("week", "rota.xlsx")
    write_tables("later", JOBS + "new,10,0,,,200,,,2026-03-05\n", STAFF)
    after = solve("--from", plan, "--now", "2026-03-04 10:00", "--promise", 30, out="anew", folder="later")
    assert after == before | {"new": ("ann", "2026-03-05")}
    hsats_par.export("anew", "anew.csv")
    assert cli("check", "later", "anew.csv").code == 0


@pytest.mark.parametrize(
    ("cell", "days"),
    [
        ("Mon-Thu", [2, 3, 4, 5]),
        ("mon; wed", [2, 4]),
        ("Monday to Tuesday, Fri", [2, 3, 6]),
        ("Mo Di Do", [2, 3, 5]),
        ("Mo\N{EN DASH}Mi", [2, 3, 4]),
        ("lun./mer.", [2, 4]),
        ("Fri-Mon", [2, 6]),
        ("weekdays", [2, 3, 4, 5, 6]),
        ("2026-03-03..2026-03-04; 06.03.2026", [3, 4, 6]),
    ],
)
def test_working_days_are_read_as_people_write_them(cell, days):
    problem = read(staff=f'id,x,y,days\nann,0,0,"{cell}"\n')
    assert [staff.date.day for staff in problem.staff] == days


@pytest.mark.parametrize("header", ["due_date", "Due", "Deadline", "Fälligkeit"])
def test_a_due_date_is_no_latest_start(header):
    (job,) = read(f"id,x,y,{header}\na,1,0,04.03.2026\n").jobs
    assert (job.due_date, job.latest) == (date(2026, 3, 4), float("inf"))
    assert read("id,x,y,Due\na,1,0,10:00\n").jobs[0].latest == 600


def test_a_window_with_a_date_ties_its_job_to_that_day():
    jobs = "id,x,y,earliest,latest\na,1,0,2026-03-04 09:00,2026-03-04 10:00\nb,1,0,2026-03-03 11:00,2026-03-03 11:30\n"
    found = [(job.release_date.day, job.due_date.day, job.earliest) for job in read(jobs).jobs]
    assert found == [(4, 4, 540), (3, 3, 660)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"jobs": "id,x,y,release_date,due_date\na,1,0,2026-03-05,2026-03-03\n"},
            "row 2, column due_date: the due date, 2026-03-03, is before",
        ),
        ({"jobs": "id,x,y,date\na,1,0,soon\n"}, "row 2, column date: 'soon' is not a date"),
        ({"jobs": "id,x,y,date\na,1,0,03/04/2026\n"}, "--date-order"),
        (
            {"staff": "id,x,y,days\nann,0,0,Mon-Thx\n"},
            "row 2, column days: 'Mon-Thx' is not a day of the week",
        ),
        ({"staff": "id,x,y,days\nann,0,0,Sat\n"}, "no one works"),
        ({"days": "2026-03-06..2026-03-02"}, "ends before it starts"),
        ({"days": "2026-03-02..2026-06-02"}, "limit of 31"),
        ({"days": "next week"}, "--days takes a range"),
        ({"date": "2026-03-02"}, "not both"),
    ],
)
def test_bad_days_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        read(**options)
