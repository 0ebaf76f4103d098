"""Ctrl-C and SIGTERM: they stop the search at once, but wait for a save to finish."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

STOPPING = (signal.SIGINT, signal.SIGTERM)


class Interrupted(KeyboardInterrupt):
    """The study was stopped, and what it had done is saved."""

    def __init__(self, signal_number: int, message: str = "") -> None:
        super().__init__(message)
        self.signal_number = signal_number


class StopSignals:
    def __init__(self) -> None:
        self.received: int | None = None
        self._raised = self._deferring = False
        self._active = threading.current_thread() is threading.main_thread()
        self._previous = {number: signal.getsignal(number) for number in STOPPING}
        self._previous_hook = sys.unraisablehook

    def __enter__(self) -> "StopSignals":
        self.listen()
        if self._active:
            sys.unraisablehook = self._report_swallowed
        return self

    def __exit__(self, *_: object) -> None:
        if self._active:
            sys.unraisablehook = self._previous_hook
            for number, handler in self._previous.items():
                if handler is not None:
                    signal.signal(number, handler)

    def listen(self) -> None:
        """To be called again after `ray.init`, which installs a SIGTERM handler of its own."""
        for number in STOPPING if self._active else ():
            signal.signal(number, self._handle)

    def poll(self) -> None:
        """Raises once more, in case the first was swallowed: compiled code and destructors can do that."""
        if self.received:
            self._raised = True
            raise Interrupted(self.received)

    @contextmanager
    def deferred(self) -> Iterator[None]:
        self._deferring = True
        try:
            yield
        finally:
            self._deferring = False

    def _report_swallowed(self, swallowed: Any) -> None:
        """Ours needs no traceback: `poll` raises it again."""
        if not isinstance(swallowed.exc_value, Interrupted):
            self._previous_hook(swallowed)

    def _handle(self, number: int, _: FrameType | None) -> None:
        self.received = self.received or number
        # A second signal must not cut short the saving and tidying up that the first began.
        if not self._deferring and not self._raised:
            self.poll()
