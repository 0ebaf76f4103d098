"""Runs what is left of a study."""

import errno
import shlex
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass
from pathlib import Path
from signal import SIGINT, SIGTERM

from hsats_par.model.errors import SolveError
from hsats_par.model.limits import LIMITS
from hsats_par.parallel.placement import Placement, open_workers
from hsats_par.parallel.workers import Workers
from hsats_par.results.manifest import Manifest
from hsats_par.runs.group import RunGroup
from hsats_par.search.epoch_data import kernels_for
from hsats_par.solver.driver import Driver
from hsats_par.study.recorder import Recorder
from hsats_par.study.signals import Interrupted, StopSignals


@dataclass(frozen=True)
class Progress:
    runs_done: int
    runs: int
    fraction: float  # of all the work, runs under way included
    instance: str
    best: float | None  # the cost of that instance's best plan so far
    workers: int  # that are up


OnProgress = Callable[[Progress], None]


class _CallersError(Exception):
    """Carries what `on_progress` raised past the handlers of our own failures."""


def run_study(folder: Path, manifest: Manifest, placement: Placement, on_progress: OnProgress | None) -> None:
    """However this ends, the folder, which must be locked, is left readable and ready to resume."""
    study = _Study(Recorder(folder, manifest), on_progress)
    signals = StopSignals()
    try:
        with signals:
            study.run(placement, signals)
    except (KeyboardInterrupt, SystemExit) as stop:
        # Ray raises a bare KeyboardInterrupt in place of ours, and SystemExit for a SIGTERM while it starts.
        number = signals.received or (SIGTERM if isinstance(stop, SystemExit) else SIGINT)
        raise Interrupted(number, f"Stopped. {_how_to_go_on(study.recorder, placement)}") from None
    except _CallersError as carrier:
        raise carrier.args[0] from None
    except SolveError as error:
        raise SolveError(f"{error}\n{_how_to_go_on(study.recorder, placement)}") from None
    except OSError as error:
        cause = (
            "The disk is full" if error.errno in (errno.ENOSPC, errno.EDQUOT) else "A file operation failed"
        )
        raise SolveError(f"{cause}: {error}\n{_how_to_go_on(study.recorder, placement)}") from None


def estimated_core_seconds(manifest: Manifest) -> float:
    return sum(
        setup.runs * setup.expected_seconds(manifest.inputs[setup.instance].jobs) for setup in manifest.setups
    )


class _Study:
    """The driver, with a folder to keep its runs in, and signals to stop it."""

    def __init__(self, recorder: Recorder, on_progress: OnProgress | None) -> None:
        self.recorder, self._on_progress = recorder, on_progress
        self._driver = Driver(recorder.manifest.setups, recorder, recorder.manifest.time_limit)
        self._scheduler = self._driver.scheduler
        self._best: dict[tuple[str, int], tuple[int, float]] = {}

    def run(self, placement: Placement, signals: StopSignals) -> None:
        with ExitStack() as ray_session:
            try:
                with signals.deferred():
                    self.recorder.publish()
                signals.poll()
                if not self._scheduler.finished:
                    workers = ray_session.enter_context(self._open_workers(placement))
                    signals.listen()
                    self._work(workers, signals)
            except BaseException:
                with signals.deferred():  # before Ray is shut down, which takes a second
                    self.recorder.wind_up(self._scheduler.groups)
                raise

    def _work(self, workers: Workers, signals: StopSignals) -> None:
        for advanced in self._driver.rounds(workers):
            with signals.deferred():
                for group in advanced:
                    if group.finished:
                        self.recorder.save_finished(group)
                    self._report(group, workers)
                self.recorder.checkpoint_if_due(self._scheduler.groups)
                if self._scheduler.finished:
                    self.recorder.publish()
                    return
            signals.poll()

    def _open_workers(self, placement: Placement) -> AbstractContextManager[Workers]:
        manifest = self.recorder.manifest
        seconds = (manifest.time_limit or 0) * placement.expected_workers or estimated_core_seconds(manifest)
        records = [(setup.algorithm, manifest.inputs[setup.instance]) for setup in manifest.setups]
        kernels = {
            each
            for name, record in records
            for each in kernels_for(name, record.route_rules, record.links, record.stepwise, record.jobs)
        }
        return open_workers(
            placement,
            kernels=sorted(kernels),
            core_seconds=seconds * self._driver.share_left,
            useful=self._driver.useful_workers,
            most_places=max(record.jobs for record in manifest.inputs.values()) + LIMITS["staff types"],
        )

    def _report(self, group: RunGroup, workers: Workers) -> None:
        if self._on_progress is None:
            return
        subject, total = (group.setup.instance, group.setup.skills), self.recorder.manifest.total_runs
        has_true_costs = not (group.setup.draft_epochs or self.recorder.manifest.inputs[subject[0]].replanned)
        for run in group.runs:
            if (best := run.best) and has_true_costs:
                self._best[subject] = min(self._best.get(subject, best.objective), best.objective)
        cost = self._best[subject][1] if subject in self._best else None
        fraction = min(max(round(1 - self._scheduler.runs_left / total, 9), 0.0), 1.0)
        progress = Progress(self.recorder.runs_done, total, fraction, subject[0], cost, workers.ready)
        try:
            self._on_progress(progress)
        except Exception as error:
            raise _CallersError(error) from error


def _how_to_go_on(recorder: Recorder, placement: Placement) -> str:
    saved = f"{recorder.runs_done} of {recorder.manifest.total_runs} runs are saved"
    cluster = ["--address", placement.address] if placement.address else []
    return f"{saved}. To go on: {shlex.join(['hsats-par', 'resume', str(recorder.folder), *cluster])}"
