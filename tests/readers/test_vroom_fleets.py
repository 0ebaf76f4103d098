"""VROOM's vehicles that differ, setups at a shared place, and breaks with several windows or a load limit."""

import json

import pytest
from peers.vroom_files import verdict
from peers.vroom_mixes import mixed_problem

import hsats_par
from hsats_par import InputError, check
from hsats_par.exports.vroom import vroom_solution_of
from hsats_par.model.encoding import encoded_problem, unpacked
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.vroom.problem import parse_vroom
from support.problems import brute_force
from support.search import run_of

DURATIONS = [[0, 100, 200], [100, 0, 100], [200, 100, 0]]
JOBS = [{"id": 1, "location_index": 1}, {"id": 2, "location_index": 2}]


def read(content):
    return parse_vroom(json.dumps(content), "problem", "problem.json", ReadOptions())[0]


def line(*vehicles, jobs=({}, {}), **matrices):
    return read(
        {
            "jobs": [job | own for job, own in zip(JOBS, jobs, strict=True)],
            "vehicles": [{"id": number, "start_index": 0, **own} for number, own in enumerate(vehicles, 1)],
            "matrices": {"car": {"durations": DURATIONS}} | matrices,
        }
    )


def route_of(problem, vehicle, jobs="12"):
    plan = check(problem, [(vehicle, list(jobs))])
    assert plan.violations == ()
    return json.loads(vroom_solution_of(plan))["routes"][0]


def test_each_vehicle_has_its_own_profile_and_speed():
    bike = {"durations": [[3 * each for each in row] for row in DURATIONS]}
    problem = line({"speed_factor": 2}, {"profile": "bike"}, {}, bike=bike)
    assert [route_of(problem, each)["cost"] for each in "123"] == [100, 600, 200]
    stored = unpacked(encoded_problem(problem)[1], hsats_par.Problem)
    assert route_of(stored, "2")["duration"] == 600


def test_times_follow_the_type_and_a_setup_is_spared_at_the_same_place():
    times = {"location_index": 1, "setup": 7, "service": 20, "service_per_type": {"big": 50}}
    problem = line({"type": "big"}, {"start_index": 1}, jobs=(times, times))
    big, there = (
        [(step["setup"], step["service"]) for step in route_of(problem, each)["steps"][1:3]] for each in "12"
    )
    assert (big, there) == ([(7, 50), (0, 50)], [(0, 20), (0, 20)])


def test_a_break_waits_for_its_next_window_and_for_a_lighter_van():
    pause = {"id": 1, "service": 10, "time_windows": [[0, 50], [300, 400]]}
    jobs = {"delivery": [5]}, {"delivery": [1]}
    for most, order in ((9, ["break", "job", "job"]), (1, ["job", "job", "break"])):
        problem = line({"capacity": [9], "breaks": [pause | {"max_load": [most]}]}, jobs=jobs)
        assert [step["type"] for step in route_of(problem, "1")["steps"][1:-1]] == order
    never = line(
        {"capacity": [9], "breaks": [pause | {"max_load": [1], "time_windows": [[0, 50]]}]}, jobs=jobs
    )
    assert [each.rule for each in check(never, [("1", ["1", "2"])]).broken] == ["break"]


def test_a_matrix_of_costs_leaves_the_limits_to_the_other_two():
    car = {"durations": DURATIONS, "distances": DURATIONS, "costs": [[0, 1, 2], [1, 0, 4], [2, 4, 0]]}
    problem = line({"max_distance": 250}, car=car)
    assert route_of(problem, "1")["cost"] == 5
    assert [each.rule for each in check(problem, [("1", ["2", "1"])]).broken] == ["max_distance"]


def test_a_fleet_is_not_planned_anew_during_the_day():
    problem = line({"speed_factor": 2}, {})
    with pytest.raises(InputError, match="--now and --promise are not for"):
        hsats_par.solve(problem, from_plan=check(problem, [("1", ["1", "2"])]), now=50)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_vroom_accepts_and_prices_our_plans_with_any_mix(seed):
    problem = read(content := mixed_problem(seed, 24))
    best = run_of(problem, iterations=600, chains=1).best
    plan = check(problem, best.assignment(problem))
    is_valid, cost = verdict(content, json.loads(vroom_solution_of(plan)))
    assert is_valid
    # With a speed factor, VROOM's sum of a route depends on how its clock rounds.
    rounding = 4 * len(plan.routes)
    assert abs(cost - plan.cost) <= rounding * any("speed_factor" in each for each in content["vehicles"])
    assert abs(best.cost - plan.cost) <= rounding


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_search_finds_the_optimum_of_a_fleet(seed):
    problem = read(mixed_problem(seed, 4))
    found, best = (
        check(problem, run_of(problem, iterations=3000).best.assignment(problem)).rank,
        brute_force(problem),
    )
    assert found == pytest.approx(best, abs=4)
