"""A budget in CPU time, as hsats-par has, so that a busy machine does not count against a peer."""

import time
from collections.abc import Callable


def cpu_budget(seconds: float) -> Callable[[], bool]:
    """Starts the clock, and returns the test of whether the budget is spent."""
    end = time.process_time() + seconds
    return lambda: time.process_time() >= end
