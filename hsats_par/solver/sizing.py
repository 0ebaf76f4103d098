"""How a run's budget is divided among chains and epochs."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from hsats_par.model.problem import Problem
from hsats_par.replan.remainder import remainder
from hsats_par.search.parameters import Parameters, Plus
from hsats_par.solver.budget import Budget

DEFAULT_CHAINS, MAX_CHAINS = 4, 1024
MOST_JOBS_FOR_CHAINS = 150  # with more, one long chain of hsats-plus beats several short ones
# Where chains work on one plan, they gain time and not cost. So by default each needs a part that loses nothing.
JOBS_A_PART, MOST_PARTS = 7_500, 8
# A chain's epoch is the most that a lost worker or a stopped command loses. For each 20,000 jobs:
LONGEST_EPOCH_SECONDS = 3.0
WATCHED_EPOCH_SECONDS = 0.25  # for each 1,000 jobs
SHORTEST_EPOCH_SECONDS = 0.004  # for each 100 jobs; in a shorter one, setting up would take all the time
MOST_CUTS = 200  # of a plan into parts, whose borders only move between epochs
CUT_SECONDS = 0.08  # of a chain between two cuts, for each 1,000 jobs
# A good plan is mended soonest by one chain that is seldom interrupted.
SHORT_SECONDS, SHORTEST_WARM_EPOCH_SECONDS = 1.0, 0.08
HURRIED_SECONDS = 2.0  # below which a problem with rules has one chain for each worker
LINKED_SLOWNESS, STEPWISE_SLOWNESS = 3, 1.5  # of an iteration
REPLANNING_HASTE = 8  # someone is waiting, and little of the plan will change
SCOUTED_FROM, SCOUT_SHARE = 12_000, 0.07  # iterations a job; of the epochs, for each scout


class Size(NamedTuple):
    """Fields of a `Setup`."""

    chains: int
    epochs: int
    draft_epochs: int
    scout_epochs: int
    one_plan: bool
    iterations: int | None


@dataclass(frozen=True)
class Sizing:
    budget: Budget
    chains: int | None  # as asked for
    sharing: bool
    workers: float  # for each run
    watched: bool  # whether the search may be asked for its best plan, or cancelled, at any time

    def of(self, problem: Problem, parameters: Parameters) -> Size:
        jobs, earlier, limit = len(remainder(problem).jobs), problem.earlier, self.budget.time_limit
        staged = bool(problem.balance or (earlier and earlier.promise is not None))
        large = parameters.divides(jobs)
        chains = self.chains or self._default_chains(
            jobs, parameters, self.sharing and not problem.ties_routes
        )
        timed = self.budget.seconds or (limit and limit * min(self.workers, chains))
        iterations = (
            None if timed else self.budget.iterations or _default_iterations(problem, parameters, jobs)
        )
        seconds = timed or (iterations or 0) * parameters.iteration_seconds(jobs)
        # Under rules an iteration is slow, and so is setting out on an epoch.
        hurried = bool(timed) and problem.has_route_rules and (limit or seconds) < HURRIED_SECONDS
        if hurried and not self.chains:
            chains = min(chains, math.ceil(self.workers) if limit else 1)
        if earlier and not self.chains and seconds < SHORT_SECONDS:
            chains = 1
        one_plan, each = large and (self.sharing or chains == 1), seconds / chains
        longest = LONGEST_EPOCH_SECONDS * max(jobs / 20_000, 1)
        if self.watched and timed:
            longest = min(longest, WATCHED_EPOCH_SECONDS * max(jobs / 1000, 1))
        epochs = max(parameters.epochs * (1 + staged), math.ceil(each / longest))
        if one_plan and chains > 1:
            epochs = max(
                epochs, 2 * parameters.epochs, min(int(each / (CUT_SECONDS * jobs / 1000)), MOST_CUTS)
            )
        room = iterations or seconds / (SHORTEST_EPOCH_SECONDS * max(jobs / 100, 1))
        room = min(room, seconds / SHORTEST_WARM_EPOCH_SECONDS) if earlier or hurried else room
        scouted = one_plan and not (staged or earlier or problem.ties_routes) and parameters.scouting
        scouted = scouted and seconds / parameters.iteration_seconds(jobs) >= SCOUTED_FROM * jobs
        epochs = max(min(max(epochs, math.ceil(2 / SCOUT_SHARE) * scouted), int(room // chains)), 1 + staged)
        return Size(
            chains, epochs, staged * epochs // 2, scouted * int(SCOUT_SHARE * epochs), one_plan, iterations
        )

    def _default_chains(self, jobs: int, parameters: Parameters, in_parts: bool) -> int:
        """Only under a time limit do they follow the workers: other budgets give the same plan on any number."""
        filling = min(math.ceil(self.workers), MAX_CHAINS) if self.budget.time_limit else 0
        if jobs <= MOST_JOBS_FOR_CHAINS or not isinstance(parameters, Plus):
            return max(DEFAULT_CHAINS, filling)
        return filling or (min(max(jobs // JOBS_A_PART, 1), MOST_PARTS) if in_parts else 1)


def _default_iterations(problem: Problem, parameters: Parameters, jobs: int) -> int:
    # Over several days, each job has more routes to choose from.
    default = parameters.default_iterations(jobs) * (2 if problem.balance else 1)
    default = round(default * math.sqrt(len(problem.days) or 1))
    default = max(default // LINKED_SLOWNESS, 1) if problem.ties_routes else default
    default = round(default / STEPWISE_SLOWNESS) if problem.is_timed_stepwise else default
    if (earlier := problem.earlier) and (earlier.now is not None or earlier.change_cost):
        return max(default // REPLANNING_HASTE, 1)
    return default
