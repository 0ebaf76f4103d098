import importlib.metadata  # noqa: F401  (openrouteservice fails to import without it)
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.commands import ROOT
from support.service import JSON, jobs_of, on_a_line, rota, small_day

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def _no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")


@pytest.mark.parametrize("path", ["/", "/optimization", "/vroom/v0"])
def test_vrooms_routes(service, path):
    problem, cost = on_a_line(20)
    answer = service.post(path, problem).json()
    assert (answer["code"], answer["summary"]["cost"], answer["unassigned"]) == (0, cost, [])
    assert "warnings" not in answer


def test_the_client_of_openrouteservice(service):
    from openrouteservice import Client, exceptions, optimization

    client = Client(base_url=service.url)
    jobs = [optimization.Job(n, location_index=n, amount=[1], time_windows=[[0, 500 * n]]) for n in (1, 2)]
    van = optimization.Vehicle(7, start_index=0, end_index=0, capacity=[2])
    answer = client.optimization(jobs, [van], matrix=[[0, 60, 90], [70, 0, 40], [90, 50, 0]])
    assert (answer["summary"]["cost"], answer["routes"][0]["vehicle"]) == (190, 7)
    with pytest.raises(exceptions.ApiError, match=r"400.*jobs\[1\]"):
        client.optimization(jobs, [van], matrix=[[0, 60], [60, 0]])


@pytest.mark.parametrize(
    ("change", "status", "code", "named"),
    [
        ({"jobs": [{"id": 1, "location_index": 1, "service": -1}]}, 400, 2, "jobs[0] (id 1): service"),
        ({"options": {"g": True}}, 400, 2, "options.g"),
        ({"jobs": 3}, 400, 2, "jobs"),
        ({"options": {"l": 301}}, 400, 2, "options.l"),
        ({"jobs": [{}] * 4999, "shipments": [{}]}, 413, 4, "5,000"),
        ({"vehicles": [{}] * 1101}, 413, 4, "vehicles"),
    ],
)
def test_vrooms_errors(service, change, status, code, named):
    answer = service.post("/", on_a_line(2)[0] | change)
    assert (answer.status_code, answer.json()["code"]) == (status, code)
    assert named in answer.json()["error"]


@pytest.mark.parametrize("body", [b"", b"{", b"[]", b"\xff", b'{"a": NaN}'])
@pytest.mark.parametrize("path", ["/", "/v1/plans"])
def test_what_is_no_json_object(service, path, body):
    answer = service.ask("POST", path, data=body, headers=JSON)
    assert (answer.status_code, answer.json()["code"]) == (400, 2)


def test_plan_mode_keeps_the_order_and_names_the_violations(service):
    van = {"id": 1, "start_index": 0, "max_tasks": 1, "steps": [{"type": "job", "id": n} for n in (2, 1)]}
    problem = {"vehicles": [van], "jobs": [{"id": n, "location_index": n} for n in (1, 2)]}
    matrix = [[0, 10, 20], [10, 0, 10], [20, 10, 0]]
    summary = service.post("/", problem | {"matrix": matrix, "options": {"c": True}}).json()["summary"]
    assert (summary["cost"], summary["violations"]) == (30, [{"cause": "max_tasks"}])


def test_each_request_gets_its_own_warnings(service):
    problem, day = on_a_line(2)[0], small_day() | {"plan": rota(Ann="ab", Ben="c")}
    asked = [("/", problem | {"colour": 1}), ("/v1/check", day), ("/", problem | {"flavour": 1})]
    with ThreadPoolExecutor() as threads:
        notes = list(threads.map(lambda each: str(service.post(*each).json().get("warnings")), asked))
    assert [re.findall("colour|flavour", each) for each in notes] == [["colour"], [], ["flavour"]]
    assert "colour" not in service.log.read_text()


def test_a_plan_is_made_checked_and_changed(service):
    started = service.post("/v1/plans", small_day())
    assert (started.status_code, started.headers["Location"]) == (202, f"/v1/plans/{started.json()['id']}")
    state = service.ended(started.json()["id"])
    plan = state["plan"]
    assert (state["status"], plan["cost"], plan["unserved"]) == ("done", 230, [])
    assert jobs_of(plan) == {"Ann": ["a", "b"], "Ben": ["c"]}
    assert service.ask("DELETE", started.headers["Location"]).json() == state
    checked = service.post("/v1/check", small_day() | {"plan": plan}).json()
    assert (checked["valid"], checked["cost"]) == (True, 230)

    later = small_day(now="09:30", iterations=200) | {"plan": plan}
    later["jobs"].append({"id": "d", "x": 15, "y": 0, "skills": "gas"})
    changed = service.ended(service.post("/v1/plans", later).json()["id"])["plan"]
    assert (changed["planned_at"], sorted(jobs_of(changed)["Ann"])) == ("09:30", ["a", "b", "d"])


