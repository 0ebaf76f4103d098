"""The home-care files and Li and Lim's, in and out, judged by their published rules."""

import copy
import gzip
import json
from pathlib import Path

import pytest
from peers.published_rules import home_care_score, li_lim_score

import hsats_par
from hsats_par import InputError, check, read_problem
from hsats_par.model import limits
from support.commands import cli

CARE = {
    "patients": [
        {"id": "p1", "time_window": [10.00000000000001, 12], "required_caregivers": [{"service": "wash"}]},
        {
            "id": "p2",
            "time_window": [0, 20],
            "required_caregivers": [{"service": "wash", "duration": 5}, {"service": "lift", "duration": 5}],
            "synchronization": {"type": "simultaneous"},
        },
        {
            "id": "p3",
            "time_window": [0, 34],
            "required_caregivers": [{"service": "lift", "duration": 9}, {"service": "wash", "duration": 4}],
            "synchronization": {"type": "sequential", "distance": [3, 6]},
        },
    ],
    "services": [{"id": "wash", "default_duration": 7}, {"id": "lift", "default_duration": 1}],
    "caregivers": [
        {"id": "c1", "abilities": ["wash"]},
        {"id": "c2", "abilities": ["lift"]},
        {"id": "c3", "abilities": []},
    ],
    "central_offices": [{"id": "d"}],
    "distances": [[0, 4, 9, 20], [4, 0, 5, 20], [9, 30, 0, 6], [8, 30, 30, 0]],
}
CARE_PLAN = {
    "routes": [
        {
            "caregiver_id": "c1",
            "locations": [{"patient": each, "service": "wash"} for each in ("p1", "p2", "p3")],
        },
        {
            "caregiver_id": "c2",
            "locations": [{"patient_id": each, "service_id": "lift"} for each in ("p2", "p3")],
        },
        {"caregiver_id": "c3"},
    ]
}
# Each drives 23. Both are 2 late at p2, and the second visit to p3 starts at 36, which is 2 late too.
CARE_COST = (46 + 6 + 2) / 3

# One vehicle drives 44, as it cannot hold both loads. Two would drive 22 each.
PAIRS = """3 10 0
0 0 0 0 0 100 0 0 0
1 10 0 6 0 100 1 0 2
2 11 0 -6 0 100 1 1 0
3 -11 0 -7 0 100 1 4 0
4 -10 0 7 0 100 1 0 3
"""


def care(change=lambda _: None):
    change(instance := copy.deepcopy(CARE))
    Path("care.json").write_text(json.dumps(instance))
    return Path("care.json")


def pairs(old="", new=""):
    Path("pairs.txt").write_text(PAIRS.replace(old, new).replace(" ", "\t"), newline="\r\n")
    return Path("pairs.txt")


def test_a_plans_cost_is_the_published_objective():
    Path("care.json.gz").write_bytes(gzip.compress(json.dumps(CARE).encode()))
    Path("care.sol.json").write_text(json.dumps(CARE_PLAN))
    problem = read_problem("care.json.gz")
    plan = check(problem, problem.best_known)
    assert (problem.name, problem.jobs[0].earliest, plan.violations) == ("care", 10, ())
    assert plan.cost == pytest.approx(CARE_COST)
    done = cli("check", "care.json.gz", "care.sol.json", "--to", "again.sol.json")
    assert (done.code, "Warning" in done.err) == (0, False)
    assert home_care_score(care(), Path("again.sol.json").read_text()) == (2, pytest.approx(CARE_COST))


def test_a_sequential_visit_takes_two_even_if_one_could_keep_its_times():
    def loosen(instance):
        instance["caregivers"][0]["abilities"].append("lift")
        instance["patients"][2]["synchronization"]["distance"] = [3, 60]

    problem = read_problem(care(loosen))
    assert check(problem, [("c1", ["p3/lift", "p3/wash"])]).violations
    assert not check(problem, [("c2", ["p3/lift"]), ("c1", ["p3/wash"])]).violations


def test_a_folder_of_both_sets_is_solved_and_exported_in_their_layouts():
    care(), pairs()
    Path("care.sol.json").write_text(json.dumps(CARE_PLAN))
    Path("pairs.sol").write_text("Instance name : pairs\nSolution\nRoute 1 : 1 2 4 3\n")
    Path("notes.json").write_text('{"patients": 3}')
    done = cli("solve", ".", "--iterations", 200, "--workers", 1, "--out", "out")
    assert "1 against the best known 1" in done.out
    assert hsats_par.open_result("out").summary["gap"].to_pylist() == pytest.approx([0, 0], abs=1e-9)

    assert cli("export", "out", "--instance", "care", "--format", "home-care").code == 0
    assert home_care_score(care(), Path("out/plan.sol.json").read_text()).cost == pytest.approx(CARE_COST)
    assert cli("export", "out", "--instance", "pairs", "--to", "plan.sol").code == 0
    assert Path("plan.sol").read_text() in ("Route 1 : 1 2 4 3\n", "Route 1 : 4 3 1 2\n")
    assert li_lim_score(pairs(), Path("plan.sol").read_text()) == (1, 44)
    assert cli("check", "pairs.txt", "plan.sol").code == 0

    assert (
        "did not"
        in cli("export", "out", "--instance", "pairs", "--format", "home-care", "--to", "x.json").err
    )
    assert (
        "one of the inputs"
        in cli("export", "out", "--instance", "care", "--to", "care.sol.json", "--overwrite").err
    )


