"""Ray as the command starts it, and the faults that a study on one machine must survive."""

import os
import signal
import time
from contextlib import suppress
from ipaddress import ip_address
from pathlib import Path

import psutil
import pytest

import hsats_par
from hsats_par.parallel.placement import cpus_at_hand
from support.clusters import actors_under, descendants, loopback_only
from support.commands import (
    alive,
    assert_same_study,
    cli,
    finish,
    python,
    saved_runs,
    start,
    table,
    wait_until,
)

pytestmark = pytest.mark.skipif(cpus_at_hand() < 2, reason="with one CPU, no Ray is started")
STUDY = ("solve", "R101", "--runs", 8, "--iterations", 90_000, "--out", "out")


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    return hsats_par.solve(
        "R101", runs=8, iterations=90_000, workers=1, out=tmp_path_factory.mktemp("calm")
    ).folder


def ray_folder(command):
    words = (word for child in psutil.Process(command.pid).children() for word in child.cmdline())
    return Path(next(word for word in words if word.startswith("--temp_dir=")).partition("=")[2])


def has_agents(command):
    with suppress(psutil.NoSuchProcess):
        return any(each.name() == "raylet" and len(each.children()) > 1 for each in descendants(command))


def addresses_of(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            for connection in process.net_connections("inet"):
                for end in filter(None, (connection.laddr, connection.raddr)):
                    address = ip_address(end.ip)
                    yield getattr(address, "ipv4_mapped", None) or address


def test_sixteen_workers_stay_on_loopback_survive_a_killed_actor_and_leave_nothing(undisturbed, tmp_path):
    home, long_temp = tmp_path / "home", tmp_path / ("t" * 120)
    home.mkdir(), long_temp.mkdir()
    from hsats_par.search.cache import cache_folder

    environment = {"HOME": str(home), "TMPDIR": str(long_temp), "HSATS_PAR_CACHE": str(cache_folder().parent)}
    command = start(*STUDY, "--workers", 16, env=os.environ | environment)
    wait_until(lambda: saved_runs("out"))
    family = descendants(command)
    addresses = set(addresses_of([psutil.Process(command.pid), *family]))
    assert addresses and all(address.is_loopback for address in addresses)
    assert not [member for member in alive(family) if "dashboard.py" in " ".join(member.cmdline())]
    actors_under(command)[0].kill()

    done = finish(command)
    assert (done.code, "its worker was lost" in done.err) == (0, True), done.err
    assert ("workers, not 16" in done.err) == (cpus_at_hand() < 16)
    assert_same_study(undisturbed, "out")
    wait_until(lambda: not alive(family), 10)
    assert not list(home.iterdir())


@pytest.mark.parametrize(
    ("send", "number"),
    [
        pytest.param(os.killpg, signal.SIGINT, marks=pytest.mark.slow),
        pytest.param(os.kill, signal.SIGTERM, marks=pytest.mark.slow),
        (os.kill, signal.SIGKILL),
    ],
)
@pytest.mark.slow
def test_a_stopped_study_is_readable_and_resumes_on_another_number_of_workers(send, number, undisturbed):
    command = start(*STUDY, "--workers", 2)
    wait_until(lambda: saved_runs("out"))
    family, folder = descendants(command), ray_folder(command)
    send(command.pid, number)
    done = finish(command)
    if number != signal.SIGKILL:
        assert (done.code, done.err.splitlines()[-1][-20:]) == (128 + number, "hsats-par resume out")
        assert "Traceback" not in done.err
        assert table("out", "summary")["complete"].tolist() == [False]
    assert f"Incomplete: {saved_runs('out')} of 8" in cli("summary", "out").out
    wait_until(lambda: not alive(family) and not folder.exists(), 15)
    assert cli("resume", "out", "--workers", 1).code == 0
    assert_same_study(undisturbed, "out")


@pytest.mark.slow
@pytest.mark.parametrize("send", [os.kill, os.killpg])
def test_kill_9_while_ray_is_starting(send):
    command = start(*STUDY, "--workers", 2)
    wait_until(lambda: has_agents(command))
    family, folder = descendants(command), ray_folder(command)
    send(command.pid, signal.SIGKILL)
    finish(command)
    wait_until(lambda: not alive(family) and not folder.exists(), 15)


@pytest.mark.slow
def test_ctrl_c_while_ray_is_starting():
    command = start(*STUDY, "--workers", 2)
    wait_until(lambda: len(descendants(command)) > 4)
    family = descendants(command)
    os.killpg(command.pid, signal.SIGINT)
    done = finish(command)
    assert (done.code, "hsats-par resume out" in done.err) == (130, True)
    wait_until(lambda: not alive(family), 10)


@pytest.mark.slow
def test_killing_the_driver_again_and_again_tears_no_file(undisturbed):
    for delay in (0.0, 0.02, 0.9, 1.3):
        command = start(*STUDY, "--workers", 1)
        wait_until(Path("out").exists)
        time.sleep(delay)
        command.kill()
        finish(command)
        for path in Path("out").glob("*.parquet"):
            table("out", path.stem)
    assert cli(*STUDY, "--workers", 1).code == 0
    assert_same_study(undisturbed, "out")


@pytest.mark.slow
def test_a_long_run_goes_on_from_its_last_checkpoint_after_a_kill():
    script = """
import os, hsats_par, hsats_par.study.recorder as recorder
recorder.CHECKPOINT_SECONDS = 0
hsats_par.solve(iterations=5000, out="out", on_progress=lambda progress: progress.fraction > 0.6 and os._exit(0))
"""
    python(script)
    fractions = []
    hsats_par.resume("out", on_progress=lambda progress: fractions.append(progress.fraction))
    assert fractions[0] > 0.6
    assert_same_study(hsats_par.solve(iterations=5000).folder, "out")


@pytest.mark.slow
def test_an_epoch_that_kills_its_worker_every_time(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("""
import os, sys
if any("default_worker.py" in word for word in sys.orig_argv):
    from hsats_par.parallel.worker import Worker
    real = Worker.do
    Worker.do = lambda self, task, instance: os._exit(1) if task.run == 4 and task.epoch else real(self, task, instance)
""")
    study = (
        "solve",
        "--runs",
        5,
        "--iterations",
        2,
        "--chains",
        1,
        "--share",
        "none",
        "--workers",
        2,
        "--out",
        "out",
    )
    done = finish(start(*study, env=os.environ | {"PYTHONPATH": str(tmp_path)}))
    assert (done.code, "Traceback" in done.err) == (1, False)
    assert "run 4, epoch 1 failed 4 times: its worker was lost" in done.err
    assert len(table("out", "runs")) == 4


@pytest.mark.slow
def test_an_embedded_session_leaves_the_callers_ray_and_environment_as_they_were():
    """Ray is imported first, with its default of listening everywhere; then the caller starts a session."""
    script = """
import os, psutil, hsats_par
del os.environ["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"]
import ray
from ray._private import ray_constants
before, listening = dict(os.environ), set()

def look(progress):
    for child in psutil.Process().children(recursive=True) if not listening else ():
        listening.update(c.laddr.ip.removeprefix("::ffff:") for c in child.net_connections() if c.status == "LISTEN")

first = hsats_par.solve(iterations=500, workers=2, on_progress=look).best
assert listening == {"127.0.0.1"}, listening
assert not ray.is_initialized() and ray_constants.ENABLE_RAY_CLUSTER and dict(os.environ) == before

os.environ["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"], ray_constants.ENABLE_RAY_CLUSTER = "0", False
ray.init(address="local", num_cpus=1, resources={"TPU": 0}, include_dashboard=False, object_store_memory=10**8)
result = hsats_par.solve(iterations=500)
assert result.best == first and ray.get_runtime_context().get_node_id()[:8] in result.trace["node"][0].as_py()
print(ray.get(ray.remote(lambda: "still running").remote()))
ray.shutdown()
"""
    with loopback_only():
        assert python(script).strip() == "still running"
