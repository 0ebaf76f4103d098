"""The times of a rota's rows. A written time counts, and stands for the exact one that it is the rounding of."""

from collections.abc import Callable, Iterable
from functools import cache, cached_property, partial

from hsats_par.model.problem import Problem
from hsats_par.model.route import Visit
from hsats_par.readers.moments import minutes_of
from hsats_par.readers.plans.exported import exported_visits
from hsats_par.readers.plans.linked_starts import Start, Starts, crews_apart, remarks
from hsats_par.readers.plans.shifted_routes import as_of_today
from hsats_par.readers.plans.written import BREAK_LABEL, Stop, WrittenPlan
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.sheet import Cell, CellError


def rounding_of(problem: Problem) -> float:
    return 0.501 if problem.clock else 0.00501


def written_time(cell: Cell, problem: Problem) -> float | None:
    try:
        return None if cell == "" else minutes_of(cell, problem)
    except CellError:
        return None  # a remark in its place


def plain_number(cell: Cell) -> float | None:
    """Rotas of format 2 give `planned_at` and `fixed_start` so, unrounded."""
    if cell == "" or not isinstance(cell, str | float | int):
        return None
    try:
        return Numbers([cell], None, None).number(cell)
    except CellError:
        return None


def _visits_and_breaks(rows: list[Stop]) -> tuple[list[Stop], list[Stop]]:
    return [row for row in rows if row.job != BREAK_LABEL], [row for row in rows if row.job == BREAK_LABEL]


def _slowest(problem: Problem, visits: Iterable[tuple[str, str]]) -> dict[str, float]:
    paces: dict[str, float] = {}
    for name, job in visits if problem.has_paces else ():
        if staff := problem.staff_by_id.get(name):
            paces[job] = max(staff.pace, paces.get(job, 0.0))
    return paces


class RowTimes:
    def __init__(self, written: WrittenPlan, problem: Problem) -> None:
        self._written, self._problem = written, problem
        self._time_of_text = cache(partial(written_time, problem=problem))
        self._rounding = rounding_of(problem)
        self.exact = as_of_today(written.exact, problem)
        days = (_visits_and_breaks(rows) for rows in written.rows_of_routes)
        self._days = [(stops, pauses) for stops, pauses in days if stops]
        self._exported = exported_visits([stops for stops, _ in self._days], self.exact)

    def crews_apart(self) -> list[str]:
        return list(crews_apart(self._problem, self._written_starts(self._own_start), self._rounding))

    def remarks_on_links(self) -> list[str]:
        return list(remarks(self._problem, self._written_starts(self._start), self._rounding))

    def _written_starts(self, start_of: Callable[[Stop], float | None]) -> Starts:
        stops = (stop for stops, _ in self._days for stop in stops if self._problem.has_links)
        timed = ((stop, start) for stop in stops if (start := start_of(stop)) is not None)
        return self._by_job((stop, start, self._end(stop, start)) for stop, start in timed)

    def _by_job(self, spans: Iterable[tuple[Stop, float, float]]) -> Starts:
        starts: dict[str, list[Start]] = {}
        for stop, start, end in spans:
            was = self._exported_visit(stop)
            is_edited = None if was is None else start != was.start or not self._is_near(end, was.end)
            starts.setdefault(stop.job, []).append(Start(stop, start, end, is_edited))
        return starts

    def _exported_visit(self, stop: Stop) -> Visit | None:
        return exported.visit if (exported := self._exported.get(stop)) else None

    def _own_start(self, stop: Stop) -> float | None:
        """Of `start` and `fixed_start`, the one that has been edited."""
        visit, fixed = self._exported_visit(stop), self._time_or_number(stop.times.fixed_start)
        exported = visit.start if visit else fixed
        written = [time for time in (self.time(stop.times.start), fixed) if time is not None]
        edited = (time for time in written if exported is None or not self._is_near(time, exported))
        return next(edited, exported) if written else None

    @cached_property
    def _edited_for_crews(self) -> dict[str, float]:
        crews = (crew for crew in self._written_starts(self._own_start).values() if crew[1:])
        return {
            each.stop.job: each.time
            for crew in crews
            for each in crew
            if (was := self._exported_visit(each.stop)) and each.time != was.start
        }

    def _start(self, stop: Stop) -> float | None:
        """An edit in one row of a crew's job is meant for all."""
        return self._edited_for_crews.get(stop.job, self._own_start(stop))

    def _end(self, stop: Stop, start: float, is_void: bool = False) -> float:
        """One that was left as it is when the start was edited says nothing."""
        was, end = self._exported_visit(stop), self.time(stop.times.end)
        job = self._problem.job_by_id.get(stop.job)
        pace, pace_before = self._paces[0].get(stop.job, 1.0), self._paces[1].get(stop.job, 1.0)
        is_as_long = not job or pace == pace_before or stop.times.fixed_start != ""
        usual = start + (was.end - was.start if was and is_as_long else job.duration * pace if job else 0.0)
        if is_void or end is None or end < start - self._rounding or (was and self._is_near(end, was.end)):
            return usual
        return self._exactly(end, [usual])

    @cached_property
    def _paces(self) -> tuple[dict[str, float], dict[str, float]]:
        """By job, that of its slowest person: as it is written, and as it was exported."""
        written = ((stop.staff, stop.job) for stops, _ in self._days for stop in stops)
        exported = ((each.route.staff, job) for each in self.exact for job in each.route.jobs)
        return _slowest(self._problem, written), _slowest(self._problem, exported)

    def _exactly(self, written: float, likely: Iterable[float | None]) -> float:
        return next((time for time in likely if time is not None and self._is_near(written, time)), written)

    def _is_near(self, written: float, exact: float) -> bool:
        return abs(written - exact) <= self._rounding

    def time(self, cell: Cell) -> float | None:
        return self._time_of_text(cell) if isinstance(cell, str) else written_time(cell, self._problem)

    def _time_or_number(self, cell: Cell) -> float | None:
        return number if (number := plain_number(cell)) is not None else self.time(cell)
