"""Applies the options of reading to a problem of any origin: its prices, breaks, travel and days."""

import logging
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from hsats_par.model.clock import Clock
from hsats_par.model.errors import InputError
from hsats_par.model.problem import Problem
from hsats_par.model.roster import refuse_open_roster
from hsats_par.model.rush_hours import RushHour, Traffic
from hsats_par.model.staff import StaffType
from hsats_par.model.values import several
from hsats_par.readers.options import PENALTIES, ReadOptions
from hsats_par.readers.road_travel import in_traffic, on_roads
from hsats_par.readers.rush_hours import as_written, on_clock, parse_rush_hours
from hsats_par.readers.sheets.rules.break_times import WrittenBreak, note_clock_times, placed
from hsats_par.readers.sheets.sheet import CellError
from hsats_par.replan.days import over_days
from hsats_par.roads.router import PROFILES

log = logging.getLogger(__name__)


def with_options(problem: Problem, options: ReadOptions) -> Problem:
    return over_planned_days(with_travel(with_terms(problem, options), options), options)


def over_planned_days(problem: Problem, options: ReadOptions) -> Problem:
    if not options.days or problem.days == tuple(options.planned_days):
        refuse_open_roster(problem.staff)
        return problem
    return over_days(
        replace(problem, read_with=(*problem.read_with, f"days={options.days}")), options.planned_days
    )


def with_travel(problem: Problem, options: ReadOptions, where: Callable[[str], str] | None = None) -> Problem:
    if options.profile and not options.roads:
        raise InputError("--profile is for --roads")
    if options.roads:
        problem = on_roads(problem, str(options.roads), options.profile or PROFILES[0], where)
    return in_traffic(problem, options.traffic) if options.traffic else problem


def with_terms(problem: Problem, options: ReadOptions) -> Problem:
    """The prices, the rounding, the rules on times, and the breaks for everyone who has none of their own."""
    if options.late_cost is not None:
        problem = _with_late_cost(problem, options.late_cost)
    if options.worst_late_cost:
        _warn_if_none_may_be_late(problem)
    changes, settings = options.pricing, list(problem.read_with)
    if options.round and options.round != problem.rounding:
        changes["rounding"] = options.round
        settings.append(f"round={options.round}")
    for name in (*PENALTIES, "buffer"):
        if (value := getattr(options, name)) is not None:
            changes[name] = value
            settings = _recorded(settings, name, f"{value:.15g}" if value else "")
    if options.rush_hour:
        hours = on_clock(parse_rush_hours(several(options.rush_hour), options.times), problem.clock)
        _warn_of_idle_rush_hours(hours, problem)
        changes["rush_hours"] = hours
        settings = _recorded(settings, "rush_hour", as_written(hours, problem.clock))
    if options.timezone:
        changes["timezone"] = options.timezone
        settings = _recorded(settings, "timezone", options.timezone)
    if written := options.written_breaks():
        note_clock_times(written, problem.clock, "--break")
        changes["staff"] = [_with_breaks(staff, written, problem.clock) for staff in problem.staff]
        settings += [f"break={text}" for text in several(options.breaks)]
    return replace(problem, **changes, read_with=tuple(dict.fromkeys(settings))) if changes else problem


def _recorded(settings: list[str], name: str, value: str) -> list[str]:
    """With this in place of an earlier value. An empty one is the default, which needs no record."""
    if (setting := f"{name}={value}") in settings:
        return settings
    return [each for each in settings if not each.startswith(f"{name}=")] + [setting] * bool(value)


def _with_late_cost(problem: Problem, cost: float) -> Problem:
    """For the jobs that have none."""
    setting = f"late_cost={cost:.15g}"
    for recorded in problem.read_with:
        if recorded == setting:
            return problem
        if recorded.startswith("late_cost="):
            raise InputError(
                f"--late-cost: the jobs of {problem.name} already have theirs, from --late-cost "
                f"{recorded.partition('=')[2]}; for another, name the file that they were read from"
            )
    if all(math.isinf(job.late_after) for job in problem.jobs):
        log.warning("--late-cost has no effect: no job has a latest start")
    jobs = (replace(job, late_cost=cost) if job.late_cost is None else job for job in problem.jobs)
    return replace(problem, jobs=tuple(jobs), read_with=(*problem.read_with, setting))


def _warn_if_none_may_be_late(problem: Problem) -> None:
    if not any(job.closes > job.late_after for job in problem.jobs):
        log.warning(
            "--worst-late-cost has no effect: no job may be late, since only a late cost permits that"
        )


def _warn_of_idle_rush_hours(hours: Sequence[RushHour], problem: Problem) -> None:
    shifts = {(staff.shift_start, staff.shift_end) for staff in problem.staff}
    for hour in hours:
        traffic = Traffic([hour])
        if traffic.is_even or all(traffic.driven(start, end) > end - start - 1e-6 for start, end in shifts):
            cause = "its factor is 1" if hour.factor == 1 else "no one is at work then"
            log.warning(f"--rush-hour {as_written([hour], problem.clock)} has no effect: {cause}")


def warn_if_no_customer_returns(problem: Problem) -> None:
    """For a plan that follows no other, since the people of an earlier one count too."""
    customers = {job.customer or job.id for job in problem.jobs}
    if problem.continuity_cost and not problem.earlier and len(customers) == len(problem.jobs):
        log.warning(
            "--continuity-cost has no effect: no customer has two visits. "
            "Give their jobs one customer, or a repeat and --days"
        )


def _with_breaks(staff: StaffType, written: list[WrittenBreak], clock: Clock | None) -> StaffType:
    if staff.breaks:
        return staff
    try:
        breaks = [placed(each, (staff.shift_start, staff.shift_end), clock) for each in written]
        return replace(staff, breaks=tuple(sorted(breaks, key=lambda each: each.earliest)))
    except (CellError, InputError) as error:
        raise InputError(f"--break: {error}") from None
