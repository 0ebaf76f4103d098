"""VROOM's plan mode, by hand and against VROOM."""

import copy
import json
from pathlib import Path

import pytest
from peers.vroom_files import checked
from peers.vroom_mixes import mixed_problem, with_steps

from hsats_par import InputError, SolveError
from hsats_par.exports.vroom_plan_mode import answer_in_plan_mode
from support.commands import cli

DURATIONS = [[0, 100, 200, 300], [100, 0, 100, 200], [200, 100, 0, 100], [300, 200, 100, 0]]


def job(number, **keys):
    return {"type": "job", "id": number, **keys}


def request(steps, first=(), second=(), **vehicle):
    jobs = [{"id": number, "location_index": number, "service": 50} for number in (1, 2, 3)]
    return {
        "jobs": [jobs[0] | dict(first), jobs[1] | dict(second), jobs[2]],
        "vehicles": [{"id": 7, "start_index": 0, "end_index": 0, "steps": steps, **vehicle}],
        "matrices": {"car": {"durations": DURATIONS}},
        "options": {"c": True},
    }


def starts(answer):
    return [step["arrival"] + step["waiting_time"] for step in answer["routes"][0]["steps"]]


def comparable(value, key=None):
    if isinstance(value, dict):
        return {key: comparable(each, key) for key, each in value.items() if key != "computing_times"}
    if key == "violations":
        return sorted(value, key=lambda each: each["cause"])
    return list(map(comparable, value)) if isinstance(value, list) else value


@pytest.mark.parametrize(
    "seeds", [range(11, 21), pytest.param(range(21, 65), marks=pytest.mark.slow)], ids=str
)
def test_the_whole_answer_is_vrooms(seeds, caplog):
    causes = set()
    for seed in seeds:
        problem = with_steps(mixed_problem(seed, 18), seed)
        ours = answer_in_plan_mode(json.dumps(problem))
        assert comparable(ours) == comparable(checked(problem)), seed
        causes |= {each["cause"] for each in ours["summary"]["violations"]}
    assert len(causes) == 10
    assert not caplog.messages


@pytest.mark.parametrize("seed", [10, 65])
def test_where_vroom_drives_too_soon_our_day_is_shorter_and_no_less_punctual(seed):
    """After a break at a forced time."""

    def aims(route):
        missed = sum(each.get("duration", 0) for each in route["violations"])
        return missed, route["steps"][-1]["arrival"] - route["steps"][0]["arrival"]

    problem = with_steps(mixed_problem(seed, 18), seed)
    for ours, theirs in zip(answer_in_plan_mode(problem)["routes"], checked(problem)["routes"], strict=True):
        assert aims(ours) <= aims(theirs)


def test_the_order_is_kept_and_what_is_not_listed_is_unassigned():
    problem = request(
        [job(2), job(1)],
        {"time_windows": [[0, 300]], "skills": [1]},
        time_window=[0, 450],
        breaks=[{"id": 1, "service": 9000}],
    )
    problem["vehicles"].append({"id": 8, "start_index": 0})
    untouched = copy.deepcopy(problem)
    answer = answer_in_plan_mode(problem)
    (route,) = answer["routes"]
    assert (starts(answer), route["cost"]) == ([0, 200, 350, 500], 400)
    late = {"cause": "delay", "duration": 50}
    assert [step["violations"] for step in route["steps"]] == [[], [], [late, {"cause": "skills"}], [late]]
    expected = [late | {"duration": 100}, {"cause": "skills"}, {"cause": "missing_break"}]
    assert route["violations"] == answer["summary"]["violations"] == expected
    assert answer["unassigned"] == [{"type": "job", "id": 3, "location_index": 3}]
    assert problem == untouched


