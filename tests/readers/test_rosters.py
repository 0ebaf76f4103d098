"""Shifts, days off and absences, as rows and as grids."""

import datetime
import re
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter

from hsats_par import InputError, problem_from_frames, read_problem
from support.problems import write_tables

JOBS = "id,x,y,duration,latest\ndepot,0,0,,\nA,3,4,45,15:00\n"
DAYS = "2026-03-02..2026-03-04"
WEEK = {"Ann": "2 8-16, 4 8-12, 4 15-19", "Ben": "3 22-30"}
CELLS = "Ann,08:00-16:00,OFF,08:00-12:00 / 15:00-19:00\nBen,A/L,22:00-06:00,\n"
GRID = "Name,Mon,Tue,Wed\n" + CELLS
ROWS = (
    "id,date,start,end\nAnn,2026-03-02,08:00,16:00\nAnn,2026-03-04,08:00,12:00\nAnn,2026-03-04,15:00,19:00\n"
    "Ben,2026-03-03,22:00,06:00\nBen,2026-03-10,08:00,16:00\n"
)


def read(staff, roster=None, jobs=JOBS, **options):
    folder = write_tables("day", jobs, staff)
    if roster:
        (folder / "roster.csv").write_text(roster)
    return read_problem(folder, **options)


def hours(problem):
    """For each person: the day of the month, the hours, and those that they are away."""
    found = {}
    for each in (each for each in problem.staff if each.works):
        spans = [(each.shift_start, each.shift_end)]
        spans += [
            (max(gone.start, each.shift_start), min(gone.end, each.shift_end)) for gone in each.unavailable
        ]
        text = " not ".join(f"{start / 60:g}-{end / 60:g}" for start, end in spans)
        found.setdefault(each.person, []).append(f"{each.date.day} {text}" if each.date else text)
    return {person: ", ".join(texts) for person, texts in found.items()}


ROSTERS = {
    "rows": ROWS,
    "weekdays": "id,days,shifts\nAnn,Mon,08:00-16:00\nAnn,Wed,8-12; 15-19\nBen,Tue,10pm-6am\nBen,Wed,OFF\n",
    "dated times": "id,start,end\nAnn,2026-03-02 08:00,2026-03-02 16:00\nAnn,2026-03-04 08:00,2026-03-04 12:00\n"
    "Ann,2026-03-04 15:00,2026-03-04 19:00\nBen,2026-03-03 22:00,2026-03-04 06:00\n",
    "a date and its weekday": "Name,Tag,Datum,Schicht\nAnn,Mo,02.03.2026,8-16 Uhr\nAnn,Mi,04.03.2026,8-12 und 15-19\n"
    "Ben,Di,03.03.2026,22:00-06:00\nBen,Mi,11.03.2026,8-16\n",
    "a sick day in a usual week": "id,days,shift,status\nAnn,Mon-Tue,08:00-16:00,\nAnn,2026-03-03,,sick\n"
    "Ann,Wed,8-12 15-19,\nBen,Tue,22:00-06:00,working\n",
    "grid": GRID,
    "no corner": "Week 10\n,Mon,Tue,Wed\n" + CELLS,
    "hours alone": "Name,Mon,Tue,Wed\nAnn,8am-4pm,-,0800-1200 1500-1900\nBen,sick,22-6,x\n",
    "legend": "Name,Mo,Di,Mi\nAnn,F,frei,G\nBen,U,n,U\n\nLegende: F = 8.00-16.00,N = 22-6\n"
    "G = 8-12; 15-19\nU: Urlaub\n",
    "dates below": "Name,Mon,Tue,Wed\n,2 Mar,3 Mar,4 Mar\n" + CELLS,
    "dates above": ",2026-03-02,2026-03-03,2026-03-04\nName,Mon,Tue,Wed\n" + CELLS,
    "start and end": "Name,Mon start,Mon end,Tue start,Tue end,Wed start,Wed end\nAnn,08:00,16:00,OFF,,8,12\n"
    "Ann,,,,,15:00,19:00\nBen,,,22:00,06:00,off,off\n",
    **{
        headers: f"Name,{headers}\n{CELLS}"
        for headers in (
            "2026-03-02,2026-03-03,2026-03-04",
            "Mon 2 Mar,Tue 3rd March,Wed 4 Mar 2026",
            "Mar 2,Mar 3,Mar 4",
            "02.03.2026,Di 03.03.,4. März",
            "lun. 2,mar. 3,mer. 4",
            "lunes 2 de marzo,mar 3 mar,miércoles",
            "ma 2 mrt,di 3 mrt,wo 4 mrt",
            "02/03/2026,03/03/2026,04/03/2026",
            "3/2,3/3,3/4",
        )
    },
}


