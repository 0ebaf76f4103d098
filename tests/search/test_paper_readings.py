"""What docs/algorithms.md says of `m`, and of the switches for other readings of the paper."""

import pytest

from hsats_par import InputError, Job, Problem, StaffType, read_problem
from hsats_par.runs.setup import variant_of
from hsats_par.search.copying import save
from hsats_par.search.hsats.chain import empty_workspace
from hsats_par.search.hsats.flow import advance
from hsats_par.search.parameters import changed_parameters, parameters_of
from support.search import arrays_of, run_of, verified


@pytest.mark.parametrize(
    ("given", "m", "variant"),
    [
        ({}, 20, ""),
        ({"tabu_length": 5}, 5, "tabu_length=5"),
        ({"tabu_length": 5, "m": 5}, 5, "tabu_length=5"),
        ({"tabu_length": 5, "m": 20}, 20, "m=20,tabu_length=5"),
        ({"tabu_length": 20, "m": 5}, 5, "m=5"),
        ({"tabu_length": 20, "m": 20}, 20, ""),
        ({"tabu_length": 0}, 20, "tabu_length=0"),
    ],
)
def test_m_follows_tabu_length_unless_it_is_given(given, m, variant):
    changed = changed_parameters("hsats", given, ["hsats"])
    assert (parameters_of("hsats", changed).m, variant_of(changed)) == (m, variant)


def test_a_bad_tabu_length_is_not_blamed_on_m():
    with pytest.raises(InputError, match="--param tabu_length must"):
        parameters_of("hsats", {"tabu_length": -1})


def iterations(algorithm, count, instance="R105", **params):
    """The workspace after each iteration, in short stages."""
    chosen = parameters_of(algorithm, {"max": 10, "path_max": 5, **params})
    work = empty_workspace(arrays_of(read_problem(instance)), chosen, 0)
    advance(work, 0, 0)
    for _ in range(count):
        advance(work, 1, -1)
        yield work


@pytest.mark.parametrize(("heat_once", "coolings"), [(0, 10), (1, 30)])
def test_each_stage_reheats_unless_told_not_to(heat_once, coolings):
    *_, work = iterations("hsats", 30, heat_once=heat_once)
    assert work.progress.temperature == pytest.approx(10 * 0.999**coolings)


@pytest.mark.parametrize(("skip_opening", "rises"), [(0, {1}), (1, set())])
def test_in_a_conversion_ls_keeps_a_dearer_plan_only_at_the_opening(skip_opening, rises):
    steps, before = set(), None
    for work in iterations("ls", 900, skip_opening=skip_opening):
        cost = save(work.current).cost
        if work.progress.salary_weight and cost > before + 1e-6:
            steps.add(work.progress.step)
        before = cost
    assert steps == rises


@pytest.mark.parametrize("switch", ["skip_opening", "convert_once", "empty_paths_once", "heat_once"])
def test_each_reading_is_another_search_with_valid_plans(switch):
    problem = read_problem("R105")
    usual, other = (
        run_of(problem, "hsats", params, iterations=1000, chains=1).chains[0].state.current
        for params in ({}, {switch: 1})
    )
    assert verified(problem, usual) != verified(problem, other)


@pytest.mark.parametrize("instance", ["R105", "RC201"])
def test_on_a_benchmark_file_insertion_leaves_no_job_for_the_0_exchange(instance):
    """IPP never changes the number of jobs served, so one that insertion left out would still be out."""
    assert {work.trial.totals.missing for work in iterations("hsats", 300, instance)} == {0}


def test_with_too_few_staff_the_0_exchange_swaps_a_served_job_for_a_cheaper_one():
    """Insertion takes the far job first, and then the near one no longer fits."""
    jobs = [Job(name, (x, 0), duration=10, latest=9) for name, x in (("far", 9), ("near", 1))]
    problem = Problem(jobs, [StaffType("anyone", count=1)], depot=(0, 0))
    work = empty_workspace(arrays_of(problem), parameters_of("hsats", {}), 0)
    advance(work, 0, 0)
    assert save(work.best).cost == 2
