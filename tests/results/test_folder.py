"""Nothing is lost: not to another command, an interruption, a full disk or an upgrade."""

import errno
import json
import os
import re
import shutil
import sys
from pathlib import Path

import pytest

import hsats_par
from hsats_par.parallel.worker import Worker
from hsats_par.results.folder import locked
from support.commands import (
    PROGRAM,
    assert_same_study,
    cli,
    needs_mounts,
    saved_runs,
    table,
    with_own_mounts,
)

STUDY = {"runs": 3, "iterations": 1200, "workers": 1}


def stop_at(fraction):
    def on_progress(progress):
        if progress.fraction >= fraction:
            raise KeyboardInterrupt

    return on_progress


def interrupted(folder, fraction, source="R101", **options):
    with pytest.raises(KeyboardInterrupt):
        hsats_par.solve(source, **STUDY, **options, out=folder, on_progress=stop_at(fraction))


def test_other_results_are_kept_unless_overwritten_and_other_files_always():
    Path("out").mkdir()
    Path("out/notes.txt").write_text("mine")
    Path("out/report.html").write_text("mine")
    assert cli("solve", "C101", "--iterations", 8, "--out", "out").code == 0
    assert "already holds this study" in cli("solve", "C101", "--iterations", 8, "--out", "out").err
    refused = cli("solve", "C102", "--iterations", 8, "--out", "out")
    assert (refused.code, "--overwrite" in refused.err, table("out", "runs")["instance"][0]) == (
        2,
        True,
        "C101",
    )
    assert "differs in runs)" in cli("solve", "C101", "--iterations", 8, "--runs", 2, "--out", "out").err
    assert cli("solve", "C102", "--iterations", 8, "--out", "out", "--overwrite").code == 0
    assert table("out", "runs")["instance"].tolist() == ["C102"]
    assert cli("report", "out").code == 2
    assert Path("out/notes.txt").read_text() == Path("out/report.html").read_text() == "mine"


@pytest.mark.parametrize("name", ["manifest.json", "summary.parquet", "_state/parts/thesis.txt"])
def test_someone_elses_file_with_one_of_our_names_is_never_replaced(name):
    path = Path("out", name)
    path.parent.mkdir(parents=True)
    path.write_text("{}")
    assert cli("solve", "--iterations", 8, "--out", "out", "--overwrite").code == 2
    assert path.read_text() == "{}"


def test_someone_elses_paper_table_is_never_replaced():
    Path("paper").mkdir()
    Path("paper/table_9.tex").write_text("mine")
    assert cli("reproduce", 9, "--runs", 1, "--iterations", 1, "--out", ".", "--overwrite").code == 2
    assert Path("paper/table_9.tex").read_text() == "mine"


def test_a_copy_without_the_empty_files_resumes():
    interrupted("out", 0.5)
    Path("out/_state/hsats-par").unlink()
    assert hsats_par.resume("out").complete


def test_a_second_command_on_one_folder_is_refused():
    interrupted("out", 0.5)
    with locked(Path("out")):
        for arguments in (("resume", "out"), ("solve", "--out", "out", "--overwrite")):
            done = cli(*arguments)
            assert (done.code, "Another hsats-par command" in done.err) == (2, True)
        assert "Incomplete: 1 of 3" in cli("summary", "out").out


@pytest.mark.parametrize(
    "options",
    [{}, {"algorithm": "hsats"}, {"share": "all"}, {"params": {"region": 30, "epochs": 3}}],
    ids=str,
)
@pytest.mark.quick_every(4)
def test_a_study_goes_on_from_the_middle_of_an_epoch(options):
    hsats_par.solve("R101", **STUDY, **options, out="whole")
    interrupted("out", 0.51, **options)
    fractions = []
    hsats_par.solve(
        "R101",
        **STUDY,
        **options,
        out="out",
        on_progress=lambda progress: fractions.append(progress.fraction),
    )
    assert fractions[0] > 0.5
    assert_same_study("whole", "out")


def test_a_stopped_study_has_its_summary_before_the_large_tables(monkeypatch, tmp_path):
    def stop_and_be_killed_while_publishing(progress):
        if progress.runs_done == 2:
            monkeypatch.setattr("hsats_par.study.recorder.Recorder.publish", lambda *_: sys.exit())
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hsats_par.solve("R101", **STUDY, out="out", on_progress=stop_and_be_killed_while_publishing)
    assert table("out", "summary")[["runs", "complete"]].to_numpy().tolist() == [[2, False]]
    assert table("out", "visits").empty
    monkeypatch.undo()
    assert hsats_par.open_result(tmp_path / "out").visits.num_rows == 200


