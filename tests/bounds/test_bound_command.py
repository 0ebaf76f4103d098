import math
import re
import signal
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import hsats_par
from hsats_par import Job, Problem, StaffType
from hsats_par.bounds.proof import MOST_JOBS
from support.commands import cli, finish, start, table
from support.problems import four_jobs, write_tables


def first_jobs(name, count):
    problem = hsats_par.read_problem(name)
    return replace(problem, jobs=problem.jobs[:count])


def test_solve_can_end_with_a_bound():
    day = write_tables("day", "id,x,y\na,3,4\nb,6,8\n", "id,x,y,cost\nAnn,0,0,100\n")
    done = cli("solve", day, "--bound", "--runs", 2, "--iterations", 50, "--out", "out")
    assert "This plan is proven optimal" in done.out
    assert "Bounding 1 problem," in done.err
    bounds = table("out", "bounds")
    assert list(bounds)[:9] == [
        "instance",
        "skills",
        "algorithm",
        "variant",
        "run",
        "lower_bound",
        "gap",
        "optimal",
        "seconds",
    ]
    assert bounds[["run", "gap", "optimal"]].to_numpy().tolist() == [[0, 0, True], [1, 0, True]]
    assert bounds["lower_bound"].tolist() == pytest.approx([120, 120])
    assert "Bounding" not in cli("bound", "out").err
    assert "proven optimal" in hsats_par.write_report("out").read_text()
    assert "has no plan from" in cli("export", "out", "--cheaper").err

    assert cli("solve", day, "--iterations", 50, "--out", "out", "--overwrite").code == 0
    assert not Path("out/bounds.parquet").exists()
    assert hsats_par.open_result("out").bounds.num_rows == 0


def test_a_cheaper_plan_is_announced_and_can_be_exported():
    problem = first_jobs("R101", 15)
    everyone = max(problem.staff, key=lambda staff: staff.cost).id
    poor = hsats_par.record_runs(problem, [[(everyone, [job.id]) for job in problem.jobs]], out="out")
    runs = Path("out/runs.parquet").read_bytes()
    done = cli("bound", "out")
    (row,) = hsats_par.open_result("out").bounds.to_pylist()
    assert row["lower_bound"] == pytest.approx(row["cheaper_cost"], rel=1e-6)
    assert (row["gap"], row["optimal"]) == (pytest.approx(1 - row["lower_bound"] / poor.best.cost), False)
    saving = math.ceil(1000 * row["gap"]) / 10
    sentence = (
        f"No plan costs less than {math.floor(row['lower_bound']):,}: at most {saving}% could be saved."
    )
    assert sentence in done.out
    assert sentence in cli("summary", "out").out
    assert sentence in hsats_par.write_report("out").read_text()
    assert Path("out/runs.parquet").read_bytes() == runs

    assert cli("bound", "out").code == 0
    assert f"cost {row['cheaper_cost']:.2f}" in cli("export", "out", "--cheaper", "--to", "rota.csv").err
    assert sorted(pd.read_csv("rota.csv")["job"].dropna()) == list(range(1, 16))


def test_each_draw_has_its_own_bound_and_a_shorter_try_takes_nothing_away():
    hsats_par.solve("R101", runs=2, iterations=3000, workers=1, out="out")
    first = hsats_par.bound("out", seconds=2, workers=1).bounds.to_pandas()
    assert first["lower_bound"].nunique() == 2
    assert (first["lower_bound"] <= table("out", "runs")["cost"]).all()
    again = hsats_par.bound("out", seconds=0.001, workers=1).bounds.to_pandas()
    assert (again["lower_bound"] >= first["lower_bound"]).all()


def test_leaving_out_a_job_that_could_be_served_is_not_optimal():
    hsats_par.record_runs(four_jobs(), [[("spark", ["c"])]], out="lazy")
    assert not hsats_par.bound("lazy").bounds["optimal"][0].as_py()
    assert re.search("No plan that serves as much costs less", cli("summary", "lazy").out)

    jobs = [Job("near", (1, 0)), Job("odd", (2, 0), skills={"rare"})]
    result = hsats_par.solve(Problem(jobs, [StaffType("Ann")], depot=(0, 0)), iterations=20, bound=True)
    assert result.bounds["optimal"].to_pylist() == [True]


def test_a_problem_that_is_too_large_gets_no_bound_at_once():
    jobs = [Job(f"j{number}", (number % 20, number // 20)) for number in range(MOST_JOBS + 1)]
    hsats_par.solve(Problem(jobs, [StaffType("anyone")], depot=(0, 0)), iterations=1, out="out")
    done = cli("bound", "out", "--seconds", 10_000)
    assert (done.code, "Bounding" in done.err) == (0, False)
    assert f"no useful bound: the method takes up to {MOST_JOBS} jobs" in done.out
    assert table("out", "bounds")[["lower_bound", "gap"]].isna().all(axis=None)


def test_too_little_time_gives_no_bound():
    hsats_par.solve("R203", iterations=200, out="out")
    assert "no useful bound: none was proven" in cli("bound", "out", "--seconds", 0.001).out


def test_bad_requests_change_nothing():
    hsats_par.solve(four_jobs(), iterations=20, out="out")
    assert "--seconds must be a number of seconds above 0" in cli("bound", "out", "--seconds", 0).err
    assert cli("bound", "nowhere").code == 2
    pd.DataFrame({"mine": [1]}).to_parquet("out/bounds.parquet")
    assert "bounds.parquet is not a table of hsats-par" in cli("bound", "out").err
    assert list(table("out", "bounds")) == ["mine"]


@pytest.mark.slow
def test_on_ray_and_stopped_halfway():
    hsats_par.solve([first_jobs("R101", 10), "R203"], iterations=500, workers=1, out="out")
    process = start("bound", "out", "--seconds", 600, "--workers", 2)
    assert any("1/2 bounds" in line for line in process.stderr)
    process.send_signal(signal.SIGINT)
    done = finish(process)
    assert (done.code, "To bound them again" in done.err) == (130, True)
    assert table("out", "bounds")["instance"].tolist() == ["R101"]
