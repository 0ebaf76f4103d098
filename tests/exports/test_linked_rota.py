"""What each form of a rota tells of crews, links, pickups and lateness."""

import json
from pathlib import Path

import pytest
from icalendar import Calendar
from python_calamine import CalamineWorkbook

import hsats_par
from hsats_par import Job, Problem, StaffType
from hsats_par.model.link import Link
from support.commands import cli
from support.linked_day import JOBS, ROUTES, STAFF, linked_plan, rows_of
from support.problems import four_jobs

TOLD = (
    "late",
    "meets",
    "waits_for",
    "collect",
    "picked_up_at",
    "same_person_as",
    "people",
    "demand",
    "pickup",
)
EXPECTED = {
    ("Ann", "store"): {"collect": "3 for plaster"},
    ("Ann", "lift"): {"meets": "Ben", "people": "2"},
    ("Ann", "plaster"): {"late": "15", "picked_up_at": "store", "same_person_as": "roof", "demand": "3"},
    ("Ann", "roof"): {"meets": "Ben (job cellar)", "same_person_as": "plaster"},
    ("Ben", "lift"): {"meets": "Ann", "people": "2", "demand": "2"},  # there is no room in Ann's van
    ("Ben", "paint"): {
        "waits_for": "plaster (Ann, ends 10:00, gap 30 min to 2 h)",
        "collect": "1 to take back",
        "pickup": "1",
    },
    ("Ben", "cellar"): {"meets": "Ann (job roof)"},
}


def rota_rows(plan, form="csv"):
    hsats_par.export(plan, path := Path(f"rota.{form}"), overwrite=True)
    if form == "csv":
        return rows_of(path)
    if form == "json":
        routes = json.loads(path.read_text())["routes"]
        return [visit | {"staff": route["staff"]} for route in routes for visit in route["visits"]]
    if form == "geojson":
        features = (each["properties"] for each in json.loads(path.read_text())["features"])
        return [each for each in features if each["kind"] == "visit"]
    book = CalamineWorkbook.from_path(path)
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names[1:-1]}
    return [
        dict(zip(rows[4], row, strict=True)) | {"staff": name}
        for name, rows in sheets.items()
        for row in rows[5:]
    ]


@pytest.mark.parametrize("form", ["csv", "xlsx", "json", "geojson"])
def test_each_person_is_told_whom_they_meet_and_what_they_wait_for_and_collect(form):
    told = {
        (row["staff"], row["job"]): {
            name: str(row[name]).removesuffix(".0") for name in TOLD if row.get(name)
        }
        for row in rota_rows(linked_plan(), form)
    }
    assert told == EXPECTED


def test_a_late_visit_shows_the_window_that_was_written():
    job = Job("a", (70, 0), windows=[(0, 10), (50, 60)], late_cost=6)
    plan = hsats_par.check(Problem([job], [StaffType("Ann")], depot=(0, 0)), [("Ann", ["a"])])
    (row,) = rota_rows(plan, "json")
    assert [row[name] for name in ("earliest", "latest", "late", "windows")] == [
        50,
        60,
        10,
        "0 to 10 or 50 to 60",
    ]
    assert not {"meets", "waits_for", "collect", "people"} & {*row}
    assert json.loads(Path("rota.json").read_text())["late_visits"] == 1


def test_other_rotas_have_none_of_the_columns():
    rows = rota_rows(hsats_par.check(four_jobs(), [("fitter", ["a", "b"]), ("spark", ["c"])]))
    assert not {*TOLD} & {*rows[0]}


def test_users_text_stays_text_and_their_columns_stay_theirs():
    jobs = [Job("a", (1, 0), people=2), Job("b", (2, 0), extra={"meets": "the caretaker"})]
    problem = Problem(jobs, [StaffType("=1+1", count=2)], depot=(0, 0))
    rows = rota_rows(hsats_par.check(problem, [("=1+1", ["a", "b"]), ("=1+1", ["a"])]))
    assert [(row["meets"], row["own meets"]) for row in rows] == [
        ("'=1+1 2", ""),
        ("", "the caretaker"),
        ("'=1+1 1", ""),
    ]