EPOCH = 1_772_438_400


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        (request([job(1), job(2)]), [0, 100, 250, 500]),
        (request([job(1), job(2, service_at=1000)]), [750, 850, 1000, 1250]),
        (request([job(1, service_before=100), job(2, service_after=1000)]), [0, 100, 1000, 1250]),
        (request([job(1), {"type": "end", "service_at": 900}]), [650, 750, 900]),
        (request([{"type": "start", "service_at": 5}, {"type": "end"}], end_index=3), [5, 305]),
        (request([job(1), job(2)], speed_factor=3), [0, 33, 116, 232]),
        (  # the later window spares the wait
            request(
                [job(1), job(2)], {"time_windows": [[0, 200], [800, 900]]}, {"time_windows": [[1000, 2000]]}
            ),
            [750, 850, 1000, 1250],
        ),
        (
            request([job(1), job(2)], second={"time_windows": [[EPOCH, 2**32 - 1]]}),
            [EPOCH - 250, EPOCH - 150, EPOCH, EPOCH + 250],
        ),
        (  # one early start makes up for two delays
            request(
                [job(1), job(2)],
                {"time_windows": [[0, 1000]]},
                {"time_windows": [[0, 1150]]},
                time_window=[1000, 9000],
            ),
            [900, 1000, 1150, 1400],
        ),
        (  # a break on the way
            request(
                [job(2, service_before=260), {"type": "break", "id": 1}],
                breaks=[{"id": 1, "time_windows": [[400, 400]], "service": 30}],
            ),
            [0, 200, 400, 480],
        ),
    ],
)
def test_times_miss_the_least_then_are_close_together_and_then_early(problem, expected):
    assert starts(answer_in_plan_mode(problem)) == expected


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (request([job(1, service_before=99)]), r"\(id 7\): .* job 1 cannot begin before 100, but must by 99"),
        (request([job(1, service_at=500), job(2, service_at=600)]), "job 2 cannot begin before 650"),
        (request([job(1, service_at=500, service_after=600)]), "infeasible"),
        (request([job(1), job(1)]), r"steps\[1\]: an earlier step has job 1"),
        (request([{"type": "pickup", "id": 1}]), "there is no pickup 1"),
        (request([{"type": "break", "id": 1}]), "has no break 1"),
        (request([job(1), {"type": "start"}]), "start for the first step"),
        (request([job(1, service_at=-1)]), "service_at must be a whole number"),
        (request([job(1)], breaks=[{"id": 1}, {"id": 1}]), "used more than once"),
        (request([job(1)], breaks=[{"id": 1, "max_load": [1]}]), "max_load has 1 amounts"),
        (request([job(1)], costs={"per_km": 1}), "needs a matrix of distances"),
        (request([job(1)], profile="truck"), "none for the profile 'truck'"),
        (request([job(1)], speed_factor=5e-324), "below the limit of 0.001"),
        ({"vehicles": []}, "no vehicles"),
        ("[", "not valid JSON"),
        (b"[]", "must be an object"),
    ],
)
def test_bad_input_is_named(problem, message):
    with pytest.raises(InputError, match=message):
        answer_in_plan_mode(problem)


def test_geometry_without_roads_is_a_fault_of_the_routing():
    with pytest.raises(SolveError, match="needs --roads"):
        answer_in_plan_mode(request([job(1)]) | {"options": {"c": True, "g": True}})


def test_check_gives_the_same_answer_and_fails_on_a_violation():
    Path("fine.json").write_text(json.dumps(fine := request([job(1), job(2)]) | {"options": {}}))
    done = cli("check", "fine.json")
    assert (done.code, comparable(json.loads(done.out))) == (0, comparable(answer_in_plan_mode(fine)))
    Path("long.json").write_text(json.dumps(request([job(1), job(2)], max_tasks=1)))
    done = cli("check", "long.json", "--to", "answer.json")
    assert (done.code, done.out) == (1, "")
    assert "max_tasks" in done.err
    assert starts(json.loads(Path("answer.json").read_text())) == [0, 100, 250, 500]
    assert "exists" in cli("check", "long.json", "--to", "answer.json").err
    assert "never overwritten" in cli("check", "long.json", "--to", "long.json", "--overwrite").err
