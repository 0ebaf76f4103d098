"""Sheets as offices keep them read as the clean tables that were meant, or say what is in doubt."""

import math
from dataclasses import replace

import pytest

from hsats_par import InputError, read_problem
from support.problems import write_tables

JOBS = """id,lat,lon,earliest,latest,duration
depot,48.1,11.5,,,
A1,48.12,11.53,08:30,10:00,45
A2,48.15,11.48,13:00,15:00,90
"""
STAFF = "id,cost,shift_start,shift_end\nIda,110,08:00,16:00\nJon,140,09:00,17:00\n"
JOB_HEADER, STAFF_HEADER = JOBS.splitlines()[0], STAFF.splitlines()[0]


def read(jobs=JOBS, staff=STAFF, travel=None, **options):
    return read_problem(write_tables("day", jobs, staff, travel), **options)


def essence(problem):
    return [replace(each, extra={}) for each in (*problem.jobs, *problem.staff)], problem.depot


def with_column(table, header, *cells):
    return "".join(
        f"{line},{cell}\n" for line, cell in zip(table.splitlines(), (header, *cells), strict=True)
    )


def with_third_job(header, kept, dropped):
    return with_column(JOBS + "A3,48.2,11.6,,,30\n", header, "", kept, kept, dropped)


@pytest.mark.parametrize(
    ("jobs", "staff"),
    [
        (
            "Auftragsnr.,Breitengrad,Längengrad,Frühestens,Spätestens,Dauer (Min.)",
            "Monteur,Tagessatz,Von,Bis",
        ),
        (
            "N° d'intervention,Latitude,Longitude,Au plus tôt,Au plus tard,Durée",
            "Technicien,Coût (€),Début,Fin",
        ),
        ("Nº de pedido,Latitud,Longitud,Desde,Hasta,Duración", "Técnico,Coste,Entrada,Salida"),
        (
            "Werkbon,Breedtegraad,Lengtegraad,Vroegst,Uiterlijk,Duur",
            "Medewerker,Dagtarief,Starttijd,Eindtijd",
        ),
        (
            "Work order #,GPS lat,GPS lon,Window from,Window to,Est. duration",
            "Engineer,Daily rate,Start,Finish",
        ),
    ],
)
def test_headers_in_five_languages(jobs, staff):
    assert essence(read(JOBS.replace(JOB_HEADER, jobs), STAFF.replace(STAFF_HEADER, staff))) == essence(
        read()
    )


def in_one_cell(header, form):
    rows = [line.split(",") for line in JOBS.splitlines()[1:]]
    lines = [",".join([row[0], f'"{form.format(*row[1:3])}"', *row[3:]]) for row in rows]
    return "\n".join([JOB_HEADER.replace("lat,lon", header), *lines])


