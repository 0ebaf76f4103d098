"""Compiles kernels, or loads them from the cache: once per machine, however many ask."""

from contextlib import nullcontext
from functools import cache
from pathlib import Path

from hsats_par.bounds.proof import prove
from hsats_par.locks import Lock
from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType
from hsats_par.search.cache import cache_folder
from hsats_par.search.epoch import priced, run_epoch
from hsats_par.search.epoch_data import (
    BOUND_KERNELS,
    PLAIN,
    SAVINGS,
    WITH_LINKS,
    WITH_STEPS,
    Epoch,
    Kernels,
    Quota,
)
from hsats_par.search.network import build_network
from hsats_par.search.pacing import Pacer
from hsats_par.search.parameters import ALGORITHMS, LocalSearch, parameters_of
from hsats_par.search.problem_arrays import encode


def is_compiled(kernels: Kernels) -> bool:
    return _stamp(kernels).exists()


@cache
def warm_up(kernels: Kernels) -> None:
    algorithm, kind = kernels
    staff = StaffType("anyone", max_jobs=None if kind == PLAIN else 2)
    jobs = Job("a", (0, 1)), Job("b", (1, 0), after=("a",) * bool(kind & WITH_LINKS))
    problem = Problem(jobs, (staff,), depot=(0, 0), buffer=float(bool(kind & WITH_STEPS)))
    # Numba's cache has no lock of its own. Whoever comes second waits here, and then loads.
    with nullcontext() if is_compiled(kernels) else Lock(cache_folder() / "lock"):
        if kernels == BOUND_KERNELS:
            prove(problem, [[("anyone", ["a", "b"])]], seconds=600)
        elif algorithm == SAVINGS:
            from hsats_par.search.plus.savings import by_savings

            by_savings(encode(problem, build_network(problem)))
        else:
            _search(problem, algorithm)
        _stamp(kernels).touch()


def _search(problem: Problem, algorithm: str) -> None:
    arrays, parameters = encode(problem, build_network(problem)), parameters_of(algorithm, {})
    state, _ = run_epoch(arrays, parameters, Epoch(None, 0, 0), Pacer(Quota(1, 0, 0, 1), float))
    priced(arrays, state.best)
    if parameters.recombination_period:
        import hsats_par.search.plus.recombine  # noqa: F401  (so that no run's seconds pay for importing HiGHS)


def _stamp(kernels: Kernels) -> Path:
    name, kind = kernels
    is_the_papers = name in ALGORITHMS and isinstance(parameters_of(name, {}), LocalSearch)
    return cache_folder() / f"{'hsats' if is_the_papers else name}-{kind}.compiled"