@pytest.mark.parametrize("roster", ROSTERS.values(), ids=list(ROSTERS))
def test_every_form_of_a_roster(roster):
    assert hours(read(roster, days=DAYS)) == WEEK
    assert hours(read(roster, date="2026-03-02")) == {"Ann": "8-16"}
    staff = "id,Full name,cost\n1,Ann,70\n2,Ben,80\n3,Cy,90\n"
    beside = read(staff, roster, days=DAYS)
    assert hours(beside) == {"1": WEEK["Ann"], "2": WEEK["Ben"]}
    assert beside.people["2"].cost == 80
    on_wednesday = "id,x,y,latest,date\ndepot,0,0,,\nA,3,4,15:00,2026-03-04\n"
    if "2026-03-02 08:00" not in roster:  # times with dates need no day
        assert hours(read(staff, roster, on_wednesday)) == {"1": "8-12, 15-19"}


@pytest.mark.parametrize("roster", [ROWS, GRID, "id,start,end,unavailable\nAnn,08:00,16:00,Tue\n"])
def test_hours_that_depend_on_a_day_need_one(roster):
    with pytest.raises(InputError, match=r"staff.csv, row [12].*--date.*--days"):
        read(roster)


def test_a_workbook_with_real_dates_and_a_frame():
    dates = [datetime.datetime(2026, 3, day) for day in (2, 3, 4)]
    rows = [line.split(",") for line in CELLS.splitlines()]
    sheets = {
        "Jobs": [line.split(",") for line in JOBS.splitlines()],
        "Dienstplan": [["Name", *dates], *rows],
    }
    for name, more in (("alone.xlsx", {}), ("beside.xlsx", {"Staff": [["id"], ["Ann"], ["Ben"]]})):
        with xlsxwriter.Workbook(name, {"default_date_format": "ddd d mmm"}) as book:
            for title, cells in (sheets | more).items():
                sheet = book.add_worksheet(title)
                for number, row in enumerate(cells):
                    sheet.write_row(number, 0, row)
        assert hours(read_problem(name, days=DAYS)) == WEEK
    jobs, staff = (
        pd.DataFrame(sheets["Jobs"][1:], columns=sheets["Jobs"][0]),
        pd.DataFrame({"id": ["Ann", "Ben"]}),
    )
    roster = pd.DataFrame([row[1:] for row in rows], index=["Ann", "Ben"], columns=pd.to_datetime(dates))
    assert hours(problem_from_frames(jobs, staff, roster=roster, days=DAYS)) == WEEK


@pytest.mark.parametrize(
    "roster",
    [
        "Name,Mon,Tue,Wed\nAnn,,holiday,\n",
        "Name,Mon,Tue,Wed\nAnn,x,,x\nBen,x,x,x\n",
        "Name,Date,Status\nAnn,2026-03-03,Sick\nAnn,2026-04-03,Sick\n",
        "Name,From,To,Absence\nAnn,2026-03-03,2026-03-03,Leave\nBen,2026-02-20,2026-03-01,Leave\n",
        "Name,From,To,Absence\nAnn,2026-03-02 18:00,2026-03-04 06:00,Course\n",
    ],
)
def test_a_roster_without_hours_keeps_the_usual_ones(roster):
    staff = "id,start,end\nAnn,08:00,16:00\nBen,09:00,17:00\n"
    assert hours(read(staff, roster, days=DAYS)) == {"Ann": "2 8-16, 4 8-16", "Ben": "2 9-17, 3 9-17, 4 9-17"}
    assert list(hours(read(staff, roster, date="2026-03-03"))) == ["Ben"]
    assert list(hours(read(staff, roster, date="2026-03-04"))) == ["Ann", "Ben"]


