"""Headers, statuses, times and units as other programs write them."""

import math
from datetime import date
from pathlib import Path

import pytest

from hsats_par import InputError, read_problem
from hsats_par.readers.moments import first_day, minutes_of
from support.problems import write_tables

JOBS = "id,x,y,duration,earliest,latest\ndepot,0,0,,,\nA,3,4,45,08:30,10:00\nB,6,8,90,13:00,15:00\n"
STAFF = "id,shift_start,shift_end\nIda,08:00,16:00\n"
WINDOWS = [(510, 600), (780, 900)]
IN_HOURS = JOBS.replace("08:30", "8.5").replace(":00", "")


def read(jobs=JOBS, staff=STAFF, travel=None, **options):
    return read_problem(write_tables("day", jobs, staff, travel), **options)


def with_column(table, header, *cells):
    rows = zip(table.splitlines(), (header, *cells), strict=True)
    return "".join(f"{line},{cell}\n" for line, cell in rows)


def windows(problem):
    return [window for job in problem.jobs for window in job.start_windows]


def square(corner="", per_minute=1):
    a, b, c = (minutes * per_minute for minutes in (12, 18, 30))
    return f"{corner},depot,A,B\ndepot,0,{a},{b}\nA,{a},0,{c}\nB,{b},{c},0\n"


def long(header="time,distance", per_minute=1, per_km=1):
    legs = ("depot,A", 12), ("depot,B", 18), ("A,B", 30)
    return f"from,to,{header}\n" + "".join(f"{ends},{n * per_minute},{n * per_km}\n" for ends, n in legs)


def with_statuses(*statuses):
    rows = "".join(f"P{number},08:00,16:00,{status}\n" for number, status in enumerate(statuses))
    return "id,shift_start,shift_end,Status\n" + rows


def test_the_absent_get_no_work(caplog):
    off = "Off sick;A/L;Training;On holiday;Parental leave;Off today;im Urlaub;En congé;De baja;met verlof"
    problem = read(staff=with_statuses("Working", "On duty", *off.split(";")))
    assert list(problem.people) == ["P0", "P1"]
    assert "--where" not in caplog.text


def test_an_unclear_status_is_refused_by_name():
    with pytest.raises(
        InputError, match=r"(?s)row 2.*'Off site'.*row 3.*'Back from holiday'.*'Holiday cover'"
    ):
        read(staff=with_statuses("Off site", "Back from holiday", "Holiday cover", "Working"))


def test_ruling_out_one_status_does_not_bring_back_the_sick():
    staff = with_statuses("Jury", "Sick", "Working")
    assert list(read(staff=staff, where="Status!=Jury").people) == ["P2"]
    assert list(read(staff=staff, where="Status=Sick").people) == ["P1"]


@pytest.mark.parametrize(
    "headers",
    [
        "time_window_start,time_window_end",
        "Time window from,Time window to",
        "ArrivalWindowStartTime,ArrivalWindowEndTime",
        "tw_start,tw_end",
        "Début du créneau,Fin du créneau",
        "Tijdvenster van,Tijdvenster tot",
        "Window 1 start,Window 1 end",
    ],
)
def test_headers_of_windows(headers):
    assert windows(read(JOBS.replace("earliest,latest", headers))) == WINDOWS
    if "1" not in headers:
        (ida,) = read(staff=STAFF.replace("shift_start,shift_end", headers)).staff
        assert (ida.shift_start, ida.shift_end) == (480, 960)


@pytest.mark.parametrize(
    ("header", "minutes"),
    [
        ("Est. mins", 45),
        ("EstimatedMinutes", 45),
        ("Est. time (min)", 45),
        ("Durée prévue", 45),
        ("Job hours", 2700),
        ("Hours planned", 2700),
        ("work_seconds", 0.75),
        ("Estimate", 0),
        ("Task(s)", 0),
    ],
)
def test_headers_of_durations(header, minutes):
    assert read(JOBS.replace("duration", header)).jobs[0].duration == minutes


@pytest.mark.parametrize("headers", ["Home lat,Home long", "Latitude domicile,Longitude domicile"])
def test_headers_of_homes(headers):
    problem = read(JOBS.replace("x,y", "Site lat,Site lng"), with_column(STAFF, headers, "1.5,2.5"))
    assert (problem.staff[0].home, problem.jobs[0].location) == ((1.5, 2.5), (3, 4))


