"""A worker process: `python -m hsats_par.service.worker work|compile SOCKET`."""

import json
import os
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from queue import SimpleQueue
from typing import NoReturn

from hsats_par.model.errors import InputError, SolveError
from hsats_par.service.messages import SIZES, Head, Kind, head_of, packed
from hsats_par.service.settings import Work


class Line:
    """To the service. When that is gone, however it ended, this process ends too."""

    def __init__(self, descriptor: int) -> None:
        self._socket, self._sending = socket.socket(fileno=descriptor), threading.Lock()
        self._socket.set_inheritable(False)
        self._received = SimpleQueue[tuple[Head, bytes]]()
        threading.Thread(target=self._listen, daemon=True).start()

    def __iter__(self) -> Iterator[tuple[Head, bytes]]:
        while True:
            yield self._received.get()

    def send(self, head: Head, body: bytes = b"") -> None:
        with self._sending, suppress(OSError):
            for part in packed(head, body):
                self._socket.sendall(part)

    def _listen(self) -> None:
        try:
            stream = self._socket.makefile("rb")
            while sizes := stream.read(SIZES.size):
                head, body = SIZES.unpack(sizes)
                self._received.put((head_of(stream.read(head)), stream.read(body)))
        finally:
            _end()


def _end() -> NoReturn:
    if os.getpgrp() == os.getpid():
        os.killpg(os.getpid(), signal.SIGKILL)  # with what it has started
    os._exit(1)


def _work(line: Line, work: Work) -> None:
    from hsats_par.service.desk import Desk

    try:
        desk = Desk(work, line.send, _end)
    except (InputError, SolveError, OSError) as error:
        status = 400 if isinstance(error, InputError) else 500
        line.send(Head(Kind.UNFIT, status=status), str(error).encode(errors="backslashreplace"))
        _end()
    line.send(Head(Kind.READY, places=desk.places))
    for head, body in line:
        desk.take(head, body)


def _compile() -> None:
    from hsats_par.parallel.warm_up import is_compiled, warm_up
    from hsats_par.solver.solver import ALL_KERNELS

    for kernels in ALL_KERNELS:
        if not is_compiled(kernels):
            warm_up(kernels)


if __name__ == "__main__":
    line = Line(int(sys.argv[2]))
    work = Work(**json.loads(next(iter(line))[1]))
    if sys.argv[1] == "work":
        _work(line, work)
    else:
        _compile()
    _end()
