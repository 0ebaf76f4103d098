import csv
import json
import zipfile
from datetime import time
from pathlib import Path

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

import hsats_par
from support.commands import cli
from support.problems import write_tables


def sheets_of(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def save_rows(path, rows, delimiter=","):
    with Path(path).open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0], delimiter=delimiter)
        writer.writeheader()
        writer.writerows(rows)


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv", "plan.json"])
def test_an_export_checks_at_its_cost(name, example_day, solved_day):
    assert cli("export", solved_day.folder, "--to", name).code == 0
    for problem in (example_day / "day.xlsx", solved_day.folder):
        done = cli("check", problem, name)
        assert (done.code, f"Total cost: {solved_day.best.cost:.2f}" in done.out) == (0, True)
    assert cli("export", solved_day.folder, "--to", name).code == 2


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv", "plan.json"])
def test_an_export_remembers_its_speed_and_price(name, example_day):
    result = hsats_par.solve(example_day, speed=55, cost_per_distance=0.405, iterations=400)
    hsats_par.export(result, name)
    done = cli("check", example_day, name)
    assert (done.code, f"Total cost: {result.best.cost:.2f}" in done.out) == (0, True)
    assert cli("check", example_day, name, "--speed", 5).code == 1


def test_the_workbook_has_a_timetable_for_each_person(solved_day):
    hsats_par.export(solved_day, "plan.xlsx")
    sheets, route = sheets_of("plan.xlsx"), solved_day.best.routes[0]
    assert [*sheets][:: len(sheets) - 1] == ["Overview", "Unserved"]
    assert len(sheets) == len(solved_day.best.routes) + 2
    header, *rows = list(sheets.values())[1][4:]
    first, job = (
        dict(zip(header, rows[0], strict=True)),
        solved_day.solution().problem.job_by_id[route.jobs[0]],
    )
    assert [row[0] for row in rows if row[0] != "(break)"] == list(route.jobs)
    assert len(rows) == len(route.jobs) + len(route.breaks_within_day)
    assert first["start"] == time(*divmod(round(route.visits[0].start), 60))
    assert (first["address"], first["phone"]) == (job.extra["address"], job.extra["phone"])


def test_text_stays_text_and_times_stay_as_typed():
    jobs = "id,x,y,earliest,note,start\ndepot,0,0,,,\n=1+1,1,0,2:30 PM,=cmd|x,soon\n"
    jobs += "007,2,0,3:00 PM,+44 1,\nfar,1,1,,@x,\n"
    folder = write_tables("day", jobs, "id,count\n=A1/[x]:very long name of a person here,2\nUnserved,0\n")
    result = hsats_par.solve(folder, iterations=50)
    for name in ("plan.xlsx", "plan.csv", "plan.json"):
        hsats_par.export(result, name)
        assert cli("check", folder, name).code == 0
    with zipfile.ZipFile("plan.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())
    assert {"=1+1", "007", "=cmd|x"} <= {
        cell for rows in sheets_of("plan.xlsx").values() for row in rows for cell in row
    }
    row = next(row for row in rows_of("plan.csv") if row["job"] == "'=1+1")
    assert (row["note"], row["earliest"], row["own start"]) == ("'=cmd|x", "2:30 PM", "soon")


def test_each_rule_that_an_edit_breaks_is_listed(example_day, solved_day):
    hsats_par.export(solved_day, "plan.csv")
    rows = rows_of("plan.csv")
    moved, deleted = [row for row in rows if row["skills"] == "gas"][:2]
    moved.update(staff="Electrician 1", route="")
    save_rows("plan.csv", [row for row in rows if row is not deleted], ";")
    done = cli("check", example_day, "plan.csv")
    assert done.code == 1
    assert f"'Electrician 1' lacks gas for job {moved['job']!r}" in done.out
    assert f"required job {deleted['job']!r} is neither served nor listed" in done.out


def test_a_row_moved_to_another_sheet_changes_hands():
    folder = write_tables(
        "day", "id,x,y,skills\ndepot,0,0,\na,3,0,gas\nb,0,4,wire\n", "id,skills\nAnn,gas\nBo,wire\n"
    )
    hsats_par.export(hsats_par.solve(folder, iterations=50), "plan.xlsx")
    sheets = sheets_of("plan.xlsx")
    sheets["Ann"].append(sheets["Bo"].pop())
    with xlsxwriter.Workbook("edited.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    done = cli("check", folder, "edited.xlsx")
    assert (done.code, "Total cost: 12.00" in done.out, "'Ann' lacks wire for job 'b'" in done.out) == (
        1,
        True,
        True,
    )


@pytest.mark.parametrize("plan", ["out", "plan.xlsx", "plan.csv", "plan.json"])
def test_a_benchmark_plan_is_checked_against_its_own_draw(plan):
    result = hsats_par.solve("R101", draw=5, iterations=2000, out="out")
    if plan != "out":
        hsats_par.export(result, plan)
    assert cli("check", "r101", plan).code == 0
    assert cli("check", "r101", plan, "--draw", 6).code == 1


@pytest.mark.parametrize(
    ("name", "content"), [("a.json", "{"), ("a.json", json.dumps({"routes": [1]})), ("a.csv", "x,y\n1,2\n")]
)
def test_a_file_that_is_no_plan(name, content):
    Path(name).write_text(content)
    done = cli("check", "C101", name)
    assert (done.code, name in done.err) == (2, True)


def test_with_several_instances_one_must_be_chosen():
    hsats_par.solve(["C101", "R101"], iterations=4, out="out")
    assert "choose the instance: C101, R101" in cli("export", "out").err
    assert cli("export", "out", "--instance", "r101").code == 0
    assert cli("check", "out", "out/plan.xlsx", "--instance", "r101").code == 0
