"""Listens, and ends cleanly."""

import asyncio
import logging
import os
import signal
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import uvicorn
from uvicorn.protocols.http.h11_impl import H11Protocol

from hsats_par.model.errors import InputError
from hsats_par.service.app import app_of
from hsats_par.service.guard import guarded
from hsats_par.service.limits import HEAD_SECONDS
from hsats_par.service.settings import Access, Work
from hsats_par.service.supervisor import Supervisor

log = logging.getLogger(__name__)

# After a signal: until searches are told to answer with what they have, and until the workers are ended.
FINISH_SECONDS, LAST_SECONDS = 3.0, 6.0


def serve(access: Access, work: Work) -> None:
    """Until SIGTERM, or Ctrl-C, which it raises again once all is closed."""
    supervisor = Supervisor(work)
    with _listener(access) as listener:
        host, port = listener.getsockname()[:2]
        server = _Server(supervisor, access)
        with server.own_signals():
            log.info(f"Listening on http://{f'[{host}]' if ':' in host else host}:{port}")
            asyncio.run(server.run_with_workers(listener))
    if server.was_interrupted:
        raise KeyboardInterrupt


def _listener(access: Access) -> socket.socket:
    host = "127.0.0.1" if access.host.lower() == "localhost" else access.host
    try:
        listener = socket.create_server(
            (host, access.port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "there is no such host"
        raise InputError(f"cannot listen on --host {access.host} --port {access.port}: {cause}") from None
    # Or an answer's body would wait 40 ms for the client to acknowledge its head.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


class _Impatient(H11Protocol):
    """Uvicorn would wait for ever for a request's head, or for the rest of a body that has been refused."""

    _patience: asyncio.TimerHandle

    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        self._patience = self.loop.call_later(HEAD_SECONDS, self._close_if_idle)

    def on_response_complete(self) -> None:
        self._patience.cancel()
        self._patience = self.loop.call_later(HEAD_SECONDS, self._close_if_idle)
        super().on_response_complete()

    def connection_lost(self, exc: Exception | None) -> None:
        self._patience.cancel()
        super().connection_lost(exc)

    def _close_if_idle(self) -> None:
        if self.cycle is None or self.cycle.response_complete:
            self.transport.close()


class _Server(uvicorn.Server):
    def __init__(self, supervisor: Supervisor, access: Access) -> None:
        config = uvicorn.Config(
            guarded(app_of(supervisor), access),
            http=_Impatient,
            ws="none",
            lifespan="off",
            log_level="error",
            access_log=False,
            server_header=False,
            proxy_headers=False,
            timeout_graceful_shutdown=int(LAST_SECONDS) + 1,
        )
        super().__init__(config)
        self._supervisor, self.was_interrupted = supervisor, False

    @contextmanager
    def own_signals(self) -> Iterator[None]:
        """Uvicorn passes a signal on to these handlers, and the default ones would leave the workers behind."""

        def stop(number: int, _: object) -> None:
            self.should_exit, self.was_interrupted = True, number == signal.SIGINT

        before = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
        try:
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)

    async def run_with_workers(self, listener: socket.socket) -> None:
        self._working = asyncio.create_task(self._supervisor.run())
        self._working.add_done_callback(self._stop)
        try:
            await self.serve([listener])
        finally:
            self._working.cancel()
            with suppress(asyncio.CancelledError):
                await self._working

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        loop = asyncio.get_running_loop()
        loop.call_later(FINISH_SECONDS, self._supervisor.wind_up)
        loop.call_later(LAST_SECONDS, self._working.cancel)
        await super().shutdown(sockets)

    def _stop(self, _: object) -> None:
        self._supervisor.wind_up()
        self.should_exit = True
