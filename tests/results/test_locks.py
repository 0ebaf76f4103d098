"""Locks on a file system that has no `flock`."""

import errno
import subprocess
import sys
from unittest.mock import Mock

import pytest

from hsats_par.locks import Lock
from hsats_par.model.errors import InputError
from hsats_par.results.folder import locked

LEASE_SECONDS = 1.5
KILLED_ELSEWHERE = f"""
import errno, fcntl, os, pathlib, socket, unittest.mock
import hsats_par.locks
from hsats_par.results.folder import locked

fcntl.flock = unittest.mock.Mock(side_effect=OSError(errno.ENOSYS, "no flock"))
socket.gethostname = lambda: "another-host"
hsats_par.locks.LEASE_SECONDS = {LEASE_SECONDS}
with locked(pathlib.Path("out")), hsats_par.locks.Lock(pathlib.Path("lock")):
    os._exit(0)
"""


@pytest.fixture(autouse=True)
def flock(monkeypatch):
    monkeypatch.setattr("fcntl.flock", flock := Mock(side_effect=OSError(errno.ENOSYS, "no flock")))
    monkeypatch.setattr("hsats_par.locks.LEASE_SECONDS", LEASE_SECONDS)
    return flock


@pytest.mark.slow
def test_a_command_killed_on_another_host_does_not_keep_its_locks(tmp_path):
    subprocess.run([sys.executable, "-c", KILLED_ELSEWHERE], check=True)
    assert len(list(tmp_path.rglob("*.lease"))) == 2
    with locked(tmp_path / "out"), Lock(tmp_path / "lock"):
        pass
    assert not list(tmp_path.rglob("*.lease"))


def test_a_living_command_keeps_its_folder_for_longer_than_a_lease(tmp_path):
    with locked(tmp_path), pytest.raises(InputError, match="Another hsats-par command"), locked(tmp_path):
        pass


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.EOPNOTSUPP])
def test_other_ways_to_say_that_there_is_no_flock(tmp_path, flock, code):
    flock.side_effect = OSError(code, "no flock")
    with Lock(tmp_path / "lock"):
        assert (tmp_path / "lock.lease").exists()
