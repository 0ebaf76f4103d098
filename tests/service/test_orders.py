"""The bookkeeping of requests, with workers that only take note of what they are sent."""

import asyncio

import pytest

from hsats_par.service.answers import Answer, RefusalError
from hsats_par.service.limits import PLANS_KEPT
from hsats_par.service.messages import Head, Kind
from hsats_par.service.orders import TRIES, Order, Orders
from hsats_par.service.plans import Plans

NO_PLAN = Answer(200, b'{"plan":null}')


class Listener:
    places, warm, pid, killed = 1, True, 0, False

    def __init__(self):
        self.bodies = []

    def send(self, head, body=b""):
        self.bodies.append(body)

    def kill(self):
        self.killed = True


def in_a_loop(test):
    return lambda: asyncio.run(test())


@in_a_loop
async def test_a_request_that_kills_every_worker_is_given_up():
    orders = Orders(1)
    order, _ = orders.add(Order("vroom", b"first")), orders.add(Order("vroom", b"second"))
    for body in [b"first"] * TRIES + [b"second"]:
        orders.join(worker := Listener())
        orders.lose(worker)
        assert worker.bodies == [body]
    assert order.answer.result().status == 500


def test_a_worker_that_does_not_heed_a_cancel_is_killed(monkeypatch):
    async def cancel():
        (orders := Orders(1)).join(worker)
        orders.cancel(orders.add(Order("check", b"")))
        await asyncio.sleep(0.001)

    monkeypatch.setattr("hsats_par.service.orders.STUCK_SECONDS", 0)
    worker = Listener()
    asyncio.run(cancel())
    assert worker.killed


@in_a_loop
async def test_a_search_that_begins_again_never_shows_a_worse_plan():
    (orders := Orders(1)).join(Listener())
    plan = Plans(orders).start(b"", NO_PLAN)
    for kind, cost in ((Kind.PROGRESS, 5), (Kind.PROGRESS, 9), (Kind.ANSWER, 7)):
        orders.receive(Head(kind, plan.order.number, status=200, rank=[cost]), b'{"plan":%d}' % cost)
    assert plan.state.endswith(b'"status":"done","plan":5}')


@in_a_loop
async def test_only_the_latest_plans_that_have_ended_are_kept():
    plans = Plans(Orders(1))
    waiting, first, *others = (plans.start(b"", NO_PLAN) for _ in range(PLANS_KEPT + 2))
    for plan in (first, *others):
        await plans.cancel(plan.id)
    assert all(plans.get(each.id) is each for each in (waiting, *others))
    with pytest.raises(RefusalError, match="the last 200"):
        plans.get(first.id)
