"""Joining a Ray cluster, with a clear message for each way that can fail."""

import logging
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager

from hsats_par.model.errors import SolveError
from hsats_par.parallel.address import host_and_port
from hsats_par.parallel.embedded import import_ray_quietly

CONNECT_SECONDS = 4
SILENT_HEAD_SECONDS = 30
# Ray's head speaks gRPC, whose servers answer this with a frame of their own settings.
HTTP2_SETTINGS = b"\x04"
HTTP2_GREETING = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + bytes(3) + HTTP2_SETTINGS + bytes(5)


@contextmanager
def joined_ray(address: str) -> Iterator[None]:
    if address != "auto":
        _knock(address)
    import_ray_quietly()
    import ray
    from ray.exceptions import AuthenticationError

    try:
        try:
            ray.init(address=address, logging_level=logging.ERROR, log_to_driver=False)
        except AuthenticationError:  # a kind of ConnectionError, so it comes first
            given = any(os.environ.get(name) for name in ("RAY_AUTH_TOKEN", "RAY_AUTH_TOKEN_PATH"))
            raise SolveError(
                f"The cluster at {address} {'refused the token' if given else 'needs its token'}. "
                "Set RAY_AUTH_TOKEN, or RAY_AUTH_TOKEN_PATH, to the one that the head was started with."
            ) from None
        except (ConnectionError, RuntimeError, ValueError, ImportError, AssertionError) as error:
            raise SolveError(
                f"Cannot join the cluster at {address}: {' '.join(str(error).split())[:400]} "
                "Run this command on one of the cluster's nodes, with the same versions of Ray and Python."
            ) from None
        yield
    finally:
        ray.shutdown()


def cluster_cpus() -> int:
    import ray

    return int(ray.cluster_resources().get("CPU", 0))


class Head:
    """Watches the cluster's head. Once that is gone, a call to Ray hangs for a minute and then ends the process."""

    def __init__(self) -> None:
        import ray

        self._address = ray.get_runtime_context().gcs_address
        self.lost = False
        self._watched = self._answers(CONNECT_SECONDS)  # a Ray client has no way to it

    def require(self) -> None:
        if self._watched and not self._answers(SILENT_HEAD_SECONDS):
            self.lost = True
            raise SolveError(
                f"The cluster's head at {self._address} is gone; start it again, or use another."
            )

    def _answers(self, seconds: float) -> bool:
        try:
            socket.create_connection(host_and_port(self._address), timeout=seconds).close()
        except OSError:
            return False
        return True


def _knock(address: str) -> None:
    """Ray would retry for many minutes if nothing listens there, or something else than Ray."""
    try:
        with socket.create_connection(host_and_port(address), timeout=CONNECT_SECONDS) as connection:
            if os.environ.get("RAY_USE_TLS", "0").lower() in ("0", "false"):
                connection.sendall(HTTP2_GREETING)
                if connection.recv(4, socket.MSG_WAITALL)[3:] != HTTP2_SETTINGS:
                    raise OSError("what listens there is not Ray's head; its port is usually 6379")
    except OSError as error:
        raise SolveError(
            f"Cannot reach the Ray cluster at {address} ({error.strerror or error}). Check the address and that the "
            "head is up; or, to use this machine alone, drop --address and unset RAY_ADDRESS."
        ) from None