def test_a_shift_may_be_named_beside_its_hours():
    staff = (
        "id,days,Shift,Start,End\nAnn,Mon,Early,06:00,14:00\nAnn,Tue,Holiday,,\nAnn,Wed,Late,14:00,22:00\n"
    )
    assert hours(read(staff, days=DAYS)) == {"Ann": "2 6-14, 4 14-22"}


def test_a_shift_starts_on_its_day_whoever_works_nights():
    staff = "id,Mon,Tue\nAnn,22:00-02:00; 03:00-08:00,\nBen,,06:00-08:00; 17:00-20:00\n"
    assert hours(read(staff, days=DAYS)) == {"Ann": "2 22-26, 2 27-32", "Ben": "3 6-8, 3 17-20"}


@pytest.mark.parametrize("third", ["", "Tue"])
def test_a_word_under_unavailable_is_for_all_days(third):
    staff = f"id,end,unavailable\nAnn,16:00,Off sick\nBen,16:00,A/L\nCy,16:00,{third}\n"
    assert list(hours(read(staff, days=DAYS))) == ["Cy"]


def test_a_rosters_rows_have_their_own_breaks():
    roster = (
        "id,days,shift,break\nAnn,Mon,08:00-16:00,\nAnn,Tue,14:00-22:00,18:00-18:30\nAnn,Wed,14:00-18:00,\n"
    )
    problem = read("id,break\nAnn,12:00-12:30\n", roster, days=DAYS)
    assert [[each.earliest for each in staff.breaks] for staff in problem.staff] == [[720], [1080], []]


def test_an_exported_rota_is_no_roster():
    folder = write_tables("day", JOBS, "id\nAnn\n")
    for name in ("rota", "roster"):
        (folder / f"{name}.csv").write_text("route,staff,position,job,start,end\n1,Ann,1,A,09:00,09:45\n")
    (folder / "planning.txt").write_text("Ask Ann about the van\n")
    assert hours(read_problem(folder)) == {"Ann": "0-inf"}


def test_later_rows_take_what_belongs_to_the_person():
    staff = (
        "id,date,shift,skills,cost,x,y,pace,max_week_hours,hourly_cost,break_after,break_duration\n"
        "Ann,2026-03-02,08:00-16:00,gas,70,1,2,1.25,37:30,20,4 h,30\nAnn,2026-03-03,12:00-19:00\n"
    )
    for each in (read(staff, days=DAYS).staff[1], read(staff, date="2026-03-03").staff[0]):
        assert (each.shift_start, each.skills, each.cost, each.home) == (720, {"gas"}, 70, (1, 2))
        assert (each.pace, each.max_week_hours, each.hourly_cost) == (1.25, 37.5, 20)
        assert (each.break_after, each.break_duration, each.breaks) == (240, 30, ())


