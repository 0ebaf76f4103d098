"""A small process that tidies up after an embedded Ray whose driver was killed outright.

It runs as a script, and imports nothing of this package, so that it is up long before Ray is.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

import psutil

LOOK_SECONDS = 0.2
EXIT_SECONDS = 2


@contextmanager
def watched(folder: str) -> Iterator[Callable[[], None]]:
    """Guards the Ray session in `folder`. Yields a function to call once Ray has started."""
    with subprocess.Popen(
        [sys.executable, "-P", __file__, folder, str(os.getpid())],
        stdin=subprocess.PIPE,  # closed by the operating system, however the driver ends
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        bufsize=0,
        start_new_session=True,  # so that a kill of the driver's whole group spares it
    ) as watchdog:

        def started() -> None:
            assert watchdog.stdin
            with suppress(OSError):  # the study does not need its watchdog
                watchdog.stdin.write(b".")

        try:
            yield started
        finally:
            watchdog.kill()


def session_processes(folder: str, among: Iterable[psutil.Process]) -> set[psutil.Process]:
    """Those that Ray started to work in `folder`, and all beneath them; not someone's `tail` of a log there."""
    flag = re.compile(rf"--(temp|logs?)[-_]dir={re.escape(folder)}($|[/\\])")
    found = set()
    for process in among:
        with suppress(psutil.Error):
            if any(map(flag.match, process.cmdline())):
                found |= {process, *process.children(recursive=True)}
    return found


def kill(processes: Iterable[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()  # psutil checks that the id has not gone to another process since


def _watch(folder: str, driver: int) -> None:
    # A batch system signals every process of a job, and may kill the driver next.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    # Ray's agents soon rename themselves, and lose their parent with the driver: note them while they have one.
    known: set[psutil.Process] = set()
    start = threading.Thread(target=sys.stdin.buffer.read, args=(1,))
    start.start()
    starting = True
    while starting:
        start.join(LOOK_SECONDS)
        starting = start.is_alive()
        with suppress(psutil.Error):
            known |= session_processes(folder, psutil.Process(driver).children())
    sys.stdin.buffer.read()
    known |= session_processes(folder, psutil.process_iter())
    kill(known)
    psutil.wait_procs(known, EXIT_SECONDS)  # or a last line of a log could bring the folder back
    shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    _watch(sys.argv[1], int(sys.argv[2]))
