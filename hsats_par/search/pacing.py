"""Spends an epoch's quota in short calls, between which Python can see the clock and Ctrl-C."""

from collections.abc import Callable, Iterator

from hsats_par.search.epoch_data import Quota

FIRST_SLICE, SHARE_A_SLICE = 50, 0.12  # under a time budget: iterations, and the most of an epoch


class Pacer:
    def __init__(
        self, quota: Quota, elapsed: Callable[[], float], go_on: Callable[[], bool] = lambda: True
    ) -> None:
        self._quota, self._elapsed, self._go_on = quota, elapsed, go_on
        self.iterations = 0

    @property
    def progress(self) -> float:
        """The run's progress when this epoch ends; 0 for the first epoch."""
        return self._quota.progress_to if self._quota.progress_from else 0.0

    def slices(self, longest: int) -> Iterator[tuple[int, float]]:
        """Iterations to make, and the run's progress from 0 to 1, until the quota is spent."""
        quota, first = self._quota, self._share()
        while self._go_on() and (share := self._share()) < 1:
            # At least a few slices, so that even a tiny budget cools down, and is not overrun.
            if quota.iterations is not None:
                count = min(longest, -(-quota.iterations // 4), quota.iterations - self.iterations)
            else:
                in_a_slice = self.iterations * SHARE_A_SLICE / max(share - first, 1e-9)
                count = min(longest, max(int(in_a_slice), FIRST_SLICE))
            self.iterations += count
            yield count, quota.progress_from + share * (quota.progress_to - quota.progress_from)

    def _share(self) -> float:
        quota = self._quota
        spent, total = (
            (self._elapsed(), quota.seconds)
            if quota.iterations is None
            else (self.iterations, quota.iterations)
        )
        return spent / total if total > 0 else 1.0
