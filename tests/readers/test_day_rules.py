"""The rules of a working day, as offices write them."""

import logging
import math

import pytest

from hsats_par import Break, InputError, read_problem
from support.problems import write_tables

DEPOT = "id,x,y,earliest,latest\ndepot,0,0,08:00,18:00\na,1,1,,\n"


def cells(row):
    return ",".join(f'"{cell}"' for cell in row)


def person(columns, jobs=DEPOT, **options):
    staff = f"id,{cells(columns)}\nAnn,{cells(columns.values())}\n"
    return read_problem(write_tables("day", jobs, staff), **options).staff[0]


def job(columns, staff="id,shift_start\nAnn,07:00\n", **options):
    jobs = f"id,x,y,{cells(columns)}\ndepot,0,0\na,1,1,{cells(columns.values())}\n"
    return read_problem(write_tables("day", jobs, staff), **options).jobs[0]


@pytest.mark.parametrize(
    "text",
    [
        "08:00-10:00 or 14:00-16:00",
        "08:00-10:00; 14:00-16:00",
        "14:00 \N{EN DASH} 16:00, 08:00 \N{EN DASH} 10:00",
        "8-10am / 2-4pm",
        "8:00 AM to 10:00 AM\n2:00 PM to 4:00 PM",
        "8-10 Uhr oder 14-16 Uhr",
        "de 8h à 10h ou de 14h à 16h",
        "between 08:00 and 10:00 or between 14:00 and 16:00",
        "08:00-10:00/14:00-16:00",
        "2026-03-02 08:00-10:00; 2026-03-02 14:00 - 2026-03-02 16:00",
    ],
)
def test_two_windows(text):
    assert job({"Time windows": text}).windows == ((480, 600), (840, 960))


@pytest.mark.parametrize(
    ("text", "window"),
    [
        ("11-1pm", (660, 780)),
        ("before 12:00", (-math.inf, 720)),
        ("ab 14:00", (840, math.inf)),
        ("09:15", (555, 555)),
    ],
)
def test_one_window_is_earliest_and_latest(text, window):
    found = job({"Zeitfenster": text})
    assert ((found.earliest, found.latest), found.windows, found.extra) == (window, (), {})


@pytest.mark.parametrize(
    ("columns", "breaks"),
    [
        ({"break_earliest": "12:00", "break_latest": "13:30", "break_duration": "30"}, [(720, 810, 30)]),
        ({"Lunch": "12:00-13:00"}, [(720, 720, 60)]),
        ({"Break": "Lunch 12:00-13:00"}, [(720, 720, 60)]),
        ({"Lunch 12:00-13:00": "yes"}, [(720, 720, 60)]),
        ({"Lunch (12:00-13:00)": "30 min"}, [(720, 780, 30)]),
        ({"Lunch": "12:00-13:30/30"}, [(720, 810, 30)]),
        ({"Lunch": "12:00-13:30 (45 min)"}, [(720, 810, 45)]),
        ({"Lunch": "30 min between 12:00 and 13:30"}, [(720, 810, 30)]),
        ({"Pause déjeuner": "12h - 13h"}, [(720, 720, 60)]),
        ({"Lunch start": "12:00", "Lunch end": "12:45"}, [(720, 720, 45)]),
        ({"Pause von": "12:00", "Pause bis": "14:00", "Pause (min)": "30"}, [(720, 810, 30)]),
        ({"Lunch": "12:30", "Lunch duration (h)": "0.5"}, [(750, 750, 30)]),
        ({"Breaks": "10:00-10:15; 12:00-12:30"}, [(600, 600, 15), (720, 720, 30)]),
        ({"Lunch": "12:00-12:30", "Tea break": "10:00-10:15"}, [(600, 600, 15), (720, 720, 30)]),
        ({"shift_start": "22:00", "shift_end": "06:00", "Break": "01:00-02:00/30"}, [(1500, 1560, 30)]),
        ({"shift_start": "20:00", "shift_end": "04:00", "Break": "23:45-00:15"}, [(1425, 1425, 30)]),
        ({"shift_start": "14:00", "shift_end": "22:00", "Break": "12:00-12:30"}, [(720, 720, 30)]),
    ],
)
def test_breaks(columns, breaks):
    found = person(columns)
    assert (found.breaks, found.extra) == (tuple(Break(*each) for each in breaks), {})


def test_the_flag_gives_a_break_to_those_who_have_none():
    day = write_tables("day", DEPOT, "id,Lunch\nAnn,11:00-11:20\nBo,\n")
    ann, bo = read_problem(day, breaks="12:00-13:30/30").staff
    assert (ann.breaks, bo.breaks) == ((Break(660, 660, 20),), (Break(720, 810, 30),))
    with pytest.raises(InputError, match=r"--break: 'noon' is not a break"):
        read_problem(day, breaks="noon")


@pytest.mark.parametrize(
    ("columns", "fields"),
    [
        ({"Max hours": "7.5"}, {"max_duration": 450}),
        ({"Max. Stunden": "8:30"}, {"max_duration": 510}),
        ({"max_duration": "480"}, {"max_duration": 480}),
        ({"Max duration (h)": "8"}, {"max_duration": 480}),
        ({"Max jobs per day": "6", "Max km": "120 km"}, {"max_jobs": 6, "max_distance": 120}),
        ({"Hourly rate": "£18.50/h"}, {"hourly_cost": 18.5, "cost": 0}),
        (
            {"Cost (per hour)": "20", "Cost (€/km)": "0.3"},
            {"hourly_cost": 20, "cost_per_distance": 0.3, "cost": 0},
        ),
        ({"overtime_after": "8 h", "overtime_cost": "12"}, {"overtime_after": 480, "overtime_cost": 12}),
        *(
            ({"Hourly rate": "20", "Regular hours": "8", "Overtime rate": rate}, {"overtime_cost": 10})
            for rate in ("30", "1.5", "1.5x", "150%")
        ),
        ({"End at": "A"}, {"end_at": "a"}),
        ({"End at": "Home"}, {"end_at": None}),
    ],
)
def test_limits_and_pay(columns, fields):
    found = person(columns)
    assert ({name: getattr(found, name) for name in fields}, found.extra) == (fields, {})


