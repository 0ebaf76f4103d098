"""Published problems from end to end: .sol files, gaps, folders, and the plans of other solvers."""

from pathlib import Path

import pytest

import hsats_par
from hsats_par import InputError
from support.commands import cli, table
from support.published import KINDS, file_of, text_of, written

QUICK = ("--iterations", 2000, "--workers", 1)


@pytest.mark.parametrize("kind", KINDS)
def test_an_exported_sol_is_checked_at_the_same_cost(kind):
    file = file_of(kind, "DURATION : 52", "DURATION : 60") if kind == "SDVRPTW" else file_of(kind)
    assert cli("solve", file, "--classic", "--out", "out", *QUICK).code == 0
    assert cli("export", "out", "--to", "plan.sol").code == 0
    checked = cli("check", file, "plan.sol")
    assert checked.code == 0
    assert f"{table('out', 'runs')['cost'][0]:.2f}" in checked.out


@pytest.mark.parametrize(
    ("kind", "plan", "reason"),
    [
        ("CVRP", "Route #1: 1 2 3", "capacity"),
        ("SDVRPTW", "Route #1: 1\nRoute #2: 3\nRoute #3: 2", "assigned to"),
        ("SDVRPTW", "Route #1: 1\nRoute #2: 2 3", "max_duration"),
        ("VRPTW", "Route #1: 1\nRoute #2: 2\nRoute #3: 3", "3 routes"),
    ],
)
def test_a_sol_that_breaks_a_rule_is_refused_for_that_reason(kind, plan, reason):
    checked = cli("check", file_of(kind), written("plan.sol", plan))
    assert checked.code == 1
    assert reason in checked.out + checked.err


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        (
            "Route #1: 1\nRoute #2: 2 17",
            "line 2: small has no customer 17; is this the plan of another instance",
        ),
        ("Route #1: 1\nRoute #5: 2 3", "line 2: small has no vehicle 5"),
        ("Route #1: 1 x", "line 1: a node is 'x'"),
    ],
)
def test_a_sol_of_another_instance_is_bad_input(plan, cause):
    checked = cli("check", file_of("HFVRP"), written("plan.sol", plan))
    assert checked.code == 2
    assert f"plan.sol, {cause}" in " ".join(checked.err.split())


@pytest.mark.parametrize("source", ["set", "set/*"])
def test_a_folder_is_one_study_with_gaps_where_there_is_a_record(source):
    written("set/a.vrp", text_of("PCVRPTW"))
    written("set/a.sol", "Route #1: 1\nCost 32")
    written("set/b.vrp", text_of("CVRP"))
    written("set/README.txt", "Two instances")
    assert cli("solve", source, "--out", "out", *QUICK).code == 0
    summary = table("out", "summary").set_index("instance")
    assert summary.loc["a", ["best", "best_known", "gap"]].tolist() == pytest.approx([27, 32, 27 / 32 - 1])
    assert summary.loc["b", ["best_known", "gap"]].isna().all()


def test_ignored_demand_is_said_with_the_flag_that_honours_it():
    said = " ".join(cli("solve", file_of("VRPTW"), *QUICK).err.split())
    assert "demand and capacity are ignored" in said
    assert "--classic" in said


def test_another_solvers_plans_get_statistics_a_comparison_and_a_report():
    file, alone = file_of("CVRP"), [("vehicle", [job]) for job in "234"]
    plans = [alone, written("theirs.sol", "Route #1: 1 2\nRoute #2: 3")]
    theirs = hsats_par.record_runs(file, plans, algorithm="theirs", seconds=[1, 3], out="theirs")
    (row,) = theirs.summary.to_pylist()
    assert [row[name] for name in ("algorithm", "best", "mean", "mean_seconds")] == ["theirs", 46, 51, 2]
    ours = hsats_par.solve(file, runs=2, iterations=2000, workers=1, out="ours")
    assert hsats_par.compare(theirs, ours).to_pylist()[0]["wins"] == 4
    assert "theirs" in Path(hsats_par.write_report(theirs)).read_text()


def test_a_plan_that_breaks_a_rule_is_refused_by_run_and_nothing_is_written():
    plans = [[("vehicle", [job]) for job in "234"], [("vehicle", list("234"))]]
    with pytest.raises(InputError, match=r"run 1 breaks a rule: .*capacity"):
        hsats_par.record_runs(file_of("CVRP"), plans, out="theirs")
    assert not Path("theirs").exists()
