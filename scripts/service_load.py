"""Starts a service on loopback and measures it: the time for 20 jobs, then fifty clients at once.

python scripts/service_load.py [--clients 50] [--seconds 120] [--workers N] [--lazy]

Under load it times /health and follows the memory. One request in twenty hangs up on a long search. Every other answer
must be a 429 or right: each job served once and in its window, at the cost that the matrix gives.
Otherwise it exits with 1.
"""

import argparse
import json
import math
import os
import random
import re
import statistics
import subprocess
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from itertools import pairwise
from typing import Any

import psutil

JOBS, PROBLEMS, REPEATS, SAMPLES = 20, 200, 30, 6
HANGING_UP = 0.05


def problem_of(seed: int) -> dict[str, Any]:
    rng = random.Random(seed)
    places = [(rng.uniform(0, 1800), rng.uniform(0, 1800)) for _ in range(JOBS + 1)]
    opening = [rng.randrange(0, 20_000) for _ in places]
    return {
        "vehicles": [{"id": n, "start_index": 0, "end_index": 0, "capacity": [8]} for n in range(4)],
        "jobs": [
            {
                "id": n,
                "location_index": n,
                "service": 300,
                "delivery": [1],
                "time_windows": [[opening[n], opening[n] + 10_000]],
            }
            for n in range(1, JOBS + 1)
        ],
        "matrices": {"car": {"durations": [[round(math.dist(a, b)) for b in places] for a in places]}},
    }


def is_right(problem: dict[str, Any], answer: dict[str, Any]) -> bool:
    durations, routes = problem["matrices"]["car"]["durations"], [each["steps"] for each in answer["routes"]]
    legs = [
        (one["location_index"], other["location_index"]) for steps in routes for one, other in pairwise(steps)
    ]
    visits = [step for steps in routes for step in steps if step["type"] == "job"]
    return (
        sorted(step["id"] for step in visits) == list(range(1, JOBS + 1))
        and all(step["arrival"] <= problem["jobs"][step["id"] - 1]["time_windows"][0][1] for step in visits)
        and sum(durations[one][other] for one, other in legs) == answer["summary"]["cost"]
    )


def ask(port: int, problem: Any = None, hang_up: bool = False) -> tuple[int, Any, float]:
    """Without a problem, for the health."""
    started = time.perf_counter()
    with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as line:
        if problem is None:
            line.request("GET", "/health")
        else:
            line.request("POST", "/", json.dumps(problem), {"Content-Type": "application/json"})
        if hang_up:
            time.sleep(0.3)
            return 0, None, 0
        reply = line.getresponse()
        return reply.status, json.load(reply), time.perf_counter() - started


def client(port: int, problems: list[dict[str, Any]], seed: int, until: float) -> Counter[str]:
    rng, outcomes = random.Random(seed), Counter[str]()
    while time.monotonic() < until:
        problem = rng.choice(problems)
        if rng.random() < HANGING_UP:
            ask(port, problem | {"options": {"l": 300}}, hang_up=True)
            outcomes["hung up"] += 1
            continue
        status, answer, _ = ask(port, problem)
        right = status == 200 and is_right(problem, answer)
        outcomes["right" if right else "429" if status == 429 else "wrong"] += 1
        time.sleep(0.5 * (status == 429))
    return outcomes


def spread(seconds: list[float]) -> str:
    return f"median {1000 * statistics.median(seconds):.0f} ms, at worst {1000 * max(seconds):.0f} ms"


def measure(service: psutil.Process, port: int, clients: int, seconds: float) -> bool:
    started = time.monotonic()
    while not ask(port)[1]["warm"]:
        time.sleep(0.1)
    print(f"Warm after {time.monotonic() - started:.1f} s, with {ask(port)[1]['workers']} workers")
    problems = list(map(problem_of, range(PROBLEMS)))
    alone = [ask(port, problem) for problem in problems[:REPEATS]]
    print(f"{JOBS} jobs, {REPEATS} times: {spread([each[2] for each in alone])}")
    until, health, memory = time.monotonic() + seconds, [], list[int]()
    with ThreadPoolExecutor(clients) as threads:
        asking = [threads.submit(client, port, problems, seed, until) for seed in range(clients)]
        while len(memory) < SAMPLES:
            health.append(ask(port)[2])
            time.sleep(0.05)
            if time.monotonic() > until - seconds * (1 - (len(memory) + 1) / SAMPLES):
                memory.append(sum(each.memory_info().rss for each in (service, *service.children())))
    outcomes = sum((each.result() for each in asking), Counter[str]())
    print(f"{clients} clients for {seconds:g} s: {', '.join(f'{n} {name}' for name, n in outcomes.items())}")
    print(f"/health meanwhile, {len(health)} times: {spread(health)}")
    print(
        f"Memory of all processes, each {seconds / SAMPLES:g} s: {', '.join(f'{n / 1e6:.0f}' for n in memory)} MB"
    )
    time.sleep(1)
    print(f"Still running a second later: {(running := ask(port)[1]['running'])}")
    return not (outcomes["wrong"] or running) and all(map(is_right, problems, (each[1] for each in alone)))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--clients", type=int, default=50)
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--workers")
    parser.add_argument("--lazy", action="store_true")
    given = parser.parse_args()
    command = [sys.executable, "-P", "-m", "hsats_par.cli", "serve", "--port", "0"]
    command += ["--workers", given.workers] * bool(given.workers) + ["--lazy"] * given.lazy
    environment = os.environ | {"HSATS_PAR_TOKEN": ""}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as process:
        try:
            assert process.stderr
            if not (port := re.search(r"127.0.0.1:(\d+)", first := process.stderr.readline())):
                sys.exit(first)
            threading.Thread(target=sys.stderr.writelines, args=(process.stderr,), daemon=True).start()
            passed = measure(psutil.Process(process.pid), int(port[1]), given.clients, given.seconds)
        finally:
            process.terminate()
    sys.exit(not passed)


if __name__ == "__main__":
    main()