def test_the_gap_is_of_the_distance_and_only_at_equal_vehicles():
    pairs("0 100 1 1 0", "0 100 1 1 0\n5 12 0 1 0 100 0 0 6\n6 13 0 -1 0 100 0 5 0")
    Path("pairs.sol").write_text("Route 1 : 1 2 5 6 4 3\n")
    for routes, gap in {("1 2 4 3 5 6",): 70 / 48 - 1, ("1 2 5 6", "4 3"): None}.items():
        plan = [("vehicle", route.split()) for route in routes]
        result = hsats_par.record_runs("pairs.txt", [plan], algorithm="mine", out=f"out{len(routes)}")
        (row,) = result.summary.to_pylist()
        assert (row["best_known"], row["best_known_routes"]) == (1_000_048, 1)
        assert row["gap"] == row["best_gap"] == pytest.approx(gap)


def test_a_vehicle_costs_more_than_any_plans_distance():
    assert read_problem(pairs()).staff[0].cost == 1e6
    assert read_problem(pairs("1 10 0", "1 900000 0")).staff[0].cost == 1e7


@pytest.mark.parametrize("routes", [["1 4 2 3"], ["2 1 4 3"], ["1 3", "4 2"]], ids=str)
def test_both_judges_refuse_a_wrong_load(routes):
    Path("plan.sol").write_text(text := "".join(f"Route {n} : {each}\n" for n, each in enumerate(routes, 1)))
    assert cli("check", pairs(), "plan.sol").code == 1
    with pytest.raises(ValueError, match="the load"):
        li_lim_score(pairs(), text)


def patient(number, **keys):
    return lambda instance: instance["patients"][number].update(keys)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (patient(0, time_window=[5, "9"]), r"care.json, patients\[0\].time_window\[1\]: .* got `str`"),
        (patient(0, time_window=[9, 5]), "patient 'p1'.*ends before it starts"),
        (patient(0, incompatible_caregivers=["c1"]), "unknown field `incompatible_caregivers`"),
        (patient(0, id="p2"), "patients: 'p2' is listed more than once"),
        (patient(0, required_caregivers=[{"service": "wahs"}]), "did you mean 'wash'"),
        (patient(1, required_caregivers=[{"service": "wash"}] * 2), "'wash' is listed more than once"),
        (patient(1, synchronization=None), "patient 'p2'.*need a synchronization"),
        (patient(2, synchronization={"type": "sequential"}), "needs a distance"),
        (patient(2, synchronization={"type": "sequential", "distance": [6, 3]}), "least is above most"),
        (lambda each: each["distances"][2].pop(), r"distances\[2\]: 3 entries"),
        (lambda each: each["patients"].pop(), "distances: 4 entries"),
        (lambda each: each["central_offices"].append({"id": "e"}), "central_offices"),
        (lambda each: each.pop("caregivers"), "missing required field `caregivers`"),
    ],
)
def test_a_broken_home_care_file_is_refused_by_name(change, message):
    with pytest.raises(InputError, match=message):
        read_problem(care(change))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3 10 0\n", "0 10 0\n", "line 1: there must be at least 1 vehicle"),
        ("3 10 0\n", "3 10 2\n", "line 1: the speed is 2"),
        ("4 -10 0 7 0 100 1 0 3\n", "", "line 5: the pickup of node 3, node 4, is missing"),
        ("1 0 3\n", "1", "line 6: 7 values.*cut short"),
        ("1 0 2\n", "1 0 3\n", "line 3: the delivery of node 1, node 3, does not name it"),
        ("1 0 2\n", "1 0 0\n", "line 3: node 1 must name"),
        ("-6", "-5", "line 3: node 1 has a demand of 6, and its delivery, node 2, of -5"),
        ("2 11", "1 11", "line 4: the id 1 is repeated"),
        ("2 11", "2 1l", "line 4: x is '1l'"),
        ("0 0 0 0 0 100 0 0 0\n", "", "line 2: the first row must be the depot"),
    ],
)
def test_a_broken_file_of_pairs_is_refused_by_line(old, new, message):
    with pytest.raises(InputError, match=message):
        read_problem(pairs(old, new))


def test_a_packed_file_is_refused_if_damaged_or_too_large(monkeypatch):
    packed = gzip.compress(json.dumps(CARE).encode() + b" " * 10_000)
    Path("care.json.gz").write_bytes(packed[:-20])
    with pytest.raises(InputError, match="cannot be unpacked"):
        read_problem("care.json.gz")
    Path("care.json.gz").write_bytes(packed)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 5_000)
    with pytest.raises(InputError, match="once unpacked: larger than the limit"):
        read_problem("care.json.gz")


def test_the_plan_of_another_instance_gives_no_gap(caplog):
    Path("care.sol.json").write_text(json.dumps(CARE_PLAN).replace("p3", "p9"))
    assert read_problem(care()).best_known == ()
    assert "has no visit 'p9/wash'" in caplog.text
    with pytest.raises(InputError, match="this is a plan"):
        read_problem("care.sol.json")
