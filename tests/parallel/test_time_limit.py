"""Stopping at `time_limit`, on a clock that only the search moves, so that the machine's speed is no matter."""

import time
from types import SimpleNamespace

import pytest

import hsats_par
from hsats_par.search.pacing import Pacer

SLICE = 0.01  # seconds


@pytest.fixture
def clock(monkeypatch):
    """Each slice of iterations takes SLICE, and the first takes `stall` more."""
    clock, slices = SimpleNamespace(now=0.0, stall=0.0), Pacer.slices

    def timed_slices(*arguments, **options):
        for each in slices(*arguments, **options):
            yield each
            clock.now, clock.stall = clock.now + SLICE + clock.stall, 0.0
            assert clock.now < 30, "the search does not stop"

    fake = SimpleNamespace(**{**vars(time), "perf_counter": lambda: clock.now})
    for module in ("scheduler", "worker"):
        monkeypatch.setattr(f"hsats_par.parallel.{module}.time", fake)
    monkeypatch.setattr(Pacer, "slices", timed_slices)
    # The warm-up comes before the limit starts, and the first epoch compiles just as well.
    monkeypatch.setattr("hsats_par.parallel.warm_up.warm_up", lambda algorithm: None)
    return clock


def solve(instances, **options):
    return hsats_par.solve(instances, workers=1, out="out", **options)


@pytest.mark.parametrize("algorithm", ["hsats-plus", "hsats"])
def test_a_run_searches_until_the_limit_and_no_longer(clock, algorithm):
    result = solve("R101", algorithm=algorithm, time_limit=2)
    assert clock.now == pytest.approx(2, abs=2 * SLICE)
    assert result.complete
    assert not result.best.violations


def test_the_limit_is_for_the_whole_study_and_its_runs_share_it_equally(clock):
    result = solve(["R101", "C101"], algorithm="hsats", runs=2, chains=1, time_limit=2, params={"epochs": 2})
    assert clock.now == pytest.approx(2, abs=2 * SLICE)
    # Each of a run's two epochs may overrun by a slice.
    assert result.runs["seconds"].to_pylist() == pytest.approx([0.5] * 4, abs=2 * SLICE)


def test_later_epochs_make_up_for_one_that_overran(clock):
    clock.stall = 1
    solve("R101", algorithm="hsats", runs=2, time_limit=2)
    assert clock.now == pytest.approx(2, abs=2 * SLICE)


def test_runs_that_start_after_the_limit_do_not_search_but_still_give_a_plan(clock):
    clock.stall = 5
    result = solve("R101", algorithm="hsats", runs=3, time_limit=2)
    assert clock.now == pytest.approx(5 + SLICE)
    assert result.runs["iterations"].to_pylist()[1:] == [0, 0]
    assert result.complete
    assert not result.solution(run=2).plan.unserved
