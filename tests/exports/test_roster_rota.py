"""Split shifts, absences, the week's hours and continuity in all that goes out."""

import json
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

import hsats_par
from hsats_par import Job, Problem, StaffType
from hsats_par.model.clock import Clock
from hsats_par.replan.days import over_days
from support.commands import cli, table
from support.linked_day import rows_of
from support.roster_day import ROUTES, roster_day, roster_plan, sheets_of

WEEK = [date(2026, 3, day) for day in (2, 3, 4)]


def recorded(problem, routes):
    return hsats_par.record_runs(problem, [routes], out="out")


def test_a_split_shift_is_two_runs_of_one_person():
    hsats_par.export(roster_plan(), "rota.csv")
    rows = rows_of("rota.csv")
    assert [tuple(row[name] for name in ("route", "staff", "job", "start", "end")) for row in rows] == [
        ("0", "Ann", "a", "09:30", "10:00"),
        ("0", "Ann", "b", "10:30", "11:00"),
        ("0", "Ann", "(home)", "11:20", "15:50"),
        ("1", "Ann", "c", "16:00", "16:30"),
        ("1", "Ann", "d", "17:00", "17:30"),
        ("2", "Ben", "e", "10:30", "11:15"),
        ("2", "Ben", "(unavailable)", "13:00", "14:00"),
        ("2", "Ben", "f", "14:30", "15:15"),
    ]
    assert (rows[5]["duration"], rows[5]["customer"], rows[7]["customer"]) == ("45", "Adams", "f")


def test_the_workbook_has_a_sheet_a_person_and_the_weeks_hours():
    hsats_par.export(roster_plan(roster_day(continuity_cost=7, timezone="Europe/Berlin")), "rota.xlsx")
    book = sheets_of("rota.xlsx")
    assert list(book) == ["Overview", "Hours", "Ann", "Ben", "Unserved"]
    assert [row[0] for row in book["Ann"]][5:] == ["a", "b", "(home)", "c", "d"]
    assert book["Hours"][1] == ["", "Ann", 4, 20]
    facts = {row[0]: row[1] for row in book["Overview"]}
    names = "timezone", "people_per_customer", "most_people_per_customer", "continuity_price", "salary"
    assert [facts[name] for name in names] == ["Europe/Berlin", 2, 2, 7, 150]


def test_json_and_geojson_number_the_shifts():
    for name in ("rota.json", "rota.geojson"):
        hsats_par.export(roster_plan(), name)
    routes = json.loads(Path("rota.json").read_text())["routes"]
    assert [(each["staff"], each["shift"], each["salary"]) for each in routes] == [
        ("Ann", 1, 100),
        ("Ann", 2, 0),
        ("Ben", 1, 50),
    ]
    assert (routes[2]["breaks"], routes[2]["unavailable"]) == ([], [{"start": "13:00", "end": "14:00"}])
    shapes = [each["properties"] for each in json.loads(Path("rota.geojson").read_text())["features"]]
    lines = [(each["staff"], each["shift"]) for each in shapes if each["kind"] == "route"]
    assert lines == [("Ann", 1), ("Ann", 2), ("Ben", 1)]


def test_the_folder_keeps_the_shift_and_the_terminal_names_it():
    result = recorded(roster_day(continuity_cost=7), ROUTES[::-1])
    assert table("out", "routes")[["staff", "shift"]].to_numpy().tolist() == [
        ["Ben", 1],
        ["Ann", 2],
        ["Ann", 1],
    ]
    assert table("out", "visits")["shift"].tolist() == [1, 1, 2, 2, 1, 1]
    assert table("out", "breaks")["unavailable"].tolist() == [True]
    assert result.best.assignment == ROUTES[::-1]
    text = cli("summary", "out").out
    assert text.index("Ann (08:00 to 12:00)") < text.index("Ann (15:00 to 19:00)")
    for said in (
        "unavailable (13:00 to 14:00)",
        "Continuity: 7.00",
        "Ann 4 of 20",
        "sees 2 different people",
    ):
        assert said in text
    assert "Other costs" not in text


def test_the_report_has_one_row_a_person():
    result = recorded(roster_day(rush_hours=[(450, 600, 1.5)]), ROUTES)
    figure = hsats_par.Figures(result).timeline()
    traces = {trace.name: trace for trace in figure.data}
    assert (figure.layout.yaxis.ticktext, traces["Work"].y) == (("Ann ", "Ben "), (0, 0, 0, 0, 1, 1))
    assert (traces["Unavailable"].base, traces["Between shifts"].x[:3:2], "Break" in traces) == (
        (780,),
        (680, 950),
        False,
    )
    assert [(each.x0, each.x1) for each in figure.layout.shapes] == [(555, 600)]
    page = hsats_par.write_report(result).read_text()
    assert "<b>2</b>people" in page
    assert page.count('<details class="timetable">') == 2
    assert "Not needed" not in page


def test_a_visit_names_its_customer_and_its_repeat():
    jobs = [Job("wash", (3, 4), duration=30, repeat="mon; wed", customer="=Adams")]
    staff = [StaffType("Ann", shift_start=480, shift_end=960, max_week_hours=8)]
    week = over_days(Problem(jobs, staff, depot=(0, 0), clock=Clock()), WEEK)
    result = recorded(week, [(f"Ann {day}", [f"wash {day}"]) for day in WEEK[::2]])
    assert table("out", "visits")[["visit_of", "customer"]].to_numpy().tolist() == [["wash", "=Adams"]] * 2
    hsats_par.export(result, "rota.csv")
    assert [(row["customer"], row["repeat"]) for row in rows_of("rota.csv")] == [
        ("'=Adams", "1 of 2"),
        ("'=Adams", "2 of 2"),
    ]
    hsats_par.export(result, "rota.json")
    hours = {"week": "2026-W10", "person": "Ann", "hours": pytest.approx(80 / 60), "max_week_hours": 8}
    assert json.loads(Path("rota.json").read_text())["hours"] == [hours]


@pytest.mark.parametrize(
    ("heading", "columns"),
    [("customer", ["customer"]), ("Customer", ["Customer"]), ("Client", ["customer", "Client"])],
)
def test_the_planners_own_column_of_customers_keeps_its_heading(heading, columns):
    jobs = [replace(job, extra={heading: job.customer or ""}) for job in roster_day().jobs]
    plan = roster_plan(roster_day(jobs=jobs))
    hsats_par.export(plan, "rota.csv")
    assert [name for name, text in rows_of("rota.csv")[0].items() if text == "Adams"] == columns
    hsats_par.export(plan, "rota.ics", date="2026-03-02")
    assert f"For: Ann\\n{heading}: Adams\n" in Path("rota.ics").read_text()


@pytest.mark.parametrize("name", ["Job", "staff"])
def test_the_sheet_of_hours_is_no_timetable(name):
    day = roster_day()
    day = replace(day, staff=[StaffType(name, max_week_hours=40)], jobs=day.jobs[:1])
    hsats_par.export(recorded(day, [(name, ["a"])]), "rota.xlsx")
    done = cli("check", "out", "rota.xlsx")
    assert (done.code, "Hours" in done.err) == (0, False), done.err
