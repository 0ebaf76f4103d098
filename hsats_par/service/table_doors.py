"""The requests under `/v1`, each a call of what the command of that name calls."""

import json
from typing import Any

from hsats_par.dispatch.against import compared, verdict
from hsats_par.dispatch.json_values import money
from hsats_par.dispatch.move import MoveRefusedError, moved
from hsats_par.dispatch.slots import offers_for
from hsats_par.dispatch.standing import with_plan
from hsats_par.exports.plan_files import json_of
from hsats_par.model.errors import InputError
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem
from hsats_par.readers.inputs import Input
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.plans.earlier import LabelledPlan
from hsats_par.readers.plans.written import WrittenPlan, plan_from_json
from hsats_par.service.answers import RefusalError
from hsats_par.service.call import Call, Content
from hsats_par.service.schema import (
    ChangeOptions,
    CheckRequest,
    Day,
    MoveRequest,
    PlanOptions,
    PlanRequest,
    Question,
    SlotsRequest,
)
from hsats_par.service.tables import decoded, problem_of
from hsats_par.service.wording import in_the_requests_words
from hsats_par.solver.replanning import Replanning
from hsats_par.solver.skill_draw import SkillDraw
from hsats_par.study.audit import checked_plan


def read(call: Call) -> Content:
    _to_plan(call)
    return {"plan": None}


def plan(call: Call) -> Content:
    problem, options = _to_plan(call)
    best = call.search(problem, options.time_limit, _shown, iterations=options.iterations, seed=options.seed)
    return _shown(best)


def check(call: Call) -> Content:
    asked = decoded(call, CheckRequest)
    options, written = asked.options, _written(asked.plan, "plan")
    for name in ("now", "promise", "change_cost"):
        if asked.against is None and getattr(options, name) is not None:
            raise InputError(f"options.{name} needs against, the plan as it was")
    problem = problem_of(call, asked, options, written.planned_at != "" or options.now is not None)
    record = verdict(found := checked_plan(problem, written))
    if asked.against is not None:
        comparison = compared(
            found, _replanning(asked.against, options, "against"), _progress(options), written
        )
        found, record = comparison.plan, comparison.record()
    return {"valid": not found.broken, **record, **({"plan": None} if found.broken else _shown(found))}


def slots(call: Call) -> Content:
    asked = decoded(call, SlotsRequest)
    offers = offers_for(_as_it_stands(call, asked), asked.job, asked.slots)
    return {"offers": offers.records(), "reason": offers.reason, "detail": offers.detail}


def move(call: Call) -> Content:
    asked = decoded(call, MoveRequest)
    try:
        done = moved(_as_it_stands(call, asked), asked.job, asked.to, asked.at, asked.accept)
    except MoveRefusedError as error:
        refusal = RefusalError(400, in_the_requests_words(str(error)))
        broken = [vars(each) | {"amount": each.amount and money(each.amount)} for each in error.broken]
        refusal.content |= {"broken": broken, "can_be_accepted": error.can_be_accepted}
        raise refusal from None
    return {key: value for key, value in done.as_json().items() if key != "folder"} | _shown(done.plan)


def _to_plan(call: Call) -> tuple[Problem, PlanOptions]:
    options = (asked := decoded(call, PlanRequest)).options
    if options.time_limit and options.iterations:
        raise InputError("give options.time_limit or options.iterations, not both")
    replanning, day = _replanning(asked.plan, options), _day(call, asked, options)
    return replanning.applied_to([day], SkillDraw(), _progress(options))[0].problem, options


def _as_it_stands(call: Call, asked: Question) -> Problem:
    replanning, day = _replanning(asked.plan, asked.options), _day(call, asked, asked.options)
    return with_plan(day, replanning, _progress(asked.options)).problem


def _day(call: Call, day: Day, options: ChangeOptions) -> Input:
    return Input(problem_of(call, day, options, options.now is not None), False, {})


def _replanning(given: dict[str, Any] | None, options: ChangeOptions, field: str = "plan") -> Replanning:
    earlier = None if given is None else LabelledPlan(field, _written(given, field))
    return Replanning(earlier, options.now, options.promise, options.change_cost)


def _written(given: dict[str, Any], field: str) -> WrittenPlan:
    return plan_from_json(json.dumps(given), field)


def _progress(options: ChangeOptions) -> ReadOptions:
    """How the jobs' statuses and actual times are read."""
    return ReadOptions(columns=options.columns or (), times=options.times)


def _shown(plan: Plan) -> Content:
    return {"plan": json.loads(json_of(plan))}
