"""Hands the tasks of teams to whichever workers are up, until every team is finished."""

import logging
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from hsats_par.model.errors import SolveError
from hsats_par.parallel.site import Site
from hsats_par.parallel.team import Slot, Team
from hsats_par.parallel.workers import Failure, Reply, Stint, Workers

log = logging.getLogger(__name__)

TRIES = 4
STINT_SECONDS = 2.5  # a default run then takes one call
CALL_SECONDS = 0.003  # about what a call costs the driver
FEW_WORKERS = 4  # so few never outrun the driver by enough to matter


@dataclass(eq=False)
class Active:
    team: Team
    site: Site
    out: set[Slot | None] = field(default_factory=set)  # with workers; None: the whole team
    idle: bool = False  # nothing more can go out before a reply comes in
    failures: Counter[Slot | None] = field(default_factory=Counter)


@dataclass
class Backlog:
    """The teams that have not been started, made one at a time so that memory does not grow with runs."""

    teams: Iterator[tuple[Team, Site]]
    count: int
    runs: float


class Scheduler:
    def __init__(self, backlog: Backlog, time_limit: float | None) -> None:
        self.backlog = backlog
        self.active: list[Active] = []
        self.runs_left = (
            backlog.runs
        )  # a running total, since a sum for each reply would grow with the workers
        self._time_limit = time_limit
        self._deadline: float | None = None

    @property
    def finished(self) -> bool:
        return not self.active and not self.backlog.count

    @property
    def teams(self) -> list[Team]:
        return [entry.team for entry in self.active]

    def dispatch(self, workers: Workers) -> None:
        if self._time_limit is not None and self._deadline is None and workers.ready:
            self._deadline = time.perf_counter() + self._time_limit
        while workers.has_room() and self._dispatch_one(workers):
            pass

    def absorb(self, reply: Reply) -> Team:
        """Takes a reply in, and returns the team that it was for."""
        (entry, slot), result = reply
        entry.out.remove(slot)
        entry.idle = False
        if isinstance(result, Failure):
            self._count_failure(entry, slot, result)
            return entry.team
        del entry.failures[slot]
        self.runs_left -= entry.team.runs_left
        if isinstance(result, Team):
            entry.team = result
        else:
            entry.team.absorb(slot, result)
        self.runs_left += entry.team.runs_left
        if entry.team.finished:
            self.active.remove(entry)
        return entry.team

    def _dispatch_one(self, workers: Workers) -> bool:
        for entry in self._candidates():
            waiting = [slot for slot in entry.team.due() if slot not in entry.out]
            entry.idle = not waiting
            if entry.idle:
                continue
            self._pace(entry.team, workers.ready)
            slot = None if not entry.out and self._goes_whole(entry, workers) else waiting[0]
            work = Stint(entry.team, self._stint_seconds()) if slot is None else entry.team.task(slot)
            entry.out.add(slot)
            entry.idle = slot is None
            workers.submit((entry, slot), work, entry.site)
            return True
        return False

    def _candidates(self) -> Iterator[Active]:
        """Oldest first, so that runs finish, and are saved, one after another."""
        yield from (entry for entry in self.active if not entry.idle)
        if self.backlog.count:
            self.active.append(Active(*next(self.backlog.teams)))
            self.backlog.count -= 1
            yield self.active[-1]

    def _goes_whole(self, entry: Active, workers: Workers) -> bool:
        """A worker takes a whole team for a while, unless spreading its chains out keeps more workers busy."""
        teams = len(self.active) + self.backlog.count
        fed_by_epochs = entry.team.epoch_seconds(len(entry.site.problem.jobs)) / CALL_SECONDS
        driver_limits = min(teams, workers.ready) > max(fed_by_epochs, FEW_WORKERS)
        return workers.remote and (teams > 2 * workers.ready or driver_limits)

    def _pace(self, team: Team, workers: int) -> None:
        """Under a time limit: gives the team its share of the time that the workers have left."""
        if self._deadline is not None:
            cores = workers * team.runs_left / max(self.runs_left, 1e-9)
            usable = min(cores, len(team.runs) * team.setup.chains)
            team.grant(max(self._deadline - time.perf_counter(), 0.0) * usable)

    def _stint_seconds(self) -> float:
        # Short enough that work in flight, which pacing counts as not yet done, is a small part of the limit.
        return min(STINT_SECONDS, (self._time_limit or float("inf")) / 50)

    def _count_failure(self, entry: Active, slot: Slot | None, failure: Failure) -> None:
        if not failure.counts:
            return
        entry.failures[slot] += 1
        team = entry.team
        what = f"{team.setup.instance}, run {team.runs[slot[0] if slot else 0].number}, epoch {team.epoch}"
        if entry.failures[slot] >= TRIES:
            raise SolveError(f"{what} failed {TRIES} times: {failure.cause}")
        log.warning(f"Repeating {what}: {failure.cause}")
