"""VROOM's format, in and out, with VROOM itself as the judge."""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from peers.vroom_files import judged, random_problem, rank, solved, with_shipments

import hsats_par
from hsats_par import InputError, check, read_problem
from hsats_par.readers.vroom.solution import parse_solution
from support.commands import cli
from support.days import seeds
from support.maps import at, needs_osrm
from support.problems import brute_force

DURATIONS = [[0, 10, 20, 30], [10, 0, 10, 20], [20, 10, 0, 10], [30, 20, 10, 0]]


def small(job=(), vehicle=(), **top):
    jobs = [{"id": 1, "location_index": 1, **dict(job)}, {"id": 2, "location_index": 2}]
    vehicles = [
        {"id": 1, "start_index": 0, "end_index": 3, **dict(vehicle)},
        {"id": 2, "start_index": 3, "costs": {"fixed": 99}},
    ]
    return {"jobs": jobs, "vehicles": vehicles, "matrices": {"car": {"durations": DURATIONS}}} | top


def saved(problem):
    Path("problem.json").write_text(json.dumps(problem))
    return "problem.json"


def solution(problem, *flags, iterations=1500):
    assert (
        done := cli(
            "solve", saved(problem), "--iterations", iterations, "--chains", 1, "--out", "out", *flags
        )
    ).code == 0, done.err
    assert cli("export", "out", "--format", "vroom").code == 0
    return json.loads(Path("out/vroom.json").read_text())


@pytest.mark.parametrize("seed", range(28))
@pytest.mark.quick_every(3)
def test_vroom_accepts_our_routes_and_prices_them_as_we_do(seed):
    problem = random_problem(seed, 16) if seed < 18 else with_shipments(random_problem(seed, 16), seed)
    for vehicle in problem["vehicles"] if seed % 5 == 0 else ():
        vehicle["speed_factor"] = 0.8
    ours = solution(problem)
    verdict = judged(problem, ours)
    assert verdict["summary"]["violations"] == []
    figures = ("service", "setup", "priority", "delivery", "pickup")
    for mine, theirs in zip(ours["routes"], verdict["routes"], strict=True):
        # With a speed factor, times are fractions, and VROOM's sum of a route depends on how its clock rounds.
        assert abs(mine["duration"] - theirs["duration"]) <= (seed % 5 == 0)
        assert abs(mine["cost"] - theirs["cost"]) <= 2 * (seed % 5 == 0)
        assert [mine.get(key) for key in figures] == [theirs.get(key) for key in figures]
        assert [step.get("load") for step in mine["steps"]] == [step.get("load") for step in theirs["steps"]]
        for step, following in pairwise(mine["steps"]):
            busy = (
                step["waiting_time"]
                + step["setup"]
                + step["service"]
                + following["duration"]
                - step["duration"]
            )
            assert following["arrival"] == pytest.approx(step["arrival"] + busy, abs=1)
    assert hsats_par.open_result("out").best.cost == ours["summary"]["cost"]
    assert ours["summary"]["cost"] == verdict["summary"]["cost"] or seed % 5 == 0
    assert cli("check", "problem.json", "out/vroom.json").code == 0


@pytest.mark.parametrize("seed", seeds(range(6), 12))
def test_small_problems_reach_their_optimum(seed):
    problem = read_problem(saved(random_problem(seed, 5)))
    best = hsats_par.solve(problem, iterations=4000, out="out").best
    assert best.rank == pytest.approx(brute_force(problem), abs=2)  # the search does not round


def test_the_layout_of_the_output():
    ours = solution(small({"description": "tap", "service": 5, "time_windows": [[50, 60]]}))
    (route,) = ours["routes"]
    steps = [
        (step["type"], step["location_index"], step["arrival"], step["duration"]) for step in route["steps"]
    ]
    assert steps == [("start", 0, 40, 0), ("job", 1, 50, 10), ("job", 2, 65, 20), ("end", 3, 75, 30)]
    assert (ours["code"], ours["summary"]["cost"], route["vehicle"], route["steps"][1]["description"]) == (
        0,
        30,
        1,
        "tap",
    )