def test_a_day_can_end_at_a_place_that_only_the_travel_table_has():
    travel = "id,depot,a,yard\ndepot,0,5,1\na,5,0,7\nyard,1,7,0\n"
    problem = read_problem(write_tables("day", "id\na\n", "id,end_at\nAnn,yard\n", travel))
    assert problem.end(problem.staff[0]).id == "yard"


@pytest.mark.parametrize(
    ("demands", "capacities", "names"),
    [
        ({"demand": "3", "demand_ladders": "1"}, "capacity,Capacity ladders", {"": 3, "ladders": 1}),
        ({"Weight (kg)": "3 kg", "Volume": "1"}, "Max weight,Max volume", {"weight": 3, "volume": 1}),
        ({"Demand (kg)": "3", "Demand (m³)": "1"}, "Capacity (kg),Capacity (m3)", {"kg": 3, "m3": 1}),
    ],
)
def test_loads(demands, capacities, names):
    assert job(demands, f"id,{capacities}\nAnn,10,2\n").demand == names


@pytest.mark.parametrize(
    ("texts", "order", "priorities"),
    [
        (["low", "", "High", "URGENT", "3 - Dringend"], None, [0, 1, 10, 100, 100]),
        (["P1", "P2", "3", ""], "1-is-highest", [100, 10, 1, 1]),
        (["0", "2", "100"], "1-is-lowest", [0, 2, 100]),
    ],
)
def test_priorities(texts, order, priorities):
    jobs = "id,x,y,Priority\ndepot,0,0,\n" + "".join(f"j{n},1,1,{text}\n" for n, text in enumerate(texts))
    assert [
        each.priority for each in read_problem(write_tables("day", jobs), priority=order).jobs
    ] == priorities


@pytest.mark.parametrize(
    ("read", "header", "text", "said"),
    [
        (person, "Break", "yes", "12:00-12:30"),
        (person, "Lunch (min)", "30", "--break"),
        (person, "Hourly rate", "agency", "held numbers"),
        (person, "Capacity", "12", "no job has a demand"),
        (person, "End at", "17:00", "the id of a job"),
        (person, "Overtime rate", "30", "overtime_after"),
        (job, "Demand", "high", "held numbers"),
        (job, "Demand", "4", "no one in the staff table has a capacity"),
        (job, "Priority", "P1", "--priority 1-is-highest"),
        (job, "Priority", "VIP", "low, normal, high or urgent"),
        (job, "Windows", "12", "08:00-10:00"),
        (job, "Slot", "B", "08:00-10:00"),
    ],
)
def test_an_offices_own_column_is_still_carried_along(read, header, text, said, caplog):
    with caplog.at_level(logging.WARNING):
        assert read({header: text}).extra == {header: text}
    (warning,) = (message for message in caplog.messages if header in message)
    assert said in warning


BREAK = {"break_earliest": "12:00", "break_latest": "13:00", "break_duration": "45"}


@pytest.mark.parametrize(
    ("read", "columns", "cause"),
    [
        (job, {"windows": "08:00-11:00; 10:00-12:00"}, "jobs.csv, row 3, column windows: .*overlap"),
        (
            job,
            {"windows": "08:00-09:00; 12:00-10:00"},
            "jobs.csv, row 3, column windows: .*ends before it starts",
        ),
        (job, {"windows": "08:00-09:00", "latest": "10:00"}, "row 3, column windows: .*says otherwise"),
        (job, {"windows": "8-10"}, "a plain number"),
        (job, {"demand_ladders": "1"}, "row 3, column demand_ladders: no one .* capacity_ladders"),
        (person, BREAK | {"break2": "12:10-12:20"}, "staff.csv, row 2: .*break 2 cannot start"),
        (person, BREAK | {"break_latest": ""}, "row 2, column break_earliest: a break needs"),
        (person, BREAK | {"break_latest": "11:00"}, "row 2, column break_earliest: .*ends before it starts"),
        (person, {"Lunch": "12-13"}, "row 2, column Lunch: 12 is a plain number"),
        (person, {"max_duration": "8"}, "row 2, column max_duration: 8 is ambiguous"),
        (person, {"max_jobs": "2.5"}, "row 2, column max_jobs: .*whole number"),
        (person, {"Hourly rate": "-3"}, "row 2, column Hourly rate: .*negative"),
        (person, {"end_at": "dpot"}, "row 2, column end_at: 'dpot' is not .*did you mean 'depot'"),
        (person, {"Max hours": "8", "max_duration": "480"}, "both mean max_duration"),
    ],
)
def test_bad_input_is_told_by_file_row_and_cause(read, columns, cause):
    with pytest.raises(InputError, match=cause):
        read(columns)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"demand": "-2"}, "row 3, column demand: -2 is negative"),
        ({"Demand (t)": "2"}, "is in t, but .* in kg"),
    ],
)
def test_bad_loads(columns, cause):
    with pytest.raises(InputError, match=cause):
        job(columns, "id,Capacity (kg)\nAnn,900\n")
