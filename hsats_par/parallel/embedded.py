"""A Ray of our own that listens on loopback only and contacts nothing outside."""

import logging
import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

import psutil

from hsats_par.parallel.watchdog import kill, session_processes, watched

# Ray's socket paths add about 68 bytes to its temporary folder's, and may have 107 in all.
LONGEST_TEMP_PARENT = 22


def import_ray_quietly() -> None:
    """Imports Ray. Under `uv run` it would otherwise upload the current folder and rebuild the environment."""
    with patch.dict(os.environ, RAY_ENABLE_UV_RUN_RUNTIME_ENV="0"):
        import ray  # noqa: F401


@contextmanager
def embedded_ray(cpus: int, store_bytes: int) -> Iterator[None]:
    """Starts Ray, and afterwards leaves no process, no file and no changed setting behind.

    Everything private to Ray that starting it touches is in this function.
    """
    import_ray_quietly()
    import ray
    from ray._private import node, ray_constants
    from ray._raylet import AuthenticationTokenLoader

    switches = {
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # despite its name: listen on loopback only
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
        "RAY_ENABLE_AUTO_CONNECT": "0",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        "RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO": "0",
        "no_grpc_proxy": "127.0.0.1,localhost",
    }
    with ExitStack() as stack:
        folder = tempfile.mkdtemp(prefix="hsats", dir=_short_temp_parent())
        stack.callback(shutil.rmtree, folder, ignore_errors=True)
        started = stack.enter_context(watched(folder))
        # Ray remembers the first token that it reads, and the caller may join a cluster before or after.
        forget_token = AuthenticationTokenLoader.instance().reset_cache
        stack.callback(forget_token)
        stack.enter_context(patch.dict(os.environ, switches))
        forget_token()
        # Ray read these two from the environment when it was imported.
        stack.enter_context(patch.object(ray_constants, "ENABLE_RAY_CLUSTER", False))
        stack.enter_context(patch.object(ray_constants, "RAY_ENABLE_UV_RUN_RUNTIME_ENV", False))
        stack.callback(_shut_down, folder)
        # The API server asks the cloud metadata addresses where it runs, and no setting stops that. The
        # autoscaler's monitor has nothing to do here, and prints a traceback when it is stopped.
        with patch.multiple(node.Node, start_api_server=_nothing, start_monitor=_nothing):
            ray.init(
                address="local",
                num_cpus=cpus,
                num_gpus=0,
                resources={"TPU": 0},  # or Ray would ask a metadata address about these, too
                include_dashboard=False,
                object_store_memory=store_bytes,
                logging_level=logging.ERROR,
                log_to_driver=False,
                _temp_dir=folder,
            )
        started()
        yield


def _nothing(*_: object, **__: object) -> None:
    pass


def _shut_down(folder: str) -> None:
    """Ray's own shutdown misses what an interrupted start has begun, and its agents then linger for a minute."""
    import ray

    ours = session_processes(folder, psutil.Process().children())
    try:
        ray.shutdown()
    finally:
        kill(ours)


def _short_temp_parent() -> str:
    usual = tempfile.gettempdir()
    return usual if len(os.fsencode(usual)) <= LONGEST_TEMP_PARENT or sys.platform == "win32" else "/tmp"
