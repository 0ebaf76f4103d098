"""The watchdog with stand-ins for Ray. test_embedded.py tries it on the real thing."""

import subprocess
import sys

import psutil

from support.commands import alive, wait_until

SLEEPER = [sys.executable, "-c", "import time; time.sleep(60)"]
DRIVER = f"""
import subprocess, sys, time
from hsats_par.parallel.watchdog import watched

folder = sys.argv[1]
with watched(folder) as started:
    words = ["--temp-dir=" + folder, "--temp-dir=" + folder + "2", folder + "/a.log"]
    children = [subprocess.Popen([*{SLEEPER}, word]) for word in words]
    started()
    print(*(child.pid for child in children), flush=True)
    time.sleep(60)
"""


def test_it_ends_its_own_session_and_nothing_else(tmp_path):
    (folder := tmp_path / "session").mkdir()
    with subprocess.Popen([sys.executable, "-c", DRIVER, folder], stdout=subprocess.PIPE) as driver:
        ours, *others = (psutil.Process(int(pid)) for pid in driver.stdout.readline().split())
        driver.kill()
    try:
        wait_until(lambda: not folder.exists(), 20)
        assert alive([ours, *others]) == others
    finally:
        for process in alive([ours, *others]):
            process.kill()
