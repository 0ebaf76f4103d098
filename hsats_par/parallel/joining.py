"""Joining a Ray cluster, with a clear message for each way that can fail."""

import logging
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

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
    if address == "auto":
        address = _find_cluster()
    _knock(address)
    import_ray_quietly()
    import ray
    from ray.exceptions import AuthenticationError

    try:
        try:
            ray.init(address=address, logging_level=logging.ERROR, log_to_driver=False)
        except AuthenticationError as error:  # a kind of ConnectionError, so it comes first
            raise SolveError(_token_advice(address, str(error))) from None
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


def _find_cluster() -> str:
    """What Ray takes `auto` to mean. That may be the address that a dead cluster left behind."""
    import_ray_quietly()
    from ray._private.services import get_ray_address_from_environment

    # Ray lets RAY_ADDRESS overrule `auto`, and for `local` it would start a head with its own defaults.
    ignored = {"RAY_ADDRESS": ""} if os.environ.get("RAY_ADDRESS") == "local" else {}
    try:
        with patch.dict(os.environ, ignored):
            return get_ray_address_from_environment("auto", None)
    except ConnectionError:
        raise SolveError(
            "Found no Ray cluster on this machine for the address auto. Run this command on one of the "
            "cluster's nodes; or, to use this machine alone, drop --address and unset RAY_ADDRESS."
        ) from None


def _token_advice(address: str, refusal: str) -> str:
    token = "Set RAY_AUTH_TOKEN, or RAY_AUTH_TOKEN_PATH, to the one that the head was started with"
    if os.environ.get("RAY_AUTH_MODE", "").lower() == "disabled":
        return f"The cluster at {address} needs its token. {token}, and unset RAY_AUTH_MODE."
    given = any(os.environ.get(name) for name in ("RAY_AUTH_TOKEN", "RAY_AUTH_TOKEN_PATH"))
    if not given and not Path("~/.ray/auth_token").expanduser().exists():
        # Ray stops before it asks the cluster, so either may be the case.
        return (
            f"There is no token for the cluster at {address}. {token}; "
            "or, if the cluster has authentication off, set RAY_AUTH_MODE=disabled."
        )
    if "has token authentication disabled" in refusal:
        return f"The cluster at {address} has authentication off. To join it, set RAY_AUTH_MODE=disabled."
    return f"The cluster at {address} refused the token. {token}."


def _knock(address: str) -> None:
    """Ray would retry for many minutes if nothing listens there, or something else than Ray."""
    try:
        with socket.create_connection(host_and_port(address), timeout=CONNECT_SECONDS) as connection:
            if os.environ.get("RAY_USE_TLS", "0").lower() in ("0", "false"):
                connection.sendall(HTTP2_GREETING)
                with connection.makefile("rb") as reply:  # Windows has no MSG_WAITALL under a timeout
                    kind = reply.read(4)[3:]
                if kind != HTTP2_SETTINGS:
                    raise OSError("what listens there is not Ray's head; its port is usually 6379")
    except OSError as error:
        raise SolveError(
            f"Cannot reach the Ray cluster at {address} ({error.strerror or error}). Check the address and that the "
            "head is up; or, to use this machine alone, drop --address and unset RAY_ADDRESS."
        ) from None
