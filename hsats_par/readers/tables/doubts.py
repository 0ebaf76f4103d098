"""Warnings about tables that can be solved, but probably hold a slip."""

import logging
import math
from collections import Counter

import numpy as np

from hsats_par.model.clock import DAY
from hsats_par.model.errors import suggestion
from hsats_par.model.problem import Problem

log = logging.getLogger(__name__)

FAR = 10  # times the usual distance from the middle


def warn_of_doubts(problem: Problem) -> None:
    held = frozenset().union(*(staff.skills for staff in problem.staff))
    for skill, jobs in sorted(Counter(skill for job in problem.jobs for skill in job.skills - held).items()):
        log.warning(f"No one holds the skill {skill!r}{suggestion(skill, held)}; jobs that need it: {jobs}")

    limits = [*(job.closes for job in problem.jobs), *(staff.shift_end for staff in problem.staff)]
    if problem.geographic and not problem.clock and 0 < max(filter(math.isfinite, limits), default=0) <= 24:
        log.warning(
            "Times are plain numbers, so they are read as minutes. If 8 means 08:00, write it that way"
        )

    if problem.clock and (
        weekly := [staff.id for staff in problem.staff if DAY < staff.max_duration < math.inf]
    ):
        log.warning(
            f"The longest day of {weekly[0]!r} is over 24 hours. It limits this one route, and not a week"
        )

    places = dict.fromkeys([*(job.place for job in problem.jobs), *map(problem.home, problem.staff)])
    located = [place for place in places if place.location]
    if problem.travel or len(located) < 4:
        return
    points = np.array([place.location for place in located])
    spread = np.hypot(*(points - np.median(points, axis=0)).T)
    usual = np.quantile(spread, 0.75, method="lower")
    for index in np.flatnonzero((spread > FAR * usual) & (usual > 0))[:10]:
        place = located[index]
        hint = "; are lat and lon swapped, or is a sign missing?" if problem.geographic else ""
        log.warning(f"{place.id!r}, at {place.location}, is far from all the other places{hint}")
