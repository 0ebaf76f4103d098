"""A real service on a free port of loopback, and requests for it."""

import os
import random
import re
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psutil
import requests

from support.commands import PROGRAM, alive, wait_until

JSON = {"Content-Type": "application/json"}


class Service:
    def __init__(self, process, log):
        self.process, self.log = process, log
        self.port = int(wait_until(lambda: self._says(r"Listening on http://127.0.0.1:(\d+)"))[1])
        self.url = f"http://127.0.0.1:{self.port}"

    def _says(self, pattern):
        assert self.process.poll() is None, self.log.read_text()
        return re.search(pattern, self.log.read_text())

    def ask(self, method, path, **options):
        with requests.Session() as session:
            session.trust_env = False  # no proxy
            return session.request(method, self.url + path, timeout=240, **options)

    def get(self, path, **options):
        return self.ask("GET", path, **options)

    def post(self, path, content, **options):
        return self.ask("POST", path, json=content, **options)

    def until(self, **wanted):
        """Waits until /health says so."""
        wait_until(lambda: wanted.items() <= self.get("/health").json().items(), 900)

    def plan_once(self, name, condition):
        return wait_until(lambda: condition(state := self.get(f"/v1/plans/{name}").json()) and state)

    def ended(self, name):
        return self.plan_once(name, lambda state: state["status"] not in ("queued", "running"))

    @contextmanager
    def sending(self, body, length=None):
        """A request whose answer is not waited for."""
        with socket.create_connection(("127.0.0.1", self.port), timeout=60) as line:
            head = "POST / HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
            line.sendall(f"{head}Content-Length: {length or len(body)}\r\n\r\n".encode() + body)
            yield line

    @property
    def workers(self):
        return alive(psutil.Process(self.process.pid).children(recursive=True))


@contextmanager
def serving(*flags, token="", ready=True):
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder, "log")).open("w") as stream:
        command = [PROGRAM, "serve", "--port", "0", *map(str, flags)]
        process = subprocess.Popen(command, stderr=stream, env=os.environ | {"HSATS_PAR_TOKEN": token})
        try:
            service = Service(process, log)
            if ready:
                service.until(warm=True)
            yield service
        finally:
            process.terminate()
            process.wait(60)


def on_a_line(jobs, seed=0, **options):
    """A problem in VROOM's format, and its least cost: to the furthest job, and back."""
    places = [0, *random.Random(seed).sample(range(1, 10_000), jobs)]
    problem = {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
        "jobs": [{"id": index, "location_index": index} for index in range(1, jobs + 1)],
        "matrices": {"car": {"durations": [[abs(one - other) for other in places] for one in places]}},
        "options": options,
    }
    return problem, 2 * max(places)


def small_day(**options):
    """Ann serves a and b for 100 + 40, and Ben c for 80 + 10."""
    hours = {"shift_start": "08:00", "shift_end": "17:00"}
    return {
        "jobs": [
            {"id": "a", "x": 10, "y": 0, "duration": 30, "skills": ["gas"], "latest": "09:00"},
            {"id": "b", "x": 20, "y": 0, "duration": 30, "earliest": "10:00"},
            {"id": "c", "x": 0, "y": 5, "duration": 30, "skills": "water"},
        ],
        "staff": [
            {"id": "Ann", "x": 0, "y": 0, "skills": ["gas"], "cost": 100, **hours},
            {"id": "Ben", "x": 0, "y": 0, "skills": ["water"], "cost": 80, **hours},
        ],
        "options": options,
    }


def rota(**jobs_of):
    return {
        "routes": [{"staff": who, "visits": [{"job": job} for job in jobs]} for who, jobs in jobs_of.items()]
    }


def jobs_of(plan):
    return {route["staff"]: [visit["job"] for visit in route["visits"]] for route in plan["routes"]}