def test_slots_and_the_reason_for_none(service):
    asked = small_day() | {"plan": rota(Ann="a", Ben="c"), "job": "b"}
    offers = service.post("/v1/slots", asked).json()["offers"]
    assert [(each["staff"], round(each["added_cost"], 2)) for each in offers] == [("Ann", 20), ("Ben", 35.62)]
    none = service.post("/v1/slots", asked | {"slots": "08:00-09:00"}).json()
    assert (none["offers"], none["reason"]) == ([], "outside_slots")
    assert service.post("/v1/slots", asked | {"job": "z"}).json()["error"].startswith("job: 'z'")


def test_a_move_is_refused_or_accepted_and_outlasts_a_new_search(service):
    asked = small_day() | {"plan": rota(Ann="ab", Ben="c"), "job": "a", "to": "Ben"}
    refused = service.post("/v1/move", asked)
    assert (refused.status_code, [each["rule"] for each in refused.json()["broken"]]) == (400, ["skills"])
    plan = service.post("/v1/move", asked | {"accept": True}).json()["plan"]
    checked = service.post("/v1/check", small_day() | {"plan": plan, "against": asked["plan"]}).json()
    assert ("a", "Ann", "Ben") in [
        (each["job"], each["from_staff"], each["to_staff"]) for each in checked["changes"]
    ]
    assert checked["added_cost"] == pytest.approx(plan["cost"] - 230)
    again = service.ended(service.post("/v1/plans", small_day(iterations=500) | {"plan": plan}).json()["id"])
    assert "a" in jobs_of(again["plan"])["Ben"]


def test_a_travel_table(service):
    day = {
        "jobs": [{"id": "a"}],
        "staff": [{"id": "Ann"}],
        "travel": [{"from": "Ann", "to": "a", "time": 7}, {"from": "a", "to": "Ann", "time": 9}],
    }
    assert service.post("/v1/check", day | {"plan": rota(Ann="a")}).json()["cost"] == 16


def test_a_time_beyond_the_calendar_is_bad_input(service):
    day = small_day() | {"plan": rota(Ann="ab", Ben="c")}
    day["jobs"][0]["x"] = 1e11
    answer = service.post("/v1/check", day)
    assert (answer.status_code, "beyond the calendar" in answer.text) == (400, True)


def test_check_lists_the_broken_rules(service):
    checked = service.post("/v1/check", small_day() | {"plan": rota(Ann="abc")}).json()
    assert (checked["valid"], checked["plan"]) == (False, None)
    assert [(each["rule"], each["job"], each["staff"]) for each in checked["broken"]] == [
        ("skills", "c", "Ann")
    ]


@pytest.mark.parametrize(
    ("change", "status", "named"),
    [
        (
            {"jobs": [{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 0, "y": 0, "duration": "x"}]},
            400,
            "jobs[1]",
        ),
        ({"jobs": [{"id": "a", "x": {}}]}, 400, "jobs[0].x"),
        ({"staff": []}, 400, "staff"),
        ({"options": {"time_limit": 301}}, 400, "options.time_limit"),
        ({"options": {"speed": -1}}, 400, "options.speed"),
        ({"options": {"now": "09:00"}}, 400, "options.now needs plan"),
        ({"jobs": [{"id": n} for n in range(5002)]}, 413, "5,000"),
        ({"jobs": [{f"column {n}": 1} for n in range(3000)]}, 413, "cells of jobs"),
    ],
)
def test_errors_name_the_field(service, change, status, named):
    answer = service.post("/v1/plans", small_day() | change)
    assert (answer.status_code, named in answer.json()["error"]) == (status, True), answer.text


def test_a_search_shows_its_best_plan_holds_up_no_one_and_is_cancelled(service):
    names = [service.post("/v1/plans", small_day(time_limit=300)).json()["id"] for _ in range(3)]
    full = service.post("/v1/plans", small_day())
    assert (full.status_code, full.headers["Retry-After"]) == (429, "1")
    assert service.plan_once(names[0], lambda state: state["plan"])["status"] == "running"
    assert service.get(f"/v1/plans/{names[1]}").json()["status"] == "queued"
    assert service.post("/", on_a_line(3)[0]).status_code == 200
    states = [service.ask("DELETE", f"/v1/plans/{name}").json() for name in reversed(names)]
    assert {state["status"] for state in states} == {"cancelled"}
    assert [state["plan"] and state["plan"]["cost"] for state in states] == [None, None, 230]
    service.until(running=0, queued=0)


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_the_requests_of_the_docs(service, capsys):
    page = (ROOT / "docs" / "service.md").read_text().replace("http://127.0.0.1:3000", service.url)
    namespace = {}
    for language, code, shown in re.findall(
        r"^```(bash|py)\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", page, re.M | re.S
    ):
        assert set(re.findall(r"https?://[\w.:]+", code)) <= {service.url}
        if language == "py":
            exec(code, namespace)
            assert capsys.readouterr().out == shown
        else:
            assert (
                '"cost":1900' in subprocess.run(["bash", "-c", code], capture_output=True, text=True).stdout
            )
    assert namespace
