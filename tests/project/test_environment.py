"""Which Python scripts/environment.sh picks, among stand-ins."""

import shutil
import subprocess
import sys
import tomllib

import pytest
from packaging.specifiers import SpecifierSet

from support.commands import ROOT


@pytest.fixture
def tools(tmp_path):
    (folder := tmp_path / "some tools" / "bin").mkdir(parents=True)
    for name in ("dirname", "cksum", "uname"):
        (folder / name).symlink_to(shutil.which(name))
    return folder


def program(path, body):
    path.unlink(missing_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)


def pretend(path, minor, system="linux", machine="x86_64"):
    lies = f"sys.version_info = (3, {minor}, 0); sys.platform = '{system}'; platform.machine = lambda: '{machine}'"
    program(path, f'[ "$1" = -c ] || exit 0\nexec "{sys.executable}" -c "import platform, sys; {lies}\n$2"')


def call(function, tools, **environment):
    script = f'set -euo pipefail; source "{ROOT}/scripts/environment.sh"; {function}'
    environment["PATH"] = str(tools)
    return subprocess.run(
        [shutil.which("bash"), "-c", script], env=environment, capture_output=True, text=True
    )


@pytest.mark.parametrize("minor", [10, 11, 14, 15])
def test_it_takes_the_versions_that_the_package_does(tools, minor):
    allowed = SpecifierSet(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["requires-python"])
    pretend(tools / "python3", minor)
    done = call("find_python", tools)
    assert (done.returncode == 0) == (f"3.{minor}" in allowed) == ("3.11 to 3.14" not in done.stderr)


def test_it_passes_over_a_python_that_is_too_new_unless_told_which(tools):
    pretend(tools / "python3", 15), pretend(tools / "python3.12", 12), pretend(tools / "mine", 13)
    assert call("find_python", tools).stdout == "python3.12\n"
    assert call("find_python", tools, PYTHON=str(tools / "mine")).stdout == f"{tools / 'mine'}\n"


def test_it_prefers_a_python_that_can_read_road_maps(tools):
    pretend(tools / "python3", 11)
    (hidden := tools / "pyenv" / "versions" / "3.12.4" / "bin").mkdir(parents=True)
    pretend(hidden / "python", 12)
    assert call("find_python", tools).stdout == "python3\n"
    assert call("find_python", tools, PYENV_ROOT=str(tools / "pyenv")).stdout == f"{hidden / 'python'}\n"


def test_a_mac_needs_a_python_for_apple_silicon(tools):
    program(tools / "uname", "echo Darwin")
    pretend(tools / "python3", 12, "darwin")
    done = call("find_python", tools)
    assert (done.returncode, "not built for Intel Macs" in done.stderr) == (1, True)
    pretend(tools / "python3.13", 13, "darwin", "arm64")
    assert call("find_python", tools).stdout == "python3.13\n"


def test_an_environment_that_was_made_with_the_wrong_python(tools):
    pretend(tools / "python", 15)
    done = call("ensure_environment", tools, HSATS_PAR_VENV=str(tools.parent))
    assert (done.returncode, "Remove that folder" in done.stderr) == (1, True)
