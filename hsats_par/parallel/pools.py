"""Workers that stay up, and that several searches share."""

import signal
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import Protocol

from hsats_par.parallel.placement import Placement, cluster_session
from hsats_par.parallel.threads import ThreadPool
from hsats_par.parallel.workers import Interruptible
from hsats_par.search.epoch_data import Kernels


class Pool(Protocol):
    failure: Exception | None

    @property
    def size(self) -> int: ...

    def share(self, kernels: list[Kernels]) -> AbstractContextManager[Interruptible]:
        """The workers as one search sees them."""


@contextmanager
def open_pool(placement: Placement, kernels: list[Kernels]) -> Iterator[Pool]:
    """On this machine, threads: kernels hold no lock, and unlike Ray, threads need no files and no time to start."""
    if not placement.on_cluster:
        yield ThreadPool(placement.expected_workers, kernels)
        return
    with ExitStack() as stack:
        with _own_signal_handler():
            stack.enter_context(cluster_session(placement))
        from hsats_par.parallel.ray_pool import RayPool
        from hsats_par.parallel.ray_workers import RayWorkers

        yield stack.enter_context(RayPool(stack.enter_context(RayWorkers(kernels, placement.workers))))


@contextmanager
def _own_signal_handler() -> Iterator[None]:
    """Ray replaces the caller's handler of SIGTERM, if it starts on the main thread."""
    handler = signal.getsignal(signal.SIGTERM)
    try:
        yield
    finally:
        if handler is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, handler)
