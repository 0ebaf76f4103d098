"""A group is the runs that advance in step: a single run, or up to 32 of them under `--share all`.

A group is plain data. It says which tasks are due and takes their outcomes in any order; what it does at the
end of an epoch, it does in chain order. So results do not depend on who did the work, or when.
"""

from bisect import bisect_left
from dataclasses import dataclass, replace

from hsats_par.runs.elites import Elite, updated
from hsats_par.runs.phases import cooling, is_scouting, recombination_epochs
from hsats_par.runs.run import Chain, Run, TraceRow
from hsats_par.runs.setup import Setup
from hsats_par.runs.tasks import Advance, Advanced, Begin, Begun, Outcome, Recombine, Recombined, Task
from hsats_par.search.epoch_data import ChainState, Quota
from hsats_par.search.reassembly import reassembled
from hsats_par.search.route_pool import MOST_POOLED, RoutePool, merged
from hsats_par.search.snapshot import Snapshot, best_of

GROUP_SIZE = 32
# The most of a run's seconds that its recombinations may take: each one, and all together.
RECOMBINATION_SHARE = 0.06
ALL_RECOMBINATIONS_SHARE = 0.25

# Within a group: the run's index, and the chain's or None for the run's first plan or its recombination.
TaskKey = tuple[int, int | None]


