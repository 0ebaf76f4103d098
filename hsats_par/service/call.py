"""One request in a worker, and what the doors have in common."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from hsats_par.model.errors import SolveError
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem
from hsats_par.parallel.workers import compile_here
from hsats_par.search.epoch_data import kernels_of
from hsats_par.search.parameters import DEFAULT_ALGORITHM
from hsats_par.service.answers import ROUTING, RefusalError
from hsats_par.service.limits import LONGEST_SEARCH_SECONDS, default_seconds
from hsats_par.service.settings import Work
from hsats_par.solver.search import Search
from hsats_par.solver.solver import Solver

Content = dict[str, Any]
SHORT_SECONDS = 1.0
REPORT_SECONDS, REPORTS_SHARE = 0.2, 0.1  # the least time between two, and the most of the search's time


@dataclass
class Call:
    body: bytes
    solver: Solver
    work: Work
    report: Callable[[Content, list[float]], None] = lambda content, rank: None
    rank: list[float] | None = None  # of the plan that the search ended with
    started: float = field(default_factory=time.perf_counter)
    _search: Search | None = None
    _cancelled: bool = False

    @property
    def roads(self) -> dict[str, Any]:
        """Arguments of `ReadOptions`."""
        return {"roads": self.work.roads, "profile": self.work.profile, "traffic": self.work.traffic}

    def cancel(self) -> None:
        self._cancelled = True
        if self._search:
            self._search.stop_soon()

    def search(
        self,
        problem: Problem,
        time_limit: float | None,
        shown: Callable[[Plan], Content] | None = None,
        **arguments: Any,
    ) -> Plan:
        """A time limit includes the reading, as VROOM's does. With `shown`, better plans are reported as they come."""
        if time_limit:
            time_limit = max(time_limit - (time.perf_counter() - self.started), time_limit / 4)
        elif not arguments.get("iterations"):
            seconds = default_seconds(len(problem.jobs))
            # A short search counts processor time, since a busy moment could take all that the clock gives it.
            if seconds < SHORT_SECONDS and not self.work.address:
                arguments["seconds"] = seconds
            else:
                time_limit = seconds
        if not self.work.address:  # or compiling would use up the time, and leave a poor plan
            compile_here(sorted(kernels_of(DEFAULT_ALGORITHM, problem)))
        self._search = search = self.solver.start(problem, time_limit=time_limit, **arguments)
        try:
            self._watch(search, shown)
        finally:
            search.stop_soon()
        self.rank = list((plan := search.wait()).rank)
        return plan

    def _watch(self, search: Search, shown: Callable[[Plan], Content] | None) -> None:
        pause, reported, deadline = REPORT_SECONDS, None, time.perf_counter() + LONGEST_SEARCH_SECONDS
        while not self._cancelled and time.perf_counter() < deadline:
            with suppress(TimeoutError):
                search.wait(pause)
                return
            began = time.perf_counter()
            if shown and (best := search.best) and best.rank != reported:
                self.report(shown(best), list(reported := best.rank))
            pause = max(REPORT_SECONDS, (time.perf_counter() - began) / REPORTS_SHARE)


@contextmanager
def on_the_roads() -> Iterator[None]:
    """Outside the search, only the roads can fail on good input."""
    try:
        yield
    except SolveError as error:
        raise RefusalError(500, str(error), ROUTING) from None


def refuse_more(what: str, count: int, limit: int) -> None:
    if count > limit:
        raise RefusalError(413, f"{what}: {count:,} are more than the limit of {limit:,}")
