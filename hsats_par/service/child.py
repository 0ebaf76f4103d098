"""A worker process, as the service sees it."""

import asyncio
import os
import signal
import socket
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import asdict

from hsats_par.service.answers import encoded
from hsats_par.service.messages import SIZES, Head, Kind, head_of, packed
from hsats_par.service.settings import TOKEN_VARIABLE, Work


class Child:
    def __init__(self, pid: int, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self.pid, self._reader, self._writer = pid, reader, writer
        self.places, self.warm = 0, False

    def send(self, head: Head, body: bytes = b"") -> None:
        if not self._writer.is_closing():
            self._writer.writelines(packed(head, body))

    async def messages(self) -> AsyncIterator[tuple[Head, bytes]]:
        """Until the process is gone."""
        with suppress(asyncio.IncompleteReadError, ConnectionError):
            while True:
                head, body = SIZES.unpack(await self._reader.readexactly(SIZES.size))
                yield head_of(await self._reader.readexactly(head)), await self._reader.readexactly(body)

    def kill(self) -> None:
        """With what it has started, such as the tools that prepare a map."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)


@asynccontextmanager
async def child_process(role: str, work: Work) -> AsyncIterator[Child]:
    """It has a session of its own, so that Ctrl-C reaches only the service, which first finishes its requests."""
    ours, theirs = socket.socketpair()
    with theirs:
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "hsats_par.service.worker", role, str(theirs.fileno())),
            stdin=asyncio.subprocess.DEVNULL,
            pass_fds=[theirs.fileno()],
            env={name: value for name, value in os.environ.items() if name != TOKEN_VARIABLE},
            start_new_session=True,
        )
    reader, writer = await asyncio.open_connection(sock=ours, limit=2**20)
    child = Child(process.pid, reader, writer)
    try:
        # Not as an argument, which every user of the machine can read: the URL of the roads may hold a key.
        child.send(Head(Kind.ORDER), encoded(asdict(work)))
        yield child
    finally:
        child.kill()
        writer.transport.abort()
        await process.wait()