@pytest.mark.parametrize("link", [Link("a", "b", least=5, most=9), Link("b", "a", least=-9, most=-5)])
def test_a_link_between_starts_is_told_from_the_start(link):
    jobs = [Job("a", (1, 0), duration=20), Job("b", (2, 0))]
    problem = Problem(jobs, [StaffType("Ann"), StaffType("Ben")], depot=(0, 0), links=[link])
    rows = rota_rows(hsats_par.check(problem, [("Ann", ["a"]), ("Ben", ["b"])]))
    assert [row["waits_for"] for row in rows] == ["", "a (Ann, starts 1, gap 5 to 9)"]


def test_a_job_of_another_day_is_told_with_its_date():
    jobs = "id,x,y,duration,after\ndepot,0,0,,\na,10,0,20,\nb,10,0,20,a\n"
    routes = [("Ann 2026-03-02", ["a"]), ("Ben 2026-03-03", ["b"])]
    plan = linked_plan(
        routes, jobs, "id,start,end\nAnn,08:00,16:00\nBen,08:00,16:00\n", days="2026-03-02..2026-03-03"
    )
    assert rota_rows(plan)[1]["waits_for"] == "a (Ann, ends 2026-03-02 08:30)"


def test_the_terminal_counts_a_crews_lateness_once_and_splits_the_penalty():
    jobs = JOBS.replace("09:00,09:30,30,2,,,,,,,2,,,,", "08:00,08:05,30,2,,,,,,,2,,12,,")
    hsats_par.export(plan := linked_plan(jobs=jobs, worst_late_cost=30), "rota.csv")
    out = " ".join(cli("check", "day", "rota.csv").out.split())
    assert "lift (08:15, with Ben, 10 min late)" in out
    assert "Late visits: 1 (lift, by 10 min)" in out
    assert ("Lateness: 2.00 Worst lateness: 5.00 Total" in out, plan.penalty) == (True, pytest.approx(7))


def events(path):
    return [
        each
        for each in Calendar.from_ical(Path(path).read_bytes()).walk("VEVENT")
        if "lift" in each["summary"]
    ]


def test_a_crews_job_is_one_event_that_follows_a_change_of_member():
    def export(routes):
        hsats_par.export(linked_plan(routes, staff=STAFF), "rota.ics", date="2026-03-02", overwrite=True)
        return {path.stem: events(path) for path in [Path("rota.ics"), *Path("rota-calendars").iterdir()]}

    first = export(ROUTES)
    assert [str(first[name][0]["description"]) for name in ("Ann", "Ben")] == [
        "For: Ann\nMeets: Ben",
        "For: Ben\nMeets: Ann",
    ]
    again = export(ROUTES)
    assert len({(each["uid"], each["sequence"]) for (each,) in (*first.values(), *again.values())}) == 1

    swapped = {
        name: each
        for name, (each,) in export([ROUTES[0], ("Ben", ROUTES[1][1][1:]), ("Cy", ["lift"])]).items()
    }
    assert {name for name, each in swapped.items() if each.get("status") == "CANCELLED"} == {"Ben"}
    assert {each["uid"] for each in swapped.values()} == {first["Ann"][0]["uid"]}
    order = [each["sequence"] for each in (first["Ann"][0], swapped["Ben"], swapped["Ann"], swapped["Cy"])]
    assert order[0] < order[1] < order[2] == order[3]


def test_people_meet_by_any_link_that_starts_them_together():
    jobs, links = [Job("a", (1, 0)), Job("b", (2, 0))], [Link("a", "b", least=0, most=0)]
    problem = Problem(jobs, [StaffType("Ann"), StaffType("Ben")], depot=(0, 0), links=links)
    rows = rota_rows(hsats_par.check(problem, [("Ann", ["a"]), ("Ben", ["b"])]))
    assert [row["meets"] for row in rows] == ["Ben (job b)", "Ann (job a)"]
