"""Lower bounds for the runs of a result folder: one proof for each distinct problem, on the workers."""

import logging
import shlex
import time
from collections import Counter, deque
from functools import lru_cache
from pathlib import Path
from signal import SIGINT

from hsats_par.bounds.proof import Proof, why_hopeless
from hsats_par.model.errors import SolveError
from hsats_par.model.limits import LIMITS
from hsats_par.parallel.placement import Placement, open_workers
from hsats_par.parallel.workers import TRIES, Failure, Workers
from hsats_par.results.folder import locked
from hsats_par.results.result import Result
from hsats_par.runs.instance import Instance
from hsats_par.runs.tasks import Bound
from hsats_par.search.epoch_data import BOUND_KERNELS
from hsats_par.search.network import build_network
from hsats_par.study.bound_ledger import Case, Ledger
from hsats_par.study.header import counted
from hsats_par.study.signals import Interrupted, StopSignals

log = logging.getLogger(__name__)

DEFAULT_SECONDS = 30.0
SAVE_SECONDS = 5.0


def bound_runs(
    folder: Path, seconds: float, placement: Placement, only: set[tuple[str, int]] | None = None
) -> Result:
    """`only` names instances, each with its number of skills. However this ends, what is proven is saved."""
    with locked(folder):
        ledger = Ledger(result := Result(folder), only)
        problem_of = lru_cache(1)(result.problem)
        waiting = deque[Case]()
        for case in ledger.open_cases():
            if cause := why_hopeless(problem_of(case.setup.instance)):
                ledger.enter(case, Proof(None, cause))
            else:
                waiting.append(case)
        try:
            with StopSignals() as signals:
                try:
                    if waiting:
                        _Prover(ledger, waiting, seconds).run(placement, signals)
                finally:
                    with signals.deferred():
                        ledger.save()
        except (KeyboardInterrupt, SystemExit):
            command = shlex.join(["hsats-par", "bound", str(folder)])
            message = f"Stopped. The runs and the bounds so far are saved. To bound them again: {command}"
            raise Interrupted(signals.received or SIGINT, message) from None
    return Result(folder)


class _Prover:
    def __init__(self, ledger: Ledger, waiting: deque[Case], seconds: float) -> None:
        self._ledger, self._waiting, self._seconds = ledger, waiting, seconds
        self._total, self._done, self._failures = len(waiting), 0, Counter[Case]()
        self._instance = lru_cache(1)(self._load)

    def run(self, placement: Placement, signals: StopSignals) -> None:
        log.info(f"Bounding {counted(self._total, 'problem')}, for up to {self._seconds:g} core-seconds each")
        places = (
            max(each.jobs for each in self._ledger.result.manifest.inputs.values()) + LIMITS["staff types"]
        )
        with open_workers(
            placement, [BOUND_KERNELS], self._total * self._seconds, self._total, places
        ) as workers:
            signals.listen()
            saved, save_at = 0, time.monotonic() + SAVE_SECONDS
            while self._done < self._total:
                self._step(workers)
                if saved < self._done < self._total and time.monotonic() > save_at:
                    with signals.deferred():
                        self._ledger.save()
                    log.info(f"{self._done}/{self._total} bounds")
                    saved, save_at = self._done, time.monotonic() + SAVE_SECONDS
                signals.poll()

    def _step(self, workers: Workers) -> None:
        while self._waiting and workers.has_room(calls=1):  # a proof is too long to wait behind another
            case = self._waiting.popleft()
            task = Bound(case.setup, case.run, self._ledger.plans(case), self._seconds)
            workers.submit(case, task, self._instance(case.setup.instance))
        for case, outcome in workers.collect():
            if isinstance(outcome, Proof):
                self._ledger.enter(case, outcome)
                self._done += 1
                continue
            assert isinstance(outcome, Failure)
            self._failures[case] += outcome.counts
            what = f"bound of {case.setup.instance}, run {case.run}"
            if self._failures[case] >= TRIES:
                raise SolveError(f"The {what} failed {TRIES} times: {outcome.cause}")
            log.warning(f"Repeating the {what}: {outcome.cause}")
            self._waiting.appendleft(case)

    def _load(self, name: str) -> Instance:
        problem = self._ledger.result.problem(name)
        return Instance(problem, build_network(problem))