IN_HOURS = JOBS.replace(",45", ",0.75").replace(",90", ",1.5")
SAME_JOBS = {
    "a row of units": IN_HOURS.replace("\ndepot", "\n,deg,deg,hh:mm,hh:mm,h\ndepot"),
    "units in brackets": JOBS.replace("\ndepot", "\n-,[°],[°],,,[min]\ndepot"),
    "full-width characters": IN_HOURS.replace("duration", "duration\uff08h\uff09").replace(
        "1.5\n", "\uff11\uff0e5\n"
    ),
    "a row of dashes": JOBS.replace("\ndepot", "\n,-,-,,,-\ndepot"),
    "a header that is the unit": IN_HOURS.replace("duration", "Stunden"),
    "one cell of coordinates": in_one_cell("GPS", "{}, {}"),
    "without a space": in_one_cell("Koordinaten", "({},{})"),
    "with compass letters": in_one_cell("Location", "{}° N {}° E"),
    "longitude first": in_one_cell("Lon/Lat", "{1} {0}"),
    "well-known text": in_one_cell("WKT", "POINT({1} {0})"),
    "headings": JOBS.replace("A1", "Morning:\nA1").replace("A2", "Zone 2\nA2"),
    "hhmm in the header": JOBS.replace("earliest,latest", "earliest (hhmm),latest (hhmm)").replace(":", ""),
    "cancelled": with_third_job("Status", "Booked", "Cancelled by customer"),
    "storniert": with_third_job("Auftragsstatus", "offen", "9 - STORNIERT"),
    "annulée": with_third_job("État", "planifié", "Annulée"),
    "a tick under cancelled": with_third_job("Geannuleerd", "nee", "ja"),
    "unassigned": with_column(JOBS, "Assignee", "", "(Not assigned)", "sin asignar"),
    "an own column with a rare header": with_column(JOBS, "Dauer", "", "lang", "kurz"),
}
SAME_STAFF = {
    "dashes": STAFF + "Kim,0,-,\N{EN DASH}\n",
    "off": STAFF + "Kim,0,OFF,\n",
    "krank": STAFF + "Kim,0,krank,krank\n",
    "a status": with_column(STAFF + "Kim,0,08:00,16:00\n", "Statut", "", "présent", "Congé"),
    "not available": with_column(STAFF + "Kim,0,08:00,16:00\n", "Available", "yes", "", "no"),
    "headings": STAFF.replace("Ida", "Leeds,,,\nIda").replace("Jon", "York,,,\nJon"),
    "a ruled line": STAFF.replace("Ida", "---,---,---,---\nIda"),
    "a shift in one cell": "id,cost,Horario\nIda,110,8:00 - 16:00\nJon,140,9am to 5pm\nKim,0,libre\n",
}


@pytest.mark.parametrize("how", SAME_JOBS)
def test_jobs_read_as_meant(how):
    assert essence(read(SAME_JOBS[how])) == essence(read())


@pytest.mark.parametrize("how", SAME_STAFF)
def test_staff_read_as_meant(how):
    assert essence(read(staff=SAME_STAFF[how])) == essence(read())


@pytest.mark.parametrize(
    ("jobs", "options"),
    [
        (
            JOBS.replace("id,", "Beleg,").replace("duration", "Aufwand"),
            {"columns": ["beleg=id", "Aufwand=duration"]},
        ),
        (IN_HOURS, {"columns": {"duration": "duration (h)"}}),
        (JOBS.replace("lat,lon", "Y,X"), {"columns": ["X=lon", "Y=lat"]}),
        (with_column(JOBS, "Penalty", "", "late fee", "none"), {"columns": "Penalty=ignore"}),
        (JOBS.replace(":", ""), {"times": "hhmm"}),
        (JOBS.replace(":00", "").replace("08:30", "8.5"), {"times": "hours"}),
        (with_third_job("Area", "East", "West"), {"where": "area=east"}),
        (with_third_job("Area", "East", "West"), {"where": "Area!=West"}),
        (with_third_job("Area", "East", "West"), {"where": {"Area": ["North", "East"]}}),
        (with_third_job("Datum", "Mo 02.03.2026", "Di 03.03.2026"), {"date": "2026-03-02"}),
        (with_third_job("Visit on", "02/03/2026", "13/03/2026"), {"date": "2026-03-02"}),
    ],
)
def test_a_setting_says_what_is_meant(jobs, options):
    assert essence(read(jobs, **options)) == essence(read())


