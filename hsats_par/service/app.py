"""The routes. None of them parses a body: that is a worker's job."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException

from hsats_par.service import schema
from hsats_par.service.answers import Answer, RefusalError, encoded
from hsats_par.service.bodies import body_of
from hsats_par.service.openapi import described, with_components
from hsats_par.service.orders import CANCELLED, Order, Orders
from hsats_par.service.plans import Plans
from hsats_par.service.responses import response_of
from hsats_par.service.supervisor import Supervisor
from hsats_par.service.vroom_schema import VroomProblem, VroomSolution
from hsats_par.version import VERSION

VROOM_PATHS = ("/", "/optimization", "/vroom/v0")
QUESTIONS = {
    "check": ("Price a plan, and list the rules that it breaks", schema.CheckRequest, schema.Checked),
    "slots": ("Rank who could take one more job, and when", schema.SlotsRequest, schema.Offers),
    "move": ("Give a job to a person, and lock it there", schema.MoveRequest, schema.Moved),
}


def app_of(supervisor: Supervisor) -> FastAPI:
    # FastAPI's pages of documentation would load their scripts from another site.
    app = FastAPI(title="hsats-par", version=VERSION, docs_url=None, redoc_url=None, redirect_slashes=False)
    orders = supervisor.orders

    @app.exception_handler(RefusalError)
    async def refused(request: Request, refusal: RefusalError) -> Response:
        return response_of(refusal.answer)

    @app.exception_handler(HTTPException)
    async def no_route(request: Request, error: HTTPException) -> Response:
        text = f"there is no {request.method} {request.scope['path']:.100}; see /openapi.json"
        return response_of(RefusalError(error.status_code, text).answer, **(error.headers or {}))

    @app.get(
        "/health", **described("Whether it is up, and warm", None, {200: schema.Health, 503: schema.Health})
    )
    async def health() -> Response:
        up = bool(orders.workers) and not orders.refusal
        state = {
            "status": "unavailable" if not up else "warm" if supervisor.is_warm else "warming",
            "warm": up and supervisor.is_warm,
            "workers": len(orders.workers),
            "running": len(orders.running),
            "queued": len(orders.waiting),
        }
        return response_of(Answer(200 if up else 503, encoded(state)))

    for path in VROOM_PATHS:
        about = described("Solve a problem in VROOM's format", VroomProblem, {200: VroomSolution})
        app.post(path, **about)(_route_to("vroom", orders))
    _add_plans(app, orders)
    for door, (summary, request, answer) in QUESTIONS.items():
        app.post(f"/v1/{door}", **described(summary, request, {200: answer}))(_route_to(door, orders))
    app.openapi_schema = with_components(app.openapi())
    return app


def _add_plans(app: FastAPI, orders: Orders) -> None:
    plans = Plans(orders)

    @app.post("/v1/plans", **described("Start a search", schema.PlanRequest, {202: schema.PlanState}))
    async def start_plan(request: Request) -> Response:
        with orders.place_for("plan"):
            body = await body_of(request)
            # Read first, so that bad input gets its 400 now and not as a plan that fails later.
            if (read := await _answer_to(Order("read", body), request, orders)).status != 200:
                return response_of(read)
        plan = plans.start(body, read)
        return response_of(Answer(202, plan.state), Location=f"/v1/plans/{plan.id}")

    states = {200: schema.PlanState, 404: schema.Error}

    @app.get("/v1/plans/{id}", **described("Its status, and the best plan so far", None, states))
    async def get_plan(id: str) -> Response:
        return response_of(Answer(200, plans.get(id).state))

    @app.delete("/v1/plans/{id}", **described("Stop the search, and keep its best plan", None, states))
    async def cancel_plan(id: str) -> Response:
        return response_of(Answer(200, (await plans.cancel(id)).state))


def _route_to(door: str, orders: Orders) -> Callable[[Request], Awaitable[Response]]:
    async def answer(request: Request) -> Response:
        with orders.place_for(door):
            body = await body_of(request)
        return response_of(await _answer_to(Order(door, body), request, orders))

    return answer


async def _answer_to(order: Order, request: Request, orders: Orders) -> Answer:
    hung_up = asyncio.ensure_future(request.receive())  # after the body, nothing else can come
    either: list[asyncio.Future[Any]] = [orders.add(order).answer, hung_up]
    try:
        await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
    finally:
        hung_up.cancel()
        orders.cancel(order)
    return order.answer.result() if order.answer.done() else CANCELLED
