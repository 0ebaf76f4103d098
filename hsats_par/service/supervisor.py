"""Keeps the worker processes up, and has them warmed."""

import asyncio
import logging
from dataclasses import replace

from hsats_par.model.errors import InputError, SolveError
from hsats_par.parallel.placement import Placement
from hsats_par.service.answers import RefusalError
from hsats_par.service.child import Child, child_process
from hsats_par.service.messages import Head, Kind
from hsats_par.service.orders import Orders
from hsats_par.service.settings import Work

log = logging.getLogger(__name__)

RETRY_SECONDS = 2.0
SILENT_STARTS = 3  # a worker that dies without a word may just have been killed
STOPPING = "the service is stopping"


class Supervisor:
    def __init__(self, work: Work) -> None:
        placement = Placement(work.workers, work.address)
        self._work = replace(work, address=placement.address)
        # On a cluster the actors search, and one process is enough to feed them.
        self._count = 1 if placement.address else placement.expected_workers
        self.orders = Orders(work.queue)
        self._has_started, self._is_compiled = asyncio.Event(), False
        self._is_stopping = False

    @property
    def is_warm(self) -> bool:
        return sum(each.warm for each in self.orders.workers) == self._count

    async def run(self) -> None:
        """Until it is cancelled. Raises if the first workers cannot start."""
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._compile())
                for _ in range(self._count):
                    tasks.create_task(self._keep_a_worker())
        except ExceptionGroup as errors:
            raise errors.exceptions[0] from None

    def wind_up(self) -> None:
        """Searches answer with what they have, and requests that wait are sent away."""
        self._is_stopping = True
        self.orders.refuse(RefusalError(503, STOPPING))
        for order in self.orders.running.values():
            self.orders.cancel(order)

    async def _compile(self) -> None:
        """In a process of its own, since compiling would hold up a worker's requests. The common kernels come first."""
        await self._has_started.wait()
        if not (self._work.lazy or self._work.address):
            async with child_process("compile", self._work) as compiler:
                async for _ in compiler.messages():
                    pass
        self._is_compiled = True
        for worker in self.orders.workers:
            worker.send(Head(Kind.LOAD))

    async def _keep_a_worker(self) -> None:
        silent = 0
        while True:
            async with child_process("work", self._work) as worker:
                failure = await self._listen_to(worker)
            silent = 0 if worker.places or failure else silent + 1
            if silent >= SILENT_STARTS:
                failure = SolveError("Workers keep dying as they start")
            if not failure:
                log.warning(f"Worker {worker.pid} is gone. Another takes its place, and its requests")
                continue
            if not self._has_started.is_set():
                raise failure
            log.warning(f"A worker cannot start: {failure}")
            if not (self.orders.workers or self._is_stopping):
                self.orders.refuse(RefusalError(503, "no worker can start; the service's log says why"))
            await asyncio.sleep(RETRY_SECONDS)

    async def _listen_to(self, worker: Child) -> Exception | None:
        """Returns why it could not start."""
        failure = None
        try:
            async for head, body in worker.messages():
                if head.kind == Kind.UNFIT:
                    failure = (InputError if head.status == 400 else SolveError)(body.decode())
                elif head.kind == Kind.READY:
                    self._welcome(worker, head.places)
                elif head.kind == Kind.WARM:
                    worker.warm = True
                    if self.is_warm:
                        log.info("The service is warm")
                else:
                    self.orders.receive(head, body)
        finally:
            if worker.places:
                self.orders.lose(worker)
        return failure

    def _welcome(self, worker: Child, places: int) -> None:
        worker.places = places
        if not self._is_stopping:
            self.orders.refusal = None
        self._has_started.set()
        if self._is_compiled:
            worker.send(Head(Kind.LOAD))
        self.orders.join(worker)
