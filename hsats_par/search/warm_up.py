"""Compiles an algorithm's kernels, or loads them from the cache: once per machine, however many ask."""

from contextlib import nullcontext
from pathlib import Path

from hsats_par.locks import Lock
from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType
from hsats_par.search.cache import cache_folder
from hsats_par.search.epoch import priced, run_epoch
from hsats_par.search.epoch_data import Epoch, Kernels, Quota
from hsats_par.search.network import build_network
from hsats_par.search.pacing import Pacer
from hsats_par.search.parameters import LocalSearch, parameters_of
from hsats_par.search.problem_arrays import encode


def is_compiled(kernels: Kernels) -> bool:
    return _stamp(kernels).exists()


def warm_up(kernels: Kernels) -> None:
    algorithm, with_rules = kernels
    staff = StaffType("anyone", max_jobs=2 if with_rules else None)
    problem = Problem((Job("a", (0, 1)), Job("b", (1, 0))), (staff,), depot=(0, 0))
    arrays, parameters = encode(problem, build_network(problem)), parameters_of(algorithm, {})
    # Numba's cache has no lock of its own. Whoever comes second waits here, and then loads.
    with nullcontext() if is_compiled(kernels) else Lock(cache_folder() / "lock"):
        state, _ = run_epoch(arrays, parameters, Epoch(None, 0, 0), Pacer(Quota(1, 0, 0, 1), float))
        priced(arrays, state.best)
        _stamp(kernels).touch()
    if parameters.recombination_period:
        import hsats_par.search.plus.recombine  # noqa: F401  (so that no run's seconds pay for importing HiGHS)


def _stamp(kernels: Kernels) -> Path:
    algorithm, with_rules = kernels
    family = "hsats" if isinstance(parameters_of(algorithm, {}), LocalSearch) else algorithm
    return cache_folder() / f"{family}{'-rules' * with_rules}.compiled"
