"""Temperature and the weight of salary over the budget. Both follow the problem's own costs, not their unit."""

import math

from hsats_par.search.compiled import Record
from hsats_par.search.parameters import Plus

# A plan's staffing and its dropped jobs change in steps, which take more heat than a detour does.
HEAT_FOR_STEPS = 0.07
TRUE_SALARIES_FROM = 0.9  # of the budget


def temperature(params: Plus, scales: Record, jobs: int, progress: float) -> float:
    steps = HEAT_FOR_STEPS * (scales.salary + scales.drop)
    hot = params.hot * (scales.leg + steps)
    # The more jobs, the colder it must get before all parts of the plan are at their best together.
    cold = params.cold * (scales.leg or steps) * min(math.sqrt(100 / jobs), 1.0)
    return hot * (cold / hot) ** progress if hot else 0.0


def salary_weight(params: Plus, chain: int, progress: float) -> float:
    """Swings around a discount, and settles at 1.

    At its true price a person or a skill is rarely added or given up: the routes must adapt before it pays.
    While salary is cheap the plan hires, and while it is dear the plan sheds what it needs least.
    """
    phase = 2 * math.pi * (params.waves * progress + chain * 0.382)  # the golden angle keeps chains apart
    fading = max(1 - progress / TRUE_SALARIES_FROM, 0.0)
    return math.exp(fading * (params.swing * math.cos(phase) - params.discount))
