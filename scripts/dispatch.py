"""How long do a dispatcher's questions take? dispatch.py slots|what-if DAY [WORKERS]

Both first solve the day. `slots` then takes each of 20 jobs out of the plan and asks for offers in two slots: in
this process, on the problem and the plan in memory, and for three of them as a command, from a rota.
`what-if` runs as a command with its default budget, after a first short run that compiles the search.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import hsats_par

JOBS, COMMANDS = 20, 3
PROGRAM = str(Path(sys.executable).with_name("hsats-par"))


def command(*arguments: object) -> tuple[float, list[dict[str, object]]]:
    began = time.perf_counter()
    done = subprocess.run(
        [PROGRAM, *map(str, arguments), "--format", "json"], capture_output=True, check=True
    )
    return time.perf_counter() - began, json.loads(done.stdout)


def time_slots(day: str, problem: hsats_par.Problem, plan: hsats_par.Plan, folder: Path) -> None:
    slots = "08:00-12:00,12:00-17:00" if problem.clock else "480-720,720-1020"
    served = [job for route in plan.routes for job in route.jobs]
    warm, commands, offers = [], [], []
    for number, job in enumerate(served[:: max(len(served) // JOBS, 1)][:JOBS]):
        routes = [(who, [each for each in jobs if each != job]) for who, jobs in plan.assignment]
        less = hsats_par.check(problem, routes)
        if not number:
            hsats_par.slots(problem, less, job, slots)
        began = time.perf_counter()
        offers.append(len(hsats_par.slots(problem, less, job, slots)))
        warm.append(1000 * (time.perf_counter() - began))
        if number < COMMANDS:
            hsats_par.export(less, rota := folder / f"{number}.csv")
            commands.append(command("slots", day, "--from", rota, "--job", job, "--slots", slots)[0])
    print(f"{len(problem.jobs)} jobs, {statistics.mean(offers):.1f} offers on average")
    print(f"In a warm process: median {statistics.median(warm):.1f} ms, at most {max(warm):.1f} ms")
    print(f"As a command: median {statistics.median(commands):.2f} s, at most {max(commands):.2f} s")


def time_what_if(day: str, plan: hsats_par.Plan, folder: Path, workers: str) -> None:
    hsats_par.export(plan, rota := folder / "rota.csv")
    command("what-if", day, "--from", rota, "--workers", workers, "--iterations", 10)
    seconds, cases = command("what-if", day, "--from", rota, "--workers", workers)
    for case in cases:
        print(*(case[name] for name in ("case", "staff", "added_cost", "required_unserved")), sep="\t")
    print(f"{len(cases)} cases in {seconds:.1f} s on {workers} workers")


def main(question: str, day: str, workers: str = "2") -> None:
    problem = hsats_par.read_problem(day)
    with hsats_par.Solver(int(workers)) as solver:
        plan = solver.start(problem, seconds=3).wait()
    with tempfile.TemporaryDirectory() as folder:
        if question == "slots":
            time_slots(day, problem, plan, Path(folder))
        else:
            time_what_if(day, plan, Path(folder), workers)


if __name__ == "__main__":
    main(*sys.argv[1:])
