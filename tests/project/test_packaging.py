"""The package as it is installed, and the launch files."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from importlib.resources import files
from itertools import takewhile
from pathlib import Path

import jsonschema
import pytest
import yaml

from hsats_par.search.cache import cache_folder
from support.commands import ROOT, cli, needs_mounts, table, with_own_mounts

TOOLS = Path(sys.executable).parent


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Built from what the Dockerfile copies, so that its list is tested too."""
    folder = tmp_path_factory.mktemp("wheel")
    (source := folder / "source").mkdir()
    copied = [
        line.split()[1:-1]
        for line in (ROOT / "cluster/Dockerfile").read_text().splitlines()
        if line.startswith("COPY")
    ]
    for name in (name for names in copied for name in names):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    pip = [
        sys.executable,
        "-m",
        "pip",
        "-q",
        "wheel",
        "--no-deps",
        "--no-build-isolation",
        "--no-index",
        "-w",
        folder,
        source,
    ]
    subprocess.run(pip, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


@pytest.mark.slow
def test_the_wheel_holds_one_package_with_every_file(installed):
    assert {path.name for path in installed.iterdir() if path.suffix != ".dist-info"} == {"hsats_par"}
    for folder, inside in (("hsats_par", ""), ("cli", "cli"), ("instances", "instances")):
        for path in (ROOT / folder).rglob("*.*"):
            if "__pycache__" not in path.parts:
                assert (installed / "hsats_par" / inside / path.relative_to(ROOT / folder)).exists()


@pytest.mark.slow
@needs_mounts
def test_a_read_only_install_under_uv_run_with_a_small_dev_shm(installed):
    script = f"""
mount -t tmpfs -o size=16m none /dev/shm && mount --bind -o ro {installed} {installed} &&
exec {TOOLS}/uv run --no-project --offline --python {sys.executable} \
    python -m hsats_par.cli solve --workers 2 --iterations 400 --out out
"""
    environment = os.environ | {"PYTHONPATH": str(installed), "HSATS_PAR_CACHE": str(cache_folder().parent)}
    done = with_own_mounts(script, env=environment)
    assert done.returncode == 0, done.stderr
    assert len(table("out", "visits")) == 100


def test_the_ray_up_file_fits_rays_schema():
    config = yaml.safe_load((ROOT / "cluster/ray-up.yaml").read_text())
    jsonschema.validate(config, json.loads((files("ray") / "autoscaler" / "ray-schema.json").read_text()))
    assert all(
        "RAY_AUTH_MODE=token" in config[f"{node}_start_ray_commands"][-1] for node in ("head", "worker")
    )


def test_ray_up_leaves_no_stopped_node_and_renews_the_mount_and_the_wheel():
    config = yaml.safe_load((ROOT / "cluster/ray-up.yaml").read_text())
    assert config["provider"]["cache_stopped_nodes"] is False
    assert any("mount -t nfs4" in command for command in config["head_start_ray_commands"][:-1])
    assert any("--force-reinstall" in command for command in config["setup_commands"])


def test_the_slurm_job_outlives_a_node_and_has_all_the_memory():
    # Slurm reads no directive after the first command.
    header = takewhile(
        lambda line: line.startswith("#"), (ROOT / "cluster/slurm.sh").read_text().splitlines()
    )
    assert {"#SBATCH --no-kill", "#SBATCH --mem=0"} <= set(header)


def test_the_ray_job_matches_the_installed_ray_and_writes_to_its_volume():
    from importlib.metadata import version

    claim, job = yaml.safe_load_all((ROOT / "cluster/rayjob.yaml").read_text())
    cluster = job["spec"]["rayClusterSpec"]
    head = cluster["headGroupSpec"]["template"]["spec"]
    assert cluster["rayVersion"].split(".")[:2] == version("ray").split(".")[:2]
    assert cluster["authOptions"] == {"mode": "token"}
    assert head["volumes"][0]["persistentVolumeClaim"]["claimName"] == claim["metadata"]["name"]
    _, *arguments = job["spec"]["entrypoint"].split()
    assert arguments[-1].startswith(head["containers"][0]["volumeMounts"][0]["mountPath"])
    assert cli(*arguments, "--help").code == 0


def test_shell_scripts_pass_shellcheck():
    scripts = [
        "cluster/slurm.sh",
        ".ci/run",
        *(f"scripts/{name}" for name in ("run", "test", "check-source", "environment.sh")),
    ]
    done = subprocess.run([TOOLS / "shellcheck", "-x", *scripts], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
