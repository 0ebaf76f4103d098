"""The plans of `/v1/plans`: under way, and the latest that have ended."""

import asyncio
import secrets
from collections import deque

from hsats_par.service.answers import Answer, RefusalError, encoded
from hsats_par.service.limits import PLANS_KEPT
from hsats_par.service.orders import Order, Orders

LAST_PLAN_SECONDS = 1.0


class KeptPlan:
    def __init__(self, body: bytes, read: Answer) -> None:
        self.id, self._best = secrets.token_hex(12), read
        self.order = Order("plan", body, self._note)

    @property
    def state(self) -> bytes:
        """A worker's answer is an object, which is joined with this one without parsing it."""
        status, rest = "running" if self.order.tries else "queued", self._best.body
        if self.order.answer.done():
            self._note(last := self.order.answer.result())
            status, rest = "done" if last.status == 200 else "failed", self._best.body
            if status == "failed" and not self.order.cancelled:
                rest = b'{"plan":null,' + last.body[1:]
        status = "cancelled" if self.order.cancelled else status
        return encoded({"id": self.id, "status": status})[:-1] + b"," + rest[1:]

    def _note(self, answer: Answer) -> None:
        # After the loss of a worker the search begins again, and is at first behind.
        if answer.rank and (self._best.rank is None or answer.rank <= self._best.rank):
            self._best = answer


class Plans:
    def __init__(self, orders: Orders) -> None:
        self._orders, self._by_id, self._ended = orders, dict[str, KeptPlan](), deque[str]()

    def start(self, body: bytes, read: Answer) -> KeptPlan:
        """`read` is what a worker said of the request: no plan yet, and the warnings."""
        plan = KeptPlan(body, read)
        self._by_id[plan.id] = plan
        self._orders.add(plan.order).answer.add_done_callback(lambda _: self._end(plan.id))
        return plan

    def get(self, name: str) -> KeptPlan:
        if name not in self._by_id:
            raise RefusalError(404, f"no plan has the id {name!r:.60}; the last {PLANS_KEPT} to end are kept")
        return self._by_id[name]

    async def cancel(self, name: str) -> KeptPlan:
        self._orders.cancel((plan := self.get(name)).order)
        await asyncio.wait([plan.order.answer], timeout=LAST_PLAN_SECONDS)
        return plan

    def _end(self, name: str) -> None:
        self._ended.append(name)
        if len(self._ended) > PLANS_KEPT:
            del self._by_id[self._ended.popleft()]
