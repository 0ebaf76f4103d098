"""`Solver`: workers that stay up, and solve problems in memory."""

import threading
import time
from contextlib import ExitStack
from functools import partial
from typing import Self

from hsats_par.model.errors import SolveError
from hsats_par.option_groups import with_option_groups
from hsats_par.parallel.placement import Placement
from hsats_par.parallel.pools import open_pool
from hsats_par.readers.inputs import read_input
from hsats_par.readers.locating import Source
from hsats_par.readers.options import ReadOptions
from hsats_par.search.epoch_data import (
    PLAIN,
    SAVINGS,
    WITH_LINKS,
    WITH_RULES,
    WITH_STEPS,
    Kernels,
    kernels_of,
)
from hsats_par.search.parameters import DEFAULT_ALGORITHM
from hsats_par.solver.replanning import Replanning
from hsats_par.solver.request import Request
from hsats_par.solver.search import Search

DEFAULT_KERNELS: list[Kernels] = [(DEFAULT_ALGORITHM, PLAIN), (DEFAULT_ALGORITHM, WITH_RULES)]
ALL_KERNELS: list[Kernels] = [  # of the default algorithm, the commonest first
    *DEFAULT_KERNELS,
    *((DEFAULT_ALGORITHM, WITH_RULES + more) for more in (WITH_LINKS, WITH_STEPS, WITH_LINKS + WITH_STEPS)),
    *((SAVINGS, kind) for kind in (PLAIN, WITH_RULES, WITH_RULES + WITH_STEPS)),
]


class Solver:
    """Runs any number of searches, from any thread. It writes no file but the compile cache.

    Its workers are threads of this process, or with `address` the actors of a Ray cluster. They compile
    the rarer rules when a problem first has them, or with `compile_all` before the `Solver` is ready.
    """

    def __init__(
        self, workers: int | None = None, *, address: str | None = None, compile_all: bool = False
    ) -> None:
        self._session, self._lock = ExitStack(), threading.Lock()
        kernels = ALL_KERNELS if compile_all else DEFAULT_KERNELS
        self._pool = self._session.enter_context(open_pool(Placement(workers, address), kernels))
        self._searches: list[Search] = []
        self._closed = False

    @property
    def workers(self) -> int:
        return self._pool.size

    @property
    def has_failed(self) -> bool:
        """Whether its cluster is lost, so that no search can succeed any more."""
        return self._pool.failure is not None

    @with_option_groups
    def start(
        self, problem: Source, *, request: Request, replanning: Replanning, reading: ReadOptions
    ) -> Search:
        """Begins a search, and returns at once. The arguments are those of `solve`; `from_plan` takes a `Plan`.

        A time limit counts from this call. Raises `InputError` for bad input; `Search.wait` raises all else.
        """
        called = time.perf_counter()
        inputs = [read_input(problem, replanning.reading(reading))]
        (source,) = inputs = replanning.applied_to(inputs, request, reading)
        request = request.for_inputs(inputs)
        setups = request.setups(inputs, self._pool.size, watched=True)
        kernels = sorted({each for setup in setups for each in kernels_of(setup.algorithm, source.problem)})
        deadline = request.time_limit and called + request.time_limit
        with self._lock:
            if self._closed:
                raise SolveError("This Solver is closed")
            search = Search(source.problem, setups, deadline, partial(self._pool.share, kernels))
            self._searches = [*(each for each in self._searches if not each.done), search]
        return search

    def close(self) -> None:
        """Cancels the searches that are still going on, and lets the workers go."""
        with self._lock:
            self._closed = True
            for search in self._searches:
                search.stop_soon()
            for search in self._searches:
                search.join()
            self._session.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
