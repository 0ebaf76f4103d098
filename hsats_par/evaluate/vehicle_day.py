"""The timing of a route of a fleet's vehicle, whose breaks may have several windows and a most that is on board."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from hsats_par.evaluate.labels import Stop, Times, best_of, stops_of, through
from hsats_par.evaluate.paces import lasting
from hsats_par.evaluate.stepwise_day import StepwiseWalk
from hsats_par.model.cargo import cargo
from hsats_par.model.job import Job, Window
from hsats_par.model.pauses import Break
from hsats_par.model.problem import LOAD_TOLERANCE, Problem
from hsats_par.model.staff import StaffType
from hsats_par.model.values import TIME_TOLERANCE


def task_times(problem: Problem, staff: StaffType, jobs: Sequence[Job]) -> list[tuple[float, float]]:
    """The setup and the service of each."""
    assert problem.fleet and problem.travel
    places = problem.home(staff), *(job.site for job in jobs)
    return problem.fleet.task_times(staff.id, [problem.travel.index[each.id] for each in places])


def as_this_vehicle_works(problem: Problem, staff: StaffType, jobs: Sequence[Job]) -> list[Job]:
    return [
        lasting(job, sum(times)) for job, times in zip(jobs, task_times(problem, staff, jobs), strict=True)
    ]


class VehicleWalk(StepwiseWalk):
    """Its day holds all of its breaks, and ends as early as it can."""

    def __init__(self, problem: Problem, staff: StaffType) -> None:
        assert problem.fleet
        super().__init__(problem, staff)
        self._problem, self._terms = problem, problem.fleet.vehicles[staff.id].breaks

    def shortest(
        self, jobs: Sequence[Job], travel: Sequence[float], promised: Mapping[str, Window]
    ) -> Times | None:
        stops = stops_of(self.staff, jobs, travel, promised)
        stops = [stop._replace(load=load) for stop, load in zip(stops, self._loads(jobs), strict=True)]
        labels = through(self, self._homes(self.staff.shift_start, 0), stops)
        whole = [label for label in labels if label.breaks == len(self._terms)]
        best = best_of(whole, self.staff, lambda label: label.ready, lambda label: label.length)
        return best and self._times(best, jobs)

    def _pause_on(self, stop: Stop, number: int, ready: float) -> Break | None:
        if (pause := self._pauses[number]) is None:
            return None
        terms = self._terms[number]
        if any(stop.load.get(name, 0.0) > most + LOAD_TOLERANCE for name, most in terms.max_load.items()):
            return None
        windows = ((max(opens, pause.earliest), min(closes, pause.latest)) for opens, closes in terms.windows)
        usable = (each for each in windows if each[0] <= each[1] and ready <= each[1] + TIME_TOLERANCE)
        return next((Break(*each, pause.duration) for each in usable), None)

    def _loads(self, jobs: Sequence[Job]) -> Iterator[Mapping[str, float]]:
        """On each leg."""
        cargoes, load = (
            [cargo(self._problem, self._problem.job_by_id[job.id]) for job in jobs],
            Counter[str](),
        )
        for each in cargoes:
            load.update(each.loaded)
        yield dict(load)
        for each in cargoes:
            load.update(each.change)
            yield dict(load)
