"""The rows of a rota in today's shifts. A rota names the person, and parts their runs by a route or a `(home)` row."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType, shift_id
from hsats_par.readers.plans.exact import ExactRoute
from hsats_par.readers.plans.row_times import rounding_of, written_time
from hsats_par.readers.plans.shift_choice import (
    Clue,
    clue_of_time,
    clue_of_window,
    shift_numbers,
    shifts_by_owner,
)
from hsats_par.readers.plans.shifted_routes import clues_of, stands_for_several
from hsats_par.readers.plans.written import BREAK_LABEL, HOME_LABEL, Stop, WrittenPlan

NO_ROUTE = "(none)"


def with_rows_in_shifts(written: WrittenPlan, problem: Problem) -> WrittenPlan:
    """Without the `(home)` rows."""
    shifts = shifts_by_owner(problem)
    split = {owner for owner, own in shifts.items() if own[1:]} | {
        each.owner for each in written.exact if each.shift > 1
    }
    split |= {stop.staff for stop in written.stops if _is_home(stop, problem)}
    if not split:
        return written
    groups: dict[str | int, list[Stop]] = {}
    for number, stop in enumerate(written.stops):
        if stop.staff in split and stop.staff in shifts:
            groups.setdefault(stop.staff, []).append(stop)
        elif not _is_home(stop, problem):
            groups[number] = [stop]
    placer = _Placer(problem, [each.on_axis_of(problem) for each in written.exact])
    stops = [
        stop
        for owner, rows in groups.items()
        for stop in (placer.placed(owner, rows) if isinstance(owner, str) else rows)
    ]
    return replace(written, stops=stops)


def _is_home(stop: Stop, problem: Problem) -> bool:
    return stop.job == HOME_LABEL and HOME_LABEL not in problem.job_by_id


class _Placer:
    def __init__(self, problem: Problem, exact: Sequence[ExactRoute]) -> None:
        self._problem = problem
        self._by_owner: dict[str, list[ExactRoute]] = {}
        self._by_job: dict[str, list[ExactRoute]] = {}
        for each in sorted(exact, key=lambda each: each.shift):
            self._by_owner.setdefault(each.owner, []).append(each)
            for job in each.route.jobs:
                self._by_job.setdefault(job, []).append(each)

    def placed(self, owner: str, rows: list[Stop]) -> Iterator[Stop]:
        shifts, exported = shifts_by_owner(self._problem)[owner], self._by_owner.get(owner, [])
        runs, several = self._runs(rows, exported), stands_for_several(shifts)
        visits = [[row for row in run if row.job != BREAK_LABEL] for run in runs]
        in_turn = len(runs) == len(exported) and not several
        clues = [self._clues(shifts, run, exported[at] if in_turn else None) for at, run in enumerate(visits)]
        placed: dict[tuple[int, int], list[Stop]] = {}
        for at, (run, numbers) in enumerate(zip(runs, shift_numbers(shifts, clues), strict=True)):
            own = numbers[len(numbers) - len(visits[at]) :]
            by_row = dict(zip(visits[at], own, strict=True))
            for row in run if own else ():
                if number := by_row.get(row) or self._shift_of_break(shifts, row, own):
                    placed.setdefault((number, at * several), []).append(row)
        for (number, at), own_rows in sorted(placed.items(), key=lambda each: each[0]):
            name = shift_id(owner, None, number)
            yield from (row._replace(staff=name, part=rows[0].part, route=f"run {at}") for row in own_rows)

    def _runs(self, rows: list[Stop], exported: list[ExactRoute]) -> list[list[Stop]]:
        parts: dict[str | int, list[Stop]] = {}
        for row in rows:
            parts.setdefault(row.part, []).append(row)
        return [run for own in parts.values() for run in self._runs_of_part(own, exported)]

    def _runs_of_part(self, rows: list[Stop], exported: list[ExactRoute]) -> list[list[Stop]]:
        """A row is of the route that it names, unless it has only been moved past a `(home)` row."""
        homes = [row.route for row in rows if _is_home(row, self._problem)]
        labels = [*dict.fromkeys(filter(None, [*homes, *(row.route for row in rows)]))]
        runs: list[list[Stop]] = [[] for _ in range(max(len(labels), len(homes) + 1))]
        side, has_sides = 0, len(homes) + 1 == len(exported) >= len(labels)
        for row in rows:
            if _is_home(row, self._problem):
                side += 1
                continue
            named = labels.index(row.route) if row.route else side
            was_moved = has_sides and row.job in exported[named].route.jobs
            # One whose route has been emptied goes by its time alone.
            runs[side if was_moved else named].append(
                row._replace(route=row.route or NO_ROUTE * bool(labels))
            )
        return runs

    def _clues(self, shifts: list[StaffType], run: list[Stop], exported: ExactRoute | None) -> list[Clue]:
        """A run that has lost all its rows keeps its shift, by one clue more at its head."""
        origin = exported or self._likeliest(run)
        clues = [self._clue(shifts, row, origin, is_first=not at) for at, row in enumerate(run)]
        if exported and not any(each.is_firm for each in clues):
            return [clues_of(shifts, exported)[0], *clues]
        return clues

    def _likeliest(self, run: list[Stop]) -> ExactRoute | None:
        origins = [each for row in run for each in self._by_job.get(row.job, ())]
        shared = Counter(map(id, origins))
        return max(origins, key=lambda each: (shared[id(each)], each.owner == run[0].staff), default=None)

    def _clue(self, shifts: list[StaffType], row: Stop, origin: ExactRoute | None, is_first: bool) -> Clue:
        problem = self._problem
        job, start = problem.job_by_id.get(row.job), written_time(row.times.start, problem)
        if start is None:
            return clue_of_window(shifts, job) if job else Clue()
        visits = (
            visit
            for each in self._by_job.get(row.job, ())
            for visit in each.route.visits
            if visit.job == row.job
        )
        was = next((visit for visit in visits if abs(visit.start - start) <= rounding_of(problem)), None)
        if row.times.fixed_start != "" and not is_first and (was or row.job not in self._by_job):
            return Clue()  # what is past may have run on beyond its shift
        if was is None:
            return clue_of_time(shifts, start, job.duration if job else 0.0)
        is_in_place = row.route == NO_ROUTE or bool(origin and row.job in origin.route.jobs)
        return clue_of_time(shifts, was.start, was.end - was.start, is_in_place)

    def _shift_of_break(self, shifts: list[StaffType], row: Stop, of_visits: list[int]) -> int | None:
        """None if its run has been cut in two, and it lies in neither part."""
        if len({*of_visits}) == 1:
            return of_visits[0]
        start = written_time(row.times.start, self._problem)
        return None if start is None else clue_of_time(shifts, start, 1.0).shift
