"""A cluster whose nodes share nothing but the installed package and a network."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hsats_par
from support.clusters import QUICK_TO_NOTICE_A_LOSS, loopback_only
from support.commands import ROOT, assert_same_study, finish, table, wait_until
from support.hosts import network, why_no_hosts

pytestmark = pytest.mark.slow
ADDRESSES = {"head": "192.0.2.1", "kept": "192.0.2.2", "cut": "192.0.2.3"}
INPUT = ROOT / "instances/solomon/R101.txt"
OPTIONS = {"iterations": 60_000, "params": {"epochs": 40, "restart_every": 2, "recombine_every": 20}}
# It holds the search back until both nodes work, and again until the link is cut, so that speed does not matter.
DRIVER = f"""
import logging, pathlib, sys, time, hsats_par
logging.basicConfig(level=logging.INFO)
halfway, cut = pathlib.Path("halfway"), pathlib.Path("cut")

def pace(progress):
    if progress.workers < 2 and not halfway.exists():
        time.sleep(1)
    if progress.fraction > 0.5:
        halfway.touch()
        while not cut.exists():
            time.sleep(0.05)

hsats_par.solve(sys.argv[1], **{OPTIONS}, address="auto", out="out", on_progress=pace)
"""


def start_node(host, name, home):
    host.path(home / "ray_bootstrap_config.yaml").write_text("{}")  # as in `loopback_only`
    role = (
        "--head --port=6379 --include-dashboard=false --num-cpus=0"
        if name == "head"
        else f"--address={ADDRESSES['head']}:6379 --num-cpus=1"
    )
    flags = f"{role} --node-ip-address={ADDRESSES[name]} --object-store-memory=100000000".split()
    ray = Path(sys.executable).with_name("ray")
    node = host.start(ray, "start", "--block", '--resources={"TPU": 0}', *flags)
    wait_until(lambda: node.poll() is not None or host.path(home / "ray/ray_current_cluster").exists())
    assert node.poll() is None


def test_the_routes_stay_the_same_when_a_link_is_cut():
    if reason := why_no_hosts():
        pytest.skip(reason)
    with loopback_only() as home, network(ADDRESSES, private=home) as (switch, hosts):
        # These hosts have no way out, so Ray may listen on their addresses.
        del os.environ["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"]
        os.environ["HSATS_PAR_CACHE"] = str(home / "cache")
        os.environ.update({f"RAY_{name}": str(value) for name, value in QUICK_TO_NOTICE_A_LOSS.items()})
        for name, host in hosts.items():
            start_node(host, name, home)
        shutil.copy(INPUT, hosts["head"].path(home))
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        driver = hosts["head"].start(sys.executable, "-c", DRIVER, home / INPUT.name, **pipes)
        wait_until(lambda: driver.poll() is not None or Path("halfway").exists())
        switch.run("ip link set dev cut down")
        Path("cut").touch()
        done = finish(driver)
        assert (done.code, "its worker was lost" in done.err) == (0, True), done.err
        for name in ("kept", "cut"):
            assert list(hosts[name].path(home).glob("cache/*/*.compiled"))
            assert not hosts[name].path(home / INPUT.name).exists()
    trace = table("out", "trace")
    host_names = trace["node"].str.partition(":")[0]
    assert (set(host_names), set(host_names[trace["epoch"] == 39])) == ({"kept", "cut"}, {"kept"})
    assert_same_study(hsats_par.solve(INPUT, **OPTIONS, workers=1).folder, "out")
