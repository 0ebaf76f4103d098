"""`--from`, `--now`, `--promise` and `--change-cost`, on a street where a kilometre takes a minute."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import hsats_par
from support.commands import cli, table
from support.problems import write_tables

STAFF = "id,x,y,cost,shift_start,shift_end\nann,0,0,50,08:00,17:00\nbob,100,0,50,08:00,17:00\n"
HEADER = "id,x,y,earliest,latest,duration,status,actual_start,actual_end\n"
JOBS = {
    "a1": "10,0,09:00,09:00,60,,,",
    "a2": "20,0,10:00,14:00,60,,,",
    "a3": "30,0,13:00,15:00,60,,,",
    "b1": "90,0,09:00,09:00,60,,,",
    "b2": "80,0,12:00,15:00,60,,,",
}
QUICK = ("--iterations", 3000, "--workers", 1)


def day(name, staff=STAFF, **changed):
    rows = "".join(f"{job},{cells}\n" for job, cells in (JOBS | changed).items() if cells)
    return write_tables(name, HEADER + rows, staff)


def solve(folder, *flags, out="new", code=0):
    done = cli("solve", folder, *flags, *QUICK, "--out", out)
    assert done.code == code, done.err
    return done


def visits(folder="new"):
    return {row.job: (row.staff, row.start) for row in table(folder, "visits").itertuples()}


def changes(folder="new"):
    return dict(zip(table(folder, "changes").job, table(folder, "changes").change, strict=True))


@pytest.fixture(autouse=True)
def morning(_in_a_scratch_folder):
    """Ann does a1 at 9:00, a2 at 10:10 and a3 at 13:00. Bob does b1 at 9:00 and b2 at 12:00."""
    routes = [("ann", ["a1", "a2", "a3"]), ("bob", ["b1", "b2"])]
    hsats_par.record_runs(day("day"), [routes], out="morning")
    for suffix in ("xlsx", "csv", "json"):
        hsats_par.export("morning", f"rota.{suffix}")


@pytest.mark.parametrize("plan", ["morning", "rota.xlsx", "rota.csv", "rota.json"])
def test_an_unchanged_day_with_a_change_cost_comes_back_unchanged(plan):
    done = solve("day", "--from", plan, "--change-cost", 0.01, "--now", "9:30")
    assert visits() == visits("morning")
    assert changes() == {}
    assert "Changes: none" in done.out


@pytest.mark.parametrize("plan", ["morning", "rota.xlsx", "rota.csv", "rota.json"])
@pytest.mark.quick_every(3)
def test_someone_falls_ill_and_the_past_stays(plan):
    ill = STAFF.replace("bob,100,0,50,08:00,17:00", "bob,100,0,50,08:00,09:30")
    solve(day("noon", ill), "--from", plan, "--now", "9:30", "--change-cost", 15)
    assert visits()["b1"] == ("bob", 540)
    assert visits()["b2"][0] == "ann"
    assert changes()["b2"] == "moved"
    (run,) = table("new", "runs").itertuples()
    assert (run.penalty, run.cost) == (15, 100 + 20 + 160 + 15)

    for suffix in ("xlsx", "csv", "json"):
        hsats_par.export("new", f"new.{suffix}")
        done = cli("check", "noon", f"new.{suffix}")
        assert (done.code, "Total cost: 280.00" in done.out) == (0, True), done.out + done.err
    assert "b2" in set(pd.read_excel("new.xlsx", "Changes", engine="calamine").job)
    assert cli("check", "noon", "new").code == 0
    assert "bob, 12:00" in hsats_par.write_report("new").read_text()


def test_someone_who_has_gone_keeps_what_they_did():
    alone = day("noon", STAFF.split("bob")[0])
    assert "given no more work: 'bob'" in solve(alone, "--from", "morning", "--now", "9:30").err
    assert (visits()["b1"], visits()["b2"][0]) == (("bob", 540), "ann")
    assert "Keep their row" in solve(alone, "--from", "rota.csv", "--now", "9:30", out="other", code=2).err


def test_someone_under_way_still_goes_there():
    urgent = day("noon", u="11,0,10:05,10:20,10,,,")
    solve(urgent, "--from", "morning", "--now", "10:05")
    assert visits()["a2"] == ("ann", 610)
    assert table("new", "unserved").reason.tolist() == ["too_late"]
    solve(urgent, "--from", "morning", "--now", "9:55", out="sooner")
    assert visits("sooner")["u"] == ("ann", 605)


def test_whoever_has_gone_home_is_called_out_from_there():
    solve(day("noon", u="70,0,15:00,16:00,10,,,"), "--from", "morning", "--now", "15:00")
    assert visits()["u"] == ("bob", 930)


@pytest.mark.parametrize(("status", "a2"), [("Started", 670), ("In progress", 670), ("Erledigt", 660)])
def test_a_job_that_runs_late_overrides_the_plan_and_breaks_no_rule(status, a2):
    done = solve(
        day("noon", a1=f"10,0,09:00,09:00,60,{status},10:00,"),
        "--from",
        "morning",
        "--now",
        "10:50",
        "--change-cost",
        99,
    )
    assert visits()["a1"] == ("ann", 600)
    assert visits()["a2"] == ("ann", a2)
    assert "not used" not in done.err
    hsats_par.export("new", "late.xlsx")
    assert cli("check", "noon", "late.xlsx").code == 0


def test_the_past_cannot_be_edited_away():
    solve(day("noon", u="11,0,12:00,16:00,10,,,"), "--from", "morning", "--now", "11:00")
    problem = hsats_par.open_result("new").solution().problem
    swapped = hsats_par.check(problem, [("ann", ["a2", "a1"]), ("bob", ["b1", "b2"])])
    assert any("the past cannot change" in violation for violation in swapped.violations)


def test_a_promise_is_kept_though_breaking_it_would_be_cheaper():
    extra = day("noon", u="25,0,13:00,13:00,60,,,", b2="")
    solve(extra, "--from", "morning", "--change-cost", 1)
    assert visits()["a3"] == ("ann", 845)
    solve(extra, "--from", "morning", "--promise", 30, out="kept")
    assert abs(visits("kept")["a3"][1] - 780) <= 30
    assert "broken_promise" not in changes("kept").values()
    assert changes("kept")["b2"] == "cancelled"


def test_serving_comes_before_a_promise_and_no_other_is_broken():
    skilled = STAFF.replace("bob,100,0,50,08:00,17:00", "bob,100,0,50,08:00,13:30")
    done = solve(day("noon", skilled, u="25,0,13:00,13:00,60,,,"), "--from", "morning", "--promise", "0:30")
    assert changes() == {"u": "added", "a3": "broken_promise"}
    assert table("new", "runs").broken_promises.tolist() == [1]
    assert "Promises that are broken: 1" in done.err


@pytest.mark.parametrize(("price", "staff"), [(10, "ann"), (500, "bob")])
def test_a_change_is_made_if_it_saves_more_than_it_costs(price, staff):
    routes = [{"staff": "ann", "visits": ["a1", "a2"]}, {"staff": "bob", "visits": ["b1", "b2", "a3"]}]
    Path("typed.json").write_text(json.dumps({"routes": routes}))
    solve("day", "--from", "typed.json", "--change-cost", price)
    assert visits()["a3"][0] == staff


@pytest.mark.parametrize("algorithm", ["hsats-plus", pytest.param("hsats", marks=pytest.mark.slow)])
def test_a_warm_start_is_no_worse_than_its_plan(algorithm):
    good = hsats_par.solve("R105", iterations=20_000, workers=1, out="good")
    warm = hsats_par.solve("R105", from_plan=good, algorithm=algorithm, iterations=4, workers=1, out="warm")
    assert warm.best.cost <= good.best.cost + 1e-9


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--now", "11:30"), "--now needs --from"),
        (("--from", "morning", "--now", "23:00"), "outside the day, which runs from 08:00 to 17:00"),
        (("--from", "morning", "--now", "3:00"), "outside the day"),
        (("--from", "morning", "--now", "1130"), "write it as 11:30"),
        (("--from", "morning", "--now", "soon"), "not a time"),
        (("--from", "morning", "--promise", "-5"), "--promise"),
        (("--from", "morning", "--change-cost", "-5"), "must not be negative"),
        (("--from", "nowhere"), "no such file"),
        (("--from", "day"), "not a result folder"),
    ],
)
def test_bad_flags_are_refused(flags, message):
    assert message in solve("day", *flags, code=2).err
    assert not Path("new").exists()


def test_the_earlier_result_is_never_overwritten():
    before = Path("morning/visits.parquet").read_bytes()
    assert (
        "never overwritten"
        in solve("day", "--from", "morning", "--overwrite", out="day/../morning", code=2).err
    )
    assert Path("morning/visits.parquet").read_bytes() == before
    solve("day", "--from", "rota.csv")
    assert "one of the inputs" in cli("export", "new", "--to", "rota.csv", "--overwrite").err


@pytest.mark.parametrize("plan", ["morning", "rota.csv"])
def test_a_plan_of_other_jobs_is_refused(plan):
    other = write_tables("other", HEADER + "z1,1,1,,,5,,,\n", STAFF)
    assert "plan of another day: 5 of its 5 ids are unknown" in solve(other, "--from", plan, code=2).err


@pytest.mark.parametrize("plan", ["monday-plan", "monday.xlsx", "monday.json"])
def test_a_plan_of_another_date_is_refused(plan):
    for name, date in (("monday", "2026-03-02"), ("tuesday", "2026-03-03")):
        jobs = (
            f"id,x,y,earliest,latest\ndepot,0,0,{date} 08:00,{date} 17:00\na,1,1,{date} 09:00,{date} 10:00\n"
        )
        write_tables(name, jobs)
    solve("monday", out="monday-plan")
    for suffix in ("xlsx", "json"):
        hsats_par.export("monday-plan", f"monday.{suffix}")
    assert "plan of another day" in solve("tuesday", "--from", plan, code=2).err


def test_an_id_that_was_typed_into_a_rota_must_be_known():
    shutil.copy("rota.csv", "edited.csv")
    with Path("edited.csv").open("a") as file:
        file.write("1,bob,b22\n")
    assert (
        "edited.csv, row 7: 'b22' is not a job of day (did you mean 'b2'?)"
        in solve("day", "--from", "edited.csv", code=2).err
    )


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("done,9:00,8:00", "before actual_start"),
        ("done,9:00,12:00", "later than --now"),
        ("started,nine,", "not a time"),
    ],
)
def test_a_bad_record_names_its_row(cells, message):
    done = solve(
        day("noon", a2=f"20,0,10:00,14:00,60,{cells}"), "--from", "morning", "--now", "11:00", code=2
    )
    assert "jobs.csv, row 3" in done.err
    assert message in done.err