def test_priority_outranks_the_number_of_jobs_and_cost():
    problem = small({"priority": 1, "location_index": 3}, {"max_tasks": 1, "end_index": 0})
    problem["vehicles"].pop()
    assert solution(problem)["unassigned"] == [{"id": 2, "type": "job", "location_index": 2}]


def test_steps_are_a_warm_start():
    problem = random_problem(3, 40)
    good = solution(problem, iterations=10_000)
    for route in good["routes"]:
        problem["vehicles"][route["vehicle"] - 1]["steps"] = [
            {"type": "job", "id": step["id"]} for step in route["steps"] if step["type"] == "job"
        ]
    warm = hsats_par.solve(saved(problem), iterations=1, out="warm").best
    assert warm.rank <= hsats_par.open_result("out").best.rank


@needs_osrm
@pytest.mark.usefixtures("own_map_cache")
def test_without_matrices_the_roads_are_used(town):
    problem = {
        "jobs": [{"id": 7, "location": at(0, 2)[::-1]}],
        "vehicles": [{"id": 7, "start": at(0, 0)[::-1], "profile": "driving-car"}],
    }
    with pytest.raises(InputError, match="give --roads"):
        read_problem(saved(problem))
    summary = solution(problem, "--roads", town)["summary"]
    assert summary["distance"] == pytest.approx(298, abs=2)
    assert summary["cost"] == summary["duration"] > 0


