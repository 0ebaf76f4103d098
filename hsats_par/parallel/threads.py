"""Workers as threads of this process. Their tasks take turns at the cores, a few milliseconds each."""

import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext, suppress
from queue import Empty, SimpleQueue

from hsats_par.parallel.workers import CALLS_AT_ONCE, Failure, Reply, Ticket, WholeGroup, compile_here
from hsats_par.runs.instance import Instance
from hsats_par.runs.tasks import Advance, Bound, Task
from hsats_par.search.epoch_data import Kernels

WAIT_SECONDS = 0.01


class Cores:
    """A semaphore that serves in the order of asking, so that a short search never waits behind a long epoch."""

    def __init__(self, count: int) -> None:
        self._free, self._lock = count, threading.Lock()
        self._waiting: deque[threading.Event] = deque()

    def __enter__(self) -> None:
        with self._lock:
            if self._free:
                self._free -= 1
                return
            self._waiting.append(turn := threading.Event())
        turn.wait()

    def __exit__(self, *_: object) -> None:
        with self._lock:
            if self._waiting:
                self._waiting.popleft().set()
            else:
                self._free += 1

    def let_others_in(self) -> None:
        if self._waiting:
            self.__exit__()
            self.__enter__()


class ThreadPool:
    failure: Exception | None = None

    def __init__(self, size: int, kernels: list[Kernels]) -> None:
        compile_here(kernels)
        self.size, self._cores = size, Cores(size)

    @contextmanager
    def share(self, kernels: list[Kernels]) -> Iterator["Threads"]:
        compile_here(kernels)
        executor = ThreadPoolExecutor(self.size, "hsats-par worker")
        threads = Threads(self.size, self._cores, executor)
        try:
            yield threads
        finally:
            threads.interrupt()
            executor.shutdown(wait=False)  # a recombination cannot be interrupted, and no one needs it now


class Threads:
    remote = False

    def __init__(self, count: int, cores: Cores, executor: ThreadPoolExecutor) -> None:
        from hsats_par.parallel.worker import Worker

        self.ready, self._cores, self._executor = count, cores, executor
        self._worker, self._replies = Worker(go_on=self._go_on), SimpleQueue[Reply]()
        self._out, self._interrupted = 0, False

    def has_room(self, calls: int = CALLS_AT_ONCE) -> bool:
        return self._out < self.ready

    def submit(self, ticket: Ticket, work: Task | Bound | WholeGroup, instance: Instance) -> None:
        assert not isinstance(work, WholeGroup)
        self._out += 1
        self._executor.submit(self._do, ticket, work, instance)

    def collect(self) -> list[Reply]:
        with suppress(Empty):
            reply = self._replies.get(timeout=WAIT_SECONDS)
            self._out -= 1
            return [reply]
        return []

    def interrupt(self) -> None:
        self._interrupted = True

    def _go_on(self) -> bool:
        if not self._interrupted:
            self._cores.let_others_in()
        return not self._interrupted

    def _do(self, ticket: Ticket, task: Task | Bound, instance: Instance) -> None:
        try:
            # Only an epoch can give its core up in between, so nothing else may hold one.
            with self._cores if isinstance(task, Advance) else nullcontext():
                self._replies.put((ticket, self._worker.do(task, instance)))
        except Exception as error:
            self._replies.put((ticket, Failure.of(error)))
