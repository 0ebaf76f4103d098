"""The jobs' repeats, customers and places, and times in other zones."""

import re

import pytest

from hsats_par import InputError, read_problem
from hsats_par.readers.moments import minutes_of
from hsats_par.readers.sheets.rules.repeats import parse_repeat
from hsats_par.readers.sheets.sheet import CellError
from support.problems import write_tables

STAFF = "id,start,end\nAnn,08:00,16:00\n"
WEEK = "2026-03-02..2026-03-08"
TRAVEL = ",yard,mill,quay\nyard,0,10,20\nmill,11,0,30\nquay,21,31,0\n"


def read(jobs, staff=STAFF, travel=None, **options):
    return read_problem(write_tables("day", jobs, staff, travel), **options)


def jobs_with(header, *cells):
    return f"id,x,y,{header}\ndepot,0,0\n" + "".join(
        f"{'abc'[at]},1,1,{cell}\n" for at, cell in enumerate(cells)
    )


@pytest.mark.parametrize(
    ("meant", "spellings"),
    [
        ("daily", "Daily|every day|Mon-Sun|täglich|tous les jours|a diario|elke dag"),
        (
            "mon; thu",
            "Mon; Thu|Mon/Thu|every Monday and Thursday|Mondays, Thursdays|montags und donnerstags|lun, jeu",
        ),
        ("mon; tue; wed; thu; fri", "Mon-Fri|weekdays|Mo-Fr|lunes a viernes|ma t/m vr"),
        ("1 a week", "weekly|once a week|wöchentlich|hebdomadaire|semanal|wekelijks"),
        ("2 a week", "2 a week|twice a week|twice weekly|2x/week|2/wk|2 times per week|2x wöchentlich"),
        ("2 a week", "zweimal pro Woche|2 fois par semaine|dos veces a la semana|2 keer per week"),
        (None, "no|once|one-off|einmalig"),
    ],
)
def test_spellings_of_a_repeat(meant, spellings):
    assert {each: parse_repeat(each) for each in spellings.split("|")} == dict.fromkeys(
        spellings.split("|"), meant
    )


@pytest.mark.parametrize(
    "cell", ["2", "1-2 a week", "2-weekly", "every 2 weeks", "biweekly", "every other Monday"]
)
def test_other_repeats_are_refused(cell):
    with pytest.raises(CellError):
        parse_repeat(cell)


def test_repeats_among_several_days_on_one_and_on_none(caplog):
    jobs = jobs_with("repeat,min_days_between", "Mon; Thu,", "twice a week,3 days", ",")
    week = read(jobs, days=WEEK)
    assert [job.id for job in week.jobs] == [
        "a 2026-03-02",
        "a 2026-03-05",
        "b 2026-W10 (1)",
        "b 2026-W10 (2)",
        "c",
    ]
    assert [link.days for link in week.links] == [3]
    assert [job.id for job in read(jobs, date="2026-03-03").jobs] == ["b", "c"]
    assert "'a' (row 3): its repeat does not fall on Tuesday" in caplog.text
    assert [(job.id, job.repeat) for job in read(jobs).jobs] == [("a", None), ("b", None), ("c", None)]
    assert "planned once" in caplog.text


def test_a_row_with_a_date_is_one_visit(caplog):
    problem = read(jobs_with("Frequency,date", "weekly,2026-03-03"), days=WEEK)
    assert [(job.id, job.due_date.day) for job in problem.jobs] == [("a", 3)]
    assert "one visit" in caplog.text


def test_columns_of_other_meanings_change_nothing():
    assert read(jobs_with("Repeat", "no idea"), days=WEEK).jobs[0].extra == {"Repeat": "no idea"}
    assert len(read(jobs_with("Frequency", "weekly", "monthly")).jobs) == 2
    travel = ",depot,a\ndepot,0,5\na,5,0\n"
    for table in (None, travel):
        (job,) = read(jobs_with("Place,Customer", "kitchen,Adams"), travel=table).jobs
        assert (job.place, job.customer, job.extra) == (None, None, {"Place": "kitchen", "Customer": "Adams"})


@pytest.mark.parametrize(
    ("jobs", "message"),
    [
        (jobs_with("repeat", "daily", "monthly"), "row 4, column repeat: 'monthly' is not a repeat"),
        (jobs_with("repeat", "9 a week"), "row 3, column repeat: 9 a week cannot fit"),
        (jobs_with("repeat,min_days_between", "3 a week,3"), "row 3, column min_days_between: the repeat"),
        (
            jobs_with("repeat,after", "daily,", ",a"),
            "jobs.csv, rows 3 and 4: job 'b': after names 'a', which repeats",
        ),
    ],
)
def test_a_bad_repeat_is_named(jobs, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(jobs, days=WEEK)


def test_customers_count_with_a_continuity_cost_also_when_it_comes_later():
    jobs = jobs_with("Kunde,repeat", "Adams,", "adams ,Mon", ",Tue")
    for problem in (
        read(jobs, days=WEEK, continuity_cost=5),
        read_problem(read(jobs, days=WEEK), continuity_cost=5),
    ):
        assert [job.customer for job in problem.jobs] == ["Adams", "Adams", "c"]
        assert problem.jobs[0].extra == {"Kunde": "Adams"}


def test_places_of_jobs_homes_and_the_depot():
    problem = read("id,place\ndepot,yard\na,Mill\nb,mill\nquay,\n", "id,Base\nAnn,\nBen,quay\n", TRAVEL)
    assert [job.site.id for job in problem.jobs] == ["mill", "mill", "quay"]
    time, index = problem.travel.time, problem.travel.index
    assert [time[index[problem.home(each).id], index["mill"]] for each in problem.staff] == [10, 31]
    with pytest.raises(
        InputError, match=r"row 3, column place: 'mil' is not in the travel table .did you mean 'mill'"
    ):
        read("id,place\na,quay\nb,mil\n", "id,place\nAnn,yard\n", TRAVEL)


def test_times_with_an_offset_are_put_into_the_zone():
    jobs = jobs_with("latest", "2026-03-09T01:00:00Z", "2026-03-08T19:00+01:00", "2026-03-08T03:00Z")
    with pytest.raises(InputError, match="--timezone"):
        read(jobs)
    # New York's summer time begins on the morning of the 8th.
    for days in ({"date": "2026-03-08"}, {"days": "2026-03-07..2026-03-08"}):
        problem = read(jobs, timezone="America/New_York", **days)
        assert [job.latest / 60 for job in problem.jobs] == [21, 14, 22][: 2 if "date" in days else 3]
    assert [job.due_date.day for job in problem.jobs] == [8, 8, 7]
    assert minutes_of("2026-03-07T14:00Z", problem) == 9 * 60