@dataclass
class RunGroup:
    setup: Setup
    runs: list[Run]
    epoch: int = 0
    leaders: tuple[Elite, ...] = ()  # each run's best when this epoch began; its pool may have moved on since
    run_seconds: float = 0.0  # under a time budget, each run's

    @classmethod
    def starting(cls, setup: Setup, numbers: range) -> "RunGroup":
        runs = [Run(number, [Chain() for _ in range(setup.chains)]) for number in numbers]
        return cls(setup, runs, run_seconds=setup.seconds or 0.0)

    @property
    def finished(self) -> bool:
        return self.epoch == self.setup.epochs

    @property
    def runs_left(self) -> float:
        """The work that remains, in whole runs."""
        done = sum(chain.epochs_done for run in self.runs for chain in run.chains)
        return len(self.runs) - done / (self.setup.chains * self.setup.epochs)

    def epoch_seconds(self, jobs: int) -> float:
        """About how long a chain's epoch takes."""
        setup = self.setup
        return (self.run_seconds or setup.expected_seconds(jobs)) / (setup.chains * setup.epochs)

    def grant(self, seconds: float) -> None:
        """Under a time limit: lets the group spend this much more."""
        self.run_seconds = (sum(run.seconds for run in self.runs) + seconds) / len(self.runs)

    def due(self) -> list[TaskKey]:
        keys: list[TaskKey] = []
        for index, run in enumerate(self.runs):
            if run.recombination_due or self._lacks_its_plan(run):
                keys.append((index, None))
            else:
                keys += [(index, n) for n, chain in enumerate(run.chains) if chain.epochs_done == self.epoch]
        return [] if self.finished else keys

    def task(self, key: TaskKey) -> Task:
        run = self.runs[key[0]]
        if self._lacks_its_plan(run):
            return Begin(self.setup, run.number, run.draft)
        if key[1] is None:
            params = self.setup.parameters
            effort, limit = self._iterations() / params.DEFAULT_ITERATIONS, self._recombination_limit()
            return Recombine(
                self.setup, run.number, tuple(run.pools), run.elites[0].plan, effort, limit, run.draft
            )
        chain = run.chains[key[1]]
        others = (leader for leader in self.leaders if leader.run != run.number)
        elites = (*run.elites, *others) if chain.restart else ()
        return Advance(
            self.setup,
            run.number,
            key[1],
            self.epoch,
            self._state(run, chain),
            self._quota(run, key[1]),
            elites,
            run.draft,
            self._scout(run),
            self._iterations() * len(cooling(self.setup, self.epoch)) / self.setup.epochs,
        )

    def absorb(self, key: TaskKey, outcome: Outcome) -> None:
        run = self.runs[key[0]]
        if isinstance(outcome, Begun):
            run.common, run.common_seconds = outcome.plan, run.common_seconds + outcome.seconds
            self._offer_combined(run, outcome.plan, outcome.node)
        elif isinstance(outcome, Recombined):
            run.pools, run.recombination_due = [outcome.routes], False
            run.recombination_seconds += outcome.seconds
            if outcome.plan:
                self._offer_combined(run, outcome.plan, outcome.node)
        elif key[1] is not None:
            self._absorb_epoch(run, key[1], outcome)
            if all(chain.epochs_done > self.epoch for chain in run.chains):
                self._pool(run)
        if not self.due():
            self._close_epoch()

    def _absorb_epoch(self, run: Run, number: int, outcome: Advanced) -> None:
        chain, best, elite = run.chains[number], outcome.state.best, outcome.restarted_from
        chain.state, chain.routes, chain.restart = outcome.state, outcome.routes, False
        chain.epochs_done += 1
        chain.iterations += outcome.iterations
        chain.seconds += outcome.seconds
        spent = (number, self.epoch, chain.iterations, chain.seconds)
        origin = (elite.run, elite.chain) if elite else (None, None)
        run.trace.append(
            TraceRow(*spent, best.cost, bool(elite), outcome.node, best.required_unserved, *origin)
        )

    def _pool(self, run: Run) -> None:
        states = [chain.state for chain in run.chains if chain.state]
        if self.setup.one_plan:
            run.common, best = reassembled(state.part_result for state in states if state.part_result)
            self._offer_combined(run, best, run.trace[-1].node)
            if self.epoch + 1 == cooling(self.setup, self.epoch).stop and is_scouting(self.setup, self.epoch):
                run.scouted.append(best)
        elif self.setup.share != "none":
            self._offer(run, [Elite(state.best, run.number, number) for number, state in enumerate(states)])
        for chain in run.chains:
            if chain.routes.columns and recombination_epochs(self.setup):
                run.pools.append(chain.routes)
            chain.routes = RoutePool()
        if self.setup.one_plan and sum(len(pool.table) for pool in run.pools) > 2 * MOST_POOLED:
            run.pools = [merged(run.pools, MOST_POOLED)]
        run.recombination_due = bool(run.pools) and self.epoch in recombination_epochs(self.setup)

    def _offer(self, run: Run, candidates: list[Elite]) -> None:
        run.elites = updated(run.elites, candidates, self.setup.parameters.elites)

    def _offer_combined(self, run: Run, plan: Snapshot, node: str) -> None:
        if not run.best or plan.objective < run.best.objective:
            iterations = sum(chain.iterations for chain in run.chains)
            effort = None, self.epoch, iterations, run.seconds
            run.trace.append(TraceRow(*effort, plan.cost, False, node, plan.required_unserved, None, None))
        self._offer(run, [Elite(plan, run.number, None)])

    def _close_epoch(self) -> None:
        self.epoch += 1
        if self.epoch == self.setup.draft_epochs:
            self._close_draft()
            return
        if len(self.runs) > 1:
            self.leaders = tuple(run.elites[0] for run in self.runs)
        checking = self.setup.share != "none" and not self.setup.one_plan
        checking &= self.epoch % self.setup.parameters.restart_every == 0
        for run in self.runs:
            if self.finished:
                run.pools = []  # by far the largest part of what goes back to the driver
            for chain in run.chains:
                if checking and chain.state:
                    before, chain.best_at_last_check = chain.best_at_last_check, chain.state.best
                    chain.restart = before is not None and not chain.state.best.beats(before)

    def _close_draft(self) -> None:
        """Prices change from here on, so nothing is kept but each run's best plan."""
        self.leaders = ()
        for run in self.runs:
            run.draft, run.elites, run.common, run.pools = run.best, (), None, []
            for chain in run.chains:
                chain.state, chain.best_at_last_check, chain.restart = None, None, False

    def _lacks_its_plan(self, run: Run) -> bool:
        return self.setup.one_plan and run.common is None

    def _state(self, run: Run, chain: Chain) -> ChainState | None:
        if not run.common:
            return chain.state
        best = run.best or run.common
        current = (
            best
            if run.scouted
            and self.epoch == cooling(self.setup, self.epoch).start
            and not is_scouting(self.setup, self.epoch)
            else run.common
        )
        return replace(
            chain.state or ChainState(None, best, best), current=current, best=best, part_result=None
        )

    def _scout(self, run: Run) -> int:
        if is_scouting(self.setup, self.epoch):
            return len(run.scouted)
        return run.scouted.index(best_of(*run.scouted)) if run.scouted else 0

    def _iterations(self) -> float:
        return self.setup.iterations or self.run_seconds / self.setup.parameters.SECONDS_AN_ITERATION

    def _quota(self, run: Run, number: int) -> Quota:
        setup = self.setup
        shares = setup.chains * setup.epochs
        epochs = cooling(setup, self.epoch)
        span = (self.epoch - epochs.start) / len(epochs), (self.epoch + 1 - epochs.start) / len(epochs)
        if setup.iterations is not None:
            share = self.epoch * setup.chains + number
            iterations = (share + 1) * setup.iterations // shares - share * setup.iterations // shares
            return Quota(iterations, 0.0, *span)
        # What is left is divided anew each time, which makes up for any overrun.
        left = self.run_seconds - run.seconds - self._recombination_reserve(run)
        shares_left = shares - sum(chain.epochs_done for chain in run.chains)
        return Quota(None, max(left, 0.0) / shares_left, *span)

    def _recombination_limit(self) -> float | None:
        if self.setup.iterations is not None:
            return None
        if self.setup.one_plan:  # the other workers wait for it
            return self.run_seconds * RECOMBINATION_SHARE / self.setup.chains
        return self.run_seconds * min(
            RECOMBINATION_SHARE, ALL_RECOMBINATIONS_SHARE / len(recombination_epochs(self.setup))
        )

    def _recombination_reserve(self, run: Run) -> float:
        """The time that the recombinations still to come are likely to take."""
        epochs = recombination_epochs(self.setup)
        if not epochs or (self.epoch and not run.pools):
            return 0.0
        past, total = bisect_left(epochs, self.epoch), len(epochs)
        each = run.recombination_seconds / past if past else (self._recombination_limit() or 0.0) / 2
        return each * (total - past)


def run_numbers_by_group(setup: Setup) -> list[range]:
    """The numbers of the runs in each group."""
    size = GROUP_SIZE if setup.share == "all" else 1
    return [range(first, min(first + size, setup.runs)) for first in range(0, setup.runs, size)]
