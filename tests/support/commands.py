"""Running the command line: in this process where that will do, which is quicker, or for real."""

import io
import logging
import shutil
import subprocess
import sys
import time
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pandas as pd
import psutil
import pytest

from hsats_par.cli.main import main

ROOT = Path(__file__).parents[2]
PROGRAM = str(Path(sys.executable).with_name("hsats-par"))


def cli(*arguments):
    out, err, logger = io.StringIO(), io.StringIO(), logging.getLogger("hsats_par")
    with (
        patch.object(sys, "argv", ["hsats-par", *map(str, arguments)]),
        patch.multiple(logger, handlers=[], propagate=True),
        redirect_stdout(out),
        redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as stop:
            code = stop.code
    return SimpleNamespace(code=code, out=out.getvalue(), err=err.getvalue())


def start(*arguments, **options):
    command = [PROGRAM, *map(str, arguments)]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True, **options
    )


def finish(process, timeout=240):
    try:
        out, err = process.communicate(timeout=timeout)
    finally:
        process.kill()
    return SimpleNamespace(code=process.returncode, out=out, err=err)


def python(script, **options):
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=300, **options
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def with_own_mounts(script, **options):
    """Runs a shell script whose mounts no other process sees."""
    command = ["unshare", "--mount", "sh", "-c", script]
    return subprocess.run(command, capture_output=True, text=True, timeout=280, **options)


needs_mounts = pytest.mark.skipif(
    not shutil.which("unshare") or with_own_mounts("true").returncode != 0,
    reason="needs the right to make a mount namespace",
)


def wait_until(condition, seconds=180):
    """Generous, because Ray starts slowly on a busy machine."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.02)
    return value


def alive(processes):
    def running(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return list(filter(running, processes))


def saved_runs(folder):
    return len(list(Path(folder).glob("_state/parts/*.msgpack")))


def table(folder, name):
    return pd.read_parquet(Path(folder) / f"{name}.parquet")


def assert_same_study(one, other):
    """The same routes, and the same path to them."""
    for name in ("visits", "runs", "trace"):
        frames = [
            table(folder, name).drop(columns=["seconds", "node"], errors="ignore") for folder in (one, other)
        ]
        assert len(frames[0])
        pd.testing.assert_frame_equal(*frames, check_exact=True)
