"""The temperature and the leniency over the budget. They follow the problem's own costs, in any unit."""

import math

from hsats_par.search.compiled import Record
from hsats_par.search.parameters import Plus

# Salaries and drop costs change in steps, which take more heat than a detour does. These are shares of a step.
HOT_SALARY, COLD_SALARY, HOT_DROP = 0.05, 0.2, 0.2
# From this share of the budget on, the plan is quenched to a part of `cold`.
FINISH, QUENCH = 0.9, 0.3


def temperature(params: Plus, scales: Record, jobs: int, progress: float) -> float:
    step = min(scales.salary, params.step * scales.leg) or scales.salary
    hot = params.hot * (scales.leg + HOT_SALARY * step + HOT_DROP * scales.drop)
    cold = params.cold * ((scales.leg + COLD_SALARY * step) or HOT_DROP * scales.drop)
    # The more jobs, the colder it must get before all parts of the plan are at their best together.
    cold *= min(math.sqrt(100 / jobs), 1.0)
    quench = params.quench ** max((progress - FINISH) / (1 - FINISH), 0.0)
    return quench * hot * (cold / hot) ** progress if hot else 0.0


def leniency(params: Plus, scales: Record, jobs: int, progress: float) -> float:
    """How fast absence gets cheaper. It pays only where salaries are large, and must end in time to mend."""
    if params.everywhere:
        return params.leniency * (progress < 0.8)
    if progress * (scales.salary + scales.leg) >= params.mend * scales.salary:
        return 0.0
    # It fades beyond 100 jobs: at 200 it no longer paid, as the plan is too seldom whole.
    return params.leniency * min(100 / jobs, 1.0) ** 3
