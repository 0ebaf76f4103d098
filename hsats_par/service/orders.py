"""Requests on their way to a worker: who waits, who has which, and what happens when a worker is lost."""

import asyncio
import logging
from collections import Counter, deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count

from hsats_par.service.answers import Answer, RefusalError
from hsats_par.service.child import Child
from hsats_par.service.messages import Head, Kind

log = logging.getLogger(__name__)

# A worker has a place in each lane, so a long plan holds up neither VROOM's clients nor a dispatcher.
LANES = {"vroom": "vroom", "plan": "plans"} | dict.fromkeys(("read", "check", "slots", "move"), "questions")
TRIES = 4
STUCK_SECONDS = 30.0  # after a cancel, which only a search can heed
CANCELLED = RefusalError(503, "the request was cancelled").answer


@dataclass(eq=False)
class Order:
    door: str
    body: bytes
    on_progress: Callable[[Answer], None] = lambda answer: None
    answer: asyncio.Future[Answer] = field(default_factory=asyncio.Future)
    number: int = field(default_factory=count(1).__next__)
    worker: Child | None = None
    tries: int = 0
    cancelled: bool = False

    def finish(self, answer: Answer) -> None:
        self.body, self.worker = b"", None
        self.answer.set_result(answer)


class Orders:
    def __init__(self, queue: int) -> None:
        self.workers: list[Child] = []  # that are ready
        self.waiting: deque[Order] = deque()
        self.running: dict[int, Order] = {}
        self.refusal: RefusalError | None = None  # while no order can be taken
        self._queue, self._arriving = queue, Counter[str]()

    @contextmanager
    def place_for(self, door: str) -> Iterator[None]:
        """Held while a request arrives, so that the queue also limits the bodies in memory."""
        if self.refusal:
            raise RefusalError(self.refusal.status, str(self.refusal))
        lane = LANES[door]
        taken = sum(LANES[each.door] == lane for each in (*self.waiting, *self.running.values()))
        if taken + self._arriving[lane] >= self._queue + max(sum(each.places for each in self.workers), 1):
            raise RefusalError(429, f"the queue is full, at its limit of {self._queue}; try again later")
        self._arriving[lane] += 1
        try:
            yield
        finally:
            self._arriving[lane] -= 1

    def add(self, order: Order) -> Order:
        self.waiting.append(order)
        self._hand_out()
        return order

    def cancel(self, order: Order) -> None:
        """A search that has begun still answers, with its best plan."""
        if order.answer.done() or order.cancelled:
            return
        order.cancelled = True
        if order.worker is None:
            self.waiting.remove(order)
            order.finish(CANCELLED)
        else:
            order.worker.send(Head(Kind.CANCEL, order.number))
            asyncio.get_running_loop().call_later(STUCK_SECONDS, self._free_worker_of, order.number)

    def refuse(self, refusal: RefusalError) -> None:
        """Those that wait, and any that come."""
        self.refusal = refusal
        self._hand_out()

    def join(self, worker: Child) -> None:
        self.workers.append(worker)
        self._hand_out()

    def lose(self, worker: Child) -> None:
        self.workers.remove(worker)
        for order in reversed([each for each in self.running.values() if each.worker is worker]):
            del self.running[order.number]
            order.worker = None
            if order.cancelled:
                order.finish(CANCELLED)
            elif order.tries >= TRIES:
                order.finish(RefusalError(500, f"{TRIES} workers in a row died on this request").answer)
            else:
                self.waiting.appendleft(order)
        self._hand_out()

    def receive(self, head: Head, body: bytes) -> None:
        answer = Answer(head.status, body, head.rank)
        if head.kind == Kind.PROGRESS:
            self.running[head.order].on_progress(answer)
        else:
            self.running.pop(head.order).finish(answer)
            self._hand_out()

    def _hand_out(self) -> None:
        while self.refusal and self.waiting:
            self.waiting.popleft().finish(self.refusal.answer)
        busy = Counter(each.worker for each in self.running.values())
        taken = Counter((each.worker, LANES[each.door]) for each in self.running.values())
        for order in list(self.waiting):
            lane = LANES[order.door]
            if free := [each for each in self.workers if taken[each, lane] < each.places]:
                order.worker = worker = min(free, key=busy.__getitem__)
                order.tries += 1
                busy[worker] += 1
                taken[worker, lane] += 1
                self.waiting.remove(order)
                self.running[order.number] = order
                worker.send(Head(Kind.ORDER, order.number, order.door), order.body)

    def _free_worker_of(self, number: int) -> None:
        # One that is not warm may be compiling.
        if (order := self.running.get(number)) and order.worker and order.worker.warm:
            log.warning(f"Worker {order.worker.pid} is stuck on a request that was cancelled")
            order.worker.kill()