@pytest.mark.parametrize(
    ("cell", "worked"),
    [
        ("2026-03-03", "2 8-16, 4 8-16"),
        ("03.03.2026 - 09.03.2026", "2 8-16"),
        ("3 Mar 2026; 13/03/2026; 04/03/2026", "2 8-16"),
        ("Mon, Wed", "3 8-16"),
        ("13:00-14:00 (dentist)", "2 8-16 not 13-14, 3 8-16 not 13-14, 4 8-16 not 13-14"),
        ("Mon; Tue; 2026-03-04 09:00-10:00, 13:00-14:00", "4 8-16 not 9-10 not 13-14"),
        ("Mo-Di; Mi nachmittags", "4 8-16 not 12-16"),
        ("Mon before 10:00; 1-2pm Tue; Wed 08:00-16:00", "2 8-16 not 8-10, 3 8-16 not 13-14"),
        ("2026-03-02 15:00 - 2026-03-04 09:00", "2 8-16 not 15-16, 4 8-16 not 8-9"),
    ],
)
def test_unavailable(cell, worked):
    staff = f'id,start,end,unavailable\nAnn,08:00,16:00,"{cell}"\nBen,08:00,16:00,\n'
    assert hours(read(staff, days=DAYS))["Ann"] == worked
    wednesday = next((each[2:] for each in worked.split(", ") if each[0] == "4"), None)
    assert (
        hours(read(staff, date="2026-03-04") if "dentist" not in cell else read(staff)).get("Ann")
        == wednesday
    )


def test_an_absence_belongs_to_its_rows_day_and_night():
    staff = "id,days,shift,unavailable\nAnn,Mon,22:00-06:00,02:00-03:00; 2026-03-04 10:00-11:00\nAnn,Wed,08:00-16:00,\n"
    assert hours(read(staff, days=DAYS)) == {"Ann": "2 22-30 not 26-27, 4 8-16 not 10-11"}
    assert hours(read(staff, date="2026-03-04")) == {"Ann": "8-16 not 10-11"}


def test_a_row_of_training_takes_its_hours_out_of_the_shift():
    staff = "id,start,end,status\nAnn,08:00,16:00,\nAnn,13:00,15:00,Training\n"
    assert hours(read(staff)) == {"Ann": "8-16 not 13-15"}


def test_an_absence_on_a_clock_with_dates():
    staff = "id,start,end,unavailable\n" + "".join(
        f"Ann,2026-03-0{day} 08:00,2026-03-0{day} 16:00,2026-03-06 13:00-14:00\n" for day in (2, 6)
    )
    assert hours(read(staff, jobs="id,x,y\ndepot,0,0\nA,1,1\n")) == {"Ann": "8-16, 104-112 not 109-110"}


def test_a_window_and_break_after_share_the_duration():
    staff = "id,start,end,break_earliest,break_latest,break_duration,break_after\n"
    both, rest = read(staff + "Ann,08:00,16:00,12:00,13:00,45,4:30\nBen,08:00,16:00,,,20,3 h\n").staff
    assert ([each.duration for each in both.breaks], both.break_after, both.break_duration) == ([45], 270, 45)
    assert (rest.breaks, rest.break_after, rest.break_duration) == ((), 180, 20)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Pace", "slow fast"),
        ("Place", "kitchen hall"),
        ("unavailable", "sometimes never"),
        ("Holidays", "25 30"),
        ("Status", "Married Single"),
        ("Break after", "lunch lunch"),
        ("Days", "Mon Tue"),
        ("Mon,Tue", "3,4 5,6"),
    ],
)
def test_an_offices_own_column_is_carried_along(header, cells, caplog):
    one, other = cells.split()
    problem = read(f"id,start,end,{header}\nAnn,08:00,16:00,{one}\nBen,08:00,16:00,{other}\n")
    assert hours(problem) == {"Ann": "8-16", "Ben": "8-16"}
    assert problem.staff[0].extra == dict(zip(header.split(","), one.split(","), strict=True))
    assert header.split(",")[0] in caplog.text


