"""A valid plan from one that is nearly so."""

from hsats_par.evaluate.checker import check
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem

MOST_TRIMMED = 10


def trimmed(problem: Problem, plan: Plan) -> Plan:
    """Leaves out jobs of those who break a rule, each time the one that mends most and is missed least."""
    for _ in range(MOST_TRIMMED if plan.broken else 0):
        fault = plan.broken[0]
        suspects = (
            route.jobs for route in plan.routes if route.staff == fault.staff or fault.job in route.jobs
        )
        options = [
            check(
                problem, [(staff, [job for job in jobs if job != dropped]) for staff, jobs in plan.assignment]
            )
            for dropped in dict.fromkeys(job for jobs in suspects for job in jobs)
        ]
        plan = min(options, key=lambda each: (len(each.broken), each.rank), default=plan)
        if not plan.broken:
            break
    return plan