BREAK = {"id": 1, "time_windows": [[0, 5]]}
SHIPMENT = {"pickup": {"id": 1, "location_index": 2}, "delivery": {"id": 1, "location_index": 1}}


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (small(shipments=[{}]), r"shipments\[0\]: pickup is missing"),
        (
            small(shipments=[SHIPMENT, SHIPMENT]),
            r"shipments\[1\], pickup \(id 1\): the id is used more than once",
        ),
        (small(shipments=[SHIPMENT | {"amount": [1]}]), "amount has 1 amounts, but a capacity has 0"),
        (small(shipments=[SHIPMENT | {"delivery": {"id": 1}}]), r"delivery \(id 1\): give location"),
        (small(vehicle={"steps": [{"type": "pickup", "id": 1}]}), "a job of this file"),
        (
            small(vehicle={"breaks": [BREAK | {"max_load": [1]}]}),
            r"breaks\[0\] \(id 1\): max_load has 1 amounts, but a capacity has 0",
        ),
        (small(vehicle={"breaks": [BREAK | {"time_windows": [[0, 5], [5, 12]]}]}), "share an end"),
        (small(vehicle={"profile": "bike"}), "there is none for the profile 'bike'"),
        (small(options={"c": True}), r"c \(plan mode\) .* hsats-par check problem.json --to"),
        (small(options={"c": "false"}), "plan mode"),
        (small(vehicle={"steps": [{"type": "job", "id": 9}]}), "a job of this file"),
        (small(vehicle={"costs": {"per_km": 5}}), "needs a matrix of distances"),
        (small({"service": 1.5}), r"problem.json, jobs\[0\] \(id 1\): service must be a whole number"),
        (small({"service": None}), "service must be a whole number"),
        (small({"priority": 101}), "from 0 to 100"),
        (small({"id": 2}), "more than once"),
        (small({"location_index": 4}), "beyond durations"),
        (small({"time_windows": [[0, 5], [5, 9]]}), "share an end"),
        (small({"delivery": [1]}), "has 1 amounts, but a capacity has 0"),
        (small(matrices={"car": {"durations": DURATIONS[:3]}}), "not square"),
        (small(vehicles=[]), "no vehicles"),
        ([], "must be an object"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(problem, message):
    with pytest.raises(InputError, match=message):
        read_problem(saved(problem))


def with_one_van(problem, capacity):
    return problem | {"vehicles": [problem["vehicles"][0] | {"capacity": [capacity]}]}


@pytest.mark.parametrize(("capacity", "loads", "cost"), [(9, [4, 9, 5, 5], 30), (5, [4, 0, 5, 5], 50)])
def test_a_pickup_waits_until_a_delivery_has_made_room(capacity, loads, cost):
    problem = with_one_van(small({"pickup": [5]}), capacity)
    problem["jobs"][1]["delivery"] = [4]
    (route,) = solution(problem, iterations=50)["routes"]
    assert ([step["load"][0] for step in route["steps"]], route["cost"]) == (loads, cost)


def test_a_shipment_is_served_in_order_or_not_at_all():
    heavy = {
        "amount": [6],
        "pickup": {"id": 2, "location_index": 1},
        "delivery": {"id": 7, "location_index": 2},
    }
    problem = with_one_van(small(shipments=[SHIPMENT | {"amount": [5], "priority": 3}, heavy]), 5)
    del problem["jobs"]
    ours = solution(problem, iterations=50)
    steps = [(step["type"], step.get("id"), step["load"]) for step in ours["routes"][0]["steps"]]
    assert steps == [("start", None, [0]), ("pickup", 1, [5]), ("delivery", 1, [0]), ("end", None, [0])]
    assert [(each["type"], each["id"]) for each in ours["unassigned"]] == [("pickup", 2), ("delivery", 7)]
    assert [ours["summary"][key] for key in ("cost", "priority", "unassigned")] == [50, 6, 2]
    assert cli("check", "problem.json", "out/vroom.json").code == 0

    ours["routes"][0]["steps"].reverse()
    Path("reversed.json").write_text(json.dumps(ours))
    assert cli("check", "problem.json", "reversed.json").code == 1


@pytest.mark.parametrize("given_as", ["steps", "earlier"])
def test_a_plan_with_shipments_is_a_start(given_as):
    problem = with_shipments(random_problem(3, 20), 3)
    theirs = solved(problem)
    Path("theirs.json").write_text(json.dumps(theirs))
    for route in theirs["routes"] if given_as == "steps" else ():
        steps = [{key: step[key] for key in ("type", "id") if key in step} for step in route["steps"]]
        problem["vehicles"][route["vehicle"] - 1]["steps"] = steps
    ours = solution(problem, *["--from", "theirs.json"] * (given_as == "earlier"), iterations=1)
    assert rank(ours)[:3] <= rank(theirs)[:3]


def test_an_unknown_key_is_not_dropped_silently(caplog):
    read_problem(saved(small({"time_window": [0, 5]})))
    assert "jobs[0] (id 1): the key 'time_window' is ignored" in caplog.text


def as_we_write(problem, theirs):
    """VROOM's own routes, timed and priced by us."""
    plan = check(read_problem(saved(problem)), parse_solution(theirs)[0])
    assert plan.violations == ()
    hsats_par.export(plan, "ours.json", format="vroom", overwrite=True)
    return json.loads(Path("ours.json").read_text())


@pytest.mark.parametrize("seed", seeds(range(21), 42))
def test_vrooms_routes_get_its_times_and_costs(seed):
    problem, rng = random_problem(seed, 10), np.random.default_rng(seed)
    for vehicle in problem["vehicles"]:
        vehicle.pop("breaks", None)
        if seed % 3:
            del vehicle["time_window"]
        if seed % 3 == 2:
            vehicle["speed_factor"] = [3, 0.7, 1][seed // 3 % 3]
    for job in problem["jobs"]:
        if seed % 3 == 2 or rng.random() < 0.3:
            job.pop("time_windows", None)
    problem = with_shipments(problem, seed) if seed >= 27 else problem
    ours = as_we_write(problem, theirs := solved(problem))
    assert len(ours["unassigned"]) == len(theirs["unassigned"])
    assert all(each in theirs["unassigned"] for each in ours["unassigned"])
    assert ours["summary"].keys() - {"distance"} == theirs["summary"].keys()
    for mine, other in zip(ours["routes"], theirs["routes"], strict=True):
        for key in ("cost", "priority", "amount", "delivery", "pickup"):
            assert mine.get(key) == other.get(key)
        for step in mine["steps"]:
            del step["distance"]  # which pyvroom leaves out
        assert mine["steps"] == other["steps"]


EPOCH = 1_772_438_400


@pytest.mark.parametrize("breaks", [[], [{"id": 1, "service": 7}]])
def test_without_working_hours_a_vehicle_leaves_just_in_time(breaks):
    problem = small(vehicle={"breaks": breaks})
    problem["jobs"][1]["time_windows"] = [[EPOCH, EPOCH + 60]]
    (route,) = solution(problem, iterations=50)["routes"]
    times = [route["steps"][index]["arrival"] - EPOCH for index in (0, -1)]
    assert times == [-20 - 7 * len(breaks), 10]


def test_the_earliest_finish_comes_before_the_shortest_day():
    problem = small({"time_windows": [[10, 20], [500, 600]]})
    problem["jobs"][1]["time_windows"] = [[100, 110], [510, 700]]
    (route,) = solution(problem, iterations=50)["routes"]
    assert [step["arrival"] for step in route["steps"]] == [10, 20, 30, 110]


@pytest.mark.parametrize(
    ("written", "taken"),
    [
        ([([100, 400], 200), ([100, 150], 20)], [1, 0]),
        ([([100, 400], 20), ([100, 150], 20)], [1, 0]),
        ([([40, 400], 20), ([10, 400], 20)], [1, 0]),  # both open before the shift
        ([([100, 200], 10), ([100, 150], 500)], [0, 1]),  # which VROOM refuses
    ],
)
def test_breaks_are_taken_in_the_order_of_their_windows(written, taken):
    breaks = [
        {"id": number, "time_windows": [window], "service": service}
        for number, (window, service) in enumerate(written)
    ]
    problem = small(vehicle={"time_window": [50, 900], "breaks": breaks})
    (route,) = solution(problem, iterations=50)["routes"]
    steps = [step for step in route["steps"] if step["type"] == "break"]
    assert [step["id"] for step in steps] == taken
    for step in steps:
        (opens, closes), service = written[step["id"]]
        assert opens <= step["arrival"] + step["waiting_time"] <= closes
        assert step["service"] == service


@pytest.mark.parametrize(("first_window", "costs"), [([0, 100], [30, 35]), ([500, 600], [35])])
def test_vehicles_may_share_an_id(first_window, costs):
    problem = small({"time_windows": [first_window]}, {"time_window": [0, 100]})
    problem["vehicles"][1] = problem["vehicles"][0] | {"time_window": [500, 600], "costs": {"fixed": 5}}
    problem["jobs"][1]["time_windows"] = [[500, 600]]
    ours = solution(problem, iterations=50)
    assert [(route["vehicle"], route["cost"]) for route in ours["routes"]] == [(1, cost) for cost in costs]
    Path("theirs.json").write_text(json.dumps(solved(problem)))
    for plan in ("out/vroom.json", "theirs.json"):
        done = cli("check", "problem.json", plan)
        assert (done.code, f"{sum(costs)}.00" in done.out) == (0, True)


@pytest.mark.parametrize(
    ("problem", "warning"),
    [
        (small(options={"c": False, "g": None, "l": None}), None),
        (small(options=None), None),
        (small(vehicle={"breaks": [BREAK, BREAK]}), None),
        (small(options={"g": True}), None),
        (small(options={"x": 5}), "x has no effect"),
        (small(options={"l": "5"}), "l has no effect"),
        (small(vehicle={"max_distance": 1}), "max_distance is ignored"),
        (small(vehicle={"steps": [{"type": "job", "id": 1, "service_at": 5}]}), "'service_at' is ignored"),
        (
            small({"time_windows": [[0, 25]]}, {"steps": [{"type": "job", "id": each} for each in (2, 1)]}),
            "the steps break a rule",
        ),
    ],
)
def test_what_has_no_effect_is_named_and_nothing_else(problem, warning, caplog):
    read = read_problem(saved(problem))
    assert [warning in message for message in caplog.messages] == [True] * bool(warning)
    best = hsats_par.solve(read, iterations=50, workers=1, out="out").best
    assert (best.cost, best.unserved, best.violations) == (30, (), ())


def test_the_files_time_limit_counts_unless_another_budget_is_given():
    name = saved(small(options={"l": 0.2}))
    limits = [
        hsats_par.solve(name, workers=1, out="out", overwrite=True, **budget).manifest.time_limit
        for budget in ({}, {"iterations": 50})
    ]
    assert limits == [0.2, None]
