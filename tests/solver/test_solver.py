import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

import hsats_par
from hsats_par import InputError, Job, SolveError, Solver, check
from hsats_par.parallel.threads import Cores

ENDLESS = 10**12


@pytest.fixture(scope="module")
def solver():
    with Solver(workers=2) as solver:
        yield solver


@pytest.fixture(scope="module")
def day(example_day):
    return hsats_par.read_problem(example_day)


def first_plan(search):
    while search.best is None:
        time.sleep(0.005)
    return search.best


@pytest.mark.parametrize(
    "options",
    [
        {},
        pytest.param({"algorithm": "hsats", "iterations": 200}, marks=pytest.mark.slow),
        {"balance": 10, "seed": 3},
        {"runs": 2, "chains": 2},
    ],
)
def test_the_routes_are_those_of_solve_and_no_file_is_written(solver, day, options):
    options = {"iterations": 3000} | options
    plan = solver.start(day, **options).wait()
    assert list(Path().iterdir()) == []
    assert plan == hsats_par.solve(day, workers=1, out="out", **options).best


def test_a_benchmark_file_gets_its_skills_and_its_plan_can_be_exported(solver):
    plan = solver.start("R101", skills=2, draw=4, iterations=2000).wait()
    assert plan == hsats_par.solve("R101", skills=2, draw=4, iterations=2000, workers=1, out="out").best
    hsats_par.export(plan, "plan.json")
    assert Path("plan.json").stat().st_size


def test_a_plan_is_planned_anew_in_memory(solver, day):
    morning = solver.start(day, iterations=3000).wait()
    later = replace(day, jobs=(*day.jobs, Job("urgent", day.jobs[0].location, duration=10)))
    options = {"from_plan": morning, "now": "11:00", "change_cost": 5, "iterations": 1000}
    plan = solver.start(later, **options).wait()
    assert "urgent" not in plan.unserved
    assert plan == hsats_par.solve(later, workers=1, out="out", **options).best


@pytest.mark.parametrize("budget", [{"time_limit": 3600}, {"seconds": 3600}])
def test_a_cancelled_search_keeps_its_best_plan(solver, day, budget):
    search = solver.start(day, **budget)
    seen = first_plan(search)
    with pytest.raises(TimeoutError):
        search.wait(0.01)
    search.cancel()
    plan = search.wait()
    assert (search.done, search.cancelled, plan) == (True, True, search.best)
    assert plan.rank <= seen.rank
    assert check(day, plan).broken == ()


def test_a_search_that_is_cancelled_at_once_still_gives_a_plan(solver, day):
    search = solver.start(day, iterations=ENDLESS)
    search.cancel()
    assert search.wait().routes


def test_a_short_search_ends_while_an_endless_one_has_the_only_worker(day):
    with Solver(workers=1) as solver:
        endless = solver.start(day, iterations=ENDLESS)
        assert solver.start(day, time_limit=0.05).wait().routes
        assert not endless.done
    assert endless.cancelled
    assert endless.wait().routes
    with pytest.raises(SolveError, match="closed"):
        solver.start(day)


def test_any_thread_may_start_searches_and_no_signal_handler_is_installed(solver, day):
    handlers = [signal.getsignal(each) for each in (signal.SIGINT, signal.SIGTERM)]
    with ThreadPoolExecutor(4) as callers:
        plans = callers.map(lambda seed: solver.start(day, iterations=2000, seed=seed).wait(), [0, 1, 0, 1])
        assert [signal.getsignal(each) for each in (signal.SIGINT, signal.SIGTERM)] == handlers
        first, second, *again = plans
    assert again == [first, second]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time_limit": -1}, "above 0"),
        ({"now": "11:00"}, "needs --from"),
        ({"from_plan": 3}, "must be a Plan"),
        ({"from_plan": "."}, "a folder"),
    ],
)
def test_bad_input_is_refused_by_start(solver, day, options, message):
    with pytest.raises(InputError, match=message):
        solver.start(day, **options)


def test_a_failure_is_raised_by_wait(solver, day, monkeypatch):
    monkeypatch.setattr("hsats_par.parallel.worker.run_epoch", lambda *_: 1 / 0)
    with pytest.raises(SolveError, match="ZeroDivisionError"):
        solver.start(day, iterations=100).wait()


def test_no_more_threads_search_than_there_are_cores():
    cores, inside, counts = Cores(2), set(), []

    def work(name):
        with cores:
            for _ in range(20):
                inside.add(name)
                time.sleep(0.0005)
                counts.append(len(inside))
                inside.remove(name)
                cores.let_others_in()

    threads = [threading.Thread(target=work, args=(name,)) for name in range(5)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (len(counts), max(counts)) == (100, 2)
