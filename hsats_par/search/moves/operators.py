"""The eight operators behind one interface. A move is an operator and two nodes, `i` and `j`.

| operator                       | i                      | j                         |
| relocate, or-opt               | the (first) job moved  | the node that it follows  |
| exchange                       | a job (0: unserved)    | another job               |
| 2-opt                          | the node before        | the last job reversed     |
| 2-opt*                         | the last node kept     | the same, in another route |

Callers name the operator as a constant, so the compiler keeps only its branch.
"""

import numpy as np

from hsats_par.search.compiled import inlined, kernel
from hsats_par.search.moves.exchange import (
    allows_one_exchange,
    apply_exchange,
    apply_zero_exchange,
    can_replace,
    price_exchange,
    price_zero_exchange,
)
from hsats_par.search.moves.relocate import (
    allows_relocate_within,
    allows_two_relocate,
    apply_relocate,
    price_relocate,
    salary_of_two_relocate,
)
from hsats_par.search.moves.two_opt import allows_two_opt, apply_two_opt, price_two_opt
from hsats_par.search.moves.two_opt_star import apply_two_opt_star, can_continue, price_two_opt_star
from hsats_par.search.plan_arrays import PlanArrays, is_job
from hsats_par.search.problem_arrays import ProblemArrays

TWO_RELOCATE, TWO_OPT_STAR, TWO_EXCHANGE = range(3)  # between paths
ONE_RELOCATE, OR_OPT, TWO_OPT, ONE_EXCHANGE = range(3, 7)  # within one
ZERO_EXCHANGE = 7


@inlined
def price(
    problem: ProblemArrays,
    plan: PlanArrays,
    operator: int,
    i: int,
    j: int,
    salary_weight: float,
    reversal: np.ndarray,
) -> float:
    """The change in the objective; infinite if `i` and `j` do not make a move of this operator."""
    first, second = plan.nodes[i], plan.nodes[j]
    if operator == TWO_RELOCATE:
        salary = salary_of_two_relocate(problem, plan, i, j)
        return price_relocate(problem, plan, i, i, j) + salary_weight * salary
    if operator == TWO_OPT_STAR:
        return price_two_opt_star(problem, plan, i, j, salary_weight)
    if operator == ONE_RELOCATE and j != i and j != first.prev:
        return price_relocate(problem, plan, i, i, j)
    if operator == OR_OPT and is_job(problem, first.next) and not -1 <= second.position - first.position <= 1:
        return price_relocate(problem, plan, i, first.next, j)
    if operator == TWO_OPT and is_job(problem, j) and second.position > first.position + 1:
        return price_two_opt(problem, plan, i, j, reversal)
    if operator == TWO_EXCHANGE and is_job(problem, j):
        return price_exchange(problem, plan, i, j)
    if operator == ONE_EXCHANGE and is_job(problem, j) and abs(second.position - first.position) > 1:
        return price_exchange(problem, plan, i, j)
    if operator == ZERO_EXCHANGE and is_job(problem, j):
        return price_zero_exchange(problem, plan, i, j)
    return np.inf


@kernel
def allows(problem: ProblemArrays, plan: PlanArrays, operator: int, i: int, j: int) -> bool:
    if operator == TWO_RELOCATE:
        return allows_two_relocate(problem, plan, i, j)
    if operator == TWO_OPT_STAR:
        return can_continue(problem, plan, i, j) and can_continue(problem, plan, j, i)
    if operator == TWO_EXCHANGE:
        return can_replace(problem, plan, i, j) and can_replace(problem, plan, j, i)
    if operator == TWO_OPT:
        return allows_two_opt(problem, plan, i, j)
    if operator == ONE_EXCHANGE:
        return allows_one_exchange(problem, plan, i, j)
    if operator == ZERO_EXCHANGE:
        return can_replace(problem, plan, i, j)
    return allows_relocate_within(problem, plan, i, plan.nodes[i].next if operator == OR_OPT else i, j)


@kernel
def apply(problem: ProblemArrays, plan: PlanArrays, operator: int, i: int, j: int) -> None:
    """Relinks the nodes. The routes that `i` and `j` were on then need a `refresh`."""
    if operator == TWO_OPT_STAR:
        apply_two_opt_star(problem, plan, i, j)
    elif operator == TWO_OPT:
        apply_two_opt(problem, plan, i, j)
    elif operator == ZERO_EXCHANGE:
        apply_zero_exchange(problem, plan, i, j)
    elif operator in (ONE_EXCHANGE, TWO_EXCHANGE):
        apply_exchange(problem, plan, i, j)
    else:
        apply_relocate(problem, plan, i, plan.nodes[i].next if operator == OR_OPT else i, j)