@pytest.mark.parametrize(
    ("staff", "roster", "message"),
    [
        (
            "id,shift\nAnn,08:00-13:00\nAnn,12:00-16:00\n",
            None,
            "row 2 and row 3: two shifts of 'Ann' overlap",
        ),
        ("id,Mon,Tue\nAnn,22-8,7-15\n", None, "row 2, column Mon and row 2, column Tue: two shifts"),
        ("id,days,cost\nAnn,Mon,5\nAnn,Tue,6\n", None, "row 2 and row 3: the rows of 'Ann' differ in cost"),
        ("id\nAnn\nAnn\n", None, "row 3, column id: the id 'Ann' is already used in row 2"),
        ("id,Mon,Tue\nAnn,E,L\n", None, "row 2, column Tue: 'L' is not a known code"),
        ("id,Mon,Tue\nAnn,8-16,8-16 (training)\n", None, "column Tue: '8-16 (training)' is not a shift"),
        ("id,Mon,Tue\nAnn,8.5-16,8\n", None, "column Mon: '8.5-16' is ambiguous"),
        ("id,Mon,Tue\nAnn,9-5,OFF\n", None, "for the afternoon, write 17:00"),
        ("id,Mon,Tue\nAnn,1-2 3-4 5-6 7-8 9-10,OFF\n", None, "more shifts a day than the limit of 4"),
        ("id,Mon,Tue,Mon\nAnn,8-16,8-16,OFF\n", None, "'Mon' and 'Mon' are for the same day"),
        ("id,Mon 3 Mar,Tue 4 Mar\nAnn,8-16,8-16\n", None, "would be 2026-03-03, but that is a Tuesday"),
        ("id,9 Mar,10 Mar\nAnn,8-16,8-16\n", None, "no column for any of the days"),
        ("id,02/03/2026\nAnn,8-16\n", None, "--date-order"),
        (
            "id\nAnn\n",
            "id,Mon,Tue\nAnne,8-16,\n",
            "roster.csv, row 2, column id: 'Anne' is not in the staff table",
        ),
        (
            "id\nAnn\n",
            "id,1,2,3\nAnn,8-16,8-16,OFF\n",
            "the column '1' holds shifts, but its header is not a day",
        ),
        ("id\nAnn\n", "id,car\nAnn,3\n", "roster.csv, row 1: a roster needs"),
        ("id,Mon,Tuseday,Wed\nAnn,8-16,8-16,OFF\n", None, "the column 'Tuseday' holds shifts"),
        ("id,date,shift\nAnn,46083,8-16\n", None, "column date: '46083' is not a date"),
        ("id\nAnn\n", "id,date,shift\nAnn,2026-03-02,Early\n", "column shift: 'Early' is not a known code"),
        ("id,days,shift\nAnn,Mon,8-16\nAnn,Tue,\n", None, "row 3: it has no hours, though other rows have"),
        ("id,status\nAnn,\nBen,Jury\n", None, "row 3, column status: the status 'Jury' is not known"),
        ("id,end,unavailable\nAnn,16:00,Mon; soon\n", None, "column unavailable: 'soon' is not a day"),
        ("id,end,unavailable\nAnn,16:00,12:30-1:00\n", None, "column unavailable: the absence ends before"),
        ('id,end,unavailable\nAnn,16:00,"Mon, Tue 13:00-14:00"\n', None, "of the last day or of all"),
        ("id,break_after,break_duration\nAnn,4,30\n", None, "column break_after: 4 is ambiguous"),
        ("id,break_after\nAnn,4 h\n", None, "column break_after: it needs a break_duration"),
        ("id,pace\nAnn,125\n", None, "column pace: a pace is from 0.1 to 10"),
        ("id,max_week_hours\nAnn,2400\n", None, "more hours than a week has"),
    ],
)
def test_what_cannot_be_read_is_named(staff, roster, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(staff, roster, days=DAYS)


def test_a_month_of_rows_may_be_more_than_the_staff_types():
    rows = "".join(
        f"P{person},2026-03-{day:02},08:00-16:00\n" for day in range(1, 29) for person in range(40)
    )
    assert len(read("id,date,shift\n" + rows, days=DAYS).staff) == 120
    with pytest.raises(InputError, match="limit of 1,100"):
        read("id,date,shift\n" + rows, days="2026-03-01..2026-03-28")
    Path("day/roster.csv").write_text("id,date,shift\n" + rows * 18)
    with pytest.raises(InputError, match="more rows of a roster than the limit of 20,000"):
        read_problem("day", days=DAYS)
