"""Python as people use it in a notebook: values from NumPy and pandas, paths with a tilde, one call into the next."""

import inspect
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hsats_par
from hsats_par import InputError, Job, Problem, StaffType, check, solve
from support.commands import cli
from support.problems import four_jobs

ROUTES = [("fitter", ("a", "b")), ("spark", ("c",))]


def numbered_jobs():
    return Problem(
        [Job(number, (number, 0)) for number in np.arange(1, 4)], [StaffType(7)], depot=np.zeros(2)
    )


@pytest.mark.parametrize(
    "given",
    [
        lambda: zip(*zip(*ROUTES, strict=True), strict=True),
        lambda: dict(ROUTES),
        lambda: pd.Series(dict(ROUTES)),
        lambda: ((staff, iter(jobs)) for staff, jobs in ROUTES),
        lambda: [(np.str_(staff), np.array(jobs)) for staff, jobs in ROUTES],
        lambda: check(four_jobs(), ROUTES),
        lambda: check(four_jobs(), ROUTES).routes,
    ],
)
def test_check_takes_routes_in_any_form(given):
    plan = check(four_jobs(), given())
    assert (plan.assignment, plan.cost, plan.violations) == (ROUTES, 207, ())


@pytest.mark.parametrize("jobs", [[1, 2, 3], np.arange(1, 4), pd.Series([1.0, 2.0, 3.0])], ids=type)
def test_whole_numbers_are_ids(jobs):
    assert check(numbered_jobs(), [(7, jobs)]).objective == (0, 6)


@pytest.mark.parametrize("given", ["ab", 3, [["a", "b", "c"]], [("fitter", 3)]], ids=str)
def test_routes_that_cannot_be_understood_are_refused(given):
    with pytest.raises(InputError, match=r"\(staff id, \[job id"):
        check(four_jobs(), given)


def test_numpy_values_are_stored_as_plain_ones():
    jobs = [
        Job(
            "a",
            np.array([52.0, 0.1]),
            extra={"n": 1, 2: np.float32(0.5), "gap": np.nan},
            skills=np.array(["x"]),
        )
    ]
    staff = [StaffType("s", skills=pd.Series(["x"]), count=np.int64(1), returns=np.False_)]
    problem = Problem(np.array(jobs), pd.Series(staff), depot=(52, 0), geographic=np.True_)
    result = solve(
        problem,
        workers=np.int64(1),
        algorithm=np.array(["hsats-plus"]),
        runs=np.int32(2),
        iterations=1e1,
        share=np.str_("none"),
        params={"removed": np.array([3, 4])},
    )
    assert result.runs.num_rows == 4
    assert result.problem("problem").jobs[0].extra == {"n": "1", "2": "0.5", "gap": ""}


def test_mistaken_arguments_are_named():
    with pytest.raises(InputError, match="nothing to solve"):
        solve([])
    with pytest.raises(InputError, match="problem_from_frames"):
        Problem(pd.DataFrame({"id": ["a"]}), [StaffType("s")])
    with pytest.raises(TypeError, match=r"solve\(\).*'run'"):
        solve(run=3)
    assert not StaffType("s", returns="no").returns
    assert not Path("results").exists()


def test_paths_may_start_with_a_tilde(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    best = solve(four_jobs(), iterations=8, out="~/out").best
    hsats_par.export("~/out", "~/rota.csv")
    hsats_par.write_report("~/out", "~/page.html")
    assert hsats_par.Result("~/out").best == hsats_par.Figures("~/out").solution.plan == best
    assert sorted(path.name for path in (tmp_path / "home").iterdir()) == ["out", "page.html", "rota.csv"]
    assert not Path("~").exists()


def test_a_plan_can_be_exported_by_itself():
    result = solve("C101", draw=4, iterations=8)
    hsats_par.export(result, "result.csv")
    hsats_par.export(result.best, "plan.csv")
    assert Path("plan.csv").read_bytes() == Path("result.csv").read_bytes()
    assert cli("check", "C101", "plan.csv").code == 0
    assert "source" not in asdict(result.best)
    with pytest.raises(InputError, match="breaks a rule"):
        hsats_par.export(check(four_jobs(), [("spark", ["a"])]), "broken.csv")
    with pytest.raises(InputError, match="built by hand"):
        hsats_par.export(replace(result.best, source=None), "bare.csv")


def test_an_error_in_on_progress_is_the_callers_own():
    def fail(_):
        raise OSError("my log file")

    with pytest.raises(OSError, match=r"^my log file$"):
        solve(iterations=8, out="out", on_progress=fail)
    assert hsats_par.resume("out").complete


def test_reprs_fit_a_line():
    solution = solve("C101", iterations=8).solution()
    shown = [repr(each) for each in (solution, solution.plan, solution.problem, solution.plan.routes[0])]
    assert max(map(len, shown)) < 120
    assert f"{solution.plan.cost:.2f}" in shown[1]


RELEASED_ARGUMENTS = {
    "solve": "instances runs workers chains share seed algorithm params skills salary draw "
    "iterations seconds time_limit address out overwrite speed cost_per_distance decimal "
    "date_order encoding on_progress",
    "resume": "folder workers address on_progress",
    "reproduce": "tables quick runs seed iterations seconds time_limit workers address out overwrite "
    "on_progress",
    "compare": "results baseline",
    "read_problem": "source skills salary draw speed cost_per_distance decimal date_order encoding",
    "problem_from_frames": "jobs staff travel name speed cost_per_distance decimal date_order encoding",
    "export": "plan path overwrite",
    "write_report": "result path instance overwrite",
    "open_result": "folder",
    "check": "problem assignment",
}


@pytest.mark.parametrize("function", RELEASED_ARGUMENTS)
def test_released_arguments_stay(function):
    assert set(RELEASED_ARGUMENTS[function].split()) <= set(
        inspect.signature(getattr(hsats_par, function)).parameters
    )
