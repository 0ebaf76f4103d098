"""Which of a person's shifts each visit of an earlier plan is in. Their roster may have changed since."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from hsats_par.model.job import Job
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.model.staff import StaffType, shift_id

SLACK = 1e-3


class Clue(NamedTuple):
    """What one visit tells. Shifts count from 1."""

    shift: int | None = None  # that it lies in
    is_firm: bool = (
        False  # not so the time of a row that has been moved, or the window of one that has no time
    )
    start: float | None = None


@once_a_problem
def shifts_by_owner(problem: Problem) -> dict[str, list[StaffType]]:
    """By the id of the first, which is all that a rota says."""
    found: dict[str, list[StaffType]] = {}
    for staff in sorted(problem.staff, key=lambda each: each.shift):
        found.setdefault(shift_id(staff.person, staff.date), []).append(staff)
    return found


def clue_of_time(shifts: Sequence[StaffType], start: float, duration: float, is_firm: bool = True) -> Clue:
    """Where one shift ends as the next begins, the visit's end decides."""
    around = [each for each in shifts if each.shift_start - SLACK <= start <= each.shift_end + SLACK]
    best = min(around, key=lambda each: start + duration > each.shift_end + SLACK, default=None)
    return Clue(best.shift if best else None, is_firm, start)


def clue_of_window(shifts: Sequence[StaffType], job: Job) -> Clue:
    possible = {
        each.shift
        for each in shifts
        for opens, closes in job.start_windows
        if max(opens, each.shift_start) <= min(closes, each.shift_end - job.duration)
    }
    return Clue(possible.pop() if len(possible) == 1 else None)


def shift_numbers(shifts: Sequence[StaffType], runs: Sequence[Sequence[Clue]]) -> list[list[int]]:
    """For each visit of each run from home to home. A number beyond the shifts is of one that is no longer worked."""
    claims = [{each.shift for each in run if each.is_firm and each.shift} for run in runs]
    for run, own in zip(runs, claims, strict=True):
        if run and not own:
            own.add(_unclaimed(shifts, run, set().union(*claims)))
    claimed = set[int]().union(*claims)
    return [_along(run, own, claimed - own) if run else [] for run, own in zip(runs, claims, strict=True)]


def _unclaimed(shifts: Sequence[StaffType], run: Sequence[Clue], claimed: set[int]) -> int:
    start = next((each.start for each in run if each.start is not None), -math.inf)
    free = [each for each in shifts if each.shift not in claimed]
    free.sort(key=lambda each: max(each.shift_start - start, start - each.shift_end))
    hinted = [each.shift for each in run if each.shift]
    choices = [*(each for each in hinted if each not in claimed), *(each.shift for each in free), *hinted]
    return choices[0] if choices else max(claimed) + 1


def _along(run: Sequence[Clue], own: set[int], others: set[int]) -> list[int]:
    """A loose clue yields to the rows around it, and takes no visit into another run's shift."""
    firm = [each.shift if each.is_firm else None for each in run]
    current, numbers = next(filter(None, firm), min(own)), []
    for position, clue in enumerate(run):
        if shift := firm[position]:
            current = shift
        elif clue.shift and clue.shift not in others:
            is_enclosed = any(firm[:position]) and next(filter(None, firm[position:]), None) == current
            current = current if is_enclosed else clue.shift
        numbers.append(current)
    return numbers
