import json
import socket
from contextlib import ExitStack

import pytest

from hsats_par.service.limits import MOST_BODY_BYTES
from support.service import JSON, on_a_line, rota, small_day

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:1"}, 200),
        ({"Host": "[::1]:3000"}, 200),
        ({"Host": "Plans.test:443"}, 200),
        ({"Host": "other.test"}, 403),
        ({"Host": "127.0.0.1.other.test"}, 403),
        ({"Host": "other.test@localhost"}, 403),
        ({"Origin": "https://office.test"}, 200),
        ({"Host": "localhost:1", "Origin": "http://localhost:1"}, 200),
        ({"Origin": "http://localhost:1"}, 403),
        ({"Origin": "https://other.test"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_foreign_hosts_and_origins(service, headers, status):
    assert service.get("/health", headers=headers).status_code == status
    assert service.post("/", {}, headers=headers).status_code == (400 if status == 200 else status)


def test_an_allowed_page_may_send_a_token(service):
    asked = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization"}
    answer = service.ask("OPTIONS", "/", headers=asked | {"Origin": "https://office.test"})
    assert (answer.status_code, answer.headers["Access-Control-Allow-Origin"]) == (200, "https://office.test")


def test_a_form_cannot_post(service):
    answer = service.ask(
        "POST", "/", data=json.dumps(on_a_line(2)[0]), headers={"Content-Type": "text/plain"}
    )
    assert (answer.status_code, answer.json()["code"]) == (400, 2)


def test_a_request_names_no_file_and_no_url(service, tmp_path):
    (file := tmp_path / "plan.json").write_text(json.dumps(rota(Ann="ab", Ben="c")))
    with socket.create_server(("127.0.0.1", 0)) as ours:
        url = f"http://127.0.0.1:{ours.getsockname()[1]}"
        for name, value in {
            "roads": url,
            "settings": str(file),
            "from_plan": str(file),
            "address": url,
        }.items():
            answer = service.post("/v1/plans", small_day(**{name: value}))
            assert (answer.status_code, f"unknown field `{name}`" in answer.text) == (400, True)
        for name in ("jobs", "travel", "plan"):
            answer = service.post("/v1/plans", small_day() | {name: str(file)})
            assert (answer.status_code, f"$.{name}" in answer.text) == (400, True)
        plan = rota(Ann="ab", Ben="c") | {"read_with": f"roads={url} settings={file}"}
        assert service.post("/v1/check", small_day() | {"plan": plan}).json()["cost"] == 230
        problem = {"vehicles": [{"id": 1, "start": [7, 43]}], "jobs": [{"id": 1, "location": [7, 43.1]}]}
        assert service.post("/", problem | {"options": {"roads": url}}).status_code == 400
        ours.setblocking(False)
        with pytest.raises(BlockingIOError):
            ours.accept()


def test_what_is_past_a_limit_is_refused_before_it_ends(service):
    with ExitStack() as lines:
        headless = lines.enter_context(socket.create_connection(("127.0.0.1", service.port), timeout=60))
        headless.sendall(b"POST / HTTP/1.1\r\n")
        cases = {413: (b"", MOST_BODY_BYTES + 1), 400: (b"[" * 17, 1000), 408: (b"{", 1000)}
        for status, (body, length) in cases.items():
            assert f" {status} " in lines.enter_context(service.sending(body, length)).recv(20).decode()
        chunks = (b" " * 10**6 for _ in range(MOST_BODY_BYTES // 10**6 + 1))
        answer = service.ask("POST", "/", data=chunks, headers=JSON)
        assert (answer.status_code, answer.json()["code"]) == (413, 4)
        assert headless.recv(1) == b""


def test_a_full_queue_and_clients_that_hang_up(service):
    body, (problem, cost) = json.dumps(on_a_line(5, l=300)[0]).encode(), on_a_line(5)
    workers = service.workers
    with service.sending(body), service.sending(body), service.sending(body):
        service.until(running=1, queued=2)
        assert service.post("/", problem).status_code == 429
    service.until(running=0, queued=0)
    assert (service.post("/", problem).json()["summary"]["cost"], service.workers) == (cost, workers)