def test_the_best_plan_so_far_can_be_exported(example_day):
    interrupted("out", 0.1, example_day)
    result = hsats_par.open_result("out")
    assert (result.complete, result.summary.num_rows, result.solution().finished) == (False, 0, False)
    assert "Best plan so far" in cli("summary", "out").out
    assert (
        cli("export", "out").code
        == cli("check", example_day, "out/plan.xlsx").code
        == cli("report", "out").code
        == 0
    )


def test_a_checkpoint_of_another_version_is_dropped_but_finished_runs_are_kept(monkeypatch):
    hsats_par.solve("R101", **STUDY, out="whole")
    interrupted("out", 0.5)
    finished = table("out", "runs")
    monkeypatch.setattr("hsats_par.results.store.build", lambda: "9.9.9")
    assert "checkpoint of run 1 is from another version" in cli("resume", "out").err
    assert_same_study("whole", "out")
    assert table("out", "runs")["seconds"][0] == finished["seconds"][0]


@pytest.mark.slow
def test_a_disk_that_fills_at_any_write(monkeypatch):
    study = ("solve", "C101", "--runs", 2, "--iterations", 16)
    cli(*study, "--out", "whole")
    real = os.fsync
    for room in range(100):
        writes = iter(range(room))

        def fsync(descriptor, writes=writes):
            if next(writes, None) is None:
                raise OSError(errno.ENOSPC, "No space left on device")
            real(descriptor)

        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", fsync)
            done = cli(*study, "--out", room)
        if done.code == 0:
            break
        assert (done.code, "No space left" in done.err) == (1, True)
        assert not list(Path(str(room)).rglob("*tmp"))
        assert cli(*study, "--out", room).code == 0
        assert_same_study("whole", str(room))
    assert 10 < room < 99


@pytest.mark.slow
@needs_mounts
def test_a_file_system_that_really_fills_up():
    study = f"{PROGRAM} solve C101 --runs 40 --iterations 16 --workers 1 --out"
    script = f"""
mkdir disk && mount -t tmpfs -o size=300k none disk
{study} disk/out 2> full.log; echo $? > code
mount -o remount,size=20m disk && {PROGRAM} resume disk/out && cp -r disk/out out
"""
    done = with_own_mounts(script)
    assert done.returncode == 0, done.stderr
    assert Path("code").read_text() == "1\n"
    assert re.search(r"The disk is full.*\n[1-9]\d? of 40 runs are saved", Path("full.log").read_text())
    assert_same_study(hsats_par.solve("C101", runs=40, iterations=16, workers=1).folder, "out")


def test_an_epoch_that_raises_ends_the_command_with_its_cause(monkeypatch):
    real = Worker.do
    monkeypatch.setattr(
        Worker, "do", lambda self, task, instance: 1 / 0 if task.run else real(self, task, instance)
    )
    done = cli("solve", "--runs", 2, "--iterations", 50, "--out", "out")
    assert done.code == 1
    assert "run 1, epoch 0 failed 4 times: ZeroDivisionError" in done.err
    assert (saved_runs("out"), table("out", "summary")["complete"].tolist()) == (1, [False])


def test_a_later_format_and_a_damaged_folder_are_named():
    hsats_par.solve(iterations=4, out="out")
    Path("out/summary.parquet").write_bytes(b"PAR1")
    assert "summary.parquet is missing or damaged" in cli("summary", "out").err
    manifest = Path("out/manifest.json")
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format": 99}))
    assert "format 99" in cli("summary", "out").err
    assert "does not exist" in cli("resume", "nowhere").err


def test_a_study_is_finished_with_the_parameters_that_it_began_with():
    hsats_par.solve("R101", **STUDY, params={"removed": 5}, out="whole")
    interrupted("out", 0.0)
    shutil.rmtree("out/_state/checkpoints")
    manifest = json.loads(Path("out/manifest.json").read_text())
    manifest["parameters"]["hsats-plus"] |= {"removed": 5, "since_withdrawn": 1}
    Path("out/manifest.json").write_text(json.dumps(manifest))
    assert hsats_par.resume("out").runs["cost"].to_pylist() == table("whole", "runs")["cost"].tolist()


def test_a_result_refuses_to_read_a_folder_that_was_overwritten():
    stale = hsats_par.solve("C101", draw=1, iterations=8, out="out")
    hsats_par.solve("C101", draw=2, iterations=8, out="out", overwrite=True)
    for name in ("best", "runs"):
        with pytest.raises(hsats_par.InputError, match="overwritten after this Result was opened"):
            getattr(stale, name)


def test_every_table_says_how_its_runs_were_set_up():
    hsats_par.solve("C101", chains=3, share="none", iterations=9, out="out")
    for name in ("summary", "runs", "visits", "trace"):
        settings = table("out", name).iloc[0]
        assert settings[["chains", "share", "budget_iterations"]].tolist() == [3, "none", 9]
        assert settings[["budget_seconds", "time_limit"]].isna().all()