def test_only_a_slip_is_offered_a_column(caplog):
    read("id,x,y,Late fee,Skils\ndepot,0,0,,\nA,1,1,25,gas\n")
    assert "'Late fee', 'Skils' (did you mean 'skills'?)" in caplog.text


@pytest.mark.parametrize(
    ("cells", "day"),
    [
        (("2026-03-02", "02.03.2026"), date(2026, 3, 2)),
        (("2026-03-02", ""), date(2026, 3, 2)),
        (("2026-03-02", "2026-03-03"), None),
        (("02/03/2026", "02/03/2026"), None),
    ],
)
def test_the_one_date_of_the_jobs_is_the_problems(cells, day):
    assert first_day(read(with_column(JOBS, "Datum", "", *cells))) == day


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Time Window Start 2,Time Window End 2", (",", "16:00,17:00", ",")),
        ("tw2_start,tw2_end", (",", "16:00,17:00", ",")),
        ("Second window", ("", "16:00-17:00", "")),
    ],
)
def test_a_second_window(header, cells):
    assert windows(read(with_column(JOBS, header, *cells))) == [WINDOWS[0], (960, 1020), WINDOWS[1]]


@pytest.mark.parametrize("headers", ["From,To", "Von,Bis", "Desde,Hasta", "Start,Until"])
def test_from_and_to_are_an_appointment_only_without_durations(headers):
    jobs = JOBS.replace("earliest,latest", headers)
    assert windows(read(jobs.replace("45", "90").replace("90,13", "120,13"))) == WINDOWS
    problem = read(jobs, columns="duration=ignore")
    assert windows(problem) == [(510, 510), (780, 780)]
    assert [job.duration for job in problem.jobs] == [90, 120]


@pytest.mark.parametrize(
    ("staff", "options"),
    [
        ("id,start,end,Break start,Break end\nIda,8,16,12.5,13\n", {"times": "hours"}),
        ("id,Shift,Lunch\nIda,8-16,12.5-13\n", {"times": "hours"}),
        ("id,start,end\nIda,8,16\n", {"times": "hours", "breaks": "12.5-13"}),
        ("id,start,end,Break start (hhmm),Break end (hhmm)\nIda,8:00,16:00,1230,1300\n", {}),
    ],
)
def test_every_time_of_day_is_typed_alike(staff, options):
    problem = read(IN_HOURS if options else JOBS, staff, **options)
    (ida,) = problem.staff
    assert (ida.shift_end, ida.breaks[0].earliest, ida.breaks[0].duration) == (960, 750, 30)
    assert minutes_of("11.5" if options else "11:30", problem) == 690


@pytest.mark.parametrize("half_past", ["8.5", "8.30"])
def test_hours_beside_durations_in_minutes(half_past, caplog):
    jobs = IN_HOURS.replace("duration", "duration (min)").replace("8.5", half_past)
    assert windows(read(jobs, "id,start,end\nIda,8,16\n")) == WINDOWS
    assert "--times" in caplog.text


@pytest.mark.parametrize(
    "staff",
    [
        "id,start,end\nIda,08:00,12:00\nIda,15:00,19:00\n",
        "id,Shift\nIda,08:00-12:00; 15:00-19:00\n",
        "id,Horario\nIda,8:00 - 12:00 y 15:00 - 19:00\nJon,8:00 - 16:00\n",
        "id,Horaires\nIda,8h-12h / 15h-19h\n",
        "id,Shift\nIda,8-12 15-19\n",
    ],
)
def test_a_split_shift(staff):
    shifts = [(each.shift_start, each.shift_end) for each in read(staff=staff).staff if each.person == "Ida"]
    assert shifts == [(480, 720), (900, 1140)]


def test_time_zones(caplog):
    def zoned(zone):
        return f"id,x,y,latest\ndepot,0,0,\nA,1,1,2026-01-20T13:00:00{zone}\n"

    for jobs in (zoned("Z"), zoned("+00:00"), zoned(" EST"), JOBS.replace("latest", "latest (UTC)")):
        with pytest.raises(InputError, match="time zone"):
            read(jobs)
    with pytest.raises(InputError, match="UTC"):
        read(zoned("Z"), days="2026-01-20..2026-01-21")
    assert read(zoned("+01:00")).jobs[0].latest == 780
    assert "UTC+0100" in caplog.text


