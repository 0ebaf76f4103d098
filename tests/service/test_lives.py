"""Services that are started in other ways, lose workers, and end."""

import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.clusters import LoopbackCluster, loopback_only
from support.commands import alive, finish, start, wait_until
from support.maps import at
from support.service import on_a_line, rota, serving, small_day

pytestmark = pytest.mark.slow


def test_a_killed_worker_loses_no_request_and_sigterm_leaves_no_process():
    problem, cost = on_a_line(10, l=1)
    with serving("--workers", 1, "--lazy") as service, ThreadPoolExecutor() as threads:
        name = service.post("/v1/plans", small_day(time_limit=300)).json()["id"]
        service.plan_once(name, lambda state: state["plan"])
        asked = threads.submit(service.post, "/", problem)
        service.until(running=2)
        (first,) = service.workers
        first.kill()
        assert service.get(f"/v1/plans/{name}").json()["plan"]["cost"] == 230
        assert asked.result().json()["summary"]["cost"] == cost
        service.until(warm=True, running=1)

        endless = [threads.submit(service.post, "/", problem | {"options": {"l": 300}}) for _ in range(2)]
        service.until(running=2, queued=1)
        workers = service.workers
        service.process.terminate()
        assert (service.process.wait(60), alive(workers)) == (0, [])
        answers = {each.result().status_code: each.result().json() for each in endless}
        assert (answers[200]["summary"]["cost"], answers[503]["code"]) == (cost, 1)
        assert "Traceback" not in service.log.read_text()


@pytest.mark.parametrize(("number", "code"), [(signal.SIGKILL, -9), (signal.SIGINT, 130)])
def test_a_token_and_no_worker_outlives_the_service(number, code):
    with serving("--workers", 1, "--lazy", token="secret", ready=False) as service:
        tries = {
            None: 401,
            "undefined": 401,
            "Bearer secre": 401,
            "é": 401,
            "secret": 404,
            "Bearer secret": 404,
        }
        for token, status in tries.items():
            assert service.get("/v1/plans/x", headers={"Authorization": token}).status_code == status
        assert service.post("/", {}).status_code == 401
        assert "warm" in service.get("/health").json()
        workers = wait_until(lambda: service.workers)
        service.process.send_signal(number)
        assert service.process.wait(60) == code
        wait_until(lambda: not alive(workers))


def test_a_map_that_is_not_there():
    done = finish(start("serve", "--port", 0, "--workers", 1, "--roads", "missing.osm.pbf"))
    assert (done.code, "missing.osm.pbf: cannot be read" in done.err) == (2, True)


def test_on_roads_and_warm_for_every_rule(town):
    pytest.importorskip("osrm")
    from hsats_par.parallel.warm_up import is_compiled
    from hsats_par.solver.solver import ALL_KERNELS

    home, site = at(0, 0), at(2, 2)
    with serving("--workers", 1, "--roads", town) as service:
        assert all(map(is_compiled, ALL_KERNELS))
        van = {"id": 1, "profile": "driving-car", "start": home[::-1], "end": home[::-1]}
        asked = {"vehicles": [van], "jobs": [{"id": 1, "location": site[::-1]}], "options": {"g": True}}
        answer = service.post("/", asked).json()
        assert answer["routes"][0]["geometry"]
        day = {"jobs": [{"id": "a", "lat": site[0], "lon": site[1]}], "plan": rota(Ann="a")}
        checked = service.post("/v1/check", day | {"staff": [{"id": "Ann", "lat": home[0], "lon": home[1]}]})
        assert answer["summary"]["distance"] == pytest.approx(1000 * checked.json()["cost"], abs=1)
        # Those that bring their own travel keep it.
        problem, cost = on_a_line(3)
        assert service.post("/", problem).json()["summary"]["cost"] == cost
        assert (
            service.post("/v1/check", small_day() | {"plan": rota(Ann="ab", Ben="c")}).json()["cost"] == 230
        )


def test_on_a_cluster():
    problem, cost = on_a_line(8, l=1)
    with loopback_only():
        cluster = LoopbackCluster()
        try:
            cluster.add()
            with serving("--address", cluster.address, "--lazy") as service, ThreadPoolExecutor() as threads:
                answers = threads.map(lambda _: service.post("/", problem).json(), range(3))
                assert [each["summary"]["cost"] for each in answers] == [cost] * 3
        finally:
            cluster.shut_down()
