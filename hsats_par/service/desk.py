"""Where a worker process does its orders, each in a thread, and turns whatever happens into an answer."""

import gc
import logging
import sys
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from hsats_par.model.errors import InputError, SolveError
from hsats_par.parallel.workers import compile_here
from hsats_par.readers.options import ReadOptions
from hsats_par.roads.tables import router_for
from hsats_par.service import table_doors
from hsats_par.service.answers import Answer, RefusalError, encoded
from hsats_par.service.call import Call, Content
from hsats_par.service.messages import Head, Kind
from hsats_par.service.settings import Work
from hsats_par.service.vroom_door import vroom
from hsats_par.service.wording import in_the_requests_words
from hsats_par.solver.solver import ALL_KERNELS, Solver

DOORS: dict[str, Callable[[Call], Content]] = {
    "vroom": vroom,
    "read": table_doors.read,
    "plan": table_doors.plan,
    "check": table_doors.check,
    "slots": table_doors.slots,
    "move": table_doors.move,
}
MOST_WARNINGS = 100
LEAST_PLACES_ON_A_CLUSTER = 4  # which may grow
MOST_THREADS = 10_000  # the service hands out no more orders than there are places
REHEARSALS = {  # so that no request pays for an import
    "vroom": {
        "vehicles": [{"id": 1, "start_index": 0}],
        "jobs": [{"id": 1, "location_index": 1}],
        "matrix": [[0, 1], [1, 0]],
        "options": {"l": 0.01},
    },
    "plan": {
        "jobs": [{"id": "a", "x": 0, "y": 1}],
        "staff": [{"id": "b", "x": 0, "y": 0}],
        "options": {"time_limit": 0.01},
    },
}


class _Notes(logging.Handler):
    """What is said in an order's thread is for its client. The rest is for the service's log."""

    def __init__(self) -> None:
        super().__init__()
        self.of_thread = threading.local()

    def emit(self, record: logging.LogRecord) -> None:
        notes = getattr(self.of_thread, "notes", None)
        if notes is None or record.name.startswith("hsats_par.parallel"):
            print(record.getMessage(), file=sys.stderr, flush=True)
        elif len(notes) < MOST_WARNINGS and (note := record.getMessage()) not in notes:
            notes.append(note)


class Desk:
    def __init__(self, work: Work, send: Callable[[Head, bytes], None], resign: Callable[[], None]) -> None:
        """`resign` ends the process, so that another takes its orders."""
        self._work, self._send, self._resign, self._notes = work, send, resign, _Notes()
        logger = logging.getLogger("hsats_par")
        logger.handlers, logger.propagate = [self._notes], False
        logger.setLevel(logging.INFO)
        if work.roads:
            ReadOptions(roads=work.roads, profile=work.profile, traffic=work.traffic)
            router_for(work.roads, work.profile or "car")
        if work.address:
            self._solver = Solver(work.workers, address=work.address, compile_all=not work.lazy)
        else:
            self._solver = Solver(1, address="local")
        self.places = max(self._solver.workers, LEAST_PLACES_ON_A_CLUSTER) if work.address else 1
        self._calls: dict[int, Call] = {}
        self._threads = ThreadPoolExecutor(MOST_THREADS, "hsats-par order")
        for door, content in REHEARSALS.items():
            self._answer(door, Call(encoded(content), self._solver, work))
        _settle()
        if work.address:
            self._threads.submit(self._watch_the_cluster)

    def take(self, head: Head, body: bytes) -> None:
        if head.kind == Kind.ORDER:
            self._calls[head.order] = Call(body, self._solver, self._work)
            self._threads.submit(self._do, head.order, head.door)
        elif head.kind == Kind.LOAD:
            self._threads.submit(self._load)
        elif call := self._calls.get(head.order):
            call.cancel()

    def _watch_the_cluster(self) -> None:
        """So that /health tells of its loss before a request finds out."""
        while not self._solver.has_failed:
            time.sleep(0.5)
        self._resign()

    def _load(self) -> None:
        try:
            compile_here([] if self._work.lazy or self._work.address else ALL_KERNELS)
        except Exception:
            traceback.print_exc()
        else:
            _settle()
            self._send(Head(Kind.WARM), b"")

    def _do(self, number: int, door: str) -> None:
        def report(content: Content, rank: list[float]) -> None:
            self._send(Head(Kind.PROGRESS, number, status=200, rank=rank), self._with_notes(door, content))

        (call := self._calls[number]).report = report
        answer = self._answer(door, call)
        del self._calls[number]
        if self._solver.has_failed:
            self._resign()
        self._send(Head(Kind.ANSWER, number, status=answer.status, rank=answer.rank), answer.body)

    def _answer(self, door: str, call: Call) -> Answer:
        self._notes.of_thread.notes = []
        try:
            return Answer(200, self._with_notes(door, DOORS[door](call)), call.rank)
        except RefusalError as error:
            status, content = error.status, error.content
        except (InputError, SolveError) as error:
            status = 400 if isinstance(error, InputError) else 500
            content = RefusalError(status, _worded(door, str(error))).content
        except Exception as error:
            traceback.print_exc()
            text = f"{type(error).__name__}, which is a bug in hsats-par; the service's log has more"
            status, content = 500, RefusalError(500, text).content
        return Answer(status, self._with_notes(door, content))

    def _with_notes(self, door: str, content: dict[str, Any]) -> bytes:
        notes = [_worded(door, note) for note in self._notes.of_thread.notes]
        return encoded(content | {"warnings": notes} if notes else content)


def _settle() -> None:
    """The garbage collector would walk all of Numba's objects now and then, for longer than a small search lasts."""
    gc.collect()
    gc.freeze()


def _worded(door: str, text: str) -> str:
    return text if door == "vroom" else in_the_requests_words(text)