@pytest.mark.parametrize(
    ("name", "travel"),
    [
        ("travel", square("Travel time (s)", 60)),
        ("travel", square("from/to in hours", 1 / 60)),
        ("travel", "Fahrzeit in Sekunden\n" + square("", 60)),
        ("travel", "Rush hour\n" + square()),
        ("travel", square("", 60)),
        ("travel_hours", square("", 1 / 60)),
        ("Travel times (sec)", long(per_minute=60)),
        ("travel_seconds", long("time (min),distance")),
        ("travel", long("travelSeconds,distance_m", 60, 1000)),
        ("travel", long("Hours,km", 1 / 60)),
        ("travel", long("duration,note", 60)),
    ],
)
def test_units_of_travel(name, travel):
    folder = Path(write_tables("day", JOBS, STAFF))
    (folder / f"{name}.csv").write_text(travel)
    table = read_problem(folder).travel
    assert (table.time[1, 2], table.distance[1, 2]) == pytest.approx((30, 30))


def test_unreachable_in_seconds_stays_unreachable():
    assert read(travel=square("seconds", 60).replace("1800", "1e9")).travel.time[1, 2] == math.inf


@pytest.mark.parametrize(
    ("travel", "doubt"),
    [(long(per_minute=10), "seconds"), (long(per_minute=1 / 60), "hours"), (long(per_km=1000), "metres")],
)
def test_doubtful_units_of_travel(travel, doubt, caplog):
    read(travel=travel)
    assert doubt in caplog.text


def test_a_square_table_of_distances_is_refused():
    with pytest.raises(InputError, match="holds distances"):
        read(travel=square("Distance (m)"))


@pytest.mark.parametrize("travel", [square(), long()])
def test_a_travel_table_by_customer(travel, caplog):
    problem = read("id,Customer\ndepot,depot\nJ1,A\nJ2,A\nJ3,B\n", travel=travel)
    assert [(job.place, job.extra) for job in problem.jobs] == [(key, {"Customer": key}) for key in "AAB"]
    assert "travel table names its places as the column 'Customer'" in caplog.text


@pytest.mark.parametrize(
    ("header", "cell", "unit", "limit"),
    [
        ("Max distance (miles)", "50", "km", 80.4672),
        ("Max distance", "50 mi", "km", 80.4672),
        ("max_distance_m", "50000", "km", 50),
        ("Max km", "80.4672", "miles", 50),
        ("Max miles", "50", "miles", 50),
        ("Max distance", "50", "miles", 50),
    ],
)
def test_a_limit_is_converted_to_the_plans_unit(header, cell, unit, limit):
    problem = read(staff=with_column(STAFF, header, cell), travel=long(f"time,distance ({unit})"))
    assert problem.staff[0].max_distance == pytest.approx(limit)


def test_a_price_by_the_mile_is_converted():
    problem = read(JOBS.replace("x,y", "lat,lon"), with_column(STAFF, "Cost per mile", "1.609344"))
    assert problem.staff[0].cost_per_distance == pytest.approx(1)


def test_counts_are_limited_in_all():
    assert read(staff="id,count\nIda,100000\n").staff[0].count == 100_000
    for staff in ("id,count\nIda,100001\n", "id,count\nIda,60000\nJon,60000\n"):
        with pytest.raises(InputError, match=r"column count.*limit of 100,000"):
            read(staff=staff)


def test_optaplanners_layout():
    Path("road.vrp").write_text(
        "NAME: road\nTYPE: CVRPTW\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
        "EDGE_WEIGHT_UNIT_OF_MEASUREMENT: sec\nCAPACITY: 9\nNODE_COORD_SECTION\n0 51.1 4.6 GENT\n7 51.2 4.7 DE PANNE\n"
        "EDGE_WEIGHT_SECTION\n0 50\n60 0\nDEMAND_SECTION\n0 0 0 900 0\n7 4 100 200 30\nDEPOT_SECTION\n0\n-1\nEOF\n"
    )
    (job,) = read_problem("road.vrp", classic=True).jobs
    assert (job.id, job.demand, job.earliest, job.latest, job.duration) == ("7", {"": 4}, 100, 200, 30)