@pytest.mark.parametrize(
    ("jobs", "staff", "options", "message"),
    [
        (JOBS.replace("id,", "Beleg,"), STAFF, {}, 'no id column.*--column "Beleg=id"'),
        (
            JOBS,
            STAFF,
            {"columns": "Durtion=duration"},
            "no table has a column 'Durtion' .did you mean 'duration'",
        ),
        (JOBS, STAFF, {"columns": "duration=lenght"}, "there is no column 'lenght'"),
        (JOBS, STAFF, {"columns": "cost=duration"}, "'cost' is in the staff table, which has no duration"),
        (JOBS, STAFF, {"columns": "duration"}, "takes NAME=VALUE"),
        (with_third_job("Slot", "x", "y"), STAFF, {"columns": "Slot=windows"}, "cannot be read as windows"),
        (with_third_job("Area", "East", "West"), STAFF, {"where": "Area=Est"}, "holds 'East', 'West'"),
        (JOBS, STAFF, {"date": "2026-03-02"}, "no column of dates"),
        (
            with_third_job("Date", "2026-03-02", "2026-03-03"),
            STAFF,
            {"date": "2026-03-09"},
            "no row for 2026-03-09",
        ),
        (
            with_third_job("Date", "02/03/2026", "03/03/2026"),
            STAFF,
            {"date": "2026-03-02"},
            "row 3.*--date-order",
        ),
        (
            with_third_job("Date", "2026-03-02", "soon"),
            STAFF,
            {"date": "2026-03-02"},
            "row 5.*'soon' is not a date",
        ),
        (
            JOBS,
            STAFF.replace("17:00", "1:00"),
            {},
            "row 3, column shift_end: .*for the afternoon, write 13:00",
        ),
        (
            JOBS.replace("duration", "Duration (h:mm)").replace(",90", ",2"),
            STAFF,
            {},
            r"row 4.*=duration \(h\)",
        ),
        (in_one_cell("GPS", "{}, {}").replace("48.15, ", ""), STAFF, {}, "row 4, column GPS"),
        (JOBS, "id,Shift\nIda,08:00-16:00\nJon,09:00\n", {}, "row 3, column Shift"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) and "\n" not in value else "",
)
def test_a_refusal_names_the_cause_or_the_flag(jobs, staff, options, message):
    with pytest.raises(InputError, match=message):
        read(jobs, staff, **options)


@pytest.mark.parametrize(
    ("jobs", "staff", "warning"),
    [
        (with_third_job("Planned", "2026-03-02", "2026-03-03"), STAFF, "dates, of 2 different days"),
        (with_third_job("ETA", "09:15", "2:30 PM"), STAFF, '"ETA=earliest"'),
        (with_third_job("Promised", "8-10am", "13:00-15:00"), STAFF, '"Promised=windows"'),
        (with_third_job("Wann", "vormittags", "nachmittags"), STAFF, '"Wann=windows"'),
        (with_third_job("Phase", "Open", "On hold"), STAFF, '--where "Phase=Open"'),
        (with_third_job("Ladder", "x", ""), STAFF, '"Ladder=skill"'),
        (with_third_job("Engineer", "Ida", "Jon"), STAFF, '"Engineer=assigned_to"'),
        (
            with_column(JOBS + "A3,48,11,,,5\n", "Status", "", "Open", "Done", "Void"),
            STAFF,
            "statuses (Open, Done)",
        ),
        (IN_HOURS, STAFF, '"duration=duration (h)"'),
        (JOBS.replace("duration", "Size"), STAFF, "no job has a duration"),
        (JOBS.replace("lat,lon", "y,x"), STAFF, "look like degrees"),
        (JOBS.replace("08:30", "830").replace(":", ""), "id\nIda\n", "--times hhmm"),
        (JOBS.replace("08:30", ""), "id\nIda\n", "may set out at midnight"),
        (JOBS, STAFF + "Kim,0,1:00,5:00\n", "For the afternoon, write 17:00"),
        (JOBS.replace("13:00,15:00", "1:00,3:00"), STAFF, "For the afternoon, write 15:00"),
        (JOBS, STAFF + "Kim,,,\n", "'Kim' has only a name"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_doubt_gets_a_warning_of_its_own(jobs, staff, warning, caplog):
    read(jobs, staff)
    assert [line for line in caplog.messages if warning in line and "ignored for planning" not in line]


def test_a_clean_day_raises_no_doubt_and_own_columns_only_the_routine_line(caplog):
    read(
        with_column(
            with_column(JOBS, "Phone", "", "0171 234-5678", "089/123456"), "Street", "", "Elm 1-3", "Oak 2"
        )
    )
    assert caplog.messages == ["day/jobs.csv: ignored for planning: 'Phone', 'Street'"]


@pytest.mark.parametrize("header", ["Start,End", "Beginn,Ende", "Heure de début,Heure de fin"])
def test_appointments_are_fixed_and_last_until_their_end(header):
    jobs = f"id,x,y,{header}\ndepot,0,0,,\nA1,1,1,09:00,10:30\n"
    (job,), (window,) = read(jobs).jobs, read(jobs, columns={header.split(",")[1]: "latest"}).jobs
    assert [(each.earliest, each.latest, each.duration) for each in (job, window)] == [
        (540, 540, 90),
        (540, 630, 0),
    ]


def test_what_only_looks_like_a_heading_a_day_off_or_a_duration_is_kept():
    travel = "from,to,time\ndepot,a,1\ndepot,North Mill,1\na,North Mill,1\n"
    problem = read("id,latest,Hours\na,09:00,08:00-17:00\nNorth Mill,,\n", "id,Statut\nIda,Libre\n", travel)
    assert [(job.id, job.duration) for job in problem.jobs] == [("a", 0), ("North Mill", 0)]


def test_half_days_are_windows():
    problem = read("id,x,y,Slot,duration\ndepot,0,0,,\na,1,1,AM,30\nb,1,1,Après-midi,30\nc,1,1,all day,30\n")
    assert [(job.earliest, job.latest) for job in problem.jobs] == [
        (-math.inf, 720),
        (720, math.inf),
        (-math.inf, math.inf),
    ]


def test_ticked_skills():
    ticked = with_column(with_column(STAFF, "Gas", "x", ""), "Oil", "✓", "yes")
    for jobs in (
        with_column(JOBS, "skills", "", "gas", "oil"),
        with_column(with_column(JOBS, "GAS", "", "1", "0"), "Oil", "", "", "x"),
    ):
        problem = read(jobs, ticked)
        assert [each.skills for each in (*problem.jobs, *problem.staff)] == [
            {"gas"},
            {"oil"},
            {"gas", "oil"},
            {"oil"},
        ]
    assert not read(with_column(JOBS, "Checked", "", "x", ""), with_column(STAFF, "Checked", "x", "")).skills


@pytest.mark.parametrize(
    "typed", ["jon", "Jon Berg", "Berg, Jon", "JON\N{NO-BREAK SPACE}BERG", "jb@example.org"]
)
def test_an_assignee_by_any_name_of_their_own(typed):
    staff = with_column(
        with_column(STAFF, "Surname", "Roth", "Berg"), "Mail", "ir@example.org", "jb@example.org"
    )
    assert read(with_column(JOBS, "Assigned to", "", f'"{typed}"', ""), staff).jobs[0].assigned_to == "Jon"


def test_a_job_of_someone_who_is_off_goes_to_no_one_else():
    problem = read(with_column(JOBS, "Assignee", "", "Kim", ""), SAME_STAFF["off"])
    assert not any(map(problem.jobs[0].is_open_to, problem.staff))


@pytest.mark.parametrize("name", ["Total Fitness", "Average Joe's", "Summe & Söhne"])
def test_a_customer_is_no_total_but_the_sum_below_is(name):
    travel = f"from,to,time\ndepot,a,1\ndepot,{name},1\na,{name},1\n"
    problem = read(f"id,duration\na,20\n{name},35\nTotal minutes,55\n", travel=travel)
    assert [job.id for job in problem.jobs] == ["a", name]


@pytest.mark.parametrize(
    ("header", "options", "distance"),
    [
        ("Distance (m)", {}, 2.5),
        ("Meters", {}, 2.5),
        ("km", {}, 2500),
        ("distance_m", {"cost_per_distance": 0.001}, 2500),
    ],
)
def test_metres_become_km_unless_the_price_is_by_the_metre(header, options, distance):
    problem = read("id\n7\n", travel=f"Von,Nach,Fahrzeit,{header}\nDepot,007,6,2500\n", **options)
    assert problem.travel.distance[0, 1] == distance


def test_places_called_a_and_de_do_not_make_a_square_table_a_long_one():
    assert read("id\nA\nDE\n", travel=",depot,A,DE\ndepot,0,1,2\nA,1,0,3\nDE,2,3,0\n").travel.time[1, 2] == 3
