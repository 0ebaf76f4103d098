"""Real Ray clusters that reach nothing but this machine."""

import os
import secrets
import shutil
import socket
import tempfile
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import psutil

from hsats_par.search.cache import cache_folder
from support.commands import alive

QUICK_TO_NOTICE_A_LOSS = {
    "health_check_initial_delay_ms": 0,
    "health_check_period_ms": 500,
    "health_check_failure_threshold": 4,
}


@contextmanager
def loopback_only():
    """Sets the environment for any head that is started by hand; yields a short scratch folder."""
    home = Path(tempfile.mkdtemp(prefix="ray", dir="/tmp"))
    # With this file in its home, the head does not ask the cloud metadata addresses where it runs.
    (home / "ray_bootstrap_config.yaml").write_text("{}")
    settings = {
        "HSATS_PAR_CACHE": str(cache_folder().parent),
        "HOME": str(home),
        "RAY_TMPDIR": str(home),
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9/",
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        "no_proxy": "*",
        "NO_PROXY": "*",
    }
    try:
        with patch.dict(os.environ, settings):
            yield home
    finally:
        shutil.rmtree(home, ignore_errors=True)


class LoopbackCluster:
    """A head with no CPUs, to which nodes are added."""

    NODE = {"object_store_memory": 100_000_000, "num_gpus": 0, "resources": {"TPU": 0}}  # noqa: RUF012

    def __init__(self):
        from ray._private import ray_constants
        from ray._raylet import AuthenticationTokenLoader
        from ray.cluster_utils import Cluster

        ray_constants.ENABLE_RAY_CLUSTER = False  # in case Ray was imported before the environment was set
        AuthenticationTokenLoader.instance().reset_cache()
        self._cluster = Cluster()
        self._cluster.add_node(
            num_cpus=0, include_dashboard=False, _system_config=QUICK_TO_NOTICE_A_LOSS, **self.NODE
        )
        self.address = self._cluster.address

    def add(self, **environment):
        with patch.dict(os.environ, environment):
            return self._cluster.add_node(num_cpus=1, **self.NODE)

    def remove(self, node):
        self._cluster.remove_node(node, allow_graceful=False)

    def remove_all_but_the_head(self):
        for node in list(self._cluster.worker_nodes):
            self.remove(node)

    def shut_down(self):
        self._cluster.shutdown()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def descendants(process):
    return psutil.Process(process.pid).children(recursive=True)


def actors_under(process):
    return [child for child in alive(descendants(process)) if "ray::Worker" in " ".join(child.cmdline())]


def end(process):
    """A process that the test started, and everything beneath it."""
    family = descendants(process) if process.poll() is None else []
    process.terminate()
    process.wait(60)
    for member in alive(family):
        member.kill()
