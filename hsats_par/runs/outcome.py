"""A run's best plan, as the checker finds it."""

from dataclasses import replace
from typing import NamedTuple, Self

from hsats_par.evaluate.checker import check
from hsats_par.evaluate.trimming import trimmed
from hsats_par.model.errors import SolveError
from hsats_par.model.plan import Plan, Source
from hsats_par.model.problem import Problem
from hsats_par.model.skill_draws import with_drawn_skills
from hsats_par.runs.run import Run
from hsats_par.runs.setup import Setup
from hsats_par.search.snapshot import Snapshot


class Standing(NamedTuple):
    """What a run has found so far. Unlike the run, it does not change."""

    run: int
    best: Snapshot
    draft: Snapshot | None

    @classmethod
    def of(cls, run: Run) -> Self:
        assert run.best
        return cls(run.number, run.best, run.draft)


def checked_plan(setup: Setup, standing: Standing, plain: Problem) -> Plan:
    """With the skills of the run's draw."""
    draw = setup.draw_of(standing.run)
    problem = with_drawn_skills(plain, draw, setup.salary)
    plan = check(problem, standing.best.assignment(problem))
    if problem.is_timed_stepwise and problem.has_links:
        # Neither tries every timing of such a day, so on rare occasions the checker misses the search's.
        plan = trimmed(problem, plan)
    if plan.violations:
        raise SolveError(
            f"The search made an invalid plan, which is a bug in hsats-par: {plan.violations[0]}"
        )
    # Through its stages and its derived prices, the search might end behind a plan that it started from.
    others = [standing.draft.assignment(problem)] if standing.draft else []
    others += [[(route.staff, route.jobs) for route in problem.earlier.routes]] if problem.earlier else []
    valid = (other for other in (check(problem, each) for each in others) if not other.violations)
    best = min((plan, *valid), key=lambda each: each.rank)
    return replace(best, source=Source(problem, standing.run, draw))
